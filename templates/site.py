"""`site`: the workbook of an import, on invented data."""

from itertools import pairwise

import numpy as np
from openpyxl import Workbook

from georisk_xl.site.findings import Site, Stratum, Test
from georisk_xl.workbooks.site_book import site_book


def site() -> Workbook:
    rng, invented = np.random.default_rng(5), Site(notes=["Every test here is invented."])
    for quantity, soil, depths, typical, cov in (
        ("N", "SAND", (1, 2, 3, 4), 14, 0.3),
        ("phi", "SAND", (1.5, 2.5, 3.5, 4.5), 33, 0.06),
        ("su", "CLAY", (5.5, 6.5, 8), 90, 0.25),
    ):
        for hole in ("BH1", "BH2", "BH3", "BH4", "BH5"):
            for depth in depths:
                value = round(float(typical * rng.lognormal(0, cov)), quantity == "phi")
                invented.add(Test(hole, depth, soil, quantity, value, "Invented"))
    for i, hole in enumerate(("BH1", "BH2", "BH3", "BH4", "BH5")):
        tops = (0, 0.4 + 0.1 * (i % 3), 4.7 + 0.15 * i, 10)
        invented.strata += [
            Stratum(hole, *pair, soil) for pair, soil in zip(pairwise(tops), ("MADE GROUND", "SAND", "CLAY"))
        ]
        invented.add(Test(hole, 2 + 0.2 * i, "SAND", "water", 2 + 0.2 * i, "Invented"))
    return site_book(invented, "The tests are invented. For your own, press Import or run georisk-xl import.")
