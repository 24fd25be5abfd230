"""Factors under an inclined load, against other libraries. The pad is 2 m by 3 m, with H = 0.15 V along B."""

import math

import pytest

from benchmarks.problems import rows
from tests.books import call

PAD = {"gamma": 10, "B": 2, "L": 3, "V": 1000, "H": 150}
PEERS = {
    "Hansen, by groundhog's API RP 2GEO": (
        "Hansen",
        {"phi": 30},
        {"iq": 0.677187, "iγ": 0.574269, "sq": 1.225729, "sγ": 0.846862, "Nγ": 15.069814},
    ),
    "Meyerhof, by geotech-staff-engineer 5.33": (
        "Meyerhof",
        {"phi": 30, "c": 10},
        {"ic": 0.819412, "iq": 0.819412, "iγ": 0.512142},
    ),
    "Vesic, by the same": ("Vesic", {"phi": 30, "c": 10}, {"ic": 0.779650, "iq": 0.791625, "iγ": 0.684059}),
    "EC7, which takes Vesic's": (
        "EC7",
        {"phi": 30, "c": 10},
        {"ic": 0.779650, "iq": 0.791625, "iγ": 0.684059},
    ),
    "Vesic undrained, by the same": ("Vesic", {"su": 60}, {"ic": 0.8703}),
    "EC7 undrained, by groundhog": ("EC7", {"su": 60}, {"ic": 1 - 0.118119}),
}


@pytest.mark.parametrize(("model", "soil", "expected"), PEERS.values(), ids=PEERS)
def test_the_factors_are_a_peers(model, soil, expected):
    steps = dict(call("GR_CAPACITY", model, rows(**PAD, **soil)))
    assert {name: steps[name] for name in expected} == pytest.approx(expected, rel=1e-4)


def test_cohesion_in_ec7_obeys_the_corresponding_states_of_caquot():
    """Cohesion acts as a pressure of c cot φ on every face of a cohesionless soil. Annex D's sc and ic each follow from it."""
    attraction = 10 / math.tan(math.radians(30))
    for footing in ({"B": 2, "L": 3, "H": 0}, {"B": 2, "H": 150}):
        area = 2 * footing.get("L", 1)
        cohesive = call("GR_CAPACITY", "EC7", rows(**footing, phi=30, c=10, gamma=10, q=5, V=1000))[0][1]
        pressed = rows(**footing, phi=30, gamma=10, q=5 + attraction, V=1000 + attraction * area)
        assert cohesive == pytest.approx(call("GR_CAPACITY", "EC7", pressed)[0][1] - attraction)
