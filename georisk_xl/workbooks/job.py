"""What a job's workbook is drafted from, and how its files are told apart."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import keyword, number, split_unit
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError, UnusableFile
from georisk_xl.site.files import read_site
from georisk_xl.site.findings import Site, factor
from georisk_xl.site.ground_model import GroundModel, proposed, to_be_typed
from georisk_xl.site.readers.rows import Sheet, content_of, sheets_of
from georisk_xl.tables.actions import COLUMNS, read_actions
from georisk_xl.tables.headed import text_of
from georisk_xl.tables.load_header import is_header, read_header
from georisk_xl.tables.load_rows import load_in, mark_of
from georisk_xl.tables.loads import Loads, read_loads
from georisk_xl.tables.proposed_actions import Proposed, proposed_actions

_OF_SITES = (".ags", ".gef", ".xml")
_PLACE_NAMES = (
    "uniquename",
    "objectname",
    "joint",
    "node",
    "nodeno",
    "no",
    "name",
    "label",
    "support",
    "footing",
    "mark",
)


@dataclass
class Job:
    ground: GroundModel
    site: Site | None = None
    loads: list[list[Value]] = field(default_factory=list)  # with their header
    actions: list[Proposed] = field(default_factory=list)
    footings: list[list[Value]] = field(default_factory=list)  # name, x, y, B and L
    pushed: bool = True  # there are horizontal loads
    files: list[tuple[str, str]] = field(default_factory=list)  # each one's name and SHA-256
    doubts: list[str] = field(default_factory=list)
    title: str = ""


def _coordinate(title: str) -> tuple[str, str] | None:
    name, unit = split_unit(title)
    match = re.fullmatch(
        r"(?:global|coord(?:inates?)?)?([xyz]|[bl]$)(?:orr|coord(?:inates?)?)?", keyword(name)
    )
    return (match[1], unit) if match else None


def _is_places(row: Sequence[str]) -> bool:
    words, axes = set(map(keyword, row)), {found[0] for title in row if (found := _coordinate(title))}
    return (
        {"x", "y"} <= axes and bool(words & set(_PLACE_NAMES)) and not any("depth" in word for word in words)
    )


def structural_sheets(path: Path) -> tuple[list[Sheet], list[Sheet]]:
    """Those with reactions, and those with the places of the supports."""
    if path.suffix.lower() in _OF_SITES:
        return [], []
    sheets = list(sheets_of(content_of(path), path.name, lambda row: is_header(row) or _is_places(row)))
    loads = [sheet for sheet in sheets if any(map(is_header, sheet.rows[:40]))]
    named = [sheet for sheet in loads if re.search("(?i)(joint|support|nod).*reaction", sheet.name)]
    return named or loads, [
        sheet for sheet in sheets if sheet not in loads and any(map(_is_places, sheet.rows[:40]))
    ]


def read_job(paths: Sequence[Path], reading: Callable[[str], None]) -> Job:
    """Site files and reactions, in any order."""
    paths = list({path.resolve(): path for path in paths}.values())
    loads, places, site_files = list[Sheet](), list[Sheet](), list[Path]()
    for path in paths:
        own_loads, own_places = structural_sheets(path)
        loads, places = loads + own_loads, places + own_places
        if own_loads or own_places:
            reading(path.name)
        else:
            site_files.append(path)
    site = read_site(site_files, reading) if site_files else None
    job = Job(proposed(site) if site else to_be_typed(), site, title=(site_files or paths)[0].stem)
    job.files = [(path.name, sha256(content_of(path)).hexdigest()) for path in paths]
    if loads:
        add_loads(job, _joined(loads), loads[0].place.rpartition(",")[0], places)
    elif site:
        job.doubts.append(
            "There are no reactions. Type or paste them on the sheet Loads, and list their cases on the sheet Actions."
        )
    else:
        raise UnusableFile(
            f"{paths[0].name} holds only the places of supports. Add the site files or the reactions."
        )
    return job


def _joined(sheets: Sequence[Sheet]) -> list[list[Value]]:
    """From the header down, with the loads as numbers. Further sheets must have the same columns and units."""
    rows: list[list[Value]] = []
    for sheet in sheets:
        width = max(map(len, sheet.rows))
        block = Block(
            [[cell or None for cell in [*row, *[""] * (width - len(row))]] for row in sheet.rows],
            label=sheet.place.rpartition(",")[0],
        )
        header, top = read_header(block), next(r for r, row in enumerate(sheet.rows) if is_header(row))
        own, mark = [list(row) for row in block.values], mark_of(block, header)
        for row in own[header.first :]:
            for c, _ in header.forces.values():
                with suppress(InputError):  # it stays as text, and its footing's row says so
                    row[c] = row[c] and load_in(row[c], mark, "")
        start = top - (top > 0 and sum(map(bool, own[top - 1])) > 1)
        if not rows:
            rows, first = own[start:], header
        elif (header.roles, header.forces) == (first.roles, first.forces) and width == len(rows[0]):
            rows += own[header.first :]
        else:
            raise UnusableFile(
                f"{block.label} has other columns or units than the first reactions. Export them all in one table."
            )
    return rows


def add_loads(job: Job, rows: list[list[Value]], label: str, places: Sequence[Sheet] = ()) -> None:
    block = Block(rows, label=label)
    job.loads, job.actions = rows, proposed_actions(block, job.doubts)
    table: list[list[Value]] = [[*row] for row in ((*COLUMNS[:2], *COLUMNS[-2:]), *job.actions)]
    loads = read_loads(block, read_actions(Block(table), ""), None, False, [])
    job.pushed = bool(loads.forces[..., [1, 3]].any())
    known = {name: place for sheet in places for name, place in _places(sheet, loads).items()}
    job.footings = [[name, *known.get(i, ())] for i, name in enumerate(loads.names)]
    if len(known) < len(loads.names):
        job.doubts.append(
            f"x and y are missing for {len(loads.names) - len(known)} of the {len(loads.names)} supports, so the plan leaves them out and no overlap is looked for. Type them on the sheet Footings."
        )


def _places(sheet: Sheet, loads: Loads) -> dict[int, list[Value]]:
    """By support: x, y, B and L in m."""
    top = next(r for r, row in enumerate(sheet.rows) if _is_places(row))
    titles, under = (
        list(map(keyword, sheet.rows[top])),
        dict(enumerate(sheet.rows[top + 1])) if top + 1 < len(sheet.rows) else {},
    )
    word = next(word for word in _PLACE_NAMES if word in titles)
    by_alias = word in _PLACE_NAMES[:2] and any(loads.aliases)
    index = {
        name.casefold(): i for i, name in enumerate(loads.aliases if by_alias else map(text_of, loads.names))
    }
    columns = {}
    for c, title in enumerate(sheet.rows[top]):
        if found := _coordinate(title):
            unit = found[1] or ("" if re.search(r"\d", under.get(c, "")) else under.get(c, "").strip("[]()"))
            scale = factor(unit or "m", "m")
            if scale is None:
                raise UnusableFile(
                    f'{sheet.place} {top + 1}: {title} is in "{unit}", which is no length. Correct it.'
                )
            columns[found[0]] = c, scale
    axes, places = ("x", "z" if loads.axis == "Y" else "y", "b", "l"), {}
    for row in sheet.rows[top + 1 :]:
        cells = dict(enumerate(row))
        is_joint = "objecttype" not in titles or keyword(cells.get(titles.index("objecttype"), "")) == "joint"
        if is_joint and (i := index.get(text_of(cells.get(titles.index(word))).casefold())) is not None:
            values = [
                (cells.get(columns[axis][0]), columns[axis][1]) if axis in columns else (None, 1.0)
                for axis in axes
            ]
            places[i] = [
                round(number(text, f"{sheet.place} of {row[titles.index(word)]}", "A length") * scale, 6)
                if text
                else None
                for text, scale in values
            ]
    return {i: [*place] for i, place in places.items()}
