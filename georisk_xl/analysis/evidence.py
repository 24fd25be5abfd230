"""What was observed, as conditions and likelihoods on a problem's own standard normals."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.cells.spelling import keyword, name_suggestion, shown
from georisk_xl.errors import InputError
from georisk_xl.footing.checks import UNFACTORED
from georisk_xl.problem.builtin.model import built_in
from georisk_xl.problem.builtin.modes import each_of
from georisk_xl.problem.builtin.quantities import QUANTITIES, scale_of
from georisk_xl.problem.builtin.rows import LOADS, PARTS, SIDEWAYS, acting, footing_of, is_pad, unit_of
from georisk_xl.problem.problem import Problem
from georisk_xl.reliability.updating import Condition, Evidence
from georisk_xl.tables.evidence import Observation
from georisk_xl.tables.variable import Row, Variable

_OUTCOMES, _MEASURED = {"survived": 1, "failed": -1}, ("capacity", "settlement")


def evidence_of(problem: Problem, observations: Sequence[Observation], warnings: list[str]) -> Evidence:
    """In an order of its own, so that the order of the rows changes nothing."""
    misfits, conditions = [], []
    for seen in sorted(
        observations,
        key=lambda seen: (
            keyword(seen.observed),
            seen.value or 0,
            seen.sd or 0,
            [value for value, _ in seen.stated.values()],
        ),
    ):
        word = keyword(seen.observed)
        if problem.model.key_of(seen.observed) in problem.by_key:
            misfits.append(_of_variable(problem, seen))
        elif word in _OUTCOMES:
            conditions.append(_outcome(problem, seen, _OUTCOMES[word], warnings))
        elif word in _MEASURED:
            misfits.append(_of_response(problem, seen, word, warnings))
        else:
            known = [*_OUTCOMES, *_MEASURED, *(row.name for row in problem.random)]
            raise InputError(
                seen.places["Observed"],
                f"Observed is {shown(seen.observed)}, which is not known. {name_suggestion(seen.observed, known)}",
            )
    return Evidence(misfits, conditions)


def _measurement(seen: Observation, scale: float) -> tuple[float, float]:
    if seen.value is None:
        raise InputError(seen.places["Value"], f"This measurement of {seen.observed} has no Value. Type it.")
    if seen.sd is None or seen.sd <= 0:
        raise InputError(
            seen.places["SD"], f"This measurement of {seen.observed} needs its error. Type an SD above 0."
        )
    return seen.value * scale, seen.sd * scale


def _scale(problem: Problem, key: str, name: str, unit: str, where: str) -> float:
    """To the model's units: from that typed, or else from the row's own."""
    row = problem.by_key.get(key)
    if unit and built_in(problem):
        return scale_of(name, unit, unit_of(key, is_pad(problem.by_key, problem.options)), where)
    if unit and row and row.unit and keyword(unit) != keyword(row.unit):
        raise InputError(where, f"{row.name} is in {row.unit} in the variables table. Use the same unit.")
    return row.scale if row else 1.0


def _of_variable(problem: Problem, seen: Observation) -> Callable[[Array], Array]:
    row = problem.variable(seen.observed, seen.places["Observed"])
    if not row.marginal:
        raise InputError(
            seen.places["Observed"],
            f"{row.name} is a constant, so a measurement cannot change it. Give it a distribution.",
        )
    for _, where in seen.stated.values():
        raise InputError(
            where, f"A measurement of {row.name} does not depend on other rows. Clear this cell."
        )
    value, sd = _measurement(seen, _scale(problem, row.key, row.name, seen.unit, seen.places["Unit"]))
    marginal, column = row.marginal, problem.joint.groups[row.key].start
    return lambda u: (marginal.from_normal(problem.joint.correlated(u)[:, column]) * row.scale - value) / sd


def _at_the_time(
    problem: Problem, seen: Observation, loads_matter: bool, warnings: list[str]
) -> tuple[Problem, Callable[[Array], Array]]:
    """The problem as it then was; and the map from today's standard normals to its own."""
    rows, footing, stated = dict(problem.by_key), built_in(problem), set[str]()
    for column, (value, where) in seen.stated.items():
        key = problem.model.key_of(column.name)
        if not (footing and key in QUANTITIES):
            problem.variable(column.name, column.where)
        # A whole force takes the place of its parts.
        parts = [
            part
            for part in (LOADS if key in ("v", "load", "pressure") else PARTS.get(key, ()))
            if footing and part in rows and part not in stated
        ]
        like = key if key in rows or not parts or key == "pressure" else parts[0]
        scale = _scale(problem, key if column.unit else like, column.name, column.unit, column.where)
        for part in parts if key not in rows else ():
            del rows[part]
        old = problem.by_key.get(key)
        rows[key] = (
            replace(old.fixed(), given_mean=value, scale=scale, row=Row(where, ()))
            if old
            else Variable(
                column.name, Row(where, ()), "constant", value, unit=column.unit, known_as=key, scale=scale
            )
        )
        stated.add(key)
    try:
        then = replace(
            problem,
            variables=tuple(rows.values()),
            options=replace(problem.options, mode="all") if footing else problem.options,
        )
    except InputError as error:
        raise InputError(
            error.where, f"In the evidence of {seen.places['Observed']}: {error.problem}"
        ) from None
    if footing:
        sideways = acting(then, SIDEWAYS)
        for row in acting(then, (*LOADS, *SIDEWAYS) if loads_matter or sideways else ()):
            if row.marginal:
                raise InputError(
                    seen.places["Observed"],
                    f"This evidence does not say what {row.name} then was, and the future's would be taken for it. Add a column {row.name}, and type the least that surely acted.",
                )
        if not 0.5 <= then.means.get("b", 1) / problem.means.get("b", 1) <= 2:
            warnings.append(
                f"{seen.places['Observed']}: This test is of another size, so it loads other ground. It is taken to share every row that it does not state: allow for that in its SD."
            )
    if not then.random:
        raise InputError(
            seen.places["Observed"],
            "This row states every random variable, so it says nothing of them. Leave the shared ones empty.",
        )
    kept, mixing = [problem.joint.groups[row.key].start for row in then.random], then.joint.mixing
    unmixing = None if mixing is None else np.linalg.inv(mixing).T
    return (
        then,
        lambda u: (
            problem.joint.correlated(u)[:, kept]
            if unmixing is None
            else problem.joint.correlated(u)[:, kept] @ unmixing
        ),
    )


