"""The table of file formats. Each is known by how it starts, or else by its name."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from georisk_xl import limits
from georisk_xl.errors import UnusableFile
from georisk_xl.site import soils
from georisk_xl.site.findings import QUANTITIES, Site, too_many
from georisk_xl.site.readers import ags, bro_xml, gef, table
from georisk_xl.site.readers.rows import content_of, is_workbook, text_of

_FORMATS = (
    (r'(?im)^\s*"?(GROUP"?\s*[,;\t]\s*"?\w{4}\b"?[,;\t]*$|\*\*\??\w{4})', ".ags", ags.read),
    (r"(?i)\A\s*#\s*GEFID", ".gef", gef.read),
    (r"\A\s*<", ".xml", bro_xml.read),
)
_ORDER = {quantity: i for i, quantity in enumerate(QUANTITIES)}


def read_site(paths: Sequence[Path], reading: Callable[[str], None] = lambda file: None) -> Site:
    """All the tests of all the files, sorted by quantity, location and depth. `reading` is told of each file."""
    site = Site()
    for path in {path.resolve(): path for path in paths}.values():
        reading(path.name)
        _read_file(path, site)
    if not site.tests:
        told = "".join(f" {line}" for line in site.summary()[1:4])
        raise UnusableFile(
            f"No test was found, so check that the files hold one of: {', '.join(QUANTITIES)}.{told}"
        )
    soils.name_cone_soils(site)
    soils.infer_strata(site)
    site.tests.sort(key=lambda test: (_ORDER[test.quantity], test.location, test.depth))
    return site


def _read_file(path: Path, site: Site) -> None:
    content = content_of(path)
    text = "" if is_workbook(content) else text_of(content)
    by_start = [reader for start, _, reader in _FORMATS if re.search(start, text[:3000])]
    by_name = [reader for _, suffix, reader in _FORMATS if text and path.suffix.lower() == suffix]
    reader = next(iter(by_start + by_name), None)
    if text.count("\n") > limits.TESTS * (10 if reader else 1):
        raise too_many()
    reader(text, path.name, site) if reader else table.read(content, path.name, site)
