"""Which rows a method needs, which it may take, and which it accepts without reading."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from georisk_xl.footing import methods
from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.features import Takes
from georisk_xl.footing.settlement.method import SettlementMethod
from georisk_xl.problem.builtin.rows import BURIED, MOMENT, PARTS, SECOND_LAYER, VERTICAL, acting
from georisk_xl.problem.problem import Problem

ANY_FOOTING = ("su", "strength_factor", *BURIED, *VERTICAL, *MOMENT)
_OF_FEATURE = {
    Takes.PAD: ("l", *PARTS["ml"]),
    Takes.INCLINED: ("delta", *PARTS["h"], *PARTS["hl"]),
    Takes.GRADIENT: ("su_gradient",),
    Takes.TWO_LAYERS: ("thickness", *SECOND_LAYER),
}
_OF_BEARING = (
    "c",
    "phi",
    "psi",
    "su_gradient",
    "gamma",
    "q",
    "kh",
    "model_factor",
    *_OF_FEATURE[Takes.INCLINED],
)
_STIFFNESSES = ("e", "nu", "n")


class AcceptedRows(NamedTuple):
    """By key, besides the load. `unread` lets bearing and settlement share one table."""

    needed: Sequence[str]
    optional: Sequence[str]
    unread: Collection[str] = ()


@lru_cache(maxsize=64)
def rows_taken(method: BearingMethod | SettlementMethod) -> tuple[str, ...]:
    return tuple(key for feature, keys in _OF_FEATURE.items() if feature in method.takes for key in keys)


def settlement_set(problem: Problem) -> list[str]:
    """The rows of settlement, where the table has a whole set: alone, e may be an eccentricity and N an axial load."""
    keys = problem.by_key.keys()
    if "limit" not in keys:
        return []
    whole = [key for method in methods.SETTLEMENT if keys >= set(method.needs) for key in method.needs]
    return whole and [*whole, "limit", "thickness", "settlement_factor", "psi", "e_2"]


def of_bearing(method: BearingMethod, problem: Problem) -> AcceptedRows:
    keys, ignored = problem.by_key.keys(), settlement_set(problem)
    buried = "d" in keys and acting(problem, ["d"])
    needed = [] if "su" in keys else ["phi"]
    if buried or (method.has_weight and "su" not in keys):
        needed.append("gamma")
    if method.has_weight or not keys <= {"c", "phi", "gamma", "q", "kh", "pressure", "model_factor"}:
        needed.append("b")
    unread = set(ignored) - ({"thickness"} if keys & {"su_2", "phi_2"} else set())
    if not (method.has_weight or buried):
        unread |= {"gamma", "gamma_sat"}
    optional = ("c", "phi", "gamma", "q", "kh", "model_factor", *ANY_FOOTING, *rows_taken(method), *ignored)
    return AcceptedRows(needed, optional, unread)


def of_settlement(method: SettlementMethod, problem: Problem) -> AcceptedRows:
    preloaded = problem.options.preloaded
    needed = [*method.needs, "b", "limit"]
    if preloaded and acting(problem, ["d"]):
        needed.append("gamma")
    below = ["thickness", *(f"{key}_2" for key in method.layer_rows)]
    optional = (*ANY_FOOTING, *rows_taken(method), *below, "settlement_factor", *_OF_BEARING, *_STIFFNESSES)
    read = {*method.needs, *(("gamma", "gamma_sat", "q") if preloaded else ())}
    return AcceptedRows(
        needed, optional, {*_OF_BEARING, *_STIFFNESSES, "su", "strength_factor", "gamma_sat"} - read
    )
