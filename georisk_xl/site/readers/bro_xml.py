"""A cone test in the XML of the Dutch subsurface register, BRO, under any namespace prefix."""

import re
from pathlib import Path
from typing import Any

from lxml import etree

from georisk_xl.errors import UnusableFile
from georisk_xl.site.findings import Site
from georisk_xl.site.readers.cone import add_cone

# Every record has the register's 25 fields. These are the positions that we read, and the scale to our unit.
_FIELDS = {"length": (0, 1), "depth": (1, 1), "qc": (3, 1000), "fs": (18, 1000), "u2": (22, 1000)}
_COUNT, _VOID = 25, -999999


def read(text: str, file: str, site: Site) -> None:
    """Adds each cone's readings to the site."""
    if "<!DOCTYPE" in text:  # its entities could read other files
        raise UnusableFile(
            f"{file}, line {text.count(chr(10), 0, text.index('<!DOCTYPE')) + 1}: BRO XML has no DOCTYPE, so remove it."
        )
    try:
        root = etree.fromstring(
            re.sub(r"^\s*<\?xml.*?\?>", "", text).encode(),
            etree.XMLParser(huge_tree=True, resolve_entities=False),
        )
    except etree.XMLSyntaxError as error:
        raise UnusableFile(
            f"{file}, line {error.lineno or 1}: this cannot be read as XML, so ask for the file again."
        ) from None
    surveys = [
        survey
        for survey in root.iter("{*}conePenetrometerSurvey")
        if survey.findtext(".//{*}cptResult/{*}values")
    ]
    if not surveys:
        bored = next(root.iter("{*}boring", "{*}boreholeSampleDescription"), None) is not None
        what = (
            "is a borehole log in BRO XML, which has no tests that we use"
            if bored
            else "has no cone test in BRO XML"
        )
        raise UnusableFile(f"{file} {what}. Import the cone tests.")
    for survey in surveys:
        _add(survey, file, site)


def _add(survey: Any, file: str, site: Site) -> None:
    result = survey.find(".//{*}cptResult")
    signs = getattr(result.find(".//{*}TextEncoding"), "attrib", {})
    between, point = signs.get("tokenSeparator", ","), signs.get("decimalSeparator", ".")
    lines: list[dict[str, float | None]] = []
    for record in filter(str.strip, result.findtext("{*}values").split(signs.get("blockSeparator", ";"))):
        try:
            values = [float(item.replace(point, ".")) for item in record.split(between)]
        except ValueError:
            values = []
        if len(values) == _COUNT:
            lines.append(
                {
                    name: None if values[at] == _VOID else values[at] * scale
                    for name, (at, scale) in _FIELDS.items()
                }
            )
        else:
            site.left_out[f"records of {file} that are not {_COUNT} numbers"] += 1
    for name in ("fs", "u2"):
        if all(line[name] is None for line in lines):  # it was not measured
            for line in lines:
                del line[name]
    cone = survey.getparent()

    def metres(name: str) -> float | None:
        text = (cone.findtext(f".//{{*}}{name}") or "").strip()
        return float(text) if re.fullmatch(r"-?[\d.]+", text) else None

    location = (cone.findtext("{*}broId") or Path(file).stem).strip()
    add_cone(site, location, file, lines, metres("predrilledDepth") or 0, metres("groundwaterLevel"))
