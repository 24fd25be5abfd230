"""An analysis sheet: read it, run its method, and keep what it found."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from georisk_xl.analysis.bounds import Bound, bounds_of, capacities_of
from georisk_xl.analysis.findings import Findings
from georisk_xl.analysis.methods import read_settings, solve, with_known_method
from georisk_xl.analysis.sweep import Sweep, plan_sweep, target_words
from georisk_xl.cells.book import Book
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError, ModelFailure, NoConvergence
from georisk_xl.problem.builtin.models import model_named, models_named
from georisk_xl.problem.problem import Problem, ShownGround
from georisk_xl.problem.reading import read_problem
from georisk_xl.problem.unused_options import unused_by_method
from georisk_xl.reliability.limit_state import Progress
from georisk_xl.reliability.workers import Workers, one_thread
from georisk_xl.tables.analysis_sheet import Blocks, find_blocks


@dataclass(frozen=True)
class Analysis:
    """Holds all that it needs of the workbook, so it can run while the user works on."""

    sheet: str
    blocks: Blocks
    problem: Problem
    sweep: Sweep | None
    overrides: Mapping[str, Value]

    def run(self, workers: Workers, progress: Progress | None = None, pictures: bool = True) -> "Study":
        if self.problem.model.takes_fields:
            found, calls, ground, bounds = _solved_on_elements(self.problem, workers, progress, pictures)
        else:
            (found, calls), ground, bounds = _solved(self.problem, workers, progress), None, {}
        swept = []
        for value, case in zip(self.sweep.values, self.sweep.problems) if self.sweep else ():
            try:
                swept.append(_solved(case, workers, progress, f"Sweep at {value:g}: ")[0])
            except (NoConvergence, ModelFailure) as error:
                swept.append(Findings(None, None, (str(error),)))
        return Study(self, found, calls, ground, bounds, tuple(swept))


@dataclass(frozen=True)
class Study:
    """A finished analysis."""

    analysis: Analysis
    findings: Findings
    calls: int
    ground: ShownGround | None
    bounds: Mapping[str, Bound]
    swept: tuple[Findings, ...]


def blocks_on(book: Book, sheet: str, needs_settings: bool = False) -> Blocks | None:
    return find_blocks(
        book, sheet, lambda text: bool(model_named(text) or models_named([text])), needs_settings
    )


def read_analysis(book: Book, sheet: str, overrides: Mapping[str, Value]) -> Analysis:
    """`overrides` are settings that a button or the command line puts in place of the sheet's."""
    blocks = blocks_on(book, sheet)
    if blocks is None:
        raise InputError(
            sheet,
            "This is not an analysis sheet. Give it the labels Model and Variables, or start from a template.",
        )
    return analysis_of(blocks, book, sheet, overrides)


def analysis_of(blocks: Blocks, book: Book | None, sheet: str, overrides: Mapping[str, Value]) -> Analysis:
    options = typed = read_settings(blocks.settings)
    for key, value in overrides.items():
        options = with_known_method(options.with_typed(key, [value], f"{sheet}, {key}"))
    if options.method != typed.method and "samples" not in overrides:
        # It was meant for another method, where it counts something else.
        options = replace(options, samples=None)
    problem = read_problem(
        blocks.model,
        blocks.variables,
        blocks.correlation,
        options,
        book,
        target_words(options.sweep[0]) if options.sweep else (),
    )
    if (
        options.method == typed.method
        and options.where("method")
        and (idle := tuple(unused_by_method(options)))
    ):
        problem = replace(problem, warnings=problem.warnings + idle)
    if problem.joint.modes and not options.where("method"):
        problem = replace(problem, options=replace(options, method="LS"))
    return Analysis(sheet, blocks, problem, plan_sweep(problem), overrides)


def _solved_on_elements(
    problem: Problem, workers: Workers, progress: Progress | None, pictures: bool
) -> tuple[Findings, int, ShownGround | None, dict[str, Bound]]:
    """The capacities are found beside the search, and the ground beside the bounds' β."""
    capacities = workers.aside(lambda: capacities_of(problem))
    found, calls = _solved(problem, workers, progress)
    u = found.point.u if found.point else None
    with one_thread():
        ground = workers.aside(lambda: problem.model.ground(problem, u) if pictures else None)
        bounds = bounds_of(problem, found, capacities(), progress)
        return found, calls, ground(), bounds


def _solved(
    problem: Problem, workers: Workers, progress: Progress | None, prefix: str = ""
) -> tuple[Findings, int]:
    limit_state = problem.limit_state(workers)
    if progress:
        limit_state.progress = lambda stage, done, expected: progress(prefix + stage, done, expected)
    return solve(problem, limit_state, thorough=True), limit_state.calls
