"""Registers the extension's two services. All that is under this folder runs in LibreOffice's own Python."""

from typing import Any

import unohelper
from georisk_calc.commands import Commands


def _functions(context: Any) -> Any:
    # Its interface is not yet known while the extension is added.
    from georisk_calc.functions import Functions

    return Functions(context)


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(
    _functions, "GeoRisk.Functions", ("GeoRisk.Functions", "com.sun.star.sheet.AddIn")
)
g_ImplementationHelper.addImplementation(Commands, "GeoRisk.Commands", ("GeoRisk.Commands",))
