"""Build the extension's file from the declared functions and buttons."""

import json
import sys
import zipfile
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from xl_crossover import __version__
from xl_crossover.calc import registration
from xl_crossover.calc.extension import names
from xl_crossover.errors import InputError
from xl_crossover.layout import TEMPLATE_NAME
from xl_crossover.service.commands import BUTTONS, Button
from xl_crossover.template import build_template
from xl_crossover.udfs import DECLARATIONS
from xl_crossover.writing.atomic import replacing

SAVE_FOR_EXCEL = Button(
    "save_for_excel",
    "Save a copy for Excel",
    "Writes an .xlsx beside this workbook, whose formulas call the Excel add-in.",
)
MENU = (*BUTTONS, SAVE_FOR_EXCEL)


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
        package.write(Path(folder, TEMPLATE_NAME), f"{names.PACKAGE_FOLDER}/{TEMPLATE_NAME}")


def contents(python: str) -> dict[str, str]:
    """Every file of the extension but the template, by its path."""
    declarations = DECLARATIONS.values()
    types = {"functions.idl": registration.interface(declarations)}
    components = {"main.py": f"from {names.PACKAGE}.components import g_ImplementationHelper\n"}
    configuration = {
        "CalcAddIns.xcu": registration.function_help(declarations),
        "Addons.xcu": registration.menu_and_toolbar(MENU),
        "ProtocolHandler.xcu": registration.command_handler(),
        "CalcWindowState.xcu": registration.toolbar_title(),
        "Jobs.xcu": registration.job_on_opening(),
    }
    manifest = _manifest(
        dict.fromkeys(types, "uno-typelibrary;type=RDB")
        | dict.fromkeys(components, "uno-component;type=Python")
        | dict.fromkeys(configuration, "configuration-data")
    )
    about = {"META-INF/manifest.xml": manifest, "description.xml": _description()}
    return about | types | components | configuration | _package(python)


def _package(python: str) -> dict[str, str]:
    sources = {
        source.name: source.read_text(encoding="utf-8")
        for source in files("xl_crossover.calc.extension").iterdir()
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
    sources[names.FACTS_FILE] = json.dumps(facts, indent=2)
    return {f"{names.PACKAGE_FOLDER}/{name}": source for name, source in sources.items()}


def _manifest(kinds: dict[str, str]) -> str:
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}"'
        f' manifest:media-type="application/vnd.sun.star.{kind}"/>'
        for name, kind in kinds.items()
    )
    return (
        f"{registration.XML_HEAD}<manifest:manifest"
        f' xmlns:manifest="http://openoffice.org/2001/manifest">{entries}</manifest:manifest>'
    )


def _description() -> str:
    return (
        f"{registration.XML_HEAD}"
        '<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{names.IDENTIFIER}"/><version value="{__version__}"/>'
        f'<display-name><name lang="en">{names.PRODUCT}</name></display-name></description>'
    )
