"""LibreOffice on the command line, each run with a profile of its own."""

import shutil
import subprocess

import pytest

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is absent")


def soffice(folder):
    profile = (folder / "profile").as_uri()
    return ["soffice", f"-env:UserInstallation={profile}", "--headless", "--norestore"]


def convert(path, suffix, folder, *options):
    command = [*soffice(folder), *options, "--convert-to", suffix, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return folder / f"{path.stem}.{suffix}"
