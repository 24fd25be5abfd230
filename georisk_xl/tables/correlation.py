"""The correlation matrix."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import (
    name_suggestion,
    number,
    shown,
    split_unit,
    tidy,
    variable_key,
)
from georisk_xl.cells.values import Value, is_blank
from georisk_xl.errors import InputError
from georisk_xl.tables.variable import Variable

Pairs = tuple[tuple[str, str, float], ...]  # the keys of two variables, and their correlation


def read_correlation(block: Block | None, variables: Sequence[Variable]) -> Pairs:
    """From a square with names above it, beside it, both or neither; or one number, for two variables."""
    filled = block.filled() if block else []
    if block is None or not filled:
        return ()
    random = [variable.key for variable in variables if variable.marginal]
    if block.single and not _is_word(filled[0][2]) and len(random) == 2:
        rho = _coefficient(block, 0, 0)
        return ((random[0], random[1], rho),) if rho else ()
    rows, columns = _axes(block, variables, random)
    pairs: dict[frozenset[str], tuple[str, str, float]] = {}
    for r, first in rows.items():
        for c, second in columns.items():
            if is_blank(block.values[r][c]):
                continue
            rho = _coefficient(block, r, c)
            if first == second and abs(rho - 1) > 1e-9:
                raise InputError(
                    block.where(r, c),
                    f"The diagonal of a correlation matrix is 1, not {rho:g}. Type 1; give correlations, not covariances.",
                )
            mirror = pairs.setdefault(frozenset((first, second)), (*sorted((first, second)), rho))[2]  # type: ignore[arg-type]
            if abs(mirror - rho) > 1e-9:
                raise InputError(
                    block.where(r, c),
                    f"The correlation of {first} and {second} is {rho:g} here and {mirror:g} across the diagonal. Make them equal, or clear one.",
                )
    return tuple(
        (a, b, rho) for a, b, rho in pairs.values() if a != b and rho and a in random and b in random
    )


def correlation_matrix(pairs: Pairs, keys: Sequence[str], where: str) -> np.ndarray | None:
    index = {key: i for i, key in enumerate(keys)}
    pairs = tuple(pair for pair in pairs if pair[0] in index and pair[1] in index)
    if not pairs:
        return None
    matrix = np.eye(len(keys))
    for first, second, rho in pairs:
        matrix[index[first], index[second]] = matrix[index[second], index[first]] = rho
    if np.linalg.eigvalsh(matrix)[0] < 1e-10:
        raise InputError(
            where,
            "This is not a correlation matrix: it is not positive definite. Weaken the correlations, and use one variable in place of two that are fully correlated.",
        )
    return matrix


def _is_word(value: Value) -> bool:
    return isinstance(value, str) and tidy(value)[:1].isalpha()


def _coefficient(block: Block, row: int, column: int) -> float:
    rho = number(block.values[row][column], block.where(row, column), "The correlation")
    if abs(rho) > 1 + 1e-9:
        raise InputError(
            block.where(row, column), f"The correlation is {rho:g}. Type a value between -1 and 1."
        )
    return rho


Axis = dict[int, str]  # the variable of each row, or of each column


def _axes(block: Block, variables: Sequence[Variable], random: list[str]) -> tuple[Axis, Axis]:
    filled = block.filled()
    numbers = [(r, c) for r, c, value in filled if not _is_word(value)]
    names = {variable.key: variable.name for variable in variables}
    words = {(r, c): variable_key(split_unit(str(value))[0]) for r, c, value in filled if _is_word(value)}
    beside_numbers = {r for r, _ in words} & {r for r, _ in numbers}
    if len(words) < 2 and not beside_numbers and not names.keys() & set(words.values()):
        return _unnamed_axes(block, numbers, max((r + 1 for r, _ in words), default=0), random)
    down, across = _named_axes(block, words, numbers, names)
    for r, c in numbers:
        if r not in down or c not in across:
            raise InputError(
                block.where(r, c),
                "This number has no variable's name above it or beside it. Name its row and its column.",
            )
    height, width = len(block.values), len(block.values[0])
    return {r: key for r, key in down.items() if r < height}, {
        c: key for c, key in across.items() if c < width
    }


def _unnamed_axes(
    block: Block, numbers: list[tuple[int, int]], top: int, random: list[str]
) -> tuple[Axis, Axis]:
    """The random variables in their order, from the row `top`, which is below any title."""
    size = len(random)
    too_small = len(block.values) < top + size or len(block.values[0]) < size
    if too_small or not numbers or any(r >= top + size or c >= size for r, c in numbers):
        raise InputError(
            block.where(),
            f"The matrix has no names, so it must be {size} × {size}: a row for each random variable, in order. Resize it, or put names around it.",
        )
    return dict(enumerate(random, top)), dict(enumerate(random))


def _named_axes(
    block: Block, words: dict[tuple[int, int], str], numbers: list[tuple[int, int]], names: dict[str, str]
) -> tuple[Axis, Axis]:
    """From names above the numbers, beside them, or both. A missing axis copies the other."""
    first_row = min((r for r, _ in numbers), default=len(block.values))
    counts = Counter(r for r, _ in words)
    header = max((r for r, count in counts.items() if r < first_row and count > 1), default=-1)
    side, down = _names_beside(words, header, first_row, names)
    across = _names_above(words, header, side, {c for _, c in numbers}, names)
    _refuse_unknown(block, {(header, c): key for c, key in across.items()}, names)
    _refuse_unknown(block, {(r, side): key for r, key in down.items()}, names)
    return (
        down or dict(enumerate(across.values(), max(header, 0) + 1)),
        across or dict(enumerate(down.values(), max(side, 0) + 1)),
    )


def _names_beside(
    words: dict[tuple[int, int], str], header: int, first_row: int, names: dict[str, str]
) -> tuple[int, Axis]:
    """Their column, or −1; and each row's name."""
    body = {place: key for place, key in words.items() if place[0] > header}
    likely = {place: key for place, key in body.items() if place[0] >= first_row or key in names}
    side = min((c for _, c in likely), default=-1)
    return side, {r: key for (r, c), key in (body if header >= 0 else likely).items() if c == side}


def _names_above(
    words: dict[tuple[int, int], str], header: int, side: int, used: set[int], names: dict[str, str]
) -> Axis:
    above = {c: key for (r, c), key in words.items() if r == header and c > side}
    return above if side >= 0 else {c: key for c, key in above.items() if key in names or c in used}


def _refuse_unknown(block: Block, axis: dict[tuple[int, int], str], names: dict[str, str]) -> None:
    seen = set()
    for (r, c), key in axis.items():
        if key not in names:
            raise InputError(
                block.where(r, c),
                f"{shown(block.values[r][c])} is not in the variables table. {name_suggestion(key, names.values())}",
            )
        if key in seen:
            raise InputError(
                block.where(r, c), f"The name {names[key]} is repeated. Name each variable once."
            )
        seen.add(key)
