import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.problems import rows
from georisk_xl.errors import InputError
from georisk_xl.footing.settlement import rigid_footing as elastic
from tests.books import call, near

GROUND = {"E": 20000, "nu": 0.3, "B": 2, "pressure": 100, "limit": 0.025}
SAND = {"N": 15, "B": 2, "limit": 0.025}


def settlement(model, options=None, **table):
    return call("GR_CAPACITY", model, rows(**table), options)[0][1]


def test_a_half_space_gives_the_known_factors():
    unit = 100 * 2 * 0.91 / 20000
    assert settlement("Elastic", "shape=circle", **GROUND) == pytest.approx(unit * math.pi / 4, rel=1e-6)
    # The capacitance of a unit square is 0.366787.
    assert settlement("Elastic", **GROUND, L=2) == pytest.approx(unit / math.pi / 0.366787, rel=1e-3)
    assert settlement("Elastic", **GROUND, L=2, thickness=1, E_2=20000) == pytest.approx(
        settlement("Elastic", **GROUND, L=2)
    )


def test_a_thin_layer_is_an_oedometer():
    assert settlement("Elastic", **GROUND, thickness=0.02) == pytest.approx(
        100 * 0.02 / 20000 * 1.3 * 0.4 / 0.7, rel=0.01
    )


@pytest.mark.parametrize("nu", [0.2, 0.3, 0.4])
def test_a_strip_on_a_layer_agrees_with_finite_elements(nu):
    """Outside this range the two problems differ: the elements' footing is rough, and their layer has walls."""
    by_elements = settlement("Settlement", "elastic=yes", **GROUND | {"nu": nu})
    assert settlement("Elastic", **GROUND | {"nu": nu}, thickness=6) == pytest.approx(by_elements, rel=0.05)


@given(st.floats(1, 50), st.floats(0.2, 50), st.floats(0, 0.5))
def test_the_table_is_the_solver(length, thickness, nu):
    assert elastic.rectangle(length, thickness, nu) == pytest.approx(
        elastic.solved(length, thickness, nu), rel=0.01
    )


def test_burland_and_burbidge():
    # By geotech-references 1.4.1, after EN 1997-2, F.3.
    assert settlement("Burland", **SAND | {"N": 20}, L=3, V=1200) == pytest.approx(9.621251e-3)
    square = settlement("Burland", **SAND, L=2, V=800)
    assert settlement("Burland", **SAND, V=400) == pytest.approx(1.25**2 * square)
    assert settlement("Burland", **SAND, L=2, V=800, thickness=9, settlement_factor=2) == pytest.approx(
        2 * square
    )
    assert settlement("Burland", **SAND, L=2, V=800, thickness=2**0.763 / 2) == pytest.approx(0.75 * square)
    preloaded = settlement("Burland", "preloaded=yes", **SAND, L=2, V=800, D=1.5, gamma=20)
    assert preloaded == pytest.approx(square * 180 / 200)


def test_one_table_serves_both_checks():
    bearing, settling = {"phi": ("lognormal", 33, 0.1), "gamma": 18}, SAND | {"N": ("lognormal", 15, 0.3)}
    both = rows(**bearing, **settling, L=2, V=600)
    assert call("GR_BETA", "EC7", both) == near(
        call("GR_BETA", "EC7", rows(**bearing, B=2, L=2, V=600)), 1e-6
    )
    spread = math.sqrt(math.log(1.09))
    needed = (150 * 2**0.7 * 1.71 / 25) ** (1 / 1.4)
    assert call("GR_BETA", "Burland", both) == near((math.log(15 / needed) - spread**2 / 2) / spread, 1e-5)
    each = [call("GR_DESIGN", model, both, target) for model, target in (("EC7", 3.8), ("Burland", 1.5))]
    assert call("GR_DESIGN", "EC7, Burland", both, [[3.8], [1.5]]) == max(each)


@pytest.mark.parametrize(
    ("model", "table", "message"),
    [
        ("Elastic", GROUND, "settles without limit"),
        ("Elastic", GROUND | {"L": 2, "E": 20}, "looks like MPa"),
        ("Burland", SAND | {"V": 100, "limit": 25}, "looks like mm"),
        ("EC7", {"su": 50, "B": 2, "V": 100, "e": 0.1}, "eccentricity as the moment M"),
        ("EC7", {"su": 50, "B": 2, "V": 100, "N": 100}, "axial load as V"),
    ],
)
def test_slips_are_refused(model, table, message):
    with pytest.raises(InputError, match=message):
        settlement(model, **table)
