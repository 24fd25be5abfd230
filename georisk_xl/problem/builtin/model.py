"""A built-in model: a bearing method, a settlement method, or one of each on one table."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing import checks
from georisk_xl.footing.bearing.method import BearingMethod, Tuning
from georisk_xl.footing.check import CheckResult
from georisk_xl.footing.contact import contact
from georisk_xl.footing.footing import Footing, Number
from georisk_xl.footing.settlement.method import SettlementMethod
from georisk_xl.problem.builtin import (
    accepted_rows,
    ground_errors,
    ground_warnings,
    input_errors,
    input_warnings,
    workings,
)
from georisk_xl.problem.builtin.accepted_rows import AcceptedRows
from georisk_xl.problem.builtin.modes import (
    Check,
    in_series,
    mode_state,
    strength_checks,
    strength_modes,
)
from georisk_xl.problem.builtin.quantities import QUANTITIES, key_of
from georisk_xl.problem.builtin.rows import (
    HORIZONTAL,
    LOADS,
    SIDEWAYS,
    acting,
    adopted,
    at_means,
    footing_of,
    is_pad,
    is_plain,
)
from georisk_xl.problem.problem import Model, Problem, Values
from georisk_xl.reliability.limit_state import LimitState
from georisk_xl.reliability.workers import Workers
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable


@dataclass(frozen=True, eq=False)
class FootingModel(Model):
    title: str
    bearing: BearingMethod | None = None
    settlement: SettlementMethod | None = None
    as_strip: bool = False  # for a comparison with Exact: bearing alone, of a centrally loaded strip

    @property
    def response(self) -> str:
        return "Ultimate pressure (kPa)" if self.bearing else "Settlement (m)"

    @property
    def fails_high(self) -> bool:
        return not self.bearing

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(
            option for method in (self.bearing, self.settlement) if method for option in method.options
        )

    def adopt(self, variables: tuple[Variable, ...], options: Options) -> tuple[Variable, ...]:
        return adopted(variables, options)

    def key_of(self, name: str) -> str:
        return key_of(name)

    def label(self, variable: Variable) -> str:
        quantity = QUANTITIES[variable.key]
        typed = variable.scale != 1 or quantity.per_metre
        unit = variable.unit.split("; ")[0].strip("-") if typed else quantity.unit
        return f"{variable.name} ({unit})" if unit else variable.name

    def checks(self, problem: Problem) -> list[Problem]:
        if not (self.bearing and self.settlement):
            return [problem]
        mode = problem.options.mode
        parts = [] if mode == "settlement" else [footing_model(self.bearing, None)]
        if mode in ("all", "settlement"):
            parts.insert(
                0 if self.title.startswith(self.settlement.name) else 1, footing_model(None, self.settlement)
            )
        options = (
            replace(problem.options, mode="all") if mode in ("strength", "settlement") else problem.options
        )
        return [replace(problem, model=part, options=options, shared=True) for part in parts]

    def accepted(self, problem: Problem) -> AcceptedRows:
        each = [accepted_rows.of_bearing(self.bearing, problem)] if self.bearing else []
        if self.settlement:
            each.append(accepted_rows.of_settlement(self.settlement, problem))
        return each[0]._replace(unread=set(each[0].unread).intersection(each[-1].unread))

    def validate(self, problem: Problem) -> None:
        if self.as_strip:
            return
        if self.bearing and self.settlement:
            self.checks(problem)  # each part refuses what it cannot take
            return
        input_errors.refuse_options(self.bearing, self.title, problem.options)
        input_errors.refuse_rows(problem, self.accepted(problem), bool(self.bearing))
        if self.bearing:
            input_errors.refuse_kh_in_table(self.bearing, problem)
            ground_errors.refuse_for_bearing(self.bearing, problem)
            if problem.options.mode != "all":
                strength_modes(problem)
        else:
            input_errors.refuse_for_settlement(problem)
        if self.settlement:
            ground_errors.refuse_for_settlement(self.settlement, problem)

    def screen(self, problem: Problem, u: Array | None = None) -> list[str]:
        if not is_plain(problem):  # which has nothing to refuse here, and is worth the time saved
            input_errors.refuse_at_means(problem)
        return []

    def demand(self, problem: Problem) -> Variable | None:
        if not self.bearing:
            return problem.by_key["limit"]
        loads = [problem.by_key[key] for key in LOADS if key in problem.by_key]
        shared = self.settlement or "water" in problem.by_key or acting(problem, ["gamma_footing", *SIDEWAYS])
        return loads[0] if len(loads) == 1 and not shared and len(self.modes(problem, "all")) == 1 else None

    def tuned(self, problem: Problem) -> BearingMethod:
        """The bearing method, as the options set it up."""
        assert self.bearing
        method = tuned(self.bearing, tuning_of(problem.options))
        if problem.options.surface == "deterministic" and method.frozen:
            return replace(method, pressure=method.frozen(contact(at_means(problem)).base, method.tuning))
        return method

    def modes(self, problem: Problem, chosen: str | None = None) -> dict[str, Check]:
        """The check behind each mode of failure that the option `mode` asks for."""
        chosen, modes = chosen or problem.options.mode, dict[str, Check]()
        if self.bearing and not (self.settlement and chosen == "settlement"):
            modes = strength_checks(problem, self.tuned(problem), strength_modes(problem, chosen))
        if (method := self.settlement) and chosen in ("all", "settlement"):
            modes["settlement"] = lambda footing, _: checks.settlement(
                method, footing, problem.options.preloaded
            )
        return modes

    def safeties(self, problem: Problem) -> dict[str, Callable[[Values], Number]]:
        if problem.options.surface == "deterministic" or self.takes_fields:
            return {}

        def safety(check: Check, x: Values) -> Number:
            return check(footing_of(x, problem.options.shape), checks.UNFACTORED).smooth_factor

        return {name: partial(safety, check) for name, check in self.modes(problem).items()}

    def limit_state(self, problem: Problem, workers: Workers) -> LimitState:
        shape = problem.options.shape
        if self.as_strip:
            each = strength_checks(problem, self.tuned(problem), ["bearing"]).items()
            strips = [mode_state(problem, name, partial(on_strip, check)) for name, check in each]
            return strips[0] if len(strips) == 1 else in_series(problem, strips[0], strips)
        modes = self.modes(problem)
        states = {name: mode_state(problem, name, check) for name, check in modes.items()}
        if self.bearing and list(states) != ["settlement"]:
            bears = next(iter(modes)).startswith("bearing")
            name, check = next(iter((modes if bears else self.modes(problem, "all")).items()))
            first = states.get(name) or mode_state(problem, name, check)

            def result(response: Array, x: Values) -> CheckResult:
                return check(footing_of(x, shape), checks.UNFACTORED, pressure=response)
        else:
            first = states["settlement"]

            def result(response: Array, x: Values) -> CheckResult:
                return CheckResult(x["limit"], np.maximum(response, 1e-12), tuple)

        first.margin = lambda response, u: result(response, problem.values(u)).smooth_factor - 1
        return in_series(problem, first, list(states.values()))

    def workings(self, problem: Problem) -> list[workings.Row]:
        """What GR_CAPACITY shows."""
        free, footing = replace(problem.options, surface="probabilistic"), at_means(problem)
        modes = self.modes(replace(problem, options=free) if free != problem.options else problem, "all")
        results = {name: check(footing, checks.UNFACTORED) for name, check in modes.items()}
        strength = workings.of_strength(problem, results) if self.bearing else []
        settling = workings.of_settlement(problem, results["settlement"]) if self.settlement else []
        return (
            settling + strength
            if self.settlement and self.title.startswith(self.settlement.name)
            else strength + settling
        )

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        if self.bearing and self.settlement:
            return list(
                dict.fromkeys(
                    text for part in self.checks(problem) for text in part.model.cautions(part, pf, u)
                )
            )
        bears, rows = bool(self.bearing), problem.by_key
        warnings = [
            *input_warnings.range_warnings(problem, pf),
            *input_warnings.value_warnings(problem),
        ]
        if not is_plain(problem):
            warnings += input_warnings.footing_warnings(problem, bears)
            if self.bearing:
                warnings += ground_warnings.of_bearing(self.bearing, problem)
            if self.settlement:
                warnings += ground_warnings.of_settlement(self.settlement, problem)
        if u is not None:
            slides = self.bearing and "sliding" in strength_modes(problem)
            sliding = strength_checks(problem, self.bearing, ["sliding"]) if self.bearing and slides else {}
            warnings += input_warnings.design_point_warnings(problem, u, sliding)
        if (
            self.bearing
            and self.bearing.inclined_pad_warning
            and is_pad(rows, problem.options)
            and acting(problem, HORIZONTAL)
        ):
            warnings.append(self.bearing.inclined_pad_warning)
        return warnings


def on_strip(check: Check, footing: Footing, factoring: checks.Factoring) -> CheckResult:
    return check(footing.as_strip(), factoring)


@cache
def footing_model(
    bearing: BearingMethod | None, settlement: SettlementMethod | None, settlement_first: bool = False
) -> FootingModel:
    """Always the same object for the same methods, so that answers can be cached. Targets follow the order of its title."""
    names = [method.name for method in (bearing, settlement) if method]
    return FootingModel(", ".join(reversed(names) if settlement_first else names), bearing, settlement)


def built_in(problem: Problem) -> FootingModel | None:
    """The problem's model, unless it is the user's own."""
    return problem.model if isinstance(problem.model, FootingModel) else None


def tuning_of(options: Options) -> Tuning:
    return Tuning(options.blocks, options.mesh, options.correct, options.bound == "lower")


def tuned(method: BearingMethod, tuning: Tuning) -> BearingMethod:
    return method if tuning == method.tuning else replace(method, tuning=tuning)
