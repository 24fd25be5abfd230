"""A bearing model beside Exact, on the same table."""

from contextlib import suppress
from dataclasses import replace

from georisk_xl.analysis.findings import Findings
from georisk_xl.errors import GeoRiskError
from georisk_xl.footing.bearing.exact import EXACT
from georisk_xl.footing.bearing.method import BearingMethod, Tuning
from georisk_xl.footing.footing import BaseConditions, Number
from georisk_xl.problem.builtin.model import FootingModel, built_in, footing_model
from georisk_xl.problem.builtin.rows import HORIZONTAL, acting, is_pad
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
        if not model.takes_fields and acting(problem, ["kh"]):
            case, remedy = " under kh, as it does without", "Use the model FELA"
            right = replace(model, bearing=_scaled_to_exact(model.bearing))
            static = problem.with_variable(problem.by_key["kh"].fixed().with_mean(0.0))
            with suppress(GeoRiskError):
                if _beta(problem) > _unbiased_beta(static, exact_model):
                    margin = 0.0
        elif not model.takes_fields and (
            is_pad(problem.by_key, problem.options) or acting(problem, HORIZONTAL)
        ):
            case, right = (
                " on a centrally loaded strip of this breadth, depth and soil",
                replace(exact_model, as_strip=True),
            )
            remedy = "Use a model that is lower on this soil"
            options = replace(problem.options, mode="all")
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
