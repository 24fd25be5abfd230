"""One step of the search for a design point, for one problem or for a batch of them along the first axis.

It is sequential quadratic programming on: least |u|, subject to g(u) = 0. With the identity for the inverse
Hessian, it is the step of Rackwitz and Fiessler (1978).
"""

from typing import Any

from numpy import vecdot

from georisk_xl.arrays import Array
from georisk_xl.reliability.limit_state import Tolerance

LONGEST_STEP = 5.0


def _dot(first: Array, second: Array) -> Any:
    return first.dot(second) if first.ndim == second.ndim == 1 else vecdot(first, second)


def has_converged(u: Array, g: Any, slope: Any, along: Any, tolerance: Tolerance) -> Any:
    """`slope` is the gradient's length, and `along` is u's part toward failure."""
    near = abs(g) < tolerance.off_surface * slope
    return near is not False and near & (_dot(u, u) - along**2 < tolerance.drift**2)


def newton_step(g: Any, gradient: Array, pull: Array, push: Array) -> tuple[Array, Any]:
    """The step and its Lagrange multiplier. `pull` and `push` are the inverse Hessian times u and times the gradient."""
    multiplier = (g - _dot(gradient, pull)) / _dot(gradient, push)
    return -pull - (multiplier * push.T).T, multiplier


def bfgs_update(step: Array, change: Array, turned: Array) -> tuple[Array, Any]:
    """w, where the inverse Hessian gains step·wᵀ + w·stepᵀ; and whether to take it.

    `change` is that of the Lagrangian's gradient, and `turned` is the inverse Hessian times it. Far from the
    surface, or with too little curvature, the update would mislead.
    """
    curvature, size = _dot(step, change) + 1e-300, _dot(step, step)
    usable = (size < 1) & (curvature > 0.02 * size + 1e-300)
    curvature = curvature * usable + ~usable
    return (((1 + _dot(change, turned) / curvature) / 2 * step.T - turned.T) / curvature).T, usable
