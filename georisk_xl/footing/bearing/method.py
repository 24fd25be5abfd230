"""The record of a bearing method."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.check import Step
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import BaseConditions, Number


class Tuning(NamedTuple):
    """The options that a numerical method's capacity depends on."""

    blocks: int = 12
    mesh: str = "medium"
    correct: bool = True
    lower: bool = False


Pressure = Callable[[BaseConditions, Tuning], Number]


@dataclass(frozen=True, eq=False)
class BearingMethod:
    """A way to the ultimate pressure on one soil. `closed_form` builds one from an author's factors."""

    name: str
    pressure: Pressure  # in kPa, where c is 0 or more
    _: KW_ONLY
    source: str = ""
    spellings: str = ""
    takes: Takes = Takes.NOTHING
    options: tuple[str, ...] = ()  # those that it reads
    has_weight: bool = True  # the soil's weight below the base counts
    inclination_ratio: Callable[[BaseConditions], Number] = lambda base: 0.0  # 1 where H leaves its range
    steps: Callable[[BaseConditions], Iterable[Step]] = lambda base: ()
    formula: Callable[[BaseConditions], str] = lambda base: "by a numerical solution"  # in its steps' symbols
    borrowed: str = ""  # says whose factors it takes for a slope or a tilt
    outline: Callable[[BaseConditions, Tuning], Array] | None = None  # x and y of its mechanism, under B = 1
    frozen: Callable[[BaseConditions, Tuning], Pressure] | None = None  # on the mechanism of that one soil
    inclined_pad_warning: str = ""
    tuning: Tuning = field(default_factory=Tuning)

    def capacity(self, base: BaseConditions) -> Number:
        """The ultimate pressure, in kPa. Below c = 0 it goes on falling, as in the papers and a hand-built sheet."""
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            if not (base.c < 0 if type(base.c) is float else np.count_nonzero(base.c < 0)):
                return self.pressure(base, self.tuning)
            at_zero = self.pressure(base._replace(c=np.maximum(base.c, 0)), self.tuning)
            mirrored = self.pressure(base._replace(c=abs(base.c)), self.tuning)
            return np.where(base.c < 0, np.maximum(2 * at_zero - mirrored, 0), at_zero)


def on_flat_arrays(capacity: Callable[[BaseConditions], Array], base: BaseConditions) -> Array:
    """Calls a table or a solver, which takes c, φ, weight, q and kh as flat arrays of finite numbers."""
    rows = np.empty((5, *np.broadcast(*base[:5]).shape))
    rows[0], rows[1], rows[2], rows[3], rows[4] = base[:5]
    soils = rows.reshape(5, -1)
    if soils.max() < np.inf:
        return capacity(BaseConditions(*soils)).reshape(rows.shape[1:])
    pressures = np.full(soils.shape[1], np.nan)
    if (valid := np.isfinite(soils).all(axis=0)).any():
        pressures[valid] = capacity(BaseConditions(*soils[:, valid]))
    return pressures.reshape(rows.shape[1:])
