"""A strip of unit breadth on one or two layers, as both bounds of limit analysis take it."""

from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.contact import Contact
from georisk_xl.footing.elements.mesh import Mesh
from georisk_xl.footing.footing import TINY, Number, radians


class Strip(NamedTuple):
    """Stresses are in kPa, lengths in breadths and φ in radians. A strength may have a value for each element."""

    c: Number
    phi: Number
    weight: float  # ½ γ B
    q: float
    kh: float = 0.0
    rise: float = 0.0  # of the upper layer's c, over a depth of B
    tilt: float = 0.0  # H / V, where it stays as V grows
    shear: float = 0.0  # H / B, where that stays
    thickness: float = 0.0  # 0 for one layer
    c_2: Number = 0.0
    phi_2: Number = 0.0
    weight_2: float = 0.0

    @property
    def shallow(self) -> bool:
        """Whether weight alone gives the strength, so that the mechanism is far flatter than Prandtl's."""
        friction = np.tan(self.phi)
        return not (self.kh or self.thickness) and bool(
            self.c + self.q * friction < 0.03 * self.weight * friction
        )

    def in_upper(self, mesh: Mesh) -> Array:
        """Whether each element lies in the upper layer."""
        return mesh.corners[..., 1].mean(axis=1) > (-self.thickness if self.thickness else -np.inf)

    def by_element(self, upper: Array) -> tuple[Array, Array, Array, Array]:
        """c, φ, weight and rise."""
        pairs = (self.c, self.c_2), (self.phi, self.phi_2), (self.weight, self.weight_2), (self.rise, 0.0)
        c, phi, weight, rise = (np.where(upper, above, below) for above, below in pairs)
        return c, phi, weight, rise


class Collapse(NamedTuple):
    """The pressure is NaN where the solver failed, and 0 where the ground slides with no load."""

    pressure: float
    slopes: Strip  # the pressure's derivatives
    velocities: Array | None = None  # by node


NO_SLOPES = Strip(0.0, 0.0, 0.0, 0.0)


def strip_of(contact: Contact) -> Strip:
    """On the effective breadth. Like the closed forms, it keeps H on clay and H / V on drained soil."""
    base, breadth = contact.base, contact.breadth
    soil, *below = contact.footing.ground.layers
    push = (
        (0.0, contact.horizontal / breadth)
        if soil.undrained
        else (contact.horizontal / contact.vertical, 0.0)
    )
    strip = Strip(np.maximum(base.c, 0), base.phi, base.weight, base.q, base.kh, base.rise, *push)
    if not below or not below[0].has_strength:
        return strip
    gamma = np.maximum(contact.gamma + below[0].gamma - soil.gamma, 0)  # water lightens both alike
    return strip._replace(
        thickness=np.clip((below[0].top - contact.footing.depth) / (breadth + TINY), 0.02, 20),
        c_2=np.maximum(below[0].c, 0),
        phi_2=radians(below[0].phi),
        weight_2=gamma * breadth / 2,
    )
