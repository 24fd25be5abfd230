"""EN 1997-1's checks of bearing and sliding, the least breadth of each, and the β that it gives."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from georisk_xl.analysis.answers import findings, rounded_up
from georisk_xl.analysis.characteristic import characteristic_values
from georisk_xl.arrays import Array
from georisk_xl.cells.values import CellError, Value
from georisk_xl.errors import GeoRiskError, InputError
from georisk_xl.footing.contact import NO_FORCE, contact
from georisk_xl.footing.margins import sliding_resistance
from georisk_xl.problem.footing_checks import VERY_ECCENTRIC, is_very_eccentric
from georisk_xl.problem.footing_model import Tuning
from georisk_xl.problem.footing_rows import PARTS, acting, footing_of
from georisk_xl.problem.problem import Problem, Values
from georisk_xl.problem.quantities import QUANTITIES
from georisk_xl.problem.uniform import UniformFooting, capacity_of
from georisk_xl.tables.partial_factors import PartialFactors, with_overrides
from georisk_xl.tables.variable import Variable

TARGETS = "EN 1990, 50 years: RC1 3.3, RC2 3.8, RC3 4.3"
HEADER = ("Name", "Bearing utilisation", "Sliding utilisation", "Least B", f"β at that B ({TARGETS})")
_EITHER_WAY = 2.5  # standard deviations, within which a live action's spread reaches 0


def _refuse_unsplit_actions(problem: Problem) -> None:
    for row in acting(problem, ("load", "pressure", *PARTS)):
        name = "V" if row.key in ("load", "pressure") else QUANTITIES[row.key].name
        raise InputError(
            row.row.where(),
            f"Eurocode factors the parts of {row.name} apart. Split it into {name}_dead and {name}_live.",
        )
    for row in acting(problem, ["kh"]):
        raise InputError(row.row.where(), "These factors are not for a seismic case. Remove kh.")


def _reverses(row: Variable) -> bool:
    marginal = row.marginal
    if not (marginal and row.has_direction):
        return False
    low, high = marginal.from_normal(np.array([-_EITHER_WAY, _EITHER_WAY]))
    return bool(low < 0 < high)


@dataclass(frozen=True)
class Check:
    model: UniformFooting
    problem: Problem
    characteristic: Values
    factors: PartialFactors
    late: bool  # DA2*: the load's place and slant come from unfactored actions

    def utilisations(self, breadths: Array) -> tuple[Array, Array]:
        """In bearing and in sliding: the worst of each action being favourable or not."""
        f, options = self.factors, self.problem.options
        design = self._with_actions(f, breadths)
        loaded = contact(footing_of(design, options.shape))
        unfactored = f._replace(dead=1.0, live=1.0, dead_favourable=1.0)
        found = (
            contact(footing_of(self._with_actions(unfactored, breadths), options.shape))
            if self.late
            else loaded
        )
        base = found.base
        slant = 0.0 if found.horizontal is NO_FORCE else self.model.slant(base)
        pressure = capacity_of(self.model, Tuning.of(options), base) * design.get("model_factor", 1.0)
        stands = (np.maximum(found.overturning, slant) < 1) & (pressure > 0) & (loaded.load > loaded.uplift)
        holding = sliding_resistance(found._replace(vertical=loaded.vertical), f.sliding)
        with np.errstate(divide="ignore", invalid="ignore"):
            bearing = np.where(stands, loaded.vertical * f.bearing / (pressure * found.area), np.inf)
            sliding = np.where(loaded.horizontal > 0, loaded.horizontal / holding, 0 * breadths[:, None])
        return bearing.max(axis=1), sliding.max(axis=1)

    def is_very_eccentric(self, breadth: float) -> bool:
        f = self.factors._replace(dead=1.0, live=1.0, dead_favourable=1.0) if self.late else self.factors
        return is_very_eccentric(
            contact(footing_of(self._with_actions(f, np.array([breadth])), self.problem.options.shape))
        )

    def _with_actions(self, f: PartialFactors, breadths: Array) -> Values:
        """A row for each breadth, and a column for each combination."""
        x = self._design_soil() | {"b": breadths[:, None]}
        keys = [
            "v_dead",
            *(key for _, *parts in PARTS.values() for key in parts if key != "v_dead" and x.get(key)),
        ]
        choices = [
            (f.dead, f.dead_favourable)
            if key.endswith("dead")
            else (f.live, f.live_favourable, *[-f.live] * _reverses(self.problem.by_key[key]))
            for key in keys
        ]
        factors = dict(zip(keys, np.array(list(product(*choices))).T))
        factors["gamma_footing"] = factors["v_dead"]
        return x | {key: x.get(key, 0.0) * factor for key, factor in factors.items()}

    def _design_soil(self) -> dict[str, float | Array]:
        f, x = self.factors, self.characteristic
        on_c = f.su if x.get("phi") == 0 else f.c
        divisors = {"c": on_c, "su": f.su, "su_gradient": f.su, "gamma": f.weight, "gamma_sat": f.weight}
        design = {key: value / divisors.get(key, 1) for key, value in x.items()}
        angles = x.keys() & {"phi", "delta"}
        return design | {
            key: float(np.degrees(np.arctan(np.tan(np.radians(x[key])) / f.phi))) for key in angles
        }

    def least_breadth(self) -> float | None:
        """In m, by ever finer scans: with uplift a wider footing may fail again."""
        low, high, mode = 0.02, 200.0, self.problem.options.mode
        for count in (160, *[24] * 5):
            breadths = np.geomspace(low, high, count)
            bearing, sliding = self.utilisations(breadths)
            passes = ((bearing <= 1) | (mode == "sliding")) & ((sliding <= 1) | (mode == "bearing"))
            if not passes.any():
                return None if count == 160 else high
            first = int(passes.argmax())
            low, high = breadths[max(first - 1, 0)], float(breadths[first])
        return high


def checks(problem: Problem, warnings: list[str]) -> Iterator[list[Value]]:
    model = problem.model
    if not isinstance(model, UniformFooting) or problem.options.surface == "deterministic":
        raise InputError(
            "",
            "The Eurocode checks need one bearing formula, with no frozen mechanism. Use a model such as EC7.",
        )
    _refuse_unsplit_actions(problem)
    for key, value in problem.options.factors:
        name = key.split(".")[1]
        if (
            (value > 1 and name == "dead_favourable")
            or (value > 0 and name == "live_favourable")
            or (value < 1 and name in ("dead", "live", "weight"))
        ):
            warnings.append(
                f"{problem.options.where(key)}: {key} is {value:g}, which is on the unsafe side. Check it against your national annex."
            )
    eccentric = []
    values, breadth = characteristic_values(problem, warnings), problem.variable("B", "")
    warnings += [*model.screen(problem), *model.cautions(problem, None, None), *problem.warnings]
    for name, factors in with_overrides(problem.options.factors).items():
        check = Check(model, problem, values, factors, name.endswith("*"))
        used = [float(each[0]) for each in check.utilisations(np.array([values["b"]]))]
        if not np.isfinite(used).all():
            warnings.append(
                f"{name}: at this breadth the footing has no resistance, as it overturns, slides or floats. Widen it."
            )
        least = check.least_breadth()
        if least is None:
            warnings.append(
                f"{name}: no breadth passes, as the footing slides or floats. Add weight, or lessen H."
            )
            yield [name, *used, CellError.NUM, CellError.NUM]
            continue
        least = rounded_up(least / breadth.scale, problem.options.step)
        if check.is_very_eccentric(min(values["b"], least * breadth.scale)):
            eccentric.append(name)
        yield [name, *used, least, _beta(problem.with_variable(breadth.with_mean(least)), name, warnings)]
    if eccentric:
        warnings.append(f"In {', '.join(eccentric)}, at this B or at the least B, {VERY_ECCENTRIC}")


def _beta(problem: Problem, name: str, warnings: list[str]) -> Value:
    try:
        found = findings(problem)
    except GeoRiskError as error:
        warnings.append(f"{name} has no β. {error}")
        return CellError.NUM if problem.random else CellError.NA
    warnings += found.warnings
    return CellError.NUM if found.beta is None else found.beta
