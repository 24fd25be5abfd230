"""The scale of fluctuation of readings down a hole, and how many independent tests they are worth.

The model is a straight trend plus a Markov process, fitted by restricted likelihood. Real cones are smoother
or noisier than that from one reading to the next, so each is paired with one a little over half a scale away.
Noise can hide the correlation altogether. So it is also fitted as a part of its own, and the longer scale is kept.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array

FEWEST = 20  # readings from which to estimate a scale
_HALF_CHI2 = 1.92  # at 95%
_NOISES = (0.0, 0.02, 0.06, 0.15, 0.4, 1.0, 2.5, 6.0)  # variances, over that of the soil
_MOST_READINGS = 3000


class Scale(NamedTuple):
    theta: float
    low: float  # the 95% interval; 0 where the readings may be independent
    high: float


def profiles(depths: Array) -> list[Array]:
    """The indices of each sounding, from the top down. A new one starts where a long run of depths turns back."""
    order = np.argsort(depths, kind="stable")
    for direction in (1, -1):
        runs = np.split(np.arange(len(depths)), np.flatnonzero(direction * np.diff(depths) <= 0) + 1)
        if len(depths) >= 10 * len(runs):
            return [run[::direction] for run in runs]
    repeat = np.arange(len(order)) - np.searchsorted(depths[order], depths[order])
    return [order[repeat == k] for k in range(repeat.max() + 1)]


def independent(depths: Array, theta: float) -> float:
    """About the length over θ, and never more than the count."""
    return float(sum(1 + np.tanh(np.diff(depths[run]) / theta).sum() for run in profiles(depths)))


def variance_left(length: float, theta: float) -> float:
    """Γ², after averaging a Markov process over a length (Vanmarcke 1977)."""
    x = 2 * length / theta
    return float(2 * (x + np.expm1(-x)) / x**2)


def scale_of_fluctuation(values: Array, depths: Array) -> Scale | None:
    runs = profiles(depths)
    if len(values) < FEWEST + len(runs) - 1:
        return None
    trend = np.column_stack([np.ones(len(depths)), depths - depths.mean()])
    residuals = values - trend @ np.linalg.lstsq(trend, values)[0]
    if residuals.std() < 1e-9 * np.abs(values).max():
        return None
    plain = _paired_scale(residuals, trend, depths, runs)
    noisy = _scale_under_noise(residuals, trend, depths, runs)
    if not noisy or noisy.theta <= 1.5 * plain.theta * bool(plain.low):
        return plain
    return Scale(noisy.theta, min(noisy.low, plain.low or noisy.low), max(noisy.high, plain.high))


def _paired_scale(residuals: Array, trend: Array, depths: Array, runs: list[Array]) -> Scale:
    stride = _stride(residuals, runs)
    later, earlier = (
        np.concatenate([run[part] for run in runs]) for part in (slice(stride, None), slice(-stride))
    )
    gaps, columns = depths[later] - depths[earlier], np.column_stack([trend, residuals])
    count = len(residuals) / stride

    def likelihood(theta: float) -> float:
        rho = np.exp(-2 * gaps / theta)[:, None]
        white = columns.copy()
        white[later] = (columns[later] - rho * columns[earlier]) / np.sqrt(1 - rho**2)
        products = white.T @ white
        of_trend = np.linalg.slogdet(products[:2, :2])[1]
        return (
            -(
                (count - 2) * (np.linalg.slogdet(products)[1] - of_trend)
                + of_trend
                + np.log1p(-(rho**2)).sum() / stride
            )
            / 2
        )

    thetas = np.geomspace(np.median(gaps) / 5, 10 * np.ptp(depths), 160)
    return _most_likely(thetas, np.array([likelihood(theta) for theta in thetas]))


def _scale_under_noise(residuals: Array, trend: Array, depths: Array, runs: list[Array]) -> Scale | None:
    """With white noise added to the process. None where the readings show no such noise."""
    from scipy.linalg import cho_solve_banded, cholesky_banded  # slow to import

    order = np.concatenate(runs)[:_MOST_READINGS]
    gaps = np.concatenate([np.append(np.diff(depths[run]), np.inf) for run in runs])[: len(order) - 1]
    columns = np.column_stack([trend, residuals])[order]

    def likelihoods(theta: float) -> Iterator[float]:
        # The process has a tridiagonal inverse covariance Q, and (Q⁻¹ + noise I)⁻¹ = (I + noise Q)⁻¹ Q.
        rho = np.exp(-2 * gaps / theta)
        beside = -rho / (1 - rho**2)
        diagonal = 1 - np.append(rho * beside, 0) - np.append(0, rho * beside)
        weighted = diagonal[:, None] * columns
        weighted[1:] += beside[:, None] * columns[:-1]
        weighted[:-1] += beside[:, None] * columns[1:]
        for noise in _NOISES:
            factor = cholesky_banded(np.array([np.append(0, noise * beside), 1 + noise * diagonal]))
            products = columns.T @ cho_solve_banded((factor, False), weighted)
            of_trend, whole = np.linalg.slogdet(products[:2, :2])[1], np.linalg.slogdet(products)[1]
            volume = np.log1p(-(rho**2)).sum() + 2 * np.log(factor[1]).sum()
            yield -((len(order) - 2) * (whole - of_trend) + of_trend + volume) / 2

    thetas = np.geomspace(np.median(gaps[np.isfinite(gaps)]), 2 * np.ptp(depths), 30)
    table = np.array([list(likelihoods(theta)) for theta in thetas])
    return _most_likely(thetas, table.max(axis=1)) if table.max() > table[:, 0].max() + _HALF_CHI2 else None


def _most_likely(thetas: Array, likelihoods: Array) -> Scale:
    held = thetas[likelihoods > likelihoods.max() - _HALF_CHI2]
    return Scale(float(thetas[likelihoods.argmax()]), float(held[0] * (held[0] > thetas[0])), float(held[-1]))


def _stride(residuals: Array, runs: list[Array]) -> int:
    """The lag, in readings, at which the correlation first falls under 0.3."""
    longest = max(map(len, runs))
    sums = sum(
        np.fft.irfft(np.abs(np.fft.rfft(residuals[run], 2 * longest)) ** 2)[:longest]
        for run in runs
        if len(run) > 1
    )
    assert isinstance(sums, np.ndarray)
    return max(min(int(np.argmax(np.append(sums, 0) < 0.3 * sums[0])), longest // 10), 1)
