"""Burland and Burbidge (1985): sand and gravel, from the SPT."""

from collections.abc import Iterator

import numpy as np

from georisk_xl.footing.check import Step, Unit
from georisk_xl.footing.contact import Contact
from georisk_xl.footing.footing import TINY, Footing, Number, is_zero, larger, smaller
from georisk_xl.footing.settlement.method import (
    Settled,
    SettlementMethod,
    gross_pressure,
    length_ratio,
    under_base,
)
from georisk_xl.footing.stresses import overburden

_SOURCE = "Burland and Burbidge (1985)"


def settle(loaded: Contact, preloaded: bool) -> Settled:
    """s = fs fl ft q′ B^0.7 Ic mm, given in m. For N from 5 to 60, and D/B under 3. Each layer has its own part of fl."""
    footing = loaded.footing
    b, l_over_b, q = footing.shorter_side, length_ratio(footing), gross_pressure(loaded)
    if preloaded:
        q = q - 2 / 3 * np.minimum(q, overburden(footing.ground, footing.depth))
    z_i = b**0.763

    def thickness_factor(breadths: Number) -> Number:
        share = 0.0 if is_zero(breadths) else smaller(breadths * b / z_i, 1.0)
        return share * (2 - share)

    layers = []
    for mark, stiffness, top, bottom in under_base(footing, "n"):
        i_c = 1.71 / np.maximum(stiffness.n, 0.1) ** 1.4
        f_l = thickness_factor(bottom) - thickness_factor(top)
        layers.append((mark, stiffness.n, i_c, f_l))
    f_s = (1.25 * l_over_b / (l_over_b + 0.25)) ** 2
    f_t = 1.0 if footing.years is None else larger(1.3 + 0.2 * np.log10(larger(footing.years, TINY) / 3), 1.0)
    s = 1e-3 * f_s * f_t * q * b**0.7 * sum(f_l * i_c for _, _, i_c, f_l in layers)

    def steps() -> Iterator[Step]:
        def named(label: str, mark: str) -> str:
            return f"{label}, of layer {mark[1:]}" if len(layers) > 1 else label

        yield Step("b", "the shorter side", b, Unit.LENGTH)
        for mark, n, i_c, _ in layers:
            yield Step(f"N{mark}", "", n)
            yield Step(
                f"Ic{mark}",
                f"1.71 / {{N{mark}}}^1.4",
                i_c,
                source=_SOURCE,
                label=named("Compressibility index, Ic", mark),
            )
        yield Step("zI", "{b}^0.763", z_i, source=_SOURCE, label="Depth of influence (m)")
        yield Step("fs", "(1.25 L/B / (L/B + 0.25))²", f_s, source=_SOURCE, label="Shape factor, fs")
        for mark, _, _, f_l in layers:
            yield Step(
                f"fl{mark}",
                "z/zI (2 − z/zI), from the layer's top to its bottom",
                f_l,
                source=_SOURCE,
                label=named("Thickness factor, fl", mark),
            )
        if footing.years is not None:
            yield Step("t", "", footing.years)
            yield Step(
                "ft", "max(1.3 + 0.2 × log({t} / 3), 1)", f_t, source=_SOURCE, label="Creep factor, ft"
            )
        yield Step("q′", "q less 2/3 of the overburden" if preloaded else "{q}", q, Unit.STRESS, _SOURCE)
        parts = " + ".join(f"{{fl{mark}}} × {{Ic{mark}}}" for mark, *_ in layers)
        creep = "" if footing.years is None else " × {ft}"
        yield Step("s0", f"{{fs}}{creep} × {{q′}} × {{b}}^0.7 × ({parts})", s, Unit.SETTLEMENT, _SOURCE)

    return Settled(s, steps)


def _label(footing: Footing, preloaded: bool) -> str:
    creep = "no creep" if footing.years is None else "with creep"
    return f"Settlement, {'preloaded' if preloaded else 'normally consolidated'}, {creep}"


BURLAND = SettlementMethod(
    "Burland",
    settle,
    ("n",),
    spellings="burlandburbidge burlandandburbidge",
    options=("preloaded",),
    for_sand_only=True,
    may_read=("years",),
    label=_label,
)
