"""Every known cause of failure, with its cure: in our files, in our Python, and in Excel."""

import ntpath
import os
import sys
import sysconfig
from collections.abc import Iterator
from importlib import import_module
from itertools import product
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from xl_crossover import __version__
from xl_crossover.excel.installer import windows
from xl_crossover.excel.installer.record import Record, addin_path, home
from xl_crossover.excel.serve import DLL_NAMES
from xl_crossover.layout import ADDIN_NAME

REINSTALL = "Close Excel and run install.ps1 again."
WITHOUT_ADDIN = "'xl-crossover plan' works without the add-in."

# Between them, these load every library that cells and the ribbon use.
_ENTRY_MODULES = ("xl_crossover.excel.server", "xl_crossover.service.commands")

_CODE_INTEGRITY = r"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Control\CI\Policy"
_SMART_APP_CONTROL_ON = 1  # 0 is off, and 2 only watches

# Windows' errors 4551 and 1260. Python quotes the number, or the words in the user's language.
_SIGNS_OF_A_BLOCK = ("winerror 4551", "application control", "winerror 1260", "group policy")
_SIGN_OF_A_DLL = "dll load failed"

# A constant 10 days, reviewed every 7, must cover 17 days of demand: Poisson(170) at 95%.
_REQUEST = ("formula", "BASESTOCK_EXACT", False, 10.0, 70.0, 0.95, 7.0)
_ANSWER = 192

_EXCEL_PROGRAM = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_STORE_EXCEL_PACKAGE = "Microsoft.Office.Desktop.Excel_8wekyb3d8bbwe"

# Where Office looks for a setting, in order: the first place that has it decides.
# Every Office since 2016 is version 16.0.
_COMPANY_SETTINGS = (
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Cloud\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_LOCAL_MACHINE\Software\Microsoft\Office\16.0",
)
_USER_SETTINGS = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0"
_EXCEL_LOCATIONS = r"Excel\Security\Trusted Locations"
_SHARED_LOCATIONS = r"Common\Security\Trusted Locations"
_POLICY_LOCATION_NUMBERS = range(1, 21)  # Office's policy templates have 20 places
# Each is in the way when it is 1. By its title in the Trust Center: its key and its name.
_TRUST_CENTER_BLOCKS = {
    "Disable all Application Add-ins": (r"Excel\Security", "disablealladdins"),
    "Require Application Add-ins to be signed": (r"Excel\Security", "requireaddinsig"),
    "Disable all Trusted Locations": (_EXCEL_LOCATIONS, "alllocationsdisabled"),
}

_DEFENDER_POLICIES = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
_DEFENDER_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": (
        "Block all Office applications from creating child processes"
    ),
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_BLOCK, _WARN = "1", "6"  # a rule's other states are 0, off, and 2, which only keeps a log


class Problem(NamedTuple):
    cause: str
    cure: str

    def __str__(self) -> str:
        return f"PROBLEM: {self.cause}\n   Cure: {self.cure}"


NOT_INSTALLED = Problem("xl-crossover is not installed for this user.", "Run install.ps1.")


def in_files(record: Record) -> Iterator[Problem]:
    addin = addin_path()
    if record.version != __version__:
        yield Problem(
            f"The add-in is version {record.version}, and this command is {__version__}.",
            "Close Excel and run the install.ps1 of the version that you want.",
        )
    if not addin.exists():
        yield Problem("The add-in is gone. Antivirus programs sometimes remove it.", REINSTALL)
    elif not record.is_untouched(addin):
        yield Problem("The add-in is not the file that was built for this computer.", REINSTALL)
    if os.path.exists(f"{addin}:Zone.Identifier"):  # noqa: PTH110 (a stream, not a file)
        yield Problem(
            "The add-in is marked as downloaded (Mark of the Web), which hides its ribbon.",
            f"Right-click {addin}, choose Properties and tick Unblock.",
        )
    if not record.template.exists():
        yield Problem(f"The template is gone: {record.template}.", REINSTALL)
    if any(part.lower().startswith("onedrive") for part in record.python.parts):
        yield Problem(
            "The add-in's Python is in OneDrive, which locks files and moves them off the disk.",
            f"Run install.ps1, which installs in {home()}.",
        )


