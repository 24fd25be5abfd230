"""The tests, water and strata of an AGS3 or AGS4 file."""

import math
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from georisk_xl.errors import UnusableFile
from georisk_xl.site import oedometer
from georisk_xl.site.findings import (
    FIELD_VANE,
    QUANTITIES,
    UNKNOWN,
    Site,
    Stratum,
    Test,
    factor,
    is_marker,
    scaled_text,
)
from georisk_xl.site.readers.ags_text import Group, Row, groups_of
from georisk_xl.site.soils import principal_soil
from georisk_xl.site.spt import add_spt, is_short_drive


class Result(NamedTuple):
    """A heading that holds a quantity. Its first four letters name its group."""

    heading: str
    quantity: str
    usual_unit: str
    depth: str = ""  # of a test in the ground; a laboratory test has its sample's
    staged: bool = False  # a sample counts once
    note: str = ""


_CONES = (
    ("SCPT", "RES FRES PWP2"),
    ("STCN", "RES FRES PWP2"),
    ("CPTT", "QC FS U2"),
)  # AGS4, AGS3 and AGS 4.2
_RESULTS = (
    Result("IVAN_IVAN", "su", "kPa", "IVAN_DPTH", note=FIELD_VANE),
    *(Result(heading, "su", "kPa", note="laboratory vane") for heading in ("LVAN_VNPK", "CLSS_VNPK")),
    Result("CLSS_HVP", "su", "kPa", note="hand vane"),
    *(Result(heading, "su", "kPa", staged=True) for heading in ("TRIT_CU", "TRIX_CU", "TRIG_CU")),
    *(Result(heading, "phi", "deg", staged=True) for heading in ("SHBG_PHI", "TREG_PHI", "TRIG_PHI")),
    *(Result(heading, "c", "kPa", staged=True) for heading in ("SHBG_PCOH", "TREG_COH", "TRIG_COH")),
    *(Result(heading, "gamma", "Mg/m3") for heading in ("LDEN_BDEN", "CLSS_BDEN")),
    *(Result(heading, "gamma", "Mg/m3", staged=True) for heading in ("TRIT_BDEN", "TRET_BDEN", "TRIX_BDEN")),
    *(Result(heading, "LL", "") for heading in ("LLPL_LL", "CLSS_LL")),
    *(Result(heading, "PI", "") for heading in ("LLPL_PI", "CLSS_PI")),
    Result("CONG_IVR", "e0", "", staged=True),
    *(
        Result(
            f"{group}_{heading}",
            quantity,
            "MPa" if quantity == "qc" or group == "SCPT" else "kPa",
            f"{group}_DPTH",
        )
        for group, headings in _CONES
        for heading, quantity in zip(headings.split(), ("qc", "fs", "u2"))
    ),
)
_GENERAL = {
    "TRIT": "TRIG",
    "TRIX": "TRIG",
    "TRET": "TREG",
    "CONS": "CONG",
}  # the group that has a sample's condition
_SAMPLE = ("SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
_READ = "GEOL LOCA HOLE PROJ ABBR DICT TRAN TYPE UNIT SAMP ISPT WSTG WSTD WSTK MOND POBS HORN CONS SCPG CPTG".split()
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+|\d+,\d\d?)([eE][-+]?\d+)?")


def _number(text: str) -> float | None:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _hole(row: Row) -> str:
    return row.get("LOCA_ID") or row.get("HOLE_ID", "")


def _sample(row: Row) -> tuple[object, ...]:
    return _hole(row), _number(row.get("SAMP_TOP", "")), *(row.get(key, "") for key in _SAMPLE[1:])


def read(text: str, file: str, site: Site) -> None:
    """Adds what the file holds to the site."""
    groups = groups_of(text, file, site)
    if not any(group.headings for group in groups):
        raise UnusableFile(
            f"{file}, line 1: this has no group with headings, as an AGS file has, so ask for the file again."
        )
    reader = _Reader(groups, file, site)
    reader.read_strata()
    reader.read_water()
    reader.read_spt()
    for result in _RESULTS:
        reader.read_result(result)
    reader.read_oedometer()
    reader.note_inclined_holes()
    used = {*_READ, *(result.heading[:4] for result in _RESULTS)}
    if others := dict.fromkeys(group.name for group in groups if group.rows and group.name not in used):
        site.notes.append(f"Left out these groups of {file}: {', '.join(others)}.")


