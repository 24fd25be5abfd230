"""Analysis sheets, each set up as its paper's example."""

from collections.abc import Callable, Sequence
from typing import Any

from openpyxl import Workbook

from georisk_xl.problem.builtin.models import model_names
from georisk_xl.workbooks.drafting import Draft, new_book

_HOW = "Press a GeoRisk button, or run `georisk-xl run` on this file. The answer goes to a results sheet."
_PHI = ("phi", "beta", 30, None, 0.1, 0, 45)
_WEIGHT = ("gamma", None, 18)
_NORMAL = [
    ("c", "normal", 20, None, 0.2),
    ("phi", "normal", 30, None, 0.1),
    _WEIGHT,
    ("B", None, 2),
    ("load", None, 700),
]
_NON_NORMAL = [("c", "lognormal", 20, None, 0.2), _PHI, _WEIGHT, ("B", None, 2), ("pressure", None, 325)]
_FIELDS = [("c", "lognormal", 20, None, 0.25, None, None, 10, 1), (*_PHI, 10, 1), _WEIGHT, ("B", None, 1)]
_SEED = ("seed", 1, "The same seed gives the same numbers")
_GAUSSIAN = [
    ("kernel", "gaussian", "exp(−(Δx/Lx)² − (Δy/Ly)²)"),
    ("expansion", "EOLE", "or KL"),
    ("mesh", "medium", "coarse, medium or fine"),
]


def analysis_sheet(
    book: Workbook,
    name: str,
    title: str,
    model: str,
    rows: Sequence[Sequence[Any]],
    settings: Sequence[Sequence[Any]],
    rho: float | None = 0,
) -> Workbook:
    fields = any(len(row) > 7 for row in rows)
    last = "J" if fields else "H"
    sheet = Draft(book, name, [14, 16, *[10] * (8 if fields else 6)], title, _HOW)
    sheet.put("A4", "Model", "heading")
    sheet.put("B4", model, "input text")
    sheet.choices(
        "B4",
        model_names(),
        strict=False,
    )
    ranges = [sheet.variables(6, rows, ["Lx", "Ly"] * fields)]
    top = 9 + len(rows)
    if rho is not None:
        ranges.append(sheet.correlation(top, ["c", "phi"], rho, last))
        top += 5
    if model == "M1":
        sheet.put("A5", "M1 is an upper bound. By FORM, M1 and then Exact give β =", "note")
        for cell, named in (("F5", "M1"), ("G5", "Exact")):
            sheet.put(cell, f'=GR_BETA("{named}",{",".join(ranges)})', "number", "0.00")
    sheet.settings(top, settings, last)
    return book


def form() -> Workbook:
    book = analysis_sheet(
        new_book(),
        "FORM",
        "FORM: Massih et al. (2008), Table 1",
        "M1",
        _NORMAL,
        [("method", "FORM"), ("sweep", "load", 500, 700, 900, 1100, 1300, 1500)],
    )
    return analysis_sheet(
        book, "SORM", "SORM: the same footing, with correlation", "M1", _NORMAL, [("method", "SORM")], -0.5
    )


def monte_carlo() -> Workbook:
    settings = [_SEED, ("target_cov", 0.02, "Sample until the COV of Pf is this small")]
    book = analysis_sheet(
        new_book(),
        "MC",
        "Monte Carlo: Massih et al. (2008), Figure 6",
        "M1",
        _NORMAL,
        [("method", "MC"), *settings],
    )
    return analysis_sheet(
        book,
        "IS",
        "Importance sampling: Massih et al. (2008), Figure 6",
        "M1",
        _NORMAL,
        [("method", "IS"), *settings],
    )


def subset() -> Workbook:
    settings = [
        ("method", "SS"),
        _SEED,
        ("samples", 10000, "In each level"),
        ("p0", 0.1, "Probability of each level"),
        ("sampler", "adaptive", "or MMH, the papers' Metropolis-Hastings"),
    ]
    return analysis_sheet(
        new_book(), "Subset", "Subset simulation: Ahmed and Soubra (2012)", "M1", _NON_NORMAL, settings
    )


