"""The rows that built-in models read, with their units and ranges."""

import math
from functools import lru_cache
from typing import NamedTuple

from georisk_xl.cells.spelling import keyword, variable_key
from georisk_xl.cells.units import read_unit
from georisk_xl.errors import InputError
from georisk_xl.footing.footing import HIGHEST_PHI


class Quantity(NamedTuple):
    name: str
    unit: str
    meaning: str
    spellings: str = ""
    low: float = 0.0
    high: float = math.inf
    zero: bool = True  # is the low end allowed
    per_metre: bool = False  # on a strip

    def unit_on(self, pad: bool) -> str:
        return f"{self.unit}/m" if self.per_metre and not pad else self.unit


def _action(name: str, unit: str, meaning: str, whole: str, dead: str, live: str) -> list[Quantity]:
    low, stem = 0.0 if name == "V" else -math.inf, name.lower()
    return [
        Quantity(name, unit, meaning, whole, low, per_metre=True),
        Quantity(f"{name}_dead", unit, "its permanent part", f"{stem}g {stem}gk {dead}", low, per_metre=True),
        Quantity(
            f"{name}_live",
            unit,
            "its variable part. Every action below has these two parts",
            f"{stem}q {stem}qk {live}",
            low,
            per_metre=True,
        ),
    ]


ACTIONS = ("v", "h", "m", "hl", "ml")
QUANTITIES = {
    quantity.name.casefold(): quantity
    for quantity in (
        Quantity("c", "kPa", "cohesion", "cohesion"),
        Quantity("phi", "degrees", "friction angle", "frictionangle", high=HIGHEST_PHI),
        Quantity("su", "kPa", "undrained strength, in place of c and phi", "cu undrainedstrength"),
        Quantity("su_gradient", "kPa/m", "its rise with depth below the base", "cugradient"),
        Quantity(
            "strength_factor",
            "",
            "multiplies phi or su: the scatter of a correlation that gave it; 1",
            zero=False,
        ),
        Quantity("gamma", "kN/m³", "unit weight", "unitweight", high=100),
        Quantity("gamma_sat", "kN/m³", "unit weight below the water; gamma", "gammasaturated", high=100),
        Quantity(
            "water",
            "m",
            "depth of the water table below the ground; none",
            "gwl gwt dw zw watertable waterdepth groundwater",
            -math.inf,
        ),
        Quantity("B", "m", "breadth, or a circle's diameter", "breadth width diameter", zero=False),
        Quantity("L", "m", "length; a strip if left out", "length", zero=False),
        Quantity("D", "m", "depth of the base, whose overburden adds to q", "df depth embedment"),
        Quantity("q", "kPa", "surcharge beside the footing", "surcharge"),
        Quantity("kh", "", "horizontal seismic coefficient"),
        Quantity("load", "kN/m", "the vertical load on a strip", zero=False),
        Quantity("pressure", "kPa", "the vertical load, over the whole base", zero=False),
        *_action("V", "kN", "vertical load", "verticalload", "gk dead deadload", "qk live liveload"),
        *_action("H", "kN", "force along B, at the base", "hb horizontalload", "hbdead", "hblive"),
        *_action(
            "M", "kN·m", "moment that shifts the load along B, at the base", "mb moment", "mbdead", "mblive"
        ),
        *_action("HL", "kN", "force along L", "", "", ""),
        *_action("ML", "kN·m", "moment that shifts the load along L", "", "", ""),
        Quantity(
            "gamma_footing",
            "kN/m³",
            "mean unit weight of footing and backfill: adds γ·A·D to V, as dead load",
            high=100,
        ),
        Quantity("delta", "degrees", "friction angle of the base; phi", high=HIGHEST_PHI),
        Quantity("thickness", "m", "of the soil below the base; no end", zero=False),
        Quantity("c_2", "kPa", "c of the layer under that thickness"),
        Quantity("phi_2", "degrees", "its phi", high=HIGHEST_PHI),
        Quantity("su_2", "kPa", "its su", "cu2"),
        Quantity("gamma_2", "kN/m³", "its gamma; that of the upper layer", high=100),
        Quantity("model_factor", "", "multiplies the bearing capacity; in Settlement, the limit", zero=False),
        Quantity("E", "kPa", "Young's modulus", zero=False),
        Quantity("E_2", "kPa", "that of the ground under the layer; rigid", zero=False),
        Quantity("nu", "", "Poisson's ratio", high=0.5),
        Quantity(
            "N",
            "",
            "mean SPT blow count over the depth of influence",
            "n60 spt nspt sptn",
            high=300,
            zero=False,
        ),
        Quantity("settlement_factor", "", "multiplies the settlement of Elastic and Burland; 1", zero=False),
        Quantity("psi", "degrees", "dilation angle", high=HIGHEST_PHI),
        Quantity("limit", "m", "the settlement that counts as failure", zero=False),
    )
}
_KEYS = {
    word: key for key, quantity in QUANTITIES.items() for word in (keyword(key), *quantity.spellings.split())
}
_PLAIN = ("", "g", "none", "na", "blows", "blowsft", "blows300mm", "blows03m", "bpf")


@lru_cache(maxsize=1024)
def key_of(name: str) -> str:
    """The row that a name stands for: `Df` and `depth` are D."""
    key = variable_key(name)
    return _KEYS.get(keyword(key), key)


def scale_of(name: str, unit: str, ours: str, where: str) -> float:
    """What turns a number in `unit` into one in `ours`."""
    typed, wanted = read_unit(unit), read_unit(ours)
    assert wanted
    moment = ours == "kN·m/m"  # which has the dimension of a force
    if unit == "-" or (not ours and keyword(unit) in _PLAIN and "%" not in unit):
        return 1.0
    if ours and typed and typed.kind == wanted.kind and (not moment or "/" in unit):
        return typed.size
    if ours in ("kPa", "kN/m³") and keyword(unit) in (keyword(ours), "knm2" * (ours == "kPa") or ours):
        return 1.0  # a stroke left out
    if "ton" in keyword(unit) and not typed:
        raise InputError(
            where,
            f"{name} is given in {unit}, but a ton may be short, long or metric. Use t, kip, tsf or {ours}.",
        )
    fault = "is of another kind" if typed or not ours else "is not a known unit"
    remedy = f"Give it in {ours}, or in another unit of that kind" if ours else "Give it as a plain number"
    if typed and ours.startswith("kN") and abs(typed.kind[1] - wanted.kind[1]) <= 1 and ours != "kN/m³":
        remedy += ". A strip's loads are for each metre, and a pad needs L or the option shape"
    raise InputError(where, f"{name} is given in {unit}, which {fault}. {remedy}.")


def check_value(quantity: Quantity, value: float, where: str) -> None:
    if not quantity.low <= value <= quantity.high or (value == quantity.low and not quantity.zero):
        allowed = (
            f"from {quantity.low:g} to {quantity.high:g}"
            if quantity.high < math.inf
            else "of 0 or more"
            if quantity.zero
            else "above 0"
        )
        raise InputError(
            where,
            f"{quantity.name} is {value:g}. Type a value {allowed}{f' ({quantity.unit})' if quantity.unit else ''}.",
        )


def check_degrees(name: str, value: float, where: str) -> None:
    if looks_like_radians(value):
        raise InputError(
            where,
            f"{name} is {value:g}, which looks like radians. Type it in degrees: {math.degrees(value):.3g}.",
        )


def looks_like_radians(phi: float) -> bool:
    return 0.15 < phi < 0.9
