"""A check's steps as a checker reads them: each formula in symbols, and again with its numbers."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from georisk_xl.footing.check import Step, Unit

HEADER = ("Check", "Symbol", "Formula", "With numbers", "Value", "Unit", "Clause")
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


def lines(check: str, steps: Iterable[Step], per_metre: bool) -> Iterator[Line]:
    """A value that is given, and that no formula uses, is left out."""
    steps, known = list(steps), dict[str, str]()
    used = {symbol for step in steps for symbol in _PLACEHOLDER.findall(step.formula)}
    for step in steps:
        if not step.formula and step.symbol not in used | {"slim"}:
            continue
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
