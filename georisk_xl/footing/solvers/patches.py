"""A smooth function on the unit cube, tabulated as one polynomial for each box of a grid."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from georisk_xl.arrays import Array

_TOLERANCE = 2e-7
_CHUNK, _FEW = 8192, 64
_WORTH_FITTING = 2  # points for each node of a box, before fitting it beats solving them


class Patches:
    """Gives NaN in a box that is not fitted, or whose fit missed the function at its check points."""

    def __init__(self, function: Callable[[Array], Array], boxes: tuple[int, ...], nodes: int) -> None:
        self.function, self.boxes, self.nodes = function, boxes, nodes
        self.stored: dict[int, Array] = {}
        self.fit = cache(self._fit)
        self._grid = np.array(boxes)[:, None]
        self._last = self._grid - 1

    def __call__(self, points: Array) -> Array:
        """`points` has a row a coordinate."""
        scaled = points * self._grid
        corners = np.minimum(scaled.astype(int), self._last)
        local = 2 * (scaled - corners) - 1
        index = np.ravel_multi_index(tuple(corners), self.boxes)
        if not np.count_nonzero(index != index[0]):
            return self._in_box(int(index[0]), local)
        if len(index) < _FEW and len(self.boxes) == 2 and self.stored:
            across, down = local[:, :, None] ** np.arange(self.nodes)
            return np.einsum(
                "ni,nij,nj->n", across, np.array([self.stored[box] for box in index.tolist()]), down
            )
        order = np.argsort(index.astype(np.int16), kind="stable")
        values = np.empty(len(index))
        for rows in np.split(order, np.flatnonzero(np.diff(index[order])) + 1):
            values[rows] = self._in_box(int(index[rows[0]]), local[:, rows])
        return values

    def _in_box(self, box: int, local: Array) -> Array:
        count = local.shape[1]
        coefficients = self.stored.get(box)
        if coefficients is None:
            if count < _WORTH_FITTING * self.nodes ** len(self.boxes):
                return np.full(count, np.nan)
            coefficients = self.fit(box)
        if count <= _CHUNK:
            return _polynomial(coefficients, local)
        return np.concatenate(
            [_polynomial(coefficients, local[:, i : i + _CHUNK]) for i in range(0, count, _CHUNK)]
        )

    def _fit(self, box: int) -> Array:
        n, dimension = self.nodes, len(self.boxes)
        corner = np.array(np.unravel_index(box, self.boxes))[:, None]

        def exact(local: Array) -> Array:
            return self.function((corner + (local + 1) / 2) / self._grid)

        def lattice(axis: Array) -> Array:
            return np.array(np.meshgrid(*[axis] * dimension, indexing="ij")).reshape(dimension, -1)

        # The interpolation error peaks at the faces and between the nodes.
        checks = lattice(chebyshev.chebpts2(n + 1)[[0, n // 2, -1] if dimension > 2 else slice(None)])
        expected = exact(checks)
        missed = np.full((n,) * dimension, np.nan)
        if not np.isfinite(expected).all():
            return missed
        nodes = chebyshev.chebpts1(n)
        coefficients = exact(lattice(nodes)).reshape(missed.shape)
        if not np.isfinite(coefficients).all():
            return missed
        to_powers = np.linalg.inv(np.vander(nodes, increasing=True))
        for _ in range(dimension):
            coefficients = np.tensordot(coefficients, to_powers, axes=(0, 1))
        return (
            coefficients
            if np.abs(_polynomial(coefficients, checks) - expected).max() < _TOLERANCE
            else missed
        )


def _polynomial(coefficients: Array, local: Array) -> Array:
    n, count = len(coefficients), local.shape[1]
    powers = np.empty((n, *local.shape))
    powers[0] = 1
    if count < _FEW:
        powers[1:] = local
        np.multiply.accumulate(powers, out=powers)
    else:
        for k in range(1, n):
            np.multiply(powers[k - 1], local, out=powers[k])
    values = coefficients.reshape(-1, n) @ powers[:, -1]
    for axis in range(len(local) - 2, -1, -1):
        values = np.einsum("ikn,kn->in", values.reshape(-1, n, count), powers[:, axis])
    return values[0]
