"""The correlation matrix."""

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


def _axes(
    block: Block, variables: Sequence[Variable], random: list[str]
) -> tuple[dict[int, str], dict[int, str]]:
    """The variable of each row and of each column."""
    filled = block.filled()
    numbers = [(r, c) for r, c, value in filled if not _is_word(value)]
    names = {variable.key: variable.name for variable in variables}
    words = {(r, c): variable_key(split_unit(str(value))[0]) for r, c, value in filled if _is_word(value)}
    known = [place for place, key in words.items() if key in names]
    if not known and not any(r in {row for row, _ in numbers} for r, _ in words) and len(words) < 2:
        top = max((r + 1 for r, _ in words), default=0)  # below a title
        size = len(random)
        if (
            not numbers
            or any(r >= top + size or c >= size for r, c in numbers)
            or len(block.values) < top + size
            or len(block.values[0]) < size
        ):
            raise InputError(
                block.where(),
                f"The matrix has no names, so it must be {size} × {size}: a row for each random variable, in order. Resize it, or put names around it.",
            )
        return {top + i: key for i, key in enumerate(random)}, dict(enumerate(random))
    first_row = min((r for r, _ in numbers), default=len(block.values))
    header = max(
        (r for r, _ in words if r < first_row and sum(row == r for row, _ in words) > 1), default=None
    )
    body = [(r, c) for r, c in words if header is None or r > header]
    side = min((c for r, c in body if r >= first_row or (r, c) in known), default=None)
    across = {
        c: key
        for (r, c), key in words.items()
        if r == header
        and (side is None or c > side)
        and (key in names or any(c == col for _, col in numbers) or side is not None)
    }
    down = {
        r: words[r, c]
        for r, c in body
        if c == side and (header is not None or r >= first_row or (r, c) in known)
    }
    for axis, places in ((across, [(header, c) for c in across]), (down, [(r, side) for r in down])):
        for i, (key, (r, c)) in enumerate(zip(axis.values(), places)):
            assert r is not None and c is not None
            if key not in names:
                raise InputError(
                    block.where(r, c),
                    f"{shown(block.values[r][c])} is not in the variables table. {name_suggestion(key, names.values())}",
                )
            if key in list(axis.values())[:i]:
                raise InputError(
                    block.where(r, c), f"The name {names[key]} is repeated. Name each variable once."
                )
    down = down or {(header or 0) + 1 + i: key for i, key in enumerate(across.values())}
    across = across or {(side or 0) + 1 + i: key for i, key in enumerate(down.values())}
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