def in_python(python: Path) -> list[Problem]:
    """What keeps it from answering a formula, when started as the add-in starts it."""
    if problems := list(_unfit_or_missing(python)):
        return problems
    if failure := _failure_of_an_import():
        cause = f"xl-crossover is installed, but a library does not load: {failure}"
        return [_block(failure) or Problem(cause, REINSTALL)]
    if failure := _failure_of_a_formula(python):
        cause = f"Python did not answer a test formula: {failure}"
        cure = (
            f"{REINSTALL} If this comes back, ask IT to let programs run from"
            f" {python.parent}, or report this text as a bug."
        )
        return [_block(failure) or Problem(cause, cure)]
    return []


def _unfit_or_missing(python: Path) -> Iterator[Problem]:
    cure = "Run install.ps1 without -Python: it finds a suitable Python or offers to get one."
    if sysconfig.get_platform() != "win-amd64":
        yield Problem("This Python is not the 64-bit (x64) one that xlwings needs.", cure)
    if "windowsapps" in sys.base_prefix.lower():
        yield Problem("This Python is from the Microsoft Store, and Excel cannot reach it.", cure)
    if not python.exists():
        yield Problem(f"The add-in's Python is gone: {python}.", REINSTALL)
    elif missing := [name for bits, name in DLL_NAMES.items() if not _dll(python, bits).exists()]:
        yield Problem(
            f"{' and '.join(missing)} cannot be found. Antivirus programs sometimes remove it.",
            f"Restore it from quarantine, or ask IT to allow it in {home()}. {REINSTALL}",
        )


def _dll(python: Path, bits: int) -> Path:
    """Beside a plain installation's interpreter, or in the root of a virtual environment."""
    beside = python.with_name(DLL_NAMES[bits])
    return beside if beside.exists() else python.parent.with_name(DLL_NAMES[bits])


def _failure_of_an_import() -> str | None:
    try:
        for module in _ENTRY_MODULES:
            import_module(module)
    except Exception as error:  # a damaged library can raise anything
        # numpy and scipy wrap the cause in a page of advice of their own.
        cause: BaseException = error
        while cause.__cause__:
            cause = cause.__cause__
        return " ".join(f"{type(cause).__name__}: {cause}".split())
    return None


def _failure_of_a_formula(python: Path) -> str | None:
    try:
        answer = windows.ask_as_the_addin_does(python, _dll(python, 64), _REQUEST)
    except OSError as error:
        return " ".join(str(error).split())
    return None if answer == _ANSWER else f"it answered {answer} in place of {_ANSWER}"


def _block(failure: str) -> Problem | None:
    """The problem, if this failure is Windows refusing to load a file that is not signed."""
    is_refusal = any(sign in failure.lower() for sign in _SIGNS_OF_A_BLOCK)
    is_about_a_dll = _SIGN_OF_A_DLL in failure.lower()
    state = windows.registry_values(_CODE_INTEGRITY).get("verifiedandreputablepolicystate")
    if state == _SMART_APP_CONTROL_ON and (is_refusal or is_about_a_dll):
        return Problem(
            "Windows' Smart App Control is on. It blocks libraries that are not signed, such as"
            f" SciPy's, and one did not load: {failure}",
            "Try again in a few hours, while online: Windows often lets a file through once it has"
            " looked it up. Otherwise it can only be switched off, under Windows Security > App &"
            " browser control. Ask IT first: some versions of Windows cannot switch it on again.",
        )
    if is_refusal:
        return Problem(
            f"A policy on this computer blocks one of Python's files: {failure}",
            f"Ask IT to let programs and DLLs run from {home()}.",
        )
    return None


def in_excel() -> list[Problem]:
    """What keeps Excel from running the add-in, however well it is installed."""
    return [*_program_problems(), *_office_problems(), *_defender_problems()]


def excel_program() -> Path | None:
    """Desktop Excel, unless there is none or it is the Microsoft Store's."""
    desktop = [path for path in _registered_programs() if "windowsapps" not in path.lower()]
    return Path(desktop[0]) if desktop else None


def _registered_programs() -> list[str]:
    hives = ("HKEY_LOCAL_MACHINE", "HKEY_CURRENT_USER")
    programs = [windows.registry_values(rf"{hive}\{_EXCEL_PROGRAM}").get("") for hive in hives]
    return [ntpath.expandvars(str(program).strip('"')) for program in programs if program]


