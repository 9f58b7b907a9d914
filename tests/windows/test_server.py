"""The Python process behind the add-in: its import path, and the ribbon's bulk requests."""

from datetime import date, time

import pytest
from python_calamine import CalamineWorkbook

from tests.windows.excel import running_excel
from tests.windows.wine import CHECKOUT, bed
from xl_crossover import layout, planning
from xl_crossover.reading import sources
from xl_crossover.writing.sheets.results import result_sheets

TEMPLATE = CHECKOUT / "workbook" / "xl-crossover-template.xlsx"


def test_python_files_in_the_current_folder_or_on_pythonpath_are_not_imported(windows, addin):
    downloads = windows.local(r"D:\Downloads")
    downloads.mkdir()
    marker = windows.local(r"D:\imported.txt")
    for module in ("sitecustomize", "xlwings", "numpy", "xl_crossover"):
        (downloads / f"{module}.py").write_text(r"open(r'D:\imported.txt', 'w').close()")
    variables = {"PYTHONPATH": r"D:\Downloads"}

    with running_excel(windows, addin, variables, folder=r"D:\Downloads") as excel:
        assert excel.formula("SIGMA_N_BOUND", 6, 4) == pytest.approx(1.519671)
        excel.invoke("Exec", "import os, sys; assert not {'', os.getcwd()} & set(sys.path)")
    assert not marker.exists()

    windows.check(bed.PYTHON, "-c", "pass", variables=variables)
    assert marker.exists(), "a plain Python does import them"


def test_the_ribbons_requests_give_the_command_lines_plan(excel):
    def as_value2(cell):
        if isinstance(cell, date):
            return float(cell.toordinal() - date(1899, 12, 30).toordinal())
        if isinstance(cell, time):  # a zero in a cell that is formatted as a date
            return 0.0
        return None if cell == "" else cell

    book = CalamineWorkbook.from_path(TEMPLATE)
    sheets = {}
    for name in book.sheet_names:
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        sheets[name] = [list(map(as_value2, row)) for row in rows]

    written = excel.recompute(sheets)[layout.PLAN.name]

    results = result_sheets(planning.make_plan(sources.read_files(TEMPLATE)))
    (expected,) = [sheet for sheet in results if sheet.name == layout.PLAN.name]
    assert len(written) == len(expected.rows) > 20
    for row, wanted in zip(written, expected.rows, strict=True):
        assert row == pytest.approx(["" if cell is None else cell for cell in wanted])


def test_a_long_text_in_a_table_crosses_com_whole(excel):
    sku = "Łódź " * 80 + "1"
    orders = [["SKU", "Order date", "Receipt date", "Quantity"]]
    orders += [[sku, 45000 + 7 * week, 45010 + 7 * week, 5] for week in range(20)]
    assert excel.recompute({"Orders": orders})[layout.PLAN.name][layout.HEADER_ROW][0] == sku
