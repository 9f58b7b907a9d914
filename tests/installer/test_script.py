"""install.ps1 is valid Windows PowerShell 5.1, as far as that can be told without running it."""

import fnmatch
import re
import sys
import sysconfig
from pathlib import PureWindowsPath
from types import SimpleNamespace

import pytest

from tests.installer.script import SCRIPT, constant, function, nodes, parse, python_calls, text
from xl_crossover import __version__, cli
from xl_crossover.excel import installer
from xl_crossover.excel.installer import record

SOURCE = SCRIPT.read_text()
DECLARED = "param($Doctor, $Python, $Root)"

# What was read against Microsoft's reference for 5.1. Read a new entry there before adding it.
CMDLETS = {
    "ConvertFrom-Json": set(),
    "ForEach-Object": set(),
    "Get-ChildItem": {"-LiteralPath", "-Directory", "-Force"},
    "Get-Command": {"-Name", "-All", "-ErrorAction"},
    "Get-Content": {"-LiteralPath", "-Raw"},
    "Get-Date": {"-Format"},
    "Get-ItemProperty": {"-Path", "-ErrorAction"},
    "Get-Process": {"-Id"},
    "Invoke-Item": {"-LiteralPath"},
    "Read-Host": set(),
    "Remove-Item": {"-LiteralPath", "-Recurse", "-Force", "-ErrorAction"},
    "Start-Sleep": {"-Seconds"},
    "Stop-Process": {"-Id", "-Force", "-ErrorAction"},
    "Test-Path": {"-LiteralPath"},
    "Where-Object": set(),
    "Write-Host": {"-ForegroundColor"},
    "Write-Verbose": set(),
}
AUTOMATIC_VARIABLES = {"_", "args", "false", "lastexitcode", "null", "pid", "psscriptroot", "true"}


def syntax_faults(tree):
    """What 5.1 rejects, although the parser, which knows PowerShell 7, accepts it."""
    if tree.has_error:
        yield "does not parse"
    for node in nodes(tree, "?", "??", "??=", "&&", "||"):
        yield f"operator {text(node)}"
    for node in nodes(tree, "try_statement"):
        if not {"catch_clauses", "finally_clause"} & {child.type for child in node.children}:
            yield "try without catch"
    for node in nodes(tree, "expandable_string_literal"):
        if re.search(r"\$(?!env:\w)\w+:", text(node)):
            yield "variable before a colon"
    if re.search(r"^\s*\||`\s*$", text(tree), re.MULTILINE):
        yield "line continuation"
    for node in nodes(tree, "invocation_expression"):
        yield f"method call {text(node)}"


def command_faults(tree):
    known = CMDLETS | {text(name): set() for name in nodes(tree, "function_name")}
    for command in nodes(tree, "command"):
        name = text(command.children[0])
        parts = command.children[-1].children
        parameters = {text(part) for part in parts if part.type == "command_parameter"}
        if name != "&" and (name not in known or parameters - known[name]):
            yield f"unknown command or parameter: {text(command)}"


def variable_faults(tree):
    def name(variable):
        return text(variable).strip("$@{}").lower()

    defining = nodes(tree, "left_assignment_expression", "script_parameter", "foreach_statement")
    defined = {name(next(nodes(node, "variable"))) for node in defining} | AUTOMATIC_VARIABLES
    for variable in nodes(tree, "variable"):
        if name(variable) not in defined and not name(variable).startswith("env:"):
            yield f"{text(variable)} is never set"


def faults(source):
    tree = parse(source)
    return [*syntax_faults(tree), *command_faults(tree), *variable_faults(tree)]


def test_the_script_parses_and_uses_nothing_newer_than_5_1():
    assert faults(SOURCE) == []


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("if ($Doctor) {", "does not parse"),
        ("$a = $Doctor ? 1 : 2", "operator ?"),
        ("$a = $Python ?? 1", "operator ??"),
        ("$Python ??= 1", "operator ??="),
        ("Get-Date && Get-Date", "operator &&"),
        ("Get-Date || Get-Date", "operator ||"),
        ("try { Get-Date }", "try without catch"),
        ('Write-Host "$Root: gone"', "variable before a colon"),
        ("Get-Date\n| Write-Host", "line continuation"),
        ("$Root.Trim()", "method call"),
        ("Join-String", "unknown command"),
        ("Get-Date -AsUTC", "unknown command or parameter"),
        ("Remove-Item -Path $Root", "unknown command or parameter"),
        ("Write-Host $IsWindows", "$IsWindows is never set"),
    ],
)
def test_the_checks_catch(line, fault):
    assert any(found.startswith(fault) for found in faults(f"{DECLARED}\n{line}\n"))


def test_the_script_is_ascii_so_that_every_code_page_reads_it_alike():
    assert SCRIPT.read_bytes().isascii()


def test_programs_are_started_in_one_place_which_checks_the_exit_code():
    functions = nodes(parse(SOURCE), "function_statement")
    (starter,) = [node for node in functions if any(nodes(node, "command_invocation_operator"))]
    assert "$LASTEXITCODE -ne 0" in text(starter)


