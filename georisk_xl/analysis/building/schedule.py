"""Each footing of a building, sized or judged."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from georisk_xl.analysis.building import to_code
from georisk_xl.analysis.building.beta import Betas
from georisk_xl.analysis.building.footings import Pad
from georisk_xl.analysis.building.group import Group, likeness
from georisk_xl.analysis.building.neighbours import Placed, crowding
from georisk_xl.analysis.building.reading import Building
from georisk_xl.analysis.building.sizes import BETA_TOLERANCE, WIDEST, code_margin, sized
from georisk_xl.analysis.building.to_code import Worst
from georisk_xl.analysis.compare_with_exact import doubts_of_layers
from georisk_xl.analysis.remarks import by_footing
from georisk_xl.arrays import Array
from georisk_xl.cells.values import CellError, Value
from georisk_xl.codes.combinations import combinations, label
from georisk_xl.codes.eurocode import LASTING, SERVICE
from georisk_xl.errors import InputError, NoConvergence
from georisk_xl.footing.mixed_settlement import method_for
from georisk_xl.footing.settlement.consolidation import CONSOLIDATION
from georisk_xl.problem.builtin.ground_rows import layer_at_base
from georisk_xl.problem.builtin.input_warnings import VERY_ECCENTRIC, is_very_eccentric
from georisk_xl.problem.builtin.rows import at_means
from georisk_xl.problem.problem import Problem
from georisk_xl.tables.headed import text_of

NO_FAILURE = "over 20"
BANDS = (  # of β, with their colours in a plan; EN 1990's classes RC1 and RC2
    (-np.inf, "FAIL, or β under 3.3", "C00000"),
    (3.3, "β from 3.3", "E69100"),
    (3.8, "β from 3.8", "2E8B57"),
)
_MOST_DOUBTED = 100  # kinds of footing, each of which costs a few milliseconds
_OF_ONE_LOAD = ("structure's share", "no horizontal row")  # words of warnings that do not hold for a building
_NO_RESISTANCE = 1e6  # a utilisation


@dataclass
class Answer:
    """One footing's. Lengths are in m."""

    pad: Pad
    group: Group | None = None
    row: int = 0  # in its group
    breadth: float = np.nan  # at which it was checked, even where no size passes
    length: float | None = None
    has_size: bool = True
    passes: bool = False
    utilisation: float | None = None
    check: str = ""
    combination: str = ""
    beta: float = np.nan
    drivers: Sequence[tuple[str, float]] = ()  # each random input, and its α²
    settlement: float | None = None
    beta_settlement: float | None = None


def answered(building: Building, pads: Sequence[Pad]) -> list[Answer]:
    alike, kinds = defaultdict[Hashable, list[Pad]](list), dict[int, Hashable]()
    for pad in pads:
        if pad.fault or not pad.problem or pad.support is None:
            continue
        if not (building.loads.forces[pad.support].any()):
            pad.fault = InputError(pad.where, "This support has no load. Give it one, or remove it.")
        elif pad.b is None and not (building.cases or building.options.beta):
            pad.fault = InputError(
                pad.where, "With code=none there is nothing to size it by. Give the option beta, or its B."
            )
        else:
            if id(pad.problem) not in kinds:
                kinds[id(pad.problem)] = likeness(building, pad.problem)
            alike[kinds[id(pad.problem)]].append(pad)
    with np.errstate(all="ignore"):
        found = {
            answer.pad: answer for members in alike.values() for answer in _of_group(Group(building, members))
        }
    return [found.get(pad) or Answer(pad) for pad in pads]


def _of_group(group: Group) -> list[Answer]:
    building, betas, every = group.building, Betas(group), np.arange(len(group.pads))
    breadths = np.array([pad.b or np.nan for pad in group.pads])
    if (unsized := np.flatnonzero(np.isnan(breadths))).size:
        breadths[unsized] = sized(group, betas, unsized)
    lost = np.flatnonzero(np.isnan(breadths))
    breadths[lost] = _least_bad(group, lost)
    lengths = group.length(every, breadths)
    answers = [
        Answer(
            pad, group, i, breadth, None if group.first.options.shape == "strip" else length, i not in lost
        )
        for i, (pad, breadth, length) in enumerate(zip(group.pads, breadths.tolist(), lengths.tolist()))
    ]
    checked, strength = list(to_code.strength(group, every, breadths)), betas.in_strength(every, breadths)
    for answer, beta, alpha, mode in zip(answers, strength.beta.tolist(), strength.alpha**2, strength.mode):
        answer.beta, answer.drivers = (
            beta,
            sorted(zip(betas.names, alpha.tolist()), key=lambda pair: -pair[1]),
        )
        answer.check = list(betas.strength)[mode]
        _judge_strength(answer, checked)
    if building.model.settlement:
        _judge_settlement(answers, breadths, betas)
    for answer in answers:
        _judge_targets(answer)
    _add_cautions(group, answers)
    return answers


