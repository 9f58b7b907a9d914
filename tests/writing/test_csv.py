import csv
import io
import subprocess
import sys

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.writing.libreoffice import convert, needs_libreoffice
from tests.writing.plans import plan_of, sku
from xl_crossover.histories import LeftOut
from xl_crossover.planning.plan import COLUMNS
from xl_crossover.writing.output_files import plan_csv, write_left_out, write_plan

FORMULA_LIKE = ["=A1", "+1+1", "-A1", "@SUM(1)", " =1+1", '"=1+1']


def read_back(plan):
    return list(csv.DictReader(io.StringIO(plan_csv(plan), newline="")))


def test_header_is_the_column_keys_even_with_no_skus():
    assert plan_csv(plan_of()) == ",".join(column.key for column in COLUMNS) + "\n"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (64.0, "64"),
        (7, "7"),
        (-12.5, "-12.5"),
        (-0.0, "0"),
        (0.1 + 0.2, "0.3"),
        (1 / 3, "0.33333333333333"),
        (7_300_000_001.0, "7300000001"),
        (None, ""),
    ],
)
def test_numbers(value, text):
    assert read_back(plan_of({"sku": "A", "safety_stock": value}))[0]["safety_stock"] == text


@pytest.mark.parametrize(
    "code", ["00123", "1-2", "A+B", "Müller 螺丝", '3/4", long', "a\rb", "a; b"]
)
def test_ordinary_codes_are_unchanged(code):
    assert read_back(plan_of(sku(code)))[0]["sku"] == code


@pytest.mark.parametrize("code", FORMULA_LIKE)
def test_formula_like_text_gets_an_apostrophe(code):
    assert read_back(plan_of(sku(code)))[0]["sku"] == "'" + code


def test_no_formula_appears_where_excel_splits_at_semicolons():
    assert read_back(plan_of(sku("A", notes="x;=1+1")))[0]["notes"] == "x;'=1+1"


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text(alphabet='aé=+-@,;" \t\r\n', min_size=1))
def test_any_text_keeps_its_field_and_gains_only_apostrophes(text):
    (row,) = read_back(plan_of(sku(text, notes=text)))
    assert row["sku"].replace("'", "") == row["notes"].replace("'", "") == text
    assert row["base_stock"] == "10"
    assert not row["sku"].lstrip().startswith(tuple("=+-@"))


def test_only_a_file_with_other_letters_has_the_mark_that_excel_needs(tmp_path):
    path = tmp_path / "plan.csv"
    write_plan(plan_of(sku("Müller")), path)
    assert path.read_bytes().startswith(b"\xef\xbb\xbfsku,")
    assert "Müller" in path.read_text("utf-8")
    write_plan(plan_of(sku("Miller")), path)
    assert path.read_bytes().startswith(b"sku,")


def test_lines_left_out(tmp_path):
    path = tmp_path / "left.csv"
    write_left_out(plan_of(left_out=[LeftOut("a.csv", 7, "=B", "no date", "x, y")]), path)
    assert path.read_text() == 'source,row,sku,reason,detail\na.csv,7,\'=B,no date,"x, y"\n'
    write_left_out(plan_of(), path)
    assert path.read_text() == "source,row,sku,reason,detail\n"


def test_csv_and_sheets_do_not_load_xlsxwriter():
    code = "import sys, xl_crossover.writing.output_files; sys.exit('xlsxwriter' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.slow
@needs_libreoffice
def test_a_spreadsheet_finds_no_formula_and_keeps_negative_numbers(tmp_path):
    path = tmp_path / "plan.csv"
    write_plan(plan_of(*(sku(code, safety_stock=-2.5) for code in FORMULA_LIKE)), path)
    with path.open("a") as stream:
        stream.write("=1+1\n")  # shows that this spreadsheet does evaluate formulas in CSV
    sheet = openpyxl.load_workbook(convert(path, "xlsx", tmp_path)).active
    assert [cell.data_type for cell in sheet["A"][1:]] == ["s"] * len(FORMULA_LIKE) + ["f"]
    assert -2.5 in [cell.value for cell in sheet[2]]
