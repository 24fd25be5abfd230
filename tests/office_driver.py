"""Does what a user does in LibreOffice. Runs in its Python; see office.py."""

import json
import sys
import time
import traceback
from contextlib import suppress

import uno
from com.sun.star.beans import PropertyValue


class Driver:
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        for _ in range(600):
            with suppress(uno.getClass("com.sun.star.connection.NoConnectException")):
                self.context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            time.sleep(0.1)
        self.desktop = self._service("com.sun.star.frame.Desktop")
        self.document = None

    def _service(self, name):
        return self.context.ServiceManager.createInstanceWithContext(name, self.context)

    def _cells(self, place):
        sheet, _, address = place.rpartition("!")
        return self.document.Sheets.getByName(sheet).getCellRangeByName(address)

    def open(self, path):
        if self.document:
            self.document.close(True)
        self.document = self.desktop.loadComponentFromURL(uno.systemPathToFileUrl(path), "_blank", 0, ())

    def save(self, path, kind="Calc MS Excel 2007 XML"):
        self.document.storeToURL(
            uno.systemPathToFileUrl(path), (PropertyValue(Name="FilterName", Value=kind),)
        )

    def recalculate(self):
        self.document.calculateAll()

    def type(self, place, entry):
        cell = self._cells(place)
        if isinstance(entry, str):
            cell.FormulaLocal = entry
        else:
            cell.Value = entry

    def values(self, place):
        return self._cells(place).getDataArray()

    def shown(self, place):
        return self._cells(place).String

    def formula(self, place):
        return self._cells(place).Formula

    def sheets(self):
        return self.document.Sheets.ElementNames

    def charts(self, sheet):
        charts = self.document.Sheets.getByName(sheet).Charts
        return [charts.getByName(name).EmbeddedObject.Title.String for name in charts.ElementNames]

    def menu(self):
        provider = self._service("com.sun.star.configuration.ConfigurationProvider")
        path = PropertyValue(
            Name="nodepath", Value="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar/GeoRisk.Menu/Submenu"
        )
        items = provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess", (path,)
        )
        return {
            item.Title: item.URL for item in map(items.getByName, sorted(items.ElementNames)) if item.Title
        }

    def choose(self, title, place):
        controller = self.document.CurrentController
        controller.select(self._cells(place))
        controller.Frame.activate()
        self._service("com.sun.star.frame.DispatchHelper").executeDispatch(
            controller.Frame, self.menu()[title], "", 0, ()
        )

    def import_site(self, url, label="Import site files..."):
        """As the menu does, but for its file picker."""
        self._service("com.sun.star.frame.DispatchHelper").executeDispatch(
            self.document.CurrentController.Frame, f"{self.menu()[label]}:{url}", "", 0, ()
        )
        for _ in range(600):
            for document in self.desktop.Components:
                if document.CurrentController and document.Sheets.hasByName("Tests"):
                    self.document.close(True)
                    self.document = document
                    return
            time.sleep(0.1)
        raise TimeoutError("No imported workbook opened.")

    def wait_for(self, place, seconds=120):
        """Until the cell exists and is filled."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            if place.rpartition("!")[0] in self.sheets() and self.shown(place):
                return True
            time.sleep(0.1)
        return False

    def seconds_a_recalculation(self, changed, read, count):
        cell, result, start = self._cells(changed), self._cells(read), time.perf_counter()
        value = cell.Value
        for i in range(count):
            cell.Value = value * (1 + 1e-4 * i)
            _ = result.Value
        return (time.perf_counter() - start) / count


if __name__ == "__main__":
    driver = Driver(sys.argv[1])
    for line in sys.stdin:
        name, *args = json.loads(line)
        try:
            print(json.dumps({"result": getattr(driver, name)(*args)}), flush=True)
        except Exception:
            print(json.dumps({"error": traceback.format_exc()}), flush=True)
    with suppress(Exception):  # the connection may end before the reply
        driver.desktop.terminate()
