"""The rows of GR_CAPACITY. Saved workbooks find them by label or by position, so new ones go last."""

from collections.abc import Iterable, Mapping

import numpy as np

from georisk_xl.footing.check import CheckResult, Step, Unit
from georisk_xl.footing.footing import Number
from georisk_xl.problem.builtin.rows import VERTICAL, is_pad, unit_of
from georisk_xl.problem.problem import Problem

Row = tuple[str, float]
_UNIT_ROWS = {  # a result takes the unit of the first of these that the table has
    Unit.STRESS: ("pressure", "su", "c", "q"),
    Unit.FORCE: ("v", "load", *VERTICAL[1:]),
    Unit.LENGTH: ("b",),
    Unit.WEIGHT: ("gamma",),
    Unit.SETTLEMENT: ("limit",),
}
_BEARING_ORDER = ["qu", "Rd", "V", "U", "V′", "H", "eB", "eL", "B′", "L′", "A′", "q", "γ"]
_BEARING_ORDER += [letter + term for letter in "Nsdi" for term in "cqγ"]


_LATER_ORDER = [*(letter + term for letter in "gbz" for term in "cqγ"), "z", "q1", "qs", "qp", "w", "ql"]


def row(problem: Problem, label: str, value: Number, unit: Unit = Unit.NONE) -> Row:
    """A value in the unit that the table uses for its kind."""
    number = float(np.asarray(value).item())
    if unit is Unit.AREA:
        label, number = row(problem, label, number, Unit.LENGTH)
        return f"{label[:-1]}²)", number / problem.by_key["b"].scale
    if unit not in _UNIT_ROWS:
        return label, number
    typed = next((problem.by_key[key] for key in _UNIT_ROWS[unit] if key in problem.by_key), None)
    if typed and typed.scale != 1:
        return f"{label} ({typed.unit.split('; ')[0]})", number / typed.scale
    return f"{label} ({unit_of(_UNIT_ROWS[unit][0], is_pad(problem.by_key, problem.options))})", number


def _rows(problem: Problem, steps: Iterable[Step]) -> list[Row]:
    return [row(problem, step.label, step.value, step.unit) for step in steps if step.label]


def of_strength(problem: Problem, results: Mapping[str, CheckResult]) -> list[Row]:
    bearing = {name: result for name, result in results.items() if name.startswith("bearing")}
    governing = worst(bearing)
    steps = {step.symbol: step for step in bearing[governing].steps()}
    rows = _rows(problem, [steps[symbol] for symbol in _BEARING_ORDER if symbol in steps])
    if "model_factor" in problem.by_key:
        rows += _rows(problem, [steps["θ"]])
    rows.append(row(problem, "Safety factor in bearing", bearing[governing].safety_factor))
    if slides := {name: result for name, result in results.items() if name.startswith("sliding")}:
        sliding = slides[worst(slides)]
        rows.append(row(problem, "Sliding resistance", sliding.resistance, Unit.FORCE))
        if sliding.effect:
            rows.append(row(problem, "Safety factor in sliding", sliding.safety_factor))
    if (flotation := results.get("flotation")) and flotation.effect > 0:
        rows.append(row(problem, "Safety factor in flotation", flotation.safety_factor))
    rows += _rows(problem, [steps[symbol] for symbol in _LATER_ORDER if symbol in steps])
    if len(bearing) > 1:
        rows += [
            row(problem, f"Safety factor: {name}", result.safety_factor) for name, result in bearing.items()
        ]
        rows.append(row(problem, f"Governs: {governing}", bearing[governing].safety_factor))
    return rows


def worst(results: Mapping[str, CheckResult]) -> str:
    """The name of the check with the least margin; the first of those that are equal."""
    return min(results, key=lambda name: float(f"{np.min(results[name].smooth_factor):.10g}"))


def of_settlement(problem: Problem, result: CheckResult) -> list[Row]:
    steps = list(result.steps())
    *between, answer = [step for step in steps[[step.symbol for step in steps].index("q") :] if step.label]
    return [*_rows(problem, [answer, *between]), row(problem, "Limit over settlement", result.ratio)]
