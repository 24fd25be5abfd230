"""A bearing model beside Exact, on the same table."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from georisk_xl.analysis.findings import Findings
from georisk_xl.errors import GeoRiskError
from georisk_xl.footing.bearing.exact import EXACT
from georisk_xl.footing.bearing.method import BearingMethod, Tuning
from georisk_xl.footing.check import CheckResult
from georisk_xl.footing.checks import UNFACTORED
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import BaseConditions, Number
from georisk_xl.problem.builtin.model import FootingModel, built_in, footing_model, on_strip
from georisk_xl.problem.builtin.modes import strength_checks
from georisk_xl.problem.builtin.quantities import LAYERED
from georisk_xl.problem.builtin.rows import HORIZONTAL, acting, at_means, is_pad
from georisk_xl.problem.problem import Problem
from georisk_xl.reliability.form import form

_TOO_HIGH = 0.2  # in β


def unsafe_beside_exact(problem: Problem, found: Findings) -> tuple[str, ...]:
    """A model factor's mean counts for the model alone, and its scatter for both."""
    model = built_in(problem)
    if not model or not model.bearing or model.bearing is EXACT:
        return ()
    if model.settlement:
        checks = [check for check in model.checks(problem) if not check.model.fails_high]
        return unsafe_beside_exact(checks[0], Findings(None, None)) if checks else ()
    exact_model = footing_model(EXACT, None)
    with suppress(GeoRiskError):
        right = exact_model
        case, remedy, margin = " here", "Use the model Exact", _TOO_HIGH
        if not model.takes_fields and Takes.SEISMIC in model.bearing.takes and acting(problem, ["kh"]):
            case, remedy = (
                " under kh, as it does without",
                "Use the model FELA" if not problem.by_key.keys() >= {"su", "phi"} else "Use a lower model",
            )
            right = replace(model, bearing=_scaled_to_exact(model.bearing))
            static = problem.with_variable(problem.by_key["kh"].fixed().with_mean(0.0))
            with suppress(GeoRiskError):
                if _beta(problem) > _unbiased_beta(static, exact_model):
                    margin = 0.0
        elif not model.takes_fields and (
            is_pad(problem.by_key, problem.options)
            or acting(problem, (*HORIZONTAL, "kh", "slope", "tilt"))
            or problem.by_key.keys() & {"setback", "height", "delta"}
        ):
            case, right = (
                " on a centrally loaded strip of this breadth, depth and soil",
                replace(exact_model, as_strip=True),
            )
            remedy = "Use a model that is lower on this soil"
            options = replace(problem.options, mode="all")
            problem = replace(
                problem,
                variables=tuple(
                    row.fixed().with_mean(0.0) if row.key == "kh" else row for row in problem.variables
                ),
            )
            problem, found = (
                replace(problem, model=replace(model, as_strip=True), options=options),
                Findings(None, None),
            )
        exact = _unbiased_beta(problem, right)
        ours = found.form.beta if found.form else found.beta if model.takes_fields else _beta(problem)
        if ours is not None and ours > exact + margin:
            return (
                f"{model.title} overstates the capacity{case}: it gives β = {ours:.2f}, where the exact solution gives {exact:.2f}. "
                f"{remedy}, or give a model_factor row a mean under 1.",
            )
    return ()


def _beta(problem: Problem) -> float:
    return form(problem.limit_state()).beta


def _unbiased_beta(problem: Problem, model: FootingModel) -> float:
    if factor := problem.by_key.get("model_factor"):
        problem = problem.with_variable(replace(factor, scale=1 / factor.mean))
    return _beta(replace(problem, model=model, options=replace(problem.options, surface="probabilistic")))


def _scaled_to_exact(method: BearingMethod) -> BearingMethod:
    """The method's own fall under kh, applied to the exact static capacity."""

    def pressure(base: BaseConditions, tuning: Tuning) -> Number:
        static = base._replace(kh=0.0)
        return (
            method.pressure(base, tuning)
            * EXACT.pressure(static, tuning)
            / (method.pressure(static, tuning) + 1e-12)
        )

    return replace(method, pressure=pressure)


def doubts_of_layers(problem: Problem) -> Iterator[str]:
    """Where, at the means, the formulas for layers are known to stray from limit analysis."""
    model = built_in(problem)
    if not (model and model.bearing and Takes.LAYERS in model.bearing.takes) or LAYERED.keys().isdisjoint(
        problem.by_key
    ):
        return
    footing = at_means(problem)

    def results(method: BearingMethod, strip: bool) -> dict[str, CheckResult]:
        each = strength_checks(problem, method, ["bearing"]).items()
        return {
            name: on_strip(check, footing, UNFACTORED) if strip else check(footing, UNFACTORED)
            for name, check in each
        }

    ours = results(model.bearing, False)
    if not any("layer" in name for name in ours):
        return
    parts = [{step.symbol: float(np.min(step.value)) for step in result.steps()} for result in ours.values()]
    qu = min(part["qu"] for part in parts)
    if any(part.get("qs", 0) > 0.15 * qu and part["qu"] < 1.05 * qu for part in parts):
        yield "A thin weak layer squeezes here. The formula then gives from 0.5 to 1.15 of limit analysis, so check that the ground under it is as strong as typed."
    elif any(
        (part.get("ql", 0) > 0.15 * qu or part.get("qp", 0) > 0.8 * qu) and part["qu"] < 1.05 * qu
        for part in parts
    ):
        yield "The capacity here rests on the fit for punching through the upper layers. The formula may then be up to 15% above limit analysis. Allow for that in model_factor."
    level = replace(
        model.bearing,
        pressure=lambda base, tuning: model.tuned(problem).pressure(base._replace(d_over_b=0.0), tuning),
    )
    own, exact = (
        min(float(np.min(result.ratio)) for result in results(method, True).values())
        for method in (level, EXACT)
    )
    if own * min(problem.means.get("model_factor", 1), 1) > 1.05 * exact:
        yield (
            f"On these layers, as a strip, {model.bearing.name} gives {own / exact - 1:.0%} more than the exact factors of limit analysis. "
            "Compare with Hansen, or give a model_factor row a mean under 1."
        )
