"""A checked problem: a model, its variables, their correlation and the options."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.cells.areas import Area
from georisk_xl.cells.spelling import name_suggestion, shown, variable_key
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError
from georisk_xl.footing.elements.mesh import Mesh
from georisk_xl.probability.distributions import Distribution
from georisk_xl.probability.joint import Joint
from georisk_xl.probability.nataf import UnreachableCorrelation, normal_correlation
from georisk_xl.reliability.limit_state import LimitState, Runs
from georisk_xl.reliability.workers import Workers
from georisk_xl.tables.correlation import Pairs, correlation_matrix
from georisk_xl.tables.options import Options
from georisk_xl.tables.variable import Variable

Values = Mapping[str, Any]  # by variable key: an array of samples, or a constant


class View(NamedTuple):
    mesh: Mesh
    fields: Mapping[str, Array]  # by label, a value for each element
    motion: Array | None  # of each node: velocities at collapse, or displacements
    interface: float | None = None  # its depth, in breadths


@dataclass(frozen=True)
class ShownGround:
    """What a finite element model can show of its soil."""

    elements: int
    breadth: float
    truncation: Mapping[str, tuple[int, float]]  # by field: its terms, and the variance that they leave out
    realisation: View | None
    critical: View | None
    bias: float | None = None
    corrected: bool = False


class Model(ABC):
    """A new kind of model supplies `limit_state`. Models are frozen, so that results can be cached."""

    title: str
    takes_fields = False

    @property
    def response(self) -> str:
        return "Limit state value"

    @property
    def fails_high(self) -> bool:
        """Whether failure lies in the upper tail of the response."""
        return False

    @property
    def options(self) -> tuple[str, ...]:
        """Those that only some models read."""
        return ()

    @abstractmethod
    def limit_state(self, problem: "Problem", workers: Workers) -> LimitState: ...

    def adopt(self, variables: tuple[Variable, ...], options: Options) -> tuple[Variable, ...]:
        """The rows under this model's own keys and units. An expression or a cell takes them as typed."""
        for key in ("shape", "mode", "bound"):
            if options.where(key):
                raise InputError(options.where(key), f"{key} is for a built-in footing. Remove the option.")
        return variables

    def key_of(self, name: str) -> str:
        return variable_key(name)

    def validate(self, problem: "Problem") -> None:  # noqa: B027 - most models need nothing
        """Raise InputError for values that the model cannot take."""

    def screen(self, problem: "Problem", u: Array | None = None) -> list[str]:
        """Before a Pf is given: refuse a model whose failure is not what the user means, or warn of it. `u` is a design point, if known."""
        return []

    def reads(self, problem: "Problem") -> set[str]:
        """The variables that must move the answer, where that is not certain from how the model is built."""
        return set()

    def demand(self, problem: "Problem") -> Variable | None:
        """The variable that enters the margin but not the response."""
        return None

    def label(self, variable: Variable) -> str:
        """Its name and unit, for an axis."""
        return f"{variable.name} ({variable.unit})" if variable.unit.strip("-") else variable.name

    def checks(self, problem: "Problem") -> list["Problem"]:
        """The parts that each have a target of their own."""
        return [problem]

    def safeties(self, problem: "Problem") -> dict[str, Callable[[Values], Any]]:
        """Each mode's safety factor, where any row may be an array, so that many footings can be solved at once."""
        return {}

    def field_modes(self, problem: "Problem") -> dict[str, Array]:
        return {}

    def cautions(self, problem: "Problem", pf: float | None, u: Array | None) -> list[str]:
        """Warnings about the model, given Pf and the design point where known."""
        return []

    def ground(self, problem: "Problem", u: Array | None) -> ShownGround | None:
        return None

    def sources(self) -> Mapping[Area, Value]:
        """Cells outside the variables table on which the model rests."""
        return {}


