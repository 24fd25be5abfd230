"""A whole building, beside a schedule of as many footings."""

import subprocess
import sys
import warnings
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from benchmarks.problems import PAD, rows
from benchmarks.tables import duration, paired, table
from georisk_xl import worksheet_function
from tests.building.exports import ACTIONS, FORCES, plain

_seeds = count()  # loads that no cache has seen
_GROUND = {
    "phi": PAD["phi"],
    "gamma": PAD["gamma"],
    "D": 1.2,
    "height": 1.2,
    "gamma_footing": 22,
    "delta": 30,
}
_MEMORY = (
    "import benchmarks.buildings as b, benchmarks.tables as t; b.building(2000); print(t.peak_megabytes())"
)


def building(columns: int, options: str = "") -> Any:
    rng, kinds = np.random.default_rng(next(_seeds)), np.array(list(FORCES.values()))
    forces = {f"C{i}": (kinds[i % 3] * rng.uniform(0.7, 1.3, (5, 1))).tolist() for i in range(columns)}
    with warnings.catch_warnings(action="ignore"):
        return worksheet_function(
            "GR_BUILDING", "EC7", rows(**_GROUND), ACTIONS, plain(forces), None, None, f"step=0.05; {options}"
        )


def _schedule() -> None:
    shares = np.random.default_rng(next(_seeds)).uniform(0.6, 1.3, (200, 4)) * [2, 900, 300, 90]
    with warnings.catch_warnings(action="ignore"):
        worksheet_function(
            "GR_SCHEDULE",
            "EC7",
            rows(**PAD),
            [["Name", "B", "V_dead", "V_live", "H_live"], *(["F", *line] for line in shares.tolist())],
            3.8,
        )


def tables() -> Iterator[str]:
    few, many, schedule, target = paired(
        lambda: building(200), lambda: building(2000), _schedule, lambda: building(200, "beta=4.5"), rounds=3
    )
    megabytes = float(
        subprocess.run([sys.executable, "-c", _MEMORY], check=True, stdout=subprocess.PIPE).stdout
    )
    yield table(
        ["What", "Measured", "Target"],
        [
            [
                "`GR_BUILDING` sizes 200 columns under five actions",
                f"{duration(few)}: {few / schedule:.1f} times a `GR_SCHEDULE` of 200",
                "10 times; 2 s",
            ],
            ["The same, to a target β that governs", duration(target), ""],
            [
                "2,000 columns",
                f"{duration(many)}: {many / few:.1f} times 200; {megabytes:.0f} MB",
                "12 times; 500 MB",
            ],
        ],
    )
