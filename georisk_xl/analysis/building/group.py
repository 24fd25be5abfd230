"""Footings whose checks are the same, so that they can be calculated together."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from georisk_xl.analysis.building.footings import Pad
from georisk_xl.analysis.building.reading import Building
from georisk_xl.analysis.characteristic import characteristic_values
from georisk_xl.analysis.schedule_batch import transform_of
from georisk_xl.arrays import Array
from georisk_xl.footing import checks
from georisk_xl.footing.footing import Footing
from georisk_xl.problem.builtin.modes import Check, strength_checks
from georisk_xl.problem.builtin.quantities import stem_of
from georisk_xl.problem.builtin.rows import LOADS, SIDEWAYS, footing_of
from georisk_xl.problem.problem import Problem

_STAND_INS = {"b", "l", *LOADS, *SIDEWAYS}
_FIVE_PERCENT = -1.6449


def likeness(building: Building, problem: Problem) -> Hashable:
    undrained = tuple(key for key, value in problem.constants.items() if value == 0 and stem_of(key) == "phi")
    modes = tuple(strength_checks(problem, building.model.tuned(problem), ["bearing", "sliding"]))
    return (
        modes,
        tuple(problem.by_key),
        tuple(row.key for row in problem.random),
        undrained,
        problem.options.shape,
    )


def cautious_values(problem: Problem, warnings: list[str]) -> dict[str, float]:
    """The characteristic values. A random strength or water table with none takes its 5% value."""
    rows = list(problem.variables)
    for i, row in enumerate(rows):
        if (
            row.marginal
            and row.characteristic is None
            and stem_of(row.key) in ("c", "phi", "su", "su_gradient", "delta", "water")
        ):
            value = float(row.marginal.from_normal(np.array([_FIVE_PERCENT]))[0])
            rows[i] = replace(row, characteristic=value if row.key == "water" else max(value, 0.0))
            warnings.append(
                f"{row.row.where('Characteristic')}: {row.name} has no characteristic value, so the code's checks take its 5% value, {rows[i].characteristic:.4g}. Type your own."
            )
    return characteristic_values(replace(problem, variables=tuple(rows)), warnings)


class Group:
    """Every method takes `rows`, the indices of some of its footings, and gives arrays with a row for each."""

    def __init__(self, building: Building, pads: Sequence[Pad]) -> None:
        self.building, self.pads = building, pads
        self.problems = [pad.problem for pad in pads if pad.problem]
        self.first = self.problems[0]
        self.forces = building.loads.forces[[pad.support for pad in pads if pad.support is not None]]
        self.lengths = np.array([pad.l or np.nan for pad in pads])
        self.means = self._columns([problem.means for problem in self.problems])
        self.transforms = {
            row.key: transform_of(
                [marginal for problem in self.problems if (marginal := problem.by_key[row.key].marginal)]
            )
            for row in self.first.random
        }

    @staticmethod
    def _columns(each: Sequence[Mapping[str, float]]) -> dict[str, Any]:
        """A plain number where all footings agree."""
        columns = {
            key: np.array([values[key] for values in each]) for key in each[0] if key not in _STAND_INS
        }
        return {
            key: float(column[0]) if (column == column[0]).all() else column
            for key, column in columns.items()
        }

    @cached_property
    def characteristic(self) -> dict[str, Any]:
        known: dict[int, tuple[dict[str, float], list[str]]] = {}
        for pad, problem in zip(self.pads, self.problems):
            if id(problem) not in known:
                warnings: list[str] = []
                known[id(problem)] = cautious_values(problem, warnings), warnings
            pad.warnings += known[id(problem)][1] if self.building.cases else []
        return self._columns([known[id(problem)][0] for problem in self.problems])

    def checks(self, kinds: Sequence[str]) -> dict[str, Check]:
        found = strength_checks(
            self.first,
            self.building.model.tuned(self.first),
            [kind for kind in kinds if kind != "settlement"],
        )
        if "settlement" in kinds and (method := self.building.model.settlement):
            found["settlement"] = lambda footing, _: checks.settlement(
                method, footing, self.first.options.preloaded
            )
        return found

    def length(self, rows: Array, breadths: Array) -> Array:
        return np.where(
            np.isnan(self.lengths[rows]), breadths * (self.building.options.aspect or 1.0), self.lengths[rows]
        )

    def footing(
        self,
        columns: Mapping[str, Any],
        rows: Array,
        breadths: Array,
        random: Mapping[str, Array] | None = None,
    ) -> Footing:
        """With no forces. Each number is plain, or has an axis of footings and then one more."""
        x = {
            key: column if isinstance(column, float) else column[rows, None]
            for key, column in columns.items()
        }
        x |= {**(random or {}), "b": breadths[:, None]}
        if "l" in self.first.by_key:
            x["l"] = self.length(rows, breadths)[:, None]
        return footing_of(x, self.first.options.shape)

    def sampled(self, rows: Array, breadths: Array, u: Array) -> Footing:
        """On still ground. `u` is (footing, point, random row), and independent."""
        z, scales = self.first.joint.correlated(u) if self.transforms else u, self.first.scales
        random = {
            key: each(rows, z[..., i]) * scales.get(key, 1)
            for i, (key, each) in enumerate(self.transforms.items())
        }
        footing = self.footing(self.means, rows, breadths, random)
        return footing._replace(ground=footing.ground._replace(kh=0.0))
