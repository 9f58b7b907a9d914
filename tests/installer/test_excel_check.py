"""`doctor --excel`, against a stand-in for Excel. It has met no real one."""

import dataclasses
import shutil
import threading
from pathlib import Path

import pytest

from tests.addin.conftest import addin as addin
from tests.addin.excel import Excel, complete_the_model
from tests.installer.conftest import EXCEL_PROGRAM
from tests.installer.excel_stand_in import Process
from xl_crossover.excel.installer import doctor, excel_check, install
from xl_crossover.excel.installer.excel_process import ExcelProcess
from xl_crossover.layout import TEMPLATE_NAME
from xl_crossover.service import commands, self_test
from xl_crossover.service.commands import BUTTONS
from xl_crossover.template import build_template
from xl_crossover.udfs import DECLARATIONS


@pytest.fixture(scope="module")
def small_template(addin, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        complete_the_model(patch)
        excel = Excel(addin)
        excel.add_workbook()
        lines = [["A", day, day + 10, 5] for day in range(45000, 45070, 7)]
        excel.fill("A1", [["SKU", "Order date", "Receipt date", "Quantity"], *lines])
        excel.do('Range("B2:C11").NumberFormat = "yyyy-mm-dd"')
        excel.press("OnRecompute")
        excel.do('Worksheets.Add.Name = "Formulas"')
        excel.result("=SHORTFALL_MEAN(3,10)", "B2")
        excel.result("=MEAN_SD(6,4)", "B3")
        return excel.save(tmp_path_factory.mktemp("small") / TEMPLATE_NAME)


@pytest.fixture
def process(computer, addin, small_template, monkeypatch):
    install()
    complete_the_model(monkeypatch)
    process = Process(addin)
    monkeypatch.setattr(excel_check, "ExcelProcess", process.start)
    monkeypatch.setattr(excel_check, "SECONDS_BETWEEN_LOOKS", 0.01)
    monkeypatch.setattr(
        excel_check, "build_template", lambda path, addin: shutil.copy(small_template, path)
    )
    monkeypatch.setitem(commands.REQUESTS, "template", lambda *_: str(small_template))
    # The whole Self-test takes a second, and has tests of its own.
    monkeypatch.setattr(self_test, "DECLARATIONS", {"SIGMA_N": DECLARATIONS["SIGMA_N"]})
    return process


def failures():
    passed, lines = doctor(in_excel=True)
    failed = "\n".join(line for line in lines if not line.startswith("ok "))
    assert not passed and "FAILED. Please paste" in lines[-1]
    return failed


def test_every_button_is_pressed_in_a_copy_and_excel_is_closed(computer, process):
    before = computer.files()
    passed, lines = doctor(in_excel=True)
    assert passed, "\n".join(lines)
    buttons = [button.key for button in BUTTONS]
    assert sorted(process.pressed) == sorted(buttons)
    assert len([line for line in lines if line.startswith("ok ")]) == len(buttons) + 2
    assert process.program == Path(r"C:\Program Files\Microsoft Office\EXCEL.EXE")
    assert process.state == "quit"
    assert not process.workbook.exists()
    assert computer.files() == before


@pytest.mark.slow
def test_the_real_template_passes(process, monkeypatch):
    monkeypatch.setattr(excel_check, "build_template", build_template)
    monkeypatch.setattr(self_test, "DECLARATIONS", DECLARATIONS)
    passed, lines = doctor(in_excel=True)
    assert passed, "\n".join(lines)


def test_a_wrong_number_is_named_by_its_cell(process, monkeypatch):
    wrong = dataclasses.replace(DECLARATIONS["SHORTFALL_MEAN"], function=lambda *_: 40.001)
    monkeypatch.setitem(DECLARATIONS, "SHORTFALL_MEAN", wrong)
    report = failures()
    assert "Formulas!B2 is 40.001, not 40" in report
    assert "Self-test FAILED" in report and "An array constant: gave 40.001" in report
    assert process.state == "quit"


def test_a_button_that_does_nothing_fails(process):
    process.skips_button = lambda action: True
    report = failures()
    for button in BUTTONS:
        assert f"FAILED  {button.label}" in report or button.key == "repair"  # nothing to mend
    assert "is empty, not" in report


def test_without_python_the_cause_is_given(process):
    process.excel.windows.start_failure = "Could not create Python process. Access is denied."
    report = failures()
    assert "Formulas!B2 is #VALUE!, not 40" in report and "Formulas!B3 is #VALUE!" in report
    assert "Could not create Python process" in report


def test_an_addin_that_excel_has_not_loaded(process):
    process.loads_addin = False
    assert "has not loaded xl-crossover.xlam" in failures()
    assert (process.pressed, process.state) == ([], "quit")


def test_an_excel_that_is_open_is_left_alone(computer, process):
    computer.excel_is_open = True
    passed, lines = doctor(in_excel=True)
    assert not passed and "Excel is open" in lines[-1]
    assert process.state == "not started"


def test_excel_is_not_started_on_a_broken_install(computer, process):
    computer.addin.unlink()
    passed, lines = doctor(in_excel=True)
    assert not passed and "Excel was not started" in lines[-1]
    assert process.state == "not started"


def test_an_excel_that_is_registered_but_gone(computer, process, monkeypatch):
    computer.registry[EXCEL_PROGRAM] = {"": str(computer.profile / "EXCEL.EXE")}
    monkeypatch.setattr(excel_check, "ExcelProcess", ExcelProcess)
    passed, lines = doctor(in_excel=True)
    assert not passed and "EXCEL.EXE could not be started" in lines[-1]


def test_an_excel_that_never_opens_the_workbook_is_ended(process, monkeypatch, capsys):
    monkeypatch.setattr(excel_check, "TIME_LIMIT_SECONDS", 0.1)
    process.opens_workbook = False
    process.shown_dialogs = ["Sign in to set up Office"]
    report = failures()
    assert "Excel opens the template: The check gave up" in report
    assert report.count("Sign in to set up Office") == 1
    assert "waiting for your answer" in capsys.readouterr().err
    assert process.state == "killed"


@pytest.fixture
def hang(monkeypatch):
    """Call this to block, as a call to Excel does. The time limit has then run out."""
    released, threads = threading.Event(), []
    clock = [0.0]
    monkeypatch.setattr(excel_check, "monotonic", lambda: clock[0])

    def hang(*_):
        threads.append(threading.current_thread())
        clock[0] = excel_check.TIME_LIMIT_SECONDS
        return released.wait()

    yield hang
    released.set()
    for thread in threads:
        thread.join()


def test_a_call_that_hangs_is_given_up(process, hang):
    process.skips_button = hang
    assert "Repair formulas: The check gave up after 300 seconds" in failures()
    assert process.state == "killed"


@pytest.mark.parametrize("hangs", [False, True])
def test_a_workbook_that_the_user_opens_meanwhile_is_spared(
    process, small_template, tmp_path, hang, hangs
):
    def open_theirs(action):
        process.excel.open_workbook(shutil.copy(small_template, tmp_path / "Budget.xlsx"))
        return hang() if hangs else True

    process.skips_button = open_theirs
    assert "left open, because it shows a workbook of yours: Budget.xlsx" in failures()
    assert (process.pressed, process.state) == (["repair"], "running")


def test_an_excel_that_crashes(process, hang):
    def crash(action):
        process.state = "crashed"
        return hang()

    process.skips_button = crash
    assert "Repair formulas: Excel closed before the check was over" in failures()
    assert process.state == "crashed"


def test_ctrl_c_ends_our_excel(process):
    def interrupt():
        raise KeyboardInterrupt

    process.opens_workbook, process.dialogs = False, interrupt
    with pytest.raises(KeyboardInterrupt):
        doctor(in_excel=True)
    assert process.state == "killed"


def test_an_excel_that_will_not_quit_is_ended(process):
    process.obeys_quit = process.loads_addin = False
    assert "so it was ended" in failures()
    assert process.state == "killed"
