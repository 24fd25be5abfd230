"""The local search for a design point: minimise |u| subject to g(u) = 0 (Hasofer and Lind 1974)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from georisk_xl.arrays import Array
from georisk_xl.errors import ModelFailure, NeverFails, NoConvergence
from georisk_xl.reliability.form_step import LONGEST_STEP, bfgs_update, has_converged, newton_step
from georisk_xl.reliability.limit_state import LimitState

FARTHEST = 37.0  # beyond this Pf underflows
_ONE_STEP = 0.3, 0.4  # off the surface and along it; on fields such a step leaves β within about 0.005


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """A most probable failure point, in standard normal space."""

    u: Array
    beta: float  # negative where the median point fails
    alpha: Array  # unit normal, toward failure
    corner: bool = False  # the limit state has a kink here

    @property
    def pf(self) -> float:
        return float(ndtr(-self.beta))


@dataclass(frozen=True, eq=False)
class _LowRank:
    """The matrix I + leftᵀ·right, whose cost does not grow as the square of a field's terms."""

    left: Array
    right: Array

    def dot(self, vector: Array) -> Array:
        return vector + (self.right @ vector) @ self.left


def search(
    limit_state: LimitState, start: Array, first: tuple[float, Array] | None = None, guided: bool = False
) -> DesignPoint:
    """By the steps of `form_step`, with a line search.

    `first` is g and its gradient at the start, where known. A `guided` start is the design point
    of a coarser mesh, from which one step may be enough. Raises NoConvergence rather than return
    a last iterate.
    """
    # On vectors this short, `dot` takes half the time of `@`.
    u, (g, gradient) = start, first or _linearise(limit_state, start)
    inverse: Array | _LowRank = (
        np.eye(len(u)) if len(u) < 60 else _LowRank(np.empty((0, len(u))), np.empty((0, len(u))))
    )
    penalty, earlier = 0.0, None
    for _ in range(30 if limit_state.costly else 60):
        slope = math.sqrt(gradient.dot(gradient))
        if not 0 < slope < math.inf:
            raise NeverFails
        alpha = gradient / -slope
        along = float(alpha.dot(u))
        beta = along + g / slope
        if has_converged(u, g, slope, along, limit_state.tolerance):
            return DesignPoint(u + g / slope * alpha, beta, alpha)
        if limit_state.hints.one_step or (
            guided and abs(g) < _ONE_STEP[0] * slope and u.dot(u) - along**2 < _ONE_STEP[1] ** 2
        ):
            return DesignPoint(beta * alpha, beta, alpha)
        if earlier is not None:  # only now is the update known to be needed
            inverse = _updated(inverse, *earlier)
        push = inverse.dot(gradient)
        step, multiplier = newton_step(g, gradient, inverse.dot(u), push)
        multiplier = float(multiplier)

        penalty = max(2 * abs(multiplier), penalty / 2)
        moved = _line_search(limit_state, u, g, step, penalty, push / (gradient.dot(push)), multiplier)
        if moved is None:
            # A mesh that follows an interface moves the margin in small steps, which a search cannot cross.
            if limit_state.costly and abs(g) < 0.05 * slope and u.dot(u) - along**2 < _ONE_STEP[1] ** 2:
                return DesignPoint(beta * alpha, beta, alpha)
            break
        new_u, g, new_gradient = moved
        if new_u.dot(new_u) > FARTHEST**2:
            raise NeverFails
        change = new_u - u
        earlier = change, change + multiplier * (new_gradient - gradient)
        u, gradient = new_u, new_gradient
    if limit_state.costly:
        raise NoConvergence("The search for the design point did not settle. Use method SS.")
    return _search_corner(limit_state, u)


def _linearise(limit_state: LimitState, u: Array) -> tuple[float, Array]:
    g, gradient = limit_state.linearise(u[None])
    return float(g[0]), gradient[0]


