"""The correlation of two normals that gives a wanted correlation of the variables (Nataf 1962)."""

from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import hermite_e, polynomial

from georisk_xl.arrays import Array
from georisk_xl.probability.distributions import Distribution

_TERMS = 24


class UnreachableCorrelation(ValueError):
    def __init__(self, lowest: float, highest: float) -> None:
        super().__init__(
            f"These two distributions can only have a correlation between {lowest:.3f} and {highest:.3f}."
        )


@cache
def normal_quadrature() -> tuple[Array, Array]:
    """Nodes and weights for an expectation over one standard normal variable."""
    nodes, weights = hermite_e.hermegauss(96)
    return nodes, weights / weights.sum()


def normal_correlation(first: Distribution, second: Distribution, wanted: Array) -> Array:
    """Inverts Mehler's series, ρ = Σ aₖ bₖ ρ₀ᵏ, in which a and b are Hermite coefficients."""
    series = _hermite_shape(first) * _hermite_shape(second)
    grid = np.linspace(-1, 1, 4001)
    reached = polynomial.polyval(grid, series)
    if np.min(wanted) < reached[0] - 1e-9 or np.max(wanted) > reached[-1] + 1e-9:
        raise UnreachableCorrelation(reached[0], reached[-1])
    return np.interp(wanted, reached, grid)


@lru_cache(maxsize=256)
def _hermite_shape(marginal: Distribution) -> Array:
    nodes, weights = normal_quadrature()
    norms = np.sqrt(np.cumprod([1.0, *range(1, _TERMS + 1)]))
    coefficients = (weights * marginal.from_normal(nodes)) @ hermite_e.hermevander(nodes, _TERMS) / norms
    coefficients[0] = 0
    return coefficients / np.linalg.norm(coefficients)
