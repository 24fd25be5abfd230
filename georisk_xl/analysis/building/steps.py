"""Every step of one footing's checks, each in its governing combination."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from georisk_xl.analysis.building import to_code
from georisk_xl.analysis.building.schedule import Answer, shown_beta
from georisk_xl.analysis.building.to_code import Worst
from georisk_xl.analysis.calculation import Line, figure, lines, verdict
from georisk_xl.arrays import Array
from georisk_xl.codes.code import DesignCase
from georisk_xl.codes.combinations import Combinations, combinations, label
from georisk_xl.codes.eurocode import LASTING, SERVICE
from georisk_xl.footing.check import CheckResult, Step

_COMPONENTS = {"Vs": 0, "HB": 1, "MB": 2, "MBs": 2, "HL": 3, "ML": 4, "MLs": 4}
_KINDS = ("bearing", "sliding", "overturning", "uplift")


def calculation(answer: Answer) -> Iterator[Line]:
    group = answer.group
    assert group
    building, rows, breadths = group.building, np.array([answer.row]), np.array([answer.breadth])
    actions, forces, strip = building.loads.actions, group.forces[answer.row], answer.length is None
    with np.errstate(all="ignore"):
        checked = list(to_code.strength(group, rows, breadths))
        for worst in _worst_of_each_kind(checked):
            every, i = combinations(worst.case, actions), int(worst.combination[0])
            one = Combinations(every.each[i : i + 1], every.factors[i : i + 1], every.unfactored[i : i + 1])
            result = to_code.in_combinations(group, worst.case, one, rows, breadths)[worst.check]
            placed = worst.check.startswith("bearing") and worst.case.eccentricity_from_unfactored_actions
            steps = _traced(
                result.steps(),
                worst.case,
                (one.unfactored if placed else one.factors)[0],
                forces,
                "short term" in worst.check,
            )
            yield from _check(
                worst.check,
                label(worst.case, one.each[0], actions),
                steps,
                result,
                strip,
                building.code.source,
            )
        if building.model.settlement:
            result, chosen = to_code.settlement(group, rows, breadths), {}
            for case in (SERVICE, LASTING):
                chosen[case.rules[-1].name] = combinations(case, actions).each[
                    int(to_code.heaviest(group, case, rows)[0][0])
                ]
            first, lasting = chosen.values()
            settling = list(
                _traced(
                    result.steps(), SERVICE, np.array([*first.factors, 1.0]), forces * [1, 0, 0, 0, 0], False
                )
            )
            name = label(SERVICE, first, actions) + f"; for clay, {label(LASTING, lasting, actions)}" * any(
                step.symbol == "zmax" for step in settling
            )
            yield from _check(
                "settlement",
                name,
                settling,
                result,
                strip,
                building.code.source,
            )
    source = "FORM, over all modes and leading actions"
    for name, beta in (("β", answer.beta), ("β settlement", answer.beta_settlement)):
        if isinstance(value := shown_beta(beta), float | str) and value != "":
            yield Line("reliability", name, "−Φ⁻¹(Pf)", "", value, "", source)
    for name, share in answer.drivers[:4] if np.isfinite(answer.beta) else ():
        if share >= 0.02:
            yield Line(
                "reliability",
                f"α² of {name}",
                "its share of the uncertainty in β",
                "",
                share,
                "",
                "At the nearest design point",
            )


def _worst_of_each_kind(checked: Sequence[Worst]) -> Iterator[Worst]:
    for kind in _KINDS:
        each = [worst for worst in checked if worst.check.startswith(kind)]
        if each and (worst := max(each, key=lambda worst: worst.utilisation[0])).utilisation[0] > 0:
            yield worst


def _traced(
    steps: Iterable[Step], case: DesignCase, factors: Array, forces: Array, short_term: bool
) -> Iterator[Step]:
    """With the design forces and strengths worked from their characteristic values."""
    steps = list(steps)
    drained = any(step.symbol in ("φ", "δ") for step in steps) and not short_term
    for step in steps:
        value = float(np.ravel(step.value)[0])
        if step.symbol in _COMPONENTS and not step.formula:
            terms = [
                f"{factor:.4g} × {f'({figure(force)})' if force < 0 else figure(force)}"
                for factor, force in zip(factors, forces[:, _COMPONENTS[step.symbol]])
                if factor and force
            ]
            yield step._replace(
                formula=" + ".join(terms).replace("+ -", "− ").replace("-", "−"),
                source="The actions, combined" * bool(terms),
            )
        elif step.symbol == "γf" and factors[-1] != 1 and value:
            yield step._replace(
                formula=f"{factors[-1]:.4g} × {figure(value / factors[-1])}",
                source="The footing's weight, as dead load",
            )
        elif step.symbol in ("φ", "δ") and (divisor := case.materials.phi) != 1:
            yield step._replace(
                symbol=f"{step.symbol}k", value=np.degrees(np.arctan(np.tan(np.radians(value)) * divisor))
            )
            yield step._replace(
                formula=f"arctan(tan {{{step.symbol}k}} / {divisor:g})", source="EN 1997-1, 2.4.6.2"
            )
        elif (
            step.symbol == "c"
            and value
            and (divisor := case.materials.c if drained else case.materials.su) != 1
        ):
            yield step._replace(symbol="ck", value=value * divisor)
            yield step._replace(formula=f"{{ck}} / {divisor:g}", source="EN 1997-1, 2.4.6.2")
        else:
            yield step


def _check(
    name: str, combination: str, steps: Iterable[Step], result: CheckResult, strip: bool, code: str
) -> Iterator[Line]:
    yield Line(name, "Combination", combination, "", "", "", code)
    found = list(lines(name, steps, strip))
    if not code.startswith("EN"):
        found = [
            line._replace(clause=code)
            if line.clause.startswith(("EN 1997-1, 6.5", "EN 1997-1, 2.4"))
            else line
            for line in found
        ]
    yield from found
    yield verdict(name, found, result)