@dataclass(frozen=True)
class Problem:
    model: Model
    variables: tuple[Variable, ...]
    pairs: Pairs
    options: Options
    where: str  # of the variables table
    correlation_where: str = ""
    warnings: tuple[str, ...] = field(default=())
    shared: bool = False  # another model reads the same table

    def __post_init__(self) -> None:
        for variable in self.random:
            if variable.lx and not self.model.takes_fields:
                raise InputError(
                    variable.row.where("Lx"),
                    f"{variable.name} is a random field, which {self.model.title} cannot take. Clear Lx and Ly; or, for a strip on level ground, use FELA or Settlement.",
                )
        self.model.validate(self)

    @cached_property
    def by_key(self) -> dict[str, Variable]:
        return {variable.key: variable for variable in self.variables}

    @cached_property
    def random(self) -> tuple[Variable, ...]:
        return tuple(variable for variable in self.variables if variable.marginal)

    @cached_property
    def constants(self) -> dict[str, float]:
        return {v.key: v.mean * v.scale for v in self.variables if not v.marginal}

    @cached_property
    def means(self) -> dict[str, float]:
        """In the model's units, as `constants`, `values` and `scalars` are. A Variable keeps its own."""
        return {v.key: v.mean * v.scale for v in self.variables}

    @cached_property
    def scales(self) -> dict[str, float]:
        return {v.key: v.scale for v in self.random if v.scale != 1}

    @cached_property
    def joint(self) -> Joint:
        if not self.random:
            raise InputError(
                self.where, "No variable is random. Give at least one a distribution and an SD or COV."
            )
        marginals = {variable.key: variable.marginal for variable in self.random if variable.marginal}
        modes = self.model.field_modes(self)
        pairs = tuple(
            (a, b, self._normal_correlation(marginals, a, b, rho))
            for a, b, rho in self.pairs
            if a in marginals and b in marginals
        )
        return Joint(marginals, correlation_matrix(pairs, list(marginals), self.correlation_where), modes)

    def _normal_correlation(self, marginals: Mapping[str, Distribution], a: str, b: str, rho: float) -> float:
        first, second = self.by_key[a], self.by_key[b]
        if (first.lx, first.ly) != (second.lx, second.ly):
            raise InputError(
                self.correlation_where,
                f"{first.name} and {second.name} are correlated, so they need the same Lx and Ly. Make them equal, or clear the correlation.",
            )
        if self.options.correlation != "nataf":
            return rho
        for variable in (first, second):
            if variable.dof:
                raise InputError(
                    variable.row.where("DOF"),
                    f"With a DOF, {variable.name} may have no variance, and so no correlation of its own. Remove correlation=nataf.",
                )
        try:
            return float(normal_correlation(marginals[a], marginals[b], np.array(rho)))
        except UnreachableCorrelation as error:
            raise InputError(
                self.correlation_where, f"{first.name} and {second.name}: {error} Weaken it."
            ) from None

    def variable(self, name: str, where: str) -> Variable:
        if self.model.key_of(name) not in self.by_key:
            names = [variable.name for variable in self.variables]
            raise InputError(
                where or self.where, f"There is no variable {shown(name)}. {name_suggestion(name, names)}"
            )
        return self.by_key[self.model.key_of(name)]

    def with_variable(self, new: Variable) -> "Problem":
        return replace(
            self, variables=tuple(new if variable.key == new.key else variable for variable in self.variables)
        )

    def values(self, u: Array) -> Values:
        return self._with_constants(self.joint.values(u))

    def scalars(self, u: Array) -> Values:
        return self._with_constants(self.joint.scalars(u))

    def _with_constants(self, values: dict[str, Array]) -> Values:
        for key in self.scales.keys() & values.keys() if self.scales else ():
            values[key] = values[key] * self.scales[key]
        return self.constants | values

    def limit_state(self, workers: Workers | None = None) -> LimitState:
        return self.model.limit_state(self, workers or Workers())

    def limit_state_of(self, model: Callable[[Array], Runs], **traits: Any) -> LimitState:
        """For a model to wrap its function in."""
        joint = self.joint
        tied = {key for pair in self.pairs for key in pair[:2]} | joint.modes.keys()
        independent = [
            None if key in tied else joint.marginals[key]
            for key, group in joint.groups.items()
            for _ in range(group.stop - group.start)
        ]
        return LimitState(joint.dimension, model, describe=self.describe, independent=independent, **traits)

    def describe(self, u: Array) -> str:
        values = self.joint.values(u[None])
        parts = []
        for variable in self.random:
            low, high = np.min(values[variable.key]), np.max(values[variable.key])
            parts.append(f"{variable.name} = {low:.6g}" + (f" to {high:.6g}" if variable.lx else ""))
        return ", ".join(parts)
