"""The capacity and β of limit analysis, between its two bounds."""

from contextlib import suppress
from typing import NamedTuple

from scipy.special import ndtri

from georisk_xl.analysis.findings import Findings
from georisk_xl.arrays import Array
from georisk_xl.errors import ModelFailure, NoConvergence
from georisk_xl.problem.builtin.limit_analysis import LimitAnalysisFooting
from georisk_xl.problem.problem import Problem
from georisk_xl.reliability.form import FormResult, form
from georisk_xl.reliability.limit_state import LimitState, Progress


class Bound(NamedTuple):
    capacity: float  # at the means, in kPa
    beta: float | None


def capacities_of(problem: Problem) -> dict[str, float]:
    """On each bound that the model has, and that its solver reaches."""
    model, found = problem.model, {}
    if isinstance(model, LimitAnalysisFooting):
        for side, case in model.strictly(problem).items():
            with suppress(NoConvergence):
                found[side] = model.capacity_at_means(case)
    return found


def bounds_of(
    problem: Problem, found: Findings, capacities: dict[str, float], progress: Progress | None = None
) -> dict[str, Bound]:
    """A bound moves the answer's β as far as it moves FORM's. On a field it costs one run, at the design point."""
    model, bounds = problem.model, {side: Bound(capacity, None) for side, capacity in capacities.items()}
    if not isinstance(model, LimitAnalysisFooting) or found.beta is None:
        return bounds

    def first_order(case: Problem, near: FormResult | None = None) -> FormResult:
        state = case.limit_state()
        state.progress = progress and (lambda stage, runs, expected: progress("Bounds", runs, None))
        for each in (state, *state.modes):
            each.hints.one_step = each.costly and bool(near and problem.joint.modes)
            if near:  # the same design points, and no others
                each.hints.starts = _points(near, each)[1:]
        return form(state, near.guess if near else None)

    try:
        own = found.form or first_order(problem)
    except (NoConvergence, ModelFailure):
        return bounds
    cases = model.strictly(problem)
    for side in bounds:
        with suppress(NoConvergence, ModelFailure):
            moved = _beta(first_order(cases[side], own)) - _beta(own)
            bounds[side] = bounds[side]._replace(beta=found.beta + moved)
    return bounds


def _points(result: FormResult, mode: LimitState) -> list[Array]:
    """Without their mirror images."""
    found = next((own for state, own in result.modes if state.name == mode.name), None)
    points = [point.u for point in found.points] if found else []
    return [
        u
        for i, u in enumerate(points)
        if mode.hints.mirror is None
        or not any((mode.hints.mirror * u == other).all() for other in points[:i])
    ]


def _beta(result: FormResult) -> float:
    return -float(ndtri(result.pf)) if 0 < result.pf < 1 - 1e-9 else result.beta
