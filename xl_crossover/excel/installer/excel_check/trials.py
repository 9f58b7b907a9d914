"""What is tried in Excel: the template's formulas, and then the macro behind each button."""

import threading
from typing import Any

from xl_crossover import layout
from xl_crossover.service.commands import BUTTONS
from xl_crossover.service.self_test import Sheets, differences
from xl_crossover.udfs import DECLARATIONS

_PRESS_QUIETLY = f"'{layout.ADDIN_NAME}'!XlcRibbon.PressQuietly"
_MOST_DETAILS = 10


class Log:
    """The report's lines. Once it is closed, a thread that is still at work adds nothing."""

    def __init__(self, first_trial: str) -> None:
        self.trial = first_trial
        self.lines: list[str] = []
        self.passed = True
        self.is_complete = False
        self.closed = threading.Event()

    def succeed(self, remark: str) -> None:
        if not self.closed.is_set():
            self.lines.append(f"ok      {self.trial}: {remark}")

    def fail(self, reason: str, *details: str) -> None:
        if not self.closed.is_set():
            self.passed = False
            self.lines.append(f"FAILED  {self.trial}: {reason}")
            self.lines += [f"            {detail}" for detail in details[:_MOST_DETAILS]]


class _Failure(Exception):
    """A trial's reason for failing, and then any details."""


class _Stop(_Failure):
    """A failure after which nothing more is tried."""


def try_everything(application: Any, workbook_name: str, stored: Sheets, log: Log) -> None:
    trials = _Trials(application, workbook_name, stored)
    labels = {button.key: button.label for button in BUTTONS}
    # Repair comes before Recompute, so that a failed Recompute does not make it fail too.
    in_order = {
        "Excel loads the add-in": trials.load,
        "The template's formulas": trials.recalculate,
        labels["repair"]: trials.repair,
        labels["recompute"]: trials.recompute,
        labels["order_lines"]: trials.order_lines,
        labels["explain"]: trials.explain,
        labels["new_workbook"]: trials.new_workbook,
        labels["self_test"]: trials.self_test,
    }
    for title, trial in in_order.items():
        if log.closed.is_set():
            return
        log.trial = title
        try:
            trials.stop_if_the_user_opened_a_file()
            log.succeed(trial())
        except _Stop as failure:
            log.fail(*failure.args)
            break
        except _Failure as failure:
            log.fail(*failure.args)
        except Exception as error:  # COM has many kinds, and each belongs in the report
            log.fail(f"Excel refused: {error}")
    log.is_complete = True


class _Trials:
    """Each trial gives a remark for the report, or raises a failure."""

    def __init__(self, application: Any, workbook_name: str, stored: Sheets) -> None:
        self._application = application
        self._workbook_name = workbook_name
        self._stored = stored
        self._files_at_start: set[str] | None = None  # ours, and those that Excel always opens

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
        return self._application.Workbooks(self._workbook_name)

    def _press(self, action: str) -> str:
        message = self._application.Run(_PRESS_QUIETLY, action, self._workbook_name) or ""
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
