"""Which rows a method needs, which it may take, and which it accepts without reading."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from georisk_xl.footing import methods
from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import Stiffness
from georisk_xl.footing.mixed_settlement import method_for
from georisk_xl.footing.settlement.method import SettlementMethod
from georisk_xl.problem.builtin.quantities import LAYERED, OF_STRENGTH, SUFFIXES, stem_of
from georisk_xl.problem.builtin.rows import BURIED, MOMENT, PARTS, SECOND_LAYER, VERTICAL, acting, at_means
from georisk_xl.problem.problem import Problem

ANY_FOOTING = ("su", "strength_factor", *BURIED, *VERTICAL, *MOMENT)
_OF_FEATURE = {
    Takes.PAD: ("l", *PARTS["ml"]),
    Takes.INCLINED: ("delta", "height", *PARTS["h"], *PARTS["hl"]),
    Takes.GRADIENT: ("su_gradient",),
    Takes.TWO_LAYERS: ("thickness", "top_2", *SECOND_LAYER),
    Takes.LAYERS: ("thickness", "top_2", *SECOND_LAYER),
    Takes.SLOPE: ("slope", "setback", "tilt"),
}
_OF_BEARING = (
    *OF_STRENGTH,
    "psi",
    "gamma",
    "gamma_sat",
    "q",
    "kh",
    "model_factor",
    *_OF_FEATURE[Takes.INCLINED],
    *_OF_FEATURE[Takes.SLOPE],
)
_MAY_BE_MISTAKEN = ("e", "nu", "n")  # alone, e may be an eccentricity and N an axial load


class AcceptedRows(NamedTuple):
    """By key, besides the load. `unread` lets bearing and settlement share one table."""

    needed: Sequence[str]
    optional: Sequence[str]
    unread: Collection[str] = ()


@lru_cache(maxsize=64)
def rows_taken(method: BearingMethod | SettlementMethod) -> tuple[str, ...]:
    return tuple(key for feature, keys in _OF_FEATURE.items() if feature in method.takes for key in keys)


def settlement_set(problem: Problem) -> list[str]:
    """The rows of settlement, where the table has a limit and a whole set for some layer."""
    if "limit" not in problem.by_key:
        return []
    layers = at_means(problem).ground.layers
    whole = {
        key
        for method in methods.SETTLEMENT
        for soil in layers
        if method.can_take(soil)
        for key in method.needs
    }
    own = [
        key
        for key in problem.by_key
        if stem_of(key) in Stiffness._fields and (key in whole or key not in _MAY_BE_MISTAKEN)
    ]
    return [*own, "limit", "thickness", "settlement_factor", "psi", "years"] if whole else []


def of_bearing(method: BearingMethod, problem: Problem) -> AcceptedRows:
    keys, ignored = problem.by_key.keys(), settlement_set(problem)
    optional = ["c", "phi", "gamma", "q", "kh", "model_factor", *ANY_FOOTING, *rows_taken(method)]
    lower = [key for key in keys if key in LAYERED]
    if lower and Takes.LAYERS in method.takes:
        optional += [key for key in lower if stem_of(key) in ("top", *optional)]
    weighs = bool(acting(problem, ["d", "slope"])) or (
        method.has_weight
        and ("su" not in keys or "phi" in keys or any(stem_of(key) == "phi" for key in lower))
    )
    needed = [] if "su" in keys or ("top_2" in keys and Takes.LAYERS in method.takes) else ["phi"]
    needed += ["gamma"] * weighs
    if method.has_weight or not keys <= {"c", "phi", "gamma", "q", "kh", "pressure", "model_factor"}:
        needed.append("b")
    unread = set(ignored) - ({"thickness"} if keys & {"su_2", "phi_2", "top_3"} else set())
    if not (method.has_weight or weighs):
        unread |= {"gamma", "gamma_sat"}
    return AcceptedRows(needed, [*optional, *ignored], unread)


def of_settlement(method: SettlementMethod, problem: Problem) -> AcceptedRows:
    keys, layers = problem.by_key.keys(), at_means(problem).ground.layers
    read, used = set[str](), [method_for(soil, method) for soil in layers]
    for suffix, each in zip(SUFFIXES, used):
        stems = (*each.needs, *each.or_needs, *each.may_read) if each else ()
        read |= {stem if stem == "years" else stem + suffix for stem in stems}
        read |= {key for key in keys if stem_of(key) == "nu" and "nu" in stems}
    net, preloaded = any(each.net for each in used if each), problem.options.preloaded
    if net or preloaded:
        read |= {key for key in keys if stem_of(key) in ("gamma", "gamma_sat", "q")}
    by_stress = any(stem_of(key) in ("cc", "qc") for key in read & keys) or (net and used[-1])
    needed = ["b", "limit"] + ["gamma"] * bool(by_stress or ((net or preloaded) and acting(problem, ["d"])))
    idle = (*_OF_BEARING, *Stiffness._fields, "years")
    optional = [
        *ANY_FOOTING,
        *rows_taken(method),
        "thickness",
        "top_2",
        "settlement_factor",
        *idle,
        *(keys & LAYERED.keys()),
    ]
    return AcceptedRows(needed, optional, {key for key in optional if stem_of(key) in idle} - read)
