"""GeoRisk XL beside OpenTURNS and Pystra. Each has a module with one function for each row."""

import json
import subprocess
import sys
from collections.abc import Iterator

from benchmarks.tables import duration, table

ROWS = {
    "FORM": "form",
    "SORM": "sorm",
    "Design": "design",
    "Fragility": "fragility",
    "MC": "mc",
    "IS": "importance",
    "SS": "subset",
    "AK-MCS": "kriging",
    "SPCE": "chaos",
}
SIDES = ("ours", "with_openturns", "with_pystra")


def measured(side: str, row: str, size: int) -> dict[str, float] | None:
    """In a process of its own, so that its peak memory is its own."""
    command = [sys.executable, "-m", "benchmarks.peers.measure", side, row, str(size)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()[-1])


def tables() -> Iterator[str]:
    for size in (1, 10):
        rows = []
        for title, row in ROWS.items():
            found = [measured(side, row, size) for side in SIDES]
            for name, one in zip(("GeoRisk XL", "OpenTURNS", "Pystra"), found):
                if one:
                    first = one is found[0]
                    ratio = "" if first else f"{one['seconds'] / found[0]['seconds']:,.1f}"
                    rows.append(
                        [
                            title * first,
                            name,
                            f"{one['answer']:.4g}",
                            f"{one['runs']:,.0f}",
                            duration(one["seconds"]),
                            ratio,
                            f"{one['megabytes']:.0f}",
                        ]
                    )
                    print(*rows[-1], file=sys.stderr)
        yield table(["Row", "Library", "Answer", "Model runs", "Time", "Times ours", "Peak MB"], rows)
