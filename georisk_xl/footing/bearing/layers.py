"""Bearing on layers, by any method for one soil. Each layer under the base is a way of failing.

The footing punches a plug down to the layer (Meyerhof and Hanna 1978), which then bears as one soil, or more if it
is thin and squeezes on stronger ground (Mandel and Salençon 1969). The constants are fitted to limit analysis.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.check import Step, Unit
from georisk_xl.footing.contact import Contact, contact
from georisk_xl.footing.footing import (
    TINY,
    BaseConditions,
    Footing,
    Number,
    Soil,
    is_zero,
    larger,
    radians,
    smaller,
)
from georisk_xl.footing.stresses import overburden, unit_weight_below

# Fitted to limit analysis, in benchmarks/layers.py.
_ADHESION = 0.8  # of c, on the sides of the plug
_PRESSURE = 0.6  # K / Kp, on those sides
_SAND_SQUEEZES = 1.3  # within this many times the base's area over its perimeter; a clay, within 1
_DRAG, _THIN = 0.35, 0.05  # of a sand on a clay; and the thickness, in breadths, at which half of it acts
_DEEPEST = 2.5  # breadths, to which a sand feels a weaker one
_EDGE = 0.01  # in breadths: the depth over which a layer's way of failing ends, as it leaves the base
_PUNCHING, _SQUEEZING = "Meyerhof and Hanna (1978), fitted to FELA", "Mandel and Salençon (1969)"


class Band(NamedTuple):
    """The part of a layer that lies under the base. Depths are below the base."""

    soil: Soil
    top: Number
    bottom: Number  # None for the last


Rated = list[tuple[Band, Number]]  # each with its pressure as one soil under the base


class OnLayer(NamedTuple):
    """One layer's way of failing, as pressures on the effective area."""

    base: BaseConditions  # at the layer's top
    gamma: Number
    depth: Number  # of that top, below the base
    alone: Number  # as one soil
    squeezed: Number = 0.0  # what the stronger ground under it adds
    shear: Number = 0.0  # on the sides of the plug
    plug: Number = 0.0  # its weight, where the overburden of `base` counts it
    loss: Number = 0.0  # to a mechanism that runs through both this layer and those above
    absence: Number = 1.0  # rises steeply as the layer leaves the base
    presence: Number = 1.0  # from 0 to 1 over its first thickness

    @property
    def pressure(self) -> Number:
        """qu, in kPa."""
        total = self.alone
        for part in (self.squeezed, self.shear, -self.plug, -self.loss):
            total = total if is_zero(part) else total + part
        return total if type(self.absence) is float and self.absence == 1 else total * self.absence


def bands(footing: Footing) -> dict[int, Band]:
    """By the index of each layer that has a strength. One with none counts as its neighbour."""
    soils = [(i, soil) for i, soil in enumerate(footing.ground.layers) if soil.has_strength]
    tops = [0.0, *(larger(soil.top - footing.depth, 0.0) for _, soil in soils[1:]), None]
    return {i: Band(soil, top, bottom) for (i, soil), top, bottom in zip(soils, tops, tops[1:])}


def absence(footing: Footing, layer: int, or_below: bool = False) -> Number:
    """A factor on a resistance that rests on a layer, which rises steeply once the layer is above the base.

    A random boundary then takes a way of failing away smoothly, as a search needs.
    """
    layers, gap = footing.ground.layers, 0.0
    below = next((soil for soil in layers[layer + 1 :] if soil.has_strength), None)
    if below:
        gap = larger(footing.depth - below.top, 0.0)
    if or_below and any(soil.has_strength for soil in layers[:layer]):
        gap = gap + larger(layers[layer].top - footing.depth, 0.0)
    if not np.count_nonzero(gap):
        return 1.0
    return np.sqrt(1 + (gap / (_EDGE * footing.shorter_side)) ** 2)


