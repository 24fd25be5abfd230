"""On macOS xlwings has no UDFs, so each button starts a process that drives Excel."""

import json
import time
from pathlib import Path

import xlwings

from georisk_xl.cells.values import CellError, Grid, Value
from georisk_xl.hosts.excel.book import ExcelBook, same_name
from georisk_xl.hosts.excel.install import ADD_IN
from georisk_xl.hosts.excel.macros import Macros
from georisk_xl.hosts.excel.udfs import worksheet_function
from georisk_xl.hosts.excel.values import ERROR_NUMBERS, grid_from_json, place_of
from georisk_xl.hosts.folders import runs_folder
from georisk_xl.hosts.live.buttons import Buttons, sentence

_MOST_PASSES = 100  # one for each GR_ formula that reads another


def press(button: str, book_name: str, active_cell: str) -> None:
    stop = runs_folder().with_name("stop")
    if button == "stop":
        stop.parent.mkdir(parents=True, exist_ok=True)
        stop.touch()
        return
    if button in ("import", "project"):  # its second argument is the files
        from georisk_xl.hosts.importing import press_import

        excel = xlwings.apps.active
        assert excel
        excel.macro(f"'{ADD_IN}'!GeoRiskImported")(*press_import(book_name.split("\n"), button == "project"))
        return
    book = _book_named(xlwings.books, book_name)
    try:
        message = (
            calculate_cells(book)
            if button == "calculate"
            else _run(button, ExcelBook(book, book_name), active_cell, stop)
        )
    except Exception as error:
        message = sentence(error)
    if message:
        Macros(book).run("Say", message)


def _book_named(books: xlwings.main.Books, name: str) -> xlwings.Book:
    """Looked up by name: one found by iteration is held by its position, which changes as others close."""
    return books[next(book.name for book in books if same_name(book.name, name))]


def why_excel_was_not_reached(error: Exception) -> str:
    if "-1743" in str(error):
        return "macOS does not let it control Excel. Allow that in System Settings, under Privacy & Security, Automation."
    return " ".join(sentence(error).split())


def _run(button: str, book: ExcelBook, active_cell: str, stop: Path) -> str:
    buttons, cell, app = Buttons(), place_of(active_cell), book.macros.app
    assert cell
    stop.unlink(missing_ok=True)
    message = buttons.press(button, book, cell)
    while not message:
        if stop.exists():
            buttons.stop()
        status, message = buttons.poll()
        app.status_bar = status or False
        if not status:
            break
        time.sleep(0.5)
    return message


def calculate_cells(book: xlwings.Book) -> str:
    """Excel recalculates and lists the calls that it could not answer, until none is left."""
    macros = Macros(book)
    try:
        for _ in range(_MOST_PASSES):
            requests = macros.run("Requests")
            if not requests:
                return ""
            for request in requests.split("\n"):
                name, owner, places, *values = json.loads(request)
                grids = [value and grid_from_json(value) for value in values]
                caller = ExcelBook(_book_named(macros.app.books, owner), owner)
                macros.run(
                    "Answer", request, _as_answer(worksheet_function(name, places.split("\t"), grids, caller))
                )
    finally:
        macros.run("Forget")
    return "The GR_ formulas did not settle. Check that none is circular, or reads RAND."


def _as_answer(grid: Grid) -> str:
    """Rows on lines, items between tabs, each after a letter for its type."""

    def coded(item: Value) -> str:
        if isinstance(item, CellError):
            return f"e{ERROR_NUMBERS[item]}"
        return "s" + " ".join(item.split()) if isinstance(item, str) else f"n{item!r}"

    return "\n".join("\t".join(map(coded, row)) for row in grid)
