"""`reuse`: an existing pad, the load that it has carried, and a new storey."""

from typing import Any

from openpyxl import Workbook

from georisk_xl.cells.book import WORKINGS
from georisk_xl.workbooks.drafting import MODEL_FACTOR, Draft, new_book

_ROWS: list[tuple[Any, ...]] = [
    ("su", "lognormal", 140, None, 0.3),
    ("strength_factor", "lognormal", 1, None, 0.1),
    ("gamma", None, 19),
    ("B", None, 2.15),
    ("D", None, 1),
    ("gamma_footing", None, 22),
    ("V_dead", "normal", 1100, None, 0.07),
    ("V_live", "gumbel", 220, None, 0.25),
    MODEL_FACTOR,
    *[(None,)] * 2,
]
_COLUMNS = ("Observed", "Value", "SD", "V_dead", "V_live", "B", "strength_factor", "Note")
_EVIDENCE = [
    (
        "survived",
        None,
        None,
        950,
        120,
        None,
        None,
        "Fifty years under the old loads, at the least that surely acted",
    ),
    (
        "su",
        160,
        25,
        None,
        None,
        None,
        None,
        "A test beside the pad. Its SD holds the scatter from place to place",
    ),
    *[(None,) * 8] * 4,
]
_SHOWN, _NOTES, _POINTS = 30, 6, 41


def reuse() -> Workbook:
    book = new_book()
    note = "The variables are the future, with the new storey. The evidence is the past. Type in the shaded cells."
    sheet = Draft(
        book, "Reuse", [16, 12, 9, 9, 9, 8, 14, 9, 2, 28, 14], "An existing pad under a new load", note
    )
    work = Draft(book, WORKINGS, [28] + [12] * 8, "Workings", "The array formulas behind the Reuse sheet.")
    sheet.sheet.page_setup.orientation = "portrait"
    sheet.signatures(("Project", "A3", "B3:E3"), ("By", "F3", "G3:H3"), ("Checked", "J3", "K3:K3"))
    sheet.put("A5", "Model", "heading")
    sheet.put("B5", "EC7", "input text")
    sheet.name("model", "B5")
    sheet.put("E5", "Target β")
    sheet.put("G5", 3.8, "input")
    sheet.name("target_beta", "G5")
    sheet.name("variables", sheet.variables(6, _ROWS))
    sheet.settings(19, [("shape", "square")], "H")
    sheet.put("C22", "Give the allowed value of")
    sheet.put("G22", "V_dead", "input text")
    _evidence(sheet)
    options = '"shape="&Reuse!B20&"; solve_for="&Reuse!G22&"; beta="&target_beta'
    work.array(f"A4:B{3 + _SHOWN}", f'=GR_UPDATE(model,variables,evidence,,{options}&"; rows={_SHOWN}")')
    work.array(
        f"A40:A{39 + _NOTES}", f'=GR_UPDATE(model,variables,evidence,,{options}&"; notes=yes; rows={_NOTES}")'
    )
    sheet.put("J5:K5", "Given the evidence", "heading")
    last = f'SUMPRODUCT(--(Workings!$A$4:$A${3 + _SHOWN}<>""))'
    for i, line in enumerate(
        ("1", "2", "3", last, f"{last}-1", *(f"IF({n}<{last}-1,{n},{_SHOWN})" for n in range(4, 16)))
    ):
        label, value = (f"INDEX(Workings!${column}$4:${column}${3 + _SHOWN},{line})" for column in "AB")
        sheet.put(f"J{6 + i}", f'=IFERROR({label},"")', "answer label" if i in (0, 3) else "text")
        sheet.put(
            f"K{6 + i}",
            f'=IFERROR({value},"–")',
            "answer" if i in (0, 3) else "number",
            "0.0E+00" if i == 1 else "[<100]0.000;0",
        )
    sheet.name("reliability_index", "K6")
    sheet.name("beta_before", "K8")
    sheet.verdict(
        "A4:K4",
        "IF(ISNUMBER(Workings!B5),Workings!B5<=NORMSDIST(-target_beta),NA())",
        '"β is "&FIXED(K6,2)&" with the evidence, and "&FIXED(K8,2)&" without. The target is "&target_beta',
    )
    for i in range(_NOTES):
        sheet.put(f"A{36 + i}", "=" + '"Inputs: "&' * (i == 0) + f'IFERROR(Workings!A{40 + i},"")', "note")
    sheet.alarm(f"A36:A{35 + _NOTES}", '$A$36<>"Inputs: OK"')
    _distributions(sheet, work)
    sheet.sheet.print_area = "A1:K62"
    return book


def _evidence(sheet: Draft) -> None:
    sheet.put("A23:K23", "Evidence", "heading")
    sheet.put("A24", _COLUMNS[0], "header")
    sheet.line("B24", _COLUMNS[1:-1], "header right")
    sheet.put("H24:K24", _COLUMNS[-1], "header", indent=1)
    for row, (observed, *values, note) in enumerate(_EVIDENCE, 25):
        sheet.put(f"A{row}", observed, "input text")
        sheet.line(f"B{row}", values, "input")
        sheet.put(f"H{row}", note, "note", indent=1)
    sheet.choices("A25:A30", ["survived", "failed", "capacity", "settlement", "su", "phi"], strict=False)
    sheet.name("evidence", "A24:H30")
    for row, text in enumerate(
        (
            "A value under a row's name is what that row was at the time. Every row that you leave empty is shared with the future.",
            "A test at another size, or on other ground, shares only what you say it shares. strength_factor is the scatter from place to place:",
            "leave it empty for this pad's own history. For a test elsewhere type 1 under it, and add that scatter to the test's SD.",
        ),
        32,
    ):
        sheet.put(f"A{row}", text, "note")


def _distributions(sheet: Draft, work: Draft) -> None:
    """Of the table's first row, each as a lognormal of its mean and SD."""
    work.line("D3", ["Before", "After"], "header right")
    work.line("D4", ["=Reuse!C8", "=IFERROR(SUM(B7),0)"])
    work.line("D5", ["=IF(SUM(Reuse!D8)>0,Reuse!D8,Reuse!C8*Reuse!E8)", "=IFERROR(SUM(B8),0)"])
    work.line("D6", [f"=IFERROR(SQRT(LN(1+({column}5/{column}4)^2)),0)" for column in "DE"])
    for i, row in enumerate(range(8, 8 + _POINTS)):
        for x, y, of in ("DED", "FGE"):
            z = 7 * i / (_POINTS - 1) - 3.5
            work.put(f"{x}{row}", f"=${of}$4*EXP(${of}$6*({z:.3f}-${of}$6/2))")
            work.put(f"{y}{row}", f"=IFERROR(EXP({-(z**2) / 2:.5f})/({x}{row}*${of}$6*SQRT(2*PI())),0)")
    last = 7 + _POINTS
    titles = (
        "The strength, drawn as a lognormal of its mean and SD",
        "The first row of the variables",
        "Density",
    )
    sheet.lines(
        work,
        titles,
        {"Before": f"D8:E{last}", "Given the evidence": f"F8:G{last}"},
        "A43:K62",
        dashed=["Before"],
    )
