"""VARIANTs as VBA builds them. pywin32 cannot send an error cell, so this goes through ctypes."""

import ctypes
import datetime
import re
from ctypes import POINTER, byref, c_double, c_long, c_ulong, c_ushort, c_void_p

import pythoncom
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAInt

_automation = ctypes.WinDLL("oleaut32")
_automation.SysAllocString.restype = _automation.SafeArrayCreate.restype = c_void_p
_CELL_ERRORS, _ARRAY = -2146828288, pythoncom.VT_ARRAY | pythoncom.VT_VARIANT


class _Value(ctypes.Union):
    _fields_ = [("real", c_double), ("whole", c_long), ("pointer", c_void_p), ("record", c_void_p * 2)]


class Variant(ctypes.Structure):
    _anonymous_ = ("value",)
    _fields_ = [("kind", c_ushort), ("reserved", c_ushort * 3), ("value", _Value)]


def variant(value):
    made = Variant()
    if isinstance(value, VBAArray):
        made.kind, made.pointer = _ARRAY, _array(value)
    elif value is MISSING or isinstance(value, VBAErrorValue):
        made.kind, made.whole = (
            pythoncom.VT_ERROR,
            -2147352572 if value is MISSING else _CELL_ERRORS + value.number,
        )
    elif isinstance(value, bool):
        made.kind, made.whole = pythoncom.VT_BOOL, -value
    elif isinstance(value, int):
        made.kind, made.whole = pythoncom.VT_I4, value
    elif isinstance(value, float):
        made.kind, made.real = pythoncom.VT_R8, value
    elif isinstance(value, datetime.date):
        made.kind, made.real = pythoncom.VT_DATE, (value - datetime.date(1899, 12, 30)).days
    elif isinstance(value, str):
        made.kind, made.pointer = pythoncom.VT_BSTR, _automation.SysAllocString(str(value))
    elif value is not EMPTY:  # a PyIDispatch, whose address only its text gives
        made.kind, made.pointer = (
            pythoncom.VT_DISPATCH,
            int(re.search(r"with obj at 0x(\w+)", repr(value))[1], 16),
        )
    return made


def _places(bounds):
    rows, *columns = (range(low, high + 1) for low, high in bounds)
    return [(r, c) for c in columns[0] for r in rows] if columns else [(r,) for r in rows]


def _array(items):
    sizes = [number for low, high in items.bounds for number in (high - low + 1, low)]
    array = c_void_p(
        _automation.SafeArrayCreate(pythoncom.VT_VARIANT, len(items.bounds), (c_long * len(sizes))(*sizes))
    )
    for place in _places(items.bounds):
        _automation.SafeArrayPutElement(
            array, (c_long * len(place))(*place), byref(variant(items.get(list(place))))
        )
    return array.value


def value_of(found):
    if found.kind == _ARRAY:
        array, bounds = c_void_p(found.pointer), []
        for axis in range(1, _automation.SafeArrayGetDim(array) + 1):
            low, high = c_long(), c_long()
            _automation.SafeArrayGetLBound(array, axis, byref(low))
            _automation.SafeArrayGetUBound(array, axis, byref(high))
            bounds.append((low.value, high.value))
        items = [Variant() for _ in _places(bounds)]
        for place, item in zip(_places(bounds), items):
            _automation.SafeArrayGetElement(array, (c_long * len(place))(*place), byref(item))
        return VBAArray(bounds, items=list(map(value_of, items)))
    if found.kind == pythoncom.VT_BSTR:
        return ctypes.wstring_at(found.pointer) if found.pointer else ""
    return {pythoncom.VT_R8: found.real, pythoncom.VT_I4: VBAInt(found.whole), pythoncom.VT_EMPTY: EMPTY}[
        found.kind
    ]


class _Parameters(ctypes.Structure):
    _fields_ = [
        ("values", POINTER(Variant)),
        ("named", c_void_p),
        ("count", c_ulong),
        ("named_count", c_ulong),
    ]


def invoke(server, name, *args):
    """IDispatch::Invoke on the object in a VARIANT."""
    member = pythoncom.ObjectFromAddress(server.pointer, pythoncom.IID_IDispatch).GetIDsOfNames(name)
    values, result, failure = (
        (Variant * len(args))(*map(variant, reversed(args))),
        Variant(),
        (c_void_p * 8)(),
    )
    call = ctypes.WINFUNCTYPE(c_long, c_long, c_void_p, c_ulong, c_ushort, *[c_void_p] * 4)(6, "Invoke")
    parameters, no_interface = _Parameters(values, None, len(args), 0), ctypes.create_string_buffer(16)
    status = call(
        c_void_p(server.pointer),
        member,
        no_interface,
        0,
        1,
        byref(parameters),
        byref(result),
        failure,
        byref(c_ulong()),
    )
    assert status == 0, ctypes.wstring_at(failure[2]) if failure[2] else hex(status % 2**32)
    return value_of(result)
