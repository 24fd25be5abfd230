"""The finite element models, on uniform or spatially random soil: FELA and Settlement."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError, ModelFailure
from georisk_xl.footing.mesh import DENSITIES, Mesh, box_mesh, fan_mesh
from georisk_xl.probability.fields import Field
from georisk_xl.reliability.limit_state import LimitState, Runs
from georisk_xl.reliability.run_store import RunStore
from georisk_xl.reliability.workers import Workers, one_thread
from georisk_xl.sheets.bearing import HIGHEST_PHI, soil_rows
from georisk_xl.sheets.models.footing import FootingModel, applied_pressure, bearing_margin, soil_of
from georisk_xl.sheets.problem import Problem, Values
from georisk_xl.sheets.report import COUNT, PERCENT, Fact, Report
from georisk_xl.version import __version__

if TYPE_CHECKING:
    from georisk_xl.sheets.pictures import Motion

Slopes = dict[str, Any]  # of the response, by variable key
_WITHIN_ELEMENT = np.eye(3) / 2 + 1 / 6
_ELEMENT_SIZE = 0.25  # in breadths, within the mechanism, at density 1
_RADIAN = math.pi / 180


@dataclass(frozen=True)
class MeshSpec:
    """What a worker needs to build the mesh for itself. With no φ it is the settlement's layer."""

    density: float
    phi: float | None = None

    @property
    def mesh(self) -> Mesh:
        return box_mesh(self.density) if self.phi is None else fan_mesh(self.phi, self.density)


@dataclass(frozen=True)
class Job:
    """One run. It travels to a worker and its answer travels back, so both are small."""

    spec: MeshSpec
    x: Values
    elastic: bool
    wanted: tuple[str, ...]

    def by_element(self, value: Any, low: float = 0.0, high: float = math.inf) -> Array:
        return np.clip(np.broadcast_to(value, len(self.spec.mesh.elements)), low, high)


Solution = tuple[float, Slopes, "Motion"]


