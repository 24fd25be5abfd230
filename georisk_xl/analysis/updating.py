"""β before and after the evidence, and the load or size that is now allowed."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from georisk_xl.analysis.answers import first_order, range_of, rounded_up
from georisk_xl.analysis.evidence import evidence_of
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError, NoConvergence
from georisk_xl.problem.problem import Problem
from georisk_xl.reliability.sizing import Goal, meeting, run
from georisk_xl.reliability.updating import Evidence, Posterior, Updated
from georisk_xl.tables.evidence import Observation

_UNLIKELY, _ROUGH = 0.002, 0.02


def _failure(posterior: Posterior, problem: Problem) -> Updated:
    guesses = []
    with suppress(NoConvergence):
        guesses = [point.u for point in first_order(problem).points]
    return posterior.failure(problem.limit_state(), guesses)


@lru_cache(maxsize=256)
def _before(problem: Problem) -> Updated:
    return _failure(Posterior(Evidence(), problem.joint.dimension, problem.options.seed), problem)


def _shown(beta: float) -> Value:
    return beta if math.isfinite(beta) else "no failure found" if beta > 0 else "certain to fail"


def updated(
    problem: Problem, observations: Sequence[Observation], where: str, warnings: list[str]
) -> list[list[Value]]:
    """Rows of label and value."""
    options = problem.options
    if problem.model.takes_fields:
        raise InputError(
            where,
            f"Evidence needs thousands of runs, which is too many for {problem.model.title}. Use a formula, such as Exact or Elastic.",
        )
    if options.method not in ("FORM", "IS"):
        raise InputError(
            options.where("method"),
            f"Evidence is weighed by importance sampling, and not by {options.method}. Remove the option.",
        )
    problem = replace(problem, options=replace(options, method="FORM"))
    warnings += [
        *problem.model.screen(problem),
        *problem.model.cautions(problem, None, None),
        *problem.warnings,
    ]
    posterior = Posterior(evidence_of(problem, observations, warnings), problem.joint.dimension, options.seed)
    after = _failure(posterior, problem)
    if posterior.plausibility < _UNLIKELY:
        warnings.append(
            f"{where}: The variables make this evidence very unlikely (a chance of {posterior.plausibility:.1g}), so the model or a spread is probably wrong. Check both before you use this β."
        )
    if after.error > _ROUGH:
        warnings.append(
            f"{where}: β has a sampling error of {after.error:.2g}, which is large. Give the measurements a wider SD."
        )
    if not math.isfinite(after.beta):
        warnings.append(
            f"{where}: The evidence leaves no doubt of the outcome, since the model takes all that it shares as fixed for ever. Add a row for what may change."
        )
    rows: list[list[Value]] = [
        ["β", _shown(after.beta)],
        ["Pf", after.pf],
        ["β before", _shown(_before(problem).beta)],
    ]
    values = problem.joint.values(posterior.u)
    for row in problem.random:
        mean, sd = posterior.moments(values[row.key])
        rows += [[f"Mean of {row.name}", mean], [f"SD of {row.name}", sd]]
    rows.append(["Sampling error of β", after.error])
    return [*rows, _allowed(problem, posterior, observations)] if options.beta else rows


def _allowed(problem: Problem, posterior: Posterior, observations: Sequence[Observation]) -> list[Value]:
    """The evidence stays that of the footing as it is typed."""
    options = problem.options
    row, (target, *more) = problem.variable(options.solve_for, options.where("solve_for")), options.beta or ()
    if more:
        raise InputError(
            options.where("beta"),
            "With evidence there is one target. Give one, and choose its failure with the option mode.",
        )
    if any(problem.model.key_of(seen.observed) == row.key for seen in observations):
        raise InputError(
            options.where("solve_for"),
            f"{row.name} was measured, so it is not free to choose. Solve for a load or a size.",
        )

    def beta(value: float) -> float:
        return min(max(_failure(posterior, problem.with_variable(row.with_mean(value))).beta, -10), 10)

    value = run(meeting(Goal("β", target, 0.005, may_jump=True), row.mean, *range_of(problem, row)), beta)
    if options.step and row.key not in ("b", "l"):
        raise InputError(
            options.where("step"), "step rounds a size up, which is unsafe for a load. Remove it."
        )
    return [f"{row.name} for β = {target:g}", rounded_up(value, options.step)]
