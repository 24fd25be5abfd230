"""EN 1997-1:2004, Annex D. It has no depth factors."""

from numpy import sin, sqrt, tan

from georisk_xl.footing.bearing.closed_form import (
    IC_FORMULA,
    PRANDTL_FORMULAS,
    Author,
    CapacityFactors,
    Corrections,
    closed_form,
    load_inclination,
    nc_nq,
    remaining,
    vesic_m,
)
from georisk_xl.footing.features import OF_A_FORMULA
from georisk_xl.footing.footing import BaseConditions, Number


def capacity_factors(phi: Number) -> CapacityFactors:
    """D.4, for a rough base: δ of φ′/2 or more."""
    nc, nq, tan_phi = nc_nq(phi)
    n_gamma = 2 * (nq - 1) * tan_phi
    return CapacityFactors(nc, nq, n_gamma)


def drained(base: BaseConditions, n: CapacityFactors) -> Corrections:
    """D.4, for H up to V′ + A′ c′ cot φ′."""
    phi, b_over_l = base.phi, base.b_over_l
    sq = 1 + b_over_l * sin(phi)
    s_gamma = 1 - 0.3 * b_over_l
    sc = (sq * n.nq - 1) / (n.nq - 1)
    if not base.has_horizontal_load:
        return Corrections(sc=sc, sq=sq, s_gamma=s_gamma)

    x, m = load_inclination(base), vesic_m(base)
    iq = remaining(x) ** m
    i_gamma = remaining(x) ** (m + 1)
    ic = iq - (1 - iq) / (n.nc * tan(phi))
    return Corrections(sc=sc, sq=sq, s_gamma=s_gamma, ic=ic, iq=iq, i_gamma=i_gamma)


def undrained(base: BaseConditions, n: CapacityFactors) -> Corrections:
    """D.3, for H up to A′ cu."""
    sc = 1 + 0.2 * base.b_over_l
    ic = 0.5 * (1 + sqrt(remaining(load_inclination(base))))
    return Corrections(sc=sc, ic=ic)


_DRAINED = PRANDTL_FORMULAS | {
    "Nγ": "2 × ({Nq} − 1) × tan {φ}",
    "sq": "1 + {r} × sin {φ}",
    "sγ": "1 − 0.3 × {r}",
    "sc": "({sq} × {Nq} − 1) / ({Nq} − 1)",
    "iq": "(1 − {x})^{m}",
    "iγ": "(1 − {x})^({m} + 1)",
    "ic": IC_FORMULA,
}
_UNDRAINED = {"Nc": "π + 2", "sc": "1 + 0.2 × {r}", "ic": "0.5 × (1 + √(1 − {x}))"}
EC7 = closed_form(
    "EC7",
    Author(capacity_factors, drained, undrained, _DRAINED, _UNDRAINED),
    "EN 1997-1, Annex D",
    spellings="eurocode7",
    takes=OF_A_FORMULA,
    borrowed="Annex D has no factors for a slope, so it takes Vesic's.",
)
