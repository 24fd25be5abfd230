import math
import re
from itertools import product

import numpy as np
import pytest
from scipy import stats

from benchmarks.problems import rows
from georisk_xl.codes import registry
from georisk_xl.codes.code import (
    ActionFactors,
    DesignCase,
    DesignCode,
    MaterialFactors,
    ResistanceFactors,
    Rule,
)
from georisk_xl.errors import InputError
from tests.books import call, near, warned
from tests.building import exports
from tests.building.exports import ACTIONS, FORCES, plain

GROUND = {
    "phi": ("lognormal", 34, 0.07, 31),
    "gamma": 18,
    "D": 1.2,
    "height": 1.2,
    "gamma_footing": 22,
    "delta": 28,
}
NAMES = vars(math) | {"arctan": math.atan, "log": math.log10, "tan2": lambda x: math.tan(x) ** 2}
SIZES = [["Name", "B", "L"], ["11", 1.8, 2.6], ["12", 2.8, 2.0], ["13", 1.9, 1.5]]


def building(loads=None, footings=SIZES, options=None, actions=ACTIONS, model="EC7", **more):
    header, *lines = warned(
        "GR_BUILDING", model, rows(**GROUND | more), actions, loads or plain(), footings, None, options
    )[0]
    return [dict(zip(header, line)) for line in lines]


def notes(loads=None, footings=SIZES, options="", actions=ACTIONS, model="EC7", **more):
    lines = call(
        "GR_BUILDING",
        model,
        rows(**GROUND | more),
        actions,
        loads or plain(),
        footings,
        None,
        f"notes=yes; {options}",
    )
    return lines if isinstance(lines, str) else " ".join(line[0].strip() for line in lines)


def alike(line):
    return {
        key: pytest.approx(value, rel=1e-4) if isinstance(value, float) else value
        for key, value in line.items()
    }


def annex_d(phi, b, length, v, h, m, hl, ml):
    """The resistance on sand, for a base 1.2 m deep."""
    sides = b - 2 * abs(m + 1.2 * h) / v, length - 2 * abs(ml + 1.2 * hl) / v
    short, long, push = np.minimum(*sides), np.maximum(*sides), np.hypot(h, hl)
    along = (np.where(sides[0] > sides[1], h, hl) / (push + 1e-12)) ** 2
    r, nq = short / long, np.exp(np.pi * np.tan(phi)) * np.tan(np.pi / 4 + phi / 2) ** 2
    power, left = (
        (2 + 1 / r) / (1 + 1 / r) * along + (2 + r) / (1 + r) * (1 - along),
        np.maximum(1 - push / v, 0),
    )
    qu = 21.6 * nq * (1 + r * np.sin(phi)) * left**power + 18 * short * (nq - 1) * np.tan(phi) * (
        1 - 0.3 * r
    ) * left ** (power + 1)
    return np.where(short > 0, qu * short * long, 0)


def variable_factors(lead, with_others):
    """Of office, snow and the two winds: each leading, with each choice of the others."""
    yield 0, 0, 0, 0
    for office, snow, wind in product((0, 1), (0, 1), ((0, 0), (1, 0), (-1, 0), (0, 1))):
        for leader in range(3):
            o, s, w = (lead if i == leader else with_others[i] for i in range(3))
            if (office, snow, any(wind))[leader]:
                yield office * o, snow * s, wind[0] * w, wind[1] * w


