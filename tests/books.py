"""Workbooks for tests, written as a script would write them: by openpyxl, with no stored values."""

import shutil
import warnings

import openpyxl
import pytest

from benchmarks.problems import NON_NORMAL, NORMAL, footing
from georisk_xl import run_workbook, worksheet_function
from georisk_xl.cells.areas import Area
from georisk_xl.hosts.folders import template_path
from georisk_xl.hosts.snapshot import SheetCells, Snapshot

FOOTING = footing(NON_NORMAL, load=700)  # β = 3.237; A1:I6 on a sheet
NORMAL_FOOTING = footing(NORMAL, load=700)  # β = 3.267
R_AND_S = [["Name", "Mean", "SD"], ["R", 10, 2], ["S", 5, 1.5]]  # β = 2 for R-S; A1:C3


def call(name, *args):
    """A worksheet function, where its warnings are not the point."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return worksheet_function(name, *args)


def _placed(cells):
    for address, entry in cells.items():
        corner = Area.parse("", address)
        for r, row in enumerate(entry if isinstance(entry, list) else [[entry]], corner.top):
            yield from ((r, c, value) for c, value in enumerate(row, corner.left) if value is not None)


def workbook(**sheets):
    """Each sheet maps a cell's address to its entry, or to the rows that start there."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for row, column, value in _placed(cells):
            sheet.cell(row, column, value)
    return book


def snapshot(cells):
    values = {(r, c): float(value) if type(value) is int else value for r, c, value in _placed(cells)}
    return Snapshot({"S": SheetCells(values)})


def saved(book, folder, name="book.xlsx"):
    book.save(folder / name)
    return folder / name


def run(folder, **sheets):
    return run_workbook(saved(workbook(**sheets), folder))


def analysis_sheet(model, variables, **settings):
    below = len(variables) + 5
    return {
        "A1": [["Model", model]],
        "A3": "Variables",
        "A4": variables,
        f"A{below}": [["Settings"], *map(list, settings.items())],
    }


def template(name, folder):
    return shutil.copy(template_path(name), folder)


def stored(path, sheet):
    return openpyxl.load_workbook(path, data_only=True)[sheet]


def holds(result, exact):
    low, high = result["interval"]
    return low <= exact <= high


def near(expected, within):
    return pytest.approx(expected, abs=within)


def warned(name, *args):
    """A worksheet function's value, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        return worksheet_function(name, *args), " ".join(str(each.message) for each in caught)
