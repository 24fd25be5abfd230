"""`doctor --excel`: tries every worksheet function and one button in a real Excel."""

import math
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import xlwings

from georisk_xl.hosts.excel.book import ExcelBook
from georisk_xl.hosts.excel.drawing import macro
from georisk_xl.hosts.excel.macos import calculate_cells
from georisk_xl.hosts.folders import template_path
from georisk_xl.hosts.headless.package import Package
from georisk_xl.hosts.headless.reader import read_snapshot
from georisk_xl.sheets.catalogue import CATALOGUE, calculate, calls_in
from georisk_xl.sheets.cells import Area, Value

Finding = tuple[str, str]  # what was tried, and what went wrong with it, if anything
_PATIENCE = 120  # seconds


def try_in_excel(add_in: Path) -> list[Finding]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, xlwings.App(visible=True) as app:
        app.books.open(add_in)  # an Excel that a program starts loads no add-in by itself
        footing, subset = (
            app.books.open(shutil.copy(template_path(name), folder)) for name in ("footing", "subset")
        )
        return [try_button(subset), *try_functions(footing)]


def try_functions(book: xlwings.Book) -> Iterator[Finding]:
    """The `footing` template is calculated afresh, and compared with the values that it was shipped with."""
    stored, sheet = read_snapshot(Package(template_path("footing"))), book.sheets.add("Trial")
    cells: dict[str, tuple[Area, Value]] = {}
    for name in stored.sheets():
        cells |= {call.name: (cell, stored.value(cell)) for cell, call in calls_in(stored, name)}
    others: dict[str, list[Value]] = {"GR_FACTORS": [30.0], "GR_EQNORMAL": [15.0, "lognormal", 20.0, 4.0]}
    for row, (name, args) in enumerate(others.items(), 1):
        typed = ",".join(map(repr, args)).replace("'", '"')
        sheet.range((row, 1)).formula = f"=INDEX({name}({typed}),1)"
        cells[name] = (
            Area.at("Trial", row, 1),
            calculate(name, [([[arg]], None) for arg in args], None).grid[0][0],
        )
    if sys.platform == "darwin":
        calculate_cells(book)
    else:
        book.app.api.CalculateFull()
    live = ExcelBook(book)
    for name in CATALOGUE:
        cell, expected = cells[name]
        found = live.value(cell)
        same = (
            math.isclose(found, expected, rel_tol=1e-6, abs_tol=1e-9)
            if isinstance(found, float) and isinstance(expected, float)
            else found == expected
        )
        yield (
            name,
            "" if same else f"{cell} shows {found}, not {expected}. Press Check on that sheet for the cause.",
        )


def try_button(book: xlwings.Book) -> Finding:
    """The `subset` template must be the active workbook."""
    macro(book, "GeoRiskPress")("SS")
    deadline = time.monotonic() + _PATIENCE
    while time.monotonic() < deadline:
        if any(sheet.name == "Subset results" and len(sheet.charts) for sheet in book.sheets):
            return "The Subset simulation button", ""
        time.sleep(0.5)
    return (
        "The Subset simulation button",
        "No results sheet with charts appeared. Look for a dialog in Excel.",
    )
