"""The picture of Low and Tang: dispersion ellipses and the limit state, in the plane of two variables.

With more than two random variables it is the section through the design point.
"""

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError
from georisk_xl.reliability.design_point import DesignPoint
from georisk_xl.sheets.problem import Problem

POINTS = 61


class Plane:
    def __init__(self, problem: Problem, point: DesignPoint) -> None:
        self.problem, self.joint, options = problem, problem.joint, problem.options
        if len(problem.random) < 2 or self.joint.modes:
            raise InputError(
                problem.where,
                "This picture needs two random variables, and no random field. Give a second variable a spread.",
            )
        asked = [
            name and problem.variable(name, options.where(axis))
            for axis, name in (("x", options.x), ("y", options.y))
        ]
        others = (variable for variable in problem.random if variable not in asked)
        self.variables = [variable or next(others) for variable in asked]
        if self.variables[0] == self.variables[1] or not all(
            variable.marginal for variable in self.variables
        ):
            raise InputError(
                options.where("x") or options.where("y"),
                "x and y must be two different random variables. Name them, or leave them out.",
            )
        self.axes = [self.joint.groups[variable.key].start for variable in self.variables]
        self.mixing = np.eye(self.joint.dimension) if self.joint.mixing is None else self.joint.mixing
        # An orthonormal basis, in u, of the moves that change these two variables alone.
        self.basis = np.linalg.qr(np.linalg.inv(self.mixing)[:, self.axes])[0]
        self.point, self.inside = point, point.u @ self.basis

    def ellipses(self) -> Array:
        """x, y of the one-sigma ellipse of the equivalent normals, then x, y of the one that touches."""
        angles = np.linspace(0, 2 * np.pi, POINTS) + np.arctan2(*self.inside[::-1])
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        z = (self.mixing @ self.point.u)[self.axes]
        means, sds = np.array(
            [self.joint.marginals[v.key].equivalent_normal_at(at) for v, at in zip(self.variables, z)]
        ).T
        return np.hstack(
            [
                means + sds * (self._in_u(radius * circle) @ self.mixing.T)[:, self.axes]
                for radius in (1, np.linalg.norm(self.inside))
            ]
        )

    def limit_state(self) -> Array:
        """x, y along g = 0, either side of the design point. Where the curve ends, its last point repeats."""
        normal = self.point.alpha @ self.basis
        if np.linalg.norm(normal) < 1e-6:
            raise InputError(
                self.problem.where,
                "The limit state does not depend on these two variables. Name others with the options x and y.",
            )
        normal = normal / np.linalg.norm(normal)
        along = np.linspace(-1, 1, POINTS) * max(2.0, float(np.linalg.norm(self.inside)))
        feet = self.inside + along[:, None] * [-normal[1], normal[0]]
        model = self.problem.limit_state().model

        def g(offsets: Array) -> Array:
            return model(self._in_u((feet[:, None] + offsets[:, :, None] * normal).reshape(-1, 2))).g.reshape(
                offsets.shape
            )

        rows = np.arange(POINTS)
        scan = np.tile([-4.0, -2.0, -1.0, -0.3, 0.3, 1.0, 2.0, 4.0], (POINTS, 1))
        values = g(scan)
        crosses = (values[:, :-1] > 0) & (values[:, 1:] <= 0)
        nearest = np.argmin(np.where(crosses, np.abs(scan[:, :-1] + scan[:, 1:]), np.inf), axis=1)
        found = crosses[rows, nearest]
        (near, far), (safe, failed) = (
            np.array([array[rows, nearest], array[rows, nearest + 1]]) for array in (scan, values)
        )
        safe, failed = np.where(found, safe, 1), np.where(found, failed, -1)
        for _ in range(30):  # false position, with the Illinois halving
            middle = near + (far - near) * safe / (safe - failed)
            value = np.where(found, np.nan_to_num(g(middle[:, None])[:, 0]), 0)
            if np.abs(value).max() < 1e-8 * np.abs(values[found]).min(initial=1) + 1e-12:
                break
            ahead = value > 0
            near, safe = np.where(ahead, middle, near), np.where(ahead, value, safe / 2)
            far, failed = np.where(ahead, far, middle), np.where(ahead, failed / 2, value - 1e-300)
        middle[POINTS // 2], found[POINTS // 2] = 0, True
        x = self.joint.values(self._in_u(feet + middle[:, None] * normal))
        kept = np.flatnonzero(found)
        return np.column_stack([x[v.key] for v in self.variables])[
            kept[np.abs(rows[:, None] - kept).argmin(axis=1)]
        ]

    def _in_u(self, points: Array) -> Array:
        return self.point.u + (points - self.inside) @ self.basis.T
