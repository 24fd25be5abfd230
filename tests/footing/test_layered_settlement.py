import math

import numpy as np
import pytest
from scipy import integrate, optimize

from benchmarks.problems import rows
from georisk_xl.footing.footing import Stiffness
from georisk_xl.footing.settlement.consolidation import strain
from tests.books import call, near, warned

PAD = {"gamma": 18, "B": 2, "D": 1, "pressure": 168, "limit": 0.025}


def settled(model, options="shape=square", **typed):
    return 1000 * warned("GR_CAPACITY", model, rows(**PAD | typed), options)[0][0][1]


@pytest.mark.parametrize(("yield_stress", "mm"), [(100, 55.6), (120, 34.8), (200, 9.3)])
def test_the_strain_of_a_clay(yield_stress, mm):
    assert 2000 * strain(Stiffness(cc=0.3, cr=0.05, e0=0.9, sigma_p=yield_stress), 100, 50) == near(mm, 0.05)


def test_the_solved_cases():
    assert settled("Consolidation", mv=0.3, thickness=2) == near(43.9, 0.1)
    assert settled("Schmertmann", qc=8000, pressure=200) == near(13.0, 0.05)
    assert settled("Schmertmann", qc=8000, pressure=200, years=50) == near(20.0, 0.05)
    assert settled("Burland", N=20, years=50) == pytest.approx(1.544 * settled("Burland", N=20), rel=1e-3)


def test_an_oblong_pad_by_groundhogs_stresses():
    assert settled("Consolidation", None, L=4, mv=0.2, thickness=3) == pytest.approx(41.648, rel=2e-3)


def test_a_strip_on_endless_clay_against_quadrature():
    def added(z):
        angles = np.arctan(np.array([0.26, 1.74]) / z)
        return 150 * np.sum(angles + np.sin(2 * angles) / 2) / math.pi

    def before(z):
        return 18 * (1 + z) - 9.81 * max(z - 1, 0)

    def unit_strain(z):
        top = min(1.5 * before(z), before(z) + added(z))
        return (0.04 * math.log10(top / before(z)) + 0.25 * math.log10((before(z) + added(z)) / top)) / 1.8

    end = optimize.brentq(lambda z: added(z) - 0.2 * before(z), 1, 50)
    found = settled("Consolidation", None, Cc=0.25, Cr=0.04, e0=0.8, OCR=1.5, water=2)
    assert found == pytest.approx(1000 * integrate.quad(unit_strain, 0, end, limit=200)[0], rel=2e-3)


@pytest.mark.parametrize("shape", ["shape=square", "shape=circle"])
@pytest.mark.parametrize(
    ("model", "soil"),
    [
        ("Elastic", {"E": 2e4, "nu": 0.3}),
        ("Burland", {"N": 14}),
        ("Schmertmann", {"qc": 6000}),
        ("Consolidation", {"Cc": 0.2, "e0": 0.7}),
    ],
)
def test_splitting_a_soil_changes_nothing(model, soil, shape):
    split = {
        f"{key}_{i}": value for i, top in ((2, 0.5), (3, 1.9)) for key, value in (soil | {"top": top}).items()
    }
    assert settled(model, shape, **soil, **split) == pytest.approx(settled(model, shape, **soil), rel=1e-6)


def test_sand_on_clay_is_the_sum_of_its_layers_by_either_name():
    sand = settled("Schmertmann", qc=9000, thickness=1.5)
    clay = settled("Consolidation", mv=0.2) - settled("Consolidation", mv=0.2, thickness=1.5)
    for model in ("Consolidation", "Schmertmann"):
        assert settled(model, qc=9000, top_2=2.5, mv_2=0.2) == pytest.approx(sand + clay)


def test_mv_in_other_units_and_its_beta():
    assert settled("Consolidation", **{"mv (m2/kN)": 3e-4}) == settled("Consolidation", **{"mv (1/MPa)": 0.3})
    table = rows(**PAD | {"mv": ("normal", 0.12, 0.02), "thickness": 2})
    assert call("GR_BETA", "Consolidation", table, None, "shape=square") == near(
        (25 / 43.9 * 0.3 - 0.12) / 0.02, 0.02
    )


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"mv": 3e-4}, "looks like m²/kN"),
        ({"Cc": 0.3}, "needs a row for e0"),
        ({"Cc": 0.3, "e0": 1, "OCR": 2}, "Add a row for Cr"),
        ({"mv": 0.3, "top_2": 2, "top_3": 3, "mv_3": 0.1}, "needs a row for mv_2"),
        ({"mv": 0.3, "top_2": 2, "su_2": 40}, "Layer 2 has no stiffness"),
        ({"mv": 0.3, "years": 50}, "does not use years"),
    ],
)
def test_what_is_refused_or_warned_of(typed, said):
    table = rows(**PAD | typed | {"settlement_factor": ("lognormal", 1, 0.3)})
    assert said in call("GR_CHECK", "Consolidation", table, None, "shape=square")