class _Reader:
    def __init__(self, groups: list[Group], file: str, site: Site) -> None:
        self.groups, self.file, self.site = groups, file, site
        self.strata = defaultdict[str, list[Stratum]](list)
        self.water: dict[str, float] = {}
        self.general = {
            (group.name, _sample(row), specimen): row
            for group in groups
            if group.name in ("TRIG", "TREG", "CONG")
            for row in group.rows
            for specimen in (row.get("SPEC_REF"), None)
        }

    def rows(self, name: str) -> Iterator[tuple[Group, Row]]:
        return ((group, row) for group in self.groups if group.name == name for row in group.rows)

    def scale(self, group: Group, heading: str, ours: str, usual: str) -> float:
        stated = group.units.get(heading, "")
        if not stated and usual not in ("", "m"):
            self.site.notes.append(f"{self.file} states no unit for {heading}, so {usual} is taken.")
        if (found := 1.0 if not usual else factor(stated or usual, ours)) is None:
            raise UnusableFile(
                f'{self.file}, line {group.units["line"]}: the unit of {heading} is "{stated}", so make it {usual}.'
            )
        return found

    def depth(self, group: Group, row: Row, heading: str) -> float | None:
        value = _number(typed := row.get(heading, ""))
        return (
            None
            if value is None or is_marker(typed)
            else round(value * self.scale(group, heading, "m", "m"), 6)
        )

    def sample_depth(self, group: Group, row: Row) -> float | None:
        own, top = self.depth(group, row, "SPEC_DPTH"), self.depth(group, row, "SAMP_TOP")
        return top if own is None or own < (top or 0) else own

    def test(
        self, group: Group, row: Row, depth: float, quantity: str, value: float | str, note: str = ""
    ) -> Test:
        layers = self.strata[_hole(row)]
        i = bisect_right(layers, depth, key=lambda stratum: stratum.top)
        soil, code = layers[i - 1][3:5] if i and depth <= layers[i - 1].base else (UNKNOWN, "")
        return Test(_hole(row), depth, soil, quantity, value, f"{self.file}: {group.name}", code, note)

    def read_strata(self) -> None:
        for group, row in self.rows("GEOL"):
            top, base = self.depth(group, row, "GEOL_TOP"), self.depth(group, row, "GEOL_BASE")
            if top is not None:
                described, code = row.get("GEOL_DESC", ""), row.get("GEOL_GEOL", "")
                stratum = Stratum(
                    _hole(row),
                    top,
                    math.inf if base is None else base,
                    principal_soil(described, code),
                    code,
                    described,
                )
                self.strata[stratum.location].append(stratum)
        for layers in self.strata.values():
            layers.sort()
            self.site.strata += [
                layer._replace(base=layer.top) if layer.base == math.inf else layer for layer in layers
            ]

    def read_water(self) -> None:
        """One level a strike, to which it had risen at the last reading; and the highest standing level of each hole."""
        strikes: dict[tuple[str, float], tuple[float, float, Group, Row]] = {}
        for name, struck in (("WSTG", "WSTG_DPTH"), ("WSTD", "WSTG_DPTH"), ("WSTK", "WSTK_DEP")):
            for group, row in self.rows(name):
                depth, rose = self.depth(group, row, struck), self.depth(group, row, f"{name}_POST")
                minutes = _number(row.get(f"{name}_NMIN", "")) or 0
                if depth is None or ("dry" in row.get(f"{name}_REM", "").lower() and not depth):
                    continue
                level, minutes = (depth, -1) if rose is None or not (rose or minutes) else (rose, minutes)
                if minutes >= strikes.get((_hole(row), depth), (-1,))[0]:
                    strikes[_hole(row), depth] = minutes, level, group, row
        levels = [
            (group, row, level, f"struck at {depth:g} m")
            for (_, depth), (_, level, group, row) in strikes.items()
        ]
        standing: dict[str, tuple[Group, Row, float, str]] = {}
        for name, heading in (("MOND", "MOND_RDNG"), ("POBS", "POBS_DEP")):
            for group, row in self.rows(name):
                is_depth = row.get("MOND_TYPE", "WDEP").upper() == "WDEP" and row.get("MOND_UNIT", "m") in (
                    "m",
                    "",
                    "mbgl",
                )
                read = _number(row.get(heading, "")) if is_depth else None
                if (
                    read is not None
                    and not is_marker(row[heading])
                    and read < standing.get(_hole(row), (0, 0, math.inf))[2]
                ):
                    standing[_hole(row)] = group, row, read, "highest standing level"
        for group, row, level, note in [*levels, *standing.values()]:
            self.site.add(self.test(group, row, max(level, 0), "water", level, note))
            self.water[_hole(row)] = min(level, self.water.get(_hole(row), math.inf))

    def read_spt(self) -> None:
        corrected = False
        for group, row in self.rows("ISPT"):
            depth, typed, reported = (
                self.depth(group, row, "ISPT_TOP"),
                row.get("ISPT_NVAL", ""),
                row.get("ISPT_REP", ""),
            )
            blows, energy = _number(typed), _number(row.get("ISPT_ERAT", "")) or None
            if depth is None or not (typed or reported):
                self.site.left_out[
                    f"rows with no {'depth' if typed or reported else 'value'} for ISPT_NVAL"
                ] += 1
                continue
            value: float | str = typed or reported if blows is None else blows
            if blows is not None and 0 <= blows < 1000 and _stopped_short(row, blows):
                value = reported if is_short_drive(reported) else f"{typed} for part of the drive"
            elif not typed and _stopped_short(row, 0):
                self.site.refusals.append(self.test(group, row, depth, "N", reported))
                continue
            add_spt(self.site, self.test(group, row, depth, "N", value), energy)
            corrected |= bool(energy)
        if not corrected and any(self.rows("ISPT")):
            self.site.notes.append(f"{self.file} gives no hammer energy, so its N is as reported.")

    def about(self, group: Group, row: Row) -> Row:
        """The row that describes a test's sample."""
        name = _GENERAL.get(group.name)
        if name is None:
            return row
        return self.general.get((name, _sample(row), row.get("SPEC_REF"))) or self.general.get(
            (name, _sample(row), None), {}
        )

    def is_remoulded(self, group: Group, row: Row) -> bool:
        condition = self.about(group, row).get(f"{_GENERAL.get(group.name, group.name)}_COND", "")
        return condition.lower().startswith(("remo", "recomp", "recons", "compacted", "disturbed", "unsuit"))

    def read_result(self, result: Result) -> None:
        samples = defaultdict[tuple[object, ...], list[tuple[Row, float, float]]](list)
        name, site, ours = result.heading[:4], self.site, QUANTITIES[result.quantity].unit
        with_stages = (
            {_sample(row) for _, row in self.rows("TRIX") if row.get("TRIX_CU")}
            if result.heading == "TRIG_CU"
            else ()
        )
        for group in (group for group in self.groups if group.name == name):
            filled = [(row, typed) for row in group.rows if (typed := _typed(row, result))]
            scale = self.scale(group, result.heading, ours, result.usual_unit) if filled else 1.0
            for row, typed in filled:
                depth = (
                    self.depth(group, row, result.depth) if result.depth else self.sample_depth(group, row)
                )
                value, remoulded = _number(typed), self.is_remoulded(group, row)
                if not _is_of_its_kind(result, self.about(group, row)) or _sample(row) in with_stages:
                    continue
                if depth is None or is_marker(typed):
                    site.left_out[
                        f"rows with no depth for {result.heading}"
                        if depth is None
                        else f"void markers and impossible values of {result.quantity}"
                    ] += 1
                elif remoulded and name != "SHBG":
                    site.left_out[f"results of {result.heading} on remoulded or unsuitable samples"] += 1
                elif value is None:
                    site.add(
                        self.test(
                            group, row, depth, result.quantity, _bound_or_text(typed, scale), result.note
                        )
                    )
                elif result.staged:
                    samples[_sample(row)].append((row, depth, value * scale))
                else:
                    site.add(
                        self.test(group, row, depth, result.quantity, round(value * scale, 9), result.note)
                    )
            for stages in samples.values():
                # Later stages shear a specimen that has already failed, so each specimen gives its first.
                ordered = sorted(stages, key=lambda stage: _number(stage[0].get(f"{name}_TESN", "")) or 0)
                firsts = {stage[0].get("SPEC_REF"): stage for stage in reversed(ordered)}.values()
                site.left_out[f"further stages and specimens of a sample, in {result.heading}"] += (
                    len(stages) - 1
                )
                row, mean = stages[0][0], round(fmean(stage[2] for stage in firsts), 9)
                note = (
                    "a rebuilt specimen, as a shear box on sand needs"
                    if self.is_remoulded(group, row)
                    else ""
                )
                site.add(
                    self.test(group, row, min(stage[1] for stage in firsts), result.quantity, mean, note)
                )
            samples.clear()

    def read_oedometer(self) -> None:
        tests = defaultdict[tuple[object, ...], list[tuple[Group, Row]]](list)
        for group, row in self.rows("CONS"):
            if not self.is_remoulded(group, row):
                tests[_sample(row)].append((group, row))
        for rows in tests.values():
            (group, first), specimen = rows[0], rows[0][1].get("SPEC_REF")
            depth = self.sample_depth(group, first)
            stress, compliance = (
                self.scale(group, "CONS_INCF", "kPa", "kPa"),
                self.scale(group, "CONS_INMV", "m²/MN", "m2/MN"),
            )
            steps = [
                oedometer.Increment(
                    stress * end,
                    (_number(row.get("CONS_INMV", "")) or 0) * compliance,
                    _number(row.get("CONS_INCE", "")) or 0,
                )
                for _, row in sorted(rows, key=lambda pair: _number(pair[1].get("CONS_INCN", "")) or 0)
                if row.get("SPEC_REF") == specimen and (end := _number(row.get("CONS_INCF", "")))
            ]
            for quantity, value, note in (
                oedometer.results(steps, depth, self.water.get(_hole(first))) if depth is not None else ()
            ):
                assert depth is not None
                self.site.add(self.test(group, first, depth, quantity, value, note))

    def note_inclined_holes(self) -> None:
        angles = [
            (row, _number(row.get(f"{name}_INCL", "")))
            for name in ("HORN", "HOLE")
            for _, row in self.rows(name)
        ]
        # The angle is from the horizontal, but many files write 0 for a vertical hole.
        if holes := dict.fromkeys(_hole(row) for row, angle in angles if angle and abs(abs(angle) - 90) > 5):
            self.site.notes.append(
                f"These holes are inclined, and their depths are along the hole: {', '.join(list(holes)[:20])}."
            )


