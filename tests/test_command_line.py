import csv
import io
import os
import subprocess
import sys
import threading
from datetime import date, timedelta

import numpy as np
import pytest

from tests.reading.test_public_files import EXAMPLE_FILES
from tests.shared_data import shared_file
from xl_crossover import progress
from xl_crossover.cli import main
from xl_crossover.reading import sources

MONDAYS = [date(2025, 1, 6) + timedelta(weeks=week) for week in range(12)]
ORDERS = "SKU,Order date,Receipt date,Quantity\n" + "".join(
    f"Öl,{day},{day + timedelta(31)},7\n" for day in MONDAYS
)


@pytest.fixture
def orders(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text(ORDERS, encoding="utf-8")
    return path


def run(capsys, *arguments):
    status = main([str(argument) for argument in arguments])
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


def test_with_stock_figures_it_leads_with_the_order(capsys, orders):
    stock = orders.with_name("stock.csv")
    stock.write_text("SKU,On hand,Unit cost\nÖl,8,2.5\n", encoding="utf-8")
    out = run(capsys, "plan", orders, "--skus", stock)[1]
    # A unit a day, over 31 days and a week, is a level of 38.
    assert out.splitlines()[0] == "Order now: 1 SKU, worth 75.00."
    assert ["Öl", "30", "75.00", "8"] in [line.split() for line in out.splitlines()]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--service-level", "0"], "--service-level"),
        (["--sku", "Part"], "Part"),
        (["--demand", "absent.csv"], "absent.csv"),
        (["--mapping", "absent.csv"], "absent.csv"),
        (["--adjustments", "orders.csv"], "Change"),
    ],
)
def test_a_mistake_gets_a_message_and_loses_nothing(capsys, monkeypatch, orders, flags, message):
    monkeypatch.chdir(orders.parent)
    status, out, err = run(capsys, "plan", orders, *flags)
    assert (status, out) == (1, "")
    assert message in err and "Traceback" not in err
    assert list(orders.parent.iterdir()) == [orders]
    assert orders.read_text(encoding="utf-8") == ORDERS


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o plan.txt --left-out left.csv", ".xlsx"),
        ("-o absent/plan.csv --left-out left.csv", "no folder"),
        ("-o plan.csv --left-out left.xlsx", "must end in .csv"),
        ("-o plan.csv --left-out absent/left.csv", "no folder"),
        (f"-o {'x' * 300}.csv --left-out left.csv", "Cannot write"),
        ("-o orders.csv", "is an input"),
        ("--save-mapping orders.csv", "is an input"),
        ("--adjustments stock.csv --save-mapping stock.csv", "is an input"),
        ("--mapping stock.csv -o stock.csv", "is an input"),
        ("--order-lines orders.csv", "is an input"),
        ("--save-mapping mapping.xlsx", "must end in .csv"),
        ("-o both.csv --save-mapping both.csv", "same file"),
        ("--with other.csv --with stock.csv --left-out stock.csv", "is an input"),
        ("-o both.csv --left-out ./both.csv", "same file"),
        ("-o both.csv --left-out BOTH.csv", "same file"),
        ("-o both.csv --left-out {folder}/both.csv", "same file"),
        ("-o both.csv --left-out link/both.csv", "same file"),
        ("-o stock.csv --left-out hard-link.csv", "same file"),
    ],
)
def test_a_bad_output_is_refused_before_any_work(capsys, monkeypatch, orders, flags, message):
    folder = orders.parent
    (folder / "stock.csv").write_text("SKU,On hand")
    (folder / "hard-link.csv").hardlink_to(folder / "stock.csv")
    (folder / "link").symlink_to(folder)
    before = set(folder.iterdir())
    monkeypatch.chdir(folder)
    monkeypatch.setattr(sources, "read_files", None)
    status, _, err = run(
        capsys, "plan", orders, *(flag.format(folder=folder) for flag in flags.split())
    )
    assert status == 1 and message in err
    assert set(folder.iterdir()) == before


def test_one_file_may_be_given_as_the_mapping_and_saved_again(capsys, orders):
    orders.write_text(ORDERS.replace("Order date", "Alku"), encoding="utf-8")
    mapping = orders.with_name("mapping.csv")
    command = "plan", orders, "--mapping", mapping, "--save-mapping", mapping, "-o", "-"
    status, out, err = run(capsys, *command)
    assert (status, out) == (1, "") and "--save-mapping" in err
    saved = mapping.read_text(encoding="utf-8-sig")
    assert saved.startswith("Table,Column,Value,Read as,Unit,")
    mapping.write_text(saved.replace("Alku,,ignored", "Alku,,order date"), encoding="utf-8")
    for _ in range(2):
        status, out, err = run(capsys, *command)
        assert (status, rows_of(out)[0]["base_stock"], "Warning" in err) == (0, "38", False)


