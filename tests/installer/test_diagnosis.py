import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.installer.conftest import EXCEL_PROGRAM
from xl_crossover.errors import InputError
from xl_crossover.excel.installer import doctor, install, problems
from xl_crossover.excel.serve import DLL_NAMES

EXCEL = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0\Excel"
POLICY = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0\Excel"
OFFICE_POLICY = POLICY.removesuffix(r"\Excel")
CLOUD = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Cloud\Office\16.0"
MACHINE_POLICY = r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0"
LOCATIONS = r"Common\Security\Trusted Locations"
CODE_INTEGRITY = r"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Control\CI\Policy"
DEFENDER = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
RULES = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
API_CALLS = "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"


@pytest.fixture
def installed(computer):
    install()
    return computer


def the_problem():
    healthy, lines = doctor()
    (problem,) = [line for line in lines if line.startswith("PROBLEM")]
    assert not healthy
    assert "Cure: " in problem
    return problem


def test_before_installing(computer):
    assert "Run install.ps1" in the_problem()


def test_a_healthy_report_lists_what_only_excel_can_show(installed):
    healthy, lines = doctor()
    assert healthy
    for symptom in ["#NAME?", "Mark of the Web", "over a minute"]:
        assert symptom in "\n".join(lines)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda pc: pc.addin.unlink(), "add-in is gone"),
        (lambda pc: pc.addin.write_text("a colleague's copy"), "not the file that was built"),
        (lambda pc: Path(f"{pc.addin}:Zone.Identifier").touch(), "Mark of the Web"),
        (lambda pc: pc.template.unlink(), "template is gone"),
        (lambda pc: shutil.rmtree(pc.environment), "Python is gone"),
        (lambda pc: (pc.environment / DLL_NAMES[32]).unlink(), "Antivirus"),
        (lambda pc: (pc.environment / DLL_NAMES[64]).unlink(), "Antivirus"),
        (lambda pc: setattr(pc, "formula_failure", "Access is denied"), "Access is denied"),
        (lambda pc: pc.registry.clear(), "Desktop Excel was not found"),
    ],
)
def test_damage_is_named(installed, damage, cause):
    damage(installed)
    assert cause in the_problem()


@pytest.mark.parametrize(
    ("key", "values", "cause"),
    [
        (EXCEL_PROGRAM, {"": r"C:\Program Files\WindowsApps\Office\EXCEL.exe"}, "Store edition"),
        (RULES, {CHILD_PROCESSES: "1"}, "creating child processes"),
        (rf"{DEFENDER}\Policy Manager", {"asrrules": f"x=2|{API_CALLS}=1"}, "Win32 API calls"),
        (RULES, {CHILD_PROCESSES: "6"}, "Unblock"),
        (rf"{DEFENDER}\Policy Manager", {"asrrules": f"{API_CALLS}=6|x=1"}, "Unblock"),
        (rf"{CLOUD}\Excel\Security", {"disablealladdins": 1}, "ask IT"),
        (rf"{CLOUD}\{LOCATIONS}", {"allow user locations": 0}, "XLSTART"),
        (rf"{OFFICE_POLICY}\{LOCATIONS}", {"allow user locations": 0}, "XLSTART"),
        (rf"{CLOUD}\Common", {"vbaoff": 1}, "VBA is switched off"),
        (rf"{MACHINE_POLICY}\Common", {"vbaoff": 1}, "VBA is switched off"),
        (EXCEL.replace("Excel", "Common"), {"vbaoff": 1}, "VBA is switched off"),
        (rf"{EXCEL}\Security", {"disablealladdins": 1}, "File > Options"),
        (rf"{POLICY}\Security", {"requireaddinsig": 1}, "ask IT"),
        (rf"{POLICY}\Security\Trusted Locations", {"alllocationsdisabled": 1}, "Trusted Locations"),
        (
            rf"{EXCEL}\Resiliency\DisabledItems",
            {"1a2b": bytes(12) + r"c:\XL-Crossover.xlam".encode("utf-16-le")},
            "after a crash",
        ),
    ],
)
def test_a_setting_in_the_way_is_named_by_install_and_by_doctor(computer, key, values, cause):
    computer.registry[key] = values
    assert cause in "\n".join(install())
    assert cause in the_problem()


