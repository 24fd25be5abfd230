"""The record of a settlement method."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from georisk_xl.footing.check import Step
from georisk_xl.footing.contact import Contact
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import TINY, Footing, Number, larger


class Settled(NamedTuple):
    """A method's answer, in m. Its steps end with the symbol s0, which is that answer."""

    settlement: Number
    steps: Callable[[], Iterable[Step]]


@dataclass(frozen=True, eq=False)
class SettlementMethod:
    """A formula for the settlement of a footing's centre."""

    name: str
    settle: Callable[[Contact, bool], Settled]  # told whether the ground was preloaded
    needs: tuple[str, ...]  # the fields of Stiffness, which are also rows
    _: KW_ONLY
    spellings: str = ""
    takes: Takes = Takes.PAD
    options: tuple[str, ...] = ()
    layer_rows: tuple[str, ...] = ()  # those that it reads of a lower layer
    for_sand_only: bool = False
    needs_rigid_base_under_strip: bool = False
    label: Callable[[bool], str] = lambda preloaded: "Settlement"


def gross_pressure(contact: Contact) -> Number:
    """The effective pressure on the whole base, (V − U) / A, in kPa."""
    return larger(contact.load - larger(contact.uplift, 0.0), TINY) / contact.footing.area


def length_ratio(footing: Footing) -> Number:
    """The longer side over the shorter; 1 for a circle, and as good as endless for a strip."""
    if footing.length is None:
        return 1.0 if footing.circle else 1e9
    return larger(footing.breadth, footing.length) / footing.shorter_side
