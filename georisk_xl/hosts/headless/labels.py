"""What a sheet calls a cell."""

from georisk_xl.cells.areas import Area, Place
from georisk_xl.cells.book import WORKINGS
from georisk_xl.hosts.snapshot import Snapshot

_REACH, _LONGEST = 4, 60  # cells along a row; characters


def label_of(book: Snapshot, cell: Area) -> str:
    """The text to its left, with only empty cells between; else that just above it, unless it has a number beside it."""
    if cell.sheet == WORKINGS:  # its neighbours are other formulas' parts
        return ""
    sheet = book.cells[cell.sheet]

    def next_filled(row: int, way: int) -> Place | None:
        places = ((row, cell.left + way * step) for step in range(1, _REACH + 1))
        return next((place for place in places if place in sheet.values), None)

    beside = next_filled(cell.top - 1, 1)
    taken = beside and isinstance(sheet.values[beside], float)
    for place in next_filled(cell.top, -1), None if taken else (cell.top - 1, cell.left):
        text = sheet.values.get(place) if place and place not in sheet.arrays else None
        if isinstance(text, str) and 0 < len(text.strip()) <= _LONGEST:
            return " ".join("".join(c if c.isprintable() else " " for c in text).split()).rstrip(" :=")
    return ""
