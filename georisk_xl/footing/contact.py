"""Effective stress and the effective area (Meyerhof 1953), worked out once for every model."""

from typing import NamedTuple

import numpy as np

from georisk_xl.footing.footing import HIGHEST_PHI, RADIAN, WATER, Base, Footing, Number, Setting

TINY = 1e-9  # stands for a length or a force of 0, so that a ratio stays finite


class Contact(NamedTuple):
    """Forces are kN and areas m², or those of one metre of a strip."""

    footing: Footing
    load: Number  # V, with the footing's own weight
    uplift: Number  # below 0 where the water lies under the base
    vertical: Number  # V′; V where undrained
    horizontal: Number
    eccentricities: tuple[Number, Number]  # along B and along L
    overturning: Number  # 1 where the load reaches the edge
    breadth: Number  # B′, the shorter effective side
    length: Number | None
    area: Number  # A′
    gamma: Number  # in the weight term
    overburden: Number

    @property
    def base(self) -> Base:
        footing, soil = self.footing, self.footing.soil
        actions, aspect, lengthwise = footing.actions, 0.0, 0.0
        if self.length is not None:
            aspect = self.breadth / self.length
            if self.horizontal is not NO_FORCE:
                lengthwise = (self._along_length(actions.h, actions.hl) / (self.horizontal + TINY)) ** 2
        setting = Setting(
            aspect,
            footing.depth / _narrowest(footing),
            self.horizontal / self.area,
            self.vertical / self.area,
            lengthwise,
            soil.undrained,
            footing.circle,
        )
        return Base(
            soil.c,
            radians(soil.phi),
            0.5 * self.gamma * self.breadth,
            self.overburden,
            abs(footing.kh),
            soil.gradient * self.breadth,
            setting,
        )

    def _along_length(self, h: Number, hl: Number) -> Number:
        """A moment can swap the sides, and with them H and HL."""
        footing, (across, along) = self.footing, self.eccentricities
        if footing.length is not None:
            return np.where(footing.breadth - 2 * across > footing.length - 2 * along, h, hl)
        m, ml = footing.actions.m, footing.actions.ml  # a circle's L′ lies across its eccentricity
        return (hl * m - h * ml) / (np.hypot(m, ml) + TINY)


NO_FORCE = 0.0


def radians(phi: Number) -> Number:
    return np.minimum(np.maximum(phi, 0), HIGHEST_PHI) * RADIAN


def contact(footing: Footing) -> Contact:
    actions, area = footing.actions, footing.area
    load = actions.v + footing.own_weight * footing.depth * area
    gamma, overburden, head = _stresses(footing)
    uplift = WATER * head * area
    lifted = footing.water is not None and not footing.in_total_stress
    vertical = np.maximum(load - np.maximum(uplift, 0) if lifted else load, TINY)
    horizontal = NO_FORCE if _none(actions.h) and _none(actions.hl) else np.hypot(actions.h, actions.hl)
    across = 0.0 if _none(actions.m) else abs(actions.m) / vertical
    along = 0.0 if _none(actions.ml) else abs(actions.ml) / vertical
    sides = _effective(footing, across, along)
    return Contact(footing, load, uplift, vertical, horizontal, (across, along), *sides, gamma, overburden)


def _none(action: Number) -> bool:
    return isinstance(action, float) and action == 0


def _narrowest(footing: Footing) -> Number:
    return footing.breadth if footing.length is None else np.minimum(footing.breadth, footing.length)


def _stresses(footing: Footing) -> tuple[Number, Number, Number]:
    """The unit weight below the base, the overburden at it, and the head of water on it."""
    soil, depth = footing.soil, footing.depth
    if footing.water is None:
        return soil.gamma, footing.surcharge + soil.gamma * depth, 0.0
    head = depth - np.maximum(footing.water, 0)  # water above the ground weighs as much as it lifts
    saturated = soil.gamma if soil.gamma_sat is None else soil.gamma_sat
    change = np.maximum(saturated - (0 if footing.in_total_stress else WATER), 0) - soil.gamma
    submerged = np.minimum(np.maximum(1 + head / _narrowest(footing), 0), 1)
    overburden = footing.surcharge + soil.gamma * depth + change * np.maximum(head, 0)
    return soil.gamma + change * submerged, overburden, head


def _effective(footing: Footing, across: Number, along: Number) -> tuple[Number, Number, Number, Number]:
    """How near the edge the load is, then B′, L′ and A′."""
    breadth = footing.breadth
    if footing.circle:
        overturning = 2 * np.hypot(across, along) / breadth
        shift = np.minimum(overturning, 1 - 1e-6)
        chord = np.sqrt(1 - shift**2)
        lens = breadth**2 / 2 * (np.arccos(shift) - shift * chord)
        # The rectangle of the lens's area and proportions. A central load keeps the diameter, as the
        # authors' shape factors for a circle expect; the step is spread over 1% of the radius.
        shrink = np.sqrt(lens / (breadth**2 * (1 - shift) * chord)) ** np.minimum(shift / 0.01, 1)
        return overturning, shrink * breadth * (1 - shift), shrink * breadth * chord, lens
    first = np.maximum(breadth - 2 * across, TINY)
    if footing.length is None:
        return 2 * across / breadth, first, None, first
    second = np.maximum(footing.length - 2 * along, TINY)
    overturning = 2 * np.maximum(across / breadth, along / footing.length)
    return overturning, np.minimum(first, second), np.maximum(first, second), first * second
