"""Sparse polynomial chaos (Blatman and Sudret 2010), and its screening (Al-Bittar and Soubra 2014)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from georisk_xl.arrays import Array
from georisk_xl.reliability.chaos import Expansion, finite_responses
from georisk_xl.reliability.limit_state import LimitState
from georisk_xl.reliability.polynomials import Basis, Term, hyperbolic_terms
from georisk_xl.reliability.workers import one_thread

_LARGEST_MATRIX = 12_000_000
_MOST_SELECTED = 400
_SLOPE_WEIGHT = 1.5  # in standard normal space a slope is on the scale of the response
_FOLDS, _FEW_DIMENSIONS = 5, 8


class Design(NamedTuple):
    u: Array
    responses: Array
    slopes: Array  # fitted along with the responses; empty where the model gives none


def sparse_chaos(
    limit_state: LimitState,
    rng: np.random.Generator,
    first: int,
    budget: int,
    target_q2: float,
    q: float = 0.7,
    degree: int = 20,
    screen: float | None = None,
) -> Expansion:
    """Grow the design from `first` runs toward `budget`, until Q² meets its target.

    With `screen`, dimensions whose Sobol index in a second-order fit is under that share of the
    largest are dropped, and the design grows only while the fit still gains.
    """
    d = limit_state.dimension
    basis = Basis.adapted(d, limit_state.independent)
    u, responses, slopes = np.empty((0, d)), np.empty(0), np.empty((0, d))
    best: Expansion | None = None
    size = min(first, budget)
    with one_thread():
        while True:
            new = _latin_hypercube(rng, size - len(u), d)
            limit_state.expect("Sparse chaos", len(new))
            runs = finite_responses(limit_state, new)
            u, responses = np.vstack([u, new]), np.append(responses, runs.response)
            slopes = slopes if runs.slopes is None else np.vstack([slopes, runs.slopes])
            design, dimensions = Design(u, responses, slopes), tuple(range(d))
            if screen is not None:
                weights = _importance(fit_sparse(basis, dimensions, design, q, 2, 1.0)[0])
                dimensions = tuple(np.flatnonzero(weights >= screen * weights.max()).tolist())
            lowest = best.degree // 2 if best else 1
            fit, offered = fit_sparse(basis, dimensions, design, q, degree, target_q2, lowest)
            limit_state.report()
            last, best = best, _cross_validated(fit, offered, design) if d > _FEW_DIMENSIONS else fit
            stalled = len(dimensions) < d and last is not None and 1 - best.q2 > 0.8 * (1 - last.q2)
            if best.q2 >= target_q2 or size >= budget or stalled:
                return best
            size = min(math.ceil(1.5 * size), budget)


def _latin_hypercube(rng: np.random.Generator, count: int, d: int) -> Array:
    strata = rng.permuted(np.tile(np.arange(count), (d, 1)), axis=1).T
    return ndtri(np.clip((strata + rng.random((count, d))) / count, 1e-12, 1 - 1e-12))


def fit_sparse(
    basis: Basis,
    dimensions: tuple[int, ...],
    design: Design,
    q: float,
    highest: int,
    target_q2: float,
    lowest: int = 1,
) -> tuple[Expansion, Sequence[Term]]:
    """Raise the degree while Q² gains. Gives the best fit, and the terms that it was chosen from."""
    most = _LARGEST_MATRIX // (len(design.u) + design.slopes.size)
    best, offered, setbacks = None, hyperbolic_terms(dimensions, 1, q) or (), 0
    for degree in range(max(min(lowest, highest), 1), highest + 1):
        terms = hyperbolic_terms(dimensions, degree, q)
        if terms is None or len(terms) > most:
            best = best or _select(basis, offered, design)
            terms = _leading_terms(dimensions, _importance(best), degree, q, most)
        expansion = _select(basis, terms, design)
        if best is None or 1 - expansion.q2 < 0.95 * (1 - best.q2):
            best, offered, setbacks = expansion, terms, 0
        else:
            setbacks += 1
        if best.q2 >= 1 - (1 - target_q2) / 100 or setbacks == 3:  # odd and even degrees may gain by turns
            break
    assert best
    return best, offered


def _importance(expansion: Expansion) -> Array:
    """Each dimension's share of the variance, with its interactions."""
    shares = np.zeros(expansion.u.shape[1])
    for term, coefficient in zip(expansion.terms, expansion.coefficients):
        shares[[dimension for dimension, _ in term]] += coefficient**2
    return shares


