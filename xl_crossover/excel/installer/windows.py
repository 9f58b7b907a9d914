"""All that the installer asks of Windows, apart from files and from starting Excel."""

# mypy: disable-error-code="attr-defined, import-not-found, import-untyped"
import ctypes
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from xl_crossover.excel.serve import server_command

_START, _STOP = 1, -1  # what XLPyDLLActivateAuto is to do with the server


class _Variant(ctypes.Structure):
    """The DLL's outcome: a pointer to the server, or to the text of a failure."""

    _fields_ = [
        ("kind", ctypes.c_uint64),
        ("pointer", ctypes.c_void_p),
        ("unused", ctypes.c_void_p),
    ]


def excel_is_open() -> bool:
    """Finds hidden instances too, but not those of other users on a shared computer."""
    return bool(ctypes.windll.user32.FindWindowW("XLMAIN", None))


def documents_folder() -> Path:
    """Asked of Windows, because OneDrive and company policies move it."""
    from win32com.shell import shell, shellcon

    try:
        return Path(shell.SHGetFolderPath(0, shellcon.CSIDL_PERSONAL, None, 0))
    except shell.error:  # for example on a network drive that is not connected
        return Path.home()


def registry_values(key: str) -> dict[str, object]:
    """A key's values by lower-case name; none if the key is absent or closed to us."""
    import winreg

    hive, _, path = key.partition("\\")
    try:
        with winreg.OpenKey(getattr(winreg, hive), path) as opened:
            count = winreg.QueryInfoKey(opened)[1]
            values = [winreg.EnumValue(opened, index) for index in range(count)]
    except OSError:
        return {}
    return {name.lower(): value for name, value, _ in values}


def ask_as_the_addin_does(python: Path, dll: Path, request: tuple[object, ...]) -> object:
    """Start the server through xlwings' DLL, and give its answer. A failure is an OSError."""
    import pythoncom
    from win32com.client.dynamic import DumbDispatch

    activate = ctypes.WinDLL(str(dll)).XLPyDLLActivateAuto
    command = server_command(python).encode("mbcs")
    outcome = _Variant()
    try:
        with chdir(python.parent), _without_standard_streams():
            if activate(ctypes.byref(outcome), command, _START):
                raise OSError(ctypes.wstring_at(outcome.pointer))
        server = DumbDispatch(pythoncom.ObjectFromAddress(outcome.pointer, pythoncom.IID_IDispatch))
        server._FlagAsMethod("CallUDF")
        return server.CallUDF("xl_crossover.excel.server", "call", request)
    except pythoncom.com_error as error:
        raise OSError(_cause(error.excepinfo[2] if error.excepinfo else error.strerror)) from error
    finally:
        activate(ctypes.byref(outcome), command, _STOP)


def _cause(report: object) -> str:
    """A Python exception comes as a whole traceback, in an order that depends on pywin32."""
    lines = str(report).splitlines()
    unindented = [line for line in lines if line and not line[0].isspace()]
    return " ".join(line for line in unindented if "Traceback" not in line)


@contextmanager
def _without_standard_streams() -> Iterator[None]:
    """Excel has none to pass on. With ours, the server would print its tracebacks to the user."""
    import win32api

    streams = (win32api.STD_INPUT_HANDLE, win32api.STD_OUTPUT_HANDLE, win32api.STD_ERROR_HANDLE)
    handles = {stream: win32api.GetStdHandle(stream) for stream in streams}
    try:
        for stream in streams:
            win32api.SetStdHandle(stream, 0)
        yield
    finally:
        for stream, handle in handles.items():
            win32api.SetStdHandle(stream, handle)
