"""The stand-in as a COM client: its VBA starts our server through xlwings' own DLL, and its workbook is served over COM."""

import ctypes

import pythoncom
import win32com.server.policy
import win32com.server.util
import winerror
from pyopenvba.interpreter._objects import VBAObject, method
from win32com.server.exception import COMException

from georisk_xl.hosts.excel.build import binding_of
from tests.excel_stand_in import Com, Excel
from tests.windows.variants import Variant, invoke


class _Served:
    """An object of the stand-in's, for a late-bound caller in another process."""

    def __init__(self, inner):
        self.com = inner

    def _dynamic_(self, name, locale, flags, args):
        name = "Item" if name == "_value_" else name
        args = [None if arg == -2147352572 else arg for arg in args]
        if flags & pythoncom.DISPATCH_PROPERTYPUT:
            return setattr(self.com, name, args[0])
        if name == "_NewEnum":
            return win32com.server.util.NewEnum([served(item) for item in self.com])
        found = getattr(self.com, name)
        if callable(found) and (args or not isinstance(found, Com)):
            if not flags & pythoncom.DISPATCH_METHOD and not args:
                raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)  # so that it is called as a method
            found = found(*args)
        return served(found)


def served(value):
    if not isinstance(value, Com):
        return value
    return win32com.server.util.wrap(_Served(value), usePolicy=win32com.server.policy.DynamicPolicy)


class _Server(VBAObject):
    def __init__(self, handle):
        self.handle = handle

    @method
    def CallUDF(self, module, name, args, book):
        return invoke(self.handle, "CallUDF", module, name, args, served(Com(book)))


class ComExcel(Excel):
    def __init__(self, add_in):
        binding = binding_of(add_in)
        self.dll = ctypes.WinDLL(f"{binding.dll_folder}\\xlwings64-{binding.xlwings}.dll")
        super().__init__(add_in)

    def start_python(self):
        pythoncom.CoInitialize()

    def activate(self, launch, mode):
        handle = Variant()
        status = self.dll.XLPyDLLActivateAuto(ctypes.byref(handle), launch.encode("mbcs"), mode)
        assert status == 0, ctypes.wstring_at(handle.pointer)
        return handle

    def server(self, launch):
        return _Server(self.activate(launch, 1))

    def end_server(self):
        self.activate(self.launches[-1], -1)

    def open(self, path):
        self.book = self.vba.open_workbook(path)
        return Com(self.book)
