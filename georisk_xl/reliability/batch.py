"""FORM on many like problems at once. A problem that it is not sure of is marked, for `form` to take alone."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.reliability.form import MATTERS, directions
from georisk_xl.reliability.form_step import LONGEST_STEP, bfgs_update, has_converged, newton_step
from georisk_xl.reliability.half_spaces import union_beta
from georisk_xl.reliability.limit_state import SMOOTH
from georisk_xl.reliability.sizing import Goal, meeting, run_together

Mode = Callable[
    [Array, Array], Array
]  # problems (n,) and points (n, k, d) to the log of a safety factor (n, k)
_STEP, MOST_POINTS = 1e-6, 8


class Solved(NamedTuple):
    beta: Array  # of the series system
    governing: Array  # the index of a mode
    trusted: Array


def batch_form(modes: Sequence[Mode], folds: Array, pooled: bool) -> Solved:
    """β is that of the union of every point if `pooled`, and otherwise that of the nearest.

    `folds` is Hints.folds for each problem and dimension, with NaN for none.
    """
    count, d = folds.shape
    betas, alphas = (
        np.full((count, len(modes), MOST_POINTS), np.inf),
        np.zeros((count, len(modes), MOST_POINTS, d)),
    )
    trusted = np.ones(count, bool)
    with np.errstate(all="ignore"):
        for i, mode in enumerate(modes):
            nearest = np.maximum(betas.min(axis=(1, 2)), 0)
            trusted &= design_points(
                mode, np.sqrt(nearest**2 + 2 * MATTERS), folds, betas[:, i], alphas[:, i]
            )
        beta = (
            union_beta(betas.reshape(count, -1), alphas.reshape(count, -1, d))
            if pooled
            else betas.min(axis=(1, 2))
        )
    return Solved(beta, betas.min(axis=2).argmin(axis=1), trusted & np.isfinite(beta))


def design_points(mode: Mode, horizon: Array, folds: Array, betas: Array, alphas: Array) -> Array:
    """Fills in `betas` and `alphas`: from the origin, then from probes that fail where no known point explains it."""
    count, _, d = alphas.shape
    every, trusted = np.arange(count), np.ones(count, bool)
    g, gradient = _linearise(mode, every, np.zeros((count, d)))
    slope = np.linalg.norm(gradient, axis=1) + 1e-300
    near = every[g < horizon * slope]
    beta, alphas[near, 0] = _search(mode, near, np.zeros((len(near), d)))
    betas[near, 0] = np.where(np.isfinite(beta) & (beta * g[near] > 0), beta, np.inf)
    trusted[near] = np.isfinite(betas[near, 0])

    def is_known(rows: Array, u: Array, within: float) -> Array:
        return (np.linalg.norm(betas[rows, :, None] * alphas[rows] - u[:, None], axis=2) <= within).any(
            axis=1
        )

    def add(rows: Array, starts: Array) -> Array:
        """Gives the problems in which the search found a new point."""
        beta, alpha = _search(mode, rows, starts)
        slots = np.isfinite(betas[rows]).sum(axis=1)
        sound = (beta > 0) & (slots < MOST_POINTS)
        trusted[rows[~sound]] = False
        new = sound & ~is_known(rows, beta[:, None] * alpha, 0.05)
        betas[rows[new], slots[new]], alphas[rows[new], slots[new]] = beta[new], alpha[new]
        return rows[new]

    rows = every[trusted & (g > 0)]
    while rows.size:
        least = betas[rows].min(axis=1)
        radius = np.where(np.isfinite(least), np.sqrt(least**2 + MATTERS), horizon[rows])
        fixed = directions(d)
        extra = np.where(np.isfinite(least)[:, None], -alphas[rows, 0], -gradient[rows] / slope[rows, None])
        probes = radius[:, None, None] * np.concatenate(
            [np.broadcast_to(fixed, (len(rows), *fixed.shape)), extra[:, None]], axis=1
        )
        unexplained = (probes @ alphas[rows].swapaxes(1, 2) < 0.8 * betas[rows, None]).all(axis=2)
        margins = np.where(unexplained, mode(rows, probes), 1.0)
        crossed = margins.min(axis=1) <= 0
        rows, worst = rows[crossed], probes[crossed, margins[crossed].argmin(axis=1)]
        if not rows.size:
            break
        way = np.linspace(0, 1, 17)[1:, None] * worst[:, None]
        rows = add(rows, way[np.arange(len(rows)), (mode(rows, way) <= 0).argmax(axis=1)])
    for i in np.flatnonzero(np.isfinite(folds).any(axis=0)):
        known = betas[:, :, None] * alphas
        for slot in np.flatnonzero(np.isfinite(betas).any(axis=0)):
            starts = known[:, slot].copy()
            starts[:, i] = 2 * folds[:, i] - starts[:, i]
            wanted = (g > 0) & (_dot(starts, starts) < betas.min(axis=1) ** 2 + 2 * MATTERS)
            wanted &= ~is_known(every, starts, 0.1)
            add(every[wanted], starts[wanted])
    least = betas.min(axis=1, keepdims=True)
    betas[betas**2 >= least**2 + MATTERS] = np.inf
    return trusted


def _linearise(mode: Mode, rows: Array, u: Array) -> tuple[Array, Array]:
    d = u.shape[1]
    g = mode(rows, u[:, None] + _STEP * np.eye(d + 1, d, -1))
    return g[:, 0], (g[:, 1:] - g[:, :1]) / _STEP


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b)


def _search(mode: Mode, rows: Array, u: Array) -> tuple[Array, Array]:
    """β and α by the steps of `form_step`, taken in all problems together. β is NaN where it did not settle."""
    count, d = u.shape
    betas, alphas, live = np.full(count, np.nan), np.zeros((count, d)), np.arange(count)
    if not count:
        return betas, alphas
    g, gradient = _linearise(mode, rows, u)
    inverse, penalty, length = np.tile(np.eye(d), (count, 1, 1)), np.zeros(count), np.ones(count)
    for _ in range(45):
        slope = np.sqrt(_dot(gradient, gradient))
        along = -_dot(gradient, u) / slope
        done = has_converged(u, g, slope, along, SMOOTH)
        betas[live[done]], alphas[live[done]] = (along + g / slope)[done], -gradient[done] / slope[done, None]
        kept = ~done & (slope > 0) & (length > 1e-3)
        if not kept.any():
            break
        live, u, g, gradient = live[kept], u[kept], g[kept], gradient[kept]
        inverse, penalty, length = inverse[kept], penalty[kept], length[kept]
        pull, push = np.einsum("nij,nj->ni", inverse, u), np.einsum("nij,nj->ni", inverse, gradient)
        step, multiplier = newton_step(g, gradient, pull, push)

        step *= (length * np.minimum(1, LONGEST_STEP / np.sqrt(_dot(step, step))))[:, None]
        penalty = np.maximum(2 * np.abs(multiplier), penalty / 2)
        new_g, new_gradient = _linearise(mode, rows[live], u + step)
        gain = _dot(step, u + step / 2)
        close = new_g**2 < 0.02 * _dot(new_gradient, new_gradient)
        better = (gain + penalty * (np.abs(new_g) - np.abs(g)) <= 0) | (
            close & (gain + multiplier * (new_g - g) < 1e-7)
        )
        better &= new_gradient.any(axis=1)
        change = step + multiplier[:, None] * (new_gradient - gradient)
        other, usable = bfgs_update(step, change, np.einsum("nij,nj->ni", inverse, change))
        cross = np.where((better & usable)[:, None, None], step[:, :, None] * other[:, None], 0)
        inverse += cross + cross.swapaxes(1, 2)
        u[better], g[better], gradient[better] = (u + step)[better], new_g[better], new_gradient[better]
        length = np.where(better, 1, length / 2)
    return betas, alphas


def batch_design(
    solve: Callable[[Array, Array], Solved], start: Array, first: Solved, target: float
) -> tuple[Array, Solved]:
    """The positive values at which β rises through its target. `solve` takes problems and values."""
    now, at, rising = Solved(*(each.copy() for each in first)), start.copy(), np.ones(len(start), bool)

    def betas(rows: Array, values: Array) -> Array:
        if (moved := values != at[rows]).any():
            changed, before = rows[moved], now.beta[rows[moved]]
            now.beta[changed], now.governing[changed], now.trusted[changed] = solve(changed, values[moved])
            rising[changed] = (now.beta[changed] > before) == (values[moved] > at[changed])
            at[changed] = values[moved]
        return np.nan_to_num(now.beta[rows], nan=-30, posinf=30, neginf=-30)

    searches = [meeting(Goal("β", target, 2e-5), value, slope=3.0) for value in start.tolist()]
    found = run_together(searches, betas, most_steps=15)
    return found, now._replace(trusted=now.trusted & rising & (found == at))
