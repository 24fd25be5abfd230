"""The workbook of an import: its tests, and a sheet that goes from them to β of a pad."""

from math import cos, pi

from openpyxl import Workbook
from openpyxl.worksheet.datavalidation import DataValidation

from georisk_xl.site.correlations import CORRELATIONS
from georisk_xl.site.findings import Site
from georisk_xl.site.profile import ALL, first_choice, highest_water
from georisk_xl.site.soils import UNFIT
from georisk_xl.workbooks.drafting import Draft, new_book, with_unit
from georisk_xl.workbooks.site_data import COUNTED, add_data_sheets, strata_chart

_BREADTH, _DEPTH = 2.5, 1.0  # of the example pad
_POINTS, _CURVE, _FIT_ROWS = 150, 21, 31
_CHOSEN = "tests,strength,from_depth,to_depth"


def site_book(site: Site, note: str) -> Workbook:
    book = new_book()
    sheet = Draft(
        book, "Site", [15, 14, 9, 9, 8, 8, 10, 2, 42, 10], "From the site investigation to a pad", note
    )
    sheet.sheet.page_setup.orientation = "portrait"
    sheet.signatures(("Project", "A3", "B3:E3"), ("By", "F3", "G3:G3"), ("Checked", "I3", "J3:J3"))
    to_depth = _choices(sheet, site, add_data_sheets(book, site))
    work = Draft(
        book,
        "Workings",
        [30] + [12] * 18,
        "Workings",
        "The fit of the chosen tests, and what the charts draw.",
    )
    _fit(sheet, work)
    _variables(sheet, highest_water(site))
    _answers(sheet, len(site.strata))
    _charts(sheet, work, site, max(to_depth + 2, 10))

    return book


def _choices(sheet: Draft, site: Site, soils: int) -> float:
    """Gives the depth to which tests are chosen."""
    reach = _DEPTH + 2 * _BREADTH
    soil, quantity, strength = first_choice(site, _DEPTH, reach)
    depths = sorted(
        test.depth
        for test in site.tests
        if test.quantity in (quantity, quantity + "60") and soil in (ALL, test.soil)
    )
    to_depth = int(max(depths[:3][-1] + 1 if depths else 0, reach))
    sheet.put("A5:G5", "Choose the tests", "heading")
    entries = (
        ("Soil", "soil", None, "Or a geology code. The sheet Summary counts the tests."),
        ("From depth (m)", "from_depth", 0, ""),
        ("To depth (m)", "to_depth", to_depth, "About two breadths below the base."),
        ("Locations", "locations", ALL, "Or some holes, as in BH1, BH3"),
        ("Test", "test", quantity, "N is taken at 60% energy, where that is known."),
        ("Strength", "strength", strength, "phi is drained, and su undrained."),
        ("Fit", "fit", "lognormal", ""),
        ("Options of the fit", "fit_options", None, "Such as prior=su, cov=30% or average=2; theta=0.5"),
    )
    for row, (label, name, value, hint) in enumerate(entries, 6):
        sheet.put(f"A{row}", label)
        sheet.put(f"B{row}", value, "input text")
        sheet.put(f"C{row}", hint and " " + hint, "note")
        sheet.name(name, f"B{row}")
    sheet.text("B6", soil, "input text")
    listed = DataValidation(type="list", formula1=f"Summary!$A$2:$A${soils}")
    listed.add("B6")
    sheet.sheet.add_data_validation(listed)
    for address, choices in (("B10", COUNTED), ("B11", ("phi", "su")), ("B12", ("lognormal", "normal"))):
        sheet.choices(address, choices)
    sheet.put("A40:J40", "From a test to a strength", "heading")
    sheet.line("A41", ["From", "To"], "header")
    sheet.line("C41", ["k", "Scatter"], "header right")
    for row, (pair, correlation) in enumerate(CORRELATIONS.items(), 42):
        sheet.line(f"A{row}", pair)
        sheet.put(f"C{row}", correlation.k, "input")
        sheet.put(f"D{row}", correlation.scatter, "input", "0.0%")
        sheet.put(f"E{row}", " " + correlation.source, "note")
    return to_depth


