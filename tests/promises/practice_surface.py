"""What commit 9330d54 added to the public surface. `surface.py` has what came before, and says how to record it.

The folder for this one is `released-practice`.
"""

import json
import os
import shutil
import sys
import warnings
from pathlib import Path

import georisk_xl

sys.path.insert(0, str(Path(__file__).parent))
from surface import _sheet_of, as_json, command

HEADER = ["Name", "Distribution", "Mean", "COV", "Characteristic", "Unit", "DOF", "Theta x", "Theta y"]


def table(**entries):
    return [
        HEADER,
        *(
            [name, *entry] if isinstance(entry, tuple) else [name, None, entry]
            for name, entry in entries.items()
        ),
    ]


SAND = {"phi": ("lognormal", 33, 0.08, 29), "gamma": 18, "B": 2, "D": 1.2}
LOADS = {"V_dead": ("normal", 800, 0.1), "V_live": ("gumbel", 300, 0.25, 440)}
SIDEWAYS = {"H_live": ("gumbel", 90, 0.25, 130), "M_live": 100, "HL_dead": 20, "ML": 40}
PAD = table(**SAND, **LOADS, **SIDEWAYS, L=3, c=2, delta=30, water=1, gamma_sat=20, gamma_footing=22, q=3)
CODED = table(**SAND, **LOADS, H_live=("gumbel", 90, 0.25, 130), M_dead=80, delta=30)
CLAY = table(su=("lognormal", 80, 0.25), gamma=19, B=2, D=1, V=350, strength_factor=("lognormal", 1, 0.1))
STIFF = {"E": ("lognormal", 30, 0.3, None, "MPa"), "nu": 0.3, "limit": (None, 25, None, None, "mm")}
BLOWS = {"N": ("lognormal", 20, 0.3), "limit": 0.025, "settlement_factor": ("lognormal", 1, 0.3)}
CASES = [["Name", "B", "V_dead"], *([f"F{i}", 1.8 + 0.2 * i, 500 + 100 * i] for i in range(5))]
TESTS, DEPTHS = [[31], [None], [35], [28], [33], [30]], [[1], [2], [3], [4], [5], [6]]
FORMULAS = ["EC7", "Hansen", "Meyerhof", "Vesic"]
STRIPS = ["Exact", "Terzaghi", "M1", "Prandtl"]
SQUARE = "shape=square"
CALLS = {
    **{f"capacity {m}": ["GR_CAPACITY", m, PAD] for m in FORMULAS},
    **{f"beta {m}": ["GR_BETA", m, PAD] for m in FORMULAS},
    **{f"clay {m}": ["GR_CAPACITY", m, CLAY] for m in FORMULAS + STRIPS},
    **{f"bearing {m}": ["GR_BEARING", 10, 30, 18, 2, 5, m] for m in STRIPS},
    **{f"shape {s}": ["GR_BETA", "Hansen", CLAY, None, f"shape={s}"] for s in ("strip", "square", "circle")},
    **{f"mode {m}": ["GR_BETA", "EC7", PAD, None, f"mode={m}"] for m in ("bearing", "sliding")},
    "gradient": ["GR_BETA", "Exact", [*CLAY, ["su_gradient", None, 5]]],
    "two layers": [
        "GR_CAPACITY",
        "FELA",
        table(su=60, su_2=40, thickness=1, gamma_2=17, B=2, V=300),
        "mesh=coarse",
    ],
    "lower bound": ["GR_BEARING", 20, 20, 18, 2, 0, "FELA", 0, "bound=lower; mesh=coarse"],
    "US units": [
        "GR_DESIGN",
        "EC7",
        table(**SAND | {"B": (None, 6, None, None, "ft")}, **LOADS),
        3.8,
        None,
        SQUARE,
    ],
    "elastic": ["GR_CAPACITY", "Elastic", table(**STIFF, **LOADS, B=2, L=3, thickness=3, E_2=60000)],
    "burland": [
        "GR_CAPACITY",
        "Burland",
        table(**SAND, **BLOWS, **LOADS, thickness=1),
        f"{SQUARE}; preloaded=yes",
    ],
    "both checks": ["GR_CAPACITY", "EC7, Burland", table(**SAND, **BLOWS, **LOADS), SQUARE],
    "both designs": [
        "GR_DESIGN",
        "EC7, Elastic",
        table(**SAND, **STIFF, **LOADS),
        [3.8, 1.5],
        None,
        f"{SQUARE}; step=0.05",
    ],
    "eurocode": ["GR_EUROCODE", "EC7", CODED, None, SQUARE],
    "national annex": [
        "GR_EUROCODE",
        "Hansen",
        CODED,
        None,
        f"{SQUARE}; DA2.bearing=1.5; DA1-2.live=1.5; step=0.1",
    ],
    "schedule": ["GR_SCHEDULE", "EC7", CODED, CASES, 3.8, None, SQUARE],
    "schedule of both": [
        "GR_SCHEDULE",
        "EC7, Burland",
        table(**SAND, **BLOWS, **LOADS),
        CASES,
        [3.8, 1.5],
        None,
        SQUARE,
    ],
    "fragility": ["GR_FRAGILITY", "EC7", CODED, [300, 600], None, SQUARE],
    "no omission": ["GR_FORM", "EC7", CLAY, None, "omission=no"],
    "few tests": ["GR_BETA", "EC7", table(**SAND | {"phi": ("lognormal", 33, 0.08, None, None, 6)}, V=500)],
    "a safety factor": [
        "GR_BETA",
        "R/S",
        table(R=("normal", 10, 0.2), S=("normal", 5, 0.3)),
        None,
        "fails=<1",
    ],
    "fit": ["GR_FIT", TESTS, "normal", DEPTHS, "prior=phi; error=2%; average=2; theta=1"],
    "fit with a COV": ["GR_FIT", TESTS, None, None, "cov=10%"],
    "statistics": ["GR_STATISTICS", TESTS, DEPTHS],
}
TEMPLATES = ["pad", "eurocode", "schedule", "site"]
WORKBOOKS = [*TEMPLATES, "imported"]
_LOG = "Location,Depth (m),Soil,N\n" + "".join(
    f"BH1,{1 + i / 2},SAND,{n}\n" for i, n in enumerate([14, 17, 15, 19, 16, 22])
)
_LAYERED = table(
    su=("lognormal", 60, 0.2, None, "kPa", None, 20, 4),
    su_2=40,
    thickness=1,
    B=2,
    V=(None, 0.45, None, None, "MN/m"),
)


def call(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return georisk_xl.worksheet_function(*CALLS[name])


def record(folder):
    scratch = folder / "scratch"
    scratch.mkdir()
    os.chdir(scratch)
    os.environ["GEORISK_XL_RUNS"] = str(folder / "runs")
    for name in TEMPLATES:
        command("new", name)
    Path("log.csv").write_text(_LOG)
    command("import", "log.csv", "--output", "imported.xlsx")
    settings = [
        ["Settings"],
        ["method", "MC"],
        ["samples", 12],
        ["mesh", "coarse"],
        ["correct", "no"],
        ["terms", 3],
    ]
    _sheet_of("finished.xlsx", [["Model", "FELA"], ["Variables"], *_LAYERED, [], *settings])
    answers = {
        "calls": {name: call(name) for name in CALLS},
        "workbooks": {
            name: as_json(f"{name}.xlsx", folder / f"{name}.xlsx") for name in [*WORKBOOKS, "finished"]
        },
    }
    (folder / "answers.json").write_text(json.dumps(answers) + "\n", encoding="ascii")
    shutil.rmtree(scratch)


if __name__ == "__main__":
    record(Path.cwd())
