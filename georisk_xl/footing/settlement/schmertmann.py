"""Schmertmann, Hartman and Brown (1978): sand, from the cone."""

from collections.abc import Iterator

import numpy as np

from georisk_xl.footing.check import Step, Unit
from georisk_xl.footing.contact import Contact
from georisk_xl.footing.footing import TINY, Number, larger, smaller
from georisk_xl.footing.settlement.method import (
    Settled,
    SettlementMethod,
    length_ratio,
    net_pressure,
    under_base,
)
from georisk_xl.footing.stresses import overburden

_SOURCE = "Schmertmann et al. (1978)"


def settle(contact: Contact, preloaded: bool) -> Settled:
    """s = C1 C2 Δq Σ Iz Δz / E, in m, for normally consolidated sand. From L/B = 1 to 10, a square's values run to a strip's."""
    footing = contact.footing
    b, net = footing.shorter_side, net_pressure(contact)
    strip = smaller((length_ratio(footing) - 1) / 9, 1.0)
    peak, end = 0.5 + 0.5 * strip, 2 + 2 * strip  # in breadths below the base
    sigma_0, sigma_peak = (overburden(footing.ground, footing.depth + z * b) for z in (0.0, peak))
    iz_0 = 0.1 + 0.1 * strip
    iz_peak = 0.5 + 0.1 * np.sqrt(net / larger(sigma_peak, 0.1))
    c1 = larger(1 - 0.5 * sigma_0 / net, 0.5)
    c2 = 1.0 if footing.years is None else larger(1 + 0.2 * np.log10(larger(footing.years, TINY) / 0.1), 1.0)

    def area_down_to(z: Number) -> Number:
        rising, falling = smaller(z, peak), smaller(larger(z, peak), end) - peak
        return b * (
            rising * (iz_0 + (iz_peak - iz_0) * rising / (2 * peak))
            + falling * iz_peak * (1 - falling / (2 * (end - peak)))
        )

    layers = [
        (mark, (2.5 + strip) * larger(stiffness.qc, 1.0), area_down_to(bottom) - area_down_to(top))
        for mark, stiffness, top, bottom in under_base(footing, "qc")
    ]
    s = c1 * c2 * net * sum(area / e for _, e, area in layers)

    def steps() -> Iterator[Step]:
        yield Step("σ′0", "effective overburden at the base", sigma_0, Unit.STRESS)
        yield Step("Δq", "max({q} − {σ′0}, 0)", net, Unit.STRESS, _SOURCE, "Net pressure")
        yield Step("σ′p", "effective overburden at the peak of Iz", sigma_peak, Unit.STRESS)
        yield Step("Izp", "0.5 + 0.1 × √({Δq} / {σ′p})", iz_peak, source=_SOURCE, label="Peak Iz")
        yield Step("C1", "max(1 − 0.5 × {σ′0} / {Δq}, 0.5)", c1, source=_SOURCE, label="C1")
        yield Step("C2", "1 + 0.2 log(years / 0.1), from 0.1 years", c2, source=_SOURCE, label="C2")
        for mark, e, area in layers:
            yield Step(
                f"E{mark}",
                "2.5 qc for a square, to 3.5 qc for a strip",
                e,
                Unit.STRESS,
                _SOURCE,
                f"E{mark.replace(',', ' of layer ')}",
            )
            yield Step(f"AI{mark}", "∫ Iz dz over the layer", area, Unit.LENGTH, _SOURCE)
        parts = " + ".join(f"{{AI{mark}}} / {{E{mark}}}" for mark, *_ in layers)
        yield Step("s0", f"1000 × {{C1}} × {{C2}} × {{Δq}} × ({parts})", s, Unit.SETTLEMENT, _SOURCE)

    return Settled(s, steps)


SCHMERTMANN = SettlementMethod(
    "Schmertmann", settle, ("qc",), may_read=("years",), net=True, for_sand_only=True
)
