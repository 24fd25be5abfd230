"""AGS4, through python-ags4."""

import csv
import io
import logging
import math
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import Any, NamedTuple

from georisk_xl.errors import UnusableFile
from georisk_xl.site.findings import UNITS, UNKNOWN, Site, Test, factor

Row = dict[str, Any]


class Result(NamedTuple):
    heading: str
    quantity: str
    usual_unit: str
    depth: str = ""  # of a test in the ground; a laboratory test has its sample's
    staged: bool = False  # a sample counts once


_RESULTS = (
    Result("ISPT_NVAL", "N", "", "ISPT_TOP"),
    Result("IVAN_IVAN", "su", "kPa", "IVAN_DPTH"),
    Result("LVAN_VNPK", "su", "kPa"),
    Result("TRIT_CU", "su", "kPa", staged=True),
    Result("SHBG_PHI", "phi", "deg", staged=True),
    Result("SHBG_PCOH", "c", "kPa", staged=True),
    Result("TREG_PHI", "phi", "deg", staged=True),
    Result("TREG_COH", "c", "kPa", staged=True),
    Result("LDEN_BDEN", "gamma", "Mg/m3"),
    Result("TRIT_BDEN", "gamma", "Mg/m3", staged=True),
    Result("TRET_BDEN", "gamma", "Mg/m3", staged=True),
    Result("SCPT_RES", "qc", "MPa", "SCPT_DPTH"),
    Result("SCPT_FRES", "fs", "MPa", "SCPT_DPTH"),
    Result("SCPT_PWP2", "u2", "MPa", "SCPT_DPTH"),
)
_SAMPLE = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
_SOILS = r"MADE GROUND|TOPSOIL|FILL|CLAY|SILT|SAND|GRAVEL|PEAT|COBBLES|BOULDERS|CHALK|MARL|[A-Z]+STONE|BASALT|GRANITE|SHALE|COAL"


class Group:
    def __init__(self, file: str, name: str, columns: dict[str, list[Any]]) -> None:
        self.file, self.name = file, name
        lines = [dict(zip(columns, line)) for line in zip(*columns.values())]
        self.rows = [line for line in lines if line["HEADING"] == "DATA"]
        self.units = next((line for line in lines if line["HEADING"] == "UNIT"), {})

    def scale(self, heading: str, ours: str, usual: str, site: Site) -> float:
        stated = self.units.get(heading, "").strip()
        if not stated and usual:
            site.notes.append(f"{self.file} states no unit for {heading}, so {usual} is taken.")
        if (found := factor(stated or usual, ours)) is None:
            raise UnusableFile(
                f'{self.file}, line {self.units["line_number"]}: the unit of {heading} is "{stated}", so make it {usual}.'
            )
        return found

    def depths(self, heading: str, site: Site) -> list[float | None]:
        read = [_number(row.get(heading, "")) for row in self.rows]
        scale = self.scale(heading, "m", "m", site) if any(read) else 1.0
        return [depth and round(depth * scale, 6) for depth in read]


def read(text: str, file: str, site: Site) -> None:
    groups = {name: Group(file, name, columns) for name, columns in _parsed(text, file).items()}
    strata = _strata(groups.get("GEOL"), site)
    for result in _RESULTS:
        group = groups.get(result.heading[:4])
        if not group or not any(result.heading in row or result.quantity == "N" for row in group.rows[:1]):
            continue
        for row, depth, value in _tests(group, result, site):
            location, condition = row.get("LOCA_ID", ""), row.get(f"{group.name}_COND", "").strip().lower()
            layers = strata.get(location, [])
            _, base, soil = (
                layers[i - 1] if (i := bisect_right(layers, (depth, math.inf, ""))) else (0, -1, "")
            )
            source = f"{file}: {group.name}" + f", {condition}" * bool(condition)
            site.add(
                Test(location, depth, soil if depth <= base else UNKNOWN, result.quantity, value, source)
            )
    used = {
        "GEOL",
        "LOCA",
        "PROJ",
        "ABBR",
        "DICT",
        "TRAN",
        "TYPE",
        "UNIT",
        "SAMP",
        *(result.heading[:4] for result in _RESULTS),
    }
    if others := [name for name, group in groups.items() if group.rows and name not in used]:
        site.notes.append(f"Left out these groups of {file}: {', '.join(others)}.")
    if "ISPT" in groups and groups["ISPT"].rows:
        site.notes.append("N is as reported, with no correction for the hammer's energy.")


