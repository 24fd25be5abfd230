"""An invented site and building, for the demo and the template `building`."""

from itertools import pairwise

import numpy as np

from georisk_xl.cells.values import Value

_BAYS, _LINES = (0.0, 7.5, 15.0, 22.5, 30.0), {"A": 0.0, "B": 8.0, "C": 16.0}  # m
_SOILS = ("MADE GROUND: brick and ash", "Medium dense brown SAND", "Stiff grey CLAY")


def places() -> list[list[Value]]:
    return [[f"{line}{i}", x, y] for line, y in _LINES.items() for i, x in enumerate(_BAYS, 1)]


def reactions() -> list[list[Value]]:
    """Of a framed office, in kN and kN·m, with Z up."""
    rows: list[list[Value]] = [
        ["Joint", "Load case", "FX (kN)", "FY (kN)", "FZ (kN)", "MX (kNm)", "MY (kNm)"]
    ]
    for line in _LINES:
        for i, x in enumerate(_BAYS, 1):
            across, along = (x == _BAYS[-1]) - (x == 0), (line == "C") - (line == "A")
            share = (0.55 if across else 1) * (0.55 if along else 1)
            cases = {
                "Dead": (-8 * across, -9 * along, 1150 * share, 0, 0),
                "Office": (-3 * across, -3 * along, 420 * share, 0, 0),
                "Snow": (0, 0, 45 * share, 0, 0),
                "Wind X": (-12, 0, 25 * across, 0, -10),
                "Wind Y": (0, -18, 40 * along, 15, 0),
            }
            rows += [
                [f"{line}{i}", case, *(float(round(force, 1)) for force in forces)]
                for case, forces in cases.items()
            ]
    return rows


def site_file() -> str:
    """Five boreholes, in AGS4."""
    rng = np.random.default_rng(3)
    groups: dict[str, list[tuple[object, ...]]] = {
        "GEOL": [("LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_DESC"), ("", "m", "m", "")],
        "ISPT": [("LOCA_ID", "ISPT_TOP", "ISPT_NVAL", "ISPT_ERAT"), ("", "m", "", "%")],
        "TRIT": [("LOCA_ID", "SAMP_TOP", "TRIT_CU", "TRIT_BDEN"), ("", "m", "kPa", "Mg/m3")],
        "CONS": [
            ("LOCA_ID", "SAMP_TOP", "CONS_INCN", "CONS_INCF", "CONS_INMV"),
            ("", "m", "", "kPa", "m2/MN"),
        ],
        "WSTG": [("LOCA_ID", "WSTG_DPTH"), ("", "m")],
    }
    for i in range(5):
        hole, tops = f"BH{i + 1}", (0, round(0.7 + 0.2 * (i % 3), 1), round(4.8 + 0.15 * i, 2), 12)
        groups["GEOL"] += [(hole, *ends, soil) for ends, soil in zip(pairwise(tops), _SOILS)]
        groups["ISPT"] += [
            (hole, depth, round(19 * rng.lognormal(0, 0.2)), 65) for depth in (1.5, 2.5, 3.5, 4.5)
        ]
        groups["TRIT"] += [(hole, depth, round(115 * rng.lognormal(0, 0.2)), 2.02) for depth in (6, 7.5, 9)]
        groups["CONS"] += [
            (hole, 6.5, step, stress, round(0.1 * rng.lognormal(0, 0.25), 3))
            for step, stress in ((1, 100), (2, 200))
        ]
        groups["WSTG"].append((hole, round(2.6 + 0.2 * i, 1)))
    lines = [
        line
        for name, (headings, units, *rows) in groups.items()
        for line in (
            ("GROUP", name),
            ("HEADING", *headings),
            ("UNIT", *units),
            *(("DATA", *row) for row in rows),
            (),
        )
    ]
    return "".join(",".join(f'"{item}"' for item in line) + "\n" for line in lines)
