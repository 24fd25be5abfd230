"""The one-screen design sheets: `footing` and `seismic`."""

from openpyxl import Workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import PatternFill

from georisk_xl.analysis.plane import POINTS
from georisk_xl.report.report import DECIMAL
from georisk_xl.workbooks.drafting import Draft, new_book, with_unit

_PROBLEM = "model,variables,correlation"
_LEVELS = 15


def footing() -> Workbook:
    rows = [
        ("c", "lognormal", 20, None, 0.2),
        ("phi", "beta", 30, None, 0.1, 0, 45),
        ("gamma", None, 18),
        ("B", None, 2),
        ("q", None, 0),
        ("load", None, 700),
    ]
    return _design_sheet(
        "Strip footing: bearing reliability",
        ["Exact", "M1", "M2", "Vesic", "Meyerhof", "Hansen", "EC7", "Terzaghi"],
        rows,
        3.0,
        ("c", "phi"),
    )


def seismic() -> Workbook:
    rows = [
        ("c", None, 20),
        ("phi", "beta", 30, None, 0.1, 0, 60),
        ("gamma", None, 18),
        ("B", None, 2),
        ("q", None, 0),
        ("load", None, 700),
        ("kh", "frechet", 0.15, None, 0.4),
    ]
    return _design_sheet("Strip footing: seismic bearing reliability", ["M2"], rows, 2.0, ("phi", "kh"))


def _design_sheet(
    title: str, models: list[str], rows: list[tuple], target: float, axes: tuple[str, str]
) -> Workbook:
    book = new_book()
    note = "Type in the shaded cells; the rest recalculates. Give an SD or a COV; a row with neither and no distribution is a constant. Method: Massih, Soubra and Low (2008)."
    sheet = Draft(book, "Footing", [10, 15, 9, 9, 9, 8, 8, 11, 2, 11, 12, 15, 13, 11, 14, 13], title, note)
    sheet.signatures(("Project", "A3", "B3:H3"), ("By", "J3", "K3:L3"), ("Checked", "N3", "O3:P3"))
    sheet.put("A5", "Model", "heading")
    sheet.put("B5", "M1" if "M1" in models else models[0], "input text")
    if "Exact" in models:
        sheet.put("C5", " M1 and M2 are upper bounds. The exact solution gives β =", "note")
        sheet.put("H5", '=GR_BETA("Exact",variables,correlation)', "number", "0.00")
    else:
        sheet.put("C5", " M2 is an upper bound: high where weight governs.", "note")
    sheet.choices("B5", models)
    sheet.name("model", "B5")
    sheet.name("variables", sheet.variables(6, rows))
    mean = {row[0]: f"Footing!$C${r}" for r, row in enumerate(rows, 8)}
    soil = f"{mean['c']},{mean['phi']},{mean['gamma']},{mean['B']},{mean['q']},model" + (
        f",{mean['kh']}" if "kh" in mean else ""
    )
    sheet.name("correlation", sheet.correlation(16, ["c", "phi"], 0))
    sheet.put("E16:H16", "Targets", "heading")
    for row, (label, value, name) in enumerate(
        (("Reliability index β", target, "target_beta"), ("Safety factor F", 3, "target_factor")), 17
    ):
        sheet.put(f"E{row}", label)
        sheet.put(f"H{row}", value, "input")
        sheet.name(name, f"H{row}")
    data = Draft(book, "Chart data", [11] * 16, "Chart data", "What the charts on the Footing sheet draw.")
    work = Draft(
        book, "Workings", [11] * 18, "Workings", "The array formulas behind the design point and the charts."
    )
    data.sheet.page_setup.orientation = "portrait"
    _answers(sheet, work, soil.replace("Footing!", ""), mean, len(rows))
    _charts(sheet, data, work, soil, mean, axes, [row[0] for row in rows])
    sheet.sheet.print_area = "A1:P38"
    return book


def _method(mean: dict[str, str]) -> str:
    """A heavy-tailed kh bends the limit state so much that FORM's Pf is a quarter too low."""
    return ',"method=SORM"' if "kh" in mean else ""