def _parsed(text: str, file: str) -> dict[str, dict[str, list[Any]]]:
    from python_ags4 import AGS4

    lines = [line.strip() for line in text.split("\n")]
    for number, line in enumerate(lines, 1):  # the library would drop these without a word
        if line.startswith(('"**', "**")):
            raise UnusableFile(f"{file}, line {number}: this is AGS3, so ask for the file in AGS4.")
        if line and (
            not re.match('"?(GROUP|HEADING|UNIT|TYPE|DATA)"?,', line)
            or (line[0] == '"' and line.count('"') % 2)
        ):
            raise UnusableFile(
                f"{file}, line {number}: this is not a whole line of AGS4, so fix it or ask for the file again."
            )
    reached = 0

    class Counted(io.StringIO):
        def __next__(self) -> str:  # type: ignore[override]
            nonlocal reached
            reached += 1
            return super().__next__()

    logging.getLogger("python_ags4").setLevel(logging.CRITICAL)
    try:
        return AGS4.AGS4_to_dict(Counted("\n".join(lines) + "\n"), get_line_numbers=True)[0]
    except (AGS4.AGS4Error, LookupError, csv.Error):
        raise UnusableFile(
            f"{file}, line {reached}: this line does not fit its group's headings, or repeats a group, so fix it or ask for the file again."
        ) from None


def _number(text: str) -> float | None:
    return (
        float(text.replace(",", "."))
        if re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+|\d+,\d\d?)([eE][-+]?\d\d?)?\s*", text)
        else None
    )


def _tests(group: Group, result: Result, site: Site) -> Iterator[tuple[Row, float, float | str]]:
    scale = group.scale(result.heading, UNITS[result.quantity], result.usual_unit, site)
    depths = group.depths(result.depth or "SPEC_DPTH", site)
    tops = depths if result.depth else group.depths("SAMP_TOP", site)
    samples = defaultdict[tuple[str, ...], list[tuple[Row, float, float]]](list)
    for row, own, top in zip(group.rows, depths, tops):
        typed, depth = row.get(result.heading, "").strip(), top if own is None else own
        value = _number(typed)
        if result.quantity == "N" and not typed:
            typed = row.get("ISPT_REP", "").strip()
        if not typed or depth is None:
            site.left_out[f"rows with no {'depth' if typed else 'value'} for {result.heading}"] += (
                bool(typed) or not result.staged
            )
        elif value is None:
            yield row, depth, typed
        elif result.staged:
            samples[tuple(row.get(key, "") for key in _SAMPLE)].append((row, depth, value * scale))
        else:
            yield row, depth, round(value * scale, 9)
    for stages in samples.values():
        # Later stages shear a specimen that has already failed, so each specimen gives its first.
        ordered = sorted(stages, key=lambda stage: _number(stage[0].get(f"{group.name}_TESN", "")) or 0)
        firsts = {stage[0].get("SPEC_REF"): stage for stage in reversed(ordered)}.values()
        site.left_out[f"further stages and specimens of a sample, in {result.heading}"] += len(stages) - 1
        yield stages[0][0], min(stage[1] for stage in firsts), round(fmean(stage[2] for stage in firsts), 9)


def _strata(group: Group | None, site: Site) -> dict[str, list[tuple[float, float, str]]]:
    strata = defaultdict[str, list[tuple[float, float, str]]](list)
    for row, top, base in (
        zip(group.rows, group.depths("GEOL_TOP", site), group.depths("GEOL_BASE", site)) if group else ()
    ):
        if top is not None:
            soil = row.get("GEOL_GEOL", "").strip() or principal_soil(row.get("GEOL_DESC", ""))
            strata[row.get("LOCA_ID", "")].append((top, math.inf if base is None else base, soil))
    return {location: sorted(layers) for location, layers in strata.items()}


def principal_soil(description: str) -> str:
    """A log writes it in capitals (BS 5930)."""
    for pattern in (
        r"(?i)^\W*(made ground|topsoil)",
        rf"\b({_SOILS})\b",
        rf"(?i)\b({_SOILS})\b",
        r"\b([A-Z]{4,})\b",
    ):
        if found := re.search(pattern, description):
            return found[1].upper()
    return description.strip()[:40] or UNKNOWN