@dataclass(frozen=True)
class FiniteElementFooting(FootingModel):
    takes_fields = True
    field_keys = ("c", "phi")

    @staticmethod
    @abstractmethod
    def solve(job: Job) -> Solution: ...

    @abstractmethod
    def spec(self, problem: Problem) -> MeshSpec: ...

    @abstractmethod
    def margin(self, response: Array, x: Values) -> Array: ...

    def bias(self, problem: Problem) -> float:
        return 1.0

    def validate(self, problem: Problem) -> None:
        super().validate(problem)
        for variable in problem.random:
            if variable.lx and variable.key not in self.field_keys:
                raise InputError(
                    variable.row.where("Lx"),
                    f"{self.title} cannot take {variable.name} as a random field. Clear its Lx and Ly.",
                )

    def density(self, problem: Problem) -> tuple[float, bool]:
        """Raised, up to twofold, until elements are half the shortest distance; and whether they then are."""
        base = DENSITIES[problem.options.mesh]
        shortest = min((min(v.lx, v.ly) for v in problem.random if v.lx and v.ly), default=math.inf)
        needed = 2 * _ELEMENT_SIZE * problem.means["b"] / shortest
        return base * min(max(math.ceil(4 * needed) / 4, 1), 2), needed <= 2

    def fields(self, problem: Problem) -> dict[str, Field]:
        options, nodes = problem.options, self.spec(problem).mesh.nodes * problem.means["b"]
        across, down = zip(nodes.min(axis=0).tolist(), nodes.max(axis=0).tolist())
        return {
            v.key: Field(
                v.marginal,
                options.kernel,
                options.expansion,
                (v.lx, v.ly),
                (across, down),
                options.variance,
                options.terms,
            )
            for v in problem.random
            if v.marginal and v.lx and v.ly
        }

    def field_modes(self, problem: Problem) -> dict[str, Array]:
        return {
            key: _element_modes(field, self.spec(problem), problem.means["b"])
            for key, field in self.fields(problem).items()
        }

    def job(self, problem: Problem, u: Array) -> Job:
        x = {
            key: value[0] if isinstance(value, np.ndarray) else value
            for key, value in problem.values(u[None]).items()
        }
        return Job(self.spec(problem), x, problem.options.elastic, tuple(problem.joint.marginals))

    def limit_state(self, problem: Problem, workers: Workers) -> LimitState:
        joint, fields, bias = problem.joint, self.fields(problem), self.bias(problem)
        mixing = None if joint.correlation is None else joint.correlation.tolist()
        identity = (
            __version__,
            self.title,
            self.spec(problem),
            problem.options.elastic,
            problem.constants,
            joint.marginals,
            mixing,
            fields,
        )
        store = RunStore(workers.folder, repr(identity))

        def result(u: Array, solution: tuple[float, Slopes]) -> tuple[float, Array]:
            return solution[0], joint.pull_back(u, solution[1])

        def model(u: Array) -> Runs:
            with one_thread():
                responses, slopes = store.run(
                    u,
                    workers,
                    _Remote(self.solve),
                    lambda point: self.job(problem, point),
                    result,
                    state.report,
                )
            if np.isnan(responses).any():
                where = state.describe(u[np.isnan(responses).argmax()])
                raise ModelFailure(
                    f"The finite element solver did not converge at {where}, which counts as neither safe nor failed. {self.remedy}"
                )
            return Runs(margin(responses / bias, u), responses / bias, slopes / bias)

        def margin(response: Array, u: Array) -> Array:
            return self.margin(response, problem.scalars(u))

        symmetric = fields and not problem.means.get("kh") and "kh" not in joint.marginals
        mirror = (
            np.concatenate([fields[key].mirror() if key in fields else [1.0] for key in joint.marginals])
            if symmetric
            else None
        )
        state = problem.limit_state_of(model, margin=margin, costly=True, ratio=True, mirror=mirror)
        return state

    remedy = "Try another mesh."

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        warnings = super().cautions(problem, pf, u)
        for key, field in self.fields(problem).items():
            if (left_out := 1 - field.shares().sum()) > 0.05:
                warnings.append(
                    f"The terms of {problem.by_key[key].name} leave out {left_out:.0%} of its variance, which tends to make Pf too low. Raise terms."
                )
        if not self.density(problem)[1]:
            warnings.append(
                "The elements are larger than half the shortest autocorrelation distance, so they smooth the field. Compare with mesh=fine."
            )
        return warnings

    def illustrate(self, problem: Problem, u: Array | None, report: Report) -> None:
        from georisk_xl.sheets.pictures import soil_picture

        mesh, fields = self.spec(problem).mesh, self.fields(problem)
        report.details.append(Fact("Elements", len(mesh.elements), COUNT))
        for key, field in fields.items():
            name = problem.by_key[key].name
            report.details += [
                Fact(f"Terms of {name}", len(field.shares()), COUNT),
                Fact(f"Variance of {name} left out", max(1 - float(field.shares().sum()), 0.0), PERCENT),
            ]
        drawn = np.random.default_rng(problem.options.seed).standard_normal(problem.joint.dimension)
        for title, point in (
            ("One realisation of the soil", drawn if fields else None),
            ("The critical soil, at the design point", u),
        ):
            if point is not None:
                job = replace(self.job(problem, point), wanted=())
                shown = {self.label(problem.by_key[key]): job.x[key] for key in fields}
                report.pictures.append(
                    soil_picture(
                        title, mesh, problem.means["b"], shown, self.solve(job)[2] if point is u else None
                    )
                )


@dataclass(frozen=True)
class _Remote:
    solve: Callable[[Job], Solution]

    def __call__(self, job: Job) -> tuple[float, Slopes]:
        return self.solve(job)[:2]


@lru_cache(maxsize=16)
def _element_modes(field: Field, spec: MeshSpec, breadth: float) -> Array:
    """Averaged over each element, so that a large one does not take a point's extreme."""
    points = breadth * (_WITHIN_ELEMENT @ spec.mesh.corners)
    with one_thread():
        return field.modes(points.reshape(-1, 2)).reshape(-1, *points.shape[:2]).mean(axis=2)


def _within(value: Any, low: float = 0.0, high: float = math.inf) -> Any:
    """A value held at the end of its range has no slope."""
    return (value > low) & (value < high)


