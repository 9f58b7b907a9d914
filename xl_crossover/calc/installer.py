"""Install the extension for one user, check it, and remove it. No workbook is ever touched."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import unquote
from xml.etree import ElementTree

from xl_crossover import __version__
from xl_crossover.calc.extension import FACTS_FILE, FUNCTIONS, IDENTIFIER, PACKAGE_FOLDER
from xl_crossover.calc.extension.bridge import Bridge, Failure
from xl_crossover.errors import InputError
from xl_crossover.layout import TEMPLATE_NAME

REINSTALL = "Close LibreOffice and run 'xl-crossover install --calc'."
WITHOUT_CALC = "'xl-crossover plan' works without LibreOffice."

_SANDBOXED_COPIES = (
    "/snap/libreoffice",
    "/var/lib/flatpak/app/org.libreoffice.LibreOffice",
    "~/.local/share/flatpak/app/org.libreoffice.LibreOffice",
)
# Linux distributions ship these apart. By its library, each with the packages that hold it.
_PARTS = {
    "*sclo.*": "Calc (the package libreoffice-calc)",
    "*pythonloaderlo.*": (
        "its Python bridge (python3-uno on Debian and Ubuntu, libreoffice-pyuno on Fedora)"
    ),
}
_UNOPKG_SECONDS = 180
_EXTENSIONS = "user/uno_packages/cache"
_COMPONENTS = "registry/com.sun.star.comp.deployment.component.PackageRegistryBackend/backenddb.xml"

# A constant 10 days, reviewed every 7, must cover 17 days of demand: Poisson(170) at 95%.
_REQUEST = ("formula", "BASESTOCK_EXACT", False, 10, 70, 0.95, 7)
_ANSWER = 192


def install(*, open_workbook: bool = True) -> list[str]:
    """Bind the extension to the running Python. Nothing changes until that is shown to work."""
    office = LibreOffice()
    office.check_parts()
    office.refuse_while_open()
    _check_python(sys.executable)

    from xl_crossover.calc import oxt  # only now are its libraries known to load

    may_open = open_workbook and _has_screen()
    replaced = ""
    with suppress(InputError):
        replaced = f" in place of {_facts(office.extension_folder())['version']}"
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        package = Path(folder, "xl-crossover.oxt")
        oxt.build_extension(package)
        try:
            office.add_extension(package)
        except InputError as failure:
            advice = _leave_to_the_user(office, package, may_open)
            raise InputError(f"{advice}\nThe cause: {failure}") from None
    template = office.extension_folder() / PACKAGE_FOLDER / TEMPLATE_NAME
    lines = [
        f"Installed xl-crossover {__version__}{replaced} in LibreOffice Calc, for this user.",
        f"Calc's formulas run on {sys.executable}, so leave that where it is.",
    ]
    if not may_open:
        return [*lines, "To begin, start Calc on a screen and choose Crossover, New workbook."]
    office.start("-n", template)
    return [*lines, "Opening a copy of the template in Calc."]


def uninstall() -> list[str]:
    office = LibreOffice()
    office.refuse_while_open()
    if not office.lists_extension():
        return ["xl-crossover is not installed in LibreOffice for this user."]
    office.unopkg("remove", IDENTIFIER)
    return ["Removed xl-crossover from LibreOffice. Your workbooks are as they were."]


def doctor() -> tuple[bool, list[str]]:
    """Whether all is well, and a report that can be pasted into a bug report."""
    lines = [f"xl-crossover {__version__} on Python {sys.version.split()[0]}"]
    try:
        office = LibreOffice()
        office.check_parts()
        lines.append(f"LibreOffice: {office.folder}")
        extension = office.extension_folder()
        facts = _facts(extension)
        lines.append(f"Extension {facts['version']}, whose Python is {facts['python']}")
        _check_python(facts["python"])
        _check_is_current(extension, facts)
    except InputError as problem:
        return False, [*lines, "", f"PROBLEM: {problem}"]
    return True, [
        *lines,
        "",
        "No problem found. Python, started as the extension starts it, gave the right answer.",
        "To check Calc's side as well, choose Crossover, Self-test.",
    ]


def _leave_to_the_user(office: "LibreOffice", package: Path, may_open: bool) -> str:
    """On macOS unopkg often cannot start its helper, while LibreOffice's own window can."""
    kept = shutil.copy(package, Path.home())
    if may_open:
        office.start(kept)
        step = f"LibreOffice is opening {kept}: press OK there"
    else:
        step = f"In LibreOffice, choose Tools, Extensions, Add, and pick {kept}"
    return (
        f"Version {__version__} is not installed yet: LibreOffice's installer failed. {step}."
        " Then restart LibreOffice, and choose Crossover, Self-test in Calc."
    )


