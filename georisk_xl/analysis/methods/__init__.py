"""The table of methods. Each is a function from a Problem to Findings."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from georisk_xl.analysis.compare_with_exact import unsafe_beside_exact
from georisk_xl.analysis.findings import Findings
from georisk_xl.analysis.methods import chaos, first_order, kriging, sampling, subset
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import keyword, shown, suggestion
from georisk_xl.errors import GeoRiskError, InputError
from georisk_xl.problem.problem import Problem
from georisk_xl.reliability.form import FormResult, form
from georisk_xl.reliability.limit_state import LimitState
from georisk_xl.tables.options import MEANINGS, Options, read_options
from georisk_xl.tables.partial_factors import HOW_TO_TYPE


class Method(NamedTuple):
    title: str
    run: Callable[[Problem, LimitState, bool], Findings]  # told False, it does only what Pf needs
    spellings: str = ""
    gives_moments: bool = False  # which hold even where failure is not defined


METHODS = {
    "FORM": Method("First-order reliability (FORM)", first_order.run_form),
    "SORM": Method("Second-order reliability (SORM)", first_order.run_sorm),
    "MC": Method("Monte Carlo", sampling.run_monte_carlo, "montecarlo mcs"),
    "IS": Method("Importance sampling", sampling.run_importance_sampling, "importancesampling"),
    "LS": Method("Line sampling", sampling.run_line_sampling, "linesampling"),
    "SS": Method("Subset simulation", subset.run, "subset subsetsimulation sspce"),
    "AK-MCS": Method("Active kriging (AK-MCS)", kriging.run),
    "PCE": Method("Polynomial chaos by collocation", chaos.run_collocation, gives_moments=True),
    "SPCE": Method("Sparse polynomial chaos", chaos.run_sparse, gives_moments=True),
    "SPCE/GSA": Method("Sparse polynomial chaos with screening", chaos.run_screened, gives_moments=True),
}
_NAMES = {
    word: name for name, method in METHODS.items() for word in (keyword(name), *method.spellings.split())
}


def option_meanings() -> dict[str, str]:
    return MEANINGS | {
        "method": MEANINGS["method"].format(methods=", ".join(METHODS)),
        "DA2.bearing": f"GR_EUROCODE, a building. {HOW_TO_TYPE}",
    }


def read_settings(block: Block | None) -> Options:
    return with_known_method(read_options(block))


def with_known_method(options: Options) -> Options:
    typed = options.method
    if typed in METHODS:
        return options
    if keyword(typed) not in _NAMES:
        raise InputError(
            options.where("method"),
            f"method is {shown(typed)}, which is not known. {suggestion(typed, METHODS)}",
        )
    return replace(options, method=_NAMES[keyword(typed)])


def solve(problem: Problem, limit_state: LimitState, thorough: bool = False) -> Findings:
    """`thorough` adds what a results sheet shows besides Pf."""
    method = METHODS[problem.options.method]
    found = None
    if problem.options.method == "FORM" and not limit_state.costly and not thorough:
        with suppress(GeoRiskError):  # the screen may have the better reason
            found = method.run(problem, limit_state, thorough)
    try:
        doubts, refusal = (
            problem.model.screen(problem, found.point.u if found and found.point else None),
            None,
        )
    except GeoRiskError as error:
        if not (thorough and method.gives_moments):
            raise
        doubts, refusal = [f"Pf is not given. {error}"], error
    found = found or method.run(problem, limit_state, thorough)
    if refusal:
        found = replace(
            found,
            pf=None,
            beta=None,
            estimate=None,
            point=None,
            warnings=(),
            design=(),
            surrogate_beta=None,
            fragility=None,
        )
    by_mode = found.form
    if limit_state.pooled and not (by_mode or limit_state.costly):
        with suppress(GeoRiskError):
            by_mode = form(problem.limit_state())
    if by_mode and by_mode.modes and thorough:
        found = replace(found, modes=[(mode.name, _beta_of(mode, result)) for mode, result in by_mode.modes])
    point = found.point or (by_mode and by_mode.point)
    cautions = problem.model.cautions(problem, found.pf, point.u if point else None)
    if thorough and (found.moments or found.sobol) and (few := [v.name for v in problem.random if v.dof]):
        cautions.append(
            f"With a DOF, {few[0]} may have no mean or variance, so the response's moments and Sobol indices are not to be relied on."
        )
    if thorough:
        doubts = [*doubts, *unsafe_beside_exact(problem, found)]
    return replace(found, warnings=(*doubts, *found.warnings, *cautions, *problem.warnings))


def _beta_of(mode: LimitState, result: FormResult | None) -> float | None:
    """The system's search ignores a mode that adds nothing."""
    with suppress(GeoRiskError):
        return (result or form(mode)).beta
    return None
