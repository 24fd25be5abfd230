import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.problems import rows
from georisk_xl.errors import InputError
from tests.books import call

AUTHORS = ["EC7", "Vesic", "Hansen", "Meyerhof"]
SOIL = {"phi": 30, "c": 10, "gamma": 18, "D": 1.5, "B": 2, "V": 900}


def steps(model, options=None, **table):
    return {
        label.split(" (")[0]: value for label, value in call("GR_CAPACITY", model, rows(**table), options)
    }


def pressure(model, options=None, **table):
    return steps(model, options, **table)["Ultimate pressure"]


def test_the_worked_examples_of_annex_d():
    pad = {"B": 1.5, "L": 2.5, "q": 9, "gamma": 18, "V": 1000}
    factored = math.degrees(math.atan(math.tan(math.radians(35)) / 1.25))
    assert [pressure("EC7", **pad, phi=phi) for phi in (35, factored)] == pytest.approx(
        [903.5, 394.4], rel=1e-3
    )
    wall = pressure("EC7", B=3.9, q=15.2, gamma=19, phi=32.5, V=716.9, H=274.6, M=716.9 * 0.9241)
    assert wall == pytest.approx(279.8, rel=1e-3)
    clay = steps("EC7", B=3, L=5, q=27, su=90, V=595, M=200, ML=150, H=50, HL=150)
    assert clay["Resistance"] == pytest.approx(5392.046, rel=1e-6)
    assert clay["Sliding resistance"] == pytest.approx(0.4 * 595)


@pytest.mark.parametrize(
    ("ratio", "factor"), [(1, 6.609), (2, 7.597), (4, 9.130), (6, 10.42), (10, 12.66), (20, 17.41)]
)
def test_clay_that_strengthens_with_depth_is_davis_and_bookers(ratio, factor):
    assert pressure("Exact", su=10, su_gradient=ratio * 10 / 4, B=4, V=100) == pytest.approx(
        10 * factor, rel=2e-3
    )


@pytest.mark.parametrize(
    ("shape", "vesic", "terzaghi"),
    [(None, 1654.1, 1353.8), ("square", 1791.8, 1367.8), ("circle", 1791.8, 1298.3)],
)
def test_vesic_and_terzaghi_are_those_of_geolysis(shape, vesic, terzaghi):
    """It rounds its factors, and fits Terzaghi's Nγ as 19.3 where Coduto has 20.1."""
    table, options = (SOIL, f"shape={shape}") if shape else (SOIL | {"L": 3}, None)
    assert pressure("Vesic", options, **table) == pytest.approx(vesic, rel=2e-4)
    found = steps("Terzaghi", options, **table)
    assert found["Ultimate pressure"] - 18 * found["sγ"] * (found["Nγ"] - 19.3) == pytest.approx(
        terzaghi, rel=1e-3
    )


def test_hansen_and_meyerhof_give_the_load_test_of_bowles():
    """Bowles (1996), example 4-2, which rounds each factor. groundhog agrees on Hansen's Nγ, sq and sγ."""
    test = {"phi": 47, "gamma": 9.31, "D": 0.5, "B": 0.5, "L": 2, "V": 100}
    assert [pressure(model, **test) for model in ("Hansen", "Meyerhof")] == pytest.approx(
        [1812, 2659], rel=6e-3
    )
    hansen = steps("Hansen", **SOIL, L=3)
    assert [hansen[name] for name in ("Nγ", "sq", "sγ")] == pytest.approx(
        [15.0698, 1.33333, 0.73333], rel=1e-5
    )


def test_water_lifts_the_base_and_lightens_the_soil():
    found = steps("EC7", **SOIL, L=3, water=0.5, gamma_sat=20, gamma_footing=22, M=100)
    lifted = 900 + 22 * 6 * 1.5 - 9.81 * 6
    assert [found[name] for name in ("V′", "q′", "γ′ below the base", "B′")] == pytest.approx(
        [lifted, 9 + 10.19, 10.19, 2 - 200 / lifted]
    )
    assert steps("EC7", **SOIL, water=2.5, gamma_sat=20)["γ′ below the base"] == pytest.approx(
        (18 + 10.19) / 2
    )
    assert steps("EC7", **SOIL, water=-2) == steps("EC7", **SOIL, water=0)
    clay = steps("EC7", su=50, gamma=18, gamma_sat=20, water=0.5, D=1.5, B=2, V=300)
    assert (clay["q"], clay["V, in total stress"]) == (29, 300)


