"""A model that is cells of the user's own sheet."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from georisk_xl.cells.areas import Area
from georisk_xl.cells.book import Book
from georisk_xl.cells.spelling import shown, tidy
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError
from georisk_xl.formulas.builder import Builder, Slot
from georisk_xl.formulas.chain import Chain
from georisk_xl.formulas.syntax import Unsupported, parse_cell
from georisk_xl.formulas.verification import verify
from georisk_xl.problem.builtin.strip_formula import BearingFormula
from georisk_xl.problem.user_model.formula_model import FormulaModel
from georisk_xl.problem.user_model.outcomes import Outcome, formula_model
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable


class Unvarying(InputError):
    """No variable leads to the cell."""


def cell_model(
    outputs: Sequence[Area],
    variables: Sequence[Variable],
    live: Collection[str],
    book: Book,
    options: Options,
) -> FormulaModel:
    chain = Chain(book, _inputs(variables, live, book), BearingFormula.read)
    chain.follow(outputs)
    outcomes = []
    for output in outputs:
        value = chain.varying.get(output)
        if not isinstance(value, Slot):
            raise Unvarying(
                output,
                "This cell depends on no random variable. Make its formulas read the Mean cells of the variables table, or name their input cells in a Cell column.",
            )
        outcomes.append(Outcome(value, str(output), "This cell"))
    verify(chain, outputs)
    on_the_way = {
        str(cell): value
        for cell in chain.order
        if isinstance(value := chain.varying[cell], Slot) and value.kind == "any"
    }
    title, parallel = ", ".join(map(str, outputs)), options.system == "parallel"
    model = formula_model(title, chain.builder, chain.program, outcomes, on_the_way, options.fails, parallel)
    cells = {output: book.value(output) for output in outputs} | chain.constants
    return replace(model, cells=tuple(cells.items()))


def _inputs(variables: Sequence[Variable], live: Collection[str], book: Book) -> dict[Area, str]:
    inputs: dict[Area, str] = {}
    linked = {v: _input_cells(v, book) for v in variables if v.key in live or v.link is not None}
    book.expect(cell for cells in linked.values() for cell in cells)
    for variable, cells in linked.items():
        if variable.key not in live and _agrees(variable, book.value(cells[0])):
            continue
        for cell in cells:
            if inputs.setdefault(cell, variable.key) != variable.key:
                raise InputError(
                    variable.row.where("Cell" if variable.link else "Mean"),
                    f"{variable.name} and {inputs[cell]} both stand for {cell}. Give each variable its own cell.",
                )
            if (
                isinstance(held := book.value(cell), str)
                and Builder().number(held) is np.nan
                and variable.link
                and cell != variable.row.cell("Mean")
            ):
                raise InputError(
                    variable.row.where("Cell"),
                    f"{cell} holds the text {shown(held)}. Name the cell that holds the number.",
                )
    return inputs


def _agrees(constant: Variable, value: Value) -> bool:
    """Where it does not, the sheet holds a characteristic value, and the model takes the Mean."""
    return isinstance(value, float) and bool(np.isclose(value, constant.mean, rtol=1e-9, atol=0))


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
