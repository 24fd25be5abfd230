"""The plan of a job's pads, to scale and coloured by β."""

from collections.abc import Sequence

from georisk_xl.analysis.building.schedule import BANDS
from georisk_xl.cells.areas import column_letters
from georisk_xl.workbooks.drafting import Draft

MOST_DRAWN, _MOST_NAMED = 250, 60
_CORNERS = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
_WIDE = 1.6  # the frame's width over its height


def draw_plan(sheet: Draft, work: Draft, first: int, count: int, named: int, address: str) -> None:
    """The schedule starts at row `first`. A pad outside a colour's band is drawn in it as a point, off the frame."""
    count = min(count, MOST_DRAWN)
    xs, ys = f"$AA$6:$AA${5 + count}", f"$AB$6:$AB${5 + count}"
    reach = f"1.2*MAX($AC$6:$AD${5 + count})"
    work.line("AA2", [f"=(MIN({each})+MAX({each}))/2" for each in (xs, ys)])
    work.put("AC2", f"=MAX((MAX({xs})-MIN({xs})+{reach})/{_WIDE},MAX({ys})-MIN({ys})+{reach},1)")
    for i in range(count):
        row, line = 6 + i, first + i
        name, b, length, verdict, beta = (f"Schedule!${column}${line}" for column in "ABCDH")
        found = f"MATCH({name},INDEX(footings,0,1),0)"
        x, y = (f"INDEX(footings,{found},{column})" for column in (2, 3))
        drawn = f"IFERROR(AND(ISNUMBER({b}),ISNUMBER({x}),ISNUMBER({y})),FALSE)"
        band = (
            f'IF({verdict}="FAIL",1,IF(NOT(ISNUMBER({beta})),{len(BANDS)},'
            + "+".join(["1", *(f"({beta}>={low})" for low, _, _ in BANDS[1:])])
            + "))"
        )
        _plain(
            work,
            row,
            27,
            [f'=IF(AE{row}>0,{value},"")' for value in (x, y, b, f"IF(ISNUMBER({length}),{length},{b})")],
        )
        _plain(work, row, 31, [f"=IF({drawn},{band},0)", f'=IF(AE{row}>0,{name}&""," ")'])
        centre = [f"=IF(AE{row}>0,({column}{row}-${column}$2)/$AC$2,9)" for column in ("AA", "AB")]
        _plain(work, row, 33, centre)
        for k, corner in enumerate(_CORNERS):
            points = [
                f"=IF($AE${row}={number},${middle}${row}+{sign}*${side}${row}/2/$AC$2,9)"
                for number in range(1, len(BANDS) + 1)
                for middle, side, sign in zip(("AG", "AH"), ("AC", "AD"), corner)
            ]
            _plain(work, 2 + 6 * i + k, 36, points)
    lines = {
        label: f"{column_letters(36 + 2 * i)}2:{column_letters(37 + 2 * i)}{6 * count}"
        for i, (_, label, _) in enumerate(BANDS)
    }
    labelled = range(named if named <= _MOST_NAMED else 0)
    title = "Plan, to scale" + f": the first {MOST_DRAWN} pads" * (named > MOST_DRAWN)
    chart = sheet.lines(
        work, (title, "", ""), lines | {f"Name {i}": f"AG{6 + i}:AH{6 + i}" for i in labelled}, address
    )
    for series, (_, _, colour) in zip(chart.series, BANDS):
        series.spPr.ln.solidFill = colour
    for i in labelled:
        sheet.label_points(chart.series[len(BANDS) + i], work.area(f"AF{6 + i}"), "ctr")
    sheet.hide_from_legend(chart, [len(BANDS) + i for i in labelled])
    chart.display_blanks = "gap"
    sheet.to_scale(chart, (-_WIDE / 2, _WIDE / 2), (-0.5, 0.5), 760, 430)


def _plain(work: Draft, row: int, column: int, formulas: Sequence[str]) -> None:
    """With no style, which would cost more than the formula."""
    for c, formula in enumerate(formulas, column):
        work.sheet.cell(row, c, formula)
