"""Excel's functions of numbers, on arrays. An error is NaN, and it must never be lost on the way."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from georisk_xl.arrays import Array
from georisk_xl.formulas.program import Smoothing, Stepped, continuous

_NUDGE = 1 + 1e-15  # Excel rounds 2.675 up, though its binary form lies just below


def _only(valid: Any, values: Any) -> Array:
    return np.where(valid, values, np.nan)


def _finite(values: Array) -> Array:
    return _only(np.isfinite(values), values)


@continuous
def _power(base: Array, exponent: Array) -> Array:
    if np.ndim(exponent) == 0 and exponent != 0 and not np.isnan(exponent):
        return np.square(base) if exponent == 2 else np.power(base, exponent)
    return _only((np.abs(base) + np.abs(exponent)) > 0, np.power(base, exponent))


def _rounding(whole: Callable[[Array], Array]) -> Callable[..., Array]:
    def rounded(x: Array, digits: Any = 0.0) -> Array:
        digits = np.trunc(digits)
        up, down = np.power(10.0, np.maximum(digits, 0)), np.power(10.0, np.maximum(-digits, 0))
        return np.sign(x) * whole(np.abs(x) * up / down) * down / up

    return rounded


def _floor(x: Array) -> Array:
    return np.floor(x + np.abs(x) * (_NUDGE - 1))


def _through_steps(x: Array) -> Array:
    """The line through the middle of `_floor`'s steps."""
    return x - 0.5


def _to_multiple(x: Array, step: Any, sign: int, floor: Callable[[Array], Array]) -> Array:
    return np.where(step == 0, 0 * x, sign * floor(sign * x / np.where(step == 0, 1, step)) * step)


def _roundings(floor: Callable[[Array], Array]) -> dict[str, tuple[Callable[..., Any], int, int]]:
    """All are made of one floor, so that a straight line in its place gives their smooth twins."""
    nearest = _rounding(lambda size: floor(size + 0.5))
    down, up = _rounding(floor), _rounding(lambda size: -floor(-size))
    if floor is _through_steps:  # these two are odd functions, so their twins must pass through 0
        down = _rounding(lambda size: np.maximum(size - 0.5, size / 2))
        up = _rounding(lambda size: np.minimum(size + 0.5, 3 * size))
    return {
        "ROUND": (nearest, 2, 2),
        "ROUNDUP": (up, 2, 2),
        "ROUNDDOWN": (down, 2, 2),
        "TRUNC": (down, 1, 2),
        "INT": (floor, 1, 1),
        "MROUND": (
            lambda x, step: _only(x * step >= 0, step * nearest(x / np.where(step == 0, 1, step))),
            2,
            2,
        ),
        "CEILING": (lambda x, step: _only((x <= 0) | (step >= 0), _to_multiple(x, step, -1, floor)), 2, 2),
        "FLOOR": (
            lambda x, step: _only((x == 0) | (step > 0) | (x * step > 0), _to_multiple(x, step, 1, floor)),
            2,
            2,
        ),
        "CEILING.MATH": (lambda x, step=1.0: _to_multiple(x, np.abs(step), -1, floor), 1, 2),
        "FLOOR.MATH": (lambda x, step=1.0: _to_multiple(x, np.abs(step), 1, floor), 1, 2),
    }


def _normal(x: Array, mean: Any, sd: Any, cumulative: Any) -> Array:
    z = (x - mean) / _only(sd > 0, sd) + 0 * cumulative
    return np.where(cumulative != 0, special.ndtr(z), np.exp(-z * z / 2) / (np.sqrt(2 * np.pi) * sd))


def _normal_inverse(p: Array, mean: Any = 0.0, sd: Any = 1.0) -> Array:
    return _finite(mean + _only(sd > 0, sd) * special.ndtri(p))


# name: (function, fewest arguments, most)
SCALAR_FUNCTIONS: dict[str, tuple[Callable[..., Any], int, int]] = {
    "+": (np.add, 2, 2),
    "-": (np.subtract, 2, 2),
    "*": (np.multiply, 2, 2),
    "/": (np.divide, 2, 2),
    "^": (_power, 2, 2),
    "POWER": (_power, 2, 2),
    "PI": (lambda: np.pi, 0, 0),
    "NA": (lambda: np.nan, 0, 0),
    "LOG": (lambda x, base=10.0: np.log(x) / np.log(_only(base > 0, base)), 1, 2),
    "ATAN2": (lambda x, y: _only((x != 0) | (y != 0), np.arctan2(y + 0.0, x)), 2, 2),
    "MOD": (np.mod, 2, 2),
    "NORM.S.DIST": (lambda z, cumulative: _normal(z, 0.0, 1.0, cumulative), 2, 2),
    "NORM.DIST": (_normal, 4, 4),
    "NORMDIST": (_normal, 4, 4),
    "NORM.INV": (_normal_inverse, 3, 3),
    "NORMINV": (_normal_inverse, 3, 3),
}
_OF_ONE_NUMBER: dict[str, Callable[..., Any]] = {
    "neg": np.negative,
    "%": lambda x: x / 100,
    "ABS": np.abs,
    "SIGN": np.sign,
    "SQRT": np.sqrt,
    "EXP": np.exp,
    "LN": np.log,
    "LOG10": np.log10,
    "SIN": np.sin,
    "COS": np.cos,
    "TAN": np.tan,
    "COT": lambda x: 1 / np.tan(x),
    "SEC": lambda x: 1 / np.cos(x),
    "CSC": lambda x: 1 / np.sin(x),
    "ASIN": np.arcsin,
    "ACOS": np.arccos,
    "ATAN": np.arctan,
    "ACOT": lambda x: np.pi / 2 - np.arctan(x),
    "SINH": np.sinh,
    "COSH": np.cosh,
    "TANH": np.tanh,
    "ASINH": np.arcsinh,
    "ACOSH": np.arccosh,
    "ATANH": np.arctanh,
    "RADIANS": continuous(lambda x: x * (np.pi / 180)),
    "DEGREES": continuous(lambda x: x * (180 / np.pi)),
    "NORMSDIST": special.ndtr,
    "NORMSINV": _normal_inverse,
    "NORM.S.INV": _normal_inverse,
    "ERF": special.erf,
    "ERFC": special.erfc,
    "GAMMA": lambda x: _finite(special.gamma(x)),
    "GAMMALN": lambda x: _only(x > 0, special.gammaln(x)),
}
SCALAR_FUNCTIONS |= {name: (function, 1, 1) for name, function in _OF_ONE_NUMBER.items()}
SCALAR_FUNCTIONS |= {
    name: (Stepped(exact, twin[0], Smoothing.ROUNDINGS), fewest, most)
    for (name, (exact, fewest, most)), twin in zip(
        _roundings(_floor).items(), _roundings(_through_steps).values()
    )
}
