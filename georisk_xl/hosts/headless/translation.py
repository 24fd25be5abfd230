"""A formula as the engine must be given it, for Excel's answer to come out."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from georisk_xl import limits
from georisk_xl.cells.areas import Area
from georisk_xl.cells.spelling import suggestion
from georisk_xl.cells.values import CellError
from georisk_xl.formulas.engine import engine_knows, unknown_function
from georisk_xl.formulas.engine_fixes import COMPARISONS, PLAIN_FORMAT
from georisk_xl.formulas.intersection import intersected
from georisk_xl.formulas.places import SUBTOTALS, left_out_of_subtotal
from georisk_xl.formulas.syntax import (
    OPERATORS,
    Call,
    Literal,
    Matrix,
    Node,
    Unsupported,
    Word,
    parse_cell,
    walk,
)
from georisk_xl.functions.catalogue import CATALOGUE
from georisk_xl.hosts.snapshot import Snapshot

SCRATCH = "GeoRisk scratch"  # a sheet of the engine's alone; its first column stays empty
PADDED = 10_000
_SYNTAX_NAMES = {"neg", "%", "SINGLE", "ANCHORARRAY", "LET", "LAMBDA"} | OPERATORS
_GIVE_ARRAYS = frozenset(
    "MMULT MINVERSE MUNIT TRANSPOSE LINEST LOGEST TREND GROWTH FREQUENCY SEQUENCE FILTER SORT SORTBY UNIQUE HSTACK VSTACK TAKE DROP "
    "TOCOL TOROW CHOOSECOLS CHOOSEROWS WRAPROWS WRAPCOLS TEXTSPLIT MAP SCAN BYROW BYCOL MAKEARRAY RANDARRAY ANCHORARRAY".split()
)
_TAKE_TEXT = {"&": 2, "CONCATENATE": 255, "CONCAT": 255} | dict.fromkeys(
    "LEN LEFT RIGHT MID TRIM UPPER LOWER SUBSTITUTE".split(), 1
)
_PLAIN = frozenset("+ - / ^ neg".split())  # most of a sheet's calls, and none needs rewriting
_CONSTANT_ARGUMENT = {"LINEST": 2, "LOGEST": 2, "TREND": 3, "GROWTH": 3}  # TRUE where it is left out


class Translated(NamedTuple):
    tree: Node
    spills: bool
    fitted: bool  # it may give an array, which must be cut to its block


class Translator:
    """`own_call` gives the node for a call of a GR_ function, from its cell, the call and the engine's arguments."""

    def __init__(self, book: Snapshot, own_call: Callable[[Area, Call, tuple[Node, ...]], Node]) -> None:
        self.book, self.own_call = book, own_call

    def __call__(self, cell: Area, tree: Node) -> Translated:
        sheet, place = self.book.cells[cell.sheet], (cell.top, cell.left)
        nodes = list(walk(tree))
        called = {node.name for node in nodes if isinstance(node, Call)}
        ours, block = any(name.startswith("GR_") for name in called), sheet.arrays.get(place)
        arrays = bool(called & _GIVE_ARRAYS) or any(isinstance(node, Matrix) for node in nodes)
        # A program that stores no values, as openpyxl, has no way to mark a formula as one that spills.
        spills = place in sheet.dynamic or (
            block is None and (ours or (arrays and place not in sheet.values))
        )
        local = {node.name.upper() for node in nodes if isinstance(node, Word)}
        for name in called - _SYNTAX_NAMES - local - CATALOGUE.keys():
            if name.startswith("GR_"):
                raise Unsupported(f"there is no function {name} ({suggestion(name, CATALOGUE)})")
            if not engine_knows(name):
                raise Unsupported("it is a data table") if name == "TABLE" else unknown_function(name)
        tree = self._rewritten(intersected(tree, cell, legacy=block is None and not spills), cell)
        if isinstance(tree, Call) and tree.name == "-" and not ours:
            tree = Call("GEORISK_SNAP", (tree, tree.args[1]))
        # Only these two are rewritten to a matrix, so other formulas are spared a second walk.
        numbered = called & {"ROW", "COLUMN"} and any(isinstance(node, Matrix) for node in walk(tree))
        return Translated(tree, spills, bool(block or arrays or numbered))

    def _rewritten(self, node: Node, cell: Area) -> Node:
        if not isinstance(node, Call):
            return node
        name, args = node.name, tuple(self._rewritten(arg, cell) for arg in node.args)
        if name in _PLAIN:
            return Call(name, args)
        short = tuple(map(self._shortened, args))
        if name in CATALOGUE:
            return self.own_call(cell, Call(name, tuple(map(self._shortened, node.args))), short)
        if name in COMPARISONS:
            return Call("GEORISK_COMPARE", (Literal(name), *short))
        if name in _TAKE_TEXT:
            return Call(
                name, tuple(_as_text(arg) if i < _TAKE_TEXT[name] else arg for i, arg in enumerate(short))
            )
        if name in _CONSTANT_ARGUMENT and args[_CONSTANT_ARGUMENT[name] :][:1] == (Literal(None),):
            return Call(
                name,
                (*args[: _CONSTANT_ARGUMENT[name]], Literal(True), *args[_CONSTANT_ARGUMENT[name] + 1 :]),
            )
        match name, args:
            case "SINGLE", _:
                return Call("GEORISK_FIT", (*args, Literal(1.0), Literal(1.0)))
            case "TEXT", (_, Literal(str(pattern))) if PLAIN_FORMAT.fullmatch(pattern):
                return Call("GEORISK_TEXT", args)
            case "LOOKUP", _:
                return Call(name, short)
            case ("MATCH", (_, _, *kind)) | ("VLOOKUP" | "HLOOKUP", (_, _, _, *kind)):
                sorted_search = Call(f"GEORISK_{name}", (*short, Literal(1.0))[:3])
                last = kind[0] if kind else Literal(True)
                if isinstance(last, Literal):
                    return sorted_search if last.value else Call(name, (*args[:-1], Literal(0.0)))
                return Call("IF", (kind[0], sorted_search, Call(name, args)))
            case "ANCHORARRAY", (Area() as anchor,):
                fixed = self.book.array_at(anchor)
                if fixed and anchor[1:3] not in self.book.cells[anchor.sheet].dynamic:
                    return fixed
            case "ROW" | "COLUMN", () | (Area(),):
                return _numbers_of(name, short[0] if args else self.book.array_at(cell) or cell)  # type: ignore[arg-type]
            case "INDIRECT", (Literal(str(text)),):
                return self.area_named(text, cell) or Literal(CellError.REF)
            case "INDIRECT", (text,):
                return Call(name, (Call("GEORISK_ADDRESS", (text, Literal(cell.sheet))),))
            case "SUBTOTAL", (Literal(float(kind)), *areas) if int(kind) % 100 in SUBTOTALS:
                parts = (part for area in areas for part in self._counted(area, kind))
                return Call(SUBTOTALS[int(kind) % 100], (*parts, Area.at(SCRATCH, 1, 1)))
        return Call(name, short if name in ("SUMPRODUCT", "*", "IF") else args)

    def area_named(self, text: str, cell: Area) -> Area | None:
        try:
            found = parse_cell(text, cell, self.book)
        except Unsupported:
            return None
        return found if isinstance(found, Area) else None

    def _counted(self, area: Node, kind: float) -> Iterator[Node]:
        if not isinstance(area, Area):
            yield area
            return
        area = self.book.clipped(area)
        left_out = left_out_of_subtotal(self.book, area, kind)
        for column in range(area.left, area.right + 1):
            for out, run in groupby(range(area.top, area.bottom + 1), lambda row: left_out(row, column)):  # noqa: B023
                if not out:
                    rows = list(run)
                    yield Area(area.sheet, rows[0], column, rows[-1], column)

    @cached_property
    def _ends(self) -> tuple[int, int]:
        """The same for every sheet, so that whole columns stay the same size. Room is left for what may spill."""
        rows, columns = zip(*map(self.book.extent, self.book.sheets()))
        return max(rows) + limits.VARIABLES, max(columns) + limits.VARIABLES

    def _shortened(self, area: Node) -> Node:
        """The engine would pass all million rows of a whole column."""
        if not isinstance(area, Area) or area.size <= PADDED:
            return area
        rows, columns = self._ends
        return area._replace(
            bottom=min(area.bottom, area.top + rows), right=min(area.right, area.left + columns)
        )


def _numbers_of(name: str, area: Area) -> Node:
    first, last = (area.top, area.bottom) if name == "ROW" else (area.left, area.right)
    numbers = tuple(Literal(float(number)) for number in range(first, last + 1))
    return numbers[0] if first == last else Matrix(tuple(zip(numbers)) if name == "ROW" else (numbers,))


def _as_text(node: Node) -> Node:
    spelt = (isinstance(node, Literal) and isinstance(node.value, str)) or (
        isinstance(node, Call) and node.name == "&"
    )
    return node if spelt else Call("GEORISK_GENERAL", (node,))