def by_a_plain_loop(code, forces, b, length):
    def eurocode(dead, live):
        return [
            (g, *q) for g in dead for q in variable_factors(live, [live * psi for psi in (0.7, 0.5, 0.6)])
        ]

    winds = [(1, 0), (-1, 0), (0, 1)]
    full = [
        (1, 0, 0, 0, 0),
        (1, 1, 0, 0, 0),
        (1, 0, 1, 0, 0),
        *((1, 0, 0, 0.6 * x, 0.6 * y) for x, y in winds),
    ]
    full += [
        (1, 0.75 * o, 0.75 * s, 0.45 * x, 0.45 * y)
        for o, s, (x, y) in product((0, 1), (0, 1), [(0, 0), *winds])
    ]
    stability = [
        (eurocode((1.1, 0.9), 1.5), 1, None, None, 1, None),
        (eurocode((1, 0.9), 1.5), 1, None, None, None, 1),
    ]
    cases = {  # combinations; then the divisors of tan φ, bearing, sliding, overturning and uplift
        "EC7-DA1": [
            (eurocode((1.35, 1), 1.5), 1, 1, 1, None, None),
            (eurocode((1,), 1.3), 1.25, 1, 1, None, None),
            *stability,
        ],
        "EC7-DA2": [(eurocode((1.35, 1), 1.5), 1, 1.4, 1.1, None, None), *stability],
        "EC7-DA3": [(eurocode((1.35, 1), 1.5), 1.25, 1, 1, None, None), *stability],
        "ASD": [
            (full, 1, 3, 1.5, 1.5, 1.5),
            ([(0.6, 0, 0, 0.6 * x, 0.6 * y) for x, y in winds], 1, 3, 1, 1, 1),
        ],
    }
    used = []
    for combinations, on_phi, *divisors in cases[code]:
        for factors in combinations:
            parts = np.array(factors)[:, None] * forces
            v, h, m, hl, ml = parts.sum(axis=0) + np.array([factors[0] * 22 * 1.2 * b * length, 0, 0, 0, 0])
            up = -parts[:, 0].clip(max=0).sum()
            tipping = max(2 * abs(m + 1.2 * h) / b, 2 * abs(ml + 1.2 * hl) / length)
            ratios = {
                "bearing": v
                / annex_d(math.atan(math.tan(math.radians(31)) / on_phi), b, length, v, h, m, hl, ml),
                "sliding": math.hypot(h, hl) * on_phi / (v * math.tan(math.radians(28))),
                "overturning": (tipping + up) / (v + up),
                "uplift": up / (v + up),
            }
            used += [
                (ratio * divisor, name) for (name, ratio), divisor in zip(ratios.items(), divisors) if divisor
            ]
    return max(used)


@pytest.mark.filterwarnings("ignore:divide by zero")
@pytest.mark.parametrize("code", ["EC7-DA1", "EC7-DA2", "EC7-DA3", "ASD"])
def test_each_utilisation_is_that_of_a_plain_loop(code):
    wide = [SIZES[0], *([name, 1.4 * b, 1.4 * length] for name, b, length in SIZES[1:])]
    for sizes in (wide, None):
        for line, forces in zip(building(footings=sizes, options=f"code={code}"), FORCES.values()):
            used, check = by_a_plain_loop(code, np.array(forces), line["B"], line["L"])
            assert (line["Utilisation"], line["Check"]) == (pytest.approx(used), check)
            assert sizes or used == near(1, 1e-6)


def test_the_combinations_of_the_solved_case():
    actions = [["Name", "Kind"], ["G", "dead"], ["Q", "live"], ["S", "snow"]]

    def greatest(options, start):
        return max(
            np.dot(line[1:], [800, 250, 50])
            for line in call("GR_COMBINATIONS", actions, options)[1:]
            if line[0].startswith(start)
        )

    assert greatest(None, "DA1") == pytest.approx(1492.5)
    assert [greatest("combination=6.10ab", f"DA1-1, 6.10{letter}") for letter in "ab"] == pytest.approx(
        [1380, 1330.5]
    )
    assert greatest("code=ASD; edition=22", "ASD, D + (Lr") == pytest.approx(835)
    assert greatest("code=AASHTO; AASHTO.live=1.6", "AASHTO") == pytest.approx(1000 + 1.6 * 300)


def test_aashto_multiplies_the_resistance():
    loads, actions = [["Name", "Case", "V"], ["11", "Dead", 600], ["11", "Office", 200]], ACTIONS[:3]
    resistance = annex_d(math.radians(31), 1.8, 2.6, 1, 0, 0, 0, 0)
    effect = 1.25 * (600 + 22 * 1.2 * 1.8 * 2.6) + 1.75 * 200
    for options, factor in (("", 0.45), ("AASHTO.bearing=0.5", 0.5)):
        assert building(loads, SIZES[:2], f"code=AASHTO; {options}", actions)[0][
            "Utilisation"
        ] == pytest.approx(effect / (factor * resistance))


def test_with_one_variable_action_beta_is_that_of_the_same_table_by_hand():
    loads = [["Name", "Case", "V", "M"], ["11", "Dead", 900, 0], ["11", "Office", 400, 0]]
    soil = {"N": ("lognormal", 20, 0.3), "limit": 0.025, "water": 0.5}
    (found,) = building(loads, SIZES[:2], None, ACTIONS[:3], "EC7, Burland", **soil)
    by_hand = rows(
        **GROUND, **soil, B=1.8, L=2.6, V_dead=("normal", 900, 90), V_live=("gumbel", 0.74 * 400, 0.28)
    )
    for column, mode in (("β", "strength"), ("β settlement", "settlement")):
        assert found[column] == near(
            warned("GR_BETA", "EC7, Burland", by_hand, None, f"mode={mode}")[0], 1e-3
        )


