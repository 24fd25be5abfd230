"""The sheets that hold what was read, Tests, Refusals, Strata and Summary, and the chart of the holes."""

from collections import Counter

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName

from georisk_xl.cells.values import Value
from georisk_xl.site.findings import QUANTITIES, Site, Test
from georisk_xl.site.soils import SOIL_COLOURS, colour_group
from georisk_xl.tables.test_table import HEADER
from georisk_xl.workbooks.drafting import Draft, data_sheet

COUNTED = ("N", "phi", "su", "qc")
_SPARE_ROWS, _MOST_HOLES = 500, 40


def add_data_sheets(book: Workbook, site: Site) -> int:
    """Names the table `tests`, with room for more rows. Gives the last row of Summary's list of soils."""

    def line(test: Test) -> tuple[Value, ...]:
        return (
            test[0],
            float(test[1]),
            test[2],
            test[3],
            test[4] if isinstance(test[4], str) else float(test[4]),
            QUANTITIES[test[3]].unit,
            *test[5:],
        )

    widths = (16, 8, 16, 9, 10, 9, 28, 10, 34)
    data_sheet(book, "Tests", HEADER, list(map(line, site.tests)), widths)
    book.defined_names["tests"] = DefinedName(
        "tests", attr_text=f"Tests!$A$1:$I${len(site.tests) + _SPARE_ROWS}"
    )
    data_sheet(
        book,
        "Refusals",
        (*HEADER[:4], "As reported", *HEADER[5:]),
        list(map(line, site.refusals)),
        (*widths[:4], 36, *widths[5:]),
    )
    numbers = {hole: float(i) for i, hole in enumerate(_holes(site), 1)}
    strata = [
        (
            each.location,
            float(each.top),
            float(each.base),
            each.soil,
            each.code,
            numbers[each.location],
            each.description[:300],
        )
        for each in site.strata
    ]
    data_sheet(
        book,
        "Strata",
        ("Location", "Top", "Base", "Soil", "Stratum", "Number", "Description"),
        strata,
        (16, 7, 7, 16, 10, 8, 70),
    )
    counts, totals = (
        Counter((test.soil, test.quantity) for test in site.tests),
        Counter(test.quantity for test in site.tests),
    )
    soils = sorted({soil for soil, quantity in counts if quantity in COUNTED})
    rows: list[list[Value]] = [["All", *(float(totals[quantity]) for quantity in COUNTED)]]
    rows += [[soil, *(float(counts[soil, quantity]) for quantity in COUNTED)] for soil in soils]
    data_sheet(
        book,
        "Summary",
        ("Soil", *COUNTED, ""),
        [*rows, [], *([said] for said in site.summary())],
        (24, 8, 8, 8, 8, 110),
    )
    return len(rows) + 1


def _holes(site: Site) -> list[str]:
    return list(dict.fromkeys(stratum.location for stratum in site.strata))


def strata_chart(sheet: Draft, work: Draft, site: Site, address: str, corner: str, depth: float) -> None:
    """Each hole as a column of its soils, with its water. The points go down from `corner` on `work`."""
    holes = {hole: i for i, hole in enumerate(_holes(site)[:_MOST_HOLES], 1)}
    points: dict[str, list[tuple[float, float] | None]] = {}
    for stratum in site.strata:
        if stratum.location in holes and stratum.top < depth:
            x = holes[stratum.location]
            points.setdefault(colour_group(stratum.soil), []).extend(
                [(x, -stratum.top), (x, -min(stratum.base, depth)), None]
            )
    water = [
        (holes[test.location], -test.depth)
        for test in site.tests
        if test.quantity == "water" and test.location in holes and test.depth < depth
    ]
    points |= {"Water": list(water)} if water else {}
    start, ranges, row = work.area(corner), {}, 0
    for name, listed in (points or {"No log": [(0, 0)]}).items():
        ranges[name] = start.cell(row, 0).sized(len(listed), 2).address
        for i, point in enumerate(listed):
            for c, value in enumerate(point or ()):
                work.sheet.cell(start.top + row + i, start.left + c, value)
        row += len(listed)
    title = "The holes" if len(holes) == len(_holes(site)) else f"The first {_MOST_HOLES} holes"
    chart = sheet.lines(
        work,
        (title, "Number on the sheet Strata", "Level below the ground (m)"),
        ranges,
        address,
        points=["Water"],
    )
    for name, series in zip(ranges, chart.series):
        if name in SOIL_COLOURS:
            series.spPr.ln.solidFill, series.spPr.ln.cap = SOIL_COLOURS[name], "flat"
            series.spPr.ln.w = int(12700 * min(14, max(130 / len(holes), 3)))
        else:
            series.marker.symbol, series.marker.size = "triangle", 7
            series.marker.spPr.solidFill = series.marker.spPr.ln.solidFill = "0070E0"
    chart.display_blanks, chart.x_axis.majorGridlines = "gap", None
    chart.x_axis.scaling.min, chart.x_axis.scaling.max, chart.x_axis.majorUnit = (
        0,
        len(holes) + 1,
        1 if len(holes) < 12 else 5,
    )
    chart.y_axis.scaling.min, chart.y_axis.scaling.max = -depth, 0
