"""A range of test results, with their depths."""

from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import number, tidy
from georisk_xl.cells.values import Value, is_blank
from georisk_xl.errors import InputError
from georisk_xl.site.findings import bound_of


class Sample(NamedTuple):
    values: Array
    depths: Array | None
    where: str
    lowest: str  # the place of the least value
    sides: Array | None = None  # −1 where a test lies below its value, +1 above, and 0 where it is exact


def read_sample(values: Block, depths: Block | None) -> Sample:
    """Blanks are skipped, and so is a header where the depths have one too or there are none."""
    width = len(values.values[0])
    entries = [value for row in values.values for value in row]
    levels = [value for row in depths.values for value in row] if depths and depths.filled() else None
    kept = [i for i, value in enumerate(entries) if not is_blank(value)]
    if (
        depths
        and levels is not None
        and (len(levels) <= max(kept, default=0) or (len(levels) != len(entries) and len(entries) < 10_000))
    ):
        raise InputError(
            depths.where(),
            f"There are {len(levels)} depths for {len(entries)} values. Give ranges of one size.",
        )
    if kept and kept[0] == 0 and _is_header(entries[0]) and (levels is None or _is_header(levels[0])):
        kept = kept[1:]

    def numbers(block: Block, items: list[Value], what: str, across: int) -> Array:
        return np.array(
            [
                item
                if type(item := items[i]) is float
                else number(item, block.where(*divmod(i, across)), what)
                for i in kept
            ]
        )

    bounds = {i: bound for i in kept if isinstance(text := entries[i], str) and (bound := _bound(text))}
    found = numbers(
        values, [bounds[i][1] if i in bounds else entry for i, entry in enumerate(entries)], "A test", width
    )
    sides = np.array([bounds[i][0] if i in bounds else 0 for i in kept]) if bounds else None
    lowest = values.where(*divmod(kept[found.argmin()], width)) if kept else ""
    down = numbers(depths, levels, "Its depth", len(depths.values[0])) if depths and levels else None
    return Sample(found, down, values.where(), lowest, sides)


def _is_header(value: Value) -> bool:
    word = tidy(value).casefold() if isinstance(value, str) else ""
    return word.split(" ")[0].rstrip("',") in (
        "value",
        "values",
        "depth",
        "z",
        "n",
        "phi",
        "φ",
        "c",
        "su",
        "cu",
        "gamma",
        "γ",
        "qc",
    ) and not any(sign in word for sign in "<>=")


def _bound(text: str) -> tuple[int, float] | None:
    """WOH and WOR, a sampler that sank under the weight of hammer or rods, are an N below 1."""
    return (-1, 1.0) if tidy(text).upper() in ("WOH", "WOR") else bound_of(tidy(text))