def test_with_several_beta_agrees_with_sampling():
    count, rng = 300_000, np.random.default_rng(1)

    def gumbel(bias, cov):
        scale = bias * cov * math.sqrt(6) / math.pi
        return rng.gumbel(bias - np.euler_gamma * scale, scale, count)

    spread = math.sqrt(math.log1p(0.07**2))
    phi, dead = np.radians(34 * rng.lognormal(-(spread**2) / 2, spread, count)), rng.normal(1, 0.1, count)
    peaks, forces, fails = (
        [gumbel(0.74, 0.28), gumbel(0.99, 0.33), gumbel(0.9, 0.3), gumbel(0.9, 0.3)],
        np.array(FORCES["11"]),
        np.zeros(count, bool),
    )
    for factors in set(variable_factors(1, (0.7, 0.5, 0.6))):
        weights = [
            dead,
            *(
                factor * peak if abs(factor) == 1 else np.full(count, factor)
                for factor, peak in zip(factors, peaks)
            ),
        ]
        v, *others = forces.T @ np.array(weights)
        v += 22 * 1.2 * 1.4 * 1.7
        fails |= annex_d(phi, 1.4, 1.7, v, *others) < v
    assert building(footings=[SIZES[0], ["11", 1.4, 1.7]])[0]["β"] == near(stats.norm.isf(fails.mean()), 0.08)


@pytest.mark.parametrize(
    "program", [exports.etabs, exports.sap2000, exports.staad, exports.robot, exports.rfem]
)
def test_each_programs_export_gives_the_same_schedule(program):
    table = [[*row, *[None] * (max(map(len, program())) - len(row))] for row in program()]
    assert building(table) == [
        alike(line | {"Name": found["Name"]}) for line, found in zip(building(), building(table))
    ]
    assert "Left out" in notes(table)


def test_turning_the_building_changes_nothing():
    turned = {name: [(v, -hl, -ml, h, m) for v, h, m, hl, ml in lines] for name, lines in FORCES.items()}
    for line, other in zip(building(), building(plain(turned), [["Name", "L", "B"], *SIZES[1:]])):
        assert other == alike(line | {"B": line["L"], "L": line["B"]})


def test_steps_and_a_spectrum_take_the_worst_of_their_ways():
    actions = [*ACTIONS[:2], ["EQ", "seismic", None, None]]

    def used(*quakes, kind="LinStatic"):
        head = [
            ["Joint", "OutputCase", "CaseType", "StepNum", "FX", "FZ", "MY"],
            ["11", "Dead", "LinStatic", None, -20, 700, 30],
        ]
        table = head + [["11", "EQ", kind, i, *quake] for i, quake in enumerate(quakes)]
        return building(table, SIZES[:2], None, actions)[0]["Utilisation"]

    ways = [(x * 90, z * 200, y * 80) for x, z, y in product((1, -1), repeat=3)]
    assert used((90, 200, 80), kind="LinRespSpec") == used(*ways) == max(map(used, ways))


def test_sizes_steps_and_a_target():
    free = np.array([line["B"] for line in building(footings=None)])
    assert [line["B"] for line in building(footings=None, options="step=0.25")] == list(np.ceil(4 * free) / 4)
    listed = building(footings=None, options="sizes=1 2.05")
    assert [(line["B"], line["Verdict"]) for line in listed] == [
        (2.05, "PASS" if size < 2.05 else "FAIL") for size in free
    ]
    assert [line["β"] for line in building(footings=None, options="beta=5.5; aspect=1.5")] == near(
        [5.5] * 3, 2e-3
    )
    assert [line["β"] for line in building(footings=None, options="code=none; beta=3")] == near([3] * 3, 2e-3)


def test_clay_settles_under_the_quasi_permanent_loads():
    soil = {"mv": 0.15, "limit": 0.05}
    by_hand = rows(**soil, gamma=18, D=1.2, gamma_footing=22, B=1.8, L=2.6, V=620 + 0.3 * 210)
    assert building(model="EC7, Consolidation", **soil)[0]["Settlement"] == pytest.approx(
        call("GR_CAPACITY", "Consolidation", by_hand)[0][1]
    )
    assert [
        line["Settlement"]
        for line in building(footings=None, model="EC7, Consolidation", **soil | {"limit": 0.02})
    ][1] == pytest.approx(0.02)


def test_one_bad_footing_spoils_its_own_row_alone():
    loads = plain()
    loads[7][2] = "12x"
    found = building(loads, [*SIZES, ["99", 2, 2]])
    assert [line["β"] for line in found] == [
        building()[0]["β"],
        None,
        building()[2]["β"],
        None,
    ]
    assert 'row 8, column 3: A load is "12x"' in notes(loads)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"actions": ACTIONS[:5]}, 'The load case "WindY" is in no action'),
        ({"loads": [["Node", "L/C", "Fx kN", "Fy kN"], [11, "101 DL + LL", 2, 72]]}, "only combinations"),
        ({"V": 100}, "takes its loads from their own table"),
        ({"options": "AASHTO.bearing=2; code=AASHTO"}, "multiplies the resistance"),
    ],
)
def test_what_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        building(**given)


