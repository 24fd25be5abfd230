"""A smooth rigid footing on elastic ground, under the gross effective pressure."""

from collections.abc import Iterator

import numpy as np

from georisk_xl.footing.check import Step, Unit
from georisk_xl.footing.contact import Contact
from georisk_xl.footing.footing import Number
from georisk_xl.footing.settlement import rigid_footing
from georisk_xl.footing.settlement.method import Settled, SettlementMethod, gross_pressure, length_ratio

_SOURCE = "EN 1997-1, F.2"


def settle(contact: Contact, preloaded: bool) -> Settled:
    """s = q B (1 − ν²) I / E, in m, for ν from 0 to 0.5.

    The ground under the layer is rigid, or has its own modulus and adds what it would of a half-space.
    """
    footing = contact.footing
    soil, *below = footing.ground.layers
    b, q, nu = footing.shorter_side, gross_pressure(contact), np.clip(soil.stiffness.nu, 0, 0.5)

    def influence(depth: Number) -> Number:
        if footing.circle:
            return rigid_footing.circle(depth, nu)
        return rigid_footing.rectangle(length_ratio(footing), depth, nu)

    i = influence(np.maximum((below[0].top - footing.depth) / b, 1e-6) if below else rigid_footing.ENDLESS)
    compliance = i / np.maximum(soil.stiffness.e, 1)
    i_below = None
    if below and below[0].stiffness.e is not None:
        i_below = influence(rigid_footing.ENDLESS) - i
        compliance = compliance + i_below / np.maximum(below[0].stiffness.e, 1)
    s = q * b * (1 - nu**2) * compliance

    def steps() -> Iterator[Step]:
        yield Step("I", "of a rigid footing on this layer", i, source=_SOURCE, label="Influence factor, I")
        if i_below is not None:
            yield Step("I2", "of the rest", i_below, source=_SOURCE, label="I of the ground below")
        yield Step("s0", "q B (1 − ν²) Σ I / E", s, Unit.SETTLEMENT, _SOURCE)

    return Settled(s, steps)


ELASTIC = SettlementMethod(
    "Elastic", settle, ("e", "nu"), layer_rows=("e",), needs_rigid_base_under_strip=True
)
