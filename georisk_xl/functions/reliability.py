"""Functions of a model and its variables. A docstring is what the function wizard shows."""

from typing import Annotated

import numpy as np

from georisk_xl.analysis import answers, checking, schedule
from georisk_xl.analysis.design_table import HEADER
from georisk_xl.analysis.plane import Plane
from georisk_xl.arrays import Array
from georisk_xl.cells.block import Block
from georisk_xl.cells.values import Value
from georisk_xl.errors import GeoRiskError, InputError, NoConvergence
from georisk_xl.functions.arguments import (
    Caller,
    Correlation,
    LimitModel,
    OptionList,
    Target,
    Variables,
    levels_in,
    number_in,
)
from georisk_xl.functions.fit_warnings import fit_warnings
from georisk_xl.probability.distributions import ParameterError
from georisk_xl.probability.parameters import distribution as named_distribution
from georisk_xl.problem.problem import Problem
from georisk_xl.problem.unused_options import OF_FUNCTIONS
from georisk_xl.reliability.form import FormResult
from georisk_xl.tables.cases import read_cases
from georisk_xl.tables.variables import distribution_name


def GR_BETA(
    caller: Caller,
    model: LimitModel,
    variables: Variables,
    correlation: Correlation = None,
    options: OptionList = None,
) -> float:
    """Hasofer-Lind reliability index, negative where the median point fails. With another method, the index of its Pf."""
    findings = answers.findings(caller.problem(model, variables, correlation, options))
    caller.warnings += findings.warnings
    if findings.beta is None:
        raise NoConvergence(
            " ".join(findings.warnings) or "Every sample failed, so β is not known. Use method FORM."
        )
    return findings.beta


def GR_PF(
    caller: Caller,
    model: LimitModel,
    variables: Variables,
    correlation: Correlation = None,
    options: OptionList = None,
) -> float:
    """Probability of failure, by FORM unless the options name another method such as SORM, IS or MC."""
    return answers.probability(caller.problem(model, variables, correlation, options), caller.warnings)


def GR_FORM(
    caller: Caller,
    model: LimitModel,
    variables: Variables,
    correlation: Correlation = None,
    options: OptionList = None,
) -> list[list[Value]]:
    """A header, then for each variable its design point, equivalent mean and SD, sensitivity, omission factor and partial factor."""
    problem = caller.problem(model, variables, correlation, options, takes=["omission"])
    _first_order(caller, problem)
    return [list(HEADER), *answers.design_table(problem)]


def GR_DESIGN(
    caller: Caller,
    model: LimitModel,
    variables: Variables,
    target_beta: Target,
    correlation: Correlation = None,
    options: OptionList = None,
) -> Array:
    """The breadth, in its row's unit, that reaches a target reliability index; or the value of the variable named by solve_for."""
    problem = caller.problem(
        model,
        variables,
        correlation,
        options,
        lambda settings: [settings.solve_for],
        ["solve_for", "target", "step"],
        repeats=6 * len(target_beta.filled()),
    )
    targets = levels_in(target_beta, "The target")
    each = targets.ravel().tolist()
    together = len(problem.model.checks(problem)) > 1
    breadths = []
    for wanted in [each] if together else [[target] for target in each]:
        breadths.append(
            answers.widest(answers.targets_of(problem, wanted, target_beta.where()), caller.warnings)[0]
        )
        if caller.thorough and problem.options.target == "beta":
            caller.warnings += checking.checked_design(problem, wanted, target_beta.where())
    caller.warnings += problem.warnings
    return np.reshape(breadths, (1, 1) if together else targets.shape)


def GR_FRAGILITY(
    caller: Caller,
    model: LimitModel,
    variables: Variables,
    levels: Annotated[Block, "Values of the load, or of the variable named by vary"],
    correlation: Correlation = None,
    options: OptionList = None,
) -> Array:
    """Probability of failure at each level of the load, in the shape of levels."""
    problem = caller.problem(
        model,
        variables,
        correlation,
        options,
        lambda settings: [settings.vary] if settings.vary else ["load", "pressure"],
        ["vary"],
        repeats=len(levels.filled()),
    )
    values = levels_in(levels, "A level")
    probabilities, warnings = answers.fragility_curve(problem, tuple(values.ravel().tolist()), levels.where())
    caller.warnings += [*warnings, *problem.model.cautions(problem, None, None), *problem.warnings]
    return np.reshape(probabilities, values.shape)


