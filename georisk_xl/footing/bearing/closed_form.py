"""qu = c Nc sc dc ic + q Nq sq dq iq + ½ γ B′ Nγ sγ dγ iγ, and the parts that the authors have in common."""

from collections.abc import Callable, Iterator, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.bearing.method import BearingMethod, Tuning
from georisk_xl.footing.check import Step
from georisk_xl.footing.footing import BaseConditions, Number, is_zero, larger, smaller
from georisk_xl.footing.solvers import multiblock

_LEAST_PHI = 1e-6  # radians


class CapacityFactors(NamedTuple):
    """Nc, Nq and Nγ."""

    nc: Number
    nq: Number
    n_gamma: Number


class Corrections(NamedTuple):
    """The factors for shape, depth and inclination. One that an author does not give is 1."""

    sc: Number = 1.0
    sq: Number = 1.0
    s_gamma: Number = 1.0
    dc: Number = 1.0
    dq: Number = 1.0
    d_gamma: Number = 1.0
    ic: Number = 1.0
    iq: Number = 1.0
    i_gamma: Number = 1.0


Correct = Callable[[BaseConditions, CapacityFactors], Corrections]
_NONE = Corrections()
_SYMBOLS = [name.replace("_gamma", "γ") for name in Corrections._fields]
_FORMULA = "{c} × {Nc} × {sc} × {dc} × {ic} + {q} × {Nq} × {sq} × {dq} × {iq} + 0.5 × {γ} × {B′} × {Nγ} × {sγ} × {dγ} × {iγ}"
# For printing: {r} is B′/L′, and {x} is `load_inclination`.
PRANDTL_FORMULAS = {"Nq": "exp(π × tan {φ}) × tan²(45° + {φ} / 2)", "Nc": "({Nq} − 1) / tan {φ}"}
IC_FORMULA = "{iq} − (1 − {iq}) / ({Nc} × tan {φ})"


class Author(NamedTuple):
    """One author's factors: as functions, and as the text that a calculation prints."""

    capacity_factors: Callable[[Number], CapacityFactors]
    drained: Correct
    undrained: Correct
    drained_formulas: Mapping[str, str]
    undrained_formulas: Mapping[str, str]

    def factors(self, base: BaseConditions) -> tuple[CapacityFactors, Corrections]:
        """Every factor for these conditions."""
        if is_zero(base.b_over_l) and is_zero(base.d_over_b) and not base.has_horizontal_load:
            return self.capacity_factors(base.phi), _NONE
        if not base.undrained:  # several corrections are 0 / 0 at φ = 0
            base = base._replace(phi=larger(base.phi, _LEAST_PHI))
        n = self.capacity_factors(base.phi)
        return n, (self.undrained if base.undrained else self.drained)(base, n)

    def pressure(self, base: BaseConditions, tuning: Tuning) -> Number:
        """qu, in kPa."""
        n, corrections = self.factors(base)
        terms = [base.c * n.nc, base.q * n.nq, base.weight * n.n_gamma]
        for i, factor in enumerate(corrections if corrections is not _NONE else ()):
            if type(factor) is not float or factor != 1:
                terms[i % 3] = terms[i % 3] * factor
        pressure = terms[0] + terms[1] + terms[2]
        return pressure + 0 * base.kh if isinstance(base.kh, np.ndarray) else pressure


def closed_form(
    name: str, author: Author, source: str, most_inclined: float = 1.0, **traits: Any
) -> BearingMethod:
    """The record of an author's method. `most_inclined` ends the range of `load_inclination` on drained soil."""

    def inclination_ratio(base: BaseConditions) -> Number:
        if most_inclined == inf or not base.has_horizontal_load:
            return 0.0
        return load_inclination(base) / (1 if base.undrained else most_inclined)

    def steps(base: BaseConditions) -> Iterator[Step]:
        n, corrections = author.factors(base)
        formulas = author.undrained_formulas if base.undrained else author.drained_formulas
        used = " ".join(formulas.values())
        x = "{H} / ({A′} × {c})" if base.undrained else "{H} / ({V′} + {A′} × {c} / tan {φ})"
        for symbol, formula, value in (
            ("r", "0" if is_zero(base.b_over_l) else "{B′} / {L′}", base.b_over_l),
            ("k", "D/B up to 1, then arctan(D/B)", hansen_k(base.d_over_b)),
            ("x", x, load_inclination(base)),
            ("m", "mB = (2 + r) / (1 + r), turning to mL with H", vesic_m(base)),
        ):
            if "{" + symbol + "}" in used:
                yield Step(symbol, formula, value, source=source)
        values = dict(zip(("Nc", "Nq", "Nγ", *_SYMBOLS), (*n, *corrections)))
        for symbol in dict.fromkeys(
            [*formulas, *values]
        ):  # in the author's order, so that each is known before its use
            yield Step(symbol, formulas.get(symbol, ""), values[symbol], source=source, label=symbol)

    return BearingMethod(
        name,
        author.pressure,
        source=source,
        inclination_ratio=inclination_ratio,
        steps=steps,
        formula=_FORMULA,
        outline=_prandtl_outline,
        **traits,
    )


def _prandtl_outline(base: BaseConditions, tuning: Tuning) -> Array:
    return multiblock.outline(BaseConditions(1.0, base.phi, 0.0, 0.0), True, tuning.blocks)


def nc_nq(phi: Number) -> tuple[Number, Number, Number]:
    """Nc, Nq and tan φ (Prandtl 1921; Reissner 1924), for φ in radians from 0 to 60°.

    Nq = exp(π tan φ) tan²(45° + φ/2) and Nc = (Nq − 1) cot φ, written so that Nc goes to π + 2 as φ goes to 0.
    """
    tan_phi = np.maximum(np.tan(phi), 1e-100)
    nq_less_one = np.expm1(np.pi * tan_phi + 2 * np.arcsinh(tan_phi))
    return nq_less_one / tan_phi, nq_less_one + 1, tan_phi


def load_inclination(base: BaseConditions) -> Number:
    """H / (V′ + A′ c cot φ); on undrained soil, H / (A′ su)."""
    if not base.has_horizontal_load:
        return 0.0
    c = larger(base.c, 0.0)
    if base.undrained:
        return base.shear / (c + 1e-12)
    return base.shear / (base.normal + c / (np.tan(base.phi) + 1e-100))


def remaining(share: Number) -> Number:
    """1 − share, but not below 0: past that point the footing slides."""
    return larger(1.0 - share, 0.0)


def vesic_m(base: BaseConditions) -> Number:
    """The exponent of the inclination factors: m = mL cos²θ + mB sin²θ, with θ between H and L′."""
    m_b = (2 + base.b_over_l) / (1 + base.b_over_l)
    m_l = 3 - m_b  # (2 + L′/B′) / (1 + L′/B′)
    return m_l * base.lengthwise + m_b * (1 - base.lengthwise)


def hansen_k(d_over_b: Number) -> Number:
    """D/B up to 1, then its arctangent. Hansen's step there is spread over 1%, for the searches."""
    return smaller(d_over_b, np.maximum(np.arctan(d_over_b), 1 - 21 * (d_over_b - 1)))
