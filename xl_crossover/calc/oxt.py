"""Build the extension: its code, and the files that tell LibreOffice of its functions and menu."""

import json
import sys
import zipfile
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.sax.saxutils import escape, quoteattr

from xl_crossover import __version__
from xl_crossover.calc import extension
from xl_crossover.calc.extension import FILLED, IDENTIFIER, PACKAGE_FOLDER
from xl_crossover.errors import InputError
from xl_crossover.layout import TEMPLATE_NAME
from xl_crossover.service.commands import BUTTONS, Button
from xl_crossover.template import build_template
from xl_crossover.udfs import DECLARATIONS
from xl_crossover.udfs.arguments.kinds import Argument
from xl_crossover.udfs.declaration import Declaration
from xl_crossover.writing.atomic import replacing

SAVE_FOR_EXCEL = Button(
    "save_for_excel",
    "Save a copy for Excel",
    "Writes an .xlsx beside this workbook, whose formulas call the Excel add-in.",
)
MENU = (*BUTTONS, SAVE_FOR_EXCEL)
_MENU_TITLE = "Crossover"

_XML_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n'
_MEDIA_TYPES = {
    ".idl": "uno-typelibrary;type=RDB",
    ".py": "uno-component;type=Python",
    ".xcu": "configuration-data",
}
_ROWS = "sequence< sequence< any > >"
_FILLED_HELP = (
    "A range without the empty rows and columns that end its sheet. It is put around whole columns"
    " in the arguments of xl-crossover's functions, to make them quick."
)


def build_extension(path: Path) -> None:
    """The extension is bound to the running Python, which no workbook can change."""
    if path.suffix.lower() != ".oxt":
        raise InputError(f"{path} must end in .oxt, or LibreOffice will not install it.")
    with (
        TemporaryDirectory() as folder,
        replacing(path) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as package,
    ):
        for name, content in contents(sys.executable).items():
            package.writestr(name, content)
        build_template(Path(folder, TEMPLATE_NAME))
        package.write(Path(folder, TEMPLATE_NAME), f"{PACKAGE_FOLDER}/{TEMPLATE_NAME}")


def contents(python: str) -> dict[str, str]:
    """Every file of the extension but the template, by its path."""
    registered = {
        "functions.idl": _interface(),
        "main.py": f"from {extension.PACKAGE}.components import g_ImplementationHelper\n",
        **{f"{name}.xcu": _configuration(name, nodes) for name, nodes in _settings().items()},
    }
    about = {"META-INF/manifest.xml": _manifest(registered), "description.xml": _description()}
    return about | registered | _package(python)


def _package(python: str) -> dict[str, str]:
    sources = {
        source.name: source.read_text(encoding="utf-8")
        for source in files(extension).iterdir()
        if source.name.endswith(".py")
    }
    facts = {
        "python": python,
        "version": __version__,
        "functions": {
            name: [argument.name for argument in declaration.arguments]
            for name, declaration in DECLARATIONS.items()
        },
        "template": TEMPLATE_NAME,
    }
    sources[extension.FACTS_FILE] = json.dumps(facts, indent=2)
    return {f"{PACKAGE_FOLDER}/{name}": source for name, source in sources.items()}


def _manifest(paths: Iterable[str]) -> str:
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{path}"'
        f' manifest:media-type="application/vnd.sun.star.{_MEDIA_TYPES[Path(path).suffix]}"/>'
        for path in paths
    )
    return (
        f"{_XML_HEAD}<manifest:manifest"
        f' xmlns:manifest="http://openoffice.org/2001/manifest">{entries}</manifest:manifest>'
    )


def _description() -> str:
    return (
        f"{_XML_HEAD}"
        '<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{IDENTIFIER}"/><version value="{__version__}"/>'
        f'<display-name><name lang="en">{extension.PRODUCT}</name></display-name></description>'
    )


def _interface() -> str:
    """The functions in IDL. LibreOffice reads the source as a type library, so it needs no SDK."""
    methods = "".join(f"    {_method(declaration)};\n" for declaration in DECLARATIONS.values())
    methods += f"    {_ROWS} {FILLED}([in] com::sun::star::table::XCellRange argument0);\n"
    return f"module org {{ module xlcrossover {{ interface XFunctions {{\n{methods}}}; }}; }};\n"


