import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from tests.writing.audit import findings
from tests.writing.plans import COLUMN, FULL, TABLE, VALUE, plan_of, plan_to_order, purchase, sku
from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.planning.plan import COLUMNS
from xl_crossover.writing.output_files import write_plan
from xl_crossover.writing.sheets import Destination, results
from xl_crossover.writing.sheets.results import result_sheets

AWKWARD = [
    "00123",
    "1-2",
    "=A1",
    "{=A1}",
    "#N/A",
    "http://a.b",
    "<r>&</r>",
    "_x0041_",
    "a\x01b",
    "螺丝",
]


def saved(plan, folder):
    write_plan(plan, folder / "plan.xlsx")
    return folder / "plan.xlsx"


@pytest.mark.slow
@pytest.mark.parametrize(
    "plan", [FULL, plan_of(), plan_of(*map(sku, AWKWARD), mapping=[TABLE, COLUMN, VALUE])]
)
def test_passes_openxml_audit(plan, tmp_path):
    assert findings(saved(plan, tmp_path)) == []


def test_has_every_result_sheet(tmp_path):
    book = openpyxl.load_workbook(saved(FULL, tmp_path))
    assert [(sheet.title, sheet["A1"].value) for sheet in book] == list(layout.RESULT_SHEETS)
    assert len(book["Summary"]._charts) == 3
    headings, *rows = book["Plan"].iter_rows(min_row=layout.HEADER_ROW, values_only=True)
    assert headings == tuple(column.heading for column in COLUMNS)
    assert rows == FULL.rows()
    assert book["Plan"].freeze_panes == "B5"
    assert [cell.value for cell in book["Left out"][6]] == ["a.csv", 3, "D", "no order date", None]


def test_text_stays_text(tmp_path):
    path = saved(plan_to_order(*(purchase(text, supplier=text) for text in AWKWARD)), tmp_path)
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("Order now").to_python()
    assert [row[:2] for row in rows[layout.HEADER_ROW :] if row[1]] == [[t, t] for t in AWKWARD]
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("Plan").to_python()
    assert [row[0] for row in rows[layout.HEADER_ROW :]] == AWKWARD
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n", "f"}
    assert all(cell.column_letter == "W" for cell in cells if cell.data_type == "f")  # ours
    assert not any(cell.hyperlink for cell in cells)


def test_every_value_has_one_style_and_text_has_the_text_format():
    version_1 = Destination(versions={layout.SUMMARY: 1}, room={layout.PLAN: 28})
    for sheet in result_sheets(FULL) + result_sheets(FULL, version_1) + result_sheets(plan_of()):
        formats = [
            ((row, column), style.number_format)
            for area, style in sheet.styles
            for row in range(area.top, area.bottom + 1)
            for column in range(area.left, area.right + 1)
        ]
        by_cell = dict(formats)
        assert len(by_cell) == len(formats)
        for row, values in enumerate(sheet.rows, start=1):
            assert len(values) == len(sheet.widths)
            for column, value in enumerate(values, start=1):
                assert value is None or (by_cell[row, column][0] == "@") == isinstance(value, str)


@pytest.mark.parametrize(
    ("key", "value", "shown"),
    [
        ("base_stock", 64.0, "#,##0"),
        ("base_stock", 0.00432, "#,##0.00000"),
        ("order_quantity", 1362.125, "#,##0.000"),
        ("service_level", 0.95, "0.0%"),
        ("service_level", 0.9999, "0.00%"),
    ],
)
def test_no_number_is_rounded_out_of_sight(tmp_path, key, value, shown):
    sheet = openpyxl.load_workbook(saved(plan_of({"sku": "A", key: value}), tmp_path))["Plan"]
    assert [cell.number_format.split("_")[0] for cell in sheet[5] if cell.value == value] == [shown]


def test_text_is_cut_to_what_a_cell_holds():
    *_, plan, _, _ = result_sheets(plan_of(sku("A", notes="😀" * 20_000)))
    notes = plan.rows[-1][plan.rows[-2].index("Notes")]
    assert notes.endswith("😀...")
    assert 32_760 < len(notes.encode("utf-16-le")) / 2 <= 32_767


def test_more_rows_than_a_sheet_holds(monkeypatch):
    monkeypatch.setattr(results, "MAX_LINES", 1)
    with pytest.raises(InputError, match="Save it as .csv"):
        result_sheets(FULL)
    *_, left_out, _ = result_sheets(plan_of(left_out=FULL.left_out))
    assert len(left_out.rows) == layout.HEADER_ROW + 1
    assert "2 lines" in left_out.rows[1][0] and "Only the first 1" in left_out.rows[2][0]


def test_a_long_name_wraps_so_that_the_frozen_column_leaves_room_for_the_figures(tmp_path):
    sheet = openpyxl.load_workbook(saved(plan_of(sku("long name " * 15)), tmp_path))["Plan"]
    assert sheet.column_dimensions["A"].width < 65 and sheet["A5"].alignment.wrap_text
    assert sheet.row_dimensions[5].height == 3 * 15
