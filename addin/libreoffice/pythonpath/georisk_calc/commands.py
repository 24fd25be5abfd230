"""The menu's commands, and what is done when a document opens."""

from __future__ import annotations

import threading
from typing import Any, Callable  # noqa: UP035

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.awt.MessageBoxButtons import BUTTONS_OK
from com.sun.star.awt.MessageBoxType import INFOBOX
from com.sun.star.beans import PropertyValue
from com.sun.star.task import XJob, XJobExecutor

from georisk_calc.adoption import adopt
from georisk_calc.document import area_of
from georisk_calc.engine import ENGINE

_SPREADSHEET = "com.sun.star.sheet.SpreadsheetDocument"
_POLL_SECONDS = 0.3


class _Later(unohelper.Base, XCallback):
    def __init__(self, action: Callable[[], None]) -> None:
        self.action = action

    def notify(self, _: Any) -> None:
        self.action()


class Commands(unohelper.Base, XJobExecutor, XJob):
    _indicator: Any = None  # of the run in progress

    def __init__(self, context: Any, *_: Any) -> None:
        self.context = context
        self.desktop = self._service("com.sun.star.frame.Desktop")

    def _service(self, name: str) -> Any:
        return self.context.ServiceManager.createInstanceWithContext(name, self.context)

    def execute(self, arguments: Any) -> None:
        environment = {
            item.Name: item.Value
            for group in arguments
            if group.Name == "Environment"
            for item in group.Value
        }
        model = environment.get("Model")
        if model is not None and model.supportsService(_SPREADSHEET):
            adopt(model)

    def trigger(self, command: str) -> None:
        model = self.desktop.CurrentComponent
        self._on_main_thread(lambda: self._command(command, model))

    def _on_main_thread(self, action: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                action()
            except Exception as error:  # a dialog, and never a traceback
                self._end_status()
                self._say(str(error))

        self._service("com.sun.star.awt.AsyncCallback").addCallback(_Later(guarded), None)

    def _command(self, command: str, model: Any) -> None:
        if command.startswith("new:"):
            self._open_as_new(ENGINE.call("template", command[4:]))
        elif (button := command.partition(":")[0]) in ("import", "project"):
            # A macro may give the files' URLs after a colon.
            if urls := command.partition(":")[2].split() or self._picked():
                path, summary = ENGINE.call(
                    "import", [uno.fileUrlToSystemPath(url) for url in urls], button == "project"
                )
                if path:
                    self._open_as_new(path)
                self._say(summary)
        elif command == "stop":
            ENGINE.call("stop")
        elif not hasattr(getattr(model, "CurrentSelection", None), "RangeAddress"):
            self._say("Select a cell first.")
        else:
            sheet, top, left, *_ = area_of(model, model.CurrentSelection.RangeAddress)
            message = ENGINE.call("press", ENGINE.document(model), command, [sheet, top, left, top, left])
            if Commands._indicator is None:
                Commands._indicator = model.CurrentController.Frame.createStatusIndicator()
                Commands._indicator.start("GeoRisk", 0)
                self._poll()
            self._say(message)

    def _open_as_new(self, path: str) -> None:
        as_template = (PropertyValue(Name="AsTemplate", Value=True),)
        self.desktop.loadComponentFromURL(uno.systemPathToFileUrl(path), "_default", 0, as_template)

    def _picked(self) -> list[str]:
        picker = self._service("com.sun.star.ui.dialogs.FilePicker")
        picker.setTitle("Choose the files")
        picker.setMultiSelectionMode(True)
        picker.appendFilter("Site files and reactions", "*.ags;*.AGS;*.gef;*.GEF;*.xml;*.csv;*.txt;*.xlsx")
        return list(picker.getSelectedFiles()) if picker.execute() else []

    def _poll(self) -> None:
        status, message = ENGINE.call("poll")
        if status:
            Commands._indicator.setText(status)
            threading.Timer(_POLL_SECONDS, self._on_main_thread, [self._poll]).start()
        else:
            self._end_status()
            self._say(message)

    @staticmethod
    def _end_status() -> None:
        indicator, Commands._indicator = Commands._indicator, None
        if indicator is not None:
            indicator.end()

    def _say(self, message: str) -> None:
        if message and self.desktop.CurrentFrame is not None:
            window = self.desktop.CurrentFrame.ContainerWindow
            window.Toolkit.createMessageBox(window, INFOBOX, BUTTONS_OK, "GeoRisk XL", message).execute()
