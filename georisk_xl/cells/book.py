"""What a host lets the engine read of a workbook."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from georisk_xl import limits
from georisk_xl.cells.areas import Area
from georisk_xl.cells.block import Block
from georisk_xl.cells.values import Grid, Value
from georisk_xl.errors import InputError

MARKER = "GeoRisk XL results. The next run replaces this sheet."  # in A1; part of the stored format


WORKINGS = "Workings"  # the hidden sheet that holds a template's array formulas


@dataclass(frozen=True)
class ExcelTable:
    area: Area  # with its header and totals
    columns: tuple[str, ...]
    header_rows: int = 1
    total_rows: int = 0


class Book(ABC):
    reads_in_blocks = False  # each read is slow, so it pays to say beforehand what will be wanted

    @abstractmethod
    def sheets(self) -> list[str]: ...

    @abstractmethod
    def extent(self, sheet: str) -> tuple[int, int]:
        """The last row and column in use."""

    @abstractmethod
    def values(self, area: Area) -> Grid: ...

    @abstractmethod
    def formulas(self, sheet: str) -> Mapping[tuple[int, int], str]:
        """By row and column, in Excel's English syntax."""

    @abstractmethod
    def array_at(self, cell: Area) -> Area | None:
        """The array formula or spill that holds this cell. Its formula is at its top left."""

    @abstractmethod
    def name(self, name: str, sheet: str) -> str | None:
        """The formula of a defined name, as seen from a sheet."""

    @abstractmethod
    def table(self, name: str) -> ExcelTable | None: ...

    @abstractmethod
    def shows_percent(self, cell: Area) -> bool: ...

    @abstractmethod
    def iterates(self) -> bool:
        """Whether iterative calculation is on."""

    @abstractmethod
    def hidden_rows(self, area: Area, filtered_only: bool) -> Collection[int]: ...

    def expect(self, areas: Iterable[Area]) -> None:  # noqa: B027 - a book in memory needs no notice
        """These values are about to be read."""

    def value(self, cell: Area) -> Value:
        return self.values(cell)[0][0]

    def is_results_sheet(self, sheet: str) -> bool:
        return self.value(Area.at(sheet, 1, 1)) == MARKER

    def filled(self, sheet: str) -> Mapping[tuple[int, int], Value]:
        """Every value on a sheet, by row and column."""
        grid = self.block(Area(sheet, 1, 1, *self.extent(sheet))).values
        return {
            (r, c): value
            for r, row in enumerate(grid, 1)
            for c, value in enumerate(row, 1)
            if value is not None
        }

    def clipped(self, area: Area) -> Area:
        """Without the empty cells that a whole-column or whole-row reference drags along."""
        if area.size > 10_000:
            rows, columns = self.extent(area.sheet)
            area = area._replace(
                bottom=max(area.top, min(area.bottom, rows)), right=max(area.left, min(area.right, columns))
            )
        if area.size > limits.RANGE_CELLS:
            raise InputError(
                area, f"The range has over {limits.RANGE_CELLS:,} cells. Refer to a smaller one."
            )
        return area

    def block(self, area: Area) -> Block:
        area = self.clipped(area)
        return Block(self.values(area), area)
