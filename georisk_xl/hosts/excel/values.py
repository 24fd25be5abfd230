"""Cell values as Excel sends them, and as the add-in's VBA takes them back."""

from typing import Any

from georisk_xl.sheets.cells import CellError, Grid, Value

ERROR_NUMBERS = {  # as for CVErr
    CellError.NULL: 2000,
    CellError.DIV: 2007,
    CellError.VALUE: 2015,
    CellError.REF: 2023,
    CellError.NAME: 2029,
    CellError.NUM: 2036,
    CellError.NA: 2042,
    CellError.SPILL: 2045,
    CellError.CALC: 2050,
}
ERRORS_BY_NUMBER = {number: error for error, number in ERROR_NUMBERS.items()}
_COM_ERRORS = -2146828288  # COM sends an error cell as this integer plus its number


def _from_excel(value: Any) -> Value:
    if value is None or isinstance(value, bool | float | str):
        return value
    if not isinstance(value, int):
        return CellError.VALUE  # macOS sends every error as a missing value
    return (
        ERRORS_BY_NUMBER.get(value - _COM_ERRORS, CellError.VALUE)
        if 2000 <= value - _COM_ERRORS < 2100
        else float(value)
    )


def grid_from_excel(value: Any, shape: tuple[int, int] | None = None) -> Grid:
    """One cell comes bare, and an array of one row comes flat."""
    rows = value if isinstance(value, list | tuple) else [value]
    if not isinstance(rows[0], list | tuple):
        rows = [[item] for item in rows] if shape and shape[1] == 1 else [rows]
    return [[_from_excel(item) for item in row] for row in rows]


def grid_for_vba(grid: Grid) -> list[list[Any]]:
    """COM cannot carry an error from Python, so the VBA turns each Long into one. Numbers are Doubles."""
    return [[ERROR_NUMBERS[item] if isinstance(item, CellError) else item for item in row] for row in grid]
