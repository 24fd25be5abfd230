"""β of many problems at once, each of which fails in any of several modes under any of many loadings.

In a loading one random action leads, and the others are fixed. For each leader only the worst loadings are searched.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import GeoRiskError, NeverFails
from georisk_xl.reliability.batch import MOST_POINTS, Mode, design_points
from georisk_xl.reliability.form import MATTERS, directions, form
from georisk_xl.reliability.half_spaces import union_beta_of_many
from georisk_xl.reliability.jumps import nearest_by_trial
from georisk_xl.reliability.limit_state import SMOOTH, LimitState

Margin = Callable[
    [Array, Array, Array], Array
]  # problems (n,), loadings (n, k) and points (n, k, d); it fails at 0 or less
_FAR = 20.0  # a β beyond which no failure is looked for
_KINK_STEPS = 18
_LEVELS = (0.0, 2.0, 4.5)  # of the leader, at which loadings are compared


class Loadings(NamedTuple):
    leaders: Array  # for each loading, a number that those with the same leader share; -1 where none leads
    dimensions: Array  # and that leader's dimension; -1 where it is not random
    dimension: int


class Reliability(NamedTuple):
    """β is infinite where no failure was found, and NaN where a search failed."""

    beta: Array
    mode: Array  # the index of that with the nearest point
    alpha: Array


def reliability(modes: Sequence[Margin], rows: Array, loadings: Loadings) -> Reliability:
    count, d = len(rows), loadings.dimension
    nearest, found, owners = np.full(count, np.inf), list[tuple[Array, Array]](), list[int]()
    with np.errstate(all="ignore"):
        for i, margin in enumerate(modes):
            for chosen in _worst_loadings(margin, rows, loadings).T:
                live = np.flatnonzero(chosen >= 0)
                betas, alphas = np.full((count, MOST_POINTS), np.inf), np.zeros((count, MOST_POINTS, d))
                betas[live], alphas[live] = _points(margin, rows[live], chosen[live], nearest[live], d)
                nearest = np.minimum(nearest, betas.min(axis=1))
                used = max(int((~np.isposinf(betas)).any(axis=0).sum()), 1)
                order = np.argsort(betas, axis=1)[:, :used]
                found.append(
                    (np.take_along_axis(betas, order, 1), np.take_along_axis(alphas, order[..., None], 1))
                )
                owners += [i] * used
        betas, alphas = (np.concatenate(each, axis=1) for each in zip(*found))
        betas = np.where(np.isnan(betas), np.inf, betas)
        first = betas.argmin(axis=1)
        beta = np.where(np.isnan(nearest), np.nan, union_beta_of_many(betas, alphas))
    return Reliability(beta, np.array(owners)[first], alphas[np.arange(count), first])


def _worst_loadings(margin: Margin, rows: Array, loadings: Loadings) -> Array:
    """For each problem, the loadings worth a search, the worst first; then -1."""
    count, every = len(rows), np.arange(len(loadings.leaders))
    lead = (loadings.dimensions[:, None] == np.arange(loadings.dimension)).astype(float)
    low, usual, high = (
        margin(
            rows,
            np.broadcast_to(every, (count, len(every))),
            np.broadcast_to(level * lead, (count, *lead.shape)),
        )
        for level in _LEVELS
    )
    picks = []
    for leader in np.unique(loadings.leaders[loadings.leaders >= 0]):
        own = every[loadings.leaders == leader]
        first, second = (own[margins[:, own].argmin(axis=1)] for margins in (usual, high))
        for pick, wanted in (
            (first, True),
            (second, high[np.arange(count), second] < high[np.arange(count), first] - 0.01),
        ):
            # A leader that helps is no worse than the loadings without it.
            adverse = (high < low - 1e-9)[np.arange(count), pick] | (loadings.dimensions[pick] < 0)
            picks.append(np.where(adverse & wanted, pick, -1))
    alone = int(every[loadings.leaders < 0][0])
    led = np.min(
        [np.where(pick < 0, np.inf, low[np.arange(count), pick]) for pick in picks]
        + [np.full(count, np.inf)],
        axis=0,
    )
    chosen = np.column_stack([*picks, np.where(low[:, alone] < led - 1e-9, alone, -1)])
    order = np.argsort(np.where(chosen < 0, np.inf, np.take_along_axis(usual, chosen, 1)), axis=1)
    chosen = np.take_along_axis(chosen, order, 1)
    return chosen[:, : max(int((chosen >= 0).sum(axis=1).max()), 1)]


def _points(margin: Margin, rows: Array, chosen: Array, nearest: Array, d: int) -> tuple[Array, Array]:
    def mode(live: Array, u: Array) -> Array:
        return margin(rows[live], chosen[live, None], u) if len(live) else np.zeros(u.shape[:2])

    betas, alphas = np.full((len(rows), MOST_POINTS), np.inf), np.zeros((len(rows), MOST_POINTS, d))
    horizon = np.minimum(
        np.sqrt(np.maximum(np.nan_to_num(nearest, posinf=_FAR), 0) ** 2 + 1.5 * MATTERS), _FAR
    )
    trusted = design_points(mode, horizon, np.full((len(rows), d), np.nan), betas, alphas)
    if (left := np.flatnonzero(~trusted)).size:
        beta, alpha = _on_a_kink(mode, left, horizon[left], d)
        known = (
            np.linalg.norm(betas[left, :, None] * alphas[left] - (beta[:, None] * alpha)[:, None], axis=2)
            < 0.3
        ).any(axis=1)
        new = np.isfinite(beta) & ~known
        betas[left[new], -1], alphas[left[new], -1] = beta[new], alpha[new]
        trusted[left] = ~np.isnan(beta)
    for i in np.flatnonzero(~trusted):
        state = LimitState.of(lambda u, i=i: mode(np.array([i]), u[None])[0], d)  # type: ignore[misc]
        betas[i] = np.inf
        for slot, point in enumerate(_alone(state, nearest[i])[:MOST_POINTS]):
            betas[i, slot], alphas[i, slot] = point
    return betas, alphas


def _on_a_kink(mode: Mode, rows: Array, horizon: Array, d: int) -> tuple[Array, Array]:
    """β and α where the quick search did not settle: by short steps on wide differences, which round a kink off.

    β is infinite where no probe fails within the horizon, and NaN where the point found is not on the limit state.
    """
    count, every = len(rows), np.arange(len(rows))
    side = np.where(mode(rows, np.zeros((count, 1, d)))[:, 0] > 0, 1.0, -1.0)

    def crossing(ends: Array) -> Array:
        """The share of the way to each end at which the limit state is first crossed; NaN where it is not."""
        low, width = np.zeros(count), 1.0
        for _ in range(3):
            width /= 16
            across = (
                side[:, None]
                * mode(rows, (low[:, None] + width * np.arange(1, 17))[..., None] * ends[:, None])
                <= 0
            )
            low = np.where(across.any(axis=1), low + width * across.argmax(axis=1), np.nan)
            low, missed = np.nan_to_num(low), np.isnan(low)
            ends = np.where(missed[:, None], 0, ends)
        return np.where(missed, np.nan, low + width / 2)

    stencil = np.vstack([np.zeros(d), np.eye(d), -np.eye(d)])
    u, spokes = np.zeros((count, d)), directions(d)
    probes = np.minimum(horizon, 9)[:, None, None] * spokes
    margins = side[:, None] * mode(rows, probes)
    if (fails := margins.min(axis=1) <= 0).any():
        worst = probes[every, margins.argmin(axis=1)]
        u = np.where(fails[:, None], np.nan_to_num(crossing(worst))[:, None] * worst, 0)
    for i in range(_KINK_STEPS):
        width = max(0.5 * 0.85**i, 0.05)
        g = mode(rows, u[:, None] + width * stencil)
        slope = (g[:, 1 : d + 1] - g[:, d + 1 :]) / (2 * width)
        step = slope * (((slope * u).sum(axis=1) - g[:, 0]) / ((slope**2).sum(axis=1) + 1e-12))[:, None] - u
        u = u + step * np.minimum(2 / (3 + i / 2), 2 / (np.linalg.norm(step, axis=1) + 1e-12))[:, None]
    distance = np.linalg.norm(u, axis=1) + 1e-12
    beta = side * 1.3 * distance * crossing(1.3 * u)
    return np.where(np.isnan(beta) & ~fails & (side > 0) & (distance > horizon), np.inf, beta), side[
        :, None
    ] * u / distance[:, None]


def _alone(state: LimitState, nearest: float) -> list[tuple[float, Array]]:
    """By the slower search, which finds a point on a kink too."""
    state.tolerance, fails = SMOOTH, state(np.zeros((1, state.dimension)))[0] <= 0
    with suppress(GeoRiskError):
        try:
            return [(point.beta, point.alpha) for point in form(state).points]
        except NeverFails:
            return [(-_FAR, np.eye(state.dimension)[0])] if fails else []
    point = nearest_by_trial(state)
    return [(point.beta, point.alpha)] if point else [(np.nan, np.zeros(state.dimension))] * (not nearest < 6)
