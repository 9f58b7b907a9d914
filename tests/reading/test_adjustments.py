"""The sheet or file of Adjustments. All data is made up."""

import numpy as np
import pytest

from tests.reading.tables import ORDERS, VERSION, book, serial, write_csv
from xl_crossover.errors import InputError
from xl_crossover.reading.sources import read_files

HEADINGS = "SKU,From,To,Change,Amount,Note"
MARCH = "2025-03-01,2025-03-31"
DAYS = serial("2025-03-01"), serial("2025-03-31")


def adjusted(rows, orders=ORDERS, **sheets):
    return book(Orders=orders, Adjustments=f"{HEADINGS}\n{rows}", **sheets)


@pytest.mark.parametrize("sheets", [{}, {"Settings": VERSION}], ids=["any workbook", "template"])
def test_each_change_is_read_and_none_is_taken_for_sales(sheets):
    rows = f"""A,{MARCH},extra demand,300,Leaflet
        B,{MARCH}, Demand  Factor,1.5
        ,,,,,
        B,{MARCH},forecast,0,
        ,{MARCH},ignore history,,Flood"""
    histories = adjusted(rows, **sheets)
    np.testing.assert_equal(
        histories.adjustments,
        [
            ("A", *DAYS, "extra demand", 300, "Leaflet", "Adjustments, row 2"),
            ("B", *DAYS, "demand factor", 1.5, "", "Adjustments, row 3"),
            ("B", *DAYS, "forecast", 0, "", "Adjustments, row 5"),
            ("", *DAYS, "ignore history", np.nan, "Flood", "Adjustments, row 6"),
        ],
    )
    assert (histories.demand, histories.warnings) == (None, [])


def test_headings_alone_are_no_adjustment():
    histories = adjusted("")
    assert (histories.adjustments, histories.warnings) == ([], [])


def test_a_file_in_a_german_spelling(tmp_path):
    path = tmp_path / "adjustments.csv"
    path.write_text("Change;Amount;SKU;From;To\ndemand factor;1,5;A;01.03.2025;31.03.2025")
    (found,) = read_files(write_csv(tmp_path / "orders.csv", ORDERS), adjustments=path).adjustments
    assert found[:5] == ("A", *DAYS, "demand factor", 1.5)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (f"Z-9,{MARCH},forecast,5", '"Z-9"'),
        ("A,2025-02-30,2025-03-31,forecast,5", "From.*2025-02-30"),
        ("A,2025-03-01,soon,forecast,5", "To.*soon"),
        ("A,2025-03-01,,forecast,5", "To"),
        ("A,2025-03-31,2025-03-01,forecast,5", "before"),
        (f"A,{MARCH},promotion,5", '"promotion".*extra demand'),
        (f"A,{MARCH},extra demand,", "Amount"),
        (f"A,{MARCH},extra demand,#REF!", "Amount.*#REF!"),
        (f"A,{MARCH},demand factor,-1", "Amount.*-1"),
    ],
)
def test_a_bad_row_is_an_error_with_its_place(row, fault):
    with pytest.raises(InputError, match=f"Adjustments, row 3: .*{fault}"):
        adjusted(f"A,{MARCH},forecast,5\n{row}")


def test_day_and_month_are_not_guessed():
    with pytest.raises(InputError, match="--date-order"):
        adjusted("A,01/03/2025,02/04/2025,forecast,5")


def test_an_item_means_all_its_sites_unless_units_would_count_twice():
    orders = (
        "SKU,Site,Order date,Receipt date\nA,N,2025-01-06,2025-01-20\nA,S,2025-01-06,2025-01-20"
    )
    found = adjusted(f"A,{MARCH},demand factor,2\nA | S,{MARCH},forecast,9", orders).adjustments
    assert [adjustment.sku for adjustment in found] == ["A | N", "A | S", "A | S"]
    with pytest.raises(InputError, match=r'row 2: .*"A \| N"'):
        adjusted(f"A,{MARCH},extra demand,300", orders)
