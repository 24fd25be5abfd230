"""From the numbers that an engineer gives to a distribution. No number given is ever ignored."""

import math
from functools import lru_cache

from georisk_xl.probability.distributions import DISTRIBUTIONS, Distribution, ParameterError

_AGREEMENT = 0.01  # lets a rounded figure stand beside the ones that fix it


@lru_cache(maxsize=1024)
def distribution(
    name: str, mean: float | None, sd: float | None, low: float | None = None, high: float | None = None
) -> Distribution:
    """The named distribution; raises ParameterError where the numbers fit none."""
    kind = DISTRIBUTIONS[name]
    if sd is not None and sd <= 0:
        raise ParameterError("sd", f"The spread is {sd:g}. Type an SD or COV above 0.")
    lowest, highest = _bounds(name, low, high)
    if name == "uniform":
        mean, sd, lowest, highest = _uniform(mean, sd, lowest, highest)
    if mean is None:
        raise ParameterError("mean", "Mean is empty. Type the mean value.")
    if not lowest <= mean <= highest or (name == "beta" and mean in (lowest, highest)):
        raise ParameterError(
            "mean",
            f"Mean {mean:g} is not between Min {lowest:g} and Max {highest:g}. Change the Mean or the bounds.",
        )
    if name == "exponential" and mean > 0:
        sd = _implied("sd", sd, mean, mean, "An exponential's SD equals its Mean")
    if name == "triangular":
        sd = _triangular_sd(mean, sd, lowest, highest)
    if sd is None and not (kind.positive and mean <= 0):
        raise ParameterError(
            "sd",
            f"A {name} variable needs a spread. Type an SD or a COV, or clear Distribution for a constant.",
        )
    return kind(mean, sd or 0.0, lowest, highest)


def _bounds(name: str, low: float | None, high: float | None) -> tuple[float, float]:
    kind = DISTRIBUTIONS[name]
    given = {"low": None if kind.positive and low == 0 else low, "high": high}
    for field, value in given.items():
        if value is not None and not kind.bounded:
            raise ParameterError(
                field,
                f"A {name} variable takes no bounds. Clear Min and Max, or choose beta or truncated normal.",
            )
        if value is None and name in ("beta", "triangular"):
            raise ParameterError(field, f"A {name} variable needs both bounds. Type Min and Max.")
    if name == "truncated normal" and low is None and high is None:
        raise ParameterError("low", "A truncated normal needs a bound. Type Min, Max or both.")
    lowest, highest = -math.inf if low is None else low, math.inf if high is None else high
    if lowest >= highest:
        raise ParameterError("high", f"Max {highest:g} is not above Min {lowest:g}. Type a larger Max.")
    return (lowest, highest) if kind.bounded else (-math.inf, math.inf)


def _uniform(
    mean: float | None, sd: float | None, low: float, high: float
) -> tuple[float, float, float, float]:
    if math.isinf(low) and math.isinf(high) and mean is not None and sd is not None:
        return mean, sd, mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd
    if math.isinf(high - low):
        raise ParameterError(
            "low" if math.isinf(low) else "high", "A uniform variable needs both bounds. Type Min and Max."
        )
    spread = (high - low) / math.sqrt(12)
    mean = _implied("mean", mean, (low + high) / 2, spread, "A uniform's Mean lies midway between its bounds")
    return mean, _implied("sd", sd, spread, spread, "A uniform's SD follows from its bounds"), low, high


def _triangular_sd(mean: float, sd: float | None, low: float, high: float) -> float:
    span, mode = high - low, 3 * mean - low - high
    if not low - 1e-9 * span <= mode <= high + 1e-9 * span:
        raise ParameterError(
            "mean",
            f"A triangle on these bounds has its mean between {low + span / 3:.4g} and {high - span / 3:.4g}. "
            "Type the mean, (Min + mode + Max) / 3, and not the mode.",
        )
    spread = math.sqrt((span**2 - (mode - low) * (high - mode)) / 18)
    return _implied("sd", sd, spread, spread, "A triangular SD follows from Mean, Min and Max")


def _implied(field: str, given: float | None, implied: float, scale: float, reason: str) -> float:
    if given is not None and abs(given - implied) > _AGREEMENT * scale:
        raise ParameterError(
            field, f"{reason}: {implied:.4g}, not {given:.4g}. Clear this cell or make it agree."
        )
    return implied
