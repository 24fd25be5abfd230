"""The result of one check. A limit state, a code's utilisation and a printed calculation all read it."""

from collections.abc import Callable, Iterable
from enum import Enum
from typing import NamedTuple

import numpy as np

from georisk_xl.footing.footing import TINY, Number, is_zero, larger

_LOW = 0.02  # below this, and above its inverse, a safety factor is eased; that moves no limit state


class Unit(Enum):
    """The kind of a step's value. A strip's forces and areas are for each metre."""

    NONE = ""
    STRESS = "kPa"
    FORCE = "kN"
    MOMENT = "kN·m"
    LENGTH = "m"
    AREA = "m²"
    WEIGHT = "kN/m³"
    ANGLE = "°"
    SETTLEMENT = "mm"  # as it is printed; the value is in m


class Step(NamedTuple):
    """One line of a calculation. In `formula`, {B} stands for the earlier step of that symbol."""

    symbol: str
    formula: str  # empty for a value that is given
    value: Number
    unit: Unit = Unit.NONE
    source: str = ""
    label: str = ""  # its row in GR_CAPACITY, if it has one


class CheckResult(NamedTuple):
    """A resistance against an effect. It fails where the effect is the larger."""

    resistance: Number
    effect: Number
    steps: Callable[[], Iterable[Step]]  # worked out only when they are to be shown
    eccentricity_ratio: Number = 0.0  # 1 where the load reaches the edge
    inclination_ratio: Number = 0.0  # 1 where H leaves the range of the inclination factors
    effect_may_vanish: bool = False
    response: Number = None  # what a surrogate is fitted to: the ultimate pressure, or the settlement

    @property
    def ratio(self) -> Number:
        """Resistance over effect, by the formula alone, where there is an effect."""
        return self.resistance / (larger(self.effect, TINY**2) if self.effect_may_vanish else self.effect)

    @property
    def safety_factor(self) -> Number:
        """That ratio; 0 where the footing overturns or slides, whatever the formula says."""
        stands = np.maximum(self.eccentricity_ratio, self.inclination_ratio) < 1
        return np.where(stands, np.maximum(self.ratio, 0), 0.0)

    @property
    def utilisation(self) -> Number:
        """Effect over resistance; infinite where there is none, and 0 where there is no effect."""
        with np.errstate(divide="ignore"):
            return np.where(self.effect > 0, 1 / self.safety_factor, 0.0)

    @property
    def smooth_factor(self) -> Number:
        """1 where the safety factor is 1. It stays above 0 and finite, and keeps a slope, as a search needs."""
        if self.effect_may_vanish:
            used = self.effect / (self.resistance + TINY)
            floored = np.maximum(used, _LOW)
            return (2 - used / floored) / floored
        ratio, beyond = self.ratio, self.eccentricity_ratio
        if not is_zero(self.inclination_ratio):
            ratio = np.minimum(ratio, np.maximum(self.inclination_ratio, 1e-3) ** -8.0)
            beyond = np.maximum(beyond, self.inclination_ratio)
        if not is_zero(beyond) and np.count_nonzero(beyond > 1):
            ratio = np.where(beyond > 1, np.minimum(ratio, 1) - np.log(np.maximum(beyond, 1)), ratio)
        if not np.count_nonzero(ratio <= _LOW):
            return ratio
        return np.where(ratio > _LOW, ratio, _LOW**2 / (2 * _LOW - np.minimum(ratio, _LOW)))