def test_the_script_and_python_agree_on_the_places(monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", "$env:LOCALAPPDATA")
    monkeypatch.setenv("APPDATA", "$env:APPDATA")
    assert PureWindowsPath(constant("Root")) == PureWindowsPath(record.home())
    assert PureWindowsPath(constant("Addin")) == PureWindowsPath(record.addin_path())
    assert constant("Record") == rf"$Root\{record.RECORD_NAME}"


def test_the_script_reads_the_version_of_its_download():
    source = (SCRIPT.parent / "xl_crossover" / "__init__.py").read_text()
    assert re.sub(constant("AroundVersion"), r"\1", source) == __version__
    assert constant("UnrecordedVersion") == record.UNRECORDED_VERSION != __version__


@pytest.mark.parametrize(
    ("name", "is_ours"), [("env-20270131235959", True), ("env-plans", False), ("env-2027", False)]
)
def test_the_script_and_python_agree_on_which_folders_are_environments(name, is_ours):
    assert r'"$Root\env-$(Get-Date -Format yyyyMMddHHmmss)"' in SOURCE
    assert bool(re.search(constant("EnvironmentName"), name)) == is_ours
    assert fnmatch.fnmatch(name, record.ENVIRONMENT_PATTERN) == is_ours


@pytest.mark.parametrize(
    ("version", "platform", "prefix", "is_suitable"),
    [
        ((3, 11, 0), "win-amd64", r"C:\Python311", True),
        ((3, 15, 9), "win-amd64", r"C:\Python315", True),
        ((3, 10, 11), "win-amd64", r"C:\Python310", False),
        ((3, 16, 0), "win-amd64", r"C:\Python316", False),
        ((3, 12, 0), "win32", r"C:\Python312-32", False),
        ((3, 12, 0), "win-arm64", r"C:\Python312-arm64", False),
        ((3, 12, 0), "win-amd64", r"C:\Program Files\WindowsApps\Python", False),
    ],
)
def test_which_python_is_suitable(monkeypatch, version, platform, prefix, is_suitable):
    check = constant("SuitableCheck")
    assert '"' not in check
    imports, _, verdict = check.partition("; ")
    names = {}
    exec(imports, names)
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as stopped:
        patch.setattr(sys, "version_info", version)
        patch.setattr(sys, "base_prefix", prefix)
        patch.setattr(sysconfig, "get_platform", lambda: platform)
        exec(verdict, names)
    assert stopped.value.code == (not is_suitable)


def test_every_suitable_python_is_looked_for_and_the_newest_first():
    oldest, newest = map(int, re.findall(r"\(3, (\d+)\)", constant("SuitableCheck")))
    order = re.search(r"\$NewestPythonFirst = (.*)", SOURCE)[1]
    assert [int(minor) for minor in order.split(",")] == list(range(newest, oldest - 1, -1))


# Read from pip's own files: 23.3 is the first that carries truststore, and 24.2 always uses it.
@pytest.mark.parametrize(
    ("version", "must_be_asked"),
    [("22.3.1", False), ("23.2.1", False), ("23.3", True), ("24.1.2", True), ("24.2", False)],
)
def test_which_pip_is_asked_to_use_windows_certificates(monkeypatch, version, must_be_asked):
    monkeypatch.setitem(sys.modules, "pip", SimpleNamespace(__version__=version))
    with pytest.raises(SystemExit) as stopped:
        exec(constant("PipMustBeAsked"), {})
    assert stopped.value.code == (not must_be_asked)


def test_the_released_switches_stay_and_nothing_makes_it_an_advanced_script():
    block = next(nodes(parse(SOURCE), "param_block"))
    declared = [" ".join(text(node).split()) for node in nodes(block, "script_parameter")]
    switches = {
        f"[switch] ${name}" for name in ("Uninstall", "Doctor", "Unattended", "Excel", "Verbose")
    }
    assert set(declared) >= switches | {"[string] $Python"}
    assert not re.search(r"\[\s*(CmdletBinding|Parameter)\s*\(", SOURCE, re.IGNORECASE)
    assert "$unknown = @($args)" in SOURCE


def test_the_command_line_takes_what_the_script_gives_it(monkeypatch):
    given = []
    for name, result in {"install": [], "uninstall": [], "doctor": (True, [])}.items():

        def note(name=name, result=result, **options):
            given.append((name, options))
            return result

        monkeypatch.setattr(installer, name, note)
    monkeypatch.setattr(cli, "sys", SimpleNamespace(platform="win32", stdout=sys.stdout))
    calls = [call[3:] for call in python_calls("xl_crossover")]
    assert "$arguments += '--excel'" in text(function("Test-Product"))
    assert [cli.main(call) for call in [*calls, ["doctor", "--excel"]]] == [0] * 4
    assert given == [
        ("install", {"open_workbook": False}),
        ("doctor", {}),
        ("uninstall", {}),
        ("doctor", {"in_excel": True}),
    ]


def test_nothing_after_a_complete_install_can_fail_it():
    body = next(nodes(function("Show-Product"), "statement_list"))
    statements = [node for node in body.children if node.is_named]
    assert {node.type for node in statements} == {"try_statement"}
    assert "throw" not in text(body) and "Remove-" not in text(body)


def test_the_manual_gives_the_scripts_own_command():
    command = re.search(r"(?m)^powershell .*", SOURCE)[0]
    assert "-NoProfile" in command
    assert command in (SCRIPT.parent / "docs" / "install.md").read_text()
