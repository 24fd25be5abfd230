"""A design office's sheets: `eurocode` and `schedule`."""

from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook

from georisk_xl.codes.eurocode import APPROACHES
from georisk_xl.report.report import DECIMAL
from georisk_xl.workbooks.drafting import MODEL_FACTOR, UNITS, Draft, new_book, with_unit

_CLASSES = (("RC1", 4.2, 3.3), ("RC2", 4.7, 3.8), ("RC3", 5.2, 4.3))  # EN 1990, table B2
_BREADTHS, _MOST_ROWS = 12, 200
_FOOTINGS = [  # invented: name, B as drawn, V_dead, V_live, H_live, M_live
    (f"{line}{bay}", breadth, dead * share, live * share, wind, 0.8 * wind)
    for line, dead, live, winds, breadths in (
        ("A", 520, 150, (60, 45, 45, 45, 60), (2.0, 2.2, 2.3, 2.1, 1.9)),
        ("B", 980, 330, (30, 0, 0, 0, 30), (2.3, 3.1, 3.4, 2.9, 2.1)),
        ("C", 1150, 420, (30, 0, 0, 0, 30), (2.5, 3.6, 3.9, 3.4, 2.4)),
        ("D", 610, 190, (70, 50, 50, 50, 70), (2.1, 2.4, 2.5, 2.3, 2.0)),
    )
    for bay, share, wind, breadth in zip(range(1, 6), (0.6, 1, 1.1, 0.9, 0.5), winds, breadths)
]


def _start(
    book: Workbook, name: str, widths: Sequence[float], title: str, note: str, models: list[str]
) -> Draft:
    sheet = Draft(book, name, widths, title, note)
    sheet.signatures(("Project", "A3", "B3:E3"), ("By", "F3", "G3:H3"), ("Checked", "K3", "L3:M3"))
    sheet.put("A5", "Model", "heading")
    sheet.put("B5", models[0], "input text")
    if len(models) > 1:
        sheet.choices("B5", models)
    sheet.name("model", "B5")
    return sheet


def eurocode() -> Workbook:
    book = new_book()
    rows: list[tuple[Any, ...]] = [
        ("phi", "lognormal", 33, None, 0.07, None, None, 30.5),
        ("gamma", "normal", 18, None, 0.05),
        ("B", None, 2.5),
        ("D", None, 1),
        ("gamma_footing", None, 22),
        ("V_dead", "normal", 900, None, 0.1),
        ("V_live", "gumbel", 300, None, 0.2, None, None, 410),
        ("H_live", "normal", 70, None, 0.2, None, None, 95),
        ("M_live", None, 100),
        ("delta", None, 30),
        (*MODEL_FACTOR, None, None, 1),
    ]
    note = "Type in the shaded cells. A random strength, water table or live load needs a characteristic value. Give live loads as their 50-year maxima."
    sheet = _start(
        book,
        "Eurocode",
        [15, 12, 8, 8, 8, 8, 8, 13, 9, 2, 10, 13, 13, 12, 12],
        "EN 1997-1 beside β",
        note,
        ["EC7", "Hansen", "Meyerhof", "Vesic"],
    )
    work = Draft(
        book,
        "Workings",
        [20] + [11] * 12,
        "Workings",
        "The options and array formulas behind the Eurocode sheet.",
    )

    sheet.name("variables", sheet.variables(6, rows, ["Characteristic"]))
    sheet.settings(19, [("shape", "square", "square, circle or strip; or rectangle, with a row for L")], "I")
    sheet.put("A22:I22", "Partial factors: as recommended, or type your national annex's", "heading")
    names = ("dead", "live", "phi", "c", "su", "bearing", "sliding")
    sheet.line("A23", ["Approach"], "header")
    sheet.line("B23", names, "header right")
    options = [("shape", "=Eurocode!B20")]
    for row, case in enumerate(APPROACHES, 24):
        approach = case.name
        sheet.put(f"A{row}", approach)
        sheet.line(f"B{row}", [case.factor(name) for name in names], "input", "0.00")
        options += [
            (f"{approach}.{name}", f"=Eurocode!{column}{row}") for name, column in zip(names, "BCDEFGH")
        ]
    for row, option in enumerate(options, 4):
        work.line(f"A{row}", option)
    work.name("options", f"A4:B{3 + len(options)}")
    work.array("D4:H9", "=GR_EUROCODE(model,variables,,options)", DECIMAL)
    sheet.put("K5:O5", "Answer", "heading")
    sheet.line("K6", ["Approach"], "header")
    sheet.line(
        "L6",
        ["Bearing used", "Sliding used", with_unit('"Least B"', "I10", "m"), "β at that B"],
        "header right",
    )
    for row in range(7, 12):
        sheet.put(f"K{row}", f"=Workings!D{row - 2}")
        sheet.line(f"L{row}", [f"=Workings!{column}{row - 2}" for column in "EFGH"], "number", "0.00")
    sheet.inputs("K12:O14", "GR_CHECK(model,variables,,options)")
    sheet.put("E5", "Approach to judge by")
    sheet.put("H5", "DA1", "input text")
    sheet.choices("H5", ["DA1", "DA2", "DA2*", "DA3"])
    used = 'IF(H5="DA1",MAX(L7:M8),IF(H5="DA2",MAX(L9:M9),IF(H5="DA3",MAX(L11:M11),MAX(L10:M10))))'
    sheet.verdict("A4:O4", f"{used}<=1", f'"EN 1997-1, "&H5&": the greatest utilisation is "&FIXED({used},2)')
    sheet.put("A30:I30", "Target β in EN 1990, for an ultimate limit state", "heading")
    sheet.line("A31", ["Class"], "header")
    sheet.line("B31", ["1 year", "50 years"], "header right")
    for row, (name, *targets) in enumerate(_CLASSES, 32):
        sheet.put(f"A{row}", name)
        sheet.line(f"B{row}", targets, "number")
    _beta_against_breadth(sheet, work)
    return book


