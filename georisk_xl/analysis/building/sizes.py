"""The least breadth of each footing that meets the code and the targets."""

from collections.abc import Callable

import numpy as np

from georisk_xl.analysis.answers import rounded_up
from georisk_xl.analysis.breadth import SCANNED
from georisk_xl.analysis.building import to_code
from georisk_xl.analysis.building.beta import Betas
from georisk_xl.analysis.building.group import Group
from georisk_xl.analysis.code_checks import least_breadths
from georisk_xl.arrays import Array
from georisk_xl.reliability.sizing import Goal, least, run_together

Measure = Callable[[Array, Array], Array]  # footings and breadths to a margin, which passes at 0 or more
NARROWEST, WIDEST = 0.2, 30.0  # m
BETA_TOLERANCE = 1e-3
_MORE_STEPS = 8


def code_margin(group: Group, rows: Array, breadths: Array) -> Array:
    margins = [
        np.log(breadths / NARROWEST),
        *(worst.margin for worst in to_code.strength(group, rows, breadths, sizing=True)),
    ]
    if group.building.model.settlement and group.building.cases:
        margins.append(np.log(to_code.settlement(group, rows, breadths).smooth_factor).ravel())
    return np.min(margins, axis=0)


def beta_margin(betas: Betas, rows: Array, breadths: Array) -> Array:
    targets = zip((betas.in_strength, betas.in_settlement), betas.group.building.options.beta or ())
    margins = [np.clip(solve(rows, breadths).beta, -20, 20) - target for solve, target in targets]
    return np.min([*margins, 4 * np.log(breadths / NARROWEST)], axis=0)


def sized(group: Group, betas: Betas, rows: Array) -> Array:
    """In m; NaN where none passes, or the widest of the option `sizes`."""
    options, metres = group.building.options, group.building.length_unit[1]

    def passes(some: Array, breadths: Array) -> Array:
        passing = code_margin(group, some, breadths) >= -1e-9
        if options.beta and passing.any():
            passing[passing] = beta_margin(betas, some[passing], breadths[passing]) >= -BETA_TOLERANCE
        return passing

    if options.sizes:
        found = np.full(len(rows), np.nan)
        for size in metres * np.array(options.sizes):
            if (left := np.flatnonzero(np.isnan(found))).size:
                found[left[passes(rows[left], np.full(len(left), size))]] = size
        return np.nan_to_num(found, nan=metres * options.sizes[-1])
    found = np.clip(np.sqrt(np.abs(group.forces[rows, :, 0]).sum(axis=1) / 250), 1.0, 10.0)
    if group.building.cases:
        found = least_breadths(
            lambda live, breadths: code_margin(group, rows[live], breadths), found.tolist(), True
        )
        found[found > WIDEST] = np.nan
    if options.beta:
        short = np.flatnonzero(np.isfinite(found))
        if group.building.cases and short.size:
            short = short[beta_margin(betas, rows[short], found[short]) < 0]
        found[short] = _for_beta(betas, rows[short], found[short], bool(group.building.cases))
    if not (options.step or options.beta):
        return found
    found = np.array(
        [
            rounded_up(size / metres, options.step) * metres if size == size else size
            for size in found.tolist()
        ]
    )
    # A wider base is lifted more and weighs more, so the rounded one is checked too.
    left = np.flatnonzero(np.isfinite(found))
    for _ in range(_MORE_STEPS):
        if left.size:
            left = left[code_margin(group, rows[left], found[left]) < -1e-9]
            found[left] += (options.step or 0) * metres
    found[left] = np.nan
    return found


def _for_beta(betas: Betas, rows: Array, starts: Array, only_wider: bool) -> Array:
    goal = Goal("β", BETA_TOLERANCE / 2, BETA_TOLERANCE / 2, may_jump=True)
    scan = [size for size in SCANNED[::3].tolist() if size < WIDEST]
    searches = [
        least(
            goal,
            start,
            [size for size in scan if size > start or not only_wider],
            False,
            4.0,
            start * only_wider,
            WIDEST,
        )
        for start in starts.tolist()
    ]
    return run_together(searches, lambda live, breadths: beta_margin(betas, rows[live], breadths))
