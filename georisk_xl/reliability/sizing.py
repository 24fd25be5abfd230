"""The one search for a size, or for any value at which a measure meets its target.

A search is a generator: it yields a value to try and is sent the measure there, or NaN where there is none. So
the same search works for one cell, and for a schedule whose footings are all measured together.
"""

import math
from collections.abc import Callable, Generator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import NoConvergence
from georisk_xl.reliability.design_point import FARTHEST

Search = Generator[float, float, float]


class Goal(NamedTuple):
    symbol: str
    target: float
    tolerance: float = 1e-6
    may_jump: bool = False  # the measure may jump over its target: then, the safe side of the jump


class NoSize(NoConvergence):
    """No size of a scan met the target."""

    def __init__(self, tried: list[tuple[float, float]]) -> None:
        super().__init__("No size meets the target.")
        self.tried = tried  # each size, and the measure there


def run(search: Search, measure: Callable[[float], float]) -> float:
    try:
        value = next(search)
        while True:
            value = search.send(measure(value))
    except StopIteration as end:
        return float(end.value)


def run_together(
    searches: Sequence[Search], measure: Callable[[Array, Array], Array], most_steps: int = 300
) -> Array:
    """Each search's answer, or NaN. `measure` takes the indices of the searches still going, and their values."""
    answers, trials = np.full(len(searches), np.nan), {i: next(search) for i, search in enumerate(searches)}
    for _ in range(most_steps):
        if not trials:
            break
        for i, measured in zip(
            list(trials), measure(np.array(list(trials)), np.array(list(trials.values()))).tolist()
        ):
            try:
                trials[i] = searches[i].send(measured)
            except StopIteration as end:
                answers[i] = end.value
                del trials[i]
            except NoConvergence:
                del trials[i]
    return answers


def meeting(goal: Goal, start: float, low: float = 0.0, high: float = math.inf, slope: float = 0.0) -> Search:
    """The value in [low, high], near `start`, that meets the goal. `slope` is a guess at the measure's rise with ln(value)."""

    def value(t: float) -> float:
        # A value that keeps its sign is searched in its logarithm, where β is nearly linear.
        keeps_sign = (low >= 0 < start) or (high <= 0 > start)
        moved = start * math.exp(t) if keeps_sign else start + (abs(start) or 1.0) * math.sinh(t)
        return min(max(moved, low), high)

    tried = {0.0: (yield start) - goal.target}
    first = min(max(-tried[0.0] / slope, -0.7), 0.7) if slope and low >= 0 < start else 0.2
    a, b = 0.0, first if value(first) != start else -0.2
    while abs(tried[a]) >= goal.tolerance and not math.isnan(b) and len(tried) < 80:
        tried[b] = (yield value(b)) - goal.target
        a, b = b, _next_trial(tried, a, b, 1e-6 if goal.may_jump else 1e-10)
    if math.isnan(tried[a]):
        raise NoConvergence(f"{goal.symbol} was not found at {value(a):.4g}. Start from another value.")
    best = min(tried, key=lambda t: abs(tried[t]))
    if abs(tried[best]) < goal.tolerance:
        return value(best)
    for left, right in pairwise(sorted(tried) if goal.may_jump else ()):
        if tried[left] * tried[right] < 0 and right - left < 1e-5:
            return value(max(left, right, key=tried.__getitem__))
    reached = tried[best] + goal.target
    nearest = f"the nearest is {goal.symbol} = {reached:.3f}, at {value(best):.4g}"
    if abs(abs(reached) - FARTHEST) < 1e-9:
        nearest = "no limit state was found near it"
    raise NoConvergence(
        f"{goal.symbol} = {goal.target:g} cannot be reached: {nearest}. Change the target, or solve for another input."
    )


def least(
    goal: Goal,
    start: float,
    scan: Sequence[float],
    may_fall: bool,
    slope: float = 0.0,
    low: float = 0.0,
    high: float = math.inf,
) -> Search:
    """The least size that meets the goal. Where the measure `may_fall` as the size grows, it can be met twice.

    If the search from `start` fails, or ends on the falling side, the sizes of `scan` are tried in turn.
    """
    try:
        found = yield from meeting(goal, start, low, high, slope)
        if not may_fall or not (yield 0.97 * found) >= goal.target:
            return found
    except NoConvergence:
        pass
    tried: list[tuple[float, float]] = []
    for size in scan:
        if (measured := (yield size)) >= goal.target:
            return (yield from meeting(goal, size, tried[-1][0] if tried else low, size))
        if not math.isnan(measured):
            tried.append((size, measured))
    raise NoSize(tried)


def _next_trial(tried: dict[float, float], a: float, b: float, finest: float) -> float:
    """A secant step, kept inside the bracket once there is one; NaN when nothing is left to try."""
    slope = (tried[b] - tried[a]) / (b - a or 1)
    secant = b - tried[b] / slope if slope else math.nan
    places = sorted(tried)
    for left, right in pairwise(places):
        if tried[left] * tried[right] < 0:
            if right - left < finest:
                return math.nan
            slow = len(tried) > 8 and len(tried) % 2 == 0
            return secant if left < secant < right and not slow else (left + right) / 2
    far = 9.0  # a factor of 8,000 either way
    trial = min(max(secant, b - 1.5, -far), b + 1.5, far)
    if len(tried) < 10 and not math.isnan(secant) and trial not in tried:
        return trial
    untried = [t for step in (0.5, 1.0, 2.0, 3.0, 5.0, 7.0, far) for t in (step, -step) if t not in tried]
    return untried[0] if untried else math.nan
