"""`doctor --excel`: start the real Excel, and try the add-in in it.

The trials run in a thread of their own, because a call to Excel waits for as long as Excel shows a
dialog. This thread watches the clock and the dialogs meanwhile, and ends Excel afterwards.
"""

import sys
import threading
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Any

from xl_crossover import layout
from xl_crossover.excel.addin import SELF_TEST_CAPTION
from xl_crossover.excel.installer import windows
from xl_crossover.excel.installer.excel_process import ExcelProcess
from xl_crossover.excel.installer.record import addin_path
from xl_crossover.service.commands import BUTTONS
from xl_crossover.service.self_test import Sheets, differences, read_stored_values
from xl_crossover.template import build_template
from xl_crossover.udfs import DECLARATIONS

WORKBOOK_NAME = "xl-crossover check.xlsx"
TIME_LIMIT_SECONDS = 300
SECONDS_TO_QUIT = 20
SECONDS_BETWEEN_LOOKS = 0.5

_PRESS_QUIETLY = f"'{layout.ADDIN_NAME}'!XlcRibbon.PressQuietly"
_MOST_DETAILS = 10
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
        self._trial = "Excel opens the template"
        self._report: list[str] = []
        self._dialogs_seen: list[str] = []
        self._has_failed = False
        self._is_complete = False
        self._closed = threading.Event()  # from then on, a thread still at work reports nothing

    def run(self) -> tuple[bool, list[str]]:
        worker = threading.Thread(target=self._drive_excel, daemon=True)
        try:
            worker.start()
            self._watch(worker)
        finally:
            self._closed.set()
            remarks = self._end_excel(may_quit_by_itself=not worker.is_alive())

        remarks += [f"Excel showed this dialog: {text}" for text in self._dialogs_seen]
        if self._has_failed:
            verdict = "The check in Excel FAILED. Please paste all of this into a bug report."
        else:
            verdict = "The check in Excel passed. Look for the Crossover tab yourself."
        return not self._has_failed, [*self._report, *remarks, "", verdict]

    def _drive_excel(self) -> None:
        while not (application := self._excel.application_with(WORKBOOK_NAME)):
            if self._closed.wait(SECONDS_BETWEEN_LOOKS):
                return
        self._try_everything(_Trials(application, self._stored))
        if not self._users_workbooks():
            self._excel.quit(application)

    def _try_everything(self, trials: "_Trials") -> None:
        for title, trial in trials.in_order().items():
            if self._closed.is_set():
                return
            self._trial = title
            try:
                trials.stop_if_the_user_opened_a_file()
                remark = trial()
                if not self._closed.is_set():
                    self._report.append(f"ok      {title}: {remark}")
            except _Failure as failure:
                self._fail(*failure.args)
                if isinstance(failure, _Stop):
                    break
            except Exception as error:  # COM has many kinds, and each belongs in the report
                self._fail(f"Excel refused: {error}")
        self._is_complete = True

    def _fail(self, reason: str, *details: str) -> None:
        if not self._closed.is_set():
            self._has_failed = True
            self._report.append(f"FAILED  {self._trial}: {reason}")
            self._report += [f"            {detail}" for detail in details[:_MOST_DETAILS]]

    def _watch(self, worker: threading.Thread) -> None:
        deadline = monotonic() + TIME_LIMIT_SECONDS
        while worker.is_alive() and self._excel.is_running() and monotonic() < deadline:
            self._note_new_dialogs()
            worker.join(SECONDS_BETWEEN_LOOKS)
        if self._is_complete:
            return
        if not self._excel.is_running():
            self._fail("Excel closed before the check was over.")
        elif worker.is_alive():
            self._fail(f"The check gave up after {TIME_LIMIT_SECONDS} seconds.")
        else:
            self._fail("The check broke off.")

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


class _Failure(Exception):
    """A trial's reason for failing, and then any details."""


class _Stop(_Failure):
    """A failure after which nothing more is tried."""


