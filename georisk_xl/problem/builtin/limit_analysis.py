"""FELA as a limit state."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError
from georisk_xl.footing import checks
from georisk_xl.footing.bearing.fela import FELA, NO_LOWER_BOUND, capacity
from georisk_xl.footing.check import Unit
from georisk_xl.footing.contact import contact
from georisk_xl.footing.elements.layering import following
from georisk_xl.footing.elements.mesh import DENSITIES, Mesh
from georisk_xl.footing.elements.strip import Strip, strip_of
from georisk_xl.footing.footing import TINY
from georisk_xl.probability.fields import Span
from georisk_xl.problem.builtin.accepted_rows import settlement_set
from georisk_xl.problem.builtin.finite_elements import FiniteElementFooting, Job, MeshSpec, Solution
from georisk_xl.problem.builtin.model import tuning_of
from georisk_xl.problem.builtin.modes import OTHER_CHECKS, in_series, mode_state, strength_modes
from georisk_xl.problem.builtin.rows import (
    HORIZONTAL,
    SECOND_LAYER,
    acting,
    at_means,
    footing_of,
)
from georisk_xl.problem.builtin.workings import Row, of_strength, row
from georisk_xl.problem.problem import Problem, ShownGround, Values, View
from georisk_xl.reliability.limit_state import LimitState
from georisk_xl.reliability.workers import Workers

_NEARLY_SLIDING = 0.995  # of the base's adhesion


def _layout(job: Job) -> tuple[Mesh, Array, Strip]:
    """The run's own mesh, the element of the job's from which each of its own takes its soil, and the strip."""
    spec, strip = job.spec, strip_of(contact(footing_of(job.x, None)))
    if not spec.interface:
        return spec.mesh, np.arange(len(spec.mesh.elements)), strip
    return *following(
        spec.phi or 0.0, spec.density, spec.interface, spec.lower, strip.thickness, spec.doublings
    ), strip


def _slope(job: Job, key: str, strip: Strip, slopes: Strip) -> Any:
    """By the chain rule, through the little arithmetic that leads from a row to the strip."""
    value = job.x[key]
    change = 1e-6 * (float(np.mean(np.abs(value))) or 1.0)
    moved = strip_of(contact(footing_of({**job.x, key: value + change}, None)))
    parts = [slope * (new - old) / change for slope, new, old in zip(slopes, moved, strip)]
    if not np.ndim(value):
        return sum(np.sum(part) for part in parts)
    return sum(parts)


@dataclass(frozen=True, eq=False)
class LimitAnalysisFooting(FiniteElementFooting):
    divisor: float | None = field(default=None, kw_only=True)  # of a guide, in place of its bias

    field_keys = ("c", "phi", "su", "c_2", "phi_2", "su_2")

    def validate(self, problem: Problem) -> None:
        super().validate(problem)
        rows = problem.by_key
        if problem.options.bound == "lower" and acting(problem, ["kh"]):
            raise InputError(problem.options.where("bound"), NO_LOWER_BOUND)
        if "thickness" in rows and not rows.keys() & SECOND_LAYER and not settlement_set(problem):
            raise InputError(
                rows["thickness"].row.where(),
                "thickness is that of the upper layer. Add su_2 or phi_2 for the ground under it, or remove the row.",
            )
        for a, b, rho in problem.pairs:
            if rho and (a in SECOND_LAYER) != (b in SECOND_LAYER) and rows[a].lx and rows[b].lx:
                raise InputError(
                    problem.correlation_where,
                    f"{rows[a].name} and {rows[b].name} are fields in different layers, so they share no point. Clear their correlation.",
                )

    def mean_strip(self, problem: Problem) -> Strip:
        strip = Strip(*map(float, strip_of(contact(at_means(problem)))))
        return strip._replace(shear=min(strip.shear, _NEARLY_SLIDING * strip.c))

    def capacity_at_means(self, problem: Problem) -> float:
        return capacity(self.mean_strip(problem), tuning_of(problem.options))

    def strictly(self, problem: Problem) -> dict[str, Problem]:
        """The problem on each bound that it has, with no correction."""
        sides = ("upper",) if acting(problem, ["kh"]) else ("lower", "upper")
        return {
            side: self.on_mesh(
                replace(problem, options=replace(problem.options, bound=side, correct=False)),
                DENSITIES[problem.options.mesh],
            )
            for side in sides
        }

    def workings(self, problem: Problem) -> list[Row]:
        footing, modes = at_means(problem), strength_modes(problem, "all")
        results = {
            name: check(footing, checks.UNFACTORED) for name, check in OTHER_CHECKS.items() if name in modes
        }
        results["bearing"] = checks.bearing(FELA, footing, pressure=self.capacity_at_means(problem))
        return of_strength(problem, results) + [
            row(problem, f"Ultimate pressure, {side} bound", self.capacity_at_means(case), Unit.STRESS)
            for side, case in self.strictly(problem).items()
        ]

    @staticmethod
    def solve(job: Job) -> Solution:
        from georisk_xl.footing.elements.limit_analysis import collapse
        from georisk_xl.footing.elements.lower_bound import safe_pressure

        spec, (mesh, sources, strip) = job.spec, _layout(job)
        soils = ("c", "phi", "c_2", "phi_2")
        spread: dict[str, Any] = {name: job.by_element(getattr(strip, name))[sources] for name in soils}
        placed = strip._replace(**spread)
        held = min(strip.shear, _NEARLY_SLIDING * float(np.sum(placed.c * mesh.base_shares)))
        found = (safe_pressure if spec.lower else collapse)(
            mesh, placed._replace(shear=held), bool(spec.interface and job.wanted)
        )
        gathered: dict[str, Any] = {
            name: np.bincount(sources, getattr(found.slopes, name) + 0 * sources, len(spec.mesh.elements))
            for name in soils
        }
        slopes = found.slopes._replace(**gathered)
        # A footing that slides has failed, but a search needs a margin that goes on smoothly.
        faded = math.exp(found.slopes.shear * (strip.shear - held) / (found.pressure + TINY))
        return (
            faded * found.pressure,
            {key: faded * _slope(job, key, strip, slopes) for key in job.wanted},
            found.velocities,
        )

    def spec_at(self, problem: Problem, density: float) -> MeshSpec:
        from georisk_xl.footing.elements.bias import doublings_needed

        strip = self.mean_strip(problem)
        uncertain = any(v.key in SECOND_LAYER and not v.lx for v in problem.random)
        at_failure = strip._replace(c_2=0.6 * strip.c_2, phi_2=0.8 * strip.phi_2) if uncertain else strip
        lower = problem.options.bound == "lower"
        return MeshSpec(
            density, strip.phi, strip.thickness or None, lower, strip.shallow, doublings_needed(at_failure)
        )

    def breadth(self, problem: Problem) -> float:
        return max(float(contact(at_means(problem)).breadth), 0.02 * problem.means["b"])

    def symmetric(self, problem: Problem) -> bool:
        return not acting(problem, ("kh", *HORIZONTAL))

    def spans(self, problem: Problem, key: str) -> tuple[Span, Span]:
        across, (bottom, top) = super().spans(problem, key)
        if not (interface := -self.mean_strip(problem).thickness * self.breadth(problem)):
            return across, (bottom, top)
        # Each layer's field reaches into the other's place, as the interface may move.
        return across, (bottom, interface / 2.5) if key in SECOND_LAYER else (
            max(2.5 * interface, bottom),
            top,
        )

    def view(self, job: Job, fields: Values, motion: Array | None) -> View:
        mesh, sources, strip = _layout(job)
        shown = {
            key: np.where(strip.in_upper(mesh) != (key in SECOND_LAYER), values[sources], np.nan)
            for key, values in fields.items()
        }
        return View(mesh, shown, motion, strip.thickness or None)

    def at_base(self, problem: Problem) -> dict[str, tuple[Array, Array]]:
        if not acting(problem, HORIZONTAL):
            return {}
        shares = self.spec(problem).mesh.base_shares
        fields = problem.joint.modes.items()
        return {
            key: (modes[:, shares > 0], shares[shares > 0])
            for key, modes in fields
            if key not in SECOND_LAYER
        }

    def margin(self, response: Array, x: Values) -> Array:
        assert self.bearing
        return checks.bearing(self.bearing, footing_of(x, None), pressure=response).smooth_factor - 1

    def limit_state(self, problem: Problem, workers: Workers) -> LimitState:
        names = strength_modes(problem)
        # Where sliding is a mode of its own, bearing needs no kink there.
        model = (
            replace(self, bearing=replace(FELA, inclination_ratio=lambda base: 0.0))
            if "sliding" in names
            else self
        )
        state = FiniteElementFooting.limit_state(model, problem, workers)
        if self.divisor:
            return state
        state.name, state.hints.starts = "bearing", self._weak_layers(problem)
        values = self.margin_values(problem)
        modes = [
            mode_state(problem, name, OTHER_CHECKS[name], values) if name != "bearing" else state
            for name in names
        ]
        return in_series(problem, state, modes)

    def _weak_layers(self, problem: Problem) -> list[Array]:
        """Either layer may fail, though at the median the mechanism keeps to one of them."""
        spec, joint = self.spec(problem), problem.joint
        if not spec.interface:
            return []
        near = np.abs(spec.mesh.corners.mean(axis=1)).max(axis=1) < 1.5 + spec.interface
        above = self.mean_strip(problem).in_upper(spec.mesh)
        upper, lower = np.zeros((2, joint.dimension))
        for key, group in joint.groups.items():
            way = (
                joint.modes[key] @ (spec.mesh.areas * near * (above != (key in SECOND_LAYER)))
                if key in joint.modes
                else np.ones(1)
            )
            if key in self.field_keys:
                (lower if key in SECOND_LAYER else upper)[group] = -way / np.linalg.norm(way)
            elif key in ("thickness", "top_2"):
                lower[group], upper[group] = -0.7, 0.7
        return [3.5 * way / np.linalg.norm(way) for way in (lower, upper) if way.any()]

    def guide(self, problem: Problem, density: float) -> Problem:
        """A coarse upper bound, scaled to agree at the means."""
        from georisk_xl.footing.elements.bias import bound

        rough = replace(problem, options=replace(problem.options, bound="upper"))
        divisor = (bound(self.mean_strip(problem), density) + TINY) / (self.capacity_at_means(problem) + TINY)
        return replace(rough, model=replace(self, at_density=density, divisor=divisor))

    def _mesh_bias(self, problem: Problem) -> float:
        from georisk_xl.footing.elements.bias import mesh_bias

        return mesh_bias(self.mean_strip(problem), self.spec(problem).density)

    def bias(self, problem: Problem) -> float:
        corrected = problem.options.correct and problem.options.bound == "upper"
        return self.divisor or (self._mesh_bias(problem) if corrected else 1.0)

    def cautions(self, problem: Problem, pf: float | None, u: Array | None) -> list[str]:
        strict = ["With correct=no the capacity is a strict upper bound, so Pf is too low."]
        return super().cautions(problem, pf, u) + strict * (
            not problem.options.correct and problem.options.bound == "upper"
        )

    def ground(self, problem: Problem, u: Array | None) -> ShownGround:
        ground = super().ground(problem, u)
        if problem.options.bound == "lower":
            return ground
        return replace(ground, bias=self._mesh_bias(problem), corrected=problem.options.correct)