def test_a_circle_bears_on_the_lens_about_its_load():
    x, y = np.meshgrid(*[np.linspace(-1, 1, 2001)] * 2)
    lens = ((x**2 + y**2 < 1) & ((x - 0.5) ** 2 + y**2 < 1)).sum() * 1e-6
    assert steps("EC7", "shape=circle", **SOIL, M=135, ML=180)["A′"] == pytest.approx(lens, rel=1e-3)


@settings(max_examples=25)
@given(st.sampled_from(AUTHORS), st.floats(0, 200), st.floats(0, 200), st.floats(0, 300), st.floats(0, 300))
def test_turning_the_pad_round_changes_nothing(model, h, hl, m, ml):
    along_b = pressure(model, **SOIL, L=2.3, H=h, HL=hl, M=m, ML=ml)
    assert pressure(model, **SOIL | {"B": 2.3}, L=2, H=-hl, HL=h, M=-ml, ML=m) == pytest.approx(along_b)


@pytest.mark.parametrize("model", AUTHORS)
@pytest.mark.parametrize(("row", "at"), [("water", 1.5), ("water", 3.5), ("ML", 450), ("M", 0), ("D", 2)])
def test_capacity_is_continuous(model, row, at):
    below, above = (pressure(model, **SOIL | {"L": 3, "H": 150, row: at + side}) for side in (-1e-7, 1e-7))
    assert below == pytest.approx(above, rel=1e-5)


@pytest.mark.parametrize("model", ["Exact", "M1", "M2", "Prandtl", "EC7"])
def test_a_buried_strip_is_one_with_that_surcharge_on_its_effective_breadth(model):
    assert pressure(model, **SOIL, M=180) == pytest.approx(call("GR_BEARING", 10, 30, 18, 1.6, 27, model))


def test_the_names_that_people_type():
    typed = {
        "Df": 1.5,
        "length": 3,
        "width": 2,
        "GWL": 1,
        "c_u": 60,
        "γ": 18,
        "γsat": 20,
        "Gk": 500,
        "Qk": 200,
    }
    ours = {"D": 1.5, "L": 3, "B": 2, "water": 1, "su": 60, "gamma": 18, "gamma_sat": 20, "V": 700}
    assert steps("Vesic", **typed) == steps("Vesic", **ours)


@pytest.mark.parametrize(
    ("model", "more", "options", "message"),
    [
        ("EC7", {"su": 50, "phi": 0}, None, "is drained and su is undrained"),
        ("EC7", {"D": -1}, None, "row 5: D is -1"),
        ("EC7", {"L": 3}, "shape=square", "row 8: shape=square has no length"),
        ("EC7", {"ML": 3}, None, "row 8: ML acts along L"),
        ("EC7", {"water": 0, "V": 20}, None, "row 8: The footing floats"),
        ("EC7", {"Q": 300}, None, "Q may be a live load"),
        ("EC7", {"depth": 1}, None, "depth and D are both D"),
        ("EC7", {"water": 1, "gamma_sat": 9}, None, "bulk unit weight"),
        ("EC7", {}, "mode=sliding", "no horizontal load"),
        ("Exact", {"L": 3}, None, "Exact cannot take L. Use Vesic, Meyerhof, Hansen, EC7 or Terzaghi"),
        ("M1", {}, "shape=circle", "M1 is for a strip"),
        ("Terzaghi", {"H": 30}, None, "Terzaghi cannot take H. Use Vesic"),
    ],
)
def test_nonsense_is_refused_with_its_row(model, more, options, message):
    with pytest.raises(InputError, match=message):
        steps(model, options, **SOIL | more)


def test_a_pad_refuses_a_load_for_each_metre():
    table = {key: value for key, value in SOIL.items() if key != "V"} | {"L": 3}
    with pytest.raises(InputError, match="load is in kN/m"):
        steps("EC7", **table, load=900)
    assert steps("EC7", **table, **{"load (kN)": 900}) == steps("EC7", **table, V=900)
