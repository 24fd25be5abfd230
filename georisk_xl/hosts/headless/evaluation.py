"""Calculates chosen formulas of a snapshot: ours by the catalogue, the rest by the formula engine."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from georisk_xl.cells.areas import Area
from georisk_xl.cells.values import CellError, Grid, Value
from georisk_xl.formulas.engine import from_engine, grid_from_engine, grid_to_engine, to_engine
from georisk_xl.formulas.syntax import Call, Literal, Node, Unsupported, unparse
from georisk_xl.functions.catalogue import CATALOGUE, Outcome, calculate
from georisk_xl.hosts.headless.dependencies import Dependencies
from georisk_xl.hosts.headless.loading import loaded_engine
from georisk_xl.hosts.headless.translation import PADDED, SCRATCH, Translator
from georisk_xl.hosts.headless.trial import REFUSED, agree

_MOST_PASSES = 1000
_LARGE = 2000  # cells


@dataclass
class Site:
    """One call of a GR_ function in a formula."""

    cell: Area
    name: str
    args: tuple[Node, ...]
    given: list[Any] | None = None  # the engine's latest arguments
    outcome: Outcome | None = None
    waits: bool = False  # for the engine to rest, because it reads other cells of the workbook


class Evaluation:
    """`run` leaves the new values and spills in the snapshot."""

    def __init__(self, formulas: Dependencies, chosen: Collection[Area]) -> None:
        self.book = formulas.book
        self.sites: list[Site] = []
        self.data: dict[Area, Grid] = {}
        self.texts: dict[Area, str] = {}  # as the engine has them
        self.refused: dict[Area, str] = {}  # formulas that keep their stored value, and why
        self.spilling: set[Area] = set()
        self.shapes: dict[Area, tuple[int, int]] = {}
        self.unsettled: list[Area] = []  # in circles that do not converge
        self.interruption: BaseException | None = None
        translator = Translator(self.book, self._site)
        for cell in (cell for cell in formulas.trees if cell in chosen):
            try:
                self.texts[cell] = "=" + unparse(
                    self._for_engine(cell, *translator(cell, formulas.trees[cell]))
                )
            except Unsupported as error:
                self.refused[cell] = str(error)
        closers = formulas.circle_closers(self.texts) if self.book.iterative else []
        # Each holds a value, and its formula works out the next one on the scratch sheet.
        self.held = {
            cell: Area.at(SCRATCH, row, 2)
            for row, cell in enumerate(closers, 1)
            if formulas.block(cell) == cell and cell not in self.spilling
        }
        read = " ".join(self.texts.values())
        unread = (
            []
            if formulas.far_reaching
            else [
                name
                for name in self.book.cells
                if not self.book.formulas(name) and "'" not in name and name not in read
            ]
        )
        self.engine = loaded_engine(self.book, translator, self.texts, unread)
        self.engine.register_function("GEORISK_CALL", self._call, min_args=1, max_args=None)
        self.engine.register_function("GEORISK_SPILL", self._spill, min_args=4, max_args=4)

    def run(self) -> "Evaluation":
        for cell in sorted(self.texts, reverse=True):  # the engine copies a sheet each time that it grows
            try:
                self.engine.set_formula(*self.held.get(cell, cell)[:3], self.texts[cell])
            except Exception:  # the engine's errors share no base class
                self.refused[cell] = REFUSED
                del self.texts[cell]
                self.held.pop(cell, None)
                stored = self.book.value(cell)
                self.engine.set_value(*cell[:3], to_engine(CellError.NAME if stored is None else stored))
        for _ in range(len(self.sites) + 3):
            self._iterate() if self.held else self._evaluate()
            self._collect()
            changed = {site.cell for site in self.sites if site.waits and self._revised(site)}
            if not changed:
                break
            for cell in changed:
                self.engine.set_formula(*self.held.get(cell, cell)[:3], self.texts[cell])
        return self

    def _site(self, cell: Area, call: Call, args: tuple[Node, ...]) -> Node:
        model = call.args[0] if call.args and CATALOGUE[call.name].takes_problem else None
        # A cell that shows text may be a verdict.
        waits = isinstance(model, Area) and any(
            place in self.book.formulas(model.sheet) for place in model.places()
        )
        if (
            call.name in ("GR_CHECK", "GR_BUILDING")
            and len(call.args) > 1
            and isinstance(table := call.args[1], Area)
        ):
            # It follows the table's formulas back to any GR_FIT.
            waits |= any(
                table.overlaps(Area.at(table.sheet, *place)) for place in self.book.formulas(table.sheet)
            )
        self.sites.append(Site(cell, call.name, call.args, waits=waits))
        sent = (Literal(0.0) if self._is_plain_data(node) else arg for node, arg in zip(call.args, args))
        return Call("GEORISK_CALL", (Literal(len(self.sites) - 1.0), *sent))

    def _is_plain_data(self, node: Node) -> bool:
        """A large range on a sheet with no formulas, which a function can read with no help from the engine."""
        return (
            isinstance(node, Area)
            and node.size > _LARGE
            and node.sheet in self.book.cells
            and not self.book.formulas(node.sheet)
        )

    def _for_engine(self, cell: Area, tree: Node, spills: bool, fitted: bool) -> Node:
        if spills:
            self.spilling.add(cell)
            return Call(
                "GEORISK_SPILL",
                (tree, Literal(cell.sheet), Literal(float(cell.top)), Literal(float(cell.left))),
            )
        shape = (self.book.array_at(cell) or cell).shape
        return Call("GEORISK_FIT", (tree, *(Literal(float(size)) for size in shape))) if fitted else tree

    def _iterate(self) -> None:
        """From the stored values, or from empty cells as Excel does; from 1 where 0 leads to an error."""
        stored = [self.book.value(cell) for cell in self.held]
        for fallback in (0.0, 1.0):
            values: list[Value] = [
                value if isinstance(value, float) and value else fallback for value in stored
            ]
            for _ in range(_MOST_PASSES):
                self._hold(values)
                following = [from_engine(self.engine.get_value(*place[:3])) for place in self.held.values()]
                self.unsettled = [
                    cell for cell, old, new in zip(self.held, values, following) if not agree(old, new, 1e-12)
                ]
                values, last = following, values
                if not self.unsettled:
                    break
            if not any(isinstance(value, CellError) for value in values):
                break
        # A chain with a rounding in it may hop for ever between near values.
        self.unsettled = [
            cell for cell, old, new in zip(self.held, last, values) if not agree(old, new, 1e-3)
        ]
        if self.unsettled:
            self._hold(
                [CellError.NUM if cell in self.unsettled else value for cell, value in zip(self.held, values)]
            )

    def _hold(self, values: list[Value]) -> None:
        for cell, value in zip(self.held, values):
            self.engine.set_value(*cell[:3], to_engine(value))
        self._evaluate()

    def _evaluate(self) -> None:
        try:
            self.engine.evaluate_all()
        finally:
            # The engine would turn Ctrl-C, or a fault of ours, into a cell's error value.
            if self.interruption:
                raise self.interruption

    def _call(self, index: float, *given: Any) -> Any:
        site = self.sites[int(index)]
        site.given = list(given)
        if self.interruption:
            return None
        model = grid_from_engine(given[0]) if given and CATALOGUE[site.name].takes_problem else []
        site.waits = site.waits or any(not isinstance(value, str) for row in model for value in row)
        try:
            if not site.waits:
                site.outcome = self._calculate(site)
        except BaseException as interruption:
            self.interruption = interruption
        return grid_to_engine(site.outcome.grid if site.outcome else [[CellError.NA]])

    def _calculate(self, site: Site) -> Outcome:
        args: list[tuple[Grid, Area | None] | None] = []
        for node, value in zip(site.args, site.given or ()):
            if isinstance(node, Area) and self._is_plain_data(node):
                if node not in self.data:
                    self.data[node] = self.book.values(node)
                args.append((self.data[node], node))
                continue
            grid = grid_from_engine(value)
            area = node.sized(len(grid), len(grid[0])) if isinstance(node, Area) else None
            # The engine drops trailing empty cells.
            if isinstance(node, Area) and node.size <= PADDED and area != node:
                rows, columns = node.shape
                grid, area = (
                    [[*row, *[None] * (columns - len(row))] for row in [*grid, *[[]] * (rows - len(grid))]],
                    node,
                )
            args.append(None if node == Literal(None) else (grid, area))
        return calculate(site.name, args, self.book, thorough=site.name == "GR_SCHEDULE")

    def _revised(self, site: Site) -> bool:
        before, site.outcome = site.outcome, self._calculate(site)
        return before is None or before.grid != site.outcome.grid

    def _spill(self, value: Any, sheet: str, row: float, column: float) -> Any:
        self.shapes[Area.at(sheet, int(row), int(column))] = (
            (len(value), len(value[0])) if isinstance(value, list) and value else (1, 1)
        )
        return value

    def _collect(self) -> None:
        for cell in self.spilling & self.texts.keys():
            sheet = self.book.cells[cell.sheet]
            for place in (self.book.array_at(cell) or cell).places():
                sheet.values.pop(place, None)
                sheet.arrays.pop(place, None)
        for cell in self.texts:
            sheet, block = self.book.cells[cell.sheet], self.book.array_at(cell) or cell
            if cell in self.spilling:
                blocked = from_engine(self.engine.get_value(*cell[:3])) is CellError.SPILL
                block = cell if blocked else cell.sized(*self.shapes.get(cell, (1, 1)))
                if block.size > 1 or blocked:
                    sheet.dynamic.add((cell.top, cell.left))
                if (cell.top, cell.left) in sheet.dynamic:
                    sheet.arrays |= dict.fromkeys(block.places(), block)
            for place in block.places():
                value = from_engine(self.engine.get_value(cell.sheet, *place))
                sheet.values[place] = 0.0 if value is None else value
