"""Python values as the VARIANTs that VBA passes, and back, with no conversion by pywin32.

A tuple is VBA's `Array(...)`, and a list of rows is a range's `.Value2`.
"""

import ctypes
import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

EMPTY, NULL, LONG, DOUBLE, CURRENCY, DATE, TEXT, ERROR, BOOLEAN = 0, 1, 3, 5, 6, 7, 8, 10, 11
VARIANT = 12
ARRAY = 0x2000 | VARIANT
_FIELDS = {LONG: "long", DOUBLE: "double"}


@dataclass(frozen=True)
class Error:
    code: int


OMITTED = Error(-2147352572)
CELL_ERRORS = {
    name: Error(-2146828288 + number)
    for name, number in {"#DIV/0!": 2007, "#N/A": 2042, "#SPILL!": 2045, "#CALC!": 2050}.items()
}


class _Value(ctypes.Union):
    _fields_ = [
        ("short", ctypes.c_int16),
        ("long", ctypes.c_int32),
        ("huge", ctypes.c_int64),
        ("double", ctypes.c_double),
        ("pointer", ctypes.c_void_p),
        ("record", ctypes.c_void_p * 2),
    ]


class Variant(ctypes.Structure):
    _anonymous_ = ["value"]
    _fields_ = [("kind", ctypes.c_uint16), ("value", _Value)]


class _Bound(ctypes.Structure):
    _fields_ = [("count", ctypes.c_uint32), ("first", ctypes.c_int32)]


class _SafeArray(ctypes.Structure):
    _fields_ = [
        ("dimensions", ctypes.c_uint16),
        ("features", ctypes.c_uint16),
        ("item_size", ctypes.c_uint32),
        ("locks", ctypes.c_uint32),
        ("data", ctypes.c_void_p),
        ("bounds", _Bound * 2),  # last dimension first
    ]


def to_variant(value):
    match value:
        case None:
            return Variant(EMPTY)
        case bool():
            return Variant(BOOLEAN, short=-value)
        case int() | float():
            return Variant(DOUBLE, double=value)
        case str():
            return Variant(TEXT, pointer=_allocate("SysAllocString", value))
        case Decimal():
            return Variant(CURRENCY, huge=int(value * 10_000))
        case datetime():
            return Variant(DATE, double=(value - datetime(1899, 12, 30)) / timedelta(days=1))
        case Error(code):
            return Variant(ERROR, long=code)
        case tuple():
            return _array([_Bound(len(value), 0)], value)
        case list():
            by_column = [cell for column in zip(*value, strict=True) for cell in column]
            return _array([_Bound(len(value), 1), _Bound(len(value[0]), 1)], by_column)
    raise TypeError(f"VBA has no {value!r}")


def from_variant(variant):
    """Fails on a type that a cell could not show, such as a 64-bit integer or an object."""
    if variant.kind == ARRAY:
        return _from_array(_SafeArray.from_address(variant.pointer))
    if variant.kind == TEXT:
        return ctypes.wstring_at(variant.pointer) if variant.pointer else ""
    if variant.kind == BOOLEAN:
        return bool(variant.short)
    if variant.kind in (EMPTY, NULL):
        return None
    return getattr(variant, _FIELDS[variant.kind])


def clear(variant):
    ctypes.windll.oleaut32.VariantClear(ctypes.byref(variant))


def _allocate(function_name, *arguments):
    function = getattr(ctypes.windll.oleaut32, function_name)
    function.restype = ctypes.c_void_p
    return function(*arguments)


def _array(bounds, values):
    pointer = _allocate("SafeArrayCreate", VARIANT, len(bounds), (_Bound * len(bounds))(*bounds))
    items = (Variant * len(values)).from_address(_SafeArray.from_address(pointer).data)
    items[:] = [to_variant(value) for value in values]
    return Variant(ARRAY, pointer=pointer)


def _from_array(array):
    bounds = array.bounds[: array.dimensions]
    assert all(bound.first == 0 for bound in bounds), "our VBA counts replies from 0"
    counts = [bound.count for bound in bounds]
    rows, size = counts[-1], math.prod(counts)
    items = (Variant * size).from_address(array.data) if size else []
    values = [from_variant(item) for item in items]
    return tuple(values) if array.dimensions == 1 else [values[row::rows] for row in range(rows)]
