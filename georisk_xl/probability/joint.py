"""The joint distribution of a problem's variables, as a map from independent standard normals."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.probability.distributions import Distribution


@dataclass(frozen=True, eq=False)
class Joint:
    """Marginals tied by the correlation of their equivalent normals.

    A variable in `modes` is a random field: it takes one dimension for each of its modes, and gives
    one value for each point.
    """

    marginals: Mapping[str, Distribution]
    correlation: Array | None = None
    modes: Mapping[str, Array] = field(default_factory=dict)  # (terms, points)

    @cached_property
    def groups(self) -> dict[str, slice]:
        """The dimensions that belong to each variable."""
        ends = [0, *accumulate(len(self.modes[name]) if name in self.modes else 1 for name in self.marginals)]
        return {name: slice(start, end) for name, start, end in zip(self.marginals, ends, ends[1:])}

    @cached_property
    def dimension(self) -> int:
        return max(group.stop for group in self.groups.values())

    @cached_property
    def mixing(self) -> Array | None:
        """L in z = L u. Correlated fields are tied mode by mode (Vořechovský 2008)."""
        if self.correlation is None:
            return None
        factor = np.linalg.cholesky(self.correlation)
        if not self.modes:
            return factor
        sizes = [group.stop - group.start for group in self.groups.values()]
        return np.block(
            [
                [share * np.eye(rows, columns) for share, columns in zip(row, sizes)]
                for row, rows in zip(factor, sizes)
            ]
        )

    def correlated(self, u: Array) -> Array:
        return u if self.mixing is None else u @ self.mixing.T

    def normals(self, u: Array) -> dict[str, Array]:
        """Each variable's equivalent standard normal: (n,), or (n, points) for a field."""
        z = self.correlated(u)
        return {
            name: z[:, group] @ self.modes[name] if name in self.modes else z[:, group.start]
            for name, group in self.groups.items()
        }

    def values(self, u: Array) -> dict[str, Array]:
        if self.modes:
            return {name: self.marginals[name].from_normal(z) for name, z in self.normals(u).items()}
        return {
            name: marginal.from_normal(z)
            for (name, marginal), z in zip(self.marginals.items(), self.correlated(u).T)
        }

    def scalars(self, u: Array) -> dict[str, Array]:
        """The values of the variables that are not fields."""
        z = self.correlated(u)
        return {
            name: self.marginals[name].from_normal(z[:, group.start])
            for name, group in self.groups.items()
            if name not in self.modes
        }

    def pull_back(self, u: Array, slopes: Mapping[str, Array]) -> Array:
        """The gradient in u at one point, from the gradient in each variable's values."""
        gradient = np.zeros(self.dimension)
        for name, z in self.normals(u[None]).items():
            marginal = self.marginals[name]
            along = (
                slopes.get(name, 0.0)
                * (marginal.from_normal(z[0:1] + 1e-4) - marginal.from_normal(z[0:1] - 1e-4))[0]
                / 2e-4
            )
            gradient[self.groups[name]] = self.modes[name] @ along if name in self.modes else np.sum(along)
        return gradient if self.mixing is None else gradient @ self.mixing
