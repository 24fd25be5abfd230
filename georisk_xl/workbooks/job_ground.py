"""The sheet Ground of a job: its layers, and the variables that the tests give."""

from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook

from georisk_xl.site.ground_model import MOST_LAYERS, REACH, Property
from georisk_xl.tables.option_readers import PUBLISHED_COVS
from georisk_xl.workbooks.drafting import UNITS, Draft
from georisk_xl.workbooks.job import Job
from georisk_xl.workbooks.site_data import strata_chart

_FIRST, _SPARE, _FIT_ROWS = (
    6,
    4,
    9,
)  # the row of layer 1; empty properties; the rows of GR_PROPERTY that are read
_LAST = _FIRST + MOST_LAYERS - 1
_HEADER = _LAST + 3
SETTLES = 'COUNTIF(model,"*,*")>0'
_PROPERTIES = ("gamma", "gamma_sat", "phi", "c", "su", "N", "qc", "mv", "E", "nu")
_TOPS, _SOILS = f"Ground!$B${_FIRST}:$B${_LAST + 1}", f"Ground!$C${_FIRST}:$C${_LAST}"


def add_ground(book: Workbook, work: Draft, job: Job) -> None:
    note = (
        "Move a boundary, change a test or type over a value, and the sizes follow."
        + " To strike out a test, clear its value on the sheet Tests." * bool(job.site)
    )
    sheet = Draft(book, "Ground", [7, 11, 15, 8, 8, 7, 17, 12, 9, 9, 7, 13, 9], "The ground", note)
    sheet.sheet.page_setup.orientation = "portrait"
    sheet.put("A4:C4", "Layers", "heading")
    sheet.line(f"A{_FIRST - 1}", ["Layer", "Top (m)", "Soil"], "header")
    for i, row in enumerate(range(_FIRST, _LAST + 1)):
        layer = job.ground.layers[i] if i < len(job.ground.layers) else None
        sheet.put(f"A{row}", i + 1)
        sheet.put(f"B{row}", layer and layer.top, "input text" if i else "text")
        sheet.text(f"C{row}", layer.soil if layer else "", "input text")
    sheet.name("layers", f"A{_FIRST - 1}:C{_LAST}")
    sheet.put(f"A{_HEADER - 1}:F{_HEADER - 1}", "Where each value comes from", "heading")
    sheet.put(f"G{_HEADER - 1}:M{_HEADER - 1}", "The ground model", "heading")
    sheet.line(
        f"A{_HEADER}",
        ["Layer", "Property", "From tests of", "From (m)", "To (m)", "Tests", "Name", "Distribution"],
        "header",
    )
    sheet.line(f"I{_HEADER}", ["Mean", "SD", "DOF", "Characteristic", "Unit"], "header right")
    listed = [(i, each) for i, layer in enumerate(job.ground.layers, 1) for each in layer.properties]
    spare: list[tuple[int | None, Property]] = [(None, Property(""))] * _SPARE
    for row, (layer_number, each) in enumerate([*listed, *spare], _HEADER + 1):
        _property(sheet, work, row, layer_number, each, bool(job.site))
    own = _HEADER + 1, _HEADER + len(listed) + _SPARE
    sheet.choices(f"B{own[0]}:B{own[1]}", _PROPERTIES, strict=False)
    shared = _shared(*own)
    for row, (condition, name, mean, sd, characteristic, unit) in enumerate(shared, own[1] + 1):
        entries = [f'"{name}"', sd and '"lognormal"', mean, sd, None, characteristic, unit and f'"{unit}"']
        formulas = [
            entry and (f'=IF({condition},{entry},"")' if condition else f"={entry}") for entry in entries
        ]
        sheet.put(f"G{row}", formulas[0], indent=1)
        sheet.put(f"H{row}", formulas[1])
        sheet.line(f"I{row}", formulas[2:], "number", "0.00")
    last = own[1] + len(shared)
    sheet.name("variables", f"G{_HEADER}:M{last}")
    sheet.name("sources", f"A{_HEADER}:G{own[1]}")
    sheet.sheet.print_area = f"A1:M{last + 22 * bool(job.site and job.site.strata)}"
    if job.site and job.site.strata:
        strata_chart(
            sheet, work, job.site, f"A{last + 1}:M{last + 22}", "S2", round(job.ground.depth + REACH)
        )


