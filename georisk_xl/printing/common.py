"""What every calculation prints, and what it reads of its workbook."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from georisk_xl.analysis.calculation import Line
from georisk_xl.cells.areas import Area
from georisk_xl.cells.block import Block
from georisk_xl.cells.book import Book
from georisk_xl.cells.values import Grid, Value, is_blank
from georisk_xl.errors import InputError
from georisk_xl.formulas.syntax import Call, Unsupported, parse_cell
from georisk_xl.functions.call_arguments import argument_of
from georisk_xl.functions.catalogue import CATALOGUE, calls_in
from georisk_xl.printing.document import Heading, Part, Points, Table, Text, shown
from georisk_xl.tables.variable import Variable

NOT_COVERED = (
    "The concrete: its thickness, reinforcement, punching and bending.",
    "Overall stability, of a slope or of the site; and excavation and other temporary works.",
    "Frost, shrinkage and swelling of clay, trees, scour, collapse on wetting, and liquefaction.",
    "Tilt, immediate settlement and creep of clay, and the effect of one footing on another.",
    "Ground that differs from the model, between the holes or below them.",
)
_SIGNED = "The formulas follow the sources that are named, most of which we know from manuals and not from the originals. The engineer who signs must check them and the inputs."


def named(book: Book, name: str) -> Grid:
    """The rows of a defined name that are not empty; none where there is no such name."""
    sheet = book.sheets()[0]
    with suppress(Unsupported):
        if book.name(name, sheet) and isinstance(
            area := parse_cell(f"={name}", Area.at(sheet, 1, 1), book), Area
        ):
            return [row for row in book.block(area).values if not all(map(is_blank, row))]
    return []


def calls_of(book: Book, function: str, sheets: Sequence[str]) -> list[tuple[Area, Call]]:
    return [(cell, call) for sheet in sheets for cell, call in calls_in(book, sheet) if call.name == function]


def arguments(book: Book, cell: Area, call: Call) -> list[Block | None]:
    """One for each argument of the function."""
    try:
        given = [argument_of(book, cell, node) for node in call.args]
    except Unsupported as error:
        raise InputError(
            cell,
            f"The report cannot read this call of {call.name}: {error}. Put each argument in a cell of its own.",
        ) from None
    wanted = CATALOGUE[call.name].arguments
    blocks = [
        each and Block(*each, label=f"argument {argument.name}")
        for each, argument in zip([*given, *[None] * len(wanted)], wanted)
    ]
    if any(block is None and not argument.optional for block, argument in zip(blocks, wanted)):
        raise InputError(cell, f"This call lacks an argument. Use {CATALOGUE[call.name].signature}.")
    return blocks


def differs(book: Book, cell: Area, table: Grid) -> bool:
    """Whether the array formula at `cell` shows other numbers than these, where it shows this table."""
    held = book.values(book.array_at(cell) or cell)
    if len(held[0]) != len(table[0]) or not isinstance(held[0][0], str):
        return False
    pairs = ((a, b) for row, own in zip(held, table) for a, b in zip(row, own) if isinstance(b, float))
    return any(not isinstance(a, float) or abs(a - b) > 1e-4 * max(abs(b), 1e-3) for a, b in pairs)


def table_of(grid: Grid, size: float = 8.0) -> Table:
    """Under its first row, with no empty row or column."""
    header, *rows = (row for row in grid if not all(map(is_blank, row)))
    kept = [c for c in range(len(header)) if not rows or not all(is_blank(row[c]) for row in rows)]
    long = [max(len(shown(row[c])) for row in (header, *rows)) > 28 for c in kept]
    sides = "".join("r" if any(isinstance(row[c], float) for row in rows) else "l" for c in kept)
    return Table(
        [shown(header[c]) for c in kept],
        [[shown(row[c]) for c in kept] for row in rows],
        list(map(float, long)),
        sides,
        size,
    )


def variables_table(variables: Sequence[Variable], sources: dict[str, str] | None = None) -> Table:
    rows: list[list[Value]] = [
        [
            row.name,
            row.kind,
            row.mean,
            row.marginal.sd if row.marginal else None,
            row.dof and round(row.dof, 1),
            row.characteristic,
            row.unit,
            (sources or {}).get(row.name),
        ]
        for row in variables
    ]
    return table_of([["Name", "Distribution", "Mean", "SD", "DOF", "Characteristic", "Unit", "From"], *rows])


def checks_in_full(lines: Iterable[Line]) -> Iterator[Part]:
    """A table a check. Values that are given stand together at its head."""
    for check, each in groupby(lines, lambda line: line.check):
        own = list(each)
        verdict = own[-1].numbers.rpartition(": ")[2] if own[-1].symbol == "Utilisation" else ""
        yield Heading(f"{check[0].upper()}{check[1:]}" + f": {verdict}" * bool(verdict))
        given = "; ".join(
            f"{line.symbol} = {shown(line.value)} {line.unit}".strip().replace(" °", "°")
            for line in own
            if line.formula == "given"
        )
        rows = [[line.formula] for line in own if line.symbol == "Combination"] + [
            [f"Given: {given}"]
        ] * bool(given)
        for line in own:
            if line.symbol != "Combination" and line.formula != "given":
                working = line.formula + f" = {line.numbers}" * bool(
                    line.numbers and line.numbers != line.formula and line.numbers != shown(line.value)
                )
                rows.append(
                    [
                        line.symbol,
                        working,
                        shown(line.value, 2 if line.symbol.startswith(("Util", "β")) else None),
                        line.unit,
                        line.clause,
                    ]
                )
        yield Table((), rows, (0.16, 1.0, 0.12, 0.09, 0.36), "llrll", 7.5)


def closing(book: Book, files: Sequence[tuple[str, str]]) -> Iterator[Part]:
    if choices := named(book, "choices"):
        yield Heading("Choices and assumptions", 1)
        yield Table(
            [shown(title) for title in choices[0]],
            [[shown(value) or "–" for value in row] for row in choices[1:]],
            (0.8, 0.6, 2),
            "lll",
        )
    yield Heading("What this calculation does not cover", 1)
    yield Points(NOT_COVERED)
    yield Text(_SIGNED)
    if listed := [*([shown(row[0]), shown(row[-1])] for row in named(book, "files")), *map(list, files)]:
        yield Heading("Files")
        yield Table(("Name", "SHA-256"), listed, (1, 0), "ll", 7.5)


def warnings_listed(texts: Iterable[str], title: str = "Warnings") -> list[Part]:
    listed = list(dict.fromkeys(texts))
    return [Heading(title), Points(listed) if listed else Text("None.")]
