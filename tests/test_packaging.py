"""The package as users get it: installed outside the checkout, with no file left behind."""

import csv
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, pytest.param(git_url, marks=pytest.mark.slow)])
def test_an_installed_copy_builds_and_plans(source, tmp_path):
    site = tmp_path / "site"
    pip = sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index"
    run(*pip, "--target", site, source(tmp_path))

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return run(sys.executable, *arguments, cwd=tmp_path, env=environment)

    assert str(site) in python("-c", "import xl_crossover; print(xl_crossover.__file__)")
    python("-m", "xl_crossover", "build-addin", "out.xlam")
    assert "xl/vbaProject.bin" in zipfile.ZipFile(tmp_path / "out.xlam").namelist()
    python("-m", "xl_crossover", "template", "out.xlsx")
    plan = python("-m", "xl_crossover", "plan", "out.xlsx", "-o", "-")
    assert sum(bool(row["base_stock"]) for row in csv.DictReader(plan.splitlines())) > 25


def test_a_formula_loads_no_file_reader_or_writer():
    code = (
        "import sys; from xl_crossover.excel import server;"
        "server.call('formula', 'SIGMA_N', False, 2.0); print(*sys.modules)"
    )
    loaded = set(run(sys.executable, "-c", code).split())
    assert not loaded & {"python_calamine", "xlsxwriter", "pyopenvba", "scipy.stats"}
