"""Install the extension for one user, check it, and remove it. No workbook is ever touched."""

import json
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from xl_crossover import __version__
from xl_crossover.calc import libreoffice
from xl_crossover.calc.extension.bridge import Bridge, Failure
from xl_crossover.calc.extension.names import FACTS_FILE, IDENTIFIER, PACKAGE_FOLDER
from xl_crossover.calc.libreoffice import REINSTALL, WITHOUT_CALC, LibreOffice
from xl_crossover.errors import InputError
from xl_crossover.layout import TEMPLATE_NAME

# A constant 10 days, reviewed every 7, must cover 17 days of demand: Poisson(170) at 95%.
_REQUEST = ("formula", "BASESTOCK_EXACT", False, 10, 70, 0.95, 7)
_ANSWER = 192


def install(*, open_workbook: bool = True) -> list[str]:
    """Bind the extension to the running Python. Nothing changes until that is shown to work."""
    office = _usable_libreoffice()
    _refuse_while_open(office)
    _check_python(sys.executable)

    from xl_crossover.calc import oxt  # only now are its libraries known to load

    may_open = open_workbook and libreoffice.has_screen()
    replaced = ""
    with suppress(InputError):
        replaced = f" in place of {_facts(office.extension_folder())['version']}"
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        package = Path(folder, "xl-crossover.oxt")
        oxt.build_extension(package)
        try:
            office.add_extension(package)
        except InputError as failure:
            advice = _leave_to_the_user(office, package, may_open)
            raise InputError(f"{advice}\nThe cause: {failure}") from None
    template = office.extension_folder() / PACKAGE_FOLDER / TEMPLATE_NAME
    lines = [
        f"Installed xl-crossover {__version__}{replaced} in LibreOffice Calc, for this user.",
        f"Calc's formulas run on {sys.executable}, so leave that where it is.",
    ]
    if not may_open:
        return [*lines, "To begin, start Calc on a screen and choose Crossover, New workbook."]
    office.start("-n", template)
    return [*lines, "Opening a copy of the template in Calc."]


def _leave_to_the_user(office: LibreOffice, package: Path, may_open: bool) -> str:
    """On macOS unopkg often cannot start its helper, while LibreOffice's own window can."""
    kept = shutil.copy(package, Path.home())
    if may_open:
        office.start(kept)
        step = f"LibreOffice is opening {kept}: press OK there"
    else:
        step = f"In LibreOffice, choose Tools, Extensions, Add, and pick {kept}"
    return (
        f"Version {__version__} is not installed yet: LibreOffice's installer failed. {step}."
        " Then restart LibreOffice, and choose Crossover, Self-test in Calc."
    )


def uninstall() -> list[str]:
    office = _this_users_libreoffice()
    _refuse_while_open(office)
    if not office.lists_extension():
        return ["xl-crossover is not installed in LibreOffice for this user."]
    office.unopkg("remove", IDENTIFIER)
    return ["Removed xl-crossover from LibreOffice. Your workbooks are as they were."]


def doctor() -> tuple[bool, list[str]]:
    """Whether all is well, and a report that can be pasted into a bug report."""
    lines = [f"xl-crossover {__version__} on Python {sys.version.split()[0]}"]
    try:
        office = _usable_libreoffice()
        lines.append(f"LibreOffice: {office.folder}")
        extension = office.extension_folder()
        facts = _facts(extension)
        lines.append(f"Extension {facts['version']}, whose Python is {facts['python']}")
        _check_python(facts["python"])
        _check_is_current(extension, facts)
    except InputError as problem:
        return False, [*lines, "", f"PROBLEM: {problem}"]
    return True, [
        *lines,
        "",
        "No problem found. Python, started as the extension starts it, gave the right answer.",
        "To check Calc's side as well, choose Crossover, Self-test.",
    ]


def _this_users_libreoffice() -> LibreOffice:
    office = libreoffice.find_libreoffice()
    if sys.platform != "win32" and os.geteuid() == 0:
        raise InputError(
            "LibreOffice installs no extension for root. Run this as the user who will work in"
            f" Calc, without sudo. {WITHOUT_CALC}"
        )
    return office


def _usable_libreoffice() -> LibreOffice:
    office = _this_users_libreoffice()
    if missing := office.missing_parts():
        raise InputError(
            f"LibreOffice lacks {' and '.join(missing)}. Install that, or ask IT to, and try"
            f" again. {WITHOUT_CALC}"
        )
    return office


def _refuse_while_open(office: LibreOffice) -> None:
    if office.lock_file().exists():
        raise InputError(
            "LibreOffice is open, so nothing was changed. Save your work, close it and try again."
            " If you see no window, it may have crashed: start it and close it, or delete"
            f" {office.lock_file()}."
        )


def _check_python(python: str) -> None:
    bridge = Bridge(python)
    try:
        answer = bridge.ask_one(*_REQUEST)
    except Failure as failure:
        raise InputError(str(failure)) from None
    finally:
        bridge.close()
    if answer != _ANSWER:
        raise InputError(f"{python} answered {answer} in place of {_ANSWER}. Please report this.")


def _facts(extension: Path) -> dict[str, str]:
    try:
        return json.loads((extension / PACKAGE_FOLDER / FACTS_FILE).read_bytes())
    except (OSError, ValueError):
        raise InputError(f"The extension's files in {extension} are damaged. {REINSTALL}") from None


def _check_is_current(extension: Path, facts: dict[str, str]) -> None:
    from xl_crossover.calc import oxt

    if facts["version"] != __version__:
        raise InputError(
            f"The extension is version {facts['version']}, and this command is {__version__}."
            f" {REINSTALL}"
        )
    for name, content in oxt.contents(facts["python"]).items():
        file = extension / name
        if not file.exists() or file.read_text(encoding="utf-8") != content:
            raise InputError(f"The extension's {name} is not this version's. {REINSTALL}")
