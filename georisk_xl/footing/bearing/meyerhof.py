"""Meyerhof (1963)."""

from math import inf

from numpy import arctan2, pi, sqrt, tan

from georisk_xl.footing.bearing.closed_form import (
    PRANDTL_FORMULAS,
    Author,
    CapacityFactors,
    Corrections,
    closed_form,
    nc_nq,
    remaining,
)
from georisk_xl.footing.features import OF_A_FORMULA
from georisk_xl.footing.footing import BaseConditions, Number, smaller

_TEN_DEGREES = pi / 18


def capacity_factors(phi: Number) -> CapacityFactors:
    """Prandtl's Nc and Nq, with Meyerhof's Nγ. For φ up to 50°."""
    nc, nq, _ = nc_nq(phi)
    n_gamma = (nq - 1) * tan(1.4 * phi)
    return CapacityFactors(nc, nq, n_gamma)


def corrections(base: BaseConditions, n: CapacityFactors) -> Corrections:
    """Drained or undrained, for any inclination. He gives φ = 0 and φ over 10°; between them the 0.1 rises in a line."""
    phi = base.phi
    kp = tan(pi / 4 + phi / 2) ** 2
    frictional = 0.1 * smaller(phi / _TEN_DEGREES, 1.0)
    sc = 1 + 0.2 * kp * base.b_over_l
    sq = 1 + frictional * kp * base.b_over_l

    dc = 1 + 0.2 * sqrt(kp) * base.d_over_b
    dq = 1 + frictional * sqrt(kp) * base.d_over_b

    alpha = arctan2(base.shear, base.normal)
    iq = (1 - alpha / (pi / 2)) ** 2
    i_gamma = remaining(alpha / (phi + 1e-100)) ** 2
    return Corrections(sc=sc, sq=sq, s_gamma=sq, dc=dc, dq=dq, d_gamma=dq, ic=iq, iq=iq, i_gamma=i_gamma)


_UNDRAINED = {
    "Nc": "π + 2",
    "sc": "1 + 0.2 × {r}",
    "dc": "1 + 0.2 × D/B",
    "iq": "(1 − arctan({H} / {V′}) / 90°)²",
    "ic": "{iq}",
}
_DRAINED = PRANDTL_FORMULAS | {
    "Nγ": "({Nq} − 1) × tan(1.4 × {φ})",
    "sc": "1 + 0.2 × tan²(45° + {φ} / 2) × {r}",
    "sq": "1 + 0.1 × tan²(45° + {φ} / 2) × {r}",
    "sγ": "{sq}",
    "dc": "1 + 0.2 × tan(45° + {φ} / 2) × D/B",
    "dq": "1 + 0.1 × tan(45° + {φ} / 2) × D/B",
    "dγ": "{dq}",
    "iq": _UNDRAINED["iq"],
    "ic": "{iq}",
    "iγ": "(1 − arctan({H} / {V′}) / {φ})²",
}
MEYERHOF = closed_form(
    "Meyerhof",
    Author(capacity_factors, corrections, corrections, _DRAINED, _UNDRAINED),
    "Meyerhof (1963)",
    most_inclined=inf,
    takes=OF_A_FORMULA,
    borrowed="Meyerhof (1963) has no factors for a slope or a tilt, so it takes Vesic's.",
    inclined_pad_warning="Meyerhof's shape factors are kept here under an inclined load, so that the capacity has no jump at H = 0. "
    "Many manuals set them to 1, which gives less. Compare with Hansen or EC7.",
)
