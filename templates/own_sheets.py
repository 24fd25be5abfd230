"""Sheets whose own formulas do the work: `own-model` and `low-tang`."""

from openpyxl import Workbook

from georisk_xl.report.report import DECIMAL
from georisk_xl.workbooks.drafting import Draft, new_book

# Symbol, formula over the symbols before it, unit, meaning.
_WALL = (
    ("Ka", "TAN(RADIANS(45-{phi_fill}/2))^2", "", "Rankine, level fill"),
    ("P_fill", "0.5*{Ka}*{gamma}*{H}^2", "kN/m", "Thrust of the fill"),
    ("P_load", "{Ka}*{surcharge}*{H}", "kN/m", "Thrust of the surcharge"),
    ("Horizontal", "{P_fill}+{P_load}", "kN/m", ""),
    ("Vertical", "24*{H}*({crest}+{base})/2", "kN/m", "Concrete at 24 kN/m³"),
    ("M_over", "{P_fill}*{H}/3+{P_load}*{H}/2", "kNm/m", "About the toe"),
    (
        "M_hold",
        "24*{H}*({crest}*({base}-{crest}/2)+({base}-{crest})^2/3)",
        "kNm/m",
        "Vertical back, sloping face",
    ),
    ("B_eff", "MAX({base}-2*ABS({base}/2-({M_hold}-{M_over})/{Vertical}),0)", "m", "Effective breadth"),
    ("tan_phi", "TAN(RADIANS({phi}))", "", "Of the foundation soil"),
    ("Nq", "EXP(PI()*{tan_phi})*TAN(RADIANS(45+{phi}/2))^2", "", "EN 1997-1 Annex D"),
    ("lean", "MAX(1-{Horizontal}/({Vertical}+{B_eff}*{c}/{tan_phi}),0)", "", "iq = lean², iγ = lean³"),
    (
        "qu",
        "MAX({c}*({Nq}*{lean}^2-1)/{tan_phi}+{B_eff}*{gamma}*({Nq}-1)*{tan_phi}*{lean}^3,0)",
        "kPa",
        "No embedment",
    ),
)
_MODES = (
    ("Bearing", "{qu}*{B_eff}/{Vertical}-1"),
    ("Sliding", "{Vertical}*{tan_phi}/{Horizontal}-1"),
    ("Overturning", "{M_hold}/{M_over}-1"),
)


def own_model() -> Workbook:
    book = new_book()
    note = "The model is the sheet's own formulas, which read the Mean cells. A mode fails where its g is 0 or less; the wall fails where any mode does."
    sheet = Draft(
        book,
        "Wall",
        [13, 15, 9, 8, 8, 8, 8, 10, 3, 13, 11, 11, 11, 15],
        "Gravity retaining wall: your own cells as the model",
        note,
    )
    rows = [
        ("phi_fill", "beta", 35, None, 0.07, 20, 45),
        ("phi", "beta", 32, None, 0.07, 20, 45),
        ("c", "lognormal", 20, None, 0.25),
        ("gamma", "normal", 18, None, 0.05),
        ("surcharge", "gumbel", 10, None, 0.25),
        ("H", None, 5),
        ("crest", None, 1),
        ("base", None, 3),
    ]
    units = {
        "phi_fill": "degrees",
        "phi": "degrees",
        "c": "kPa",
        "gamma": "kN/m³",
        "surcharge": "kPa",
        "H": "m",
        "crest": "m",
        "base": "m",
    }
    sheet.name("variables", sheet.variables(4, rows, units=units))
    cells = {str(row[0]): f"C{r}" for r, row in enumerate(rows, 6)}
    sheet.put("J4:N4", "Calculation at the means", "heading")
    for r, (symbol, formula, unit, meaning) in enumerate(_WALL, 5):
        sheet.put(f"J{r}", symbol)
        sheet.put(f"K{r}", "=" + formula.format(**cells), "number", DECIMAL)
        sheet.line(f"L{r}", [f" {unit}" if unit else None, meaning or None], "note")
        cells[symbol] = f"K{r}"
    sheet.put("A15:H15", "Limit states", "heading")
    sheet.line("A16", [None, *(name for name, _ in _MODES)], "header right")
    sheet.sheet.column_dimensions["D"].width = 12
    sheet.put("A17", "Model")
    sheet.line("B17", ["=" + formula.format(**cells) for _, formula in _MODES], "number", DECIMAL)
    sheet.put("E17", " g = F − 1, at the means", "note")
    sheet.put("A18", "β of the mode")
    sheet.line("B18", [f"=GR_BETA({column}17,variables)" for column in "BCD"], "number", DECIMAL)
    sheet.put("J18:N18", "Answer for the wall", "heading")
    answers = (
        ("Failure probability, any mode", "=GR_PF(B17:D17,variables)", "0.0E+00"),
        ("Reliability index β of that probability", "=-NORMSINV(N19)", "0.00"),
        (
            "Base for the target in every mode (m)",
            '=GR_DESIGN(B17:D17,variables,N26,,"solve_for=base")',
            "0.00",
        ),
    )
    for r, (label, formula, pattern) in enumerate(answers, 19):
        sheet.put(f"J{r}:M{r}", label, "answer label")
        sheet.put(f"N{r}", formula, "answer", pattern)
    sheet.inputs("J22:N25", "GR_CHECK(B17:D17,variables)")
    sheet.put("J26", "Target β")
    sheet.put("N26", 3.8, "input")
    sheet.beta_verdict("A3:N3", "N20", "N26")
    sheet.settings(
        20,
        [
            ("method", "SS"),
            ("seed", 1),
            ("system", "series", "or parallel: it fails only where all modes do"),
        ],
        "H",
    )
    return book


