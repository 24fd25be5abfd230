"""A design chart: the pressure that a pad may carry, against its breadth."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from georisk_xl.analysis.building import to_code
from georisk_xl.analysis.building.beta import Betas
from georisk_xl.analysis.building.group import Group
from georisk_xl.analysis.building.reading import Tables, read_building
from georisk_xl.arrays import Array
from georisk_xl.cells.block import Block
from georisk_xl.cells.book import Book
from georisk_xl.cells.values import Value
from georisk_xl.reliability.sizing import Goal, meeting, run_together
from georisk_xl.tables.options import Options

BREADTHS = (0.6, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0)  # m
TARGETS = (3.3, 3.8, 4.3)  # EN 1990's classes, over 50 years
_OF_LIMIT = (0.5, 1.0, 2.0)
_LEAST, _START = 1.0, 100.0  # kPa


def pressures(
    model: Block,
    variables: Block,
    correlation: Block | None,
    breadths: Sequence[float],
    options: Options,
    book: Book | None,
    warnings: list[str],
) -> list[list[Value]]:
    """In kPa: the column's unfactored, central load over the base's area. 0 where not even the pad's own weight passes."""
    count, names = len(breadths), [float(i) for i in range(3 * len(breadths))]
    shares = {"dead": 1 - options.live, "live": options.live}
    actions: list[Any] = [["Name", "Kind"], *([kind, kind] for kind in shares)]
    loads: list[Any] = [
        ["Name", "Case", "V"],
        *([name, kind, share] for name in names for kind, share in shares.items()),
    ]
    footings: list[Any] = [["Name", "B (m)"], *([name, breadths[int(name) % count]] for name in names)]
    tables = Tables(
        model,
        variables,
        Block(actions),
        Block(loads),
        Block(footings, label="argument breadths"),
        correlation,
    )
    building = read_building(tables, replace(options, beta=None, vertical=None), book, static=True)
    for pad in building.pads:
        if pad.fault:
            raise pad.fault
    group = Group(building, building.pads)
    betas, sizes, unit_loads = Betas(group), np.tile(breadths, 3), group.forces.copy()
    areas = np.broadcast_to(group.footing(group.means, np.arange(len(names)), sizes).area, (len(names), 1))[
        :, 0
    ]

    def curves(
        margin: Callable[[Array, Array], Array], each: int, tolerance: float, slope: float
    ) -> list[list[float]]:
        def measure(rows: Array, pressure: Array) -> Array:
            group.forces[rows] = unit_loads[rows] * (pressure * areas[rows])[:, None, None]
            return margin(rows, sizes[rows])

        found = np.zeros(each * count)
        with np.errstate(all="ignore"):
            rows = np.flatnonzero(measure(np.arange(len(found)), np.full(len(found), _LEAST)) > 0)
            searches = [
                meeting(Goal("", 0.0, tolerance, may_jump=True), _START, _LEAST, 1e5, slope) for _ in rows
            ]
            found[rows] = np.nan_to_num(
                run_together(searches, lambda live, pressure: measure(rows[live], pressure))
            )
        return list(found.reshape(each, count).tolist())

    def in_strength(rows: Array, at: Array) -> Array:
        return np.min([worst.margin for worst in to_code.strength(group, rows, at, sizing=True)], axis=0)

    def in_settlement(rows: Array, at: Array) -> Array:
        return np.log(
            to_code.settlement(group, rows, at).smooth_factor.ravel() * np.array(_OF_LIMIT)[rows // count]
        )

    blank: list[Value] = [""] * count
    columns: dict[str, Sequence[Value]] = {"B (m)": breadths}
    columns[f"Bearing, {building.code.name}"] = (
        curves(in_strength, 1, 1e-6, -1.0)[0] if building.cases else blank
    )
    found = curves(
        lambda rows, at: (
            np.clip(betas.in_strength(rows, at).beta, -20, 20) - np.array(TARGETS)[rows // count]
        ),
        3,
        1e-3,
        -2.5,
    )
    columns |= {f"β = {target:g}": curve for target, curve in zip(TARGETS, found)}
    if building.model.settlement:
        limit = 1000 * group.first.means["limit"]
        columns |= {
            f"s = {share * limit:.3g} mm": curve
            for share, curve in zip(_OF_LIMIT, curves(in_settlement, 3, 1e-6, -1.0))
        }
    else:
        columns |= {" " * i: blank for i in range(len(_OF_LIMIT))}
    warnings += [*building.warnings, *building.pads[0].warnings]
    return [[title.strip() for title in columns], *map(list, zip(*columns.values()))]
