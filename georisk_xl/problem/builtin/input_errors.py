"""What a built-in model refuses, each with its place and its remedy."""

from collections.abc import Callable, Iterator

from georisk_xl.cells.spelling import either, name_suggestion
from georisk_xl.errors import InputError
from georisk_xl.footing import methods
from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.contact import contact
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import Stiffness
from georisk_xl.problem.builtin.accepted_rows import AcceptedRows, of_bearing
from georisk_xl.problem.builtin.ground_errors import contradictions_in_layers, why_not_two_layers
from georisk_xl.problem.builtin.quantities import QUANTITIES, check_degrees, check_value, stem_of
from georisk_xl.problem.builtin.rows import (
    BURIED,
    LENGTHWISE,
    PARTS,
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
    rows, options = problem.by_key, problem.options
    if "q" in rows and rows["q"].name == "Q" and not is_plain(problem):
        yield (
            rows["q"].row.where(),
            "Q may be a live load, but would be read as the surcharge q. Name it V_live, or q.",
        )
    yield from contradictions_in_layers(problem)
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
    for row in [] if problem.shared else acting(problem, ["kh"]):
        raise InputError(
            row.row.where("Mean"),
            f"{problem.model.title} gives the static settlement, and cannot take kh. Remove the row.",
        )
    if options.mode not in ("all", "settlement"):
        raise InputError(
            options.where("mode"), f"A settlement model has no mode {options.mode}. Remove the option."
        )
    for key, row in rows.items():
        least, other = _LEAST.get(stem_of(key), (0.0, ""))
        if least and means[key] < least and not row.unit:
            raise InputError(
                row.row.where("Mean"),
                f"{QUANTITIES[key].name} is {means[key]:g}, which looks like {other}. Type it in {QUANTITIES[key].unit}, or give its unit.",
            )
    if means["limit"] > max(0.5, min(means["b"] / 2, 4)) and not rows["limit"].unit:
        raise InputError(
            rows["limit"].row.where("Mean"),
            f"limit is {means['limit']:g}, which looks like mm. Type it in m, or give its unit.",
        )


_SHAKES = Takes.SEISMIC | Takes.INERTIA
_LEAST = {"e": (500.0, "MPa"), "qc": (100.0, "MPa"), "mv": (0.003, "m²/kN"), "sigma_p": (3.0, "MPa")}
_HARMLESS_AT_0 = {
    "kh",
    "su_gradient",
    "slope",
    "setback",
    "tilt",
    "height",
    *BURIED,
    *(key for parts in PARTS.values() for key in parts),
} - {"water"}


def bearing_methods_that(able: Callable[[BearingMethod], object]) -> str:
    return either([method.name for method in methods.BEARING if able(method)])


def _fits(method: BearingMethod, problem: Problem) -> bool:
    """Whether it would take the whole table, so that it is worth naming in a message."""
    accepted, rows = of_bearing(method, problem), problem.by_key
    known = {*accepted.needed, "load", "pressure", *accepted.optional}
    idle = {key for key in rows.keys() & _HARMLESS_AT_0 if not acting(problem, [key])}
    is_field = any(row.lx for row in problem.variables)
    by_elements = Takes.TWO_LAYERS in method.takes
    return (
        known >= {key for key in rows if key in QUANTITIES} - idle
        and (Takes.PAD in method.takes or not is_pad(rows, problem.options))
        and (bool(method.takes & _SHAKES) or not acting(problem, ["kh"]))
        and (not why_not_two_layers(problem) if by_elements else not is_field)
    )


def use_another(problem: Problem, otherwise: str) -> str:
    """A remedy that names only the models which take the whole table."""
    if able := bearing_methods_that(lambda method: _fits(method, problem)):
        return f"Use {able}, or {otherwise}."
    return f"No model takes it together with the other rows, so {otherwise}."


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
            f"{title} is for a strip, not a {options.shape}. {_remedy(problem, bears, 'remove the option')}",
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


def _remedy(problem: Problem, bears: bool, otherwise: str) -> str:
    return use_another(problem, otherwise) if bears else f"Use Elastic on uniform soil, or {otherwise}."


def _why_unknown(problem: Problem, variable: Variable, accepted: AcceptedRows, bears: bool) -> str:
    title = problem.model.title
    if bears and stem_of(variable.key) in (*Stiffness._fields, "limit", "settlement_factor", "years"):
        return (
            f"{title} accepts {variable.name} only in a whole set for settlement: limit, with E and nu, N, qc, mv, or Cc and e0. "
            "Give an eccentricity as the moment M, and an axial load as V."
        )
    if variable.key in QUANTITIES and variable.key != "psi":
        return f"{title} cannot take {variable.name}. {_remedy(problem, bears, 'remove the row')}"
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


def refuse_kh_in_table(method: BearingMethod, problem: Problem) -> None:
    for kh in [] if method.takes & _SHAKES else acting(problem, ["kh"]):
        raise InputError(
            kh.row.where("Mean"),
            f"{method.name} cannot take a seismic coefficient kh. {use_another(problem, 'remove kh')}",
        )


def refuse_options(method: BearingMethod | None, title: str, options: Options) -> None:
    if options.bound == "lower" and not (method and "bound" in method.options):
        able = bearing_methods_that(lambda other: "bound" in other.options)
        raise InputError(
            options.where("bound"),
            f"{title} gives no lower bound. For a strip, use {able}; or remove the option.",
        )
    if options.surface == "deterministic" and not (method and method.frozen):
        able = bearing_methods_that(lambda other: other.frozen)
        raise InputError(
            options.where("surface"),
            f"{title} has no mechanism to freeze. Remove surface; or, for a strip on one soil, use {able}.",
        )
