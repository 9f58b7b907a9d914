"""install, doctor and uninstall, as an ordinary user runs them from the built wheel."""

import subprocess

import pytest

from tests.calc.office import running_calc, wait_until_ended
from xl_crossover import __version__
from xl_crossover.calc.extension import FACTS_FILE, IDENTIFIER
from xl_crossover.calc.oxt import MENU

pytestmark = pytest.mark.slow

FORMULA = "=BASESTOCK_NB(MEAN_SD(6;4);10;0.95)"
CHILD = "xl_crossover.calc.child"
# unopkg then cannot start its helper process, which is how it fails on macOS.
WITHOUT_HELPER = {"URE_BIN_DIR": "file:///nowhere"}


def unopkg(account, *arguments, **variables):
    with account.start("unopkg", *arguments, changes=variables, stdout=subprocess.PIPE) as process:
        return process.communicate()[0]


def test_install_ends_with_the_template_open_and_live(account):
    status, printed = account.command("install", screen=True)
    assert status == 0 and "Opening" in printed
    account.wait_for_window("LibreOffice Calc")
    with running_calc(account) as calc:
        calc.use_new_window()
        assert list(calc.menu()) == [button.label for button in MENU]
        assert calc.evaluate("document.URL") == ""  # a copy, which Save will ask a name for
        calc.calculate()
        assert 137 in [cell for row in calc.sheet("Start") for cell in row]

        status, printed = account.command("install")
        assert status == 1 and "LibreOffice is open" in printed
        assert account.command("doctor")[0] == 0


def test_the_workbooks_folder_is_not_imported_and_the_child_ends_with_calc(account):
    # Calc is started in this folder too.
    stray = account.home / "numpy.py"
    stray.write_text("raise ImportError('the wrong numpy')")
    with running_calc(account) as calc:
        calc.open()
        calc.save(account.home / "beside a script.ods")
        calc.type("A1", FORMULA)
        assert calc.value("A1") == 100
        (child,) = account.processes(CHILD)
    stray.unlink()
    wait_until_ended([child])


def test_a_python_that_is_gone_is_named_by_calc_and_by_doctor(account):
    (child,) = account.python.parents[1].glob("lib/*/site-packages/xl_crossover/calc/child.py")
    aside = child.rename(child.with_suffix(".aside"))
    try:
        status, printed = account.command("doctor")
        with running_calc(account) as calc:
            calc.open()
            calc.type("A1", FORMULA)
            assert calc.value("A1") == "#VALUE!"
            assert f"No module named {CHILD}" in calc.choose("Explain the error")
            aside.rename(child)
            calc.choose("Repair formulas")
            assert calc.value("A1") == 100
    finally:
        if aside.exists():
            aside.rename(child)
    assert status == 1 and f"No module named {CHILD}" in printed


def test_an_earlier_version_is_told_apart_and_outlives_a_failed_upgrade(account):
    facts = account.extension_file(FACTS_FILE)
    facts.write_text(facts.read_text().replace(__version__, "0.1.0"))
    assert account.command("install", **WITHOUT_HELPER)[0] == 1
    status, printed = account.command("doctor")
    assert status == 1 and f"is version 0.1.0, and this command is {__version__}" in printed
    assert f"{__version__} in place of 0.1.0" in account.command("install")[1]
    assert account.command("doctor")[0] == 0


def test_a_failed_install_leaves_only_the_file_which_libreoffice_then_takes(account):
    account.command("uninstall")
    kept = account.home / "xl-crossover.oxt"
    kept.unlink(missing_ok=True)
    status, printed = account.command("install", **WITHOUT_HELPER)
    assert status == 1 and f"Add, and pick {kept}" in printed
    assert f"opening {kept}" in account.command("install", screen=True, **WITHOUT_HELPER)[1]
    account.wait_for_window("Extension")
    account.end_libreoffice()
    assert IDENTIFIER not in unopkg(account, "list")
    assert "is not installed" in account.command("doctor")[1]

    unopkg(account, "add", kept, **WITHOUT_HELPER)
    assert "only half installed" in account.command("doctor")[1]
    account.command("install", **WITHOUT_HELPER)
    assert IDENTIFIER not in unopkg(account, "list")
    unopkg(account, "add", kept)
    assert account.command("doctor")[0] == 0


@pytest.mark.parametrize("command", ["uninstall", "install"])
def test_a_half_installed_extension_is_cleared_away(account, command):
    account.command("build-extension", "half.oxt")
    unopkg(account, "add", "--force", "half.oxt", **WITHOUT_HELPER)
    assert account.command(command)[0] == 0
    assert "is registered: no" not in unopkg(account, "list")


def test_doctor_sees_that_the_extension_is_switched_off_while_calc_is_open(account):
    manager = "self.context.getByName('/singletons/com.sun.star.deployment.ExtensionManager')"
    ours = f"{manager}.getDeployedExtension('user', '{IDENTIFIER}', '', None)"
    with running_calc(account) as calc:
        calc.open()
        calc.evaluate(f"{manager}.disableExtension({ours}, None, None)")
        status, printed = account.command("doctor")
    account.command("uninstall")
    assert account.command("install")[0] == 0
    assert status == 1 and "switched off" in printed


def test_uninstall_leaves_no_menu_and_no_function(account):
    try:
        assert "Removed" in account.command("uninstall")[1]
        assert "is not installed" in account.command("uninstall")[1]
        status, printed = account.command("doctor")
        assert status == 1 and "is not installed" in printed
        with running_calc(account) as calc:
            calc.open()
            calc.type("A1", FORMULA)
            assert calc.value("A1") == "#NAME?" and calc.menu() == {}
            calc.save(account.home / "typed without.ods")
    finally:
        assert account.command("install")[0] == 0
    with running_calc(account) as calc:
        calc.open(account.home / "typed without.ods")
        assert calc.value("A1") == 100
