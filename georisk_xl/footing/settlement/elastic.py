"""A smooth rigid footing on elastic ground, under the gross effective pressure."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from georisk_xl.footing.check import Step, Unit
from georisk_xl.footing.contact import Contact
from georisk_xl.footing.footing import Number, is_zero
from georisk_xl.footing.settlement import rigid_footing
from georisk_xl.footing.settlement.method import (
    Settled,
    SettlementMethod,
    gross_pressure,
    length_ratio,
    under_base,
)

_SOURCE = "EN 1997-1, F.2"
_LABELS = ("Influence factor, I", "I of the ground below")


def settle(contact: Contact, preloaded: bool) -> Settled:
    """s = q B Σ (1 − ν²) I / E, in m, for ν from 0 to 0.5.

    A layer's I is that of the ground down to its bottom, less that down to its top (Steinbrenner 1934).
    """
    footing = contact.footing
    b, q = footing.shorter_side, gross_pressure(contact)

    def influence(depth: Number, nu: Number) -> Number:
        if is_zero(depth):
            return 0.0
        if footing.circle:
            return rigid_footing.circle(np.maximum(depth, 1e-9), nu)
        return rigid_footing.rectangle(length_ratio(footing), np.maximum(depth, 1e-9), nu)

    layers = []
    for mark, stiffness, top, bottom in under_base(footing, "e"):
        nu = np.clip(stiffness.nu, 0, 0.5)
        layers.append((mark, np.maximum(stiffness.e, 1), nu, influence(bottom, nu) - influence(top, nu)))
    s = q * b * sum((1 - nu**2) * i / e for _, e, nu, i in layers)

    def steps() -> Iterator[Step]:
        yield Step("b", "the shorter side", b, Unit.LENGTH)
        for (mark, e, nu, i), label in zip_longest(
            layers, _LABELS[: len(layers)] if len(footing.ground.layers) < 3 else ()
        ):
            yield Step(f"E{mark}", "", e, Unit.STRESS)
            yield Step(f"ν{mark}", "", nu)
            yield Step(
                f"I{mark}",
                "of a rigid footing, for this layer",
                i,
                source=_SOURCE,
                label=label or f"I of layer {mark[1:]}",
            )
        parts = " + ".join(f"(1 − {{ν{mark}}}²) × {{I{mark}}} / {{E{mark}}}" for mark, *_ in layers)
        yield Step("s0", f"1000 × {{q}} × {{b}} × ({parts})", s, Unit.SETTLEMENT, _SOURCE)

    return Settled(s, steps)


ELASTIC = SettlementMethod("Elastic", settle, ("e", "nu"), needs_rigid_base_under_strip=True)
