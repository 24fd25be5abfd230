"""The workbook of an import: its tests, and a sheet that goes from them to β of a pad."""

from collections import Counter
from collections.abc import Sequence
from math import cos, pi

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.worksheet.datavalidation import DataValidation

from georisk_xl.site.findings import UNITS, Site, Test
from georisk_xl.workbooks.drafting import Draft, new_book

_USED = ("N", "phi", "su", "qc")  # the tests are sorted so that these come first
_CORRELATIONS = (  # test, strength, its formula in x and the stresses, its constant, COV, source
    (
        "N",
        "phi",
        "SQRT({k}*{x}*MIN(SQRT(100/{effective}),1.7))+20",
        15.4,
        0.095,
        "φ = √(k N₁) + 20°: Hatanaka and Uchida (1996); scatter from Ching et al. (2017)",
    ),
    ("N", "su", "{k}*MAX({x},0.5)", 4.5, 0.3, "su = k N: Stroud (1974); the scatter is our judgement"),
    (
        "qc",
        "phi",
        "17.6+{k}*LOG10(MAX({x}/SQRT(100*{effective}),1))",
        11,
        0.081,
        "φ = 17.6° + k log qc₁: Kulhawy and Mayne (1990); scatter from Ching et al. (2017)",
    ),
    (
        "qc",
        "su",
        "MAX({x}-{total},{k})/{k}",
        15,
        0.35,
        "su = (qc − σv) / k: Lunne et al. (1997); scatter from Phoon and Kulhawy (1999)",
    ),
)
_POINTS, _CURVE = 150, 21


def site_book(site: Site, note: str) -> Workbook:
    book = new_book()
    sheet = Draft(
        book, "Site", [15, 14, 9, 9, 8, 8, 10, 2, 42, 10], "From the site investigation to a pad", note
    )
    sheet.sheet.page_setup.orientation = "portrait"
    _list(book, "Tests", site.tests, "Value")
    _list(book, "Refusals", site.refusals, "As reported")
    _choices(sheet, site, _summary(book, site))
    work = Draft(
        book,
        "Workings",
        [12] * 18,
        "Workings",
        "The chosen tests as strengths, the array formulas, and what the charts draw.",
    )
    work.sheet.print_area = "A1:H2"
    last = 4 + max(sum(test.quantity in _USED for test in site.tests), 1)
    _strengths(work, last)
    _answers(sheet, work)
    _charts(sheet, work, last)
    return book


def _text(book: Workbook, name: str, rows: Sequence[Sequence[object]], widths: Sequence[float]) -> None:
    """What a file says stays text, whatever it starts with."""
    sheet = book.create_sheet(name)
    for r, row in enumerate(rows, 1):
        for c, value in enumerate(row, 1):
            cell = sheet.cell(
                r, c, ILLEGAL_CHARACTERS_RE.sub(" ", value) if isinstance(value, str) else value
            )
            if cell.data_type in "fe":
                cell.data_type, cell.quotePrefix = "s", True
            if r == 1:
                cell.font = Font(bold=True)
    for letter, width in zip("ABCDEFG", widths):
        sheet.column_dimensions[letter].width = width
    sheet.freeze_panes, sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = (
        "A2",
        True,
        0,
    )


def _list(book: Workbook, name: str, tests: Sequence[Test], value: str) -> None:
    rows = [(*test[:5], UNITS[test.quantity], test.source) for test in tests]
    header = ("Location", "Depth", "Soil", "Quantity", value, "Unit", "Source")
    _text(book, name, [header, *rows], (20, 8, 16, 9, 10 if value == "Value" else 36, 9, 40))


def _summary(book: Workbook, site: Site) -> int:
    """Gives the last row of its list of soils."""
    counts = Counter((test.soil, test.quantity) for test in site.tests)
    totals = Counter(test.quantity for test in site.tests)
    soils = sorted({soil for soil, _ in counts})
    rows: list[Sequence[object]] = [("Soil", *_USED), ("All", *(totals[quantity] for quantity in _USED))]
    rows += [(soil, *(counts[soil, quantity] for quantity in _USED)) for soil in soils]
    _text(book, "Summary", [*rows, (), *([line] for line in site.summary())], (24, 8, 8, 8, 8, 90))
    return len(rows)


def _first_choice(site: Site) -> tuple[str, str, str]:
    """The natural soil with the most tests near the surface; measured strengths before correlations."""
    counts = Counter((test.soil, test.quantity) for test in site.tests if test.quantity in _USED)
    shallow = Counter((test.soil, test.quantity) for test in site.tests if test.depth <= 6)

    def merit(pair: tuple[str, str]) -> tuple[bool, bool, bool, int]:
        natural = pair[0] not in ("MADE GROUND", "TOPSOIL", "FILL", "PEAT", "ORGANIC")
        return counts[pair] >= 3, natural, pair[1] in ("phi", "su") and shallow[pair] >= 8, shallow[pair]

    soil, quantity = max(counts, key=merit, default=("All", "N"))
    soil = soil if counts[soil, quantity] >= 3 else "All"
    fine = any(word in soil.upper() for word in ("CLAY", "SILT", "PEAT", "ORGANIC"))
    return soil, quantity, quantity if quantity in ("phi", "su") else "su" if fine else "phi"


