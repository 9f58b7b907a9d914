"""An ordinary user with a fresh home folder, a screen, and the built wheel in an environment."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement

from xl_crossover.calc.extension import PACKAGE_FOLDER

ROOT = Path(__file__).parents[2]
SYSTEM_PYTHON = "/usr/bin/python3"
VERSION = sysconfig.get_python_version()


def what_is_missing():
    """Why LibreOffice cannot be driven here, or "" if it can."""
    for program in ("soffice", "Xvfb", "xdotool", SYSTEM_PYTHON):
        if sys.platform != "linux" or not shutil.which(program):
            return f"LibreOffice cannot be driven without Linux and {program}"
    if subprocess.run([SYSTEM_PYTHON, "-c", "import uno"], capture_output=True).returncode:
        return "LibreOffice's python3-uno is absent"
    if not _base_python():
        return f"LibreOffice needs an ordinary user, and none can run a Python {VERSION} here"
    return ""


def _identity():
    """`nobody` if we are root, for LibreOffice installs nothing for root; otherwise ourselves."""
    if os.geteuid():
        return {}
    import pwd

    user = pwd.getpwnam("nobody")
    return {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}


@cache
def _base_python():
    """One of our own version that the account may run. Ours may lie in root's home folder."""
    for python in (Path(sys.executable).resolve(), f"/usr/bin/python{VERSION}"):
        with suppress(OSError, subprocess.CalledProcessError):
            subprocess.run([python, "-I", "-c", "import venv"], cwd="/", check=True, **_identity())
            return python
    return None


class Account:
    def __init__(self, folder, display):
        self.home = folder / "Zoë's home"
        self.python = folder / "the env" / "bin" / "python"
        self.environment = {
            "HOME": str(self.home),
            "PATH": "/usr/bin:/bin",
            "LANG": "C.UTF-8",
            "DISPLAY": display,
            "SAL_USE_VCLPLUGIN": "gen",
        }
        self.identity = _identity()
        self.home.mkdir()
        if self.identity:
            os.chown(self.home, self.identity["user"], self.identity["group"])

    def start(self, *command, changes=None, **options):
        environment = self.environment | (changes or {})
        return subprocess.Popen(
            command, cwd=self.home, env=environment, text=True, **self.identity, **options
        )

    def command(self, *arguments, screen=False, **variables):
        """Run xl-crossover. Gives its exit status and all that it printed."""
        program = self.python.with_name("xl-crossover")
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        changes = variables if screen else variables | {"DISPLAY": ""}
        with self.start(program, *arguments, changes=changes, **pipes) as process:
            printed = process.communicate(timeout=300)[0]
        return process.returncode, printed

    def wait_for_window(self, title):
        search = "xdotool", "search", "--sync", "--onlyvisible", "--name", title
        subprocess.run(search, env=self.environment, check=True, capture_output=True, timeout=300)

    def give(self, file):
        """A copy of a file in the user's home, which is the user's own."""
        copy = Path(shutil.copyfile(file, self.home / file.name))
        os.chown(copy, self.home.stat().st_uid, self.home.stat().st_gid)
        return copy

    def extension_file(self, name):
        """A file of the installed extension."""
        (file,) = self.home.glob(f".config/**/uno_packages/*/*/{PACKAGE_FOLDER}/{name}")
        return file

    def processes(self, word):
        """The ids of the processes that this account started and whose command holds `word`."""
        found = []
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                is_ours = (folder / "cwd").readlink().is_relative_to(self.home.parent)
                if is_ours and word.encode() in (folder / "cmdline").read_bytes():
                    found.append(int(folder.name))
        return found

    def end_libreoffice(self):
        """By force, but with no lock left to say that it is open."""
        for process in self.processes("soffice"):
            with suppress(ProcessLookupError):
                os.kill(process, signal.SIGKILL)
        for lock in self.home.glob(".config/libreoffice/*/.lock"):
            lock.unlink()

    def sockets(self, process):
        opened = [str(file.readlink()) for file in Path(f"/proc/{process}/fd").iterdir()]
        return [name for name in opened if name.startswith("socket:")]


@contextmanager
def new_account():
    # Not under pytest's folder or the checkout, which another user may be unable to enter.
    with tempfile.TemporaryDirectory(prefix="xl-crossover-", dir="/tmp") as name, _screen() as x:
        folder = Path(name)
        account = Account(folder, x)
        _install_wheel(account.python, folder)
        subprocess.run(["chmod", "-R", "a+rX", folder], check=True)
        yield account


@contextmanager
def _screen():
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen([*command, "1600x1100x24"], **pipes) as server:
        try:
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


def _install_wheel(python, folder):
    """The dependencies are copied from the running environment, so no network is needed."""
    environment = python.parents[1]
    subprocess.run([_base_python(), "-m", "venv", "--without-pip", environment], check=True)
    build = [sys.executable, "-m", "build", "--no-isolation", "--wheel", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index"]
    subprocess.run([*pip, *folder.glob("*.whl")], check=True, capture_output=True)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": environment}))
    for package in _dependencies("xl-crossover"):
        for file in package.files:
            if ".." not in file.parts and "tests" not in file.parts and file.locate().exists():
                (site / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(file.locate(), site / file)


def _dependencies(name):
    for requirement in map(Requirement, distribution(name).requires or ()):
        if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
            yield distribution(requirement.name)
            yield from _dependencies(requirement.name)
