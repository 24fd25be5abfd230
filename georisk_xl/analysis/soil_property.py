"""From the table of tests to one property of one layer: choose the tests, convert them, and fit them."""

import math
import re
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from georisk_xl.analysis.site_statistics import Evidence, row_of, statistics
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import either, suggestion
from georisk_xl.cells.values import CellError, Value
from georisk_xl.errors import InputError
from georisk_xl.footing.footing import WATER
from georisk_xl.site.correlations import CORRELATIONS, Stresses, bjerrum_factor
from georisk_xl.site.findings import FIELD_VANE, FROM_N, QUANTITIES, UNKNOWN
from georisk_xl.site.soils import FINE, UNFIT
from georisk_xl.site.spt import energy_in
from georisk_xl.tables.options import Options
from georisk_xl.tables.test_table import Reading, read_tests
from georisk_xl.tables.tests import Sample

WARNINGS = "Warnings"  # the label of the row that a check reads
_POINTS = 150
_FIVE_PERCENT = 1.6449


def quantity_named(typed: str, where: str) -> str:
    for name in QUANTITIES:
        if name.casefold() == {"φ": "phi", "cu": "su", "γ": "gamma"}.get(typed, typed.casefold()):
            return name
    raise InputError(where, f'"{typed}" is no quantity of the tests. {suggestion(typed, QUANTITIES)}')


def chosen_sample(
    tests: Block, wanted: str, top: float, bottom: float, options: Options, warnings: list[str]
) -> Sample:
    """The tests from `top` to `bottom` that the options allow, as values of the `wanted` property."""
    test = quantity_named(options.test or wanted, options.where("test"))
    if test != wanted and (test, wanted) not in CORRELATIONS:
        able = either([wanted, *(given for given, strength in CORRELATIONS if strength == wanted)])
        raise InputError(options.where("test"), f"{test} does not give {wanted}. Choose the test {able}.")
    table = read_tests(tests, {"N": ("N", "N60"), "su": ("su", "LL")}.get(test, (test,)))
    readings = _blow_counts(table["N"], table["N60"]) if test == "N" else table[test]
    chosen = [
        reading
        for reading in _at_locations(readings, options)
        if top <= reading.depth <= bottom and _is_of_soil(reading, options.soil)
    ]
    chosen = [
        reading
        for reading in chosen
        if "predrilled" not in reading.note and (reading.value > 0 or test != "qc")
    ]
    if not chosen:
        raise InputError(
            tests.where(),
            f"No test of {test} is chosen from {top:g} to {bottom:g} m. Widen the depths, or choose another soil or test.",
        )
    warnings += _doubts(chosen, wanted, options)
    depths, sides = (
        np.array([reading.depth for reading in chosen]),
        np.array([reading.side for reading in chosen]),
    )
    values = np.array(
        [
            reading.value
            for reading in (_with_bjerrum(chosen, table["LL"], warnings) if test == "su" else chosen)
        ]
    )
    if test != wanted:
        total = options.gamma * depths
        stresses = Stresses(
            total, np.maximum(total - WATER * np.maximum(depths - max(options.water, 0), 0), 1)
        )
        correlation = CORRELATIONS[test, wanted]
        values = correlation.strength(values, stresses, options.k or correlation.k)
    return Sample(values, depths, tests.where(), tests.where(chosen[int(values.argmin())].row, 0), sides)


def _blow_counts(reported: Sequence[Reading], corrected: Sequence[Reading]) -> list[Reading]:
    """N at 60% energy where that is known, and an N of 0 as below 1."""
    given = [reading for reading in corrected if FROM_N not in reading.note]
    places = {reading[:2] for reading in given}
    counts = [
        reading._replace(value=reading.value * energy_in(reading.note) / 60)
        for reading in reported
        if reading[:2] not in places
    ]
    return [
        reading if reading.value else reading._replace(value=1.0, side=-1)
        for reading in sorted(counts + given, key=lambda reading: reading[:2])
    ]


def _at_locations(readings: Sequence[Reading], options: Options) -> Sequence[Reading]:
    typed, known = (
        (options.locations or "all").casefold(),
        {reading.location.casefold() for reading in readings},
    )
    if typed == "all":
        return readings
    names = {
        name.strip()
        for name in (
            [typed] if typed in known else re.split("[,;]" if re.search("[,;]", typed) else " ", typed)
        )
    } - {""}
    if unknown := sorted(names - known):
        raise InputError(
            options.where("locations"),
            f'The location "{unknown[0]}" has none of these tests. {suggestion(unknown[0], sorted({reading.location for reading in readings}))}',
        )
    return [reading for reading in readings if reading.location.casefold() in names]


