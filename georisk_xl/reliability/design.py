"""Reliability-based design, and fragility curves: FORM over a family of limit states."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from georisk_xl.errors import NeverFails, NoConvergence
from georisk_xl.reliability.design_point import FARTHEST
from georisk_xl.reliability.form import FormResult, form
from georisk_xl.reliability.limit_state import LimitState

Family = Callable[[float], LimitState]


def design(
    family: Family, target: float, start: float, low: float = -math.inf, high: float = math.inf
) -> float:
    """The value in [low, high], near `start`, at which β meets its target."""
    last: FormResult | None = None

    def beta(value: float) -> float:
        nonlocal last
        limit_state = family(value)
        try:
            last = form(limit_state, last.guess if last else None)
        except NeverFails:
            return math.copysign(FARTHEST, limit_state(np.zeros((1, limit_state.dimension)))[0])
        return last.beta

    first = family(start)
    return reach(
        beta, "β", target, start, low, high, 3e-3 if first.costly else 1e-6, first.may_jump or first.pooled
    )


def reach(
    measure: Callable[[float], float],
    symbol: str,
    target: float,
    start: float,
    low: float,
    high: float,
    tolerance: float = 1e-6,
    stepped: bool = False,
    slope: float = 0.0,
) -> float:
    """Where `measure` meets its target. One that is `stepped` may jump over it: then, the safe side of the jump.

    `slope` is a guess at its rise with the logarithm of a positive value.
    """

    def value(t: float) -> float:
        # A positive value is searched in its logarithm, where β is nearly linear.
        moved = (
            start * math.exp(t)
            if (low >= 0 < start) or (high <= 0 > start)
            else start + (abs(start) or 1.0) * math.sinh(t)
        )
        return min(max(moved, low), high)

    tried = {0.0: measure(start) - target}
    first = min(max(-tried[0.0] / slope, -0.5), 0.5) if slope and low >= 0 < start else 0.2
    a, b = 0.0, first if value(first) != start else -0.2
    while abs(tried[a]) >= tolerance and not math.isnan(b) and len(tried) < 80:
        tried[b] = measure(value(b)) - target
        a, b = b, _next_trial(tried, a, b, 1e-6 if stepped else 1e-10)
    best = min(tried, key=lambda t: abs(tried[t]))
    if abs(tried[best]) < tolerance:
        return value(best)
    for left, right in pairwise(sorted(tried) if stepped else ()):
        if tried[left] * tried[right] < 0 and right - left < 1e-5:
            return value(max(left, right, key=tried.__getitem__))
    reached = tried[best] + target
    nearest = f"the nearest is {symbol} = {reached:.3f}, at {value(best):.4g}"
    if abs(abs(reached) - FARTHEST) < 1e-9:
        nearest = "no limit state was found near it"
    raise NoConvergence(
        f"{symbol} = {target:g} cannot be reached: {nearest}. Change the target, or solve for another input."
    )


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
