"""Actions, and the combinations in which a code checks them."""

from typing import NamedTuple

from georisk_xl.arrays import Array
from georisk_xl.footing.footing import Forces


class Action(NamedTuple):
    """One load case, with all that a code needs to combine it."""

    name: str
    kind: str  # dead, live, storage, roof, snow, wind or seismic
    psi0: float = 1.0
    psi2: float = 1.0
    group: str = ""  # actions of one group never act together
    reverses: bool = False  # it is also tried with the opposite sign

    @property
    def is_permanent(self) -> bool:
        """Whether it always acts."""
        return self.kind == "dead"


class Combination(NamedTuple):
    """A factor for each action, and one for the footing's own weight."""

    rule: str
    factors: tuple[float, ...]
    weight: float
    unfactored: tuple[float, ...]  # the same actions with no partial factors, but with their ψ and their sign


def combined(factors: Array, forces: Array) -> Forces:
    """The forces of each combination, from its factors (combination, action) and the forces (..., action, component)."""
    totals = factors @ forces
    return Forces(*(totals[..., i] if forces[..., i].any() else 0.0 for i in range(len(Forces._fields))))
