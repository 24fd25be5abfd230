"""The record of a settlement method."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from georisk_xl.footing.check import Step
from georisk_xl.footing.contact import Contact
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import TINY, Footing, Number, Soil, Stiffness, larger
from georisk_xl.footing.settlement.rigid_footing import ENDLESS
from georisk_xl.footing.stresses import overburden


class Settled(NamedTuple):
    """A method's answer, in m. Its steps end with the symbol s0, which is that answer."""

    settlement: Number
    steps: Callable[[], Iterable[Step]]


@dataclass(frozen=True, eq=False)
class SettlementMethod:
    """A formula for the settlement of a footing's centre. It sums the layers that have its rows."""

    name: str
    settle: Callable[[Contact, bool], Settled]  # told whether the ground was preloaded
    needs: tuple[str, ...]  # the fields of Stiffness, which are also rows
    _: KW_ONLY
    spellings: str = ""
    takes: Takes = Takes.PAD
    options: tuple[str, ...] = ()
    or_needs: tuple[str, ...] = ()  # another set that will do
    may_read: tuple[str, ...] = ()  # further rows, of a layer or of the footing
    net: bool = False  # it takes the net pressure, and so needs the soil's weight
    for_sand_only: bool = False
    needs_rigid_base_under_strip: bool = False
    label: Callable[[Footing, bool], str] = lambda footing, preloaded: "Settlement"

    def can_take(self, soil: Soil) -> bool:
        """Whether the layer has the rows that this method needs."""
        return any(
            fields and all(getattr(soil.stiffness, field) is not None for field in fields)
            for fields in (self.needs, self.or_needs)
        )


def gross_pressure(contact: Contact) -> Number:
    """The effective pressure on the whole base, (V − U) / A, in kPa."""
    return larger(contact.load - larger(contact.uplift, 0.0), TINY) / contact.footing.area


def length_ratio(footing: Footing) -> Number:
    """The longer side over the shorter; 1 for a circle, and as good as endless for a strip."""
    if footing.length is footing.breadth:
        return 1.0
    if footing.length is None:
        return 1.0 if footing.circle else 1e9
    return larger(footing.breadth, footing.length) / footing.shorter_side


def net_pressure(contact: Contact) -> Number:
    """The gross effective pressure less the effective overburden at the base, in kPa."""
    return larger(gross_pressure(contact) - overburden(contact.footing.ground, contact.footing.depth), TINY)


def under_base(footing: Footing, *fields: str) -> Iterator[tuple[str, Stiffness, Number, Number]]:
    """Each layer that has one of these fields: its mark in a symbol, its stiffness, and its top and bottom in breadths below the base."""
    layers = footing.ground.layers
    ends = [
        0.0,
        *(larger(soil.top - footing.depth, 0.0) / footing.shorter_side for soil in layers[1:]),
        ENDLESS,
    ]
    for i, soil in enumerate(layers):
        if any(getattr(soil.stiffness, field) is not None for field in fields):
            yield f",{i + 1}" * (len(layers) > 1), soil.stiffness, ends[i], ends[i + 1]