def _outcome(problem: Problem, seen: Observation, side: int, warnings: list[str]) -> Condition:
    for name, given in (("Value", seen.value), ("SD", seen.sd)):
        if given is not None:
            raise InputError(
                seen.places[name],
                f"{seen.observed} has no {name}. Type the load under its row's name, in a column of its own.",
            )
    then, mapped = _at_the_time(problem, seen, True, warnings)
    footing = built_in(then)
    if footing and footing.bearing and side > 0:  # that it stood says nothing of how far it settled
        then = replace(then, options=replace(then.options, mode="strength"))
    state = then.limit_state()
    return Condition(problem.limit_state_of(lambda u: state.model(mapped(u)), ratio=state.ratio), side)


def _of_response(
    problem: Problem, seen: Observation, word: str, warnings: list[str]
) -> Callable[[Array], Array]:
    footing = built_in(problem)
    if not (footing and (footing.bearing if word == "capacity" else footing.settlement)):
        remedy = (
            "Use a model that gives it, such as EC7, Burland."
            if footing
            else "Make it a variable of your model, and name that variable here."
        )
        raise InputError(seen.places["Observed"], f"This model gives no {word}. {remedy}")
    like = (
        "limit"
        if word == "settlement"
        else next((key for key in ("v", "load", "v_dead", "v_live") if key in problem.by_key), "v")
    )
    value, sd = _measurement(seen, _scale(problem, like, word, seen.unit, seen.places["Unit"]))
    if word == "settlement" and value > 0.5 and not seen.unit and not problem.by_key["limit"].unit:
        raise InputError(
            seen.places["Value"],
            f"This settlement is {value:g}, which looks like mm. Type it in the unit of limit, or add a column Unit.",
        )
    then, mapped = _at_the_time(problem, seen, word == "settlement", warnings)
    checks = [
        check
        for name, check in footing.modes(then, "all").items()
        if name.startswith("bearing" if word == "capacity" else word)
    ]

    def misfit(u: Array) -> Array:
        loaded = footing_of(then.values(mapped(u)), then.options.shape)
        results = [check(loaded, UNFACTORED) for check in checks]
        predicted = reduce(
            np.minimum, [result.resistance if word == "capacity" else result.effect for result in results]
        )
        return (each_of(predicted, u) - value) / sd

    return misfit
