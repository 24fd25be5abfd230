"""A model typed as text, over the variables' names."""

from collections.abc import Collection, Sequence
from functools import lru_cache

from georisk_xl.cells.spelling import name_suggestion, shown, suggestion, tidy, variable_key
from georisk_xl.errors import InputError
from georisk_xl.formulas.builder import Builder, Operand, Slot, Table
from georisk_xl.formulas.compiler import Scope
from georisk_xl.formulas.failure import Failure
from georisk_xl.formulas.range_functions import as_table
from georisk_xl.formulas.syntax import Unsupported, parse_expression
from georisk_xl.problem.builtin.strip_formula import BearingFormula
from georisk_xl.problem.user_model.formula_model import FormulaModel
from georisk_xl.problem.user_model.outcomes import Outcome, formula_model
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable


def expression_model(
    texts: Sequence[tuple[str, str]],
    variables: Sequence[Variable],
    live: Collection[str],
    names: Sequence[str],
    options: Options,
) -> FormulaModel:
    """`texts` are (expression, where). Only the `live` variables can vary; `names` are the built-in models."""
    words = tuple((variable.name, None if variable.key in live else variable.mean) for variable in variables)
    return _compiled(tuple(texts), words, tuple(names), options.fails, options.system == "parallel")


@lru_cache(maxsize=256)
def _compiled(
    texts: tuple[tuple[str, str], ...],
    words: tuple[tuple[str, float | None], ...],
    names: tuple[str, ...],
    fails: Failure | None,
    parallel: bool,
) -> FormulaModel:
    builder = Builder(BearingFormula.read)
    known = {
        variable_key(name): builder.input(variable_key(name)) if value is None else value
        for name, value in words
    }
    outcomes = []
    for text, where in texts:

        def word(name: str, text: str = text, where: str = where) -> Operand:
            if variable_key(name) not in known:
                alone = name == tidy(text)
                choices = [*(names if alone else ()), *(name for name, _ in words)]
                what = "a built-in model or a variable" if alone else "in the variables table"
                raise InputError(
                    where,
                    f"{shown(name)} is not {what}. {(suggestion if alone else name_suggestion)(name, choices)}",
                )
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
            outcomes.append(Outcome(output, where, f"The expression {shown(text)}"))
    title = "; ".join(text for text, _ in texts)
    return formula_model(title, builder, builder.program, outcomes, {}, fails, parallel)
