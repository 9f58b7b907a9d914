"""Starting, sharing and restarting the Python process."""

import datetime

import pytest
from pyopenvba.interpreter._values import error

from tests.addin.conftest import PYTHON
from xl_crossover.excel.serve import DLL_NAMES, server_command

FORMULA = "=SHORTFALL_MEAN(3,10)"
ENVIRONMENT = r"C:\Users\Zoë O'Neil 张\xl-crossover\env $(1)"
NOON = datetime.datetime(2025, 1, 1, 12)


def test_python_starts_isolated_in_its_own_folder_whatever_that_is_called(excel):
    folder_before = excel.windows.folder
    assert excel.result(FORMULA) == 40
    command = r'".\pythonw.exe" -I -m xl_crossover.excel.serve $(CLSID)'
    assert excel.windows.starts == [(rf"{ENVIRONMENT}\Scripts", command)]
    assert server_command(PYTHON) == command
    assert excel.windows.loaded == [rf"{ENVIRONMENT}\{DLL_NAMES[64]}"]
    assert excel.windows.folder == folder_before


def test_one_process_serves_all_workbooks_and_none_can_choose_it(excel):
    excel.result(FORMULA)
    excel.add_workbook()
    excel.do("""
        ActiveSheet.Name = "xlwings.conf"
        Range("A1:B1").Value = Array("Interpreter_Win", "C:\\other\\python.exe")
    """)
    assert excel.result(FORMULA) == 40
    assert len(excel.windows.starts) == 1
    excel.windows.end_python()
    assert excel.result(FORMULA) == 40
    first, second = excel.windows.starts
    assert second == first


def test_python_that_cannot_start_is_tried_once_a_minute_not_once_a_cell(excel):
    folder_before = excel.windows.folder
    excel.freeze_clock(NOON)
    excel.windows.start_failure = "Python process exited."
    assert {excel.error(FORMULA, f"A{row}") for row in range(1, 20)} == {"#VALUE!"}
    assert len(excel.windows.starts) == 1
    assert excel.windows.folder == folder_before

    excel.windows.start_failure = ""
    excel.freeze_clock(NOON + datetime.timedelta(seconds=61))
    assert excel.result(FORMULA) == 40


def test_explain_gives_the_cause_and_tries_again_at_once(excel):
    excel.windows.dll_is_missing = True
    assert excel.error(FORMULA, "A1") == "#VALUE!"
    message = excel.press("OnExplain")
    assert f"{DLL_NAMES[64]} is missing or blocked" in message
    assert "install.ps1 -Doctor" in message
    assert excel.windows.starts == []

    excel.windows.dll_is_missing = False
    assert "gives no error" in excel.press("OnExplain")
    assert excel.sheet().value("A1") == 40


CAUSE = "ModuleNotFoundError: No module named 'numpy'"
FRAME = '  File "udfs.py", line 1, in call_udf'


@pytest.mark.parametrize(
    "lines",
    [("Unexpected Python Error: Traceback (most recent call last):", FRAME, CAUSE), (CAUSE, FRAME)],
)
def test_of_a_traceback_from_com_only_the_cause_is_shown(excel, lines):
    def fail(request):
        raise error(-2147467259, "\n".join(lines))

    excel.windows.before_request = fail
    assert excel.error(FORMULA, "A1") == "#VALUE!"
    message = excel.press("OnExplain")
    assert message.endswith(CAUSE)
    assert "File" not in message and "Traceback" not in message


@pytest.mark.parametrize("is_started", [False, True])
@pytest.mark.parametrize(("refusals", "first_result"), [(1, 40), (2, 0)])
def test_refused_calls_fail_one_cell_at_most(excel, is_started, refusals, first_result):
    excel.freeze_clock(NOON)
    if is_started:
        excel.result(FORMULA)
    to_come = [error(-2147418111, "Call was rejected by callee.")] * refusals

    def refuse(request):
        if to_come:
            raise to_come.pop()

    excel.windows.before_request = refuse
    assert excel.result("=IFERROR(SHORTFALL_MEAN(3,10),0)", "A1") == first_result
    assert excel.result("=IFERROR(SHORTFALL_MEAN(3,10),0)", "A2") == 40
    assert len(excel.windows.starts) == 1
