"""The kinds of bearing model on uniform soil."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing import exact, multiblock, slip_lines
from georisk_xl.footing.closed_forms.shared import Factors, slant
from georisk_xl.footing.contact import NO_FORCE, contact
from georisk_xl.footing.footing import Base, Number
from georisk_xl.problem.footing_checks import at_means
from georisk_xl.problem.footing_model import FootingModel, Tuning, bearing_margin
from georisk_xl.problem.footing_modes import Safety, each_of, footing_system, modes_of, other_safeties
from georisk_xl.problem.footing_rows import HORIZONTAL, acting, footing_of, is_pad, is_plain, plain_footing
from georisk_xl.problem.problem import Problem, Values
from georisk_xl.reliability.limit_state import LimitState, Runs
from georisk_xl.reliability.workers import Workers

Capacity = Callable[[Base], Array]


def capacity_of(model: FootingModel, tuning: Tuning, base: Base) -> Array:
    """Below c = 0 the capacity goes on falling, as it does in the paper and in a hand-built sheet."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        if not np.count_nonzero(base.c < 0):
            return model.pressure(base, tuning)
        at_zero, mirrored = (
            model.pressure(base._replace(c=c), tuning) for c in (np.maximum(base.c, 0), abs(base.c))
        )
        return np.where(base.c < 0, np.maximum(2 * at_zero - mirrored, 0), at_zero)


def on_finite(capacity: Capacity, base: Base) -> Array:
    """For a table or a solver, which takes flat arrays of finite numbers."""
    rows = np.empty((5, *np.broadcast(*base[:5]).shape))
    rows[0], rows[1], rows[2], rows[3], rows[4] = base[:5]
    soils = rows.reshape(5, -1)
    if math.isfinite(soils.max()):
        return capacity(Base(*soils)).reshape(rows.shape[1:])
    pressures = np.full(soils.shape[1], np.nan)
    if (valid := np.isfinite(soils).all(axis=0)).any():
        pressures[valid] = capacity(Base(*soils[:, valid]))
    return pressures.reshape(rows.shape[1:])


@dataclass(frozen=True, eq=False)
class UniformFooting(FootingModel):
    as_strip: bool = field(default=False, kw_only=True)  # for a comparison with Exact

    scaled_to_exact: bool = field(default=False, kw_only=True)  # so that it is Exact where kh = 0

    def capacity(self, problem: Problem) -> Capacity:
        own = partial(capacity_of, self, Tuning.of(problem.options))

        def scaled(base: Base) -> Array:
            static = base._replace(kh=0.0, c=np.maximum(base.c, 0))
            return own(base) * exact.capacity(static) / (own(static) + 1e-12)

        return scaled if self.scaled_to_exact else own

    def validate(self, problem: Problem) -> None:
        if not self.as_strip:
            super().validate(problem)

    def _safety(
        self, problem: Problem, capacity: Capacity, x: Values, pressure: Array | None = None
    ) -> tuple[Array, Array]:
        footing = footing_of(x, problem.options.shape)
        found = contact(footing.as_strip() if self.as_strip else footing)
        base = found.base
        pressure = capacity(base) if pressure is None else pressure
        return self.bearing_safety(found, base, pressure, x), pressure

    def safeties(self, problem: Problem) -> dict[str, Safety]:
        if problem.options.surface == "deterministic":
            return {}
        capacity = self.capacity(problem)
        bearing = {"bearing": lambda x: self._safety(problem, capacity, x)[0]}
        return (bearing if "bearing" in modes_of(problem) else {}) | other_safeties(problem)

    def limit_state(self, problem: Problem, workers: Workers) -> LimitState:
        capacity = self.capacity(problem)
        if is_plain(problem):
            return _plain_state(problem, capacity)
        safety = partial(self._safety, problem, capacity)

        def model(u: Array) -> Runs:
            factor, pressure = safety(problem.values(u))
            return Runs(each_of(factor, u) - 1, np.maximum(each_of(pressure, u), 0))

        bearing = problem.limit_state_of(
            model,
            margin=lambda response, u: safety(problem.values(u), response)[0] - 1,
            ratio=True,
            name="bearing",
        )
        return bearing if self.as_strip else footing_system(problem, bearing)


def _plain_state(problem: Problem, capacity: Capacity) -> LimitState:
    def model(u: Array) -> Runs:
        x = problem.values(u)
        response = each_of(capacity(plain_footing(x).base), u)
        return Runs(bearing_margin(response, x), response)

    return problem.limit_state_of(
        model, margin=lambda response, u: bearing_margin(response, problem.scalars(u)), ratio=True
    )


@dataclass(frozen=True, eq=False)
class ClosedForm(UniformFooting):
    author: Callable[[Base], Factors]
    has_weight: bool = True
    domain: float = 1.0  # of H, in units of V′ + A′ c cot φ
    inclined_pad_warning: str = ""

    def pressure(self, base: Base, tuning: Tuning) -> Array:
        pressures = self.author(base).pressure(base)
        return pressures + 0 * base.kh if isinstance(base.kh, np.ndarray) else pressures

    def factors(self, base: Base) -> Factors:
        return self.author(base)

    def slant(self, base: Base) -> Number:
        assert base.setting
        if self.domain == math.inf:
            return NO_FORCE
        return slant(base, np.tan(base.phi) + 1e-100) / (1 if base.setting.undrained else self.domain)

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        warnings = super().cautions(problem, pf, u)
        if (
            self.inclined_pad_warning
            and is_pad(problem.by_key, problem.options)
            and acting(problem, HORIZONTAL)
        ):
            warnings.append(self.inclined_pad_warning)
        return warnings

    def unread(self, problem: Problem) -> set[str]:
        weightless = not self.has_weight and "d" not in problem.by_key and problem.means.get("gamma")
        return super().unread(problem) | ({"gamma", "gamma_sat"} if weightless else set())

    def outline(self, base: Base, tuning: Tuning) -> Array:
        """Prandtl's: that of weightless soil."""
        return multiblock.outline(Base(1.0, base.phi, 0.0, 0.0), True, tuning.blocks)

    def rows(self, problem: Problem) -> tuple[Sequence[str], Sequence[str]]:
        needed, optional = super().rows(problem)
        if self.has_weight or not is_plain(problem):
            return needed, optional
        return ("c", "phi", "b") if "load" in problem.by_key else ("c", "phi"), ("gamma", "b", *optional)


@dataclass(frozen=True, eq=False)
class RigidBlocks(UniformFooting):
    """A symmetric one turns one-sided where kh > 0."""

    symmetric: bool
    freezes = True
    options = ("blocks", "surface")

    def pressure(self, base: Base, tuning: Tuning) -> Array:
        return on_finite(partial(multiblock.capacity, symmetric=self.symmetric, blocks=tuning.blocks), base)

    def outline(self, base: Base, tuning: Tuning) -> Array:
        return multiblock.outline(base, self.symmetric and not base.kh, tuning.blocks)

    def capacity(self, problem: Problem) -> Capacity:
        if problem.options.surface != "deterministic":
            return super().capacity(problem)
        frozen = multiblock.frozen(at_means(problem).base, self.symmetric, problem.options.blocks)
        return lambda base: on_finite(frozen, base._replace(c=np.maximum(base.c, 0)))


@dataclass(frozen=True, eq=False)
class Characteristics(UniformFooting):
    def pressure(self, base: Base, tuning: Tuning) -> Array:
        pressures = exact.capacity(base)
        return pressures + 0 * base.kh if np.ndim(base.kh) else pressures

    def outline(self, base: Base, tuning: Tuning) -> Array:
        return slip_lines.outline(base)
