"""Options: text such as "method=IS; seed=1", or a range of keys and values."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from georisk_xl import limits
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import keyword, number, shown, suggestion
from georisk_xl.cells.values import CellError, Value, is_blank
from georisk_xl.codes import registry
from georisk_xl.errors import InputError
from georisk_xl.formulas.failure import Failure, read_failure
from georisk_xl.tables.option_readers import (
    PUBLISHED_COVS,
    Reader,
    between,
    choice,
    read_axis,
    read_code,
    read_distortion,
    read_edition,
    read_name,
    read_numbers,
    read_prior,
    read_sizes,
    read_sweep,
    read_text,
    read_yes_or_no,
    whole,
)
from georisk_xl.tables.partial_factors import (
    HOW_TO_TYPE,
    factor_key,
    multiplies_resistance,
    why_refused,
)


def _option(default: Any, reader: Reader, meaning: str) -> Any:
    return field(default=default, metadata={"reader": reader, "meaning": meaning})


@dataclass(frozen=True)
class Options:
    """None leaves the choice to the method."""

    method: str = _option(
        "FORM",
        lambda values, where, key: str(values[0]),  # the table of methods knows the names
        "{methods}. FORM; but LS on an analysis sheet with a random field",
    )
    seed: int = _option(1, whole(0, 2**53), "Seed of the random numbers; 1")
    samples: int | None = _option(
        None,
        whole(10, limits.SAMPLES),
        "MC, IS: samples. LS: lines. SS: samples a level. AK-MCS: the first population. SPCE: a fixed design size",
    )
    target_cov: float | None = _option(
        None, between(1e-4, 0.5), "MC, IS, LS, SS, AK-MCS: sample until the COV of Pf is this small"
    )
    blocks: int = _option(12, whole(3, 50), "M1, M2: rigid blocks, 3 to 50; 12")
    surface: str = _option(
        "probabilistic",
        choice("probabilistic", "deterministic"),
        "M1, M2: probabilistic, or deterministic to freeze the mechanism at the means",
    )
    shape: str | None = _option(
        None,
        choice(
            "strip",
            "rectangle",
            "square",
            "circle",
            circular="circle",
            round="circle",
            rectangular="rectangle",
        ),
        "Footings: square or circle ties the other side to B. A strip if left out, or a rectangle where there is an L",
    )
    mode: str = _option(
        "all",
        choice(
            "all",
            "bearing",
            "sliding",
            "flotation",
            "settlement",
            "strength",
            system="all",
            both="all",
            uplift="flotation",
        ),
        "Footings: bearing, sliding, flotation or settlement alone; strength for all but settlement; all, as a series system",
    )
    preloaded: bool = _option(
        False,
        read_yes_or_no,
        "Burland: yes for sand that was preloaded, at least by the overburden dug out; no",
    )
    step: float | None = _option(
        None,
        between(1e-6, 1e6),
        "GR_DESIGN, GR_SCHEDULE, GR_EUROCODE, a building: round the breadth up to a multiple of this",
    )
    beta: tuple[float, ...] | None = _option(
        None,
        read_numbers,
        "GR_CHECK: check the footing at the breadth that reaches this β; with two models, one for each. A building: the β that size and verdict must also meet in strength; and any second, in settlement. GR_UPDATE: the β to solve for",
    )
    code: str = _option(
        "EC7-DA1", read_code, f"A building: {', '.join(code.name for code in registry.CODES)}; EC7-DA1"
    )
    combination: str = _option(
        "6.10",
        choice("6.10", "6.10ab", **{"61": "6.10", "610aandb": "6.10ab", "610a610b": "6.10ab"}),
        "Eurocode: 6.10, or 6.10ab for the worse of 6.10a and 6.10b; 6.10",
    )
    xi: float = _option(0.85, between(0.7, 1), "Eurocode: ξ in 6.10b; 0.85")
    edition: int = _option(16, read_edition, "ASD: that of ASCE 7, 16 or 22; 16")
    sizes: tuple[float, ...] | None = _option(
        None, read_sizes, "A building: the breadths allowed, as in 1.2 1.5 1.8; any"
    )
    aspect: float | None = _option(None, between(0.1, 10), "A building: L over B, for a footing with no L; 1")
    vertical: str | None = _option(
        None,
        read_axis,
        "A building: the reactions' vertical axis, X, Y or Z, with - if it points down; as the dead load shows",
    )
    distortion: float = _option(0.002, read_distortion, "GR_DISTORTION: the limit, as in 1/500; 1/500")
    theta_x: float | None = _option(
        None,
        between(1e-3, 1e9),
        "GR_DISTORTION: the scale of fluctuation across, in the unit of x; none, so that the ground of two pads is independent",
    )
    live: float = _option(0.3, between(0, 0.95), "GR_PRESSURES: the share of the load that is live; 0.3")
    notes: bool = _option(
        False,
        read_yes_or_no,
        "A building, GR_UPDATE: yes gives the warnings or the error as rows of text, or OK, in place of the table; no",
    )
    rows: int | None = _option(
        None,
        whole(1, 100_000),
        "A function that gives a table: add empty rows up to this many, to fill an array formula of fixed size",
    )
    solve_for: str = _option(
        "B", read_name, "GR_DESIGN, GR_UPDATE: the variable whose value (or mean) is sought; B"
    )
    target: str = _option(
        "beta",
        choice("beta", "F", safetyfactor="F", β="beta"),
        "GR_DESIGN: beta, or F to make the target a safety factor at the means",
    )
    omission: bool = _option(
        True, read_yes_or_no, "GR_FORM: no leaves out the omission factors, which each cost a search; yes"
    )
    vary: str | None = _option(
        None,
        read_name,
        "GR_FRAGILITY: the variable that takes the levels; the vertical load, or its live part",
    )
    x: str | None = _option(
        None, read_name, "GR_ELLIPSE, GR_LIMITSTATE: the variable along x; the first random one"
    )
    y: str | None = _option(None, read_name, "The same, along y; the second")
    correlation: str = _option(
        "normal",
        choice("normal", "nataf"),
        "normal: the matrix is that of the equivalent normals. nataf: that of the variables themselves",
    )
    system: str = _option(
        "series",
        choice("series", "parallel"),
        "Several cells as the model: series (any fails) or parallel (all fail)",
    )
    fails: Failure | None = _option(  # noqa: RUF009 - it gives a field
        None,
        read_failure,
        "Your own cell or expression: what failure is. <1 for a factor of safety, >1 for a utilisation, a text such as Not OK, or FALSE; <0, which includes 0",
    )
    sampler: str = _option(
        "adaptive",
        choice("adaptive", "MMH", acs="adaptive", metropolis="MMH"),
        "SS: adaptive conditional sampling, or MMH, the modified Metropolis-Hastings",
    )
    p0: float = _option(0.1, between(0.01, 0.5), "SS: probability of each level; 0.1")
    chaos: bool = _option(
        True,
        read_yes_or_no,
        "SS: fit an expansion to the samples, for moments, Sobol indices and fragility; yes",
    )
    order: int | None = _option(
        None,
        whole(1, 30),
        "PCE, SS: order of the expansion. SPCE: its highest degree. Chosen by Q² if left out",
    )
    q_norm: float = _option(0.7, between(0.3, 1), "SPCE: the hyperbolic truncation; 0.7")
    target_q2: float | None = _option(
        None,
        between(0.5, 1),
        "PCE, SPCE: the cross-validated Q² to reach; 0.99999, or 0.99 for finite elements",
    )
    screen: float = _option(
        0.02, between(0, 0.5), "SPCE/GSA: drop what has under this share of the largest Sobol index; 0.02"
    )
    max_runs: int | None = _option(None, whole(10, 20_000), "AK-MCS, PCE, SPCE: the budget of model runs")
    stop: str = _option(
        "bounds",
        choice("bounds", "U"),
        "AK-MCS: bounds (on Pf, from the kriging variance), or U for the paper's U > 2",
    )
    sweep: tuple[str, tuple[float, ...]] | None = _option(
        None, read_sweep, "Analysis sheets: an input, then its values in the cells to the right"
    )
    kernel: str = _option(
        "exponential",
        choice("exponential", "gaussian", squaredexponential="gaussian", squareexponential="gaussian"),
        "Fields: exponential or gaussian",
    )
    expansion: str = _option("KL", choice("KL", "EOLE", karhunenloeve="KL"), "Fields: KL or EOLE")
    terms: int | None = _option(
        None,
        whole(1, limits.FIELD_TERMS),
        "Fields: terms for each field; by default as many as keep `variance`, up to 1,000 (100 for SORM and the surrogates)",
    )
    variance: float = _option(0.99, between(0.5, 0.9999), "Fields: share of the variance to keep; 0.99")
    mesh: str = _option(
        "medium", choice("coarse", "medium", "fine"), "FELA, Settlement: coarse, medium or fine; medium"
    )
    correct: bool = _option(
        True, read_yes_or_no, "FELA: divide out the mesh's bias; no gives the strict upper bound"
    )
    bound: str = _option(
        "upper",
        choice("upper", "lower"),
        "FELA: lower gives a rigorous lower bound, which is never corrected; upper",
    )
    elastic: bool = _option(False, read_yes_or_no, "Settlement: yes for soil that never yields; no")
    cov: float | None = _option(
        None, between(1e-4, 2), "GR_FIT, GR_STATISTICS: the soil's COV, where it is known"
    )
    prior: tuple[float, float] | None = _option(
        None,
        read_prior,
        f"GR_FIT, GR_STATISTICS: a range of COVs, as in 10% 30%; or a published one: {', '.join(PUBLISHED_COVS)}",
    )
    error: float = _option(
        0.0,
        between(0, 1),
        "GR_FIT, GR_STATISTICS: the COV of measurement, to be taken out of the scatter; 0",
    )
    average: float | None = _option(
        None,
        between(1e-3, 1e3),
        "GR_FIT, GR_STATISTICS: the depth over which the footing averages the soil, m; none",
    )
    theta: float | None = _option(
        None,
        between(1e-3, 1e3),
        "GR_FIT, GR_STATISTICS: the vertical scale of fluctuation, m; estimated from the depths",
    )
    test: str | None = _option(
        None, read_text, "GR_PROPERTY: the test that gives it, such as N or qc; the property itself"
    )
    soil: str | None = _option(
        None, read_text, "GR_PROPERTY: a soil or a geology code, or several with / between them; all"
    )
    locations: str | None = _option(None, read_text, "GR_PROPERTY: holes, with commas between them; all")
    fit: str = _option(
        "lognormal", choice("lognormal", "normal"), "GR_PROPERTY: lognormal or normal; lognormal"
    )
    gamma: float = _option(
        20.0, between(8, 30), "GR_PROPERTY: the unit weight for a correlation's stresses, kN/m³; 20"
    )
    water: float = _option(
        1e3,
        between(-1e3, 1e3),
        "GR_PROPERTY: the depth of water for those stresses, m; none, which gives the lower phi",
    )
    k: float = _option(0.0, between(0, 1e3), "GR_PROPERTY: the correlation's constant; the published one")
    scatter: float = _option(0.0, between(0, 1), "GR_PROPERTY: the correlation's COV; the published one")
    reach: tuple[float, ...] | None = _option(
        None,
        read_numbers,
        "GR_PROPERTY: two depths between which the footing bears, to warn of tests elsewhere",
    )
    points: bool = _option(
        False,
        read_yes_or_no,
        "GR_PROPERTY: yes gives 150 rows for charts: value, level, value in order and the share below it; no",
    )
    factors: tuple[tuple[str, float], ...] = ()  # partial factors, by keys such as DA2.bearing
    places: tuple[tuple[str, str], ...] = ()  # where each key was given

    def __hash__(self) -> int:
        return hash((self.method, self.seed, self.shape, self.mode, self.places))  # quicker than every field

    def where(self, key: str) -> str:
        """Empty where the key was not given."""
        return dict(self.places).get(key, "")

    def with_typed(self, key: str, values: Sequence[Value], where: str) -> "Options":
        name = option_name(key)
        if name is None:
            partial = re.match("da[123]|equ|upl|asd|aashto|gamma|γ", keyword(key))
            raise InputError(
                where,
                f"The option {shown(key)} is not known. {HOW_TO_TYPE if partial else suggestion(key, MEANINGS)}",
            )
        if isinstance(values[0], CellError):
            raise InputError(where, f"{name} is the error {values[0]}. Fix that cell first.")
        if name not in MEANINGS:
            if fault := why_refused(name, number(values[0], where, name)):
                raise InputError(where, fault)
            least = 0 if name.endswith("live_favourable") else 0.1 if multiplies_resistance(name) else 0.5
            factor = between(least, 5)(values, where, name)
            return replace(
                self, factors=(*self.factors, (name, factor)), places=(*self.places, (name, where))
            )
        return replace(
            self, **{name: _READERS[name](values, where, name)}, places=(*self.places, (name, where))
        )


MEANINGS = {option.name: option.metadata["meaning"] for option in fields(Options) if option.metadata}
_READERS = {option.name: option.metadata["reader"] for option in fields(Options) if option.metadata}
_NAMES = {keyword(name): name for name in MEANINGS}
_NAMES |= {
    "β": "beta",
    "targetbeta": "beta",
    "knowncov": "cov",
    "measurementerror": "error",
    "averaging": "average",
    "θ": "theta",
    "ξ": "xi",
    "θx": "theta_x",
}
DEFAULTS = Options()


def option_name(key: str) -> str | None:
    return _NAMES.get(keyword(key)) or factor_key(key)


def read_options(block: Block | None) -> Options:
    options = DEFAULTS
    for key, values, where in _entries(block) if block else ():
        if earlier := options.where(option_name(key) or ""):
            raise InputError(where, f"The option {key} is given twice; see {earlier}. Remove one.")
        options = options.with_typed(key, values, where)
    return options


def _entries(block: Block) -> Iterator[tuple[str, Sequence[Value], str]]:
    for r, row in enumerate(block.values):
        c = next((c for c, value in enumerate(row) if not is_blank(value)), None)
        if c is None:
            continue
        key, rest = row[c], row[c + 1 :]
        if not isinstance(key, str):
            raise InputError(
                block.where(r, c), f'An option is {shown(key)}. Type its name and its value, as in "seed=1".'
            )
        key = re.sub(r"(?i)\bfails\s*(?=[<>≤≥])", "fails=", key)
        if "=" in key:
            for part in filter(
                str.strip, re.split(r"[;\n]|,(?=\s*(?:(?i:DA)[-\d*]+[. ]|[A-Za-z][-\w]*\.)?\w+\s*=)", key)
            ):
                name, _, value = part.partition("=")
                if not value.strip():
                    raise InputError(
                        block.where(r, c),
                        f'The option {shown(name.strip())} has no value. Type it as in "seed=1".',
                    )
                yield name.strip(), [value.strip()], block.where(r, c)
        elif keyword(key) in ("setting", "settings", "option", "options", "key"):
            continue
        elif option_name(key) is None:
            yield key, [None], block.where(r, c)
        elif not rest:
            raise InputError(
                block.where(r, c),
                f'The option {key} has no value. Type it as in "seed=1", or select two columns.',
            )
        elif not is_blank(rest[0]):  # an empty value keeps the default
            count = next((i for i, value in enumerate(rest) if is_blank(value)), len(rest))
            yield key, rest[:count], block.where(r, c + 1)