def _beta_against_breadth(sheet: Draft, work: Draft) -> None:
    last = 11 + _BREADTHS
    work.line("D11", ["B", "β", "Pf", "Least B", "β", "Target B", "β"], "header right")
    for i, row in enumerate(range(12, last + 1)):
        work.put(
            f"D{row}",
            f"=0.8*MIN($G$5:$G$9)+{i}/{_BREADTHS - 1}*(1.2*MAX($G$5:$G$9)-0.8*MIN($G$5:$G$9))",
            "number",
            DECIMAL,
        )
        work.put(f"E{row}", f"=-NORMSINV(F{row})", "number", DECIMAL)
    work.array(f"F12:F{last}", f'=GR_FRAGILITY(model,variables,D12:D{last},,"vary=B; shape="&B4)', "0.00E+00")
    work.mirror("G12:H16", work.area("G5"), DECIMAL)
    work.line("I12", ["=D12", "=Eurocode!C33"], "number", DECIMAL)
    work.line("I13", [f"=D{last}", "=Eurocode!C33"], "number", DECIMAL)
    lines = {case.name: f"G{row}:H{row}" for row, case in enumerate(APPROACHES, 12)}
    lines |= {"β": f"D12:E{last}", "RC2": "I12:J13"}
    titles = ("What each approach's breadth buys", "B (m)", "Reliability index β")
    sheet.lines(work, titles, lines, "K15:O35", dashed=["RC2"]).series[-1].spPr.ln.solidFill = "000000"


def schedule() -> Workbook:
    book = new_book()

    def by_method(burland: object, elastic: object) -> str:
        return f'=IF(RIGHT(model,7)="Burland",{burland},{elastic})'

    rows: list[tuple[Any, ...]] = [
        ("phi", "lognormal", 34, None, 0.07),
        ("gamma", "normal", 18, None, 0.05),
        (by_method('"N"', '"E"'), "lognormal", by_method("D34", "D35"), None, by_method("E34", "E35")),
        (by_method('""', '"nu"'), None, by_method('""', "F35")),
        ("limit", None, 25),
        ("settlement_factor", "lognormal", by_method("B34", "B35"), None, by_method("C34", "C35")),
        ("B", None, 2),
        ("D", None, 1),
        ("gamma_footing", None, 22),
        ("delta", None, 30),
        ("V_dead", "normal", 800, None, 0.1),
        ("V_live", "gumbel", 250, None, 0.2),
        ("H_live", "gumbel", 40, None, 0.25),
        ("M_live", None, 30),
        MODEL_FACTOR,
    ]
    note = "Square pads of an invented building. A footing's value replaces the mean in the variables table, and keeps its SD or COV."
    widths = [17, 13, 8, 8, 7, 6, 6, 9, 2, 7, 7, 8, 8, 8, 8, 9, 11, 9, 10, 8, 13]
    sheet = _start(book, "Schedule", widths, "Schedule of footings", note, ["EC7, Burland"])
    sheet.put("C5", " Or EC7, Elastic.", "note")
    units = UNITS | {rows[2][0]: by_method('""', '"MPa"'), "limit": "mm"}
    sheet.name("variables", sheet.variables(6, rows, units=units))
    sheet.settings(24, [("shape", "square")], "H")
    sheet.put("A27:H27", "Targets (EN 1990, class RC2)", "heading")
    for row, (label, value, other) in enumerate(
        (
            ("β in bearing", 3.8, with_unit('"Step of B"', "H14", "m")),
            ("β in settlement", 1.5, with_unit('"Thickness"', "H14", "m")),
        ),
        28,
    ):
        sheet.put(f"A{row}", label)
        sheet.put(f"B{row}", value, "input")
        sheet.put(f"D{row}", other)
        sheet.put(f"G{row}", (0.1, 0.6)[row - 28], "input")
    sheet.put(
        "A30",
        "Bearing is for 50 years of live load. Settlement is at the end of construction, with no creep.",
        "note",
    )
    sheet.put("A32:H32", "Each method's scatter (measured over calculated), and its soil", "heading")
    sheet.line("A33", ["Method"], "header")
    sheet.line("B33", ["Average", "Spread", "N; MPa", "Spread", "ν"], "header right")
    for row, (name, *values) in enumerate(
        (("Burland", 1.19, 0.64, 22, 0.25), ("Elastic", 1, 0.3, 35, 0.3, 0.3)), 34
    ):
        sheet.put(f"A{row}", name)
        for column, entry in zip("BCDEF", values):
            sheet.put(f"{column}{row}", entry, "input", "0%" if column in "CE" else None)
    sheet.put(
        "A36", "Scatter: Burland and Burbidge (1985), a factor of 1.8; JCSS Model Code, part 3.7.", "note"
    )
    _footings(
        sheet, Draft(book, "Workings", [14] * 9, "Workings", "The array formulas behind the Schedule sheet.")
    )
    return book


