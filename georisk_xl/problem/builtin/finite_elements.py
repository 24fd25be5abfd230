"""What the finite element models share: random fields on a mesh, and runs on workers."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from dataclasses import field as attribute
from functools import lru_cache, partial, reduce
from operator import iadd
from typing import Any, ClassVar

import numpy as np

from georisk_xl import limits
from georisk_xl.arrays import Array
from georisk_xl.errors import InputError, ModelFailure
from georisk_xl.footing.elements.mesh import DENSITIES, GAUSS_POINTS, Mesh, box_mesh, fan_mesh
from georisk_xl.probability.fields import FEW_TERMS, Field, Span
from georisk_xl.problem.builtin.model import FootingModel
from georisk_xl.problem.problem import Problem, ShownGround, Values, View
from georisk_xl.reliability.limit_state import ROUGH, Hints, LimitState, Runs
from georisk_xl.reliability.run_store import RunStore
from georisk_xl.reliability.workers import Workers, one_thread
from georisk_xl.version import __version__

Slopes = dict[str, Any]  # of the response, by variable key
_ELEMENT_SIZE = 0.25  # in breadths, within the mechanism, at density 1
_ANY_DIMENSION = ("FORM", "MC", "IS", "LS", "SS")  # the methods whose cost does not grow with the terms
_MOVES_BETA = 0.02


@dataclass(frozen=True)
class MeshSpec:
    """What a worker needs to build the mesh for itself. With no φ it is the settlement's layer."""

    density: float
    phi: float | None = None
    # Finished runs are filed under the repr, which these must not change.
    interface: float | None = attribute(default=None, repr=False)
    lower: bool = attribute(default=False, repr=False)  # for the lower bound
    shallow: bool = attribute(default=False, repr=False)
    doublings: int = attribute(default=0, repr=False)

    @property
    def mesh(self) -> Mesh:
        return (
            box_mesh(self.density)
            if self.phi is None
            else fan_mesh(self.phi, self.density, self.interface, self.lower, self.shallow, self.doublings)
        )


@dataclass(frozen=True)
class Job:
    """One run. It travels to a worker and its answer travels back, so both are small."""

    spec: MeshSpec
    x: Values
    elastic: bool
    wanted: tuple[str, ...]

    def by_element(self, value: Any, low: float = 0.0, high: float = math.inf) -> Array:
        return np.clip(np.broadcast_to(value, len(self.spec.mesh.elements)), low, high)


Solution = tuple[float, Slopes, Array | None]  # the response, its slopes, and the motion of each node


