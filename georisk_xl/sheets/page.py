"""Lays a Report out as cells and charts, so that every host draws the same results sheet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Literal, NamedTuple

from georisk_xl.sheets.book import MARKER, Book
from georisk_xl.sheets.cells import Area, Block, CellError, Value, is_blank
from georisk_xl.sheets.report import GENERAL, Chart, Fact, Report, Table

CHANGED, UNCHANGED = (
    "The inputs have changed since this run. Run it again.",
    "The inputs are as they were at this run.",
)

WIDTHS = (35.0, *[14.0] * 7)  # in characters
ROW_POINTS = 15.0
CHART_POINTS, CHART_ROWS = (350.0, 232.0), 16
PICTURE_POINTS, PICTURE_ROWS = (704.0, 266.0), 18
COLOURS = ("1F4E79", "C55A11", "7F7F7F", "548235", "7030A0")
_DATA_COLUMN = 30  # chart data stand well to the right of the page
_MOST_SOURCES = 200


class Style(NamedTuple):
    bold: bool = False
    size: float = 10
    colour: str = "000000"
    fill: str | None = None
    align: Literal["left", "right"] = "left"
    wrap: bool = False


STYLES = {
    "text": Style(),
    "number": Style(align="right"),
    "note": Style(size=9, colour="595959"),
    "title": Style(True, 16, COLOURS[0]),
    "status": Style(True, colour="595959"),
    "heading": Style(True, 11, "FFFFFF", COLOURS[0]),
    "header": Style(True, fill="DDEBF7"),
    "header right": Style(True, fill="DDEBF7", align="right"),
    "answer label": Style(True, 12, fill="E2EFDA"),
    "answer": Style(True, 12, fill="E2EFDA", align="right"),
    "warning": Style(colour="7F3F00", fill="FFF2CC", wrap=True),
}


class PageCell(NamedTuple):
    row: int
    column: int
    value: float | str | bool | None  # text stays text, whatever it starts with
    style: str
    format: str = GENERAL
    formula: str | None = None  # ours alone; `value` is then its value now


class PlacedChart(NamedTuple):
    chart: Chart
    ranges: list[tuple[Area, Area]]  # x and y of each series, whose name stands above its y
    row: int
    left: float  # in points


@dataclass
class Page:
    name: str
    cells: list[PageCell] = field(default_factory=list)
    charts: list[PlacedChart] = field(default_factory=list)
    pictures: list[tuple[int, str, bytes]] = field(default_factory=list)  # row, title, PNG
    heights: dict[int, float] = field(default_factory=dict)
    merged_rows: list[int] = field(default_factory=list)  # across the page
    breaks: list[int] = field(default_factory=list)  # rows that start a printed page
    last_row: int = 0
    last_column: int = len(WIDTHS)

    def grid(self) -> list[list[Value]]:
        """Every value from A1 on, for one block write."""
        width = max(cell.column for cell in self.cells)
        rows: list[list[Value]] = [[None] * width for _ in range(self.cells[-1].row)]
        for cell in self.cells:
            rows[cell.row - 1][cell.column - 1] = cell.value
        return rows

    def styled_areas(self) -> list[tuple[Area, str, str]]:
        """A few rectangles, each with its number format and style, that cover all the cells."""
        runs: list[tuple[Area, str, str]] = []
        for cell in (cell for cell in self.cells if cell.column < _DATA_COLUMN):
            area, look = Area.at(self.name, cell.row, cell.column), (cell.format, cell.style)
            if runs and runs[-1][1:] == look and runs[-1][0][3:] == (cell.row, cell.column - 1):
                area = runs.pop()[0]._replace(right=cell.column)
            runs.append((area, *look))
        growing: dict[tuple[int, int, int, str, str], Area] = {}
        for area, pattern, style in runs:
            above = growing.pop((area.top - 1, area.left, area.right, pattern, style), area)
            growing[area.top, area.left, area.right, pattern, style] = area._replace(top=above.top)
        data = Area(
            self.name,
            1,
            _DATA_COLUMN,
            self.cells[-1].row,
            max(_DATA_COLUMN, *(cell.column for cell in self.cells)),
        )
        return [*((area, key[3], key[4]) for key, area in growing.items()), (data, GENERAL, "note")]


def points_of(width: float) -> float:
    """A column's width, from characters by way of pixels."""
    return (7 * width + 5) * 0.75


