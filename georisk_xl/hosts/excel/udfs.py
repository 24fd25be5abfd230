"""The xlwings UDFs that the add-in's VBA calls on Windows: each worksheet function, and the buttons."""

import gc
import sys
from collections.abc import Callable, Sequence
from typing import Any

import xlwings

from georisk_xl.cells.values import Grid
from georisk_xl.functions.catalogue import CATALOGUE, calculate
from georisk_xl.hosts.excel.book import ExcelBook
from georisk_xl.hosts.excel.values import grid_for_vba, grid_from_excel, place_of
from georisk_xl.hosts.live.buttons import Buttons

_buttons = Buttons()


def worksheet_function(
    name: str, places: Sequence[str], values: Sequence[Grid | None], book: ExcelBook
) -> Grid:
    """A place is empty for an argument that is no range of this workbook; None is an omitted argument."""
    args = [None if grid is None else (grid, place_of(place)) for place, grid in zip(places, values)]
    for grid, area in filter(None, args):
        if area:
            book.remember(area, grid)
    return calculate(name, args, book).grid


def _forget_caller() -> None:
    """xlwings keeps the last calling workbook. Any object of Excel's that Python holds keeps a closed Excel alive."""
    sys.modules["xlwings._xlwindows"].BOOK_CALLER = None  # type: ignore[attr-defined]


def _calling_book() -> ExcelBook:
    book = xlwings.Book.caller()
    _forget_caller()
    return ExcelBook(book)


def _released(reply: str) -> str:
    """An error's traceback holds the workbook in a circle of references."""
    gc.collect()
    return reply


def _udf(name: str) -> Callable[..., Any]:
    def udf(places, *values):  # type: ignore[no-untyped-def]  # xlwings would take annotations for converters
        places = places.split("\t")
        grids = [
            None if value is None and not place else grid_from_excel(value)
            for place, value in zip(places, values)
        ]
        return grid_for_vba(worksheet_function(name, places, grids, _calling_book()))

    udf.__name__, udf.__doc__ = name, CATALOGUE[name].description
    # The standard converters would turn an error cell into None, and so a variable into a constant.
    return xlwings.func(xlwings.arg("values", "raw")(xlwings.ret("raw")(udf)))


globals().update({name: _udf(name) for name in CATALOGUE})


@xlwings.func
def press(button: str, active_cell: str) -> str:
    cell = place_of(active_cell)
    assert cell
    return _released(_buttons.press(button, _calling_book(), cell))


@xlwings.func
def poll() -> str:
    _forget_caller()
    status, message = _buttons.poll()
    return f"{status}\t{message}" if status else _released(f"\t{message}")


@xlwings.func
def stop() -> str:
    _forget_caller()
    _buttons.stop()
    return ""


@xlwings.func
def import_files(paths: str, button: str) -> str:
    from georisk_xl.hosts.importing import press_import  # kept out of a cell's start-up

    _forget_caller()
    return "\t".join(press_import(paths.split("\t"), button == "project"))
