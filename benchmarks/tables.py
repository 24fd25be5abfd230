"""Timing, and the Markdown that the docs hold."""

import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import median
from typing import Any


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    return "\n".join(
        "| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows]
    )


def seconds(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def paired(*works: Callable[[], Any], rounds: int = 5) -> list[float]:
    """The median time of each, taken by turns after one round to warm up."""
    times = [[seconds(work) for work in works] for _ in range(rounds + 1)]
    return [median(column) for column in zip(*times[1:])]


def duration(time: float) -> str:
    return (
        f"{time:.3g} s"
        if time >= 0.9995
        else f"{1e3 * time:.3g} ms"
        if time >= 1e-4
        else f"{1e6 * time:.3g} µs"
    )


def peak_megabytes() -> float:
    """Of this process, on Linux. getrusage would count the parent that it was forked from."""
    return 1.024e-3 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
