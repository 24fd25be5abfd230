"""One row a test, and an account of what was left out."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from georisk_xl import limits
from georisk_xl.cells.units import read_unit
from georisk_xl.errors import UnusableFile

UNITS = {
    "N": "blows",
    "phi": "degrees",
    "su": "kPa",
    "qc": "kPa",
    "c": "kPa",
    "gamma": "kN/m³",
    "fs": "kPa",
    "u2": "kPa",
}
UNKNOWN = "Unknown"


class Test(NamedTuple):
    location: str
    depth: float
    soil: str
    quantity: str
    value: float | str  # text, as reported, for a refusal or a bound
    source: str


@dataclass
class Site:
    tests: list[Test] = field(default_factory=list)
    refusals: list[Test] = field(default_factory=list)  # and other results that are only bounds
    left_out: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)

    def add(self, test: Test) -> None:
        (self.refusals if isinstance(test.value, str) else self.tests).append(test)
        if len(self.tests) > limits.TESTS:
            raise too_many()

    def summary(self) -> list[str]:
        counts = Counter(test.quantity for test in self.tests)
        listed = ", ".join(f"{counts[quantity]:,} {quantity}" for quantity in UNITS if counts[quantity])
        places = len({test.location for test in self.tests})
        lines = [f"Read {len(self.tests):,} tests at {places:,} location{'s' * (places != 1)}: {listed}."]
        spt = sum(test.quantity == "N" for test in self.refusals)
        if spt:
            lines.append(
                f"SPT refusals, listed apart: {spt:,}. They are the strongest ground, so N without them is low."
            )
        if len(self.refusals) > spt:
            lines.append(
                f"Other results that are bounds or text, listed apart: {len(self.refusals) - spt:,}."
            )
        return (
            lines
            + [f"Left out {what}: {count:,}." for what, count in self.left_out.items() if count]
            + list(dict.fromkeys(self.notes))
        )


def too_many() -> UnusableFile:
    return UnusableFile(f"There are over {limits.TESTS:,} tests. Import fewer files or locations at a time.")


def factor(unit: str, ours: str) -> float | None:
    """From the unit that a file states; None where that is not known, or is of another kind."""
    if ours == "blows":
        return 1.0
    stated, wanted = read_unit(unit.replace("Graden", "deg")), read_unit(ours)
    return stated.size if stated and wanted and stated.kind == wanted.kind else None
