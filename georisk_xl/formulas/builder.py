"""Records a model's operations, on values that may be numbers, logicals or text."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from georisk_xl import limits
from georisk_xl.arrays import Array
from georisk_xl.cells.areas import Area
from georisk_xl.cells.block import Block
from georisk_xl.cells.values import CellError, Value
from georisk_xl.formulas.program import Program, infinity_as_error
from georisk_xl.formulas.syntax import Unsupported

# Where a value may be of any type, text and logicals travel as codes above every number, in Excel's order.
TEXT, FALSE, TRUE = 1e300, 4e300, 5e300
OUTSIDE = "\0"  # a text that no cell holds, and that sums ignore

Kind = Literal["number", "logical", "any"]


@dataclass(frozen=True, slots=True)
class Slot:
    """A value that differs from sample to sample."""

    index: int
    kind: Kind = "number"


Scalar = Slot | Value


@dataclass(frozen=True)
class Table:
    """An array or a range, of constants and slots."""

    rows: Sequence[Sequence[Scalar]]
    area: Area | None = None
    corner: tuple[str, Scalar, Scalar] | None = None  # sheet, row and column, where a variable moves it
    ragged: bool = False  # a variable sizes it: this is its greatest extent, with OUTSIDE beyond the rest

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @property
    def flat(self) -> list[Scalar]:
        return [item for row in self.rows for item in row]


Operand = Scalar | Table


def decoded(value: Array) -> Array:
    return np.where(value < TEXT, value, np.where(value == TRUE, 1, np.where(value == FALSE, 0, np.nan)))


def coded_logical(value: Array) -> Array:
    return np.where(value == 1, TRUE, np.where(value == 0, FALSE, np.nan))


def kind_of(value: Scalar) -> Kind:
    if isinstance(value, Slot):
        return value.kind
    return "logical" if isinstance(value, bool) else "any" if isinstance(value, str) else "number"


# GR_BEARING as a function of arrays, from its model, its options, whether it has a kh, and its place.
Bearing = Callable[[Block, Block, bool, str], Callable[..., Any]]


class Builder:
    """Records operations, and works out at once those whose operands are all constant."""

    def __init__(self, bearing: "Bearing | None" = None) -> None:
        self.bearing = bearing
        self.names: dict[str, Slot] = {}
        self.operations: list[tuple[Callable[..., Any] | None, tuple[Slot | float, ...]]] = []
        self.carried: dict[Slot, tuple[float, Slot | float]] = {}  # first and next values, round a circle
        self._recorded: dict[object, Slot] = {}
        self.texts: dict[str, float] = {}
        self.spellings: dict[float, Value] = {TRUE: True, FALSE: False}

    def input(self, name: str) -> Slot:
        if name not in self.names:
            self.names[name] = Slot(len(self.operations))
            self.operations.append((None, ()))
        return self.names[name]

    def emit(self, function: Callable[..., Any], *args: Slot | float, kind: Kind = "number") -> Scalar:
        if not any(isinstance(arg, Slot) for arg in args):
            result = float(infinity_as_error(function, [np.float64(arg) for arg in args]))  # type: ignore[arg-type]
            if np.isnan(result):
                return CellError.NUM
            return (
                bool(result)
                if kind == "logical"
                else self.spellings.get(result, result)
                if kind == "any"
                else result
            )
        if len(self.operations) > limits.OPERATIONS:
            raise Unsupported(f"the model needs over {limits.OPERATIONS:,} operations")
        slot = self._recorded.setdefault((function, args, kind), Slot(len(self.operations), kind))
        if slot.index == len(self.operations):
            self.operations.append((function, args))
        return slot

    def carry(self, first: float) -> Slot:
        """A value that a circular chain reads before it has worked it out."""
        self.operations.append((None, ()))
        slot = Slot(len(self.operations) - 1)
        self.carried[slot] = first, first
        return slot

    def source(self, value: Scalar) -> tuple[Callable[..., Any] | None, tuple[Slot | float, ...]]:
        """The operation that gives a value, and its operands."""
        return self.operations[value.index] if isinstance(value, Slot) else (None, ())

    def apply(self, function: Callable[..., Any], *args: Scalar, kind: Kind = "number") -> Scalar:
        """A function of numbers."""
        return self.emit(function, *map(self.number, args), kind=kind)

    def number(self, value: Scalar) -> Slot | float:
        """As arithmetic sees it: empty is 0, TRUE is 1, and text is an error unless it spells a number."""
        if isinstance(value, Slot):
            return self._slot(decoded, value) if value.kind == "any" else value
        if isinstance(value, str | CellError):
            with suppress(ValueError, TypeError):
                return float(value) if np.isfinite(float(value)) else np.nan  # type: ignore[arg-type]
            return np.nan
        return float(value or 0)

    def coded(self, value: Scalar) -> Slot | float:
        """As a comparison sees it, whatever its type."""
        if isinstance(value, Slot):
            return self._slot(coded_logical, value) if value.kind == "logical" else value
        if isinstance(value, str):
            code = self.texts.setdefault(value.casefold(), TEXT * (1 + 1e-7 * len(self.texts)))
            self.spellings.setdefault(code, value)
            return code
        return (TRUE if value else FALSE) if isinstance(value, bool) else self.number(value)

    def alike(self, values: Sequence[Scalar]) -> tuple[list[Slot | float], Kind]:
        """The values in one representation, for choosing among them."""
        kinds = {kind_of(value) for value in values if not isinstance(value, CellError)} or {"number"}
        if kinds in ({"number"}, {"logical"}):
            return [self.number(value) for value in values], kinds.pop()
        return [self.coded(value) for value in values], "any"

    def _slot(self, function: Callable[..., Any], value: Slot) -> Slot:
        result = self.emit(function, value)
        assert isinstance(result, Slot)
        return result

    def program(
        self, outputs: Sequence[Scalar], names: Mapping[str, str] | None = None, coded: bool = False
    ) -> Program:
        """Drops what no output needs, and reuses each register after its last reader. `names` renames the inputs."""
        wanted = [self.coded(output) if coded else self.number(output) for output in outputs]
        wanted += [following for _, following in self.carried.values()]
        last_read = {slot.index: len(self.operations) for slot in wanted if isinstance(slot, Slot)}
        for index in range(len(self.operations) - 1, -1, -1):
            for arg in self.operations[index][1] if index in last_read else ():
                if isinstance(arg, Slot):
                    last_read.setdefault(arg.index, index)
        registers: list[float | None] = []
        places: dict[int, int] = {}
        free: list[int] = []

        def new(value: float | None) -> int:
            registers.append(value)
            return len(registers) - 1

        def register(arg: Slot | float) -> int:
            return places[arg.index] if isinstance(arg, Slot) else new(arg)

        steps = []
        for index in sorted(last_read):
            function, args = self.operations[index]
            reads = tuple(map(register, args))
            free += {
                places[arg.index] for arg in args if isinstance(arg, Slot) and last_read[arg.index] == index
            }
            places[index] = free.pop() if free and function else new(None)
            if function:
                steps.append((function, reads, places[index]))
        results = tuple(map(register, wanted))
        inputs = tuple(
            (names[name] if names else name, places[slot.index])
            for name, slot in self.names.items()
            if slot.index in places
        )
        carried = tuple(
            (places[slot.index], first, result)
            for (slot, (first, _)), result in zip(self.carried.items(), results[len(outputs) :])
            if slot.index in places
        )
        return Program(inputs, tuple(registers), tuple(steps), results[: len(outputs)], carried)
