"""The workbook that the Help button opens, written from the catalogue."""

import math
from collections.abc import Iterable

from openpyxl import Workbook

from georisk_xl.analysis.methods import option_meanings
from georisk_xl.functions.catalogue import CATALOGUE
from georisk_xl.probability.parameters import DISTRIBUTIONS
from georisk_xl.problem.builtin.models import bearing_names
from georisk_xl.problem.builtin.quantities import LISTED
from georisk_xl.workbooks.drafting import Draft, new_book

_WIDTH = 110
_START = {
    "Begin": "Press Project, and choose your site files and reactions. Check the sheets Choices, Ground and Actions, and press Report for the PDF. For one footing, choose New from template, pad.",
    "Actions": "A building's actions have a Name and a Kind: dead, live, storage, roof, snow, wind, seismic or skip. Its loads are unfactored, or a program's reactions with their headers.",
    "Evidence": "For GR_UPDATE: a header of Observed, Value, SD and names of rows. Observed is survived, failed, capacity, settlement or a variable. Start from the template reuse.",
    "Units": "kPa, kN/m³, m, kN and degrees, and for each metre on a strip. A built-in model converts any other that a row gives, such as MPa, mm, psf, ft or kip.",
    "Variables": "A table with a header row: Name and Mean, and any of Distribution, SD, COV, Min, Max, Characteristic, DOF, Theta x, Theta y, Lx, Ly, Unit and Cell. A row with no spread is a constant.",
    "Distributions": ", ".join(DISTRIBUTIONS) + ". Mean and SD are those of the variable itself.",
    "Built-in models": ", ".join(bearing_names())
    + " give bearing; Elastic, Burland, Schmertmann, Consolidation and Settlement give settlement. The sheet Rows lists what they read. Use Exact for a strip, and EC7 or Hansen for a pad.",
    "Layers": "Add top_2, the depth of the second layer's top, and its rows with _2 after their names, as in su_2 and gamma_2. Up to ten layers.",
    "Your own model": "An expression over the names, or a cell whose formulas read the Mean cells. It fails where it is 0 or less. For a factor of safety add the option fails=<1, for a utilisation fails=>1, and for a verdict fails=Not OK or fails=FALSE.",
    "An error value": "#VALUE! is bad input, and #NUM! is no convergence. Press Check for the cause.",
    "The analysis buttons": "They read the labels Model, Variables, Correlation and Settings on the active sheet, and write a results sheet. Stop leaves the earlier results as they were.",
    "Results of several cells": "In LibreOffice, and in Excel before 2021, select the whole range and enter the formula with Ctrl+Shift+Enter.",
    "Excel for macOS": "Press Calculate to fill in the GR_ cells. After a change they show #N/A until you do.",
}


def _rows(sheet: Draft, top: int, rows: Iterable[tuple[str, str]]) -> int:
    for name, meaning in rows:
        sheet.put(f"A{top}", name)
        sheet.put(f"B{top}", meaning, "paragraph")
        sheet.sheet.row_dimensions[top].height = 3 + 13 * math.ceil(len(meaning) / _WIDTH)
        top += 1
    return top


def help_book() -> Workbook:
    book = new_book()

    def page(name: str, subtitle: str) -> Draft:
        sheet = Draft(book, name, [24, _WIDTH - 10], f"GeoRisk XL: {name.lower()}", subtitle)
        sheet.sheet.page_setup.orientation, sheet.sheet.page_setup.fitToHeight = "portrait", 0
        return sheet

    _rows(page("Start", "How likely a footing is to fail, and how wide it must be."), 4, _START.items())
    _rows(
        page("Rows", "What the built-in models read. The default stands last."),
        4,
        ((q.name, f"{q.meaning}. {q.unit}") for q in LISTED),
    )
    sheet, row = page("Functions", "An argument in square brackets may be left out."), 4
    for function in CATALOGUE.values():
        sheet.put(f"A{row}:B{row}", function.signature, "heading")
        row = 1 + _rows(
            sheet,
            row + 1,
            [("Gives", function.description), *((a.name, a.description) for a in function.arguments)],
        )
    _rows(
        page(
            "Options",
            "As text in a function's last argument, or as rows under the label Settings. The default stands last.",
        ),
        4,
        option_meanings().items(),
    )
    return book
