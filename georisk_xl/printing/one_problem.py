"""The calculation of one problem: a pad, an analysis sheet, or a pad with evidence."""

from collections.abc import Iterator, Sequence

import numpy as np

from georisk_xl.analysis import checking
from georisk_xl.analysis.calculation import Line, lines, verdict
from georisk_xl.analysis.sheet import Analysis
from georisk_xl.cells.areas import Area
from georisk_xl.cells.book import WORKINGS, Book
from georisk_xl.cells.values import CellError, Value
from georisk_xl.footing.checks import UNFACTORED
from georisk_xl.formulas.syntax import Call
from georisk_xl.functions.arguments import Caller
from georisk_xl.functions.catalogue import calls_in
from georisk_xl.functions.fit_warnings import fit_warnings
from georisk_xl.functions.practice import GR_UPDATE
from georisk_xl.printing import drawings
from georisk_xl.printing.building import STALE
from georisk_xl.printing.common import (
    arguments,
    calls_of,
    checks_in_full,
    differs,
    named,
    table_of,
    variables_table,
    warnings_listed,
)
from georisk_xl.printing.document import Heading, Part, Table, Text, Verdict, shown
from georisk_xl.probability.distributions import Lognormal
from georisk_xl.problem.builtin.model import built_in
from georisk_xl.problem.builtin.rows import at_means
from georisk_xl.problem.builtin.workings import worst
from georisk_xl.problem.problem import Problem
from georisk_xl.reliability.workers import Workers
from georisk_xl.report.presenter import present
from georisk_xl.report.report import Fact, Series
from georisk_xl.tables.evidence import read_evidence

_ANSWERS = {
    "GR_BETA": "Reliability index β",
    "GR_PF": "Probability of failure",
    "GR_DESIGN": "Value for the target β",
}
_MOST_ROWS = 60


def _verdict(book: Book) -> Iterator[Part]:
    """The workbook's own, with the words beside it."""
    for row in named(book, "verdict"):
        target = next((f" The target β is {shown(row[0])}." for row in named(book, "target_beta")), "")
        yield Verdict(shown(row[0]), f"This is the workbook's verdict.{target}")


def _facts(facts: Sequence[Fact]) -> Table:
    return Table(
        (),
        [
            [fact.label, shown(float(fact.value) if isinstance(fact.value, int) else fact.value)]
            for fact in facts
        ],
        (1, 1),
        "ll",
        9.0,
    )


def _own_cells(book: Book, sheet: str) -> Iterator[Fact]:
    """What the sheet's own formulas show, each under the text to its left."""
    for cell, call in calls_in(book, sheet):
        if call.name in _ANSWERS and isinstance(value := book.value(cell), float | CellError):
            left = book.values(Area(sheet, cell.top, max(cell.left - 4, 1), cell.top, cell.left))[0][-2::-1]
            label = next((each for each in left if each is not None), None)
            yield Fact(f"{label if isinstance(label, str) else _ANSWERS[call.name]} ({cell.address})", value)


def analysis_parts(book: Book, analysis: Analysis, doubts: list[str]) -> Iterator[Part]:
    problem, report = analysis.problem, present(analysis.run(Workers(), pictures=False))
    yield Heading(f"Calculation: {analysis.sheet}", 1)
    yield from _verdict(book)
    if own := list(_own_cells(book, analysis.sheet))[:_MOST_ROWS]:
        yield Heading("The sheet's answers")
        yield _facts(own)
    for function in ("GR_EUROCODE", "GR_SCHEDULE"):
        for cell, _ in calls_of(
            book, function, [name for name in (analysis.sheet, WORKINGS) if name in book.sheets()]
        ):
            if block := book.array_at(cell):
                yield Heading(f"{function}, in {cell}")
                yield table_of(book.values(block))
    yield Heading(report.title.rpartition(":")[0])
    yield _facts([*report.answer, *report.details, *report.provenance[:-1]])
    checked = () if problem.model.takes_fields else checking.second_opinion(problem)
    yield from warnings_listed([*doubts, *report.warnings, *checked, *fit_warnings(book, problem.variables)])
    yield from _inputs(analysis)
    for table in report.tables:
        if 0 < len(table.rows) <= _MOST_ROWS:
            yield Heading(table.title)
            yield table_of([[*table.header], *table.rows])
    yield from _footing(problem)


