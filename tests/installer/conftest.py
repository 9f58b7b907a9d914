"""The installer's decisions, on any system. tests/windows runs it on the real calls of Windows."""

import sys
import sysconfig

import pytest

from xl_crossover.excel.installer import problems, windows
from xl_crossover.excel.serve import DLL_NAMES

EXCEL_PROGRAM = r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"


class Computer:
    """A stand-in for a planner's computer, with Excel installed and closed."""

    def __init__(self, profile, monkeypatch):
        self.profile = profile
        self.home = profile / "Local" / "xl-crossover"
        self.addin = profile / "Roaming" / "Microsoft" / "Excel" / "XLSTART" / "xl-crossover.xlam"
        self.template = self.home / "xl-crossover-template.xlsx"
        self.workbook = profile / "Documents" / "Stock plan.xlsx"
        self.workbook.parent.mkdir(parents=True)
        self.registry = {EXCEL_PROGRAM: {"": r"C:\Program Files\Microsoft Office\EXCEL.EXE"}}
        self.excel_is_open = False
        self.formula_failure = None
        self.opened = []
        self._monkeypatch = monkeypatch

    def run_from(self, environment):
        """Make an environment as install.ps1 does, and be its Python from now on."""
        folder = self.home / environment
        (folder / "Scripts").mkdir(parents=True)
        for name in ["Scripts/pythonw.exe", *DLL_NAMES.values()]:
            (folder / name).touch()
        self._monkeypatch.setattr(sys, "prefix", str(folder))
        self._monkeypatch.setattr(sys, "executable", str(folder / "Scripts" / "python.exe"))
        return folder

    def files(self):
        return {path: path.read_bytes() for path in self.profile.rglob("*") if path.is_file()}


@pytest.fixture
def computer(tmp_path, monkeypatch):
    computer = Computer(tmp_path / "Zoë O'Neil", monkeypatch)
    monkeypatch.setenv("LOCALAPPDATA", str(computer.profile / "Local"))
    monkeypatch.setenv("APPDATA", str(computer.profile / "Roaming"))
    monkeypatch.setattr(sysconfig, "get_platform", lambda: "win-amd64")
    monkeypatch.setattr(problems, "_failure_of_a_formula", lambda *_: computer.formula_failure)
    monkeypatch.setattr(windows, "excel_is_open", lambda: computer.excel_is_open)
    monkeypatch.setattr(windows, "documents_folder", lambda: computer.workbook.parent)
    monkeypatch.setattr("os.startfile", computer.opened.append, raising=False)
    monkeypatch.setattr(windows, "registry_values", lambda key: computer.registry.get(key, {}))
    # The real builders take a second each, and have tests of their own.
    monkeypatch.setattr("xl_crossover.excel.addin.build_addin", _write_options)
    monkeypatch.setattr("xl_crossover.template.build_template", _write_options)
    computer.environment = computer.run_from("env-20270101000000")
    return computer


def _write_options(path, **options):
    path.write_text("\n".join(map(str, options.values())), "utf-8")