class _Trials:
    """Each trial gives a remark for the report, or raises a failure."""

    def __init__(self, application: Any, stored: Sheets) -> None:
        self._application = application
        self._stored = stored
        self._files_at_start: set[str] | None = None  # ours, and those that Excel always opens

    def in_order(self) -> dict[str, Callable[[], str]]:
        labels = {button.key: button.label for button in BUTTONS}
        # Repair comes before Recompute, so that a failed Recompute does not make it fail too.
        return {
            "Excel loads the add-in": self.load,
            "The template's formulas": self.recalculate,
            labels["repair"]: self.repair,
            labels["recompute"]: self.recompute,
            labels["order_lines"]: self.order_lines,
            labels["explain"]: self.explain,
            labels["new_workbook"]: self.new_workbook,
            labels["self_test"]: self.self_test,
        }

    def stop_if_the_user_opened_a_file(self) -> None:
        """Recalculating would reach into it."""
        files = {book.Name for book in self._application.Workbooks if book.Path}
        if self._files_at_start is None:
            self._files_at_start = files
        if opened := files - self._files_at_start:
            raise _Stop(f"not tried, because {min(opened)} was opened during the check.")

    def load(self) -> str:
        excel = self._application
        host = f"Excel {excel.Version} build {excel.Build}, {excel.OperatingSystem}"
        try:
            excel.Workbooks(layout.ADDIN_NAME)
        except Exception as error:
            raise _Stop(f"{host} has not loaded {layout.ADDIN_NAME} from XLSTART.") from error
        return host

    def recalculate(self) -> str:
        self._application.CalculateFull()
        return self._compare()

    def repair(self) -> str:
        self._press("repair")
        return self._compare()

    def recompute(self) -> str:
        self._empty_result_sheets()
        self._press("recompute")
        return self._compare()

    def order_lines(self) -> str:
        if message := self._press("order_lines"):
            return message.partition("\n")[0]
        raise _Failure("The button did nothing.")

    def explain(self) -> str:
        name, declaration = next(iter(DECLARATIONS.items()))
        errors = ["NA()" for argument in declaration.arguments if not argument.optional]
        sheet = self._book().Worksheets.Add()  # which makes its A1 the selected cell
        sheet.Range("A1").Formula = f"={name}({','.join(errors)})"
        message = self._press("explain")
        if not (message.startswith(name) and "#N/A" in message):
            raise _Failure(message)
        return "it names the function and the cause"

    def new_workbook(self) -> str:
        self._press("new_workbook")
        book = self._application.ActiveWorkbook
        if book.Path:
            raise _Failure(f"{book.Name} is not a new, unsaved workbook.")
        return f"{book.Name} opened"

    def self_test(self) -> str:
        """It calls every declared function from a cell."""
        verdict = self._press("self_test").partition("\n")[0]
        if verdict.startswith("Self-test passed"):
            return verdict
        report = self._application.ActiveWorkbook.Worksheets(1).UsedRange.Value2
        lines = [str(row[0]) for row in report[1:]]
        raise _Failure(verdict, *(line for line in lines if not line.startswith("ok")))

    def _book(self) -> Any:
        return self._application.Workbooks(WORKBOOK_NAME)

    def _press(self, action: str) -> str:
        message = self._application.Run(_PRESS_QUIETLY, action, WORKBOOK_NAME) or ""
        if message.startswith("#"):
            _error_code, _, reason = message.partition(" ")
            raise _Failure(" ".join(reason.split()))
        return message

    def _empty_result_sheets(self) -> None:
        """Or a button that did nothing would pass. Titles and headings stay, to mark them ours."""
        for name, rows in self._stored.items():
            if len(rows) > layout.HEADER_ROW and rows[0][0] in layout.RESULT_TITLES:
                below_headings = f"{layout.HEADER_ROW + 1}:{len(rows)}"
                self._book().Worksheets(name).Range(below_headings).ClearContents()

    def _compare(self) -> str:
        sheets = self._book().Worksheets
        # With A1:B2 in it, the range starts at A1 and is never a single value.
        live = {
            sheet.Name: sheet.Range("A1:B2", sheet.UsedRange.Address).Value2 for sheet in sheets
        }
        if found := list(differences(live, self._stored)):
            raise _Failure(f"{len(found):,} cells differ from the stored values.", *found)
        return "every stored number agrees"


def _tell(text: str) -> None:
    """At once, and apart from the report."""
    print(text, file=sys.stderr, flush=True)
