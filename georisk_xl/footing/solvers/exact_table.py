"""The exact capacity of a rough strip at the speed of a formula. `python tasks.py tables` refits it to the solver.

With s₀ = c + q tan φ and G = γ tan φ + dc/dz, (q_u − q) / s₀ depends only on φ and G B / s₀. It is Prandtl's Nc
times a smooth series that is 1 on weightless soil. Fourth roots straighten out the limit of no friction and no cohesion.
"""

from functools import cache
from pathlib import Path

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.footing import HIGHEST_PHI, BaseConditions, Number

TABLE = Path(__file__).with_name("exact.npy")
_TERMS, _CHUNK, _FEW = 14, 8192, 64
_DEGREES = np.arange(_TERMS)[:, None, None]
_WEIGHT, _BLEND, _SMOOTHING = 6.0, 0.15, 5e-7  # chosen for the least error of the fit


def capacity(base: BaseConditions) -> Array:
    """qu in kPa, for φ from 0 to 60°."""
    soil = base.c, base.phi, base.weight, base.q, base.rise
    shape = np.broadcast(*soil)
    if shape.size <= _CHUNK:
        return _capacity(*soil)
    columns = [np.broadcast_to(item, shape.shape).ravel() if np.ndim(item) else item for item in soil]
    parts = [
        _capacity(*(item[i : i + _CHUNK] if np.ndim(item) else item for item in columns))
        for i in range(0, shape.size, _CHUNK)
    ]
    return np.concatenate(parts).reshape(shape.shape)


def _capacity(c: Number, phi: Number, weight: Number, q: Number, rise: Number) -> Array:
    tan = np.tan(phi) + 1e-100
    size, share, (along, across, down), slope = _basis(tan, c + q * tan + 1e-200, 2 * weight * tan + rise)
    table = _table()
    series = table[0] @ along + slope * np.einsum("in,in->n", across, table[1:] @ down)
    return q + size * np.exp((1 - share) * series).reshape(size.shape)


def _basis(tan: Number, strength: Number, growth: Number) -> tuple[Array, Array, Array, Array]:
    """A rough net pressure; the share of s₀ in it; Chebyshev terms in three coordinates; and the weight of the last two."""
    growth = growth * (0.0486 + tan * (0.3 + 0.6 * tan))
    size = prandtl_nc(tan) * (strength + growth)
    share = strength / (strength + _WEIGHT * growth)
    blended = _BLEND * share
    roots = np.sqrt(np.sqrt(np.array([tan * 3**-0.5 + blended, blended, 1 + blended]).reshape(3, -1)))
    share = share.ravel()
    slope = share / roots[0]
    roots[2] = (roots[0] - roots[1]) / (roots[2] - roots[1])
    return size, share, _chebyshev(roots * _STRETCH - 1), slope


_STRETCH = 2 * np.array([[1 + _BLEND], [_BLEND], [1]]) ** -0.25 * (1 - 1e-12)


def _chebyshev(x: Array) -> Array:
    if x.shape[1] < _FEW:
        return np.cos(_DEGREES * np.arccos(np.maximum(x, -1))).swapaxes(0, 1)
    terms, twice = np.empty((_TERMS, *x.shape)), 2 * x
    terms[0], terms[1] = 1, x
    for k in range(2, _TERMS):
        np.multiply(twice, terms[k - 1], out=terms[k])
        terms[k] -= terms[k - 2]
    return terms.swapaxes(0, 1)


@cache
def _table() -> Array:
    return np.load(TABLE)


def rebuild_table() -> None:
    """Fits the series to the solver again, and saves it."""
    from georisk_xl.footing.solvers.characteristics import net_pressures

    lowest = HIGHEST_PHI ** (-1 / 3)
    spread = lowest + (1 - lowest) * (1 - np.cos(np.linspace(0, np.pi, 37))) / 2
    angles = np.radians([0, 0.03, 0.1, 0.25, 0.5, *HIGHEST_PHI * spread**3])
    breadths = np.geomspace(0.05, 1e7, 200)
    solved = np.array([net_pressures(phi, breadths) for phi in angles])
    solved[0] = _continued(breadths, solved[0])
    known = np.isfinite(solved)
    tan, growth = (array[known] for array in np.broadcast_arrays(np.tan(angles)[:, None], breadths))
    tan, growth, pressures = np.append(tan, 0), np.append(growth, 1e30), np.append(solved[known], 1e30 / 4)
    size, share, (along, across, down), slope = _basis(tan + 1e-100, 1.0, growth)
    columns = (1 - share) * np.vstack([along, slope * (across[:, None] * down).reshape(_TERMS**2, -1)])
    degrees = np.append(np.arange(_TERMS), np.add.outer(np.arange(_TERMS), np.arange(_TERMS)))
    matrix = np.vstack([columns.T, np.diag(_SMOOTHING * degrees**2)])
    fitted = np.linalg.lstsq(matrix, np.append(np.log(pressures / size), 0 * degrees))[0]
    np.save(TABLE, fitted.reshape(-1, _TERMS))


def _continued(breadths: Array, pressures: Array) -> Array:
    """On clay, past the solver's reach: G B / 4 (Davis and Booker 1973), and a boundary layer in powers of F^⅓."""
    terms, fitted = breadths[:, None] ** (np.array([1, 0, -1]) / 3), np.isfinite(pressures) & (breadths > 60)
    layer = terms @ np.linalg.lstsq(terms[fitted], (pressures - breadths / 4)[fitted])[0]
    return np.where(np.isfinite(pressures), pressures, breadths / 4 + layer)


def prandtl_nc(tan: Number) -> Number:
    """Nc from a tan φ above 0, however small. Nq is 1 + Nc tan φ."""
    passive = tan + np.sqrt(1 + tan * tan)  # tan(45° + φ/2)
    return (np.expm1(np.pi * tan) / tan * passive + 2) * passive


if __name__ == "__main__":
    rebuild_table()
