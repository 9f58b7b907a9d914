import pytest

from tests.windows import wine
from tests.windows.excel import addin_for_the_bed, running_excel


@pytest.fixture(scope="session")
def windows(tmp_path_factory):
    if reason := wine.why_unavailable():
        pytest.skip(reason)
    with wine.booted(tmp_path_factory.mktemp("wine")) as windows:
        yield windows


@pytest.fixture(scope="session")
def addin(windows):
    return addin_for_the_bed(windows)


@pytest.fixture(scope="session")
def excel(windows, addin):
    with running_excel(windows, addin) as excel:
        yield excel
