"""Rows of a built-in model that can be calculated, but are probably not what the user means."""

import re
from collections.abc import Collection, Iterator

from georisk_xl.cells.spelling import either
from georisk_xl.problem.footing_rows import SIDEWAYS, acting, is_pad, unit_of
from georisk_xl.problem.problem import Problem
from georisk_xl.problem.quantities import QUANTITIES

_US_UNIT = re.compile(r"(?i)ft|f[eo][eo]t|^in(ch|$)|lb|kip|^k$|[pkt][slc]f|[pk]si")
_USUAL_MOST = {  # in our units, with what a larger value may be
    "gamma": (26.0, "Soil weighs 14 to 24 kN/m³"),
    "gamma_sat": (26.0, "Soil weighs 14 to 24 kN/m³"),
    "gamma_footing": (27.0, "Reinforced concrete weighs 25 kN/m³"),
    "phi": (50.0, "Even dense gravel seldom passes 48°"),
    "su": (1000.0, "Even hard clay seldom passes 600 kPa"),
    "c": (1000.0, "Only rock has such a cohesion"),
    "n": (100.0, "An SPT stops at 50 or 100 blows"),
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


def value_warnings(problem: Problem, bears: bool) -> Iterator[str]:
    """Of the means, which a schedule changes from row to row."""
    rows, means = problem.by_key, problem.means

    def said(key: str, message: str) -> str:
        return f"{rows[key].row.where('Mean')}: {message}"

    for key, row in rows.items():
        most, reason = _USUAL_MOST.get(re.sub(r"_\d+$", "", key), (0.0, ""))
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
    if "delta" in rows and 0 < means.get("phi", 0) < means["delta"]:
        yield said(
            "delta",
            "delta is above phi, but the base would slide in the soil just under it. Type phi or less.",
        )
    if means.get("gamma_sat", 100) < means.get("gamma", 0):
        yield said(
            "gamma_sat", "gamma_sat is under gamma, but soil is heavier when it is saturated. Check both."
        )
    if (
        bears
        and "e_2" in rows
        and means["e_2"] < 0.7 * means.get("e", 0)
        and not rows.keys() & {"su_2", "phi_2"}
    ):
        yield said(
            "e_2",
            f"{rows['e_2'].name} shows a softer layer, but bearing is found as if the upper soil had no end. Give its strength as su_2 or phi_2.",
        )