def _least_bad(group: Group, rows: Array) -> Array:
    """Where no breadth passes: that which comes nearest, so that its checks show why."""
    tried = np.geomspace(1, WIDEST / 3, 7)
    margins = (
        [code_margin(group, rows, np.full(len(rows), size)) for size in tried]
        if len(rows)
        else np.zeros((1, 0))
    )
    return tried[np.argmax(np.minimum(margins, 0) + 1e-3 * np.arange(len(margins))[:, None], axis=0)]


def governing(checked: Sequence[Worst], i: int) -> Worst:
    """Where the base has no resistance left, that of uplift, overturning or sliding says why."""
    worst = max(checked, key=lambda each: each.utilisation[i])
    if worst.utilisation[i] < _NO_RESISTANCE:
        return worst
    causes = (
        each
        for kind in ("uplift", "overturning", "sliding")
        for each in sorted(checked, key=lambda each: -each.utilisation[i])
        if each.check.startswith(kind)
    )
    return next((each for each in causes if 1 <= each.utilisation[i] < _NO_RESISTANCE), worst)


def _judge_strength(answer: Answer, checked: Sequence[Worst]) -> None:
    assert answer.group
    answer.passes, i, actions = answer.has_size, answer.row, answer.group.building.loads.actions
    if not checked:
        return
    worst = governing(checked, i)
    answer.utilisation, answer.check = float(worst.utilisation[i]), worst.check
    answer.combination = label(
        worst.case, combinations(worst.case, actions).each[worst.combination[i]], actions
    )
    answer.passes &= answer.utilisation <= 1 + 1e-8
    if any(each.utilisation[i] >= _NO_RESISTANCE for each in checked):
        answer.pad.warnings.append(
            "In some combination the base has no resistance, as it overturns, slides or lifts. Widen it, or add weight."
        )
    elif is_very_eccentric(
        max(each.eccentricity_ratio[i] for each in checked), answer.group.first.options.shape == "circle"
    ):
        answer.pad.warnings.append(f"In some combination {VERY_ECCENTRIC}")


def _judge_settlement(answers: Sequence[Answer], breadths: Array, betas: Betas) -> None:
    group, every = betas.group, np.arange(len(answers))
    result, actions = to_code.settlement(group, every, breadths), group.building.loads.actions
    used = np.broadcast_to(result.utilisation, (len(answers), 1))[:, 0]
    method, footing = group.building.model.settlement, at_means(group.first)
    assert method
    used_methods = {method_for(soil, method) for soil in footing.ground.layers[layer_at_base(footing) :]}
    case = LASTING if used_methods <= {CONSOLIDATION, None} else SERVICE
    worst = to_code.heaviest(group, case, every)[0]
    for i, (answer, beta) in enumerate(zip(answers, betas.in_settlement(every, breadths).beta.tolist())):
        answer.settlement, answer.beta_settlement = float(result.effect[i, 0]), beta
        if not group.building.cases:
            continue
        if used[i] > (answer.utilisation or 0) and (used[i] > 1 or answer.pad.b is None):
            answer.check, answer.combination = (
                "settlement",
                label(case, combinations(case, actions).each[worst[i]], actions),
            )
        answer.passes &= bool(used[i] <= 1 + 1e-8)


def _judge_targets(answer: Answer) -> None:
    assert answer.group
    building, pad = answer.group.building, answer.pad
    for name, beta, target in zip(
        ("β", "β settlement"), (answer.beta, answer.beta_settlement), building.options.beta or ()
    ):
        if beta is not None and not beta >= target - BETA_TOLERANCE:
            if answer.passes or (
                not answer.has_size and (answer.utilisation or 0) <= 1 and answer.check != "settlement"
            ):
                answer.check, answer.combination = name, f"The target is {target:g}"
            answer.passes = False
    if not answer.has_size:
        pad.fault = NoConvergence(
            f"No breadth up to {WIDEST:g} m passes: {answer.check} stops it. Add weight or depth, found deeper, or use piles."
        )
    elif pad.b is None and not answer.passes:
        pad.warnings.append("None of the sizes passes, so the widest is shown. Add a wider one.")
    if np.isnan(answer.beta):
        pad.warnings.append("The search for β did not settle. Check this footing with GR_BETA and method=SS.")


