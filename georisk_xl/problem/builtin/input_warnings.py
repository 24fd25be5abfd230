"""Rows of a built-in model that can be calculated, but are probably not what the user means."""

import re
from collections.abc import Collection, Iterator, Mapping

import numpy as np
from scipy.special import ndtr

from georisk_xl.arrays import Array
from georisk_xl.cells.spelling import either
from georisk_xl.footing import checks
from georisk_xl.footing.contact import contact
from georisk_xl.footing.footing import Number
from georisk_xl.problem.builtin.ground_rows import layer_at_base
from georisk_xl.problem.builtin.modes import Check
from georisk_xl.problem.builtin.quantities import QUANTITIES, SUFFIXES, stem_of
from georisk_xl.problem.builtin.rows import (
    HORIZONTAL,
    LOADS,
    MOMENT,
    PARTS,
    SIDEWAYS,
    acting,
    at_means,
    footing_of,
    is_pad,
    is_shaken,
    unit_of,
)
from georisk_xl.problem.problem import Problem

_US_UNIT = re.compile(r"(?i)ft|f[eo][eo]t|^in(ch|$)|lb|kip|^k$|[pkt][slc]f|[pk]si")
_USUAL_MOST = {  # in our units, with what a larger value may be
    "gamma": (26.0, "Soil weighs 14 to 24 kN/m³"),
    "gamma_sat": (26.0, "Soil weighs 14 to 24 kN/m³"),
    "gamma_footing": (27.0, "Reinforced concrete weighs 25 kN/m³"),
    "phi": (50.0, "Even dense gravel seldom passes 48°"),
    "su": (1000.0, "Even hard clay seldom passes 600 kPa"),
    "c": (1000.0, "Only rock has such a cohesion"),
    "n": (100.0, "An SPT stops at 50 or 100 blows"),
    "qc": (80_000.0, "A cone stops near 60 MPa"),
    "mv": (10.0, "Only peat is so compressible"),
    "kh": (1.0, "It is a fraction of g"),
    "strength_factor": (1.5, "Its mean is usually 1"),
    "model_factor": (2.0, "Its mean is usually near 1"),
}


def table_warnings(problem: Problem, unread: Collection[str]) -> Iterator[str]:
    """Of the table as it is typed. `unread` are the rows that the model accepts but does not read."""
    yield from _blank_units(problem)
    if idle := acting(problem, [key for key in problem.by_key if key in unread]):
        yield (
            f"{idle[0].row.where()}: {problem.model.title} does not use {either([row.name for row in idle])}. "
            "Remove what is not needed, or check bearing and settlement together, as in EC7, Elastic."
        )


def _blank_units(problem: Problem) -> Iterator[str]:
    us = next((row for row in problem.variables if row.scale != 1 and _US_UNIT.search(row.unit)), None)
    for row in acting(problem, problem.by_key) if us else ():
        ours = unit_of(row.key, is_pad(problem.by_key, problem.options))
        if us and not row.unit.strip("-") and ours not in ("", "degrees"):
            yield f"{row.row.where('Unit')}: {row.name} has no unit, so it is taken in {ours}, but {us.name} is in {us.unit}. Give its unit."


def value_warnings(problem: Problem) -> Iterator[str]:
    """Of the means, which a schedule changes from row to row."""
    rows, means = problem.by_key, problem.means

    def said(key: str, message: str) -> str:
        return f"{rows[key].row.where('Mean')}: {message}"

    for key, row in rows.items():
        most, reason = _USUAL_MOST.get(stem_of(key), (0.0, ""))
        if most and means[key] > most:
            value = f"{means[key]:.4g} {QUANTITIES[key].unit}".strip()
            yield said(key, f"{row.name} is {value}. {reason}. Check the value and its unit.")
        if key in SIDEWAYS and row.is_skewed and not row.mean:
            yield said(
                key,
                f"{row.name} has a mean of 0, so its long tail is taken on the positive side. If it acts either way, choose normal.",
            )
    if "q" in rows and rows["q"].name == "Q":
        yield said(
            "q",
            "Q is read as the surcharge q, which adds to the capacity. If it is a load, name it V_live; if not, name it q.",
        )
    if (
        "delta" in rows
        and 0 < means.get("phi" + SUFFIXES[layer_at_base(at_means(problem))], 0) < means["delta"]
    ):
        yield said(
            "delta",
            "delta is above phi, but the base would slide in the soil just under it. Type phi or less.",
        )
    for key in (key for key in rows if key.startswith("gamma_sat")):
        if means[key] < means.get(dry := key.replace("_sat", ""), 0):
            yield said(key, f"{key} is under {dry}, but soil is heavier when it is saturated. Check both.")


_DEEPEST = 2.5  # D/B of a shallow footing


VERY_ECCENTRIC = (
    "the eccentricity is over a third of the side, or 0.6 of a circle's radius. "
    "EN 1997-1, 6.5.4, then asks for special care, and for a tolerance of up to 0.10 m on the edge. Widen the footing."
)


def is_very_eccentric(eccentricity_ratio: Number, circle: bool) -> bool:
    return bool(np.any(eccentricity_ratio > (0.6 if circle else 2 / 3) + 1e-9))


