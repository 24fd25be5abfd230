"""`pad`: a real footing, as a calculation sheet on one A4 page."""

from typing import Any

from openpyxl import Workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import PatternFill

from georisk_xl.report.report import DECIMAL
from georisk_xl.workbooks.drafting import LAYERED_SCATTER, MODEL_FACTOR, UNITS, Draft, new_book, with_unit
from templates.section import draw_section

ROWS: list[tuple[Any, ...]] = [
    ("phi", "lognormal", 33, None, 0.07),
    ("c", None, 0),
    ("gamma", "normal", 18, None, 0.05),
    ("gamma_sat", None, 20),
    ("water", "normal", 1, 0.2),
    ("B", None, 2.6),
    ("D", None, 1.2),
    ("gamma_footing", None, 22),
    ("V_dead", "normal", 900, None, 0.1),
    ("V_live", "gumbel", 250, None, 0.2),
    ("H_live", "normal", 120, None, 0.2),
    ("M_live", None, 150),
    ("height", None, 0.3),
    ("L", None, 3),
    (*MODEL_FACTOR[:4], LAYERED_SCATTER),
    ("top_2", "normal", 4, 0.2),
    ("su_2", "lognormal", 180, None, 0.25),
    ("gamma_2", None, 20),
    ("top_3", None, 6),
    ("phi_3", "lognormal", 36, None, 0.07),
    ('=IF(A8="su","","delta")', None, '=IF(A8="su","",30)'),
    *[(None,)] * 4,
]
_NAMES = f"Pad!$A$8:$A${7 + len(ROWS)}"
_SAMPLED = '"method=IS; samples=10000; shape="&Pad!B34'
_STEPS, _SHOWN, _LEVELS, _FORM = 70, 41, 6, 77


def pad() -> Workbook:
    book = new_book()
    note = "Type in the shaded cells. Give an SD or a COV; a row with neither is a constant. For clay, rename phi to su and type its mean. Add layers in the empty rows."
    sheet = Draft(book, "Pad", [14, 12, 9, 8, 8, 7, 7, 10, 2, 41, 9], "Pad footing: reliability", note)
    work = Draft(
        book,
        "Workings",
        [38] + [12] * 20,
        "Workings",
        "The array formulas behind the Pad sheet, and what its charts draw.",
    )
    sheet.sheet.page_setup.orientation, sheet.sheet.print_area = "portrait", "A1:K85"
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
        units = f'IFERROR(INDEX(Workings!$P$5:$P${4 + len(UNITS)},MATCH(A{row},Workings!$O$5:$O${4 + len(UNITS)},0))&"","")'
        sheet.put(f"H{row}", f"={units}", "input text", indent=1)
    work.line("O4", ["Row", "Unit"], "header")
    for row, (name, unit) in enumerate(UNITS.items(), 5):
        work.line(f"O{row}", [name, unit or None])
    sheet.settings(33, [("shape", "rectangle", "For a square or a circle, clear the row L.")], "H")
    sheet.choices("B34", ["rectangle", "square", "circle"])
    sheet.name("options", "A34:B34")
    _answers(sheet)
    _steps(sheet, work)

    draw_section(sheet, work, _mean, _NAMES, "A48:K66", "R4")
    _risk(sheet, work)
    return book


def _mean(name: str) -> str:
    """A formula for a row's mean, wherever the row is; 0 if there is none."""
    return f'SUMIF({_NAMES},"{name}",Pad!$C$8:$C${7 + len(ROWS)})'


