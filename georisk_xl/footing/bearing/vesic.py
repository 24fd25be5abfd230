"""Vesic (1973, 1975)."""

from numpy import sin, tan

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
    vesic_m,
)
from georisk_xl.footing.features import OF_A_FORMULA
from georisk_xl.footing.footing import BaseConditions, Number, smaller


def capacity_factors(phi: Number) -> CapacityFactors:
    """Prandtl's Nc and Nq, with Vesic's fit to the Nγ of Caquot and Kérisel. For φ up to 50°."""
    nc, nq, tan_phi = nc_nq(phi)
    n_gamma = 2 * (nq + 1) * tan_phi
    return CapacityFactors(nc, nq, n_gamma)


def drained(base: BaseConditions, n: CapacityFactors) -> Corrections:
    """For H up to V′ + A′ c cot φ."""
    tan_phi, b_over_l = tan(base.phi), base.b_over_l
    sc = 1 + b_over_l * n.nq / n.nc
    sq = 1 + b_over_l * tan_phi
    s_gamma = 1 - 0.4 * b_over_l

    dq = 1 + 2 * tan_phi * (1 - sin(base.phi)) ** 2 * hansen_k(base.d_over_b)
    dc = dq - (1 - dq) / (n.nc * tan_phi)

    x, m = load_inclination(base), vesic_m(base)
    iq = remaining(x) ** m
    i_gamma = remaining(x) ** (m + 1)
    ic = iq - (1 - iq) / (n.nc * tan_phi)
    return Corrections(sc=sc, sq=sq, s_gamma=s_gamma, dc=dc, dq=dq, ic=ic, iq=iq, i_gamma=i_gamma)


def undrained(base: BaseConditions, n: CapacityFactors) -> Corrections:
    """For H up to A′ su."""
    sc = 1 + base.b_over_l / n.nc
    dc = 1 + 0.4 * hansen_k(base.d_over_b)
    ic = 1 - vesic_m(base) * smaller(load_inclination(base), 1.0) / n.nc
    return Corrections(sc=sc, dc=dc, ic=ic)


_DRAINED = PRANDTL_FORMULAS | {
    "Nγ": "2 × ({Nq} + 1) × tan {φ}",
    "sc": "1 + {r} × {Nq} / {Nc}",
    "sq": "1 + {r} × tan {φ}",
    "sγ": "1 − 0.4 × {r}",
    "dq": "1 + 2 × tan {φ} × (1 − sin {φ})² × {k}",
    "dc": "{dq} − (1 − {dq}) / ({Nc} × tan {φ})",
    "iq": "(1 − {x})^{m}",
    "iγ": "(1 − {x})^({m} + 1)",
    "ic": IC_FORMULA,
}
_UNDRAINED = {"Nc": "π + 2", "sc": "1 + {r} / {Nc}", "dc": "1 + 0.4 × {k}", "ic": "1 − {m} × {x} / {Nc}"}
VESIC = closed_form(
    "Vesic",
    Author(capacity_factors, drained, undrained, _DRAINED, _UNDRAINED),
    "Vesic (1975)",
    takes=OF_A_FORMULA,
)
