"""The direct solver: the least upper bound over a mechanism's angles, for many soils at once.

Newton's method with exact derivatives. A logarithmic barrier on the sines keeps every iterate
admissible. A soil is a row (c, q, ½ γ B, φ, atan kh).
"""

from functools import lru_cache

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import NoConvergence
from georisk_xl.footing.solvers.mechanisms import Mechanism

_CHUNK = 256
_COLD_BARRIER, _WARM_BARRIER, _LAST_BARRIER = 1e-3, 1e-6, 1e-12
_GRID = np.array([0.1, 0.1, 0.1, np.radians(2.5), np.radians(2.5)])


def least_pressure(mechanism: Mechanism, soils: Array) -> tuple[Array, Array]:
    """The ultimate pressures and their critical angles.

    The pressure is 0 where inertia moves the ground by itself.
    """
    sizes = soils[:, :3].sum(axis=1)
    shares = soils.copy()
    shares[:, :3] = np.where(sizes[:, None] > 0, soils[:, :3] / np.maximum(sizes, 1e-300)[:, None], [1, 0, 0])
    pressures, angles = np.empty(len(soils)), np.empty((len(soils), mechanism.sines.shape[1] - 3))
    for start in range(0, len(soils), _CHUNK):
        rows = slice(start, start + _CHUNK)
        pressures[rows], angles[rows] = _solve(mechanism, shares[rows])
    return sizes * np.maximum(pressures, 0), angles


def pressure_of(mechanism: Mechanism, angles: Array, soils: Array) -> Array:
    """The work equation at given angles; NaN where they are not admissible."""
    state = np.column_stack([angles, np.ones(len(soils)), soils[:, 3:]])
    return _work(mechanism, state, _loads(mechanism, soils))[0]


def _solve(mechanism: Mechanism, soils: Array) -> tuple[Array, Array]:
    neighbours = np.round(soils / _GRID).astype(int)
    start = np.array([_grid_angles(mechanism, tuple(row)) for row in neighbours.tolist()])
    pressures, angles = _descend(mechanism, start, soils, _WARM_BARRIER, _LAST_BARRIER)
    doubtful = ~(pressures > 0)
    if doubtful.any():
        start = _cold_start(mechanism, soils[doubtful])
        pressures[doubtful], angles[doubtful] = _descend(
            mechanism, start, soils[doubtful], _WARM_BARRIER, _LAST_BARRIER
        )
    if np.isnan(pressures).any():
        phi = np.degrees(soils[np.isnan(pressures), 3][0])
        raise NoConvergence(
            f"No mechanism of {mechanism.blocks} blocks was found at φ = {phi:.3g}°. Use more blocks."
        )
    return pressures, angles


@lru_cache(maxsize=20_000)
def _grid_angles(mechanism: Mechanism, node: tuple[int, ...]) -> Array:
    """A start that depends on the soil alone, so that no result depends on earlier calls."""
    soil = np.array(node) * _GRID
    soil[0] = max(soil[0], 0.02)
    return _cold_start(mechanism, soil[None])[0]


def _cold_start(mechanism: Mechanism, soils: Array) -> Array:
    # Above kh = tan φ an endlessly deep mechanism always wins. Starting from the weightless optimum
    # keeps to the footing's own mechanism, as the paper does.
    weightless = soils.copy()
    weightless[:, :3] = [1, 0, 0]
    angles = _descend(mechanism, mechanism.prandtl_shape(soils[:, 3]), weightless, _COLD_BARRIER, 1e-4)[1]
    return _descend(mechanism, angles, soils, 1e-4, _WARM_BARRIER)[1]


def _loads(mechanism: Mechanism, soils: Array) -> Array:
    loads = soils[:, :3].copy()
    loads[:, 0] *= np.cos(soils[:, 3]) * np.cos(soils[:, 4])
    return loads @ mechanism.loads.T


def _work(mechanism: Mechanism, state: Array, loads: Array) -> tuple[Array, Array, Array]:
    """The pressure, the barrier, and each term without its direction."""
    arguments = state @ mechanism.sines.T
    logs = np.log(np.where((arguments > 0) & (arguments < np.pi), np.sin(arguments), np.nan))
    sizes = loads * np.exp(logs @ mechanism.powers.T)
    return (sizes * np.sin(state @ mechanism.directions.T)).sum(axis=1), -logs.sum(axis=1), sizes


