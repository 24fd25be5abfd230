"""Models that the user writes: expressions, or cells of the workbook. Several make a system."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError
from georisk_xl.reliability.limit_state import LimitState, Runs
from georisk_xl.reliability.workers import Workers
from georisk_xl.sheets.book import Book
from georisk_xl.sheets.cells import Area, Value
from georisk_xl.sheets.formula.chain import Chain
from georisk_xl.sheets.formula.compiler import Scope
from georisk_xl.sheets.formula.program import Builder, Operand, Program, Scalar, Slot, Table
from georisk_xl.sheets.formula.range_functions import as_table
from georisk_xl.sheets.formula.syntax import Unsupported, parse_cell, parse_expression
from georisk_xl.sheets.problem import Model, Problem
from georisk_xl.sheets.typed import shown, suggestion, tidy, variable_key
from georisk_xl.sheets.variable import Variable


@dataclass(frozen=True)
class FormulaModel(Model):
    title: str
    program: Program
    cells: tuple[tuple[Area, Value], ...] = ()

    def limit_state(self, problem: Problem, workers: Workers) -> LimitState:
        parallel = problem.options.system == "parallel"

        def state(mode: int | None, modes: Sequence[LimitState] = ()) -> LimitState:
            def model(u: Array) -> Runs:
                outputs = self.program(problem.values(u), len(u))
                g = (
                    outputs[mode]
                    if mode is not None
                    else outputs.max(axis=0)
                    if parallel
                    else outputs.min(axis=0)
                )
                return Runs(g, g)

            return problem.limit_state_of(model, modes=modes, parallel=parallel)

        count = len(self.program.outputs)
        return state(0) if count == 1 else state(None, [state(mode) for mode in range(count)])

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        used = dict(self.program.inputs)
        unused = [variable for variable in problem.random if variable.key not in used]
        names = ", ".join(variable.name for variable in unused)
        return (
            [f"{unused[0].row.where()}: The model does not depend on {names}. Check that this is meant."]
            if unused
            else []
        )

    def sources(self) -> Mapping[Area, Value]:
        return dict(self.cells)


def expression_model(
    texts: Sequence[tuple[str, str]],
    variables: Sequence[Variable],
    live: Collection[str],
    names: Sequence[str],
) -> FormulaModel:
    """`texts` are (expression, where). Only the `live` variables can vary; `names` are the built-in models."""
    words = tuple((variable.name, None if variable.key in live else variable.mean) for variable in variables)
    return _compiled(tuple(texts), words, tuple(names))


@lru_cache(maxsize=256)
def _compiled(
    texts: tuple[tuple[str, str], ...], words: tuple[tuple[str, float | None], ...], names: tuple[str, ...]
) -> FormulaModel:
    builder = Builder()
    known = {
        variable_key(name): builder.input(variable_key(name)) if value is None else value
        for name, value in words
    }
    outputs: list[Scalar] = []
    for text, where in texts:

        def word(name: str, text: str = text, where: str = where) -> Operand:
            if variable_key(name) not in known:
                alone = name == tidy(text)
                choices = [*(names if alone else ()), *(name for name, _ in words)]
                what = "a built-in model or a variable" if alone else "in the variables table"
                raise InputError(where, f"{shown(name)} is not {what}. {suggestion(name, choices)}")
            return known[variable_key(name)]

        def no_cells(*_: object) -> Table:
            raise Unsupported("it refers to cells")

        try:
            result = as_table(
                Scope(builder, where, word, no_cells, no_cells).compile(parse_expression(tidy(text)))
            )
        except Unsupported as error:
            raise InputError(
                where,
                f"The expression {shown(text)} cannot be used: {error}. Write it in Excel's English syntax, over the variables' names.",
            ) from None
        for output in result.flat:
            if not isinstance(output, Slot):
                raise InputError(
                    where,
                    f"The expression {shown(text)} depends on no random variable. Use their names in it.",
                )
            if output.kind == "logical":
                raise InputError(
                    where,
                    f"The expression {shown(text)} is TRUE or FALSE. Write one that is ≤ 0 at failure, such as R-S.",
                )
            outputs.append(output)
    return FormulaModel("; ".join(text for text, _ in texts), builder.program(outputs))


def cell_model(
    outputs: Sequence[Area], variables: Sequence[Variable], live: Collection[str], book: Book
) -> FormulaModel:
    inputs: dict[Area, str] = {}
    for variable in variables:
        for cell in _input_cells(variable, book) if variable.key in live else ():
            if inputs.setdefault(cell, variable.key) != variable.key:
                raise InputError(
                    variable.row.where("Cell" if variable.link else "Mean"),
                    f"{variable.name} and {inputs[cell]} both stand for {cell}. Give each variable its own cell.",
                )
        if variable.key not in live and variable.link is not None:
            cell = _input_cells(variable, book)[0]
            if not isinstance(value := book.value(cell), float) or not np.isclose(
                value, variable.mean, rtol=1e-9, atol=0
            ):
                raise InputError(
                    variable.row.where("Mean"),
                    f"{variable.name} is {variable.mean:g} here, but {shown(value)} in {cell}. Make them agree.",
                )
    chain = Chain(book, inputs)
    program = chain.compile(outputs)
    cells = {output: book.value(output) for output in outputs} | chain.constants
    return FormulaModel(", ".join(map(str, outputs)), program, tuple(cells.items()))


def _input_cells(variable: Variable, book: Book) -> list[Area]:
    """The cell that its Cell column names, and its Mean cell; and the cell that a Mean such as =B3 copies."""
    mean, link = variable.row.cell("Mean"), variable.row.cell("Cell")
    if mean is None:
        raise InputError(
            variable.row.where(),
            "A cell can be the model only where the variables table is a range of cells. Put the table on a sheet.",
        )
    if link is None or variable.link is None:
        return [mean, *_copied_cell(mean, book)]
    named = _copied_cell(link, book) or (
        _one_cell(variable.link, link, book) if isinstance(variable.link, str) else []
    )
    if not named:
        raise InputError(
            link,
            f"Cell is {shown(variable.link)}, which is not one cell. Type an address such as Inputs!B3, or =Inputs!B3.",
        )
    return [*named, mean]


def _copied_cell(cell: Area, book: Book) -> list[Area]:
    formula = book.formulas(cell.sheet).get((cell.top, cell.left))
    return _one_cell(formula, cell, book) if formula else []


def _one_cell(text: str, origin: Area, book: Book) -> list[Area]:
    try:
        node = parse_cell(tidy(text), origin, book)
    except Unsupported:
        return []
    return [node] if isinstance(node, Area) and node.size == 1 else []
