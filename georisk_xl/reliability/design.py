"""Reliability-based design, and fragility curves: FORM over a family of limit states."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from georisk_xl.errors import NeverFails
from georisk_xl.reliability.design_point import FARTHEST
from georisk_xl.reliability.form import FormResult, form
from georisk_xl.reliability.limit_state import LimitState
from georisk_xl.reliability.sizing import Goal, meeting, run

Family = Callable[[float], LimitState]


def beta_of(family: Family) -> Callable[[float], float]:
    """FORM's β at a value, starting from the last design point."""
    last: FormResult | None = None

    def beta(value: float) -> float:
        nonlocal last
        limit_state = family(value)
        try:
            last = form(limit_state, last.guess if last else None)
        except NeverFails:
            return math.copysign(FARTHEST, limit_state(np.zeros((1, limit_state.dimension)))[0])
        return last.beta

    return beta


def beta_goal(limit_state: LimitState, target: float) -> Goal:
    return Goal("β", target, 3e-3 if limit_state.costly else 1e-6, limit_state.may_jump or limit_state.pooled)


def design(
    family: Family,
    target: float,
    start: float,
    low: float = -math.inf,
    high: float = math.inf,
    slope: float = 0.0,
) -> float:
    """The value in [low, high], near `start`, at which β meets its target. `slope` is as for `meeting`."""
    first = family(start)
    measure = beta_of(lambda value: first if value == start else family(value))
    return run(meeting(beta_goal(first, target), start, low, high, slope), measure)


def fragility(family: Family, levels: Sequence[float]) -> Iterator[tuple[LimitState, FormResult | None]]:
    """FORM at each level, starting from the last design point; None where there is no limit state."""
    path: list[tuple[float, FormResult]] = []
    for level in levels:
        limit_state = family(level)
        start = path[-1][1].guess if path else None
        if (
            len(path) > 1
            and path[-1][0] != path[-2][0]
            and path[-1][1].guess.shape == path[-2][1].guess.shape
        ):
            onward = (level - path[-1][0]) / (path[-1][0] - path[-2][0])
            start = path[-1][1].guess + min(max(onward, -1), 1) * (path[-1][1].guess - path[-2][1].guess)
        try:
            result = form(limit_state, start)
        except NeverFails:
            yield limit_state, None
        else:
            path.append((level, result))
            yield limit_state, result
