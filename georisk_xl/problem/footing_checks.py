"""What makes no sense in a real footing's table, and what calls for care."""

from collections.abc import Iterator

import numpy as np

from georisk_xl.errors import InputError
from georisk_xl.footing.contact import Contact, contact
from georisk_xl.footing.footing import WATER
from georisk_xl.problem.footing_rows import (
    HORIZONTAL,
    LENGTHWISE,
    MOMENT,
    PARTS,
    SECOND_LAYER,
    VERTICAL,
    acting,
    footing_of,
    is_pad,
)
from georisk_xl.problem.problem import Problem

_DEEPEST = 2.5  # D/B of a shallow footing


VERY_ECCENTRIC = (
    "the eccentricity is over a third of the side, or 0.6 of a circle's radius. "
    "EN 1997-1, 6.5.4, then asks for special care, and for a tolerance of up to 0.10 m on the edge. Widen the footing."
)


def is_very_eccentric(found: Contact) -> bool:
    return bool(np.any(found.overturning > (0.6 if found.footing.circle else 2 / 3) + 1e-9))


def at_means(problem: Problem) -> Contact:
    return contact(footing_of(problem.means, problem.options.shape))


def refuse_nonsense(problem: Problem) -> None:
    for where, message in _nonsense(problem):
        raise InputError(where, message)


def _nonsense(problem: Problem) -> Iterator[tuple[str, str]]:
    rows, means, options = problem.by_key, problem.means, problem.options
    if "q" in rows and rows["q"].name == "Q":
        yield (
            rows["q"].row.where(),
            "Q may be a live load, but would be read as the surcharge q. Name it V_live, or q.",
        )
    for key in ("phi", "c") if "su" in rows else ():
        if key in rows:
            yield (
                rows[key].row.where(),
                f"{rows[key].name} is drained and {rows['su'].name} is undrained; see {rows['su'].row.where()}. Keep one, and check the other in a second table.",
            )
    if "su_gradient" in rows and "su" not in rows:
        yield (
            rows["su_gradient"].row.where(),
            "su_gradient is the rise of su. Give su in place of c and phi, or remove it.",
        )
    for key in (key for key in SECOND_LAYER if key in rows):
        if "thickness" not in rows or ("phi_2" in rows) == ("su_2" in rows) or rows.keys() >= {"c_2", "su_2"}:
            yield (
                rows[key].row.where(),
                "A second layer needs the thickness of the first, and either su_2, or phi_2 with any c_2. Give just those.",
            )
    if "l" in rows and options.shape not in (None, "rectangle"):
        yield (
            rows["l"].row.where(),
            f"shape={options.shape} has no length of its own. Remove {rows['l'].name}, or the option.",
        )
    if "l" not in rows and options.shape == "rectangle":
        yield options.where("shape"), "A rectangle needs a length. Add a row for L."
    for row in [] if is_pad(rows, options) else acting(problem, LENGTHWISE):
        yield (
            row.row.where(),
            f"{row.name} acts along L, which a strip has not. Add L or the option shape, or remove it.",
        )
    wet = "gamma_sat" if "gamma_sat" in rows else "gamma"
    if "water" in rows and wet in rows and means[wet] <= WATER:
        yield (
            rows[wet].row.where("Mean"),
            f"{rows[wet].name} is no more than the weight of water. Type the bulk unit weight: the model takes off the water's.",
        )


def refuse_at_means(problem: Problem) -> None:
    """Apart from the rest, since a search or a curve may pass through such footings."""
    found, rows = at_means(problem), problem.by_key
    if found.load <= 0:
        load = next(rows[key] for key in (*VERTICAL, "load", "pressure") if key in rows)
        raise InputError(load.row.where("Mean"), "There is no vertical load at the means. Type one above 0.")
    if found.uplift >= found.load:
        raise InputError(
            rows["water"].row.where("Mean"),
            f"The footing floats at the means: the uplift is {found.uplift / found.load:.3g} times the vertical load. "
            "Add its own weight as gamma_footing, raise the base, or check the water's depth.",
        )


def refuse_slips_in_settlement(problem: Problem) -> None:
    rows, means, options = problem.by_key, problem.means, problem.options
    if options.mode not in ("all", "settlement"):
        raise InputError(
            options.where("mode"), f"A settlement model has no mode {options.mode}. Remove the option."
        )
    for key in rows.keys() & {"e", "e_2"}:
        if means[key] < 500 and not rows[key].unit:
            raise InputError(
                rows[key].row.where("Mean"),
                f"E is {means[key]:g}, which looks like MPa. Type it in kPa, or give its unit.",
            )
    if means["limit"] > max(0.5, min(means["b"] / 2, 4)) and not rows["limit"].unit:
        raise InputError(
            rows["limit"].row.where("Mean"),
            f"limit is {means['limit']:g}, which looks like mm. Type it in m, or give its unit.",
        )
    if "e_2" in rows and "thickness" not in rows:
        raise InputError(
            rows["e_2"].row.where(), "E_2 lies under the first layer. Add a row for its thickness."
        )


def cares(problem: Problem, bears: bool) -> Iterator[str]:
    rows, found = problem.by_key, at_means(problem)
    footing, (across, along) = found.footing, found.eccentricities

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
        and not rows.keys() & {"phi", "su"}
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
            if found.overturning >= 1
            else "the middle third, so part of the base lifts off"
        )
        yield said(
            acting(problem, (*MOMENT, *PARTS["ml"]))[0].key,
            f"At the means the load lies outside {where}. Widen the footing.",
        )
    if found.overturning < 1 and is_very_eccentric(found):
        yield said(acting(problem, (*MOMENT, *PARTS["ml"]))[0].key, f"At the means {VERY_ECCENTRIC}")
    if footing.depth > _DEEPEST * min(footing.breadth, footing.length or np.inf):
        yield said(
            "d",
            f"The base is over {_DEEPEST} breadths deep, and these models are for shallow footings. Check it as a pier.",
        )
    if "gamma_sat" in rows and "water" not in rows:
        yield said(
            "gamma_sat",
            f"{rows['gamma_sat'].name} is not used, as there is no water table. Add a row for water.",
        )
    if acting(problem, ["gamma_footing"]) and "d" not in rows:
        yield said("gamma_footing", "gamma_footing adds no weight, as there is no depth. Add a row for D.")
    if bears and "delta" in rows and (footing.soil.undrained or not rows.keys() & HORIZONTAL):
        yield said(
            "delta", f"{rows['delta'].name} is not used: it resists a horizontal load, on drained soil."
        )
