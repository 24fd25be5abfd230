"""The table of file formats. Each is known by how it starts."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from georisk_xl import limits
from georisk_xl.errors import InputError, UnusableFile
from georisk_xl.site.findings import UNITS, Site, too_many
from georisk_xl.site.readers import ags, cones, delimited

_FORMATS = (
    (r'"?(GROUP"?,|\*\*)', ".ags", ags.read),
    (r"#GEFID", ".gef", cones.read_gef),
    (r"<", ".xml", cones.read_xml),
)


def read_site(paths: Sequence[Path]) -> Site:
    site = Site()
    for path in {path.resolve(): path for path in paths}.values():
        text = _text(path)
        by_start = [reader for start, _, reader in _FORMATS if re.match(start, text.lstrip()[:20])]
        by_name = [reader for _, suffix, reader in _FORMATS if path.suffix.lower() == suffix]
        reader = [*by_start, *by_name, delimited.read][0]
        if text.count("\n") > limits.TESTS * (10 if reader is ags.read else 1):
            raise too_many()
        try:
            reader(text, path.name, site)
        except ImportError:
            raise UnusableFile(
                f'Reading {path.name} needs the extra "site": run python tasks.py install again, or pip install "georisk-xl[site]".'
            ) from None
        except (InputError, csv.Error) as error:
            raise UnusableFile(
                str(error)
                if isinstance(error, InputError)
                else f"{path.name} is not text in columns, so save it as CSV."
            ) from None
    if not site.tests:
        raise UnusableFile(f"No test was found, so check that the files hold one of: {', '.join(UNITS)}.")
    site.tests.sort(key=lambda test: (list(UNITS).index(test.quantity), test.location, test.depth))
    return site


def _text(path: Path) -> str:
    try:
        if path.stat().st_size > limits.SITE_BYTES:
            raise UnusableFile(
                f"{path.name} is over {limits.SITE_BYTES // 10**6} MB, so import fewer locations at a time."
            )
        content = path.read_bytes()
    except OSError as error:
        raise UnusableFile(f"{path} was not read ({error.strerror}), so check its name.") from None
    wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.removeprefix(b"\xef\xbb\xbf").decode("cp1252", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