def _fit(sheet: Draft, work: Draft) -> None:
    def of_correlation(column: str) -> str:
        return f"=SUMPRODUCT((Site!A42:A45=test)*(Site!B42:B45=strength)*Site!{column}42:{column}45)"

    options = [
        ("points", "yes"),
        ("test", "=test"),
        ("soil", '=soil&""'),
        ("locations", '=locations&""'),
        ("fit", "=fit"),
        ("gamma", "=Site!C20"),
        ("water", "=Site!C21"),
        ("k", of_correlation("C")),
        ("scatter", of_correlation("D")),
        ("reach", "=Site!C23", "=Site!C23+2*Site!C22"),
        ('=fit_options&""',),
    ]
    for row, option in enumerate(options, 4):
        work.line(f"A{row}", option)
    work.array(f"A17:B{16 + _FIT_ROWS}", f"=GR_PROPERTY({_CHOSEN},A5:C14)", "0.00")
    work.line("H4", ["Strength", "Level", "In order", "Share below", "Fitted", "Share below"], "header right")
    work.array(f"U5:X{4 + _POINTS}", f"=IFERROR(GR_PROPERTY({_CHOSEN},A4:C14),0)")
    work.mirror(f"H5:K{4 + _POINTS}", work.area("U5"))
    sheet.put("I5:J5", "The chosen strengths", "heading")
    for row in range(6, 24):
        sheet.put(f"I{row}", f'=IFERROR(Workings!A{row + 19},"")')
        sheet.put(f"J{row}", f'=IFERROR(Workings!B{row + 19},"–")', "number", "0" if row == 6 else "0.00")


def _variables(sheet: Draft, water: float | None) -> None:
    sheet.put("A15", "Model", "heading")
    sheet.put("B15", "EC7", "input text")
    sheet.choices("B15", ["EC7", "Hansen", "Meyerhof", "Vesic"])
    sheet.put("A16:G16", "Variables", "heading")
    sheet.line("A17", ["Name", "Distribution"], "header")
    sheet.line("C17", ["Mean", "SD", "DOF", "COV", "Unit"], "header right")
    sheet.line("A18", ["=strength", "=Workings!B17"])
    sheet.line("C18", ["=Workings!B18", "=Workings!B19", "=Workings!B20"], "number", "0.0")
    sheet.line("A19", ["strength_factor", "lognormal"])
    sheet.put("C19", 1, "input")
    sheet.put("F19", "=Workings!B12", "number", "0.0%")
    rows = (
        ("gamma", None, 19, None, "kN/m³"),
        ("water", None, water or 0, None, "m"),
        ("B", None, _BREADTH, None, "m"),
        ("D", None, _DEPTH, None, "m"),
        ("V_dead", "normal", 300, 0.1, "kN"),
        ("V_live", "gumbel", 100, 0.25, "kN"),
        ("gamma_footing", None, 22, None, "kN/m³"),
        ("model_factor", "lognormal", 1, 0.15, None),
    )
    for row, (name, kind, mean, cov, unit) in enumerate(rows, 20):
        sheet.put(f"A{row}", name)
        sheet.put(f"B{row}", kind, "input text")
        sheet.line(f"C{row}", [mean, None, None], "input")
        sheet.put(f"F{row}", cov, "input", "0%")
        sheet.put(f"G{row}", unit, "number")
    sheet.name("variables", "A17:G27")
    said = (
        "No hole records water, so it is taken at the ground."
        if water is None
        else "water is the highest that any hole records."
    )
    sheet.put("I25", said, "note")
    sheet.put("I26", "gamma and the pad are examples. Type your own.", "note")
    sheet.settings(29, [("shape", "square")], "G")


