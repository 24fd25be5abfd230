"""How each kind of option is read from what is typed."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from georisk_xl import limits
from georisk_xl.cells.spelling import keyword, number, shown, suggestion, tidy, variable_key
from georisk_xl.cells.values import Value
from georisk_xl.codes import registry
from georisk_xl.errors import InputError

Reader = Callable[[Sequence[Value], str, str], Any]  # the values typed, where, the key


def choice(*choices: str, **others: str) -> Reader:
    known = {keyword(each): each for each in choices} | others

    def read(values: Sequence[Value], where: str, key: str) -> str:
        if keyword(str(values[0])) not in known:
            raise InputError(
                where,
                f"{key} is {shown(values[0])}, which is not known. {suggestion(str(values[0]), choices)}",
            )
        return known[keyword(str(values[0]))]

    return read


def read_yes_or_no(values: Sequence[Value], where: str, key: str) -> bool:
    value = bool(values[0]) if values[0] in (0.0, 1.0) else values[0]
    return choice("yes", "no", true="yes", false="no", on="yes", off="no")([value], where, key) == "yes"


def whole(low: int, high: int) -> Reader:
    def read(values: Sequence[Value], where: str, key: str) -> int:
        typed = values[0]
        if isinstance(typed, str) and re.fullmatch(r"[1-9]\d{0,2},\d{3}", tidy(typed)):
            typed = typed.replace(",", "")  # a count has no decimals
        value = number(typed, where, key)
        if value != int(value) or not low <= value <= high:
            raise InputError(where, f"{key} is {value:g}. Type a whole number from {low:,} to {high:,}.")
        return int(value)

    return read


def between(low: float, high: float) -> Reader:
    def read(values: Sequence[Value], where: str, key: str) -> float:
        value = number(values[0], where, key)
        if not low <= value <= high:
            raise InputError(where, f"{key} is {value:g}. Type a value from {low:g} to {high:g}.")
        return value

    return read


def read_name(values: Sequence[Value], where: str, key: str) -> str:
    if not isinstance(values[0], str):
        raise InputError(where, f"{key} is {shown(values[0])}. Type a variable's name.")
    return tidy(values[0])


def read_text(values: Sequence[Value], where: str, key: str) -> str:
    return ", ".join(f"{value:g}" if isinstance(value, float) else tidy(str(value)) for value in values)


def read_numbers(values: Sequence[Value], where: str, key: str) -> tuple[float, ...]:
    parts = list(values)
    if len(values) == 1 and isinstance(values[0], str):  # a list in one cell
        listed = tidy(values[0]).replace(" %", "%")
        parts = list(re.split(r"[,;]? |;" if re.search("[ ;]", listed) else ",", listed))
    if not 0 < len(parts) <= limits.LEVELS:
        raise InputError(
            where,
            f"{key} has {len(parts)} values. Type from 1 to {limits.LEVELS:,}, in the cells to its right.",
        )
    return tuple(number(part, where, f"A value of {key}") for part in parts)


def read_sweep(values: Sequence[Value], where: str, key: str) -> tuple[str, tuple[float, ...]]:
    target, *listed = re.split(r"[:=]", read_name(values, where, key), maxsplit=1)
    return target.strip(), read_numbers([*listed, *values[1:]], where, key)


PUBLISHED_COVS = {  # inherent variability, after Phoon and Kulhawy (1999)
    "phi": (0.05, 0.15),
    "su": (0.1, 0.55),
    "gamma": (0.03, 0.1),
    "N": (0.25, 0.5),
    "qc": (0.2, 0.6),
    "E": (0.15, 0.65),
}


def read_prior(values: Sequence[Value], where: str, key: str) -> tuple[float, float]:
    for name, published in PUBLISHED_COVS.items():
        if variable_key(str(values[0])) == name.lower():
            return published
    typed = [
        re.sub(r"(?<=[\d%])\s*(?:-|to)\s*", " ", tidy(value)) if isinstance(value, str) else value
        for value in values
    ]
    ends = () if str(typed[0])[:1].isalpha() else read_numbers(typed, where, key)
    if len(ends) != 2 or not 0 < ends[0] < ends[1] <= 2:
        raise InputError(
            where,
            f"prior is {shown(values[0])}. Type two COVs, as in 10% 30%, or one of: {', '.join(PUBLISHED_COVS)}.",
        )
    return ends[0], ends[1]


def read_code(values: Sequence[Value], where: str, key: str) -> str:
    def spelt(name: str) -> str:
        return keyword(name.replace("*", "star")).removeprefix("ec7").removeprefix("eurocode")

    names = [code.name for code in registry.CODES]
    known = {spelt(name): name for name in names} | {"lrfd": "AASHTO", "": names[0]}
    if not keyword(str(values[0])) or spelt(str(values[0])) not in known:
        raise InputError(
            where, f"code is {shown(values[0])}, which is not known. {suggestion(str(values[0]), names)}"
        )
    return known[spelt(str(values[0]))]


def read_sizes(values: Sequence[Value], where: str, key: str) -> tuple[float, ...]:
    sizes = tuple(sorted(set(read_numbers(values, where, key))))
    if sizes[0] <= 0:
        raise InputError(where, f"sizes holds {sizes[0]:g}. Type breadths above 0.")
    return sizes


def read_edition(values: Sequence[Value], where: str, key: str) -> int:
    if not (match := re.fullmatch(r"(?i)(?:ASCE)? ?(?:7-|20)?(16|22)", read_text(values[:1], where, key))):
        raise InputError(where, f"edition is {shown(values[0])}. Type 16 or 22.")
    return int(match[1])


def read_axis(values: Sequence[Value], where: str, key: str) -> str:
    if not (match := re.fullmatch(r"(?i)([-+]?) ?[FP]?([XYZ123])", read_text(values[:1], where, key))):
        raise InputError(
            where, f"vertical is {shown(values[0])}. Type X, Y or Z; or -Z for an axis that points down."
        )
    return match[1] + match[2].upper().translate(str.maketrans("123", "XYZ"))


def read_distortion(values: Sequence[Value], where: str, key: str) -> float:
    ratio = re.fullmatch(r"1 ?(?:/|:|in) ?([1-9]\d*)", tidy(str(values[0])))
    return between(1e-5, 0.1)([1 / float(ratio[1])] if ratio else values, where, key)
