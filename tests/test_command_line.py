import csv
import io
import subprocess
import sys
import threading

import numpy as np
import pytest

from tests.shared_data import shared_file
from xl_crossover import progress
from xl_crossover.cli import main

ORDERS = "SKU,Order date,Receipt date,Quantity\n" + "".join(
    f"Öl,2025-01-{day:02},2025-02-{day:02},7\n" for day in (6, 13, 20, 27)
)


@pytest.fixture
def orders(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text(ORDERS, encoding="utf-8")
    return path


def run(capsys, *arguments):
    status = main([str(each) for each in arguments])
    return status, *capsys.readouterr()


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_csv_goes_to_standard_output_and_notes_to_standard_error(orders):
    command = [sys.executable, "-m", "xl_crossover", "plan", orders, "-o", "-"]
    done = subprocess.run(command, capture_output=True, check=True, encoding="utf-8")
    (row,) = rows_of(done.stdout)
    assert (row["sku"], row["lead_time_mean_days"], row["base_stock"]) == ("Öl", "31", "38")
    assert "ordered quantities" in done.stderr


def test_without_an_output_there_is_a_summary(capsys, orders):
    status, out, _ = run(capsys, "plan", orders, "--review-days", "14")
    assert status == 0 and "45" in out and "1 SKU planned" in out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--service-level", "0"], "--service-level"),
        (["--sku", "Part"], "Part"),
        (["--demand", "absent.csv"], "absent.csv"),
        (["-o", "plan.txt"], ".xlsx"),
        (["-o", "orders.csv"], "orders.csv"),
        (["-o", "both.csv", "--left-out", "./both.csv"], "same file"),
    ],
)
def test_a_mistake_gets_a_message_and_loses_nothing(capsys, monkeypatch, orders, flags, message):
    monkeypatch.chdir(orders.parent)
    status, out, err = run(capsys, "plan", orders, *flags)
    assert (status, out) == (1, "")
    assert message in err and "Traceback" not in err
    assert list(orders.parent.iterdir()) == [orders]
    assert orders.read_text(encoding="utf-8") == ORDERS


def test_the_template_is_written_planned_and_never_overwritten(capsys, tmp_path):
    book = tmp_path / "mine.xlsx"
    assert run(capsys, "template", book)[0] == 0
    assert len(rows_of(run(capsys, "plan", book, "-o", "-")[1])) > 20
    book.write_bytes(b"a year of work")
    assert run(capsys, "template", book)[0] == 1
    assert book.read_bytes() == b"a year of work"


def test_usaid_deliveries(capsys, tmp_path):
    path, left_out = shared_file("usaid_deliveries.csv"), tmp_path / "left.csv"
    flags = ["--sku", "Item Description", "--ordered", "PO Sent to Vendor Date"]
    flags += ["--received", "Delivered to Client Date", "--quantity", "Line Item Quantity"]
    common = ["--review-days", "30", "-o", "-"]
    status, out, err = run(capsys, "plan", path, *flags, *common, "--left-out", left_out)
    planned = [row for row in rows_of(out) if row["base_stock"]]
    assert (status, len(planned), len(rows_of(out))) == (0, 168, 184)
    assert 80 < np.mean([float(row["lead_time_mean_days"]) for row in planned]) < 130
    assert "5,732" in err and "ordered quantities" in err
    assert len(rows_of(left_out.read_text(encoding="utf-8-sig"))) == 10_324 - 4_587
    assert run(capsys, "plan", path, *common)[1] == out


def test_parts_purchase_orders_are_planned_by_site(capsys):
    out = run(capsys, "plan", shared_file("parts_purchase_orders.csv"), "-o", "-")[1]
    assert sum(bool(row["base_stock"]) for row in rows_of(out)) == 1800


def test_progress_shows_on_a_terminal_and_clears_itself(monkeypatch):
    shown = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def flush(self):
            if "Reading" in self.getvalue():
                shown.set()

    monkeypatch.setattr(progress, "SECONDS_BETWEEN_UPDATES", 0.001)
    with progress.Progress(terminal := Terminal()) as line:
        line.step("Reading")
        assert shown.wait(60)
    assert terminal.getvalue().endswith(" \r")
