"""Put the add-in where Excel loads it, take it away again, and say why it does not work.

install.ps1 makes a new Python environment for every install, because one cannot be moved into
place afterwards. The add-in names its environment, so replacing that one file is the upgrade.
A file that a planner has saved is never replaced or deleted.

Importing this package loads neither numpy nor scipy: it has to work when they do not.
"""

import os
import shutil
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from xl_crossover import __version__
from xl_crossover.errors import InputError
from xl_crossover.excel.installer import problems, record, windows
from xl_crossover.excel.installer.record import Record, addin_path, home, read_record
from xl_crossover.layout import ADDIN_NAME, TEMPLATE_NAME

# What opens at the end is a copy in Documents, so that Ctrl+S saves where the planner will look.
FIRST_WORKBOOK_NAME = "Stock plan.xlsx"

_PYTHON_ANSWERS = "Python, started as the add-in starts it, gave the right answer."
_SEEN_ONLY_IN_EXCEL = [
    "Excel itself was not started. To try the add-in there, run install.ps1 -Doctor -Excel, or"
    " xl-crossover doctor --excel.",
    "",
    "What can be seen only in Excel:",
    "- #NAME? in a workbook from someone else: press Repair formulas.",
    "- No ribbon tab, or formulas that do not update, in a workbook from mail or the web (Mark of"
    " the Web): press Enable Editing, or tick Unblock in the file's Properties.",
    "- 'Excel is waiting for another application': a call took over a minute. Press OK and let it"
    " finish; for long lists use Recompute SKU list in place of formulas.",
]


def install(*, open_workbook: bool = True) -> list[str]:
    """Bind the add-in to the running Python. Nothing changes until that is shown to work."""
    _refuse_while_excel_is_open()
    python = Path(sys.executable).with_name("pythonw.exe")
    if found := problems.in_python(python):
        raise InputError("\n".join(["Nothing was changed.", *map(str, found)]))

    earlier = read_record()
    template = _name_to_write(home() / TEMPLATE_NAME, earlier)
    workbook = _name_to_write(windows.documents_folder() / FIRST_WORKBOOK_NAME, earlier)
    files = _build(python, template)
    fingerprints = dict(earlier.fingerprints) if earlier else {}
    fingerprints |= {path: record.fingerprint(content) for path, content in files.items()}
    fingerprints[workbook] = fingerprints[template]
    installed = Record(__version__, python, template, fingerprints, workbook)
    _write_together(files | {home() / record.RECORD_NAME: installed.to_json()})

    replaced = f" in place of {earlier.version}" if earlier else ""
    lines = [
        f"Installed xl-crossover {__version__}{replaced}.",
        "Python gave the right answer to a test formula.",
        f"Excel loads the add-in from {addin_path()}.",
        *_remove_other_environments(),
        *map(str, problems.in_excel()),
    ]
    try:
        _write(workbook, files[template])
        if open_workbook:
            os.startfile(workbook)  # type: ignore[attr-defined]
    except (InputError, OSError):
        return [*lines, f"Could not open {workbook}. Start Excel and press New workbook."]
    return [*lines, f"Your copy of the template is {workbook}."]


def uninstall() -> list[str]:
    _refuse_while_excel_is_open()
    lines = _remove(addin_path())
    if installed := read_record():
        for path in installed.fingerprints:
            if installed.is_untouched(path):
                lines += _remove(path)
            elif path.exists():
                lines.append(f"Kept {path}, because it has been changed.")
    _remove(home() / record.RECORD_NAME)
    lines += _remove_other_environments()
    for environment in filter(_is_running, _environments()):
        lines.append(
            f"{environment} runs this command, so it goes last:"
            " install.ps1 -Uninstall removes it, or you can delete it."
        )
    with suppress(OSError):
        home().rmdir()
    return lines or [problems.NOT_INSTALLED.cause]


