"""Draws a results page in Excel: its values in one block, and the rest by the add-in's macros."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

from georisk_xl.cells.areas import Area
from georisk_xl.cells.values import Grid, Value
from georisk_xl.hosts.excel.macros import Macros
from georisk_xl.report.page import (
    CHANGED,
    CHART_POINTS,
    COLOURS,
    PICTURE_POINTS,
    ROW_POINTS,
    STYLES,
    WIDTHS,
    Page,
    PlacedChart,
)

_LONGEST_TEXT = 8000  # Excel refuses an array that holds a longer one


def write_values(macros: Macros, area: Area, grid: Grid) -> None:
    """In one call: xlwings' own way takes about a hundred."""
    macros.on_book(
        "Write", area.sheet, area.address, "\x1e".join("\x1f".join(map(_spelt, row)) for row in grid)
    )
    macros.confirm()


def _spelt(value: Value) -> str:
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value)
    if isinstance(value, int | float):
        return repr(float(value)).upper() if math.isfinite(value) else ""
    return "'" + shorten(str(value)).replace("\x1e", " ").replace("\x1f", " ")


def shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "..."


def draw_page(macros: Macros, page: Page) -> None:
    with macros.app.properties(screen_updating=False):
        macros.on_book("Clear", page.name)
        grid = page.grid()
        write_values(macros, Area(page.name, 1, 1, len(grid), len(grid[0])), grid)
        lines = (
            "\t".join([area.address, *(f"{key}\t{value}" for key, value in order.items())])
            for area, order in _orders(page)
        )
        macros.on_book("Set", page.name, "\n".join(lines))
        for placed in page.charts:
            _add_chart(macros, page.name, placed)
        for row, _, png in page.pictures:
            with tempfile.TemporaryDirectory() as folder:
                (file := Path(folder, "soil.png")).write_bytes(png)
                sheet, (width, height) = macros.book.sheets[page.name], PICTURE_POINTS
                sheet.pictures.add(
                    file, left=0, top=sheet.range((row, 1)).top + 4, width=width, height=height
                )
        macros.on_book("Finish", page.name, CHANGED)
        macros.confirm()
        printed = Area(page.name, 1, 1, page.last_row, page.last_column).address
        macros.on_book("Printing", page.name, printed, " ".join(map(str, page.breaks)))


def _colour(digits: str) -> int:
    return int.from_bytes(bytes.fromhex(digits), "little")


def _orders(page: Page) -> Iterator[tuple[Area, dict[str, object]]]:
    for area, pattern, name in page.styled_areas():
        style = STYLES[name]
        yield area, {"size": style.size, "colour": _colour(style.colour), "align": style.align}
        extras = {
            "format": pattern != "General" and pattern,
            "bold": style.bold,
            "fill": style.fill and _colour(style.fill),
            "wrap": style.wrap,
        }
        yield area, {key: value for key, value in extras.items() if value}
    for cell in page.cells:
        if cell.formula:
            yield (
                Area.at("", cell.row, cell.column),
                {"formula": cell.formula.replace("\n", '"&CHAR(10)&"').replace("\t", '"&CHAR(9)&"')},
            )
    for column, width in enumerate(WIDTHS, 1):
        yield Area.at("", 1, column), {"width": width}
    yield Area("", 1, 1, page.last_row, 1), {"height": ROW_POINTS}
    for row, height in page.heights.items():
        yield Area.at("", row, 1), {"height": height}
    for row in page.merged_rows:
        yield Area("", row, 1, row, len(WIDTHS)), {"merge": True}


def _add_chart(macros: Macros, sheet: str, placed: PlacedChart) -> None:
    chart = placed.chart
    macros.on_book("Chart", sheet, placed.left, placed.row, *CHART_POINTS, chart.bars)
    for i, (series, (x, y)) in enumerate(zip(chart.series, placed.ranges)):
        look = "bars" if chart.bars else series.style
        macros.on_book("Series", sheet, x.address, y.address, look, _colour(COLOURS[i % len(COLOURS)]))
    titles = (text[:250] for text in (chart.title, chart.x_title, chart.y_title))
    macros.on_book("Axes", sheet, *titles, *(chart.decades or (0.0, 0.0)))
