"""Measures one library on one row: the median over seeds, as many as fit in 20 seconds."""

import json
import sys
import time
from importlib import import_module

import numpy as np

from benchmarks.tables import peak_megabytes

if __name__ == "__main__":
    side, row, size = sys.argv[1:]
    work, results = getattr(import_module(f"benchmarks.peers.{side}"), row, None), []
    while work and len(results) < 22 and sum(result[2] for result in results) < 20:
        start = time.perf_counter()
        results.append((*work(int(size), len(results)), time.perf_counter() - start))
    answer, runs, seconds = np.median(results[1:] or results or [[0] * 3], axis=0)  # the first warms up
    print(
        json.dumps(
            work and {"answer": answer, "runs": runs, "seconds": seconds, "megabytes": peak_megabytes()}
        )
    )
