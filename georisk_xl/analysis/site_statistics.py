"""From tests to a row of the variables table, and to the figures that a report quotes."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.special import log_ndtr

from georisk_xl.arrays import Array
from georisk_xl.cells.values import CellError, Value
from georisk_xl.errors import InputError
from georisk_xl.probability.censored import completed
from georisk_xl.probability.distributions import ParameterError
from georisk_xl.probability.fluctuation import independent, profiles, scale_of_fluctuation, variance_left
from georisk_xl.probability.parameters import distribution
from georisk_xl.probability.sample import Spread, pooled, predict, prior_between, quantile
from georisk_xl.tables.options import Options
from georisk_xl.tables.tests import Sample

FEWEST = 3
WORTH_LITTLE = (
    "The readings are worth under three independent tests. Keep to one soil, or give a cov or a prior."
)
_CLOSE, _USUAL_THETA = 0.1, 0.5  # m: a few readings this close are a cone's, and are given this scale
_SHORTEST_THETA = 0.2  # m: below this, an estimate from a cone measures its noise
_TRIED = ("normal", "lognormal", "gamma", "weibull", "gumbel")


class Evidence:
    """What the tests and the options say, of the values or of their logarithms."""

    def __init__(self, sample: Sample, options: Options, logs: bool) -> None:
        _require(sample, options, logs)
        self.options, self.logs, self.sample = options, logs, sample
        self.values = np.log(sample.values) if logs else sample.values
        self.mean, self.warnings = float(self.values.mean()), list[str]()
        self.hidden, informative = (
            0.0,
            1.0,
        )  # the variance that lies past limits, and the share of information left
        if sample.sides is not None and sample.sides.any():
            informative = self._complete(sample.sides)
        self.scale = None if sample.depths is None else scale_of_fluctuation(self.values, sample.depths)
        self.theta = options.theta or (self.scale.theta if self.scale and self.scale.low else None)
        self.count = self._independent(sample.depths)
        self.count = max(self.count * informative, min(2, self.count))

    def _complete(self, sides: Array) -> float:
        """Puts its expectation in place of each limit."""
        self.count, exact = len(sides), self.values[sides == 0]
        if not exact.size or (np.ptp(exact) == 0 and not (self.options.cov or self.options.prior)):
            raise InputError(
                self.sample.where,
                "Too many tests are only known to be below or above a limit. Give two exact values, or one and the option cov.",
            )
        self.values, variances, sd = completed(
            self.values, sides, lambda own: math.sqrt(self.spread(Spread(own, self.count)).variance)
        )
        self.mean, self.hidden = float(self.values.mean()), float(variances.mean())
        return 1 - self.hidden / sd**2

    def _independent(self, depths: Array | None) -> float:
        theta, count = self.theta, len(self.values)
        if depths is None:
            return count
        gaps = np.concatenate([np.diff(depths[run]) for run in profiles(depths)])
        gap = float(np.median(gaps)) if gaps.size else math.inf
        if gap <= _CLOSE and not self.options.theta and (theta or 0) < min(10 * gap, _SHORTEST_THETA):
            theta = _USUAL_THETA
            self.warnings.append(
                f"These close readings are too few or too noisy to give a scale of fluctuation, so {theta} m is taken. Give theta."
            )
        worth = independent(depths, theta) if theta else count
        if worth < min(FEWEST, count) and not (self.options.cov or self.options.prior):
            self.warnings.append(WORTH_LITTLE)
        return max(worth, min(2, count))

    def sd_of(self, cov: float) -> float:
        return math.sqrt(math.log1p(cov**2)) if self.logs else cov * abs(self.mean)

    def own_spread(self) -> Spread:
        if self.count <= 1:
            return Spread(0.0, 0.0)
        return Spread((float(self.values.var()) + self.hidden) / (1 - 1 / self.count), self.count - 1)

    def spread(self, own: Spread | None = None) -> Spread:
        """Of the tests. A known or published COV is the soil's own, so the error of measurement adds to it."""
        options, error = self.options, self.sd_of(self.options.error) ** 2
        if options.cov:
            return Spread(self.sd_of(options.cov) ** 2 + error, math.inf)
        if options.prior:
            prior = prior_between(*map(self.sd_of, options.prior))
            return pooled(prior._replace(variance=prior.variance + error), own or self.own_spread())
        return own or self.own_spread()

    def left(self) -> float:
        if not self.options.average:
            return 1.0
        if not self.theta:
            raise InputError(
                self.options.where("average"),
                "Averaging needs a scale of fluctuation, and these tests give none. Add theta, in m.",
            )
        return variance_left(self.options.average, self.theta)

    def error(self) -> float:
        variance = self.sd_of(self.options.error) ** 2
        if variance and variance >= self.spread().variance:
            raise InputError(
                self.options.where("error"),
                "This error is more than the tests' whole scatter. Lower it, or give a cov.",
            )
        return variance

    def fractile(self, left: float, spread: Spread, error: float = 0.0) -> float:
        value = predict(self.mean, spread, self.count, left, error).at(0.05)
        return math.exp(value) if self.logs else value


