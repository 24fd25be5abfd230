"""Allowable stress design, with the combinations of ASCE 7, section 2.4."""

from functools import cache

from georisk_xl.codes.code import (
    ActionFactors,
    Choices,
    DesignCase,
    DesignCode,
    MaterialFactors,
    ResistanceFactors,
    Rule,
)

_CHECKS = ("bearing", "sliding", "overturning", "uplift")


@cache
def _cases(choices: Choices) -> tuple[DesignCase, ...]:
    """Stability has 1.5 with the full dead load, and 1.0 with 0.6 D."""
    snow, apart = 0.7 if choices.edition == 22 else 1.0, ("roof", "snow")
    live = {"live": 0.75, "storage": 0.75}
    together = live | {"roof": 0.75, "snow": 0.75 * snow}
    full = (
        Rule("D + L", {}, {"live": 1.0, "storage": 1.0}),
        Rule("D + (Lr or S)", {"roof": 1.0, "snow": snow}, {}),
        Rule("D + 0.75 L + 0.75 (Lr or S)", {}, together, apart=apart),
        Rule("D + (0.6 W or 0.7 E)", {"wind": 0.6, "seismic": 0.7}, {}),
        Rule("D + 0.75 (L + 0.6 W + (Lr or S))", {"wind": 0.45}, together, apart=apart),
        Rule("D + 0.75 (L + 0.7 E + S)", {"seismic": 0.525}, live | {"snow": 0.75 * snow}),
    )
    reduced = (Rule("0.6 D + (0.6 W or 0.7 E)", {"wind": 0.6, "seismic": 0.7}, {}),)
    return (
        DesignCase(
            "ASD",
            ActionFactors(),
            MaterialFactors(),
            ResistanceFactors(3.0, 1.5, stability=1.5),
            full,
            _CHECKS,
        ),
        DesignCase(
            "ASD-reduced",
            ActionFactors(dead=0.6, dead_favourable=0.6),
            MaterialFactors(),
            ResistanceFactors(3.0),
            reduced,
            _CHECKS,
            follows=("ASD", ("bearing", "live", *MaterialFactors._fields)),
        ),
    )


ASD = DesignCode("ASD", "ASCE 7, 2.4", _cases, ("edition",), "US")
