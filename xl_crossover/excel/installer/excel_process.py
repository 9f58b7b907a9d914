"""The one Excel that the check starts, known by its process id. No other is ever addressed."""

# mypy: disable-error-code="import-not-found, import-untyped"
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any

import xlwings

with suppress(ImportError):  # only Windows has these
    import win32gui
    import win32process

_NEW_PROCESS = "/x"  # or Excel hands the workbook to a running Excel, if there is one
_DIALOG_CLASSES = ("#32770", "NUIDialog", "bosa_sdm_XL9")  # Windows', Office's and Excel's own
_SECONDS_TO_DIE = 10


class ExcelProcess:
    def __init__(self, program: Path, workbook: Path) -> None:
        # Not through COM: an Excel started that way skips XLSTART and trusts every macro, so it
        # would prove nothing about the Excel that the planner starts.
        nothing = subprocess.DEVNULL
        command = [str(program), _NEW_PROCESS, str(workbook)]
        self._process = subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing)

    def application_with(self, workbook_name: str) -> Any:
        """Excel's Application object, or None for as long as it has not opened this workbook."""
        try:
            application = xlwings.apps[self._process.pid].api
            application.Workbooks(workbook_name)
        except Exception:  # a starting Excel refuses in many ways
            return None
        return application

    def quit(self, application: Any) -> None:
        """Without saving. Not xlwings' own quit(), which also ends other Excel processes."""
        with suppress(Exception):  # an Excel that stays is ended by its id
            application.DisplayAlerts = False
            application.Quit()

    def is_running(self) -> bool:
        return self._process.poll() is None

    def wait(self, seconds: float) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)

    def kill(self) -> None:
        """Our Python ends with it: xlwings' DLL sees to that."""
        self._process.kill()
        self.wait(_SECONDS_TO_DIE)

    def dialogs(self) -> list[str]:
        """The title and the words of each. Office's own dialogs show Windows only their title."""
        texts = []
        for dialog in self._visible_windows(*_DIALOG_CLASSES):
            parts = [dialog, *_children(dialog, "Static")]
            texts.append(" / ".join(filter(None, map(win32gui.GetWindowText, parts))))
        return texts

    def workbook_titles(self) -> list[str]:
        """Asked of Windows, which answers even when Excel does not."""
        return [
            win32gui.GetWindowText(frame)
            for frame in self._visible_windows("XLMAIN")
            if any(_children(desk, "EXCEL7") for desk in _children(frame, "XLDESK"))
        ]

    def _visible_windows(self, *class_names: str) -> list[int]:
        found = []
        for class_name in class_names:
            for window in _children(0, class_name):
                _, process_id = win32process.GetWindowThreadProcessId(window)
                if process_id == self._process.pid and win32gui.IsWindowVisible(window):
                    found.append(window)
        return found


def _children(parent: int, class_name: str) -> list[int]:
    """The windows of one class directly under `parent`, where 0 is the desktop."""
    found, window = [], 0
    with suppress(win32gui.error):  # a window can close while we look
        while window := win32gui.FindWindowEx(parent, window, class_name, None):
            found.append(window)
    return found
