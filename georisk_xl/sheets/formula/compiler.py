"""From a formula's tree to NumPy operations. No text of the user's is ever run as code."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from georisk_xl.sheets.bearing import BearingFormula
from georisk_xl.sheets.cells import Area, Block, CellError, Value
from georisk_xl.sheets.formula.engine import constant_call
from georisk_xl.sheets.formula.logic_functions import LOGIC_FUNCTIONS
from georisk_xl.sheets.formula.lookup_functions import LOOKUP_FUNCTIONS
from georisk_xl.sheets.formula.program import Builder, Operand, Slot, Table
from georisk_xl.sheets.formula.range_functions import RANGE_FUNCTIONS, as_table, each
from georisk_xl.sheets.formula.scalar_functions import SCALAR_FUNCTIONS
from georisk_xl.sheets.formula.syntax import Call, Literal, Matrix, Node, Unsupported, Word

RANDOM_FUNCTIONS = frozenset(["RAND", "RANDBETWEEN", "RANDARRAY"])
PLACE_FUNCTIONS = frozenset(["OFFSET", "INDIRECT", "ANCHORARRAY", ":", "ROW", "COLUMN", "ROWS", "COLUMNS"])
_ON_TABLES = RANGE_FUNCTIONS | LOOKUP_FUNCTIONS


@dataclass(frozen=True)
class Scope:
    """What a formula's words and references stand for."""

    builder: Builder
    where: str
    word: Callable[[str], Operand]
    cells: Callable[[Area], Table]
    place: Callable[[str, list[Operand]], Operand]  # calculates the PLACE_FUNCTIONS
    local: Mapping[str, Operand] = field(default_factory=dict)

    def compile(self, node: Node) -> Operand:
        match node:
            case Literal(value):
                return value
            case Area():
                return self.cells(node)
            case Word(name):
                return self.local[name] if name in self.local else self.word(name)
            case Matrix(rows):
                return Table([[as_table(self.compile(item)).rows[0][0] for item in row] for row in rows])
        if node.name == "LET":
            return self._let(node)
        if node.name in RANDOM_FUNCTIONS:
            raise Unsupported(f"it uses {node.name}, and randomness belongs in the variables table")
        operands = [self.compile(arg) for arg in node.args]
        if node.name in PLACE_FUNCTIONS:
            return self.place(node.name, operands)
        try:
            return self._call(node.name, operands)
        except Unsupported:
            if any(isinstance(item, Slot) for operand in operands for item in as_table(operand).flat):
                raise
            constants: list[Any] = [
                operand.rows if isinstance(operand, Table) else operand for operand in operands
            ]
            return Table(constant_call(node.name, constants))

    def _let(self, node: Call) -> Operand:
        scope = self
        for name, value in zip(node.args[:-1:2], node.args[1::2]):
            assert isinstance(name, Word)
            scope = replace(scope, local={**scope.local, name.name: scope.compile(value)})
        return scope.compile(node.args[-1]) if node.args else CellError.VALUE

    def _call(self, name: str, operands: list[Operand]) -> Operand:
        if name == "GR_BEARING":
            return self._bearing(operands)
        entry = SCALAR_FUNCTIONS.get(name) or LOGIC_FUNCTIONS.get(name) or _ON_TABLES.get(name)
        if entry is None:
            raise Unsupported(f"it uses {name}")
        function: Callable[..., Any] = entry[0]
        fewest, most = entry[1:]
        if not fewest <= len(operands) <= most:
            raise Unsupported(f"it gives {name} {len(operands)} arguments")
        if name in _ON_TABLES:
            return function(self.builder, *operands)
        if name in ("IF", "CHOOSE") and (chosen := self._constant_choice(name, operands)):
            return chosen
        return each(
            partial(self.builder.apply, function)
            if name in SCALAR_FUNCTIONS
            else partial(function, self.builder),
            operands,
        )

    def _constant_choice(self, name: str, operands: list[Operand]) -> Table | None:
        """A constant choice of a range is that range, and not its elements one by one."""
        first = as_table(operands[0])
        test = self.builder.number(first.rows[0][0])
        if first.shape != (1, 1) or isinstance(test, Slot) or test != test:
            return None
        position = int(test) if name == "CHOOSE" else 1 if test else 2
        chosen = operands[position] if 0 < position < len(operands) else None
        return chosen if isinstance(chosen, Table) else None

    def _bearing(self, operands: list[Operand]) -> Operand:
        if not 4 <= len(operands) <= 8:
            raise Unsupported(f"it gives GR_BEARING {len(operands)} arguments")
        padded: list[Operand] = [*operands, *[None] * (8 - len(operands))]
        c, phi, gamma, breadth, q, model, kh, options = padded
        seismic = any(item for item in as_table(kh).flat)
        formula = BearingFormula.read(self._text(model), self._text(options), seismic, self.where)
        return each(partial(self.builder.apply, formula), [c, phi, gamma, breadth, q, kh])

    def _text(self, operand: Operand) -> Block:
        table = as_table(operand)
        rows: list[list[Value]] = [[item for item in row if not isinstance(item, Slot)] for row in table.rows]
        if sum(map(len, rows)) < len(table.flat):
            raise Unsupported("the model or options of its GR_BEARING depend on a variable")
        return Block(rows, table.area, self.where)
