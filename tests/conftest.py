import gc
import os
import re
import sys

import pytest
from hypothesis import settings

# The tests start dozens of Pythons. Each would else compile the package again, start more threads
# than there are cores to spare, and load Sphinx, which stockpyl brings along with a start-up hook.
sys.dont_write_bytecode = False
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["NO_SPHINX_JINJA2_COMPAT"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        slow = [item for item in items if item.get_closest_marker("slow")]
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_collection_finish():
    """All that is loaded by now stays, so the garbage collector need not go through it again."""
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where Wine and LibreOffice are promised, a test that skips for want of them fails."""
    report = yield
    lacking = report.skipped and re.search("Wine|LibreOffice", str(report.longrepr))
    if lacking and os.environ.get("XL_CROSSOVER_ALL_TOOLS"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    """Built once, so copy it before you change it."""
    from xl_crossover.template import build_template

    path = tmp_path_factory.mktemp("template") / "template.xlsx"
    build_template(path)
    return path
