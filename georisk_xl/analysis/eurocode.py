"""EN 1997-1's checks of bearing and sliding, the least breadth of each, and the β that it gives."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from georisk_xl.analysis.answers import findings, rounded_up
from georisk_xl.analysis.characteristic import characteristic_values, idle_factors, unsafe_factors
from georisk_xl.analysis.code_checks import least_breadths, log_margin, results
from georisk_xl.arrays import Array
from georisk_xl.cells.values import CellError, Value
from georisk_xl.codes.code import DesignCase, Rule
from georisk_xl.codes.eurocode import APPROACHES
from georisk_xl.errors import GeoRiskError, InputError
from georisk_xl.footing.check import CheckResult
from georisk_xl.problem.builtin.input_warnings import VERY_ECCENTRIC, is_very_eccentric
from georisk_xl.problem.builtin.model import built_in
from georisk_xl.problem.builtin.modes import strength_checks
from georisk_xl.problem.builtin.quantities import QUANTITIES
from georisk_xl.problem.builtin.rows import PARTS, acting, footing_of, split_actions
from georisk_xl.problem.problem import Problem
from georisk_xl.tables.partial_factors import with_overrides

TARGETS = "EN 1990, 50 years: RC1 3.3, RC2 3.8, RC3 4.3"
HEADER = ("Name", "Bearing utilisation", "Sliding utilisation", "Least B", f"β at that B ({TARGETS})")


_EACH_BY_ITSELF = Rule("each row unfavourable or favourable, with no ψ", {}, {"live": 1.0})


def _refuse_unsplit_actions(problem: Problem) -> None:
    for row in acting(problem, ("load", "pressure", *PARTS)):
        name = "V" if row.key in ("load", "pressure") else QUANTITIES[row.key].name
        raise InputError(
            row.row.where(),
            f"Eurocode factors the parts of {row.name} apart. Split it into {name}_dead and {name}_live.",
        )
    for row in acting(problem, ["kh"]):
        raise InputError(row.row.where(), "These factors are not for a seismic case. Remove kh.")


def checks(problem: Problem, warnings: list[str]) -> Iterator[list[Value]]:
    """A row under HEADER for each approach."""
    model = built_in(problem)
    if (
        not (model and model.bearing)
        or model.settlement
        or model.takes_fields
        or problem.options.surface == "deterministic"
    ):
        raise InputError(
            "",
            "The Eurocode checks need one bearing formula, with no frozen mechanism. Use a model such as EC7.",
        )
    _refuse_unsplit_actions(problem)
    warnings += [*unsafe_factors(problem.options), *idle_factors(problem.options, APPROACHES)]
    values, breadth = characteristic_values(problem, warnings), problem.variable("B", "")
    warnings += [*model.screen(problem), *model.cautions(problem, None, None), *problem.warnings]
    modes = strength_checks(problem, model.tuned(problem), ["bearing", "sliding", "flotation"])
    actions, forces = split_actions(problem, values)
    eccentric = []
    for approach in APPROACHES:
        case = with_overrides(approach, problem.options.factors)._replace(
            rules=(_EACH_BY_ITSELF,), dead_actions_apart=len(actions)
        )

        def at(size: float, case: DesignCase = case) -> dict[str, CheckResult]:
            return results(
                case, modes, footing_of(values | {"b": size}, problem.options.shape), actions, forces
            )

        used, least = _utilisations(at(values["b"])), _least_breadth(problem, at, values["b"])
        if not np.isfinite(used).all():
            warnings.append(
                f"{case.name}: at this breadth the footing has no resistance, as it overturns, slides or floats. Widen it."
            )
        if np.isnan(least):
            warnings.append(
                f"{case.name}: no breadth passes, as the footing slides or floats. Add weight, or reduce H."
            )
            yield [case.name, *used, CellError.NUM, CellError.NUM]
            continue
        least = rounded_up(least / breadth.scale, problem.options.step)
        ratio = next(iter(at(min(values["b"], least * breadth.scale)).values())).eccentricity_ratio
        if is_very_eccentric(ratio, problem.options.shape == "circle"):
            eccentric.append(case.name)
        yield [
            case.name,
            *used,
            least,
            _beta(problem.with_variable(breadth.with_mean(least)), case.name, warnings),
        ]
    if eccentric:
        warnings.append(f"In {', '.join(eccentric)}, at this B or at the least B, {VERY_ECCENTRIC}")


def _utilisations(checked: Mapping[str, CheckResult]) -> list[float]:
    """In bearing, where a footing that floats has none left, and in sliding."""
    bearing = max(
        np.max(result.utilisation) for name, result in checked.items() if name.startswith("bearing")
    )
    sliding = max(
        np.max(result.utilisation) for name, result in checked.items() if name.startswith("sliding")
    )
    floats = np.any(checked["flotation"].ratio <= 1)
    return [np.inf if floats else float(bearing), float(sliding)]


def _least_breadth(problem: Problem, at: Callable[[float], Mapping[str, CheckResult]], start: float) -> float:
    left_out = {"bearing": ("sliding",), "sliding": ("bearing", "flotation")}.get(problem.options.mode, ())

    def margin(_: Array, sizes: Array) -> Array:
        return log_margin(
            [result for name, result in at(float(sizes[0])).items() if not name.startswith(left_out)]
        )[None]

    return float(least_breadths(margin, [start], "water" in problem.by_key)[0])


def _beta(problem: Problem, name: str, warnings: list[str]) -> Value:
    try:
        found = findings(problem)
    except GeoRiskError as error:
        warnings.append(f"{name} has no β. {error}")
        return CellError.NUM if problem.random else CellError.NA
    warnings += found.warnings
    return CellError.NUM if found.beta is None else found.beta
