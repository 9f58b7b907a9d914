import pytest

from tests.calc.account import new_account, what_is_missing
from tests.calc.office import running_calc

collect_ignore = ["remote.py"]  # for another Python, which has uno


@pytest.fixture(scope="session")
def account():
    """A user who has installed the wheel and then the extension."""
    if reason := what_is_missing():
        pytest.skip(reason)
    with new_account() as account:
        status, printed = account.command("install")
        assert status == 0, printed
        yield account


@pytest.fixture(scope="module")
def running(account):
    with running_calc(account) as calc:
        yield calc


@pytest.fixture
def calc(running):
    """With an empty workbook."""
    running.open()
    return running


@pytest.fixture(scope="session")
def template(account, template):
    return account.give(template)
