"""M1 and M2 at table speed, with the direct solver wherever the table does not reach.

The pressure is homogeneous of degree one in (c, q, ½ γ B), so its logarithm is tabulated over
their shares, φ and kh. `python tasks.py tables` rebuilds the tables that ship in the package.
"""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.footing import BaseConditions
from georisk_xl.footing.solvers.least_pressure import least_pressure, pressure_of
from georisk_xl.footing.solvers.mechanisms import mechanism
from georisk_xl.footing.solvers.patches import Patches

DEFAULT_BLOCKS = 12
TABLES = Path(__file__).with_name("multiblock.npz")
# Odd spans keep round inputs off the seams between boxes.
_PHI_SPAN, _TILT_SPAN = 1.0503, 0.9007
_SPLIT = 4  # where M1 changes its shape, at low φ and little cohesion, a box is split so many times each way
_GRIDS = {
    "M1": ((16, 12), 9),
    "M1 split": ((16 * _SPLIT, 12 * _SPLIT), 9),
    "M2": ((6, 8, 8), 8),
    "M2 with surcharge": ((8, 12, 12, 6), 6),
}


def capacity(base: BaseConditions, symmetric: bool, blocks: int) -> Array:
    """By M1 if `symmetric`, except where kh > 0."""
    c, phi, weight, q, kh = base[:5]
    shaken = np.count_nonzero(kh)
    if not symmetric or shaken == kh.size:
        return m2_capacity(c, phi, weight, q, kh, blocks)
    pressures = m1_capacity(c, phi, weight, q, blocks)
    if shaken:
        pressures[kh > 0] = m2_capacity(c[kh > 0], phi[kh > 0], weight[kh > 0], q[kh > 0], kh[kh > 0], blocks)
    return pressures


def outline(base: BaseConditions, symmetric: bool, blocks: int) -> Array:
    """Of the critical mechanism. M2 is padded to M1's length, so that one chart range fits both."""
    shape = mechanism(symmetric, blocks)
    points = shape.outline(least_pressure(shape, _for_solver(base))[1][0])
    return np.pad(points, ((0, 6 * blocks + 8 - len(points)), (0, 0)), mode="edge")


def frozen(at: BaseConditions, symmetric: bool, blocks: int) -> Callable[[BaseConditions], Array]:
    """The pressure on the mechanism that is critical `at` one soil; on its own where that is not admissible."""
    shape = mechanism(symmetric and not at.kh, blocks)
    angles = least_pressure(shape, _for_solver(at))[1][0]

    def pressure(base: BaseConditions) -> Array:
        pressures = pressure_of(shape, np.tile(angles, (len(base.c), 1)), _for_solver(base))
        if (inadmissible := np.isnan(pressures)).any():
            pressures[inadmissible] = capacity(
                BaseConditions(*(row[inadmissible] for row in base[:5])), symmetric, blocks
            )
        return np.maximum(pressures, 0)

    return pressure


def _for_solver(base: BaseConditions) -> Array:
    return np.column_stack([base.c, base.q, base.weight, base.phi, np.arctan(base.kh)])


def m1_capacity(c: Array, phi: Array, weight: Array, q: Array, blocks: int) -> Array:
    """Ultimate pressure by M1, where `weight` is ½ γ B."""
    tan = np.tan(phi)
    strength = c + q * tan  # Nq = 1 + Nc tan φ in every mechanism, so q acts as cohesion
    weight = weight * (phi > 0)  # undrained soil keeps its volume, so its weight does no work
    points = np.array([np.sqrt((strength + 1e-300) / (strength + weight + 1e-300)), phi / _PHI_SPAN])
    return q + (strength + weight * tan) * np.exp(_look_up("M1", blocks, points))


def m2_capacity(c: Array, phi: Array, weight: Array, q: Array, kh: Array, blocks: int) -> Array:
    """Ultimate pressure by M2, with the inertia of the footing's load, the surcharge and the soil."""
    size = c + q + weight
    share = (c + q + 1e-300) / (size + 1e-300)
    points = np.array([np.sqrt(share), phi / _PHI_SPAN, np.arctan(kh) / _TILT_SPAN, q / (c + q + 1e-300)])
    logs = _look_up("M2 with surcharge", blocks, points) if q.any() else _look_up("M2", blocks, points[:3])
    return size * np.exp(logs)


def rebuild_tables() -> None:
    """Fits every box to the solver again, and saves the tables."""
    tables = {}
    for name in ("M1", "M2"):
        patches = _patches(name, DEFAULT_BLOCKS)
        tables[name] = np.array([patches.fit(box) for box in range(np.prod(patches.boxes))])
    np.savez_compressed(TABLES, allow_pickle=False, **tables, **{"M1 split": _split_boxes(tables["M1"])})


def _split_boxes(coarse: Array) -> Array:
    missed = np.isnan(coarse[:, 0, 0]).reshape(_GRIDS["M1"][0])
    wanted, patches = np.kron(missed, np.ones((_SPLIT, _SPLIT))).ravel(), _patches("M1 split", DEFAULT_BLOCKS)
    return np.array([patches.fit(box) if needed else np.nan * coarse[0] for box, needed in enumerate(wanted)])


def _look_up(name: str, blocks: int, points: Array) -> Array:
    patches = _patches(name, blocks)
    logs = patches(np.minimum(points, 1))
    if np.count_nonzero(np.isnan(logs)) or np.count_nonzero(points > 1):
        missing = np.isnan(logs) | (points.max(axis=0) > 1)
        rest = points[:, missing]
        logs[missing] = _look_up("M1 split", blocks, rest) if name == "M1" else patches.function(rest)
    return logs


@cache
def _patches(name: str, blocks: int) -> Patches:
    patches = Patches(partial(_solved_logarithm, name.removesuffix(" split"), blocks), *_GRIDS[name])
    if blocks == DEFAULT_BLOCKS and TABLES.exists():
        with np.load(TABLES) as tables:
            patches.stored = dict(enumerate(tables.get(name, ())))
    return patches


def _solved_logarithm(name: str, blocks: int, points: Array) -> Array:
    share, phi = points[0] ** 2, points[1] * _PHI_SPAN
    zero = np.zeros_like(phi)
    tilt = points[2] * _TILT_SPAN if len(points) > 2 else zero
    surcharge = points[3] if len(points) > 3 else zero
    soils = np.column_stack([share * (1 - surcharge), share * surcharge, 1 - share, phi, tilt])
    pressure = least_pressure(mechanism(name == "M1", blocks), soils)[0]
    size = share + (1 - share) * np.tan(phi) if name == "M1" else 1
    with np.errstate(divide="ignore"):
        return np.log(pressure / (size + 1e-300))


if __name__ == "__main__":
    rebuild_tables()
