"""How an option types over one of a code's partial factors."""

import re
from collections.abc import Iterable
from functools import lru_cache

from georisk_xl.cells.spelling import keyword, tidy, variable_key
from georisk_xl.codes.code import FACTOR_NAMES, DesignCase, ResistanceFactors
from georisk_xl.codes.registry import every_case

_DIVISORS = ("phi", "c", "su", *ResistanceFactors._fields)
HOW_TO_TYPE = f"A partial factor is typed as in DA2.bearing=1.5: one of {', '.join(every_case())}, then one of {', '.join(FACTOR_NAMES)}."
_SYMBOLS = {
    "g": "dead",
    "q": "live",
    "cu": "su",
    "tanphi": "phi",
    "rv": "bearing",
    "rh": "sliding",
    "gamma": "weight",
    "overturning": "stability",
}
_FIELDS = {keyword(name): name for name in FACTOR_NAMES} | _SYMBOLS


def factor_key(key: str) -> str | None:
    """`DA1-2 γQ` is DA1-2.live."""
    for case in sorted(every_case(), key=len, reverse=True):
        pattern = re.escape(case).replace(r"\-", "[-./ ]?").replace("DA", "DA ?")
        if match := re.fullmatch(rf"(?i)(?:EC7[- ])?{pattern}[ ._:]+(.+)", tidy(key)):
            word = keyword(variable_key(match[1]))
            name = _FIELDS.get(word) or _FIELDS.get(word.removeprefix("gamma"))
            return name and f"{case}.{name}"
    return None


def applies(key: str, case: DesignCase) -> bool:
    name, factor = key.split(".")
    return name == case.name or (name == case.follows[0] and factor in case.follows[1])


@lru_cache(maxsize=64)
def _with_overrides(case: DesignCase, overrides: tuple[tuple[str, float], ...]) -> DesignCase:
    for key, value in sorted(overrides, key=lambda pair: pair[0].split(".")[0] == case.name):
        if applies(key, case):
            case = case.with_factor(key.split(".")[1], value)
    return case


def with_overrides(case: DesignCase, overrides: Iterable[tuple[str, float]]) -> DesignCase:
    """A case's own typed factors come before those of the case that it follows."""
    return _with_overrides(case, tuple(overrides))


def multiplies_resistance(key: str) -> bool:
    name, factor = key.split(".")
    return factor in ResistanceFactors._fields and every_case()[name].resistances_multiply


def why_refused(key: str, value: float) -> str:
    """Empty unless the factor would raise a resistance, as one typed upside down does."""
    if multiplies_resistance(key):
        return f"{key} is over 1, but this code's factor multiplies the resistance. Type 1 or less." * (
            value > 1
        )
    return (
        f"{key} is under 1, but this factor divides, so it would raise the resistance. Type 1 or more; for a factor that multiplies, type 1 over it."
    ) * (key.split(".")[1] in _DIVISORS and 0 < value < 1)


def is_unsafe(key: str, value: float) -> bool:
    """Whether a typed factor lies on the unsafe side of 1; a favourable variable action's, of 0."""
    case, name = key.split(".")
    if name.endswith("favourable"):
        return value > (1 if name == "dead_favourable" else 0)
    return not multiplies_resistance(key) and value < (
        min(every_case()[case].actions.dead, 1) if name == "dead" else 1
    )
