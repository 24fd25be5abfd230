"""All of the Excel path that can run without Excel.

The built add-in runs in pyopenvba's interpreter, on its in-memory workbook. xlwings' own COM server,
converters and Windows engine run on that workbook too. Replaced are the DLL, pywin32, and the parts
of Excel that pyopenvba lacks: those are recorded, and each member is checked against Excel's type library.
"""

import ctypes
import importlib
import io
import sys
import time
import weakref
import zipfile
from functools import cache
from pathlib import Path
from typing import ClassVar
from unittest import mock

import xlwings
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication, _arrays, _model, _shapes
from pyopenvba.exceptions import VBARuntimeError, VBAUnsupportedError
from pyopenvba.interpreter import _preprocess
from pyopenvba.interpreter._inventory import member_exists
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, NULL, VBAArray, VBAErrorValue, VBAInt

from georisk_xl.hosts.headless.package import RELATION

UDFS = "georisk_xl.hosts.excel.udfs"
_COM_ERRORS, _COM_MISSING = -2146828288, -2147352572
_DLL = """
Public Function LoadLibraryA(ByVal file As String) As Long
    LoadLibraryA = 1
End Function
Public Function XLPyDLLActivateAuto(ByRef server As Variant, ByVal launch As String, ByVal mode As Long) As Long
    If mode = -1 Then Application.StandInEnd: Exit Function
    If Application.StandInRefusal(launch) = "" Then Set server = Application.StandInServer(launch): Exit Function
    server = Application.StandInRefusal("")
    XLPyDLLActivateAuto = -1
End Function
Public Function StrPtr(ByVal words As String) As String
    StrPtr = words
End Function
Public Function MessageBoxW(ByVal window, ByVal words, ByVal heading, ByVal style) As Long
    Application.StandInDialog words
End Function
Public Sub AppleScriptTask(ByVal script As String, ByVal handler As String, ByVal request As String)
    Application.StandInServer request
End Sub
"""
_TYPE_OF = {
    "Axes": "Axis",
    "MajorGridlines": "Gridlines",
    "NewSeries": "Series",
    "Add": None,
    "DrawingObject": "Picture",
}
_TYPE_OF |= {"Format": "ChartFormat", "Line": "LineFormat", "Fill": "FillFormat", "ForeColor": "ColorFormat"}


_UNLISTED = ("LineFormat", "FillFormat", "ColorFormat", "Picture", "Pictures")  # in pyopenvba's inventory


def to_com(value):
    """As pywin32 hands a VARIANT to Python."""
    if isinstance(value, VBAArray):
        spans = [range(low, high + 1) for low, high in value.bounds]
        if len(spans) == 1:
            return tuple(to_com(value.get([i])) for i in spans[0])
        return tuple(tuple(to_com(value.get([r, c])) for c in spans[1]) for r in spans[0])
    if isinstance(value, VBAErrorValue):
        return _COM_ERRORS + value.number
    if isinstance(value, VBAObject):
        return Com(value)
    if value is MISSING:
        return _COM_MISSING
    return (
        None
        if any(value is void for void in (EMPTY, NULL, NOTHING))
        else int(value)
        if isinstance(value, VBAInt)
        else value
    )


def from_com(value):
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], list | tuple):
            items = [from_com(item) for column in zip(*value, strict=True) for item in column]
            return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
        return VBAArray([(0, len(value) - 1)], items=list(map(from_com, value)))
    if isinstance(value, Com):
        return value.inner
    assert value is None or type(value) in (bool, int, float, str), f"COM cannot carry {value!r}"
    return EMPTY if value is None else VBAInt(value) if type(value) is int else value


class Com:
    """An object of Excel's, as Python sees it. Each use of a member would cross processes."""

    calls: ClassVar = []
    busy = False  # Excel is drawing
    held: ClassVar = weakref.WeakSet()  # any of these keeps a closed Excel alive

    def __init__(self, inner):
        self.__dict__["inner"] = inner
        self.held.add(self)

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        spec = self.inner.vba_member(name.removeprefix("Get"))
        if spec and (spec.kind == "method" or name in ("Range", "Item") or name.startswith("Get")):
            return lambda *args, **named: self._call(spec.name, args, named)
        self.calls.append(name)
        return to_com(self.inner.vba_get(name))

    def _call(self, name, args, named):
        self.calls.append(args[0] if name == "Run" else name)
        if name == "Run":  # pyopenvba has one project, and takes no file name
            args = args[0].removeprefix("'GeoRisk.xlam'!"), *args[1:]
        named = {key: from_com(value) for key, value in named.items() if value is not None}
        try:
            return to_com(
                self.inner.vba_get(name, [MISSING if arg is None else from_com(arg) for arg in args], named)
            )
        except VBARuntimeError as error:
            if name == "Run":  # it never reaches the caller
                self.inner.user.shown.append(f"End or Debug: {error}")
            raise

    def __call__(self, *args):
        return self._call("Item", args, {})

    def __setattr__(self, name, value):
        self.calls.append(name)
        if name == "NumberFormat":  # pywin32 reads it in the user's locale: here, one with a decimal comma
            value = value.translate(str.maketrans(".,", ",."))
        self.inner.vba_set(name, from_com(value))

    def __iter__(self):
        if self.busy:
            raise OSError("Call was rejected by callee.")  # xlwings tries all else again
        return map(to_com, self.inner.vba_iterate())