def _choices(sheet: Draft, site: Site, soils: int) -> None:
    soil, quantity, strength = _first_choice(site)
    depths = sorted(
        test.depth for test in site.tests if test.quantity == quantity and soil in ("All", test.soil)
    ) or [0]
    sheet.put("A4:G4", "Choose the tests", "heading")
    entries = (
        ("Soil", "soil", ILLEGAL_CHARACTERS_RE.sub(" ", soil), "The sheet Summary counts the tests of each."),
        ("From depth (m)", "from_depth", 0, ""),
        (
            "To depth (m)",
            "to_depth",
            int(max(depths[min(7, len(depths) - 1)] + 1, 6)),
            "About two breadths below the base.",
        ),
        ("Test", "test", quantity, ""),
        ("Strength", "strength", strength, "phi is drained, and su undrained."),
        ("Fit", "fit", "lognormal", ""),
        ("Options of the fit", "fit_options", None, "Such as prior=su, cov=30% or average=2; theta=0.5"),
    )
    for row, (label, name, value, hint) in enumerate(entries, 5):
        sheet.put(f"A{row}", label)
        sheet.put(f"B{row}", value, "input text")
        sheet.put(f"C{row}", hint and " " + hint, "note")
        sheet.name(name, f"B{row}")
    sheet.sheet["B5"].data_type = "s"
    listed = DataValidation(type="list", formula1=f"Summary!$A$2:$A${soils}")
    listed.add("B5")
    sheet.sheet.add_data_validation(listed)
    for address, choices in (("B8", _USED), ("B9", ("phi", "su")), ("B10", ("lognormal", "normal"))):
        sheet.choices(address, choices)
    sheet.put("A33:J33", "Correlations, whose formulas are on the sheet Workings", "heading")
    sheet.line("A34", ["From", "To"], "header")
    sheet.line("C34", ["k", "Scatter"], "header right")
    for row, (test, to, _, constant, cov, source) in enumerate(_CORRELATIONS, 35):
        sheet.line(f"A{row}", [test, to])
        sheet.put(f"C{row}", constant, "input")
        sheet.put(f"D{row}", cov, "input", "0.0%")
        sheet.put(f"E{row}", " " + source, "note")


def _strengths(work: Draft, last: int) -> None:
    """A row for each test: its depth, its strength if it is chosen, and a count of those chosen so far."""
    work.line("A4", ["Depth", "Strength", "Chosen"], "header right")
    cells = work.sheet
    for row in range(5, last + 1):
        x, total = f"Tests!E{row - 3}", f"Site!$C$18*A{row}"
        stresses = {"x": x, "total": total, "effective": f"MAX({total}-9.81*MAX(A{row}-Site!$C$19,0),1)"}
        quantity = cells.parent["Tests"].cell(row - 3, 4).value
        ways = [
            formula.format(k=f"Site!$C${r}", **stresses)
            for r, (test, _, formula, *_) in enumerate(_CORRELATIONS, 35)
            if test == quantity
        ]
        strength = f'IF(strength="phi",{ways[0]},{ways[1]})' if ways else f'IF(strength=test,{x},"")'
        chosen = f'AND(Tests!D{row - 3}=test,OR(soil="All",Tests!C{row - 3}=soil),A{row}>=from_depth,A{row}<=to_depth)'
        cells.cell(row, 1, f"=Tests!B{row - 3}")
        cells.cell(row, 2, f'=IF({chosen},{strength},"")')
        cells.cell(row, 3, f"=SUM(C{row - 1})+ISNUMBER(B{row})")
    work.name("depths", f"A5:A{last}")
    work.name("strengths", f"B5:B{last}")


