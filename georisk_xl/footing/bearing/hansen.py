"""Brinch Hansen (1970), with sc and dc as Bowles (1996) gives them. The resultant H counts as acting along B′."""

from numpy import sin, sqrt, tan

from georisk_xl.footing.bearing.closed_form import (
    IC_FORMULA,
    PRANDTL_FORMULAS,
    Author,
    CapacityFactors,
    Corrections,
    closed_form,
    hansen_k,
    load_inclination,
    nc_nq,
    remaining,
)
from georisk_xl.footing.bearing.surroundings import hansen_slope, hansen_tilt
from georisk_xl.footing.features import OF_A_FORMULA
from georisk_xl.footing.footing import BaseConditions, Number, larger


def capacity_factors(phi: Number) -> CapacityFactors:
    """Prandtl's Nc and Nq, with Hansen's Nγ. For φ up to 50°."""
    nc, nq, tan_phi = nc_nq(phi)
    n_gamma = 1.5 * (nq - 1) * tan_phi
    return CapacityFactors(nc, nq, n_gamma)


def drained(base: BaseConditions, n: CapacityFactors) -> Corrections:
    """For 0.7 H up to V′ + A′ c cot φ."""
    tan_phi, sin_phi, b_over_l = tan(base.phi), sin(base.phi), base.b_over_l
    x = load_inclination(base)
    iq = remaining(0.5 * x) ** 5
    i_gamma = remaining(0.7 * x) ** 5
    ic = iq - (1 - iq) / (n.nc * tan_phi)

    sc = 1 + b_over_l * larger(ic, 0.0) * n.nq / n.nc
    sq = 1 + b_over_l * iq * sin_phi
    s_gamma = 1 - 0.4 * b_over_l * i_gamma

    k = hansen_k(base.d_over_b)
    dc = 1 + 0.4 * k
    dq = 1 + 2 * tan_phi * (1 - sin_phi) ** 2 * k
    return Corrections(sc=sc, sq=sq, s_gamma=s_gamma, dc=dc, dq=dq, ic=ic, iq=iq, i_gamma=i_gamma)


def undrained(base: BaseConditions, n: CapacityFactors) -> Corrections:
    """qu = (π + 2) su (1 + s′c + d′c − i′c) + q, for H up to A′ su. Each factor is the ratio of one partial sum to the last."""
    ic_added = 0.5 - 0.5 * sqrt(remaining(load_inclination(base)))
    sc_added = 0.2 * (1 - 2 * ic_added) * base.b_over_l
    dc_added = 0.4 * hansen_k(base.d_over_b)

    sc = 1 + sc_added
    dc = 1 + dc_added / sc
    ic = 1 - ic_added / (sc * dc)
    return Corrections(sc=sc, dc=dc, ic=ic)


_DRAINED = PRANDTL_FORMULAS | {
    "Nγ": "1.5 × ({Nq} − 1) × tan {φ}",
    "iq": "(1 − 0.5 × {x})^5",
    "iγ": "(1 − 0.7 × {x})^5",
    "ic": IC_FORMULA,
    "sc": "1 + {r} × {ic} × {Nq} / {Nc}",
    "sq": "1 + {r} × {iq} × sin {φ}",
    "sγ": "1 − 0.4 × {r} × {iγ}",
    "dc": "1 + 0.4 × {k}",
    "dq": "1 + 2 × tan {φ} × (1 − sin {φ})² × {k}",
}
_UNDRAINED = {
    "Nc": "π + 2",
    "sc": "1 + 0.2 × √(1 − {x}) × {r}",
    "dc": "1 + 0.4 × {k} / {sc}",
    "ic": "1 − 0.5 × (1 − √(1 − {x})) / ({sc} × {dc})",
}
HANSEN = closed_form(
    "Hansen",
    Author(capacity_factors, drained, undrained, _DRAINED, _UNDRAINED, hansen_slope, hansen_tilt),
    "Brinch Hansen (1970)",
    most_inclined=1 / 0.7,
    spellings="brinchhansen",
    takes=OF_A_FORMULA,
)
