"""A new method is one record, which then works through the worksheet functions."""

import math

import pytest

from benchmarks.problems import rows
from georisk_xl.footing import methods
from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.features import Takes
from georisk_xl.footing.settlement.method import Settled, SettlementMethod, gross_pressure
from tests.books import call, near

SKEMPTON = BearingMethod("Sixfold", lambda base, tuning: 6 * base.c + base.q, takes=Takes.PAD)
WINKLER = SettlementMethod(
    "Springs",
    lambda contact, preloaded: Settled(
        gross_pressure(contact) / contact.footing.ground.layers[0].stiffness.e, tuple
    ),
    ("e",),
)
CLAY = {"su": ("normal", 50, 8, 36), "B": 2, "V_dead": 600}


@pytest.fixture(autouse=True)
def _listed(monkeypatch):
    monkeypatch.setattr(methods, "BEARING", [*methods.BEARING, SKEMPTON])
    monkeypatch.setattr(methods, "SETTLEMENT", [*methods.SETTLEMENT, WINKLER])


def test_an_invented_bearing_method():
    table, square = rows(**CLAY), "shape=square"
    assert call("GR_BEARING", 50, 0, 18, 2, 10, "sixfold") == 310
    assert call("GR_CAPACITY", "Sixfold", table, square)[1] == ["Resistance (kN)", 1200]
    assert call("GR_BETA", "Sixfold", table, None, square) == near((50 - 25) / 8, 1e-5)
    assert call("GR_DESIGN", "Sixfold", table, 3.8, None, square) == near(
        math.sqrt(100 / (50 - 3.8 * 8)), 1e-5
    )
    assert call("GR_EUROCODE", "Sixfold", table, None, square)[2][1] == pytest.approx(600 / (24 * 36 / 1.4))
    assert "Sixfold cannot take H" in call("GR_CHECK", "Sixfold", rows(**CLAY, H=20))


def test_an_invented_settlement_method_beside_it():
    table = rows(**CLAY, E=("normal", 10_000, 2000), limit=0.025)
    assert call("GR_BETA", "Sixfold, Springs", table, None, "shape=square; mode=settlement") == near(2, 1e-4)
