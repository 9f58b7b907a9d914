"""Build the add-in: xlwings' empty one, which Excel made, with all its content replaced.

The VBA is the text files in vba/, with their `{{placeholders}}` filled in. What is fixed here when
the add-in is built, no workbook can change.
"""

import re
import struct
import sys
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from xml.sax.saxutils import escape, quoteattr

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.vba import VBAModuleKind, compress, decompress

from xl_crossover import __version__
from xl_crossover.errors import InputError
from xl_crossover.excel.serve import DLL_NAMES, server_command
from xl_crossover.layout import ADDIN_NAME
from xl_crossover.service import SEVERAL_AREAS
from xl_crossover.service.commands import BUTTONS
from xl_crossover.template.link import Parts, unzipped, zipped
from xl_crossover.udfs import DECLARATIONS
from xl_crossover.udfs.declaration import Declaration
from xl_crossover.writing.atomic import replacing

# By this title, doctor --excel tells the Self-test's workbook from one of the user's.
SELF_TEST_CAPTION = "xl-crossover self-test"

# Under %LOCALAPPDATA%, for an add-in that is built off Windows with no interpreter named.
_DEFAULT_PYTHON = PureWindowsPath(r"xl-crossover\env\Scripts\pythonw.exe")

# VBA allows 1,023 characters in a line. Text is cut into pieces that fit even if all are quotes.
_LONGEST_LINE = 900
_ASCII_PIECE_OR_OTHER_CHARACTER = re.compile(r"([ -~]{1,200})|(.)", re.DOTALL)

_LONGEST_HELP = 255  # what the Function Wizard takes
_BUILT_IN_CATEGORIES = 19  # the Function Wizard numbers a workbook's own category after Excel's

_PROJECT_NAME = b"XlCrossover"
_NAME_RECORD_ID = 4
_XLWINGS_PROJECT_NAME = b"MyAddin"
_XLWINGS_MODULES = ("xlwings", "Dictionary", "RibbonMyAddin")


def build_addin(path: Path, *, python: Path | None = None, template: Path | None = None) -> None:
    """Write the add-in, bound to an interpreter and to the template that its ribbon opens.

    With no `python`, that is the running interpreter on Windows, and elsewhere a fixed default.
    """
    if path.suffix.lower() != ".xlam":
        raise InputError(f"Excel loads an add-in only if its name ends in .xlam, not {path.name}.")
    parts = _with_modules(vba_sources(python, template))
    _replace_ribbon(parts)
    _rewrite_project(parts)
    _describe_functions(parts)
    _replace_settings_with_licence(parts)
    with replacing(path) as temporary:
        temporary.write_bytes(zipped(dict(sorted(parts.items()))))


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
        "wrappers": "\n".join(map(_wrapper, DECLARATIONS.values())).rstrip(),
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


def _wrapper(declaration: Declaration) -> str:
    _check_help(declaration)
    name = declaration.name
    parameters = ", ".join(
        f"{'Optional ' if argument.optional else ''}{argument.name} As Variant"
        for argument in declaration.arguments
    )
    values = ", ".join(argument.name for argument in declaration.arguments)
    description = declaration.help.replace('"', '""')
    return (
        f"Public Function {name}({parameters}) As Variant\n"
        f'Attribute {name}.VB_Description = "{description}"\n'
        f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{_BUILT_IN_CATEGORIES + 1}"\n'
        f'    {name} = CellResult("{name}", Array({values}))\n'
        "End Function\n"
    )


def _check_help(declaration: Declaration) -> None:
    name = declaration.name
    helps = {name: declaration.help}
    helps |= {f"{name}'s {argument.name}": argument.help for argument in declaration.arguments}
    for subject, text in helps.items():
        if len(text) > _LONGEST_HELP:
            raise ValueError(
                f"The help for {subject} has {len(text)} characters; Excel takes {_LONGEST_HELP}."
            )
    if not (declaration.help.isascii() and declaration.help.isprintable()):
        raise ValueError(f"The help for {name} stands in VBA, so it must be one line of ASCII.")


def _with_modules(sources: dict[str, str]) -> Parts:
    empty = distribution("xlwings").locate_file("xlwings/quickstart_addin_ribbon.xlam")
    with TemporaryDirectory() as folder, ExcelFile(str(empty)) as addin:
        project = addin.vba_project()
        for name in _XLWINGS_MODULES:
            project.delete_module(name)
        for name, source in sources.items():
            if name in project.module_names():
                addin.set_module(name, source)
            elif source.startswith("Attribute VB_Name"):
                project.add_module(name, source)
            else:  # a class, whose header pyopenvba writes
                project.add_module(name, source, kind=VBAModuleKind.other)
        addin.remove_reference("MSForms")
        saved = Path(folder, "addin.xlam")
        addin.save(saved)
        return unzipped(saved.read_bytes())


