"""The characteristic value of each row, for a code's checks."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from georisk_xl.codes.code import DesignCase
from georisk_xl.errors import InputError
from georisk_xl.problem.builtin.quantities import QUANTITIES, check_degrees, check_value, stem_of
from georisk_xl.problem.builtin.rows import SIDEWAYS
from georisk_xl.problem.problem import Problem
from georisk_xl.tables.options import Options
from georisk_xl.tables.partial_factors import applies, is_unsafe
from georisk_xl.tables.variable import Variable

_STRENGTHS = ("c", "phi", "su", "su_gradient", "delta")
_HIGH_IS_SAFE = ("gamma_footing", "settlement_factor", "slope", "tilt", "height", "mv", "cc", "cr", "years")
_EITHER_SIDE = ("limit", "top", "thickness", "e0")
_FIVE_PERCENT = -1.6449


def characteristic_values(problem: Problem, warnings: list[str]) -> dict[str, float]:
    """In the model's units. A row with none takes its mean, where that is usual."""
    values = dict(problem.means)
    for key, row in problem.by_key.items():
        where = row.row.where("Characteristic")
        if row.characteristic is not None:
            values[key] = row.characteristic * row.scale
            check_value(QUANTITIES[key], values[key], where)
            if QUANTITIES[key].unit == "degrees" and not row.unit:
                check_degrees(row.name, values[key], where)
        elif row.marginal and (_is_strength(key) or key == "water" or key.endswith("_live")):
            raise InputError(
                where,
                f"{row.name} is random, and has no characteristic value. Type one in a column headed Characteristic.",
            )
        elif row.marginal and key == "model_factor":
            values[key] = min(row.mean, 1.0)
            warnings.append(
                f"{where}: model_factor has no characteristic value, so the code's checks take it as {values[key]:g}."
            )
    for key, row in problem.by_key.items():
        if key.startswith("strength_factor") and row.marginal and row.characteristic is None:
            values[key] = _scatter_factor(problem, row, values)
            warnings.append(
                f"{row.row.where('Characteristic')}: {row.name} has no characteristic value, so the code's checks take {values[key]:.3f}. "
                "This counts its scatter in the 5% value of the strength."
            )
    warnings += unsafe_characteristics(problem)
    return values


def _is_strength(key: str) -> bool:
    return stem_of(key) in _STRENGTHS


def _at(row: Variable, z: float) -> float:
    return float(row.marginal.from_normal(np.array([z]))[0]) if row.marginal else row.mean


def _scatter_factor(problem: Problem, factor: Variable, values: dict[str, float]) -> float:
    """The two scatters are independent, so their logarithmic distances from the median add in squares."""
    layer, own = factor.key.removeprefix("strength_factor"), 0.0
    key = next((name + layer for name in ("su", "phi", "c") if values.get(name + layer)), None)
    if key:
        strength = problem.by_key[key]
        own = max(math.log(_at(strength, 0) * strength.scale / values[key]), 0)
    added = math.log(_at(factor, 0) / max(_at(factor, _FIVE_PERCENT), 1e-6))
    return _at(factor, 0) * math.exp(own - math.hypot(own, added))


def unsafe_characteristics(problem: Problem) -> Iterator[str]:
    """A warning for each that lies on the unsafe side of its mean, as one left over from another footing may."""
    for key, row in problem.by_key.items():
        if row.characteristic is None:
            continue
        mean, value = row.mean, row.characteristic
        if key.endswith(("_dead", "_live")) or key in SIDEWAYS:
            # The mean of a live load's greatest value may pass its nominal value, and a dead load's a little.
            unsafe = value * mean < (0.8 if key.endswith("_live") else 0.94) * mean**2
            unsafe |= key == "v_dead" and value > 1.3 * mean  # it also holds the footing against H and M
        elif stem_of(key) in _HIGH_IS_SAFE:
            unsafe = value < 0.94 * mean
        else:
            unsafe = stem_of(key) not in _EITHER_SIDE and value > mean + 1e-3 * abs(mean)
        if unsafe:
            yield (
                f"{row.row.where('Characteristic')}: The characteristic value of {row.name} is {value:g}, on the unsafe side of its mean of {mean:g}. "
                "The code's checks use it. Correct it, or clear it."
            )


def unsafe_factors(options: Options) -> Iterator[str]:
    for key, value in options.factors:
        if is_unsafe(key, value):
            yield f"{options.where(key)}: {key} is {value:g}, which is on the unsafe side. Check it against your national annex."


def idle_factors(options: Options, cases: Sequence[DesignCase]) -> Iterator[str]:
    for key, _ in options.factors:
        if not any(applies(key, case) for case in cases):
            yield f"{options.where(key)}: The option {key} does nothing here, as {key.split('.')[0]} is not checked. Remove it."
