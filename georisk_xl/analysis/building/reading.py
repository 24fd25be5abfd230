"""From the tables of a building to its footings, each with a Problem of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from georisk_xl.analysis.building.footings import (
    PLAIN_NUMBERS,
    Pad,
    length_unit,
    own_rows,
    pads_of,
    read_footings,
)
from georisk_xl.analysis.characteristic import idle_factors, unsafe_factors
from georisk_xl.cells.block import Block
from georisk_xl.cells.book import Book
from georisk_xl.cells.spelling import keyword, tidy
from georisk_xl.codes import registry
from georisk_xl.codes.code import Choices, DesignCase, DesignCode
from georisk_xl.errors import GeoRiskError, InputError
from georisk_xl.problem.builtin.input_warnings import table_warnings
from georisk_xl.problem.builtin.model import FootingModel
from georisk_xl.problem.builtin.models import models_named
from georisk_xl.problem.builtin.quantities import key_of
from georisk_xl.problem.builtin.rows import LOADS, SIDEWAYS, adopted
from georisk_xl.problem.problem import Problem
from georisk_xl.problem.unused_options import unused, unused_by_model
from georisk_xl.tables.actions import read_actions
from georisk_xl.tables.correlation import read_correlation
from georisk_xl.tables.loads import Loads, read_loads
from georisk_xl.tables.options import Options
from georisk_xl.tables.partial_factors import with_overrides
from georisk_xl.tables.variable import Row, Variable
from georisk_xl.tables.variables import read_variables

_STAND_IN = 1e6  # kN: the Problem only checks the rows, so its load must never be what it refuses


class Tables(NamedTuple):
    model: Block
    variables: Block
    actions: Block
    loads: Block
    footings: Block | None
    correlation: Block | None


@dataclass(frozen=True, eq=False)
class Building:
    model: FootingModel
    variables: tuple[Variable, ...]  # as they are typed
    options: Options
    code: DesignCode
    cases: tuple[DesignCase, ...]
    loads: Loads
    pads: list[Pad]
    length_unit: tuple[str, float]  # of B, L, step and sizes, with its size in m
    warnings: list[str]


def code_of(options: Options, warnings: list[str]) -> tuple[DesignCode, tuple[DesignCase, ...]]:
    """With its design cases, as the options set them."""
    code = next(code for code in registry.CODES if code.name == options.code)
    cases = code.cases(Choices(options.combination, options.xi, options.edition))
    warnings += unused(options, set(Choices._fields) - set(code.options), f"with code={code.name}")
    if "xi" in code.options and options.combination == "6.10":
        warnings += unused(options, ["xi"], "without combination=6.10ab")
    warnings += [*unsafe_factors(options), *idle_factors(options, cases)]
    return code, tuple(with_overrides(case, options.factors) for case in cases)


def read_building(tables: Tables, options: Options, book: Book | None, static: bool = False) -> Building:
    """`static` is for a design chart, which leaves out any kh."""
    warnings: list[str] = []
    model = _model(tables.model, options)
    code, cases = code_of(options, warnings)
    loads = read_loads(
        tables.loads,
        read_actions(tables.actions, code.practice),
        options.vertical,
        options.shape == "strip",
        warnings,
    )
    typed, doubts = read_variables(tables.variables, book)
    pairs = read_correlation(tables.correlation, typed)
    rows = adopted(typed, options if options.shape else replace(options, shape="square"))
    _refuse_rows(rows)
    keys = {old.key: new.key for old, new in zip(typed, rows)}
    shared = {row.key: row for row in rows if not (static and row.key == "kh")}
    columns, listed = read_footings(tables.footings)
    unit = length_unit(shared, columns)
    pads = list(pads_of(tables.footings, tables.loads, loads, listed, shared, columns, unit[1]))

    def problem_of(variables: tuple[Variable, ...], has_length: bool) -> Problem:
        shape = options.shape or ("rectangle" if has_length else "square")
        where = tables.correlation.where() if tables.correlation else ""
        stand_ins = _stand_ins(loads, tables.loads.where(), has_length, shape)
        return Problem(
            model,
            (*variables, *stand_ins),
            tuple((keys[a], keys[b], rho) for a, b, rho in pairs),
            replace(options, shape=shape),
            tables.variables.where(),
            where,
        )

    known: dict[object, Problem | GeoRiskError] = {}
    for pad, case in pads:
        entries = (
            tuple(
                (c, entry)
                for c, entry in case.entries.items()
                if key_of(columns[c].name) not in PLAIN_NUMBERS
            )
            if case
            else ()
        )
        has_length = pad.l is not None or options.aspect is not None or options.shape == "rectangle"
        if (key := (entries, has_length)) not in known:
            try:
                known[key] = problem_of(
                    tuple(own_rows(shared, columns, entries, tables.footings, case, options, pad)),
                    has_length,
                )
            except GeoRiskError as error:
                known[key] = error
        found = known[key]
        if isinstance(found, Problem):
            pad.problem = found
        else:
            pad.fault = pad.fault or found
            del known[key]  # its message may name this footing's own cell
    first = next((pad.problem for pad, _ in pads if pad.problem), None)
    if first is None:
        raise next(pad.fault for pad, _ in pads if pad.fault)
    warnings += [*doubts, *unused_by_model(first), *_of_the_tables(first, model, code, loads, shared, unit)]
    return Building(model, rows, options, code, cases, loads, [pad for pad, _ in pads], unit, warnings)


def _model(block: Block, options: Options) -> FootingModel:
    model = models_named([tidy(str(value)) for _, _, value in block.filled()]) if block.filled() else None
    if not (model and model.bearing) or model.takes_fields:
        raise InputError(
            block.where(),
            "A building needs a bearing formula, with or without one for settlement. Type EC7, or EC7, Burland.",
        )
    for key, usual in (("method", "FORM"), ("mode", "all"), ("surface", "probabilistic"), ("fails", None)):
        if getattr(options, key) != usual:
            raise InputError(
                options.where(key),
                f"A building makes every check, and finds β by FORM, so it cannot take {key}. Remove the option.",
            )
    if options.aspect and options.shape not in (None, "rectangle"):
        raise InputError(
            options.where("aspect"),
            f"shape={options.shape} has no length of its own. Remove aspect, or shape.",
        )
    if options.sizes and options.step:
        raise InputError(options.where("step"), "sizes and step both choose the breadths. Remove one.")
    if len(options.beta or ()) > 1 + bool(model.settlement):
        raise InputError(
            options.where("beta"),
            "beta has too many values. Give one for strength, and with a settlement model one more.",
        )
    return model


def _refuse_rows(rows: Sequence[Variable]) -> None:
    for row in rows:
        if row.key in (*LOADS, *SIDEWAYS):
            raise InputError(
                row.row.where(),
                f"{row.name} is a load, but a building takes its loads from their own table. Remove the row.",
            )
        if row.key in ("b", "l") and row.marginal:
            raise InputError(row.row.where(), f"A building takes {row.name} as a constant. Clear its spread.")


def _stand_ins(loads: Loads, where: str, has_length: bool, shape: str) -> Iterator[Variable]:
    """Rows that tell the model which sizes and loads there will be."""
    acts = np.abs(loads.forces).max(axis=(0, 1)) > 0
    given = {"B": 2.0, "V": _STAND_IN} | {
        name: 1e-6 for name, does in zip(("H", "M", "HL", "ML"), acts[1:]) if does
    }
    for name, value in (given | ({"L": 2.0} if has_length else {})).items():
        yield Variable(name, Row(where, ()), "constant", value, known_as=name.lower())


def _of_the_tables(
    problem: Problem,
    model: FootingModel,
    code: DesignCode,
    loads: Loads,
    shared: dict[str, Variable],
    unit: tuple[str, float],
) -> Iterator[str]:
    typed = replace(
        problem,
        variables=tuple(
            replace(row, unit=row.unit or "-") if row.key not in shared else row for row in problem.variables
        ),
    )
    yield from (
        text
        for text in table_warnings(typed, model.accepted(problem).unread)
        if not any(f" {name} has no unit" in text for name in ("B", "L", "V", "H", "M", "HL", "ML"))
    )
    kinds = {action.kind for action in loads.actions}
    yield from (text for key, text in code.cautions.items() if key in kinds or key in shared)
    assert model.bearing
    if code.calibrated_for not in ("", model.bearing.name):
        yield f"The factors of {code.name} are for the formula of {code.calibrated_for}, and not for {model.bearing.name}. Use that model."
    if "seismic" in kinds:
        inertia = "" if "kh" in shared else " The soil's inertia is not counted: add a row for kh."
        yield f"Seismic cases are checked to the code, one direction at a time, and are left out of β.{inertia}"
    elif "kh" in shared and shared["kh"].mean:
        raise InputError(
            shared["kh"].row.where(),
            "In a building kh acts with the seismic cases, and there is none. Add one, or remove the row.",
        )
    if loads.axis and "d" in problem.by_key and "gamma_footing" not in problem.by_key:
        yield "Reactions never include the footing's weight, and none is added. Add a row for gamma_footing."
    if (
        loads.axis
        and "d" in problem.by_key
        and "height" not in problem.by_key
        and loads.forces[..., [1, 3]].any()
    ):
        yield "The reactions are taken to act at the base. If the supports are above it, add a row for height."
    if "b" in shared:
        yield f"{shared['b'].row.where()}: Each footing with no B of its own is judged at this one. Remove the row to have them sized."
    if not loads.has_units and keyword(unit[0]).startswith(("f", "in")):
        yield f"The loads have no units, so they are taken in kN and m, but lengths are in {unit[0]}. Give the loads' units in their header."