def pce() -> Workbook:
    settings = [
        ("method", "PCE"),
        ("order", None, "Empty: the least order that meets Q²"),
        ("sweep", "phi COV", 0.05, 0.1, 0.15),
    ]
    return analysis_sheet(
        new_book(), "PCE", "Polynomial chaos: Ahmed and Soubra (2012), Table 6", "M1", _NON_NORMAL, settings
    )


def ak_mcs() -> Workbook:
    rows = [
        ("c", "lognormal", 20, None, 0.25),
        _PHI,
        _WEIGHT,
        ("B", None, 2),
        ("q", None, 10),
        ("pressure", None, 400),
    ]
    settings = [
        ("method", "AK-MCS"),
        _SEED,
        ("samples", 500000, "The first population; it grows to meet target_cov"),
        ("target_cov", 0.05),
        ("stop", "U", "The paper's U > 2; or bounds, on Pf"),
    ]
    return analysis_sheet(
        new_book(), "AK-MCS", "Active kriging: Al-Bittar et al. (2018), Table 2", "Vesic", rows, settings
    )


def spce() -> Workbook:
    rows = [
        ("c", "lognormal", 20, None, 0.25),
        _PHI,
        ("gamma", "normal", 18, None, 0.05),
        ("B", None, 2),
        ("q", "lognormal", 10, None, 0.1),
        ("pressure", None, 800),
    ]
    settings = [
        _SEED,
        ("q_norm", 0.7, "The hyperbolic truncation of Al-Bittar and Soubra (2014)"),
        ("target_q2", 0.999),
    ]
    book = analysis_sheet(
        new_book(),
        "SPCE",
        "Sparse polynomial chaos on uniform soil",
        "M1",
        rows,
        [("method", "SPCE"), *settings],
    )
    screen = ("screen", 0.02, "Drop what has under this share of the largest Sobol index")
    return analysis_sheet(
        book,
        "Screened",
        "Sparse polynomial chaos with screening",
        "M1",
        rows,
        [("method", "SPCE/GSA"), *settings, screen],
    )


def field_spce() -> Workbook:
    rows = [*_FIELDS[:2], ("gamma", None, 0), ("B", None, 2), ("pressure", None, 450)]
    settings = [
        ("method", "SPCE/GSA"),
        _SEED,
        *_GAUSSIAN,
        ("variance", 0.99, "Share of the fields' variance to keep"),
    ]
    return analysis_sheet(
        new_book(), "Field", "Weightless random soil: Al-Bittar and Soubra (2014)", "FELA", rows, settings
    )


def field_pf() -> Workbook:
    settings = [("method", "LS", "The paper uses AK-MCS"), _SEED, *_GAUSSIAN]
    return analysis_sheet(
        new_book(),
        "Field",
        "Failure on random soil: Al-Bittar et al. (2018)",
        "FELA",
        [*_FIELDS, ("pressure", None, 330)],
        settings,
    )


def field_settlement() -> Workbook:
    rows = [
        ("E", "lognormal", 60000, None, 0.15, None, None, 10, 1),
        ("nu", None, 0.3),
        ("c", None, 20),
        ("phi", None, 30),
        ("psi", None, 20),
        _WEIGHT,
    ]
    rows += [("B", None, 2), ("load", None, 1000), ("limit", None, 0.034)]
    settings = [
        ("method", "SS"),
        _SEED,
        ("samples", 200, "In each level"),
        ("kernel", "exponential", "exp(−|Δx|/Lx − |Δy|/Ly)"),
        ("terms", 100, "Of the Karhunen-Loève expansion"),
        ("mesh", "medium", "The paper's limit is 0.04 m, on a model that settles about 15% more"),
    ]
    return analysis_sheet(
        new_book(),
        "Settlement",
        "Settlement on random soil: Ahmed and Soubra",
        "Settlement",
        rows,
        settings,
        None,
    )


ANALYSES: dict[str, Callable[[], Workbook]] = {
    build.__name__.replace("_", "-"): build
    for build in (form, monte_carlo, subset, pce, ak_mcs, spce, field_spce, field_pf, field_settlement)
}
