"""Marginal distributions, each as a map to and from one standard normal variable.

Upper tails go through survival functions, so that both tails stay accurate out to |z| = 8.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from georisk_xl.arrays import Array
from georisk_xl.probability.quantile_table import tabulated


class ParameterError(ValueError):
    """Parameters that fit no such distribution. `field` is mean, sd, low or high."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(problem)
        self.field = field


@dataclass(frozen=True)
class Distribution(ABC):
    """Given by the mean and SD of the variable itself, and by its bounds where it has any."""

    mean: float
    sd: float
    low: float = -math.inf
    high: float = math.inf

    bounded = False  # takes Min and Max
    needs_bounds = False
    positive = False  # starts at 0
    spread_follows = ""  # from what, where it is not free

    @classmethod
    def implied_sd(cls, mean: float, low: float, high: float) -> float:
        """Where the spread follows."""
        raise NotImplementedError

    def __post_init__(self) -> None:
        if self.positive and self.mean <= 0:
            raise ParameterError(
                "mean", f"Mean is {self.mean:g}, but this distribution is positive. Type a Mean above 0."
            )

    @abstractmethod
    def from_normal(self, z: Array) -> Array: ...

    @abstractmethod
    def to_normal(self, x: Array) -> Array: ...

    def equivalent_normal(self, x: float) -> tuple[float, float]:
        """Mean and SD of the normal with the same CDF and density at x (Rackwitz and Fiessler 1978)."""
        with np.errstate(all="ignore"):
            z = float(self.to_normal(np.array([x]))[0])
        if not abs(z) < 37:
            raise ParameterError(
                "x", f"{x:g} lies outside the distribution. Use a value that the variable can take."
            )
        return self.equivalent_normal_at(z)

    def equivalent_normal_at(self, z: float) -> tuple[float, float]:
        below, x, above = self.from_normal(np.array([z - 1e-5, z, z + 1e-5]))
        sd = float(above - below) / 2e-5
        return float(x) - z * sd, sd


def _by_tail(z: Array, lower: Callable[[Array], Array], upper: Callable[[Array], Array]) -> Array:
    """Apply to the smaller tail probability the quantile function of that tail."""
    tail, high = ndtr(-np.abs(z)), z > 0
    x = np.empty_like(tail)
    x[~high], x[high] = lower(tail[~high]), upper(tail[high])
    return x


def _from_tails(below: Array, above: Array) -> Array:
    return np.where(below < above, ndtri(below), -ndtri(above))


def _shape_for(cov: float, lowest: float, highest: float) -> float:
    """The s for which E^s, with E standard exponential, has this coefficient of variation."""
    for _ in range(60):
        s = (lowest + highest) / 2
        if math.lgamma(1 + 2 * s) - 2 * math.lgamma(1 + s) < math.log1p(cov**2):
            lowest = s
        else:
            highest = s
    return s


class Normal(Distribution):
    def from_normal(self, z: Array) -> Array:
        return self.mean + self.sd * z

    def to_normal(self, x: Array) -> Array:
        return (x - self.mean) / self.sd


def log_moments(mean: float, sd: float) -> tuple[float, float]:
    """The mean and SD of a lognormal variable's logarithm."""
    variance = math.log1p((sd / mean) ** 2)
    return math.log(mean) - variance / 2, math.sqrt(variance)


class Lognormal(Distribution):
    positive = True

    @cached_property
    def _log(self) -> tuple[float, float]:
        return log_moments(self.mean, self.sd)

    def from_normal(self, z: Array) -> Array:
        return np.exp(self._log[0] + self._log[1] * z)

    def to_normal(self, x: Array) -> Array:
        return (np.log(x) - self._log[0]) / self._log[1]


class Beta(Distribution):
    bounded = needs_bounds = True

    def __post_init__(self) -> None:
        widest = math.sqrt((self.mean - self.low) * (self.high - self.mean))
        if self.sd >= widest:
            raise ParameterError(
                "sd",
                f"SD is {self.sd:g}, too wide for its bounds. Keep it below {widest:.4g}, or widen Min and Max.",
            )

    @cached_property
    def _shapes(self) -> tuple[float, float]:
        share = (self.mean - self.low) / (self.high - self.low)
        total = (self.mean - self.low) * (self.high - self.mean) / self.sd**2 - 1
        return share * total, (1 - share) * total

    @tabulated
    def from_normal(self, z: Array) -> Array:
        a, b = self._shapes
        high = z > 0
        if not np.count_nonzero(high):
            return self.low + (self.high - self.low) * special.betaincinv(a, b, ndtr(z))
        part = (self.high - self.low) * special.betaincinv(
            np.where(high, b, a), np.where(high, a, b), ndtr(-np.abs(z))
        )
        return np.where(high, self.high - part, self.low + part)

    def to_normal(self, x: Array) -> Array:
        (a, b), span = self._shapes, self.high - self.low
        return _from_tails(
            special.betainc(a, b, (x - self.low) / span), special.betainc(b, a, (self.high - x) / span)
        )


class Uniform(Distribution):
    bounded = True
    spread_follows = "A uniform's SD follows from its bounds"

    @classmethod
    def implied_sd(cls, mean: float, low: float, high: float) -> float:
        return (high - low) / math.sqrt(12)

    def from_normal(self, z: Array) -> Array:
        return self.low + (self.high - self.low) * ndtr(z)

    def to_normal(self, x: Array) -> Array:
        return _from_tails((x - self.low) / (self.high - self.low), (self.high - x) / (self.high - self.low))


