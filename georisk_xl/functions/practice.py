"""Functions of a built-in footing, for a design office."""

from typing import Annotated

from georisk_xl.analysis import eurocode, schedule
from georisk_xl.analysis.compare_with_exact import doubts_of_layers
from georisk_xl.analysis.methods import read_settings
from georisk_xl.analysis.updating import updated
from georisk_xl.cells.block import Block
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError
from georisk_xl.functions.arguments import (
    Caller,
    Cases,
    Correlation,
    LimitModel,
    OptionList,
    Target,
    Variables,
    levels_in,
)
from georisk_xl.problem.builtin.model import FootingModel, built_in
from georisk_xl.problem.problem import Problem
from georisk_xl.tables.cases import read_cases
from georisk_xl.tables.evidence import read_evidence

BuiltIn = Annotated[Block, "A built-in model, such as EC7 or Exact"]


def GR_CAPACITY(
    caller: Caller, model: BuiltIn, variables: Variables, options: OptionList = None
) -> list[list[Value]]:
    """At the means, rows of label and value: ultimate pressure and resistance, or settlement; then every step for a checker."""
    problem = caller.problem(model, variables, None, options, repeats=0)
    footing = _built_in(problem, model)
    caller.warnings += [
        *footing.screen(problem),
        *footing.cautions(problem, None, None),
        *problem.warnings,
        *doubts_of_layers(problem),
    ]
    return [[label, value] for label, value in footing.workings(problem)]


def GR_EUROCODE(
    caller: Caller,
    model: BuiltIn,
    variables: Variables,
    correlation: Correlation = None,
    options: OptionList = None,
) -> list[list[Value]]:
    """A header, then DA1-1, DA1-2, DA2, DA2* and DA3 of EN 1997-1: utilisation in bearing and in sliding, the least B, and β at that B."""
    problem = caller.problem(model, variables, correlation, options, takes=["step", "factors"])
    _built_in(problem, model)
    return [list(eurocode.HEADER), *eurocode.checks(problem, caller.warnings)]


def GR_SCHEDULE(
    caller: Caller,
    model: Annotated[
        Block, "A model such as EC7; or one for bearing and one for settlement, as in EC7, Burland"
    ],
    variables: Variables,
    cases: Cases,
    target_beta: Target,
    correlation: Correlation = None,
    options: OptionList = None,
) -> list[list[Value]]:
    """A header, then for each footing its name, β, the breadth for the target, and the mode that governs at that breadth."""
    varied = [column.name for column in read_cases(cases)[0].values()]
    problem = caller.problem(
        model,
        variables,
        correlation,
        options,
        lambda settings: [settings.solve_for, *varied],
        ["solve_for", "target", "step"],
        repeats=4 * len(cases.values),
    )
    targets = levels_in(target_beta, "The target").ravel().tolist()
    return [
        list(schedule.HEADER),
        *schedule.schedule(problem, cases, targets, target_beta.where(), caller.warnings, caller.thorough),
    ]


def GR_UPDATE(
    caller: Caller,
    model: LimitModel,
    variables: Variables,
    evidence: Annotated[
        Block,
        "A header of Observed, Value, SD and names of rows, then a row for each thing observed: survived, failed, capacity, settlement or a variable",
    ],
    correlation: Correlation = None,
    options: OptionList = None,
) -> list[list[Value]]:
    """Rows of label and value, given the evidence: β, Pf and β before; each variable's new mean and SD; the sampling error; and with the option beta, the value of solve_for that reaches it."""
    caller.options = read_settings(options)  # so that a fault in the evidence can be shown as a note
    observations = read_evidence(evidence)
    stated = [column.name for seen in observations for column in seen.stated]
    problem = caller.problem(
        model,
        variables,
        correlation,
        options,
        lambda settings: [*stated, *[settings.solve_for] * bool(settings.beta)],
        ["beta", "solve_for", "step", "notes"],
    )
    return updated(problem, observations, evidence.where(), caller.warnings)


def _built_in(problem: Problem, model: Block) -> FootingModel:
    if not (footing := built_in(problem)):
        raise InputError(model.where(), "This function needs a built-in model. Type a name such as EC7.")
    return footing
