"""FORM and SORM."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from georisk_xl.analysis.design_table import design_rows
from georisk_xl.analysis.findings import (
    Check,
    Findings,
    Tangency,
)
from georisk_xl.analysis.methods.blind_spots import confirmed
from georisk_xl.analysis.plane import Plane
from georisk_xl.errors import ModelFailure
from georisk_xl.problem.problem import Problem
from georisk_xl.reliability.estimate import Estimate
from georisk_xl.reliability.form import FormResult, form
from georisk_xl.reliability.limit_state import LimitState
from georisk_xl.reliability.sampling import importance_sampling
from georisk_xl.reliability.sorm import sorm

_AGREEMENT = 1.25  # a ratio of probabilities that moves β by under 0.1
_IN_BETA = 0.07


def run_form(problem: Problem, limit_state: LimitState, thorough: bool) -> Findings:
    result = form(limit_state)
    return _checked(
        problem,
        limit_state,
        Findings(result.pf, result.beta, result.warnings, form=result, point=result.point),
        thorough,
    )


def run_sorm(problem: Problem, limit_state: LimitState, thorough: bool) -> Findings:
    result = form(limit_state)
    pf = sorm(limit_state, result)
    beta = -float(ndtri(pf)) if 0 < pf < 1 else result.beta
    return _checked(
        problem,
        limit_state,
        Findings(pf, beta, result.warnings, form=result, point=result.point, improves_form=True),
        thorough,
    )


def cross_check(
    problem: Problem, limit_state: LimitState, result: FormResult, pf: float, cov: float = 0.03
) -> tuple[Estimate | None, tuple[str, ...]]:
    """An approximation has no interval of its own, so a cheap model is also sampled."""
    method = problem.options.method
    if limit_state.costly:
        return None, (f"{method} is an approximation with no interval. Check it by method LS.",)
    cov = min(cov, 0.03 if result.beta > 1 else 0.012) if limit_state.pooled else cov
    try:
        estimate = importance_sampling(
            limit_state, np.random.default_rng(problem.options.seed), result, int(45 / cov**2), cov
        ).estimate
    except ModelFailure as failure:
        return None, (f"{method} could not be checked by sampling. {failure}",)
    if estimate.pf is None or (estimate.cov or 0) > 0.15:
        return None, (
            f"Importance sampling could not confirm {method}: the limit state may be far from flat. Use method SS.",
        )
    # A real footing's kinks all bend the unsafe way, so it is held to β as well.
    apart = limit_state.pooled and estimate.beta is not None and abs(estimate.beta + ndtri(pf)) > _IN_BETA
    if estimate.low / _AGREEMENT < pf < estimate.high * _AGREEMENT and not apart:
        return estimate, ()
    return estimate, (
        f"{method} gives Pf = {pf:.3g}, but sampling gives {estimate.pf:.3g} (β = {-ndtri(estimate.pf):.2f}): the limit state is far from flat. Use method IS or SS.",
    )


def _checked(problem: Problem, limit_state: LimitState, found: Findings, thorough: bool) -> Findings:
    found = confirmed(problem, limit_state, found)
    if not thorough:
        return found
    assert found.form and found.point and found.pf is not None
    checker, point, result = problem.limit_state(), found.point, found.form
    estimate, warnings = (None, ()) if found.estimate else cross_check(problem, checker, found.form, found.pf)
    if estimate and estimate.pf is not None:
        # The interval holds both the approximation and whatever sampling allows.
        found = replace(
            found,
            estimate=Estimate(found.pf, None, min(estimate.low, found.pf), max(estimate.high, found.pf)),
            check=Check(estimate.pf, checker.calls),
        )
    tangency = None
    if len(problem.random) == 2 and not limit_state.costly:
        plane = Plane(problem, result)
        x, y = map(problem.model.label, plane.variables)
        tangency = Tangency((x, y), plane.ellipses(), plane.limit_state())
    design = design_rows(problem, point, omissions=not limit_state.costly and len(problem.random) <= 30)
    return replace(found, warnings=found.warnings + warnings, design=design, tangency=tangency)
