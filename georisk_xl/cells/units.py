"""Units as people type them, read as a multiple of kN and m."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from georisk_xl.cells.spelling import tidy


class Unit(NamedTuple):
    size: float
    kind: tuple[int, int, int]  # powers of force, length and angle


_G, _FOOT, _POUND = 9.80665, 0.3048, 4.4482216152605e-3
_FORCES = {"n": 1e-3, "kn": 1.0, "mn": 1e3, "lb lbf lbs": _POUND, "k kip kips": 1e3 * _POUND}
_MASSES = {"t tf tonf mton tonne tonnes mg": _G, "kg kgf": _G / 1e3, "g": _G / 1e6}  # by their weight
_LENGTHS = {
    "m metre metres meter meters": 1.0,
    "cm": 0.01,
    "mm": 0.001,
    "ft foot feet": _FOOT,
    "in inch inches": _FOOT / 12,
}
_STRESSES = {
    "pa": 1e-3,
    "kpa": 1.0,
    "mpa": 1e3,
    "gpa": 1e6,
    "bar": 100.0,
    "psf": _POUND / _FOOT**2,
    "ksf": 1e3 * _POUND / _FOOT**2,
    "tsf": 2e3 * _POUND / _FOOT**2,  # the short ton
    "psi": 144 * _POUND / _FOOT**2,
    "ksi": 144e3 * _POUND / _FOOT**2,
}
_UNITS = {
    word: Unit(size, kind)
    for kind, sizes in (
        ((1, 0, 0), _FORCES | _MASSES),
        ((0, 1, 0), _LENGTHS),
        ((1, -1, 0), {"plf": _POUND / _FOOT, "klf": 1e3 * _POUND / _FOOT}),
        ((1, -2, 0), _STRESSES),
        ((1, -3, 0), {"pcf": _POUND / _FOOT**3, "kcf": 1e3 * _POUND / _FOOT**3}),
        ((0, 0, 1), {"° deg degree degrees o": 1.0, "rad radian radians": 180 / math.pi}),
    )
    for words, size in sizes.items()
    for word in words.split()
}
_MOMENT = re.compile(r"\b(kn|mn|n|tf?|kips?|lbf?|kgf)(mm|cm|m|ft|in)(?![a-z])")
_TERM = re.compile(r" ?(/?) ?([a-z]+|°)(?:\^?(-?[1-3]))?[ .*·⋅×-]?")


@lru_cache(maxsize=512)
def read_unit(text: str) -> Unit | None:
    """None where it is not known, or is not one unit alone: a ton may be short, long or metric."""
    rest = _MOMENT.sub(r"\1 \2", tidy(text).casefold().replace(" per ", "/").removesuffix(" run"))
    rest = re.sub(r"^1 ?/", "/", rest)
    size, kind, words = 1.0, (0, 0, 0), set()
    while rest:
        term = _TERM.match(rest)
        if not term or term[2] not in _UNITS:
            return None
        unit, power = _UNITS[term[2]], int(term[3] or 1) * (-1 if term[1] else 1)
        force, length, angle = (total + power * own for total, own in zip(kind, unit.kind))
        size, kind, rest = size * unit.size**power, (force, length, angle), rest[term.end() :]
        words.add(term[2])
    return None if "t" in words and words & {"ft", "in"} else Unit(size, kind)
