"""M1 and M2: the least upper bound over Soubra's (1999) mechanisms of rigid blocks, symmetric and one-sided."""

from functools import partial

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.bearing.method import BearingMethod, Pressure, Tuning, on_flat_arrays
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import BaseConditions
from georisk_xl.footing.solvers import multiblock


def _method(name: str, symmetric: bool, takes: Takes) -> BearingMethod:
    """A symmetric mechanism turns one-sided where kh > 0."""

    def pressure(base: BaseConditions, tuning: Tuning) -> Array:
        return on_flat_arrays(partial(multiblock.capacity, symmetric=symmetric, blocks=tuning.blocks), base)

    def frozen(at: BaseConditions, tuning: Tuning) -> Pressure:
        on_mechanism = multiblock.frozen(at, symmetric, tuning.blocks)
        return lambda base, tuning: on_flat_arrays(on_mechanism, base._replace(c=np.maximum(base.c, 0)))

    return BearingMethod(
        name,
        pressure,
        source="Soubra (1999)",
        takes=takes,
        options=("blocks", "surface"),
        outline=lambda base, tuning: multiblock.outline(base, symmetric and not base.kh, tuning.blocks),
        frozen=frozen,
    )


M1 = _method("M1", True, Takes.NOTHING)
M2 = _method("M2", False, Takes.SEISMIC)
M1_OR_M2 = _method("M1, or M2 where kh > 0", True, Takes.SEISMIC)