def _property(
    sheet: Draft, work: Draft, row: int, layer: int | None, given: Property, has_tests: bool
) -> None:
    def fit(line: int) -> str:
        return f"Workings!$Q${top + line - 1}"

    sheet.put(f"A{row}", layer, "input text")
    sheet.line(f"B{row}", [given.name or None, given.test or None], "input text")
    sheet.put(f"G{row}", f'=IF(B{row}="","",B{row}&IF(A{row}>1,"_"&A{row},""))', indent=1)
    sheet.put(f"H{row}", f'=IF(J{row}="","","lognormal")')
    units = "".join(f'IF(B{row}="{name}","{UNITS[name]}",' for name in _PROPERTIES if UNITS[name])
    sheet.put(f"M{row}", f'={units}""{")" * units.count("IF(")}', "number")
    top, fitted = 2 + _FIT_ROWS * (row - _HEADER - 1), f'C{row}<>""'
    values: Sequence[Any] = [given.mean, given.sd, None, given.characteristic]
    if has_tests:
        below = f"INDEX({_TOPS},A{row}+1)"
        depths = (
            f"SUM(INDEX({_TOPS},A{row}))",
            f"IF(SUM({below})>0,{below}-0.001,MAX(D{row}+3,founding_depth+{REACH:g}))",
        )
        sheet.line(
            f"D{row}", given.depths or [f'=IF({fitted},{depth},"")' for depth in depths], "input", "0.0"
        )
        sheet.put(f"F{row}", f'=IF({fitted},{fit(9)},"")', "number")
        name, test = f"Ground!$B${row}", f"Ground!$C${row}"
        published = ",".join(f'{name}="{each}"' for each in PUBLISHED_COVS)
        options = f'"test="&{test}&"; soil="&IF(INDEX({_SOILS},Ground!$A${row})="","all",INDEX({_SOILS},Ground!$A${row}))&"; prior="&IF(OR({published}),{name},"20% 60%")'
        work.array(
            f"P{top}:Q{top + _FIT_ROWS - 1}",
            f'=IF({test}="","",GR_PROPERTY(tests,{name},Ground!$D${row},Ground!$E${row},{options}))',
        )
        varies = f'AND({fitted},B{row}<>"gamma")'
        formulas = [
            f'=IF({fitted},{fit(2)},"")',
            f'=IF({varies},{fit(2)}*SQRT((1+({fit(3)}/{fit(2)})^2)*(1+{fit(6)}^2)-1),"")',  # with the correlation's scatter
            f'=IF({varies},{fit(4)},"")',
            f'=IF(AND({fitted},OR(B{row}="phi",B{row}="su",B{row}="c")),{fit(5)}*{fit(7)},"")',
        ]
        values = [formula if value is None else value for formula, value in zip(formulas, values)]
    sheet.line(f"I{row}", values, "input", "0.00")


def _shared(first: int, last: int) -> list[tuple[str, str, str, str | None, str | None, str | None]]:
    """Each row's condition, name, mean, SD, characteristic value and unit."""
    layers, names, values = (f"${column}${first}:${column}${last}" for column in "ABL")
    settles, base = SETTLES, f'MAX(COUNTIF($B${_FIRST}:$B${_LAST},"<="&founding_depth),1)'
    friction = f'SUMIFS({values},{layers},{base},{names},"phi")'
    return [
        ("", "D", "founding_depth", None, None, "m"),
        ("", "height", "load_height", None, None, "m"),
        ('water_depth<>""', "water", "water_depth", None, None, "m"),
        ("", "gamma_footing", "footing_weight", None, None, "kN/m³"),
        ("", "model_factor", "1", "bearing_scatter", "1", None),
        (
            f"AND(SUM(base_friction)>0,{friction}>0)",
            "delta",
            f"MIN(base_friction,{friction})",
            None,
            None,
            "degrees",
        ),
        (settles, "limit", "settlement_limit", None, None, "mm"),
        (settles, "settlement_factor", "1", "settlement_scatter", None, None),
        (
            f'AND({settles},COUNTIF({names},"N")+COUNTIF({names},"qc")>0)',
            "years",
            "design_life",
            None,
            None,
            None,
        ),
        *(
            (f'B{row}<>""', f"top_{i}", f"B{row}", None, None, "m")
            for i, row in enumerate(range(_FIRST + 1, _LAST + 1), 2)
        ),
    ]
