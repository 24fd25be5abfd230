"""Vertical stress in the ground before the footing is built, in kPa."""

from georisk_xl.footing.footing import WATER, Footing, Ground, Number, Soil, is_zero, larger, smaller


def _change_under_water(soil: Soil, total_stress: bool) -> Number:
    saturated = soil.gamma if soil.gamma_sat is None else soil.gamma_sat
    return larger(saturated - (0.0 if total_stress else WATER), 0.0) - soil.gamma


def overburden(ground: Ground, depth: Number, total_stress: bool = False) -> Number:
    """At a depth below the ground, with the surcharge. Water above the ground weighs as much as it lifts."""
    stress = ground.surcharge
    if is_zero(depth):
        return stress
    water, top = None if ground.water is None else larger(ground.water, 0.0), 0.0
    for soil, below in zip(ground.layers, (*ground.layers[1:], None)):
        bottom = depth if below is None else smaller(below.top, depth)
        stress = stress + soil.gamma * (bottom - top if not is_zero(top) else bottom)
        if water is not None:
            wet = larger(bottom - larger(top, water), 0.0)
            stress = stress + _change_under_water(soil, total_stress) * wet
        if type(bottom) is type(depth) is float and bottom == depth:
            break
        top = bottom
    return stress


def head_at(ground: Ground, depth: Number) -> Number:
    """The height of water above a depth, in m; below 0 where the water lies deeper."""
    return 0.0 if ground.water is None else depth - larger(ground.water, 0.0)


def unit_weight_below(footing: Footing, soil: Soil, depth: Number, total_stress: bool) -> Number:
    """For the weight term. It runs from submerged to moist as the water falls from that depth to B below it."""
    if footing.ground.water is None:
        return soil.gamma
    submerged = smaller(larger(1 + head_at(footing.ground, depth) / footing.shorter_side, 0.0), 1.0)
    return soil.gamma + _change_under_water(soil, total_stress) * submerged
