"""What must hold of any footing, over the models, shapes and codes."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from benchmarks.problems import rows
from georisk_xl import GeoRiskError
from georisk_xl.problem.builtin.quantities import QUANTITIES
from georisk_xl.tables.options import MEANINGS
from tests.books import call, near, warned

INCLINED, STRIPS = ("EC7", "Hansen", "Meyerhof", "Vesic"), ("Exact", "M1", "M2", "Prandtl")
SIGNED = ("H_live", "M_dead", "M_live", "HL_live", "ML_live")
_FOOT, _KIP = 0.3048, 4.4482216152605
US = {"m": ("ft", _FOOT), "kPa": ("ksf", _KIP / _FOOT**2), "kN/m³": ("kcf", _KIP / _FOOT**3)}


@st.composite
def footings(draw):
    """A model, its rows and its options."""

    def between(low, high):
        return round(draw(st.floats(low, high)), 3)

    model = draw(st.sampled_from([*INCLINED, *INCLINED, "Terzaghi", *STRIPS]))
    shape = "strip" if model in STRIPS else draw(st.sampled_from(["strip", "square", "circle", "rectangle"]))
    su, phi, load = between(70, 150), between(28, 37), between(150, 300) * (1 if shape == "strip" else 2)
    table = draw(
        st.sampled_from(
            [{"su": ("lognormal", su, 0.2, 0.7 * su)}, {"phi": ("lognormal", phi, 0.08, phi - 4), "c": 3}]
        )
    )
    table |= {
        "gamma": 19,
        "B": between(2, 3),
        "D": between(0.5, 1.5),
        "water": between(0.5, 3),
        "gamma_footing": 22,
    }
    table |= {"V_dead": ("normal", load, 0.1 * load), "V_live": ("gumbel", 0.3 * load, 0.25, 0.45 * load)}
    table |= {"L": 4} if shape == "rectangle" else {}
    for name in SIGNED:
        able = (model in INCLINED or name[0] == "M") and (shape != "strip" or "L_" not in name)
        if able and draw(st.booleans()):
            mean, kind = (
                load * between(0.03, 0.1),
                draw(st.sampled_from(["normal", "gumbel", "lognormal", "gamma"])),
            )
            mean *= draw(st.sampled_from([1, -1]))
            table[name] = (kind, mean, 0.6 * abs(mean) if kind == "normal" else 0.3, 1.5 * mean)
    return model, table, f"shape={shape}"


def answers(model, table, options):
    code = call("GR_EUROCODE", model, table, None, options)[1:]
    return [call("GR_BETA", model, table, None, options), *(value for row in code for value in row[1:3])]


@settings(max_examples=25)
@given(footings())
def test_mirroring_every_force_and_moment_changes_nothing(footing):
    model, table, options = footing
    mirrored = {
        name: (kind, -mean, spread, -xk)
        for name, (kind, mean, spread, xk) in (item for item in table.items() if item[0] in SIGNED)
    }
    assume(mirrored)
    assert answers(model, rows(**table | mirrored), options) == near(
        answers(model, rows(**table), options), 5e-3
    )


@settings(max_examples=20)
@given(footings(), st.randoms())
def test_the_order_of_rows_and_their_units_change_nothing(footing, random):
    model, table, options = footing
    header, *body = rows(**table)
    per, converted = ("/ft", _FOOT) if "strip" in options else ("", 1), []
    units = US | {"kN": (f"kip{per[0]}", _KIP / per[1]), "kN·m": (f"kip·ft{per[0]}", _KIP * _FOOT / per[1])}
    for name, kind, mean, sd, cov, xk in random.sample(body, len(body)):
        unit, size = units.get(QUANTITIES[name.lower()].unit, (None, 1))
        converted.append([name, kind, mean / size, sd and sd / size, cov, xk and xk / size, unit])
    assert answers(model, [[*header, "Unit"], *converted], options) == near(
        answers(model, rows(**table), options), 5e-3
    )


@given(footings(), st.sampled_from(["water", "layer", "earthquake"]))
def test_worse_ground_never_raises_beta_without_a_word(footing, change):
    model, table, options = footing
    worse = {
        "water": {"water": table["water"] - 0.5},
        "layer": {"thickness": 1, "su_2": 25},
        "earthquake": {"kh": 0.1},
    }
    options += "; mode=bearing"
    try:
        beta = call("GR_BETA", model, rows(**table | worse[change]), None, options)
    except GeoRiskError:
        assume(False)
    if beta > call("GR_BETA", model, rows(**table), None, options) + 2e-3:
        assert call("GR_CHECK", model, rows(**table | worse[change]), None, options) != "OK"


SOILS = {"sand": {"phi": ("lognormal", 32, 0.08)}, "clay": {"su": ("lognormal", 90, 0.25)}}
STIFFNESS = {
    "Burland": {"N": ("lognormal", 18, 0.3), "limit": 0.025},
    "Elastic": {"E": ("lognormal", 3e4, 0.3), "nu": 0.3, "limit": 0.025, "thickness": 6},
}
VALUES = {"kPa": 40, "degrees": 20, "kN/m³": 21, "m": 0.6, "kN": 30, "kN·m": 30}


@pytest.mark.parametrize("soil", SOILS)
@pytest.mark.parametrize("model", [*INCLINED, "Terzaghi", *STRIPS, *STIFFNESS, "EC7, Burland"])
def test_every_row_moves_the_answer_or_is_named(model, soil):
    table = {"gamma": 18, "gamma_sat": 20, "B": 2, "D": 1, "V": 350} | STIFFNESS.get(model.split(" ")[-1], {})
    table |= {} if model in STIFFNESS else SOILS[soil]
    before, silent = warned("GR_BETA", model, rows(**table)), []
    for quantity in QUANTITIES.values():
        if quantity.name not in table:
            try:
                after = warned(
                    "GR_BETA", model, rows(**table, **{quantity.name: VALUES.get(quantity.unit, 0.3)})
                )
            except GeoRiskError:
                continue
            silent += [quantity.name] * (after == before)
    # The other term's strength is read, but need not govern; and this second layer lies below Burland's reach.
    assert set(silent) <= {"su", "phi", "N_2"}


OPTIONS = """samples=500 target_cov=0.1 blocks=5 surface=deterministic shape=circle mode=sliding preloaded=yes step=0.1 beta=3
solve_for=D target=F omission=no vary=D x=phi y=phi correlation=nataf system=parallel fails=<1 sampler=MMH p0=0.2 chaos=no
order=2 q_norm=0.5 target_q2=0.9 screen=0.1 max_runs=50 stop=U kernel=gaussian expansion=EOLE terms=4 variance=0.9
mesh=fine correct=no bound=lower elastic=yes cov=0.1 prior=su error=0.1 average=1 theta=1
test=N soil=CLAY locations=A fit=normal gamma=19 water=1 k=5 scatter=0.1 reach=1 points=yes
code=ASD combination=6.10ab xi=0.9 edition=22 sizes=2 aspect=2 vertical=Y distortion=0.01 theta_x=5 notes=yes live=0.5 method=IS DA2.bearing=1.5""".split()


@pytest.mark.parametrize("model", ["EC7", "Exact", "M1"])
def test_every_option_moves_the_answer_or_is_named(model):
    table = rows(**SOILS["sand"], gamma=18, B=2, D=1, V=("gumbel", 350, 0.2))
    before, silent = warned("GR_BETA", model, table), []
    for option in OPTIONS:
        try:
            silent += [option] * (warned("GR_BETA", model, table, None, option) == before)
        except GeoRiskError:
            continue
    assert silent == []
    assert MEANINGS.keys() - {option.split("=")[0] for option in OPTIONS} == {"seed", "rows", "sweep"}