class Recorded(VBAObject):
    """An object that pyopenvba lacks. It keeps what is set, and refuses a member that Excel does not have."""

    def __init__(self, kind):
        self.vba_type_name, self.held, self.items = kind, {}, []

    def _check(self, name):
        if self.vba_type_name not in _UNLISTED and name != "DrawingObject":
            assert member_exists(self.vba_type_name, name, "excel"), f"{self.vba_type_name} has no {name}"

    def vba_get(self, name, args=(), named=None):
        if name == "Parent":
            return self.parent
        self._check(name)
        if name == "Count":
            return VBAInt(len(self.items))
        if name in ("Add", "NewSeries"):
            self.items.append(Recorded(_TYPE_OF[name] or self.vba_type_name[:-1]))
            self.items[-1].held["placed"] = args
            return self.items[-1]
        key = (name, *args) if name == "Axes" else name
        found = self.held.setdefault(key, Recorded(_TYPE_OF.get(name, name)))
        return found.items[args[0] - 1] if args and name != "Axes" else found

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        self._check(name)
        self.held[name] = value

    def __getitem__(self, name):
        return self.held[name]


class _Server(VBAObject):
    @method
    def CallUDF(self, *args):
        return from_com(_windows_xlwings().CallUDF(*map(to_com, args)))


class RibbonControl(VBAObject):
    vba_type_name = "IRibbonControl"

    def __init__(self, tag):
        self.tag = tag

    def vba_get(self, name, args=(), named=None):
        return {"Tag": self.tag}[name]


@cache
def _windows_xlwings():
    """xlwings as it loads on Windows. Gives its COM server."""
    names = "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com"
    names += " win32com.client win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util"
    stubs = {name: mock.MagicMock(__file__="") for name in names.split()}
    client = stubs["win32com.client"]
    client.Dispatch = lambda given: given
    client.CDispatch, client.DispatchBaseClass = type("CDispatch", (), {}), type("Base", (), {})
    stubs["pywintypes"].com_error, stubs["pywintypes"].TimeType = (
        type("com_error", (Exception,), {}),
        type("Time", (), {}),
    )
    stubs["win32com"].server.util.unwrap.side_effect = ValueError
    sys.modules.update(stubs)
    with mock.patch.multiple(
        ctypes, oledll=mock.DEFAULT, windll=mock.DEFAULT, PyDLL=mock.DEFAULT, create=True
    ):
        windows, udfs, server = (
            importlib.import_module(f"xlwings.{name}") for name in ("_xlwindows", "udfs", "com_server")
        )
    for name in stubs:
        del sys.modules[name]
    windows.atexit.unregister(windows.cleanup)
    windows.win32process.GetWindowThreadProcessId.return_value = 1, 1
    xlwings.engines.add(xlwings.main.Engine(impl=windows.engine))
    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    importlib.reload(importlib.import_module(UDFS))
    udfs.get_udf_module(UDFS, None)
    return server.XLPython()


def _lend(owner, name, getter, kind="method", parameters=None):
    # The inventory leaves out hidden members, such as Pictures, which xlwings itself calls.
    assert (
        name.startswith("StandIn") or name == "Pictures" or member_exists(owner.vba_type_name, name, "excel")
    ), name
    owner.vba_add_member(
        MemberSpec(
            name, kind, getter, parameters=parameters or (), varargs=kind == "method" and not parameters
        )
    )


def _recorded(owner, kind):
    found = owner.__dict__.setdefault("recorded", {}).setdefault(kind, Recorded(kind))
    found.parent = owner
    return found


