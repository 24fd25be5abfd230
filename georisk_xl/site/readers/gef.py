"""A cone test in GEF, as it is written in the field."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from georisk_xl.errors import UnusableFile
from georisk_xl.site.findings import Site, factor, is_marker
from georisk_xl.site.readers.cone import add_cone

_QUANTITIES = {
    "1": "length",
    "2": "qc",
    "3": "fs",
    "6": "u2",
    "11": "depth",
}  # by their number in the standard
Header = dict[str, list[str]]


def read(text: str, file: str, site: Site) -> None:
    """Adds the cone's readings to the site."""
    lines = text.split("\n")
    end = next((i for i, line in enumerate(lines) if re.match(r"(?i)\s*#\s*EOH", line)), None)
    if end is None:
        raise UnusableFile(f"{file}, line {len(lines)}: the header has no end, so ask for the file again.")
    header: Header = defaultdict(list)
    for line in lines[:end]:
        key, _, value = line.partition("=")
        header[key.strip(" #").upper()].append(value.strip())
    if "BORE" in " ".join(header["REPORTCODE"] + header["PROCEDURECODE"]).upper():
        raise UnusableFile(
            f"{file} is a borehole log in GEF, which has no tests that we use. Import the cone tests, or type the strata in."
        )
    columns = _columns(header, file, site)
    if "qc" not in columns or not columns.keys() & {"length", "depth"}:
        raise UnusableFile(
            f"{file} has no column of {'depth' if 'qc' in columns else 'cone resistance'}, so check its #COLUMNINFO lines."
        )
    measured = {
        parts[0]: _number(parts[1]) for line in header["MEASUREMENTVAR"] if len(parts := _parts(line)) > 1
    }
    readings = _readings(lines, end + 1, header, columns, file, site)
    location = next(filter(None, header["TESTID"]), Path(file).stem)
    add_cone(site, location, file, readings, measured.get("13") or 0, measured.get("14") or None)


def _parts(line: str) -> list[str]:
    return [part.strip() for part in line.split(",")]


def _number(text: str) -> float | None:
    with suppress(ValueError):
        return float(text)
    return None


def _columns(header: Header, file: str, site: Site) -> dict[str, tuple[int, float, float | None]]:
    """Each quantity's position, its scale to our unit, and its void value."""
    voids = {parts[0]: _number(parts[1]) for line in header["COLUMNVOID"] if len(parts := _parts(line)) > 1}
    columns = {}
    for position, unit, *_, code in (parts for parts in map(_parts, header["COLUMNINFO"]) if len(parts) > 3):
        if (name := _QUANTITIES.get(code)) and position.isdigit() and name not in columns:
            scale = factor(unit.split("(")[0].strip(), "m" if name in ("length", "depth") else "kPa")
            if scale is None and name in ("length", "qc"):
                raise UnusableFile(
                    f'{file}: the unit of {name} is "{unit}", so correct its #COLUMNINFO line.'
                )
            if scale is None:
                site.notes.append(f'Left out {name} of {file}, whose unit is "{unit}".')
            else:
                columns[name] = int(position) - 1, scale, voids.get(position)
    return columns


def _readings(
    lines: list[str],
    start: int,
    header: Header,
    columns: dict[str, tuple[int, float, float | None]],
    file: str,
    site: Site,
) -> Iterator[dict[str, float | None]]:
    """A line may end in a remark. One that lacks a number is named, and the rest are read."""
    count, between, record_end = (
        len(header["COLUMNINFO"]),
        "".join(header["COLUMNSEPARATOR"])[:1],
        "".join(header["RECORDSEPARATOR"])[:1],
    )
    broken = []
    for number, line in enumerate(lines[start:], start + 1):
        for record in filter(str.strip, line.split(record_end) if record_end else [line]):
            items = (
                [item.strip() for item in record.split(between)]
                if between and between in record
                else record.replace(";", " ").split()
            )
            values = [_number(item if between == "," else item.replace(",", ".")) for item in items[:count]]
            if len(values) < count or any(
                values[at] is None and items[at] for at, _, _ in columns.values() if at < count
            ):
                broken.append(number)
                continue
            yield {
                name: None
                if at >= count
                or (value := values[at]) is None
                or value != value
                or abs(value) == abs(void or 1e99)
                or is_marker(items[at])
                else value * scale
                for name, (at, scale, void) in columns.items()
            }
    if broken:
        more = f" and {len(broken) - 8:,} more" if len(broken) > 8 else ""
        site.notes.append(
            f"Left out line {', '.join(map(str, broken[:8]))}{more} of {file}, which is not a line of {count} numbers."
        )
