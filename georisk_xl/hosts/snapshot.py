"""A workbook's cells, held in memory."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from georisk_xl.cells.areas import Area, Place
from georisk_xl.cells.book import Book, ExcelTable
from georisk_xl.cells.values import Grid, Value


@dataclass
class SheetCells:
    values: dict[Place, Value] = field(default_factory=dict)
    formulas: dict[Place, str] = field(default_factory=dict)
    arrays: dict[Place, Area] = field(default_factory=dict)  # for every cell of an array formula or spill
    dynamic: set[Place] = field(default_factory=set)  # the array formulas that size themselves
    percent: set[Place] = field(default_factory=set)
    hidden: set[int] = field(default_factory=set)  # rows
    filtered: set[int] = field(default_factory=set)  # those of them that a filter hides

    def copy(self) -> "SheetCells":
        return replace(
            self,
            values=dict(self.values),
            formulas=dict(self.formulas),
            arrays=dict(self.arrays),
            dynamic=set(self.dynamic),
        )


@dataclass
class Snapshot(Book):
    cells: dict[str, SheetCells] = field(default_factory=dict)
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)  # by sheet and lower-case name
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    iterative: bool = False
    stale: bool = False  # its writer does not stand behind the formulas' stored values

    def copy(self) -> "Snapshot":
        return replace(self, cells={name: sheet.copy() for name, sheet in self.cells.items()})

    def restore(self, earlier: "Snapshot") -> None:
        self.cells = earlier.copy().cells

    def restore_block(self, earlier: "Snapshot", now: Area, then: Area) -> None:
        """One formula's cells, which are `now` and were `then`."""
        new, old = self.cells[now.sheet], earlier.cells[now.sheet]
        for place in {*now.places(), *then.places()}:
            new.values.pop(place, None)
            new.arrays.pop(place, None)
            if place in old.values:
                new.values[place] = old.values[place]
            if place in old.arrays:
                new.arrays[place] = old.arrays[place]

    def sheets(self) -> list[str]:
        return list(self.cells)

    def extent(self, sheet: str) -> tuple[int, int]:
        places = [*self.cells[sheet].values, *self.cells[sheet].formulas, (1, 1)]
        return max(row for row, _ in places), max(column for _, column in places)

    def values(self, area: Area) -> Grid:
        values = self.cells[area.sheet].values
        return [
            [values.get((row, column)) for column in range(area.left, area.right + 1)]
            for row in range(area.top, area.bottom + 1)
        ]

    def filled(self, sheet: str) -> Mapping[Place, Value]:
        return self.cells[sheet].values

    def formulas(self, sheet: str) -> Mapping[Place, str]:
        return self.cells[sheet].formulas

    def array_at(self, cell: Area) -> Area | None:
        return self.cells[cell.sheet].arrays.get((cell.top, cell.left))

    def name(self, name: str, sheet: str) -> str | None:
        return self.names.get((sheet, name.casefold())) or self.names.get((None, name.casefold()))

    def table(self, name: str) -> ExcelTable | None:
        return self.tables.get(name.casefold())

    def shows_percent(self, cell: Area) -> bool:
        return (cell.top, cell.left) in self.cells[cell.sheet].percent

    def iterates(self) -> bool:
        return self.iterative

    def hidden_rows(self, area: Area, filtered_only: bool) -> Collection[int]:
        sheet = self.cells[area.sheet]
        return sheet.filtered if filtered_only else sheet.hidden