@pytest.mark.parametrize(
    ("row", "orders_text"), [("orders.csv,SKU,,skew,", ORDERS), ("orders.csv,SKU,,sku,", "")]
)
def test_a_failure_loses_no_row_of_the_mapping(capsys, orders, row, orders_text):
    orders.write_text(orders_text, encoding="utf-8")
    mapping = orders.with_name("mapping.csv")
    mapping.write_text(f"Table,Column,Value,Read as,Unit\n{row}\n")
    assert run(capsys, "plan", orders, "--mapping", mapping, "--save-mapping", mapping)[0] == 1
    assert row in mapping.read_text(encoding="utf-8-sig")


def test_with_no_level_for_any_sku_there_is_an_error_and_a_mapping(capsys, orders):
    orders.write_text("SKU,Lead time,On hand,Menekki\nA,14,5,70\nB,7,5,10")
    mapping = orders.with_name("mapping.csv")
    status, out, err = run(capsys, "plan", orders, "--save-mapping", mapping)
    assert (status, out) == (1, "")
    assert "demand" in err and "Nothing to order" not in err
    assert "Menekki" in mapping.read_text(encoding="utf-8-sig")


def reading_of(remarks):
    return remarks[remarks.index("How the input was read") :].splitlines()


def test_the_reading_of_the_example_fits_in_15_lines(capsys):
    orders, ledger, items = EXAMPLE_FILES
    lines = reading_of(run(capsys, "plan", orders, "--demand", ledger, "--skus", items)[2])
    assert len(lines) <= 15 and max(map(len, lines)) <= 100
    assert "WS-USE?" in " ".join(lines)


def test_further_tables_and_rules_for_lines_may_be_repeated(capsys, monkeypatch, orders):
    calls, histories = [], sources.read_files(orders)
    monkeypatch.setattr(sources, "read_files", lambda *given, **_: calls.append(given) or histories)
    flags = "--with a.csv --with b.csv --keep Type=Sale --keep Site=1,2 --drop Status=Void"
    assert run(capsys, "plan", orders, *flags.split())[0] == 0
    ((*_, settings, with_files),) = calls
    assert [path.name for path in with_files] == ["a.csv", "b.csv"]
    assert (settings.keep, settings.drop) == (("Type=Sale", "Site=1,2"), ("Status=Void",))


@pytest.mark.skipif(sys.platform != "linux", reason="needs bash and /dev/full")
@pytest.mark.parametrize(
    ("ending", "status", "out", "err"),
    [
        (">&-", 1, "", "Standard output is closed"),
        ("-o plan.csv >&-", 0, "", "Wrote plan.csv"),
        ("-o - >/dev/full", 1, "", "No space left"),
        ("-o - --left-out out.csv >out.csv", 1, "", "same file"),
        ("-o - 2>&- | cut -d, -f1", 0, "sku\nÖl\n", ""),
        ("| true", 0, "", "ordered quantities"),
        ("2>&1 | head -n 1", 0, "1 SKU planned.\n", ""),
    ],
)
def test_a_stream_that_is_closed_or_full_gives_a_plain_ending(orders, ending, status, out, err):
    script = f'set -o pipefail; "$0" -m xl_crossover plan orders.csv {ending}'
    done = subprocess.run(
        ["bash", "-c", script, sys.executable],
        cwd=orders.parent,
        capture_output=True,
        encoding="utf-8",
    )
    assert (done.returncode, done.stdout) == (status, out)
    assert err in done.stderr
    assert not any(word in done.stderr for word in ("fault of its own", "Exception", "Traceback"))


def test_the_template_is_written_planned_and_never_overwritten(capsys, tmp_path):
    book = tmp_path / "mine.xlsx"
    assert run(capsys, "template", book)[0] == 0
    _, out, err = run(capsys, "plan", book, "-o", "-")
    assert len(rows_of(out)) > 20 and len(reading_of(err)) <= 15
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
    _, unaided, err = run(capsys, "plan", path, *common)
    assert [row["base_stock"] for row in rows_of(unaided)] == [
        row["base_stock"] for row in rows_of(out)
    ]
    assert len(reading_of(err)) <= 15


def test_parts_purchase_orders_are_planned_by_site(capsys):
    _, out, err = run(capsys, "plan", shared_file("parts_purchase_orders.csv"), "-o", "-")
    assert len(reading_of(err)) <= 15 and "Warning" not in err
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


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe_is_opened_only_once(tmp_path):
    pipe, plan = tmp_path / "items", tmp_path / "plan.xlsx"
    os.mkfifo(pipe)
    text = "SKU,Lead time,Weekly demand\nA,21,10\n"
    threading.Thread(target=pipe.write_text, args=[text], daemon=True).start()
    command = [sys.executable, "-m", "xl_crossover", "plan", pipe, "-o", plan]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    assert plan.exists()
