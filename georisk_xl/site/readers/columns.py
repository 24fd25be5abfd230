"""What each column of a table of tests holds, and in which unit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from georisk_xl.cells.spelling import keyword, split_unit, variable_key
from georisk_xl.errors import UnusableFile
from georisk_xl.site.findings import QUANTITIES, Site, factor

_SPELLINGS = {
    "depth": "depth depthbgl testdepth sampledepth depthbelowground diepte tiefe profondeur",
    "from": "from top depthfrom fromdepth topdepth depthtop",
    "z": "z",
    "location": "location locationid hole holeid borehole boreholeid boreholeno bh bhid bhno boring locaid id cpt",
    "soil": "soil soiltype description soildescription material lithology uscs",
    "stratum": "stratum layer geology geologycode",
    "quantity": "quantity parameter test",
    "value": "value result",
    "unit": "unit units",
    "note": "note",
    "energy": "energy energyratio er erat",
    "N": "n spt sptn nspt nvalue sptnvalue blows blowcount",
    "N60": "n60 sptn60",
    "phi": "phi frictionangle",
    "c": "c cohesion",
    "su": "su cu undrainedstrength undrainedshearstrength",
    "gamma": "gamma unitweight bulkunitweight bulkdensity",
    "qc": "qc coneresistance",
    "fs": "fs sleevefriction",
    "u2": "u2",
    "water": "water waterdepth gwl",
    "mv": "mv",
    "e0": "e0 voidratio",
    "Cc": "cc",
    "Cr": "cr cs",
    "LL": "ll wl liquidlimit",
    "PI": "pi ip plasticityindex",
}
_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_OF_GRADING = re.compile(r"d(10|30|50|60)|fines|uniformity")


class Column(NamedTuple):
    """`name` is empty for one that is not read."""

    title: str
    name: str
    unit: str


def named(title: str) -> Column:
    """A header's meaning, by its words alone."""
    words, unit = split_unit(title.replace("_", " "))
    if name := _NAMES.get(keyword(variable_key(words))):
        return Column(title, name, unit)
    return Column(title, _NAMES.get(keyword(variable_key(title)), ""), "")


def is_header(row: Sequence[str]) -> bool:
    """Whether it names a depth and something else."""
    return sum(map(bool, row)) > 1 and any(
        named(title).name in ("depth", "from", "z") for title in row if len(title) < 60
    )


def is_row_of_units(row: Sequence[str], columns: Sequence[Column]) -> bool:
    """Whether it has a unit of length under the depth, or no depth and a unit under a quantity."""
    cells = {column.name: cell.strip("()[] ") for column, cell in zip(columns, row)}
    depth = cells.get("depth") or cells.get("from") or cells.get("z")
    if depth and depth != "-":
        return factor(depth, "m") is not None
    return any(
        name in (*QUANTITIES, "value") and re.search(r"^[^\d<>.-]", cell) for name, cell in cells.items()
    )


def told_apart(
    columns: list[Column], body: Sequence[Sequence[str]], where: str, site: Site, file: str
) -> list[Column]:
    """Sets aside each column that only looks like a quantity, and refuses two that claim the same one."""
    names = [column.name for column in columns]
    graded = any(_OF_GRADING.match(keyword(column.title)) for column in columns)
    decided = []
    for c, column in enumerate(columns):
        word, values = keyword(split_unit(column.title)[0]), _numbers(body, c)
        plain = column.unit in ("", "-") and "unit" not in names
        other = ""
        if (
            column.name == "N"
            and word == "n"
            and ("%" in column.unit or (values and max(values) < 1 and max(values) > 0))
        ):
            other = "porosity"
        elif (word == "cu" and plain and (graded or column.unit or names.count("su") > 1)) or (
            word == "cu" and plain and "Cc" in names and not {"e0", "Cr", "mv"} & set(names)
        ):
            other = "coefficient of uniformity"
        elif word == "cu" and plain and values and max(values) < 15:
            raise UnusableFile(
                f'{where}: "{column.title}" may be a strength or the coefficient of uniformity. Give its unit, as in cu (kPa), or remove it.'
            )
        elif (
            word == "cc"
            and not {"e0", "Cr", "mv"} & set(names)
            and (graded or any(keyword(each.title) == "cu" for each in columns))
        ):
            other = "coefficient of curvature"
        elif column.name in ("z", "from") and ("depth" in names or (column.name == "z" and "from" in names)):
            other = "level" if column.name == "z" else "second depth"
        elif column.name == "quantity" and "value" not in names:
            other = "label"
        if other or (column.title and not column.name):
            site.notes.append(
                f'Left out the column "{column.title}" of {file}'
                + (f", which is taken as a {other}." if other else ".")
            )
        decided.append(column._replace(name="") if other else column)
    return _without_twins(decided, where)


def _without_twins(columns: list[Column], where: str) -> list[Column]:
    first: dict[str, Column] = {}
    for c, column in enumerate(columns):
        twin = first.setdefault(column.name, column)
        if twin is not column and column.name in (*QUANTITIES, "depth", "from", "z", "value"):
            raise UnusableFile(
                f'{where}: "{twin.title}" and "{column.title}" could both be {column.name}. Rename or remove one.'
            )
        if twin is not column and column.name != "unit":
            columns[c] = column._replace(name="")
    return columns


def _numbers(body: Sequence[Sequence[str]], c: int) -> list[float]:
    return [float(row[c]) for row in body[:2000] if c < len(row) and re.fullmatch(r"\d+\.?\d*", row[c])]
