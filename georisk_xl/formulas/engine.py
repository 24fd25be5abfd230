"""The formula engine, formualizer, with the functions that it lacks."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import formualizer
import numpy as np

from georisk_xl.cells.areas import Area
from georisk_xl.cells.values import CellError, Grid, Value
from georisk_xl.formulas.engine_fixes import HELPERS, REPLACED
from georisk_xl.formulas.syntax import Call, Literal, Node, Unsupported, unparse

_KINDS = {
    CellError.NULL: "Null",
    CellError.DIV: "Div",
    CellError.VALUE: "Value",
    CellError.REF: "Ref",
    CellError.NAME: "Name",
    CellError.NUM: "Num",
    CellError.NA: "Na",
    CellError.SPILL: "Spill",
    CellError.CALC: "Calc",
}
_ERRORS = {kind: error for error, kind in _KINDS.items()}


def to_engine(value: Value) -> Any:
    return {"type": "Error", "kind": _KINDS[value]} if isinstance(value, CellError) else value


def from_engine(value: Any) -> Value:
    if isinstance(value, dict):
        return _ERRORS.get(value.get("kind", ""), CellError.CALC)
    if type(value) is float and not np.isfinite(value):
        return CellError.NUM
    return float(value) if type(value) is int else value


def grid_from_engine(value: Any) -> list[list[Value]]:
    rows = value if isinstance(value, list) else [[value]]
    return [[from_engine(item) for item in row] for row in rows] if rows and rows[0] else [[None]]


def new_engine() -> formualizer.Workbook:
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False  # Python callbacks gain nothing, and their order would vary
    engine = formualizer.Workbook(config=formualizer.WorkbookConfig(eval_config=settings))
    engine.set_temporal_egress("serial")
    for name, function in (REPLACED | HELPERS).items():
        engine.register_function(
            name, _on_grids(function), min_args=1, max_args=None, allow_override_builtin=True
        )
    return engine


def grid_to_engine(grid: Grid) -> Any:
    single = len(grid) == len(grid[0]) == 1
    return to_engine(grid[0][0]) if single else [[to_engine(value) for value in row] for row in grid]


def _on_grids(function: Callable[..., Grid]) -> Callable[..., Any]:
    return lambda *args: grid_to_engine(function(*map(grid_from_engine, args)))


@cache
def engine_knows(function: str) -> bool:
    if function in REPLACED:
        return True
    engine = new_engine()
    engine.add_sheet("probe")
    try:
        engine.set_formula("probe", 1, 1, f"={function}(1)")
        return from_engine(engine.evaluate_cell("probe", 1, 1)) is not CellError.NAME
    except Exception as error:  # the engine's errors share no base class
        return "#NAME" not in str(error) and re.fullmatch(r"[\w.]+", function) is not None


def unknown_function(name: str) -> Unsupported:
    if name == "&":
        return Unsupported("it joins text to a value that depends on a variable")
    if engine_knows(name) or name.startswith("GR_"):
        return Unsupported(f"it uses {name}")
    return Unsupported(
        f"it uses {name}, which is not known here and may be a VBA function",
        "VBA cannot be run for each sample: write what it does as formulas in cells.",
    )


def constant_call(function: str, args: Sequence[Grid | Value]) -> Grid:
    """Any function that the engine knows, of constant arguments."""
    if function != "&" and not engine_knows(function):
        raise unknown_function(function)
    engine = new_engine()
    nodes: list[Node] = []
    for i, arg in enumerate(args):
        if isinstance(arg, list | tuple):
            engine.add_sheet(f"a{i}")
            engine.set_values_batch(f"a{i}", 1, 1, [[to_engine(item) for item in row] for row in arg])
            nodes.append(Area(f"a{i}", 1, 1, len(arg), len(arg[0])))
        else:
            nodes.append(Literal(arg))  # type: ignore[arg-type]
    results: list[Any] = []
    engine.register_function("GEORISK_KEEP", results.append, min_args=1, max_args=1)
    engine.add_sheet("result")
    engine.set_formula("result", 1, 1, f"=GEORISK_KEEP({unparse(Call(function, tuple(nodes)))})")
    engine.evaluate_all()
    return grid_from_engine(results[-1]) if results else [[CellError.VALUE]]
