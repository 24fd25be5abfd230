"""The warnings of each GR_FIT or GR_PROPERTY that feeds a variables table, which a cell cannot carry with its value."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from georisk_xl.analysis.soil_property import WARNINGS
from georisk_xl.cells.areas import Area
from georisk_xl.cells.block import Block
from georisk_xl.cells.book import Book
from georisk_xl.errors import GeoRiskError
from georisk_xl.formulas.syntax import Call, Unsupported, parse_cell, walk
from georisk_xl.functions.arguments import Caller
from georisk_xl.functions.call_arguments import argument_of
from georisk_xl.functions.site import GR_FIT, GR_PROPERTY
from georisk_xl.tables.variable import Variable

_FITS: dict[str, Callable[..., object]] = {"GR_FIT": GR_FIT, "GR_PROPERTY": GR_PROPERTY}
_MOST_CELLS = 200  # followed back from one variable
_SMALL_RANGE = 8  # cells: a fit's row, but not a column of tests


def fit_warnings(book: Book | None, variables: Sequence[Variable]) -> Iterator[str]:
    for variable in variables if book else ():
        assert book
        cells = [cell for column in ("Mean", "SD", "COV") if (cell := variable.row.cell(column))]
        for cell, call in _fits_behind(book, cells if variable.marginal else []):
            yield from (
                f"The fit of {variable.name}, in {cell}: {warning}"
                for warning in _warnings_of(book, cell, call)
            )


def _warnings_of(book: Book, cell: Area, call: Call) -> list[str]:
    block = book.array_at(cell) if call.name == "GR_PROPERTY" else None
    for label, *shown in book.values(block) if block else ():  # that spares reading the tests again
        if label == WARNINGS and shown:
            return [shown[0]] if isinstance(shown[0], str) and shown[0] else []
    caller = Caller(book)
    with suppress(Unsupported, GeoRiskError, TypeError):  # the fit's own cell shows such a fault
        given = [argument_of(book, cell, node) for node in call.args]
        _FITS[call.name](caller, *(each and Block(*each) for each in given))
    return caller.warnings


def _fits_behind(book: Book, cells: list[Area]) -> Iterator[tuple[Area, Call]]:
    seen: set[Area] = set()
    while cells and len(seen) < _MOST_CELLS:
        cell = (book.array_at(cells[-1]) or cells[-1]).cell()
        cells.pop()
        text = book.formulas(cell.sheet).get((cell.top, cell.left))
        if cell in seen or not text:
            continue
        seen.add(cell)
        with suppress(Unsupported):
            nodes = list(walk(parse_cell(text, cell, book)))
            fits = [node for node in nodes if isinstance(node, Call) and node.name in _FITS]
            yield from ((cell, fit) for fit in fits)
            for node in () if fits else nodes:
                if isinstance(node, Area) and node.size <= _SMALL_RANGE:
                    cells += [Area.at(node.sheet, *place) for place in node.places()]
