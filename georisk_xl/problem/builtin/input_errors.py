"""What a built-in model refuses, each with its place and its remedy."""

from collections.abc import Callable, Iterator

from georisk_xl.cells.spelling import either, name_suggestion
from georisk_xl.errors import InputError
from georisk_xl.footing import methods
from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.contact import contact
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import WATER
from georisk_xl.footing.settlement.method import SettlementMethod
from georisk_xl.problem.builtin.accepted_rows import ANY_FOOTING, AcceptedRows, rows_taken
from georisk_xl.problem.builtin.quantities import QUANTITIES, check_degrees, check_value
from georisk_xl.problem.builtin.rows import (
    BURIED,
    LENGTHWISE,
    PARTS,
    SECOND_LAYER,
    VERTICAL,
    acting,
    at_means,
    is_pad,
    is_plain,
    unit_of,
)
from georisk_xl.problem.problem import Problem
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable


def _contradictions(problem: Problem) -> Iterator[tuple[str, str]]:
    rows, means, options = problem.by_key, problem.means, problem.options
    if "q" in rows and rows["q"].name == "Q" and not is_plain(problem):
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
    found, rows = contact(at_means(problem)), problem.by_key
    if found.load <= 0:
        load = next(rows[key] for key in (*VERTICAL, "load", "pressure") if key in rows)
        raise InputError(load.row.where("Mean"), "There is no vertical load at the means. Type one above 0.")
    if found.uplift >= found.load:
        raise InputError(
            rows["water"].row.where("Mean"),
            f"The footing floats at the means: the uplift is {found.uplift / found.load:.3g} times the vertical load. "
            "Add its own weight as gamma_footing, raise the base, or check the water's depth.",
        )


def refuse_for_settlement(problem: Problem) -> None:
    rows, means, options = problem.by_key, problem.means, problem.options
    for row in acting(problem, ["kh"]):
        raise InputError(
            row.row.where("Mean"),
            f"{problem.model.title} gives the static settlement, and cannot take kh. Remove the row.",
        )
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


_HARMLESS_AT_0 = {"kh", "su_gradient", *BURIED, *(key for parts in PARTS.values() for key in parts)} - {
    "water"
}


def bearing_methods_that(able: Callable[[BearingMethod], object]) -> str:
    return either([method.name for method in methods.BEARING if able(method)])


def _able_to_take(key: str, bears: bool) -> str:
    """The methods of the same kind that read a row."""
    if bears:
        return bearing_methods_that(lambda method: key in rows_taken(method))
    return either(
        [
            method.name
            for method in methods.SETTLEMENT
            if key in (*ANY_FOOTING, *rows_taken(method), "thickness", "settlement_factor")
            or key[:-2] in method.layer_rows
        ]
    )


def refuse_rows(problem: Problem, accepted: AcceptedRows, bears: bool) -> None:
    """Rows that contradict each other, are unknown, are out of range or are missing."""
    rows, options, title = problem.by_key, problem.options, problem.model.title
    for where, message in _contradictions(problem):
        raise InputError(where, message)
    known, pad = {*accepted.needed, "load", "pressure", *accepted.optional}, is_pad(rows, options)
    if not pad:
        known -= set(LENGTHWISE)
    for key, variable in rows.items():
        if key not in known and (key not in _HARMLESS_AT_0 or acting(problem, [key])):
            raise InputError(variable.row.where(), _why_unknown(problem, variable, accepted, bears))
        quantity, mean = QUANTITIES[key], problem.means[key]
        if not quantity.low < mean < quantity.high:
            check_value(quantity._replace(unit=unit_of(key, pad)), mean, variable.row.where("Mean"))
        if quantity.unit == "degrees" and not variable.unit:
            check_degrees(variable.name, mean, variable.row.where("Mean"))
    if pad and "l" not in known:
        raise InputError(
            options.where("shape"),
            f"{title} is for a strip, not a {options.shape}. Use {_able_to_take('l', bears)}.",
        )
    for key in accepted.needed:
        if key not in rows:
            raise InputError(
                problem.where,
                f"{title} needs a row for {QUANTITIES[key].name}. Add one to the variables table.",
            )
    if ("load" in rows) + ("pressure" in rows) + any(key in rows for key in VERTICAL) != 1:
        raise InputError(
            problem.where,
            f"{title} needs either load (kN/m) or pressure (kPa), or V and its parts. Keep exactly one of these.",
        )


def _why_unknown(problem: Problem, variable: Variable, accepted: AcceptedRows, bears: bool) -> str:
    title = problem.model.title
    if bears and variable.key in ("e", "nu", "n", "limit", "settlement_factor", "e_2"):
        return (
            f"{title} accepts {variable.name} only in a whole set for settlement: E, nu and limit, or N and limit. "
            "Give an eccentricity as the moment M, and an axial load as V."
        )
    if able := _able_to_take(variable.key, bears):
        return f"{title} cannot take {variable.name}. Use {able}, or remove the row."
    known = (*accepted.needed, "load", "pressure", *accepted.optional)
    free = [QUANTITIES[other].name for other in known if other not in problem.by_key]
    return f"{title} does not use a variable called {variable.name}. {name_suggestion(variable.name, free)}"


def refuse_kh(method: BearingMethod, kh_where: str | None) -> None:
    """`kh_where` is the place of a seismic coefficient that is not 0."""
    if kh_where is not None and Takes.SEISMIC not in method.takes:
        able = bearing_methods_that(lambda other: Takes.SEISMIC in other.takes)
        raise InputError(
            kh_where, f"{method.name} cannot take a seismic coefficient kh. Use {able}, or remove kh."
        )


def refuse_options(method: BearingMethod | None, title: str, options: Options) -> None:
    if options.bound == "lower" and not (method and "bound" in method.options):
        able = bearing_methods_that(lambda other: "bound" in other.options)
        raise InputError(
            options.where("bound"), f"{title} gives no lower bound. Use {able}, or remove the option."
        )
    if options.surface == "deterministic" and not (method and method.frozen):
        able = bearing_methods_that(lambda other: other.frozen)
        raise InputError(
            options.where("surface"), f"{title} has no mechanism to freeze. Remove surface, or use {able}."
        )


def refuse_for_method(method: SettlementMethod, problem: Problem) -> None:
    rows, options = problem.by_key, problem.options
    if options.preloaded and "preloaded" not in method.options:
        raise InputError(
            options.where("preloaded"),
            f"{method.name} cannot take preloaded. Remove the option, or use Burland.",
        )
    if (
        method.needs_rigid_base_under_strip
        and not is_pad(rows, options)
        and ("thickness" not in rows or "e_2" in rows)
    ):
        raise InputError(
            problem.where,
            "An elastic strip settles without limit on endless ground. Give the thickness down to a rigid base, with no E_2; or give L.",
        )
