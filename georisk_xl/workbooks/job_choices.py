"""The sheet Choices of a job: every value that we chose for the user, and where the inputs came from."""

from typing import Any, NamedTuple

from openpyxl import Workbook

from georisk_xl.codes.registry import CODES
from georisk_xl.version import __version__
from georisk_xl.workbooks.drafting import LAYERED_SCATTER, MODEL_FACTOR, Draft
from georisk_xl.workbooks.job import Job

_SETTLEMENT_MODELS = {"mv": "Consolidation", "qc": "Schmertmann", "N": "Burland", "E": "Elastic"}


class Choice(NamedTuple):
    label: str
    name: str  # its defined name
    value: Any
    why: str
    listed: tuple[str, ...] = ()


def _choices(job: Job) -> list[Choice]:
    ground = job.ground
    settles = next(
        (f", {model}" for name, model in _SETTLEMENT_MODELS.items() if name in ground.stiffnesses), ""
    )
    water = (
        "The highest that any hole records."
        if ground.water is not None
        else "No hole records it, so it is at the ground."
    )
    layered = len(ground.under_base) > 1
    return [
        Choice(
            "Model",
            "model",
            "EC7" + settles,
            "A bearing formula; then one for settlement, if each layer under the base has a stiffness.",
        ),
        Choice(
            "Code",
            "code",
            "EC7-DA1",
            "With its recommended factors. Give a national annex's under More options.",
            tuple(code.name for code in CODES),
        ),
        Choice(
            "Combination",
            "combination",
            None,
            "Eurocode only: 6.10 if empty, which is the safer; or 6.10ab.",
            ("6.10", "6.10ab"),
        ),
        Choice(
            "Target β",
            "target_beta",
            None,
            "If given, sizes must meet it too. EN 1990 asks for 3.8 over 50 years, in class RC2.",
        ),
        Choice("Step of B (m)", "size_step", 0.1, "Each breadth is rounded up to this."),
        Choice("L over B", "aspect", None, "Square if empty."),
        Choice(
            "Founding depth, D (m)",
            "founding_depth",
            ground.depth,
            "At least 1 m, and below the made ground in every hole but those that the doubts name.",
        ),
        Choice(
            "Height of the loads (m)",
            "load_height",
            "=founding_depth",
            "The reactions are taken at the ground, so H adds H × height to the moment.",
        ),
        Choice("Depth of water (m)", "water_depth", ground.water or 0, water),
        Choice(
            "Footing and backfill (kN/m³)",
            "footing_weight",
            22,
            "Their mean unit weight over the depth D. Reactions never include it.",
        ),
        Choice(
            "Base friction, δ (°), at most",
            "base_friction",
            30 if job.pushed else None,
            "On drained soil: this, or the characteristic φ′ if less. A usual critical-state angle.",
        ),
        Choice(
            "COV of the bearing formula",
            "bearing_scatter",
            LAYERED_SCATTER if layered else MODEL_FACTOR[4],
            "JCSS Model Code, 3.7: 0.15; or 0.23 with our own scatter on layers. It enters β alone.",
        ),
        Choice(
            "Limit of settlement (mm)",
            "settlement_limit",
            25,
            "Half of the 50 mm of EN 1997-1, Annex H, to limit the differences.",
        ),
        Choice("Age for settlement (years)", "design_life", 50, "For the creep of sand."),
        Choice(
            "COV of the settlement formula",
            "settlement_scatter",
            0.6 if "N" in ground.stiffnesses else 0.3,
            "JCSS Model Code, 3.7: 0.3. From the SPT, 0.6 (Burland and Burbidge 1985).",
        ),
        Choice(
            "Thickness of the pads (m)",
            "pad_thickness",
            0.6,
            "Only for the total of concrete. The concrete is not designed.",
        ),
        Choice("More options", "more_options", None, "Such as DA1-2.live=1.5; vertical=Y; edition=22"),
        Choice("Paper", "paper", "A4", "Of the report.", ("A4", "Letter")),
    ]


_ELSEWHERE = (
    ("Layers", "Ground", "The commonest soil at each depth. One model is used for every footing."),
    (
        "Soil properties",
        "Ground",
        "Lognormal fits, widened for few tests and for a correlation's scatter. Characteristic is the 5% value; c′ is 0.",
    ),
    (
        "Kinds of action",
        "Actions",
        "From the names of the load cases. Wind or an earthquake with no opposite case is also tried reversed.",
    ),
)


def add_choices(book: Workbook, job: Job) -> None:
    sheet = Draft(
        book,
        "Choices",
        [30, 20, 100],
        "Choices",
        "Every value here was chosen for you. Type over any of them.",
    )
    sheet.put("A4:C4", "Title block", "heading")
    for row, label in enumerate(("Job", "By", "Checked", "Date", "Revision"), 5):
        sheet.put(f"A{row}", label)
        sheet.text(f"B{row}", job.title if label == "Job" else "", "input text")
    sheet.line("A11", ["Choice", "Value", "Why"], "heading")
    choices = _choices(job)
    for row, choice in enumerate(choices, 12):
        sheet.put(f"A{row}", choice.label)
        sheet.put(f"B{row}", choice.value, "input text")
        sheet.put(f"C{row}", choice.why, "note", indent=1)
        sheet.name(choice.name, f"B{row}")
        if choice.listed:
            sheet.choices(f"B{row}", choice.listed)
    for row, (label, place, why) in enumerate(_ELSEWHERE if job.site else _ELSEWHERE[2:], 12 + len(choices)):
        sheet.line(f"A{row}", [label, f"On the sheet {place}"])
        sheet.put(f"C{row}", why, "note", indent=1)
    sheet.name("choices", f"A11:C{row}")
    doubts = [*job.ground.doubts, *job.doubts]
    for title, name, lines in (
        ("Doubts, when the files were read", "doubts", [(text,) for text in doubts]),
        ("Files, and their SHA-256", "files", job.files),
    ):
        if not lines:
            continue
        sheet.put(f"A{row + 2}:C{row + 2}", title, "heading")
        sheet.name(name, f"A{row + 3}:C{row + 2 + len(lines)}")
        for row, (text, *checksum) in enumerate(lines, row + 3):  # noqa: B020
            sheet.text(f"A{row}", text, "text" if checksum else "paragraph")
            sheet.sheet.merge_cells(f"A{row}:{'B' if checksum else 'C'}{row}")
            if checksum:
                sheet.text(f"C{row}", checksum[0], "note")
            else:
                sheet.sheet.row_dimensions[row].height = 2 + 14 * (1 + len(text) // 160)
    sheet.put(f"A{row + 2}", f"Drafted by GeoRisk XL {__version__}.", "note")
