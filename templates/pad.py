"""`pad`: a real footing, as a calculation sheet on one A4 page."""

from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import PatternFill

from georisk_xl.report.report import DECIMAL
from georisk_xl.workbooks.drafting import MODEL_FACTOR, Draft, new_book, with_unit

ROWS: list[tuple[Any, ...]] = [
    ("phi", "lognormal", 33, None, 0.07),
    ("c", None, 0),
    ("gamma", "normal", 18, None, 0.05),
    ("gamma_sat", None, 20),
    ("water", "normal", 1, 0.2),
    ("B", None, 2.2),
    ("D", None, 1.2),
    ("gamma_footing", None, 22),
    ("V_dead", "normal", 900, None, 0.1),
    ("V_live", "gumbel", 250, None, 0.2),
    ("H_live", "normal", 120, None, 0.2),
    ("M_live", None, 150),
    ("delta", None, 30),
    ("L", None, 3),
    MODEL_FACTOR,
]
_SAMPLED = '"method=IS; shape="&Pad!B24'
_STEPS, _LEVELS = 31, 6


def pad() -> Workbook:
    book = new_book()
    note = "Type in the shaded cells. Give an SD or a COV; a row with neither is a constant. For clay, clear c and delta, and rename phi to su."
    sheet = Draft(book, "Pad", [14, 12, 9, 8, 8, 7, 7, 10, 2, 29, 10], "Pad footing: reliability", note)
    work = Draft(
        book,
        "Workings",
        [26] + [12] * 12,
        "Workings",
        "The array formulas behind the Pad sheet, and what its charts draw.",
    )
    sheet.sheet.page_setup.orientation, sheet.sheet.print_area, work.sheet.print_area = (
        "portrait",
        "A1:K75",
        "A1:H2",
    )
    sheet.signatures(("Project", "A3", "B3:E3"), ("By", "F3", "G3:H3"), ("Checked", "J3", "K3:K3"))
    sheet.put("A5", "Model", "heading")
    sheet.put("B5", "EC7", "input text")
    sheet.choices("B5", ["EC7", "Hansen", "Meyerhof", "Vesic"])
    sheet.name("model", "B5")
    sheet.put("E5", "Target β")
    sheet.put("G5", 3.8, "input")
    sheet.name("target_beta", "G5")
    sheet.name("variables", sheet.variables(6, ROWS))
    for row in range(8, 8 + len(ROWS)):
        sheet.put(f"A{row}", sheet.sheet[f"A{row}"].value, "input text")
    sheet.settings(23, [("shape", "rectangle", "For a square or a circle, clear the row L.")], "H")
    sheet.choices("B24", ["rectangle", "square", "circle"])
    sheet.name("options", "A24:B24")
    _answers(sheet)
    _steps(sheet, work)
    mean = {row[0]: f"N(Pad!$C${r})" for r, row in enumerate(ROWS, 8)}
    _section(sheet, work, mean)
    _risk(sheet, work, mean)
    return book


def _answers(sheet: Draft) -> None:
    def in_mode(mode: str) -> str:
        return f'=IFERROR(GR_BETA(model,variables,,"shape="&B24&"; mode={mode}"),"–")'

    sheet.put("A26:H26", "Answer", "heading")
    for label_at, at, label, name, formula, pattern in (
        (
            "A27:B27",
            "C27",
            "Reliability index β",
            "reliability_index",
            f"=GR_BETA(model,variables,,{_SAMPLED})",
            "0.00",
        ),
        (
            "A28:B28",
            "C28",
            "Failure probability",
            "failure_probability",
            f"=GR_PF(model,variables,,{_SAMPLED})",
            "0.0E+00",
        ),
        (
            "A29:B29",
            "C29",
            with_unit('"B for β = "&target_beta', "H13", "m"),
            "breadth_for_beta",
            f"=GR_DESIGN(model,variables,target_beta,,{_SAMPLED})",
            "0.00",
        ),
        ("E27", "H27", "β in bearing", "beta_bearing", in_mode("bearing"), "0.00"),
        ("E28", "H28", "β in sliding", "beta_sliding", in_mode("sliding"), "0.00"),
        (
            "E29",
            "H29",
            "Governed by",
            "governing",
            '=IF(COUNT(H27:H28)=0,"–",IF(MIN(H27:H28)=H27,"bearing","sliding"))',
            None,
        ),
    ):
        main = at.startswith("C")
        sheet.put(label_at, label, "answer label" if main else "text")
        sheet.put(at, formula, "answer" if main else "number", pattern)
        sheet.name(name, at)
    rules = sheet.sheet.conditional_formatting
    rules.add("A27:C28", FormulaRule(["IFERROR($C$27<$G$5,TRUE)"], fill=PatternFill(bgColor="FCE4D6")))
    sheet.inputs("A30:H35", f'GR_CHECK(model,variables,,{_SAMPLED}&"; beta="&target_beta)')
    sheet.beta_verdict("A4:K4", "reliability_index", "target_beta")


