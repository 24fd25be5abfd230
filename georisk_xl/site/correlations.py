"""Strengths from the SPT and the cone, each within the range of its data. Stresses are in kPa."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array


class Stresses(NamedTuple):
    """Vertical stresses in the ground, at each test."""

    total: Array
    effective: Array


def phi_from_n(n60: Array, stresses: Stresses, k: float) -> Array:
    """Degrees, for sand (Hatanaka and Uchida 1996). Their data end at N₁ = 30, so φ is capped there, at 41.5°."""
    c_n = np.minimum(np.sqrt(100 / stresses.effective), 1.7)
    n1 = np.minimum(c_n * n60, 30)
    return np.sqrt(k * n1) + 20


def su_from_n(n60: Array, stresses: Stresses, k: float) -> Array:
    """kPa, for clay of medium or high plasticity (Stroud 1974), with N up to 60."""
    return k * np.minimum(n60, 60)


def phi_from_qc(qc: Array, stresses: Stresses, k: float) -> Array:
    """Degrees, for clean sand (Kulhawy and Mayne 1990), up to 45°."""
    qc1 = qc / np.sqrt(100 * stresses.effective)
    return np.minimum(17.6 + k * np.log10(np.maximum(qc1, 1)), 45)


def su_from_qc(qc: Array, stresses: Stresses, k: float) -> Array:
    """kPa, for clay, with the cone factor Nk (Lunne et al. 1997). It is never under 1 kPa."""
    return np.maximum((qc - stresses.total) / k, 1)


def bjerrum_factor(liquid_limit: float) -> float:
    """μ on a field vane's strength, from the liquid limit in percent (EN 1997-2, I.2), held between 0.5 and 1."""
    return min(max((43 / liquid_limit) ** 0.45, 0.5), 1.0)


class Correlation(NamedTuple):
    """With its constant k, and the COV of the true strength about it."""

    strength: Callable[[Array, Stresses, float], Array]
    k: float
    scatter: float
    source: str


CORRELATIONS = {  # by test, and by the strength that it gives
    ("N", "phi"): Correlation(
        phi_from_n,
        15.4,
        0.095,
        "φ = √(k N₁) + 20°, N₁ up to 30: Hatanaka and Uchida (1996); scatter: Ching et al. (2017)",
    ),
    ("N", "su"): Correlation(
        su_from_n, 4.5, 0.3, "su = k N, N up to 60: Stroud (1974); the scatter is our judgement"
    ),
    ("qc", "phi"): Correlation(
        phi_from_qc,
        11,
        0.081,
        "φ = 17.6° + k log qc₁, up to 45°: Kulhawy and Mayne (1990); scatter: Ching et al. (2017)",
    ),
    ("qc", "su"): Correlation(
        su_from_qc, 15, 0.35, "su = (qc − σv) / k: Lunne et al. (1997); scatter: Phoon and Kulhawy (1999)"
    ),
}
