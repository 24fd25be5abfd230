"""β of a group of footings: one random multiplier an action, and each variable action leading in turn."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from georisk_xl import limits
from georisk_xl.analysis.building.group import Group
from georisk_xl.analysis.building.to_code import heaviest
from georisk_xl.arrays import Array
from georisk_xl.codes.combinations import with_leaders
from georisk_xl.codes.eurocode import LASTING
from georisk_xl.errors import InputError
from georisk_xl.footing.checks import UNFACTORED, Factoring
from georisk_xl.footing.footing import Footing, Forces
from georisk_xl.problem.builtin.modes import Check
from georisk_xl.reliability.scenarios import Loadings, Margin, Reliability, reliability
from georisk_xl.tables.loads import Loads

_AT_ONCE = 50_000  # footings × loadings


class RandomLoads:
    """The loadings of a building. Its dimensions come after the first `before`, which are the ground's."""

    def __init__(self, loads: Loads, before: int) -> None:
        self.loads, found = loads, list(islice(with_leaders(loads.actions), limits.COMBINATIONS + 1))
        if len(found) > limits.COMBINATIONS:
            raise InputError(
                "",
                "These actions give too many combinations. Put those that never act together in one Group.",
            )
        self.factors = np.array([factors for _, factors in found])
        leaders = np.array([-1 if leader is None else leader for leader, _ in found])
        permanent = np.array([action.is_permanent for action in loads.actions])
        self.is_random = permanent | (
            leaders[:, None] == np.arange(len(loads.actions))
        )  # by loading and action
        self.random = list(
            dict.fromkeys(case for case in loads.cases if case.multiplier and case.action.kind != "seismic")
        )
        self.dimensions = np.array(
            [before + self.random.index(case) if case in self.random else -1 for case in loads.cases]
        )
        owners = np.array([loads.cases.index(case) for case in loads.cases])
        reversed_ = self.factors[np.arange(len(found)), leaders] < 0
        self.loadings = Loadings(
            np.where(leaders < 0, -1, 2 * owners[leaders] + reversed_),
            np.where(leaders < 0, -1, self.dimensions[leaders]),
            max(before + len(self.random), 1),
        )

    def multipliers(self, u: Array | None, shape: tuple[int, ...]) -> Array:
        """(footing, point, action); at their means where there is no `u`."""
        found = np.empty((*shape, len(self.loads.cases)))
        for i, (case, dimension) in enumerate(zip(self.loads.cases, self.dimensions)):
            if u is None or dimension < 0 or not case.multiplier:
                found[..., i] = case.bias
            else:
                found[..., i] = case.multiplier.from_normal(u[..., dimension].ravel()).reshape(shape)
        return found

    def loaded(
        self, footing: Footing, forces: Array, loading: Array, multipliers: Array, lasting: Array | None
    ) -> tuple[Footing, Array]:
        """The footing under each loading, and the weight of each action in it. `lasting` is the variable actions' quasi-permanent V."""
        weights = self.factors[loading] * np.where(self.is_random[loading], multipliers, 1.0)
        totals = weights @ forces
        footing = footing._replace(
            forces=Forces(*(totals[..., i] if forces[..., i].any() else 0.0 for i in range(5)))
        )
        if lasting is not None:
            dead = [i for i, action in enumerate(self.loads.actions) if action.is_permanent]
            footing = footing._replace(
                lasting=(multipliers[..., dead] @ forces[:, dead, :1])[..., 0] + lasting[:, None]
            )
        return footing, weights


def lasting_part(group: Group) -> Array:
    """Of the variable actions, for each footing."""
    every = np.arange(len(group.pads))
    dead = [action.is_permanent for action in group.building.loads.actions]
    return np.asarray(heaviest(group, LASTING, every)[1] - group.forces[:, dead, 0].sum(axis=1))


class Betas:
    def __init__(self, group: Group) -> None:
        self.group, self.ground = group, len(group.transforms)
        self.loads = RandomLoads(group.building.loads, self.ground)
        self.names = [
            *(row.name for row in group.first.random),
            *(case.action.name for case in self.loads.random),
        ]
        lifts = (
            self.loads.factors[:, None] * group.forces[..., 0] < 0
        ).any() or "water" in group.first.by_key
        slides = group.forces[..., [1, 3]].any()
        self.strength = group.checks(["bearing", *["sliding"] * bool(slides), *["uplift"] * bool(lifts)])

    def in_strength(self, rows: Array, breadths: Array) -> Reliability:
        return self._solved(list(self.strength.items()), rows, breadths)

    def in_settlement(self, rows: Array, breadths: Array) -> Reliability:
        return self._solved(list(self.group.checks(["settlement"]).items()), rows, breadths)

    def _solved(self, checks: Sequence[tuple[str, Check]], rows: Array, breadths: Array) -> Reliability:
        group, sizes = self.group, np.zeros(len(self.group.pads))
        sizes[rows] = breadths

        def margin_of(name: str, check: Check) -> Margin:
            lasting = lasting_part(group) if name == "settlement" else None

            def margin(live: Array, loading: Array, u: Array) -> Array:
                forces, footing = group.forces[live], group.sampled(live, sizes[live], u[..., : self.ground])
                multipliers = self.loads.multipliers(u, u.shape[:2])
                footing, weights = self.loads.loaded(
                    footing, forces, loading, multipliers, None if lasting is None else lasting[live]
                )
                lift = (
                    Factoring(lift=np.maximum(-weights * forces[:, None, :, 0], 0).sum(axis=-1))
                    if name == "uplift"
                    else UNFACTORED
                )
                return np.log(np.maximum(check(footing, lift).smooth_factor, 1e-12)) + np.zeros(u.shape[:2])

            return margin

        modes = [margin_of(*each) for each in checks]
        size = min(max(_AT_ONCE // len(self.loads.factors), 1), 400)
        parts = [
            reliability(modes, rows[start : start + size], self.loads.loadings)
            for start in range(0, len(rows), size)
        ]
        return Reliability(*(np.concatenate(column) for column in zip(*parts)))