def _check_python(python: str) -> None:
    try:
        with closing(Bridge(python)) as bridge:
            answer = bridge.ask_one(*_REQUEST)
    except Failure as failure:
        raise InputError(str(failure)) from None
    if answer != _ANSWER:
        raise InputError(f"{python} answered {answer} in place of {_ANSWER}. Please report this.")


def _facts(extension: Path) -> dict[str, str]:
    try:
        return json.loads((extension / PACKAGE_FOLDER / FACTS_FILE).read_bytes())
    except (OSError, ValueError):
        raise InputError(f"The extension's files in {extension} are damaged. {REINSTALL}") from None


def _check_is_current(extension: Path, facts: dict[str, str]) -> None:
    from xl_crossover.calc import oxt

    if facts["version"] != __version__:
        raise InputError(
            f"The extension is version {facts['version']}, and this command is {__version__}."
            f" {REINSTALL}"
        )
    for name, content in oxt.contents(facts["python"]).items():
        file = extension / name
        if not file.exists() or file.read_text(encoding="utf-8") != content:
            raise InputError(f"The extension's {name} is not this version's. {REINSTALL}")


class LibreOffice:
    """The one on this computer, as this user has it."""

    def __init__(self) -> None:
        self.folder = _program_folder()  # of soffice and unopkg
        if sys.platform != "win32" and os.geteuid() == 0:
            raise InputError(
                "LibreOffice installs no extension for root. Run this as the user who will work in"
                f" Calc, without sudo. {WITHOUT_CALC}"
            )

    def check_parts(self) -> None:
        # macOS keeps the libraries in a folder beside the programs.
        folders = self.folder, self.folder.with_name("Frameworks")
        missing = [
            part
            for library, part in _PARTS.items()
            if not any(path for folder in folders for path in folder.glob(library))
        ]
        if missing:
            raise InputError(
                f"LibreOffice lacks {' and '.join(missing)}. Install that, or ask IT to, and try"
                f" again. {WITHOUT_CALC}"
            )

    def refuse_while_open(self) -> None:
        if (lock := self._profile() / ".lock").exists():
            raise InputError(
                "LibreOffice is open, so nothing was changed. Save your work, close it and try"
                " again. If you see no window, it may have crashed: start it and close it, or"
                f" delete {lock}."
            )

    def lists_extension(self) -> bool:
        """Whether the Extension Manager shows ours, as it does even after a failed install."""
        return IDENTIFIER.encode() in self._record("uno_packages.pmap")

    def extension_folder(self) -> Path:
        component = self._component()
        if component is None:
            state = "was only half installed" if self.lists_extension() else "is not installed"
            raise InputError(f"xl-crossover {state} in LibreOffice. {REINSTALL}")
        if component.get("revoked") == "true":
            raise InputError("The extension is switched off. Enable it under Tools, Extensions.")
        script = unquote(component.attrib["url"]).partition("/")[2]
        return (self._profile() / _EXTENSIONS / script).parent

    def add_extension(self, package: Path) -> None:
        """Whole or not at all. `package` must lie in a scratch folder."""
        if self._component() is not None:  # a failure would take it away, so rehearse elsewhere
            self.unopkg("add", package, f"-env:UserInstallation={package.parent.as_uri()}")
        try:
            self.unopkg("add", "--force", package)
        except InputError:
            with suppress(InputError):  # the first failure is the one to report
                self.unopkg("remove", IDENTIFIER)
            raise

    def _component(self) -> ElementTree.Element | None:
        """From LibreOffice's own records, for `unopkg list` can hang while LibreOffice is open."""
        components = ElementTree.fromstring(self._record(_COMPONENTS) or "<none/>")
        return next((entry for entry in components if FUNCTIONS in entry.itertext()), None)

    def _record(self, name: str) -> bytes:
        file = self._profile() / _EXTENSIONS / name
        return file.read_bytes() if file.exists() else b""

    def _profile(self) -> Path:
        bootstrap = self.folder / "bootstraprc"
        if sys.platform == "win32":
            root, bootstrap = Path(os.environ["APPDATA"]), self.folder / "bootstrap.ini"
        elif sys.platform == "darwin":
            root = Path.home() / "Library" / "Application Support"
            bootstrap = self.folder.with_name("Resources") / "bootstraprc"
        else:
            root = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
        settings = bootstrap.read_text("utf-8")
        named = re.search(r"(?m)^UserInstallation=\$SYSUSERCONFIG/(.+)", settings)
        return root / (named[1] if named else "libreoffice/4")

    def unopkg(self, *arguments: str | Path) -> None:
        """Run LibreOffice's own extension manager."""
        program = self.folder / ("unopkg.com" if sys.platform == "win32" else "unopkg")
        try:
            done = subprocess.run(
                [program, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                errors="replace",
                env=_environment(),
                timeout=_UNOPKG_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise InputError(
                f"{program} did not finish. Close LibreOffice and try again."
            ) from None
        if done.returncode:
            raise InputError(f"LibreOffice's unopkg failed: {' '.join(done.stdout.split())}")

    def start(self, *arguments: str | Path) -> None:
        """In a window that outlives this command and its terminal."""
        subprocess.Popen(
            [self.folder / "soffice", "--nologo", *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=_environment(),
            start_new_session=True,
        )


def _program_folder() -> Path:
    """The one on the PATH, or else in a usual place."""
    on_path = [shutil.which(name) for name in ("soffice", "libreoffice")]
    folders = [Path(program).resolve().parent for program in on_path if program]
    for folder in [*folders, *_usual_folders()]:
        is_sandboxed = {"snap", "flatpak"} & set(folder.parts)
        if not is_sandboxed and any(folder.glob("unopkg*")) and any(folder.glob("soffice*")):
            # Distributions link both programs from /usr/bin.
            return next(folder.glob("unopkg*")).resolve().parent
    if any(Path(copy).expanduser().exists() for copy in _SANDBOXED_COPIES):
        raise InputError(
            "LibreOffice is installed as a Snap or Flatpak, whose sandbox keeps it from running our"
            f" Python. Install your system's own package, or libreoffice.org's. {WITHOUT_CALC}"
        )
    raise InputError(
        "LibreOffice was not found. For live formulas, install it from libreoffice.org or your"
        f" system's packages, or put its program folder on the PATH. {WITHOUT_CALC}"
    )


def _has_screen() -> bool:
    if sys.platform in ("win32", "darwin"):
        return "SSH_CONNECTION" not in os.environ
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def _usual_folders() -> list[Path]:
    if sys.platform == "win32":
        roots = filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)")))
        return [Path(root, "LibreOffice", "program") for root in roots]
    if sys.platform == "darwin":
        roots_on_mac = Path("/"), Path.home()
        return [root / "Applications/LibreOffice.app/Contents/MacOS" for root in roots_on_mac]
    return sorted(Path("/opt").glob("libreoffice*/program"), reverse=True)


def _environment() -> dict[str, str]:
    """Without our virtual environment, which LibreOffice's Python would take for its own."""
    environment = dict(os.environ)
    if sys.prefix != sys.base_prefix:
        folders = environment.get("PATH", "").split(os.pathsep)
        others = [folder for folder in folders if Path(folder) != Path(sys.executable).parent]
        environment["PATH"] = os.pathsep.join(others)
    return environment