def low_tang() -> Workbook:
    book = new_book()
    note = "Every step is a cell. To audit it with Solver: type over x*, and minimise β subject to g = 0 by changing x*."
    sheet = Draft(
        book,
        "Low and Tang",
        [12, 14, 9, 8, 8, 8, 8, 10, 3, 12, 12, 12, 12],
        "The ellipsoid approach of Low and Tang, step by step",
        note,
    )
    rows = [
        ("c", "lognormal", 20, 4),
        ("phi", "beta", 30, 3, None, 0, 45),
        ("gamma", None, 18),
        ("B", None, 2),
        ("load", None, 700),
    ]
    sheet.name("variables", sheet.variables(4, rows))
    sheet.name("correlation", sheet.correlation(12, ["c", "phi"], -0.5))
    sheet.put("J4:M4", "Design point and equivalent normals", "heading")
    sheet.line("J5", ["x*", "μN", "σN", "(x* − μN) / σN"], "header right")
    for r in (6, 7):
        sheet.put(f"J{r}", f'=INDEX(GR_FORM("M1",variables,correlation),{r - 4},2)', "input", DECIMAL)
        normal = f"GR_EQNORMAL(J{r},B{r},C{r},D{r}{',F7,G7' * (r == 7)})"
        sheet.line(f"K{r}", [f"=INDEX({normal},1,{column})" for column in (1, 2)], "number", DECIMAL)
        sheet.put(f"M{r}", f"=(J{r}-K{r})/L{r}", "number", DECIMAL)
    sheet.put("J9", "g = qu B / load − 1, at x*")
    sheet.put("M9", "=GR_BEARING(J6,J7,C8,C9)*C9/C10-1", "number", "0.000000")
    sheet.put("J12:M12", "Reliability index", "heading")
    sheet.put("J13:L13", "β = √(nᵀ R⁻¹ n), on this sheet", "answer label")
    sheet.array("M13", "=SQRT(MMULT(TRANSPOSE(M6:M7),MMULT(MINVERSE(B14:C15),M6:M7)))")
    sheet.put("M13", sheet.sheet["M13"].value, "answer", "0.0000")
    sheet.put("J14:L14", "β by GR_BETA", "answer label")
    sheet.put("M14", '=GR_BETA("M1",variables,correlation)', "answer", "0.0000")
    sheet.put("J15", "The two agree within 0.0001")
    sheet.put("M15", '=IF(ABS(M13-ABS(M14))<0.0001,"yes","no")', "number")
    return book
