"""What every method works on: a vectorised function of standard normals that fails where it is ≤ 0."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import ModelFailure
from georisk_xl.probability.distributions import Distribution

Progress = Callable[[str, int, int | None], None]  # stage, runs done, runs expected; may raise Stopped

_STEP = 1e-6


@lru_cache(maxsize=32)
def _steps(d: int) -> Array:
    return _STEP * np.eye(d + 1, d, -1)


class Runs(NamedTuple):
    """Runs of the true model."""

    g: Array
    response: Array
    slopes: Array | None = None  # of the response, (n, d), where they come with the run


class Tolerance(NamedTuple):
    """When a search for a design point ends. β is second order in the drift, so that may be the larger."""

    off_surface: float
    drift: float  # along the surface
    smooth: bool = False  # a step near the surface can be judged by the Lagrangian


TIGHT = Tolerance(1e-6, 2e-4)
SMOOTH = Tolerance(1e-4, 1e-3, smooth=True)  # for a built-in mode
ROUGH = Tolerance(2e-3, 3e-2)  # for a solver's own noise


@dataclass
class Hints:
    """What a model knows of its own shape, to shorten a search or to lead it to every design point."""

    folds: Mapping[int, float] = field(
        default_factory=dict
    )  # by dimension, the u about which g is nearly even
    mirror: Array | None = None  # signs of u under which g stays the same, as in a mirrored random field
    span: Array | None = None  # orthonormal rows: but for a run's own slopes, g changes along these alone
    guide: Callable[[], "LimitState"] | None = None  # a rough, quick copy, on which a search starts
    starts: Sequence[
        Array
    ] = ()  # of further searches, toward ways of failing that have no slope at the median
    one_of_many: bool = (
        False  # of a mode, such as a layer's: it is searched only if it is near enough to matter
    )
    one_step: bool = False  # a search ends on the tangent plane at its start


@dataclass(eq=False)
class LimitState:
    """Counts the runs, reports progress, and never lets a NaN pass as safe."""

    dimension: int
    model: Callable[[Array], Runs]
    margin: Callable[[Array, Array], Array] = lambda response, u: response  # g, with no run of the model
    describe: Callable[[Array], str] = lambda u: f"u = {np.round(u, 4).tolist()}"
    costly: bool = False  # a run takes long, gives slopes, and is only as exact as its solver
    ratio: bool = False  # g is a safety factor less 1
    modes: Sequence["LimitState"] = ()  # of a system
    parallel: bool = False
    pooled: bool = False  # a series system whose β is that of its Pf, and not of its nearest point
    name: str = ""  # of a mode
    independent: Sequence[Distribution | None] = ()  # by dimension, the marginal that it alone drives
    tolerance: Tolerance = TIGHT
    hints: Hints = field(default_factory=Hints)
    may_jump: bool = False
    twins: Sequence["LimitState"] = ()  # of a model with steps: the same without them, the smoothest last
    remark: str = ""  # why the model might give no number
    progress: Progress | None = None
    calls: int = 0
    _plan: tuple[str, int | None] = field(default=("", None), repr=False)

    @classmethod
    def of(cls, function: Callable[[Array], Array], dimension: int) -> "LimitState":
        def model(u: Array) -> Runs:
            g = function(u)
            return Runs(g, g)

        return cls(dimension, model)

    def __call__(self, u: Array) -> Array:
        return self.run(u).g

    def run(self, u: Array) -> Runs:
        runs = self.model(u)
        if math.isnan(np.minimum.reduce(runs.g)):
            point = u[np.isnan(runs.g).argmax()]
            raise ModelFailure(
                f"The model gives no number at {self.describe(point)}.{self.remark} "
                "Bound the variable that causes it, or make the model handle that case."
            )
        self.calls += len(u)
        if self.progress:
            self.report()
        return runs

    def expect(self, stage: str, more_runs: int | None = None) -> None:
        self._plan = stage, None if more_runs is None else self.calls + more_runs
        self.report()

    def report(self, in_hand: int = 0) -> None:
        """Tell of progress, which is also the moment at which a run can be stopped."""
        if self.progress:
            self.progress(self._plan[0], self.calls + in_hand, self._plan[1])

    def linearise(self, u: Array) -> tuple[Array, Array]:
        """g and its gradient at each row of u; for a ratio, those of its logarithm, which is far straighter."""
        count, d = u.shape
        if count == 1 and not self.costly and self.hints.span is None:  # the usual case, in few operations
            g = self._straightened(self(u + _steps(d)))
            return g[:1], ((g[1:] - g[0]) / _STEP)[None]
        steps = _steps(d) if self.hints.span is None else np.vstack([np.zeros(d), _STEP * self.hints.span])
        stencil = (u[:, None, :] + steps).reshape(-1, d)
        if not self.costly:
            return self._differences(self(stencil).reshape(count, -1))
        runs = self.run(u)
        assert runs.slopes is not None
        g, gradient = self._differences(
            self.margin(np.repeat(runs.response, len(steps)), stencil).reshape(count, -1)
        )
        response = np.where(np.isfinite(runs.response), runs.response, 1.0)
        step = _STEP * np.maximum(np.abs(response), 1e-9)
        by_response = (self._straightened(self.margin(runs.response + step, u)) - g) / step
        return g, gradient + by_response[:, None] * runs.slopes

    def _straightened(self, g: Array) -> Array:
        return np.log1p(np.maximum(g, 1e-12 - 1)) if self.ratio else g

    def _differences(self, g: Array) -> tuple[Array, Array]:
        g = self._straightened(g)
        slopes = (g[:, 1:] - g[:, :1]) / _STEP
        return g[:, 0], slopes if self.hints.span is None else slopes @ self.hints.span