def test_settings_that_are_not_in_the_way(installed):
    installed.registry |= {
        RULES: {CHILD_PROCESSES: "2"},  # audit only
        rf"{OFFICE_POLICY}\Common": {"vbaoff": 0},
        rf"{OFFICE_POLICY}\{LOCATIONS}": {"allow user locations": 1},
        CODE_INTEGRITY: {"verifiedandreputablepolicystate": 1},  # and yet every library loads
        rf"{EXCEL}\Security": {"requireaddinsig": 1},
        rf"{POLICY}\Security": {"requireaddinsig": 0},
        rf"{EXCEL}\Resiliency\DisabledItems": {"1a2b": "solver.xlam".encode("utf-16-le")},
    }
    assert doctor()[0]


def test_store_excel_is_found_by_its_package(installed):
    installed.registry.clear()
    package = "Local/Packages/Microsoft.Office.Desktop.Excel_8wekyb3d8bbwe"
    (installed.profile / package).mkdir(parents=True)
    assert "Store edition" in the_problem()


def test_python_in_onedrive(computer):
    computer.run_from(computer.profile / "OneDrive - Acme" / "venv")
    install()
    assert "OneDrive" in the_problem()


def test_store_python(installed, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\Python")
    assert "Microsoft Store" in the_problem()


def test_32_bit_python(installed, monkeypatch):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: "win32")
    assert "64-bit" in the_problem()


@pytest.mark.parametrize(("cloud", "group_policy"), [(1, 0), (0, 1)])
def test_cloud_policy_outranks_group_policy(installed, cloud, group_policy):
    installed.registry |= {
        rf"{CLOUD}\Excel\Security": {"requireaddinsig": cloud},
        rf"{POLICY}\Security": {"requireaddinsig": group_policy},
    }
    assert doctor()[0] == (cloud == 0)


@pytest.mark.parametrize(
    ("location", "is_trusted"),
    [
        ({"path": "%APPDATA%\\Microsoft\\Excel\\xlstart\\"}, True),
        ({"path": r"%APPDATA%\Microsoft", "allowsubfolders": 1}, True),
        ({"path": r"%APPDATA%\Microsoft", "allowsubfolders": 0}, False),
    ],
)
def test_a_company_can_trust_xlstart_itself(installed, location, is_trusted):
    installed.registry |= {
        rf"{OFFICE_POLICY}\{LOCATIONS}": {"allow user locations": 0},
        rf"{POLICY}\Security\Trusted Locations\Location3": location,
    }
    assert doctor()[0] == is_trusted


BLOCKED = "DLL load failed while importing _ufuncs: An Application Control policy has blocked it."
IN_GERMAN = "DLL load failed while importing _ufuncs: Eine Richtlinie hat diese Datei blockiert."


@pytest.mark.parametrize(
    ("failure", "smart_app_control", "cause"),
    [
        (BLOCKED, 1, "Smart App Control"),
        (IN_GERMAN, 1, "Smart App Control"),
        (BLOCKED, 0, "A policy on this computer blocks"),
        (IN_GERMAN, 2, "is installed, but a library does not load"),
        ("No module named 'scipy'", 1, "is installed, but a library does not load"),
    ],
)
def test_a_library_that_does_not_load(installed, monkeypatch, failure, smart_app_control, cause):
    def fail(module):
        raise ImportError("A page\nof advice") from ImportError(failure)

    installed.registry[CODE_INTEGRITY] = {"verifiedandreputablepolicystate": smart_app_control}
    monkeypatch.setattr(problems, "import_module", fail)
    assert cause in the_problem() and failure in the_problem()
    with pytest.raises(InputError, match=cause):
        install()


def test_a_block_that_only_the_server_meets(installed):
    installed.registry[CODE_INTEGRITY] = {"verifiedandreputablepolicystate": 1}
    installed.formula_failure = "[WinError 4551] Eine Richtlinie hat diese Datei blockiert."
    assert re.search("(?s)Smart App Control.*Try again.*switched off", the_problem())


def test_doctor_and_uninstall_start_without_the_libraries():
    script = (
        "import sys, xl_crossover.cli, xl_crossover.excel.installer;"
        "print(sys.modules.keys() & {'numpy', 'scipy', 'xlwings', 'python_calamine'})"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
