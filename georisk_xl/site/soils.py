"""The principal soil: from a log's description, or from a cone's readings."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from statistics import mode

from georisk_xl.site.findings import UNKNOWN, Site, Stratum, Test

MADE_GROUND = "MADE GROUND"
UNFIT = (MADE_GROUND, "TOPSOIL", "PEAT", "ORGANIC")  # to found on
FINE = ("CLAY", "SILT", "SILT MIXTURE", "PEAT", "ORGANIC", "MARL")  # undrained, in the short term
SOIL_COLOURS = {
    MADE_GROUND: "7F7F7F",
    "PEAT": "4B3621",
    "CLAY": "8E7CC3",
    "SILT": "93C47D",
    "SAND": "F1C232",
    "GRAVEL": "E69138",
    "Other": "C9A0A0",
}
_SOILS = (
    r"TOPSOIL|CLAY|SILT|SAND|GRAVEL|PEAT|COBBLES|BOULDERS|CHALK|MARL|[A-Z]+STONE|BASALT|GRANITE|SHALE|COAL"
)
_MADE = r"made\s*(up\s+)?ground|^\W*(\w+\s+){0,2}(back)?fill\b|[(\[]\s*(\w+\s+)?fill\s*[)\]]|^\W*(\w+\s+)?(concrete|tarmac\w*|asphalt|macadam|bitmac|hardcore)\b"
_MADE_CODES = ("MG", "MGR", "FILL", "MADEGROUND", "MADE")
_GROUP_SYMBOLS = {"G": "GRAVEL", "S": "SAND", "M": "SILT", "C": "CLAY", "O": "ORGANIC"}  # ASTM D2487
_BEHAVIOURS = (
    (2.05, "SAND"),
    (2.6, "SAND MIXTURE"),
    (2.95, "SILT MIXTURE"),
    (3.6, "CLAY"),
    (math.inf, "ORGANIC"),
)
_THINNEST = 0.5  # m, of a stratum that is inferred from a cone


@lru_cache(maxsize=4096)
def principal_soil(description: str, code: str = "") -> str:
    """CLAY, SAND, MADE GROUND and so on. A log writes it in capitals (BS 5930); else the first soil named is taken."""
    text = " ".join(description.split())
    if (
        re.search(_MADE, text, re.IGNORECASE)
        or re.search(r"\bFILL\b", text)
        or code.upper().replace(" ", "") in _MADE_CODES
    ):
        return MADE_GROUND
    if text.upper() in (name for _, name in _BEHAVIOURS):
        return text.upper()
    if symbol := re.fullmatch(r"([GS])[WPMC]([-/][GS][MC])?|([MCO])[LHI]([-/]ML)?|PT|Pt", text):
        return _GROUP_SYMBOLS.get(symbol[1] or symbol[3], "PEAT")
    for pattern in (
        r"(?i)^\W*(topsoil)",
        rf"\b({_SOILS})\b",
        rf"(?i)\b({_SOILS})s?\b(?![- ](?:sized?|grade))",
        r"\b([A-Z]{4,})\b",
    ):
        if found := re.search(pattern, text):
            return found[1].upper()
    return text if 0 < len(text) <= 24 else UNKNOWN


def behaviour(qc: float, fs: float) -> str | None:
    """Robertson's (2010) soil behaviour type, from readings in kPa that are above 0."""
    if qc <= 0 or fs <= 0:
        return None
    index = math.hypot(3.47 - math.log10(qc / 100), math.log10(100 * fs / qc) + 1.22)
    return next(name for limit, name in _BEHAVIOURS if index < limit)


def name_cone_soils(site: Site) -> None:
    """Gives each cone reading that has no logged soil its behaviour type, or that of the reading above it."""
    readings = defaultdict[tuple[str, str], dict[float, dict[str, float]]](dict)
    for test in site.tests:
        if test.quantity in ("qc", "fs", "u2") and test.soil == UNKNOWN and not isinstance(test.value, str):
            readings[test.location, test.source].setdefault(test.depth, {})[test.quantity] = test.value
    soils = {}
    for cone, at_depth in readings.items():
        depths = sorted(at_depth)
        types = [behaviour(at_depth[depth].get("qc", 0), at_depth[depth].get("fs", 0)) for depth in depths]
        last = next(filter(None, types), UNKNOWN)
        for depth, found in zip(depths, types):
            soils[cone, depth] = last = found or last
    if set(soils.values()) - {UNKNOWN}:
        site.notes.append("A cone's soil is its behaviour type (Robertson 2010), which is not a description.")
        site.tests = [
            Test(test[0], test[1], soils.get(((test.location, test.source), test.depth), UNKNOWN), *test[3:])
            if test.soil == UNKNOWN
            else test
            for test in site.tests
        ]


def infer_strata(site: Site) -> None:
    """For a hole with no log, from the soils of its tests."""
    logged, holes = {stratum.location for stratum in site.strata}, defaultdict[str, dict[float, str]](dict)
    for test in site.tests:
        if test.location not in logged and test.soil != UNKNOWN and test.quantity != "water":
            holes[test.location][test.depth] = test.soil
    for location, soils in holes.items():
        site.strata += _strata_of(location, sorted(soils.items()))


def _strata_of(location: str, soils: Sequence[tuple[float, str]]) -> Iterator[Stratum]:
    slices = [list(points) for _, points in groupby(soils, lambda point: point[0] // _THINNEST)]
    runs = [
        (soil, [point[0] for part in parts for point in part])
        for soil, parts in groupby(slices, lambda part: mode(soil for _, soil in part))
    ]
    top = 0.0
    for i, (soil, depths) in enumerate(runs):
        base = round((depths[-1] + runs[i + 1][1][0]) / 2 if i + 1 < len(runs) else depths[-1], 2)
        yield Stratum(location, top, base, soil, "", "Inferred from the tests")
        top = base


def colour_group(soil: str) -> str:
    """The entry of SOIL_COLOURS for a soil."""
    first = {"ORGANIC": "PEAT", "TOPSOIL": "PEAT", "COBBLES": "GRAVEL", "BOULDERS": "GRAVEL"}.get(
        soil, soil.removesuffix(" MIXTURE")
    )
    return first if first in SOIL_COLOURS else "Other"
