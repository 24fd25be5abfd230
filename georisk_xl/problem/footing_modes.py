"""A real footing's modes of failure, as a series system."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError
from georisk_xl.footing import margins
from georisk_xl.footing.contact import Contact, contact
from georisk_xl.footing.footing import Number
from georisk_xl.problem.footing_rows import HORIZONTAL, PARTS, acting, footing_of
from georisk_xl.problem.problem import Problem, Values
from georisk_xl.reliability.limit_state import LimitState, Runs

Safety = Callable[[Values], Number]  # a mode's safety factor, from the values of the rows
OTHER_MODES: Mapping[str, Callable[[Contact], Number]] = {
    "sliding": margins.sliding,
    "flotation": margins.flotation,
}


def modes_of(problem: Problem, chosen: str | None = None) -> tuple[str, ...]:
    """A footing that floats has no margin in bearing, so mode=bearing keeps flotation."""
    water, depth = problem.by_key.get("water"), problem.by_key.get("d")
    floats = False
    if water and depth:
        highest = (water.marginal.low if water.marginal else water.mean) * water.scale
        floats = max(highest, 0) < (depth.marginal.high if depth.marginal else depth.mean) * depth.scale
    possible = ["bearing", *["sliding"] * bool(acting(problem, HORIZONTAL)), *["flotation"] * floats]
    chosen = chosen or problem.options.mode
    chosen = "all" if chosen == "strength" else chosen
    if chosen not in ("all", *possible):
        cause = (
            "the model does not give it. Add Elastic or Burland"
            if chosen == "settlement"
            else (
                "there is no horizontal load. Add H"
                if chosen == "sliding"
                else "no water reaches the base. Check water and D"
            )
        )
        raise InputError(
            problem.options.where("mode"), f"mode is {chosen}, but {cause}, or remove the option."
        )
    return tuple(
        mode for mode in possible if chosen in ("all", mode) or (chosen, mode) == ("bearing", "flotation")
    )


def mode_state(
    problem: Problem, name: str, safety: Safety, values: Callable[[Array], Values] | None = None
) -> LimitState:
    def model(u: Array) -> Runs:
        g = each_of(safety((values or problem.scalars)(u)), u) - 1
        return Runs(g, g)

    return problem.limit_state_of(model, ratio=True, name=name)


def folds_of(problem: Problem) -> dict[int, float]:
    """Where each random H or M changes sign, with its other parts at their means."""
    folds = {}
    for parts in list(PARTS.values())[1:]:
        for row in acting(problem, parts):
            zero = row.mean - sum(problem.means.get(key, 0) for key in parts) / row.scale
            if (
                row.marginal
                and row.marginal.low < zero < row.marginal.high
                and abs(zero - row.mean) < 2.5 * row.marginal.sd
            ):
                with np.errstate(all="ignore"):
                    fold = float(row.marginal.to_normal(np.array([zero]))[0])
                if abs(fold) < 2.5:
                    folds[problem.joint.groups[row.key].start] = fold
    return folds


def each_of(value: Number, u: Array) -> Array:
    """A value for each row of u, where nothing random enters it too."""
    return value if np.shape(value) == (len(u),) else np.full(len(u), np.asarray(value).item())


def in_series(first: LimitState, modes: Sequence[LimitState]) -> LimitState:
    """The response stays that of `first`. The other modes cost next to nothing."""
    covered = first.modes or [first] * (first in modes)
    others = [mode for mode in modes if mode not in covered]

    def least(g: Array, u: Array) -> Array:
        return reduce(np.minimum, [g] * bool(covered) + [mode.model(u).g for mode in others])

    def model(u: Array) -> Runs:
        runs = first.model(u)
        return runs._replace(g=least(runs.g, u))

    system = replace(
        first,
        model=model,
        margin=lambda response, u: least(first.margin(response, u), u),
        modes=tuple(modes),
        pooled=True,
        name="",
    )
    if first.costly:
        first.progress = lambda stage, runs, expected: system.report(runs)
    return system


def other_safeties(problem: Problem) -> dict[str, Safety]:
    def safety(name: str) -> Safety:
        return lambda x: OTHER_MODES[name](contact(footing_of(x, problem.options.shape)))

    return {name: safety(name) for name in modes_of(problem) if name in OTHER_MODES}


def footing_system(
    problem: Problem, bearing: LimitState, values: Callable[[Array], Values] | None = None
) -> LimitState:
    """`values` gives the rows where some are fields."""
    others = [mode_state(problem, name, safety, values) for name, safety in other_safeties(problem).items()]
    folds = folds_of(problem)
    for mode in (bearing, *others):
        mode.folds, mode.span = folds, bearing.span
    return in_series(bearing, [bearing] * ("bearing" in modes_of(problem)) + others)
