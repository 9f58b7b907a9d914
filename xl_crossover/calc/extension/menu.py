"""The commands of the Crossover menu. Each ends in a plain message, never in a traceback."""

from __future__ import annotations

import platform
import threading
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Callable, Iterator

import uno
from com.sun.star.awt.MessageBoxButtons import BUTTONS_OK
from com.sun.star.awt.MessageBoxType import INFOBOX, WARNINGBOX

from . import PRODUCT, documents
from .bridge import Failure, in_words
from .built import PYTHON, TEMPLATE, VERSION
from .formula_text import OUR_PREFIX
from .repair import explain_error, repair_formulas
from .sheet_writer import Step, fetch, write_sheets

# Small enough for the progress to move.
_CELLS_PER_BLOCK = 200_000

# Shows what is being done, and the percentage of the whole run that has been.
Progress = Callable[[str, float], None]
_READ, _PLANNED = 40, 60

# Calc takes clicks while it draws the progress bar.
_busy = threading.Lock()


def press(key: str, frame: Any) -> None:
    if not _busy.acquire(blocking=False):
        return
    PYTHON.end_pause()
    try:
        # Unlike its own commands, Calc runs ours while a cell is still being typed in.
        dispatcher = documents.service("frame.DispatchHelper")
        dispatcher.executeDispatch(frame, ".uno:AcceptFormula", "", 0, ())
        kind, message = INFOBOX, COMMANDS[key](frame.Controller.Model)
    except Exception as error:
        kind, message = WARNINGBOX, in_words(error)
    finally:
        _busy.release()
    if message:
        # The Self-test has opened a window of its own in front.
        front = documents.service("frame.Desktop").CurrentFrame or frame
        toolkit = documents.service("awt.Toolkit")
        box = toolkit.createMessageBox(front.ContainerWindow, kind, BUTTONS_OK, PRODUCT, message)
        box.execute()
        box.dispose()


def recompute(document: Any) -> str:
    """Every sheet goes to Python in blocks, and the result sheets come back."""
    if document.isReadonly():
        raise Failure("The workbook is read-only. Choose Edit, Edit Mode, or save a copy.")
    if document.isProtected():
        raise Failure("The workbook is protected. Lift Tools, Protect Spreadsheet Structure.")
    try:
        with _status_bar(document) as progress:
            PYTHON.ask("begin", documents.uses_1904(document))
            _send_sheets(document, progress)
            progress("finding the tables", _READ)
            PYTHON.ask("read_input")
            progress("planning", (_READ + _PLANNED) / 2)
            # All is fetched first, so that Python's death cannot leave a sheet half written.
            results = {name: fetch(name) for name in PYTHON.ask("make_plan")[0]}
            message, sheet_to_show, has_stopped = PYTHON.ask("message")[0]
            _replace_sheets(document, results, progress)
    except Exception as error:
        raise Failure(f"No new plan was written.\n\n{in_words(error)}") from error
    finally:
        with suppress(Failure):
            PYTHON.ask("finish")
    document.CurrentController.ActiveSheet = document.Sheets.getByName(sheet_to_show)
    if has_stopped:
        raise Failure(message)
    return message


def save_order_lines(document: Any) -> str:
    PYTHON.ask("begin", documents.uses_1904(document), True)
    with _status_bar(document) as progress:
        _send_sheets(document, progress)
    is_on_disk = document.URL.startswith("file:")
    path = uno.fileUrlToSystemPath(document.URL) if is_on_disk else document.Title
    return PYTHON.ask_one("save_order_lines", path)


def _send_sheets(document: Any, progress: Progress) -> None:
    for position, sheet in enumerate(document.Sheets):
        percentage = _READ * position / document.Sheets.Count
        rows, columns = documents.filled_size(sheet)
        first_cell = sheet.getCellByPosition(0, 0).String
        wanted = int(PYTHON.ask_one("add_sheet", sheet.Name, rows, columns, first_cell))
        rows_per_block = _CELLS_PER_BLOCK // max(columns, 1)
        for top in range(0, wanted, rows_per_block):
            progress(f"reading {sheet.Name}, row {top + 1:,} of {wanted:,}", percentage)
            bottom = min(top + rows_per_block, wanted) - 1
            block = sheet.getCellRangeByPosition(0, top, columns - 1, bottom)
            PYTHON.ask("add_rows", documents.values_of(block))


