"""The loads of a building: the forces of each action on each support."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from georisk_xl import limits
from georisk_xl.arrays import Array
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import either, shown
from georisk_xl.cells.values import Value
from georisk_xl.codes.actions import Action
from georisk_xl.errors import InputError
from georisk_xl.tables.actions import SKIP, LoadCase
from georisk_xl.tables.load_header import Header, read_header
from georisk_xl.tables.load_rows import COMBINATIONS, ENVELOPES, LoadRow, load_rows
from georisk_xl.tables.reactions import on_footing, upward_axis

_TWISTS = 0.05  # m: a torsion over this times the support's greatest V is worth a word


@dataclass(frozen=True)
class Loads:
    """A case with several steps, or with no signs, is several actions that exclude each other."""

    names: list[Value]
    aliases: list[str]  # a program's other name for each support
    rows: list[int]  # the first of each
    actions: tuple[Action, ...]
    cases: list[LoadCase]  # of each action
    forces: Array  # (support, action, component)
    faults: dict[int, InputError]  # by support
    has_units: bool
    axis: str  # the vertical one, of reactions


def refuse_only_combinations(block: Block, rows: Sequence[LoadRow]) -> None:
    if not rows:
        raise InputError(
            block.where(), "There are no loads under the header. Give a row for each support and load case."
        )
    if all(row.aside and (row.certain or row.aside != ENVELOPES) for row in rows):
        raise InputError(
            block.where(rows[0].row),
            f"These loads hold only {either(sorted({row.aside for row in rows}))}, such as {shown(rows[0].cases[0])}. "
            "The code's factors and β need the actions apart. Export each load case, unfactored.",
        )


def read_loads(
    block: Block, cases: Sequence[LoadCase], vertical: str | None, per_metre: bool, warnings: list[str]
) -> Loads:
    header, left_out = read_header(block, per_metre), Counter[str]()
    every = list(load_rows(block, header, left_out))
    refuse_only_combinations(block, every)
    kept = list(_matched(block, header, every, cases, left_out, warnings))
    supports = {row.support: row for row in reversed(every)}
    firsts = sorted(supports.values(), key=lambda row: row.row)
    if len(firsts) > limits.CASES:
        raise InputError(block.where(), f"There are {len(firsts):,} supports. Give up to {limits.CASES:,}.")
    index, faults = {row.support: i for i, row in enumerate(firsts)}, dict[int, InputError]()
    for row, _ in kept:
        if isinstance(row.forces, InputError):
            faults.setdefault(index[row.support], row.forces)
    kept = [(row, case) for row, case in kept if not isinstance(row.forces, InputError)]
    forces, axis = _forces(block, header, kept, vertical, warnings)
    steps = defaultdict[LoadCase, dict[str, Array]](dict)
    seen, unsigned = dict[tuple[int, str, str], int](), {case for row, case in kept if row.unsigned}
    for (row, case), line in zip(kept, forces):
        i = index[row.support]
        if (first := seen.setdefault((i, case.action.name, row.step), row.row)) != row.row:
            message = f"This is a second row for {case.action.name} on this support; see {block.where(first)}. Remove one, or add them."
            faults.setdefault(i, InputError(block.where(row.row), message))
        if row.step not in steps[case]:
            steps[case][row.step] = np.zeros((len(firsts), 5))
        steps[case][row.step][i] = line
    variants = [
        (action, case, each)
        for case in cases
        if case in steps
        for action, each in _variants(case, steps[case], case.unsigned or case in unsigned)
    ]
    if not variants:
        raise InputError(
            block.where(),
            "Every load case is skipped or has a fault. " + " ".join(map(str, list(faults.values())[:1])),
        )
    warnings += [
        f"{case.where}: The action {case.action.name} has no loads. Remove it, or check its name."
        for case in cases
        if case not in steps and case.action.kind != SKIP
    ]
    if left_out:
        warnings.append(
            f"{block.where()}: Left out {', '.join(f'{count:,} rows of {what}' for what, count in left_out.items())}."
        )
    shared = len({label for _, label in index}) < len(index)  # a label may be used again on another storey
    names = [(row.unique or " ".join(row.support)) if shared else row.name for row in firsts]
    actions, owners, columns = zip(*variants)
    return Loads(
        names,
        [row.unique for row in firsts],
        [row.row for row in firsts],
        actions,
        list(owners),
        np.stack(columns, axis=1),
        faults,
        not header.unitless,
        axis,
    )


def _matched(
    block: Block,
    header: Header,
    rows: Sequence[LoadRow],
    cases: Sequence[LoadCase],
    left_out: Counter[str],
    warnings: list[str],
) -> Iterator[tuple[LoadRow, LoadCase]]:
    by_name, doubted = {case.action.name.casefold(): case for case in cases}, set()
    for row in rows:
        case = next((by_name[name.casefold()] for name in row.cases if name.casefold() in by_name), None)
        if case and case.action.kind != SKIP and row.certain:
            if row.aside == COMBINATIONS:
                raise InputError(
                    case.where,
                    f"{case.action.name} is a combination, and may be factored. List its load cases in its place.",
                )
            case = None
        if case is None and not row.aside:
            raise InputError(
                block.where(row.row, header.roles.get("case", header.roles.get("both", 0))),
                f"The load case {shown(row.cases[0])} is in no action. Add it to the actions; with the kind skip, to leave it out.",
            )
        if case is None or case.action.kind == SKIP:
            left_out[
                row.aside
                if row.certain or (case is None and row.aside == ENVELOPES)
                else f"{row.aside or 'skipped cases'} ({row.cases[0]})"
            ] += 1
            continue
        if row.aside and case not in doubted:
            doubted.add(case)
            warnings.append(
                f"{case.where}: {case.action.name} looks like one of a program's {row.aside}, but is taken as an unfactored load case. Check it."
            )
        yield row, case


def _forces(
    block: Block,
    header: Header,
    kept: Sequence[tuple[LoadRow, LoadCase]],
    vertical: str | None,
    warnings: list[str],
) -> tuple[Array, str]:
    rows = np.array([row.forces for row, _ in kept]).reshape(len(kept), 5 if header.is_ours else 6)
    dead = rows[np.array([case.action.is_permanent for _, case in kept], bool)]
    if header.is_ours:
        if vertical:
            warnings.append(
                f"{block.where()}: The option vertical does nothing with loads that are headed V, H and M. Remove it."
            )
        if dead[:, 0].sum() < 0:
            warnings.append(
                f"{block.where()}: The dead loads lift the building. V is positive downward, so check its sign."
            )
        return rows, ""
    if header.unitless:
        warnings.append(
            f"{block.where()}: The reactions state no units, so they are taken in kN and m. Add them to the header."
        )
    axis, sign = upward_axis(dead, header.on_support, vertical, block.where(), warnings)
    forces, torsion = on_footing(rows, axis, sign, header.on_support)
    if len(kept) and np.abs(torsion).max() > _TWISTS * np.abs(forces[:, 0]).max():
        worst = kept[int(np.abs(torsion).argmax())][0]
        warnings.append(
            f"{block.where(worst.row)}: Torsion about the vertical, of up to {np.abs(torsion).max():.3g} kN·m, is not checked. Allow for it in sliding."
        )
    return forces, axis


def _variants(case: LoadCase, steps: dict[str, Array], unsigned: bool) -> Iterator[tuple[Action, Array]]:
    action, distinct = case.action, dict[str, Array]()
    for step, forces in steps.items():
        if not any(np.allclose(forces, other, 1e-6, 1e-6) for other in distinct.values()):
            distinct[step] = forces
    if unsigned:
        greatest = np.max(np.abs(list(distinct.values())), axis=0)
        ways = product(*((1, -1) if column.any() else (1,) for column in greatest.T))
        distinct = {"".join("+" if sign > 0 else "−" for sign in signs): greatest * signs for signs in ways}
        action = action._replace(reverses=False)
    if len(distinct) == 1:
        yield action, next(iter(distinct.values()))
        return
    if action.is_permanent:
        raise InputError(
            case.where,
            f"{action.name} is dead, but has several steps or no signs. Export its last step alone.",
        )
    for step, forces in distinct.items():
        yield (
            action._replace(
                name=f"{action.name} ({step.removeprefix('Step By Step ')})",
                group=action.group or f"steps of {action.name}",
            ),
            forces,
        )
