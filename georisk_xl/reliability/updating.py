"""The probability of failure given evidence: P(F ∩ Z) / P(Z), after Straub (2011).

A measurement's auxiliary variable is integrated out, which leaves its likelihood as a weight (Straub and Papaioannou
2015). Each of the two probabilities is found by importance sampling about its own design points.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, ndtri

from georisk_xl.arrays import Array
from georisk_xl.errors import NoConvergence
from georisk_xl.reliability.form import MATTERS
from georisk_xl.reliability.limit_state import LimitState

_STEP, _REPEATS, _FIRST, _MOST = 1e-5, 8, 256, 32_768  # the last two are points in each repeat
_WANTED, _PATIENCE, _MOST_CENTRES = (
    0.004,
    30_000,
    6,
)  # the standard error of β; twice that will do after so many points
_STIFF, _LOGISTIC, _WIDER = 1.0, 0.65, 1.2


class Condition(NamedTuple):
    state: LimitState
    side: int  # +1 where it was safe, −1 where it failed


class Evidence(NamedTuple):
    misfits: Sequence[Callable[[Array], Array]] = ()  # of each measurement, in its own standard deviations
    conditions: Sequence[Condition] = ()

    def misfit(self, u: Array) -> Array:
        return np.column_stack([each(u) for each in self.misfits]) if self.misfits else np.zeros((len(u), 0))

    def log_density(self, u: Array) -> Array:
        """Of the standard normals and the evidence together, but for a constant."""
        log = -0.5 * ((u**2).sum(axis=1) + (self.misfit(u) ** 2).sum(axis=1))
        for state, side in self.conditions:
            log = np.where((state(u) > 0) == (side > 0), log, -np.inf)
        return np.asarray(log)


class Centre(NamedTuple):
    """The likeliest point, with the misfits there and their slopes."""

    u: Array
    misfit: Array
    slopes: Array

    @property
    def cost(self) -> float:
        return float(self.u @ self.u + self.misfit @ self.misfit)


class Updated(NamedTuple):
    pf: float
    beta: float
    error: float  # the standard error of β


class Posterior:
    """The variables given the evidence, as weighted points."""

    def __init__(self, evidence: Evidence, dimension: int, seed: int) -> None:
        self.evidence, self.seed = evidence, seed
        centre = _likeliest(evidence, (), np.zeros(dimension))
        if centre is None:
            raise NoConvergence(
                "No values of the variables agree with all of this evidence. Check it, or widen their spreads."
            )
        self.centre, count = centre, _FIRST
        while True:
            self.u, log_weights = _sample(evidence, centre, count, seed)
            self.weights = np.exp(log_weights + evidence.log_density(self.u) + centre.cost / 2)
            self.totals = self.weights.reshape(_REPEATS, -1).mean(axis=1)
            if count >= _MOST or _relative_error(self.totals) < _WANTED:
                break
            count *= 4
        if not self.totals.any():
            raise NoConvergence(
                "No sample agrees with all of this evidence. Check it, or widen the variables' spreads."
            )

    @property
    def plausibility(self) -> float:
        """The chance of evidence that fits as badly as this, or worse."""
        if not self.evidence.misfits:
            return float(self.totals.mean() * math.exp(-self.centre.cost / 2))
        return float(chdtrc(len(self.evidence.misfits), self.centre.cost))

    def moments(self, values: Array) -> tuple[float, float]:
        mean = float(np.average(values, weights=self.weights))
        return mean, math.sqrt(np.average((values - mean) ** 2, weights=self.weights))

    def failure(self, state: LimitState, guesses: Sequence[Array]) -> Updated:
        """`guesses` are design points before the evidence."""
        modes = state.modes if state.modes and not state.parallel else [state]
        starts = [(mode, self.centre.u) for mode in modes]
        starts += [(state, u) for u in guesses] if len(guesses) > len(modes) or not state.ratio else []
        found = [
            centre for mode, u in starts if (centre := _likeliest(self.evidence, [Condition(mode, -1)], u))
        ]
        centres: list[Centre] = []
        for centre in sorted(
            found or [_at(self.evidence, u) for u in guesses], key=lambda centre: centre.cost
        ):
            if not centres or (
                centre.cost < centres[0].cost + 1.5 * MATTERS and _is_apart(centre.u, centres, 1.0)
            ):
                centres.append(centre)
        if not centres:
            return Updated(0.0, math.inf, 0.0)
        likely = centres[0].cost < self.centre.cost + 0.5  # then the two are best taken from the same points
        count, spent = 4 * _FIRST, 0
        while True:
            each, heaviest = (
                self._from_own_points(state, count) if likely else self._about(state, centres, count)
            )
            result = _summary(each, 0.0 if likely else _relative_error(self.totals))
            spent += _REPEATS * count * len(centres)
            if count >= _MOST or (result.pf > 0 and result.error < _WANTED * (1 + (spent > _PATIENCE))):
                return result
            # Where the limit state curves toward the origin, heavy points show the failures that the centres miss.
            if heaviest is not None and len(centres) < _MOST_CENTRES and _is_apart(heaviest, centres, 1.5):
                centres.append(_at(self.evidence, heaviest))
            else:
                count *= 2 if result.pf > 0 else 4

    def _from_own_points(self, state: LimitState, count: int) -> tuple[Array, None]:
        u, log_weights = _sample(self.evidence, self.centre, count, self.seed)
        weights = np.exp(log_weights + self.evidence.log_density(u) + self.centre.cost / 2).reshape(
            _REPEATS, -1
        )
        return (weights * (state(u) <= 0).reshape(_REPEATS, -1)).mean(axis=1) / (
            weights.mean(axis=1) + 1e-300
        ), None

    def _about(self, state: LimitState, centres: Sequence[Centre], count: int) -> tuple[Array, Array | None]:
        """Each repeat's estimate, with each centre sampling the failures nearest to it; and the middle of the heaviest points."""
        each, spread, heaviest = np.zeros(_REPEATS), 0.0, None
        for i, centre in enumerate(centres):
            u, log_weights = _sample(self.evidence, centre, count, self.seed + 1 + i)
            counted = np.flatnonzero(
                np.argmin([other.u @ other.u - 2 * u @ other.u for other in centres], axis=0) == i
            )
            if not counted.size or not (counted := counted[state(u[counted]) <= 0]).size:
                continue
            weights = np.exp(
                log_weights[counted] + self.evidence.log_density(u[counted]) + self.centre.cost / 2
            )
            each += np.bincount(counted // count, weights, _REPEATS) / count
            if weights @ weights > spread:
                beside = (u[counted] - centre.u) @ (u[counted[weights.argmax()]] - centre.u) > 0
                spread, heaviest = weights @ weights, np.average(u[counted], 0, weights**2 * beside + 1e-300)
        return each / self.totals.mean(), heaviest


def _is_apart(u: Array, centres: Sequence[Centre], distance: float) -> bool:
    return all(np.linalg.norm(u - centre.u) > distance for centre in centres)


def _relative_error(each: Array) -> float:
    return float(each.std(ddof=1) / each.mean() / math.sqrt(len(each))) if each.any() else math.inf


def _summary(each: Array, of_evidence: float) -> Updated:
    pf = min(float(each.mean()), 1.0)
    if not 0 < pf < 1:
        return Updated(pf, math.inf if pf == 0 else -math.inf, 0.0)
    beta = -float(ndtri(pf))
    density = math.exp(-(beta**2) / 2) / math.sqrt(2 * math.pi)
    return Updated(pf, beta, pf * math.hypot(_relative_error(each), of_evidence) / density)


def _at(evidence: Evidence, u: Array) -> Centre:
    misfits = evidence.misfit(u + _STEP * np.eye(len(u) + 1, len(u), -1))
    return Centre(u, misfits[0], (misfits[1:] - misfits[0]).T / _STEP)


def _likeliest(evidence: Evidence, more: Sequence[Condition], u: Array) -> Centre | None:
    """By Gauss and Newton, with every condition as its tangent plane. None where they cannot all hold."""
    damping, last, conditions = 1.0, np.zeros(len(u)), [*evidence.conditions, *more]
    for _ in range(60):
        centre = _at(evidence, u)
        root = np.linalg.inv(np.linalg.cholesky(np.eye(len(u)) + centre.slopes.T @ centre.slopes)).T
        free = root @ (root.T @ (centre.slopes.T @ (centre.slopes @ u - centre.misfit)))
        planes = [
            (side * float(g[0]), side * slope[0])
            for state, side in conditions
            for g, slope in [state.linearise(u[None])]
        ]
        shift = _least_distance(
            [root.T @ slope for _, slope in planes], [slope @ (u - free) - g for g, slope in planes], len(u)
        )
        if shift is None:
            return None
        step = free + root @ shift - u
        size = float(np.linalg.norm(step))
        if size < 0.03 and np.linalg.norm(centre.slopes @ step) < 0.1:
            return centre._replace(u=u + step, misfit=centre.misfit + centre.slopes @ step)
        damping = (
            damping / 2 if step @ last < 0 and size > 0.6 * np.linalg.norm(last) else min(1.0, 1.3 * damping)
        )
        u, last = u + step * min(damping, 3 / size), step
        if u @ u > 37**2:
            return None
    return _at(evidence, u)


def _least_distance(normals: Sequence[Array], distances: Sequence[float], d: int) -> Array | None:
    """The shortest v with normal · v ≥ distance for each (Lawson and Hanson 1974)."""
    if all(distance <= 0 for distance in distances):
        return np.zeros(d)
    from scipy.optimize import nnls  # slow to import

    planes = np.column_stack([normals, distances])
    planes, target = (
        (planes / (np.linalg.norm(planes[:, :-1], axis=1, keepdims=True) + 1e-12)).T,
        np.eye(d + 1)[-1],
    )
    residual = planes @ nnls(planes, target, maxiter=2000)[0] - target
    return None if -residual[-1] < 1e-5 else np.asarray(-residual[:-1] / residual[-1])


@lru_cache(maxsize=24)
def _uniforms(count: int, d: int, seed: int) -> Array:
    """Sobol's points, scrambled afresh for each repeat."""
    from scipy.stats import qmc  # slow to import

    rng = np.random.default_rng(seed)
    return np.clip(
        np.vstack([qmc.Sobol(d, rng=rng).random(count) for _ in range(_REPEATS)]), 1e-12, 1 - 1e-12
    )


def _sample(evidence: Evidence, centre: Centre, count: int, seed: int) -> tuple[Array, Array]:
    """Points about a centre, narrowed where it is measured; and the logarithm of 1 over their density, but for a constant."""
    d = len(centre.u)
    left, sizes, right = (
        np.linalg.svd(centre.slopes, full_matrices=False)
        if len(centre.misfit)
        else (np.zeros((0, 0)), np.zeros(0), np.zeros((0, d)))
    )
    k = int((sizes > _STIFF).sum())
    rest = np.linalg.qr(np.column_stack([right[:k].T, centre.u + 1e-9, np.eye(d)]))[0][:, k:]
    p, spreads = _uniforms(count, d, seed), _LOGISTIC / np.sqrt(1 + sizes[:k] ** 2)
    z, wider = ndtri(p[:, k:]), _WIDER ** min(4 / d, 1)  # so that failures beside the centre weigh less
    along = centre.u + wider * z @ rest.T
    # A logistic has longer tails than a normal, which keeps the weights bounded.
    across = np.log(p[:, :k] / (1 - p[:, :k])) * spreads
    log_weights = (
        (d - k) * math.log(wider)
        + 0.5 * (z**2).sum(axis=1)
        - np.log(p[:, :k] * (1 - p[:, :k]) * math.sqrt(2 * math.pi) / spreads).sum(axis=1)
    )
    # A precise measurement is a curved ridge. Each point is moved onto it by a shear, which changes no density.
    for _ in range(6 if k and sizes[0] > 3 else 0):
        gaps = (evidence.misfit(along) - centre.misfit) @ left[:, :k]
        along = along - np.clip(gaps / sizes[:k], -1.5, 1.5) @ right[:k]
        if np.quantile(np.abs(gaps), 0.95) < 2:
            break
    return along + across @ right[:k], log_weights
