"""The records of a design code. A code is data: `combinations.py` and `design_values.py` apply it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, NamedTuple


class ActionFactors(NamedTuple):
    """They multiply. A variable action that helps is left out, unless `live_favourable` says otherwise."""

    dead: float = 1.0
    live: float = 1.0
    dead_favourable: float = 1.0
    live_favourable: float = 0.0
    water: float = 1.0  # on its uplift, in the checks of overturning and uplift


class MaterialFactors(NamedTuple):
    """They divide the soil's characteristic values."""

    phi: float = 1.0  # on tan φ and tan δ
    c: float = 1.0
    su: float = 1.0
    weight: float = 1.0


class ResistanceFactors(NamedTuple):
    """They divide the resistance."""

    bearing: float = 1.0
    sliding: float = 1.0
    sliding_undrained: float | None = None  # None for the same as `sliding`
    stability: float = 1.0  # against overturning and uplift
    uplift: float | None = None  # None for the same as `stability`


@dataclass(frozen=True, eq=False)
class Rule:
    """One equation for combining actions. Each share is by kind of action, and multiplies the case's factor."""

    name: str
    leading: Mapping[str, float]  # one action of these kinds leads; if it is empty, none does
    accompanying: Mapping[str, float]  # each other action of these kinds acts, or does not
    psi: str = ""  # the action's own value that also multiplies an accompanying one: psi0 or psi2
    dead: float = 1.0  # on an unfavourable permanent action
    dead_favourable: float = 1.0
    apart: tuple[str, ...] = ()  # kinds that never act with each other
    factored: bool = True  # False leaves out the case's factors on actions, as in a seismic combination


class DesignCase(NamedTuple):
    """One set of partial factors, with the combinations and the checks that it is for."""

    name: str
    actions: ActionFactors
    materials: MaterialFactors
    resistances: ResistanceFactors
    rules: tuple[Rule, ...] = ()
    checks: tuple[str, ...] = ("bearing", "sliding")
    eccentricity_from_unfactored_actions: bool = False
    dead_actions_apart: int = (
        4  # so many may each be favourable by itself; any more go with the last of these
    )
    follows: tuple[str, tuple[str, ...]] = (
        "",
        (),
    )  # a case whose typed factors of these names are also this one's
    resistances_multiply: bool = False  # the code states them so, as φ; they are kept here as 1 / φ

    def with_factor(self, name: str, value: float) -> "DesignCase":
        """With one partial factor typed over, as a national annex may."""
        if self.resistances_multiply and name in ResistanceFactors._fields:
            value = 1 / value
        sets: dict[str, Any] = {
            "actions": self.actions,
            "materials": self.materials,
            "resistances": self.resistances,
        }
        return self._replace(
            **{key: each._replace(**{name: value}) for key, each in sets.items() if name in each._fields}
        )

    def factor(self, name: str) -> float:
        """One partial factor, by its field's name."""
        return float(
            {**self.actions._asdict(), **self.materials._asdict(), **self.resistances._asdict()}[name]
        )


FACTOR_NAMES = (*ActionFactors._fields, *MaterialFactors._fields, *ResistanceFactors._fields)


class Choices(NamedTuple):
    """What a code leaves to the designer."""

    combination: str = "6.10"
    xi: float = 0.85
    edition: int = 16


class DesignCode(NamedTuple):
    """`cases` gives its design cases, and reads the fields of Choices that `options` names."""

    name: str
    source: str
    cases: Callable[[Choices], tuple[DesignCase, ...]]
    options: tuple[str, ...] = ()
    practice: str = "Europe"  # whose statistics its characteristic loads have
    calibrated_for: str = ""  # the bearing method that its factors assume
    cautions: Mapping[str, str] = MappingProxyType({})  # by a kind of action, or a row, that calls for one
