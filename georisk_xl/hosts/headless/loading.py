"""Puts a snapshot's cells into the formula engine."""

from collections.abc import Collection, Iterator
from typing import Any

import formualizer

from georisk_xl.cells.areas import Area, Place
from georisk_xl.cells.values import CellError, Value
from georisk_xl.formulas.engine import new_engine, to_engine
from georisk_xl.hosts.headless.translation import SCRATCH, Translator
from georisk_xl.hosts.snapshot import Snapshot


def loaded_engine(
    book: Snapshot, translator: Translator, calculated: Collection[Area], unread: Collection[str] = ()
) -> formualizer.Workbook:
    """With every value as a constant, but for those of the `calculated` formulas and of the `unread` sheets."""

    def address(text: Any, sheet: str) -> Any:
        area = translator.area_named(text, Area.at(sheet, 1, 1)) if isinstance(text, str) else None
        return area.reference if area else text if isinstance(text, dict) else to_engine(CellError.REF)

    engine = new_engine()
    engine.register_function("GEORISK_FIT", fitted, min_args=3, max_args=3)
    engine.register_function("GEORISK_ADDRESS", address, min_args=2, max_args=2)
    for name in [*book.cells, SCRATCH]:
        engine.add_sheet(name)
    for name, sheet in book.cells.items():
        if name in unread:
            continue
        constants = {
            place: value
            for place, value in (dict.fromkeys(sheet.formulas, CellError.NAME) | sheet.values).items()
            if (sheet.arrays.get(place) or Area.at(name, *place)).cell() not in calculated
        }
        # From the bottom up: the engine copies a sheet each time that it grows.
        for row, column, values in reversed(list(_runs(constants))):
            engine.set_values_batch(name, row, column, [[to_engine(value) for value in values]])
    return engine


def _runs(values: dict[Place, Value]) -> Iterator[tuple[int, int, list[Value]]]:
    """Each unbroken run of cells along a row."""
    start, run = (0, 0), list[Value]()
    for place in sorted(values):
        if place != (start[0], start[1] + len(run)):
            if run:
                yield *start, run
            start, run = place, []
        run.append(values[place])
    if run:
        yield *start, run


def fitted(value: Any, rows: float, columns: float) -> Any:
    """As Excel fills an array formula's block: a single row or column repeats, and the rest is #N/A."""
    grid = value if isinstance(value, list) and value else [[value]]
    height, width = len(grid), len(grid[0])
    filled = [
        [
            grid[r * (height > 1)][c * (width > 1)]
            if (r < height or height == 1) and (c < width or width == 1)
            else to_engine(CellError.NA)
            for c in range(int(columns))
        ]
        for r in range(int(rows))
    ]
    return filled if rows * columns > 1 else filled[0][0]
