"""One-dimensional consolidation of clay, under the point where a flexible footing settles as a rigid one does."""

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.check import Step, Unit
from georisk_xl.footing.contact import Contact
from georisk_xl.footing.footing import TINY, Footing, Number, Soil, Stiffness, larger
from georisk_xl.footing.settlement.method import (
    Settled,
    SettlementMethod,
    length_ratio,
    net_pressure,
    under_base,
)
from georisk_xl.footing.stresses import overburden

_SOURCE = "EN 1997-1, 6.6.2(6); F.4"
_DEPTHS = 0.05 * np.expm1(0.087 * np.arange(80))  # in breadths below the base, down to 48
_STEPS = np.diff(_DEPTHS)
_OFF_CENTRE, _OF_RADIUS = 0.37, 0.845  # the characteristic point


def strain(stiffness: Stiffness, before: Number, added: Number) -> Number:
    """mv Δσ′; or Cr up to the yield stress and Cc beyond it, each × log(σ′ after / σ′ before) / (1 + e0)."""
    if stiffness.mv is not None:
        return 1e-3 * larger(stiffness.mv, 0.0) * added
    before = np.maximum(before, 0.1)
    after = before + added
    given = (
        before * (1.0 if stiffness.ocr is None else stiffness.ocr)
        if stiffness.sigma_p is None
        else stiffness.sigma_p
    )
    sigma_y = np.clip(given, before, after)
    cc, cr = larger(stiffness.cc, 0.0), 0.0 if stiffness.cr is None else larger(stiffness.cr, 0.0)
    return (cr * np.log10(sigma_y / before) + cc * np.log10(after / sigma_y)) / (
        1 + larger(stiffness.e0, 0.0)
    )


def _under_rectangle(length: Number) -> Array:
    """Δσ / q at each depth (Boussinesq; Newmark 1935), as the sum of four corners."""
    z, total = np.maximum(_DEPTHS, TINY), 0.0
    for b in (0.5 - _OFF_CENTRE, 0.5 + _OFF_CENTRE):
        for a in (length * (0.5 - _OFF_CENTRE), length * (0.5 + _OFF_CENTRE)):
            r = np.sqrt(a**2 + b**2 + z**2)
            total = (
                total + np.arctan(a * b / (z * r)) + a * b * z / r * (1 / (a**2 + z**2) + 1 / (b**2 + z**2))
            )
    return np.asarray(total / (2 * np.pi))


_under_known_rectangle = lru_cache(maxsize=64)(_under_rectangle)


@cache
def _under_circle() -> Array:
    angles = np.linspace(0, np.pi, 129)[:-1, None] + np.pi / 256
    to_rim = 0.5 * (np.sqrt(1 - (_OF_RADIUS * np.sin(angles)) ** 2) - _OF_RADIUS * np.cos(angles))
    return np.asarray(np.mean(1 - (_DEPTHS / np.hypot(_DEPTHS, to_rim)) ** 3, axis=0))


def _down(value: Any) -> Any:
    """With a last axis for the depths."""
    return value[..., None] if isinstance(value, np.ndarray) else value


def _influence(footing: Footing) -> Array:
    if footing.circle:
        return _under_circle()
    ratio = length_ratio(footing)
    return _under_rectangle(_down(ratio)) if isinstance(ratio, np.ndarray) else _under_known_rectangle(ratio)


def settle(contact: Contact, preloaded: bool) -> Settled:
    """s = Σ ε Δz, in m, down to where the added stress is a fifth of the effective overburden."""
    footing, ground = contact.footing, contact.footing.ground
    if footing.lasting is not None:
        contact = contact._replace(load=contact.load - footing.forces.v + footing.lasting)
    b, net = footing.shorter_side, net_pressure(contact)
    weights = tuple(
        Soil(gamma=_down(soil.gamma), gamma_sat=_down(soil.gamma_sat), top=_down(soil.top))
        for soil in ground.layers
    )
    column = ground._replace(layers=weights, water=_down(ground.water), surcharge=_down(ground.surcharge))
    before = overburden(column, _down(footing.depth) + _down(b) * _DEPTHS)
    added = _down(net) * _influence(footing)
    excess = added - 0.2 * before
    counted = np.clip(excess[..., :-1] / np.maximum(-np.diff(excess), TINY), 0, 1)  # of each step of depth
    layers = []
    for mark, stiffness, top, bottom in under_base(footing, "mv", "cc"):
        strains = strain(Stiffness(*map(_down, stiffness)), before, added)
        start, end = (
            np.minimum(np.clip((_down(z) - _DEPTHS[:-1]) / _STEPS, 0, 1), counted) for z in (top, bottom)
        )
        mean = strains[..., :-1] + np.diff(strains) * (start + end) / 2
        layers.append((mark, stiffness, b * ((mean * (end - start)) @ _STEPS)))
    s = sum(part for *_, part in layers)

    def steps() -> Iterator[Step]:
        lasting = "" if footing.lasting is None else ", under the quasi-permanent loads"
        yield Step(
            "Δq", f"q less the effective overburden{lasting}", net, Unit.STRESS, _SOURCE, "Net pressure"
        )
        yield Step(
            "zmax",
            "where Δσ is 0.2 σ′",
            b * (counted @ _STEPS),
            Unit.LENGTH,
            _SOURCE,
            "Depth summed, below the base",
        )
        for mark, stiffness, part in layers:
            names = {
                "mv": stiffness.mv,
                "Cc": stiffness.cc,
                "Cr": stiffness.cr,
                "e0": stiffness.e0,
                "OCR": stiffness.ocr,
                "σ′y": stiffness.sigma_p,
            }
            yield from (Step(name + mark, "", value) for name, value in names.items() if value is not None)
            formula = (
                "∫ mv Δσ dz"
                if stiffness.mv is not None
                else "∫ (Cr log(σ′y/σ′) + Cc log((σ′ + Δσ)/σ′y)) / (1 + e0) dz"
            )
            yield Step(
                f"sc{mark}", formula, part, Unit.SETTLEMENT, _SOURCE, mark.replace(",", "Part of layer ")
            )
        yield Step("s0", " + ".join(f"{{sc{mark}}}" for mark, *_ in layers), s, Unit.SETTLEMENT, _SOURCE)

    return Settled(s, steps)


CONSOLIDATION = SettlementMethod(
    "Consolidation",
    settle,
    ("mv",),
    or_needs=("cc", "e0"),
    may_read=("cr", "ocr", "sigma_p"),
    net=True,
    spellings="oedometer",
)
