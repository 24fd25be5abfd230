"""The sheet Tests as a table: one row a test, under the headers that an import writes."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import keyword, number, shown, tidy
from georisk_xl.cells.values import Value, is_blank
from georisk_xl.errors import InputError
from georisk_xl.site.findings import QUANTITIES, bound_of, factor

HEADER = ("Location", "Depth", "Soil", "Quantity", "Value", "Unit", "Source", "Stratum", "Note")
_QUANTITIES = {name.casefold(): name for name in QUANTITIES}


class Reading(NamedTuple):
    """In the unit of its quantity. `side` is −1 or +1 where the test lies below or above `value`."""

    location: str
    depth: float
    soil: str
    stratum: str
    value: float
    side: int
    note: str
    row: int


def read_tests(block: Block, quantities: tuple[str, ...]) -> dict[str, list[Reading]]:
    """Those of these quantities. A test is struck out by clearing its Value, or by a Note that starts with "out"."""
    words = [keyword(str(title)) for title in block.values[0]]
    at = {name: words.index(name.lower()) for name in HEADER if name.lower() in words}
    if not at.keys() >= {"Depth", "Quantity", "Value"}:
        raise InputError(
            block.where(0, 0),
            "The tests need a header row with Depth, Quantity and Value. Include it in the range.",
        )

    def text(row: tuple[Value, ...] | list[Value], name: str) -> str:
        return _text(row[at[name]]) if name in at else ""

    found = defaultdict[str, list[Reading]](list)
    for r, line in enumerate(block.values[1:], 1):
        quantity, value = _QUANTITIES.get(_text(line[at["Quantity"]]).casefold()), line[at["Value"]]
        if quantity is None and not is_blank(value):
            raise InputError(
                block.where(r, at["Quantity"]),
                f"Quantity is {shown(line[at['Quantity']])}. Use one of: {', '.join(QUANTITIES)}.",
            )
        if quantity not in quantities or is_blank(value):
            continue
        row = list(line)
        if (note := text(row, "Note")).casefold().split(" ")[0].rstrip(":,;.") == "out":
            continue
        assert quantity
        side, value = (isinstance(value, str) and bound_of(tidy(value))) or (0, value)
        value = value if type(value) is float else number(value, block.where(r, at["Value"]), "A test")
        depth = row[at["Depth"]]
        depth = depth if type(depth) is float else number(depth, block.where(r, at["Depth"]), "Its depth")
        if (scale := _scale(text(row, "Unit"), quantity)) is None:
            raise InputError(
                block.where(r, at["Unit"]),
                f"This is no unit of {quantity}. Give it in {QUANTITIES[quantity].unit or 'no unit'}.",
            )
        found[quantity].append(
            Reading(
                text(row, "Location"),
                depth,
                text(row, "Soil"),
                text(row, "Stratum"),
                value * scale,
                side,
                note,
                r,
            )
        )
    return found


@lru_cache(maxsize=8192, typed=True)
def _text(value: Value) -> str:
    return "" if value is None else f"{value:g}" if isinstance(value, float) else tidy(str(value))


@lru_cache(maxsize=256)
def _scale(unit: str, quantity: str) -> float | None:
    return factor(unit, QUANTITIES[quantity].unit) if unit else 1.0