def results_name(book: Book, sheet: str) -> str:
    """This sheet's results sheet if it has one, or else a name that no sheet of the user's has."""
    taken = {name.casefold(): name for name in book.sheets()}
    for attempt in count(1):
        suffix = " results" + (f" {attempt}" if attempt > 1 else "")
        name = sheet[: 31 - len(suffix)].rstrip() + suffix
        existing = taken.get(name.casefold())
        if not existing or (
            book.is_results_sheet(existing)
            and str(book.value(Area.at(existing, 2, 1))).endswith(f": {sheet}")
        ):
            break
    return existing or name


def lay_out(report: Report, name: str) -> Page:
    writer = _Writer(Page(name))
    writer.line([MARKER], "note")
    writer.line([report.title], "title", height=24)
    writer.row += 1  # for the live status
    writer.heading("Answer")
    for fact in report.answer:
        writer.fact(fact, "answer label", "answer")
    for fact in report.details:
        writer.fact(fact)
    writer.heading("Warnings")
    for warning in report.warnings:
        writer.paragraph(warning)
    if not report.warnings:
        writer.line(["None."], "text")
    writer.figures(report)
    for table in report.tables:
        writer.table(table)
    writer.heading("To repeat this run", keep=len(report.provenance))
    for fact in report.provenance:
        writer.fact(fact)
    checks = [writer.copy(title, block) for title, block in report.inputs if block.area]
    if report.sources:
        checks.append(writer.sources(report.sources))
    status = f'=IF(IFERROR({"+".join(checks) or 0},1)=0,"{UNCHANGED}","{CHANGED}")'
    writer.page.cells.append(PageCell(3, 1, UNCHANGED, "status", formula=status))
    writer.page.last_row = writer.row
    writer.page.cells.sort(key=lambda cell: cell[:2])
    return writer.page


def _plain(value: Value) -> float | str | bool | None:
    if isinstance(value, bool | str) or value is None:
        return value
    return str(value) if isinstance(value, CellError) or not math.isfinite(value) else float(value)


def _readable(value: Value, pattern: str) -> str:
    """General shows ten digits of a calculated number, where five say all that is known."""
    if (
        pattern != GENERAL
        or not isinstance(value, float)
        or not math.isfinite(value)
        or float(f"{value:.6g}") == value
    ):
        return pattern
    places = 4 - math.floor(math.log10(abs(value)))
    return "0." + "0" * places if 0 < places < 9 else "0" if -7 < places <= 0 else "0.0000E+00"


