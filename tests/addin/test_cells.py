"""The generated wrappers, called from cells."""

import dataclasses
import subprocess
import sys

import pytest

from xl_crossover.udfs import DECLARATIONS


def sent_last(excel):
    return excel.windows.requests[-1][3:]


@pytest.mark.parametrize("name", DECLARATIONS)
def test_every_wrapper_gives_its_example(excel, name):
    example = DECLARATIONS[name].example
    formula = f"INDEX({example.call},{example.cell[0]},{example.cell[1]})" if example.cell else ""
    is_text = isinstance(example.answer, str)
    answer = example.answer if is_text else pytest.approx(example.answer, rel=1e-5)
    assert excel.result(f"={formula or example.call}") == answer
    assert excel.windows.requests[-1][1] == example.call.name


def test_ranges_give_the_values_of_the_design(excel):
    excel.fill("A1", zip((1, 2, 2, 3, 5, 8, 2, 4), (8, 12, 9, 14, 7, 10, 11, 9), strict=True))
    assert excel.result("=SIGMA_N(A1:A8)") == pytest.approx(1.053269, abs=1e-6)
    assert excel.result('=BASESTOCK_NB(A1:A8,B1:B8,0.95,,"ltd")') == 84
    assert excel.result("=BASESTOCK_EXACT(MEAN_SD(6,4),10,0.95)") == 99


def test_a_failure_is_a_real_error(excel):
    assert excel.error("=BASESTOCK_NB(3,10,0)") == "#NUM!"
    assert excel.error('=BASESTOCK_NB(3,10,"high")') == "#VALUE!"
    assert excel.result("=IFERROR(BASESTOCK_NB(3,10,0),-1)") == -1


@pytest.mark.parametrize("code", ["#N/A", "#DIV/0!", "#REF!", "#NAME?", "#NULL!", "#NUM!"])
def test_an_error_cell_is_passed_on(excel, code):
    excel.fill("A1", [[2], [code], [4]])
    assert excel.error("=SIGMA_N(A1:A3)") == code


def test_whole_columns_are_cut_and_stay_in_step(excel):
    excel.fill("A3", [[100, 110], [107, 112], [114, None]])
    excel.do('Range("A900000").Font.Bold = True')
    excel.result("=CROSSOVER_RATE(A:A,B:B)")
    ordered, received, *_ = sent_last(excel)
    assert ordered == ((None,), (None,), (100,), (107,), (114,))
    assert received == ((None,), (None,), (110,), (112,), (None,))


def test_whole_columns_on_different_sheets_stay_in_step(excel):
    excel.fill("A1", [[100], [107], [114], [121]])
    excel.do('Worksheets.Add.Name = "Other"')
    excel.fill("A1", [[110], [112], [130]])
    excel.result("=CROSSOVER_RATE(Sheet1!A:A,Other!A:A)")
    assert [len(column) for column in sent_last(excel)] == [4, 4]


def test_a_whole_row_is_cut(excel):
    excel.fill("A2", [[2, 4, 6]])
    assert excel.result("=SHORTFALL_MEAN(2:2,10)") == 50
    assert sent_last(excel)[0] == ((2, 4, 6),)


def test_filtered_rows_at_the_end_still_count(excel):
    excel.fill("A1", [["Lead time"], [2], [4], [9]])
    excel.do('Range("A1:A4").AutoFilter 1, "<5"')
    assert excel.result("=SHORTFALL_MEAN(A:A,10)") == 60


def test_whole_columns_with_one_row_are_still_one_sku_per_row(excel):
    excel.fill("A1", [[2, 4, 9]])
    excel.result("=SHORTFALL_MEAN(A:C,10)")
    assert sent_last(excel)[0] == ((2, 4, 9), (None, None, None))


@pytest.mark.parametrize("cells", ["C:C", "C5000:C9000", "C1"])
def test_an_empty_range_is_an_error_that_names_the_argument(excel, cells):
    assert excel.error(f"=SIGMA_N({cells})", "A1") in ("#VALUE!", "#NUM!")
    assert "lead_times" in excel.press("OnExplain")


def test_several_areas_are_refused_not_cut_to_the_first(excel):
    excel.fill("B1", [[2, 4], [3, 9]])
    assert excel.error("=SIGMA_N((B1:B2,C1:C2))", "A1") == "#VALUE!"
    assert "lead_times is several separate ranges" in excel.press("OnExplain")


@pytest.mark.parametrize("received", ["'2024-01-11", 20240111])
@pytest.mark.parametrize(("date1904", "new_year_2024"), [(False, 45292), (True, 43830)])
def test_serial_dates_agree_with_spelled_ones(excel, date1904, new_year_2024, received):
    excel.workbook.Date1904 = date1904
    excel.fill("A1", [["SKU", "Order date", "Receipt date", "Quantity"]])
    excel.fill("A2", [["A", new_year_2024 - 7 * week, received, 5] for week in range(3)])
    assert excel.result("=SUM(LEAD_TIMES(B2:B4,C2:C4))") == 10 + 17 + 24
    excel.result("=CROSSOVER_PLAN(A1:D4)", "A10")
    assert 17 in [pytest.approx(value) for value in excel.cells(1)[10] if value]


def test_a_sku_that_looks_like_an_error_stays_text_in_a_table(excel):
    excel.fill("A1", [["SKU", "Order date", "Receipt date", "Quantity"]])
    excel.fill("A2", [["#NUM! 7", 45000 + day, 45010 + day, 5] for day in range(0, 70, 7)])
    excel.result("=CROSSOVER_PLAN(A1:D11)", "A20")
    assert excel.sheet().value("A21") == "#NUM! 7"


def test_a_fault_of_ours_is_one_line_not_a_traceback(excel, monkeypatch):
    broken = dataclasses.replace(DECLARATIONS["SIGMA_N"], function=lambda *values: 1 / 0)
    monkeypatch.setitem(DECLARATIONS, "SIGMA_N", broken)
    assert excel.error("=SIGMA_N(3)", "A1") == "#VALUE!"
    message = excel.press("OnExplain")
    assert "Please report this: ZeroDivisionError" in message
    assert "\n" not in message


def test_a_cell_does_not_load_the_ribbon_or_the_builder():
    script = (
        "import sys; from xl_crossover.excel import server;"
        "print(server.call('formula', 'SHORTFALL_MEAN', False, 3.0, 10.0),"
        " sys.modules.keys() & {'pyopenvba', 'python_calamine', 'xl_crossover.writing'})"
    )
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert result.stdout == "[[40.0]] set()\n"
