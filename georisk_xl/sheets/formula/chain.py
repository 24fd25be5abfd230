"""Follows a cell's formulas back to the variables, and compiles the whole chain."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from georisk_xl.errors import InputError
from georisk_xl.sheets import limits
from georisk_xl.sheets.book import Book
from georisk_xl.sheets.cells import Area, CellError, Value
from georisk_xl.sheets.formula.compiler import PLACE_FUNCTIONS, RANDOM_FUNCTIONS, Scope
from georisk_xl.sheets.formula.intersection import intersected
from georisk_xl.sheets.formula.program import Builder, Operand, Program, Scalar, Slot, Table
from georisk_xl.sheets.formula.range_functions import as_table
from georisk_xl.sheets.formula.syntax import Call, Node, Unsupported, parse_cell, walk
from georisk_xl.sheets.typed import shown

# These read the variables' statistics, not their values, so to a model they are constants.
_STATISTICS = frozenset(
    ["GR_BETA", "GR_PF", "GR_FORM", "GR_DESIGN", "GR_FRAGILITY", "GR_ELLIPSE", "GR_LIMITSTATE", "GR_CHECK"]
)


class _NotYet(Exception):
    """A reference worked out on the way leads to formulas that are still to be compiled."""

    def __init__(self, formulas: list[Area]) -> None:
        self.formulas = formulas


class Chain:
    """`inputs` gives the variable that each input cell stands for."""

    def __init__(self, book: Book, inputs: Mapping[Area, str]) -> None:
        self.book, self.inputs = book, inputs
        self.builder = Builder()
        self.varying: dict[Area, Scalar] = {cell: self.builder.input(name) for cell, name in inputs.items()}
        self.constants: dict[Area, Value] = {}  # the cells whose values went into the program
        self._done: set[Area] = set()
        self._trees: dict[Area, Node] = {}
        self._sources: dict[Area, list[Area]] = {}
        self._order: list[Area] = []

    def compile(self, outputs: Sequence[Area]) -> Program:
        self.follow(outputs)
        for output in outputs:
            if not isinstance(self.varying.get(output), Slot):
                raise InputError(
                    output,
                    "This cell depends on no random variable. Make its formulas read the Mean cells of the variables table, or name their input cells in a Cell column.",
                )
            result = self.varying[output]
            if isinstance(result, Slot) and result.kind == "logical":
                raise InputError(
                    output,
                    "This cell is TRUE or FALSE. Use a cell that is ≤ 0 at failure, such as capacity / demand − 1.",
                )
        program = self.builder.program([self.varying[output] for output in outputs])
        self._verify(outputs)
        return program

    def follow(self, cells: Sequence[Area]) -> None:
        """Depth first, with a stack of its own: a chain may be deeper than Python's."""
        stack, open_ = [(formula, False) for cell in cells for formula in self._formulas_in(cell)], set()
        while stack:
            formula, ready = stack.pop()
            if formula in self._done:
                continue
            try:
                if ready:
                    self._compile_formula(formula)
                    open_.discard(formula)
                    self._done.add(formula)
                    continue
                needed = [source for area in self._read_by(formula) for source in self._formulas_in(area)]
            except _NotYet as more:
                needed = more.formulas
            except Unsupported as error:
                raise InputError(
                    formula.cell(),
                    f"This cell is part of the model, but {error}. Rewrite it, or move any constant part to a cell of its own.",
                ) from None
            open_.add(formula)
            if circle := next((source for source in needed if source in open_), None):
                raise InputError(
                    formula.cell(),
                    f"The model is circular: this cell reads {circle.cell()}, which depends on it. Break the circle.",
                )
            stack += [(formula, True), *((source, False) for source in needed if source not in self._done)]

    def _formulas_in(self, area: Area) -> list[Area]:
        """Each formula that fills a cell of the area; an array formula is its whole block."""
        if area not in self._sources:
            formulas = self.book.formulas(area.sheet)
            cells = (Area.at(area.sheet, *place) for place in self.book.clipped(area).places())
            found = (
                self.book.array_at(cell) or (cell if cell[1:3] in formulas else None)
                for cell in cells
                if cell not in self.inputs
            )
            self._sources[area] = [formula for formula in dict.fromkeys(found) if formula]
        return self._sources[area]

    def _read_by(self, formula: Area) -> Iterator[Area]:
        if formula not in self._trees:
            if len(self._trees) >= limits.CHAIN_CELLS:
                raise Unsupported(f"the model has over {limits.CHAIN_CELLS:,} formulas")
            tree = parse_cell(
                self.book.formulas(formula.sheet).get((formula.top, formula.left), "=NA()"),
                formula.cell(),
                self.book,
            )
            self._trees[formula] = intersected(
                tree, formula.cell(), legacy=self.book.array_at(formula.cell()) is None
            )
        stack = [self._trees[formula]]
        while stack:
            node = stack.pop()
            if isinstance(node, Area):
                yield node
            elif isinstance(node, Call) and node.name not in _STATISTICS:
                stack.extend(node.args)

    def _compile_formula(self, formula: Area) -> None:
        tree = self._trees[formula]
        called = {node.name for node in walk(tree) if isinstance(node, Call)}
        if random := called & RANDOM_FUNCTIONS:
            raise Unsupported(f"it uses {random.pop()}, and randomness belongs in the variables table")
        scope = Scope(
            self.builder,
            str(formula.cell()),
            lambda word: CellError.NAME,
            self._table,
            lambda name, args: self._place(name, args, formula),
        )
        areas = list(self._read_by(formula))
        for node in walk(tree) if called & PLACE_FUNCTIONS else ():
            if (
                isinstance(node, Call)
                and node.name in ("OFFSET", "INDIRECT", "ANCHORARRAY", ":")
                and not called & _STATISTICS
            ):
                areas.append(as_table(scope.compile(node)).area or formula)
        if not any(
            Area.at(area.sheet, *place) in self.varying
            for area in areas
            for place in self.book.clipped(area).places()
        ):
            return
        result = as_table(scope.compile(tree))
        height, width = result.shape
        for row, column in formula.places():
            r, c = (row - formula.top) * (height > 1), (column - formula.left) * (width > 1)
            item = result.rows[r][c] if r < height and c < width else CellError.NA
            cell = Area.at(formula.sheet, row, column)
            if isinstance(item, Slot) and cell not in self.inputs:
                self.varying[cell] = item
                self._order.append(cell)

    def _table(self, area: Area) -> Table:
        if waiting := [formula for formula in self._formulas_in(area) if formula not in self._done]:
            raise _NotYet(waiting)
        if area in self.varying:
            return Table([[self.varying[area]]], area)
        area = self.book.clipped(area)
        rows: list[list[Scalar]] = [list(row) for row in self.book.values(area)]
        for row, column in area.places():
            cell, line = Area.at(area.sheet, row, column), rows[row - area.top]
            value = line[column - area.left]
            if cell in self.varying:
                line[column - area.left] = self.varying[cell]
            elif not isinstance(value, Slot):
                self.constants[cell] = value
        return Table(rows, area)

    def _place(self, name: str, args: list[Operand], formula: Area) -> Operand:
        """The functions whose arguments or results are places."""
        area = as_table(args[0]).area if args else formula
        if name in ("ROWS", "COLUMNS") and args:
            return float(as_table(args[0]).shape[name == "COLUMNS"])
        others = [as_table(arg).rows[0][0] for arg in args[name != "INDIRECT" :]]
        found: Node | None = None
        if name == "INDIRECT" and len(others) == 1 and isinstance(others[0], str):
            found = parse_cell(others[0], formula.cell(), self.book)
        elif area and name in ("ROW", "COLUMN") and area.shape[name == "COLUMN"] == 1:
            return float(area.top if name == "ROW" else area.left)
        elif area and name == "ANCHORARRAY":
            found = self.book.array_at(area) or area
        elif area and name == ":" and (end := as_table(args[1]).area):
            found = Area(
                area.sheet,
                min(area.top, end.top),
                min(area.left, end.left),
                max(area.bottom, end.bottom),
                max(area.right, end.right),
            )
        elif area and name == "OFFSET" and all(item is None or isinstance(item, float) for item in others):
            down, across, height, width = (
                int(item) if isinstance(item, float) else 0 for item in [*others, *[None] * 4][:4]
            )
            found = area.cell(down, across).sized(height or area.shape[0], width or area.shape[1])
        if (
            not isinstance(found, Area)
            or not 1 <= found.top <= found.bottom
            or not 1 <= found.left <= found.right
        ):
            raise Unsupported(f"the cells that its {'range' if name == ':' else name} reads are not fixed")
        return self._table(found)

    def _verify(self, outputs: Sequence[Area]) -> None:
        """Trust the program only if it gives what the sheet shows."""
        current = {}
        for cell, name in self.inputs.items():
            value = self.book.value(cell)
            current[name] = self.builder.number(value)
        program = self.builder.program([self.varying[cell] for cell in self._order])
        calculated = dict(zip(self._order, program(current, 1)[:, 0]))
        typical = float(np.median(np.abs(np.nan_to_num(list(calculated.values()))))) if calculated else 0.0

        def differs(cell: Area) -> bool:
            value = self.builder.number(self.book.value(cell))
            assert isinstance(value, float)
            return not np.isclose(calculated[cell], value, rtol=1e-7, atol=1e-11 * typical, equal_nan=True)

        for output in outputs:
            value = self.book.value(output)
            if not isinstance(value, float) and output not in self.inputs:
                raise InputError(
                    output, f"The model's cell shows {shown(value)}, not a number. Mend it first."
                )
            if output in calculated and differs(output):
                cell = next(cell for cell in self._order if differs(cell))
                raise InputError(
                    cell,
                    f"The sheet shows {shown(self.book.value(cell))} here, but the compiled formula gives {calculated[cell]:g}. Recalculate the workbook, or write this formula another way.",
                )
