"""From characteristic values to the footing that a design case checks."""

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.codes.actions import combined
from georisk_xl.codes.code import DesignCase, MaterialFactors
from georisk_xl.codes.combinations import Combinations
from georisk_xl.footing.checks import Factoring
from georisk_xl.footing.footing import Footing, Number, Soil


def design_angle(angle: Number, divisor: float) -> Number:
    """In degrees: arctan(tan φk / γφ) (EN 1997-1, 2.4.6.2)."""
    return angle if divisor == 1 else np.degrees(np.arctan(np.tan(np.radians(angle)) / divisor))


def _design_soil(soil: Soil, factors: MaterialFactors) -> Soil:
    return soil._replace(
        c=soil.c / (factors.su if soil.undrained else factors.c),
        phi=design_angle(soil.phi, factors.phi),
        gamma=soil.gamma / factors.weight,
        gamma_sat=None if soil.gamma_sat is None else soil.gamma_sat / factors.weight,
        su_gradient=soil.su_gradient / factors.su,
        short_term_su=None if soil.short_term_su is None else soil.short_term_su / factors.su,
    )


def upward(factors: Array, vertical: Array) -> Array:
    """The sum of the vertical forces that lift, in each combination."""
    return (
        np.maximum(-vertical, 0) @ np.maximum(factors, 0).T
        + np.maximum(vertical, 0) @ np.maximum(-factors, 0).T
    )


def design_footing(
    case: DesignCase, footing: Footing, combinations: Combinations, forces: Array
) -> tuple[Footing, Factoring]:
    """The footing in each combination, and what else the case changes in its checks.

    `forces` is (..., action, component).

    """
    layers = tuple(_design_soil(soil, case.materials) for soil in footing.ground.layers)
    delta = None if footing.delta is None else design_angle(footing.delta, case.materials.phi)
    footing = footing._replace(ground=footing.ground._replace(layers=layers), delta=delta)

    def under(factors: Array) -> Footing:
        return footing._replace(
            forces=combined(factors[:, :-1], forces), unit_weight=footing.unit_weight * factors[:, -1]
        )

    bearing, sliding, undrained, stability, uplift = case.resistances
    unfactored = under(combinations.unfactored) if case.eccentricity_from_unfactored_actions else None
    lift: Number = 0.0
    if {"overturning", "uplift"} & set(case.checks):
        lift = upward(combinations.factors[:, :-1], forces[..., 0])
    return under(combinations.factors), Factoring(
        bearing,
        sliding,
        undrained or sliding,
        unfactored,
        stability,
        uplift or stability,
        case.actions.water,
        lift,
    )
