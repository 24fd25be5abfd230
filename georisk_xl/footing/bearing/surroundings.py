"""Factors for a slope (g), a tilted base (b) and the soil's inertia (z). Angles are in radians."""

from collections.abc import Callable
from typing import NamedTuple

from numpy import exp, pi, sin, tan

from georisk_xl.footing.footing import BaseConditions, Number, is_zero, larger, smaller


class Factors(NamedTuple):
    """On the terms of cohesion, overburden and weight, with the formula of each."""

    values: tuple[Number, Number, Number]
    formulas: tuple[str, str, str]
    source: str
    n_gamma: Number = None  # in place of the author's


Rule = Callable[[BaseConditions, Number], Factors]  # it is also given Nc


def _eased(factor: Number, base: BaseConditions, reach: float) -> Number:
    """Rising in a line to 1 at `reach` effective breadths from the crest, as USACE (1992) has it."""
    return factor if is_zero(base.setback) else factor + (1 - factor) * smaller(base.setback / reach, 1.0)


def _as_eased(formula: str, base: BaseConditions, reach: int) -> str:
    return formula if is_zero(base.setback) else f"1 − (1 − ({formula})) × max(1 − {{a}} / {reach}, 0)"


def vesic_slope(base: BaseConditions, nc: Number) -> Factors:
    """Vesic (1975), for a slope β under 45° and under φ."""
    beta, source = base.slope, "Vesic (1975)"
    gq, of_gq = _eased((1 - tan(beta)) ** 2, base, 5), _as_eased("(1 − tan {β})²", base, 5)
    if base.undrained:
        gc = _eased(1 - 2 * beta / (pi + 2), base, 2)
        n_gamma = _eased(1 - 2 * sin(beta), base, 2) - 1
        return Factors(
            (gc, gq, 1.0), (_as_eased("1 − 2 × {β} / (π + 2)", base, 2), of_gq, ""), source, n_gamma
        )
    gc = larger(gq - (1 - gq) / (nc * tan(base.phi)), 0.0)
    return Factors((gc, gq, gq), ("max({gq} − (1 − {gq}) / ({Nc} × tan {φ}), 0)", of_gq, "{gq}"), source)


def hansen_slope(base: BaseConditions, nc: Number) -> Factors:
    """Brinch Hansen (1970), with gc as Bowles (1996) gives it."""
    beta, reach, source = base.slope, 2 if base.undrained else 5, "Brinch Hansen (1970)"
    gc = _eased(1 - 2 * beta / (pi + 2), base, reach)
    gq = _eased((1 - 0.5 * tan(beta)) ** 5, base, 5)
    formulas = (
        _as_eased("1 − 2 × {β} / (π + 2)", base, reach),
        _as_eased("(1 − 0.5 × tan {β})^5", base, 5),
        "{gq}",
    )
    return Factors((gc, gq, gq), formulas, source)


def vesic_tilt(base: BaseConditions, nc: Number) -> Factors:
    """Vesic (1975), which EN 1997-1 repeats in D.3 and D.4."""
    alpha, source = base.tilt, "Vesic (1975); EN 1997-1, Annex D"
    if base.undrained:
        bc = 1 - 2 * alpha / (pi + 2)
        return Factors((bc, 1.0, 1.0), ("1 − 2 × {α} / (π + 2)", "", ""), source)
    bq = larger(1 - alpha * tan(base.phi), 0.0) ** 2
    bc = larger(bq - (1 - bq) / (nc * tan(base.phi)), 0.0)
    return Factors(
        (bc, bq, bq), ("{bq} − (1 − {bq}) / ({Nc} × tan {φ})", "(1 − {α} × tan {φ})²", "{bq}"), source
    )


def hansen_tilt(base: BaseConditions, nc: Number) -> Factors:
    """Brinch Hansen (1970), with bc as Bowles (1996) gives it."""
    alpha = base.tilt
    bc = 1 - 2 * alpha / (pi + 2)
    bq = exp(-2 * alpha * tan(base.phi))
    b_gamma = exp(-2.7 * alpha * tan(base.phi))
    formulas = (
        "1 − 2 × {α} / (π + 2)",
        *(("", "") if base.undrained else ("exp(−2 × {α} × tan {φ})", "exp(−2.7 × {α} × tan {φ})")),
    )
    return Factors((bc, bq, b_gamma), formulas, "Brinch Hansen (1970)")


def soil_inertia(base: BaseConditions, nc: Number) -> Factors:
    """Paolucci and Pecker (1997), fitted for φ from 30 to 40° and kh up to 0.3."""
    zc, source = 1 - 0.32 * base.kh, "Paolucci and Pecker (1997)"
    if base.undrained:
        return Factors((zc, 1.0, 1.0), ("1 − 0.32 × {kh}", "", ""), source)
    z_gamma = larger(1 - base.kh / tan(base.phi), 0.0) ** 0.35
    return Factors((zc, z_gamma, z_gamma), ("1 − 0.32 × {kh}", "(1 − {kh} / tan {φ})^0.35", "{zq}"), source)
