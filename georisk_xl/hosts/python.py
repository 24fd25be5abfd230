"""Python as a host: lists in place of ranges."""

import warnings
from numbers import Real
from typing import Any

import numpy as np

from georisk_xl.analysis.sheet import analysis_of
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import suggestion
from georisk_xl.cells.values import CellError, Value
from georisk_xl.errors import InputError
from georisk_xl.functions.catalogue import CATALOGUE, calculate
from georisk_xl.reliability.workers import Workers
from georisk_xl.report.presenter import present
from georisk_xl.tables.analysis_sheet import Blocks


def worksheet_function(name: str, *args: Any) -> Any:
    """Call a GR_ function. A range is a list of rows, and None is an omitted argument or an empty cell.

    Gives a number, a text or a list of rows, with None for an error value within it. Raises
    GeoRiskError where the cell would show an error, and passes its warnings to `warnings.warn`.
    """
    if name.upper() not in CATALOGUE:
        raise InputError("", f"There is no function {name}. {suggestion(name, CATALOGUE)}")
    outcome = calculate(
        name.upper(), [None if arg is None else (block(arg).values, None) for arg in args], None
    )
    if outcome.error:
        raise outcome.error
    for warning in outcome.warnings:
        warnings.warn(warning, stacklevel=2)
    rows = [[None if isinstance(item, CellError) else item for item in row] for row in outcome.grid]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def analyse(model: Any, variables: Any, correlation: Any = None, **settings: Any) -> dict[str, Any]:
    """Run what an analysis sheet would, and give its entry of `--json`. Raises GeoRiskError."""
    rows = [
        [key, *(value if isinstance(value, list | tuple) else [value])] for key, value in settings.items()
    ]
    blocks = Blocks(
        block(model, "model"),
        block(variables, "variables"),
        None if correlation is None else block(correlation, "correlation"),
        block(rows, "settings") if rows else None,
    )
    summary = present(analysis_of(blocks, None, "", {}).run(Workers(), pictures=False)).summary
    return {key: value for key, value in summary.items() if key != "sheet"}


def block(given: Any, label: str = "") -> Block:
    """A flat list is one row, and short rows end in empty cells."""
    given = given.tolist() if isinstance(given, np.ndarray) else given
    rows = (given or [None]) if isinstance(given, list | tuple) else [given]
    rows = rows if all(isinstance(row, list | tuple) for row in rows) else [rows]
    width = max(1, *map(len, rows))
    return Block(
        [
            [item if item is None or type(item) is str else _value(item) for item in row]
            + [None] * (width - len(row))
            for row in rows
        ],
        label=label,
    )


def _value(item: Any) -> Value:
    if item is None or type(item) is float or isinstance(item, bool | str | CellError):
        return item
    return float(item) if isinstance(item, Real) else CellError.VALUE
