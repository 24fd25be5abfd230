"""The warnings of each GR_FIT that feeds a variables table, which a cell cannot carry with its value."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from georisk_xl.cells.areas import Area
from georisk_xl.cells.block import Block
from georisk_xl.cells.book import Book
from georisk_xl.errors import GeoRiskError
from georisk_xl.formulas.syntax import Call, Unsupported, parse_cell, walk
from georisk_xl.functions.arguments import Caller
from georisk_xl.functions.call_arguments import argument_of
from georisk_xl.functions.site import GR_FIT
from georisk_xl.tables.variable import Variable

_MOST_CELLS = 200  # followed back from one variable
_SMALL_RANGE = 8  # cells: a fit's row, but not a column of tests


def fit_warnings(book: Book | None, variables: Sequence[Variable]) -> Iterator[str]:
    for variable in variables if book else ():
        assert book
        cells = [cell for column in ("Mean", "SD", "COV") if (cell := variable.row.cell(column))]
        for cell, call in _fits_behind(book, cells if variable.marginal else []):
            caller = Caller(book)
            with suppress(Unsupported, GeoRiskError, TypeError):  # the fit's own cell shows such a fault
                given = [argument_of(book, cell, node) for node in call.args]
                GR_FIT(caller, *(each and Block(*each) for each in given))  # type: ignore[arg-type]
            yield from (f"The fit of {variable.name}, in {cell}: {warning}" for warning in caller.warnings)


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
            for node in walk(parse_cell(text, cell, book)):
                if isinstance(node, Call) and node.name == "GR_FIT":
                    yield cell, node
                elif isinstance(node, Area) and node.size <= _SMALL_RANGE:
                    cells += [Area.at(node.sheet, *place) for place in node.places()]
