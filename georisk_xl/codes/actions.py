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


class Kind(NamedTuple):
    """The defaults of a kind of action: EN 1990's ψ, and its greatest value in 50 years over its characteristic value."""

    psi0: float
    psi2: float
    distribution: str
    europe: tuple[float, float]  # bias and COV
    us: tuple[float, float]
    source: str


_CALIBRATED = "From the JCSS's models for code calibration; in the US, Ellingwood et al. (1980)"
KINDS = {
    "dead": Kind(1.0, 1.0, "normal", (1.0, 0.10), (1.05, 0.10), _CALIBRATED),
    "live": Kind(0.7, 0.3, "gumbel", (0.74, 0.28), (1.0, 0.25), _CALIBRATED),
    "storage": Kind(1.0, 0.8, "gumbel", (1.0, 0.25), (1.0, 0.25), "Assumed: no published model was found"),
    "roof": Kind(0.0, 0.0, "gumbel", (1.0, 0.25), (1.0, 0.25), "Assumed: no published model was found"),
    "snow": Kind(0.5, 0.0, "gumbel", (0.99, 0.33), (0.82, 0.26), _CALIBRATED),
    "wind": Kind(0.6, 0.0, "gumbel", (0.90, 0.30), (0.78, 0.37), _CALIBRATED),
    "seismic": Kind(0.0, 0.0, "constant", (1.0, 0.0), (1.0, 0.0), "Checked to the code, and left out of β"),
}
VARIABLE = dict.fromkeys(("live", "storage", "roof", "snow", "wind"), 1.0)  # each at its whole value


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
