"""The exact capacity of a rough strip, by the method of characteristics (Martin 2005)."""

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.bearing.method import BearingMethod, Tuning
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import BaseConditions
from georisk_xl.footing.solvers import exact_table, slip_lines


def pressure(base: BaseConditions, tuning: Tuning) -> Array:
    """qu in kPa, for φ from 0 to 60° and any rise of c with depth."""
    pressures = exact_table.capacity(base)
    return pressures + 0 * base.kh if isinstance(base.kh, np.ndarray) else pressures


EXACT = BearingMethod(
    "Exact",
    pressure,
    source="Method of characteristics",
    spellings="characteristics martin",
    takes=Takes.GRADIENT | Takes.LAYERS,
    outline=lambda base, tuning: slip_lines.outline(base),
)
