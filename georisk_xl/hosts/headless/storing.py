"""Saves a workbook of our own making, with its formulas' values stored."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.sax.saxutils import escape

from openpyxl import Workbook

from georisk_xl.cells.areas import column_letters
from georisk_xl.cells.values import Value
from georisk_xl.hosts.headless.calculation import Calculated, Calculation
from georisk_xl.hosts.headless.package import Package
from georisk_xl.hosts.headless.reader import read_snapshot, sheet_parts
from georisk_xl.hosts.headless.writer import writable, write_cells
from georisk_xl.workbooks.drafting import data_rows


def save_calculated(workbook: Workbook, path: Path) -> Calculated:
    workbook.save(path)
    package, data = Package(path), data_rows(workbook)
    book = read_snapshot(package)
    before = book.copy()
    for name, rows in data.items():
        values = book.cells[name].values
        for r, row in enumerate(rows, 2):
            values.update(
                {(r, c): value for c, value in enumerate(row, 1) if value is not None and value != ""}
            )
    calculation = Calculation(book, set()).run()
    for name in data:
        book.cells[name] = before.cells[name]
    write_cells(package, before.cells, book)
    _append(package, data)
    package.save(path)
    return calculation


def _append(package: Package, data: Mapping[str, Sequence[Sequence[Value]]]) -> None:
    """As XML text, under each sheet's header: ten times as quick as cell by cell. Text stays text, whatever it starts with."""
    spelt: dict[str, str] = {}

    def cell(place: str, value: Value) -> str:
        if not isinstance(value, str):
            return "" if value is None else f'<c r="{place}"><v>{value!r}</v></c>'
        if value not in spelt:
            spelt[value] = (
                f'" t="inlineStr"><is><t xml:space="preserve">{escape(writable(value))}</t></is></c>'
            )
        return f'<c r="{place}{spelt[value]}' if value else ""

    for name, rows in data.items():
        part, letters = (
            sheet_parts(package)[name],
            [column_letters(c + 1) for c in range(max(map(len, rows), default=1))],
        )
        assert part
        lines = "".join(
            f'<row r="{r}">{"".join([cell(f"{letter}{r}", value) for letter, value in zip(letters, row)])}</row>'
            for r, row in enumerate(rows, 2)
        )
        sheet = re.sub(rb'(<dimension ref="A1:[A-Z]+)1"', rb'\g<1>%d"' % (len(rows) + 1), package.parts[part])
        package.replace(part, sheet.replace(b"</sheetData>", lines.encode() + b"</sheetData>"))