class Triangular(Distribution):
    """The mode follows from the mean: 3 × mean − low − high."""

    bounded = needs_bounds = True
    spread_follows = "A triangular SD follows from Mean, Min and Max"

    @classmethod
    def implied_sd(cls, mean: float, low: float, high: float) -> float:
        span, mode = high - low, 3 * mean - low - high
        if not low - 1e-9 * span <= mode <= high + 1e-9 * span:
            raise ParameterError(
                "mean",
                f"A triangle on these bounds has its mean between {low + span / 3:.4g} and {high - span / 3:.4g}. "
                "Type the mean, (Min + mode + Max) / 3, and not the mode.",
            )
        return math.sqrt((span**2 - (mode - low) * (high - mode)) / 18)

    @cached_property
    def _sides(self) -> tuple[float, float, float]:
        span = self.high - self.low
        rise = min(max(3 * self.mean - 2 * self.low - self.high, 0), span)
        return span, rise, span - rise

    def from_normal(self, z: Array) -> Array:
        span, rise, fall = self._sides
        below, above = ndtr(z), ndtr(-z)
        rising = np.where(z < 0, below * span < rise, above * span > fall)
        return np.where(
            rising, self.low + np.sqrt(below * span * rise), self.high - np.sqrt(above * span * fall)
        )

    def to_normal(self, x: Array) -> Array:
        span, rise, fall = self._sides
        below = np.maximum(x - self.low, 0) ** 2 / (span * rise or 1)
        above = np.maximum(self.high - x, 0) ** 2 / (span * fall or 1)
        return np.where(x < self.low + rise, ndtri(below), -ndtri(above))


class Exponential(Distribution):
    positive = True
    spread_follows = "An exponential's SD equals its Mean"

    @classmethod
    def implied_sd(cls, mean: float, low: float, high: float) -> float:
        return mean

    def from_normal(self, z: Array) -> Array:
        return -self.mean * log_ndtr(-z)

    def to_normal(self, x: Array) -> Array:
        return -ndtri_exp(-x / self.mean)


class Gamma(Distribution):
    positive = True

    @tabulated
    def from_normal(self, z: Array) -> Array:
        shape = (self.mean / self.sd) ** 2
        standard = _by_tail(
            z, lambda p: special.gammaincinv(shape, p), lambda p: special.gammainccinv(shape, p)
        )
        return standard * self.mean / shape

    def to_normal(self, x: Array) -> Array:
        shape = (self.mean / self.sd) ** 2
        standard = x * shape / self.mean
        return _from_tails(special.gammainc(shape, standard), special.gammaincc(shape, standard))


class Gumbel(Distribution):
    """Extreme value type I, of largest values."""

    def from_normal(self, z: Array) -> Array:
        return self.mean - self.sd * math.sqrt(6) / math.pi * (np.euler_gamma + np.log(1e-308 - log_ndtr(z)))

    def to_normal(self, x: Array) -> Array:
        return ndtri_exp(-np.exp((self.mean - x) * math.pi / (self.sd * math.sqrt(6)) - np.euler_gamma))


class Frechet(Distribution):
    """Extreme value type II, of largest values."""

    positive = True

    @cached_property
    def _power(self) -> float:
        return _shape_for(self.sd / self.mean, 0, -0.5)

    def from_normal(self, z: Array) -> Array:
        return self.mean / math.gamma(1 + self._power) * (1e-308 - log_ndtr(z)) ** self._power

    def to_normal(self, x: Array) -> Array:
        return ndtri_exp(-((x * math.gamma(1 + self._power) / self.mean) ** (1 / self._power)))


class Weibull(Distribution):
    positive = True

    @cached_property
    def _power(self) -> float:
        return _shape_for(self.sd / self.mean, 0, 30)

    def from_normal(self, z: Array) -> Array:
        return self.mean / math.gamma(1 + self._power) * (-log_ndtr(-z)) ** self._power

    def to_normal(self, x: Array) -> Array:
        return -ndtri_exp(-((x * math.gamma(1 + self._power) / self.mean) ** (1 / self._power)))


class TruncatedNormal(Distribution):
    """Mean and SD are those of the parent normal."""

    bounded = True

    @cached_property
    def _cut(self) -> tuple[float, float, float]:
        below, above = ndtr((self.low - self.mean) / self.sd), ndtr((self.mean - self.high) / self.sd)
        return below, above, 1 - below - above

    def from_normal(self, z: Array) -> Array:
        below, above, kept = self._cut
        parent = _by_tail(z, lambda p: ndtri(below + p * kept), lambda p: -ndtri(above + p * kept))
        return np.clip(self.mean + self.sd * parent, self.low, self.high)

    def to_normal(self, x: Array) -> Array:
        below, above, kept = self._cut
        parent = (x - self.mean) / self.sd
        return _from_tails((ndtr(parent) - below) / kept, (ndtr(-parent) - above) / kept)


@dataclass(frozen=True)
class Mirrored(Distribution):
    """−X, for a force that pushes the other way: its long tail points away from 0, as that of X does."""

    original: Distribution | None = None

    @classmethod
    def of(cls, original: Distribution) -> "Mirrored":
        return cls(-original.mean, original.sd, -math.inf, 0.0 if original.positive else math.inf, original)

    def from_normal(self, z: Array) -> Array:
        assert self.original
        return -self.original.from_normal(-z)

    def to_normal(self, x: Array) -> Array:
        assert self.original
        return -self.original.to_normal(-x)
