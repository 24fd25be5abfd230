"""From the rows of a table to a Footing. The last place where a row is known by its name."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from georisk_xl.errors import InputError
from georisk_xl.footing.contact import TINY
from georisk_xl.footing.footing import Actions, Footing, Layer, Soil
from georisk_xl.problem.problem import Problem, Values
from georisk_xl.problem.quantities import ACTIONS, QUANTITIES, key_of, scale_of
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable

PARTS = {action: (action, f"{action}_dead", f"{action}_live") for action in ACTIONS}
_ACTION_OF = {key: i for i, parts in enumerate(PARTS.values()) for key in parts}
VERTICAL, MOMENT = PARTS["v"], PARTS["m"]
HORIZONTAL, LENGTHWISE = PARTS["h"] + PARTS["hl"], PARTS["hl"] + PARTS["ml"]
SIDEWAYS = (*HORIZONTAL, *MOMENT, *PARTS["ml"])  # the actions that have a sign
SECOND_LAYER = ("c_2", "phi_2", "su_2", "gamma_2")
BURIED = ("d", "water", "gamma_sat", "gamma_footing")
PLAIN = frozenset(("c", "phi", "gamma", "b", "q", "kh", "load", "pressure", "model_factor"))


def is_pad(keys: Collection[str], options: Options) -> bool:
    return "l" in keys or options.shape in ("square", "circle")


def is_plain(problem: Problem) -> bool:
    """The papers' footing: a strip on the surface, under a central load."""
    return PLAIN.issuperset(problem.by_key) and not is_pad((), problem.options)


def acting(problem: Problem, keys: Iterable[str]) -> list[Variable]:
    """Those of the rows that are there, and are not a constant 0."""
    return [row for key in keys if (row := problem.by_key.get(key)) and (row.marginal or row.mean)]


def adopted(variables: Sequence[Variable], options: Options) -> tuple[Variable, ...]:
    """Each row under a built-in model's key, and with the scale of its unit."""
    keys = [key_of(variable.name) for variable in variables]
    pad, rows = is_pad(keys, options), dict[str, Variable]()
    for key, variable in zip(keys, variables):
        if twin := rows.get(key):
            raise InputError(
                variable.row.where(),
                f"{variable.name} and {twin.name} are both {QUANTITIES[key].name}; see {twin.row.where()}. Remove one.",
            )
        scale = _scale(variable, key, pad) if key in QUANTITIES else 1.0
        changed = key != variable.key or scale != 1
        rows[key] = replace(variable, known_as=key, scale=scale) if changed else variable
    return tuple(rows.values())


def unit_of(key: str, pad: bool) -> str:
    return QUANTITIES["v" if key == "load" else key].unit_on(pad)


def _scale(variable: Variable, key: str, pad: bool) -> float:
    units = [unit for unit in variable.unit.split("; ") if unit.strip("-")]
    if key == "load" and pad and (not units or "/" in units[0]):
        raise InputError(
            variable.row.where(), "load is in kN/m, for a strip. For a pad, name the row V and give it in kN."
        )
    if not units:
        return 1.0
    where = variable.row.where("Unit")
    if variable.name == "Q":  # it may be a live load, which is the better thing to say
        where = variable.row.where()
    scales = {scale_of(variable.name, unit, unit_of(key, pad), where) for unit in units}
    if len(scales) > 1:
        raise InputError(
            where, f"{variable.name} is given in both {' and '.join(units)}. Keep to one unit in a row."
        )
    return scales.pop()


def plain_footing(x: Values) -> Footing:
    soil = Soil(x.get("c", 0.0), x.get("phi", 0.0), x.get("gamma", 0.0))
    return Footing(soil, x.get("b", 1.0), x.get("q", 0.0), x.get("kh", 0.0))


def footing_of(x: Values, shape: str | None) -> Footing:
    """A sample below 0 has none of that depth or weight. A constant φ of 0 is undrained, with c as su."""

    def positive(key: str, least: float = 0.0) -> Any:
        value = x.get(key, least)
        return max(value, least) if isinstance(value, float) else np.maximum(value, least)

    phi, breadth = x.get("phi", 0.0), positive("b", TINY) if "b" in x else 1.0
    undrained = "su" in x or ("phi" in x and isinstance(phi, float) and phi == 0)
    strength = x["su"] if "su" in x else x.get("c", 0.0)
    if "strength_factor" in x:
        strength, phi = (
            (strength * x["strength_factor"], phi) if undrained else (strength, phi * x["strength_factor"])
        )
    soil = Soil(strength, phi, positive("gamma"), x.get("gamma_sat"), positive("su_gradient"), undrained)
    length = breadth if shape == "square" else positive("l", TINY) if "l" in x else None
    totals = [0.0] * len(ACTIONS)
    for key in x:
        if (i := _ACTION_OF.get(key)) is not None:
            totals[i] = totals[i] + x[key]
    footing = Footing(
        soil,
        breadth,
        positive("q"),
        x.get("kh", 0.0),
        length,
        shape == "circle",
        positive("d"),
        x.get("water"),
        positive("gamma_footing"),
        x.get("delta"),
        Actions(*totals),
    )
    if "su_2" in x or "phi_2" in x:
        strength, gamma = x.get("su_2", x.get("c_2", 0.0)), x.get("gamma_2", soil.gamma)
        footing = footing._replace(
            below=Layer(x["thickness"], strength, x.get("phi_2", 0.0), gamma, "su_2" in x)
        )
    if "load" in x or "pressure" in x:
        vertical = x["load"] if "load" in x else x["pressure"] * footing.area
        return footing._replace(actions=footing.actions._replace(v=vertical))
    return footing