def on_layer(method: BearingMethod, placed: Contact, layer: int) -> OnLayer:
    """`placed` bears on that layer's soil."""
    footing, base, under = placed.footing, placed.base, bands(placed.footing)
    band, at_base = under[layer], method.capacity(base)
    own = larger(at_base, TINY)
    radius = placed.breadth / (2 * (1 + base.b_over_l))  # the area over the perimeter
    angle = np.arctan2(base.shear, base.normal) if base.has_horizontal_load else 0.0

    def rated(other: Band) -> Number:
        """Another soil's pressure under this base. It goes by the safety factor, as only one may be in total stress."""
        there = (
            contact(footing, other.soil)
            if other.soil.undrained != band.soil.undrained and footing.ground.water is not None
            else placed.on(other.soil)
        )
        pressure = larger(method.capacity(there.base), TINY)
        return (
            pressure
            if there.vertical is placed.vertical
            else pressure * (there.area * placed.vertical / (placed.area * there.vertical))
        )

    found = OnLayer(base, placed.gamma, band.top, at_base)
    if band.bottom is not None:
        reach = (1.0 if band.soil.undrained else _SAND_SQUEEZES) * radius
        if not is_zero(angle):  # an inclined load's mechanism is shallower
            reach = reach * larger(1 - angle / (np.pi / 4), 0.1) ** 2
        lower = [
            (each, rated(each))
            for i, each in under.items()
            if i > layer and np.count_nonzero(each.top - band.top < reach)
        ]
        found = found._replace(
            squeezed=_squeezing(band, own, lower, reach) if lower else 0.0,
            absence=absence(footing, layer),
            presence=smaller((band.bottom - band.top) / (_EDGE * footing.shorter_side), 1.0),
        )
    if not np.count_nonzero(band.top):
        return found
    upper = [
        # A clay above has its own way of failing, so here it never counts as the weaker.
        (each, np.hypot(own, (np.pi + 2) * each.soil.c) if each.soil.undrained else rated(each))
        for i, each in under.items()
        if i < layer and not is_zero(each.bottom)
    ]
    shear = _side_shear(footing, [each for each, _ in upper]) / radius
    if not is_zero(angle):
        shear = shear * (1 - angle / (np.pi / 2)) ** 2
    if not is_zero(base.slope):
        shear = shear * (1 - 0.5 * np.tan(base.slope) * larger(1 - base.setback / 5, 0.0))
    lowered, gamma, plug = _lowered(placed, base, band.top, shear)
    alone = (
        at_base
        if base.undrained and not base.has_horizontal_load and is_zero(base.slope)
        else method.capacity(lowered)
    )
    punched = alone + found.squeezed + shear - plug
    if base.undrained:
        loss = _spreading(alone, upper, placed.breadth)
    else:
        loss = larger(punched - _mean_over_depth(own + found.squeezed, band.top, upper, placed.breadth), 0.0)
    return found._replace(base=lowered, gamma=gamma, alone=alone, shear=shear, plug=plug, loss=loss)


def _spreading(clay: Number, upper: Rated, breadth: Number) -> Number:
    """What a clay loses under sand, which spreads and drags it outward: the more, the weaker the sand."""
    weakness, thickness = 0.0, 0.0
    for (soil, top, bottom), pressure in upper:
        if not soil.undrained:
            weakness, thickness = weakness + (bottom - top) / pressure, thickness + bottom - top
    if is_zero(weakness):
        return 0.0
    return clay - clay / (1 + _DRAG * clay * weakness / (thickness + _THIN * breadth))


def _mean_over_depth(own: Number, top: Number, upper: Rated, breadth: Number) -> Number:
    """The most that a drained layer can give: the harmonic mean with the soils above it, the nearest weighing most."""
    reach, weakness = _DEEPEST * breadth, 1 / own
    for band, pressure in upper:
        share = larger(1 - band.top / reach, 0.0) ** 2.5 - larger(1 - band.bottom / reach, 0.0) ** 2.5
        weakness = weakness + share * (1 / pressure - 1 / own)
    return (1 + 8 * larger(top / reach - 0.5, 0.0) ** 2) / weakness  # the limit ends with the layer's share


