"""Excel's search of a table that it takes to be sorted, and its answer for every key at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.cells.values import Value
from georisk_xl.formulas.builder import TEXT


def sorted_position(key: Value, entries: Sequence[Value], rising: bool = True) -> float | None:
    """By bisection, whether or not the table is in order. Blanks and entries of another type are left out."""
    sought: Any = key.casefold() if isinstance(key, str) else 0.0 if key is None else key
    if not rising:
        return _falling_position(sought, entries)
    low, high, found = 0, len(entries) - 1, None
    while low <= high:
        middle = (low + high) // 2
        place = next((i for i in range(middle, high + 1) if type(entries[i]) is type(sought)), None)
        if place is None or _comparable(entries[place]) > sought:
            high = middle - 1
        elif _same(entries[place], sought):
            while place + 1 < len(entries) and _same(entries[place + 1], sought):
                place += 1
            return place + 1.0
        else:
            low, found = place + 1, place + 1.0
    return found


def _falling_position(sought: Any, entries: Sequence[Value]) -> float | None:
    """Excel reads a falling table from the top."""
    found = None
    for place, entry in enumerate(entries, 1):
        if type(entry) is type(sought):
            if _comparable(entry) <= sought:
                return float(place) if _same(entry, sought) else found
            found = float(place)
    return found


def _comparable(entry: Value) -> Any:
    return entry.casefold() if isinstance(entry, str) else entry


def _same(entry: Value, sought: Any) -> bool:
    return type(entry) is type(sought) and _comparable(entry) == sought


@dataclass(frozen=True)
class Staircase:
    """A search of a constant table. A position of 0 is #N/A."""

    keys: tuple[float, ...]  # rising
    at: tuple[float, ...]  # the position below the first key, at it, between it and the next, and so on

    @classmethod
    def of(cls, search: Callable[[float], float], entries: Sequence[float]) -> "Staircase":
        keys = sorted(set(entries))
        trials = [-TEXT / 2, *(trial for key in keys for trial in (key, float(np.nextafter(key, np.inf))))]
        return cls(tuple(keys), tuple(np.nan_to_num([search(trial) for trial in trials]).tolist()))

    @cached_property
    def arrays(self) -> tuple[Array, Array]:
        return np.array(self.keys), np.array([position or np.nan for position in self.at])

    def __call__(self, key: Array) -> Array:
        keys, positions = self.arrays
        place = np.searchsorted(keys, key, "left") + np.searchsorted(keys, key, "right")
        return np.where(key < TEXT, positions[place], np.nan)


@dataclass(frozen=True)
class Ramp:
    """A position that slides from the middle of each stair to the middle of the next."""

    stairs: Staircase

    def __call__(self, key: Array) -> Array:
        keys, positions = self.stairs.arrays
        if len(keys) < 2:
            return self.stairs(key)
        edges = np.concatenate([[2 * keys[0] - keys[1]], keys, [2 * keys[-1] - keys[-2]]])
        middles, treads = (edges[1:] + edges[:-1]) / 2, positions[::2]
        found = np.isfinite(treads)
        return np.interp(key, middles[found], treads[found]) + 0 * self.stairs(key)