def _footings(sheet: Draft, work: Draft) -> None:
    last = 6 + len(_FOOTINGS)
    cases, names = (
        f"Schedule!$J$6:$O${last + 1}",
        f"$J$6:$J${last + 1}",
    )  # to an empty row, so that rows can be added
    sheet.put("J5:O5", "Footings as drawn, in the units of the variables", "heading")
    sheet.put("P5:U5", "Answer", "heading")
    sheet.put("J6", "Name", "header")
    answers = ["β bearing", "β settlement", "B needed", "Governs", "Verdict", "More concrete"]
    sheet.line("K6", ["B", "V_dead", "V_live", "H_live", "M_live", *answers], "header right")

    shared = f'"rows={_MOST_ROWS}; shape="&Schedule!B25&"; step="&Schedule!G28'
    for address, name, target, options in (
        (f"A4:D{3 + _MOST_ROWS}", "in_bearing", "B28", "mode=strength; method=IS"),
        (f"F4:I{3 + _MOST_ROWS}", "in_settlement", "B29", "mode=settlement"),
    ):
        work.array(
            address,
            f'=GR_SCHEDULE(model,variables,{cases},Schedule!{target},,{shared}&"; {options}")',
            DECIMAL,
        )
        work.name(name, address)
    for row, (name, *values) in enumerate(_FOOTINGS, 7):
        sheet.put(f"J{row}", name, "input text")
        sheet.line(f"K{row}", [round(value, 1) for value in values], "input")
        # By the count of rows that are not empty, which holds when rows are inserted or sorted.
        place = f'SUMPRODUCT(--($J$6:$J{row}&$K$6:$K{row}&$L$6:$L{row}<>""))'

        def answer(table: str, column: int, place: str = place, row: int = row) -> str:
            return f"IF(INDEX({table},{place},1)=J{row},INDEX({table},{place},{column}),NA())"

        sheet.line(
            f"P{row}",
            [
                "=" + answer("in_bearing", 2),
                "=" + answer("in_settlement", 2),
                f"=MAX({answer('in_bearing', 3)},{answer('in_settlement', 3)})",
                f'=IF(R{row}={answer("in_bearing", 3)},{answer("in_bearing", 4)},"settlement")',
                f'=IF(AND(P{row}>=$B$28,Q{row}>=$B$29),"PASS","FAIL")',
            ],
            "number",
            "0.00",
        )
        sheet.put(
            f"U{row}", f'=(R{row}^2-K{row}^2)*$G$29*IF($B$25="circle",PI()/4,1)', "number", "+0.00;-0.00;0.00"
        )
    total = last + 2
    sheet.put(
        f"J{total}:T{total}",
        with_unit(f'"Designing to β "&IF(U{total}>0,"adds","saves")&" this much concrete"', 'H14&"³"', "m³"),
        "answer label",
    )
    sheet.put(f"U{total}", f"=SUM(U6:U{last + 1})", "answer", "0.0;0.0")
    sheet.name("concrete_added", f"U{total}")
    sheet.put(
        f"J{total + 1}", "To add a footing, insert a row and copy another footing's row into it.", "note"
    )
    options = '"method=IS; shape="&B25&"; step="&G28&"; beta="&B28&" "&B29'
    sheet.inputs(f"J{total + 2}:U{total + 7}", f"GR_CHECK(model,variables,,{options},{cases})")
    count, passed = f"(COUNTA({names})-1)", f'COUNTIF($T$6:$T${last + 1},"PASS")'
    sheet.verdict(
        "A4:U4", f"{passed}={count}", f'{passed}&" of "&{count}&" footings, as drawn, meet both targets"'
    )
