"""What Check adds to a function's own warnings: a comparison with Exact, and sampling."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from georisk_xl.analysis import answers, eurocode
from georisk_xl.analysis.characteristic import unsafe_characteristics
from georisk_xl.analysis.compare_with_exact import doubts_of_layers, unsafe_beside_exact
from georisk_xl.analysis.methods.first_order import cross_check
from georisk_xl.errors import InputError
from georisk_xl.problem.builtin.model import built_in
from georisk_xl.problem.problem import Problem

_NEGLIGIBLE = 1e-12


@lru_cache(maxsize=2048)
def second_opinion(problem: Problem) -> tuple[str, ...]:
    """An approximate Pf is checked by as little sampling as will do: the user is waiting."""
    found = answers.findings(problem)
    warnings = (*unsafe_beside_exact(problem, found), *doubts_of_layers(problem))
    if found.estimate is None and found.form and found.pf is not None and found.pf > _NEGLIGIBLE:
        warnings += cross_check(problem, problem.limit_state(), found.form, found.pf, cov=0.06)[1]
    return warnings


def checked(problem: Problem) -> list[str]:
    """Every warning on the footing as it is typed."""
    return [*second_opinion(problem), *answers.findings(problem).warnings, *_of_the_code(problem)]


def checked_design(problem: Problem, targets: list[float], where: str) -> list[str]:
    """Every warning on the footing that GR_DESIGN gives."""
    warnings: list[str] = []
    checks = answers.targets_of(problem, targets, where)
    value = answers.widest(checks, warnings)[0]
    variable = problem.variable(problem.options.solve_for, "")
    for check, _ in checks:
        designed = check.with_variable(variable.with_mean(value))
        warnings += [f"At {variable.name} = {value:.4g}: {text}" for text in second_opinion(designed)]
        warnings += answers.findings(designed).warnings
    return warnings


def _of_the_code(problem: Problem) -> list[str]:
    """A table with characteristic values is also that of GR_EUROCODE."""
    typed = problem.options.factors or any(row.characteristic is not None for row in problem.variables)
    if not typed or not built_in(problem):
        return []
    warnings = list(unsafe_characteristics(problem))
    with suppress(InputError):  # GR_EUROCODE refuses such a table itself
        of_code: list[str] = []
        list(eurocode.checks(replace(problem, options=replace(problem.options, method="FORM")), of_code))
        warnings += of_code
    return warnings
