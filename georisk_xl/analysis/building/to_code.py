"""The code's checks of a group of footings, in every combination."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from georisk_xl.analysis.building.group import Group
from georisk_xl.arrays import Array
from georisk_xl.codes.code import DesignCase
from georisk_xl.codes.combinations import Combinations, combinations
from georisk_xl.codes.design_values import design_footing
from georisk_xl.codes.eurocode import LASTING, SERVICE
from georisk_xl.footing.check import CheckResult
from georisk_xl.footing.checks import UNFACTORED
from georisk_xl.footing.footing import Forces, is_zero

_AT_ONCE = 60_000  # footings × combinations; more would leave the processor's cache


class Worst(NamedTuple):
    """One check in its worst combination, for each footing."""

    case: DesignCase
    check: str
    combination: Array  # its index
    utilisation: Array
    margin: Array  # the logarithm of a safety factor that stays finite and keeps a slope
    eccentricity_ratio: Array


def in_combinations(
    group: Group, case: DesignCase, chosen: Combinations, rows: Array, breadths: Array
) -> dict[str, CheckResult]:
    """Each of the case's checks, as arrays (footing, combination)."""
    footing = group.footing(group.characteristic, rows, breadths)
    if not is_zero(footing.ground.kh):
        seismic = [i for i, action in enumerate(group.building.loads.actions) if action.kind == "seismic"]
        footing = footing._replace(
            ground=footing.ground._replace(kh=footing.ground.kh * chosen.factors[:, seismic].any(axis=1))
        )
    designed, factoring = design_footing(case, footing, chosen, group.forces[rows])
    return {name: check(designed, factoring) for name, check in group.checks(case.checks).items()}


def strength(group: Group, rows: Array, breadths: Array, sizing: bool = False) -> Iterator[Worst]:
    """`sizing` leaves out all but the margin."""
    for case in group.building.cases:
        chosen = combinations(case, group.building.loads.actions)
        if not chosen.each:
            continue
        size, parts = max(_AT_ONCE // len(chosen.each), 1), dict[str, list[tuple[Array, ...]]]()
        for start in range(0, len(rows), size):
            some = slice(start, start + size)
            shape = len(rows[some]), len(chosen.each)
            for name, result in in_combinations(group, case, chosen, rows[some], breadths[some]).items():
                parts.setdefault(name, []).append(_worst(result, shape, sizing))
        for name, found in parts.items():
            yield Worst(case, name, *(np.concatenate(column) for column in zip(*found)))


def _worst(result: CheckResult, shape: tuple[int, int], sizing: bool) -> tuple[Array, ...]:
    factors = np.broadcast_to(result.smooth_factor, shape)
    margin = np.log(factors.min(axis=1))
    if sizing:
        return (margin,) * 4
    used = np.broadcast_to(result.utilisation, shape)
    worst = np.where(np.isinf(used).any(axis=1), factors.argmin(axis=1), used.argmax(axis=1))
    return worst, used.max(axis=1), margin, np.broadcast_to(result.eccentricity_ratio, shape).max(axis=1)


def heaviest(group: Group, case: DesignCase, rows: Array) -> tuple[Array, Array]:
    """The index of the combination with the greatest V, and that V."""
    loads = group.forces[rows, :, 0] @ combinations(case, group.building.loads.actions).factors[:, :-1].T
    return loads.argmax(axis=1), loads.max(axis=1)


def settlement(group: Group, rows: Array, breadths: Array) -> CheckResult:
    """Clay consolidates under the quasi-permanent loads, and other soil settles under the characteristic ones."""
    footing = group.footing(group.characteristic, rows, breadths)
    characteristic, lasting = (heaviest(group, case, rows)[1][:, None] for case in (SERVICE, LASTING))
    return group.checks(["settlement"])["settlement"](
        footing._replace(forces=Forces(characteristic), lasting=lasting), UNFACTORED
    )
