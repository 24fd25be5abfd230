"""A smooth rigid footing on an elastic layer over a rough rigid base. `python tasks.py tables` rebuilds the table.

The contact pressure is solved on graded panels, with the layer's exact response to each wave number.
The table holds that settlement over Steinbrenner's (1934) for ν = 0, which carries its limits.
"""

from functools import cache
from pathlib import Path

import numpy as np
from scipy.special import erf

from georisk_xl.arrays import Array
from georisk_xl.footing.footing import Number

TABLE = Path(__file__).with_name("elastic.npy")
ENDLESS = 1e9  # breadths
_NU = np.linspace(0, 0.5, 11)
_THICKNESS, _LENGTH = np.linspace(np.log(0.02), np.log(1e4), 34), np.linspace(0, np.log(1e4), 24)
_PANELS, _MARGIN = 14, 6


def rectangle(length: Number, thickness: Number, nu: Number) -> Array:
    """I in s = q B (1 − ν²) I / E, with lengths in breadths."""
    from scipy.ndimage import map_coordinates

    places = np.broadcast_arrays(nu, np.log(thickness), np.log(length))
    index = [
        _MARGIN + (np.clip(place, axis[0], axis[-1]) - axis[0]).ravel() / (axis[1] - axis[0])
        for place, axis in zip(places, (_NU, _THICKNESS, _LENGTH))
    ]
    ratio = map_coordinates(_spline(), index, prefilter=False, mode="nearest").reshape(places[0].shape)
    return np.maximum(ratio, 1e-4) * _flexible(length, thickness)


def circle(thickness: Number, nu: Number) -> Array:
    """The square of its area, eased to Boussinesq's π/4 on a half-space."""
    side = np.sqrt(np.pi) / 2
    excess = side / rectangle(1.0, ENDLESS, nu) - 1
    return side * rectangle(1.0, thickness / side, nu) * (1 + excess * thickness / (1 + thickness))


def _flexible(m: Number, thickness: Number) -> Array:
    n = 2 * thickness
    diagonal = np.sqrt(1 + m * m + n * n)
    first = (
        m * (np.arcsinh(1 / m) - np.arcsinh(1 / np.hypot(m, n)))
        + np.arcsinh(m)
        - np.arcsinh(m / np.hypot(1, n))
    )
    return (2 * first + n * np.arctan(m / (n * diagonal))) / np.pi


@cache
def _spline() -> Array:
    from scipy.ndimage import spline_filter

    return spline_filter(np.pad(np.load(TABLE).astype(float), _MARGIN, "reflect", reflect_type="odd"))


def solved(length: float, thickness: float, nu: float) -> float:
    """The response is fitted as a sum of Gaussians, each of which is a product of one along B and one along L."""
    waves = np.geomspace(1e-3 / max(thickness, length), 1e6, 600)
    widths = np.geomspace(1e-6, 30 * thickness, int(7 * np.log10(3e7 * thickness)))
    x, kappa = np.minimum(waves * thickness, 100), 3 - 4 * nu
    layer = (2 * kappa * np.sinh(2 * x) - 4 * x) / (2 * kappa * np.cosh(2 * x) + 1 + kappa**2 + 4 * x * x)
    size = 1 / (waves + 1 / thickness)
    columns = widths * np.exp(-((waves[:, None] * widths) ** 2)) / size[:, None]
    weights = widths * np.linalg.lstsq(columns, 2 * layer / waves / size, rcond=1e-7)[0]
    (across, first), (along, second) = _overlaps(1.0, widths), _overlaps(length, widths)
    matrix = np.einsum("m,mij,mkl->ikjl", weights, across, along, optimize=True).reshape(_PANELS**2, -1)
    areas = np.outer(first, second).ravel()
    return float(length / 4 / (areas @ np.linalg.solve(matrix, areas)))


def _overlaps(side: float, widths: Array) -> tuple[Array, Array]:
    """Each Gaussian's double integral over two panels of half a side and their mirror images; and the panels' sizes."""
    edges = side / 2 * (1 - np.linspace(1, 0, _PANELS + 1) ** 3)
    spread = 2 * widths[:, None, None]

    def twice_integrated(gap: Array) -> Array:
        scaled = gap / spread
        return (
            np.diff(np.diff(gap * erf(scaled) + spread / np.sqrt(np.pi) * np.expm1(-(scaled**2))), axis=1) / 2
        )

    return twice_integrated(edges[:, None] + edges) - twice_integrated(edges[:, None] - edges), np.diff(edges)


def rebuild_table() -> None:
    """Solves every point of the table again, and saves it."""
    ratios = [
        [
            [solved(length, thickness, nu) / _flexible(length, thickness) for length in np.exp(_LENGTH)]
            for thickness in np.exp(_THICKNESS)
        ]
        for nu in _NU
    ]
    np.save(TABLE, np.array(ratios, np.float32))


if __name__ == "__main__":
    rebuild_table()
