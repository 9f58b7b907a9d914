"""Dates in tables: day and month, and what Excel has done to them. All data is made up."""

from datetime import date, datetime, time, timedelta

import pytest

from tests.reading.tables import HEADINGS, lead_times, plain, read, reasons, said, serial
from xl_crossover.errors import InputError
from xl_crossover.reading.sources import read_tables
from xl_crossover.udfs.arguments.order_dates import read_date_pair

FORMATS = {"dmy": "%d/%m/%y", "mdy": "%m/%d/%y", "ymd": "%y/%m/%d"}
WEEKS = [date(2010, 6, 2) + timedelta(7 * week) for week in range(26)]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("A,01/02/2024,03/02/2024\nA,13/02/2024,", [2, None]),
        ("A,01/02/2024,01/13/2024", [11]),
        ("A,10/01/2024,05/02/2024", [26]),
        ("A,01/06/2024,2024-01-20", [14]),
        ("A,01.02.2024,03.02.2024", [2]),
        ("A,25/01/2024,02/15/2024", [21]),
        ("A,24-03-02,24-03-30\nA,24-04-28,24-05-01", [28, 3]),
        ("A,12/30/99,1/13/00", [14]),
    ],
)
def test_day_and_month_are_settled_by_either_column(lines, expected):
    assert lead_times(read(f"SKU,Order date,Receipt date\n{lines}")) == expected


def test_an_unused_date_column_can_settle_them_too():
    table = "SKU,Order date,Receipt date,Due date\nA,01/02/2024,03/02/2024,20/02/2024"
    assert lead_times(read(table)) == [2]


def test_if_nothing_settles_them_the_user_is_asked():
    table = f"{HEADINGS}\nA,01/02/2024,03/02/2024,5"
    message = '"Order date" has "01/02/2024" in row 2.*--date-order .*"Date order"'
    with pytest.raises(InputError, match=message):
        read(table)
    assert lead_times(read(table, date_order="dmy")) == [2]
    assert lead_times(read(table, date_order="mdy")) == [60]


def test_both_orders_in_one_column_are_refused_until_one_is_chosen():
    table = f"{HEADINGS}\nA,13/02/2024,,5\nA,02/14/2024,,5"
    with pytest.raises(InputError, match='"13/02/2024" in row 2.*"02/14/2024" in row 3'):
        read(table)
    assert reasons(read(table, date_order="dmy")) == {3: "order date cannot be read"}


def test_a_chosen_order_that_the_column_disproves_is_refused():
    with pytest.raises(InputError, match="cannot be month first"):
        read(f"{HEADINGS}\nA,01/02/2024,,5\nA,13/02/2024,,5", date_order="mdy")


def test_a_half_converted_column_is_refused():
    rows = [["A", cell, "2024-12-20", 1] for cell in (datetime(2024, 5, 2), "13/02/2024")]
    with pytest.raises(InputError, match="mixes spellings.*swapped"):
        read([HEADINGS.split(","), *rows])


@pytest.mark.parametrize("cell", ["00:00.0", "34:12.5", "10:30:00", time(10, 30), 0.4375])
def test_a_column_ruined_into_times_is_refused(cell):
    with pytest.raises(InputError, match='"Receipt date" holds times'):
        read([HEADINGS.split(","), ["A", "2024-03-01", cell, 1]])


def test_serial_numbers_in_the_1904_system():
    table = [HEADINGS.split(","), ["A", serial("2024-03-01") - 1462, "2024-03-11", 1]]
    assert lead_times(read_tables(table, date1904=True)) == [10]
    assert lead_times(read(table, date_system="1904")) == [10]


def test_day_numbers_get_a_warning():
    assert read(f"{HEADINGS}\nA,0,10,1\nA,7,21,1").warnings


def test_a_date_that_excel_sends_as_a_number_is_quoted_as_a_date():
    rows = [["A", 45000.0, 45010.0, 1], ["A", serial("2024-03-11"), serial("2024-03-01"), 1]]
    (line,) = read([HEADINGS.split(","), *rows]).left_out
    assert line.detail == 'Order date is "2024-03-11"; Receipt date is "2024-03-01"'


def opened_in_excel(day, written, excels):
    text = day.strftime(FORMATS[written])
    try:
        return datetime.strptime(text, FORMATS[excels]).date()
    except ValueError:
        return text


def orders(days, written, excels):
    pairs = ((day, day + timedelta(14)) for day in days)
    return [
        HEADINGS.split(",")[:3],
        *(["A", *(opened_in_excel(d, written, excels) for d in pair)] for pair in pairs),
    ]


@pytest.mark.parametrize(("written", "excels"), [("mdy", "dmy"), ("dmy", "mdy"), ("mdy", "ymd")])
def test_a_certain_swap_is_undone(written, excels):
    histories = read(orders(WEEKS, written, excels))
    assert lead_times(histories) == [14] * len(WEEKS)
    assert said(histories.warnings, "Order date", "2010-06-02")


def test_too_few_dates_to_be_certain_give_no_level():
    with pytest.raises(InputError, match="Order date.*swapped"):
        read(orders(WEEKS[:4], "mdy", "dmy"))


def test_a_repair_that_puts_receipts_before_orders_is_refused():
    lines = [
        ["A", day if day.day <= 12 else f"{day:%m/%d/%y}", day + timedelta(14)] for day in WEEKS
    ]
    with pytest.raises(InputError, match="Order date"):
        read([HEADINGS.split(",")[:3], *lines])


def test_one_retyped_date_is_taken_as_it_stands():
    lines = [["A", f"{day:%m/%d/%y}", day + timedelta(14)] for day in WEEKS]
    lines[0][1] = WEEKS[0]
    assert lead_times(read([HEADINGS.split(",")[:3], *lines])) == [14] * len(WEEKS)


def test_formulas_take_any_day_numbers_and_open_orders():
    ordered, received = read_date_pair([0, 7.5, 14], [10, "not yet received", ""])
    assert (plain(ordered), plain(received)) == ([0, 7, 14], [10, None, None])


@pytest.mark.parametrize("cell", ["soon", "31/02/2024", -1.0, True, "#N/A", time(10), "12:30.0"])
def test_a_formula_names_the_place_of_what_is_no_date(cell):
    with pytest.raises(InputError, match="receipt_dates has .* at position 2"):
        read_date_pair([45000.0, 45001.0], [45010.0, cell])


def test_a_formula_refuses_a_half_converted_range():
    with pytest.raises(InputError, match="mixes spellings"):
        read_date_pair([serial("2024-01-02"), "13/02/2024"], [None, None])
