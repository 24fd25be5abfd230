"""FELA: finite element limit analysis of a rough strip, on one or two layers."""

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError
from georisk_xl.footing.bearing.method import BearingMethod, Tuning, on_flat_arrays
from georisk_xl.footing.elements.mesh import DENSITIES
from georisk_xl.footing.elements.strip import Strip
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import TINY, BaseConditions, Number

NO_LOWER_BOUND = "There is no lower bound under a seismic coefficient. Remove bound=lower, or kh."


def capacity(strip: Strip, tuning: Tuning) -> float:
    """qu in kPa, on uniform layers: converged, or the bound that the tuning asks for."""
    from georisk_xl.footing.elements import bias  # its solver is slow to import

    if tuning.lower and strip.kh:
        raise InputError("", NO_LOWER_BOUND)
    if tuning.correct and not tuning.lower:
        return bias.converged_capacity(strip)
    return bias.bound(strip, DENSITIES[tuning.mesh], tuning.lower)


def _pressure(base: BaseConditions, tuning: Tuning) -> Array:
    def each(flat: BaseConditions) -> Array:
        return np.array([capacity(Strip(*soil), tuning) for soil in np.column_stack(flat[:5]).tolist()])

    return on_flat_arrays(each, base)


def _inclination_ratio(base: BaseConditions) -> Number:
    return base.shear / np.maximum(base.c, TINY) if base.undrained and base.has_horizontal_load else 0.0


FELA = BearingMethod(
    "FELA",
    _pressure,
    source="Makrodimopoulos and Martin (2007)",
    takes=Takes.INCLINED | Takes.SEISMIC | Takes.GRADIENT | Takes.TWO_LAYERS,
    options=("mesh", "correct", "bound"),
    inclination_ratio=_inclination_ratio,
)
