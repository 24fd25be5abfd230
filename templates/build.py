"""Builds every template, with its formulas' values stored. Run by `python tasks.py templates`."""

from pathlib import Path

from georisk_xl.hosts.headless.storing import save_calculated
from templates.analyses import ANALYSES
from templates.building import building
from templates.footings import footing, seismic
from templates.help import help_book
from templates.office import eurocode, schedule
from templates.own_sheets import low_tang, own_model
from templates.pad import pad
from templates.reuse import reuse
from templates.site import site

BUILDERS = {
    "pad": pad,
    "building": building,
    "reuse": reuse,
    "site": site,
    "eurocode": eurocode,
    "schedule": schedule,
    "footing": footing,
    "seismic": seismic,
    "own-model": own_model,
    "low-tang": low_tang,
    "help": help_book,
    **ANALYSES,
}


def build(name: str, path: Path) -> None:
    if errors := save_calculated(BUILDERS[name](), path).errors:
        raise SystemExit(f"{name}: {errors}")


if __name__ == "__main__":
    for template in BUILDERS:
        build(template, Path(__file__).with_name(f"{template}.xlsx"))