@cache
def _complete_the_model():
    app, book, sheet = _model.Application, _model.Workbook, _model.Worksheet
    _lend(
        app,
        "StandInServer",
        lambda self, launch: self.user.launches.append(launch) or self.user.server(launch),
    )
    _lend(app, "StandInEnd", lambda self: self.user.end_server())
    _lend(app, "StandInDialog", lambda self, words: self.user.shown.append(words))
    _lend(app, "StandInRefusal", lambda self, launch: self.user.refuse(launch))
    _lend(app, "Iteration", lambda self: self.user.iterates, "property")
    _lend(app, "Caller", lambda self: self.user.caller, "property")
    _lend(app, "GetOpenFilename", lambda self, *_: from_com(self.user.chosen_files))
    # pyopenvba makes no workbook from a template, so the template itself is opened.
    del _model.Workbooks._vba_members["add"]
    _model.Workbooks.vba_add_member(
        MemberSpec(
            "Add",
            "method",
            lambda self, template: self.vba_get("Open", [template]),
            parameters=(),
            varargs=True,
        )
    )
    _lend(app, "Hwnd", lambda self: VBAInt(1), "property")
    _lend(app, "OnTime", lambda self, when, macro, *_: self.user.timers.append(macro))
    _lend(app, "CalculateFull", lambda self: self.user.on_calculate())
    _lend(app, "CommandBars", lambda self, _: _Toolbar(not self.user.opening))
    parameters = ("Macro", "Description", "Category", "ArgumentDescriptions")
    _lend(
        app,
        "MacroOptions",
        lambda self, name, *rest: self.user.described.update({name: to_com(rest[2])}),
        parameters=parameters,
    )
    _lend(book, "IsAddin", lambda self: False, "property")
    _lend(book, "LinkSources", lambda self, _: from_com(self.application.user.links or None))
    _lend(book, "ChangeLink", lambda self, old, new, _: self.application.user.relink(old, new))
    _lend(sheet, "ResetAllPageBreaks", lambda self: self.__dict__.pop("recorded", None) and EMPTY)
    _lend(
        sheet,
        "ChartObjects",
        lambda self, *index: (
            _recorded(self, "ChartObjects").items[index[0] - 1] if index else _recorded(self, "ChartObjects")
        ),
    )
    _lend(sheet, "Pictures", lambda self: _recorded(self, "Pictures"))
    for name in ("PageSetup", "HPageBreaks"):
        _lend(sheet, name, lambda self, name=name: _recorded(self, name), "property")
    _as_excel_does(_model.Range)
    _lend(_model.Range, "FormatConditions", lambda self: Recorded("FormatConditions"), "property")
    _lend(
        _shapes.Shapes,
        "AddPicture",
        _add_picture,
        parameters=("Filename", "LinkToFile", "SaveWithDocument", "Left", "Top", "Width", "Height"),
    )


def _as_excel_does(cells):
    get, put = cells.vba_get, cells.vba_set

    def vba_get(self, name, *args, **more):
        user = getattr(self.sheet.book.application, "user", None)
        if name.lower() == "value2" and user and get(self, "Address").replace("$", "") in user.uncalculated:
            return EMPTY
        if name.lower() == "currentarray" and user and isinstance(user.caller, cells):
            return self  # as is reported of it during a calculation
        try:
            return get(self, name, *args, **more)
        except VBAUnsupportedError:
            if name.lower() == "replace":  # in an array formula
                with (
                    mock.patch.object(_arrays, "LONGEST", 8192),
                    mock.patch.object(_model, "LONGEST_ARRAY_FORMULA", 8192),
                ):
                    return put(self, "FormulaArray", get(self, "FormulaArray").replace(*args[0][:2]))
            if name.lower() == "formula2":  # with a table's name in it
                return get(self, "Formula")
            raise

    def vba_set(self, name, value, *args, **more):
        if (
            name.lower() == "value2"
            and isinstance(value, VBAArray)
            and any(len(str(item)) > 8203 for item in value.items)
        ):
            raise VBARuntimeError(1004, "Application-defined or object-defined error")
        if name.lower() != "formulaarray" or len(value) <= 255:
            return put(self, name, value, *args, **more)
        raise VBARuntimeError(1004, "Unable to set the FormulaArray property of the Range class")

    cells.vba_get, cells.vba_set = vba_get, vba_set
    # pyopenvba cuts a range down to the cells in use.
    cut = cells.bounded
    cells.bounded = lambda self: self.first if self.first.rows * self.first.columns < 10_000 else cut(self)


def _add_picture(shapes, file, *_):
    assert Path(file).read_bytes().startswith(b"\x89PNG")
    _recorded(shapes.sheet, "Pictures").items.append(file)
    return Recorded("Shape")