def _answers(sheet: Draft, work: Draft, soil: str, mean: dict[str, str], count: int) -> None:
    load, breadth = (mean[name].removeprefix("Footing!") for name in ("load", "B"))
    sheet.put("J5:P5", "Answer", "heading")
    answers = (
        ("J6:K6", "L6", "Reliability index β", "reliability_index", f"=GR_BETA({_PROBLEM})", "0.00"),
        (
            "J7:K7",
            "L7",
            "Pf by SORM" if "kh" in mean else "Failure probability",
            "failure_probability",
            f"=GR_PF({_PROBLEM}{_method(mean)})",
            "0.0E+00",
        ),
        (
            "M6:O6",
            "P6",
            with_unit('"Breadth for β = "&target_beta', f"H{breadth[3:]}", "m"),
            "breadth_for_beta",
            "=GR_DESIGN(model,variables,target_beta,correlation)",
            "0.000",
        ),
        (
            "M7:O7",
            "P7",
            with_unit('"Breadth for F = "&target_factor', f"H{breadth[3:]}", "m"),
            "breadth_for_factor",
            '=GR_DESIGN(model,variables,target_factor,correlation,"target=F")',
            "0.000",
        ),
        ("J8:K8", "L8", "Capacity at means (kPa)", "ultimate_pressure", f"=GR_BEARING({soil})", "0"),
        (
            "M8:O8",
            "P8",
            "Safety factor at the means",
            "safety_factor",
            f"=ultimate_pressure*{breadth}/{load}",
            "0.00",
        ),
    )
    for i, (label_at, at, label, name, formula, pattern) in enumerate(answers):
        sheet.put(label_at, label, "answer label" if i < 4 else "text", indent=2 * label_at.startswith("M"))
        sheet.put(at, formula, "answer" if i < 4 else "number", pattern)
        sheet.name(name, at)
    sheet.sheet.conditional_formatting.add(
        "J6:L7", FormulaRule(["IFERROR($L$6<$H$17,TRUE)"], fill=PatternFill(bgColor="FCE4D6"))
    )
    sheet.inputs("J9:P10", f"GR_CHECK({_PROBLEM}{_method(mean)})")
    sheet.beta_verdict("A4:P4", "reliability_index", "target_beta")
    sheet.put("J11:P11", "Design point", "heading")
    work.array(f"L4:R{4 + count}", f'=IFERROR(GR_FORM({_PROBLEM}),"–")', DECIMAL)
    sheet.mirror(f"J12:P{12 + count}", work.area("L4"), DECIMAL)
    for row, column in [*sheet.area("J12:P12").places(), *sheet.area(f"J13:J{12 + count}").places()]:
        cell = sheet.sheet.cell(row, column)
        sheet.put(
            cell.coordinate, cell.value, "text" if row > 12 else "header right" if column > 10 else "header"
        )


def _charts(
    sheet: Draft,
    data: Draft,
    work: Draft,
    soil: str,
    mean: dict[str, str],
    axes: tuple[str, str],
    names: list[str],
) -> None:
    headers = [
        "Mechanism x",
        "y",
        "1σ ellipse x",
        "y",
        "β ellipse x",
        "y",
        "Limit state x",
        "y",
        "Load",
        "Pf",
        "Footing x",
        "y",
        "Design x",
        "y",
        "This load",
        "Pf",
    ]
    data.line("A4", headers, "header right")
    work.line("A4", headers[:10], "header right")

    def array(address: str, formula: str, pattern: str) -> None:
        work.array(address, formula, pattern)
        data.mirror(address, work.area(address), pattern)

    array("A5:B84", f"=GR_MECHANISM({soil})", DECIMAL)
    x, y = (13 + names.index(axis) for axis in axes)
    both_random, options = f"Footing!M{x}*Footing!M{y}>0", f'"x={axes[0]}; y={axes[1]}"'
    end = 4 + POINTS
    array(f"C5:F{end}", f"=IF({both_random},GR_ELLIPSE({_PROBLEM},{options}),0)", DECIMAL)
    array(f"G5:H{end}", f"=IF({both_random},GR_LIMITSTATE({_PROBLEM},{options}),0)", DECIMAL)
    ultimate, last = f"ultimate_pressure*{mean['B']}", 4 + _LEVELS
    data.put("I5", f"=0.7*MIN({mean['load']},{ultimate})", "number", "0")
    data.put(f"I{last}", f"=MAX({mean['load']},{ultimate})", "number", "0")
    for row in range(6, last):
        data.put(f"I{row}", f"=I{row - 1}*(I${last}/I$5)^(1/{_LEVELS - 1})", "number", "0")
    array(
        f"J5:J{last}",
        f"=GR_FRAGILITY(model,variables,'Chart data'!I5:I{last},correlation{_method(mean)})",
        "0.00E+00",
    )
    for row, (across, up) in enumerate(((-0.5, 0), (-0.5, 0.15), (0.5, 0.15), (0.5, 0)), 5):
        data.line(f"K{row}", [f"={across}*{mean['B']}", f"={up}*{mean['B']}"], "number", DECIMAL)
    data.line("M5", [f"=Footing!K{x}", f"=Footing!K{y}", f"={mean['load']}"], "number", DECIMAL)
    data.put("P5", "=failure_probability", "number", "0.00E+00")

    def draw(
        title: str, x_title: str, y_title: str, lines: dict[str, str], address: str, log_y: bool = False
    ) -> None:
        sheet.lines(data, (title, x_title, y_title), lines, address, ["1σ ellipse"], log_y=log_y)

    titles = {"c": "c (kPa)", "phi": "φ (degrees)", "kh": "kh (g)"}
    draw(
        "Mechanism at the means (not to scale)",
        "x (m)",
        "Level (m)",
        {"Blocks": "A5:B84", "Footing": "K5:L8"},
        "A21:E38",
    )
    lines = {
        "Limit state": f"G5:H{end}",
        "β ellipse": f"E5:F{end}",
        "1σ ellipse": f"C5:D{end}",
        "Design point": "M5:N5",
    }
    draw("Ellipses and limit state", titles[axes[0]], titles[axes[1]], lines, "F21:K38")
    draw(
        "Fragility curve",
        "Load (kN/m)",
        "Probability of failure",
        {"Pf": f"I5:J{last}", "This load": "O5:P5"},
        "L21:P38",
        log_y=True,
    )
