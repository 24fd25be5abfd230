"""Models that the user writes: expressions, or cells of the workbook. Several make a system."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.cells.areas import Area
from georisk_xl.cells.spelling import shown
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError
from georisk_xl.formulas.builder import TEXT
from georisk_xl.formulas.failure import AT_ZERO, Bound
from georisk_xl.formulas.program import Program
from georisk_xl.formulas.verdicts import Shortfall
from georisk_xl.problem.problem import Model, Problem
from georisk_xl.problem.user_model.ratios import refuse_ratio, shows_a_margin
from georisk_xl.reliability.limit_state import LimitState, Runs
from georisk_xl.reliability.workers import Workers

_PROBES, _PROBE_SPREAD = 8192, 1.5  # they reach about as far as ten million samples would


class Mode(NamedTuple):
    """One output of the program."""

    where: str
    called: str  # in a message
    quotient: bool = False
    bare: bool = False  # it is a variable, with nothing done to it
    difference: bool = False


class Texts(NamedTuple):
    """The places that give a number on one branch and a text on another."""

    program: Program
    places: tuple[str, ...]
    spellings: tuple[tuple[float, Value], ...]


@dataclass(frozen=True)
class FormulaModel(Model):
    title: str
    program: Program
    modes: tuple[Mode, ...]
    bound: Bound  # an output fails past it
    verdict: bool = False  # the outputs are margins behind the user's cells, not their values
    texts: Texts | None = None
    warnings: tuple[str, ...] = ()
    cells: tuple[tuple[Area, Value], ...] = ()

    @property
    def options(self) -> tuple[str, ...]:
        return ("system",) if len(self.modes) > 1 else ()

    @property
    def fails_high(self) -> bool:
        return ">" in self.bound.sign

    @property
    def response(self) -> str:
        return (
            "Margin behind the verdict"
            if self.verdict
            else "Value of the model"
            if self.bound.value
            else super().response
        )

    def limit_state(self, problem: Problem, workers: Workers) -> LimitState:
        exact = self._state(problem, self.program)
        if self.program.may_jump:
            exact.may_jump = True
            twins = self.program.twins(frozenset(variable.key for variable in problem.random))
            exact.twins = [self._state(problem, twin) for twin in twins]
        return exact

    def _state(self, problem: Problem, program: Program) -> LimitState:
        parallel = problem.options.system == "parallel"
        margin = (
            partial(Shortfall(self.bound.sign), right=self.bound.value)
            if self.bound != AT_ZERO
            else np.asarray
        )
        governing = np.max if parallel != self.fails_high else np.min
        remark = " Its circular chain may not converge there." if program.carried else ""

        def state(mode: int | None, modes: Sequence[LimitState] = ()) -> LimitState:
            def model(u: Array) -> Runs:
                outputs = program(problem.values(u), len(u))
                response = governing(outputs, axis=0) if mode is None else outputs[mode]
                return Runs(margin(response), response)

            return problem.limit_state_of(
                model,
                margin=lambda response, u: margin(response),
                modes=modes,
                parallel=parallel,
                remark=remark,
            )

        count = len(program.outputs)
        return state(0) if count == 1 else state(None, [state(mode) for mode in range(count)])

    def screen(self, problem: Problem, u: Array | None = None) -> list[str]:
        if self.texts:
            self._refuse_text(problem, self.texts)
        if problem.options.fails or (
            u is not None and len(self.modes) == 1 and shows_a_margin(problem, u, self.modes[0].quotient)
        ):
            return []
        return [
            warning
            for row, mode in enumerate(self.modes)
            if not mode.bare
            for warning in refuse_ratio(
                problem, self.program, row, mode.where, mode.called, mode.quotient, mode.difference
            )
        ]

    def _refuse_text(self, problem: Problem, texts: Texts) -> None:
        u = _PROBE_SPREAD * np.random.default_rng(0).standard_normal((_PROBES, problem.joint.dimension))
        u = u[np.isnan(self.program(problem.values(u), len(u))).any(axis=0)]
        u = u[np.argsort(np.linalg.norm(u, axis=1))]
        codes = texts.program(problem.values(u), len(u))
        for sample, place in np.argwhere(codes.T >= TEXT)[:1]:
            text = dict(texts.spellings)[codes[place, sample]]
            last = any(texts.places[place] == mode.where for mode in self.modes)
            remedy = (
                f'add an option such as "fails=<0 or {text}"'
                if last and text
                else "have it give a number that fails"
            )
            raise InputError(
                texts.places[place],
                f"This gives {shown(text)} in place of a number at {problem.describe(u[sample])}. If that is failure, {remedy}; if not, have it give a number that is safe.",
            )

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        unused = [variable for variable in problem.random if variable.key not in self.reads(problem)]
        names = ", ".join(variable.name for variable in unused)
        found = [
            f"{v.row.where()}: The model does not depend on {names}. Check that this is meant."
            for v in unused[:1]
        ]
        return [*found, *self.warnings]

    def reads(self, problem: Problem) -> set[str]:
        return {key for key, _ in self.program.inputs}

    def sources(self) -> Mapping[Area, Value]:
        return dict(self.cells)
