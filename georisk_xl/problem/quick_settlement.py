"""Elastic and Burland as limit states."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError
from georisk_xl.footing import quick_settlement
from georisk_xl.footing.contact import Contact, contact
from georisk_xl.footing.footing import Number
from georisk_xl.footing.quick_settlement import Settled
from georisk_xl.problem.footing_checks import at_means
from georisk_xl.problem.footing_model import INCLINED, FootingModel
from georisk_xl.problem.footing_modes import Safety, each_of, in_series
from georisk_xl.problem.footing_rows import acting, footing_of, is_pad
from georisk_xl.problem.problem import Problem, Values
from georisk_xl.problem.workings import Step, step
from georisk_xl.reliability.limit_state import LimitState, Runs
from georisk_xl.reliability.workers import Workers
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable

_OF_OTHER_CHECKS = (
    "c",
    "phi",
    "psi",
    "su_gradient",
    "gamma",
    "q",
    "kh",
    "model_factor",
    "e",
    "nu",
    "n",
    *INCLINED,
)


def elastic(found: Contact, x: Values, options: Options) -> Settled:
    return quick_settlement.on_layer(found, x["e"], x["nu"], x.get("thickness"), x.get("e_2"))


def burland(found: Contact, x: Values, options: Options) -> Settled:
    return quick_settlement.burland(found, x["n"], x.get("thickness"), options.preloaded)


@dataclass(frozen=True, eq=False)
class QuickSettlement(FootingModel):
    formula: Callable[[Contact, Values, Options], Settled]
    stiffness: tuple[str, ...]
    response = "Settlement (m)"
    fails_high = True
    bears = False

    @property
    def options(self) -> tuple[str, ...]:  # type: ignore[override]
        return ("preloaded",) if "n" in self.stiffness else ()

    def unread(self, problem: Problem) -> set[str]:
        reads = {*self.stiffness, *["gamma", "q"] * problem.options.preloaded}
        strengths = {"su", "strength_factor", *["gamma_sat"] * (not problem.options.preloaded)}
        return {*_OF_OTHER_CHECKS, *strengths} - reads

    def rows(self, problem: Problem) -> tuple[Sequence[str], Sequence[str]]:
        dug = problem.options.preloaded and acting(problem, ["d"])
        return (*self.stiffness, "b", "limit", *["gamma"] * bool(dug)), (*self.takes, *_OF_OTHER_CHECKS)

    def validate(self, problem: Problem) -> None:
        super().validate(problem)
        rows, options = problem.by_key, problem.options
        if "e" not in self.stiffness:
            return
        if options.preloaded:
            raise InputError(
                options.where("preloaded"), f"{self.title} cannot take preloaded. Raise E, or use Burland."
            )
        if not is_pad(rows, options) and ("thickness" not in rows or "e_2" in rows):
            raise InputError(
                problem.where,
                "An elastic strip settles without limit on endless ground. Give the thickness down to a rigid base, with no E_2; or give L.",
            )

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        warnings = super().cautions(problem, pf, u)
        if "n" in self.stiffness and at_means(problem).footing.soil.undrained:
            warnings.append(
                f"{problem.by_key['n'].row.where()}: {self.title} is a method for sand and gravel, but this soil is undrained, as a clay is. Use another settlement model."
            )
        return warnings

    def refuse_kh(self, where: object) -> InputError:
        return InputError(
            where, f"{self.title} gives the static settlement, and cannot take kh. Remove the row."
        )

    def demand(self, problem: Problem) -> Variable:
        return problem.by_key["limit"]

    def settlement(self, x: Values, options: Options) -> Number:
        settled = self.formula(contact(footing_of(x, options.shape)), x, options)[0]
        return settled * (np.maximum(x.get("settlement_factor", 1.0), 1e-12))

    def safeties(self, problem: Problem) -> dict[str, Safety]:
        return {"settlement": lambda x: x["limit"] / self.settlement(x, problem.options)}

    def limit_state(self, problem: Problem, workers: Workers) -> LimitState:
        def model(u: Array) -> Runs:
            x = problem.values(u)
            settled = each_of(self.settlement(x, problem.options), u)
            return Runs(x["limit"] / settled - 1, settled)

        def margin(response: Array, u: Array) -> Array:
            return problem.values(u)["limit"] / response.clip(1e-12) - 1

        state = problem.limit_state_of(model, margin=margin, ratio=True, name="settlement")
        return in_series(state, [state])

    def workings(self, problem: Problem) -> list[Step]:
        found, means = at_means(problem), problem.means
        settled, steps = (
            self.settlement(means, problem.options),
            self.formula(found, means, problem.options)[1],
        )
        history = "preloaded" if problem.options.preloaded else "normally consolidated"
        label = f"Settlement, {history}, no creep" if "n" in self.stiffness else "Settlement"
        return [
            step(problem, label, settled, "settlement"),
            step(problem, "Gross effective pressure", quick_settlement.pressure(found), "stress"),
            *(step(problem, name, value) for name, value in steps.items()),
            step(problem, "Settlement factor", means.get("settlement_factor", 1.0)),
            step(problem, "Limit over settlement", means["limit"] / settled),
        ]
