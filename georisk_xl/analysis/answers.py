"""The answers behind the worksheet functions, cached by their inputs."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from georisk_xl.analysis.breadth import USUAL_RISE, least_breadth
from georisk_xl.analysis.design_table import design_rows
from georisk_xl.analysis.findings import Findings
from georisk_xl.analysis.methods import solve
from georisk_xl.analysis.methods.blind_spots import confirmed
from georisk_xl.cells.values import Value
from georisk_xl.errors import GeoRiskError, InputError, NeverFails, NoConvergence
from georisk_xl.footing.footing import WATER
from georisk_xl.problem.builtin.model import built_in
from georisk_xl.problem.builtin.quantities import QUANTITIES
from georisk_xl.problem.builtin.rows import is_plain
from georisk_xl.problem.problem import Problem
from georisk_xl.problem.user_model.formula_model import FormulaModel
from georisk_xl.reliability.design import Family, design, fragility
from georisk_xl.reliability.form import FormResult, form
from georisk_xl.reliability.limit_state import LimitState
from georisk_xl.reliability.sizing import Goal, meeting, run
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable

_REMEMBERED = 2048
_NEGLIGIBLE = 1e-12


def findings(problem: Problem) -> Findings:
    if problem.options.method != "FORM":  # worth sharing between cells whose other options differ
        places = tuple(pair for pair in problem.options.places if pair[0] == "samples")
        options = replace(problem.options, beta=None, rows=None, step=None, places=places)
        problem = replace(problem, options=options)
    return _findings(problem)


@lru_cache(maxsize=_REMEMBERED)
def _findings(problem: Problem) -> Findings:
    return solve(problem, problem.limit_state())


def first_order(problem: Problem) -> FormResult:
    result = findings(replace(problem, options=replace(problem.options, method="FORM"))).form
    assert result
    return result


def probability(problem: Problem, warnings: list[str]) -> float:
    found = findings(problem)
    if found.pf is None:
        raise NoConvergence(" ".join(found.warnings) + " Raise samples, or use method IS or SS.")
    warnings += found.warnings
    return found.pf


@lru_cache(maxsize=_REMEMBERED)
def design_table(problem: Problem) -> list[list[Value]]:
    """With a row for each constant too, so that the table keeps its shape when a spread is cleared."""
    rows = {
        row[0]: row
        for row in design_rows(problem, first_order(problem).point, omissions=problem.options.omission)
    }
    return [rows.get(v.name) or [v.name, v.mean, v.mean, 0.0, 0.0, 1.0, 1.0] for v in problem.variables]


def rounded_up(value: float, step: float | None) -> float:
    return round(math.ceil(value / step - 1e-6) * step, 9) if step else value


def targets_of(problem: Problem, targets: list[float], where: str) -> list[tuple[Problem, float]]:
    """Each check of the model, with its own target or the one for all."""
    checks = problem.model.checks(problem)
    if len(targets) not in (1, len(checks)):
        wanted = "one" if len(checks) == 1 else "one, or one for each model in their order"
        raise InputError(where, f"There are {len(targets)} targets. Give {wanted}.")
    return list(zip(checks, targets * len(checks)))


def widest(checks: list[tuple[Problem, float]], warnings: list[str]) -> tuple[float, Problem]:
    """The design that meets every target, and the check that asks for it."""
    options = checks[0][0].options
    variable = checks[0][0].variable(options.solve_for, options.where("solve_for"))
    if (len(checks) > 1 or options.step) and variable.key not in ("b", "l"):
        raise InputError(
            options.where("solve_for"),
            "With two models or a step, the design is for B or L. Remove one of these.",
        )
    value, governing = max(
        ((designed(*check, warnings), check[0]) for check in checks), key=lambda pair: pair[0]
    )
    value = rounded_up(value, options.step)
    for check, target in checks if len(checks) > 1 and options.target == "beta" else ():
        if (findings(check.with_variable(variable.with_mean(value))).beta or 0) < target - 0.02:
            raise NoConvergence(
                f"No one value meets both targets: at {value:.3g}, {check.model.title} falls short again. Change the depth or a target."
            )
    return value, governing


def require_form(options: Options) -> None:
    if options.method not in ("FORM", "IS"):
        raise InputError(
            options.where("method"),
            f"A design works by FORM or IS, not {options.method}. Use one of these here, and check the design with GR_PF.",
        )


def designed(problem: Problem, target: float, warnings: list[str]) -> float:
    options = problem.options
    variable = problem.variable(options.solve_for, options.where("solve_for"))
    require_form(options)
    if options.target != "beta":
        return _designed_at_means(problem, variable, target)
    value, found = _designed(problem, variable, target)
    warnings += found.warnings
    if found.beta and found.beta > target + 0.03:
        warnings.append(
            f"β jumps over the target as {variable.name} changes. At {value:.6g}, the nearest value that is safe, it is {found.beta:.3f}."
        )
    return value


@lru_cache(maxsize=_REMEMBERED)
def _designed(problem: Problem, variable: Variable, target: float) -> tuple[float, Findings]:
    def at(value: float) -> Problem:
        return problem.with_variable(variable.with_mean(value))

    low, high = range_of(problem, variable)

    def family(value: float) -> LimitState:
        return at(value).limit_state()

    try:
        if (
            variable.key == "b"
            and (low, high) == (0, math.inf)
            and built_in(problem)
            and not is_plain(problem)
        ):
            own_weight = problem.means.get("gamma_footing", 0)
            may_fall = (
                own_weight > 0
                if problem.model.fails_high
                else "water" in problem.by_key and own_weight < 1.5 * WATER
            )
            value = least_breadth(family, target, variable.mean, 1 / variable.scale, may_fall)
        else:
            value = design(
                family,
                target,
                variable.mean,
                low,
                high,
                USUAL_RISE if built_in(problem) and variable.key == "b" else 0.0,
            )
    except NoConvergence:
        problem.model.screen(problem)
        raise
    found = findings(at(value))
    if found.form and found.form.modes and abs(found.form.beta - target) > 1e-3 and not family(value).costly:
        # The search's warm starts met other design points than GR_BETA does.
        value = run(
            meeting(Goal("β", target, may_jump=True), value, low, high),
            lambda value: form(family(value)).beta,
        )
    if found.estimate:  # by the option method, or because the model's steps matter
        tolerance = 0.03 if family(value).costly else 5e-3
        slope = _rise_of_beta(family, value) if found.form and not family(value).costly else 0.0
        search = meeting(Goal("β", target, tolerance, may_jump=True), value, low, high, slope)
        value = run(search, lambda value: findings(at(value)).beta or 0.0)
    return value, findings(at(value))


def _rise_of_beta(family: Family, value: float) -> float:
    """By FORM, against the logarithm of the value. It spares a sampled search its first steps."""
    with suppress(GeoRiskError):
        here = form(family(value))
        return (form(family(1.02 * value), here.guess).beta - here.beta) / math.log(1.02)
    return 0.0


@lru_cache(maxsize=_REMEMBERED)
def _designed_at_means(problem: Problem, variable: Variable, target: float) -> float:
    model = problem.model
    limit = model.bound.value if isinstance(model, FormulaModel) else 0.0
    if isinstance(model, FormulaModel) and (model.verdict or limit < 0 or (model.fails_high and not limit)):
        raise InputError(
            problem.options.where("target"),
            "With this meaning of fails, the model has no safety factor. Use a cell that holds one, with fails=<1.",
        )

    def safety_factor(value: float) -> float:
        changed = problem.with_variable(variable.with_mean(value))
        joint = changed.joint
        z = np.concatenate(
            [marginal.to_normal(np.array([marginal.mean])) for marginal in joint.marginals.values()]
        )
        u = z if joint.mixing is None else np.linalg.solve(joint.mixing, z)
        margin = float(changed.limit_state()(u[None])[0])
        if not limit:
            return 1 + margin
        return limit / ((limit - margin) or 1e-300) if model.fails_high else 1 + margin / limit

    if problem.joint.modes:
        raise InputError(
            problem.options.where("target"), "A safety factor is for uniform soil. Clear Lx and Ly."
        )
    if not limit:
        model.screen(problem)
    goal = Goal("F", target, may_jump=problem.limit_state().may_jump)
    return run(meeting(goal, variable.mean, *range_of(problem, variable)), safety_factor)


def range_of(problem: Problem, variable: Variable) -> tuple[float, float]:
    """The means that both the model and the distribution can take."""
    low, high = -math.inf, math.inf
    if built_in(problem):
        quantity = QUANTITIES[variable.key]
        least = 1.0 if quantity.unit == "degrees" else quantity.low
        low, high = least / variable.scale, quantity.high / variable.scale
    marginal = variable.marginal
    if (
        (variable.cov and variable.mean > 0)
        or (marginal and marginal.positive)
        or (variable.key == "b" and variable.mean > 0)
    ):
        low = max(low, 0)
    if marginal and variable.kind in ("beta", "truncated normal"):
        room = marginal.sd if variable.kind == "beta" else 0
        low, high = max(low, marginal.low + room), min(high, marginal.high - room)
    if variable.has_direction and variable.mean < 0 and (variable.cov or variable.is_skewed):
        high = min(high, 0)
    if not marginal:
        low, high = (
            max(low, -math.inf if variable.low is None else variable.low),
            min(high, math.inf if variable.high is None else variable.high),
        )
    return min(low, variable.mean), max(high, variable.mean)


@lru_cache(maxsize=_REMEMBERED)
def fragility_curve(problem: Problem, levels: tuple[float, ...], where: str) -> tuple[list[float], list[str]]:
    options, footing = problem.options, built_in(problem)
    loads = ("load", "pressure", "v_live", "v", "v_dead") if footing else ("load", "pressure")
    variable = (
        problem.variable(options.vary, options.where("vary"))
        if options.vary
        else next((problem.by_key[key] for key in loads if key in problem.by_key), None)
    )
    if variable is None:
        raise InputError(
            problem.where,
            'There is no load or pressure to vary. Name the variable in the options, as in "vary=S".',
        )
    unloaded = [level for level in levels if level == 0 and variable == problem.model.demand(problem)]
    cases = {}
    for level in sorted(set(levels) - set(unloaded)):
        try:
            cases[level] = problem.with_variable(variable.at_level(level))
            _ = cases[level].joint
        except InputError as error:
            raise InputError(where, f"At the level {level:g}: {error.problem}") from None
    pf = dict.fromkeys(unloaded, 0.0)
    warnings: list[str] = []
    if options.method != "FORM":
        return [
            pf[level] if level in pf else probability(cases[level], warnings) for level in levels
        ], warnings
    for level in [] if footing else list(cases)[:1] + list(cases)[-1:]:
        with suppress(NeverFails):  # it may at another level
            warnings += problem.model.screen(cases[level]) if level and not warnings else []
    results = list(fragility(lambda level: cases[level].limit_state(), list(cases)))
    if results and not any(result for _, result in results):
        raise NeverFails(
            f"No limit state was found at any level. Check the levels of {variable.name}, and give a ratio the option fails=<1 or fails=>1."
        )
    for level, (limit_state, result) in zip(cases, results):
        if result is None:
            pf[level] = float(limit_state(np.zeros((1, limit_state.dimension)))[0] <= 0)
            continue
        found = confirmed(
            cases[level], limit_state, Findings(result.pf, result.beta, result.warnings, form=result)
        )
        assert found.pf is not None
        pf[level] = found.pf
        if not warnings:
            warnings += [f"At the level {level:g}: {warning}" for warning in found.warnings]
    return [pf[level] for level in levels], warnings
