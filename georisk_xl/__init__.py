"""Reliability analysis and design of strip footings, in a spreadsheet.

The names in `__all__` are the whole Python API. Every module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from georisk_xl.errors import GeoRiskError
from georisk_xl.version import __version__

if TYPE_CHECKING:
    from georisk_xl.hosts.headless.run import run_workbook
    from georisk_xl.hosts.python import analyse, worksheet_function

__all__ = ["GeoRiskError", "__version__", "analyse", "run_workbook", "worksheet_function"]

_HOMES = {"analyse": "python", "worksheet_function": "python", "run_workbook": "headless.run"}


def __getattr__(name: str) -> Any:
    """On first use, so that a worker or `--help` does not wait for what it never calls."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"georisk_xl.hosts.{_HOMES[name]}"), name)