def _answers(sheet: Draft) -> None:
    def in_mode(mode: str) -> str:
        return f'=IFERROR(GR_BETA(model,variables,,"shape="&B34&"; mode={mode}"),"–")'

    sheet.put("A36:H36", "Answer", "heading")
    for label_at, at, label, name, formula, pattern in (
        (
            "A37:B37",
            "C37",
            "Reliability index β",
            "reliability_index",
            f"=GR_BETA(model,variables,,{_SAMPLED})",
            "0.00",
        ),
        (
            "A38:B38",
            "C38",
            "Failure probability",
            "failure_probability",
            f"=GR_PF(model,variables,,{_SAMPLED})",
            "0.0E+00",
        ),
        (
            "A39:B39",
            "C39",
            with_unit('"B for β = "&target_beta', "H13", "m"),
            "breadth_for_beta",
            f"=GR_DESIGN(model,variables,target_beta,,{_SAMPLED})",
            "0.00",
        ),
        ("E37", "H37", "β in bearing", "beta_bearing", in_mode("bearing"), "0.00"),
        ("E38", "H38", "β in sliding", "beta_sliding", in_mode("sliding"), "0.00"),
        (
            "E39",
            "H39",
            "Governed by",
            "governing",
            '=IF(COUNT(H37:H38)=0,"–",IF(MIN(H37:H38)=H37,"bearing","sliding"))',
            None,
        ),
    ):
        main = at.startswith("C")
        sheet.put(label_at, label, "answer label" if main else "text")
        sheet.put(at, formula, "answer" if main else "number", pattern)
        sheet.name(name, at)
    rules = sheet.sheet.conditional_formatting
    rules.add("A37:C38", FormulaRule(["IFERROR($C$37<$G$5,TRUE)"], fill=PatternFill(bgColor="FCE4D6")))
    sheet.inputs("A40:H46", f'GR_CHECK(model,variables,,{_SAMPLED}&"; beta="&target_beta)')
    sheet.beta_verdict("A4:K4", "reliability_index", "target_beta")


def _steps(sheet: Draft, work: Draft) -> None:
    sheet.put("J5:K5", "At the means", "heading")
    work.array(f"A5:B{4 + _STEPS}", f'=GR_CAPACITY(model,variables,"rows={_STEPS}; shape="&Pad!B34)', DECIMAL)
    for row in range(5, 5 + _SHOWN):
        sheet.put(
            f"J{row + 1}",
            f'=IFERROR(Workings!A{row},"")',
        )
        sheet.put(f"K{row + 1}", f'=IFERROR(Workings!B{row},"")', "number", "[<100]0.000;0.0")


def _risk(sheet: Draft, work: Draft) -> None:
    count, first = len(ROWS), _FORM + 1
    options = f'"omission=no; rows={count + 1}; shape="&Pad!B34'
    work.array(f"A{_FORM}:G{_FORM + count}", f'=IFERROR(GR_FORM(model,variables,,{options}),"–")', DECIMAL)
    work.line(f"H{_FORM}", ["Share", "Largest", "Its share"], "header right")
    for i, row in enumerate(range(first, first + count)):  # the small term breaks ties
        work.put(f"H{row}", f"=IFERROR(E{row}^2,0)+{count - i}E-12", "number", "0%")
    shares = f"$H${first}:$H${_FORM + count}"
    for rank, row in enumerate(range(first, first + 6), 1):
        work.put(f"J{row}", f"=LARGE({shares},{rank})", "number", "0%")
        work.put(f"I{row}", f"=INDEX($A${first}:$A${_FORM + count},MATCH(J{row},{shares},0))", "number")
    bars = sheet.lines(
        work,
        ("What drives the risk", "Variable", "Share, α²"),
        {"Share": f"I{first}:J{first + 5}"},
        "A68:E85",
        bars=True,
    )
    bars.y_axis.numFmt.formatCode = "0%"
    work.line("H7", ["V_live", "Pf", "This load", "Pf"], "header right")
    for i in range(_LEVELS):
        work.put(
            f"H{8 + i}", f"=MAX({_mean('V_live')},0.1*{_mean('V_dead')})*{0.6 * 1.55**i:.3f}", "number", "0"
        )
    last = 7 + _LEVELS
    work.array(f"M8:M{last}", f"=GR_FRAGILITY(model,variables,H8:H{last},,options)", "0.00E+00")
    work.mirror(f"I8:I{last}", work.area("M8"), "0.00E+00")
    work.line("J8", [f"={_mean('V_live')}", "=failure_probability"], "number")
    titles = ("Fragility curve", "Mean live load (kN)", "Probability of failure")
    sheet.lines(work, titles, {"Pf": f"H8:I{last}", "This load": "J8:K8"}, "F68:K85", log_y=True)
