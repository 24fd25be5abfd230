"""Excel's answers, for the functions that the formula engine gets wrong or lacks."""

import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import partial
from typing import Any

import numpy as np

from georisk_xl.cells.values import CellError, Grid, Value
from georisk_xl.formulas.convert import conversion
from georisk_xl.formulas.scalar_functions import SCALAR_FUNCTIONS
from georisk_xl.formulas.sorted_search import sorted_position

PLAIN_FORMAT = re.compile(r"(#,##)?0(?:\.(0+))?(%|E\+0+)?", re.IGNORECASE)
COMPARISONS = {"=": (0,), "<>": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
ROUNDINGS = "ROUND ROUNDUP ROUNDDOWN TRUNC INT MROUND CEILING FLOOR MOD".split()
_RANKS = {float: 0, str: 1, bool: 2}
_DECIMALS = Context(prec=400, rounding=ROUND_HALF_UP)


def _cell_by_cell(function: Callable[..., Value]) -> Callable[..., Grid]:
    """A single row or column repeats, and an error passes straight through."""

    def at(grid: Grid, r: int, c: int) -> Value:
        r, c = r * (len(grid) > 1), c * (len(grid[0]) > 1)
        return grid[r][c] if r < len(grid) and c < len(grid[0]) else CellError.NA

    def one(values: list[Value]) -> Value:
        return next((value for value in values if isinstance(value, CellError)), None) or function(*values)

    def call(*grids: Grid) -> Grid:
        rows, columns = max(map(len, grids)), max(len(grid[0]) for grid in grids)
        return [[one([at(grid, r, c) for grid in grids]) for c in range(columns)] for r in range(rows)]

    return call


def _number(value: Value) -> float | None:
    try:
        found = float(value or 0) if value != "" else np.nan  # type: ignore[arg-type]
    except ValueError:
        return None
    return found if np.isfinite(found) else None


def _compare(sign: str, left: Value, right: Value) -> bool:
    def key(value: Value, other: Value) -> tuple[int, Any]:
        filled: Any = value if value is not None else 0.0 if other is None else type(other)()  # type: ignore[call-arg]
        rank = _RANKS[type(filled)]
        return rank, float(f"{filled:.15g}") if rank == 0 else filled.casefold() if rank == 1 else filled

    a, b = key(left, right), key(right, left)
    return (a > b) - (a < b) in COMPARISONS[sign]


def _snapped(difference: Value, subtrahend: Value) -> Value:
    """A formula's last subtraction gives 0 where only rounding is left."""
    if isinstance(difference, float) and isinstance(subtrahend, float):
        return 0.0 if abs(difference) < 1e-15 * abs(subtrahend) else difference
    return difference


def _general(value: Value) -> Value:
    """As a number is spelt where text is wanted: to 15 digits."""
    if not isinstance(value, float):
        return str(value).upper() if isinstance(value, bool) else value
    plain = f"{Decimal(f'{value + 0.0:.15g}'):f}"
    if len(plain.lstrip("-")) <= 20:
        return plain
    digits, exponent = f"{value:.14E}".split("E")
    return f"{digits.rstrip('0').rstrip('.')}E{exponent}"


def _formatted(value: Value, pattern: Value) -> Value:
    match, number = PLAIN_FORMAT.fullmatch(str(pattern)), _number(value)
    if not match or number is None or isinstance(value, bool):
        return str(value).upper() if isinstance(value, bool) else value
    places, ending, exact = len(match[2] or ""), (match[3] or "").upper(), Decimal(f"{number:.15g}")
    if ending.startswith("E"):
        rounded = Context(prec=places + 1, rounding=ROUND_HALF_UP).plus(exact)
        digits, exponent = f"{float(rounded):.{places}E}".split("E")
        return f"{digits}E{int(exponent):+0{len(ending) - 1}d}"
    rounded = _DECIMALS.quantize(exact.scaleb(2 if ending else 0), Decimal(1).scaleb(-places))
    return f"{rounded or abs(rounded):{',' if match[1] else ''}f}{ending}"


def _rounded(name: str, *values: Value) -> Value:
    function, fewest, most = SCALAR_FUNCTIONS[name]
    numbers = [_number(value) for value in values]
    if None in numbers or not fewest <= len(numbers) <= most:
        return CellError.VALUE
    with np.errstate(all="ignore"):
        result = float(function(*np.array(numbers)))
    if not np.isfinite(result):
        return CellError.DIV if name in ("FLOOR", "MOD") and numbers[1] == 0 else CellError.NUM
    return result if name == "MOD" else float(f"{result:.15g}") + 0.0


def _converted(value: Value, source: Value, target: Value) -> Value:
    found, number = conversion(source, target), _number(value)
    return (
        CellError.VALUE if number is None else CellError.NA if found is None else number * found[0] + found[1]
    )


def _line(grid: Grid) -> list[Value]:
    return [item for row in grid for item in row]


def _match(keys: Grid, entries: Grid, kinds: Grid) -> Grid:
    line = _line(entries) if 1 in (len(entries), len(entries[0])) else []
    return _cell_by_cell(
        lambda key, kind: sorted_position(key, line, (_number(kind) or 0) > 0) or CellError.NA
    )(keys, kinds)


def _vlookup(keys: Grid, table: Grid, columns: Grid) -> Grid:
    first = [row[0] for row in table]

    def find(key: Value, column: Value) -> Value:
        place, index = sorted_position(key, first), int(_number(column) or 0)
        if place is None or not 0 < index <= len(table[0]):
            return CellError.NA if place is None else CellError.REF if index > 0 else CellError.VALUE
        return table[int(place) - 1][index - 1]

    return _cell_by_cell(find)(keys, columns)


def _turned(grid: Grid) -> Grid:
    return list(map(list, zip(*grid)))


def _lookup(keys: Grid, table: Grid, results: Grid | None = None) -> Grid:
    if results and 1 not in (len(results), len(results[0])):
        return [[CellError.NA]]
    rows = _turned(table) if len(table[0]) > len(table) else table
    values = _line(results) if results else [row[-1] for row in rows]
    values += [CellError.NA] * (len(rows) - len(values))
    return _vlookup(keys, [[row[0], value] for row, value in zip(rows, values)], [[2.0]])


def _on_matrices(function: Callable[..., Any], *grids: Grid) -> Grid:
    for item in (item for grid in grids for item in _line(grid)):
        if type(item) is not float:
            return [[item if isinstance(item, CellError) else CellError.VALUE]]
    try:
        result: Grid = np.atleast_2d(function(*map(np.array, grids))).tolist()
    except np.linalg.LinAlgError:
        return [[CellError.NUM if len(grids[0]) == len(grids[0][0]) else CellError.VALUE]]
    except ValueError:
        return [[CellError.VALUE]]
    return result


# These take the place of the engine's own.
REPLACED: dict[str, Callable[..., Grid]] = {
    **{name: _cell_by_cell(partial(_rounded, name)) for name in ROUNDINGS},
    "CONVERT": _cell_by_cell(_converted),
    "LOOKUP": _lookup,
    "MMULT": partial(_on_matrices, np.matmul),
    "MINVERSE": partial(_on_matrices, np.linalg.inv),
    "MDETERM": partial(_on_matrices, np.linalg.det),
}
# A formula is rewritten to call these.
HELPERS: dict[str, Callable[..., Grid]] = {
    "GEORISK_COMPARE": _cell_by_cell(_compare),
    "GEORISK_SNAP": _cell_by_cell(_snapped),
    "GEORISK_GENERAL": _cell_by_cell(_general),
    "GEORISK_TEXT": _cell_by_cell(_formatted),
    "GEORISK_MATCH": _match,
    "GEORISK_VLOOKUP": _vlookup,
    "GEORISK_HLOOKUP": lambda keys, table, rows: _vlookup(keys, _turned(table), rows),
}
