"""How an option types over one of a code's partial factors."""

import re
from collections.abc import Iterable

from georisk_xl.cells.spelling import keyword, tidy, variable_key
from georisk_xl.codes.code import FACTOR_NAMES, DesignCase
from georisk_xl.codes.eurocode import APPROACHES

DIVISORS = ("phi", "c", "su", "bearing", "sliding", "sliding_undrained", "stability")
HOW_TO_TYPE = f"A partial factor is typed as in DA2.bearing=1.5: one of {', '.join(case.name for case in APPROACHES)}, then one of {', '.join(FACTOR_NAMES)}."
_SYMBOLS = {
    "g": "dead",
    "q": "live",
    "cu": "su",
    "tanphi": "phi",
    "rv": "bearing",
    "rh": "sliding",
    "gamma": "weight",
}
_FIELDS = {keyword(name): name for name in FACTOR_NAMES} | _SYMBOLS


def factor_key(key: str) -> str | None:
    """`DA1-2 γQ` is DA1-2.live."""
    match = re.fullmatch(r"(?i)DA ?(1[-./ ]?[12]|2\*?|3)[ ._:]+(.+)", tidy(key))
    if not match:
        return None
    word = keyword(variable_key(match[2]))
    name = _FIELDS.get(word) or _FIELDS.get(word.removeprefix("gamma"))
    return name and f"DA{'1-' + match[1][-1] if match[1][0] == '1' else match[1]}.{name}"


def with_overrides(case: DesignCase, overrides: Iterable[tuple[str, float]]) -> DesignCase:
    """DA2* follows DA2, but for what is given for DA2* itself."""
    for key, value in sorted(overrides, key=lambda pair: "*" in pair[0]):
        name, factor = key.split(".")
        if case.name in (name, f"{name}*"):
            case = case.with_factor(factor, value)
    return case


def is_unsafe(key: str, value: float) -> bool:
    """Whether a typed factor lies on the unsafe side of 1; a favourable variable action's, of 0."""
    name = key.split(".")[1]
    if name.endswith("favourable"):
        return value > (1 if name == "dead_favourable" else 0)
    return value < 1
