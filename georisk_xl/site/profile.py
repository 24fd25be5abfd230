"""The first reading of a site: what lies at a depth in most holes, and which tests give its strength."""

from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from georisk_xl.site.findings import UNKNOWN, Site, Stratum, Test
from georisk_xl.site.soils import FINE, UNFIT

FEWEST = 3  # tests, for a fit with no prior
ALL = "All"


class Choice(NamedTuple):
    """A soil, the test to read, and the strength to take from it."""

    soil: str
    test: str
    strength: str


def soils_at(strata: Sequence[Stratum], depth: float) -> Counter[str]:
    """How many holes have each soil at that depth."""
    return Counter(
        {stratum.location: stratum.soil for stratum in strata if stratum.top <= depth < stratum.base}.values()
    )


def highest_water(site: Site) -> float | None:
    """The least depth of water that any hole records, in m; 0 where it rose above the ground."""
    depths = [
        test.value for test in site.tests if test.quantity == "water" and not isinstance(test.value, str)
    ]
    return max(min(depths), 0) if depths else None


def best_choice(soil: str, tests: Sequence[Test], fewest: int = FEWEST) -> Choice | None:
    """From these tests of one soil: a measured strength where there are enough, and otherwise a correlation."""
    counts = Counter(test.quantity for test in tests)
    counts["N"] = max(counts["N"], counts["N60"])
    cones = [test.value for test in tests if test.quantity == "qc" and not isinstance(test.value, str)]
    unnamed = soil in (UNKNOWN, ALL)
    fine = soil in FINE or (
        unnamed and (counts["su"] > counts["phi"] or bool(cones and median(cones) < 2500))
    )
    own, other = ("su", "phi") if fine else ("phi", "su")
    if counts[own] >= 8 or counts[own] >= max(counts["N"], counts["qc"], fewest):
        return Choice(soil, own, own)
    if counts[correlated := max(("N", "qc"), key=counts.__getitem__)] >= fewest:
        return Choice(soil, correlated, own)
    return Choice(soil, other, other) if counts[other] >= fewest else None


def first_choice(site: Site, base: float, reach: float) -> Choice:
    """The soil just under a base at that depth in most holes; failing tests of it, the natural soil with the most."""
    near = [test for test in site.tests if test.depth <= reach]
    under = [soil for soil, _ in soils_at(site.strata, base + 0.5).most_common() if soil != UNKNOWN]
    tested = Counter(test.soil for test in near or site.tests)
    others = sorted({test.soil for test in site.tests}, key=lambda soil: (soil in UNFIT, -tested[soil], soil))
    for soil in [*under[:1], *sorted(under[1:], key=UNFIT.__contains__), *others]:
        for tests in (near, site.tests):
            if choice := best_choice(soil, [test for test in tests if test.soil == soil]):
                return choice
    return best_choice(ALL, site.tests) or best_choice(ALL, site.tests, 1) or Choice(ALL, "N", "phi")
