import json
import sys
from pathlib import Path

import pytest

from xl_crossover import __version__, cli
from xl_crossover.errors import InputError
from xl_crossover.excel.installer import doctor, install, uninstall

NEXT = "env-20270202000000"


@pytest.mark.skipif(sys.platform == "win32", reason="this is Windows")
def test_off_windows_the_check_in_excel_says_what_to_do_instead(capsys):
    assert cli.main(["doctor", "--excel"]) == 1
    assert "is for Windows" in capsys.readouterr().err


def test_install_links_the_addin_and_the_template_and_opens_a_copy(computer):
    install()
    python = computer.environment / "Scripts" / "pythonw.exe"
    assert computer.addin.read_text("utf-8") == f"{python}\n{computer.template}"
    assert computer.template.read_text("utf-8") == str(computer.addin)
    assert computer.workbook.read_bytes() == computer.template.read_bytes()
    assert computer.opened == [computer.workbook]
    assert list(computer.addin.parent.iterdir()) == [computer.addin]


def test_install_can_leave_the_opening_to_the_script(computer):
    install(open_workbook=False)
    assert computer.opened == []
    record = json.loads((computer.home / "installed.json").read_text("ascii"))
    assert Path(record["workbook"]).read_bytes() == computer.template.read_bytes()


def test_an_earlier_version_is_told_apart_and_replaced(computer):
    install()
    path = computer.home / "installed.json"
    record = json.loads(path.read_text())
    path.write_text(json.dumps({key: record[key] for key in ("python", "template", "files")}))
    healthy, lines = doctor()
    assert not healthy and f"is version 0.1.0, and this command is {__version__}" in str(lines)
    assert install()[0] == f"Installed xl-crossover {__version__} in place of 0.1.0."
    assert doctor()[0]


def test_an_upgrade_replaces_our_files_and_removes_the_old_environment(computer):
    install()
    computer.run_from(NEXT)
    install()
    assert NEXT in computer.addin.read_text("utf-8")
    assert not computer.environment.exists()
    assert list(computer.profile.rglob("* 2.xlsx")) == []
    assert doctor()[0]


@pytest.mark.parametrize("command", [install, uninstall])
def test_nothing_changes_while_excel_is_open(computer, command):
    install()
    computer.run_from(NEXT)
    before = computer.files()
    computer.excel_is_open = True
    with pytest.raises(InputError, match="Excel is open"):
        command()
    assert computer.files() == before


def test_nothing_changes_if_the_new_python_gives_no_answer(computer):
    install()
    computer.run_from(NEXT)
    before = computer.files()
    computer.formula_failure = "ImportError: DLL load failed"
    with pytest.raises(InputError, match="DLL load failed"):
        install()
    assert computer.files() == before


@pytest.mark.parametrize("name", ["xl-crossover.xlam", "installed.json"], ids=["first", "last"])
def test_nothing_changes_if_a_file_is_locked(computer, monkeypatch, name):
    install()
    computer.run_from(NEXT)
    before = computer.files()
    replace = Path.replace

    def locked(path, target):
        if target.name == name:
            raise PermissionError
        replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="open in Excel"):
        install()
    assert computer.files() == before


def test_saved_work_survives_an_upgrade_and_an_uninstall(computer):
    install()
    theirs = [computer.workbook, computer.template, computer.home / "env-plans" / "May.xlsx"]
    theirs.append(computer.addin.with_name("PERSONAL.XLSB"))
    for path in theirs:
        path.parent.mkdir(exist_ok=True)
        path.write_text("a planner's work")
    running = computer.run_from(NEXT)
    install()
    assert computer.opened[-1].name == "Stock plan 2.xlsx"
    assert "xl-crossover-template 2.xlsx" in computer.addin.read_text("utf-8")

    assert f"Kept {computer.workbook}, because it has been changed." in uninstall()
    left = {path: kept for path, kept in computer.files().items() if running not in path.parents}
    assert left == dict.fromkeys(theirs, b"a planner's work")


def test_a_workbook_that_only_shares_our_name_is_left_alone(computer):
    computer.workbook.write_text("a planner's work")
    install()
    uninstall()
    assert list(computer.workbook.parent.iterdir()) == [computer.workbook]
    assert computer.workbook.read_text() == "a planner's work"


def test_uninstall_leaves_an_environment_that_we_did_not_make(computer):
    own = computer.run_from(computer.profile / "venv")
    install()
    uninstall()
    assert not computer.home.exists()
    assert all(own in path.parents for path in computer.files())
    assert (own / "Scripts" / "pythonw.exe").exists()
    assert uninstall() == ["xl-crossover is not installed for this user."]


@pytest.mark.parametrize("damage", ["", "[]", '{"python": 1, "template": 2, "files": {}}'])
def test_a_damaged_record_is_mended_by_installing_again(computer, damage):
    install()
    (computer.home / "installed.json").write_text(damage)
    assert not doctor()[0]
    install()
    assert doctor()[0]


def test_install_succeeds_if_the_template_cannot_be_opened(computer, monkeypatch):
    def no_program(path):
        raise OSError("No application is associated with the file")

    monkeypatch.setattr("os.startfile", no_program)
    assert "New workbook" in install()[-1]
    assert computer.addin.exists()
