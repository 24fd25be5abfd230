"""From the rows of a table to a Footing. The last place where a row is known by its name."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.codes.actions import Action
from georisk_xl.errors import InputError
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import TINY, Footing, Forces, is_zero, larger
from georisk_xl.problem.builtin.ground_rows import ground_of
from georisk_xl.problem.builtin.quantities import ACTIONS, QUANTITIES, key_of, scale_of
from georisk_xl.problem.problem import Problem, Values
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable

PARTS = {action: (action, f"{action}_dead", f"{action}_live") for action in ACTIONS}
_COMPONENT_OF = {key: i for i, parts in enumerate(PARTS.values()) for key in parts}
VERTICAL, MOMENT = PARTS["v"], PARTS["m"]
HORIZONTAL, LENGTHWISE = PARTS["h"] + PARTS["hl"], PARTS["hl"] + PARTS["ml"]
SIDEWAYS = (*HORIZONTAL, *MOMENT, *PARTS["ml"])  # the actions that have a sign
SECOND_LAYER = ("c_2", "phi_2", "su_2", "gamma_2")
EITHER_WAY = 2.5  # standard deviations: an action whose spread reaches 0 within them may act either way
LOADS = ("load", "pressure", *VERTICAL)
BURIED = ("d", "water", "gamma_sat", "gamma_footing")
PLAIN = frozenset(("c", "phi", "gamma", "b", "q", "kh", "load", "pressure", "model_factor"))


def is_pad(keys: Collection[str], options: Options) -> bool:
    return "l" in keys or options.shape in ("square", "circle")


def is_plain(problem: Problem) -> bool:
    """The papers' footing: a strip on the surface, under a central load."""
    return PLAIN.issuperset(problem.by_key) and not is_pad((), problem.options) and not is_shaken(problem)


def is_shaken(problem: Problem) -> bool:
    """Whether kh also gives H = kh V: in a formula that has only the soil's inertia, with no horizontal row."""
    if "kh" not in problem.by_key or not (method := getattr(problem.model, "bearing", None)):
        return False
    return (
        Takes.INERTIA in method.takes
        and problem.by_key.keys().isdisjoint(HORIZONTAL)
        and bool(acting(problem, ["kh"]))
    )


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
        scale = _scale(variable, key, pad) if key in QUANTITIES and (variable.unit or pad) else 1.0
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


def footing_of(x: Values, shape: str | None) -> Footing:
    """A sample below 0 has none of that depth or weight."""
    breadth, depth = larger(x.get("b", 1.0), TINY), larger(x.get("d", 0.0), 0.0)
    length = breadth if shape == "square" else larger(x["l"], TINY) if "l" in x else None
    forces: list[Any] = [0.0] * len(ACTIONS)
    for key in filter(_COMPONENT_OF.__contains__, x):
        i = _COMPONENT_OF[key]
        forces[i] = x[key] if is_zero(forces[i]) else forces[i] + x[key]
    if "load" in x:
        forces[0] = x["load"]
    footing = Footing(
        ground_of(x, depth),
        breadth,
        Forces(*forces),
        length,
        shape == "circle",
        depth,
        larger(x.get("gamma_footing", 0.0), 0.0),
        x.get("delta"),
        x.get("model_factor", 1.0),
        x.get("settlement_factor", 1.0),
        x.get("limit", 0.0),
        larger(x.get("height", 0.0), 0.0),
        x.get("tilt", 0.0),
        x.get("years"),
    )
    if "pressure" in x:
        return footing._replace(forces=Forces(x["pressure"] * footing.area, *forces[1:]))
    return footing


def at_means(problem: Problem) -> Footing:
    return footing_of(problem.means, problem.options.shape)


def split_actions(problem: Problem, values: Values) -> tuple[tuple[Action, ...], Array]:
    """Each dead or live row as an action of its own, with V_dead first; and their forces (action, component)."""
    keys = dict.fromkeys(
        ["v_dead", *(key for _, *parts in PARTS.values() for key in parts if values.get(key))]
    )
    actions, forces = [], np.zeros((len(keys), len(ACTIONS)))
    for i, key in enumerate(keys):
        kind = key.rpartition("_")[2]
        actions.append(Action(key, kind, reverses=kind == "live" and _may_reverse(problem.by_key[key])))
        forces[i, _COMPONENT_OF[key]] = values.get(key, 0.0)
    return tuple(actions), forces


def _may_reverse(row: Variable) -> bool:
    if not (row.marginal and row.has_direction):
        return False
    low, high = row.marginal.from_normal(np.array([-EITHER_WAY, EITHER_WAY]))
    return bool(low < 0 < high)
