"""A compiled model: a straight line of NumPy operations."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from georisk_xl.arrays import Array

_CHUNK = 8192  # keeps the operands in the processor's cache
_SETTLED = 1e-13  # so that a finite difference of the result is a slope
_DITHER = 1e-3  # a chain with a rounding in it may hop for ever between near values
_MOST_PASSES, _REVIEW = 2000, 40
_CONTINUOUS: list[Callable[..., Any]] = [
    *(np.add, np.subtract, np.multiply, np.divide, np.negative, np.positive, np.minimum, np.maximum, np.abs),
    *(np.sqrt, np.exp, np.log, np.log10, np.square, np.sin, np.cos, np.tan, np.arctan),
]

Step = tuple[Callable[..., Any], tuple[int, ...], int]  # function, registers read, register written


def continuous(function: Callable[..., Any]) -> Callable[..., Any]:
    """Marks a function that has no steps. A model made only of such is not searched for jumps."""
    _CONTINUOUS.append(function)
    return function


class Smoothing(IntEnum):
    FOLLOWING = 0  # needed only where the first operand has been smoothed, and so falls between its values
    ROUNDINGS = 1
    LOOKUPS = 2


@dataclass(frozen=True)
class Stepped:
    """A function that moves in steps, with a twin that runs through the middle of them."""

    exact: Callable[..., Any]
    smooth: Callable[..., Any]
    level: Smoothing

    def __call__(self, *args: Any) -> Any:
        return self.exact(*args)


@dataclass(frozen=True)
class Program:
    inputs: tuple[tuple[str, int], ...]  # the variables that matter, and their registers
    registers: tuple[float | None, ...]  # with the constants in place
    steps: tuple[Step, ...]
    outputs: tuple[int, ...]
    # Of a circular chain: the register that is read too early, its first value, and where its next is left.
    carried: tuple[tuple[int, float, int], ...] = ()

    def __call__(self, values: Mapping[str, Any], count: int) -> Array:
        """A row for each output."""
        results = np.empty((len(self.outputs), count))
        registers: list[Any] = [None if value is None else np.float64(value) for value in self.registers]
        with np.errstate(divide="raise", over="raise", invalid="ignore", under="ignore"):
            for start in range(0, count, _CHUNK):
                rows = slice(start, start + _CHUNK)
                given = {
                    register: value[rows]
                    if isinstance(value := values[name], np.ndarray)
                    else np.float64(value)
                    for name, register in self.inputs
                }
                if self.carried:
                    self._iterate(registers, given, results[:, rows])
                else:
                    self._pass(registers, given, self.outputs, results[:, rows])
        return results

    def _pass(
        self, registers: list[Any], given: Mapping[int, Any], wanted: Sequence[int], out: Array
    ) -> Array:
        for register, value in given.items():
            registers[register] = value
        for function, reads, write in self.steps:
            args = [registers[register] for register in reads]
            try:
                registers[write] = function(*args)
            except FloatingPointError:
                registers[write] = infinity_as_error(function, args)
        for row, register in zip(out, wanted):
            row[:] = registers[register]
        return out

    def _iterate(self, registers: list[Any], given: dict[int, Any], results: Array) -> None:
        """Each sample goes round until it settles. One that does not is an error."""
        early, first, following = zip(*self.carried)
        results[:] = np.nan
        active = np.arange(results.shape[1])
        old, reviewed = np.outer(first, np.ones(len(active))), np.full(len(active), np.inf)
        marked = old
        for done in range(1, _MOST_PASSES + 1):
            wanted = (*following, *self.outputs)
            found = self._pass(
                registers, given | dict(zip(early, old)), wanted, np.empty((len(wanted), len(active)))
            )
            new = found[: len(early)]
            with np.errstate(all="ignore"):
                moved = np.abs(new - old) / np.maximum(np.abs(new), 1e-3)
            change = np.where(np.isnan(new) & np.isnan(old), 0, np.nan_to_num(moved, nan=1.0)).max(axis=0)
            ended = settled = change <= _SETTLED
            if done % _REVIEW == 0:
                stuck = (change > 0.6 * reviewed) | (done == _MOST_PASSES)
                # One that dithers stays where it was; one that creeps on does not.
                drift = np.nan_to_num(np.abs(new - marked) / np.maximum(np.abs(new), 1e-3), nan=1.0).max(
                    axis=0
                )
                ended, settled = ended | stuck, settled | (stuck & (np.maximum(change, drift) <= _DITHER))
                reviewed, marked = change, new
            results[:, active[settled]] = found[len(early) :, settled]
            if ended.all():
                return
            if ended.any():
                active, reviewed, new, marked = (
                    active[~ended],
                    reviewed[~ended],
                    new[:, ~ended],
                    marked[:, ~ended],
                )
                given = {key: value[~ended] if np.ndim(value) else value for key, value in given.items()}
            old = new

    @cached_property
    def may_jump(self) -> bool:
        return any(function not in _CONTINUOUS for function, _, _ in self.steps)

    def twins(self, random: frozenset[str]) -> list["Program"]:
        """Ever smoother, each unlike the last."""
        if random not in self._twins:
            found = [self]
            for level in (Smoothing.ROUNDINGS, Smoothing.LOOKUPS):
                if (twin := self._smoothed(random, level)) != found[-1]:
                    found.append(twin)
            self._twins[random] = found[1:]
        return self._twins[random]

    @cached_property
    def _twins(self) -> dict[frozenset[str], list["Program"]]:
        return {}

    def _smoothed(self, random: Collection[str], level: Smoothing) -> "Program":
        """With the steps that these variables pass through ironed out, up to a level."""
        varying = {register for name, register in self.inputs if name in random}
        varying |= {register for register, _, _ in self.carried}
        blurred: set[int] = set()
        steps = []
        for function, reads, write in self.steps:
            varies, blurs = not varying.isdisjoint(reads), not blurred.isdisjoint(reads)
            if isinstance(function, Stepped) and (
                reads[0] in varying and function.level <= level if function.level else reads[0] in blurred
            ):
                function, blurs = function.smooth, True
            (varying.add if varies else varying.discard)(write)
            (blurred.add if blurs else blurred.discard)(write)
            steps.append((function, reads, write))
        return replace(self, steps=tuple(steps))


def infinity_as_error(function: Callable[..., Any], args: Sequence[Any]) -> Array:
    with np.errstate(all="ignore"):
        result = function(*args)
    return np.where(np.isinf(result), np.nan, result)
