"""Draws a results page in Excel: cells in block writes, and charts by the add-in's own macros."""

import tempfile
from pathlib import Path
from typing import Any

import xlwings

from georisk_xl.sheets.cells import Area, Value, column_letters
from georisk_xl.sheets.page import (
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

ADD_IN = "GeoRisk.xlam"


def macro(book: xlwings.Book, name: str) -> Any:
    """VBA is the same on Windows and macOS, where xlwings has no call for a series or a page break."""
    return book.app.macro(f"'{ADD_IN}'!{name}")


def as_typed(value: Value) -> Value:
    """The apostrophe keeps Excel from reading text as a formula, a number or a date."""
    return "'" + value if isinstance(value, str) else value


def draw_page(book: xlwings.Book, page: Page) -> None:
    sheets = {sheet.name: sheet for sheet in book.sheets}
    with book.app.properties(screen_updating=False):
        sheet = sheets.get(page.name) or book.sheets.add(page.name, after=book.sheets[-1])
        macro(book, "GeoRiskClear")(book.name, page.name)
        _write_cells(sheet, page)
        for placed in page.charts:
            _add_chart(book, sheet, placed)
        for row, _, png in page.pictures:
            with tempfile.TemporaryDirectory() as folder:
                (file := Path(folder, "soil.png")).write_bytes(png)
                width, height = PICTURE_POINTS
                sheet.pictures.add(
                    file, left=0, top=sheet.range((row, 1)).top + 4, width=width, height=height
                )
        printed = Area(page.name, 1, 1, page.last_row, page.last_column).address
        macro(book, "GeoRiskFinish")(book.name, page.name, printed, " ".join(map(str, page.breaks)), CHANGED)


def _write_cells(sheet: xlwings.Sheet, page: Page) -> None:
    for area, pattern, name in page.styled_areas():
        cells, style = sheet.range(area.address), STYLES[name]
        cells.font.size, cells.font.color = style.size, "#" + style.colour
        cells.horizontal_alignment, cells.vertical_alignment = style.align, "center"
        if pattern != "General":
            cells.number_format = pattern
        if style.bold:
            cells.font.bold = True
        if style.fill:
            cells.color = "#" + style.fill
        if style.wrap:
            cells.wrap_text = True
    sheet.range("A1").value = [[as_typed(value) for value in row] for row in page.grid()]
    for cell in page.cells:
        if cell.formula:
            sheet.range((cell.row, cell.column)).formula = cell.formula
    for column, width in enumerate(WIDTHS, 1):
        sheet.range(f"{column_letters(column)}1").column_width = width
    sheet.range(f"A1:A{page.last_row}").row_height = ROW_POINTS
    for row, height in page.heights.items():
        sheet.range((row, 1)).row_height = height
    for row in page.merged_rows:
        sheet.range((row, 1), (row, len(WIDTHS))).merge()


def _add_chart(book: xlwings.Book, sheet: xlwings.Sheet, placed: PlacedChart) -> None:
    chart, where = placed.chart, (book.name, sheet.name)
    macro(book, "GeoRiskChart")(
        *where, placed.left, sheet.range((placed.row, 1)).top + 4, *CHART_POINTS, chart.bars
    )
    for i, (series, (x, y)) in enumerate(zip(chart.series, placed.ranges)):
        colour = int.from_bytes(bytes.fromhex(COLOURS[i % len(COLOURS)]), "little")
        macro(book, "GeoRiskSeries")(
            *where, x.address, y.address, "bars" if chart.bars else series.style, colour
        )
    macro(book, "GeoRiskAxes")(
        *where,
        *(text[:250] for text in (chart.title, chart.x_title, chart.y_title)),
        *(chart.decades or (0.0, 0.0)),
    )
