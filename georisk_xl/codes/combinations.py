"""From a design case and the actions to their combinations."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from georisk_xl import limits
from georisk_xl.arrays import Array
from georisk_xl.codes.actions import Action, Combination
from georisk_xl.codes.code import ActionFactors, DesignCase, Rule
from georisk_xl.codes.eurocode import SERVICE
from georisk_xl.errors import InputError


def _each(case: DesignCase, actions: Sequence[Action]) -> Iterator[Combination]:
    seen = set()
    for rule in case.rules:
        own = case if rule.factored else case._replace(actions=ActionFactors())
        for dead, weight in _dead_factors(own, rule, actions):
            for variable in _variable_factors(own, rule, actions):
                factors = tuple((dead | variable).get(i, 0.0) for i in range(len(actions)))
                if (factors, weight) not in seen:
                    seen.add((factors, weight))
                    unfactored = [
                        1.0 if i in dead else factor / own.actions.live for i, factor in enumerate(factors)
                    ]
                    yield Combination(rule.name, factors, weight, tuple(unfactored))


class Combinations(NamedTuple):
    """A case's combinations, with their factors as arrays: a row each, with the footing's weight in the last column."""

    each: tuple[Combination, ...]
    factors: Array
    unfactored: Array


@lru_cache(maxsize=64)
def combinations(case: DesignCase, actions: tuple[Action, ...]) -> Combinations:
    """Every combination that the case checks. Each action is tried as unfavourable and as favourable."""
    each = tuple(islice(_each(case, actions), limits.COMBINATIONS + 1))
    if len(each) > limits.COMBINATIONS:
        raise InputError(
            "",
            f"These actions give over {limits.COMBINATIONS:,} combinations. Put those that never act together in one Group.",
        )
    factors = np.array([(*one.factors, one.weight) for one in each]).reshape(len(each), len(actions) + 1)
    return Combinations(
        each, factors, np.array([(*one.unfactored, 1.0) for one in each]).reshape(factors.shape)
    )


def _dead_factors(
    case: DesignCase, rule: Rule, actions: Sequence[Action]
) -> Iterator[tuple[dict[int, float], float]]:
    """By the index of each permanent action; and that of the footing's weight, which follows the first."""
    both = (case.actions.dead * rule.dead, case.actions.dead_favourable * rule.dead_favourable)
    dead = [i for i, action in enumerate(actions) if action.is_permanent]
    count = max(len(dead), 1)
    for factors in dict.fromkeys(product(both, repeat=min(count, case.dead_actions_apart) or 1)):
        yield {action: factors[min(i, len(factors) - 1)] for i, action in enumerate(dead)}, factors[0]


def _variable_factors(case: DesignCase, rule: Rule, actions: Sequence[Action]) -> Iterator[dict[int, float]]:
    def ways(i: int, share: float) -> list[dict[int, float]]:
        factor = case.actions.live * share
        return [{i: factor}, {i: -factor}] if actions[i].reverses else [{i: factor}]

    leaders = [
        way
        for i, action in enumerate(actions)
        if action.kind in rule.leading
        for way in ways(i, rule.leading[action.kind])
    ]
    for leader in leaders if rule.leading else [{}]:
        taken = {actions[i].group or i for i in leader}
        groups: dict[str | int, list[dict[int, float]]] = {}
        for i, action in enumerate(actions):
            share = rule.accompanying.get(action.kind, 0.0) * (getattr(action, rule.psi) if rule.psi else 1.0)
            if share and (action.group or i) not in taken:
                absent = (
                    {}
                    if action.group or not case.actions.live_favourable
                    else {i: case.actions.live_favourable * share}
                )
                groups.setdefault(action.group or i, [absent]).extend(ways(i, share))
        for choice in product(*groups.values()):
            factors = leader | {i: factor for each in choice for i, factor in each.items()}
            if len({actions[i].kind for i in factors} & set(rule.apart)) < 2:
                yield factors


def label(case: DesignCase, combination: Combination, actions: Sequence[Action]) -> str:
    """Such as "DA1-1, 6.10: 1.35 Dead + 1.5 Live − 0.9 Wind"."""
    terms = [
        f"{'−' if factor < 0 else '+'} {abs(factor):.4g} {action.name}"
        for action, factor in zip(actions, combination.factors)
        if factor
    ]
    return f"{case.name}, {combination.rule}: {' '.join(terms).removeprefix('+ ') or 'own weight'}"


def with_leaders(actions: Sequence[Action]) -> Iterator[tuple[int | None, list[float]]]:
    """For reliability: each variable action leading in turn, the others at ψ0 or absent; and the permanent ones alone."""
    for rule in SERVICE.rules:
        for variable in _variable_factors(SERVICE, rule, actions):
            yield (
                next(iter(variable), None),
                [variable.get(i, float(action.is_permanent)) for i, action in enumerate(actions)],
            )
