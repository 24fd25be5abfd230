"""A table whose columns are found by their headers."""

import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from georisk_xl.cells.block import Block
from georisk_xl.cells.values import CellError, Value, is_blank
from georisk_xl.errors import InputError

NOTES = ("note", "notes", "comment", "comments", "remark", "remarks", "description", "source")


def text_of(value: Value) -> str:
    """A name as it is shown: the number 12 and the text 12 are one name."""
    return (
        ""
        if value is None
        else f"{value:.15g}"
        if isinstance(value, float)
        else " ".join(unicodedata.normalize("NFC", str(value)).split())
    )


class Headed(NamedTuple):
    block: Block
    top: int  # the header's row
    columns: Mapping[str, int]

    def cell(self, row: int, column: str) -> Value:
        """None where it is empty, or there is no such column."""
        value = self.block.values[row][self.columns[column]] if column in self.columns else None
        if isinstance(value, CellError):
            raise InputError(self.where(row, column), f"This cell shows {value}. Fix it first.")
        return None if is_blank(value) or value in ("-", "–") else value

    def where(self, row: int, column: str) -> str:
        return self.block.where(row, self.columns.get(column, 0))
