"""Finished runs on disk, so that a killed analysis resumes where it stopped.

The methods are deterministic: run again, they ask for the same points and find them here.

Format 1 is a file of JSON lines. The first is {"format": 1}. Each later one is
{"u": SHA-256 of the point, "response": number, "slopes": [numbers]}.
"""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.reliability.workers import Workers

FORMAT = 1
_TASKS_IN_MEMORY = 512


class RunStore:
    """The runs of one model. `identity` must change whenever the model's answers would."""

    def __init__(self, folder: Path | None, identity: str) -> None:
        self.path = (
            folder and folder / f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}.runs{FORMAT}.jsonl"
        )
        self.runs: dict[str, tuple[float, Array]] = {}
        with suppress(OSError):
            for line in self.path.read_bytes().splitlines() if self.path else ():
                with suppress(ValueError, KeyError, TypeError):  # the header, or a line cut short by a kill
                    run = json.loads(line)
                    self.runs[run["u"]] = float(run["response"]), np.array(run["slopes"], dtype=float)

    def run(
        self,
        u: Array,
        workers: Workers,
        solver: Callable[[Any], Any],
        task: Callable[[Array], Any],
        result: Callable[[Array, Any], tuple[float, Array]],
        progress: Callable[[int], None],
    ) -> tuple[Array, Array]:
        """Responses and slopes at each point: result(point, solver(task(point))), where not yet known."""
        keys = [hashlib.sha256(np.ascontiguousarray(point).tobytes()).hexdigest() for point in u]
        missing = list({key: i for i, key in enumerate(keys) if key not in self.runs}.values())
        done = len(u) - len(missing)
        for start in range(0, len(missing), _TASKS_IN_MEMORY):
            rows = missing[start : start + _TASKS_IN_MEMORY]
            for i, solution in workers.map(solver, [task(u[row]) for row in rows], lambda: progress(done)):  # noqa: B023
                self._keep(keys[rows[i]], *result(u[rows[i]], solution))
                done += 1
                progress(done)
        return np.array([self.runs[key][0] for key in keys]), np.array([self.runs[key][1] for key in keys])

    def _keep(self, key: str, response: float, slopes: Array) -> None:
        self.runs[key] = response, slopes
        if self.path is None or np.isnan(response):
            return
        with suppress(OSError):  # a full disk costs the resume, not the analysis
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="utf-8") as file:
                header = "" if file.tell() else json.dumps({"format": FORMAT})
                file.write(
                    header + "\n" + json.dumps({"u": key, "response": response, "slopes": slopes.tolist()})
                )
