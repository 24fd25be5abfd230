"""What site files say: one row a test, the strata of each hole, and an account of what was left out."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from georisk_xl import limits
from georisk_xl.cells.units import read_unit
from georisk_xl.errors import UnusableFile


class Quantity(NamedTuple):
    """Its unit in the sheet Tests, and the range outside which a value is a marker or a mistake."""

    unit: str
    low: float
    high: float


QUANTITIES = {
    "N": Quantity("blows", 0, 300),
    "phi": Quantity("degrees", 1, 60),
    "su": Quantity("kPa", 0.1, 3000),
    "qc": Quantity("kPa", -500, 150_000),
    "c": Quantity("kPa", 0, 1000),
    "gamma": Quantity("kN/m³", 8, 30),
    "N60": Quantity("blows", 0, 500),
    "water": Quantity("m", -30, 300),
    "mv": Quantity("m²/MN", 1e-4, 50),
    "e0": Quantity("", 0.05, 30),
    "Cc": Quantity("", 1e-3, 15),
    "Cr": Quantity("", 1e-4, 3),
    "LL": Quantity("%", 5, 2000),
    "PI": Quantity("%", 0, 1500),
    "fs": Quantity("kPa", -200, 8000),
    "u2": Quantity("kPa", -500, 20_000),
}
UNKNOWN = "Unknown"
# A test's note says how it is to be read. These are what the fit looks for.
FIELD_VANE, WEIGHT_OF_HAMMER, FROM_N = (
    "field vane",
    "weight of hammer or rods: fitted as below 1",
    "from the row of N",
)
_MARKER = re.compile(r"-?9{3,}(\.(0*|9+|25))?|-32768(\.0*)?|-?1(\.0*)?e\+?(\d\d)")


class Test(NamedTuple):
    """One result. A value that is text is a bound, such as <20; in a refusal it is as reported."""

    location: str
    depth: float
    soil: str
    quantity: str
    value: float | str
    source: str
    stratum: str = ""
    note: str = ""


class Stratum(NamedTuple):
    """One layer of one hole's log."""

    location: str
    top: float
    base: float
    soil: str
    code: str = ""
    description: str = ""


@dataclass
class Site:
    """All that was read."""

    tests: list[Test] = field(default_factory=list)
    refusals: list[Test] = field(default_factory=list)  # and other results that are only text
    strata: list[Stratum] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)

    def add(self, test: Test) -> None:
        """Keeps a number that its quantity can have, or a bound. Other text goes with the refusals."""
        value, (_, low, high) = test.value, QUANTITIES[test.quantity]
        if isinstance(value, str):
            bound = bound_of(value)
            fitted = bound and (bound[0] < 0 or test.quantity not in ("N", "N60"))
            (self.tests if fitted else self.refusals).append(
                test._replace(value=scaled_text(value, 1)) if fitted else test
            )
        elif low <= value <= high:
            self.tests.append(test)
        else:
            self.left_out[f"void markers and impossible values of {test.quantity}"] += 1
        if len(self.tests) > limits.TESTS:
            raise too_many()

    def summary(self) -> list[str]:
        """Sentences for the user."""
        counts = Counter(test.quantity for test in self.tests)
        listed = ", ".join(f"{counts[quantity]:,} {quantity}" for quantity in QUANTITIES if counts[quantity])
        places = len({test.location for test in self.tests})
        lines = [f"Read {len(self.tests):,} tests at {places:,} location{'s' * (places != 1)}: {listed}."]
        spt = sum(test.quantity == "N" for test in self.refusals)
        if spt:
            lines.append(
                f"SPT refusals, listed apart: {spt:,}. They are the strongest ground, so N without them is low."
            )
        if len(self.refusals) > spt:
            lines.append(f"Other results that are only text, listed apart: {len(self.refusals) - spt:,}.")
        if bounds := sum(isinstance(test.value, str) for test in self.tests):
            lines.append(f"Results below or above a limit, which are fitted as such: {bounds:,}.")
        lines += [f"Left out {what}: {count:,}." for what, count in self.left_out.items() if count]
        return lines + list(dict.fromkeys(self.notes))


def bound_of(text: str) -> tuple[int, float] | None:
    """−1 and the limit for <20; +1 and the limit for >130 or 130+."""
    match = re.fullmatch(r"([<>≤≥])=?\s*(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?)\s*\+", text.strip())
    return match and (-1 if match[1] in ("<", "≤") else 1, float((match[2] or match[3]).replace(",", ".")))


def scaled_text(text: str, scale: float) -> str:
    """A bound in our unit; any other text as it is."""
    bound = bound_of(text)
    return f"{'<' if bound[0] < 0 else '>'}{bound[1] * scale:.6g}" if bound else text


def is_marker(text: str) -> bool:
    """Whether it is a number that programs write for no reading, such as -999.25."""
    return len(text) > 2 and bool(_MARKER.fullmatch(text.lower())) and text not in ("999", "999.0")


def too_many() -> UnusableFile:
    """The refusal of a site that is past the limit."""
    return UnusableFile(f"There are over {limits.TESTS:,} tests. Import fewer files or locations at a time.")


def factor(unit: str, ours: str) -> float | None:
    """From the unit that a file states; None where that is not known, or is of another kind."""
    if ours in ("blows", "", "%"):
        plain = ("", "-", "%") if ours == "%" else ("", "-")
        return (
            1.0
            if unit.strip() in plain or (ours == "blows" and "%" not in unit and not _is_stress(unit))
            else None
        )
    stated, wanted = read_unit(re.sub(r"(?i)\s*(bgl|begl|below ground)$", "", unit)), read_unit(ours)
    return stated.size / wanted.size if stated and wanted and stated.kind == wanted.kind else None


def _is_stress(unit: str) -> bool:
    return bool((read := read_unit(unit)) and read.kind == (1, -2, 0))
