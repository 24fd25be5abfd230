"""A first table of actions, from the names of a building's load cases."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from georisk_xl.cells.block import Block
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError
from georisk_xl.tables.case_names import likely_kind
from georisk_xl.tables.load_header import read_header
from georisk_xl.tables.load_rows import load_rows
from georisk_xl.tables.loads import refuse_only_combinations


class Proposed(NamedTuple):
    name: str
    kind: str
    group: str = ""
    reverse: str = ""


def proposed_actions(block: Block, doubts: list[str]) -> list[Proposed]:
    """Wind and seismic cases each exclude their own kind, and one with no opposite is also tried reversed."""
    header = read_header(block)
    rows = list(load_rows(block, header, Counter()))
    refuse_only_combinations(block, rows)
    forces: dict[str, dict[Value, list[float]]] = {}
    kinds: dict[str, str | None] = {}
    spelt: dict[str, str] = {}  # letter case does not count
    for row in rows:
        if not row.aside:
            name = spelt.setdefault(row.cases[0].casefold(), row.cases[0])
            kinds.setdefault(name, "seismic" if row.unsigned else likely_kind(name))
            if not isinstance(row.forces, InputError):
                forces.setdefault(name, {})[str(row.support)] = row.forces
    totals = {
        name: np.sum(list(each.values()), axis=0)[[0, 1, 3] if header.is_ours else [0, 1, 2]]
        for name, each in forces.items()
    }
    if unknown := [name for name, kind in kinds.items() if kind is None]:
        if "dead" not in kinds.values():
            heaviest = max(unknown, key=lambda name: float(np.abs(totals.get(name, 0)).max()))
            kinds[heaviest] = "dead"
            unknown.remove(heaviest)
            doubts.append(
                f"No load case is named as dead, so the heaviest, {heaviest}, is taken as that. Check the sheet Actions."
            )
        if unknown:
            doubts.append(
                f"The names of these load cases do not show their kind: {', '.join(unknown)}. They are taken as storage, which is never reduced. Choose their kinds on the sheet Actions."
            )
    unsigned = {spelt.get(row.cases[0].casefold()) for row in rows if row.unsigned}

    def action(name: str, kind: str) -> Proposed:
        if kind not in ("wind", "seismic"):
            return Proposed(name, kind)
        others = [totals[other] for other in totals if other != name and kinds[other] == kind]
        opposed = name in totals and _has_opposite(totals[name], others, _vertical(totals, kinds))
        return Proposed(name, kind, kind, "spectrum" if name in unsigned else "no" if opposed else "yes")

    return [action(name, kind or "storage") for name, kind in kinds.items()]


def _vertical(totals: dict[str, np.ndarray], kinds: dict[str, str | None]) -> int:
    return int(
        np.abs(sum((total for name, total in totals.items() if kinds[name] == "dead"), np.zeros(3))).argmax()
    )


def _has_opposite(total: np.ndarray, others: Sequence[np.ndarray], vertical: int) -> bool:
    own = np.delete(total, vertical)
    return any(
        own @ (other := np.delete(each, vertical)) < -0.9 * np.linalg.norm(own) * np.linalg.norm(other)
        for each in others
    )