def _stopped_short(row: Row, blows: float) -> bool:
    """By the penetration of the test drive; or of the whole drive; or by the result as it is reported."""
    if drive := sum(_number(row.get(f"ISPT_PEN{i}", "")) or 0 for i in (3, 4, 5, 6)):
        return drive < 300
    whole = _number(row.get("ISPT_NPEN", "")) or 0
    whole *= 1000 if whole < 1 else 1
    if whole >= 450:
        return False
    return is_short_drive(row.get("ISPT_REP", "")) or (whole not in (0, 300) and (blows >= 50 or whole < 300))


def _typed(row: Row, result: Result) -> str:
    typed, name = row.get(result.heading, ""), result.heading[:4]
    if result.quantity == "PI" and not typed:
        liquid, plastic = (_number(row.get(f"{name}_{limit}", "")) for limit in ("LL", "PL"))
        return f"{liquid - plastic:g}" if liquid and plastic else ""
    return "" if result.quantity in ("LL", "PI") and _number(typed) is None else typed  # NP is no result


def _is_of_its_kind(result: Result, about: Row) -> bool:
    """AGS3 keeps total and effective stress tests in one group, told apart by their type."""
    effective = about.get("TRIG_TYPE", "").upper().startswith("C")
    if result.heading in ("TRIG_PHI", "TRIG_COH"):
        return effective
    return not (effective and result.heading in ("TRIX_CU", "TRIG_CU"))


def _bound_or_text(typed: str, scale: float) -> float | str:
    """Some logs write a vane as V45kPa or V130+kPa."""
    if vane := re.fullmatch(r"V\s*(\d+\+?)\s*(\(\d+\))?kPa", typed):
        return _number(vane[1]) or scaled_text(vane[1], 1)
    return scaled_text(typed, scale)