def GR_ELLIPSE(
    caller: Caller,
    model: LimitModel,
    variables: Variables,
    correlation: Correlation = None,
    options: OptionList = None,
) -> Array:
    """61 rows of four columns: x and y of the one-sigma dispersion ellipse, then of the one that touches the limit state."""
    problem = caller.problem(model, variables, correlation, options, takes=["x", "y"])
    return Plane(problem, _first_order(caller, problem)).ellipses()


def GR_LIMITSTATE(
    caller: Caller,
    model: LimitModel,
    variables: Variables,
    correlation: Correlation = None,
    options: OptionList = None,
) -> Array:
    """61 rows of x and y along the limit state of two variables, through the design point."""
    problem = caller.problem(model, variables, correlation, options, takes=["x", "y"])
    return Plane(problem, _first_order(caller, problem)).limit_state()


def GR_EQNORMAL(
    caller: Caller,
    x: Annotated[Block, "The value at which the normal is fitted"],
    distribution: Annotated[Block, "The distribution's name, such as lognormal"],
    mean: Annotated[Block, "Mean of the variable"],
    sd: Annotated[Block, "Standard deviation of the variable"],
    min: Annotated[Block | None, "Lower bound, where the distribution has one"] = None,
    max: Annotated[Block | None, "Upper bound, where the distribution has one"] = None,
) -> list[list[Value]]:
    """One row: the Rackwitz-Fiessler equivalent normal mean and SD, for a hand-built Low and Tang sheet."""
    blocks = {"x": x, "mean": mean, "sd": sd, "low": min, "high": max}
    given = {name: number_in(block, name) for name, block in blocks.items() if block and block.filled()}
    kind = distribution_name(distribution.values[0][0], distribution.where())
    if "x" not in given or kind == "constant":
        raise InputError(
            x.where(),
            "An equivalent normal needs a value of x and a distribution that is not constant. Give both.",
        )
    try:
        marginal = named_distribution(kind, *(given.get(name) for name in ("mean", "sd", "low", "high")))
        return [list(marginal.equivalent_normal(given["x"]))]
    except ParameterError as error:
        raise InputError((blocks[error.field] or distribution).where(), str(error)) from None


def GR_CHECK(
    caller: Caller,
    model: LimitModel,
    variables: Variables,
    correlation: Correlation = None,
    options: OptionList = None,
    cases: Annotated[Block | None, "The cases of a schedule, to check each row at the option beta"] = None,
) -> str:
    """OK, or in words what is wrong with the inputs or needs care. It is no verdict on the footing."""
    varied, caller.impatient = [], True
    try:
        if cases:
            varied = [column.name for column in read_cases(cases)[0].values()]
        problem = caller.problem(
            model,
            variables,
            correlation,
            options,
            lambda settings: [settings.solve_for, *varied] if settings.beta else [],
            OF_FUNCTIONS,
        )
        targets, where = list(problem.options.beta or ()), problem.options.where("beta")
        if cases and not targets:
            raise InputError(
                cases.where(), "A schedule is checked at its target. Add an option such as beta=3.8."
            )
        if cases:
            schedule.schedule(problem, cases, targets, where, caller.warnings, thorough=True)
        else:
            caller.warnings += (
                checking.checked_design(problem, targets, where) if targets else checking.checked(problem)
            )
    except GeoRiskError as error:
        return str(error)
    warnings = dict.fromkeys([*fit_warnings(caller.book, problem.variables), *caller.warnings])
    caller.warnings.clear()
    return "Warning: " + " ".join(warnings) if warnings else "OK"


def _first_order(caller: Caller, problem: Problem) -> FormResult:
    result = answers.first_order(problem)
    caller.warnings += [
        *result.warnings,
        *problem.model.cautions(problem, result.pf, result.point.u),
        *problem.warnings,
    ]
    if problem.options.method != "FORM":
        caller.warnings.append(
            f"This function works by FORM, so method={problem.options.method} does nothing in it."
        )
    return result
