"""What design takes from an oedometer test."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

_GAMMA, _WATER = 19.0, 9.81  # kN/m³, for the stress in the ground


class Increment(NamedTuple):
    """One step of load. A value that was not reported is 0."""

    stress: float  # at its end, kPa
    mv: float  # m²/MN
    void_ratio: float  # at its end


def results(
    steps: Sequence[Increment], depth: float, water: float | None
) -> Iterator[tuple[str, float, str]]:
    """Each quantity with its value and a note: mv at the stress in the ground, then Cc and Cr where they were measured."""
    in_ground = _GAMMA * depth - (0 if water is None else _WATER * max(depth - max(water, 0), 0))
    peak = next(
        (i for i, (step, following) in enumerate(pairwise(steps)) if following.stress < step.stress),
        len(steps) - 1,
    )
    loading = steps[: peak + 1]
    starts = [0.0, *(step.stress for step in loading)]
    if usable := [(start, step) for start, step in zip(starts, loading) if step.mv > 0]:
        start, step = next((pair for pair in usable if pair[1].stress > in_ground), usable[-1])
        yield "mv", step.mv, f"from {start:g} to {step.stress:g} kPa"
    if slopes := [slope for first, second in pairwise(loading) if (slope := _slope(first, second)) > 0]:
        yield (
            "Cc",
            round(max(slopes), 4),
            "the steepest loading step, which may fall short of the virgin line",
        )
    if steps[peak + 1 :] and (slope := _slope(min(steps[peak:]), steps[peak])) > 0:
        yield "Cr", round(slope, 4), "over the unloading"


def _slope(low: Increment, high: Increment) -> float:
    """−Δe / Δlog σ′."""
    known = low.void_ratio and high.void_ratio and 0 < low.stress < high.stress
    return (low.void_ratio - high.void_ratio) / math.log10(high.stress / low.stress) if known else 0.0
