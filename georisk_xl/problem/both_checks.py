"""A bearing model and a settlement model on one table, as in "EC7, Burland"."""

from dataclasses import dataclass, replace

from georisk_xl.arrays import Array
from georisk_xl.problem.footing_model import FootingModel
from georisk_xl.problem.footing_modes import Safety, in_series
from georisk_xl.problem.problem import Problem
from georisk_xl.problem.workings import Step
from georisk_xl.reliability.limit_state import LimitState
from georisk_xl.reliability.workers import Workers


@dataclass(frozen=True, eq=False)
class BothChecks(FootingModel):
    models: tuple[FootingModel, FootingModel]  # as they were named

    def checks(self, problem: Problem) -> list[Problem]:
        mode = problem.options.mode
        chosen = [model for model in self.models if mode == "all" or model.bears == (mode != "settlement")]
        options = replace(problem.options, mode="all") if mode == "strength" else problem.options
        return [replace(problem, model=model, options=options) for model in chosen]

    @property
    def options(self) -> tuple[str, ...]:  # type: ignore[override]
        return (*self.models[0].options, *self.models[1].options)

    def unread(self, problem: Problem) -> set[str]:
        return self.models[0].unread(problem) & self.models[1].unread(problem)

    def validate(self, problem: Problem) -> None:
        self.checks(problem)

    def demand(self, problem: Problem) -> None:
        return None

    def safeties(self, problem: Problem) -> dict[str, Safety]:
        each = [check.model.safeties(check) for check in self.checks(problem)]
        return {name: safety for modes in each for name, safety in modes.items()} if all(each) else {}

    def limit_state(self, problem: Problem, workers: Workers) -> LimitState:
        first, *others = (
            check.limit_state() for check in sorted(self.checks(problem), key=lambda c: c.model.fails_high)
        )
        return in_series(first, [mode for state in (first, *others) for mode in state.modes])

    def screen(self, problem: Problem) -> list[str]:
        return self.models[0].screen(problem)

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        return list(
            dict.fromkeys(
                text for check in self.checks(problem) for text in check.model.cautions(check, pf, u)
            )
        )

    def workings(self, problem: Problem) -> list[Step]:
        return [step for model in self.models for step in model.workings(problem)]
