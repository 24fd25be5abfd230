"""Whether a cell would take so long that Excel starts to say that it is waiting for another application."""

import time

import numpy as np

from georisk_xl.errors import GeoRiskError
from georisk_xl.problem.problem import Problem

_PATIENCE = 60.0  # seconds
_COSTLY_RUNS = {
    "FORM": 12,
    "SORM": 100,
    "MC": 1000,
    "IS": 300,
    "LS": 60,
    "SS": 2000,
}  # usual counts; 150 otherwise
_BUTTONS = {
    "FORM": "FORM",
    "MC": "Monte Carlo",
    "SS": "Subset simulation",
    "AK-MCS": "AK-MCS",
    "SPCE": "SPCE",
}
_TRIAL = 2000  # runs of a cheap model


class SlowCell(GeoRiskError):
    """Check stops here, so as not to take as long as the cell."""


def refuse_to_wait(problem: Problem, repeats: int) -> None:
    """`repeats` is how many times the function solves the problem. The estimate is a timed trial times a usual count of runs."""
    options = problem.options
    if not problem.random or not (
        problem.model.takes_fields or (options.method != "FORM" and (options.samples or repeats > 50))
    ):
        return
    state = problem.limit_state()
    if state.costly:
        count, runs = 1, _COSTLY_RUNS.get(options.method, 150)
    else:
        count, runs = _TRIAL, 50_000
    if options.samples and options.method != "FORM" and not options.target_cov:
        runs = options.samples * (4 if options.method == "SS" else 1)
    for seed in (0, 1):  # the first also builds meshes and tables
        start = time.perf_counter()
        state.model(0.1 * np.random.default_rng(seed).standard_normal((count, state.dimension)))
    seconds = (time.perf_counter() - start) / count * runs * repeats
    if seconds > _PATIENCE:
        button = _BUTTONS.get(options.method, "Run")
        raise SlowCell(
            f"Warning: This cell may take over a minute (about {seconds / 60:.0f} min), and Excel waits for it, so it was not checked further. "
            f"Put the problem on an analysis sheet and press {button}, which shows its progress and can be stopped."
        )
