"""The known causes of failure, each with its cure."""

import os
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from xl_crossover import __version__
from xl_crossover.excel.addin import ADDIN_NAME, DLL_NAMES
from xl_crossover.excel.installer import probe, windows
from xl_crossover.excel.installer.record import Record, addin_path, home, read_record

_REINSTALL = "Close Excel and run install.ps1 again."
_WITHOUT_ADDIN = "'xl-crossover plan' works without the add-in."

_EXCEL_PROGRAM = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_STORE_EXCEL_PACKAGE = "Microsoft.Office.Desktop.Excel_8wekyb3d8bbwe"
_EXCEL_SETTINGS = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0\Excel"
_EXCEL_POLICIES = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0\Excel"
_TRUST_CENTER_BLOCKS = {
    ("Security", "disablealladdins"): "Disable all Application Add-ins",
    ("Security", "requireaddinsig"): "Require Application Add-ins to be signed",
    (r"Security\Trusted Locations", "alllocationsdisabled"): "Disable all Trusted Locations",
}

_DEFENDER_POLICIES = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
_DEFENDER_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": (
        "Block all Office applications from creating child processes"
    ),
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}

_SEEN_ONLY_IN_EXCEL = [
    "What can be seen only in Excel:",
    "- #NAME? in a workbook from someone else: press Repair formulas.",
    "- No ribbon tab, or formulas that do not update, in a workbook from mail or the web (Mark of"
    " the Web): press Enable Editing, or tick Unblock in the file's Properties.",
    "- 'Excel is waiting for another application': a call took over a minute. Press OK and let it"
    " finish; for long lists use Recompute SKU list in place of formulas.",
    "- A note that breaks off in a spilled plan: a cell there holds 255 characters at most, and"
    " the note goes on in the next column.",
    "- The add-in is built to avoid xlwings' trouble with workbooks on OneDrive, non-ASCII user"
    " names and zeros after the Function Wizard. If you meet it, press Self-test and report that.",
]


class Problem(NamedTuple):
    cause: str
    cure: str

    def __str__(self) -> str:
        return f"PROBLEM: {self.cause}\n   Cure: {self.cure}"


def doctor() -> tuple[bool, list[str]]:
    """Whether all is well, and a report that can be pasted into a bug report."""
    windows.require("doctor")
    lines = [f"xl-crossover {__version__} on Python {sys.version.split()[0]}"]
    if record := read_record():
        lines += [f"Add-in: {addin_path()}", f"Its Python: {record.python}"]
        problems = [*_file_problems(record), *python_problems(record.python)]
    else:
        problems = [Problem("xl-crossover is not installed for this user.", "Run install.ps1.")]
    problems += excel_problems()
    verdict = list(map(str, problems)) or [
        "No problem found. Python, started as the add-in starts it, gave the right answer.",
        "To check Excel's side as well, press Self-test on the ribbon.",
    ]
    return not problems, [*lines, "", *verdict, "", *_SEEN_ONLY_IN_EXCEL]


def python_problems(python: Path) -> list[Problem]:
    """What keeps this interpreter from answering a formula."""
    if problems := [*_edition_problems(), *_missing_parts(python)]:
        return problems
    if failure := probe.failure_of_a_formula(python, _dll(python, 64)):
        cure = (
            f"{_REINSTALL} If this comes back, ask IT to let programs run from"
            f" {python.parent}, or report this text as a bug."
        )
        return [Problem(f"Python did not answer a test formula: {failure}", cure)]
    return []


def excel_problems() -> list[Problem]:
    """What keeps Excel from running the add-in, however well it is installed."""
    return [*_program_problems(), *_trust_problems(), *_defender_problems()]


def _edition_problems() -> Iterator[Problem]:
    cure = "Run install.ps1 without -Python: it finds a suitable Python or offers to get one."
    if sysconfig.get_platform() != "win-amd64":
        yield Problem("This Python is not the 64-bit (x64) one that xlwings needs.", cure)
    if "windowsapps" in sys.base_prefix.lower():
        yield Problem("This Python is from the Microsoft Store, and Excel cannot reach it.", cure)


