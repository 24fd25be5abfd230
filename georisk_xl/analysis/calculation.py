"""A check's steps as a checker reads them: each formula in symbols, and again with its numbers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from georisk_xl.footing.check import CheckResult, Step, Unit

HEADER = ("Check", "Symbol", "Formula", "With numbers", "Value", "Unit", "Clause")
_OF_CLAY = ("mv", "Cc", "Cr", "e0", "OCR", "σ′y")
_PLACEHOLDER = re.compile(r"\{([^{}]+)\}")


class Line(NamedTuple):
    check: str
    symbol: str
    formula: str
    numbers: str
    value: float | str
    unit: str
    clause: str


def figure(value: float) -> str:
    """To four figures, with no exponent."""
    if not np.isfinite(value):
        return "∞"
    rounded = (
        f"{value:.0f}"
        if abs(value) >= 1000
        else np.format_float_positional(round(value, 9), 4, False, False, "-")
    )
    return rounded.replace("-", "−") if float(rounded) else "0"


def _needed(steps: list[Step], in_words: bool) -> list[Step]:
    """The last two, and all that lead to them. A formula `in_words` does not say what it reads, so none is left out after V′."""
    start = next((i for i, step in enumerate(steps) if step.symbol == "H"), 0) + 1 if in_words else len(steps)
    kept, used = list[Step](), set[str]()
    for i, step in reversed(list(enumerate(steps))):
        if (
            i >= len(steps) - 2
            or step.symbol in used
            or (i >= start and (step.formula or "," in step.symbol or step.symbol in _OF_CLAY))
        ):
            kept.append(step)
            used = used - {step.symbol} | set(_PLACEHOLDER.findall(step.formula))
    return kept[::-1]


def lines(check: str, steps: Iterable[Step], per_metre: bool) -> Iterator[Line]:
    known: dict[str, str] = {}
    for step in _needed(list(steps), in_words=check.startswith(("bearing", "settlement"))):
        value = float(np.ravel(step.value)[0]) * (1000 if step.unit is Unit.SETTLEMENT else 1)
        numbers = (
            _PLACEHOLDER.sub(lambda match: known.get(match[1], match[1]), step.formula)
            if "{" in step.formula
            else ""
        )
        # Outside a sine or a tangent, a slope or a tilt is in radians.
        shown = (
            figure(np.radians(value)) + " rad"
            if step.symbol in ("β", "α")
            else figure(value) + "°" * (step.unit is Unit.ANGLE)
        )
        known[step.symbol] = f"({shown})" if value < 0 else shown
        unit = step.unit.value + "/m" * (per_metre and step.unit in (Unit.FORCE, Unit.MOMENT, Unit.AREA))
        yield Line(
            check,
            step.symbol,
            _PLACEHOLDER.sub(r"\1", step.formula) or "given",
            numbers,
            value,
            unit,
            step.source,
        )


def verdict(name: str, found: Sequence[Line], result: CheckResult) -> Line:
    """From a check's lines, whose last two are its resistance and its effect; in settlement, the other way round."""
    resistance, effect = found[-2:][:: -1 if name == "settlement" else 1]
    used = float(np.ravel(result.utilisation)[0])
    numbers = f"{figure(float(effect.value))} / {figure(float(resistance.value))}: {'PASS' if used <= 1 + 1e-8 else 'FAIL'}"
    return Line(
        name,
        "Utilisation",
        f"{effect.symbol} / {resistance.symbol} ≤ 1",
        numbers,
        used if used < np.inf else "no resistance",
        "",
        effect.clause,
    )
