"""The table of evidence: a row for each thing that was observed."""

from typing import NamedTuple

from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import keyword, number, shown, split_unit
from georisk_xl.cells.values import is_blank
from georisk_xl.errors import InputError
from georisk_xl.tables.cases import Column
from georisk_xl.tables.headed import NOTES, Headed, text_of

_OWN = {"observed": "Observed", "value": "Value", "sd": "SD", "unit": "Unit", "units": "Unit"}
_MOST_ROWS = 200


class Observation(NamedTuple):
    observed: str
    value: float | None
    sd: float | None
    unit: str
    stated: dict[Column, tuple[float, str]]  # what each row was at the time, and where that is typed
    places: dict[str, str]  # of Observed, Value, SD and Unit


def read_evidence(block: Block) -> list[Observation]:
    top = next(
        (
            r
            for r, row in enumerate(block.values[:10])
            if "observed" in (keyword(text_of(title)) for title in row)
        ),
        None,
    )
    if top is None:
        raise InputError(
            block.where(), "The evidence has no header of Observed, Value and SD. Include it in the range."
        )
    columns, rows, units = dict[str, int](), dict[str, Column](), dict[str, str]()
    for c, title in enumerate(block.values[top]):
        name, unit = split_unit(text_of(title))
        if keyword(name) in NOTES or (not name and all(is_blank(row[c]) for row in block.values[top + 1 :])):
            continue
        key = _OWN.get(keyword(name), f"row {name}")
        if not name or key in columns:
            raise InputError(
                block.where(top, c),
                f"This column's header is {shown(title)}, which is empty or repeated. Type the name of a row.",
            )
        columns[key], units[key] = c, unit
        if key not in _OWN.values():
            rows[key] = Column(name, unit, block.where(top, c))
    if units.get("SD") and units["SD"] != units.get("Value"):
        raise InputError(
            block.where(top, columns["SD"]), "SD must be in the unit of Value. Give both the same unit."
        )
    table, found = Headed(block, top, columns), []
    for r in range(top + 1, len(block.values)):
        numbers = {
            key: number(cell, table.where(r, key), key.removeprefix("row "))
            for key in ("Value", "SD", *rows)
            if (cell := table.cell(r, key)) is not None
        }
        if (observed := table.cell(r, "Observed")) is None:
            if numbers:
                raise InputError(
                    table.where(r, "Observed"),
                    "This row does not say what was observed. Type it, or clear the row.",
                )
            continue
        name, unit = split_unit(text_of(observed))
        stated = {
            column: (numbers[key], table.where(r, key)) for key, column in rows.items() if key in numbers
        }
        unit = text_of(table.cell(r, "Unit")) or unit or units.get("Value", "")
        found.append(
            Observation(
                name,
                numbers.get("Value"),
                numbers.get("SD"),
                unit,
                stated,
                {key: table.where(r, key) for key in _OWN.values()},
            )
        )
    if len(found) > _MOST_ROWS:
        raise InputError(
            block.where(),
            f"There are over {_MOST_ROWS} rows of evidence. Fit many tests of one variable with GR_FIT.",
        )
    return found
