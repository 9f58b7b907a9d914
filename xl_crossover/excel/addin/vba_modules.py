"""The add-in's VBA: the text files in vba/, with their `{{placeholders}}` filled in.

What is fixed here when the add-in is built, no workbook can change.
"""

import re
import sys
from importlib.resources import files
from pathlib import Path, PureWindowsPath

from xl_crossover import __version__
from xl_crossover.excel.addin.wrappers import wrapper
from xl_crossover.excel.xlwings_dll import DLL_NAMES, server_command
from xl_crossover.layout import ADDIN_NAME
from xl_crossover.service import SEVERAL_AREAS
from xl_crossover.udfs import DECLARATIONS

# By this title, doctor --excel tells the Self-test's workbook from one of the user's.
SELF_TEST_CAPTION = "xl-crossover self-test"

# Under %LOCALAPPDATA%, for an add-in that is built off Windows with no interpreter named.
_DEFAULT_PYTHON = PureWindowsPath(r"xl-crossover\env\Scripts\pythonw.exe")

# VBA allows 1,023 characters in a line. Text is cut into pieces that fit even if all are quotes.
_LONGEST_LINE = 900
_ASCII_PIECE_OR_OTHER_CHARACTER = re.compile(r"([ -~]{1,200})|(.)", re.DOTALL)


def vba_sources(python: Path | None = None, template: Path | None = None) -> dict[str, str]:
    """Each module's source by its name. Only XlcPython and XlcWizard call Windows."""
    values = _placeholders(python, template)
    sources = {}
    for file in sorted((files(__package__) / "vba").iterdir(), key=lambda file: file.name):
        name = Path(file.name).stem
        body = re.sub(r"\{\{(\w+)\}\}", lambda found: values[found[1]], file.read_text("ascii"))
        sources[name] = body.replace("\n", "\r\n")
    return sources


def _placeholders(python: Path | None, template: Path | None) -> dict[str, str]:
    """The VBA that stands for each `{{name}}` in the sources."""
    if python is None and sys.platform == "win32":
        python = Path(sys.executable)
    interpreter = _absolute(python) if python else _DEFAULT_PYTHON
    folder = vba_text(str(interpreter.parent))
    return {
        "addin_name": vba_text(ADDIN_NAME),
        "version": vba_text(__version__),
        "dll_32": vba_text(DLL_NAMES[32]),
        "dll_64": vba_text(DLL_NAMES[64]),
        "function_names": vba_text(" ".join(DECLARATIONS)),
        "python_folder": folder if python else f'Environ$("LOCALAPPDATA") & "\\" & {folder}',
        "self_test_caption": vba_text(SELF_TEST_CAPTION),
        "server_command": vba_text(server_command(interpreter)),
        "several_areas": vba_text(SEVERAL_AREAS),
        "template_path": vba_text(str(_absolute(template)) if template else ""),
        "wrappers": "\n".join(map(wrapper, DECLARATIONS.values())).rstrip(),
    }


def vba_text(text: str) -> str:
    """An expression for `text` in ASCII, which reads the same under every code page."""
    terms = []
    for piece, other_character in _ASCII_PIECE_OR_OTHER_CHARACTER.findall(text):
        if piece:
            terms.append('"' + piece.replace('"', '""') + '"')
        else:
            utf16_units = memoryview(other_character.encode("utf-16-le")).cast("H")
            terms += [f"ChrW({unit})" for unit in utf16_units]
    lines = terms[:1] or ['""']
    for term in terms[1:]:
        if len(lines[-1]) + len(term) < _LONGEST_LINE:
            lines[-1] += f" & {term}"
        else:
            lines.append(term)
    return " & _\n        ".join(lines)


def _absolute(path: Path) -> PureWindowsPath:
    on_windows = PureWindowsPath(str(path))
    return on_windows if on_windows.is_absolute() else PureWindowsPath(str(path.absolute()))
