"""Runs on Windows, and does what the add-in's XlcPython module does. excel.py drives it."""

import ctypes
import os
import pickle
import sys
import time
from contextlib import chdir
from ctypes import byref, c_int32, c_uint32, c_void_p, c_wchar_p
from pathlib import Path

from tests.windows.variants import Variant, clear, from_variant, to_variant

START = 1
# Places in the table of IDispatch's methods.
GET_IDS_OF_NAMES, INVOKE = 5, 6
METHOD_OR_PROPERTY = 3
NO_INTERFACE = bytes(16)


class Parameters(ctypes.Structure):
    _fields_ = [("values", c_void_p), ("names", c_void_p), ("count", c_uint32), ("named", c_uint32)]


class ExceptionInfo(ctypes.Structure):
    _fields_ = [
        ("code", c_uint32),
        ("source", c_wchar_p),
        ("description", c_wchar_p),
        ("rest", c_void_p * 5),
    ]


class Caller:
    def __init__(self):
        self.server = Variant()

    def start(self, folder, dll_name, command):
        """The DLL keeps a server that is alive, and replaces one that has died."""
        dll = next(Path(folder).parent.glob(dll_name))
        activate = ctypes.WinDLL(str(dll)).XLPyDLLActivateAuto
        outcome = Variant()
        clear(self.server)
        with chdir(folder):
            if activate(byref(outcome), command.encode("mbcs"), START):
                raise OSError(from_variant(outcome))
        self.server = outcome

    def invoke(self, method_name, *arguments):
        """The result, and the seconds between handing COM the arguments and getting it."""
        values = (Variant * len(arguments))(*map(to_variant, reversed(arguments)))
        parameters = Parameters(ctypes.addressof(values), None, len(values), 0)
        name, member, result, error = c_wchar_p(method_name), c_int32(), Variant(), ExceptionInfo()
        started = time.perf_counter()
        status = self._dispatch(GET_IDS_OF_NAMES, NO_INTERFACE, byref(name), 1, 0, byref(member))
        if status == 0:
            outputs = byref(parameters), byref(result), byref(error), None
            status = self._dispatch(INVOKE, member, NO_INTERFACE, 0, METHOD_OR_PROPERTY, *outputs)
        seconds = time.perf_counter() - started
        if status:
            raise OSError(f"COM error {status & 0xFFFFFFFF:#x}: {error.description}")
        answer = from_variant(result)
        for variant in [*values, result]:
            clear(variant)
        return answer, seconds

    def _dispatch(self, index, *arguments):
        assert self.server.kind, "no server was started"
        methods = ctypes.POINTER(c_void_p).from_address(self.server.pointer)
        method = ctypes.windll.ole32._FuncPtr(methods[index])
        return method(c_void_p(self.server.pointer), *arguments)


def main(current_folder):
    os.chdir(current_folder)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Like Excel, have no standard streams to pass on to the server.
    for stream in (-10, -11, -12):
        ctypes.windll.kernel32.SetStdHandle(stream, None)
    ctypes.windll.ole32.CoInitialize(None)
    caller = Caller()
    while requests.peek(1):
        name, arguments = pickle.load(requests)
        try:
            reply = getattr(caller, name)(*arguments)
        except Exception as error:
            reply = OSError(repr(error))
        pickle.dump(reply, replies)
        replies.flush()


if __name__ == "__main__":
    main(sys.argv[1])
