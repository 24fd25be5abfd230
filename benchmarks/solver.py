"""What a Solver sheet does: M1 by a general optimiser, and FORM around it. It shares no code with the package."""

import math

import numpy as np
from scipy import stats
from scipy.optimize import minimize


def _pressure(box: np.ndarray, c: float, phi: float, gamma: float, breadth: float, q: float) -> float:
    """The work equation, block by block, with the unit box mapped onto admissible angles."""
    blocks = len(box) // 2
    theta = box[0] * math.pi / 2
    alphas = box[1 : blocks + 1] / box[1 : blocks + 1].sum() * (math.pi - theta)
    side, ray, speed, before = breadth / 2 / math.cos(theta), theta, 1.0, math.pi / 2 + theta + phi
    work = -gamma * breadth**2 * math.tan(theta) / 8
    for alpha, share in zip(alphas, box[blocks + 1 :]):
        beta = 2 * phi + share * (min(math.pi - alpha, before) - 2 * phi)
        jump = speed * math.sin(before - beta) / math.sin(beta - 2 * phi)
        speed *= math.sin(before - 2 * phi) / math.sin(beta - 2 * phi)
        base, far = (side * math.sin(angle) / math.sin(alpha + beta) for angle in (alpha, beta))
        rise = -speed * math.sin(beta - ray - phi)
        work += (
            c * math.cos(phi) * (side * jump + base * speed) + gamma * side * far * math.sin(alpha) / 2 * rise
        )
        side, ray, before = far, ray + alpha, alpha + beta
    return 2 * (work + q * side * rise) / breadth


def m1_by_slsqp(
    c: float, phi: float, gamma: float, breadth: float, q: float = 0.0, blocks: int = 12
) -> float:
    phi = math.radians(phi)
    start = np.array(
        [
            0.5 + phi / math.pi,
            *[0.15] * (blocks - 1),
            0.15 * (blocks - 1) * (0.5 - phi / math.pi),
            0.55,
            *[0.88] * (blocks - 1),
        ]
    )
    found = minimize(
        lambda box: math.log(max(_pressure(box, c, phi, gamma, breadth, q), 1e-9)),
        start,
        method="SLSQP",
        bounds=[(0.02, 0.98), *[(0.01, 3)] * blocks, *[(0.1, 1)] * blocks],
        options={"ftol": 1e-12, "maxiter": 400},
    )
    return math.exp(found.fun)


def beta_by_slsqp(load: float) -> float:
    """For a lognormal c of 20 ± 4, and a beta φ of 30 ± 3 on 0 to 45, under a breadth of 2 m."""
    spread = math.sqrt(math.log(1.04))

    def g(u: np.ndarray) -> float:
        phi = 45 * stats.beta.ppf(stats.norm.cdf(u[1]), 98 / 3, 49 / 3)
        return math.log(2 * m1_by_slsqp(20 * math.exp(spread * u[0] - spread**2 / 2), phi, 18, 2) / load)

    found = minimize(
        lambda u: u @ u,
        [0.0, 0.0],
        jac=lambda u: 2 * u,
        method="SLSQP",
        constraints={"type": "eq", "fun": g},
        options={"eps": 1e-4},
    )
    return math.sqrt(found.fun)