def _require(sample: Sample, options: Options, logs: bool) -> None:
    count, helped = len(sample.values), options.cov or options.prior
    if options.cov and options.prior:
        raise InputError(
            options.where("prior"),
            "A known COV leaves nothing for a prior to say. Keep one of cov and prior.",
        )
    if count < (1 if helped else FEWEST):
        raise InputError(
            sample.where,
            f"There are too few values: {count}. Give {FEWEST} or more, or one with the option cov or prior.",
        )
    if not helped and not np.ptp(sample.values):
        raise InputError(
            sample.where,
            "The values are all the same, which says nothing of their spread. Give the option cov or prior.",
        )
    if logs and sample.values.min() <= 0:
        raise InputError(
            sample.lowest,
            f"A test is {sample.values.min():g}, but a lognormal is above 0. Choose normal, or fix the value.",
        )


def fitted_row(sample: Sample, logs: bool, options: Options, warnings: list[str]) -> list[Value]:
    return row_of(Evidence(sample, options, logs), warnings)


def row_of(evidence: Evidence, warnings: list[str]) -> list[Value]:
    """Distribution, Mean, SD and DOF."""
    logs = evidence.logs
    location, scale, dof = predict(
        evidence.mean, evidence.spread(), evidence.count, evidence.left(), evidence.error()
    )
    warnings += evidence.warnings
    mean = math.exp(location + scale**2 / 2) if logs else location
    sd = mean * math.sqrt(math.expm1(scale**2)) if logs else scale
    return ["lognormal" if logs else "normal", mean, sd, "" if dof == math.inf else dof]


def statistics(sample: Sample, options: Options, warnings: list[str]) -> Iterator[tuple[str, Value]]:
    plain, values = Evidence(sample, options, False), sample.values
    logged = Evidence(sample, options, True) if values.min() > 0 else None
    warnings += plain.warnings
    scatter, spread = float(plain.values.var()) + plain.hidden, plain.spread()
    sd = math.sqrt(scatter * len(values) / (len(values) - 1)) if len(values) > 1 else math.nan
    yield from (
        ("Count", len(values)),
        ("Mean", plain.mean),
        ("SD", sd),
        ("COV", sd / abs(plain.mean or math.nan)),
    )
    yield from (
        ("Least", float(values.min())),
        ("Greatest", float(values.max())),
        ("Independent tests", plain.count),
    )
    widening, what = math.sqrt(1 + 1 / plain.count), "averaged" if options.average else "a point"
    yield "kn, variance unknown", quantile(0.95, plain.count - 1) * widening if plain.count > 1 else math.nan
    yield "kn, variance known", quantile(0.95, math.inf) * widening
    yield f"Characteristic value: 5% of {what}, normal", plain.fractile(plain.left(), spread, plain.error())
    lognormal = logged.fractile(logged.left(), logged.spread(), logged.error()) if logged else CellError.NA
    yield f"Characteristic value: 5% of {what}, lognormal", lognormal
    yield "Characteristic value: cautious average (95%)", plain.fractile(0.0, spread)
    if sample.depths is not None:
        yield from _with_depth(plain, sample.depths)
    for name in _TRIED:
        yield f"Misfit of {name} (Anderson-Darling)", _misfit(name, values, sd)


def _with_depth(evidence: Evidence, depths: Array) -> Iterator[tuple[str, Value]]:
    offsets, values = depths - depths.mean(), evidence.values
    squares = float(offsets @ offsets) or math.nan
    slope = float(offsets @ values) / squares
    residuals = values - evidence.mean - slope * offsets
    doubt = (
        math.sqrt(residuals @ residuals / squares / (evidence.count - 2)) if evidence.count > 2 else math.nan
    )
    yield "Trend: value at depth 0", evidence.mean - slope * float(depths.mean())
    yield "Trend: rise per metre", slope
    yield "Trend: standard error of the rise", doubt
    labels = ("Scale of fluctuation (m)", "Its 95% interval, from", "Its 95% interval, to")
    yield from zip(labels, evidence.scale or [CellError.NA] * 3)


def _misfit(name: str, values: Array, sd: float) -> Value:
    """With the tests' own mean and SD. The least is the best."""
    with suppress(ParameterError), np.errstate(all="ignore"):
        if sd > 0 and (values.min() > 0 or name in ("normal", "gumbel")):
            z, count = distribution(name, float(values.mean()), sd).to_normal(np.sort(values)), len(values)
            return -count - float((2 * np.arange(count) + 1) @ (log_ndtr(z) + log_ndtr(-z[::-1]))) / count
    return CellError.NA
