"""Calculates every formula of a snapshot: ours by the catalogue, the rest by the formula engine."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from georisk_xl.hosts.snapshot import Snapshot
from georisk_xl.sheets import limits
from georisk_xl.sheets.catalogue import CATALOGUE, Outcome, calculate
from georisk_xl.sheets.cells import Area, CellError, Grid, Place, Value
from georisk_xl.sheets.formula.engine import (
    SCIENTIFIC_FORMAT,
    engine_knows,
    from_engine,
    grid_from_engine,
    new_engine,
    to_engine,
)
from georisk_xl.sheets.formula.intersection import intersected
from georisk_xl.sheets.formula.syntax import (
    OPERATORS,
    Call,
    Literal,
    Matrix,
    Node,
    Unsupported,
    Word,
    parse_cell,
    references_in,
    unparse,
    walk,
)
from georisk_xl.sheets.typed import suggestion

_OF_OUR_OWN_MAKING = {"neg", "%", "SINGLE", "ANCHORARRAY", "LET", "LAMBDA"} | OPERATORS
_PADDED = 10_000
_GIVE_ARRAYS = frozenset(
    "MMULT MINVERSE MUNIT TRANSPOSE LINEST LOGEST TREND GROWTH FREQUENCY SEQUENCE FILTER SORT SORTBY UNIQUE HSTACK VSTACK TAKE DROP "
    "TOCOL TOROW CHOOSECOLS CHOOSEROWS WRAPROWS WRAPCOLS TEXTSPLIT MAP SCAN BYROW BYCOL MAKEARRAY RANDARRAY ANCHORARRAY".split()
)


@dataclass
class _Site:
    """One call of a GR_ function in a formula."""

    cell: Area
    name: str
    args: tuple[Node, ...]
    given: list[Any] | None = None  # the engine's latest arguments
    outcome: Outcome | None = None
    waits: bool = False  # for the engine to rest, because it reads other cells of the workbook


@dataclass
class Calculated:
    ours: dict[Area, Grid] = field(default_factory=dict)  # each cell with a GR_ formula, and what it shows
    errors: list[tuple[Area, str]] = field(default_factory=list)
    warnings: list[tuple[Area, str]] = field(default_factory=list)
    variables: set[Area] = field(default_factory=set)  # the tables that GR_ formulas read


class Calculation:
    """`run` leaves the new values and spills in the snapshot."""

    def __init__(self, book: Snapshot, variables: set[Area]) -> None:
        """`variables` are cells known to hold variables, besides those that GR_ formulas read."""
        self.book, self.result = book, Calculated(variables=set(variables))
        self.engine = new_engine()
        self.sites: list[_Site] = []
        self.trees: dict[Area, Node] = {}
        self.texts: dict[Area, str] = {}  # as the engine has them
        self.spilling: set[Area] = set()
        self.shapes: dict[Area, tuple[int, int]] = {}
        self.kept: dict[Area, str] = {}  # formulas that keep their stored value, and why
        self.extents: dict[str, tuple[int, int]] = {}
        self.interruption: BaseException | None = None

    def run(self) -> Calculated:
        self.engine.register_function("GEORISK_CALL", self._call, min_args=1, max_args=None)
        self.engine.register_function("GEORISK_FIT", _fitted, min_args=3, max_args=3)
        self.engine.register_function("GEORISK_SPILL", self._spill, min_args=4, max_args=4)
        self._load()
        for _ in range(len(self.sites) + 3):
            self._evaluate()
            self._collect()
            changed = {site.cell for site in self.sites if site.waits and self._revised(site)}
            if not changed:
                break
            for cell in changed:
                self.engine.set_formula(cell.sheet, cell.top, cell.left, self.texts[cell])
        self._report()
        return self.result

    def _load(self) -> None:
        for name in self.book.cells:
            self.engine.add_sheet(name)
        for name, sheet in self.book.cells.items():
            for place, text in sheet.formulas.items():
                cell = Area.at(name, *place)
                try:
                    self.texts[cell] = "=" + unparse(self._for_engine(cell, text))
                except Unsupported as error:
                    self.kept[cell] = str(error)
            constants = {
                place: value
                for place, value in sheet.values.items()
                if not self._is_calculated(Area.at(name, *place))
            }
            for cell in (cell for cell in self.kept if cell.sheet == name):
                constants.setdefault((cell.top, cell.left), CellError.NAME)
            # From the bottom up: the engine copies a sheet each time that it grows.
            for row, column, values in reversed(list(_runs(constants))):
                self.engine.set_values_batch(name, row, column, [[to_engine(value) for value in values]])
        for cell, text in list(self.texts.items()):
            try:
                self.engine.set_formula(cell.sheet, cell.top, cell.left, text)
            except Exception as error:  # the engine's errors share no base class
                self.kept[cell] = f"the formula engine refuses it ({error})"
                del self.texts[cell]
                self.engine.set_value(
                    cell.sheet,
                    cell.top,
                    cell.left,
                    to_engine(self.book.cells[cell.sheet].values.get(cell[1:3], CellError.NAME)),
                )

    def _is_calculated(self, cell: Area) -> bool:
        return (self.book.array_at(cell) or cell).cell() in self.texts

    def _for_engine(self, cell: Area, text: str) -> Node:
        sheet, place = self.book.cells[cell.sheet], (cell.top, cell.left)
        tree = parse_cell(text, cell, self.book)
        nodes = list(walk(tree))
        called = {node.name for node in nodes if isinstance(node, Call)}
        ours, block = any(name.startswith("GR_") for name in called), sheet.arrays.get(place)
        arrays = bool(called & _GIVE_ARRAYS) or any(isinstance(node, Matrix) for node in nodes)
        # A program that stores no values, as openpyxl, has no way to mark a formula as one that spills.
        spills = place in sheet.dynamic or (
            block is None and (ours or (arrays and place not in sheet.values))
        )
        self.trees[cell] = tree = intersected(tree, cell, legacy=block is None and not spills)
        local = {node.name.upper() for node in nodes if isinstance(node, Word)}
        for name in called - _OF_OUR_OWN_MAKING - local - CATALOGUE.keys():
            if name.startswith("GR_"):
                raise Unsupported(f"there is no function {name} ({suggestion(name, CATALOGUE)})")
            if not engine_knows(name):
                raise Unsupported(f"it uses {name}")
        tree = self._rewritten(tree, cell)
        if spills:
            self.spilling.add(cell)
            return Call(
                "GEORISK_SPILL",
                (tree, Literal(cell.sheet), Literal(float(cell.top)), Literal(float(cell.left))),
            )
        return (
            Call("GEORISK_FIT", (tree, *(Literal(float(size)) for size in (block or cell).shape)))
            if block or arrays
            else tree
        )

    def _rewritten(self, node: Node, cell: Area) -> Node:
        if not isinstance(node, Call):
            return node
        if node.name in CATALOGUE:
            node = Call(
                node.name, tuple(self._shortened(arg) if isinstance(arg, Area) else arg for arg in node.args)
            )
        args = tuple(self._rewritten(arg, cell) for arg in node.args)
        if node.name in CATALOGUE:
            self.sites.append(_Site(cell, node.name, node.args))
            return Call("GEORISK_CALL", (Literal(len(self.sites) - 1.0), *args))
        if node.name == "SINGLE":
            return Call("GEORISK_FIT", (*args, Literal(1.0), Literal(1.0)))
        if (
            node.name == "TEXT"
            and isinstance(args[-1], Literal)
            and SCIENTIFIC_FORMAT.fullmatch(str(args[-1].value))
        ):
            return Call("GEORISK_SCIENTIFIC", args)
        if node.name == "ANCHORARRAY" and isinstance(args[0], Area):
            fixed = self.book.array_at(args[0])
            if fixed and args[0][1:3] not in self.book.cells[args[0].sheet].dynamic:
                return fixed
        return Call(node.name, args)

    def _shortened(self, area: Area) -> Area:
        """The engine would pass all million rows of a whole column. Some are kept for what may spill there."""
        if area.size <= _PADDED:
            return area
        if area.sheet not in self.extents:
            self.extents[area.sheet] = self.book.extent(area.sheet)
        rows, columns = (end + limits.VARIABLES for end in self.extents[area.sheet])
        return area._replace(
            bottom=min(area.bottom, max(area.top, rows)), right=min(area.right, max(area.left, columns))
        )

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
        grid = site.outcome.grid if site.outcome else [[CellError.NA]]
        return (
            to_engine(grid[0][0])
            if len(grid) == len(grid[0]) == 1
            else [[to_engine(value) for value in row] for row in grid]
        )

    def _calculate(self, site: _Site) -> Outcome:
        args: list[tuple[Grid, Area | None] | None] = []
        for node, value in zip(site.args, site.given or ()):
            grid = grid_from_engine(value)
            area = node.sized(len(grid), len(grid[0])) if isinstance(node, Area) else None
            # The engine drops trailing empty cells.
            if isinstance(node, Area) and node.size <= _PADDED and area != node:
                rows, columns = node.shape
                grid, area = (
                    [[*row, *[None] * (columns - len(row))] for row in [*grid, *[[]] * (rows - len(grid))]],
                    node,
                )
            args.append(None if node == Literal(None) else (grid, area))
        return calculate(site.name, args, self.book)

    def _revised(self, site: _Site) -> bool:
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

    def _report(self) -> None:
        result, sites = self.result, defaultdict(list)
        for site in self.sites:
            sites[site.cell].append(site)
            if CATALOGUE[site.name].takes_problem and len(site.args) > 1 and isinstance(site.args[1], Area):
                result.variables.add(site.args[1])
        for cell, calls in sites.items():
            block = self.book.array_at(cell) or cell
            result.ours[cell] = self.book.values(block)
            outcomes = [site.outcome for site in calls if site.outcome]
            result.warnings += [(cell, warning) for outcome in outcomes for warning in outcome.warnings]
            shown = result.ours[cell][0][0]
            if failures := [outcome.error for outcome in outcomes if outcome.error]:
                result.errors.append((cell, str(failures[0])))
            elif shown is CellError.SPILL:
                rows, columns = self.shapes.get(cell, (1, 1))
                result.errors.append(
                    (
                        cell,
                        f"The result needs {cell.sized(rows, columns)}, which is not empty. Clear those cells, or move the formula.",
                    )
                )
            elif isinstance(shown, CellError) and cell not in self.kept:
                result.errors.append(
                    (cell, f"The formula gives {shown}. Check its other parts, and that it is not circular.")
                )
        for cell, reason in self.kept.items():
            stored = self.book.cells[cell.sheet].values.setdefault((cell.top, cell.left), CellError.NAME)
            if stored is CellError.NAME:
                result.errors.append(
                    (
                        cell,
                        f"This formula has no stored value and cannot be calculated headless: {reason}. Rewrite it, or save the workbook in Excel first.",
                    )
                )
            elif self._fed_by_variable(cell):
                result.errors.append(
                    (
                        cell,
                        f"This formula depends on a variable, but cannot be calculated headless: {reason}. Its stored value may be out of date; rewrite it.",
                    )
                )
            else:
                result.warnings.append((cell, f"This formula keeps its stored value, because {reason}."))

    def _fed_by_variable(self, start: Area) -> bool:
        sources = self.result.variables | {self.book.array_at(cell) or cell for cell in self.result.ours}
        seen, todo = {start}, [start]
        while todo:
            for area in self._areas_read(todo.pop()):
                if any(area.overlaps(source) for source in sources):
                    return True
                cells = (Area.at(area.sheet, *place) for place in self.book.clipped(area).places())
                found = {(self.book.array_at(cell) or cell).cell() for cell in cells} - seen
                todo += (formula for formula in found if formula in self.trees or formula in self.kept)
                seen |= found
        return False

    def _areas_read(self, cell: Area) -> Iterator[Area]:
        if cell in self.trees:
            yield from (node for node in walk(self.trees[cell]) if isinstance(node, Area))
        else:
            yield from references_in(self.book.formulas(cell.sheet)[cell.top, cell.left], cell, self.book)


def _runs(values: dict[Place, Value]) -> Iterator[tuple[int, int, list[Value]]]:
    """Each unbroken run of cells along a row."""
    start, run = (0, 0), list[Value]()
    for place in sorted(values):
        if place != (start[0], start[1] + len(run)):
            if run:
                yield *start, run
            start, run = place, []
        run.append(values[place])
    if run:
        yield *start, run


def _fitted(value: Any, rows: float, columns: float) -> Any:
    """As Excel fills an array formula's block: a single row or column repeats, and the rest is #N/A."""
    grid = value if isinstance(value, list) and value else [[value]]
    height, width = len(grid), len(grid[0])
    filled = [
        [
            grid[r * (height > 1)][c * (width > 1)]
            if (r < height or height == 1) and (c < width or width == 1)
            else to_engine(CellError.NA)
            for c in range(int(columns))
        ]
        for r in range(int(rows))
    ]
    return filled if rows * columns > 1 else filled[0][0]
