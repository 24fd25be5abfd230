"""The rigid-block mechanisms M1 and M2 of Soubra (1999), as given by Massih et al. (2008).

Every term of the work equation is a product of sines of angles that are linear in the unknowns, so
a mechanism is a table of exponents. It is admissible exactly where all those sines are positive.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from georisk_xl.arrays import Array

COHESION, SURCHARGE, WEIGHT = range(3)


@dataclass(frozen=True, eq=False)
class Mechanism:
    """pressure = Σ load[term] · sin(direction[term]) · Π sin(sine) ^ power[term, sine].

    An angle is a row of coefficients on (unknowns…, 1, φ, atan kh).
    """

    symmetric: bool
    blocks: int
    sines: Array
    powers: Array
    directions: Array
    loads: Array  # a row a term: its multiples of c cos φ cos(atan kh), q and ½ γ B

    def prandtl_shape(self, phi: Array) -> Array:
        """Unknowns near the weightless optimum: a wedge, a fan of equal blocks, a passive block."""
        phi = phi[:, None]
        wedge = np.pi / 4 + phi / 2
        fan_blocks = self.blocks - (1 if self.symmetric else 2)
        step = np.full((len(phi), fan_blocks), np.pi / 2 / fan_blocks)
        fan = np.pi / 2 + phi - step / 2
        last = np.pi / 2 + phi
        betas = [fan, last] if self.symmetric else [wedge, fan, last]
        return np.hstack([wedge, step, *betas])

    def outline(self, unknowns: Array) -> Array:
        """A polyline through every edge, for a unit breadth centred on x = 0, with y upward."""
        n = self.blocks
        first = int(self.symmetric)
        rays = np.concatenate(
            [[] if self.symmetric else [0.0], np.cumsum(unknowns[: n - 1 + first]), [np.pi]]
        )
        alpha, beta = np.diff(rays), unknowns[-n:]
        start = 0.5 / np.cos(rays[0]) if self.symmetric else 1.0
        lengths = start * np.cumprod(np.concatenate([[1.0], np.sin(beta) / np.sin(alpha + beta)]))
        tips = np.column_stack([0.5 - lengths * np.cos(rays), -lengths * np.sin(rays)])
        edge = np.array([0.5, 0.0])
        side = np.array([edge, *(point for tip in tips for point in (tip, edge, tip))])
        side[np.abs(side) < 1e-12] = 0.0
        return np.vstack([side[::-1] * [-1, 1], side]) if self.symmetric else side


class _Terms:
    """Collects the work equation. A product of sines is its vector of exponents."""

    def __init__(self, blocks: int, right_angle: Array) -> None:
        self.sines: dict[tuple[float, ...], int] = {}
        self.slots = np.eye(6 * blocks + 8)
        self.right_angle = right_angle
        self.rows: list[tuple[Array, Array, Array]] = []

    def sin(self, angle: Array) -> Array:
        return self.slots[self.sines.setdefault(tuple(angle), len(self.sines))]

    def add(self, load: int, size: float, product: Array, direction: Array | None = None) -> None:
        self.rows.append(
            (product, self.right_angle if direction is None else direction, size * np.eye(3)[load])
        )


@lru_cache(maxsize=16)
def mechanism(symmetric: bool, blocks: int) -> Mechanism:
    """M1 (symmetric, `blocks` on each side of a wedge) or M2 (one-sided, with inertia)."""
    n, first = blocks, int(symmetric)
    *unknowns, one, phi, tilt = np.eye(2 * n - 1 + first + 3)
    rays = [0 * one] * (1 - first) + list(np.cumsum(unknowns[: n - 1 + first], axis=0)) + [np.pi * one]
    betas = unknowns[-n:]
    terms = _Terms(n, np.pi / 2 * one)
    sin = terms.sin
    if symmetric:
        sides, scale = 2, 0.5
        length = -sin(np.pi / 2 * one - rays[0])
        velocity = 0 * length
        previous = np.pi / 2 * one + rays[0] + phi  # the wedge acts as a block that moves straight down
        terms.add(WEIGHT, -0.5, sin(rays[0]) + length)
    else:
        sides, scale = 1, 1.0
        velocity = -sin(betas[0] - phi + tilt)
        length, previous = 0 * velocity, None
    for beta, ray, next_ray in zip(betas, rays, rays[1:]):
        alpha = next_ray - ray
        if previous is not None:
            jump = velocity + sin(previous - beta) - sin(beta - 2 * phi)
            terms.add(COHESION, sides * scale, length + jump)
            velocity = velocity + sin(previous - 2 * phi) - sin(beta - 2 * phi)
        next_length = length + sin(beta) - sin(alpha + beta)
        downward = beta - ray - phi + tilt
        terms.add(COHESION, sides * scale, length + sin(alpha) - sin(alpha + beta) + velocity)
        terms.add(WEIGHT, -sides * scale**2, length + next_length + sin(alpha) + velocity, downward)
        length, previous = next_length, alpha + beta
    terms.add(SURCHARGE, -sides * scale, length + velocity, downward)
    powers, directions, loads = (np.array(column) for column in zip(*terms.rows))
    return Mechanism(
        symmetric, n, np.array(list(terms.sines)), powers[:, : len(terms.sines)], directions, loads
    )
