"""AASHTO's LRFD Bridge Design Specifications, 3.4.1 and 10.5.5."""

from georisk_xl.codes.code import (
    ActionFactors,
    DesignCase,
    DesignCode,
    MaterialFactors,
    ResistanceFactors,
    Rule,
)

_LIVE = dict.fromkeys(("live", "storage", "roof", "snow"), 1.0)
# Overturning is the limit of B/3 on the eccentricity, as a factor on the moment that resists.
_STRENGTH = ResistanceFactors(1 / 0.45, 1 / 0.80, 1 / 0.85, stability=1.5, uplift=1.0)
_SHARED = ("dead", "dead_favourable", *MaterialFactors._fields)


def _case(name: str, live: float, rule: Rule, resistances: ResistanceFactors = _STRENGTH) -> DesignCase:
    return DesignCase(
        name,
        ActionFactors(1.25, live, 0.9),
        MaterialFactors(),
        resistances,
        (rule,),
        ("bearing", "sliding", "overturning", "uplift"),
        follows=("AASHTO", _SHARED + ResistanceFactors._fields * (resistances is _STRENGTH)),
        resistances_multiply=True,
    )


_CASES = (
    _case("AASHTO", 1.75, Rule("Strength I", {}, _LIVE)),
    _case("AASHTO-III", 1.4, Rule("Strength III", {"wind": 1.0}, {})),
    _case("AASHTO-V", 1.35, Rule("Strength V", {"wind": 0.4 / 1.35}, _LIVE)),
    _case(
        "AASHTO-EE",
        1.0,
        Rule("Extreme Event I", {"seismic": 1.0}, dict.fromkeys(_LIVE, 0.5)),
        ResistanceFactors(stability=1.5, uplift=1.0),
    ),
)
AASHTO = DesignCode(
    "AASHTO",
    "AASHTO LRFD, 3.4.1 and 10.6.3",
    lambda choices: _CASES,
    practice="US",
    calibrated_for="Vesic",
    cautions={
        "wind": "Wind takes the factors of AASHTO's editions before 2017: 1.4 in Strength III and 0.4 in Strength V. Check them against your edition.",
        "seismic": "Extreme Event I takes half of the live load, and resistance factors of 1. Check them against your edition.",
        "water": "AASHTO feels water to 1.5 B below the base, and this formula to B. Check a footing whose water lies between the two.",
    },
)