def _line_search(
    limit_state: LimitState,
    u: Array,
    g: float,
    step: Array,
    penalty: float,
    restore: Array,
    multiplier: float,
) -> tuple[Array, float, Array] | None:
    merit = u.dot(u) / 2 + penalty * abs(g)
    descent = min(u.dot(step) - penalty * abs(g), 0)
    length = min(1.0, LONGEST_STEP / math.sqrt(step.dot(step) + 1e-300))
    failure = None
    for attempt in range(6 if limit_state.costly else 14):
        trial = u + length * step
        try:
            new_g, gradient = _linearise(limit_state, trial)
            wanted = merit + 1e-4 * length * descent
            better = float(trial.dot(trial)) / 2 + penalty * abs(new_g) <= wanted
            if (
                not better
                and limit_state.tolerance.smooth
                and new_g**2 < 0.02 * float(gradient.dot(gradient))
            ):
                better = (
                    float(trial.dot(trial) - u.dot(u)) / 2 + multiplier * (new_g - g) < 0
                    and step.dot(step) > 1e-3
                )
            if not better and attempt == 0 and length == 1 and abs(new_g) < 1e100:
                back = new_g * restore  # a good step along a curved surface leaves it; step back onto it
                if back.dot(back) < step.dot(step):
                    trial = trial - back
                    new_g, gradient = _linearise(limit_state, trial)
                    better = float(trial.dot(trial)) / 2 + penalty * abs(new_g) <= wanted
            if better and np.count_nonzero(gradient):
                return trial, new_g, gradient
            failure = None
        except ModelFailure as error:
            failure = error
        length /= 2
    if failure:
        raise failure
    return None


def _updated(inverse: Array | _LowRank, step: Array, change: Array) -> Array | _LowRank:
    if step.dot(step) >= 1:
        return inverse
    other, usable = bfgs_update(step, change, inverse.dot(change))
    if not usable:
        return inverse
    if isinstance(inverse, _LowRank):
        return _LowRank(np.vstack([inverse.left, step, other]), np.vstack([inverse.right, other, step]))
    cross = step[:, None] * other
    return inverse + cross + cross.T


def _search_corner(limit_state: LimitState, u: Array) -> DesignPoint:
    """For a design point on a kink: the nearest point beyond every tangent plane taken around u."""
    from scipy.optimize import nnls  # slow to import, and seldom needed

    d = len(u)
    side = math.copysign(1, limit_state(np.zeros((1, d)))[0])
    rng = np.random.default_rng(0)
    radius, damping, last = 0.3, 1.0, np.zeros(d)
    for _ in range(150):
        offsets = rng.standard_normal((min(d + 2, 12), d)) * radius / math.sqrt(d)
        points = u + np.vstack([np.zeros(d), offsets, -offsets])
        g, gradients = limit_state.linearise(points)
        slopes = np.linalg.norm(gradients, axis=1)
        usable = (slopes > 0) & np.isfinite(slopes)
        if not usable.any():
            raise NeverFails
        normals = -side * gradients[usable] / slopes[usable, None]
        distances = side * g[usable] / slopes[usable] + (normals * points[usable]).sum(axis=1)
        # Least distance programming (Lawson and Hanson 1974).
        planes, target = np.column_stack([normals, distances]).T, np.eye(d + 1)[-1]
        residual = planes @ nnls(planes, target, maxiter=2000)[0] - target
        if -residual[-1] < 1 / (1 + FARTHEST**2):
            raise NeverFails
        step = -residual[:-1] / residual[-1] - u
        size = float(np.linalg.norm(step))
        if size < 3e-4 and radius < 1e-3:
            u = u + step
            beta = float(np.linalg.norm(u))
            return DesignPoint(
                u, side * beta, side * u / beta, corner=bool((normals @ normals[0]).min() < 0.999)
            )
        damping = (
            damping / 2 if step @ last < 0 and size > 0.7 * np.linalg.norm(last) else min(1, damping * 1.3)
        )
        u, last = u + step * min(damping, 2 / (size + 1e-300)), step
        radius = max(min(radius, size), radius / 3, 1e-4)
    raise NoConvergence(
        "The search for the design point did not settle; the model may jump. Use method SS or MC."
    )
