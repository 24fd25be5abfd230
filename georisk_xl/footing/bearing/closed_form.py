"""qu = c Nc sc dc ic + q Nq sq dq iq + ½ γ B′ Nγ sγ dγ iγ, and the parts that the authors have in common."""

from collections.abc import Callable, Iterator, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.bearing.method import BearingMethod, Tuning
from georisk_xl.footing.bearing.surroundings import Factors, Rule, soil_inertia, vesic_slope, vesic_tilt
from georisk_xl.footing.check import Step, Unit
from georisk_xl.footing.footing import RADIAN, BaseConditions, Number, is_zero, larger, smaller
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
_TERMS = {"c": "{c} × {Nc}", "q": "{q} × {Nq}", "γ": "0.5 × {γ} × {B′} × {Nγ}"}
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
    slope: Rule = vesic_slope  # borrowed by an author who gives none
    tilt: Rule = vesic_tilt

    def surroundings(self, base: BaseConditions, n: CapacityFactors) -> dict[str, Factors]:
        """Those that apply, by the letter of their symbols."""
        rules = (("g", base.slope, self.slope), ("b", base.tilt, self.tilt), ("z", base.kh, soil_inertia))
        return {
            letter: rule(base if base.undrained else base._replace(phi=larger(base.phi, _LEAST_PHI)), n.nc)
            for letter, angle, rule in rules
            if not is_zero(angle)
        }

    def formula(self, base: BaseConditions) -> str:
        """Of qu, with only the factors that this author gives for these conditions."""
        given = {step.symbol for step in self.steps(base, "") if step.formula}
        return " + ".join(
            " × ".join(
                [
                    start.replace(" × {Nq}", " × {Nq}" * ("Nq" in given)),
                    *("{" + letter + term + "}" for letter in "sdigbz" if letter + term in given),
                ]
            )
            for term, start in _TERMS.items()
            if (term != "γ" or "Nγ" in given) and (term != "c" or np.any(base.c))
        )

    def steps(self, base: BaseConditions, source: str) -> Iterator[Step]:
        """Each factor, after those that it uses."""
        n, corrections = self.factors(base)
        formulas = self.undrained_formulas if base.undrained else self.drained_formulas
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
        around = self.surroundings(base, n)
        if "g" in around and around["g"].n_gamma is not None:
            values["Nγ"], formulas = (
                around["g"].n_gamma,
                {**formulas, "Nγ": "−2 sin β, falling to 0 at 2B′ from the crest"},
            )
        for symbol in dict.fromkeys([*formulas, *values]):
            yield Step(symbol, formulas.get(symbol, ""), values[symbol], source=source, label=symbol)
        for symbol, angle in (("β", base.slope), ("α", base.tilt)):
            if not is_zero(angle):
                yield Step(symbol, "", angle / RADIAN, Unit.ANGLE)
        if not is_zero(base.setback):
            yield Step("a", "the setback over B′", base.setback)
        if "z" in around:
            yield Step("kh", "", base.kh)
        for letter, factors in around.items():
            for i in (1, 2, 0):
                symbol = letter + "cqγ"[i]
                yield Step(
                    symbol, factors.formulas[i], factors.values[i], source=factors.source, label=symbol
                )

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
        if is_zero(base.slope) and is_zero(base.tilt) and is_zero(base.kh):
            return terms[0] + terms[1] + terms[2]
        for factors in self.surroundings(base, n).values():
            if factors.n_gamma is not None:
                terms[2] = base.weight * factors.n_gamma
            terms = [term * factor for term, factor in zip(terms, factors.values)]
        return terms[0] + terms[1] + terms[2]


def closed_form(
    name: str, author: Author, source: str, most_inclined: float = 1.0, **traits: Any
) -> BearingMethod:
    """The record of an author's method. `most_inclined` ends the range of `load_inclination` on drained soil."""

    def inclination_ratio(base: BaseConditions) -> Number:
        if most_inclined == inf or not base.has_horizontal_load:
            return 0.0
        return load_inclination(base) / (1 if base.undrained else most_inclined)

    return BearingMethod(
        name,
        author.pressure,
        source=source,
        inclination_ratio=inclination_ratio,
        steps=lambda base: author.steps(base, source),
        formula=author.formula,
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