class _Writer:
    _PAGE_POINTS = 1000.0  # of A4, scaled to the page's width

    def __init__(self, page: Page) -> None:
        self.page, self.row, self.data_column = page, 0, _DATA_COLUMN

    def put(
        self, column: int, value: Value, style: str, pattern: str = GENERAL, formula: str | None = None
    ) -> None:
        self.page.cells.append(
            PageCell(self.row, column, _plain(value), style, _readable(value, pattern), formula)
        )

    def line(self, values: Sequence[Value], style: str, height: float | None = None) -> None:
        self.row += 1
        for column, value in enumerate(values, 1):
            self.put(column, value, style)
        if height:
            self.page.heights[self.row] = height

    def keep_together(self, rows: int) -> None:
        start = self.page.breaks[-1] if self.page.breaks else 1
        used = sum(self.page.heights.get(row, ROW_POINTS) for row in range(start, self.row + 1))
        if used + rows * ROW_POINTS > self._PAGE_POINTS > rows * ROW_POINTS:
            self.page.breaks.append(self.row + 1)

    def heading(self, title: str, keep: int = 2) -> None:
        self.row += 1
        self.keep_together(keep + 1)
        self.line([title, *[None] * (len(WIDTHS) - 1)], "heading")

    def fact(self, fact: Fact, label_style: str = "text", value_style: str = "number") -> None:
        self.line([fact.label], label_style, height=18 if value_style == "answer" else None)
        self.put(
            2,
            fact.value,
            "text" if isinstance(fact.value, str) and len(fact.value) > 12 else value_style,
            fact.format,
        )

    def paragraph(self, text: str) -> None:
        self.line([text], "warning", height=min(13.5 * math.ceil(len(text) / (sum(WIDTHS) + 5)) + 4, 400))
        self.page.merged_rows.append(self.row)

    def table(self, table: Table) -> None:
        self.heading(table.title, keep=len(table.rows) + 1)
        self.line(table.header[:1], "header")
        for column, title in enumerate(table.header[1:], 2):
            self.put(column, title, "header right")
        for values in table.rows:
            self.row += 1
            for column, (value, pattern) in enumerate(zip(values, table.formats), 1):
                self.put(column, value, "text" if column == 1 else "number", pattern)

    def figures(self, report: Report) -> None:
        if report.charts or report.pictures:
            self.heading("Charts", keep=CHART_ROWS)
        for first in range(0, len(report.charts), 2):
            self.keep_together(CHART_ROWS)
            for side, chart in enumerate(report.charts[first : first + 2]):
                self.page.charts.append(
                    PlacedChart(chart, self._chart_data(chart), self.row + 1, side * (CHART_POINTS[0] + 4))
                )
            self.row += CHART_ROWS
        for picture in report.pictures:
            self.keep_together(PICTURE_ROWS)
            self.page.pictures.append((self.row + 1, picture.title, picture.png))
            self.row += PICTURE_ROWS

    def _chart_data(self, chart: Chart) -> list[tuple[Area, Area]]:
        ranges = []
        self.page.cells.append(PageCell(1, self.data_column, f"Chart data: {chart.title}", "note"))
        for series in chart.series:
            areas = []
            for title, values in ((chart.x_title, series.x), (series.name, series.y)):
                column = self.data_column = self.data_column + 1
                self.page.cells += [
                    PageCell(row, column - 1, _plain(value), "note")
                    for row, value in enumerate([title, *values], 4)
                ]
                areas.append(Area(self.page.name, 5, column - 1, 4 + len(values), column - 1))
            ranges.append((areas[0], areas[1]))
        return ranges

    def copy(self, title: str, block: Block) -> str:
        """Copies an input range, and gives the formula that counts the cells changed since."""
        assert block.area
        self.heading(f"{title}, as read from {block.area}", keep=len(block.values))
        top, (height, width) = self.row + 1, block.area.shape
        # Notes beside a setting were not read, so only the cells that were are compared.
        compared = [
            width if any(not is_blank(value) for value in row[2:]) or title != "Settings" else min(width, 2)
            for row in block.values
        ]
        for values in block.values:
            self.row += 1
            for column, value in enumerate(values, 1):
                if value is not None:
                    self.put(column, value, "text")
        self.page.last_column = max(self.page.last_column, min(width, 12))
        mine = Area(self.page.name, top, 1, self.row, width)
        parts = [(0, height, min(compared))] + [
            (r, 1, width) for r in range(height) if compared[r] > min(compared)
        ]
        return "+".join(
            f'SUMPRODUCT(--({block.area.cell(r).sized(h, w).reference}&""<>{mine.cell(r).sized(h, w).address}&""))'
            for r, h, w in parts
        )

    def sources(self, sources: dict[Area, Value]) -> str:
        self.heading("The model's cells, and the cells that it reads")
        self.line(["Cell"], "header")
        self.put(2, "At this run", "header right")
        self.put(3, "Changed", "header right")
        top = self.row + 1
        for cell, value in [
            (cell, value) for cell, value in sources.items() if isinstance(value, float | str)
        ][:_MOST_SOURCES]:
            self.line([str(cell)], "text")
            self.put(2, value, "number")
            now, then = cell.reference, f"B{self.row}"
            test = (
                f"ABS({now}-{then})>1E-9*ABS({then})+1E-12" if isinstance(value, float) else f"{now}<>{then}"
            )
            self.put(3, 0.0, "number", formula=f"=IF({test},1,0)")
        return f"SUM(C{top}:C{self.row})"