def _program_problems() -> Iterator[Problem]:
    if excel_program():
        return
    if _registered_programs() or (home().with_name("Packages") / _STORE_EXCEL_PACKAGE).exists():
        yield Problem(
            "Excel is the Microsoft Store edition, which cannot reach Python.",
            "Remove Office under Settings > Apps, and install it again from office.com.",
        )
    else:
        yield Problem(
            "Desktop Excel was not found. Excel in a browser cannot run the add-in.",
            f"Install Excel for Windows. {WITHOUT_ADDIN}",
        )


def _office_problems() -> Iterator[Problem]:
    if _office_setting("Common", "vbaoff") == 1:
        yield Problem(
            "VBA is switched off ('Disable VBA for Office applications'), and the add-in needs it.",
            f"Ask IT to switch it on for you. {WITHOUT_ADDIN}",
        )
    for title, (key, name) in _TRUST_CENTER_BLOCKS.items():
        cause = f"Excel's Trust Center has '{title}' on, which can stop the add-in loading."
        if _office_setting(key, name, _COMPANY_SETTINGS) == 1:
            yield Problem(cause, f"Your company set it: ask IT to allow {addin_path()}.")
        elif _office_setting(key, name) == 1:
            yield Problem(cause, "It is under File > Options > Trust Center > Settings.")
    # Excel trusts XLSTART as one of the user's locations, which a company can switch off.
    xlstart = PureWindowsPath(addin_path().parent)
    are_own_locations_off = _office_setting(_SHARED_LOCATIONS, "allow user locations") == 0
    if are_own_locations_off and not _company_trusts(xlstart):
        yield Problem(
            "Your company has 'Allow mix of policy and user locations' off, so Excel does not trust"
            " the folder that it loads the add-in from.",
            f"Ask IT to add {addin_path().parent} to Excel's trusted locations. {WITHOUT_ADDIN}",
        )
    disabled = windows.registry_values(rf"{_USER_SETTINGS}\Excel\Resiliency\DisabledItems").values()
    ours = ADDIN_NAME.encode("utf-16-le")
    if any(isinstance(item, bytes) and ours in item.lower() for item in disabled):
        yield Problem(
            "Excel switched the add-in off after a crash.",
            "Enable it under File > Options > Add-ins > Manage: Disabled Items.",
        )


def _office_setting(
    key: str, name: str, places: tuple[str, ...] = (*_COMPANY_SETTINGS, _USER_SETTINGS)
) -> object:
    """The value that counts, or None."""
    values = (windows.registry_values(rf"{place}\{key}").get(name) for place in places)
    return next((value for value in values if value is not None), None)


def _company_trusts(folder: PureWindowsPath) -> bool:
    keys = _EXCEL_LOCATIONS, rf"{_SHARED_LOCATIONS}\All Applications"
    for place, key, number in product(_COMPANY_SETTINGS, keys, _POLICY_LOCATION_NUMBERS):
        location = windows.registry_values(rf"{place}\{key}\Location{number}")
        if path := location.get("path"):
            trusted = PureWindowsPath(ntpath.expandvars(str(path)))
            if folder == trusted or (location.get("allowsubfolders") and trusted in folder.parents):
                return True
    return False


def _defender_problems() -> Iterator[Problem]:
    for rule, title in _DEFENDER_RULES.items():
        states = _defender_states(rule)
        cause = (
            f"The Microsoft Defender rule '{title}' is on. Unless IT has made an exception,"
            " it keeps Excel from starting Python."
        )
        lift = f"ask them to exclude {home()} and {addin_path()} from rule {rule}. {WITHOUT_ADDIN}"
        if _BLOCK in states:
            yield Problem(cause, f"Only IT can lift it: {lift}")
        elif _WARN in states:
            yield Problem(
                cause,
                "It is set to warn: Unblock, in Windows' notice, lifts it for a day."
                f" Only IT can lift it for good: {lift}",
            )


def _defender_states(rule: str) -> set[str]:
    """Group Policy keeps a value for each rule; Intune keeps one text, `rule=1|rule=0`."""
    values = windows.registry_values
    group_policy = values(rf"{_DEFENDER_POLICIES}\Windows Defender Exploit Guard\ASR\Rules")
    states = {str(group_policy.get(rule))}
    intune = str(values(rf"{_DEFENDER_POLICIES}\Policy Manager").get("asrrules"))
    for entry in intune.lower().split("|"):
        name, _, state = entry.partition("=")
        if name.strip() == rule:
            states.add(state.strip())
    return states
