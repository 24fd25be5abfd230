"""The groups of an AGS3 or AGS4 file. One untidy line never costs the file: it is named, and the rest is read."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from georisk_xl.site.findings import Site

Row = dict[str, str]  # by heading; "line" holds its line's number
_DESCRIPTOR = re.compile(r'(?i)"?(GROUP|HEADING|UNIT|TYPE|DATA)"?\s*([,;\t])')
_MOST_NAMED = 8


@dataclass
class Group:
    """One table of the file."""

    name: str
    headings: list[str] = field(default_factory=list)
    units: Row = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)


def groups_of(text: str, file: str, site: Site) -> list[Group]:
    """In the file's order, under the file's own names."""
    untidy: list[int] = []
    # By the first group: the rows of an AGS3 dictionary also start with GROUP.
    first = re.search(r'(?im)^\s*"?(\*\*|GROUP)', text)
    old = not first or first[1] == "**"
    groups = list((_ags3 if old else _ags4)(text, untidy))
    if untidy:
        more = f" and {len(untidy) - _MOST_NAMED:,} more" if len(untidy) > _MOST_NAMED else ""
        site.notes.append(
            f"Left out line {', '.join(map(str, untidy[:_MOST_NAMED]))}{more} of {file}, which does not fit its group's headings. Fix it, and import again."
        )
    return groups


def _fields(line: str, delimiter: str, count: int | None) -> list[str] | None:
    """By the rules of CSV, or else between quoted delimiters, which allows a lone quote in a text. `count` is how many are due."""
    by_csv = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    if count is None:
        return [item.strip() for item in by_csv]
    inner = line.rstrip(delimiter + " ")
    by_quotes = re.split(f'"\\s*{delimiter}\\s*"', inner[1:-1]) if inner[:1] == inner[-1:] == '"' else []
    for found in (by_csv, by_quotes) if line.count('"') % 2 == 0 else (by_quotes,):
        if len(found) >= count and not any(found[count:]):
            return [item.strip() for item in found[:count]]
    if (
        '"' not in line[:1] and len(by_csv) < count
    ):  # a spreadsheet program leaves out the empty cells at the end
        return [item.strip() for item in by_csv] + [""] * (count - len(by_csv))
    return None


def _records(text: str, starts: re.Pattern[str]) -> Iterator[tuple[int, str]]:
    """Each with its first line's number. A line that starts no record goes on from a text with a line break in it."""
    first, record = 0, ""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if starts.match(line):
            if record:
                yield first, record
            first, record = number, line
        elif (
            line
            and record
            and record.count('"') % 2
            and not (record.endswith('"') and record[-3:] not in (',"', '","'))
        ):
            record += " " + line
        elif line.strip(",;\t"):
            if record:
                yield first, record
            first, record = number, line
    if record:
        yield first, record


def _ags4(text: str, untidy: list[int]) -> Iterator[Group]:
    group = Group("")
    for number, record in _records(text, _DESCRIPTOR):
        start = _DESCRIPTOR.match(record)
        kind, delimiter = (start[1].upper(), start[2]) if start else ("", ",")
        if kind == "GROUP":
            yield (group := Group([*(_fields(record, delimiter, None) or ()), ""][1].upper()))
        elif kind == "HEADING":
            group.headings = [item.upper() for item in _fields(record, delimiter, None) or () if item]
        elif (
            kind in ("UNIT", "DATA")
            and group.headings
            and (items := _fields(record, delimiter, len(group.headings)))
        ):
            row = dict(zip(group.headings, items), line=str(number))
            group.rows.append(row) if kind == "DATA" else group.units.update(row)
        elif kind != "TYPE":
            untidy.append(number)


def _ags3(text: str, untidy: list[int]) -> Iterator[Group]:
    """Headings and units may run over several lines, and a row goes on in a line that starts with <CONT>."""
    group, units = Group(""), ""
    for number, record in _records(text, re.compile(r'"(?![,\s]*$)(?!\s*,)|\*')):
        if record.lstrip('"').startswith("**"):
            yield (group := Group(record.strip('"*?,; ').upper()))
            units = ""
        elif record.lstrip('"').startswith("*") and not group.rows:
            group.headings += [item.lstrip("*?").upper() for item in _fields(record, ",", None) or () if item]
        elif "<UNITS>" in record[:9] or (units.endswith(",") and len(group.units) <= len(group.headings)):
            units += record
            stated = _fields(units.rstrip(","), ",", None) or []
            group.units = dict(zip(group.headings, stated), line=str(number))
        elif not (items := group.headings and _fields(record, ",", len(group.headings))):
            untidy.append(number)
        elif items[0] == "<CONT>" and group.rows:
            for heading, item in zip(group.headings[1:], items[1:]):
                group.rows[-1][heading] = f"{group.rows[-1][heading]} {item}".strip()
        else:
            group.rows.append(dict(zip(group.headings, items), line=str(number)))
