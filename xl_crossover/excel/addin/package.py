"""The .xlam file: xlwings' empty add-in, which Excel made, with all its content replaced."""

import re
import struct
import zipfile
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.sax.saxutils import escape, quoteattr

from xl_crossover.errors import InputError
from xl_crossover.excel.addin.vba_modules import vba_sources
from xl_crossover.excel.addin.wrappers import CATEGORY_XML, argument_help_xml
from xl_crossover.service.commands import BUTTONS
from xl_crossover.udfs import DECLARATIONS
from xl_crossover.writing.atomic import replacing

Parts = dict[str, bytes]

_PROJECT_NAME = b"XlCrossover"
_NAME_RECORD_ID = 4
_XLWINGS_PROJECT_NAME = b"MyAddin"
_XLWINGS_MODULES = ("xlwings", "Dictionary", "RibbonMyAddin")
_SAME_DATE_EVERY_BUILD = (2020, 1, 1, 0, 0, 0)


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
    with replacing(path) as temporary, zipfile.ZipFile(temporary, "w") as package:
        for name, content in sorted(parts.items()):
            entry = zipfile.ZipInfo(name, _SAME_DATE_EVERY_BUILD)
            package.writestr(entry, content, zipfile.ZIP_DEFLATED)


def _with_modules(sources: dict[str, str]) -> Parts:
    from pyopenvba import ExcelFile
    from pyopenvba.vba import VBAModuleKind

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
        with zipfile.ZipFile(saved) as package:
            return {name: package.read(name) for name in package.namelist()}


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
    from pyopenvba.cfb import CFB
    from pyopenvba.vba import compress, decompress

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
    argument_help = argument_help_xml(DECLARATIONS.values())
    _edit(parts, "xl/workbook.xml", "<definedNames />", CATEGORY_XML)
    _edit(parts, "xl/workbook.xml", "</extLst>", argument_help + "</extLst>")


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
