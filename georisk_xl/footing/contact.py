"""Effective stress and the effective area (Meyerhof 1953), worked out once for every method."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from georisk_xl.footing.check import Step, Unit
from georisk_xl.footing.footing import (
    RADIAN,
    STEEPEST,
    TINY,
    WATER,
    BaseConditions,
    Footing,
    Number,
    Soil,
    is_zero,
    larger,
    radians,
    smaller,
)
from georisk_xl.footing.stresses import head_at, overburden, unit_weight_below

_AREA = "EN 1997-1, D.1"


class Contact(NamedTuple):
    """How the base bears on the ground."""

    footing: Footing
    soil: Soil  # that which the base is taken to bear on
    total_stress: bool  # the water's uplift is then part of the resistance
    load: Number  # V, with the footing's own weight
    uplift: Number  # below 0 where the water lies under the base
    vertical: Number  # V′; V in total stress
    horizontal: Number
    eccentricities: tuple[Number, Number]  # along B and along L
    eccentricity_ratio: Number  # 1 where the load reaches the edge
    breadth: Number  # B′, the shorter effective side
    length: Number | None
    area: Number  # A′
    gamma: Number  # in the weight term
    overburden: Number

    @property
    def base(self) -> BaseConditions:
        """What a bearing method takes."""
        footing, soil, ground = self.footing, self.soil, self.footing.ground
        inclined, level = not is_zero(self.horizontal), is_zero(ground.slope)
        return BaseConditions(
            soil.c,
            radians(soil.phi),
            0.5 * self.gamma * self.breadth,
            self.overburden,
            abs(footing.ground.kh),
            soil.su_gradient * self.breadth if soil.undrained and not is_zero(soil.su_gradient) else 0.0,
            0.0 if self.length is None else self.breadth / self.length,
            0.0 if is_zero(footing.depth) else footing.depth / footing.shorter_side,
            self.horizontal / self.area if inclined else 0.0,
            self.vertical / self.area if inclined else 1.0,
            self._lengthwise() if inclined and self.length is not None else 0.0,
            soil.undrained,
            footing.circle,
            0.0 if level else smaller(larger(ground.slope, 0.0), STEEPEST) * RADIAN,
            0.0 if level or is_zero(ground.setback) else larger(ground.setback, 0.0) / self.breadth,
            0.0 if is_zero(footing.tilt) else smaller(larger(footing.tilt, 0.0), STEEPEST) * RADIAN,
        )

    def on(self, soil: Soil) -> "Contact":
        """The same forces on another soil, where that does not change them."""
        gamma = unit_weight_below(self.footing, soil, self.footing.depth, self.total_stress)
        return self._replace(soil=soil, gamma=gamma)

    def _lengthwise(self) -> Number:
        """cos² of the angle between H and L′. A moment can swap the sides, and with them H and HL."""
        footing, (e_b, e_l) = self.footing, self.eccentricities
        h, hl, (m, ml) = footing.forces.h, footing.forces.hl, footing.moments
        if footing.length is not None:
            along = np.where(footing.breadth - 2 * e_b > footing.length - 2 * e_l, h, hl)
        else:  # a circle's L′ lies across its eccentricity
            along = (hl * m - h * ml) / (np.hypot(m, ml) + TINY)
        return (along / (self.horizontal + TINY)) ** 2


def contact(footing: Footing, soil: Soil | None = None) -> Contact:
    """The forces on the base and its effective area, in total stress where the soil is undrained.

    With no soil given it is the first, and the stress is total only where every soil is undrained.
    """
    (v, h, _, hl, _), (m, ml), ground, depth = footing.forces, footing.moments, footing.ground, footing.depth
    if soil is None:
        soil = ground.layers[0]
        total_stress = soil.undrained and all(each.undrained for each in ground.layers if each.has_strength)
    else:
        total_stress = soil.undrained
    load = v if is_zero(footing.unit_weight) else v + footing.weight
    stresses = unit_weight_below(footing, soil, depth, total_stress), overburden(ground, depth, total_stress)
    uplift = 0.0 if ground.water is None else WATER * head_at(ground, depth) * footing.area
    vertical = larger(load if total_stress or ground.water is None else load - larger(uplift, 0.0), TINY)
    horizontal = 0.0 if is_zero(h) and is_zero(hl) else np.hypot(h, hl)
    e_b = 0.0 if is_zero(m) else abs(m) / vertical
    e_l = 0.0 if is_zero(ml) else abs(ml) / vertical
    sides = (
        _effective_circle(footing.breadth, e_b, e_l)
        if footing.circle
        else _effective_sides(footing, e_b, e_l)
    )
    return Contact(
        footing, soil, total_stress, load, uplift, vertical, horizontal, (e_b, e_l), *sides, *stresses
    )


def _effective_sides(footing: Footing, e_b: Number, e_l: Number) -> tuple[Number, Number, Number, Number]:
    """How near the edge the load is, then B′, L′ and A′."""
    b, length = footing.breadth, footing.length
    first = b if is_zero(e_b) else larger(b - 2 * e_b, TINY)
    across = 0.0 if is_zero(e_b) else 2 * e_b / b
    if length is None:
        return across, first, None, first
    second = length if is_zero(e_l) else larger(length - 2 * e_l, TINY)
    nearest = across if is_zero(e_l) else larger(across, 2 * e_l / length)
    return nearest, smaller(first, second), larger(first, second), first * second


def _effective_circle(diameter: Number, e_b: Number, e_l: Number) -> tuple[Number, Number, Number, Number]:
    """The same for a circle: the rectangle with the area and proportions of the lens about the load."""
    ratio = 2 * np.hypot(e_b, e_l) / diameter
    shift = np.minimum(ratio, 1 - 1e-6)
    chord = np.sqrt(1 - shift**2)
    lens = diameter**2 / 2 * (np.arccos(shift) - shift * chord)
    # A central load keeps the diameter, as the authors' shape factors for a circle expect.
    # The step is spread over 1% of the radius.
    shrink = np.sqrt(lens / (diameter**2 * (1 - shift) * chord)) ** np.minimum(shift / 0.01, 1)
    return ratio, shrink * diameter * (1 - shift), shrink * diameter * chord, lens


def load_steps(contact: Contact) -> Iterator[Step]:
    """From the size of the footing and the forces on it to V′ and H."""
    footing, pad = contact.footing, contact.length is not None
    yield Step("B", "", footing.breadth, Unit.LENGTH)
    if footing.length is not None:
        yield Step("L", "", footing.length, Unit.LENGTH)
    yield Step("D", "", footing.depth, Unit.LENGTH)
    yield Step(
        "A", "π × {B}² / 4" if footing.circle else "{B} × {L}" if pad else "{B}", footing.area, Unit.AREA
    )
    raised = not is_zero(footing.height)
    symbols = ("Vs", "HB", "MBs", "HL", "MLs") if raised else ("Vs", "HB", "MB", "HL", "ML")
    for symbol, force in zip(symbols[: 5 if pad else 3], footing.forces):
        yield Step(symbol, "", force, Unit.MOMENT if symbol[0] == "M" else Unit.FORCE)
    if raised:
        yield Step("h", "", footing.height, Unit.LENGTH)
        for side, moment in zip("BL" if pad else "B", footing.moments):
            yield Step(f"M{side}", f"{{M{side}s}} + {{H{side}}} × {{h}}", moment, Unit.MOMENT)
    yield Step("γf", "", footing.unit_weight, Unit.WEIGHT)
    yield Step(
        "V",
        "{Vs} + {γf} × {D} × {A}",
        contact.load,
        Unit.FORCE,
        "EN 1997-1, 6.5.2.1(3)",
        "V, with the footing's weight",
    )
    water = footing.ground.water
    if water is not None:
        yield Step("zw", "", larger(water, 0.0), Unit.LENGTH)
        yield Step(
            "U", "9.81 × max({D} − {zw}, 0) × {A}", larger(contact.uplift, 0.0), Unit.FORCE, label="Uplift"
        )
    formula = "{V}" if contact.total_stress or water is None else "{V} − {U}"
    yield Step(
        "V′",
        formula,
        contact.vertical,
        Unit.FORCE,
        label="V, in total stress" if contact.total_stress else "V′",
    )
    yield Step(
        "H", "√({HB}² + {HL}²)" if pad else "|{HB}|", contact.horizontal, Unit.FORCE, label="H, resultant"
    )


def area_steps(contact: Contact) -> Iterator[Step]:
    """From the moments to the effective area."""
    e_b, e_l = contact.eccentricities
    yield Step("eB", "|{MB}| / {V′}", e_b, Unit.LENGTH, _AREA, "e along B")
    if contact.length is None:
        yield Step("B′", "{B} − 2 × {eB}", contact.breadth, Unit.LENGTH, _AREA, "B′")
        yield Step("A′", "{B′}", contact.area, Unit.AREA, _AREA)
        return
    yield Step("eL", "|{ML}| / {V′}", e_l, Unit.LENGTH, _AREA, "e along L")
    sides = "({B} − 2 × {eB}, {L} − 2 × {eL})"
    formulas = (f"min{sides}", f"max{sides}", "{B′} × {L′}")
    if contact.footing.circle:
        formulas = (
            "short side of the equivalent rectangle",
            "its long side",
            "area of the lens about the load",
        )
    for symbol, formula, value in zip(
        ("B′", "L′", "A′"), formulas, (contact.breadth, contact.length, contact.area)
    ):
        yield Step(symbol, formula, value, Unit.AREA if symbol == "A′" else Unit.LENGTH, _AREA, symbol)
