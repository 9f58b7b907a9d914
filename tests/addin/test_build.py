"""The add-in as a file: valid, complete, and free of xlwings' own VBA."""

import dataclasses
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.cfb import CFB

from tests.addin.conftest import PYTHON
from tests.addin.excel import modules_of
from xl_crossover.errors import InputError
from xl_crossover.excel.addin import build_addin, vba_sources, vba_text
from xl_crossover.service.commands import BUTTONS
from xl_crossover.udfs import DECLARATIONS

TOOLS = Path(sys.executable).parent


def part(addin, name):
    with zipfile.ZipFile(addin) as package:
        return package.read(name).decode()


def run_tool(name, *arguments):
    return subprocess.run([TOOLS / name, *arguments], capture_output=True, text=True, check=False)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_olevba_reads_back_our_sources_and_nothing_else(addin):
    from oletools.olevba import VBA_Parser

    parser = VBA_Parser(str(addin))
    found = {Path(name).stem: code for *_, name, code in parser.extract_macros()}
    parser.close()
    sources = vba_sources(PYTHON)
    assert set(found) == {*sources, "Sheet2"}
    for name, source in sources.items():
        assert found[name].endswith(source)


def test_project_is_consistent_and_has_our_name(addin):
    with ExcelFile(addin) as file:
        assert file.validate() == []
        assert file.vba_project().name == "XlCrossover"


def test_the_project_stream_keeps_to_its_grammar(addin):
    """[MS-OVBA] 2.3.1: lines of properties, one blank line, and the host extenders."""
    with zipfile.ZipFile(addin) as package:
        stream = CFB.from_bytes(package.read("xl/vbaProject.bin")).get_stream("PROJECT")
    grammar = rb"(\w+=[^\r\n]+\r\n)+\r\n\[Host Extender Info\]\r\n(&H[^\r\n]+\r\n)*"
    assert re.fullmatch(grammar, stream)


def test_sources_keep_to_what_vba_can_load(addin):
    for source in modules_of(addin).values():
        assert source.isascii()
        assert source.count("\n") == source.count("\r\n")
        assert max(map(len, source.splitlines())) < 1024


@pytest.mark.slow
def test_pyvbaanalysis_finds_nothing(addin):
    result = run_tool("pyvbaanalysis", "--fail-level", "warning", addin)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("win64", [True, False])
def test_vbalidator_finds_nothing(addin, tmp_path, win64):
    modules = modules_of(addin)
    for name in vba_sources():
        suffix = ".cls" if "VB_Base" in modules[name] else ".bas"
        (tmp_path / name).with_suffix(suffix).write_bytes(modules[name].encode())
    report = tmp_path / "report.json"
    defines = f"WIN64={win64},VBA7=True"
    result = run_tool(
        "vbalidator", tmp_path, "--host=excel", "--define", defines, "--output", report
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert json.loads(report.read_text())["issues"] == []


def test_openxml_audit_passes(addin):
    result = run_tool("openxml-audit", "--format", "microsoft365", addin)
    assert result.returncode == 0, result.stdout + result.stderr


def test_every_button_has_its_callback_and_every_callback_its_button(addin):
    ribbon = ElementTree.fromstring(part(addin, "customUI/customUI.xml"))
    named = [button.get("onAction") for button in ribbon.iterfind(".//{*}button")]
    defined = [
        f"{module}.{name}"
        for module, source in modules_of(addin).items()
        for name in re.findall(r"Public Sub (\w+)\(control As IRibbonControl\)", source)
    ]
    words = [(node.get("label"), node.get("supertip")) for node in ribbon.iterfind(".//{*}button")]
    assert words == [(button.label, button.tip) for button in BUTTONS]
    assert sorted(named) == sorted(defined)


def test_only_the_declared_functions_are_offered_to_cells(addin):
    public = [
        name
        for source in modules_of(addin).values()
        if "Option Private Module" not in source and "VB_Base" not in source
        for name in re.findall(r"(?m)^(?:Public )?(?:Function|Sub) (\w+)", source)
    ]
    assert public == list(DECLARATIONS)


def test_the_function_wizard_has_all_the_help(addin):
    wrappers = modules_of(addin)["XlcFunctions"]
    workbook = ElementTree.fromstring(part(addin, "xl/workbook.xml"))
    for name, declaration in DECLARATIONS.items():
        description = re.search(rf'Attribute {name}\.VB_Description = "(.*)"', wrappers)[1]
        assert description.replace('""', '"') == declaration.help
        arguments = workbook.iterfind(f".//{{*}}definedName[@name='{name}']/*/*")
        helps = [argument.help for argument in declaration.arguments]
        assert [argument.text for argument in arguments] == helps


@pytest.mark.parametrize("subject", ["function", "argument"])
def test_overlong_help_stops_the_build(tmp_path, monkeypatch, subject):
    declaration = DECLARATIONS["SIGMA_N"]
    argument = declaration.arguments[0]._replace(help="x" * 256)
    change = {"help": "x" * 256} if subject == "function" else {"arguments": (argument,)}
    monkeypatch.setitem(DECLARATIONS, "SIGMA_N", dataclasses.replace(declaration, **change))
    with pytest.raises(ValueError, match=r"SIGMA_N.* has 256 characters"):
        build_addin(tmp_path / "a.xlam")
    assert list(tmp_path.iterdir()) == []


def test_licence_notice_takes_the_place_of_xlwings_settings(addin):
    assert "Zoomer Analytics" in part(addin, "xl/worksheets/sheet1.xml")
    assert "Interpreter" not in part(addin, "xl/sharedStrings.xml")
    assert ".conf" not in part(addin, "xl/workbook.xml")


def test_two_builds_are_the_same_file(addin, tmp_path):
    build_addin(tmp_path / "again.xlam", python=PYTHON)
    assert (tmp_path / "again.xlam").read_bytes() == addin.read_bytes()


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.xlam, not plan\.xlsx"):
        build_addin(tmp_path / "plan.xlsx")


@pytest.mark.parametrize("text", ["", 'a "b" & c\'s', "ü\n张", "张" * 240, "x" * 3000])
def test_any_text_survives_as_a_vba_expression(text):
    source = f"Function Given()\nGiven = {vba_text(text)}\nEnd Function"
    host = ExcelApplication()
    host.add_module(source, name="Module1")
    assert host.run("Given") == text
    assert max(map(len, source.splitlines())) < 1024