def _method(declaration: Declaration) -> str:
    # Calc fills in the first argument with the workbook, and takes those of type any as optional.
    arguments = ["[in] com::sun::star::beans::XPropertySet workbook"]
    for position, argument in enumerate(declaration.arguments):
        kind = "any" if argument.optional else _ROWS
        arguments.append(f"[in] {kind} argument{position}")
    return f"{_ROWS} {declaration.name}({', '.join(arguments)})"


def _settings() -> dict[str, str]:
    """What we add to each part of LibreOffice's configuration."""
    commands = _entry(extension.COMMANDS, _values(Protocols=f"{IDENTIFIER}:*"))
    toolbar = _entry(f"private:resource/toolbar/addon_{IDENTIFIER}", _words(UIName=_MENU_TITLE))
    job = _entry(IDENTIFIER, _values(Service=extension.OPENING))
    # Fused, or we would replace the jobs that others have for these events.
    events = (
        _entry(event, _group("JobList", _entry(IDENTIFIER)), operation="fuse")
        for event in (extension.LOADED, "OnLoad", "OnNew")
    )
    return {
        "CalcAddIns": _group("AddInInfo", _entry(extension.FUNCTIONS, _function_help())),
        "Addons": _menu_and_toolbar(),
        "ProtocolHandler": _group("HandlerSet", commands),
        "CalcWindowState": _group("UIElements", _group("States", toolbar)),
        "Jobs": _group("Jobs", job) + _group("Events", *events),
    }


def _function_help() -> str:
    declared = (_function(name, own.help, own.arguments) for name, own in DECLARATIONS.items())
    filled = _function(FILLED, _FILLED_HELP, [Argument("A range, such as A:A.", name="cells")])
    return _group("AddInFunctions", *declared, filled)


def _function(name: str, help: str, arguments: Iterable[Argument]) -> str:
    parameters = (
        _entry(f"argument{position}", _words(DisplayName=argument.name, Description=argument.help))
        for position, argument in enumerate(arguments)
    )
    return _entry(
        name,
        _words(DisplayName=name, Description=help, CompatibilityName=name),
        _values(Category="Add-In"),
        _group("Parameters", *parameters),
    )


def _menu_and_toolbar() -> str:
    context = _values(Context="com.sun.star.sheet.SpreadsheetDocument")
    # LibreOffice orders the items by the names of their entries.
    items = [
        _entry(f"item{at:02}", _values(URL=f"{IDENTIFIER}:{key}"), _words(Title=label), context)
        for at, (key, label, _) in enumerate(MENU)
    ]
    menu = _entry(IDENTIFIER, _words(Title=_MENU_TITLE), context, _group("Submenu", *items))
    toolbar = _entry(IDENTIFIER, *items)
    return _group("AddonUI", _group("OfficeMenuBar", menu), _group("OfficeToolBar", toolbar))


def _configuration(name: str, nodes: str) -> str:
    package = "org.openoffice.Office.UI" if name == "CalcWindowState" else "org.openoffice.Office"
    return (
        f'{_XML_HEAD}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry"'
        f' oor:package="{package}" oor:name="{name}">{nodes}</oor:component-data>'
    )


def _group(name: str, *inside: str) -> str:
    return f"<node oor:name={quoteattr(name)}>{''.join(inside)}</node>"


def _entry(name: str, *inside: str, operation: str = "replace") -> str:
    return f'<node oor:name={quoteattr(name)} oor:op="{operation}">{"".join(inside)}</node>'


def _values(**values: str) -> str:
    return _properties(values, "<value>")


def _words(**texts: str) -> str:
    """Texts that could be translated. LibreOffice falls back on en-US in every language."""
    return _properties(texts, '<value xml:lang="en-US">')


def _properties(values: dict[str, str], opening_tag: str) -> str:
    return "".join(
        f'<prop oor:name="{name}">{opening_tag}{escape(value)}</value></prop>'
        for name, value in values.items()
    )
