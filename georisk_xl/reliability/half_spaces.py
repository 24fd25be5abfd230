"""The normal probability of intersections and unions of half-spaces, α·u ≥ β (Genz 1992)."""

import numpy as np
from scipy.special import ndtr, ndtri

from georisk_xl.arrays import Array

_POINTS = 4096


def all_of(normals: Array, distances: Array) -> float:
    order = np.argsort(-distances)  # the rarest first keeps the relative error small
    normals, distances = normals[order], distances[order]
    count = len(distances)
    factor = np.linalg.cholesky(normals @ normals.T + 1e-10 * np.eye(count))
    rng = np.random.default_rng(0)
    draws, chance = np.zeros((_POINTS, count)), np.ones(_POINTS)
    for i in range(count):
        beyond = ndtr((draws @ factor[i] - distances[i]) / factor[i, i])
        chance *= beyond
        draws[:, i] = -ndtri(np.maximum(beyond * (rng.permutation(_POINTS) + 0.5) / _POINTS, 1e-300))
    return float(chance.mean())


def any_of(normals: Array, distances: Array) -> float:
    total = 0.0
    for i in range(len(distances)):
        signs = np.append(-np.ones(i), 1)  # this one, and none before it
        total += all_of(signs[:, None] * normals[: i + 1], signs * distances[: i + 1])
    return min(total, 1.0)
