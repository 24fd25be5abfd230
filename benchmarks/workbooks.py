"""A user's own cells as the model, and large workbooks."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.tables import duration, paired, seconds, table
from georisk_xl import run_workbook
from georisk_xl.cells.areas import Area
from georisk_xl.formulas.chain import Chain
from georisk_xl.hosts.headless.package import Package
from georisk_xl.hosts.headless.reader import read_snapshot
from tests.books import R_AND_S, run, saved, workbook
from tests.office import Office

_STEPS = (
    "=G{0}*0.9+SIN($B$3)",
    "=SQRT(ABS(G{0}))+$B$2",
    "=MAX(G{0},$B$3)^2/9",
    "=IF(G{0}>$B$2,G{0}-1,G{0}+1)",
    "=G{0}*EXP(-$B$3/50)",
)
_LARGE = (
    "import sys, georisk_xl.hosts.headless.run as r, benchmarks.tables as t; base = t.peak_megabytes(); "
    "print(t.seconds(lambda: r.run_workbook(sys.argv[1])), t.peak_megabytes() - base)"
)


def _by_hand(r: np.ndarray, s: np.ndarray) -> np.ndarray:
    g = r
    for _ in range(10):
        g = np.maximum(np.sqrt(np.abs(g * 0.9 + np.sin(s))) + r, s) ** 2 / 9
        g = np.where(g > r, g - 1, g + 1) * np.exp(-s / 50)
    return g


def _cell_model(folder: Path) -> Iterator[list[str]]:
    path = run(
        folder, S={"A1": R_AND_S, "G1": [["=B2"], *([_STEPS[i % 5].format(i + 1)] for i in range(50))]}
    ).output
    chain = Chain(read_snapshot(Package(path)), {Area.at("S", 2, 2): "r", Area.at("S", 3, 2): "s"})
    chain.follow([last := Area.at("S", 51, 7)])
    program = chain.program([chain.varying[last]])
    r, s = np.random.default_rng(1).normal([[10], [5]], [[2], [1.5]], (2, 10**6))
    assert np.allclose(program({"r": r, "s": s}, len(r))[0], _by_hand(r, s))
    ours, by_hand = paired(lambda: program({"r": r, "s": s}, len(r)), lambda: _by_hand(r, s))
    yield [
        "A million samples of a 50-cell model",
        f"{duration(ours)}: {ours / by_hand:.2f} times the same in NumPy",
        "3 times",
    ]
    office = Office(folder, extension=False)
    try:
        office.open(path)
        each = office.seconds_a_recalculation("S!B2", "S!G51", 3000) - office.seconds_a_recalculation(
            "S!C2", "S!C3", 3000
        )
    finally:
        office.quit()
    yield [
        "The same in LibreOffice, less the time to set and read a cell",
        f"{duration(each)} a sample: {each / ours * 1e6:,.0f} times ours",
        "500 times",
    ]


def _large(folder: Path, cells: int) -> list[str]:
    rows = [
        [*(i + j / 8 for j in range(8)), f"=SUM(A{i}:H{i})", f"=I{i}*2"] for i in range(1, cells // 10 + 1)
    ]
    path = saved(workbook(Data={"A1": rows}, S={"A1": R_AND_S, "E1": '=GR_BETA("R-S",A1:C3)'}), folder)
    taken, megabytes = map(
        float,
        subprocess.run(
            [sys.executable, "-c", _LARGE, path], stdout=subprocess.PIPE, check=True
        ).stdout.split(),
    )
    return [
        f"`run` on {cells:,} cells, a fifth of them formulas",
        f"{duration(taken)}, {megabytes:.0f} MB more",
        "linear",
    ]


def _long_chain(folder: Path, length: int) -> list[str]:
    chain = [["=B2"], *([f"=G{i}+$B$3/{length}"] for i in range(1, length))]
    path = saved(
        workbook(S={"A1": R_AND_S, "E1": f'=GR_BETA(G{length},A1:C3,,"fails=<9")', "G1": chain}), folder
    )
    return [
        f"`run` for β of a chain of {length:,} formulas",
        duration(seconds(lambda: run_workbook(path))),
        "linear",
    ]


def _import(folder: Path, count: int) -> list[str]:
    rows = (f"BH{i // 50},{i % 50 * 0.3 + 0.5:.1f},SAND,{10 + i * 7 % 23}\n" for i in range(count))
    (path := folder / f"{count}.csv").write_text("Location,Depth,Soil,N\n" + "".join(rows))
    script = "import sys, georisk_xl.cli as c, benchmarks.tables as t; c.main(['import', sys.argv[1], '-o', sys.argv[1] + '.xlsx']); print(t.peak_megabytes())"
    start = time.perf_counter()
    printed = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True).stdout
    return [
        f"`import` of {count:,} tests, from the start of Python",
        f"{duration(time.perf_counter() - start)}, {float(printed.split()[-1]):.0f} MB in all",
        "3 s" if count <= 10_000 else "1 GB",
    ]


def tables() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        yield table(
            ["What", "Measured", "Target"],
            [
                *_cell_model(Path(folder)),
                *(_large(Path(folder), cells) for cells in (10_000, 100_000)),
                *(_long_chain(Path(folder), length) for length in (2_000, 20_000)),
                *(_import(Path(folder), count) for count in (10_000, 99_000)),
            ],
        )
