"""Tabulates a slow map from a standard normal variable, to within 1e-9 standard deviations."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any

import numpy as np

from georisk_xl.arrays import Array

_REACH = 8.5
_ACCURACY = 1e-9
_DEGREE = 5
_SMALL_BATCH = 300  # below this the exact map is as quick

Map = Callable[[Any, Array], Array]


def tabulated(exact: Map) -> Map:
    """Decorate a distribution's `from_normal`. A shape that resists tabulation keeps the exact map."""

    @wraps(exact)
    def from_normal(distribution: Any, z: Array) -> Array:
        table = _table(exact, distribution) if z.size >= _SMALL_BATCH else None
        if table is None:
            return exact(distribution, z)
        x = _interpolate(table, z)
        if z.min() < -_REACH or z.max() > _REACH:
            beyond = np.abs(z) > _REACH
            x[beyond] = exact(distribution, z[beyond])
        return x

    return from_normal


@lru_cache(maxsize=256)
def _table(exact: Map, distribution: Any) -> Array | None:
    nodes = (1 - np.cos(np.pi * (np.arange(_DEGREE + 1) + 0.5) / (_DEGREE + 1))) / 2
    to_powers = np.linalg.inv(np.vander(nodes))
    for pieces in (64, 256, 1024):
        starts, width = np.linspace(-_REACH, _REACH, pieces, endpoint=False, retstep=True)
        table = to_powers @ exact(distribution, starts + width * nodes[:, None])
        checks = np.concatenate([starts, starts + width / 2])
        if (
            np.abs(_interpolate(table, checks) - exact(distribution, checks)).max()
            < _ACCURACY * distribution.sd
        ):
            return table
    return None


def _interpolate(table: Array, z: Array) -> Array:
    pieces = table.shape[1]
    place = (z + _REACH) * (pieces / (2 * _REACH))
    piece = np.clip(place.astype(np.intp), 0, pieces - 1)
    place -= piece
    x = table[0].take(piece)
    for coefficients in table[1:]:
        x *= place
        x += coefficients.take(piece)
    return x