def _inputs(analysis: Analysis) -> Iterator[Part]:
    problem, blocks = analysis.problem, analysis.blocks
    yield Heading("Inputs")
    typed = "; ".join(shown(value) for _, _, value in blocks.model.filled() if isinstance(value, str))
    yield Text(f"Model: {typed or f'the cells {blocks.model.where()}'}")
    yield variables_table(problem.variables)
    if problem.pairs:
        yield Text(
            "Correlation: "
            + "; ".join(
                f"{problem.by_key[a].name} with {problem.by_key[b].name}, {shown(rho)}"
                for a, b, rho in problem.pairs
            )
        )
    if blocks.settings and blocks.settings.filled():
        yield Text(
            "Settings: "
            + "; ".join(
                " ".join(shown(value) for value in row[:2]) for row in blocks.settings.values if row[0]
            )
        )


def _footing(problem: Problem) -> Iterator[Part]:
    model = built_in(problem)
    if not model or "b" not in problem.by_key:
        return
    footing = at_means(problem)
    yield Heading("The footing, at the means", 1, new_page=True)
    yield drawings.section(footing)
    if model.takes_fields:
        yield table_of([["Step", "Value"], *map(list, model.workings(problem))])  # type: ignore[list-item]
        return
    yield Text(
        "No partial factor is applied here. These checks show the arithmetic, and the verdict rests on β.",
        8.5,
    )
    results, found = (
        {name: check(footing, UNFACTORED) for name, check in model.modes(problem, "all").items()},
        list[Line](),
    )
    for kind in ("bearing", "sliding", "settlement"):
        if each := {name: result for name, result in results.items() if name.startswith(kind)}:
            name = worst(each)
            own = list(lines(name, each[name].steps(), footing.length is None and not footing.circle))
            last = verdict(name, own, each[name])
            found += [
                *own,
                last._replace(
                    symbol="Ratio",
                    formula=last.formula.removesuffix(" ≤ 1"),
                    numbers=last.numbers.rpartition(":")[0],
                ),
            ]
    yield from checks_in_full(found)


def evidence_parts(book: Book, cell: Area, call: Call, doubts: list[str]) -> Iterator[Part]:
    blocks = arguments(book, cell, call)
    model, variables, evidence, correlation, options = blocks
    assert model
    assert variables
    assert evidence
    caller = Caller(book)
    table = GR_UPDATE(caller, model, variables, evidence, correlation, options)
    stated = [column.name for seen in read_evidence(evidence) for column in seen.stated]
    problem = Caller(book).problem(model, variables, correlation, options, lambda _: stated)
    yield Heading("Calculation: β given the evidence", 1)
    yield from _verdict(book)
    yield _facts([Fact(str(label), value) for label, value in table])
    yield from warnings_listed([*doubts, *[STALE] * differs(book, cell, table), *caller.warnings])
    yield Heading("Evidence")
    yield table_of(evidence.values)
    yield Text(
        "A value under a row's name is what that row was at the time. Every other row is shared with the future. The method is that of Straub (2011).",
        8.5,
    )
    yield Heading(f"The future: {problem.model.title}")
    yield variables_table(problem.variables)
    yield from _distributions(problem, {str(label): value for label, value in table})
    yield from _footing(problem)


def _distributions(problem: Problem, found: dict[str, Value]) -> Iterator[Part]:
    row = problem.random[0]
    mean, sd = found[f"Mean of {row.name}"], found[f"SD of {row.name}"]
    if row.marginal and isinstance(mean, float) and isinstance(sd, float) and min(mean, sd, row.mean) > 0:
        curves = []
        for name, each in (
            ("Given the evidence", Lognormal(mean, sd)),
            ("Before", Lognormal(row.mean, row.marginal.sd)),
        ):
            z = np.linspace(-3.5, 3.5, 60)
            x = each.from_normal(z)
            curves.append(
                Series(
                    name,
                    x.tolist(),
                    (np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / np.gradient(x, z)).tolist(),
                    "dashed" if name == "Before" else "line",
                )
            )
        yield drawings.chart(
            curves, f"{problem.model.label(row)}, drawn as a lognormal of its mean and SD", "Density"
        )
