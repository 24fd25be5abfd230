"""The table of cases: a header of Name and names of variables, then a row a footing."""

from typing import NamedTuple

from georisk_xl import limits
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import keyword, shown, split_unit
from georisk_xl.cells.values import Value, is_blank
from georisk_xl.errors import InputError

_NAMES = ("name", "footing", "mark", "ref", "reference", "id", "case", "pad")
_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks", "description", "location", "grid")


class Column(NamedTuple):
    name: str
    unit: str
    where: str


class Case(NamedTuple):
    name: Value
    row: int
    entries: dict[int, Value]  # by column, where not empty


def read_cases(block: Block, may_be_empty: bool = False) -> tuple[dict[int, Column], list[Case]]:
    words = [[keyword(value) if isinstance(value, str) else "" for value in row] for row in block.values[:10]]
    headers = [
        r
        for r, row in enumerate(words)
        if set(row) & set(_NAMES) and sum(map(bool, row)) > (not may_be_empty)
    ]
    if not headers:
        raise InputError(
            block.where(), "The cases have no header of Name and names of variables. Include it in the range."
        )
    top = headers[0]
    named = next(words[top].index(word) for word in _NAMES if word in words[top])
    columns = {}
    for c, title in enumerate(block.values[top]):
        if c == named or words[top][c] in _NOTES + _NAMES:
            continue
        if words[top][c]:
            columns[c] = Column(*split_unit(str(title)), block.where(top, c))
        elif not all(is_blank(row[c]) for row in block.values[top + 1 :]):
            raise InputError(
                block.where(top, c), f"This column's header is {shown(title)}. Type a variable's name."
            )
    cases = [
        Case(row[named], r, {c: row[c] for c in columns if not is_blank(row[c]) and row[c] != "-"})
        for r, row in enumerate(block.values[top + 1 :], top + 1)
    ]
    cases = [case for case in cases if case.entries or not is_blank(case.name)]
    if not (not may_be_empty) <= len(cases) <= limits.CASES:
        raise InputError(block.where(), f"There are {len(cases):,} cases. Give from 1 to {limits.CASES:,}.")
    return columns, cases
