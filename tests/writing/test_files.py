import errno
import os
from pathlib import Path

import pytest

from tests.writing.plans import plan_of, sku
from xl_crossover.errors import InputError
from xl_crossover.writing.atomic import replacing
from xl_crossover.writing.output_files import check_outputs, write_plan

PLAN = plan_of(sku("A"))
posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX files")


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("earlier")
    return path


def assert_untouched(earlier):
    assert earlier.read_text() == "earlier"
    assert not list(earlier.parent.glob(".xl-crossover*"))


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_an_input_is_never_overwritten_under_any_name(earlier, link):
    other = earlier.parent / ".." / earlier.parent.name / ("link.csv" if link else earlier.name)
    if link:
        link(earlier, other)
    with pytest.raises(InputError, match="is an input"):
        check_outputs(other, {}, inputs=[earlier.parent / "absent.csv", earlier])
    assert_untouched(earlier)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plan.xls", "must end in .xlsx or .csv"),
        ("no/plan.csv", "no folder"),
        ("a.csv", "a folder"),
    ],
)
def test_a_name_that_cannot_be_written(tmp_path, name, message):
    (tmp_path / "a.csv").mkdir()
    with pytest.raises(InputError, match=message):
        check_outputs(tmp_path / name, {}, [])


def test_the_suffix_may_be_in_capitals(tmp_path):
    check_outputs(tmp_path / "PLAN.XLSX", {}, [])
    write_plan(PLAN, tmp_path / "PLAN.XLSX")
    assert (tmp_path / "PLAN.XLSX").read_bytes().startswith(b"PK")


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "Disk full"), InputError)],
)
def test_a_failure_halfway_leaves_the_earlier_file(earlier, failure, raised):
    with pytest.raises(raised), replacing(earlier) as temporary:
        temporary.write_text("half")
        raise failure
    assert_untouched(earlier)


def test_a_file_that_windows_has_locked(earlier, monkeypatch):
    def locked(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="open in Excel"):
        write_plan(PLAN, earlier)
    assert_untouched(earlier)


@posix_only
def test_a_file_that_excel_for_mac_has_open(earlier):
    (earlier.parent / "~$plan.csv").touch()
    with pytest.raises(InputError, match="open in Excel"):
        write_plan(PLAN, earlier)
    assert_untouched(earlier)


@posix_only
def test_a_private_file_stays_private_and_a_link_stays_a_link(earlier):
    earlier.chmod(0o600)
    link = earlier.with_name("link.csv")
    link.symlink_to(earlier)
    write_plan(PLAN, link)
    assert link.is_symlink()
    assert earlier.read_text().startswith("sku,")
    assert earlier.stat().st_mode & 0o777 == 0o600
