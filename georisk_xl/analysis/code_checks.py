"""A footing's checks in every combination of one design case, and the least breadth that passes them."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from georisk_xl.analysis.breadth import SCANNED
from georisk_xl.arrays import Array
from georisk_xl.codes.actions import Action
from georisk_xl.codes.code import DesignCase
from georisk_xl.codes.combinations import combinations
from georisk_xl.codes.design_values import design_footing
from georisk_xl.footing.check import CheckResult
from georisk_xl.footing.footing import Footing
from georisk_xl.problem.builtin.modes import Check
from georisk_xl.reliability.sizing import Goal, least, run_together

_JUST_PASSING = Goal("The margin", 2e-9, 1e-9, may_jump=True)  # in the logarithm of the safety factor


def results(
    case: DesignCase, modes: Mapping[str, Check], footing: Footing, actions: tuple[Action, ...], forces: Array
) -> dict[str, CheckResult]:
    """Each mode's result, with a combination along the last axis. `footing` has characteristic values."""
    designed, factoring = design_footing(case, footing, combinations(case, actions), forces)
    return {name: check(designed, factoring) for name, check in modes.items()}


def least_breadths(margin: Callable[[Array, Array], Array], starts: Sequence[float], may_fall: bool) -> Array:
    """In m; NaN where none passes. `margin` takes footings and breadths, and gives the logarithm of the least safety factor."""
    searches = [least(_JUST_PASSING, start, SCANNED.tolist(), may_fall, slope=2.0) for start in starts]
    return run_together(searches, margin)


def log_margin(checked: Sequence[CheckResult]) -> Array:
    """Of the worst check in the worst combination."""
    return np.log(
        np.min([np.min(np.atleast_1d(result.smooth_factor), axis=-1) for result in checked], axis=0)
    )
