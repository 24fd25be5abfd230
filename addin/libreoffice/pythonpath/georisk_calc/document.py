"""Reads a Calc document for the engine. An area is [sheet, top, left, bottom, right], counted from 1."""

from __future__ import annotations

from typing import Any

import uno
from com.sun.star.sheet.AddressConvention import XL_OOX
from com.sun.star.sheet.CellFlags import FORMULA
from com.sun.star.sheet.FormulaLanguage import OOXML
from com.sun.star.sheet.FormulaMapGroup import ALL_EXCEPT_SPECIAL
from com.sun.star.table import CellAddress

ERROR_CODES = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_ERRORS = {code: name for name, code in ERROR_CODES.items()}


def area_of(model: Any, address: Any) -> list[Any]:
    sheet = model.Sheets.getByIndex(address.Sheet).Name
    return [sheet, address.StartRow + 1, address.StartColumn + 1, address.EndRow + 1, address.EndColumn + 1]


def formula_cells(sheet: Any) -> list[tuple[int, int, str]]:
    """Row and column from 0, and the text in Calc's own syntax. This calculates nothing."""
    found = []
    for part in sheet.queryContentCells(FORMULA).RangeAddresses:
        cells = sheet.getCellRangeByPosition(part.StartColumn, part.StartRow, part.EndColumn, part.EndRow)
        for row, texts in enumerate(cells.getFormulaArray(), part.StartRow):
            found += [(row, column, text) for column, text in enumerate(texts, part.StartColumn)]
    return found


def whole_array(sheet: Any, row: int, column: int) -> Any:
    cursor = sheet.createCursorByRange(sheet.getCellByPosition(column, row))
    cursor.collapseToCurrentArray()
    return cursor


class Document:
    def __init__(self, model: Any) -> None:
        self.model = model
        self._parser: Any = None
        self._translated: dict[str, str] = {}

    @property
    def parser(self) -> Any:
        """Between Calc's tokens and Excel's English syntax."""
        if self._parser is None:
            mapper = self.model.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
            self._parser = parser = self.model.createInstance("com.sun.star.sheet.FormulaParser")
            parser.CompileEnglish, parser.FormulaConvention = True, XL_OOX
            names = uno.Any(
                "[]com.sun.star.sheet.FormulaOpCodeMapEntry",
                mapper.getAvailableMappings(OOXML, ALL_EXCEPT_SPECIAL),
            )
            uno.invoke(parser, "setPropertyValue", ("OpCodeMap", names))
        return self._parser

    def cells(self, area: list[Any]) -> Any:
        sheet, top, left, bottom, right = area
        return self.model.Sheets.getByName(sheet).getCellRangeByPosition(
            left - 1, top - 1, right - 1, bottom - 1
        )

    def is_open(self) -> bool:
        try:
            return self.model.CurrentController is not None
        except uno.getClass("com.sun.star.uno.RuntimeException"):
            return False

    def sheets(self) -> list[str]:
        return list(self.model.Sheets.ElementNames)

    def extent(self, sheet: str) -> tuple[int, int]:
        cursor = self.model.Sheets.getByName(sheet).createCursor()
        cursor.gotoEndOfUsedArea(False)
        return cursor.RangeAddress.EndRow + 1, cursor.RangeAddress.EndColumn + 1

    def values(self, area: list[Any]) -> list[list[Any]]:
        cells = self.cells(area)

        def value(item: Any, row: int, column: int) -> Any:
            if item is None:
                return [_ERRORS.get(cells.getCellByPosition(column, row).getError(), "#VALUE!")]
            return None if item == "" else item

        return [
            [value(item, r, c) for c, item in enumerate(row)] for r, row in enumerate(cells.getDataArray())
        ]

    def formulas(self, name: str) -> tuple[list[Any], list[Any]]:
        """Each formula with its row and column, and the areas of the array formulas."""
        sheet = self.model.Sheets.getByName(name)
        formulas, arrays = [], []
        covered: set[tuple[int, int]] = set()
        for row, column, text in formula_cells(sheet):
            if (row, column) in covered:
                continue
            if text.startswith("{"):
                area = area_of(self.model, whole_array(sheet, row, column).RangeAddress)
                arrays.append(area)
                covered.update((r, c) for r in range(row, area[3]) for c in range(column, area[4]))
            if text not in self._translated:
                cell = sheet.getCellByPosition(column, row)
                self._translated[text] = "=" + self.parser.printFormula(cell.getTokens(), cell.CellAddress)
            formulas.append((row + 1, column + 1, self._translated[text]))
        return formulas, arrays

    def name(self, name: str, sheet: str) -> str | None:
        for names in (self.model.Sheets.getByName(sheet).NamedRanges, self.model.NamedRanges):
            if names.hasByName(name):
                return str(self.parser.printFormula(names.getByName(name).getTokens(), CellAddress(-1, 0, 0)))
        return None

    def table(self, name: str) -> list[Any] | None:
        if not self.model.DatabaseRanges.hasByName(name):
            return None
        table = self.model.DatabaseRanges.getByName(name)
        return [area_of(self.model, table.DataArea), int(table.ContainsHeader), int(table.TotalsRow)]

    def number_format(self, area: list[Any]) -> str:
        return str(self.model.NumberFormats.getByKey(self.cells(area).NumberFormat).FormatString)

    def recalculate(self) -> None:
        self.model.calculate()

    def write(self, area: list[Any], grid: list[list[Any]]) -> None:
        """Data stays data: no text is read as a formula."""
        plain = tuple(
            tuple(
                "" if item is None else str(item).upper() if isinstance(item, bool) else item for item in row
            )
            for row in grid
        )
        self.cells(area).setDataArray(plain)