def as_problem(answer: Answer) -> Problem:
    """The footing alone, at its size and under the dead load and the heaviest variable action, for the model's own warnings."""
    assert answer.group
    assert answer.pad.problem
    heaviest = float(to_code.heaviest(answer.group, SERVICE, np.array([answer.row]))[1][0])
    given = {"b": answer.breadth, "l": answer.length or 1.0, "v": max(heaviest, 1.0)}
    rows = tuple(
        row.with_mean(given[row.key]) if row.key in given else row for row in answer.pad.problem.variables
    )
    return replace(answer.pad.problem, variables=rows)


def _add_cautions(group: Group, answers: Sequence[Answer]) -> None:
    """The model's warnings, from the narrowest and the widest of the footings that share their rows."""
    sharing = defaultdict[int, list[Answer]](list)
    for answer in answers:
        sharing[id(answer.pad.problem)].append(answer)
    for each in sharing.values():
        narrowest = min(each, key=lambda answer: answer.breadth)
        problem = as_problem(narrowest)
        for text in problem.model.cautions(problem, None, None):
            deep = "breadths deep" in text
            for answer in each:
                if not any(word in text for word in _OF_ONE_LOAD) and (
                    not deep or problem.means["d"] > 2.5 * answer.breadth
                ):
                    answer.pad.warnings.append(text)
        widest = max(each, key=lambda answer: answer.breadth)
        for answer in (
            {id(answer): answer for answer in (narrowest, widest)}.values()
            if len(sharing) <= _MOST_DOUBTED
            else ()
        ):
            answer.pad.warnings += doubts_of_layers(as_problem(answer))


def header(building: Building) -> list[Value]:
    unit, limit = building.length_unit, next((row for row in building.variables if row.key == "limit"), None)
    lengths = f" ({unit[0]})" * (unit[1] != 1)
    settles = f" ({limit.unit.split('; ')[0]})" if limit and limit.scale != 1 else ""
    return [
        "Name",
        f"B{lengths}",
        f"L{lengths}",
        "Verdict",
        "Utilisation",
        "Check",
        "Combination",
        "β",
        f"Settlement{settles}",
        "β settlement",
    ]


def shown_beta(beta: float | None) -> Value:
    return "" if beta is None else NO_FAILURE if beta == np.inf else beta


def line(building: Building, answer: Answer) -> list[Value]:
    name, metres = answer.pad.name or "", building.length_unit[1]
    if answer.group is None:
        return [name, *[CellError.VALUE] * 9]
    if not answer.has_size:
        return [
            name,
            CellError.NUM,
            CellError.NUM,
            "FAIL",
            CellError.NUM,
            answer.check,
            answer.combination,
            *[CellError.NUM] * 3,
        ]
    limit = answer.group.first.by_key.get("limit")
    utilisation = (
        ""
        if answer.utilisation is None
        else answer.utilisation
        if answer.utilisation < _NO_RESISTANCE
        else CellError.NUM
    )
    return [
        name,
        round(answer.breadth / metres, 12),
        "" if answer.length is None else round(answer.length / metres, 12),
        ("PASS" if answer.passes else "FAIL") if building.cases or building.options.beta else "NOT CHECKED",
        utilisation,
        answer.check,
        answer.combination,
        shown_beta(answer.beta),
        answer.settlement / limit.scale if limit and answer.settlement is not None else "NOT CHECKED",
        shown_beta(answer.beta_settlement),
    ]


def placed(answers: Sequence[Answer]) -> list[Placed]:
    return [
        Placed(
            i,
            text_of(answer.pad.name),
            answer.pad.x,
            answer.pad.y,
            answer.breadth,
            answer.length or answer.breadth,
        )
        for i, answer in enumerate(answers)
        if answer.group and answer.has_size and answer.pad.x is not None and answer.pad.y is not None
    ]


def told(building: Building, answers: Sequence[Answer]) -> Iterator[str]:
    """Pads that stand too close; each fault with its footing; then each warning once, with the footings that have it."""
    yield from crowding(placed(answers))
    yield from by_footing(
        [(answer.pad.where, answer.pad.name, answer.pad.fault, answer.pad.warnings) for answer in answers]
    )
    yield from building.warnings
