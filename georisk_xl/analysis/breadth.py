"""The least breadth of a real footing for a target β, which may level off or fall as the footing widens."""

import math

import numpy as np

from georisk_xl.errors import NoConvergence
from georisk_xl.reliability.design import Family, beta_goal, beta_of, design
from georisk_xl.reliability.form import form
from georisk_xl.reliability.sizing import NoSize, least, run

USUAL_RISE = 4.0  # of β, with the logarithm of the breadth
SCANNED = np.geomspace(0.05, 100, 56)  # m
_REMEDIES = {
    "sliding": "A wider base alone does not resist sliding: add weight or depth, or reduce H.",
    "flotation": "A wider base is lifted more: add weight, as gamma_footing, or raise the base.",
    "bearing": "Lengthen or deepen the footing, or reduce the load.",
}


def least_breadth(family: Family, target: float, start: float, metre: float, may_fall: bool) -> float:
    """`metre` is 1 m in the breadth's unit. Uplift and own weight grow with B, so β `may_fall`."""
    first, beta = family(start), beta_of(family)
    if first.costly:  # a scan would take too long
        return design(family, target, start, 0)

    def beta_or_nan(breadth: float) -> float:
        try:
            return beta(breadth)
        except NoConvergence:
            return math.nan

    try:
        return run(
            least(beta_goal(first, target), start, (metre * SCANNED).tolist(), may_fall, USUAL_RISE),
            beta_or_nan,
        )
    except NoSize as failure:
        tried = [(breadth, value) for breadth, value in failure.tried if abs(value) < 37]
    if not tried:
        raise NoConvergence(
            f"No breadth reaches β = {target:g}, as no limit state was found. Check the loads."
        )
    best = max(value for _, value in tried)
    breadth = next(breadth for breadth, value in tried if value > best - 0.005)
    modes = form(family(next((wider for wider, _ in tried if wider > breadth), breadth))).modes
    mode = modes[0][0].name if modes else "settlement"
    raise NoConvergence(
        f"No breadth reaches β = {target:g}: {mode} holds it to {best:.2f}, at about B = {breadth:.3g}. "
        + _REMEDIES.get(mode.split(" ")[0].rstrip(","), "Reduce the load, or raise the limit.")
    )