def _replace_sheets(document: Any, results: dict[str, list[Step]], progress: Progress) -> None:
    """In place, because formulas and charts point at them."""
    sheets, names = document.Sheets, list(results)

    def announce(name: str) -> None:
        progress(f"writing {name}", _PLANNED + (100 - _PLANNED) * names.index(name) / len(names))

    for name in names:
        if sheets.hasByName(name) and sheets.getByName(name).isProtected():
            raise Failure(f"Sheet '{name}' is protected. Lift Tools, Protect Sheet.")
    as_one_step = documents.all_or_nothing(document, "Recompute SKU list")
    with documents.calculation(document, automatic=False), _without_drawing(document), as_one_step:
        for name in names:
            if not sheets.hasByName(name):
                sheets.insertNewByName(name, sheets.Count)
        write_sheets(document, results, announce)


@contextmanager
def _without_drawing(document: Any) -> Iterator[None]:
    document.lockControllers()
    try:
        yield
    finally:
        document.unlockControllers()


@contextmanager
def _status_bar(document: Any) -> Iterator[Progress]:
    bar = document.CurrentController.Frame.createStatusIndicator()

    def progress(activity: str, percentage: float) -> None:
        bar.setText(f"{PRODUCT}: {activity}...")
        bar.setValue(int(percentage))

    bar.start(f"{PRODUCT}: starting...", 100)
    try:
        yield progress
    finally:
        bar.end()


def new_workbook(_: Any) -> str:
    _open(TEMPLATE.as_uri(), "_default", AsTemplate=True)
    return ""


def save_for_excel(document: Any) -> str:
    """In its own .xlsx, Calc spells our functions as Excel cannot read them."""
    if not document.URL.startswith("file:"):
        raise Failure("Save the workbook on this computer first. The copy is written beside it.")
    with TemporaryDirectory() as folder:
        export = Path(folder, "export.xlsx")
        document.storeToURL(export.as_uri(), documents.options(FilterName="Calc MS Excel 2007 XML"))
        beside = uno.fileUrlToSystemPath(document.URL)
        copy = PYTHON.ask_one("copy_for_excel", str(export), OUR_PREFIX, beside)
    return f"Wrote {copy}\n\nIts formulas call the Excel add-in. It opens live in Calc as well."


def self_test(_: Any) -> str:
    """In a new workbook. service/self_test.py lays out the checks and judges them."""
    document = _open("private:factory/scalc")
    report = document.Sheets.getByIndex(0)
    try:
        _write_report(document, report)
    except Exception as error:
        # Without Python, a report is needed most.
        lines = "Self-test FAILED: it could not be run.", _host(), in_words(error)
        report.getCellRangeByName("A1:A3").DataArray = tuple((line,) for line in lines)
    document.CurrentController.select(_filled(report))
    return (
        f"{report.getCellByPosition(0, 0).String}\n\n"
        "The report is selected. Press OK and then copy it into a bug report."
    )


def _write_report(document: Any, report: Any) -> None:
    name = PYTHON.ask_one("self_test")
    document.Sheets.insertNewByName(name, document.Sheets.Count)
    checks = document.Sheets.getByName(name)
    write_sheets(document, {name: fetch(name)})
    document.calculateAll()
    results = documents.values_of(_filled(checks))
    report.Name = PYTHON.ask_one("self_test_report", results, _host(), *_template_calculated())
    write_sheets(document, {report.Name: fetch(report.Name)})


def _template_calculated() -> list[Any]:
    """Its path, and then each sheet's name and values."""
    copy = _open(TEMPLATE.as_uri(), AsTemplate=True, Hidden=True)
    try:
        copy.calculateAll()
        arguments: list[Any] = [str(TEMPLATE)]
        for sheet in copy.Sheets:
            arguments += [sheet.Name, documents.values_of(_filled(sheet))]
        return arguments
    finally:
        copy.close(True)


def _open(url: str, window: str = "_blank", **options: bool) -> Any:
    desktop = documents.service("frame.Desktop")
    return desktop.loadComponentFromURL(url, window, 0, documents.options(**options))


def _filled(sheet: Any) -> Any:
    rows, columns = documents.filled_size(sheet)
    return sheet.getCellRangeByPosition(0, 0, max(columns - 1, 0), max(rows - 1, 0))


def _host() -> str:
    product = documents.office_settings("Setup/Product")
    office = f"{product.ooName} {product.ooSetupVersionAboutBox}"
    return f"Extension {VERSION}, {office}, {platform.system()} {platform.release()}"


# Each takes the workbook whose menu was used, and gives the message for the user.
COMMANDS: dict[str, Callable[[Any], str]] = {
    "recompute": recompute,
    "order_lines": save_order_lines,
    "new_workbook": new_workbook,
    "explain": explain_error,
    "repair": repair_formulas,
    "self_test": self_test,
    "save_for_excel": save_for_excel,
}
