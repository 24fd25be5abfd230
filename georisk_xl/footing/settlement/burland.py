"""Burland and Burbidge (1985): sand and gravel, from the SPT."""

from collections.abc import Iterator

import numpy as np

from georisk_xl.footing.check import Step, Unit
from georisk_xl.footing.contact import Contact, contact
from georisk_xl.footing.settlement.method import Settled, SettlementMethod, gross_pressure, length_ratio

_SOURCE = "Burland and Burbidge (1985)"


def settle(loaded: Contact, preloaded: bool) -> Settled:
    """s = fs fl q′ B^0.7 Ic mm, given in m, at the end of construction. For N from 5 to 60, and D/B under 3."""
    footing = loaded.footing
    soil, *below = footing.ground.layers
    b, l_over_b, q = footing.shorter_side, length_ratio(footing), gross_pressure(loaded)
    if preloaded:
        q = q - 2 / 3 * np.minimum(q, contact(footing, total_stress=False).overburden)

    z_i = b**0.763
    share = np.clip((below[0].top - footing.depth) / z_i, 1e-6, 1) if below else 1.0
    i_c = 1.71 / np.maximum(soil.stiffness.n, 0.1) ** 1.4
    f_s = (1.25 * l_over_b / (l_over_b + 0.25)) ** 2
    f_l = share * (2 - share)
    s = 1e-3 * f_s * f_l * q * b**0.7 * i_c

    def steps() -> Iterator[Step]:
        yield Step("b", "the shorter side", b, Unit.LENGTH)
        yield Step("N", "", soil.stiffness.n)
        yield Step("Ic", "1.71 / {N}^1.4", i_c, source=_SOURCE, label="Compressibility index, Ic")
        yield Step("zI", "{b}^0.763, in m", z_i, source=_SOURCE, label="Depth of influence (m)")
        yield Step("fs", "(1.25 L/B / (L/B + 0.25))²", f_s, source=_SOURCE, label="Shape factor, fs")
        yield Step(
            "fl", "Hs/zI (2 − Hs/zI), for sand Hs thick", f_l, source=_SOURCE, label="Thickness factor, fl"
        )
        yield Step("q′", "q less 2/3 of the overburden" if preloaded else "{q}", q, Unit.STRESS, _SOURCE)
        yield Step("s0", "{fs} × {fl} × {q′} × {b}^0.7 × {Ic}", s, Unit.SETTLEMENT, _SOURCE)

    return Settled(s, steps)


BURLAND = SettlementMethod(
    "Burland",
    settle,
    ("n",),
    spellings="burlandburbidge burlandandburbidge",
    options=("preloaded",),
    for_sand_only=True,
    label=lambda preloaded: f"Settlement, {'preloaded' if preloaded else 'normally consolidated'}, no creep",
)
