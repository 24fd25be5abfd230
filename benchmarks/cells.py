"""What a user feels: capacities, β, a whole template, a sheet of β, and the first call."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.problems import NON_NORMAL, PAD, footing, rows
from benchmarks.solver import beta_by_slsqp
from benchmarks.tables import duration, paired, table
from georisk_xl import analyse, run_workbook, worksheet_function
from georisk_xl.errors import GeoRiskError
from georisk_xl.footing.bearing.rigid_blocks import M1
from georisk_xl.footing.solvers.least_pressure import least_pressure
from georisk_xl.footing.solvers.mechanisms import mechanism
from georisk_xl.hosts.folders import template_path
from georisk_xl.hosts.headless.calculation import Calculation
from georisk_xl.hosts.headless.package import Package
from georisk_xl.hosts.headless.reader import read_snapshot
from georisk_xl.problem.builtin.strip_formula import BearingFormula
from tests.books import saved, workbook

_fresh = (700 + i / 1000 for i in count())  # a load that no cache has seen
_FIRST_CALL = "import georisk_xl; georisk_xl.worksheet_function('GR_BETA', 'M1', {})"
_MONTE_CARLO = "import georisk_xl, benchmarks.tables as t; georisk_xl.analyse('M1', {}, method='MC', samples=1e8); print(t.peak_megabytes())"


def _capacities() -> Iterator[list[str]]:
    rng = np.random.default_rng(1)
    c, phi = 20 * rng.lognormal(-0.02, 0.2, 10**6), 45 * rng.beta(98 / 3, 49 / 3, 10**6)

    def vesic() -> np.ndarray:
        angle = np.radians(phi)
        tan = np.tan(angle)
        nq = np.exp(np.pi * tan) * np.tan(np.pi / 4 + angle / 2) ** 2
        return c * (nq - 1) / tan + 36 * (nq + 1) * tan

    ours, theirs = paired(lambda: BearingFormula(M1)(c, phi, 18.0, 2.0), vesic)
    soils = np.column_stack([c, 0 * c, 18 + 0 * c, np.radians(phi), 0 * c])[:2000]
    gap = np.abs(
        BearingFormula(M1)(c[:2000], phi[:2000], 18.0, 2.0) / least_pressure(mechanism(True, 12), soils)[0]
        - 1
    ).max()
    yield [
        "A million M1 capacities",
        f"{duration(ours)}: {ours / theirs:.1f} times Vesic's formula in NumPy",
        "20 times",
    ]
    yield ["Their worst gap to the direct solver, in 2,000", f"{gap:.1e}", "1e-6"]


def _beta() -> list[str]:
    ours, solver = paired(
        lambda: worksheet_function("GR_BETA", "M1", footing(NON_NORMAL, load=next(_fresh))),
        lambda: beta_by_slsqp(700),
    )
    assert abs(beta_by_slsqp(700) - 3.237) < 1e-3
    return [
        "`GR_BETA` on M1",
        f"{duration(ours)}: {solver / ours:,.0f} times as fast as FORM around SLSQP",
        "100 times; 5 ms",
    ]


def _exact() -> list[str]:
    models = "Exact", "M1"
    cell = paired(
        *(
            lambda m=m: worksheet_function("GR_BETA", m, footing(NON_NORMAL, load=next(_fresh)))
            for m in models
        ),
        rounds=200,
    )
    many = paired(
        *(lambda m=m: analyse(m, footing(NON_NORMAL, load=700), method="MC", samples=1e6) for m in models),
        rounds=9,
    )
    return [
        "Exact over M1: `GR_BETA`; a million samples",
        f"{cell[0] / cell[1]:.2f}; {many[0] / many[1]:.2f}",
        "1; 1",
    ]


def _pad() -> list[str]:
    pad, strip = paired(
        lambda: worksheet_function("GR_BETA", "EC7", rows(**PAD | {"V_dead": ("normal", next(_fresh), 80)})),
        lambda: worksheet_function("GR_BETA", "M1", footing(NON_NORMAL, load=next(_fresh))),
        rounds=200,
    )
    return [
        "`GR_BETA` on a pad with six random variables and two modes",
        f"{duration(pad)}: {pad / strip:.1f} times the M1 strip",
        "3 times",
    ]


def _layers(top: float) -> list[str]:
    below = {
        "top_2": top,
        "su_2": ("lognormal", 110, 0.25),
        "top_3": top + 2,
        "phi_3": ("lognormal", 36, 0.08),
    }
    three, one = paired(
        *(
            lambda more=more: worksheet_function(
                "GR_BETA", "EC7", rows(**PAD | more | {"V_dead": ("normal", next(_fresh), 80)})
            )
            for more in (below, {})
        ),
        rounds=200,
    )
    return [
        f"The same pad on three random layers, with clay from {top:g} m",
        f"{duration(three)}: {three / one:.1f} times that",
        "3 times",
    ]


def _evidence() -> list[str]:
    loads = ["V_dead", "V_live", "H_live", "M_live"]
    evidence = [
        ["Observed", "Value", "SD", *loads],
        ["survived", None, None, 1100, 500, 100, 80],
        ["capacity", 6000, 600, 0, 1000, 0, 0],
        ["phi", 34, 2, *[None] * 4],
    ]
    after, before = paired(
        lambda: worksheet_function(
            "GR_UPDATE", "EC7", rows(**PAD | {"V_dead": ("normal", next(_fresh), 80)}), evidence
        ),
        lambda: worksheet_function("GR_BETA", "EC7", rows(**PAD | {"V_dead": ("normal", next(_fresh), 80)})),
        rounds=30,
    )
    return [
        "`GR_UPDATE` on that pad, with three rows of evidence",
        f"{duration(after)}: {after / before:.0f} times its `GR_BETA`",
        "30 times",
    ]


def _schedule() -> Iterator[list[str]]:
    def cases(count: int) -> list[list[Any]]:
        shares = np.random.default_rng(int(1000 * next(_fresh))).uniform(0.6, 1.3, (count, 4))
        return [
            ["Name", "B", "V_dead", "V_live", "H_live"],
            *(["F", *line] for line in (shares * [2, 900, 300, 90]).tolist()),
        ]

    def one_by_one() -> None:
        for _, breadth, dead, live, push in cases(200)[1:]:
            loads = {
                "V_dead": ("normal", dead, 80),
                "V_live": ("gumbel", live, 0.25),
                "H_live": ("gumbel", push, 0.25),
            }
            own = rows(**PAD | loads | {"B": breadth})
            worksheet_function("GR_BETA", "EC7", own)
            with suppress(GeoRiskError):
                worksheet_function("GR_DESIGN", "EC7", own, 3.8)

    few, many, pairs = paired(
        *(
            lambda n=n: worksheet_function("GR_SCHEDULE", "EC7", rows(**PAD), cases(n), 3.8)
            for n in (200, 2000)
        ),
        one_by_one,
        rounds=3,
    )
    yield [
        "`GR_SCHEDULE` of 200 such pads",
        f"{duration(few)}: {few / pairs:.2f} of 200 pairs of cells",
        "0.2; 2 s",
    ]
    yield ["The same, of 2,000", f"{duration(many)}: {many / few:.1f} times that", "12 times"]


def _templates() -> Iterator[list[str]]:
    def recalculation(name: str, sheet: str, row: int) -> Callable[[], None]:
        book = read_snapshot(Package(template_path(name)))
        load = book.cells[sheet].values[row, 3]

        def recalculate() -> None:
            book.cells[sheet].values[row, 3] = load + next(_fresh) - 700
            assert not Calculation(book, set()).run().errors

        return recalculate

    loads = {
        "footing": ("Footing", 13, "0.3 s"),
        "pad": ("Pad", 16, "0.3 s"),
        "seismic": ("Footing", 13, ""),
    }
    times = paired(*(recalculation(name, sheet, row) for name, (sheet, row, _) in loads.items()), rounds=9)
    for (name, (*_, target)), time in zip(loads.items(), times):
        yield [f"The `{name}` template, after a change of load", duration(time), target]


def _thousand_cells(folder: Path) -> list[str]:
    def sheet() -> Path:
        cells = {f"A{7 * i + 1}": footing(NON_NORMAL, load=next(_fresh) + i / 2) for i in range(1000)}
        cells |= {f"K{7 * i + 1}": f'=GR_BETA("M1",A{7 * i + 1}:I{7 * i + 6})' for i in range(1000)}
        return saved(workbook(S=cells), folder, f"{next(_fresh)}.xlsx")

    books = [sheet() for _ in range(4)]
    return [
        "1,000 different `GR_BETA` cells, from file to file",
        duration(*paired(lambda: run_workbook(books.pop()), rounds=3)),
        "3 s",
    ]


def tables() -> Iterator[str]:
    def python(script: str) -> bytes:
        return subprocess.run(
            [sys.executable, "-c", script.format(footing(NON_NORMAL, load=700))],
            check=True,
            stdout=subprocess.PIPE,
        ).stdout

    with tempfile.TemporaryDirectory() as folder:
        lines = [
            *_capacities(),
            _beta(),
            _exact(),
            _pad(),
            _layers(3),
            _layers(2.2),
            _evidence(),
            *_schedule(),
            *_templates(),
            _thousand_cells(Path(folder)),
        ]
    lines.append(
        ["A new process, to its first `GR_BETA`", duration(*paired(lambda: python(_FIRST_CALL))), "1 s"]
    )
    lines.append(
        [
            "Peak memory of Monte Carlo with 1e8 samples of M1",
            f"{float(python(_MONTE_CARLO)):.0f} MB",
            "500 MB",
        ]
    )
    yield table(["What", "Measured", "Target"], lines)
