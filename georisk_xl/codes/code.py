"""The records of a design code. A code is data: `combinations.py` and `design_values.py` apply it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple


class ActionFactors(NamedTuple):
    """They multiply. A variable action that helps is left out, unless `live_favourable` says otherwise."""

    dead: float = 1.0
    live: float = 1.0
    dead_favourable: float = 1.0
    live_favourable: float = 0.0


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


class DesignCase(NamedTuple):
    """One set of partial factors, with the combinations and the checks that it is for."""

    name: str
    actions: ActionFactors
    materials: MaterialFactors
    resistances: ResistanceFactors
    rules: tuple[Rule, ...] = ()
    checks: tuple[str, ...] = ("bearing", "sliding")
    eccentricity_from_unfactored_actions: bool = False
    dead_actions_apart: bool = False  # each may be favourable by itself; else all take one factor

    def with_factor(self, name: str, value: float) -> "DesignCase":
        """With one partial factor typed over, as a national annex may."""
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
