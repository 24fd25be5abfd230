"""Settlement as a limit state."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError
from georisk_xl.footing.check import Unit
from georisk_xl.footing.footing import HIGHEST_PHI, RADIAN
from georisk_xl.problem.builtin.accepted_rows import AcceptedRows
from georisk_xl.problem.builtin.finite_elements import FiniteElementFooting, Job, MeshSpec, Solution, within
from georisk_xl.problem.builtin.workings import Row, row
from georisk_xl.problem.problem import Problem, Values


@dataclass(frozen=True, eq=False)
class SettlingFooting(FiniteElementFooting):
    field_keys = ("e", "c", "phi", "psi")
    remedy = "Raise psi toward phi, or try another mesh."

    @property
    def options(self) -> tuple[str, ...]:
        return "mesh", "elastic"

    def accepted(self, problem: Problem) -> AcceptedRows:
        needed, strength = ("e", "nu", "b", "limit"), ("c", "phi", "psi", "gamma")
        if problem.options.elastic:
            return AcceptedRows(needed, (*strength, "q", "model_factor"), (*strength, "q"))
        return AcceptedRows((*needed, *strength), ("q", "model_factor"))

    def validate(self, problem: Problem) -> None:
        super().validate(problem)
        means = problem.means
        if means["nu"] > 0.49:
            raise InputError(
                problem.by_key["nu"].row.where("Mean"),
                "nu is too near 0.5 for these elements. Type a value from 0 to 0.49.",
            )
        if means.get("psi", 0) > means.get("phi", HIGHEST_PHI):
            raise InputError(
                problem.by_key["psi"].row.where("Mean"),
                "psi is above phi. Type a dilation angle from 0 to phi.",
            )

    def workings(self, problem: Problem) -> list[Row]:
        settlement = self.solve(Job(self.spec(problem), problem.means, problem.options.elastic, ()))[0]
        return [
            row(problem, "Settlement", settlement, Unit.SETTLEMENT),
            row(problem, "Pressure", applied_pressure(problem.means), Unit.STRESS),
            row(problem, "Limit over settlement", 1 + self.margin(np.array(settlement), problem.means)),
        ]

    @staticmethod
    def solve(job: Job) -> Solution:
        from georisk_xl.footing.elements.settlement import Ground, settle

        x = job.x
        breadth, gamma, pressure = max(x["b"], 1e-9), max(x.get("gamma", 0.0), 0), float(applied_pressure(x))
        c, phi, psi = (
            job.by_element(x.get(key, 0.0), 0, high)
            for key, high in (("c", math.inf), ("phi", HIGHEST_PHI), ("psi", HIGHEST_PHI))
        )
        # Soil with no cohesion at all has no stiffness at the surface, so it keeps a trace.
        ground = Ground(
            job.by_element(x["e"], 1),
            np.maximum(c, 1e-3 * pressure),
            phi * RADIAN,
            psi * RADIAN,
            min(max(x["nu"], 0), 0.49),
            gamma * breadth / 2,
            max(x.get("q", 0.0), 0),
            pressure,
            job.elastic,
        )
        per_load = "load" in x
        parts = {  # how each variable enters the ground
            "e": {"modulus": 1.0},
            "c": {"c": within(c, 1e-3 * pressure)},
            "phi": {"phi": RADIAN},
            "psi": {"psi": RADIAN},
            "nu": {"nu": 1.0},
            "gamma": {"weight": breadth / 2},
            "q": {"q": 1.0},
            "pressure": {"pressure": 1.0},
            "load": {"pressure": 1 / breadth},
            "b": {"weight": gamma / 2, "pressure": -per_load * pressure / breadth},
        }
        found = settle(job.spec.mesh, ground, {name for key in job.wanted for name in parts.get(key, ())})
        slopes = {
            key: breadth * sum(found.slopes[name] * rate for name, rate in parts[key].items())
            for key in job.wanted
            if key in parts
        }
        if "b" in slopes and math.isfinite(found.value):
            slopes["b"] += found.value
        return breadth * found.value, slopes, found.displacements

    def spec_at(self, problem: Problem, density: float) -> MeshSpec:
        return MeshSpec(density)

    def margin(self, response: Array, x: Values) -> Array:
        return x.get("model_factor", 1.0) * x["limit"] / np.maximum(response, 1e-12) - 1


def applied_pressure(x: Values) -> Any:
    """Never 0 or less: a sample with no load is safe, and one with no breadth fails."""
    pressure = x["pressure"] if "pressure" in x else x["load"] / np.maximum(x["b"], 1e-12)
    return np.maximum(pressure, 1e-12)