@dataclass(frozen=True, eq=False)
class FiniteElementFooting(FootingModel):
    _: KW_ONLY
    at_density: float | None = None  # the same fields on another mesh
    takes_fields = True
    field_keys: ClassVar[tuple[str, ...]] = ()

    @staticmethod
    @abstractmethod
    def solve(job: Job) -> Solution: ...

    @abstractmethod
    def spec_at(self, problem: Problem, density: float) -> MeshSpec: ...

    def spec(self, problem: Problem) -> MeshSpec:
        return self.spec_at(problem, self.at_density or self.density(problem)[0])

    def breadth(self, problem: Problem) -> float:
        """In m: the unit of the mesh."""
        return problem.means["b"]

    def symmetric(self, problem: Problem) -> bool:
        return True

    def on_mesh(self, problem: Problem, density: float) -> Problem:
        return replace(problem, model=replace(self, at_density=density))

    def guide(self, problem: Problem, density: float) -> Problem:
        return self.on_mesh(problem, density)

    def at_base(self, problem: Problem) -> dict[str, tuple[Array, Array]]:
        """For each field that enters the margin itself: its modes under the base, and their shares of it."""
        return {}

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
        needed = 2 * _ELEMENT_SIZE * self.breadth(problem) / shortest
        return base * min(max(math.ceil(4 * needed) / 4, 1), 2), needed <= 2

    def spans(self, problem: Problem, key: str) -> tuple[Span, Span]:
        """Of the upper bound's own mesh, so that a point means the same soil on any other."""
        spec = replace(self.spec_at(problem, self.density(problem)[0]), lower=False)
        nodes = spec.mesh.nodes * self.breadth(problem)
        across, down = zip(nodes.min(axis=0).tolist(), nodes.max(axis=0).tolist())
        return across, down

    def fields(self, problem: Problem) -> dict[str, Field]:
        options = problem.options
        return {
            v.key: Field(
                v.marginal,
                options.kernel,
                options.expansion,
                (v.lx, v.ly),
                self.spans(problem, v.key),
                options.variance,
                options.terms,
                limits.FIELD_TERMS if options.method in _ANY_DIMENSION else FEW_TERMS,
            )
            for v in problem.random
            if v.marginal and v.lx and v.ly
        }

    def field_modes(self, problem: Problem) -> dict[str, Array]:
        return {
            key: _element_modes(field, self.spec(problem), self.breadth(problem))
            for key, field in self.fields(problem).items()
        }

    def margin_values(self, problem: Problem) -> Callable[[Array], Values]:
        joint, at_base = problem.joint, self.at_base(problem)

        def values(u: Array) -> Values:
            x = problem.means | dict(problem.scalars(u))
            z = joint.correlated(u) if at_base else u
            for key, (modes, shares) in at_base.items():
                x[key] = (
                    joint.marginals[key].from_normal(z[:, joint.groups[key]] @ modes)
                    @ shares
                    * problem.scales.get(key, 1)
                )
            return x

        return values

    def _span(self, problem: Problem) -> Array:
        """The directions in which `margin_values` changes."""
        joint = problem.joint
        own = {key: np.ones((1, 1)) for key in joint.marginals if key not in joint.modes}
        own |= {key: modes for key, (modes, _) in self.at_base(problem).items()}
        rows = [np.empty((0, joint.dimension))]
        for key, modes in own.items():
            group = joint.groups[key]
            rows.append(np.pad(modes.T, ((0, 0), (group.start, joint.dimension - group.stop))))
        stacked = np.vstack(rows)
        return np.linalg.qr((stacked if joint.mixing is None else stacked @ joint.mixing).T)[0].T

    def job(self, problem: Problem, u: Array) -> Job:
        x = {
            key: value[0] if isinstance(value, np.ndarray) else value
            for key, value in problem.values(u[None]).items()
        }
        return Job(self.spec(problem), x, problem.options.elastic, tuple(problem.joint.marginals))

    def limit_state(self, problem: Problem, workers: Workers) -> LimitState:
        joint, fields, bias = problem.joint, self.fields(problem), workers.aside(partial(self.bias, problem))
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
        spec, values = self.spec(problem), self.margin_values(problem)
        store = RunStore(
            workers.folder,
            repr(identity)
            + (repr(problem.scales) if problem.scales else "")
            + "lower" * spec.lower
            + "shallow" * spec.shallow
            + "doubled" * spec.doublings,
        )

        def result(u: Array, solution: tuple[float, Slopes]) -> tuple[float, Array]:
            slopes = {key: slope * problem.scales.get(key, 1) for key, slope in solution[1].items()}
            return solution[0], joint.pull_back(u, slopes)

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
            return Runs(margin(responses / bias(), u), responses / bias(), slopes / bias())

        def margin(response: Array, u: Array) -> Array:
            return self.margin(response, values(u))

        mirror = (
            np.concatenate([fields[key].mirror() if key in fields else [1.0] for key in joint.marginals])
            if fields and self.symmetric(problem)
            else None
        )
        state = problem.limit_state_of(
            model, margin=margin, costly=True, ratio=True, tolerance=ROUGH, hints=Hints(mirror=mirror)
        )
        state.hints.span = self._span(problem) if fields else None
        if not self.at_density:
            rough = 0.5 if spec.density < 1.3 else 0.7
            state.hints.guide = lambda: self.guide(problem, rough).limit_state(workers)
        return state

    remedy = "Try another mesh."

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        warnings = super().cautions(problem, pf, u)
        for key, field in self.fields(problem).items():
            name, left_out = problem.by_key[key].name, 1 - field.shares().sum()
            if left_out > 0.05 and (u is None or _lost_beta(u, problem.joint.groups[key]) > _MOVES_BETA):
                remedy = (
                    "Raise terms."
                    if len(field.shares()) < limits.FIELD_TERMS
                    else "Check it with a longer Lx and Ly."
                )
                warnings.append(
                    f"The terms of {name} leave out {left_out:.0%} of its variance, which tends to make Pf too low. {remedy}"
                )
        if not self.density(problem)[1]:
            warnings.append(
                "The elements are larger than half the shortest autocorrelation distance, so they smooth the field. Compare with mesh=fine."
            )
        return warnings

    def view(self, job: Job, fields: Values, motion: Array | None) -> View:
        return View(job.spec.mesh, fields, motion)

    def ground(self, problem: Problem, u: Array | None) -> ShownGround:
        fields, density = self.fields(problem), DENSITIES[problem.options.mesh]
        drawn_on = self.on_mesh(replace(problem, options=replace(problem.options, bound="upper")), density)
        spec = self.spec_at(drawn_on, density)

        def view(point: Array, solved: bool) -> View:
            job = replace(self.job(drawn_on, point), spec=spec, wanted=())
            typed = {key: job.x[key] / problem.by_key[key].scale for key in fields}
            seen = self.view(job, typed, self.solve(job)[2] if solved else None)
            return seen._replace(
                fields={self.label(problem.by_key[key]): values for key, values in seen.fields.items()}
            )

        drawn = np.random.default_rng(problem.options.seed).standard_normal(problem.joint.dimension)
        return ShownGround(
            len(self.spec(problem).mesh.elements),
            self.breadth(problem),
            {
                problem.by_key[key].name: (len(field.shares()), max(1 - float(field.shares().sum()), 0.0))
                for key, field in fields.items()
            },
            view(drawn, False) if fields else None,
            None if u is None else view(u, True),
        )


@dataclass(frozen=True)
class _Remote:
    solve: Callable[[Job], Solution]

    def __call__(self, job: Job) -> tuple[float, Slopes]:
        return self.solve(job)[:2]


@lru_cache(maxsize=16)
def _element_modes(field: Field, spec: MeshSpec, breadth: float) -> Array:
    """Averaged over each element, so that a large one does not take a point's extreme."""
    points = breadth * (GAUSS_POINTS @ spec.mesh.corners)
    with one_thread():
        return reduce(iadd, map(field.modes, points.transpose(1, 0, 2))) / len(GAUSS_POINTS)


def _lost_beta(u: Array, group: slice) -> float:
    """What the terms that were left out would take from β, if they weigh as much as the later half of those kept."""
    if group.stop - group.start < FEW_TERMS:
        return math.inf
    later = u[(group.start + group.stop) // 2 : group.stop]
    return float(later @ later / (2 * np.linalg.norm(u) + 1e-300))


def within(value: Any, low: float = 0.0, high: float = math.inf) -> Any:
    """A value held at the end of its range has no slope."""
    return (value > low) & (value < high)
