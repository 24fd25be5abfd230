"""From what a user's cells or expressions give, and the option `fails`, to a model."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from georisk_xl.cells.spelling import shown
from georisk_xl.errors import InputError
from georisk_xl.formulas.builder import FALSE, TEXT, Builder, Scalar, Slot
from georisk_xl.formulas.failure import AT_ZERO, Failure
from georisk_xl.formulas.program import Program
from georisk_xl.formulas.verdicts import is_quotient, leaves, margins
from georisk_xl.problem.user_model.formula_model import FormulaModel, Mode, Texts

_MOST_MODES = 12  # of one verdict; each is a search of its own


class Outcome(NamedTuple):
    value: Slot
    where: str
    called: str


def formula_model(
    title: str,
    builder: Builder,
    program: Callable[..., Program],
    outcomes: Sequence[Outcome],
    on_the_way: Mapping[str, Scalar],
    fails: Failure | None,
    parallel: bool,
) -> FormulaModel:
    """`on_the_way` holds the other places that vary, each before those that read it."""
    failure = _understood(builder, outcomes, fails or Failure())
    every = {**on_the_way, **{outcome.where: outcome.value for outcome in outcomes}}
    mixed = {
        where: value
        for where, value in every.items()
        if _has_number(builder, value) and _words(builder, value)
    }
    if failure.bound and not failure.values and all(_has_number(builder, value) for value, _, _ in outcomes):
        outputs: list[Scalar] = [outcome.value for outcome in outcomes]
        modes = [
            Mode(
                where,
                called,
                is_quotient(builder, value),
                value in builder.names.values(),
                builder.source(value)[0] is np.subtract,
            )
            for value, where, called in outcomes
        ]
        bound, verdict = failure.bound, False
    else:
        outputs, modes = [], []
        for value, where, called in outcomes:
            parts = margins(builder, value, failure)
            if (parallel and len(outcomes) > 1) or len(parts) > _MOST_MODES:
                parts = [reduce(lambda a, b: builder.apply(np.minimum, a, b), parts)]
            outputs += parts
            modes += [Mode(where, called)] * len(parts)
        bound, verdict = AT_ZERO, True
    warnings = tuple(
        f'{where}: Only what fails names counts as failure here, whatever number this gives. To count both, write as in "fails=<1 or {failure.values[0]}".'
        for value, where, _ in outcomes
        if not failure.bound and where in mixed
    )
    texts = (
        Texts(program(list(mixed.values()), coded=True), tuple(mixed), tuple(builder.spellings.items()))
        if mixed
        else None
    )
    return FormulaModel(title, program(outputs), tuple(modes), bound, verdict, texts, warnings)


def _has_number(builder: Builder, value: Scalar) -> bool:
    if isinstance(value, Slot) and value.kind == "number":
        return True
    return any(isinstance(leaf, Slot) or leaf < TEXT for leaf in leaves(builder, value))


def _words(builder: Builder, value: Scalar) -> list[float]:
    """The codes of the texts and logicals that it can give."""
    if isinstance(value, Slot) and value.kind == "number":
        return []
    return sorted(leaf for leaf in leaves(builder, value) if isinstance(leaf, float) and leaf >= TEXT)


def _understood(builder: Builder, outcomes: Sequence[Outcome], failure: Failure) -> Failure:
    """Each name as the cells spell it. Refuses a failure that they could never show."""
    words = {code: builder.spellings[code] for value, _, _ in outcomes for code in _words(builder, value)}
    spelt = {" ".join(word.casefold().split()): word for word in words.values() if isinstance(word, str)}
    if failure.typed.casefold() in spelt:
        failure = Failure(None, (failure.typed,))
    named = tuple(
        spelt.get(item.casefold(), item) if isinstance(item, str) else item for item in failure.values
    )
    for item in named:
        if isinstance(item, str) and item not in words.values():
            known = " or ".join(map(shown, words.values())) or "numbers"
            raise InputError(
                outcomes[0].where,
                f"The option fails names {shown(item)}, but the model gives {known}. Name a text that it gives, or a comparison such as <1.",
            )
    for value, where, called in outcomes:
        choices = leaves(builder, value)
        codes = {builder.coded(item) for item in named} | {
            builder.coded(bool(item)) for item in named if item in (0, 1)
        }
        codes |= {float(item) for item in named if isinstance(item, bool)}
        if codes & choices or (failure.bound and _has_number(builder, value)):
            continue
        if _has_number(builder, value):
            remedy = "a number. Give the option fails a comparison, as in fails=<1"
        elif FALSE in choices:
            remedy = 'TRUE or FALSE. Say which is failure, with the option "fails=FALSE" or "fails=TRUE"'
        else:
            texts = [builder.spellings[code] for code in _words(builder, value)]
            remedy = f'{" or ".join(map(shown, texts))}. Say which is failure, with an option such as "fails={texts[-1]}"'
        raise InputError(where, f"{called} is {remedy}.")
    return Failure(failure.bound, named + tuple(float(item) for item in named if isinstance(item, bool)))
