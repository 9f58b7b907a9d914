"""A Windows of our own: the test bed's drive C:, a fresh registry, and this checkout as X:."""

import runpy
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

CHECKOUT = Path(__file__).resolve().parents[2]
bed = SimpleNamespace(**runpy.run_path(str(CHECKOUT / ".ci" / "wine_bed.py")))

PYTHONW = PureWindowsPath(bed.PYTHON).with_name("pythonw.exe")
TIME_LIMIT = 600

# Wine takes these variables from its registry, so they can be set only from within.
_WITH_VARIABLES = (
    "import ast, os, subprocess, sys; os.environ.update(ast.literal_eval(sys.argv[1]));"
    "sys.exit(subprocess.call(sys.argv[2:]))"
)


def why_unavailable():
    if not shutil.which("wine"):
        return "Wine is not installed"
    if not bed.is_built():
        return "the Wine test bed is not built: run python .ci/wine_bed.py"
    return None


class Windows:
    """Drive D: is `folder`, for whatever a test writes."""

    def __init__(self, folder):
        self.prefix = folder / "prefix"
        self.drives = {"c:": bed.DRIVE_C, "d:": folder / "d", "x:": CHECKOUT}
        self.drives["d:"].mkdir()
        (self.prefix / "dosdevices").mkdir(parents=True)
        (self.prefix / "drive_c").symlink_to(bed.DRIVE_C)
        for letter, target in self.drives.items():
            (self.prefix / "dosdevices" / letter).symlink_to(target)
        for registry in bed.PREFIX.glob("*.reg"):
            shutil.copy(registry, self.prefix)
        (self.prefix / ".update-timestamp").write_text("disable")

    def local(self, path):
        """The file that Windows knows as `path`."""
        path = PureWindowsPath(path)
        return self.drives[path.drive.lower()].joinpath(*path.parts[1:])

    def start(self, *command, variables=None, stderr=subprocess.STDOUT):
        if variables:
            command = (bed.BASE_PYTHON, "-c", _WITH_VARIABLES, ascii(variables), *command)
        return subprocess.Popen(
            ["wine", *map(str, command)],
            env=bed.variables(self.prefix),
            cwd=self.drives["d:"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
        )

    def run(self, *command, variables=None):
        """The exit code and the output."""
        process = self.start(*command, variables=variables)
        output, _ = process.communicate(timeout=TIME_LIMIT)
        return process.returncode, output.decode("utf-8", "replace").replace("\r\n", "\n")

    def check(self, *command, variables=None):
        code, output = self.run(*command, variables=variables)
        assert code == 0, output
        return output

    def set_registry(self, key, name, value, kind="REG_SZ"):
        which = ["/v", name] if name else ["/ve"]
        self.check("reg", "add", key, *which, "/t", kind, "/d", value, "/f")


@contextmanager
def booted(folder):
    windows = Windows(folder)
    # Wine's background programs must not inherit a test's pipes, or these would never close.
    quietly = {
        "env": bed.variables(windows.prefix),
        "cwd": windows.drives["d:"],
        "stdin": subprocess.DEVNULL,
        "stdout": subprocess.DEVNULL,
        "stderr": subprocess.DEVNULL,
    }
    subprocess.run(["wineserver", "--persistent"], check=True, **quietly)
    try:
        # With this driver, programs can make windows although there is no screen.
        drivers = [r"HKCU\Software\Wine\Drivers", "/v", "Graphics", "/d", "null", "/f"]
        subprocess.run(["wine", "reg", "add", *drivers], check=True, **quietly)
        yield windows
    finally:
        subprocess.run(["wineserver", "--kill"], **quietly)  # only this prefix's server