def _missing_parts(python: Path) -> Iterator[Problem]:
    if not python.exists():
        yield Problem(f"The add-in's Python is gone: {python}.", _REINSTALL)
    elif missing := [name for bits, name in DLL_NAMES.items() if not _dll(python, bits).exists()]:
        yield Problem(
            f"{' and '.join(missing)} cannot be found. Antivirus programs sometimes remove it.",
            f"Restore it from quarantine, or ask IT to allow it in {home()}. {_REINSTALL}",
        )


def _dll(python: Path, bits: int) -> Path:
    """Beside a plain installation's interpreter, or in the root of a virtual environment."""
    beside = python.with_name(DLL_NAMES[bits])
    return beside if beside.exists() else python.parent.with_name(DLL_NAMES[bits])


def _file_problems(record: Record) -> Iterator[Problem]:
    addin = addin_path()
    if not addin.exists():
        yield Problem("The add-in is gone. Antivirus programs sometimes remove it.", _REINSTALL)
    elif not record.is_untouched(addin):
        yield Problem("The add-in is not the file that was built for this computer.", _REINSTALL)
    if os.path.exists(f"{addin}:Zone.Identifier"):  # noqa: PTH110 (a stream, not a file)
        yield Problem(
            "The add-in is marked as downloaded (Mark of the Web), which hides its ribbon.",
            f"Right-click {addin}, choose Properties and tick Unblock.",
        )
    if not record.template.exists():
        yield Problem(f"The template is gone: {record.template}.", _REINSTALL)
    if any(part.lower().startswith("onedrive") for part in record.python.parts):
        yield Problem(
            "The add-in's Python is in OneDrive, which locks files and moves them off the disk.",
            f"Run install.ps1, which installs in {home()}.",
        )


def _program_problems() -> Iterator[Problem]:
    hives = ("HKEY_LOCAL_MACHINE", "HKEY_CURRENT_USER")
    programs = [windows.registry_values(rf"{hive}\{_EXCEL_PROGRAM}").get("") for hive in hives]
    if any(program and "windowsapps" not in str(program).lower() for program in programs):
        return
    if any(programs) or (home().with_name("Packages") / _STORE_EXCEL_PACKAGE).exists():
        yield Problem(
            "Excel is the Microsoft Store edition, which cannot reach Python.",
            "Remove Office under Settings > Apps, and install it again from office.com.",
        )
    else:
        yield Problem(
            "Desktop Excel was not found. Excel in a browser cannot run the add-in.",
            f"Install Excel for Windows. {_WITHOUT_ADDIN}",
        )


def _trust_problems() -> Iterator[Problem]:
    for (key, name), option in _TRUST_CENTER_BLOCKS.items():
        policy = windows.registry_values(rf"{_EXCEL_POLICIES}\{key}").get(name)
        choice = windows.registry_values(rf"{_EXCEL_SETTINGS}\{key}").get(name)
        cause = f"Excel's Trust Center has '{option}' on, which can keep the add-in from loading."
        if policy:
            yield Problem(cause, f"Your company set it: ask IT to allow {addin_path()}.")
        elif policy is None and choice:
            yield Problem(cause, "It is under File > Options > Trust Center > Settings.")
    disabled = windows.registry_values(rf"{_EXCEL_SETTINGS}\Resiliency\DisabledItems").values()
    ours = ADDIN_NAME.encode("utf-16-le")
    if any(isinstance(item, bytes) and ours in item.lower() for item in disabled):
        yield Problem(
            "Excel switched the add-in off after a crash.",
            "Enable it under File > Options > Add-ins > Manage: Disabled Items.",
        )


def _defender_problems() -> Iterator[Problem]:
    """Group Policy keeps a value for each rule; Intune keeps one text, `rule=1|rule=0`."""
    values = windows.registry_values
    group_policy = values(rf"{_DEFENDER_POLICIES}\Windows Defender Exploit Guard\ASR\Rules")
    intune = str(values(rf"{_DEFENDER_POLICIES}\Policy Manager").get("asrrules")).lower()
    for rule, title in _DEFENDER_RULES.items():
        if str(group_policy.get(rule)) == "1" or f"{rule}=1" in intune:
            yield Problem(
                f"The Microsoft Defender rule '{title}' is on. Unless IT has made an exception,"
                " it keeps Excel from starting Python.",
                f"Only IT can lift it: ask them to exclude {home()} and {addin_path()} from rule"
                f" {rule}. {_WITHOUT_ADDIN}",
            )