def footing_warnings(problem: Problem, bears: bool) -> Iterator[str]:
    """Of the footing at its means."""
    rows, footing = problem.by_key, at_means(problem)
    loaded = contact(footing.shaken() if is_shaken(problem) else footing)
    shifting = acting(problem, (*MOMENT, *PARTS["ml"], "height"))
    footing, (across, along) = loaded.footing, loaded.eccentricities

    def said(key: str, message: str) -> str:
        return f"{rows[key].row.where()}: {message}"

    if bears and acting(problem, ["q"]) and acting(problem, ["d"]):
        yield said(
            "q",
            f"{rows['q'].name} and the overburden of {rows['d'].name} add. Remove {rows['q'].name} if it is that overburden.",
        )
    for whole, *parts in PARTS.values():
        if acting(problem, [whole]) and (given := acting(problem, parts)):
            yield said(
                whole,
                f"{rows[whole].name} and {given[0].name} add. Remove {rows[whole].name} if it is their total.",
            )
    if (
        not bears
        and problem.options.mode == "all"
        and not any(soil.has_strength for soil in footing.ground.layers)
        and (moments := acting(problem, (*MOMENT, *PARTS["ml"])))
    ):
        yield said(
            moments[0].key,
            f"The settlement is that of the centre, and leaves out the tilt from {moments[0].name}.",
        )
    if footing.circle:
        outside = 8 * np.hypot(across, along) / footing.breadth
    else:
        outside = 6 * (across / footing.breadth + along / (footing.length or 1))
    if outside > 1 + 1e-9:
        where = (
            "the base, so it overturns"
            if loaded.eccentricity_ratio >= 1
            else "the middle third, so part of the base lifts off"
        )
        yield said(
            shifting[0].key,
            f"At the means the load lies outside {where}. Widen the footing.",
        )
    if loaded.eccentricity_ratio < 1 and is_very_eccentric(loaded.eccentricity_ratio, footing.circle):
        yield said(shifting[0].key, f"At the means {VERY_ECCENTRIC}")
    if footing.depth > _DEEPEST * min(footing.breadth, footing.length or np.inf):
        yield said(
            "d",
            f"The base is over {_DEEPEST} breadths deep, and these models are for shallow footings. Check it as a pier.",
        )
    for key in [] if "water" in rows else [key for key in rows if key.startswith("gamma_sat")][:1]:
        yield said(key, f"{rows[key].name} is not used, as there is no water table. Add a row for water.")
    pushed = bool(rows.keys() & HORIZONTAL) or is_shaken(problem)
    if bears and acting(problem, ["height"]) and not pushed:
        yield said("height", "height is not used, as there is no horizontal row. Remove it, or add H.")
    if acting(problem, ["gamma_footing"]) and "d" not in rows:
        yield said("gamma_footing", "gamma_footing adds no weight, as there is no depth. Add a row for D.")
    if bears and "delta" in rows and (footing.ground.layers[layer_at_base(footing)].undrained or not pushed):
        yield said(
            "delta", f"{rows['delta'].name} is not used: it resists a horizontal load, on drained soil."
        )


def range_warnings(problem: Problem, pf: float | None) -> Iterator[str]:
    """Of distributions that reach values which the quantity cannot have."""
    matters = min(max(0.1 * (pf or 0), 1e-6), 1e-3)
    for variable in problem.random:
        marginal, quantity = variable.marginal, QUANTITIES[variable.key]
        if marginal is None or variable.key == "kh" or variable.key in LOADS:
            continue
        for end, side, word, limit in (
            (quantity.low / variable.scale, 1, "below", matters),
            (quantity.high / variable.scale, -1, "above", 1e-3),
        ):
            if not marginal.low < end < marginal.high:
                continue
            with np.errstate(all="ignore"):
                share = float(ndtr(side * marginal.to_normal(np.array([end])))[0])
            if share > limit:
                continues = stem_of(variable.key) in ("c", "su") and not problem.model.takes_fields
                effect = "which no soil has" if continues else f"and is taken as {end:g} there"
                remedy = (
                    "Few tests make its tail long: add more, or a prior."
                    if variable.dof
                    else "Use a lognormal or a beta distribution."
                )
                yield f"{variable.row.where('Distribution')}: {variable.name} is {word} {end:g} with probability {share:.2g}, {effect}. {remedy}"


def design_point_warnings(problem: Problem, u: Array, sliding: Mapping[str, Check]) -> Iterator[str]:
    rows, check = problem.by_key, sliding.get("sliding") or sliding.get("sliding, long term")
    if check and "delta" not in rows:
        there = footing_of(
            problem.means if problem.joint.modes else problem.scalars(u[None]), problem.options.shape
        )
        drained = not there.ground.layers[layer_at_base(at_means(problem))].undrained
        if drained and np.min(check(there, checks.UNFACTORED).smooth_factor) < 1.001:
            yield "Sliding governs, and the base's friction was taken as phi. EN 1997-1 takes it from the critical-state angle: add a row for delta."
    if "kh" in rows and "phi" in rows:
        x = problem.values(u[None])
        if np.abs(x["kh"]).max() > np.tan(np.radians(np.mean(x["phi"]))):
            yield "At the design point kh exceeds tan φ, so deep enough ground would slide with no footing. Check the site's stability too."
