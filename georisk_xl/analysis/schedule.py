"""Every footing of a building: its β, and its breadth for a target."""

from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from georisk_xl.analysis import answers
from georisk_xl.analysis.checking import second_opinion
from georisk_xl.analysis.remarks import by_footing
from georisk_xl.analysis.schedule_batch import Batch, Design, likeness
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import number
from georisk_xl.cells.units import read_unit
from georisk_xl.cells.values import CellError, Value
from georisk_xl.errors import GeoRiskError, InputError
from georisk_xl.problem.builtin.model import built_in
from georisk_xl.problem.builtin.quantities import scale_of
from georisk_xl.problem.builtin.rows import is_pad, unit_of
from georisk_xl.problem.problem import Problem
from georisk_xl.tables.cases import Case, Column, read_cases
from georisk_xl.tables.variable import Variable

HEADER = ("Name", "β", "B for the target", "Governing mode")
_MOST_CHECKED = 500
_BATCH = 500  # footings; more would leave the processor's cache


@dataclass
class _Footing:
    case: Case
    problem: Problem | None = None
    beta: Value = None
    designs: list[Design | None] = field(default_factory=list)  # for each check, from its batch
    faults: list[GeoRiskError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def failed(self, error: GeoRiskError) -> CellError:
        self.faults.append(error)
        return CellError.VALUE if isinstance(error, InputError) else CellError.NUM


def schedule(
    problem: Problem,
    cases: Block,
    targets: list[float],
    where: str,
    warnings: list[str],
    thorough: bool = False,
) -> list[list[Value]]:
    """`thorough` also checks the rows against Exact and by sampling."""
    answers.require_form(problem.options)
    wanted = [target for _, target in answers.targets_of(problem, targets, where)]
    columns, listed = read_cases(cases)
    rows = _rows(problem, columns, warnings)
    footings, alike = [_Footing(case) for case in listed], defaultdict[Hashable, list[_Footing]](list)
    for footing in footings:
        try:
            own = _changed(problem, rows, footing.case, cases)
            footing.warnings += [*own.model.screen(own), *own.model.cautions(own, None, None)]
            alike[likeness(own)].append(footing)
            footing.problem = own
        except GeoRiskError as error:
            footing.beta = footing.failed(error)
    for kind, group in alike.items():
        for start in range(0, len(group) if kind and len(group) > 3 else 0, _BATCH):
            _solve_together(group[start : start + _BATCH], wanted)
    table = [_line(footing, wanted) for footing in footings]
    if thorough:
        stride = -(-len(footings) // _MOST_CHECKED)
        for footing, line in list(zip(footings, table))[::stride]:
            _check(footing, line[2])
        if stride > 1:
            warnings.append(
                f"Only one row in {stride} was checked against Exact and by sampling. Check {_MOST_CHECKED} rows at a time."
            )
    warnings += by_footing(
        [
            (cases.where(each.case.row), each.case.name, next(iter(each.faults), None), each.warnings)
            for each in footings
        ]
    )
    warnings += problem.warnings
    return table


def _check(footing: _Footing, designed: Value) -> None:
    """At the breadth for the target, and as it is drawn."""
    if (problem := footing.problem) is None:
        return
    variable = problem.variable(problem.options.solve_for, "")
    for value in dict.fromkeys((designed, variable.mean)):
        for check in problem.model.checks(problem) if isinstance(value, float) else ():
            assert isinstance(value, float)
            with suppress(GeoRiskError):  # the row shows that fault itself
                doubts = second_opinion(check.with_variable(variable.with_mean(value)))
                footing.warnings += [f"At {variable.name} = {value:.4g}: {text}" for text in doubts]


def _rows(
    problem: Problem, columns: dict[int, Column], warnings: list[str]
) -> dict[int, tuple[Variable, float]]:
    """Each column's variable, and what turns the column's unit into that variable's."""
    rows: dict[int, tuple[Variable, float]] = {}
    for c, column in columns.items():
        variable, scale = problem.variable(column.name, column.where), 1.0
        if column.name == "Q" != variable.name and built_in(problem):
            warnings.append(
                f"{column.where}: Q is read as the surcharge q. If it is a load, name it V_live; if not, name it q."
            )
        if any(variable is other for other, _ in rows.values()):
            raise InputError(column.where, f"This is a second column for {variable.name}. Remove one.")
        if column.unit and built_in(problem):
            ours = unit_of(variable.key, is_pad(problem.by_key, problem.options))
            scale = scale_of(column.name, column.unit, ours, column.where) / variable.scale
        elif column.unit and variable.unit and read_unit(column.unit) != read_unit(variable.unit):
            raise InputError(
                column.where,
                f"{variable.name} is in {variable.unit} in the variables table. Use the same unit.",
            )
        rows[c] = variable, scale
    return rows


def _changed(problem: Problem, rows: dict[int, tuple[Variable, float]], case: Case, cases: Block) -> Problem:
    variables, places = dict(problem.by_key), {}
    for c, entry in case.entries.items():
        variable, scale = rows[c]
        mean = scale * (
            entry if type(entry) is float else number(entry, cases.where(case.row, c), variable.name)
        )
        variables[variable.key], places[c] = variable.at_level(mean), variable.row
    try:
        changed = replace(problem, variables=tuple(variables.values()))
        _ = changed.random
    except InputError as error:
        blamed = [
            c for c, row in places.items() if error.where in (row.where(column) for column, _ in row.columns)
        ]
        raise InputError(cases.where(case.row, blamed[0]) if blamed else error.where, error.problem) from None
    return changed


def _solve_together(footings: list[_Footing], targets: list[float]) -> None:
    batch = Batch([footing.problem for footing in footings if footing.problem])
    designs = [batch.designs(check, target) for check, target in answers.targets_of(batch.first, targets, "")]
    for footing, beta, *each in zip(footings, batch.betas(), *designs):
        footing.beta, footing.designs = beta, each
    if len(designs) > 1:  # the wider breadth must still meet the other target
        widest = [
            max((each.breadth for each in footing.designs if each), default=1.0) for footing in footings
        ]
        for check, target in answers.targets_of(batch.first, targets, ""):
            for footing, meets in zip(footings, batch.meets(check, target, widest)):
                footing.designs = footing.designs if meets else []


def _line(footing: _Footing, targets: list[float]) -> list[Value]:
    name, problem = footing.case.name if footing.case.name is not None else "", footing.problem
    if problem is None:
        return [name, *[footing.beta] * 3]
    try:
        beta = answers.findings(problem).beta if footing.beta is None else footing.beta
    except GeoRiskError as error:
        beta = footing.failed(error)
    if footing.designs and all(footing.designs):
        breadth, mode = max(design for design in footing.designs if design)
        return [name, beta, answers.rounded_up(breadth, problem.options.step), mode]
    try:
        breadth, check = answers.widest(answers.targets_of(problem, targets, ""), footing.warnings)
        variable = check.variable(check.options.solve_for, "")
        return [name, beta, breadth, _governing(check.with_variable(variable.with_mean(breadth)))]
    except GeoRiskError as error:
        return [name, beta, footing.failed(error), _governing(problem) if isinstance(beta, float) else beta]


def _governing(problem: Problem) -> str:
    found = answers.findings(problem).form
    if found and found.modes:
        return found.modes[0][0].name
    if model := built_in(problem):
        return "bearing" if model.bearing else "settlement"
    return "limit state"
