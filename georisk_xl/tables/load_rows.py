"""The rows of a table of loads, each as a support, a case and its numbers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import decimal_mark, keyword, number, with_mark
from georisk_xl.cells.values import CellError, Value, is_blank
from georisk_xl.errors import InputError
from georisk_xl.tables import case_names
from georisk_xl.tables.headed import text_of
from georisk_xl.tables.load_header import OURS, THEIRS, Header, is_header

COMBINATIONS, ENVELOPES, MODAL, SUMS = "combinations", "envelopes", "modal results", "sums"


class LoadRow(NamedTuple):
    row: int
    support: tuple[str, str]  # its storey and its label
    name: Value
    unique: str
    cases: tuple[str, ...]  # the case's name, then other names that it may have in the table of actions
    step: str
    aside: str  # why the row is no load case, if it is not
    certain: bool  # the file itself says so; else its name only suggests it
    unsigned: bool
    forces: list[float] | InputError


def load_rows(block: Block, header: Header, left_out: Counter[str]) -> Iterator[LoadRow]:
    """A support or a case that is blank in a program's export is that of the row above."""
    values, roles = block.values[header.first :], header.roles
    columns = [header.forces.get(name) for name in (OURS if header.is_ours else THEIRS)]
    numeric = [column[0] for column in columns if column]
    mark = mark_of(block, header)
    titles, texts = _titles(block, header), dict[Value, str]()
    name: Value = None
    case, summing = "", False

    def text(row: Sequence[Value], role: str) -> str:
        value = row[roles[role]] if role in roles else None
        return texts.get(value) or texts.setdefault(value, text_of(value))

    for r, row in enumerate(values, header.first):
        if not any(type(row[c]) is float for c in numeric) and (
            is_header(row) or not re.search(r"\d|#", " ".join(text_of(row[c]) for c in numeric))
        ):
            heading = " ".join(text_of(value) for value in row if not is_blank(value))
            if heading and not roles.keys() & {"case", "both", "title"} and not is_header(row):
                case, summing = heading, False  # it heads the rows of one case
            elif (
                "case" in roles
                and text(row, "case")
                and any(text_of(row[c]) not in ("", "-") for c in numeric)
                and not is_header(row)
            ):
                raise InputError(
                    block.where(r, numeric[0]),
                    "This row's loads are not numbers. Type them, or remove the row.",
                )
            continue
        own, typed = row[roles.get("name", roles.get("unique", 0))], text(row, "case")
        if "both" in roles:
            own, slash, typed = (part.strip() for part in text(row, "both").partition("/"))
            if not slash:
                left_out[SUMS] += 1
                continue
        if not is_blank(own):
            name, summing = own, not header.is_ours and case_names.is_sum(text_of(own))
        if summing or (text_of(own).casefold() in ("total", "sum") and header.is_ours):
            left_out[SUMS] += 1
            continue
        case = typed or text(row, "title") or ("" if header.is_ours and "case" in roles else case)
        for what, value in (("support", name), ("case", case)):
            if is_blank(value) or isinstance(value, CellError):
                raise InputError(
                    block.where(r, roles.get("name" if what == "support" else "case", 0)),
                    f"This row of loads has no {what}. Type its name.",
                )
        names = _names(case, text(row, "title") or titles.get(case, ""))
        kind, step = keyword(text(row, "type")), text(row, "step")
        unsigned = "spec" in kind or bool(re.search(r"\b(CQC|SRSS)\b", names[0]))
        aside, certain = _aside(names, kind, "" if unsigned else keyword(step))
        support = text(row, "story"), text_of(name)
        forces = _numbers(block, r, columns, mark)
        yield LoadRow(
            r,
            support,
            name,
            text(row, "unique"),
            names,
            f"{step} {text(row, 'number')}".strip(),
            aside,
            certain,
            unsigned,
            forces,
        )


def mark_of(block: Block, header: Header) -> str:
    """The decimal mark of the loads that are text."""
    return decimal_mark(row[c] for row in block.values[header.first :] for c, _ in header.forces.values())


def load_in(cell: Value, mark: str, where: str) -> float:
    return number(with_mark(cell, mark) if isinstance(cell, str) else cell, where, "A load")


def _titles(block: Block, header: Header) -> dict[str, str]:
    """Robot numbers its cases, and names them among its rows of sums."""
    c, titles = header.roles.get("both"), {}
    for row in block.values if c is not None else ():
        if match := re.fullmatch(r"(?i)case (\d+.*)", text_of(row[c or 0])):
            titles[match[1]] = next(
                (text_of(value) for value in row[(c or 0) + 1 :] if isinstance(value, str)), ""
            )
    return titles


@lru_cache(maxsize=1024)
def _names(case: str, title: str) -> tuple[str, ...]:
    """`1 DEAD` and `LC1 - Dead` may be listed whole, by their number or by their title."""
    parts = re.fullmatch(r"((?:LC ?)?\d+)(?: ?[-:] ?| )(\D.*)", case)
    whole = f"{case} {title}" if title and title != case else case
    return tuple(dict.fromkeys(filter(None, (whole, case, title, *(parts.groups() if parts else ())))))


@lru_cache(maxsize=1024)
def _aside(names: tuple[str, ...], kind: str, step: str) -> tuple[str, bool]:
    if "comb" in kind or "(C)" in names[0].upper():
        return COMBINATIONS, True
    if step == "mode" or "buck" in kind or ("mod" in kind and "hist" not in kind):
        return MODAL, True
    if not kind and any(map(case_names.is_combination, names)):
        return COMBINATIONS, False
    if not kind and case_names.is_modal(names[0]):
        return MODAL, False
    return ENVELOPES if step in ("max", "min") or "env" in kind or re.search(
        r"(?i) (max|min)$", names[0]
    ) else "", False


def _numbers(
    block: Block, r: int, columns: list[tuple[int, float] | None], mark: str
) -> list[float] | InputError:
    row, found = block.values[r], []
    for column in columns:
        value = row[column[0]] if column else None
        if column is None or (type(value) is not float and (is_blank(value) or value == "-")):
            found.append(0.0)
            continue
        if type(value) is not float:
            try:
                value = load_in(value, mark, block.where(r, column[0]))
            except InputError as error:
                return error
        found.append(value * column[1])
    return found
