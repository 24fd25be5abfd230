"""A CSV of depth and values: a column a quantity, or the columns Quantity, Value and Unit."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from georisk_xl.cells.spelling import keyword, number, split_unit, tidy, variable_key
from georisk_xl.errors import InputError, UnusableFile
from georisk_xl.site.findings import UNITS, UNKNOWN, Site, Test, factor

_SPELLINGS = {
    "depth": "depth z depthbgl",
    "location": "location hole borehole bh locaid id",
    "soil": "soil stratum layer",
    "quantity": "quantity",
    "value": "value",
    "unit": "unit units",
    "N": "n spt sptn nspt n60 nvalue",
    "phi": "phi",
    "c": "c",
    "su": "su cu",
    "gamma": "gamma",
    "qc": "qc",
    "fs": "fs",
    "u2": "u2",
}
_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_VOIDS = ("", "-", "na", "n/a", "nan", "-999", "-9999", "-99999", "-999999")


def _named(title: str) -> tuple[str | None, str]:
    if whole := _NAMES.get(keyword(variable_key(title))):
        return whole, ""
    name, unit = split_unit(title.replace("_", " "))
    return _NAMES.get(keyword(variable_key(name))), unit


def read(text: str, file: str, site: Site) -> None:
    lines = text.split("\n")
    for top, line in enumerate(lines[:30]):
        for delimiter in ";\t,":
            header = next(csv.reader([line], delimiter=delimiter), [])
            if len(header) > 1 and "depth" in (_named(title)[0] for title in header):
                return _read_rows(
                    header,
                    csv.reader(io.StringIO("\n".join(lines[top + 1 :])), delimiter=delimiter),
                    top + 2,
                    file,
                    site,
                )
    raise UnusableFile(
        f"{file}, line 1: this is not AGS4, GEF or BRO XML, and no header has Depth, so add one such as Depth (m), su (kPa)."
    )


def _read_rows(header: list[str], rows: Iterable[list[str]], first: int, file: str, site: Site) -> None:
    named = [_named(title) for title in header]
    columns = {name: c for c, (name, _) in enumerate(named) if name}
    site.notes += [
        f'Left out the column "{title}" of {file}.'
        for title, (name, _) in zip(header, named)
        if title.strip() and not name
    ]

    def converted(typed: str, unit: str, name: str, where: str) -> float:
        ours, usual = UNITS.get(name, "m"), "MPa" if name in ("qc", "fs", "u2") else UNITS.get(name, "m")
        scale, value = factor(unit or usual, ours), number(typed, where, name)
        if scale is None or (not unit and usual == "MPa" and value > (150 if name == "qc" else 5)):
            raise InputError(
                where, f"{name} has no unit that fits it, so give one in the header, as in {name} ({ours})."
            )
        if (
            not unit
            and usual == "MPa"
            and (note := f"{file} states no unit for {name}, so MPa is taken.") not in site.notes
        ):
            site.notes.append(note)
        return round(value * scale, 9)

    for line, row in enumerate(rows, first):
        where = f"{file}, line {line}"
        if any(cell.strip() for cell in row[len(header) :]):
            raise UnusableFile(f"{where}: there are more values than headings, so fix the line.")
        cells = [cell.strip() for cell in row] + [""] * len(header)
        got = {name: cells[c] for name, c in columns.items()}
        results = [(name, cells[c], unit) for c, (name, unit) in enumerate(named) if name in UNITS]
        if "value" in got and (name := _named(got.get("quantity", ""))[0]) in UNITS:
            results.append((name, got["value"], got.get("unit", "")))
        elif got.get("value"):
            site.left_out[f"rows of {file} with no known quantity"] += 1
        for name, typed, unit in results if any(cells) else ():
            if re.sub(r"[.,]0*$", "", typed).casefold() in _VOIDS:
                site.left_out[f"void readings of {name}"] += 1
                continue
            assert name
            depth = converted(got["depth"], named[columns["depth"]][1], "depth", where)
            value = (
                converted(typed, unit, name, where) if re.fullmatch(r"[-+\d.,eE ]+", tidy(typed)) else typed
            )
            site.add(
                Test(
                    got.get("location") or Path(file).stem,
                    abs(depth),
                    got.get("soil") or UNKNOWN,
                    name,
                    value,
                    file,
                )
            )
