"""Every method on every hard problem: it must be right within its interval, warn, or refuse."""

from collections import Counter
from collections.abc import Iterator

from benchmarks.problems import HARD, Known
from benchmarks.tables import table
from georisk_xl import GeoRiskError, analyse

METHODS = ("FORM", "SORM", "MC", "IS", "SS", "AK-MCS", "PCE", "SPCE")


def verdict(problem: Known, method: str, seed: int) -> str:
    """A 95% interval misses now and then, but narrowly. `wrong` is a miss by over its own width."""
    try:
        found = analyse(problem.model, problem.variables, method=method, seed=seed, system=problem.system)
    except GeoRiskError:
        return "refuses"
    low, high = found.get("interval", (0, 0))
    if "pf" in found and low <= problem.pf <= high and not found["warnings"]:
        return "right"
    if found["warnings"]:
        return "warns"
    return "near" if 2 * low - high <= problem.pf <= 2 * high - low else "WRONG"


def tables(seeds: int = 3) -> Iterator[str]:
    rows = []
    for name, problem in HARD.items():
        counts = [
            Counter(verdict(problem, method, seed) for seed in range(1, seeds + 1)) for method in METHODS
        ]
        words = [
            ", ".join(word if n == seeds else f"{n} {word}" for word, n in count.most_common())
            for count in counts
        ]
        rows.append([name, f"{problem.pf:.3g}", *words])
    yield table(["Problem", "Exact Pf", *METHODS], rows)
