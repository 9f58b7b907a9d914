"""Workbook files in each format, and the cells that calamine alone would give as blank."""

import re
import struct

import openpyxl
import pytest
from pyxlsbwriter import XlsbWriter

from tests.reading import sample
from tests.reading.tables import HEADINGS, lead_times, serial
from tests.reading.workbook_files import rewrite, write_xlsx
from tests.writing.libreoffice import convert, needs_libreoffice
from xl_crossover.errors import InputError
from xl_crossover.reading.sources import read_files

BY_CALC = [pytest.mark.slow, needs_libreoffice]
SHEET = "xl/worksheets/sheet1.xml"
FAULTY_LINES = [["A-7", "X", sample.WEEKS[0], error, 1] for error in ("#N/A", "#DIV/0!")]
SHEETS = {
    "Notes": [["Made up for a test"], ["Lead time", "Days from order to receipt"]],
    "Export": [["Purchase orders"], [], *([None, *row] for row in sample.ORDERS + FAULTY_LINES)],
    "Sheet3": sample.DEMAND_BY_PERIOD,
}


@pytest.fixture(scope="module")
def calc_folder(tmp_path_factory):
    """One for all conversions, as making LibreOffice's profile is most of their time."""
    return tmp_path_factory.mktemp("calc")


def details(histories):
    return [(line.row, line.reason, line.detail) for line in histories.left_out]


@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize(
    "suffix",
    ["xlsx", *(pytest.param(name, marks=BY_CALC) for name in ("xlsm", "xls", "ods"))],
)
def test_the_sample_in_each_format(tmp_path, calc_folder, suffix, date_1904):
    path = write_xlsx(tmp_path / "book.xlsx", SHEETS, date_1904=date_1904)
    histories = read_files(path if suffix == "xlsx" else convert(path, suffix, calc_folder))
    sample.assert_is_the_sample(histories)
    assert details(histories) == [
        (64, "error in a cell", 'Receipt date is "#N/A"'),
        (65, "error in a cell", 'Receipt date is "#DIV/0!"'),
    ]


def write_xlsb(path, *sheets):
    with XlsbWriter(str(path)) as book:
        for number, rows in enumerate(sheets):
            book.add_sheet(f"Sheet{number}")
            book.write_sheet(rows)
    return path


def test_the_sample_as_xlsb(tmp_path):
    path = write_xlsb(tmp_path / "book.xlsb", [["Notes"]], sample.ORDERS, sample.DEMAND_BY_LINE)
    sample.assert_is_the_sample(read_files(path))


def test_an_error_cell_in_xlsb(tmp_path):
    rows = [HEADINGS.split(","), ["A", 45000, 45010, 1], ["A", 45000, 45000.123, 1]]
    path = write_xlsb(tmp_path / "book.xlsb", rows)
    # The writer has no error cells, so a BrtCellReal is changed to a BrtCellError of #N/A.
    real = b"\x05\x10(.{8})" + re.escape(struct.pack("<d", 45000.123))
    rewrite(path, "xl/worksheets/sheet1.bin", lambda data: re.sub(real, b"\x03\x09\\1\x2a", data))
    assert details(read_files(path)) == [(3, "error in a cell", 'Receipt date is "#N/A"')]


@pytest.mark.parametrize("suffix", ["xlsx", pytest.param("xls", marks=BY_CALC)])
def test_unformatted_serial_numbers_follow_the_workbooks_date_system(tmp_path, calc_folder, suffix):
    rows = [HEADINGS.split(","), ["A", serial("2024-03-01") - 1462, "2024-03-11", 1]]
    path = write_xlsx(tmp_path / "book.xlsx", {"Orders": rows}, date_1904=True)
    assert lead_times(
        read_files(path if suffix == "xlsx" else convert(path, suffix, calc_folder))
    ) == [10]


def test_a_formula_with_no_saved_result_is_not_an_open_order(tmp_path):
    book = openpyxl.Workbook()
    for row in HEADINGS.split(","), ["A", 45000, 45010, 1], ["A", 45000, "=B3+10", 1]:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    detail = 'Receipt date is "#UNCALCULATED!"'
    assert details(read_files(tmp_path / "book.xlsx")) == [(3, "error in a cell", detail)]


def test_a_formula_that_gives_an_empty_text_is_one(tmp_path):
    rows = [HEADINGS.split(","), ["A", 45000, 45010, 1], ["A", 45000, "#N/A", 1]]
    path = write_xlsx(tmp_path / "book.xlsx", {"Orders": rows})
    rewrite(path, SHEET, lambda xml: xml.replace(b't="e"', b't="str"').replace(b"#N/A", b""))
    assert lead_times(read_files(path)) == [10, None]


@pytest.mark.parametrize("addresses", [True, False])
def test_errors_are_found_anywhere_in_a_long_sheet(tmp_path, addresses):
    rows = [HEADINGS.split(","), *(["A", 45000, 45010, 1] for _ in range(9000))]
    rows[5000][2] = rows[-1][3] = "#N/A"
    path = write_xlsx(tmp_path / "book.xlsx", {"Orders": rows})
    if not addresses:
        rewrite(path, SHEET, lambda xml: re.sub(rb' r="\w+"', b"", xml))
    assert [line.row for line in read_files(path).left_out] == [5001, 9001]


def test_a_damaged_workbook_gets_a_message(tmp_path):
    path = write_xlsx(tmp_path / "book.xlsx", {"Orders": sample.ORDERS})
    rewrite(path, SHEET, lambda xml: xml[: len(xml) // 2])
    with pytest.raises(InputError, match="book.xlsx, sheet Orders is damaged"):
        read_files(path)


def test_a_workbook_with_a_password_gets_a_message(tmp_path):
    from msoffcrypto.format.ooxml import OOXMLFile

    path = write_xlsx(tmp_path / "book.xlsx", {"Orders": sample.ORDERS})
    with path.open("rb") as clear, (tmp_path / "locked.xlsx").open("wb") as locked:
        OOXMLFile(clear).encrypt("secret", locked)
    with pytest.raises(InputError, match="locked.xlsx has a password"):
        read_files(tmp_path / "locked.xlsx")
