"""Calls the add-in's own VBA, which is the same on Windows and macOS."""

import atexit
import sys
from functools import cached_property
from typing import Any

import xlwings

from georisk_xl.errors import GeoRiskError
from georisk_xl.hosts.excel.install import ADD_IN

# On exit xlwings would kill each Excel that has no window, or on macOS run any macro named CleanUp.
for _engine in ("xlwings._xlwindows", "xlwings._xlmac"):
    if _engine in sys.modules:
        atexit.unregister(sys.modules[_engine].cleanup)


_FAILED = "\x15"  # starts the answer of a macro that met an error


def _refusal(reason: str) -> GeoRiskError:
    return GeoRiskError(
        f"Excel refused a step ({reason}). Check that the workbook and its sheets are not protected, and try again."
    )


class Macros:
    """`name` is the workbook's as VBA spells it, where that is known."""

    def __init__(self, book: xlwings.Book, name: str | None = None) -> None:
        self.book, self._name = book, name

    @cached_property
    def app(self) -> xlwings.App:
        return self.book.app

    @cached_property
    def name(self) -> str:
        return self._name or self.book.name

    def run(self, macro: str, *args: object) -> Any:
        result = self.app.macro(f"'{ADD_IN}'!GeoRisk{macro}")(*args)
        if isinstance(result, str) and result.startswith(_FAILED):
            raise _refusal(result[1:])
        return result

    def confirm(self) -> None:
        """Raises the error that a macro which writes has kept."""
        if trouble := self.run("Trouble"):
            raise _refusal(trouble)

    def on_book(self, macro: str, *args: object) -> Any:
        return self.run(macro, self.name, *args)
