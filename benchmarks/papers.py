"""The papers' tables on uniform soil, through workbooks. "Exact" values were solved with SciPy, apart from this package."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

from benchmarks.problems import NON_NORMAL, NORMAL, footing
from benchmarks.tables import table
from georisk_xl import run_workbook
from georisk_xl.hosts.folders import cores, template_path
from tests.books import run

WIDE = [NON_NORMAL[0], ["phi", "beta", 30, 3, None, 0, 60]]


def analysed(template: str, folder: Path, **overrides: Any) -> dict[str, Any]:
    """A template's first analysis. Finite element runs are kept in the folder alone."""
    with mock.patch.dict(os.environ, GEORISK_XL_RUNS=str(folder)):
        found = run_workbook(
            template_path(template), folder / "out.xlsx", overrides=overrides, workers=cores()
        )
    assert not found.errors, found.errors
    return found.analyses[0]


def _cells(folder: Path, variables: list, *formulas: str) -> list[Any]:
    found = run(
        folder, S={"A1": variables} | {f"K{10 * i + 1}": formula for i, formula in enumerate(formulas)}
    )
    assert not found.errors, found.errors
    return list(found.cells.values())


def _massih_static(folder: Path) -> str:
    cases = [
        (
            "normal",
            NORMAL,
            0,
            {500: (4.17, 4.167), 700: (3.27, 3.267), 900: (2.54, ""), 1300: (1.45, 1.448), 1900: (0.34, "")},
        ),
        (
            "normal",
            NORMAL,
            -0.5,
            {500: (5.87, 5.871), 700: (4.48, 4.476), 900: (3.38, ""), 1300: (1.85, 1.849), 1900: (0.41, "")},
        ),
        ("lognormal, beta 0–60", WIDE, 0, {500: (4.59, 4.621), 700: (3.41, 3.430), 1300: (1.42, "")}),
        ("lognormal, beta 0–60", WIDE, -0.5, {500: (6.20, 6.260), 700: (4.51, 4.549), 1300: (1.79, "")}),
    ]
    rows = []
    for name, soil, rho, loads in cases:
        for load, known in loads.items():
            beta, point = _cells(
                folder,
                footing(soil, load=load),
                *(f'={function}("M1",A1:I6,{rho})' for function in ("GR_BETA", "GR_FORM")),
            )
            rows.append([name, rho, load, *known, f"{beta:.3f}", f"{point[1][1]:.2f}, {point[2][1]:.2f}"])
    return table(["c, φ", "ρ", "Load", "β, paper", "Exact", "Ours", "Our c*, φ*"], rows)


def _massih_seismic(folder: Path) -> str:
    cases = [
        (["kh", "exponential", 0.15], [(2.44, ""), (1.71, 1.710), (1.25, 1.253), (0.80, ""), (0.37, "")]),
        (["kh", "frechet", 0.15, None, 0.4], [(3.22, ""), (2.65, ""), (2.05, 2.050), (1.11, ""), (0.31, "")]),
    ]
    rows = []
    for kh, known in cases:
        for load, betas in zip((200, 450, 700, 1000, 1300), known):
            (beta,) = _cells(folder, footing([WIDE[1], kh], c=20, load=load), '=GR_BETA("M2",A1:I7)')
            rows.append([kh[1], load, *betas, f"{beta:.3f}"])
    return table(["kh", "Load", "β, paper", "Exact", "Ours"], rows)


def _ahmed_soubra(folder: Path) -> Iterator[str]:
    rows = []
    for pressure, pf, exact, beta in (
        (325, "3.22e-4", "2.369e-4", 3.48),
        (400, "2.34e-3", "2.163e-3", 2.84),
        (500, "1.46e-2", "1.445e-2", 2.16),
    ):
        found = analysed("subset", folder, pressure=pressure, samples=100_000)
        (ours,) = _cells(folder, footing(NON_NORMAL, pressure=pressure), '=GR_BETA("M1",A1:I6)')
        rows.append(
            [
                pressure,
                pf,
                exact,
                "{:.3e} ({:.2e} to {:.2e})".format(found["pf"], *found["interval"]),
                beta,
                f"{ours:.3f}",
            ]
        )
    yield table(["Pressure", "Pf, paper", "Exact", "Ours by SS (95% interval)", "β, paper", "Ours"], rows)
    rows = []
    for c, phi, paper, exact in (
        (0.2, 0.1, "1150.6, 418.3, 0.103", "1145.02, 415.76, 0.1029"),
        (0.1, 0.1, "1151.1, 402.2, 0.028", ""),
        (0.3, 0.1, "1149.1, 446.5, 0.203", ""),
        (0.2, 0.05, "1091.5, 225.0, 0.332", ""),
        (0.2, 0.15, "1256.1, 680.1, 0.043", ""),
    ):
        found = analysed("subset", folder, **{"c.COV": c, "phi.COV": phi})
        rows.append(
            [
                f"{c:.0%}, {phi:.0%}",
                paper,
                exact,
                f"{found['mean']:.1f}, {found['sd']:.1f}, {found['sobol']['c']:.3f}",
            ]
        )
    yield table(["COV of c, φ", "Mean, SD, Sobol index of c: paper", "Exact", "Ours by SS with PCE"], rows)


def _al_bittar_uniform(folder: Path) -> str:
    found = analysed("ak-mcs", folder)
    ours = "{:.3e} ({:.2e} to {:.2e})".format(found["pf"], *found["interval"])
    return table(
        ["Vesic's formula", "Paper", "Exact", "Ours by AK-MCS"],
        [["Pf", "6.53e-4", "6.973e-4", ours], ["Runs", 30, "", found["calls"]]],
    )


def tables() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        yield from (
            _massih_static(folder),
            _massih_seismic(folder),
            *_ahmed_soubra(folder),
            _al_bittar_uniform(folder),
        )