def _steps(sheet: Draft, work: Draft) -> None:
    sheet.put("J5:K5", "At the means", "heading")
    work.array(f"A5:B{4 + _STEPS}", f'=GR_CAPACITY(model,variables,"rows={_STEPS}; shape="&Pad!B24)', DECIMAL)
    for row in range(5, 5 + _STEPS):
        sheet.put(f"J{row + 1}", f'=IFERROR(Workings!A{row},"")')
        sheet.put(f"K{row + 1}", f'=IFERROR(Workings!B{row},"")', "number", "[<100]0.000;0.0")


def _section(sheet: Draft, work: Draft, mean: dict[str, str]) -> None:
    """Drawn in a frame of fixed proportions, so that both axes keep one scale."""
    work.line("D4", ["B", "D", "Water", "Frame", "H"], "header right")
    work.line(
        "D5",
        [
            f"={mean['B']}",
            f"={mean['D']}",
            f"=MAX({mean['water']},0)",
            "=MAX(D5/1.9,E5/0.75,F5/0.8,1)",
            f"=SIGN({mean['H_live']})",
        ],
        "number",
        DECIMAL,
    )
    half, base, water = "$D$5/2/$G$5", "-$E$5/$G$5", "-$F$5/$G$5"
    top, shift = (
        f"{base}+MIN(0.25*$D$5,0.6)/$G$5",
        'IFERROR(VLOOKUP("e along B (m)",$A$5:$B$34,2,FALSE),0)/$G$5',
    )
    slab = [
        (half, base),
        (half, top),
        (0.08, top),
        (0.08, 0.12),
        (-0.08, 0.12),
        (-0.08, top),
        (f"-{half}", top),
        (f"-{half}", base),
        (half, base),
    ]
    arrow = [(0, 0.45), (0, 0), (-0.04, 0.08), (0, 0), (0.04, 0.08)]
    lines: dict[str, Sequence[tuple[Any, Any]]] = {
        "Footing": slab,
        "V′, at e": [(f"{shift}+{x}", f"{base}+{y * 1.6 if y > 0.1 else y}") for x, y in arrow],
        "Ground": [(-2.5, 0), (2.5, 0)],
        "H": [(f"-$H$5*({half}+{y})", f"{base}+{x}") for x, y in arrow],
        "Water": [(-2.5, water), (2.5, water)],
        "1 m": [(-2.4, -0.92), ("-2.4+1/$G$5", -0.92)],
    }
    row, ranges = 8, {}
    for name, points in lines.items():
        work.put(f"D{row}", name)
        ranges[name] = f"E{row}:F{row + len(points) - 1}"
        for point in points:
            work.line(
                f"E{row}",
                [f"={value}" if isinstance(value, str) else value for value in point],
                "number",
                DECIMAL,
            )
            row += 1
    chart = sheet.lines(work, ("Section along B, to scale", "", ""), ranges, "A37:K54", dashed=("Water",))
    chart.series[-1].spPr.ln.solidFill = "000000"
    for axis, ends in ((chart.x_axis, (-2.5, 2.5)), (chart.y_axis, (-1.0, 0.6))):
        axis.scaling.min, axis.scaling.max = ends
        axis.delete, axis.majorGridlines, axis.title = True, None, None
    width, height = 800, 260  # points
    sheet.fix_size(chart, width, height)
    tall = 0.74
    wide = tall * height * 5 / 1.6 / width
    chart.layout = Layout(ManualLayout("inner", "edge", "edge", x=(1 - wide) / 2, y=0.13, w=wide, h=tall))


def _risk(sheet: Draft, work: Draft, mean: dict[str, str]) -> None:
    count = len(ROWS)
    work.array(
        f"A37:G{37 + count}", '=IFERROR(GR_FORM(model,variables,,"omission=no; shape="&Pad!B24),"–")', DECIMAL
    )
    work.line("H37", ["Share", "Largest", "Its share"], "header right")
    for i, row in enumerate(range(38, 38 + count)):  # the small term breaks ties
        work.put(f"H{row}", f"=IFERROR(E{row}^2,0)+{count - i}E-12", "number", "0%")
    shares = f"$H$38:$H${37 + count}"
    for rank, row in enumerate(range(38, 44), 1):
        work.put(f"J{row}", f"=LARGE({shares},{rank})", "number", "0%")
        work.put(f"I{row}", f"=INDEX($A$38:$A${37 + count},MATCH(J{row},{shares},0))", "number")
    bars = sheet.lines(
        work, ("What drives the risk", "Variable", "Share, α²"), {"Share": "I38:J43"}, "A56:E75", bars=True
    )
    bars.y_axis.numFmt.formatCode = "0%"
    work.line("H7", ["V_live", "Pf", "This load", "Pf"], "header right")
    for i in range(_LEVELS):
        work.put(
            f"H{8 + i}", f"=MAX({mean['V_live']},0.1*{mean['V_dead']})*{0.6 * 1.55**i:.3f}", "number", "0"
        )
    last = 7 + _LEVELS
    work.array(f"M8:M{last}", f"=GR_FRAGILITY(model,variables,H8:H{last},,options)", "0.00E+00")
    work.mirror(f"I8:I{last}", work.area("M8"), "0.00E+00")
    work.line("J8", [f"={mean['V_live']}", "=failure_probability"], "number")
    titles = ("Fragility curve", "Mean live load (kN)", "Probability of failure")
    sheet.lines(work, titles, {"Pf": f"H8:I{last}", "This load": "J8:K8"}, "F56:K75", log_y=True)
