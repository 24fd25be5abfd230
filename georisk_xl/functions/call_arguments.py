"""The arguments of a call that stands in a cell, worked out from the workbook's values."""

from georisk_xl.cells.areas import Area
from georisk_xl.cells.book import Book
from georisk_xl.cells.values import CellError, Grid
from georisk_xl.formulas.builder import Builder, Slot, Table
from georisk_xl.formulas.compiler import Scope
from georisk_xl.formulas.range_functions import as_table
from georisk_xl.formulas.syntax import Literal, Node, Unsupported
from georisk_xl.problem.builtin.strip_formula import BearingFormula


def argument_of(book: Book, cell: Area, node: Node) -> tuple[Grid, Area | None] | None:
    """The values and the place of an argument; None where it is omitted. Raises Unsupported."""

    def no_place(*_: object) -> Table:
        raise Unsupported("it works out a reference")

    def cells(area: Area) -> Table:
        block = book.block(area)
        return Table(block.values, block.area)

    if node == Literal(None):
        return None
    table = as_table(
        Scope(Builder(BearingFormula.read), str(cell), lambda word: CellError.NAME, cells, no_place).compile(
            node
        )
    )
    return [[item for item in row if not isinstance(item, Slot)] for row in table.rows], table.area
