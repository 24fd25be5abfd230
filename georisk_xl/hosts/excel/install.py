"""Puts the add-in where Excel loads it at start, and takes it away."""

import os
import shutil
import sys
from importlib.metadata import version
from pathlib import Path

from georisk_xl.errors import GeoRiskError, UnusableFile
from georisk_xl.hosts.excel.build import Binding, binding_of, build_add_in, launcher
from georisk_xl.hosts.folders import mac_office_folder, shipped
from georisk_xl.version import __version__

ADD_IN, LAUNCHER = "GeoRisk.xlam", "GeoRisk.applescript"


def installed_files() -> list[Path]:
    """The add-in, and on macOS the script that it runs. None on a system that has no Excel."""
    if sys.platform == "win32":
        return [Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", ADD_IN)]
    if sys.platform == "darwin":
        startup = mac_office_folder() / "User Content.localized/Startup.localized/Excel"
        return [startup / ADD_IN, Path.home() / "Library/Application Scripts/com.microsoft.Excel" / LAUNCHER]
    return []


def templates_folder() -> Path:
    """Excel for Mac is sandboxed, so there they are copied to where it may read."""
    return mac_office_folder() / "GeoRisk XL" if sys.platform == "darwin" else shipped("templates")


def this_binding() -> Binding:
    python, xlwings = Path(sys.executable), version("xlwings")
    windowless = python.with_name("pythonw.exe")
    folders = [python.parent, Path(sys.prefix)]
    dll_folder = next(
        (folder for folder in folders if (folder / f"xlwings64-{xlwings}.dll").exists()), folders[-1]
    )
    python = windowless if windowless.exists() else python
    return Binding(
        __version__, xlwings, _for_dll(python), _for_dll(dll_folder), f"{templates_folder()}{os.sep}"
    )


def _for_dll(path: Path) -> str:
    """xlwings' DLL takes text in the Windows code page. A path outside it goes by its short name."""
    if sys.platform == "win32" and "?" in str(path).encode("mbcs", "replace").decode("mbcs"):
        import win32api

        return str(win32api.GetShortPathName(str(path)))
    return str(path)


def install(folder: Path | None) -> list[Path]:
    names = [ADD_IN, LAUNCHER] if sys.platform == "darwin" else [ADD_IN]
    files = [folder / name for name in names] if folder else installed_files()
    if not files:
        raise GeoRiskError(
            "Excel runs on Windows and macOS. Here use --libreoffice, or --to FOLDER to only write the add-in."
        )
    if files[0].exists() and binding_of(files[0]) is None:
        raise UnusableFile(
            f"{files[0]} is not an add-in of GeoRisk XL, so it was left alone. Move it, and install again."
        )
    binding = this_binding()
    try:
        for file in files:
            file.parent.mkdir(parents=True, exist_ok=True)
        build_add_in(files[0], binding)
        for file in files[1:]:
            file.write_bytes(launcher(binding))
        if templates_folder() != shipped("templates"):
            templates_folder().mkdir(parents=True, exist_ok=True)
            for template in shipped("templates").glob("*.xlsx"):
                shutil.copyfile(template, templates_folder() / template.name)
    except OSError as error:
        raise UnusableFile(
            f"{error.filename} was not written: {error.strerror}. Give another folder with --to."
        ) from None
    except UnusableFile as error:
        raise UnusableFile(f"{str(error).split('. ')[0]}. Close Excel, and install again.") from None
    return files


def uninstall() -> list[Path]:
    files = [
        file for file in installed_files() if file.exists() and (file.name == LAUNCHER or binding_of(file))
    ]
    for file in files:
        try:
            file.unlink()
        except OSError as error:
            raise UnusableFile(
                f"{file} was not removed: {error.strerror}. Close Excel, and try again."
            ) from None
    if templates_folder() != shipped("templates"):
        shutil.rmtree(templates_folder(), ignore_errors=True)
    return files
