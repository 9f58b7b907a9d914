import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from tests.writing.audit import findings
from tests.writing.plans import plan_of, sku
from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.histories import LeftOut
from xl_crossover.planning.plan import COLUMNS
from xl_crossover.writing import write_plan
from xl_crossover.writing.sheets import lists, result_sheets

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
MIXED = plan_of(
    sku("A", 10, 14, cost=2),
    sku("B", 20, 15, cost=10, crossing="not at all"),
    sku("C", 5, 6, confidence="low"),
    {"sku": "D", "notes": "No usable orders."},
    notes=["Read as weeks. " * 30],
    warnings=["Planned dates were used."],
    left_out=[LeftOut("a.csv", row, "D", "no order date") for row in (2, 3)],
)


def saved(plan, folder):
    write_plan(plan, folder / "plan.xlsx")
    return folder / "plan.xlsx"


def row_of(sheet, label):
    return next(row[1:] for row in sheet.rows if row[0] == label)


@pytest.mark.parametrize("plan", [MIXED, plan_of(), plan_of(*map(sku, AWKWARD))])
def test_passes_openxml_audit(plan, tmp_path):
    assert findings(saved(plan, tmp_path)) == []


def test_has_a_summary_with_a_chart_the_plan_and_the_lines_left_out(tmp_path):
    book = openpyxl.load_workbook(saved(MIXED, tmp_path))
    assert [(sheet.title, sheet["A1"].value) for sheet in book] == list(layout.RESULT_SHEETS)
    assert len(book["Summary"]._charts) == 1
    headings, *rows = book["Plan"].iter_rows(min_row=layout.HEADER_ROW, values_only=True)
    assert headings == tuple(column.heading for column in COLUMNS)
    assert rows == MIXED.rows()
    assert book["Plan"].freeze_panes == "B5"
    assert [cell.value for cell in book["Left out"][6]] == ["a.csv", 3, "D", "no order date", None]


def test_text_stays_text(tmp_path):
    path = saved(plan_of(*map(sku, AWKWARD)), tmp_path)
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("Plan").to_python()
    assert [row[0] for row in rows[layout.HEADER_ROW :]] == AWKWARD
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert not any(cell.hyperlink for cell in cells)


def test_every_value_has_one_style_and_text_has_the_text_format():
    for sheet in result_sheets(MIXED):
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


def test_summary_totals():
    summary, _, _ = result_sheets(MIXED)
    assert row_of(summary, "Against the textbook")[:8] == [3, 5, 5, 0, 2, 8, 50, -42]
    assert row_of(summary, "Against today's levels")[:4] == [0, None, None, None]
    assert row_of(summary, "Freely")[:3] == [2, 15, 20]
    assert row_of(summary, "Low")[:3] == [1, 5, 6]


def test_warnings_and_lines_left_out_are_not_missed():
    summary, plan, _ = result_sheets(MIXED)
    assert "3 of 4 SKUs planned" in summary.rows[1][0]
    assert "1 warning" in summary.rows[2][0] and "1 warning" in plan.rows[2][0]
    lines = [row[0] for row in summary.rows]
    assert "Planned dates were used." in lines and "2 lines: no order date" in lines


def test_the_chart_has_the_same_cells_for_any_plan_and_shows_the_largest_changes():
    many = plan_of(*(sku(f"S{n}", 100, 100 + n * (-1) ** n) for n in range(1, 31)))
    summaries = [result_sheets(plan)[0] for plan in (many, MIXED, plan_of())]
    (data,) = {summary.chart.data for summary in summaries}
    in_units, in_money, empty = (
        [row[:2] for row in summary.rows[data.top - 1 : data.bottom]] for summary in summaries
    )
    assert in_units[0] == empty[0] == ["SKU", "Units freed vs textbook"]
    assert [row[1] for row in in_units[1:]] == [30, 28, 26, 24, 22, -21, -23, -25, -27, -29]
    assert in_money[:4] == [["SKU", "Money freed vs textbook"], ["A", 8], ["B", -50], [None, None]]


@pytest.mark.parametrize(
    ("key", "value", "shown"),
    [
        ("base_stock", 64.0, "#,##0"),
        ("base_stock", 0.00432, "#,##0.00000"),
        ("service_level", 0.95, "0.0%"),
        ("service_level", 0.9999, "0.00%"),
    ],
)
def test_no_number_is_rounded_out_of_sight(tmp_path, key, value, shown):
    sheet = openpyxl.load_workbook(saved(plan_of({"sku": "A", key: value}), tmp_path))["Plan"]
    assert [cell.number_format.split("_")[0] for cell in sheet[5] if cell.value == value] == [shown]


def test_text_is_cut_to_what_a_cell_holds():
    notes = result_sheets(plan_of(sku("A", notes="😀" * 20_000)))[1].rows[-1][-1]
    assert notes.endswith("😀...")
    assert 32_760 < len(notes.encode("utf-16-le")) / 2 <= 32_767


def test_more_rows_than_a_sheet_holds(monkeypatch):
    monkeypatch.setattr(lists, "MAX_LINES", 1)
    with pytest.raises(InputError, match="Save it as .csv"):
        result_sheets(MIXED)
    _, _, left_out = result_sheets(plan_of(left_out=MIXED.left_out))
    assert len(left_out.rows) == layout.HEADER_ROW + 1
    assert "2 lines" in left_out.rows[1][0] and "Only the first 1" in left_out.rows[2][0]