def _answers(sheet: Draft, strata: int) -> None:
    problem = "B15,variables,,A30:B30"
    for row, label, name, formula in (
        (32, "Reliability index β", "reliability_index", f"=GR_BETA({problem})"),
        (
            33,
            with_unit('"B for β = "&F32', "G22", "m"),
            "breadth_for_beta",
            '=GR_DESIGN(B15,variables,F32,,"method=IS; shape="&B30)',
        ),
    ):
        sheet.put(f"A{row}:B{row}", label, "answer label")
        sheet.put(f"C{row}", formula, "answer", "0.00")
        sheet.name(name, f"C{row}")
    sheet.put("E32", "Target β", "number")
    sheet.put("F32", 3.8, "input")
    sheet.beta_verdict("A4:J4", "reliability_index", "F32")
    few = '"Choose three tests or more, and a strength that the test gives. Press Check for the cause."'
    sheet.inputs("A34:J37", f"IF(ISERROR(C18),{few},GR_CHECK({problem}))")
    top, base, soil = (f"Strata!${column}$2:${column}${strata + 2}" for column in "BCD")
    under = f"({top}<=C23+0.5)*({base}>C23+0.5)"
    counts = {
        "Holes with a log under the base": f"=SUMPRODUCT({under})",
        "Of them, in the chosen soil": f"=SUMPRODUCT({under}*((({soil}=soil)+(Strata!$E$2:$E${strata + 2}=soil))>0))",
        "Of them, in made ground, topsoil or peat": f"=SUMPRODUCT({under}*("
        + "+".join(f'({soil}="{name}")' for name in UNFIT)
        + "))",
    }
    for row, (label, formula) in enumerate(counts.items(), 29):
        sheet.put(f"I{row}", label)
        sheet.put(f"J{row}", formula, "number")
    unfit = 'IF(J31>0,"Warning: in "&J31&" of "&J29&" holes the base is on made ground, topsoil or peat. Go deeper, or have it removed. ","")'
    rare = 'IF(AND(soil<>"All",J30<J29,2*J30<=J29),"Warning: the chosen soil lies under the base in only "&J30&" of "&J29&" holes.","")'
    sheet.merged(
        "A38:J39",
        f'="Ground: "&IF({unfit}&{rare}="",IF(J29=0,"no hole has a log under the base.","OK"),{unfit}&{rare})',
        "wrapped",
    )
    sheet.alarm("A38", 'LEFT(A38,15)="Ground: Warning"')


def _charts(sheet: Draft, work: Draft, site: Site, depth: float) -> None:
    end, spread = 4 + _POINTS, "SQRT(LN(1+($B$19/$B$18)^2))"
    for i, row in enumerate(range(5, 5 + _CURVE)):
        work.put(f"M{row}", 0.01 + 0.98 * (1 - cos(pi * i / (_CURVE - 1))) / 2, "number")
        t = f"SIGN(M{row}-0.5)*IF(ISNUMBER($B$20),TINV(2*MIN(M{row},1-M{row}),$B$20),ABS(NORMSINV(M{row})))"
        work.put(
            f"L{row}",
            f'=IFERROR(IF($B$17="normal",$B$18+$B$19*{t},$B$18*EXP({spread}*({t}-{spread}/2))),0)',
            "number",
        )
    axis = "φ (degrees) or su (kPa)"
    strata_chart(sheet, work, site, "A47:G67", "O5", depth)
    against = sheet.lines(
        work,
        ("The chosen tests", axis, "Level below the ground (m)"),
        {"Tests": f"H5:I{end}"},
        "H47:J67",
        points=["Tests"],
    )
    against.x_axis.crosses, against.y_axis.scaling.min, against.y_axis.scaling.max = "min", -depth, 0
    lines = {"Tests": f"J5:K{end}", "Fitted, 1% to 99%": f"L5:M{4 + _CURVE}"}
    fitted = sheet.lines(
        work,
        ("The fitted distribution", axis, "Probability of a lower value"),
        lines,
        "A68:J81",
        points=["Tests"],
    )
    fitted.y_axis.scaling.max = 1