def _replace_ribbon(parts: Parts) -> None:
    words = {}
    for button in BUTTONS:
        label, tip = quoteattr(button.label), quoteattr(button.tip)
        words[button.key] = f"label={label} screentip={label} supertip={tip}"
    ribbon = (files(__package__) / "ribbon.xml").read_text("utf-8")
    parts["customUI/customUI.xml"] = ribbon.format(**words).encode()
    # Microsoft documents this relationship, not xlwings' choice, for the ribbon's 2006 schema.
    _edit(parts, "_rels/.rels", "2007/relationships/ui", "2006/relationships/ui")


def _rewrite_project(parts: Parts) -> None:
    """Set what pyopenvba has no setter for, in the two streams that describe the VBA project."""
    project = CFB.from_bytes(parts["xl/vbaProject.bin"])
    directory = decompress(project.get_stream_in_storage("VBA", "dir"))
    directory = directory.replace(_name_record(_XLWINGS_PROJECT_NAME), _name_record(_PROJECT_NAME))
    project.write_stream_in_storage("VBA", "dir", compress(directory))

    properties = project.get_stream("PROJECT")
    properties = properties.replace(b'"%b"' % _XLWINGS_PROJECT_NAME, b'"%b"' % _PROJECT_NAME)
    # The last section only places the editor's windows, and is optional. pyopenvba leaves a blank
    # line in it, which [MS-OVBA] 2.3.1.19 does not allow.
    properties, _, _ = properties.partition(b"\r\n[Workspace]")
    project.write_stream("PROJECT", properties)
    parts["xl/vbaProject.bin"] = project.to_bytes()


def _name_record(name: bytes) -> bytes:
    """A PROJECTNAME record of the `dir` stream ([MS-OVBA] 2.3.4.2.1): its id, length and text."""
    return struct.pack("<HI", _NAME_RECORD_ID, len(name)) + name


def _describe_functions(parts: Parts) -> None:
    """Give the Function Wizard our category, and the help for each argument."""
    category = (
        f'<functionGroups builtInGroupCount="{_BUILT_IN_CATEGORIES}">'
        '<functionGroup name="xl-crossover"/></functionGroups>'
    )
    functions = "".join(map(_arguments_xml, DECLARATIONS.values()))
    argument_help = (
        '<ext uri="{8193D73E-4604-4355-AFF4-8A2333D13BE4}" '
        'xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main">'
        f"<x14:definedNames>{functions}</x14:definedNames></ext>"
    )
    _edit(parts, "xl/workbook.xml", "<definedNames />", category)
    _edit(parts, "xl/workbook.xml", "</extLst>", argument_help + "</extLst>")


def _arguments_xml(declaration: Declaration) -> str:
    descriptions = [
        f'<x14:argumentDescription index="{index}">{escape(argument.help)}'
        "</x14:argumentDescription>"
        for index, argument in enumerate(declaration.arguments)
    ]
    return (
        f'<x14:definedName name="{declaration.name}">'
        f'<x14:argumentDescriptions count="{len(descriptions)}">{"".join(descriptions)}'
        "</x14:argumentDescriptions></x14:definedName>"
    )


def _replace_settings_with_licence(parts: Parts) -> None:
    """The one sheet held xlwings' settings. It now holds the notice that their licence asks for."""
    licence = distribution("xlwings").read_text("licenses/LICENSE.txt")
    notice = escape(f"This file was made from xlwings' quickstart add-in.\n\n{licence}")
    cell = f'<row r="1"><c r="A1" t="inlineStr"><is><t>{notice}</t></is></c></row>'
    _edit(parts, "xl/worksheets/sheet1.xml", "(?<=<sheetData>).*(?=</sheetData>)", cell)
    _edit(parts, "xl/worksheets/sheet1.xml", "A1:B13", "A1")
    _edit(parts, "xl/sharedStrings.xml", " count=.*</sst>", "/>")
    _edit(parts, "xl/workbook.xml", "_myaddin.conf", "Licence")
    _edit(parts, "xl/workbook.xml", "<mc:AlternateContent.*</mc:AlternateContent>", "")
    _edit(parts, "docProps/core.xml", "<dc:title.*</cp:lastModifiedBy>", "")


def _edit(parts: Parts, name: str, pattern: str, replacement: str) -> None:
    text, count = re.subn(pattern, lambda _: replacement, parts[name].decode())
    if count != 1:
        raise ValueError(f"{name} in xlwings' add-in has changed: {pattern} occurs {count} times.")
    parts[name] = text.encode()
