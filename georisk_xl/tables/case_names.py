"""What the name of a load case says of it."""

import re

_LOAD = r"(?:s?dl?|ll?r?|wl?|sl?|el?|eq|g|q|sw|dead|live|wind|snow|psiq)[xyz]?k?\d?"
_COMBINED = re.compile(
    rf"\(c\)|^(?:\d+\W+)?(?:[a-z]{{0,3}}comb|co ?\d|rc ?\d|ds ?\d|uls|sls|el[us]\b|env|[ud][a-z]{{2,3}}\d+$|generated)"
    rf"|\b{_LOAD}\)? ?\+ ?\(?[\d.]* ?\*?{_LOAD}\b|\d\.\d+ ?[*(]? ?{_LOAD}\b|combination|envelope",
    re.IGNORECASE,
)
_SUM = re.compile(r"(?i)[σ∑Σ]|(sum|total|check val|precision|max|min|extreme)\b")
_KINDS = {  # the first that fits
    "seismic": r"\b(eq|e[xyz]\b|el ?[xyz]\b|e\b|rs|spec)|seis|quake|sism",
    "wind": r"\b(wl?[xyz]?\b|wl?[xyz][pn]\b)|wind|\bvent\b",
    "snow": r"\b(sl?|sn)\b|snow|neige|schnee",
    "dead": r"\b(s?i?dl|d|sd|sw|gk?)\b|dead|self|perm|superimposed(?! live)|finish|clad|eigen",
    "roof": r"\b(lr|rll?|llr)\b|roof",
    "storage": r"stor(age|e)\b|warehouse|archive",
    "live": r"\b(ll?|qk?)\b|live|imposed|office|resid|nutz",
}


def is_combination(name: str) -> bool:
    """For a file that does not state the type of each case."""
    return bool(_COMBINED.search(name))


def is_modal(name: str) -> bool:
    return bool(re.match(r"(?i)(\d+\W+)?(modal|mode|buckling)\b", name))


def is_sum(name: str) -> bool:
    """Of the support's name, in a row of totals."""
    return bool(_SUM.match(name))


def likely_kind(name: str) -> str | None:
    words = re.sub(r"[_\d]", " ", name.casefold())
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), None)
