"""Monte Carlo, importance sampling and line sampling."""

from dataclasses import replace

import numpy as np

from georisk_xl.analysis.design_table import design_rows
from georisk_xl.analysis.findings import (
    Findings,
    Responses,
    Step,
)
from georisk_xl.problem.problem import Problem
from georisk_xl.reliability.estimate import missed_target
from georisk_xl.reliability.form import FormResult, form
from georisk_xl.reliability.limit_state import LimitState
from georisk_xl.reliability.lines import line_sampling
from georisk_xl.reliability.sampling import Sampled, importance_sampling, monte_carlo
from georisk_xl.tables.options import Options


def _budget(options: Options, samples: int, target_cov: float) -> tuple[int, float | None]:
    """`samples` given alone are all drawn; beside a target they are the most to draw."""
    return options.samples or samples, options.target_cov or (None if options.samples else target_cov)


def run_monte_carlo(problem: Problem, limit_state: LimitState, thorough: bool) -> Findings:
    budget = _budget(problem.options, *((1000, 0.1) if limit_state.costly else (10_000_000, 0.02)))
    result = monte_carlo(limit_state, np.random.default_rng(problem.options.seed), *budget)
    found, plain = Findings.of(result.estimate, moments=result.moments), result.responses
    if not thorough or plain is None:
        return found
    return replace(found, responses=Responses(plain, plain, np.ones(len(plain))), history=_history(result))


def run_importance_sampling(problem: Problem, limit_state: LimitState, thorough: bool) -> Findings:
    first_order = form(limit_state)
    budget = _budget(problem.options, *((2000, 0.1) if limit_state.costly else (1_000_000, 0.01)))
    result = importance_sampling(
        limit_state, np.random.default_rng(problem.options.seed), first_order, *budget
    )
    estimate = result.estimate
    if not problem.options.target_cov and (estimate.cov or 1) < 0.02:  # our own target, and β is good to 0.01
        kept = tuple(text for text in estimate.warnings if text not in missed_target(estimate.cov, budget[1]))
        result = replace(result, estimate=replace(estimate, warnings=kept))
    return _beyond_form(problem, first_order, result, thorough)


def run_line_sampling(problem: Problem, limit_state: LimitState, thorough: bool) -> Findings:
    first_order = form(limit_state)
    budget = _budget(problem.options, *((1000, 0.1) if limit_state.costly else (100_000, 0.01)))
    result = line_sampling(limit_state, np.random.default_rng(problem.options.seed), first_order, *budget)
    return _beyond_form(problem, first_order, result, thorough)


def _beyond_form(problem: Problem, first_order: FormResult, result: Sampled, thorough: bool) -> Findings:
    estimate = result.estimate
    if estimate.pf and not 0.1 < estimate.pf / max(first_order.pf, 1e-300) < 10 and (estimate.cov or 0) > 0.1:
        warning = (
            "Pf is far from its first-order value, so the samples may be in the wrong place. Use method SS."
        )
        estimate = replace(estimate, warnings=(*estimate.warnings, warning))
    found = Findings.of(estimate, form=first_order, point=first_order.point, improves_form=True)
    if not thorough:
        return found
    return replace(found, history=_history(result), design=design_rows(problem, first_order.point))


def _history(result: Sampled) -> list[Step]:
    steps = [(float(drawn), step.pf, step.low, step.high) for drawn, step in result.history if step.pf]
    return steps[:: -(-len(steps) // 100) or 1]
