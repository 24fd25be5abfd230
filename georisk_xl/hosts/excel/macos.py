"""On macOS xlwings has no UDFs, so each button starts a process that drives Excel."""

import json
import time
from pathlib import Path
from typing import Any

import xlwings

from georisk_xl.hosts.excel.book import ExcelBook
from georisk_xl.hosts.excel.drawing import macro
from georisk_xl.hosts.excel.udfs import place_of, worksheet_function
from georisk_xl.hosts.excel.values import ERROR_NUMBERS, ERRORS_BY_NUMBER
from georisk_xl.hosts.folders import runs_folder
from georisk_xl.hosts.live.buttons import Buttons, sentence
from georisk_xl.sheets.cells import CellError, Grid, Value

_MOST_PASSES = 100  # one for each GR_ formula that reads another


def press(button: str, book_name: str, active_cell: str) -> None:
    stop = runs_folder().with_name("stop")
    if button == "stop":
        stop.parent.mkdir(parents=True, exist_ok=True)
        stop.touch()
        return
    book = xlwings.books[book_name]
    try:
        message = calculate_cells(book) if button == "calculate" else _run(button, book, active_cell, stop)
    except Exception as error:
        message = sentence(error)
    if message:
        macro(book, "GeoRiskSay")(message)


def _run(button: str, book: xlwings.Book, active_cell: str, stop: Path) -> str:
    buttons, cell, app = Buttons(), place_of(active_cell), book.app
    assert cell
    stop.unlink(missing_ok=True)
    message = buttons.press(button, ExcelBook(book), cell)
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
    try:
        for _ in range(_MOST_PASSES):
            requests = macro(book, "GeoRiskRequests")()
            if not requests:
                return ""
            for request in requests.split("\n"):
                name, owner, places, *values = json.loads(request)
                grids = [
                    value and [[_from_request(item) for item in row] for row in value] for value in values
                ]
                grid = worksheet_function(name, places.split("\t"), grids, book.app.books[owner])
                macro(book, "GeoRiskAnswer")(request, _as_answer(grid))
    finally:
        macro(book, "GeoRiskForget")()
    return "The GR_ formulas did not settle. Check that none is circular, or reads RAND."


def _from_request(item: Any) -> Value:
    if isinstance(item, dict):
        return (
            float(item["number"])
            if "number" in item
            else ERRORS_BY_NUMBER.get(item["error"], CellError.VALUE)
        )
    return item


def _as_answer(grid: Grid) -> str:
    """Rows on lines, items between tabs, each after a letter for its type."""

    def coded(item: Value) -> str:
        if isinstance(item, CellError):
            return f"e{ERROR_NUMBERS[item]}"
        return "s" + " ".join(item.split()) if isinstance(item, str) else f"n{item!r}"

    return "\n".join("\t".join(map(coded, row)) for row in grid)
