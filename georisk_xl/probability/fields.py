"""Random fields on a rectangle, by Karhunen-Loève or EOLE (Li and Der Kiureghian 1993).

Both kernels are products of one along x and one along y, so the modes are products too, and only
small one-dimensional eigenproblems are solved.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.probability.distributions import Distribution
from georisk_xl.probability.nataf import normal_correlation

KERNELS: dict[str, Callable[[Array], Array]] = {  # of the lag over the autocorrelation distance
    "exponential": lambda lag: np.exp(-np.abs(lag)),
    "gaussian": lambda lag: np.exp(-(lag**2)),
}
_MOST_NODES = 600
_FOCUS = 20  # how much closer the nodes of a focused expansion lie at the origin than at the far end
FEW_TERMS = 100  # for the methods whose cost grows with them

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class _Line:
    """The expansion along one axis."""

    correlation: Callable[[Array], Array]
    nodes: Array
    shares: Array  # of the variance, falling
    weights: Array  # mode k at x is Σ correlation(x − node) · weights[node, k]

    span: Span

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        places = np.linspace(*self.span, 4 * _MOST_NODES + 1)
        return places, self.weights.T @ self.correlation(self.nodes[:, None] - places)

    def modes(self, points: Array, count: int) -> Array:
        """Beyond the span they stay as they are at its end."""
        places, table = self._table
        return np.array([np.interp(points, places, mode) for mode in table[:count]])


@lru_cache(maxsize=32)
def _line(
    kernel: str, expansion: str, distance: float, span: Span, marginal: Distribution | None, focused: bool
) -> _Line:
    def correlation(lag: Array) -> Array:
        wanted = KERNELS[kernel](lag / distance)
        return normal_correlation(marginal, marginal, wanted) if marginal else wanted

    length = span[1] - span[0]
    if expansion == "KL":  # Nyström's method, by the midpoint rule
        count = (
            _MOST_NODES
            if kernel == "exponential"
            else min(max(math.ceil(8 * length / distance), 60), _MOST_NODES)
        )
        nodes = span[0] + length * (np.arange(count) + 0.5) / count
    else:
        spacing = distance / (5 if kernel == "gaussian" else 50)
        nodes = np.linspace(*span, min(max(math.ceil(length / spacing) + 1, 11), _MOST_NODES))
    if focused:  # the eigenvectors then fit best where the nodes crowd
        scale = max(map(abs, span)) / _FOCUS
        nodes = scale * np.sinh(np.interp(nodes, span, np.arcsinh(np.divide(span, scale))))
    values, vectors = (array[..., ::-1] for array in np.linalg.eigh(correlation(nodes[:, None] - nodes)))
    real = values > 1e-7 * values[0]
    return _Line(
        correlation,
        nodes,
        np.where(real, values, 0) / len(nodes),
        real * vectors * np.sign(vectors[0]) / np.sqrt(np.where(real, values, 1)),
        span,
    )


@dataclass(frozen=True)
class Field:
    """The standard normal field under a marginal, with the Nataf correction along each axis."""

    marginal: Distribution
    kernel: str
    expansion: str
    distances: tuple[float, float]
    spans: tuple[Span, Span]
    variance: float = 0.99  # the share to keep, unless `terms` is given
    terms: int | None = None
    most: int = field(default=FEW_TERMS, repr=False)  # unless `terms` is given

    @cached_property
    def focused(self) -> bool:
        """Where even many terms leave out too much, they are spent about the origin, and their shares are measured there."""
        if self.terms or self.most <= FEW_TERMS:
            return False
        across, down = self._lines(None, False)
        return bool(np.sort(np.outer(across.shares, down.shares), axis=None)[-self.most :].sum() < 0.9)

    def _lines(self, marginal: Distribution | None, focused: bool) -> list[_Line]:
        return [
            _line(self.kernel, self.expansion, distance, span, marginal, focused)
            for distance, span in zip(self.distances, self.spans)
        ]

    @lru_cache(maxsize=16)  # noqa: B019 - a field is a small value
    def orders(self) -> tuple[Array, Array]:
        """Each term's mode along x and along y. They depend on no marginal, so that fields can be tied term by term."""
        across, down = self._lines(None, self.focused)
        shares = np.outer(across.shares, down.shares)
        ranked = np.argsort(-shares, axis=None, kind="stable")[: np.count_nonzero(shares)]
        count = self.terms or min(
            int(np.searchsorted(np.cumsum(shares.flat[ranked]), self.variance)) + 1, self.most
        )
        return np.divmod(ranked[:count], shares.shape[1])

    def shares(self) -> Array:
        """Each term's eigenvalue, over the area."""
        (across, down), (i, j) = self._lines(self.marginal, self.focused), self.orders()
        return across.shares[i] * down.shares[j]

    def modes(self, points: Array) -> Array:
        """A row for each term, a column for each point."""
        (across, down), (i, j) = self._lines(self.marginal, self.focused), self.orders()
        return across.modes(points[:, 0], i.max() + 1)[i] * down.modes(points[:, 1], j.max() + 1)[j]

    def mirror(self) -> Array:
        """The signs by which the terms change when x is reversed."""
        return 1.0 - 2 * (self.orders()[0] % 2)


THETA_OVER_L = {"exponential": 2.0, "gaussian": np.sqrt(np.pi).item()}  # the scale of fluctuation, by kernel
