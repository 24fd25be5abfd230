"""`doctor --excel`: tries every worksheet function and one button in a real Excel."""

import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import xlwings
from openpyxl import Workbook

from georisk_xl.cells.areas import Area
from georisk_xl.cells.book import Book
from georisk_xl.cells.values import Value
from georisk_xl.functions.catalogue import CATALOGUE
from georisk_xl.hosts.excel.book import ExcelBook
from georisk_xl.hosts.excel.macos import calculate_cells
from georisk_xl.hosts.excel.macros import Macros
from georisk_xl.hosts.folders import opened_files_folder, template_path
from georisk_xl.hosts.headless.package import Package
from georisk_xl.hosts.headless.reader import read_snapshot
from georisk_xl.hosts.headless.run import run_workbook
from georisk_xl.hosts.headless.trial import agree

_SHEET, _COLUMN = "Trial", 8
_TABLE: list[list[Value]] = [
    ["Name", "Distribution", "Mean", "COV", "Characteristic"],
    ["c", "lognormal", 20.0, 0.2, 15.0],
    ["phi", "lognormal", 30.0, 0.1, 27.0],
    ["gamma", None, 18.0],
    ["B", None, 2.0],
    ["V_dead", None, 700.0],
    [],
    ["Name", "B"],
    ["F1", 2.2],
    [],
    ["Depth", "Quantity", "Value"],
    [1.0, "su", 40.0],
    [2.0, "su", 55.0],
    [3.0, "su", 47.0],
    [],
    ["Name", "Mean", "Unit"],
    ["su", 90.0],
    ["N", 20.0],
    ["limit", 0.025],
    [],
    ["Name", "Kind"],
    ["G", "dead"],
    [],
    ["Name", "Case", "V"],
    ["F1", "G", 600.0],
    ["F2", "G", 900.0],
    [],
    ["Name", "x", "y"],
    ["F1", 0.0, 0.0],
    ["F2", 7.0, 0.0],
    [],
    ["Observed", "Value", "SD"],
    ["c", 22.0, 3.0],
]
# The row and column of a number in each one's table.
_NUMBER_AT = dict.fromkeys(
    (
        "GR_FORM",
        "GR_CAPACITY",
        "GR_EUROCODE",
        "GR_SCHEDULE",
        "GR_STATISTICS",
        "GR_PROPERTY",
        "GR_BUILDING",
        "GR_COMBINATIONS",
        "GR_PRESSURES",
    ),
    "2,2",
)
_NUMBER_AT |= {"GR_FIT": "1,2", "GR_UPDATE": "1,2", "GR_CALCULATION": "3,5", "GR_DISTORTION": "2,4"}
_BUILDING = '"EC7, Burland",A16:C19,A21:B22,A24:C26'
_ARGUMENTS = {
    "GR_BUILDING": _BUILDING,
    "GR_COMBINATIONS": "A21:B22",
    "GR_CALCULATION": f'{_BUILDING},"F1"',
    "GR_DISTORTION": f"{_BUILDING},A28:C30",
    "GR_PRESSURES": '"EC7",A16:C19,2',
    "GR_UPDATE": '"M1",A1:E6,A32:C33',
    "GR_BEARING": "20,30,18,2",
    "GR_FACTORS": "30",
    "GR_MECHANISM": "20,30,18,2",
    "GR_DESIGN": '"M1",A1:E6,3.8',
    "GR_FRAGILITY": '"M1",A1:E6,900',
    "GR_SCHEDULE": '"M1",A1:E6,A8:B9,3.8',
    "GR_FIT": "C2:C4",
    "GR_PROPERTY": 'A11:C14,"su",0,5',
    "GR_STATISTICS": "C2:C4",
    "GR_EQNORMAL": '15,"lognormal",20,4',
}
_PATIENCE = 120  # seconds


def excel_to_try() -> xlwings.App:
    """On macOS the add-in's script reaches the Excel that is already running, so a second one would never answer."""
    return (sys.platform == "darwin" and xlwings.apps.active) or xlwings.App(visible=True)


def try_in_excel(add_in: Path) -> Iterator[tuple[str, str]]:
    app, place = excel_to_try(), opened_files_folder()
    place.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=place, ignore_cleanup_errors=True) as folder:
        opened: list[xlwings.Book] = []
        try:
            yield f"Excel {app.version}", ""
            app.books.open(add_in)  # an Excel that a program starts loads no add-in by itself
            trial = run_workbook(write_trial(Path(folder))).output
            expected = read_snapshot(Package(trial))
            opened.append(app.books.open(trial))
            yield from try_functions(opened[0], expected)
            opened.append(app.books.open(shutil.copy(template_path("subset"), folder)))
            yield try_button(opened[1])
            opened[0].save()
            opened.pop(0).close()
            opened.append(app.books.open(trial))
            problems = (problem for _, problem in try_functions(opened[-1], expected) if problem)
            yield "Saving and opening again", next(problems, "")
        finally:
            for book in opened:
                book.close()
            # xlwings' own quit would also kill the user's hidden Excels, and on macOS this Excel is theirs.
            if sys.platform == "win32":
                app.api.Quit()


def write_trial(folder: Path) -> Path:
    """A table of variables, and beside it a call of each function."""
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = _SHEET
    for line in _TABLE:
        sheet.append(line)
    for row, name in enumerate(CATALOGUE, 1):
        typed = _ARGUMENTS.get(name, '"M1",A1:E6')
        sheet.cell(
            row,
            _COLUMN,
            f"={name}({typed})"
            if name == "GR_CHECK"
            else f"=INDEX({name}({typed}),{_NUMBER_AT.get(name, '1,1')})",
        )
    book.save(folder / "trial.xlsx")
    return folder / "trial.xlsx"


def try_functions(book: xlwings.Book, expected: Book) -> Iterator[tuple[str, str]]:
    """Excel calculates the trial afresh, and each cell is compared with its headless value."""
    if sys.platform == "darwin":
        calculate_cells(book)
    else:
        book.app.api.CalculateFull()
    live = ExcelBook(book)
    for row, name in enumerate(CATALOGUE, 1):
        cell = Area.at(_SHEET, row, _COLUMN)
        found, right = live.value(cell), expected.value(cell)
        yield name, "" if agree(found, right, 1e-6) else f"{cell} shows {found}, not {right}."


def try_button(book: xlwings.Book) -> tuple[str, str]:
    """The `subset` template must be the active workbook."""
    Macros(book).run("Press", "SS")
    deadline = time.monotonic() + _PATIENCE
    while time.monotonic() < deadline:
        # By name: a busy Excel rejects an iteration, which xlwings does not try again.
        with suppress(Exception):  # COM and AppleScript each have errors of their own
            if len(book.sheets["Subset results"].charts):
                return "The Subset simulation button", ""
        time.sleep(0.5)
    return (
        "The Subset simulation button",
        "No results sheet with charts appeared. Look for a dialog in Excel.",
    )