class _Toolbar(VBAObject):
    def __init__(self, enabled):
        self.enabled = enabled

    def vba_get(self, name, args=(), named=None):
        return {"Controls": self, "Enabled": self.enabled}[name]


class Excel:
    """Excel with the add-in loaded, and a user at it."""

    def __init__(self, add_in, mac=False):
        _complete_the_model()
        self.start_python()
        self.shown, self.ended, self.leaving_protected_view = [], 0, False
        self.launches, self.timers, self.links, self.relinked, self.described = [], [], [], [], {}
        self.caller, self.on_calculate = VBAErrorValue(2023), lambda: None
        self.opening, self.iterates, self.refusal, self.mac = False, False, "", mac
        self.uncalculated = set()  # addresses whose formulas Excel has not yet reached
        with mock.patch.dict(_preprocess.DEFAULT_CONSTANTS, Mac=int(mac)):
            self.vba = ExcelApplication.open(add_in)
        # pyopenvba cannot parse the keyword WithEvents, so the last module is loaded without it.
        with ExcelFile(add_in) as file:
            self.vba.add_module(
                file.get_module("Watcher")
                .replace("WithEvents ", "")
                .replace("Private Sub Host_", "Public Sub Host_"),
                name="Watcher",
                kind="class",
            )
            self.closing = (
                "Private Sub Workbook_BeforeClose"
                + file.get_module("ThisWorkbook").split("Workbook_BeforeClose")[1]
            )
            assert set(self.vba.interpreter.modules) == {name.lower() for name in file.module_names()}
        self.vba.application.user = self
        for module in self.vba.interpreter.modules.values():
            module.declares.clear()
            module.parsed.declares.clear()
        self.vba.add_module(_DLL, name="Dll")
        self._macros = 0

    def start_python(self):
        _windows_xlwings()

    def server(self, launch):
        return _Server()

    def end_server(self):
        self.ended += 1

    def relink(self, old, new):
        if self.leaving_protected_view:
            raise VBARuntimeError(1004, "ChangeLink method of Workbook class failed")
        self.relinked.append((old, new))

    def quit(self):
        self.vba.add_module(
            self.closing.replace("Private Sub Workbook_BeforeClose", "Public Sub Closing"), name="Closing1"
        )
        self.vba.run("Closing", False)

    def refuse(self, launch):
        if self.refusal and launch:
            self.launches.append(launch)
        return self.refusal

    def open(self, path):
        self.book = self.vba.open_workbook(path)
        return xlwings.Book(impl=xlwings._xlwindows.Book(Com(self.book)))

    def evaluate(self, expression):
        """pyopenvba calls no VBA from a cell, so a macro makes the call."""
        self._macros += 1
        self.vba.add_module(
            f"Function Macro{self._macros}()\nMacro{self._macros} = {expression}\nEnd Function",
            name=f"Test{self._macros}",
        )
        return self.vba.interpreter.run(f"Macro{self._macros}", [])

    def press(self, tag, callback="GeoRiskButton"):
        self.vba.run(callback, RibbonControl(tag))

    def wait(self):
        """Until the run is over. Gives what the status bar showed."""
        shown = []
        while self.timers:
            shown.append(Com(self.vba.application).StatusBar)
            time.sleep(0.02)
            Com(self.vba.application).Run(self.timers.pop())
        return shown

    def dialogs(self):
        """On Windows, MsgBox has only the letters of the code page."""
        boxes = [dialog[1] for dialog in self.vba.interpreter.dialogs]
        return [
            text if self.mac else text.encode("cp1252", "replace").decode("cp1252") for text in boxes
        ] + self.shown

    def charts(self, sheet):
        return [
            item["Chart"] for item in _recorded(Com(self.book).Worksheets(sheet).inner, "ChartObjects").items
        ]

    def pictures(self, sheet):
        return len(_recorded(Com(self.book).Worksheets(sheet).inner, "Pictures").items)

    def save(self, path):
        """pyopenvba leaves undeclared a prefix that openpyxl had declared further in."""
        package = zipfile.ZipFile(io.BytesIO(self.vba.save(path, workbook=self.book).read_bytes()))
        with zipfile.ZipFile(path, "w") as fixed:
            for name in package.namelist():
                fixed.writestr(
                    name, package.read(name).replace(b"<sheets>", f'<sheets xmlns:r="{RELATION}">'.encode())
                )
        return path


class OneBook(list):
    """xlwings' collection of workbooks, which also takes a name."""

    def __init__(self, book):
        super().__init__([book])

    def __getitem__(self, name):
        return next(book for book in self if book.name == name)
