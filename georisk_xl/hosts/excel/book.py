"""A workbook that is open in Excel, read in a few large pieces by the add-in's macros."""

import json
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import xlwings

from georisk_xl.cells.areas import Area, Place
from georisk_xl.cells.book import ExcelTable
from georisk_xl.cells.spelling import shows_as_percent
from georisk_xl.cells.values import Grid, Value
from georisk_xl.hosts.excel.drawing import draw_page, write_values
from georisk_xl.hosts.excel.macros import Macros
from georisk_xl.hosts.excel.values import grid_from_json, place_of
from georisk_xl.hosts.live.buttons import LiveBook
from georisk_xl.report.page import Page


class _Outline(NamedTuple):
    used: dict[str, Area]
    names: dict[tuple[str, str], str]  # by sheet, which is empty for the whole book, and name; in lower case
    tables: dict[str, ExcelTable]
    iterates: bool


class ExcelBook(LiveBook):
    """Values are read only where they are needed: during a calculation, to read a later cell is circular."""

    reads_in_blocks = True

    def __init__(self, book: xlwings.Book, name: str | None = None) -> None:
        self.book, self.macros = book, Macros(book, name)
        self._formulas: dict[str, dict[Place, str]] = {}
        self._arrays: dict[str, dict[Place, Area]] = {}
        self._values: dict[str, dict[Place, Value]] = defaultdict(dict)

    def _ask(self, macro: str, *args: object) -> Any:
        return json.loads(self.macros.on_book(macro, *args), strict=False)

    @cached_property
    def _outline(self) -> _Outline:
        sheets, defined, listed, iterates = self._ask("Outline")
        names, tables = {}, {}
        for name, formula in defined:
            scope, _, bare = name.casefold().rpartition("!")
            names[scope.removeprefix("'").removesuffix("'").replace("''", "'"), bare] = formula
        for name, place, columns, headed, totalled in listed:
            if area := place_of(place):
                tables[name.casefold()] = ExcelTable(area, tuple(columns), int(headed), int(totalled))
        return _Outline({name: _area(name, used) for name, used in sheets}, names, tables, iterates)

    def sheets(self) -> list[str]:
        return list(self._outline.used)

    def extent(self, sheet: str) -> tuple[int, int]:
        return self._outline.used[sheet][3:]

    def remember(self, area: Area, grid: Grid) -> None:
        self._values[area.sheet].update(zip(area.places(), (value for row in grid for value in row)))

    def expect(self, areas: Iterable[Area]) -> None:
        wanted = defaultdict(list)
        for area in dict.fromkeys(areas):
            if not all(place in self._values[area.sheet] for place in area.places()):
                wanted[area.sheet].append(area)
        for sheet, missing in wanted.items():
            grids = self._ask("Values", sheet, " ".join(area.address for area in missing))
            for area, grid in zip(missing, grids, strict=True):
                self.remember(area, grid_from_json(grid))

    def values(self, area: Area) -> Grid:
        self.expect([area])
        known = self._values[area.sheet]
        return [
            [known[row, column] for column in range(area.left, area.right + 1)]
            for row in range(area.top, area.bottom + 1)
        ]

    def formulas(self, sheet: str) -> Mapping[Place, str]:
        if sheet not in self._formulas:
            self.clipped(self._outline.used[sheet])  # refuses a sheet that is too large
            spills, found = self._ask("Formulas", sheet)
            self._formulas[sheet] = {(row, column): text for row, column, text, _, _ in found}
            # Formula2 spells out each @, so every formula there works on arrays.
            areas = [Area.at(sheet, *place) for place in self._formulas[sheet] if spills]
            areas += _blocks(
                sheet, {(row, column): text for row, column, text, in_array, _ in found if in_array}
            )
            areas += [_area(sheet, spill) for *_, spill in found if spill]
            self._arrays[sheet] = {place: area for area in areas for place in area.places()}
        return self._formulas[sheet]

    def array_at(self, cell: Area) -> Area | None:
        self.formulas(cell.sheet)
        return self._arrays[cell.sheet].get((cell.top, cell.left))

    def name(self, name: str, sheet: str) -> str | None:
        names = self._outline.names
        return names.get((sheet.casefold(), name.casefold())) or names.get(("", name.casefold()))

    def table(self, name: str) -> ExcelTable | None:
        return self._outline.tables.get(name.casefold())

    def shows_percent(self, cell: Area) -> bool:
        return shows_as_percent(self.macros.on_book("Format", cell.sheet, cell.address))

    def iterates(self) -> bool:
        return self._outline.iterates

    def hidden_rows(self, area: Area, filtered_only: bool) -> Collection[int]:
        return set(self._ask("HiddenRows", area.sheet, area.top, area.bottom, filtered_only))

    def recalculate(self) -> None:
        self.macros.run("Recalculate")

    def write(self, area: Area, grid: Grid) -> None:
        write_values(self.macros, area, grid)

    def protection(self, results_sheet: str) -> str:
        return str(self.macros.on_book("Protected", results_sheet) or "")

    def draw(self, page: Page) -> None:
        draw_page(self.macros, page)

    def reopened(self) -> "ExcelBook | None":
        try:
            name = self.book.name
        except Exception:  # COM and AppleScript each have errors of their own
            return None
        return ExcelBook(self.book, self.macros.name if same_name(name, self.macros.name) else name)


def same_name(first: str, second: str) -> bool:
    """macOS may spell an accent as a letter of its own."""
    return unicodedata.normalize("NFC", first) == unicodedata.normalize("NFC", second)


def _blocks(sheet: str, formulas: dict[Place, str]) -> Iterator[Area]:
    """Each rectangle of cells that share one array formula."""
    for top, left in sorted(formulas):
        if (text := formulas.get((top, left))) is not None:
            bottom, right = top, left
            while formulas.get((top, right + 1)) == text:
                right += 1
            while all(formulas.get((bottom + 1, column)) == text for column in range(left, right + 1)):
                bottom += 1
            yield (block := Area(sheet, top, left, bottom, right))
            for place in block.places():
                del formulas[place]


def _area(sheet: str, address: str) -> Area:
    area = Area.parse(sheet, address)
    assert area
    return area
