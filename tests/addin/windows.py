"""Windows, xlwings' DLL and COM, played in Python so that even XlcPython.bas can be executed.

The real ones are exercised under Wine, in tests/windows.
"""

import re
from typing import NamedTuple

from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAInt, error

from xl_crossover.excel import server
from xl_crossover.reading.values.cells import ERROR_BASE
from xl_crossover.service import answer

OMITTED = -2147352572
SERVER_UNAVAILABLE = -2147023174

# Takes the place of the Declare lines.
DECLARED_FUNCTIONS = """
Public system As Object
Sub UseSystem(given)
    Set system = given
End Sub
Function LoadLibraryW(fileName)
    LoadLibraryW = system.Load(fileName)
End Function
Function GetCurrentDirectoryW(capacity, buffer)
    buffer = system.Folder() & buffer
    GetCurrentDirectoryW = Len(system.Folder())
End Function
Function SetCurrentDirectoryW(folder)
    SetCurrentDirectoryW = system.Enter(folder)
End Function
Function XLPyDLLActivateAuto(outcome, commandLine, activation)
    outcome = system.Activate(commandLine, activation)
    XLPyDLLActivateAuto = Len(outcome)
    If outcome = "" Then Set outcome = system
End Function
Function FindWindowExA(parent, after, className, title)
    FindWindowExA = system.NextWindow(parent, after, className)
End Function
Function IsWindowVisible(handle)
    IsWindowVisible = system.IsVisible(handle)
End Function
Function GetWindowThreadProcessId(handle, processId)
    GetWindowThreadProcessId = system.ThreadOf(handle)
End Function
Function GetCurrentThreadId()
    GetCurrentThreadId = 1
End Function
"""


class Window(NamedTuple):
    parent: int
    class_name: str
    thread: int = 1
    is_visible: bool = True


def without_declares(source):
    source = re.sub(r"(?m)^Private Declare .*\n", "", source)
    source = source.replace("As LongPtr", "As Long")  # as in 32-bit Excel; the model lacks the type
    return re.sub(r"StrPtr\((\w+)\)", r"\1", source)


class Windows(VBAObject):
    def __init__(self):
        self.folder = r"C:\Downloads\from a stranger"
        self.dll_is_missing = False
        self.start_failure = ""
        self.is_running = False
        self.before_request = lambda request: None
        self.loaded, self.starts, self.requests = [], [], []
        self.screen = {}  # the windows, by handle

    def show_dialog(self, parts, **properties):
        dialog = len(self.screen) + 1
        self.screen[dialog] = Window(0, "bosa_sdm_XL9", **properties)
        for class_name in parts:
            self.screen[len(self.screen) + 1] = Window(dialog, class_name)

    def end_python(self):
        self.is_running = False
        answer("finish")

    @method
    def NextWindow(self, parent, after, class_name):
        handles = [at for at, window in self.screen.items() if window[:2] == (parent, class_name)]
        return next((handle for handle in handles if handle > after), 0)

    @method
    def IsVisible(self, handle):
        return int(self.screen[handle].is_visible)

    @method
    def ThreadOf(self, handle):
        return self.screen[handle].thread

    @method
    def Load(self, path):
        if self.dll_is_missing or "Scripts" in path:
            return 0
        self.loaded.append(path)
        return 1

    @method
    def Folder(self):
        return self.folder

    @method
    def Enter(self, folder):
        self.folder = folder
        return 1

    @method
    def Activate(self, command, activation):
        if self.is_running:
            return ""
        self.starts.append((self.folder, command))
        self.is_running = not self.start_failure
        return self.start_failure

    @method
    def CallUDF(self, module, function, request):
        assert (module, function) == (server.__name__, "call")
        request = from_variant(request)
        self.before_request(request)
        if not self.is_running:
            raise error(SERVER_UNAVAILABLE, "The RPC server is unavailable.")
        self.requests.append(request)
        rows = server.call(*request)
        # As xlwings does: one cell is a value, and one row is flat.
        if len(rows) > 1:
            return as_table(rows, first=0)
        return rows[0][0] if len(rows[0]) == 1 else VBAArray([(0, len(rows[0]) - 1)], items=rows[0])


def from_variant(value):
    """What pywin32 makes of a VARIANT."""
    if isinstance(value, VBAArray):
        items = tuple(map(from_variant, value.items))
        if value.dimensions == 1:
            return items
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return tuple(items[row::height] for row in range(height))
    if isinstance(value, VBAErrorValue):
        return ERROR_BASE + value.number
    if isinstance(value, VBAInt):
        return int(value)
    assert not isinstance(value, VBAObject), "an object would make every read a call back to Excel"
    return OMITTED if value is MISSING else None if value is EMPTY else value


def as_table(rows, first):
    items = [value for column in zip(*rows, strict=True) for value in column]
    return VBAArray(
        [(first, first + len(rows) - 1), (first, first + len(rows[0]) - 1)], items=items
    )
