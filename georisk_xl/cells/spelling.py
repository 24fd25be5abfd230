"""Words and numbers as people type them."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from georisk_xl.cells.values import CellError, Value
from georisk_xl.errors import InputError

_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "′": "'", "´": "'", "`": "'", "º": "°", "\u200b": "", "\ufeff": ""}
)
_GREEK = {
    "φ": "phi",
    "ø": "phi",
    "γ": "gamma",
    "ν": "nu",
    "ψ": "psi",
    "δ": "delta",
    "α": "alpha",
    "θ": "theta",
}
_UNIT = (
    r"[kMG]?Pa(?:/m)?|(?:[kM]?N|t)/m\^?[23]?|[kM]N(?:[ .·-]?m)?(?:/m)?|kips?(?:[ .·-]?ft)?(?:/ft)?|[ck]?m|mm|ft|in"
    r"|deg(?:rees?)?|rad(?:ians?)?|°|%|[pk]s[fi]|tsf|[pk]cf|tons?"
)
_OTHER_MARK = {",": r"\.", ".": ","}
_PLAIN_DECIMALS = {
    mark: re.compile(
        rf"[-+<>]?(\d+[{mark}](\d\d?|\d{{4,}})|(0|\d{{4,}}|\d{{1,3}}({other}\d{{3}})+)[{mark}]\d+)([eE][-+]?\d+)?"
    )
    for mark, other in _OTHER_MARK.items()
}
_MARKED = {
    mark: re.compile(rf"[-+<>]?(\d*|[1-9]\d{{0,2}}({other}\d{{3}})+)([{mark}]\d+)?([eE][-+]?\d+)?")
    for mark, other in _OTHER_MARK.items()
}
_NUMBER = re.compile(r"([+-]?) ?(\d[\d., ']*|[.,]\d+)((?:[eE][+-]?\d+)?) ?(%?)")


@lru_cache(maxsize=4096)
def tidy(text: str) -> str:
    """With plain spaces, signs and digits."""
    return " ".join(unicodedata.normalize("NFKC", text.translate(_SIGNS)).split())


@lru_cache(maxsize=4096)
def keyword(text: str) -> str:
    """Letters and digits alone, in lower case and without accents: `Log-Normal` is `lognormal`."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text).casefold() if letter.isalnum())


@lru_cache(maxsize=4096)
def variable_key(name: str) -> str:
    """What makes two names the same variable: `φ'`, `Phi` and `phi` are one."""
    key = tidy(name).casefold().rstrip("' ")
    return "".join(_GREEK.get(letter, letter) for letter in key)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown word."""
    known = {keyword(choice): choice for choice in choices}
    near = difflib.get_close_matches(keyword(word), known, n=1, cutoff=0.6)
    listed = ", ".join(list(known.values())[:30])
    return f"Did you mean {known[near[0]]}?" if near else f"Use one of: {listed}."


def shown(value: Value) -> str:
    if isinstance(value, str):
        return f'"{value if len(value) < 60 else value[:57] + "..."}"'
    return "empty" if value is None else f"{value:g}" if isinstance(value, float) else str(value).upper()


def number(value: Value, where: object, what: str) -> float:
    """A number, or text that can only be read as one: `20%`, `0,2`, `1 250.5`."""
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, CellError):
        raise InputError(where, f"{what} is the error {value}. Fix that cell first.")
    match = _NUMBER.fullmatch(tidy(value)) if isinstance(value, str) else None
    digits = _plain_digits(match[2].strip(), where, what) if match else None
    if match is None or digits is None or not math.isfinite(result := float(match[1] + digits + match[3])):
        raise InputError(where, f"{what} is {shown(value)}, which is not a number. Type a number.")
    return result / 100 if match[4] else result


def _plain_digits(digits: str, where: object, what: str) -> str | None:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        whole, part = digits.split(",")
        raise InputError(
            where,
            f'{what} is the text "{digits}", which may mean {whole}.{part} or {whole}{part}. Type it as a number.',
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(r"(\d{1,3}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", digits)
    return grouped[1].replace(grouped[2], "") + "." + (grouped[3] or "0") if grouped else None


@lru_cache(maxsize=4096)
def split_unit(text: str) -> tuple[str, str]:
    """`c (kPa)`, `c [kPa]`, `c, kPa` and `c kPa` are c in kPa."""
    text = tidy(text)
    match = re.fullmatch(r"(.+?) ?[(\[](.*)[)\]]", text) or re.fullmatch(
        rf"(.+?)(?:, ?| / | in | |(?=[%°]))({_UNIT})", text, re.IGNORECASE
    )
    return (match[1].strip(), match[2].strip()) if match else (text, "")


def shows_as_percent(number_format: str) -> bool:
    """A quoted or escaped sign is only a label, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def either(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} or {words[-1]}" if len(words) > 1 else "".join(words)


def name_suggestion(name: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown variable. Short symbols that look alike mean different things: Cc is not c."""
    names = list(dict.fromkeys(choices))
    near = [choice for choice in names if _is_typing_slip(variable_key(name), variable_key(choice))]
    return f"Did you mean {near[0]}?" if len(near) == 1 else f"Use one of: {', '.join(names[:40])}."


def _is_typing_slip(typed: str, meant: str) -> bool:
    if keyword(typed) == keyword(meant):
        return True
    first, second = re.findall(r"[^\W\d_]+|\d+", typed), re.findall(r"[^\W\d_]+|\d+", meant)
    return len(first) == len(second) and all(a == b or _is_misspelt(a, b) for a, b in zip(first, second))


def _is_misspelt(typed: str, meant: str) -> bool:
    """Letters swapped; or in a word, and not a symbol, a letter lost, doubled or wrong."""
    if len(meant) < 3 or meant.isdigit():
        return False
    if sorted(typed) == sorted(meant):
        return True
    if typed.startswith(meant):  # anything else at the end is a subscript, as in gammaw
        return typed == meant + meant[-1]
    return len(meant) > 3 and difflib.SequenceMatcher(None, typed, meant).ratio() >= 0.75


def decimal_mark(cells: Iterable[Value]) -> str:
    """A comma or a point, where some of these texts can be read only with it and none only with the other; else empty."""
    texts = [cell.strip() for cell in cells if isinstance(cell, str)]
    marks = [mark for mark, pattern in _PLAIN_DECIMALS.items() if any(map(pattern.fullmatch, texts))]
    return marks[0] if len(marks) == 1 else ""


def with_mark(text: str, mark: str) -> str:
    """A number in text with a plain decimal point, once the decimal mark of its table settles what 1,250 or 1.250 means."""
    if not mark or not _MARKED[mark].fullmatch(text.strip()):
        return text
    return text.replace("." if mark == "," else ",", "").replace(",", ".")
