"""Terzaghi (1943), for a rough base. He gave no factors for depth or inclination."""

from numpy import expm1, log1p, pi, sin, tan

from georisk_xl.footing.bearing.closed_form import (
    PRANDTL_FORMULAS,
    Author,
    CapacityFactors,
    Corrections,
    closed_form,
)
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import BaseConditions, Number, larger


def capacity_factors(phi: Number) -> CapacityFactors:
    """For general shear, with φ up to 50°. He gave Nγ as a chart; the fit is that of Coduto (2001)."""
    phi = larger(phi, 1e-100)
    # Nq = exp((3π/2 − φ) tan φ) / (1 − sin φ), written so that Nc stays exact as φ goes to 0.
    nq_less_one = expm1((1.5 * pi - phi) * tan(phi) - log1p(-sin(phi)))
    nq = nq_less_one + 1
    nc = nq_less_one / tan(phi)
    n_gamma = 2 * (nq + 1) * tan(phi) / (1 + 0.4 * sin(4 * phi))
    return CapacityFactors(nc, nq, n_gamma)


def corrections(base: BaseConditions, n: CapacityFactors) -> Corrections:
    """His square and his circle. A rectangle lies between his strip and his square."""
    sc = 1 + 0.3 * base.b_over_l
    s_gamma = 1 - (0.4 if base.circle else 0.2) * base.b_over_l
    return Corrections(sc=sc, s_gamma=s_gamma)


_UNDRAINED = {"Nc": "3π / 2 + 1", "sc": "1 + 0.3 × {r}"}
_DRAINED = {
    "Nq": "exp((270° − {φ}) × tan {φ}) / (1 − sin {φ})",
    "Nc": PRANDTL_FORMULAS["Nc"],
    "Nγ": "2 × ({Nq} + 1) × tan {φ} / (1 + 0.4 × sin(4 × {φ}))",
    "sc": _UNDRAINED["sc"],
    "sγ": "1 − 0.2 r; for a circle, 1 − 0.4 r",
}
TERZAGHI = closed_form(
    "Terzaghi",
    Author(capacity_factors, corrections, corrections, _DRAINED, _UNDRAINED),
    "Terzaghi (1943)",
    takes=Takes.PAD | Takes.LAYERS | Takes.SLOPE,
    borrowed="Terzaghi has no factors for a slope or a tilt, so it takes Vesic's.",
)
