"""The border: cells in, a checked Problem out."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from georisk_xl.cells.block import Block
from georisk_xl.cells.book import Book
from georisk_xl.cells.spelling import shown, tidy, variable_key
from georisk_xl.cells.values import CellError
from georisk_xl.errors import InputError
from georisk_xl.probability.fields import THETA_OVER_L
from georisk_xl.problem.builtin.input_warnings import table_warnings
from georisk_xl.problem.builtin.model import built_in
from georisk_xl.problem.builtin.models import model_names, models_named
from georisk_xl.problem.builtin.quantities import key_of
from georisk_xl.problem.builtin.rows import SIDEWAYS
from georisk_xl.problem.problem import Model, Problem
from georisk_xl.problem.unused_options import unused_by_model
from georisk_xl.problem.user_model.expressions import expression_model
from georisk_xl.problem.user_model.own_cells import Unvarying, cell_model
from georisk_xl.tables.correlation import read_correlation
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable
from georisk_xl.tables.variables import read_variables


def read_problem(
    model: Block,
    variables: Block,
    correlation: Block | None,
    options: Options,
    book: Book | None,
    varied: Collection[str] = (),
) -> Problem:
    """`varied` names the constants whose values the caller is going to change."""
    texts = [tidy(value) for _, _, value in model.filled() if isinstance(value, str)]
    is_named = bool(texts and models_named(texts))
    rows, warnings = read_variables(variables, book, lambda name: is_named and key_of(name) in SIDEWAYS)
    rows = tuple(_in_distances(row, options.kernel) if row.by_theta and row.lx else row for row in rows)
    pairs = read_correlation(correlation, rows)
    live = {row.key for row in rows if row.marginal} | {variable_key(name) for name in varied}
    read = _read_model(model, rows, live, book, options)
    adopted = read.adopt(rows, options)
    keys = {typed.key: row.key for typed, row in zip(rows, adopted)}
    pairs = tuple((keys[a], keys[b], rho) for a, b, rho in pairs)
    where = variables.where(), correlation.where() if correlation else ""
    problem = Problem(read, adopted, pairs, options, *where, warnings)
    doubts = [*unused_by_model(problem)] if options.places else []
    if footing := built_in(problem):
        doubts += table_warnings(problem, footing.accepted(problem).unread)
    return replace(problem, warnings=(*warnings, *doubts)) if doubts else problem


def _in_distances(row: Variable, kernel: str) -> Variable:
    assert row.lx and row.ly
    return replace(row, lx=row.lx / THETA_OVER_L[kernel], ly=row.ly / THETA_OVER_L[kernel], by_theta=False)


def _read_model(
    block: Block, variables: Sequence[Variable], live: Collection[str], book: Book | None, options: Options
) -> Model:
    filled = block.filled()
    if not filled:
        raise InputError(
            block.where(),
            "The model is empty. Type a built-in name such as M1, an expression, or a reference to a cell.",
        )
    for r, c, value in filled:
        if isinstance(value, CellError):
            raise InputError(block.where(r, c), f"The model's cell shows {value}. Fix it first.")
    texts = [(value, block.where(r, c)) for r, c, value in filled if isinstance(value, str)]
    cells = [block.area.cell(r, c) for r, c, _ in filled] if block.area and book else []
    if book and cells and not texts:
        return cell_model(cells, variables, live, book, options)
    # A formula that shows text may be a verdict, or may pick a model's name or build an expression.
    calculated = book and cells and all(cell[1:3] in book.formulas(cell.sheet) for cell in cells)
    try:
        return _typed_model(block, texts, variables, live, options)
    except InputError as as_text:
        if not (book and calculated):
            raise
        try:
            return cell_model(cells, variables, live, book, options)
        except Unvarying as as_cell:
            raise (as_cell if options.fails and options.fails.values else as_text) from None


def _typed_model(
    block: Block,
    texts: Sequence[tuple[str, str]],
    variables: Sequence[Variable],
    live: Collection[str],
    options: Options,
) -> Model:
    filled = block.filled()
    if len(texts) < len(filled):
        what = "mixes text and numbers" if texts else f"is the plain value {shown(filled[0][2])}"
        raise InputError(
            block.where(),
            f"The model {what}. Refer to the limit state cells alone, or put an expression in quotes.",
        )
    model = models_named([tidy(text) for text, _ in texts])
    # Two names may also be two variables of an expression.
    if model and "," in model.title and set(model.title.lower().split(", ")) <= {v.key for v in variables}:
        model = None
    if model:
        if options.fails:
            raise InputError(
                options.where("fails"),
                f"{model.title} has its own meaning of failure, so it cannot take fails. Remove the option.",
            )
        return model
    return expression_model(texts, variables, live, model_names(), options)
