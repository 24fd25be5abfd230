"""The calculation of a building."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from georisk_xl.analysis.building import schedule, steps
from georisk_xl.analysis.building.neighbours import OVERLAP, crowding
from georisk_xl.analysis.building.pressures import BREADTHS, pressures
from georisk_xl.analysis.building.reading import Building, Tables
from georisk_xl.analysis.building.schedule import BANDS, Answer, as_problem
from georisk_xl.cells.areas import Area
from georisk_xl.cells.book import Book
from georisk_xl.cells.values import Value
from georisk_xl.codes.combinations import combinations
from georisk_xl.codes.eurocode import LASTING, SERVICE
from georisk_xl.errors import GeoRiskError
from georisk_xl.formulas.syntax import Call
from georisk_xl.functions.arguments import Caller
from georisk_xl.functions.building import solved
from georisk_xl.functions.fit_warnings import fit_warnings
from georisk_xl.printing import drawings
from georisk_xl.printing.common import (
    arguments,
    checks_in_full,
    differs,
    named,
    table_of,
    variables_table,
    warnings_listed,
)
from georisk_xl.printing.document import Heading, Part, Table, Text, Verdict, shown
from georisk_xl.problem.builtin.rows import at_means
from georisk_xl.report.report import Series
from georisk_xl.site.findings import Stratum
from georisk_xl.tables.headed import text_of

STALE = "The workbook showed other numbers than its inputs now give. These are the new ones: recalculate it, and save it."
_UNNAMED = "Each footing takes the same ground, but for what the table of footings changes. Passive resistance is not counted, and neither is torsion."


def building_parts(book: Book, cell: Area, call: Call, doubts: list[str]) -> Iterator[Part]:
    *given, options = arguments(book, cell, call)
    caller, tables = Caller(book), Tables(*given)  # type: ignore[arg-type]
    building, answers = solved(caller, tables, options)
    table = [schedule.header(building), *(schedule.line(building, answer) for answer in answers)]
    doubts += [STALE] * differs(book, cell, table)
    names, types = [shown(row[2]) for row in named(book, "layers")[1:] if len(row) > 2], _types(answers)
    thickness = next((row[0] for row in named(book, "pad_thickness") if isinstance(row[0], float)), None)
    yield from _summary(building, answers, thickness)
    if doubts:
        yield from warnings_listed(doubts, "About these numbers")
    if of_site := named(book, "doubts"):
        yield from warnings_listed(
            (shown(row[0]) for row in of_site),
            "Doubts about the site and the loads, when the files were read",
        )
    yield from warnings_listed([*caller.warnings, *fit_warnings(book, building.variables)])
    yield from _ground(book, building, answers, names)
    yield from _actions(building, answers)
    yield from _schedule(building, answers, table, types)
    with suppress(GeoRiskError):  # the ground alone may lack a row that only the footings give
        yield from _design_chart(book, building, tables)
    for number, members in enumerate(types, 1):
        yield from _type(building, number, members, names, thickness)


def _summary(building: Building, answers: Sequence[Answer], thickness: float | None) -> Iterator[Part]:
    passing, sized = (
        sum(answer.passes for answer in answers),
        [answer for answer in answers if answer.group and answer.has_size],
    )
    yield Heading("Calculation of footings", 1)
    judged = building.cases or building.options.beta
    overlap = any(text.startswith(OVERLAP) for text in crowding(schedule.placed(answers)))
    word = "NOT CHECKED" if not judged else "PASS" if passing == len(answers) and not overlap else "FAIL"
    yield Verdict(
        word,
        f"{passing} of {len(answers)} footings pass, to {building.code.name} ({building.code.source})."
        + " But some overlap, so these pads cannot be built." * overlap
        if judged
        else "No code and no target were given.",
    )
    settles = building.model.settlement
    facts = [
        ["Bearing", building.model.bearing.source if building.model.bearing else ""],
        ["Settlement", settles.name if settles else "NOT CHECKED"],
    ]
    if sized:
        least, breadths = (
            min(sized, key=lambda answer: np.nan_to_num(answer.beta, nan=np.inf)),
            [answer.breadth for answer in sized],
        )
        below = sum(answer.beta < BANDS[-1][0] for answer in sized)
        facts += [
            ["Breadths", f"{min(breadths):.2f} to {max(breadths):.2f} m"],
            [
                "Least β in strength",
                f"{shown(schedule.shown_beta(least.beta), 2)}, at {text_of(least.pad.name)}. {below} of the footings are under {BANDS[-1][0]}, which EN 1990 asks of class RC2 over 50 years.",
            ],
        ]
    if sized and thickness:
        area = sum(float(at_means(as_problem(answer)).area) for answer in sized)
        facts.append(["Concrete", f"{area * thickness:.1f} m³, for pads {thickness:g} m thick"])
    yield Table((), facts, (0, 1), "ll", 9.5)


def _ground(
    book: Book, building: Building, answers: Sequence[Answer], names: Sequence[str]
) -> Iterator[Part]:
    yield Heading("The ground model", 1, new_page=True)
    rows = (
        book.values(Area("Strata", 2, 1, max(book.extent("Strata")[0], 2), 4))
        if "Strata" in book.sheets()
        else []
    )
    strata = [
        Stratum(text_of(hole), top, base, text_of(soil))
        for hole, top, base, soil in rows
        if isinstance(top, float) and isinstance(base, float)
    ]
    if problem := next((answer.pad.problem for answer in answers if answer.pad.problem), None):
        yield drawings.ground(at_means(problem), names, strata)
    sources = {
        shown(row[6]): f"{shown(row[5])} tests of {row[2]}" if row[2] else "assumed, or typed"
        for row in named(book, "sources")[1:]
        if len(row) > 6
    }
    yield variables_table(building.variables, sources)
    yield Text(f"The code's checks take the characteristic values, and β the distributions. {_UNNAMED}", 8.5)


def _actions(building: Building, answers: Sequence[Answer]) -> Iterator[Part]:
    loads = building.loads
    yield Heading("Actions and combinations", 1)
    listed: list[list[Value]] = [
        ["Action", "Kind", "Total V (kN)", "Distribution", "Bias", "COV", "ψ0", "ψ2", "Group", "Reversed"]
    ]
    for action, load, total in zip(loads.actions, loads.cases, loads.forces[..., 0].sum(axis=0).tolist()):
        random = (
            [type(load.multiplier).__name__.lower(), load.bias, load.multiplier.sd / load.bias]
            if load.multiplier and action.kind != "seismic"
            else [None] * 3
        )
        psi = [None, None] if action.kind in ("dead", "seismic") else [action.psi0, action.psi2]
        listed.append(
            [
                action.name,
                action.kind,
                f"{round(total, 1) + 0.0:.1f}",
                *random,
                *psi,
                load.action.group,
                "yes" * action.reverses,
            ]
        )
    yield table_of(listed)
    rows = []
    for case in (*building.cases, *[SERVICE, LASTING] * bool(building.model.settlement)):
        if each := combinations(case, loads.actions).each:
            stated = {"φ′": case.materials.phi, "c′": case.materials.c, "su": case.materials.su}
            stated |= {
                "bearing": case.resistances.bearing,
                "sliding": case.resistances.sliding,
                "stability": case.resistances.stability,
            }
            rules = "; ".join(dict.fromkeys(combination.rule for combination in each))
            factors = f"{case.actions.dead:g} or {case.actions.dead_favourable:g}", f"{case.actions.live:g}"
            divisors = ", ".join(f"{name} {value:.3g}" for name, value in stated.items() if value != 1)
            rows.append([case.name, rules, str(len(each)), *factors, divisors or "1", ", ".join(case.checks)])
    if rows:
        yield Table(
            ("Case", "Rules", "Combinations", "Dead", "Variable", "Divisors", "Checks"),
            rows,
            (0, 1.2, 0, 0, 0, 1, 0.9),
            "llrrrll",
        )
    yield Text(
        "Each action is tried as unfavourable and as favourable. GR_COMBINATIONS lists every combination. For β each variable action leads in turn, with the others at ψ0 or absent.",
        8.5,
    )


def _types(answers: Sequence[Answer]) -> list[list[Answer]]:
    """Footings of one size on one ground, the smallest first; in each, the most heavily used is first."""
    alike = defaultdict[object, list[Answer]](list)
    for answer in answers:
        if answer.group:
            alike[
                answer.has_size,
                round(answer.breadth, 6),
                answer.length and round(answer.length, 6),
                id(answer.pad.problem),
            ].append(answer)

    def use(answer: Answer) -> tuple[bool, float]:
        limit = answer.pad.problem.means.get("limit", np.inf) if answer.pad.problem else np.inf
        return not answer.passes, max(answer.utilisation or 0, (answer.settlement or 0) / limit)

    return sorted(
        (sorted(each, key=use, reverse=True) for each in alike.values()),
        key=lambda each: (not each[0].has_size, each[0].breadth),
    )


def _schedule(
    building: Building, answers: Sequence[Answer], table: list[list[Value]], types: Sequence[Sequence[Answer]]
) -> Iterator[Part]:
    yield Heading("Plan and schedule", 1, new_page=True)
    if pads := schedule.placed(answers):
        bands = [
            sum(not answers[pad.answer].beta < low for low, _, _ in BANDS[1:])
            * (table[pad.answer + 1][3] != "FAIL")
            for pad in pads
        ]
        yield drawings.plan(pads, bands, building.options.shape == "circle")
    numbers = {id(answer): str(number) for number, members in enumerate(types, 1) for answer in members}
    in_metres = table[0][8] == "Settlement"
    places = (None, 2, 2, None, 2, None, None, 2, 4 if in_metres else 1, 2)
    rows = [
        [
            text_of(line[0]),
            numbers.get(id(answer), "–"),
            *(shown(*pair) for pair in list(zip(line, places))[1:]),
        ]
        for answer, line in zip(answers, table[1:])
    ]
    header = [shown(title) + " (m)" * (title in ("B", "L", "Settlement")) for title in table[0]]
    kept = 11 if building.model.settlement else 9
    widths = (0.6 if max(len(row[0]) for row in rows) > 10 else 0, 0, 0, 0, 0, 0, 0.5, 1.2, 0, 0.42, 0.42)
    yield Table(
        [header[0], "Type", *header[1:]][:kept],
        [row[:kept] for row in rows],
        widths[:kept],
        "lrrrlrllrrr"[:kept],
        7.5,
    )


def _design_chart(book: Book, building: Building, tables: Tables) -> Iterator[Part]:
    header, *rows = pressures(
        tables.model, tables.variables, tables.correlation, BREADTHS, building.options, book, []
    )
    columns = {
        str(title): [value for value in column if isinstance(value, float)]
        for title, *column in zip(header, *rows)
        if isinstance(column[0], float)
    }
    _, *titles = columns
    highest = 1.1 * max(max(columns[title]) for title in titles if not title.startswith("s ="))
    if highest > 0:
        yield Heading("Design chart", 1)
        lines = [
            Series(title, BREADTHS, columns[title], "dashed" if title.startswith("s =") else "line")
            for title in titles
        ]
        yield drawings.chart(lines, "Breadth, B (m)", "Pressure (kPa)", highest)
        yield Text(
            f"The column's unfactored load over the area of the base. The load is central and vertical, and {building.options.live:.0%} of it is live. "
            "The allowable pressure is the lower of that in bearing and that at the limit of settlement. A horizontal load or a moment lowers it.",
            8.5,
        )
        yield table_of(
            [
                header,
                *(
                    [
                        row[0],
                        *(round(value) * 1.0 if isinstance(value, float) else value for value in row[1:]),
                    ]
                    for row in rows
                ),
            ]
        )


def _type(
    building: Building, number: int, members: Sequence[Answer], names: Sequence[str], thickness: float | None
) -> Iterator[Part]:
    worst = members[0]
    size = f"{worst.breadth:.2f} m" + (
        "" if worst.length is None or building.options.shape == "circle" else f" by {worst.length:.2f} m"
    )
    yield Heading(
        f"Type {number}: {size if worst.has_size else f'no size passes; shown at {size}'}", 1, new_page=True
    )
    judged = "PASS" if worst.passes else "FAIL" if building.cases or building.options.beta else "NOT CHECKED"
    drivers = ", ".join(f"{name} {share:.0%}" for name, share in worst.drivers[:3] if share >= 0.02)
    beta = f"β is {shown(schedule.shown_beta(worst.beta), 2)}" + f", driven by {drivers}" * bool(drivers)
    yield Verdict(
        judged,
        f"{text_of(worst.pad.name)} is the most heavily used. It is governed by {worst.check}. {beta}.",
    )
    yield Text(
        "Footings of this type: " + ", ".join(text_of(answer.pad.name) for answer in members) + ".", 8.5
    )
    yield drawings.section(at_means(as_problem(worst)), names, thickness)
    forces = building.loads.forces[worst.pad.support].tolist()
    yield table_of(
        [
            ["Action, unfactored", "V (kN)", "H (kN)", "M (kN·m)", "HL (kN)", "ML (kN·m)"],
            *(
                [action.name, *(round(force, 2) + 0.0 for force in line)]
                for action, line in zip(building.loads.actions, forces)
            ),
        ],
        7.5,
    )
    yield from checks_in_full(steps.calculation(worst))
