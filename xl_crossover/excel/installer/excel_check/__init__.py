"""`doctor --excel`: start the real Excel, and try the add-in in it.

The trials run in a thread of their own, because a call to Excel waits for as long as Excel shows a
dialog. This thread watches the clock and the dialogs meanwhile, and ends Excel afterwards.
"""

import sys
import threading
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from xl_crossover.excel.addin.vba_modules import SELF_TEST_CAPTION
from xl_crossover.excel.installer import windows
from xl_crossover.excel.installer.excel_check.process import ExcelProcess
from xl_crossover.excel.installer.excel_check.trials import Log, try_everything
from xl_crossover.excel.installer.record import addin_path
from xl_crossover.service.self_test import Sheets, read_stored_values
from xl_crossover.template import build_template

WORKBOOK_NAME = "xl-crossover check.xlsx"
TIME_LIMIT_SECONDS = 300
SECONDS_TO_QUIT = 20
SECONDS_BETWEEN_LOOKS = 0.5

_EXCEL_IS_OPEN = (
    "Excel is open, so it was not tried. Save your work, close Excel and run this again."
    " If you see no Excel window, end Excel in Task Manager."
)


def check_in_excel(program: Path, installed_template: Path) -> tuple[bool, list[str]]:
    """Whether every trial passed, and the report."""
    if windows.excel_is_open():
        return False, [_EXCEL_IS_OPEN]
    _tell(f"Starting Excel. Leave it alone until it closes: {TIME_LIMIT_SECONDS} seconds at most.")
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # Built afresh, because a planner may have saved their own work over the installed one.
        workbook = Path(folder, WORKBOOK_NAME)
        build_template(workbook, addin=addin_path())
        # Excel names the first unsaved copy of a template after it, with a 1.
        our_titles = (workbook.stem, f"{installed_template.stem}1", SELF_TEST_CAPTION)
        stored = read_stored_values(workbook)
        try:
            excel = ExcelProcess(program, workbook)
        except OSError as error:
            return False, [f"FAILED  {program} could not be started: {error.strerror}"]
        return _Check(excel, stored, our_titles).run()


class _Check:
    def __init__(self, excel: ExcelProcess, stored: Sheets, our_titles: tuple[str, ...]) -> None:
        self._excel = excel
        self._stored = stored
        self._our_titles = our_titles
        self._log = Log("Excel opens the template")
        self._dialogs_seen: list[str] = []

    def run(self) -> tuple[bool, list[str]]:
        worker = threading.Thread(target=self._drive_excel, daemon=True)
        try:
            worker.start()
            self._watch(worker)
        finally:
            self._log.closed.set()
            remarks = self._end_excel(may_quit_by_itself=not worker.is_alive())

        remarks += [f"Excel showed this dialog: {text}" for text in self._dialogs_seen]
        if self._log.passed:
            verdict = "The check in Excel passed. Look for the Crossover tab yourself."
        else:
            verdict = "The check in Excel FAILED. Please paste all of this into a bug report."
        return self._log.passed, [*self._log.lines, *remarks, "", verdict]

    def _drive_excel(self) -> None:
        while not (application := self._excel.application_with(WORKBOOK_NAME)):
            if self._log.closed.wait(SECONDS_BETWEEN_LOOKS):
                return
        try_everything(application, WORKBOOK_NAME, self._stored, self._log)
        if not self._users_workbooks():
            self._excel.quit(application)

    def _watch(self, worker: threading.Thread) -> None:
        deadline = monotonic() + TIME_LIMIT_SECONDS
        while worker.is_alive() and self._excel.is_running() and monotonic() < deadline:
            self._note_new_dialogs()
            worker.join(SECONDS_BETWEEN_LOOKS)
        if self._log.is_complete:
            return
        if not self._excel.is_running():
            self._log.fail("Excel closed before the check was over.")
        elif worker.is_alive():
            self._log.fail(f"The check gave up after {TIME_LIMIT_SECONDS} seconds.")
        else:
            self._log.fail("The check broke off.")

    def _note_new_dialogs(self) -> None:
        """A dialog may be about a licence or a sign-in, so the answer is left to the user."""
        for text in self._excel.dialogs():
            if text not in self._dialogs_seen:
                self._dialogs_seen.append(text)
                _tell(f"Excel is waiting for your answer to a dialog: {text}")

    def _users_workbooks(self) -> list[str]:
        """A file that the user opens during the check can land in the Excel that we started."""
        titles = self._excel.workbook_titles()
        return [title for title in titles if not any(ours in title for ours in self._our_titles)]

    def _end_excel(self, may_quit_by_itself: bool) -> list[str]:
        if may_quit_by_itself and not self._users_workbooks():
            self._excel.wait(SECONDS_TO_QUIT)
        if not self._excel.is_running():
            return []
        if theirs := self._users_workbooks():
            return [f"Excel was left open, because it shows a workbook of yours: {theirs[0]}"]
        self._excel.kill()
        return ["Excel did not close, so it was ended. If it offers safe mode next time, say No."]


def _tell(text: str) -> None:
    """At once, and apart from the report."""
    print(text, file=sys.stderr, flush=True)
