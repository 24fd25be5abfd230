"""The Mohr-Coulomb stress return in plane strain, and its consistent tangent (after Clausen et al. 2006).

A stress is (σx, σy, σz, τxy), with tension positive.
"""

import numpy as np

from georisk_xl.arrays import Array


def elasticity(nu: float) -> Array:
    """For a unit Young's modulus, from (εx, εy, εz, γxy)."""
    lame, shear = nu / ((1 + nu) * (1 - 2 * nu)), 1 / (2 * (1 + nu))
    return lame * np.outer([1, 1, 1, 0], [1, 1, 1, 0]) + shear * np.diag([2, 2, 2, 1])


def return_stress(trial: Array, c: Array, phi: Array, psi: Array, nu: float) -> tuple[Array, Array, Array]:
    """The admissible stresses; which points yield; and for those, the derivative by the trial stress."""
    centre, half = (trial[:, 0] + trial[:, 1]) / 2, (trial[:, 0] - trial[:, 1]) / 2
    radius = np.hypot(half, trial[:, 3]) + 1e-12
    principal = np.column_stack([centre + radius, centre - radius, trial[:, 2]])
    k = (1 + np.sin(phi)) / (1 - np.sin(phi))
    strength = 2 * c * np.sqrt(k)
    yielding = np.flatnonzero(
        k * np.maximum(principal[:, 0], principal[:, 2]) - np.minimum(principal[:, 1], principal[:, 2])
        > strength
    )
    principal, radius, dilation = principal[yielding], radius[yielding], np.sin(psi[yielding])
    order = np.argsort(-principal, axis=1)
    returned, slope = _return_principal(
        np.take_along_axis(principal, order, 1),
        k[yielding],
        (1 + dilation) / (1 - dilation),
        strength[yielding],
        nu,
    )
    cos, sin = half[yielding] / radius, trial[yielding, 3] / radius
    zero = np.zeros_like(cos)
    # Rows: the tensor of each principal direction, in the order of `principal`.
    axes = (
        np.array(
            [[1 + cos, 1 - cos, zero, sin], [1 - cos, 1 + cos, zero, -sin], [zero, zero, zero + 2, zero]]
        ).transpose(2, 0, 1)
        / 2
    )
    axes = np.take_along_axis(axes, order[:, :, None], 1)
    stress = trial.copy()
    stress[yielding] = new = np.einsum("ni,nij->nj", returned, axes)
    turn = np.column_stack([-sin, sin, zero, cos])
    shrink = ((new[:, 0] - new[:, 1]) / 2 * cos + new[:, 3] * sin) / radius
    tangent = (
        axes.mT @ slope @ (axes * [1, 1, 1, 2])
        + shrink[:, None, None] * turn[:, :, None] * (turn * [0.5, 0.5, 0, 1])[:, None]
    )
    return stress, yielding, tangent


def _return_principal(trial: Array, k: Array, m: Array, strength: Array, nu: float) -> tuple[Array, Array]:
    """For σ1 ≥ σ2 ≥ σ3 beyond k σ1 − σ3 = strength: to the plane, else to an edge, else to the apex."""
    stiffness = elasticity(nu)[:3, :3]
    one, zero = np.ones_like(k), np.zeros_like(k)
    normal, flow = np.column_stack([k, zero, -one]), np.column_stack([m, zero, -one]) @ stiffness
    flow /= (normal * flow).sum(axis=1, keepdims=True)
    stress = trial - ((normal * trial).sum(axis=1) - strength)[:, None] * flow
    slope = np.eye(3) - flow[:, :, None] * normal[:, None]
    # Of the two edges, the return meets first the one whose gap closes first.
    upper = (trial[:, 0] - trial[:, 1]) * (flow[:, 1] - flow[:, 2]) < (trial[:, 1] - trial[:, 2]) * (
        flow[:, 0] - flow[:, 1]
    )
    edge = (stress[:, 0] < stress[:, 1]) | (stress[:, 1] < stress[:, 2])
    along = np.column_stack([one, np.where(upper, one, k), k])
    # To both planes' flow.
    blind = np.column_stack([one, np.where(upper, one, m), m]) @ np.linalg.inv(stiffness)
    blind /= (blind * along).sum(axis=1, keepdims=True)
    start = np.column_stack([zero, np.where(upper, zero, -strength), -strength])
    stress[edge] = (start + ((trial - start) * blind).sum(axis=1, keepdims=True) * along)[edge]
    slope[edge] = (along[:, :, None] * blind[:, None])[edge]
    apex = edge & (stress[:, 2] > stress[:, 0]) & (k > 1)
    stress[apex], slope[apex] = (strength[apex] / (k[apex] - 1))[:, None], 0
    return stress, slope
