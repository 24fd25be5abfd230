"""The normal probability of intersections and unions of half-spaces, α·u ≥ β (Genz 1992)."""

from itertools import combinations

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from georisk_xl.arrays import Array

_POINTS, _GENERATOR = 4093, 1516  # a Korobov lattice, folded


_FEW_POINTS, _FEW_GENERATOR = 127, 29


def all_of(normals: Array, distances: Array) -> float:
    order = np.argsort(-distances.round(3), kind="stable")  # the rarest first keeps the relative error small
    normals, distances = normals[order], distances[order]
    count = len(distances)
    factor = np.linalg.cholesky(normals @ normals.T + 1e-10 * np.eye(count))
    index = np.arange(_POINTS) + 0.5
    draws, chance = np.zeros((_POINTS, count)), np.ones(_POINTS)
    for i in range(count):
        beyond = ndtr((draws @ factor[i] - distances[i]) / factor[i, i])
        chance *= beyond
        lattice = np.abs(2 * (index * pow(_GENERATOR, i, _POINTS) / _POINTS % 1) - 1 + 0.5 / _POINTS)
        draws[:, i] = -ndtri(np.clip(beyond * lattice, 1e-300, 1 - 1e-16))
    return float(chance.mean())


def either_of(rho: Array, first: Array, second: Array) -> Array:
    """The union of two, whose normals have the product `rho`, in closed form (Owen 1956)."""
    h, k = (np.where(distance == 0, 1e-100, distance) for distance in (first, second))
    root = np.sqrt(np.maximum(1 - rho * rho, 1e-20))
    wedges = owens_t(h, (k / h - rho) / root) + owens_t(k, (h / k - rho) / root)
    return (ndtr(-h) + ndtr(-k)) / 2 + wedges + 0.5 * (h * k < 0)


def any_of(normals: Array, distances: Array) -> float:
    total = float(either_of(normals[0] @ normals[1], *distances[:2])) if len(distances) > 1 else 0.0
    for i in range(2 * (len(distances) > 1), len(distances)):
        signs = np.append(-np.ones(i), 1)  # this one, and none before it
        total += all_of(signs[:, None] * normals[: i + 1], signs * distances[: i + 1])
    return min(total, 1.0)


def union_beta(betas: Array, alphas: Array) -> Array:
    """For each row, the β of the union of its half-spaces: by pairs, or in full where three may overlap."""
    order = np.argsort(betas, axis=1)[:, : max(np.isfinite(betas).sum(axis=1).max(), 1)]
    betas, alphas = np.take_along_axis(betas, order, 1), np.take_along_axis(alphas, order[..., None], 1)
    chances = ndtr(-betas)
    overlaps = [0 * chances[:, 0]] * 2
    for i, j in combinations(range(betas.shape[1]), 2):
        either = either_of((alphas[:, i] * alphas[:, j]).sum(axis=1), betas[:, i], betas[:, j])
        overlaps.append(np.where(np.isfinite(betas[:, j]), chances[:, i] + chances[:, j] - either, 0))
    pf = chances.sum(axis=1) - np.sum(overlaps, axis=0)
    for row in np.flatnonzero(np.sort(overlaps, axis=0)[-3 if len(overlaps) > 2 else 0] > 1e-4 * pf):
        # Ties go by direction, so that the lattice's small error is the same however the points were found.
        known = np.lexsort([alphas[row] @ np.sqrt(1 + np.arange(alphas.shape[2])), betas[row].round(3)])
        known = known[np.isfinite(betas[row, known])]
        pf[row] = any_of(alphas[row, known], betas[row, known])
    return np.where(betas[:, 0] < -5, betas[:, 0], np.minimum(-ndtri(pf), betas[:, 0]))


def union_beta_of_many(betas: Array, alphas: Array) -> Array:
    """As `union_beta`, for many rows that each have many overlapping half-spaces. Its lattice is coarser, so β is good to 0.002."""
    order = np.argsort(betas, axis=1)[:, : max(np.isfinite(betas).sum(axis=1).max(), 1)]
    betas, alphas = np.take_along_axis(betas, order, 1), np.take_along_axis(alphas, order[..., None], 1)
    nearest = betas[:, 0]
    counts = (np.isfinite(betas) & (betas**2 < np.maximum(nearest[:, None], 0) ** 2 + 14) | (betas < 0)).sum(
        axis=1
    )
    pf = ndtr(-nearest)
    for i in range(1, counts.max(initial=0)):
        rows = np.flatnonzero((counts > i) & (nearest > -5))
        if i == 1:
            pf[rows] = either_of(
                (alphas[rows, 0] * alphas[rows, 1]).sum(axis=1), betas[rows, 0], betas[rows, 1]
            )
            continue
        signs = np.append(1, -np.ones(i))  # this one, and none before it
        picked = np.ix_(rows, np.roll(np.arange(i + 1), 1))
        pf[rows] += _all_of_each(signs[:, None] * alphas[picked], signs * betas[picked])
    return np.where(
        (counts < 2) | (nearest < -5), nearest, np.minimum(-ndtri(np.minimum(pf, 1 - 1e-16)), nearest)
    )


def _all_of_each(normals: Array, distances: Array) -> Array:
    rows, count = distances.shape
    factor = np.linalg.cholesky(normals @ normals.swapaxes(1, 2) + 1e-9 * np.eye(count))
    index = np.arange(_FEW_POINTS) + 0.5
    draws, chance = np.zeros((rows, count, _FEW_POINTS)), np.ones((rows, _FEW_POINTS))
    for i in range(count):
        beyond = ndtr(((factor[:, i, None] @ draws)[:, 0] - distances[:, i, None]) / factor[:, i, i, None])
        chance *= beyond
        if i < count - 1:
            lattice = (index * pow(_FEW_GENERATOR, i, _FEW_POINTS) / _FEW_POINTS + 0.37 * i) % 1
            draws[:, i] = -ndtri(np.clip(beyond * lattice, 1e-300, 1 - 1e-16))
    return np.asarray(chance.mean(axis=1))
