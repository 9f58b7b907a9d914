"""The public files run with no flags. The counts come from their descriptions or from csv."""

import csv

import numpy as np
import pytest

from tests.reading.tables import demand_of, said
from tests.shared_data import shared_file
from xl_crossover.reading import read_files


def test_usaid_deliveries():
    histories = read_files(shared_file("usaid_deliveries.csv"))
    orders = histories.orders
    assert (len(histories.skus), len(set(orders.sku)), len(orders.row)) == (184, 168, 4587)
    assert orders.lead_time.mean() == pytest.approx(105.80, abs=0.005)
    assert len(histories.left_out) == 10_324 - 4587
    assert said(histories.warnings, "Country", "pooled")


def test_parts_purchase_orders():
    path = shared_file("parts_purchase_orders.csv")
    histories = read_files(path)
    lines = list(csv.DictReader(path.read_text().splitlines()))
    keys = [f"{line['part_id']} | {line['site_id']}" for line in lines]
    assert [histories.skus[sku] for sku in histories.orders.sku] == keys
    assert np.allclose(histories.orders.quantity, [int(line["ordered_qty"]) for line in lines])
    assert said(histories.notes, 'receipt date: "receipt_date"')


def test_car_parts_demand(tmp_path):
    path = shared_file("car_parts_demand.csv")
    (tmp_path / "orders.csv").write_text("Part,Lead time\n21029627,30")
    histories = read_files(tmp_path / "orders.csv", path)
    for part, *months in list(csv.reader(path.read_text().splitlines()))[1::20]:
        assert demand_of(histories, part) == [int(month) for month in months if month]
    assert np.count_nonzero(histories.demand.stop < 51) == 165
