"""The rows of a CSV file, or of each sheet of a workbook, as text."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from itertools import chain, repeat, zip_longest
from pathlib import Path
from typing import NamedTuple

from georisk_xl import limits
from georisk_xl.cells.spelling import decimal_mark, with_mark
from georisk_xl.errors import UnusableFile


class Sheet(NamedTuple):
    """`place` starts a message, and is followed by a row's number."""

    name: str
    place: str
    rows: list[list[str]]


def content_of(path: Path) -> bytes:
    """A file's bytes, or a sentence on why not."""
    try:
        if path.stat().st_size > limits.SITE_BYTES:
            raise UnusableFile(
                f"{path.name} is over {limits.SITE_BYTES // 10**6} MB, so import fewer locations at a time."
            )
        return path.read_bytes()
    except OSError as error:
        raise UnusableFile(f"{path} was not read ({error.strerror}), so check its name.") from None


def text_of(content: bytes) -> str:
    """In whichever of the usual encodings it has, with plain line endings."""
    try:
        wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        text = content.decode("utf-16" if wide else "utf-16-le" if content[1:4:2] == b"\0\0" else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.removeprefix(b"\xef\xbb\xbf").decode("cp1252", "replace")
    return re.sub("\r*\n|\r", "\n", text).rstrip("\x1a\0").replace("\0", " ")


def is_workbook(content: bytes) -> bool:
    """Whether it is a zip file, as an .xlsx is."""
    return content.startswith(b"PK\x03\x04")


def sheets_of(content: bytes, file: str, is_header: Callable[[list[str]], bool]) -> Iterator[Sheet]:
    """A CSV's delimiter is the one that makes a header of one of its first lines."""
    if content.startswith(bytes.fromhex("d0cf11e0")):
        raise UnusableFile(f"{file} is an old or encrypted workbook. Save it as .xlsx or CSV.")
    if is_workbook(content):
        yield from _workbook(content, file)
        return
    text = text_of(content)
    try:
        for delimiter in ";\t,|":
            if any(
                is_header(row)
                for row in csv.reader(text.split("\n", 40)[:40], delimiter=delimiter, skipinitialspace=True)
            ):
                rows = [
                    [cell.strip() for cell in row]
                    for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
                ]
                yield Sheet("", f"{file}, line", _with_points(rows) if delimiter != "," else rows)
                return
    except csv.Error:
        raise UnusableFile(f"{file} is not text in columns, so save it as CSV.") from None


def _with_points(rows: list[list[str]]) -> list[list[str]]:
    """Each column by its own decimal mark, or else by the file's."""
    columns = list(zip_longest(*rows[:5000], fillvalue=""))
    usual = decimal_mark(cell for column in columns for cell in column)
    marks = [decimal_mark(column) or usual for column in columns]
    if "," not in marks:
        return rows
    return [
        [with_mark(cell, "," * (mark == ",")) for cell, mark in zip(row, chain(marks, repeat(usual)))]
        for row in rows
    ]


def _workbook(content: bytes, file: str) -> list[Sheet]:
    import openpyxl  # slow to import

    def text(value: object) -> str:
        return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value).strip()

    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
            > limits.UNPACKED_BYTES
        ):
            raise UnusableFile(
                f"{file} is too large once it is unpacked. Save the tests in a smaller workbook."
            )
        book, sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True), []
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
            sheets.append(
                Sheet(
                    sheet.title,
                    f"{file}, sheet {sheet.title}, row",
                    [list(map(text, row)) for row in sheet.values],
                )
            )
        return sheets
    except UnusableFile:
        raise
    except Exception:  # openpyxl's errors share no base class
        raise UnusableFile(
            f"{file} cannot be read as a workbook. Open it in Excel, and save it as .xlsx."
        ) from None
