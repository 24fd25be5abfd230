"""The table of footings, matched to the supports of the loads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import name_suggestion, number, shown
from georisk_xl.cells.values import Value
from georisk_xl.errors import GeoRiskError, InputError
from georisk_xl.problem.builtin.quantities import QUANTITIES, key_of, scale_of
from georisk_xl.problem.builtin.rows import LOADS, SIDEWAYS, unit_of
from georisk_xl.problem.problem import Problem
from georisk_xl.tables.cases import Case, Column, read_cases
from georisk_xl.tables.headed import text_of
from georisk_xl.tables.loads import Loads
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Row, Variable

PLAIN_NUMBERS = ("b", "l", "x", "y")  # a footing's plain numbers, which are no part of its Problem


@dataclass(eq=False)
class Pad:
    """Lengths are in m, and None where they are not given."""

    name: Value
    where: str
    support: int | None  # in the loads
    problem: Problem | None = None
    b: float | None = None
    l: float | None = None  # noqa: E741 - the row's key
    x: float | None = None
    y: float | None = None
    fault: GeoRiskError | None = None
    warnings: list[str] = field(default_factory=list)


def read_footings(block: Block | None) -> tuple[dict[int, Column], list[Case]]:
    if block is None or not block.filled():
        return {}, []
    columns, cases = read_cases(block, may_be_empty=True)
    keys = [key_of(column.name) for column in columns.values()]
    for column, key in zip(columns.values(), keys):
        if key in (*LOADS, *SIDEWAYS) or keys.count(key) > 1:
            raise InputError(
                column.where,
                f"{column.name} is a load, or is repeated. Remove this column; loads have their own table.",
            )
        if key not in (*QUANTITIES, *PLAIN_NUMBERS):
            raise InputError(
                column.where,
                f"There is no row called {column.name}. {name_suggestion(column.name, ['x', 'y', 'B', 'L', 'D', 'height'])}",
            )
    return columns, cases


def length_unit(shared: dict[str, Variable], columns: dict[int, Column]) -> tuple[str, float]:
    """That of B wherever it is stated, or else that of D."""
    for key in ("b", "l", "d"):
        for column in columns.values():
            if key_of(column.name) == key and column.unit:
                return column.unit, scale_of(column.name, column.unit, "m", column.where)
        if (row := shared.get(key)) and row.unit.strip("-"):
            return row.unit.split("; ")[0], row.scale
    return "m", 1.0


def pads_of(
    footings: Block | None,
    loads_block: Block,
    loads: Loads,
    listed: list[Case],
    shared: dict[str, Variable],
    columns: dict[int, Column],
    metres: float,
) -> Iterator[tuple[Pad, Case | None]]:
    """Those of the table of footings, in its order; then every other support."""
    index = {alias.casefold(): i for i, alias in enumerate(loads.aliases) if alias}
    names = {text_of(name).casefold(): i for i, name in enumerate(loads.names)}
    if (
        not listed
        or not all(text_of(case.name).casefold() in index for case in listed)
        or all(text_of(case.name).casefold() in names for case in listed)
    ):
        index = names
    sizes = {key: row.mean * row.scale for key in ("b", "l") if (row := shared.get(key))}
    taken = set()
    for case in listed:
        assert footings
        support = index.get(text_of(case.name).casefold())
        pad = Pad(case.name, footings.where(case.row), support, None, sizes.get("b"), sizes.get("l"))
        try:
            if support is None:
                raise InputError(
                    pad.where, f"The loads have no support called {shown(case.name)}. Check its name."
                )
            if support in taken:
                raise InputError(pad.where, f"{shown(case.name)} is listed twice. Remove one row.")
            taken.add(support)
            for c, entry in case.entries.items():
                if (key := key_of(columns[c].name)) in PLAIN_NUMBERS:
                    where, unit = footings.where(case.row, c), columns[c].unit
                    value = number(entry, where, columns[c].name) * (
                        scale_of(columns[c].name, unit, "m", columns[c].where) if unit else metres
                    )
                    if key in ("b", "l") and not 0 < value <= 100:
                        raise InputError(
                            where,
                            f"{columns[c].name} is {value:g} m. Type a size above 0 and up to 100 m, or give the column its unit.",
                        )
                    setattr(pad, key, value)
            pad.fault = loads.faults.get(support)
        except InputError as error:
            pad.fault = error
        yield pad, case
    for i, name in enumerate(loads.names):
        if i not in taken:
            yield (
                Pad(
                    name,
                    loads_block.where(loads.rows[i]),
                    i,
                    None,
                    sizes.get("b"),
                    sizes.get("l"),
                    fault=loads.faults.get(i),
                ),
                None,
            )


def own_rows(
    shared: dict[str, Variable],
    columns: dict[int, Column],
    entries: Sequence[tuple[int, Value]],
    block: Block | None,
    case: Case | None,
    options: Options,
    pad: Pad,
) -> Iterator[Variable]:
    """A footing's value replaces a row's mean. Any characteristic value moves in proportion."""
    rows = {key: row for key, row in shared.items() if key not in PLAIN_NUMBERS}
    for c, entry in entries:
        assert block
        assert case
        column, where = columns[c], block.where(case.row, c)
        key, value = key_of(column.name), number(entry, where, column.name)
        row = rows.get(key) or Variable(column.name, Row(where, ()), "constant", value, known_as=key)
        if column.unit:
            value *= (
                scale_of(column.name, column.unit, unit_of(key, options.shape != "strip"), column.where)
                / row.scale
            )
        characteristic = (
            None if row.characteristic is None or not row.mean else row.characteristic * value / row.mean
        )
        rows[key] = replace(
            row.at_level(value),
            characteristic=characteristic,
            row=Row(where, ()),
            unit=row.unit or column.unit,
        )
    return iter(rows.values())
