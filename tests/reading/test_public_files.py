"""The public files, the example and the template, read with no flags.

The counts come from the files' descriptions or from the csv module.
"""

import csv
from pathlib import Path

import numpy as np
import pytest

from tests.reading.tables import demand_of, doubts, read_three_ways, row_of, write_csv
from tests.shared_data import shared_file
from xl_crossover.cli import main
from xl_crossover.reading.sources import read_files

EXAMPLE = Path(__file__).parents[2] / "docs" / "example"
EXAMPLE_FILES = [EXAMPLE / name for name in ("orders.csv", "ledger.csv", "items.csv")]


@pytest.mark.slow
def test_usaid_deliveries(tmp_path):
    histories = read_three_ways(tmp_path, shared_file("usaid_deliveries.csv"))
    orders = histories.orders
    assert (len(histories.skus), len(set(orders.sku)), len(orders.row)) == (184, 168, 4587)
    assert orders.lead_time.mean() == pytest.approx(105.80, abs=0.005)
    assert len(histories.left_out) == 10_324 - 4587
    # The other warning is that most lines have no order date.
    assert (doubts(histories), len(histories.warnings)) == ({"Country"}, 2)


@pytest.mark.slow
def test_parts_purchase_orders(tmp_path):
    path = shared_file("parts_purchase_orders.csv")
    histories = read_three_ways(tmp_path, path)
    lines = list(csv.DictReader(path.read_text().splitlines()))
    keys = [f"{line['part_id']} | {line['site_id']}" for line in lines]
    assert [histories.skus[sku] for sku in histories.orders.sku] == keys
    assert np.allclose(histories.orders.quantity, [int(line["ordered_qty"]) for line in lines])
    assert (row_of(histories, "receipt_date").read_as, histories.warnings) == ("receipt date", [])


@pytest.mark.slow
def test_car_parts_demand(tmp_path):
    path = shared_file("car_parts_demand.csv")
    (tmp_path / "orders.csv").write_text("Part,Lead time\n21029627,30")
    histories = read_three_ways(tmp_path, tmp_path / "orders.csv", path)
    for part, *months in list(csv.reader(path.read_text().splitlines()))[1::20]:
        assert demand_of(histories, part) == [int(month) for month in months if month]
    assert (np.count_nonzero(histories.demand.stop < 51), histories.warnings) == (165, [])


@pytest.mark.parametrize("name", ["raf.csv", "manufacturing.csv"])
def test_a_lead_time_in_periods_is_not_taken_for_days_in_silence(name):
    histories = read_files(shared_file(f"items/{name}"), shared_file(f"demand/{name}"))
    assert (doubts(histories), len(histories.warnings)) == ({"lead_time_periods"}, 1)


DEMAND_FILES = [
    "car_parts",
    "dominicks_oj",
    "hospital",
    "m3_micro",
    "manufacturing",
    "pbs",
    "raf",
    "vn2",
]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    ["usaid_deliveries", "parts_purchase_orders", "car_parts_demand"]
    + [f"demand/{name}" for name in DEMAND_FILES],
)
def test_the_reading_of_each_fits_in_15_lines(name, tmp_path, capsys):
    files = [shared_file(f"{name}.csv")]
    if "demand" in name:
        skus = [line[0] for line in csv.reader(files[0].read_text().splitlines())][1:]
        items = write_csv(tmp_path / "items.csv", [["SKU", "Lead time"], *([s, 30] for s in skus)])
        files = [items, "--demand", *files]
        assert read_files(items, files[-1]).warnings == []
    assert main(["plan", *map(str, files)]) == 0
    said = capsys.readouterr().err
    lines = said[said.index("How the input was read") :].splitlines()
    assert len(lines) <= 15 and max(map(len, lines)) <= 100


def test_the_example_has_one_doubt(tmp_path):
    histories = read_three_ways(tmp_path, *EXAMPLE_FILES)
    assert (doubts(histories), len(histories.warnings)) == ({"WS-USE"}, 1)


@pytest.mark.slow
def test_the_template_has_none(tmp_path):
    assert main(["template", str(tmp_path / "book.xlsx")]) == 0
    assert read_three_ways(tmp_path, tmp_path / "book.xlsx").warnings == []
