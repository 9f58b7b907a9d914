"""install, doctor and uninstall on Windows, with the command lines that install.ps1 gives."""

import shutil
import zipfile
from contextlib import contextmanager
from pathlib import PureWindowsPath
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from tests.installer.script import constant, python_calls
from tests.windows.excel import Addin, running_excel
from tests.windows.wine import CHECKOUT, bed

DEFENDER_RULES = (
    r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
)
FOLDERS = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders"


class Planner:
    def __init__(self, windows, name):
        self.windows = windows
        self.profile = PureWindowsPath(r"D:\Users", name)
        self.home = self.profile / "Local" / "xl-crossover"
        self.addin = self.profile / r"Roaming\Microsoft\Excel\XLSTART\xl-crossover.xlam"
        self.workbook = self.profile / "Documents" / "Stock plan.xlsx"
        folders = {"LOCALAPPDATA": "Local", "APPDATA": "Roaming", "TEMP": "Temp", "TMP": "Temp"}
        self.variables = {key: str(self.profile / folder) for key, folder in folders.items()}
        self.variables |= {"USERPROFILE": str(self.profile)}
        self.variables |= {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": bed.DOWNLOADS, "PIP_COMPILE": "0"}
        for folder in {*folders.values(), "Documents"}:
            windows.local(self.profile / folder).mkdir(parents=True)
        windows.set_registry(FOLDERS, "Personal", self.workbook.parent, "REG_EXPAND_SZ")

    def check(self, *command):
        return self.windows.check(*command, variables=self.variables)

    def run(self, environment, command):
        python = environment / "Scripts" / "python.exe"
        return self.windows.run(
            python, "-I", "-m", "xl_crossover", command, variables=self.variables
        )

    def downloaded_environment(self, name):
        """Made from a download of the checkout, by install.ps1's own commands."""
        local, environment = self.windows.local, self.home / name
        download = self.profile / "Downloads" / "xl-crossover (1)"
        shutil.copytree(CHECKOUT, local(download), ignore=shutil.ignore_patterns(".*"))
        # A company's setting, which pip refuses in a virtual environment unless it is overruled.
        local(self.profile / "pip.ini").write_text("[install]\nuser = true\n")
        self.variables["PIP_CONFIG_FILE"] = str(self.profile / "pip.ini")

        self.check(bed.BASE_PYTHON, "-I", "-c", constant("SuitableCheck"))
        self.check(bed.BASE_PYTHON, *python_calls("venv", Folder=environment)[0], "--without-pip")
        # Under Wine, these take minutes to unpack. The bed has them, from the same commands.
        for library in ("pip*", "numpy*", "scipy*"):
            for folder in local(bed.ENVIRONMENT).glob(f"Lib/site-packages/{library}/"):
                shutil.copytree(folder, local(environment / r"Lib\site-packages" / folder.name))
        python = environment / "Scripts" / "python.exe"
        self.check(python, *python_calls("pip", PSScriptRoot=download)[0])
        shutil.rmtree(local(download))
        return environment

    def quick_environment(self, name):
        """An environment that borrows the test bed's packages."""
        environment = self.home / name
        self.check(bed.BASE_PYTHON, "-m", "venv", "--without-pip", environment)
        borrow = rf"import site; site.addsitedir(r'{bed.ENVIRONMENT}\Lib\site-packages')"
        self.windows.local(environment / r"Lib\site-packages\bed.pth").write_text(borrow)
        for dll in self.windows.local(bed.ENVIRONMENT).glob("xlwings*.dll"):
            shutil.copy(dll, self.windows.local(environment))
        return environment

    @contextmanager
    def at_start_up(self, environment, statement):
        script = self.windows.local(environment / r"Lib\site-packages\sitecustomize.py")
        script.write_text(f"import sys\n{statement}")
        yield
        script.unlink()

    def assert_formulas_work_from(self, environment):
        addin = Addin(self.windows.local(self.addin))
        assert addin.folder == str(environment / "Scripts")
        assert self.windows.local(addin.template).exists()
        with running_excel(self.windows, addin, self.variables) as excel:
            assert excel.formula("BASESTOCK_EXACT", 10, 70, 0.95, 7) == 192


@pytest.fixture(scope="module")
def opened(windows):
    """Registers a stand-in for Excel, which notes in this file the workbook it is given."""
    note = r"import sys; open(r'D:\opened.txt', 'w', encoding='utf-8').write(sys.argv[1])"
    windows.local(r"D:\excel.py").write_text(note)
    program = r"HKLM\SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
    windows.set_registry(program, "", r"C:\Office\EXCEL.EXE")
    windows.set_registry(r"HKCR\.xlsx", "", "Excel.Sheet")
    command = rf'{bed.BASE_PYTHON.replace("python.exe", "pythonw.exe")} D:\excel.py "%1"'
    windows.set_registry(r"HKCR\Excel.Sheet\shell\open\command", "", command)
    return windows.local(r"D:\opened.txt")


def linked_addin(workbook):
    with zipfile.ZipFile(workbook) as package:
        links = package.read("xl/externalLinks/_rels/externalLink1.xml.rels")
    return unquote(ElementTree.fromstring(links)[0].get("Target")).removeprefix("file:///")


def test_from_the_download_through_an_upgrade_and_back(windows, opened):
    """One story, because each install takes long under Wine."""
    # The first letter is outside the code page, so xlwings' DLL cannot spell this name.
    planner = Planner(windows, "Łukasz O'Neil & Søn")
    old = planner.downloaded_environment("env-20270101000000")
    code, output = planner.run(old, "install")
    assert code == 0 and "PROBLEM" not in output, output
    assert linked_addin(windows.local(planner.workbook)) == str(planner.addin)
    code, output = planner.run(old, "doctor")
    assert code == 0 and "No problem found" in output, output
    assert opened.read_text("utf-8") == str(planner.workbook)

    new = planner.quick_environment("env-20270202000000")
    windows.local(planner.workbook).write_text("a planner's work")
    assert_upgrades_are_refused(planner, new)
    planner.assert_formulas_work_from(old)

    code, output = planner.run(new, "install")
    assert code == 0, output
    planner.assert_formulas_work_from(new)
    assert not windows.local(old).exists()
    assert_doctor_finds_damage(planner, new)

    code, output = planner.run(new, "uninstall")
    assert code == 0, output
    shutil.rmtree(windows.local(new))  # install.ps1's part
    folders = planner.home, planner.addin.parent, planner.workbook.parent
    (left,) = [path for folder in folders for path in windows.local(folder).iterdir()]
    assert left.read_text() == "a planner's work"


def assert_upgrades_are_refused(planner, environment):
    with excel_window(planner.windows):
        code, output = planner.run(environment, "install")
    assert code != 0 and "Excel is open" in output

    # Only the server is started with pythonw, so only a real call can find this fault.
    fault = "if 'pythonw' in sys.executable: sys.modules['numpy'] = None"
    with planner.at_start_up(environment, fault):
        code, output = planner.run(environment, "install")
    assert code != 0 and "numpy" in output and "Traceback" not in output, output


def assert_doctor_finds_damage(planner, environment):
    windows = planner.windows
    with planner.at_start_up(environment, "sys.modules['scipy'] = None"):
        code, output = planner.run(environment, "doctor")
    assert code != 0 and "is installed, but a library does not load" in output, output

    windows.set_registry(DEFENDER_RULES, "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "1")
    windows.local(environment / "Scripts" / "pythonw.exe").write_text("cut short by a scanner")
    code, output = planner.run(environment, "doctor")
    windows.check("reg", "delete", DEFENDER_RULES, "/f")
    assert code != 0 and "Defender" in output and "did not answer" in output, output


@contextmanager
def excel_window(windows):
    program = (
        "import sys, win32gui as gui; kind = gui.WNDCLASS(); kind.lpszClassName = 'XLMAIN';"
        "gui.CreateWindow(gui.RegisterClass(kind), '', 0, 0, 0, 0, 0, 0, 0, 0, None);"
        "print('open', flush=True); sys.stdin.read()"
    )
    with windows.start(bed.PYTHON, "-c", program) as process:
        assert process.stdout.readline().strip() == b"open"
        yield
