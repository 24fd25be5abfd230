"""The rows that built-in models read, with their units and ranges."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from georisk_xl.cells.spelling import keyword, variable_key
from georisk_xl.cells.units import read_unit
from georisk_xl.errors import InputError
from georisk_xl.footing.footing import HIGHEST_PHI, MOST_LAYERS, STEEPEST, Stiffness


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
        Quantity(
            "su",
            "kPa",
            "undrained strength. Beside c and phi, both the short and the long term are checked",
            "cu undrainedstrength",
        ),
        Quantity(
            "su_gradient",
            "kPa/m",
            "its rise with depth below the base, or below its layer's top",
            "cugradient",
        ),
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
        Quantity(
            "slope", "degrees", "fall of the ground beside the footing; level", "groundslope", high=STEEPEST
        ),
        Quantity("setback", "m", "from the footing's edge to the crest of that slope; 0"),
        Quantity("tilt", "degrees", "of the base; 0", "basetilt", high=STEEPEST),
        Quantity(
            "height", "m", "of the point where H and M act, above the base, which takes M + H × height; 0"
        ),
        Quantity("load", "kN/m", "the vertical load on a strip", zero=False),
        Quantity("pressure", "kPa", "the vertical load, over the whole base", zero=False),
        *_action("V", "kN", "vertical load", "verticalload", "gk dead deadload", "qk live liveload"),
        *_action("H", "kN", "force along B", "hb horizontalload", "hbdead", "hblive"),
        *_action("M", "kN·m", "moment that shifts the load along B", "mb moment", "mbdead", "mblive"),
        *_action("HL", "kN", "force along L", "", "", ""),
        *_action("ML", "kN·m", "moment that shifts the load along L", "", "", ""),
        Quantity(
            "gamma_footing",
            "kN/m³",
            "mean unit weight of footing and backfill: adds γ·A·D to V, as dead load",
            high=100,
        ),
        Quantity("delta", "degrees", "friction angle of the base; phi", high=HIGHEST_PHI),
        Quantity("top_2", "m", "depth of the top of layer 2 below the ground; and so on, to `top_10`"),
        Quantity("thickness", "m", "of the first soil below the base, in place of top_2; no end", zero=False),
        Quantity("model_factor", "", "multiplies the bearing capacity; in Settlement, the limit", zero=False),
        Quantity("E", "kPa", "Young's modulus", zero=False),
        Quantity("nu", "", "Poisson's ratio", high=0.5),
        Quantity(
            "N",
            "",
            "mean SPT blow count over the depth of influence",
            "n60 spt nspt sptn",
            high=300,
            zero=False,
        ),
        Quantity("qc", "kPa", "cone resistance", "coneresistance", zero=False),
        Quantity("mv", "m²/MN", "coefficient of volume compressibility", zero=False),
        Quantity("Cc", "", "compression index", "compressionindex", high=20, zero=False),
        Quantity("Cr", "", "recompression index", "cs recompressionindex", high=20),
        Quantity("e0", "", "void ratio in the ground", "voidratio", high=30, zero=False),
        Quantity("OCR", "", "overconsolidation ratio; 1", low=1),
        Quantity(
            "sigma_p", "kPa", "yield stress, in place of OCR", "σp yieldstress preconsolidation", zero=False
        ),
        Quantity(
            "years", "", "age at which Burland and Schmertmann give the settlement; the end of construction"
        ),
        Quantity("settlement_factor", "", "multiplies the settlement of a formula; 1", zero=False),
        Quantity("psi", "degrees", "dilation angle", high=HIGHEST_PHI),
        Quantity("limit", "m", "the settlement that counts as failure", zero=False),
    )
}
LISTED = [quantity for key, quantity in QUANTITIES.items() if not re.match("[hm]l?_", key)]  # in the help
OF_STRENGTH = ("c", "phi", "su", "su_gradient", "strength_factor")
OF_SOIL = (*OF_STRENGTH, "gamma", "gamma_sat", *Stiffness._fields)  # the rows that each layer has
SUFFIXES = ["", *(f"_{number}" for number in range(2, MOST_LAYERS + 1))]  # by the index of a layer
LAYERED = {stem + suffix: (stem, i) for i, suffix in enumerate(SUFFIXES) if i for stem in (*OF_SOIL, "top")}


def _of_layer(stem: str, i: int) -> Quantity:
    if stem == "top":
        return QUANTITIES["top_2"]._replace(name=stem + SUFFIXES[i])
    quantity = QUANTITIES[stem]
    spellings = " ".join(f"{word}{i + 1}" for word in quantity.spellings.split())
    return quantity._replace(name=quantity.name + SUFFIXES[i], spellings=spellings)


QUANTITIES |= {key: _of_layer(*place) for key, place in LAYERED.items()}
_KEYS = {keyword(stem) + "1": stem for stem in OF_SOIL if stem != "n"}  # N1 is another count
_KEYS |= {
    word: key for key, quantity in QUANTITIES.items() for word in (keyword(key), *quantity.spellings.split())
}
_PLAIN = (
    "",
    "g",
    "years",
    "year",
    "yr",
    "yrs",
    "none",
    "na",
    "blows",
    "blowsft",
    "blows300mm",
    "blows03m",
    "bpf",
)


def stem_of(key: str) -> str:
    """Without the number of its layer."""
    return LAYERED[key][0] if key in LAYERED else key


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
        return typed.size / wanted.size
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
