"""The one catalogue of worksheet functions, from which every host's version is derived."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, get_type_hints

import numpy as np

from georisk_xl.cells.areas import Area
from georisk_xl.cells.block import Block
from georisk_xl.cells.book import Book
from georisk_xl.cells.values import CellError, Grid, Value
from georisk_xl.errors import GeoRiskError, InputError
from georisk_xl.formulas.syntax import Call, Unsupported, parse_cell, walk
from georisk_xl.functions import bearing, building, practice, reliability, site
from georisk_xl.functions.arguments import Caller
from georisk_xl.tables.options import Options

_LONGEST_TEXT = 170  # one line of a sheet, and under the 255 that an array from VBA may hold


@dataclass(frozen=True)
class Argument:
    name: str
    description: str
    optional: bool


@dataclass(frozen=True)
class Function:
    name: str
    description: str
    arguments: tuple[Argument, ...]
    calculate: Callable[..., Any]

    @property
    def takes_problem(self) -> bool:
        return self.arguments[0].name == "model"

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(f'[{a.name}]' if a.optional else a.name for a in self.arguments)})"


@dataclass(frozen=True)
class Outcome:
    """What a cell shows, and why."""

    grid: Grid
    error: GeoRiskError | None = None
    warnings: tuple[str, ...] = ()


def _described(function: Callable[..., Any]) -> Function:
    hints = get_type_hints(function, include_extras=True)
    arguments = tuple(
        Argument(name, hints[name].__metadata__[0], parameter.default is None)
        for name, parameter in list(inspect.signature(function).parameters.items())[1:]
    )
    return Function(function.__name__, " ".join((function.__doc__ or "").split()), arguments, function)


CATALOGUE = {
    name: _described(function)
    for family in (bearing, reliability, practice, building, site)
    for name, function in vars(family).items()
    if name.startswith("GR_")
}


def calculate(
    name: str,
    args: Sequence[tuple[Grid, Area | None] | None],
    book: Book | None,
    thorough: bool = False,
    impatient: bool = False,
) -> Outcome:
    """Call a worksheet function. An argument is its values and their place, or None where omitted."""
    function, caller = CATALOGUE[name], Caller(book, thorough=thorough, impatient=impatient)
    try:
        if len(args) > len(function.arguments):
            raise InputError("", f"There are too many arguments. Use {function.signature}.")
        blocks = []
        for argument, given in zip(function.arguments, [*args, *[None] * len(function.arguments)]):
            if given is None and not argument.optional:
                raise InputError("", f"The argument {argument.name} is missing. Use {function.signature}.")
            blocks.append(given and Block(*given, label=f"argument {argument.name}"))
        rows = _as_rows(function.calculate(caller, *blocks))
        if _wants_notes(function, caller):
            return _notes(caller.warnings or ["OK"], caller.options)
        rows = _filled_out(rows, caller.options)
    except GeoRiskError as error:
        if _wants_notes(function, caller):
            return _notes([str(error)], caller.options)
        return Outcome([[CellError.VALUE if isinstance(error, InputError) else CellError.NUM]], error)

    return Outcome(
        [[_cell_value(item) for item in row] for row in rows], None, tuple(dict.fromkeys(caller.warnings))
    )


def _wants_notes(function: Function, caller: Caller) -> bool:
    return caller.options.notes and any(
        argument.name in ("loads", "evidence") for argument in function.arguments
    )


def _notes(texts: Sequence[str], options: Options) -> Outcome:
    """A row each; a long one goes on in the next."""
    rows = [
        part
        for text in dict.fromkeys(texts)
        for part in textwrap.wrap(text, _LONGEST_TEXT, subsequent_indent="   ")
    ]
    count = options.rows or len(rows)
    if len(rows) > count:
        rows[count - 1 :] = [f"{len(rows) - count + 1} more lines do not fit. The report has them all."]
    return Outcome([[row] for row in rows + [""] * (count - len(rows))])


def calls_in(book: Book, sheet: str) -> Iterator[tuple[Area, Call]]:
    """Each call of a worksheet function on a sheet, and its cell."""
    for place, text in book.formulas(sheet).items():
        cell = Area.at(sheet, *place)
        if re.search("GR_|GEORISK", text, re.IGNORECASE) and (book.array_at(cell) or cell).cell() == cell:
            with suppress(Unsupported):
                nodes = walk(parse_cell(text, cell, book))
                yield from [
                    (cell, node) for node in nodes if isinstance(node, Call) and node.name in CATALOGUE
                ]


def _cell_value(item: Any) -> Value:
    if isinstance(item, str | CellError):
        return item
    return float(item) if np.isfinite(item) else CellError.NUM


def _as_rows(result: Any) -> list[list[Any]]:
    if isinstance(result, np.ndarray):
        return list(result.tolist())
    return result if isinstance(result, list) else [[result]]


def _filled_out(rows: list[list[Any]], options: Options) -> list[list[Any]]:
    """An array formula of fixed size shows #N/A past a short table, and cuts a long one without a word."""
    if options.rows is None or len(rows) == len(rows[0]) == 1:
        return rows
    if len(rows) > options.rows:
        raise InputError(
            options.where("rows"),
            f"The table has {len(rows):,} rows, but rows is {options.rows:,}. Raise it, and make the array formula's range as long.",
        )
    return rows + [[""] * len(rows[0])] * (options.rows - len(rows))
