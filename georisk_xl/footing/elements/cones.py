"""Second-order cone programmes, by Clarabel."""

from typing import Any, NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from georisk_xl.arrays import Array

_ACCEPTED_GAP = 3e-4
_last: dict[tuple[Any, ...], Any] = {}  # a solver, by the pattern of its programme


class Programme(NamedTuple):
    """The least cost·x, where bounds − matrix·x is 0 in the first rows and lies in a cone in each three after."""

    cost: Array
    matrix: sparse.csc_matrix
    bounds: Array
    equalities: int

    def lagrangian(self, found: "Optimum") -> float:
        """It changes with the data as the least cost does."""
        return float(self.cost @ found.x + found.z @ (self.matrix @ found.x - self.bounds))


class Optimum(NamedTuple):
    """The least cost, with the unknowns and their duals."""

    cost: float  # infinite where it is unbounded, or has no solution
    x: Array
    z: Array


class Precision(NamedTuple):
    """How exactly the solver is asked to work."""

    feasibility: float
    regularisation: float = 1e-8


def solve(programme: Programme, precision: Precision) -> Optimum | None:
    """Quick settings first, then careful ones."""
    for careful in (False, True):
        found = _solver(programme, precision, True).solve() if careful else _quickly(programme, precision)
        status = str(found.status)
        close = abs(found.obj_val - found.obj_val_dual) < _ACCEPTED_GAP * abs(found.obj_val)
        if status == "Solved" or (status == "AlmostSolved" and close):
            return Optimum(found.obj_val, np.array(found.x), np.array(found.z))
        if status == "DualInfeasible" or (status == "PrimalInfeasible" and careful):
            return Optimum(
                -np.inf if status == "DualInfeasible" else np.inf, programme.cost, programme.bounds
            )
    return None


def _quickly(programme: Programme, precision: Precision) -> Any:
    """A solver of the same pattern keeps its ordering and symbolic factorisation."""
    cost, matrix, bounds, equalities = programme
    matrix.sort_indices()
    pattern = (precision, equalities, matrix.indices.tobytes(), matrix.indptr.tobytes())
    if solver := _last.pop(pattern, None):  # taken out, so that no other thread finds it in use
        solver.update(q=cost, A=matrix.data, b=bounds)
    else:
        solver = _solver(programme, precision, False)
    found = solver.solve()
    _last.clear()
    _last[pattern] = solver
    return found


def _solver(programme: Programme, precision: Precision, careful: bool) -> Any:
    cost, matrix, bounds, equalities = programme
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.direct_solve_method = False, 1, "qdldl"
    settings.tol_gap_rel, settings.tol_gap_abs = 3e-5, 1e-6
    settings.tol_feas, settings.static_regularization_constant = precision
    settings.iterative_refinement_enable = settings.equilibrate_enable = careful
    settings.max_iter, settings.presolve_enable = 100 if careful else 50, False
    cones = [
        clarabel.ZeroConeT(equalities),
        *[clarabel.SecondOrderConeT(3)] * ((len(bounds) - equalities) // 3),
    ]
    return clarabel.DefaultSolver(
        sparse.csc_matrix((len(cost), len(cost))), cost, matrix, bounds, cones, settings
    )
