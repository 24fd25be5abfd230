"""Bearing capacity formulas for a strip: qu = c Nc + q Nq + ½ γ B Nγ, with no shape or depth factors."""

from collections.abc import Callable

import numpy as np

from georisk_xl.arrays import Array

WeightFactor = Callable[[Array, Array, Array], Array]  # (Nq, tan φ, φ) -> Nγ

WEIGHT_FACTORS: dict[str, WeightFactor] = {
    "Prandtl": lambda nq, tan, phi: 0 * nq,
    "Vesic": lambda nq, tan, phi: 2 * (nq + 1) * tan,
    "Meyerhof": lambda nq, tan, phi: (nq - 1) * np.tan(1.4 * phi),
    "Hansen": lambda nq, tan, phi: 1.5 * (nq - 1) * tan,
    "EC7": lambda nq, tan, phi: 2 * (nq - 1) * tan,  # EN 1997-1 Annex D, rough base
}


def closed_form_capacity(name: str, c: Array, phi: Array, weight: Array, q: Array) -> Array:
    """Ultimate pressure, where `weight` is ½ γ B. At φ = 0 each is the undrained (π + 2) c + q."""
    exact_tan = np.tan(phi)
    tan = np.maximum(exact_tan, 1e-100)
    nq_less_one = np.expm1(np.pi * tan + 2 * np.arcsinh(tan))  # keeps Nc exact as φ → 0
    nq = nq_less_one + 1
    return c * nq_less_one / tan + q * nq + weight * WEIGHT_FACTORS[name](nq, exact_tan, phi)
