"""Single cells, columns of numbers, and settings as they are typed."""

import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal

import pytest

from tests.reading.tables import lead_times, plain, read, serial
from xl_crossover.errors import InputError
from xl_crossover.reading.values.cells import as_text, error_name, is_blank
from xl_crossover.reading.values.numbers import read_numbers
from xl_crossover.reading.values.setting_values import parse_setting

NOT_AVAILABLE, SPILL, OMITTED = -2146826246, -2146826243, -2147352572


@pytest.mark.parametrize(
    ("value", "name"),
    [
        (NOT_AVAILABLE, "#N/A"),
        (-2146826281, "#DIV/0!"),
        (SPILL, "#SPILL!"),
        (float(SPILL), "#SPILL!"),
        (" #ref! ", "#REF!"),
        ("#NV", "#N/A"),
        *((value, None) for value in (None, -5, 2042, "N/A", "#5 bolt", True, OMITTED)),
    ],
)
def test_error_cells_are_named(value, name):
    assert error_name(value) == name


def test_only_none_and_the_com_marker_are_omitted():
    assert list(filter(is_blank, (None, OMITTED, 0, "", SPILL))) == [None, OMITTED, ""]


@pytest.mark.parametrize(
    "cell", [123, 123.0, "123", " 123\xa0", "\ufeff123", '="123"', Decimal(123)]
)
def test_a_code_is_the_same_however_it_is_stored(cell):
    assert as_text(cell) == "123"


NUMBERS = {
    "12": 12, " 12 ": 12, "1.5": 1.5, "1,5": 1.5, "0,125": 0.125, ".5": 0.5, "1.234,5": 1234.5,
    "1,234.5": 1234.5, "1 234,5": 1234.5, "1\u202f234": 1234, "1'234.50": 1234.5,
    "1,234,567": 1234567, "12,34,567": 1234567, "10-": -10, "1.234,50-": -1234.5, "(10)": -10,
    "−3": -3, "+3": 3, "95%": 0.95, "1E3": 1000, "1.5e-3": 0.0015, "$4.50": 4.5, "4,50 €": 4.5,
    "１２": 12, Decimal("2.5"): 2.5, "": None, None: None,
}  # fmt: skip


@pytest.mark.parametrize(("cell", "number"), NUMBERS.items())
def test_numbers(cell, number):
    assert plain(read_numbers([cell], "demand")) == [number]


@pytest.mark.parametrize(
    "cell",
    ["ten", "1-2", "1.2.3", "1,23,4", "10 20", "--1", "nan", "inf", "1e999", "1_000", "N/A", "#N/A"]
    + [True, NOT_AVAILABLE, float(SPILL), datetime(2025, 1, 1), float("inf"), 10**400],
    ids=lambda cell: repr(cell)[:20],
)
def test_what_is_not_a_number_is_named_with_its_place(cell):
    with pytest.raises(InputError, match="demand has .* at position 2"):
        read_numbers([1.0, cell], "demand")


def test_a_column_settles_its_own_decimal_mark():
    assert plain(read_numbers(["1.250", "2,5"], "x")) == [1250, 2.5]
    assert plain(read_numbers(["1.250", "2.5"], "x")) == [1.25, 2.5]
    with pytest.raises(InputError, match=r'"1.250" at position 2, which could be 1.25 or 1250'):
        read_numbers(["7", "1.250"], "x")


@pytest.mark.parametrize(
    "cell",
    [date(2024, 3, 15), datetime(2024, 3, 15, 23, 59), 45366.0, 45366.9, "45366", "45366,25"]
    + [20240315, "20240315", "20240315103000", "2024-03-15", "2024/3/15", "2024-03-15T10:30:00Z"]
    + ["2024-03-15 10:30:00.123+01:00", "15.03.2024", "15/3/24", "3/15/24", "3/15/2024 1:05 PM"]
    + ["15-Mar-24", "15MAR2024", "15MAR2024:10:30:00", "March 15, 2024", "15. März 2024"]
    + ["Friday, March 15th, 2024", "15 mars 2024", "Fr, 15.03.2024", "2024年3月15日"],
)
def test_dates(cell):
    histories = read([["SKU", "Order date", "Receipt date"], ["A", cell, "2024-03-25"]])
    assert lead_times(histories) == [10]


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        *(("service_level", typed, 0.95) for typed in (0.95, "0,95", 95, "95", "95%", "95 %")),
        ("service_level", "99.500", 0.995),
        ("fill_rate", "30%", 0.3),
        ("review_days", "7", 7),
        ("review_days", " ", None),
        ("as_of", "2025-01-31", serial("2025-01-31")),
        ("as_of", "31/01/2025", serial("2025-01-31")),
        ("sku", "Item, Site", ("Item", "Site")),
        ("sku", ["Item, long", "Site"], ("Item, long", "Site")),
        ("date_order", "DMY", "dmy"),
        ("date_system", 1904.0, "1904"),
        ("decimal_mark", ",", "comma"),
        ("encoding", "Windows-1250", "cp1250"),
    ],
)
def test_settings_as_typed(name, typed, value):
    assert parse_setting(name, typed) == value


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        *(("service_level", typed) for typed in (0, 1, 1.65, 100, "100%", "9500%", "high", SPILL)),
        *(("review_days", typed) for typed in (0, -7, "weekly", "nan", 1e9, "1.000")),
        ("as_of", "01/02/2025"),
        ("as_of", 7),
        ("date_order", "european"),
        ("encoding", "hex"),
    ],
)
def test_a_bad_setting_is_named_for_both_kinds_of_user(name, typed):
    with pytest.raises(InputError, match=f"--{name.replace('_', '-')} .* Settings sheet"):
        parse_setting(name, typed)


def test_formulas_do_not_load_the_table_readers():
    code = "import sys, xl_crossover.reading.values.dates; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "reading.values.numbers" in loaded
    assert "reading.files" not in loaded and "calamine" not in loaded
