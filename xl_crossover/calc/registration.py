"""The files that tell LibreOffice of our functions, our menu and our job on opening a workbook."""

from collections.abc import Iterable
from xml.sax.saxutils import escape, quoteattr

from xl_crossover.calc.extension.names import (
    COMMANDS,
    FILLED,
    FUNCTIONS,
    IDENTIFIER,
    LOADED,
    OPENING,
    command_url,
)
from xl_crossover.service.commands import Button
from xl_crossover.udfs.arguments.kinds import Argument
from xl_crossover.udfs.declaration import Declaration

XML_HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n'
MENU_TITLE = "Crossover"

_ROWS = "sequence< sequence< any > >"
_FILLED_HELP = (
    "A range without the empty rows and columns that end its sheet. It is put around whole columns"
    " in the arguments of xl-crossover's functions, to make them quick."
)
_SPREADSHEETS = "com.sun.star.sheet.SpreadsheetDocument"


def interface(declarations: Iterable[Declaration]) -> str:
    """The functions in IDL. LibreOffice reads the source as a type library, so it needs no SDK."""
    methods = "".join(f"    {_method(declaration)};\n" for declaration in declarations)
    methods += f"    {_ROWS} {FILLED}([in] com::sun::star::table::XCellRange argument0);\n"
    return f"module org {{ module xlcrossover {{ interface XFunctions {{\n{methods}}}; }}; }};\n"


def _method(declaration: Declaration) -> str:
    # Calc fills in the first argument with the workbook, and takes those of type any as optional.
    arguments = ["[in] com::sun::star::beans::XPropertySet workbook"]
    for position, argument in enumerate(declaration.arguments):
        kind = "any" if argument.optional else _ROWS
        arguments.append(f"[in] {kind} argument{position}")
    return f"{_ROWS} {declaration.name}({', '.join(arguments)})"


def function_help(declarations: Iterable[Declaration]) -> str:
    declared = (
        _function(function.name, function.help, function.arguments) for function in declarations
    )
    filled = _function(FILLED, _FILLED_HELP, [Argument("A range, such as A:A.", name="cells")])
    functions = _group("AddInFunctions", *declared, filled)
    return _configuration("CalcAddIns", _group("AddInInfo", _entry(FUNCTIONS, functions)))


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


def menu_and_toolbar(buttons: Iterable[Button]) -> str:
    context = _values(Context=_SPREADSHEETS)
    # LibreOffice orders the items by the names of their entries.
    items = [
        _entry(
            f"item{at:02}",
            _values(URL=command_url(button.key)),
            _words(Title=button.label),
            context,
        )
        for at, button in enumerate(buttons)
    ]
    menu = _entry(IDENTIFIER, _words(Title=MENU_TITLE), context, _group("Submenu", *items))
    toolbar = _entry(IDENTIFIER, *items)
    return _configuration(
        "Addons", _group("AddonUI", _group("OfficeMenuBar", menu), _group("OfficeToolBar", toolbar))
    )


def command_handler() -> str:
    handler = _entry(COMMANDS, _values(Protocols=command_url("*")))
    return _configuration("ProtocolHandler", _group("HandlerSet", handler))


def toolbar_title() -> str:
    toolbar = _entry(f"private:resource/toolbar/addon_{IDENTIFIER}", _words(UIName=MENU_TITLE))
    states = _group("UIElements", _group("States", toolbar))
    return _configuration("CalcWindowState", states, package="org.openoffice.Office.UI")


def job_on_opening() -> str:
    job = _entry(IDENTIFIER, _values(Service=OPENING))
    # Fused, or we would replace the jobs that others have for these events.
    events = (
        _entry(event, _group("JobList", _entry(IDENTIFIER)), operation="fuse")
        for event in (LOADED, "OnLoad", "OnNew")
    )
    return _configuration("Jobs", _group("Jobs", job), _group("Events", *events))


def _configuration(name: str, *inside: str, package: str = "org.openoffice.Office") -> str:
    return (
        f'{XML_HEAD}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry"'
        f' oor:package="{package}" oor:name="{name}">{"".join(inside)}</oor:component-data>'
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
