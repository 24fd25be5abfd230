"""Functions of a whole building."""

from collections.abc import Collection
from dataclasses import replace
from typing import Annotated

from georisk_xl.analysis import calculation
from georisk_xl.analysis.building import schedule, steps
from georisk_xl.analysis.building.distortion import distortions
from georisk_xl.analysis.building.pressures import pressures
from georisk_xl.analysis.building.reading import Building, Tables, code_of, read_building
from georisk_xl.analysis.building.schedule import Answer
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import shown, suggestion
from georisk_xl.cells.values import Value
from georisk_xl.codes.combinations import combinations, label
from georisk_xl.codes.eurocode import LASTING, SERVICE
from georisk_xl.errors import InputError
from georisk_xl.functions.arguments import Caller, Correlation, OptionList, levels_in
from georisk_xl.functions.fit_warnings import fit_warnings
from georisk_xl.tables.actions import SKIP, read_actions
from georisk_xl.tables.headed import text_of
from georisk_xl.tables.options import DEFAULTS, Options

Model = Annotated[
    Block, "A bearing formula such as EC7; or one for bearing and one for settlement, as in EC7, Burland"
]
Ground = Annotated[Block, "The variables table of the ground and of what all footings share, with no loads"]
Actions = Annotated[
    Block,
    "A header of Name and Kind, then a row a load case; also Distribution, Bias, COV, Psi0, Psi2, Group and Reverse",
]
Loads = Annotated[
    Block,
    "Name, Case, V, H, M, HL and ML, unfactored; or a structural program's reactions, under its own headers",
]
_FOOTINGS = "A header of Name, x, y and rows such as B, L or D, then a row a footing; one with no B is sized"
Footings = Annotated[Block | None, _FOOTINGS]
_OF_CODE = ("code", "combination", "xi", "edition", "factors")
_OF_BUILDING = (
    *_OF_CODE,
    "beta",
    "step",
    "sizes",
    "aspect",
    "vertical",
    "shape",
    "preloaded",
    "blocks",
    "correlation",
    "notes",
    "method",
    "mode",
)
_OF_DISTORTION = ("distortion", "theta_x")
_REMEMBERED = 4
_solved: dict[object, tuple[Building, list[Answer]]] = {}


def GR_BUILDING(
    caller: Caller,
    model: Model,
    variables: Ground,
    actions: Actions,
    loads: Loads,
    footings: Footings = None,
    correlation: Correlation = None,
    options: OptionList = None,
) -> list[list[Value]]:
    """A header, then for each footing: B, L, PASS or FAIL to the code, its utilisation, the check and combination that govern, β, its settlement, and the β of that."""
    building, answers = solved(
        caller, Tables(model, variables, actions, loads, footings, correlation), options
    )
    return [schedule.header(building), *(schedule.line(building, answer) for answer in answers)]


def GR_COMBINATIONS(caller: Caller, actions: Actions, options: OptionList = None) -> list[list[Value]]:
    """A header, then a row for each of the code's combinations, with the factor of each action."""
    code, cases = code_of(_settings(caller, options, _OF_CODE), caller.warnings)
    listed = tuple(case.action for case in read_actions(actions, code.practice) if case.action.kind != SKIP)
    rows = {
        label(case, each, listed): each.factors
        for case in (*cases, SERVICE, LASTING)
        for each in combinations(case, listed).each
    }
    table: list[list[Value]] = [[name, *factors] for name, factors in rows.items()]
    return [["Combination", *(action.name for action in listed)], *table]


def GR_CALCULATION(
    caller: Caller,
    model: Model,
    variables: Ground,
    actions: Actions,
    loads: Loads,
    name: Annotated[Block, "The footing's name"],
    footings: Footings = None,
    correlation: Correlation = None,
    options: OptionList = None,
) -> list[list[Value]]:
    """A header, then every step of one footing's checks in their governing combinations: symbol, formula, numbers, value, unit and clause. In kN, m and mm."""
    _, answers = solved(caller, Tables(model, variables, actions, loads, footings, correlation), options)
    names = {text_of(answer.pad.name): answer for answer in reversed(answers)}
    typed = text_of(name.values[0][0])
    answer = names.get(typed) or next(
        (answer for known, answer in names.items() if known.casefold() == typed.casefold()), None
    )
    if answer is None:
        raise InputError(
            name.where(), f"There is no footing called {shown(typed)}. {suggestion(typed, reversed(names))}"
        )
    if answer.pad.fault:
        raise answer.pad.fault
    return [[*line] for line in (calculation.HEADER, *steps.calculation(answer))]


def GR_DISTORTION(
    caller: Caller,
    model: Model,
    variables: Ground,
    actions: Actions,
    loads: Loads,
    footings: Annotated[Block, _FOOTINGS],
    correlation: Correlation = None,
    options: OptionList = None,
) -> list[list[Value]]:
    """A header, then for each pair of neighbours: their distance, the difference in settlement over it at the means, and the β of its limit."""
    building, answers = solved(
        caller, Tables(model, variables, actions, loads, footings, correlation), options, _OF_DISTORTION
    )
    if not building.model.settlement:
        raise InputError(
            model.where(),
            "Distortion needs a settlement formula too. Type one after the bearing formula, as in EC7, Burland.",
        )
    return distortions(replace(building, options=caller.options), answers, footings.where(), caller.warnings)


def GR_PRESSURES(
    caller: Caller,
    model: Model,
    variables: Ground,
    breadths: Annotated[Block, "The breadths, m"],
    correlation: Correlation = None,
    options: OptionList = None,
) -> list[list[Value]]:
    """A design chart: a header, then for each breadth the pressure in kPa that the code allows in bearing, that gives each of three β, and that gives half, all and twice the limit of settlement."""
    settings = _settings(caller, options, (*_OF_CODE, "shape", "aspect", "preloaded", "correlation", "live"))
    sizes = levels_in(breadths, "A breadth").ravel().tolist()
    return pressures(model, variables, correlation, sizes, settings, caller.book, caller.warnings)


def _settings(caller: Caller, options: Block | None, takes: Collection[str]) -> Options:
    """A range of options may be shared between these functions."""
    shared = options is not None and not (options.single and not options.area)
    return caller.settings(options, (*_OF_BUILDING, *_OF_DISTORTION, "live") if shared else takes)


def solved(
    caller: Caller, tables: Tables, options: Block | None, takes: Collection[str] = ()
) -> tuple[Building, list[Answer]]:
    """The last few buildings are kept, since several cells of one workbook ask for the same."""
    settings = _settings(caller, options, (*_OF_BUILDING, *takes))
    own = replace(
        settings,
        rows=None,
        notes=False,
        distortion=DEFAULTS.distortion,
        theta_x=None,
        places=tuple(
            (key, where) for key, where in settings.places if key not in ("rows", "notes", *_OF_DISTORTION)
        ),
    )
    key = (
        replace(own, places=tuple((key, "") for key, _ in own.places)),
        *(block and (block.area, tuple(map(tuple, block.values))) for block in tables),
    )
    if key not in _solved:
        building = read_building(tables, own, caller.book)
        found = building, schedule.answered(building, building.pads)
        if len(_solved) >= _REMEMBERED:
            _solved.pop(next(iter(_solved)), None)
        _solved[key] = found
    building, answers = _solved[key]
    caller.warnings += schedule.told(building, answers)
    if settings.notes:
        caller.warnings += fit_warnings(caller.book, building.variables)
    return building, answers
