"""Where the package's own files are, and where it keeps what it makes."""

import os
import sys
from pathlib import Path

import platformdirs

from georisk_xl.cells.spelling import keyword, suggestion
from georisk_xl.errors import InputError

TEMPLATE_GROUPS = {
    "Practice": {
        "building": "Every pad of a building from its reactions: sizes, verdicts and β",
        "pad": "One pad on layers, under water, H and M: β by mode, and the breadth for a target",
        "reuse": "An existing pad under a new storey: what the load that it has carried does to β",
        "own-model": "Your own cells as the model: a retaining wall with three modes",
        "help": "Every function and option",
    },
    "Examples from the papers: uniform soil": {
        "footing": "β, Pf and breadth of a strip footing, with live charts (Massih et al. 2008)",
        "seismic": "The same under a random seismic coefficient",
        "low-tang": "The classic Low and Tang sheet, for a checker to audit",
        "form": "FORM and SORM on an analysis sheet, with a sweep (Massih et al. 2008)",
        "monte-carlo": "Monte Carlo and importance sampling (Massih et al. 2008)",
        "subset": "Subset simulation with polynomial chaos (Ahmed and Soubra 2012)",
        "pce": "Polynomial chaos by collocation (Ahmed and Soubra 2012)",
        "ak-mcs": "Active kriging on Vesic's formula (Al-Bittar et al. 2018)",
        "spce": "Sparse polynomial chaos, with and without screening",
    },
    "Examples from the papers: random soil": {
        "field-spce": "Capacity on random soil, by sparse chaos (Al-Bittar and Soubra 2014)",
        "field-pf": "Failure on random soil (Al-Bittar et al. 2018)",
        "field-settlement": "Settlement on random soil, by subset simulation (Ahmed and Soubra)",
    },
}
_BY_NAME_ONLY = {  # Project does their work, so the menus leave them out
    "eurocode": "The five checks of EN 1997-1 on one pad, and the β that each one's breadth gives",
    "schedule": "Footings under combined loads, in bearing and settlement",
    "site": "From tests to a distribution, and to β of a pad, on invented data",
}
TEMPLATES = {
    name: purpose for group in (*TEMPLATE_GROUPS.values(), _BY_NAME_ONLY) for name, purpose in group.items()
}


def shipped(folder: str) -> Path:
    """`templates` or `addin`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / folder if (package / folder).is_dir() else package.parent / folder


def template_path(name: str) -> Path:
    for known in TEMPLATES:
        if keyword(known) == keyword(name.removesuffix(".xlsx")):
            return shipped("templates") / f"{known}.xlsx"
    raise InputError("", f'There is no template "{name}". {suggestion(name, TEMPLATES)}')


def runs_folder() -> Path:
    return Path(
        os.environ.get("GEORISK_XL_RUNS")
        or platformdirs.user_cache_path("georisk-xl", appauthor=False) / "runs"
    )


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def mac_office_folder() -> Path:
    """Excel for Mac is sandboxed, and may read here."""
    return Path.home() / "Library/Group Containers/UBF8T346G9.Office"


def opened_files_folder() -> Path:
    """For a file that we make, and the spreadsheet program then opens."""
    return mac_office_folder() / "GeoRisk XL" if sys.platform == "darwin" else runs_folder().parent