def _answers(sheet: Draft, work: Draft) -> None:
    sheet.put("A13", "Model", "heading")
    sheet.put("B13", "EC7", "input text")
    sheet.choices("B13", ["EC7", "Hansen", "Meyerhof", "Vesic"])
    sheet.put("A14:G14", "Variables", "heading")
    sheet.line("A15", ["Name", "Distribution"], "header")
    sheet.line("C15", ["Mean", "SD", "DOF", "COV", "Unit"], "header right")
    work.array("E5:H5", "=GR_FIT(strengths,fit,depths,fit_options)")
    sheet.line("A16", ["=strength", "=Workings!E5"])
    sheet.line("C16", ["=Workings!F5", "=Workings!G5", "=Workings!H5"], "number", "0.0")
    sheet.line("A17", ["strength_factor", "lognormal"])
    sheet.put("C17", 1, "input")
    sheet.put("F17", "=SUMPRODUCT((A35:A38=test)*(B35:B38=strength)*D35:D38)", "number", "0.0%")
    rows = (
        ("gamma", None, 19, None, "kN/m³"),
        ("water", None, 2, None, "m"),
        ("B", None, 2.5, None, "m"),
        ("D", None, 1, None, "m"),
        ("V_dead", "normal", 300, 0.1, "kN"),
        ("V_live", "gumbel", 100, 0.25, "kN"),
        ("gamma_footing", None, 22, None, "kN/m³"),
        ("model_factor", "lognormal", 1, 0.15, None),
    )
    for row, (name, kind, mean, cov, unit) in enumerate(rows, 18):
        sheet.put(f"A{row}", name)
        sheet.put(f"B{row}", kind, "input text")
        sheet.line(f"C{row}", [mean, None, None], "input")
        sheet.put(f"F{row}", cov, "input", "0%")
        sheet.put(f"G{row}", unit, "number")
    sheet.name("variables", "A15:G25")
    sheet.put("I24", "gamma, water and the pad are examples. Type your own.", "note")
    sheet.settings(26, [("shape", "square")], "G")
    problem = "B13,variables,,A27:B27"
    for row, (label, name, formula) in enumerate(
        (
            ("Reliability index β", "reliability_index", f"=GR_BETA({problem})"),
            ('="B for β = "&F29&" (m)"', "breadth_for_beta", "=GR_DESIGN(B13,variables,F29,,A27:B27)"),
        ),
        29,
    ):
        sheet.put(f"A{row}:B{row}", label, "answer label")
        sheet.put(f"C{row}", formula, "answer", "0.00")
        sheet.name(name, f"C{row}")
    sheet.put("E29", "Target β", "number")
    sheet.put("F29", 3.8, "input")
    few = '"Choose three tests or more, and a strength that the test gives. Press Check for the cause."'
    sheet.inputs("A31:J32", f"IF(ISERROR(C16),{few},GR_CHECK({problem}))")
    sheet.beta_verdict("A3:J3", "reliability_index", "F29")
    sheet.put("I4:J4", "The chosen strengths", "heading")
    work.array("E8:F30", '=IFERROR(GR_STATISTICS(strengths,depths,fit_options),"–")')
    for row in range(5, 23):
        sheet.put(f"I{row}", f"=Workings!E{row + 3}")
        sheet.put(f"J{row}", f"=Workings!F{row + 3}", "number", "0" if row == 5 else "0.00")


def _charts(sheet: Draft, work: Draft, last: int) -> None:
    """Of evenly picked tests, where there are more than a chart needs."""
    count, end = f"$C${last}", 4 + _POINTS
    work.line(
        "J4", ["Row", "Strength", "Level", "In order", "Share below", "Fitted", "Share below"], "header right"
    )
    for i, row in enumerate(range(5, end + 1), 1):
        rank = f"ROUNDUP({i}*{count}/{_POINTS},0)"
        work.line(
            f"J{row}",
            [
                f"=MATCH({rank},$C$5:$C${last},0)",
                f"=IF(ISNUMBER(INDEX(strengths,J{row})),INDEX(strengths,J{row}),0)",
                f"=-INDEX(depths,J{row})",
                f"=IFERROR(SMALL(strengths,{rank}),0)",
                f"={rank}/({count}+1)",
            ],
            "number",
        )
    spread = "SQRT(LN(1+($G$5/$F$5)^2))"
    for i, row in enumerate(range(5, 5 + _CURVE)):
        work.put(f"P{row}", 0.01 + 0.98 * (1 - cos(pi * i / (_CURVE - 1))) / 2, "number")
        t = f"SIGN(P{row}-0.5)*IF(ISNUMBER($H$5),TINV(2*MIN(P{row},1-P{row}),$H$5),ABS(NORMSINV(P{row})))"
        work.put(
            f"O{row}",
            f'=IFERROR(IF($E$5="normal",$F$5+$G$5*{t},$F$5*EXP({spread}*({t}-{spread}/2))),0)',
            "number",
        )
    axis = "φ (degrees) or su (kPa)"
    against = sheet.lines(
        work,
        ("The chosen tests against depth", axis, "Level below the ground (m)"),
        {"Tests": f"K5:L{end}"},
        "A40:F62",
        points=["Tests"],
    )
    against.x_axis.crosses = "min"
    lines = {"Tests": f"M5:N{end}", "Fitted, 1% to 99%": f"O5:P{4 + _CURVE}"}
    fitted = sheet.lines(
        work,
        ("The fitted distribution", axis, "Probability of a lower value"),
        lines,
        "G40:J62",
        points=["Tests"],
    )
    fitted.y_axis.scaling.max = 1
