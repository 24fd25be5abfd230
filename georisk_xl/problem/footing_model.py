"""What the records of the built-in models share."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from georisk_xl.arrays import Array
from georisk_xl.cells.spelling import either, name_suggestion
from georisk_xl.errors import InputError
from georisk_xl.footing import margins
from georisk_xl.footing.closed_forms.shared import Factors
from georisk_xl.footing.contact import NO_FORCE, Contact, contact
from georisk_xl.footing.footing import Base, Number
from georisk_xl.problem import footing_checks
from georisk_xl.problem.footing_modes import modes_of
from georisk_xl.problem.footing_rows import (
    BURIED,
    MOMENT,
    PARTS,
    VERTICAL,
    acting,
    adopted,
    footing_of,
    is_pad,
    is_plain,
    unit_of,
)
from georisk_xl.problem.problem import Model, Problem, Values
from georisk_xl.problem.quantities import QUANTITIES, check_degrees, check_value, key_of
from georisk_xl.problem.table_warnings import value_warnings
from georisk_xl.problem.workings import Step, bearing_steps
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable

REAL_STRIP = ("su", "strength_factor", *BURIED, *VERTICAL, *MOMENT)
PAD = ("l", *PARTS["ml"])
INCLINED = ("delta", *PARTS["h"], *PARTS["hl"])
_LOADS = ("load", "pressure", *VERTICAL)
_HARMLESS_AT_0 = {"kh", "su_gradient", *BURIED, *(key for parts in PARTS.values() for key in parts)} - {
    "water"
}


def passed_over(problem: Problem) -> list[str]:
    """By a bearing model, and only as whole sets: alone, e may be an eccentricity and N an axial load."""
    keys = problem.by_key.keys()
    whole = [key for needed in ({"e", "nu", "limit"}, {"n", "limit"}) if needed <= keys for key in needed]
    return whole and [*whole, "thickness", "settlement_factor", "psi", "e_2"]


def applied_pressure(x: Values) -> Any:
    """Never 0 or less: a sample with no load is safe, and one with no breadth fails."""
    pressure = x["pressure"] if "pressure" in x else x["load"] / np.maximum(x["b"], 1e-12)
    return np.maximum(pressure, 1e-12)


def bearing_margin(capacity: Array, x: Values) -> Array:
    return capacity * (x.get("model_factor", 1.0) / applied_pressure(x)) - 1


class Tuning(NamedTuple):
    """The options that a capacity depends on."""

    blocks: int = 12
    mesh: str = "medium"
    correct: bool = True
    lower: bool = False

    @classmethod
    def of(cls, options: Options) -> "Tuning":
        return cls(options.blocks, options.mesh, options.correct, options.bound == "lower")


def models_that(able: Callable[["FootingModel"], object]) -> str:
    from georisk_xl.problem.models import MODELS  # the table imports this file

    return either([model.title for model in MODELS if able(model)])


@dataclass(frozen=True, eq=False)
class FootingModel(Model):
    title: str
    _: KW_ONLY
    spellings: str = ""
    seismic: bool = False
    takes: tuple[str, ...] = ()  # the rows of a real footing that it honours
    response = "Ultimate pressure (kPa)"
    bears = True  # it gives a capacity, and GR_BEARING can use it
    has_bounds = False  # it takes the option bound
    freezes = False  # its mechanism can be fixed at the means

    def pressure(self, base: Base, tuning: Tuning) -> Array:
        """Ultimate pressure on uniform soil whose c is 0 or more."""
        raise NotImplementedError

    def slant(self, base: Base) -> Number:
        """1 where H leaves the domain of its inclination factors."""
        return NO_FORCE

    def bearing_safety(self, found: Contact, base: Base, pressure: Array, x: Values) -> Number:
        slant = NO_FORCE if found.horizontal is NO_FORCE else self.slant(base)
        return margins.bearing(found, pressure * x.get("model_factor", 1.0), slant)

    def factors(self, base: Base) -> Factors | None:
        return None

    def workings(self, problem: Problem) -> list[Step]:
        """What GR_CAPACITY shows."""
        pressure = self.pressure(footing_checks.at_means(problem).base, Tuning.of(problem.options))
        return list(bearing_steps(self, problem, float(np.asarray(pressure).item())))

    def outline(self, base: Base, tuning: Tuning) -> Array:
        """x and y of the mechanism under a unit breadth."""
        raise InputError(
            "",
            "A mechanism is drawn for one soil, and not by finite elements. Use Exact, M1 or M2.",
        )

    def refuse_kh(self, where: object) -> InputError:
        able = models_that(lambda model: model.seismic)
        return InputError(
            where, f"{self.title} cannot take a seismic coefficient kh. Use {able}, or remove kh."
        )

    def check_bound(self, options: Options) -> None:
        if options.bound == "lower" and not self.has_bounds:
            able = models_that(lambda model: model.has_bounds)
            raise InputError(
                options.where("bound"),
                f"{self.title} gives no lower bound. Use {able}, or remove the option.",
            )

    def rows(self, problem: Problem) -> tuple[Sequence[str], Sequence[str]]:
        """The keys that it needs besides the load, and those that it may take."""
        keys = problem.by_key
        if is_plain(problem):
            return ("c", "phi", "gamma", "b"), ("q", "kh", "model_factor", *self.takes)
        needed = ("b", *["gamma"] * bool(acting(problem, ["d"]))) if "su" in keys else ("phi", "gamma", "b")
        return needed, ("c", "phi", "gamma", "q", "kh", "model_factor", *self.takes, *passed_over(problem))

    def unread(self, problem: Problem) -> set[str]:
        """The rows that it accepts, so that one table can be shared with another check, but does not read."""
        layered = problem.by_key.keys() & {"su_2", "phi_2"}
        return set(passed_over(problem)) - ({"thickness"} if layered else set())

    def adopt(self, variables: tuple[Variable, ...], options: Options) -> tuple[Variable, ...]:
        return adopted(variables, options)

    def key_of(self, name: str) -> str:
        return key_of(name)

    def demand(self, problem: Problem) -> Variable | None:
        loads = [problem.by_key[key] for key in _LOADS if key in problem.by_key]
        others = (key for parts in PARTS.values() for key in parts if key not in VERTICAL)
        alone = (
            len(loads) == 1
            and "water" not in problem.by_key
            and not acting(problem, ["gamma_footing", *others])
        )
        return loads[0] if alone else None

    def label(self, variable: Variable) -> str:
        quantity = QUANTITIES[variable.key]
        unit = (
            variable.unit.split("; ")[0].strip("-")
            if variable.scale != 1 or quantity.per_metre
            else quantity.unit
        )
        return f"{variable.name} ({unit})" if unit else variable.name

    def validate(self, problem: Problem) -> None:
        rows, options = problem.by_key, problem.options
        self.check_bound(options)
        if not is_plain(problem):
            footing_checks.refuse_nonsense(problem)
        needed, optional = self.rows(problem)
        known, pad = {*needed, "load", "pressure", *optional}, is_pad(rows, options)
        for key, variable in rows.items():
            if key not in known and (key not in _HARMLESS_AT_0 or acting(problem, [key])):
                raise self._refuse_row(problem, variable, [*needed, "load", "pressure", *optional])
            quantity, mean = QUANTITIES[key], problem.means[key]
            if not quantity.low < mean < quantity.high:
                check_value(quantity._replace(unit=unit_of(key, pad)), mean, variable.row.where("Mean"))
            if quantity.unit == "degrees" and not variable.unit:
                check_degrees(variable.name, mean, variable.row.where("Mean"))
        if pad and "l" not in known:
            able = models_that(lambda model: "l" in model.takes and model.bears == self.bears)
            raise InputError(
                options.where("shape"), f"{self.title} is for a strip, not a {options.shape}. Use {able}."
            )
        for key in needed:
            if key not in rows:
                raise InputError(
                    problem.where,
                    f"{self.title} needs a row for {QUANTITIES[key].name}. Add one to the variables table.",
                )
        if ("load" in rows) + ("pressure" in rows) + any(key in rows for key in VERTICAL) != 1:
            raise InputError(
                problem.where,
                f"{self.title} needs either load (kN/m) or pressure (kPa), or V and its parts. Keep exactly one of these.",
            )
        if not self.seismic and (kh := acting(problem, ["kh"])):
            raise self.refuse_kh(kh[0].row.where("Mean"))
        if options.surface == "deterministic" and not self.freezes:
            raise InputError(
                options.where("surface"),
                f"{self.title} has no mechanism to freeze. Remove surface, or use {models_that(lambda model: model.freezes)}.",
            )
        if not self.bears:
            footing_checks.refuse_slips_in_settlement(problem)
        elif options.mode != "all":
            modes_of(problem)

    def _refuse_row(self, problem: Problem, variable: Variable, known: Sequence[str]) -> InputError:
        if self.bears and variable.key in ("e", "nu", "n", "limit", "settlement_factor", "e_2"):
            message = (
                f"{self.title} passes over {variable.name} only in a whole set for settlement: E, nu and limit, or N and limit. "
                "Give an eccentricity as the moment M, and an axial load as V."
            )
        elif able := models_that(lambda model: variable.key in model.takes and model.bears == self.bears):
            message = f"{self.title} cannot take {variable.name}. Use {able}, or remove the row."
        else:
            free = [QUANTITIES[other].name for other in known if other not in problem.by_key]
            message = f"{self.title} does not use a variable called {variable.name}. {name_suggestion(variable.name, free)}"
        return InputError(variable.row.where(), message)

    def screen(self, problem: Problem) -> list[str]:
        if not is_plain(problem) and self.takes:
            footing_checks.refuse_at_means(problem)
        return []

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        warnings = [*self._strays(problem, pf), *value_warnings(problem, self.bears)]
        if self.takes and not is_plain(problem):
            warnings += footing_checks.cares(problem, self.bears)
            if (
                u is not None
                and self.bears
                and "delta" not in problem.by_key
                and "sliding" in modes_of(problem)
            ):
                there = contact(
                    footing_of(
                        problem.scalars(u[None]) if not problem.joint.modes else problem.means,
                        problem.options.shape,
                    )
                )
                if not there.footing.soil.undrained and np.min(margins.sliding(there)) < 1.001:
                    warnings.append(
                        "Sliding governs, and the base's friction was taken as phi. EN 1997-1 takes it from the critical-state angle: add a row for delta."
                    )
        if u is not None and "kh" in problem.by_key and "phi" in problem.by_key:
            x = problem.values(u[None])
            if np.abs(x["kh"]).max() > np.tan(np.radians(np.mean(x["phi"]))):
                warnings.append(
                    "At the design point kh exceeds tan φ, so deep enough ground would slide with no footing. Check the site's stability too."
                )
        return warnings

    def _strays(self, problem: Problem, pf: float | None) -> list[str]:
        """Of distributions that reach values which the quantity cannot have."""
        warnings = []
        matters = min(max(0.1 * (pf or 0), 1e-6), 1e-3)
        for variable in problem.random:
            marginal, quantity = variable.marginal, QUANTITIES[variable.key]
            if marginal is None or variable.key == "kh" or variable.key in _LOADS:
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
                    continues = variable.key in ("c", "su") and not self.takes_fields
                    effect = "which no soil has" if continues else f"and is taken as {end:g} there"
                    remedy = (
                        "Few tests make its tail long: add more, or a prior."
                        if variable.dof
                        else "Use a lognormal or a beta distribution."
                    )
                    warnings.append(
                        f"{variable.row.where('Distribution')}: {variable.name} is {word} {end:g} with probability {share:.2g}, "
                        f"{effect}. {remedy}"
                    )
        return warnings