def doctor(*, in_excel: bool = False) -> tuple[bool, list[str]]:
    """Whether all is well, and a report that can be pasted into a bug report."""
    lines = [f"xl-crossover {__version__} on Python {sys.version.split()[0]}"]
    if installed := read_record():
        lines += [f"Add-in {installed.version}: {addin_path()}", f"Its Python: {installed.python}"]
        ours = [*problems.in_files(installed), *problems.in_python(installed.python)]
    else:
        ours = [problems.NOT_INSTALLED]
    found = [*ours, *problems.in_excel()]
    lines += ["", *map(str, found)]
    if not in_excel:
        if not found:
            lines.append(f"No problem found. {_PYTHON_ANSWERS}")
        return not found, [*lines, "", *_SEEN_ONLY_IN_EXCEL]

    # A policy is no reason not to try: IT may have made an exception that we cannot see.
    program = problems.excel_program()
    if ours or not installed or not program:
        return False, [*lines, "Excel was not started. Cure the problems above first."]
    from xl_crossover.excel.installer.excel_check import check_in_excel

    passed, report = check_in_excel(program, installed.template)
    return passed, [*lines, _PYTHON_ANSWERS, *report]


def _refuse_while_excel_is_open() -> None:
    if windows.excel_is_open():
        raise InputError(
            "Excel is open, so nothing was changed. Save your work, close Excel and try again."
            " If you see no Excel window, end Excel in Task Manager."
        )


def _name_to_write(wanted: Path, earlier: Record | None) -> Path:
    """`wanted`, or the first numbered name after it, that holds nobody's work."""
    path, number = wanted, 1
    while path.exists() and not (earlier and earlier.is_untouched(path)):
        number += 1
        path = wanted.with_stem(f"{wanted.stem} {number}")
    return path


def _build(python: Path, template: Path) -> dict[Path, bytes]:
    """Built aside, because Excel would load a half-made file that was left in XLSTART."""
    # Imported late, as is the writer below: uninstall must work when a library is broken.
    from xl_crossover.excel.addin import build_addin
    from xl_crossover.template import build_template

    with TemporaryDirectory() as folder:
        new_addin, new_template = Path(folder, ADDIN_NAME), Path(folder, TEMPLATE_NAME)
        build_addin(new_addin, python=python, template=template)
        build_template(new_template, addin=addin_path())
        return {addin_path(): new_addin.read_bytes(), template: new_template.read_bytes()}


def _write_together(files: dict[Path, bytes]) -> None:
    """After a failure the earlier files are back, for install.ps1 then removes the new Python."""
    with ExitStack() as on_failure:
        for path, content in files.items():
            earlier = path.read_bytes() if path.is_file() else None
            _write(path, content)
            on_failure.callback(_put_back, path, earlier)
        on_failure.pop_all()


def _write(path: Path, content: bytes) -> None:
    from xl_crossover.writing.atomic import replacing

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make {path.parent}: {error.strerror}.") from error
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def _put_back(path: Path, earlier: bytes | None) -> None:
    with suppress(InputError, OSError):  # the first failure is the one to report
        if earlier is None:
            path.unlink()
        else:
            _write(path, earlier)


def _remove(path: Path) -> list[str]:
    try:
        path.unlink()
    except FileNotFoundError:
        return []
    except OSError as error:
        raise InputError(
            f"Cannot remove {path}: {error.strerror}. Close the program that uses it and try again."
        ) from error
    return [f"Removed {path}."]


def _remove_other_environments() -> list[str]:
    """Those of earlier versions and of failed installs. What is in use is left for next time."""
    others = [environment for environment in _environments() if not _is_running(environment)]
    for environment in others:
        shutil.rmtree(environment, ignore_errors=True)
    return [
        f"Could not remove {path}, which is no longer used." for path in others if path.exists()
    ]


def _environments() -> list[Path]:
    return [path for path in sorted(home().glob(record.ENVIRONMENT_PATTERN)) if path.is_dir()]


def _is_running(environment: Path) -> bool:
    return environment.resolve() == Path(sys.prefix).resolve()
