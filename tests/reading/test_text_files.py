"""One sample saved as text in many ways gives the same histories, or a message."""

import csv
import io
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.reading import sample
from tests.reading.tables import HEADINGS, lead_times, quantities, read_bytes, reasons, said, serial
from xl_crossover.errors import InputError
from xl_crossover.reading.files.text_files import read_plain_text
from xl_crossover.reading.sources import read_files
from xl_crossover.reading.values.cells import is_blank


def german(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def saved(
    rows, encoding="utf-8", dates="%Y-%m-%d", numbers=str, above=(), below=(), pad="", **dialect
):
    def text(cell):
        if isinstance(cell, date):
            return dates(cell) if callable(dates) else cell.strftime(dates)
        return numbers(cell) if isinstance(cell, float) else cell or ""

    stream = io.StringIO()
    cells = [[pad + text(cell) + pad for cell in row] for row in rows]
    csv.writer(stream, **dialect).writerows([*above, *cells, *below])
    return stream.getvalue().encode(encoding)


WAYS = {
    "clean": {},
    **{
        name: {"encoding": name}
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "Excel's Unicode text": {"encoding": "utf-16", "delimiter": "\t"},
    "German": {"delimiter": ";", "dates": "%d.%m.%Y", "numbers": german, "encoding": "cp1252"},
    "decimal commas in quotes": {"numbers": german},
    "American": {"dates": "%m/%d/%y %I:%M %p", "numbers": "{:,}".format},
    "British": {"dates": "%d/%m/%Y"},
    "month names": {"dates": "%d-%b-%y"},
    "yyyymmdd": {"dates": "%Y%m%d"},
    "serial numbers": {"dates": lambda day: f"{serial(day):.0f}"},
    "bars": {"delimiter": "|"},
    "LF": {"lineterminator": "\n"},
    "CR": {"lineterminator": "\r"},
    "CR CR LF": {"lineterminator": "\r\r\n"},
    "all quoted": {"quoting": csv.QUOTE_ALL},
    "padded": {"pad": "  "},
    "delimiter declared": {"delimiter": ";", "above": [["sep=", ""]]},
    "titles": {"above": [["Orders, by item; all sites"], [], ["Date", "1 May 2024"], []]},
    "total and footer": {"below": [[], ["Total", "", "12"], [], ["End of the report"]]},
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("demand", [sample.DEMAND_BY_LINE, sample.DEMAND_BY_PERIOD], ids=len)
def test_the_sample_saved_in_any_way_reads_the_same(tmp_path, way, demand):
    (tmp_path / "orders.csv").write_bytes(saved(sample.ORDERS, **WAYS[way]))
    (tmp_path / "demand.xls").write_bytes(saved(demand, **WAYS[way]))
    sample.assert_is_the_sample(read_files(tmp_path / "orders.csv", tmp_path / "demand.xls"))


def test_another_code_page_is_pointed_out_and_can_be_named(tmp_path):
    data = f"{HEADINGS}\nŁożysko,2024-03-01,2024-03-11,5".encode("cp1250")
    assert said(read_bytes(tmp_path, data).notes, "cp1252", "--encoding")
    assert read_bytes(tmp_path, data, encoding="cp1250").skus == ["Łożysko"]


def with_quantities(delimiter, *cells):
    lines = [HEADINGS.split(","), *(["A", "2024-03-01", "2024-03-11", cell] for cell in cells)]
    return saved(lines, delimiter=delimiter)


def test_a_comma_file_has_decimal_points(tmp_path):
    assert quantities(read_bytes(tmp_path, with_quantities(",", "1,200", "850"))) == [1200, 850]
    assert quantities(read_bytes(tmp_path, with_quantities(",", "1.125", "2"))) == [1.125, 2]


@pytest.mark.parametrize("delimiter", ";\t,")
def test_a_point_that_may_mark_thousands_is_asked_about(tmp_path, delimiter):
    data = with_quantities(delimiter, "850", "1.200")
    with pytest.raises(InputError, match='"Quantity" has "1.200" in row 3.*--decimal-mark'):
        read_bytes(tmp_path, data)
    assert quantities(read_bytes(tmp_path, data, decimal_mark="comma")) == [850, 1200]


def test_a_price_column_settles_the_decimal_mark(tmp_path):
    data = "SKU;Bestelldatum;Wareneingang;Menge;Preis\nA;01.03.2024;11.03.2024;1.200;4,50"
    assert quantities(read_bytes(tmp_path, data)) == [1200]


def test_a_lone_column_with_decimal_commas(tmp_path):
    assert lead_times(read_bytes(tmp_path, "Lead time\n10,5\n12\n")) == [10.5, 12]


@pytest.mark.parametrize("last", ["C", 'C 5"'])
def test_a_stray_quotation_mark_swallows_no_line(tmp_path, last):
    lines = (f"{sku},2024-03-01,2024-03-11,5\n" for sku in ('"A', "B", last))
    assert lead_times(read_bytes(tmp_path, f"{HEADINGS}\n{''.join(lines)}")) == [10, 10, 10]


def test_a_cell_may_hold_a_line_break(tmp_path):
    data = f'{HEADINGS},Note\nA,2024-03-01,2024-03-11,5,"two\nlines"\nB,NULL,,5,'
    assert reasons(read_bytes(tmp_path, data)) == {3: "order date not recorded"}


def test_a_line_with_a_stray_delimiter_is_left_out(tmp_path):
    data = f"{HEADINGS}\nA,2024-03-01,2024-03-11,5\nA,2024-03-01,2024-03-11,1,200"
    assert reasons(read_bytes(tmp_path, data)) == {3: "more cells than headings"}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"\r\n,,\r\n", "empty"),
        (HEADINGS, "no lines under them"),
        (b"<html><table>", "web page or XML"),
        (b'<?xml version="1.0"?><Workbook>', "web page or XML"),
        (b"%PDF-1.7", "neither a text table"),
        (bytes(range(256)) * 9, "neither a text table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (HEADINGS.encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_no_table_gets_a_message(tmp_path, data, message):
    with pytest.raises(InputError, match=f"orders.csv.* {message}"):
        read_bytes(tmp_path, data)


def test_a_missing_file_or_a_folder(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read_files(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_files(tmp_path)


# The quick reader of long text files gives the cells that the csv module does, or declines.
PIECES = ["a", "B7", "é", "日", " ", "\xa0", ",", ";", '"', '""', "12345678", "x" * 41]


def assert_as_csv_module(sheet, text, delimiter):
    lines = io.StringIO(text, newline="")
    rows = list(csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True))
    width = max(map(len, rows), default=0)
    rows = [row + [None] * (width - len(row)) for row in rows]
    assert [sheet.row(row) for row in range(len(sheet.codes))] == rows
    assert sheet.filled.tolist() == [[not is_blank(cell) for cell in row] for row in rows]
    for column, cells in enumerate(zip(*rows, strict=True)):
        assert len(set(sheet.codes[:, column].tolist())) == len(set(cells))


@given(st.lists(st.sampled_from([*PIECES, ",", "\n", "\r\n", "\r", "\0"])).map("".join))
def test_any_text_is_read_alike_or_declined(text):
    if sheet := read_plain_text("file", text.encode(), ","):
        assert_as_csv_module(sheet, text, ",")


@given(
    st.lists(st.lists(st.lists(st.sampled_from(PIECES), max_size=3).map("".join), max_size=4)),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_what_a_csv_writer_wrote_is_never_declined(rows, quoting, line_end):
    file = io.StringIO()
    csv.writer(file, delimiter=";", quoting=quoting, lineterminator=line_end).writerows(rows)
    sheet = read_plain_text("file", file.getvalue().encode("utf-8-sig"), ";")
    assert_as_csv_module(sheet, file.getvalue(), ";")


@pytest.mark.parametrize("quote", ["", '"'])
def test_many_distinct_cells_stay_apart(quote):
    numbers = np.random.default_rng(0).integers(20_000, size=30_000).tolist()
    text = "".join(
        f"{quote}PO{number}{quote},{number % 7},SKU-{number:012}\n" for number in numbers
    )
    assert_as_csv_module(read_plain_text("file", text.encode(), ","), text, ",")
