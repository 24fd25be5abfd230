"""A footing on its ground, as one value. Each number may be an array of samples.

Lengths are in m, forces in kN, stresses in kPa and unit weights in kN/m³. A strip's forces are for each metre.
"""

from typing import Any, NamedTuple

import numpy as np

Number = Any  # a float, or an array of them
HIGHEST_PHI = 60.0
STEEPEST = 45.0  # degrees, of a slope or a tilt
MOST_LAYERS = 10
RADIAN = np.pi / 180
WATER = 9.81  # kN/m³
TINY = 1e-9  # stands for a length or a force of 0, so that a ratio stays finite


def is_zero(value: Number) -> bool:
    """Whether it is a plain 0, and no array. A formula can then skip its terms."""
    return type(value) is float and value == 0


def larger(first: Number, second: Number) -> Number:
    """np.maximum, but quick on plain numbers."""
    if type(first) is type(second) is float:
        return second if second > first else first
    return np.maximum(first, second)


def smaller(first: Number, second: Number) -> Number:
    """np.minimum, but quick on plain numbers."""
    return min(first, second) if type(first) is type(second) is float else np.minimum(first, second)


def radians(phi: Number) -> Number:
    """A friction angle in radians, from degrees. A sample is held between 0 and 60°."""
    return smaller(larger(phi, 0.0), HIGHEST_PHI) * RADIAN


class Stiffness(NamedTuple):
    """What the settlement methods read of a soil. None is not given."""

    e: Number = None  # Young's modulus
    nu: Number = None
    n: Number = None  # SPT blow count
    qc: Number = None
    mv: Number = None  # m²/MN
    cc: Number = None
    cr: Number = None
    e0: Number = None
    ocr: Number = None
    sigma_p: Number = None


class Soil(NamedTuple):
    """One layer of the ground."""

    c: Number = 0.0  # su, where undrained
    phi: Number = 0.0  # degrees
    gamma: Number = 0.0
    gamma_sat: Number | None = None
    su_gradient: Number = 0.0  # kPa/m, below the base or its own top
    undrained: bool = False
    has_strength: bool = True
    top: Number = 0.0  # its depth below the ground
    stiffness: Stiffness = Stiffness()
    short_term_su: Number = None  # of a clay whose c and φ are for the long term


class Ground(NamedTuple):
    """The layers from the top down, with the water and what acts on them."""

    layers: tuple[Soil, ...]
    water: Number | None = None  # the depth of the water table
    surcharge: Number = 0.0
    kh: Number = 0.0
    slope: Number = 0.0  # degrees
    setback: Number = 0.0  # from the footing's edge to the crest

    def short_term(self) -> "Ground":
        """With each clay that has two strengths undrained."""
        layers = (
            soil
            if soil.short_term_su is None
            else soil._replace(c=soil.short_term_su, phi=0.0, undrained=True)
            for soil in self.layers
        )
        return self._replace(layers=tuple(layers))


class Forces(NamedTuple):
    """What the structure puts on the footing. `v` leaves out the footing's own weight."""

    v: Number = 0.0
    h: Number = 0.0  # along B
    m: Number = 0.0  # moves the load along B
    hl: Number = 0.0
    ml: Number = 0.0


class Footing(NamedTuple):
    """With its defaults, a strip on the surface."""

    ground: Ground
    breadth: Number
    forces: Forces = Forces()
    length: Number | None = None  # None for a strip or a circle
    circle: bool = False
    depth: Number = 0.0
    unit_weight: Number = 0.0  # of footing and backfill
    delta: Number | None = None  # friction of the base, degrees; None for that of the soil
    model_factor: Number = 1.0  # true bearing resistance over calculated
    settlement_factor: Number = 1.0  # true settlement over calculated
    limit: Number = 0.0  # the settlement that counts as failure
    height: Number = 0.0  # of the point where the forces act, above the base
    tilt: Number = 0.0  # of the base, degrees
    years: Number = None  # the age at which the settlement is wanted
    lasting: Number = None  # the part of the vertical force under which a clay consolidates; None for all

    @property
    def moments(self) -> tuple[Number, Number]:
        """At the base, along B and along L, in kN·m."""
        _, h, m, hl, ml = self.forces
        if is_zero(self.height):
            return m, ml
        return m if is_zero(h) else m + h * self.height, ml if is_zero(hl) else ml + hl * self.height

    @property
    def area(self) -> Number:
        """A, in m², or m²/m for a strip."""
        if self.circle:
            return np.pi / 4 * self.breadth**2
        return self.breadth if self.length is None else self.breadth * self.length

    @property
    def shorter_side(self) -> Number:
        """The lesser of B and L, in m."""
        return self.breadth if self.length is None else smaller(self.breadth, self.length)

    @property
    def weight(self) -> Number:
        """Of footing and backfill, in kN."""
        return 0.0 if is_zero(self.unit_weight) else self.unit_weight * self.depth * self.area

    def as_strip(self) -> "Footing":
        """A strip of the same breadth, under the same pressure, loaded at its centre, on level and still ground."""
        forces = Forces(self.forces.v * self.shorter_side / self.area)
        ground = self.ground._replace(kh=0.0, slope=0.0)
        return self._replace(
            ground=ground, breadth=self.shorter_side, length=None, circle=False, forces=forces, tilt=0.0
        )

    def shaken(self) -> "Footing":
        """With the inertia of the structure and the footing, H = kh V, along B and on the side of any moment."""
        v, _, m, hl, ml = self.forces
        kh = abs(self.ground.kh) * np.where(m < 0, -1, 1)
        moment = m if is_zero(self.height) else m + kh * v * self.height
        return self._replace(forces=Forces(v, kh * (v + self.weight), moment, hl, ml), height=0.0)


class BaseConditions(NamedTuple):
    """What a bearing method takes. With its defaults, a strip on the surface under a vertical load."""

    c: Number  # su, where undrained; below 0 where a normal variable goes there
    phi: Number  # radians
    weight: Number  # ½ γ B′
    q: Number
    kh: Number = 0.0
    rise: Number = 0.0  # of c, over a depth of B′
    b_over_l: Number = 0.0  # B′ / L′
    d_over_b: Number = 0.0
    shear: Number = 0.0  # H / A′
    normal: Number = 1.0  # V′ / A′
    lengthwise: Number = 0.0  # cos² of the angle between H and L′
    undrained: bool = False
    circle: bool = False
    slope: Number = 0.0  # radians
    setback: Number = 0.0  # in effective breadths
    tilt: Number = 0.0  # radians

    @classmethod
    def of_strip(
        cls, c: Number, phi: Number, gamma: Number, breadth: Number, q: Number = 0.0, kh: Number = 0.0
    ) -> "BaseConditions":
        """From φ in degrees. A sample below 0 has no weight or surcharge, and kh has no side."""
        weight = larger(gamma, 0.0) * (0.5 * larger(breadth, 0.0))
        return cls(c, radians(phi), weight, larger(q, 0.0), abs(kh))

    @property
    def has_horizontal_load(self) -> bool:
        """Whether any sample may have one."""
        return not is_zero(self.shear)
