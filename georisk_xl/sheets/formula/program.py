"""A compiled model: a straight line of NumPy operations, and the builder that records it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.sheets import limits
from georisk_xl.sheets.cells import Area, CellError, Value
from georisk_xl.sheets.formula.syntax import Unsupported

_CHUNK = 8192  # keeps the operands in the processor's cache
# Where a value may be of any type, text and logicals travel as codes above every number, in Excel's order.
TEXT, FALSE, TRUE = 1e300, 4e300, 5e300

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

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @property
    def flat(self) -> list[Scalar]:
        return [item for row in self.rows for item in row]


Operand = Scalar | Table
Step = tuple[Callable[..., Any], tuple[int, ...], int]  # function, registers read, register written


@dataclass(frozen=True)
class Program:
    inputs: tuple[tuple[str, int], ...]  # the variables that matter, and their registers
    registers: tuple[float | None, ...]  # with the constants in place
    steps: tuple[Step, ...]
    outputs: tuple[int, ...]

    def __call__(self, values: Mapping[str, Any], count: int) -> Array:
        """A row for each output."""
        results = np.empty((len(self.outputs), count))
        registers: list[Any] = [None if value is None else np.float64(value) for value in self.registers]
        with np.errstate(divide="raise", over="raise", invalid="ignore", under="ignore"):
            for start in range(0, count, _CHUNK):
                rows = slice(start, start + _CHUNK)
                for name, register in self.inputs:
                    value = values[name]
                    registers[register] = value[rows] if isinstance(value, np.ndarray) else np.float64(value)
                for function, reads, write in self.steps:
                    args = [registers[register] for register in reads]
                    try:
                        registers[write] = function(*args)
                    except FloatingPointError:
                        registers[write] = _infinity_as_error(function, args)
                for result, register in zip(results, self.outputs):
                    result[rows] = registers[register]
        return results


def _infinity_as_error(function: Callable[..., Any], args: Sequence[Any]) -> Array:
    with np.errstate(all="ignore"):
        result = function(*args)
    return np.where(np.isinf(result), np.nan, result)


def _decoded(value: Array) -> Array:
    return np.where(value < TEXT, value, np.where(value == TRUE, 1, np.where(value == FALSE, 0, np.nan)))


def _coded_logical(value: Array) -> Array:
    return np.where(value == 1, TRUE, np.where(value == 0, FALSE, np.nan))


def kind_of(value: Scalar) -> Kind:
    if isinstance(value, Slot):
        return value.kind
    return "logical" if isinstance(value, bool) else "any" if isinstance(value, str) else "number"


class Builder:
    """Records operations, and works out at once those whose operands are all constant."""

    def __init__(self) -> None:
        self.names: dict[str, Slot] = {}
        self.operations: list[tuple[Callable[..., Any] | None, tuple[Slot | float, ...]]] = []
        self.texts: dict[str, float] = {}
        self.spellings: dict[float, Value] = {TRUE: True, FALSE: False}

    def input(self, name: str) -> Slot:
        if name not in self.names:
            self.names[name] = Slot(len(self.operations))
            self.operations.append((None, ()))
        return self.names[name]

    def emit(self, function: Callable[..., Any], *args: Slot | float, kind: Kind = "number") -> Scalar:
        if not any(isinstance(arg, Slot) for arg in args):
            result = float(_infinity_as_error(function, [np.float64(arg) for arg in args]))  # type: ignore[arg-type]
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
        self.operations.append((function, args))
        return Slot(len(self.operations) - 1, kind)

    def apply(self, function: Callable[..., Any], *args: Scalar, kind: Kind = "number") -> Scalar:
        """A function of numbers."""
        return self.emit(function, *map(self.number, args), kind=kind)

    def number(self, value: Scalar) -> Slot | float:
        """As arithmetic sees it: empty is 0, TRUE is 1, and text is an error unless it spells a number."""
        if isinstance(value, Slot):
            return self._slot(_decoded, value) if value.kind == "any" else value
        if isinstance(value, str | CellError):
            with suppress(ValueError, TypeError):
                return float(value) if np.isfinite(float(value)) else np.nan  # type: ignore[arg-type]
            return np.nan
        return float(value or 0)

    def coded(self, value: Scalar) -> Slot | float:
        """As a comparison sees it, whatever its type."""
        if isinstance(value, Slot):
            return self._slot(_coded_logical, value) if value.kind == "logical" else value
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

    def program(self, outputs: Sequence[Scalar]) -> Program:
        """Drops what no output needs, and reuses each register after its last reader."""
        wanted = [self.number(output) for output in outputs]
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
            (name, places[slot.index]) for name, slot in self.names.items() if slot.index in places
        )
        return Program(inputs, tuple(registers), tuple(steps), results)
