"""The partial factors that EN 1997-1 recommends, and how an option overrides one."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from georisk_xl.cells.spelling import keyword, tidy, variable_key


class PartialFactors(NamedTuple):
    dead: float = 1.35
    live: float = 1.5
    phi: float = 1.0  # on tan φ and tan δ
    c: float = 1.0
    su: float = 1.0
    bearing: float = 1.0
    sliding: float = 1.0
    weight: float = 1.0  # on the soil's unit weight
    dead_favourable: float = 1.0
    live_favourable: float = 0.0


APPROACHES = {
    "DA1-1": PartialFactors(),
    "DA1-2": PartialFactors(1.0, 1.3, 1.25, 1.25, 1.4),
    "DA2": PartialFactors(bearing=1.4, sliding=1.1),
    "DA2*": PartialFactors(bearing=1.4, sliding=1.1),
    "DA3": PartialFactors(phi=1.25, c=1.25, su=1.4),
}
DIVISORS = ("phi", "c", "su", "bearing", "sliding")
HOW_TO_TYPE = f"A partial factor is typed as in DA2.bearing=1.5: one of {', '.join(APPROACHES)}, then one of {', '.join(PartialFactors._fields)}."
_SYMBOLS = {
    "g": "dead",
    "q": "live",
    "cu": "su",
    "tanphi": "phi",
    "rv": "bearing",
    "rh": "sliding",
    "gamma": "weight",
}
_FIELDS = {keyword(name): name for name in PartialFactors._fields} | _SYMBOLS


def factor_key(key: str) -> str | None:
    """`DA1-2 γQ` is DA1-2.live."""
    match = re.fullmatch(r"(?i)DA ?(1[-./ ]?[12]|2\*?|3)[ ._:]+(.+)", tidy(key))
    if not match:
        return None
    word = keyword(variable_key(match[2]))
    name = _FIELDS.get(word) or _FIELDS.get(word.removeprefix("gamma"))
    return name and f"DA{'1-' + match[1][-1] if match[1][0] == '1' else match[1]}.{name}"


def with_overrides(overrides: Iterable[tuple[str, float]]) -> dict[str, PartialFactors]:
    """DA2* follows DA2, but for what is given for DA2* itself."""
    factors = dict(APPROACHES)
    for key, value in sorted(overrides, key=lambda pair: "*" in pair[0]):
        approach, name = key.split(".")
        for changed in {approach, f"{approach}*"} & factors.keys():
            factors[changed] = factors[changed]._replace(**{name: value})
    return factors