def _is_of_soil(reading: Reading, soil: str | None) -> bool:
    """By its soil or its geology code. Several may be named, with / between them."""
    names = (soil or "all").casefold().split("/")
    return "all" in names or reading.soil.casefold() in names or reading.stratum.casefold() in names


def _with_bjerrum(
    chosen: Sequence[Reading], limits: Sequence[Reading], warnings: list[str]
) -> Iterator[Reading]:
    """By the nearest liquid limit within 2 m in the same hole, or else the mean of that soil's."""
    for reading in chosen:
        same = [limit for limit in limits if limit.soil == reading.soil] if FIELD_VANE in reading.note else []
        near = [
            (abs(limit.depth - reading.depth), limit.value)
            for limit in same
            if limit.location == reading.location
        ]
        if same:
            liquid = min(near)[1] if near and min(near)[0] <= 2 else fmean(limit.value for limit in same)
            reading = reading._replace(value=reading.value * bjerrum_factor(liquid))
        elif FIELD_VANE in reading.note:
            warnings.append(
                "Field vanes have no liquid limit in their soil, so they lack Bjerrum's factor and may be too high. Add a row of LL."
            )
        yield reading


def _doubts(chosen: Sequence[Reading], wanted: str, options: Options) -> Iterator[str]:
    soils = {reading.soil.upper() for reading in chosen}
    if wanted in ("phi", "su") and (unfit := sorted(soils & set(UNFIT))) and options.reach:
        yield f"The chosen tests are in {either(unfit).lower()}, which is seldom fit to found on. Go deeper, or have it removed."
    if options.test in ("N", "qc") and wanted in ("phi", "su"):
        if soils == {UNKNOWN.upper()}:
            yield f"The soil of these tests is not known, and {wanted} is only right for {'sand' if wanted == 'phi' else 'clay'}. Check the logs."
        elif wanted == "phi" and soils & set(FINE):
            yield "phi is taken from tests in clay or silt, but the correlation is for sand. Choose su, or one soil."
    if options.reach:
        top, bottom = options.reach[0], options.reach[-1]
        within = sum(top - 0.5 <= reading.depth <= bottom for reading in chosen)
        if 2 * within < len(chosen):
            yield f"Only {within} of the {len(chosen)} chosen tests are within the footing's reach, from {top:g} to {bottom:.3g} m. Choose tests from there."


def property_rows(sample: Sample, wanted: str, options: Options, warnings: list[str]) -> list[list[Value]]:
    """Rows of label and value: the fit, its characteristic value and the correlation's scatter; then the statistics."""
    evidence = Evidence(sample, options, options.fit == "lognormal")
    fitted = row_of(evidence, warnings)
    characteristic = evidence.fractile(evidence.left(), evidence.spread(), evidence.error())
    correlation = CORRELATIONS.get((quantity_named(options.test or wanted, ""), wanted))
    scatter = (options.scatter or correlation.scatter) if correlation else 0.0
    # The two scatters are independent, so their logarithmic distances from the median add in squares.
    own, spread = (
        math.log(
            max(math.exp(evidence.mean) if evidence.logs else evidence.mean, 1e-9) / max(characteristic, 1e-9)
        ),
        math.sqrt(math.log1p(scatter**2)),
    )
    factor = math.exp(own - math.hypot(own, _FIVE_PERCENT * spread) - spread**2 / 2)
    rows: list[list[Value]] = [
        [label, value] for label, value in zip(("Distribution", "Fitted mean", "Fitted SD", "DOF"), fitted)
    ]
    rows += [
        ["Characteristic value (5%)", characteristic],
        ["COV of the correlation", scatter],
        ["Its characteristic factor", factor],
    ]
    described: list[list[Value]] = [
        [label, "–" if isinstance(value, CellError) else value]
        for label, value in statistics(sample, options, [])
    ]
    return [*rows, [WARNINGS, " ".join(dict.fromkeys(warnings))], *described]


def points(sample: Sample) -> list[list[Value]]:
    """For charts of a fixed size: value and level of evenly picked tests; then a value in order, and the share below it."""
    assert sample.depths is not None
    count = len(sample.values)
    picked = -(-np.arange(1, _POINTS + 1) * count // _POINTS) - 1
    columns = (
        sample.values[picked],
        -sample.depths[picked],
        np.sort(sample.values)[picked],
        (picked + 1) / (count + 1),
    )
    return list(np.column_stack(columns).tolist())
