"""The mesh for an interface that has moved from its mean depth."""

import math
from functools import lru_cache

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.elements.mesh import Mesh, fan_mesh

_RUNG = 1.15


def following(
    phi: float, density: float, mean: float, boxed: bool, thickness: float, doublings: int
) -> tuple[Mesh, Array]:
    """A mesh on that interface, and for each of its elements the nearest in the mesh of the mean.

    It is cut at the nearest of a ladder of depths, and stretched the rest of the way. Stretched
    all the way, it would turn from the slip lines, and overstate a thin layer by up to 8%.
    """
    rung = mean * _RUNG ** round(math.log(thickness / mean, _RUNG))
    cut = fan_mesh(phi, density, rung, boxed, False, doublings)
    return cut.stretched(rung, thickness), _nearest(
        fan_mesh(phi, density, mean, boxed, False, doublings), cut
    )


@lru_cache(maxsize=16)
def _nearest(source: Mesh, target: Mesh) -> Array:
    from scipy.spatial import KDTree  # slow to import

    return np.asarray(KDTree(source.corners.mean(axis=1)).query(target.corners.mean(axis=1))[1])