@dataclass(frozen=True)
class LimitAnalysisFooting(FiniteElementFooting):
    @staticmethod
    def solve(job: Job) -> Solution:
        from georisk_xl.footing.limit_analysis import collapse

        c, phi, gamma, breadth, q, kh = soil_of(job.x)
        weight = 0.5 * max(gamma, 0) * max(breadth, 0)
        found = collapse(
            job.spec.mesh,
            job.by_element(c),
            job.by_element(phi, 0, HIGHEST_PHI) * _RADIAN,
            weight,
            max(q, 0),
            abs(kh),
        )
        slopes = {
            "c": found.by_c * _within(c),
            "phi": found.by_phi * _RADIAN * _within(phi, 0, HIGHEST_PHI),
            "gamma": found.by_weight * breadth / 2 * _within(weight),
            "b": found.by_weight * gamma / 2 * _within(weight),
            "q": found.by_q * _within(q),
            "kh": found.by_kh * np.sign(kh),
        }
        return found.pressure, slopes, found.velocities

    def spec(self, problem: Problem) -> MeshSpec:
        return MeshSpec(self.density(problem)[0], problem.means["phi"] * _RADIAN)

    def margin(self, response: Array, x: Values) -> Array:
        return bearing_margin(response, x)

    def _mesh_bias(self, problem: Problem) -> float:
        from georisk_xl.footing.bias import mesh_bias

        with one_thread():
            return mesh_bias(tuple(soil_rows(*soil_of(problem.means)).tolist()), self.spec(problem).density)

    def bias(self, problem: Problem) -> float:
        return self._mesh_bias(problem) if problem.options.correct else 1.0

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        strict = ["With correct=no the capacity is a strict upper bound, so Pf is too low."]
        return super().cautions(problem, pf, u) + strict * (not problem.options.correct)

    def illustrate(self, problem: Problem, u: Array | None, report: Report) -> None:
        label = "Bias of the mesh, divided out" if problem.options.correct else "Bias of the mesh, left in"
        report.details.append(Fact(label, self._mesh_bias(problem) - 1, PERCENT))
        super().illustrate(problem, u, report)


@dataclass(frozen=True)
class SettlingFooting(FiniteElementFooting):
    response = "Settlement (m)"
    fails_high = True
    field_keys = ("e", "c", "phi", "psi")  # type: ignore[assignment]
    remedy = "Raise psi toward phi, or try another mesh."

    def rows(self, problem: Problem) -> tuple[Sequence[str], Sequence[str]]:
        strength = ("c", "phi", "psi", "gamma")
        if problem.options.elastic:
            return ("e", "nu", "b", "limit"), (*strength, "q", "model_factor")
        return ("e", "nu", "b", "limit", *strength), ("q", "model_factor")

    def validate(self, problem: Problem) -> None:
        super().validate(problem)
        means = problem.means
        if means.get("psi", 0) > means.get("phi", HIGHEST_PHI):
            raise InputError(
                problem.by_key["psi"].row.where("Mean"),
                "psi is above phi. Type a dilation angle from 0 to phi.",
            )
        if means["e"] < 500 and not problem.by_key["e"].unit:
            raise InputError(
                problem.by_key["e"].row.where("Mean"),
                f"E is {means['e']:g}, which looks like MPa. Type it in kPa, or name the row E (kPa).",
            )
        if means["limit"] > means["b"] / 2:
            raise InputError(
                problem.by_key["limit"].row.where("Mean"),
                f"limit is {means['limit']:g}, over half the breadth. Type it in m, not mm.",
            )

    def demand(self, problem: Problem) -> Any:
        return problem.by_key["limit"]

    @staticmethod
    def solve(job: Job) -> Solution:
        from georisk_xl.footing.settlement import Ground, settle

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
            phi * _RADIAN,
            psi * _RADIAN,
            min(max(x["nu"], 0), 0.49),
            gamma * breadth / 2,
            max(x.get("q", 0.0), 0),
            pressure,
            job.elastic,
        )
        per_load = "load" in x
        parts = {  # how each variable enters the ground
            "e": {"modulus": 1.0},
            "c": {"c": _within(c, 1e-3 * pressure)},
            "phi": {"phi": _RADIAN},
            "psi": {"psi": _RADIAN},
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

    def spec(self, problem: Problem) -> MeshSpec:
        return MeshSpec(self.density(problem)[0])

    def margin(self, response: Array, x: Values) -> Array:
        return x.get("model_factor", 1.0) * x["limit"] / np.maximum(response, 1e-12) - 1