@pytest.mark.parametrize("model", ["EC7", "Hansen, Burland", "Vesic, Schmertmann", "Meyerhof, Elastic"])
def test_each_step_of_a_calculation_is_its_own_arithmetic(model):
    soil = (
        {"water": 0.6, "c": 2, "N": 18, "qc": 9000, "E": 3e4, "nu": 0.3, "limit": 0.025}
        if "," in model
        else {"slope": 10, "setback": 1, "tilt": 5}
    )
    lines = warned("GR_CALCULATION", model, rows(**GROUND | soil), ACTIONS, plain(), "11", SIZES)[0][1:]
    worked = 0
    for _, symbol, _, numbers, value, unit, _ in lines:
        if not numbers or symbol == "Utilisation" or "D/B" in numbers:
            continue
        text = re.sub(r"([\d.]+(?:°| rad))", r"(\1)", numbers).replace(" rad", "").replace("°", "*pi/180")
        text = re.sub(r"\|([^|]+)\|", r"abs(\1)", text.replace("tan²", "tan2"))
        text = text.translate(
            str.maketrans({"×": "*", "−": "-", "²": "**2", "^": "**", "√": "sqrt", "π": "pi"})
        )
        found = eval(text, NAMES)  # noqa: S307 - our own formulas
        assert (math.degrees(found) if unit == "°" else found) == pytest.approx(value, rel=0.01, abs=1e-3), (
            symbol
        )
        worked += 1
    assert worked > 25
    utilisations = [line[4] for line in lines if line[1] == "Utilisation" and line[0] != "settlement"]
    assert max(utilisations) == pytest.approx(building(model=model, **soil)[0]["Utilisation"])


@pytest.mark.parametrize(("options", "rho"), [(None, 0), ("theta_x=20", math.exp(-0.5))])
def test_distortion_against_a_closed_form(options, rho):
    actions, loads = (
        [["Name", "Kind", "COV"], ["G", "dead", 0]],
        [["Name", "Case", "V"], *([name, "G", v] for name, v in zip("ABCD", (900, 600, 900, 900)))],
    )
    places = [["Name", "x", "y", "B"], ["A", 0, 0, 2], ["B", 5, 0, 2], ["C", 0, 9, 2], ["D", 5, 9, 2]]
    table = rows(su=200, N=20, limit=0.025, settlement_factor=("normal", 1, 0.15))
    found = warned("GR_DISTORTION", "EC7, Burland", table, actions, loads, places, None, options)[0]
    first, second = (1e-3 * v / 4 * 2**0.7 * 1.71 / 20**1.4 for v in (900, 600))
    spread = 0.15 * math.sqrt(first**2 + second**2 - 2 * rho * first * second)
    assert [line[:2] for line in found[1:]] == [list("AB"), list("AC"), list("BD"), list("CD")]
    assert found[1][2:] == pytest.approx(
        [5, (first - second) / 5, (0.01 - first + second) / spread], rel=1e-3
    )


def test_pads_that_overlap_or_crowd_are_named():
    said = notes(footings=[["Name", "x", "y", "B"], ["11", 0, 0, 2], ["12", 2, 0, 3], ["13", 6, 0, 2]])
    assert re.search("overlap.*: 11 and 12", said)
    assert re.search("each other's ground.*: 12 and 13", said)


def test_an_invented_code_is_one_record(monkeypatch):
    case = DesignCase(
        "MINE",
        ActionFactors(1.2, 2.0),
        MaterialFactors(),
        ResistanceFactors(2.5),
        (Rule("all", {}, {"live": 1.0}),),
    )
    monkeypatch.setattr(
        registry, "CODES", [*registry.CODES, DesignCode("Mine", "Invented", lambda choices: (case,))]
    )
    loads = [["Name", "Case", "V"], ["11", "Dead", 600], ["11", "Office", 200]]
    (found,) = building(loads, SIZES[:2], "code=mine; MINE.live=1.8", ACTIONS[:3], gamma_footing=0)
    assert found["Utilisation"] == pytest.approx(
        2.5 * 1080 / annex_d(math.radians(31), 1.8, 2.6, 1, 0, 0, 0, 0)
    )
    assert found["Combination"] == "MINE, all: 1.2 Dead + 1.8 Office"
