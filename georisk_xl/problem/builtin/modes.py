"""A footing's modes of failure, as a series system."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError
from georisk_xl.footing import checks
from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.check import CheckResult
from georisk_xl.footing.checks import Factoring
from georisk_xl.footing.features import Takes
from georisk_xl.footing.footing import Footing, Number
from georisk_xl.problem.builtin.ground_rows import LEVEL, layer_at_base, spans
from georisk_xl.problem.builtin.quantities import LAYERED, SUFFIXES
from georisk_xl.problem.builtin.rows import (
    EITHER_WAY,
    HORIZONTAL,
    PARTS,
    acting,
    at_means,
    footing_of,
    is_plain,
    is_shaken,
)
from georisk_xl.problem.problem import Problem, Values
from georisk_xl.reliability.limit_state import SMOOTH, TIGHT, Hints, LimitState, Runs

Check = Callable[..., CheckResult]  # of a Footing and a Factoring
OTHER_CHECKS: dict[str, Check] = {
    "sliding": checks.sliding,
    "flotation": checks.flotation,
    "overturning": checks.overturning,
    "uplift": checks.uplift,
}
_WHY_NOT = {
    "settlement": "the model does not give it. Add a settlement model, as in EC7, Burland",
    "sliding": "there is no horizontal load. Add H",
    "flotation": "no water reaches the base. Check water and D",
}


def strength_modes(problem: Problem, chosen: str | None = None) -> tuple[str, ...]:
    """Those that the option `mode` asks for. A footing that floats has no margin in bearing, so mode=bearing keeps flotation."""
    possible = ["bearing"]
    if acting(problem, HORIZONTAL) or is_shaken(problem):
        possible.append("sliding")
    if _may_float(problem):
        possible.append("flotation")
    chosen = chosen or problem.options.mode
    if chosen in ("all", "strength"):
        return tuple(possible)
    if chosen not in possible:
        raise InputError(
            problem.options.where("mode"), f"mode is {chosen}, but {_WHY_NOT[chosen]}, or remove the option."
        )
    return tuple(mode for mode in possible if mode == chosen or (chosen, mode) == ("bearing", "flotation"))


def strength_checks(problem: Problem, method: BearingMethod, kinds: Sequence[str]) -> dict[str, Check]:
    """By name, each check of these kinds: on each layer that it may rest on, and in each term. A name starts with its kind."""
    rows, found = problem.by_key, dict[str, Check]()
    on_layers = (
        _on_layers(problem) if Takes.LAYERS in method.takes and not LAYERED.keys().isdisjoint(rows) else {}
    )
    two_terms = any("su" + suffix in rows and "phi" + suffix in rows for suffix in SUFFIXES)
    for kind in kinds:
        check = OTHER_CHECKS.get(kind) or partial(checks.bearing, method)
        each: dict[str, Check] = {
            name: partial(check, layer=i) for name, i in on_layers.get(kind, {}).items()
        }
        each = each or {kind: check}
        if is_shaken(problem):
            each = {name: partial(_changed, Footing.shaken, check) for name, check in each.items()}
        if two_terms and kind in ("bearing", "sliding"):
            found |= {
                f"{name}, short term": partial(_changed, _short_term, check) for name, check in each.items()
            }
            each = {f"{name}, long term": check for name, check in each.items()}
        found |= each
    return found


def _short_term(footing: Footing) -> Footing:
    return footing._replace(ground=footing.ground.short_term())


def _changed(
    change: Callable[[Footing], Footing],
    check: Check,
    footing: Footing,
    factoring: Factoring,
    **known: Number,
) -> CheckResult:
    if factoring.unfactored:
        factoring = factoring._replace(unfactored=change(factoring.unfactored))
    return check(change(footing), factoring, **known)


def _on_layers(problem: Problem) -> dict[str, dict[str, int]]:
    """For bearing and for sliding, the name and the index of each layer that may take part. That at the base is first."""
    footing, lying = at_means(problem), spans(problem)
    strong = [i for i, soil in enumerate(footing.ground.layers) if soil.has_strength]
    if strong == [0]:
        return {}
    base = max([strong[0], *(i for i in strong if i <= layer_at_base(footing))])
    under = [
        i
        for i, below in zip(strong, [*strong[1:], None])
        if i != base and (below is None or lying[below].most > LEVEL)
    ]
    return {
        "bearing": {"bearing": base}
        | {f"bearing, {'punching into' if i > base else 'on'} layer {i + 1}": i for i in under},
        "sliding": {"sliding": base}
        | {f"sliding, on layer {i + 1}": i for i in under if i < base or lying[i].least <= LEVEL},
    }


def _may_float(problem: Problem) -> bool:
    water, depth = problem.by_key.get("water"), problem.by_key.get("d")
    if not (water and depth):
        return False
    highest = (water.marginal.low if water.marginal else water.mean) * water.scale
    return max(highest, 0) < (depth.marginal.high if depth.marginal else depth.mean) * depth.scale


def mode_state(
    problem: Problem, name: str, check: Check, values: Callable[[Array], Values] | None = None
) -> LimitState:
    """`values` gives the rows where some are fields."""
    shape, values = problem.options.shape, values or problem.values

    def model(u: Array) -> Runs:
        result = check(footing_of(values(u), shape), checks.UNFACTORED)
        g = each_of(result.smooth_factor, u) - 1
        return Runs(g, g if result.response is None else each_of(result.response, u))

    return problem.limit_state_of(
        model, ratio=True, name=name, tolerance=SMOOTH, hints=Hints(one_of_many="layer" in name)
    )


def folds_of(problem: Problem) -> dict[int, float]:
    """Where each random H or M changes sign, with its other parts at their means."""
    folds = {}
    for parts in list(PARTS.values())[1:]:
        for row in acting(problem, parts):
            zero = row.mean - sum(problem.means.get(key, 0) for key in parts) / row.scale
            marginal = row.marginal
            if (
                marginal
                and marginal.low < zero < marginal.high
                and abs(zero - row.mean) < EITHER_WAY * marginal.sd
            ):
                with np.errstate(all="ignore"):
                    fold = float(marginal.to_normal(np.array([zero]))[0])
                if abs(fold) < EITHER_WAY:
                    folds[problem.joint.groups[row.key].start] = fold
    return folds


def each_of(value: Number, u: Array) -> Array:
    """A value for each row of u, where nothing random enters it too."""
    if type(value) is np.ndarray and value.shape == (len(u),):
        return value
    return np.full(len(u), np.asarray(value).item())


def in_series(problem: Problem, first: LimitState, modes: Sequence[LimitState]) -> LimitState:
    """The system of these modes. Its response is that of `first`, which need not be one of them."""
    if is_plain(problem):  # as in the papers, β is then the distance to the nearest point alone
        first.name, first.tolerance = "", first.tolerance if first.costly else TIGHT
        return first
    folds, others = folds_of(problem), [mode for mode in modes if mode is not first]
    for mode in (first, *others):
        mode.hints.folds, mode.hints.span = folds, first.hints.span

    def least(g: Array, u: Array) -> Array:
        margins = [mode.model(u).g for mode in others]
        return reduce(np.minimum, [g, *margins] if first in modes else margins)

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
        hints=replace(first.hints),
    )
    if first.costly:
        first.progress = lambda stage, runs, expected: system.report(runs)
    return system
