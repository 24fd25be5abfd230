"""Cone tests in GEF and BRO XML, through pygef."""

import io
import math
import re
from pathlib import Path
from typing import Any

from georisk_xl.errors import UnusableFile
from georisk_xl.site.findings import UNKNOWN, Site, Test, factor

_COLUMNS = {"qc": ("coneResistance", "2"), "fs": ("localFriction", "3"), "u2": ("porePressureU2", "6")}
_BEHAVIOURS = (
    (2.05, "SAND"),
    (2.6, "SAND MIXTURE"),
    (2.95, "SILT MIXTURE"),
    (3.6, "CLAY"),
    (math.inf, "ORGANIC"),
)
_VOID = -999999


def behaviour(qc: float | None, fs: float | None) -> str | None:
    """Robertson's (2010) soil behaviour type, from readings in kPa."""
    if not (qc and fs and qc > 0 and fs > 0):
        return None
    index = math.hypot(3.47 - math.log10(qc / 100), math.log10(100 * fs / qc) + 1.22)
    return next(name for limit, name in _BEHAVIOURS if index < limit)


def read_gef(text: str, file: str, site: Site) -> None:
    import pygef

    _check_gef(text, file)
    try:
        cone = pygef.read_cpt(io.BytesIO(text.encode()), engine="gef", replace_column_voids=False)
    except Exception as error:  # its errors share no base class
        raise _damaged(file, 1, "a cone's GEF", error) from None
    units = {line[3].strip(): line[1].strip() for line in cone.raw_headers["COLUMNINFO"]}
    _add(cone, units, file, site)


def _check_gef(text: str, file: str) -> None:
    """The library would drop a broken line without a word, or not say where it is."""
    lines = text.split("\n")
    end = next((i for i, line in enumerate(lines) if line.upper().startswith("#EOH")), None)
    if end is None:
        raise UnusableFile(f"{file}, line {len(lines)}: the header has no end, so ask for the file again.")
    header = "\n".join(lines[:end])
    count = len(re.findall(r"(?m)^#COLUMNINFO", header))
    signs = re.findall(r"(?m)^#(?:COLUMN|RECORD)SEPARATOR\s*=\s*(\S)", header)
    for number, line in enumerate(lines[end + 1 :], end + 2):
        items = [item for item in re.split(f"[\\s{re.escape(''.join(signs))}]+", line) if item]
        if len(items) % (count or 1) or not all(re.fullmatch(r"[-+.\deE]+", item) for item in items):
            raise UnusableFile(
                f"{file}, line {number}: this is not a line of {count} numbers, so fix it or ask for the file again."
            )


def read_xml(text: str, file: str, site: Site) -> None:
    from lxml import etree
    from pygef.broxml.parse_cpt import read_cpt

    if "<!DOCTYPE" in text:  # its entities could read other files
        raise UnusableFile(
            f"{file}, line {text.count(chr(10), 0, text.index('<!DOCTYPE')) + 1}: BRO XML has no DOCTYPE, so remove it."
        )
    content = re.sub(r"^\s*<\?xml.*?\?>", "", text).encode()
    try:
        etree.fromstring(content, etree.XMLParser(huge_tree=True))
        cones = read_cpt(io.BytesIO(content))
    except Exception as error:
        raise _damaged(file, getattr(error, "lineno", None) or 1, "a cone's BRO XML", error) from None
    for cone in cones:
        _add(cone, {}, file, site)


def _damaged(file: str, line: int, what: str, error: Exception) -> UnusableFile:
    return UnusableFile(
        f"{file}, line {line}: this cannot be read as {what} ({type(error).__name__}), so ask for the file again."
    )


def _add(cone: Any, units: dict[str, str], file: str, site: Site) -> None:
    def column(name: str, code: str, ours: str, usual: str) -> list[float | None]:
        if name not in cone.data.columns:
            return []
        scale = factor(units.get(code, usual).split(" (")[0], ours)
        if scale is None:
            raise UnusableFile(
                f'{file}: the unit of {name} is "{units[code]}", so make it {usual} in its #COLUMNINFO line.'
            )
        void = (cone.column_void_mapping or {}).get(name, _VOID)
        return [
            None
            if value is None or value != value or abs(value) in (abs(void), -_VOID)
            else round(value * scale, 6)
            for value in cone.data[name]
        ]

    lengths = column("penetrationLength", "1", "m", "m")
    # Depths that the library works out from the inclination take its voids for angles.
    depths = column("depth", "11", "m", "m") if not units or "11" in units else []
    depths = [length if depth is None else depth for length, depth in zip(lengths, depths or lengths)]
    readings = {quantity: column(*names, "kPa", "MPa") for quantity, names in _COLUMNS.items()}
    soils = soils_of(readings["qc"], readings["fs"]) or [UNKNOWN] * len(depths)
    location = str(cone.bro_id or cone.alias or Path(file).stem)
    for quantity, values in readings.items():
        for depth, soil, value in zip(depths, soils, values):
            if depth is None or value is None:
                site.left_out[f"void readings of {quantity}"] += 1
            else:
                site.add(Test(location, abs(depth), soil, quantity, value, file))
    site.notes.append("A cone's soil is its behaviour type (Robertson 2010), which is not a description.")


def soils_of(qc: list[float | None], fs: list[float | None]) -> list[str]:
    """A reading that gives no type takes the one before it."""
    types = list(map(behaviour, qc, fs))
    last, soils = next(filter(None, types), UNKNOWN), []
    for found in types:
        soils.append(last := found or last)
    return soils
