"""The formulas for layers against our own limit analysis. `layers.json` keeps its answers, which take half an hour."""

import json
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.problems import rows
from benchmarks.tables import table
from georisk_xl.footing.elements import bias
from georisk_xl.footing.elements.limit_analysis import collapse
from georisk_xl.footing.elements.mesh import _cut, _mirrored, fan_mesh
from georisk_xl.footing.elements.strip import Strip
from tests.books import warned

SOLVED = Path(__file__).with_name("layers.json")
_BREADTH, _GAMMA = 2.0, 18.0


class Case(NamedTuple):
    family: str
    q: float
    soils: tuple[tuple[float, float], ...]  # c and φ
    tops: tuple[float, ...]


def _sand(phi: float) -> tuple[float, float]:
    return 0.0, float(phi)


def _clay(su: float) -> tuple[float, float]:
    return float(su), 0.0


def cases() -> Iterator[Case]:
    for phi, su, depth, q in product((30, 35, 40), (15, 30, 60, 120), (0.5, 1, 2, 4), (0, 18)):
        yield Case("Sand on clay", q, (_sand(phi), _clay(su)), (depth,))
    for su, ratio, depth in product((60, 120), (1.5, 3, 6), (0.5, 1, 2, 3)):
        yield Case("A crust on soft clay", 18, (_clay(su), _clay(su / ratio)), (depth,))
    for pair, depth, q in product(((40, 30), (38, 32), (42, 28), (35, 30)), (0.5, 1, 2, 4), (0, 18)):
        yield Case("Dense on loose sand", q, tuple(map(_sand, pair)), (depth,))
    for su, depth in product((45, 150), (0.2, 0.4, 0.7, 1.2)):
        yield Case("Soft on stiff clay", 18, (_clay(30), _clay(su)), (depth,))
    for pair, depth, q in product(((30, 38), (28, 42), (32, 36)), (0.2, 0.5, 1, 2), (0, 18)):
        yield Case("Loose on dense sand", q, tuple(map(_sand, pair)), (depth,))
    for su, phi, depth, q in product((25, 80), (30, 38), (0.2, 0.5, 1), (0, 18)):
        yield Case("Clay on sand", q, (_clay(su), _sand(phi)), (depth,))
    orders = (
        (_sand(36), _clay(25), _sand(36)),
        (_clay(90), _clay(25), _sand(34)),
        (_sand(38), _sand(30), _clay(40)),
        (_clay(30), _sand(36), _clay(30)),
    )
    for soils, first, second in product(orders, (0.5, 1, 2), (0.4, 1, 2, 3)):
        yield Case("Three layers", 18, soils, (first, first + second))


def by_limit_analysis(case: Case) -> float:
    """The converged upper bound. For three layers the mesh is cut twice, and extrapolated from three densities."""
    (c, phi), (c_2, phi_2) = case.soils[0], min(case.soils[1:], key=lambda soil: soil[::-1])
    weight, depths = _GAMMA * _BREADTH / 2, np.array(case.tops) / _BREADTH
    strip = Strip(
        c,
        np.radians(phi),
        weight,
        float(case.q),
        thickness=depths[-1],
        c_2=c_2,
        phi_2=np.radians(phi_2),
        weight_2=weight,
    )
    if len(case.soils) == 2:
        return bias.converged_capacity(strip)

    def bound(density: float) -> float:
        mesh = fan_mesh(strip.phi, density, depths[1], doublings=bias.doublings_needed(strip))
        mesh = _mirrored(_cut(mesh.corners[mesh.corners[..., 0].mean(1) > 0], -depths[0]))
        cs, phis = np.array(case.soils)[np.searchsorted(depths, -mesh.corners[..., 1].mean(1))].T
        return collapse(mesh, Strip(cs, np.radians(phis), weight, float(case.q))).pressure

    coarse, medium, fine = map(bound, (0.5, 1.0, 2.0))
    return (
        fine
        if medium <= fine
        else fine - (medium - fine) / (min(max((coarse - medium) / (medium - fine), 2), 3.3) - 1)
    )


def by_formula(model: str, case: Case) -> tuple[float, bool]:
    """The ultimate pressure, and whether a warning came with it."""
    typed = {"B": _BREADTH, "gamma": _GAMMA, "q": case.q, "V": 100}
    for i, (c, phi) in enumerate(case.soils):
        suffix = f"_{i + 1}" * bool(i)
        typed |= {f"phi{suffix}": phi} if phi else {f"su{suffix}": c}
    typed |= {f"top_{i}": top for i, top in enumerate(case.tops, 2)}
    found, warnings = warned("GR_CAPACITY", model, rows(**typed))
    return found[0][1], bool(warnings)


def solved() -> np.ndarray:
    if not SOLVED.exists():
        SOLVED.write_text(json.dumps([round(by_limit_analysis(case), 1) for case in cases()]) + "\n")
    return np.array(json.loads(SOLVED.read_text()))


def tables() -> Iterator[str]:
    families, lines, by_family = np.array([case.family for case in cases()]), [], []
    buried = np.array([case.q > 0 for case in cases()])
    for model in ("Exact", "Hansen", "EC7", "Meyerhof", "Vesic"):
        pressures, warnings = np.array([by_formula(model, case) for case in cases()]).T
        ratios = pressures / solved()
        outside = (ratios < 0.6) | (ratios > 1.05)
        lines.append(
            [
                model,
                f"{1 - outside.mean():.0%}",
                f"{1 - outside[buried].mean():.0%}",
                f"{int(warnings[outside].sum())} of {outside.sum()}",
                f"{np.mean(1 / ratios):.2f}",
                f"{np.std(1 / ratios) / np.mean(1 / ratios):.2f}",
            ]
        )
        for family in dict.fromkeys(families) if model == "Hansen" else ():
            own = ratios[families == family]
            by_family.append(
                [family, str(len(own)), f"{own.min():.2f}", f"{np.median(own):.2f}", f"{own.max():.2f}"]
            )
    yield table(
        [
            "Factors of",
            "From 0.6 to 1.05 of FELA",
            "The same, with overburden",
            "Warned of, in the rest",
            "Mean of FELA over ours",
            "Its COV",
        ],
        lines,
    )
    yield table(["Hansen over FELA", "Cases", "Least", "Median", "Greatest"], by_family)
