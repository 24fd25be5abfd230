"""What the design point says of each variable."""

import math
from contextlib import suppress

import numpy as np

from georisk_xl.cells.values import CellError, Value
from georisk_xl.errors import ModelFailure, NoConvergence
from georisk_xl.problem.builtin.quantities import looks_like_radians
from georisk_xl.problem.problem import Problem
from georisk_xl.reliability.design_point import DesignPoint
from georisk_xl.reliability.form import form
from georisk_xl.tables.variable import Variable

HEADER = (
    "Name",
    "Design point",
    "Equivalent mean",
    "Equivalent SD",
    "Sensitivity",
    "Omission factor",
    "Partial factor",
)


def design_rows(problem: Problem, point: DesignPoint, omissions: bool = False) -> list[list[Value]]:
    """A row for each random variable, under HEADER. A field has only a sensitivity.

    The sensitivity is positive for a resistance. It is the slope of g in the correlated normals, so
    it does not depend on the order of the rows.
    """
    joint = problem.joint
    slopes = -point.alpha if joint.mixing is None else np.linalg.solve(joint.mixing.T, -point.alpha)
    slopes = slopes / np.linalg.norm(slopes)
    normals = joint.normals(point.u[None])
    rows: list[list[Value]] = []
    for variable in problem.random:
        along = slopes[joint.groups[variable.key]]
        if variable.lx:
            size = math.copysign(np.linalg.norm(along), (along @ joint.modes[variable.key]).sum())
            rows.append([variable.name, *[CellError.NA] * 3, size, *[CellError.NA] * 2])
            continue
        z = float(normals[variable.key][0])
        mean, sd = joint.marginals[variable.key].equivalent_normal_at(z)
        omission = _omission_factor(problem, variable, point) if omissions else CellError.NA
        value = mean + z * sd
        side = -1 if variable.has_direction and variable.mean < 0 else 1
        rows.append(
            [
                variable.name,
                value,
                mean,
                sd,
                side * float(along[0]) + 0.0,
                omission,
                _partial_factor(variable, value, along[0] * side >= 0),
            ]
        )
    return rows


def _omission_factor(problem: Problem, variable: Variable, point: DesignPoint) -> Value:
    """β with this variable at its mean, over β (Massih et al. 2008). #N/A where nothing then fails."""
    if len(problem.random) > 1 and abs(point.beta) > 1e-9:
        with suppress(NoConvergence, ModelFailure):
            state = problem.with_variable(variable.fixed()).limit_state()
            start = np.delete(point.u, problem.joint.groups[variable.key])
            return (
                form(state, np.tile(start, (len(state.modes), 1)) if state.pooled else None).point.beta
                / point.beta
            )
    return CellError.NA


def _partial_factor(variable: Variable, value: float, resistance: bool) -> Value:
    """Mean over design value for a resistance, and its inverse for a load. For φ, of the tangents."""
    mean = variable.mean
    if variable.key in ("phi", "delta"):
        scale = 1 if looks_like_radians(mean) else math.pi / 180
        mean, value = math.tan(mean * scale), math.tan(value * scale)
    if mean * value <= 0:
        return CellError.NA
    return mean / value if resistance else value / mean
