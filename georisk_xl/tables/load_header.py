"""The header of a table of loads: our own, or that of a structural program's reactions."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import keyword, shown, split_unit, tidy
from georisk_xl.cells.units import read_unit
from georisk_xl.cells.values import Value, is_blank
from georisk_xl.errors import InputError
from georisk_xl.tables.headed import NOTES

OURS, THEIRS = ("V", "H", "M", "HL", "ML"), ("FX", "FY", "FZ", "MX", "MY", "MZ")
_ROLES = {  # for each, the best header first
    "name": "name label jointlabel joint node nodeno nodenumber support supportno footing mark column point pad id no",
    "unique": "uniquename",
    "story": "story storey",
    "both": "nodecase nodecasemode",
    "case": "case outputcase loadcase loadcasecombo casecombo load lc loading action loadpattern loadname",
    "title": "casename",
    "type": "casetype",
    "step": "steptype",
    "number": "stepnumber stepnum",
}
_OUR_WORDS = {keyword(name): name for name in OURS} | {"hb": "H", "mb": "M"}
_COMPONENT = re.compile(
    r"(?i)(?:global ?)?(force|moment|[FPRM])[-_ ]?([XYZ123])['′]?(?:[ ,]*[(\[]?([^()\[\]]+)[)\]]?)?"
)


class Header(NamedTuple):
    first: int  # the first row of loads
    roles: dict[str, int]
    forces: dict[str, tuple[int, float]]  # by component: its column, and its unit in kN and m
    on_support: bool  # they are not reactions, but the forces on the support
    unitless: list[str]

    @property
    def is_ours(self) -> bool:
        return self.forces.keys() <= set(OURS)


def _component(title: Value) -> tuple[str, str] | None:
    """Its name and its unit."""
    if not isinstance(title, str):
        return None
    if (match := _COMPONENT.fullmatch(tidy(title))) and (
        not match[3] or read_unit(match[3]) or "(" in title or "[" in title
    ):
        axis = match[2].upper().translate(str.maketrans("123", "XYZ"))
        return ("M" if match[1][0] in "Mm" else "F") + axis, match[3] or ""
    name, unit = split_unit(title)
    return (_OUR_WORDS[keyword(name)], unit) if keyword(name) in _OUR_WORDS else None


def is_header(row: Sequence[Value]) -> bool:
    found = {each[0] for title in row if (each := _component(title))}
    return len(found & set(THEIRS)) > 1 or "FZ" in found or ("V" in found and "case" in _roles([row]))


def _roles(rows: Sequence[Sequence[Value]]) -> dict[str, int]:
    """A title may be in the header's row, in the one above, or split between the two."""
    titles = [[keyword(value) if isinstance(value, str) else "" for value in column] for column in zip(*rows)]
    roles: dict[str, int] = {}
    for role, words in _ROLES.items():
        fitting = (
            c
            for word in words.split()
            for c, parts in enumerate(titles)
            if word in ("".join(parts), parts[-1] or parts[0])
        )
        if (c := next((c for c in fitting if c not in roles.values()), None)) is not None:
            roles[role] = c
    return roles


def read_header(block: Block, per_metre: bool = False) -> Header:
    values = block.values
    top = next((r for r, row in enumerate(values[:40]) if is_header(row)), None)
    if top is None:
        raise InputError(
            block.where(),
            "The loads have no header of Name, Case and V, nor one of reactions such as FX, FY and FZ. Include it in the range.",
        )
    roles = _roles(values[max(top - 1, 0) : top + 1])
    if not roles.keys() & {"name", "unique", "both"}:
        raise InputError(block.where(top), "The loads have no column that names the support. Head it Name.")
    components = {
        c: found
        for c, title in enumerate(values[top])
        if c not in roles.values() and (found := _component(title))
    }
    under = values[top + 1] if top + 1 < len(values) else [None] * len(values[top])
    has_units = any(
        isinstance(under[c], str) and re.match(r"[\[( ]*[^\W\d]", str(under[c])) for c in components
    ) and not any(isinstance(under[c], float) for c in components)
    header = Header(
        top + 1 + has_units,
        roles,
        {},
        any(re.match(r"(?i)P[-_ ]?[XYZ]", str(values[top][c])) for c in components),
        [],
    )
    for c, (name, unit) in components.items():
        if name in header.forces:
            raise InputError(block.where(top, c), f"This is a second column for {name}. Remove one.")
        unit = (
            unit
            or (str(under[c] or "").strip("[]() ") if has_units else "")
            or _unit_above(values, top, c, name)
        )
        header.forces[name] = c, _scale(name, unit, per_metre, block.where(top, c))
        header.unitless.extend([name] * (not unit))
    _refuse_doubts(block, top, header)
    return header


def _unit_above(values: Sequence[Sequence[Value]], top: int, c: int, name: str) -> str:
    """From a heading over several columns, such as Support Forces [kN]."""
    title = next((value for value in values[top - 1][c::-1] if not is_blank(value)), None) if top else None
    fits = isinstance(title, str) and ("moment" if name[0] == "M" else "force") in title.casefold()
    return split_unit(str(title))[1] if fits else ""


def _scale(name: str, unit: str, per_metre: bool, where: str) -> float:
    if not unit:
        return 1.0
    typed, ours = read_unit(unit), ("kN·m" if name[0] == "M" else "kN") + "/m" * per_metre
    if (
        not typed
        or typed.kind != (1, (name[0] == "M") - per_metre, 0)
        or (per_metre and "/" not in unit and name[0] == "M")
    ):
        raise InputError(
            where,
            f"{name} is in {shown(unit)}, which is not known or is of another kind. Give it in {ours}, or in another unit of that kind.",
        )
    return typed.size


def _refuse_doubts(block: Block, top: int, header: Header) -> None:
    names = header.forces.keys()
    if names & set(OURS) and names & set(THEIRS):
        raise InputError(
            block.where(top), "The loads mix V, H and M with a program's FX to MZ. Keep one set."
        )
    if header.unitless and any(scale != 1 for _, scale in header.forces.values()):
        name = header.unitless[0]
        raise InputError(
            block.where(top, header.forces[name][0]),
            f"{name} has no unit, and the other loads are not in kN and m. Give its unit.",
        )
    known = {*header.roles.values(), *(c for c, _ in header.forces.values())}
    for c, title in enumerate(block.values[top]) if header.is_ours else ():
        if (
            c not in known
            and keyword(str(title)) not in NOTES
            and not all(is_blank(row[c]) for row in block.values[header.first :])
        ):
            raise InputError(
                block.where(top, c),
                f"The loads have a column {shown(title)}. Use Name, Case, V, H, M, HL and ML, or head it Note.",
            )
