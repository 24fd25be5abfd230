"""An invented building, as each structural program would export it."""

ACTIONS = [
    ["Name", "Kind", "Group", "Reverse"],
    ["Dead", "dead", None, None],
    ["Office", "live", None, None],
    ["Snow", "snow", None, None],
    ["WindX", "wind", "wind", "yes"],
    ["WindY", "wind", "wind", None],
]
FORCES = {  # V, H, M, HL and ML
    "11": [
        (620, 12, -18, 5, 9),
        (210, 4, -6, 0, 3),
        (45, 0, 0, 0, 0),
        (-60, 38, 55, 0, 0),
        (30, 0, 0, -25, 20),
    ],
    "12": [
        (1150, 0, 0, -8, 30),
        (480, 0, 0, -3, 12),
        (90, 0, 0, 0, 0),
        (0, 45, 70, 0, 0),
        (-20, 0, 0, 40, 65),
    ],
    "13": [(160, -6, 10, 0, 0), (30, 0, 0, 0, 0), (25, 0, 0, 0, 0), (-95, 22, 15, 0, 0), (15, 0, 0, 12, -6)],
}
CASES = [row[0] for row in ACTIONS[1:]]


def each(forces=FORCES):
    return [(name, case, line) for name, lines in forces.items() for case, line in zip(CASES, lines)]


def plain(forces=FORCES):
    return [
        ["Name", "Case", "V", "H", "M", "HL", "ML"],
        *([name, case, *line] for name, case, line in each(forces)),
    ]


def _reaction(v, h, m, hl, ml):
    """By statics, with Z up: the load is V down at (M/V, ML/V), with H and HL; and the reaction is its opposite."""
    return [-h, -hl, v, ml, -m, 0]


def etabs():
    kip, foot = 4.4482216152605, 0.3048
    header = [
        "Story",
        "Label",
        "Unique Name",
        "Output Case",
        "Case Type",
        "Step Type",
        "Step Number",
        "FX",
        "FY",
        "FZ",
        "MX",
        "MY",
        "MZ",
    ]
    rows = [["TABLE:  Joint Reactions"], header, [*[None] * 7, *["kip"] * 3, *["kip-ft"] * 3]]
    for name, case, line in each():
        scaled = [value / kip / (foot if i > 2 else 1) for i, value in enumerate(_reaction(*line))]
        rows.append(["Base", int(name), 100 + int(name), case, "LinStatic", None, None, *scaled])
    rows += [["Base", 11, 111, "Modal", "LinModEigen", "Mode", 1, *[0.1] * 6]]
    return rows + [
        ["Base", 11, 111, "ULS", "Combination", step, None, *[9000] * 6] for step in ("Max", "Min")
    ]


def sap2000():
    rows = [
        ["Joint", "OutputCase", "CaseType", "StepType", "F1", "F2", "F3", "M1", "M2", "M3"],
        [*["Text"] * 4, *["KN"] * 3, *["KN-m"] * 3],
    ]
    return (
        rows
        + [
            [name, case, "LinStatic", None, *(f"{value:.3f}".replace(".", ",") for value in _reaction(*line))]
            for name, case, line in each()
        ]
        + [["11", "C1", "Combination", None, *["0,5"] * 6]]
    )


def staad():
    rows = [
        [None, None, "Horizontal", "Vertical", "Horizontal", "Moment"],
        ["Node", "L/C", "Fx kN", "Fy kN", "Fz kN", "Mx kNm", "My kNm", "Mz kNm"],
    ]
    for name, case, line in each():
        fx, fy, fz, mx, my, mz = _reaction(*line)  # turned about X, so that Y is up and Z is the old −Y
        rows.append(
            [
                int(name) if case == "Dead" else None,
                f"{CASES.index(case) + 1} {case.upper()}",
                fx,
                fz,
                -fy,
                mx,
                mz,
                -my,
            ]
        )
    return [*rows, [None, "101 1.35DL + 1.5LL", *[9000] * 6]]


def robot():
    rows = [["Node/Case", "FX (kN)", "FY (kN)", "FZ (kN)", "MX (kNm)", "MY (kNm)", "MZ (kNm)"]]
    rows += [[f" {name}/ {CASES.index(case) + 1}", *_reaction(*line)] for name, case, line in each()] + [
        [" 11/ 9 (C)", *[9000] * 6]
    ]
    for number, case in enumerate(CASES, 1):
        rows += [[f"Case {number}", case], ["Sum of val.", *[9000] * 6], ["Sum of reac.", *[9000] * 6]]
    return rows


def rfem():
    rows = [
        ["Node", None, "Support Forces [kN]", None, None, "Support Moments [kNm]"],
        ["No.", "LC", "PX", "PY", "PZ", "MX", "MY", "MZ"],
    ]
    for name, case, line in each():
        fx, fy, fz, mx, my, mz = _reaction(*line)  # the opposite, turned about X so that Z is down
        rows.append([int(name), case, -fx, fy, fz, -mx, my, mz])
    return [*rows, ["Σ Supp.", "Dead", *[9000] * 6], ["Σ Loads", None, *[9000] * 6]]