def _leading_terms(
    dimensions: tuple[int, ...], importance: Array, degree: int, q: float, most: int
) -> tuple[Term, ...]:
    """Linear in every dimension, and of full degree in as many of the leading ones as there is room for."""
    leading = sorted(dimensions, key=lambda dimension: -importance[dimension])
    while True:
        leading = leading[: len(leading) * 4 // 5]
        terms = hyperbolic_terms(tuple(sorted(leading)), degree, q)
        if terms and (len(terms) + len(dimensions) <= most or not leading):
            return (*terms, *(((dimension, 1),) for dimension in dimensions if dimension not in leading))


def _cross_validated(fit: Expansion, offered: Sequence[Term], design: Design) -> Expansion:
    """Among many candidates some fit by chance, which leaving runs out of the chosen ones cannot show.

    So the choice itself is made again without each fifth of the runs.
    """
    left_out = np.empty(len(design.u))
    for fold in range(_FOLDS):
        out = np.arange(len(left_out)) % _FOLDS == fold
        rest = Design(
            design.u[~out],
            design.responses[~out],
            design.slopes[~out] if design.slopes.size else design.slopes,
        )
        left_out[out] = _select(fit.basis, offered, rest)(design.u[out])
    return replace(
        fit,
        left_out=left_out,
        q2=float(1 - np.mean((design.responses - left_out) ** 2) / (design.responses.var() or 1)),
    )


def _select(basis: Basis, terms: Sequence[Term], design: Design) -> Expansion:
    """Forward selection by orthogonal least squares, stopped by the corrected leave-one-out error."""
    u, responses, slopes = design
    n = len(u)
    matrix, target = basis.values(u, terms), responses
    if slopes.size:
        matrix, target = (
            np.hstack([matrix, _SLOPE_WEIGHT * basis.slopes(u, terms)]),
            np.append(responses, _SLOPE_WEIGHT * slopes),
        )
    rows = len(target)
    most = max(min(len(terms), rows // 2, _MOST_SELECTED), 1)
    axes, inverse = np.empty((most, rows)), np.zeros((most, most))
    lengths = np.einsum("ij,ij->i", matrix, matrix)
    free, pulls = lengths.copy(), matrix @ target
    residual, leverage, trace = target.copy(), np.zeros(rows), 0.0
    chosen: list[int] = []
    best: tuple[float, int, Array] = (math.inf, 1, residual)
    for k in range(most):
        scores = pulls**2 / np.where(free > 1e-9 * lengths, free, np.inf)
        pick = int(scores.argmax()) if k else 0
        if k and scores[pick] <= 1e-26 * (target @ target):
            break
        overlap = axes[:k] @ matrix[pick]
        axis = matrix[pick] - overlap @ axes[:k]
        size = math.sqrt(axis @ axis)
        axes[k] = axis = axis / size
        inverse[:k, k], inverse[k, k] = inverse[:k, :k] @ overlap / -size, 1 / size
        chosen.append(pick)
        along, shadows = axis @ residual, matrix @ axis
        residual, leverage, trace = (
            residual - along * axis,
            leverage + axis**2,
            trace + float(inverse[:, k] @ inverse[:, k]),
        )
        free, pulls = free - shadows**2, pulls - along * shadows
        errors = residual / np.maximum(1 - leverage, 1e-9)
        error = float(errors @ errors) * rows / max(rows - k - 1, 1) * (1 + trace)
        if error < best[0]:
            best = (error, k + 1, errors)
        elif k > 1.3 * best[1] + 8:
            break
    error, count, errors = best
    coefficients = inverse[:count, :count] @ (axes[:count] @ target)
    if slopes.size:  # a run is left out whole, with its slopes
        error, errors = _leave_runs_out(axes[:count], target, n)
    fit = Expansion(
        basis, [terms[i] for i in chosen[:count]], coefficients, u, responses, responses - errors[:n], 0.0
    )
    return replace(fit, q2=1 - error / (n * responses.var() or 1))


def _leave_runs_out(axes: Array, target: Array, n: int) -> tuple[float, Array]:
    residual = target - (axes @ target) @ axes
    d = len(target) // n - 1
    errors = np.empty(n)
    for i in range(n):
        rows = np.append(i, n + i * d + np.arange(d))
        errors[i] = np.linalg.solve(
            (1 + 1e-9) * np.eye(d + 1) - axes[:, rows].T @ axes[:, rows], residual[rows]
        )[0]
    return float(errors @ errors), errors
