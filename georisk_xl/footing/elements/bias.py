"""The two bounds on uniform layers, and how far a mesh's upper bound lies above the true capacity."""

import math
from functools import lru_cache

from georisk_xl.errors import NoConvergence
from georisk_xl.footing.elements.limit_analysis import collapse, symmetric_pressure
from georisk_xl.footing.elements.lower_bound import safe_pressure
from georisk_xl.footing.elements.mesh import fan_mesh
from georisk_xl.footing.elements.strip import Strip
from georisk_xl.footing.footing import BaseConditions
from georisk_xl.footing.solvers import exact_table as exact


@lru_cache(maxsize=256)
def doublings_needed(strip: Strip) -> int:
    """How often the mesh must double, for a strong layer on a weak one moves the ground far away."""
    count = 0
    while (
        strip.thickness
        and count < 5
        and _on_mesh(strip, 0.5, False, count + 1) < 0.997 * _on_mesh(strip, 0.5, False, count)
    ):
        count += 1
    return count


def bound(strip: Strip, density: float, lower: bool = False) -> float:
    """The upper or the lower bound on the ultimate pressure, in kPa."""
    return _on_mesh(strip, density, lower, doublings_needed(strip))


@lru_cache(maxsize=256)
def _on_mesh(strip: Strip, density: float, lower: bool, doublings: int) -> float:
    mesh = fan_mesh(strip.phi, density, strip.thickness or None, lower, strip.shallow, doublings)
    if lower or strip.kh or strip.tilt or strip.shear:
        pressure = (safe_pressure if lower else collapse)(mesh, strip).pressure
    else:
        pressure = symmetric_pressure(mesh, strip)
    if math.isnan(pressure):
        raise NoConvergence(
            "The limit analysis did not converge on this soil. Try another mesh, or another model."
        )
    return pressure


def converged_capacity(strip: Strip) -> float:
    """Exact's where it applies; else Richardson's extrapolation over three meshes, each twice as dense as the last."""
    if not (strip.kh or strip.tilt or strip.shear or strip.thickness):
        return float(
            exact.capacity(BaseConditions(strip.c, strip.phi, strip.weight, strip.q, rise=strip.rise))
        )
    coarse, medium, fine = (bound(strip, density) for density in (0.5, 1.0, 2.0))
    if medium <= fine:
        return fine if strip.thickness else medium
    # The coarsest mesh overstates the rate of convergence, so no better than h^1.7 is believed.
    ratio = min(max((coarse - medium) / (medium - fine), 2.0), 3.3)
    return max(fine - (medium - fine) / (ratio - 1), 0.0)


def mesh_bias(strip: Strip, density: float) -> float:
    """The upper bound over the converged capacity."""
    converged = converged_capacity(strip)
    return max(bound(strip, density) / converged, 1.0) if converged > 0 else 1.0
