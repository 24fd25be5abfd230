"""A document as plain data, and its typesetting."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from georisk_xl.analysis.calculation import figure
from georisk_xl.cells.values import CellError, Value
from georisk_xl.version import __version__

PAPERS = {"a4": "a4", "letter": "us-letter"}
FIELDS = ("Job", "By", "Checked", "Date", "Revision")
WIDTH = 178.0  # mm, between the margins of the narrower paper
_UNBROKEN = re.compile(r"\S{25,}")


class Heading(NamedTuple):
    text: str
    level: int = 2
    new_page: bool = False


class Text(NamedTuple):
    text: str
    size: float = 9.5


class Points(NamedTuple):
    texts: Sequence[str]


class Verdict(NamedTuple):
    word: str
    text: str


class Table(NamedTuple):
    """A width of 0 fits its text, and others share what is left. A row of one cell spans the table."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    widths: Sequence[float]
    sides: str  # l or r, for each column
    size: float = 8.0


class Shape(NamedTuple):
    kind: str  # line, dashed, area or text
    points: Sequence[tuple[float, float]]  # mm, from the top left
    colour: str = "000000"
    size: float = 0.6  # of the pen or the type, in points
    text: str = ""
    anchor: str = "left"


class Drawing(NamedTuple):
    width: float
    height: float
    shapes: Sequence[Shape]


Part = Heading | Text | Points | Verdict | Table | Drawing


def shown(value: Value, places: int | None = None) -> str:
    if isinstance(value, CellError):
        return "–"
    if isinstance(value, float):
        if places is not None:
            return f"{value:.{places}f}".replace("-", "−")
        return f"{value:.2e}" if 0 < abs(value) < 1e-4 else figure(value)
    return "" if value is None else str(value)


def _plain(item: Any) -> Any:
    if hasattr(item, "_asdict"):
        return {"type": type(item).__name__, **{key: _plain(value) for key, value in item._asdict().items()}}
    if isinstance(item, str):
        text = re.sub(r"[\x00-\x1f\x7f]", " ", item)
        # A very long word may break, or it would run out of its cell. A checksum is left whole.
        return _UNBROKEN.sub(
            lambda word: (
                word[0]
                if re.fullmatch("[0-9a-f]{64}", word[0])
                else "\u200b".join(re.findall(".{1,12}", word[0]))
            ),
            text,
        )
    return [_plain(each) for each in item] if isinstance(item, list | tuple) else item


def typeset(parts: Sequence[Part], title: str, fields: Mapping[str, str], paper: str) -> bytes:
    import typst  # slow to import

    data = {
        "title": _plain(title),
        "author": _plain(fields.get("By", "")),
        "version": __version__,
        "paper": PAPERS[paper],
        "fields": _plain([(name, fields.get(name, "")) for name in FIELDS]),
        "blocks": _plain(list(parts)),
    }
    pdf = typst.compile(
        Path(__file__).with_name("page.typ").read_bytes(),
        sys_inputs={"data": json.dumps(data, allow_nan=False)},
    )
    assert isinstance(pdf, bytes)
    return pdf