def _newton_step(mechanism: Mechanism, state: Array, sizes: Array, barrier: Array) -> tuple[Array, Array]:
    """The step, and the decrease that it promises."""
    slopes, turns = mechanism.sines[:, :-3], mechanism.directions[:, :-3]
    arguments, directions = state @ mechanism.sines.T, state @ mechanism.directions.T
    cot = 1 / np.tan(arguments)
    terms, turned = sizes * np.sin(directions), sizes * np.cos(directions)
    pulls = terms @ mechanism.powers - barrier[:, None]
    gradient = (pulls * cot) @ slopes + turned @ turns
    log_slopes = mechanism.powers @ (cot[:, :, None] * slopes)
    mixed = turned[:, :, None] * turns
    hessian = (
        log_slopes.mT @ (terms[:, :, None] * log_slopes + mixed)
        + mixed.mT @ log_slopes
        - turns.T @ (terms[:, :, None] * turns)
        - slopes.T @ ((pulls * (1 + cot**2))[:, :, None] * slopes)
    )
    scale = 1 / np.sqrt(np.abs(np.diagonal(hessian, axis1=1, axis2=2)) + 1e-300)
    hessian *= scale[:, :, None] * scale[:, None, :]
    downhill = -(gradient * scale)[:, :, None]
    try:
        np.linalg.cholesky(hessian)
        step = np.linalg.solve(hessian, downhill)
    except np.linalg.LinAlgError:
        curvatures, axes = np.linalg.eigh(hessian)
        step = axes @ (axes.mT @ downhill / np.maximum(np.abs(curvatures), 1e-14)[:, :, None])
    step = step[:, :, 0] * scale
    return step, -(step * gradient).sum(axis=1)


def _descend(
    mechanism: Mechanism, angles: Array, soils: Array, first: float, last: float
) -> tuple[Array, Array]:
    state = np.column_stack([angles, np.ones(len(soils)), soils[:, 3:]])
    loads = _loads(mechanism, soils)
    pressure, distance, sizes = _work(mechanism, state, loads)
    barrier = np.full(len(soils), first)
    live = np.flatnonzero(pressure > 1e-12)
    for _ in range(400):
        if not live.size:
            break
        weight = barrier[live] * pressure[live]
        step, promise = _newton_step(mechanism, state[live], sizes[live], weight)
        length = _longest_step(mechanism, state[live], step)
        merit = pressure[live] + weight * distance[live]
        todo = np.arange(len(live))
        for _ in range(12):
            rows = live[todo]
            trial = state[rows]
            trial[:, :-3] += length[todo, None] * step[todo]
            new_pressure, new_distance, new_sizes = _work(mechanism, trial, loads[rows])
            wanted = merit[todo] - 1e-4 * length[todo] * promise[todo] + 1e-14 * pressure[rows]
            good = new_pressure + weight[todo] * new_distance <= wanted
            taken = rows[good]
            state[taken], pressure[taken] = trial[good], new_pressure[good]
            distance[taken], sizes[taken] = new_distance[good], new_sizes[good]
            todo = todo[~good]
            if not todo.size:
                break
            length[todo] *= 0.3
        centred = promise < 3 * weight
        centred[todo] = True  # rounding error allows no further descent
        finished = (centred & (barrier[live] <= last)) | (pressure[live] <= 1e-12)
        barrier[live[centred]] = np.maximum(
            barrier[live[centred]] * np.where(length[centred] == 1, 0.01, 0.1), last
        )
        live = live[~finished]
    pressure[live] = np.nan
    return np.where(pressure <= 1e-12, 0.0, pressure), state[:, :-3]


def _longest_step(mechanism: Mechanism, state: Array, step: Array) -> Array:
    arguments, change = state @ mechanism.sines.T, step @ mechanism.sines[:, :-3].T
    room = np.minimum(0.9 * np.where(change < 0, arguments, np.pi - arguments), 0.2)
    return 1 / np.maximum((np.abs(change) / room).max(axis=1), 1)
