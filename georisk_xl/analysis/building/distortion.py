"""The differential settlement of neighbouring pads, and its β."""

from collections.abc import Sequence

import numpy as np

from georisk_xl.analysis.building.beta import RandomLoads, lasting_part
from georisk_xl.analysis.building.group import Group
from georisk_xl.analysis.building.neighbours import neighbours
from georisk_xl.analysis.building.reading import Building
from georisk_xl.analysis.building.schedule import Answer, placed, shown_beta
from georisk_xl.analysis.remarks import listed
from georisk_xl.arrays import Array
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError
from georisk_xl.footing.checks import UNFACTORED
from georisk_xl.reliability.scenarios import Margin, reliability
from georisk_xl.tables.headed import text_of

_AT_ONCE = 100  # pairs


def distortions(
    building: Building, answers: Sequence[Answer], where: str, warnings: list[str]
) -> list[list[Value]]:
    """A header, then a row a pair. The two share each action's multiplier, and their random rows are correlated by distance."""
    options, (unit, metres), pads = building.options, building.length_unit, placed(answers)
    if len(pads) < 2:
        raise InputError(
            where,
            "Distortion needs two footings or more, each with an answer and a place. Add the columns x and y.",
        )
    if missing := [
        text_of(answer.pad.name) for answer in answers if answer.pad.x is None or answer.pad.y is None
    ]:
        warnings.append(f"{where}: These footings have no x and y, and are left out: {listed(missing)}.")
    pairs = [(a, b) for a, b in neighbours(pads) if (a.x, a.y) != (b.x, b.y)]
    distances = np.array([np.hypot(a.x - b.x, a.y - b.y) for a, b in pairs])
    rho = (
        np.exp(-2 * distances / (options.theta_x * metres))[:, None, None]
        if options.theta_x
        else np.zeros((len(pairs), 1, 1))
    )
    ground = _Ground(building, answers)
    ends, g = np.array([(a.answer, b.answer) for a, b in pairs], int).reshape(-1, 2), len(ground.keys)

    def distortion(live: Array, loading: Array, u: Array | None) -> Array:
        if u is None:
            first = second = None
        else:
            first = u[..., :g]
            second = rho[live] * first + np.sqrt(1 - rho[live] ** 2) * u[..., g : 2 * g]
        multipliers = ground.loads.multipliers(u, loading.shape if u is None else u.shape[:2])
        settled = (
            ground.settlement(ends[live, end], z, loading, multipliers)
            for end, z in enumerate((first, second))
        )
        return np.subtract(*settled) / distances[live, None]

    def tilting(sign: int) -> Margin:
        return lambda live, loading, u: 1 - sign * distortion(live, loading, u) / options.distortion

    table: list[list[Value]] = [["From", "To", "Distance" + f" ({unit})" * (metres != 1), "Distortion", "β"]]
    for start in range(0, len(pairs), _AT_ONCE):
        live = np.arange(len(pairs))[start : start + _AT_ONCE]
        loadings = np.tile(np.arange(len(ground.loads.factors)), (len(live), 1))
        at_means = np.abs(distortion(live, loadings, None)).max(axis=1)
        betas = reliability([tilting(1), tilting(-1)], live, ground.loads.loadings).beta
        for i, value, beta in zip(live, at_means.tolist(), betas.tolist()):
            table.append(
                [
                    *(answers[end].pad.name for end in ends[i]),
                    float(distances[i]) / metres,
                    value,
                    shown_beta(beta),
                ]
            )
    return table


class _Ground:
    """The settlement of any footing, whichever group it is in."""

    def __init__(self, building: Building, answers: Sequence[Answer]) -> None:
        self.groups: list[Group] = list(dict.fromkeys(answer.group for answer in answers if answer.group))
        self.keys = list(dict.fromkeys(key for group in self.groups for key in group.transforms))
        self.loads = RandomLoads(building.loads, 2 * len(self.keys))
        self.owners = np.array(
            [self.groups.index(answer.group) if answer.group else -1 for answer in answers]
        )
        self.rows, self.breadths = (
            np.array([answer.row for answer in answers]),
            np.array([answer.breadth for answer in answers]),
        )
        self.lasting = [lasting_part(group) for group in self.groups]

    def settlement(self, pads: Array, u: Array | None, loading: Array, multipliers: Array) -> Array:
        """In m; at the means where there is no `u`."""
        found = np.zeros(multipliers.shape[:2])
        for i, group in enumerate(self.groups):
            if (own := self.owners[pads] == i).any():
                rows, breadths = self.rows[pads[own]], self.breadths[pads[own]]
                if u is None:
                    footing = group.footing(group.means, rows, breadths)
                else:
                    footing = group.sampled(
                        rows, breadths, u[own][..., [self.keys.index(key) for key in group.transforms]]
                    )
                footing, _ = self.loads.loaded(
                    footing, group.forces[rows], loading[own], multipliers[own], self.lasting[i][rows]
                )
                found[own] = group.checks(["settlement"])["settlement"](footing, UNFACTORED).effect
        return found