def _side_shear(footing: Footing, above: list[Band]) -> Number:
    """∫ (α c + K σ′ tan φ) dz down the side of the plug, in kN/m."""
    ground, total = footing.ground, 0.0
    for soil, top, bottom in above:
        if is_zero(bottom):
            continue
        if not is_zero(soil.c):
            total = total + _ADHESION * larger(soil.c, 0.0) * (bottom - top)
        if not soil.undrained:
            # σ′ is straight between these depths.
            ends = [footing.depth + top, footing.depth + bottom]
            if ground.water is not None:
                ends.insert(1, smaller(larger(ground.water, ends[0]), ends[1]))
            stresses = [overburden(ground, depth) for depth in ends]
            doubled = sum(
                (stresses[i] + stresses[i + 1]) * (ends[i + 1] - ends[i]) for i in range(len(ends) - 1)
            )
            phi = radians(soil.phi)
            k = _PRESSURE * np.tan(np.pi / 4 + phi / 2) ** 2
            total = total + k * np.tan(phi) * doubled / 2
    return total


def _lowered(
    placed: Contact, base: BaseConditions, by: Number, shear: Number
) -> tuple[BaseConditions, Number, Number]:
    """The conditions at a depth below the base, the unit weight under that, and the weight of the plug."""
    footing, depth = placed.footing, placed.footing.depth + by
    gamma = unit_weight_below(footing, placed.soil, depth, placed.total_stress)
    # On undrained soil the plug and the ground beside it balance.
    q = base.q if base.undrained else overburden(footing.ground, depth)
    pushed = (
        larger(base.shear - shear / 2, 0.0) / (1 + by / placed.breadth) if base.has_horizontal_load else 0.0
    )
    lowered = base._replace(q=q, weight=0.5 * gamma * placed.breadth, shear=pushed)
    return lowered, gamma, 0.0 if base.undrained else q - base.q


def _squeezing(band: Band, own: Number, lower: Rated, reach: Number) -> Number:
    """What stronger soils within `reach` add: the harmonic mean over that depth; for a clay, at most su (reach / h − 1)."""
    weakness, clay = 1 / own, 0.0
    for (_, top, bottom), rated in lower:
        pressure = larger(rated, own)
        start = smaller((top - band.top) / reach, 1.0)
        end = 1.0 if bottom is None else smaller((bottom - band.top) / reach, 1.0)
        weakness = weakness + (end - start) * (1 / pressure - 1 / own)
        if band.soil.undrained:
            gain = larger(band.soil.c, TINY) * (1 / larger(start, TINY**2) - 1)
            clay = larger(clay, smaller(gain, pressure - own))
    harmonic = 1 / weakness - own
    return smaller(harmonic, clay) if band.soil.undrained else harmonic


def layer_steps(found: OnLayer, formula: str) -> Iterator[Step]:
    """From the pressure on one soil, by `formula`, to the parts that layers add."""
    yield Step("q1", formula, found.alone, Unit.STRESS, label="Pressure on this layer as one soil")
    yield Step(
        "qs",
        "gain of a thin layer on stronger ground",
        found.squeezed,
        Unit.STRESS,
        _SQUEEZING,
        "Gain by squeezing",
    )
    yield Step(
        "z", "depth of the layer below the base", found.depth, Unit.LENGTH, label="Depth punched through"
    )
    yield Step(
        "qp",
        "(perimeter / A′) ∫ (0.8 c + 0.6 Kp σ′ tan φ) dz",
        found.shear,
        Unit.STRESS,
        _PUNCHING,
        "Shear on the plug",
    )
    yield Step("w", "effective weight of the plug", found.plug, Unit.STRESS, _PUNCHING, "Weight of the plug")

    yield Step(
        "ql",
        "loss to a mechanism through several layers",
        found.loss,
        Unit.STRESS,
        "Fitted to FELA",
        "Loss to a shared mechanism",
    )
