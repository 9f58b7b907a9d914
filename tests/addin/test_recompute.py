"""Recompute SKU list, on the committed template and on a planner's own workbook."""

import openpyxl
import pytest
from pyopenvba.interpreter._values import error

from tests.addin.conftest import TEMPLATE
from tests.addin.excel import trimmed
from xl_crossover import cli, layout, planning
from xl_crossover.service import steps

RESULTS = [kind.name for kind in layout.RESULT_SHEETS]
ADDED = [*RESULTS, layout.ADJUSTMENTS_SHEET]
HEADINGS = ["SKU", "Order date", "Receipt date", "Quantity"]
SETTINGS = {
    "Calculation": "xlCalculationSemiautomatic",
    "ScreenUpdating": "True",
    "EnableEvents": "True",
    "DisplayAlerts": "True",
    "StatusBar": '"Busy with something else"',
    "EnableCancelKey": "xlInterrupt",
}


def order_lines(*skus):
    days = range(45000, 45070, 7)
    return [[f"'{sku}", day, day + 10 + day % 3 * 9, 5] for sku in skus for day in days]


@pytest.fixture
def own(excel):
    """A planner's own workbook with one export in it. Excel's settings must come back each time."""
    excel.do('ActiveSheet.Name = "Export"')
    excel.fill("B3", [HEADINGS, *order_lines("A", "B", "C")])
    excel.do("\n".join(f"Application.{name} = {value}" for name, value in SETTINGS.items()))
    yield excel
    for name, value in SETTINGS.items():
        assert excel.evaluate(f"Application.{name} = {value}"), name


@pytest.fixture
def planned(own, briefly):
    own.press("OnRecompute")
    assert not own.refused
    return own


def planned_skus(excel, sheet="Plan"):
    return [row[0] for row in excel.cells(sheet)[layout.HEADER_ROW :]]


def replace_orders(excel, *skus):
    excel.do('Sheets("Export").Activate\nRange("B4:E999").ClearContents')
    excel.fill("B4", order_lines(*skus))


def snapshot(excel):
    return {name: excel.cells(name) for name in excel.sheet_names()}


def tables_of(rows):
    """Without lines of text, and to fewer digits than a file keeps."""
    return [
        [round(value, 6) if isinstance(value, float) else value for value in row]
        for row in rows
        if len(row) > 1
    ]


def assert_same_as_the_command_line(excel, source, tmp_path):
    assert cli.main(["plan", str(source), "-o", str(tmp_path / "plan.xlsx")]) == 0
    expected = openpyxl.load_workbook(tmp_path / "plan.xlsx", data_only=True)
    summary, order_now, suppliers, plan, left_out, _ = (
        trimmed(expected[name].values) for name in RESULTS
    )
    assert tables_of(excel.cells("Plan")) == tables_of(plan)
    assert tables_of(excel.cells("Suppliers")) == tables_of(suppliers)
    excel.evaluate('Sheets("Order now").UsedRange.Value2')  # the model calculates only on demand
    # The rest differs only in how it quotes the input: a file has a name.
    assert [row[:8] for row in tables_of(excel.cells("Order now"))] == [
        row[:8] for row in tables_of(order_now)
    ]
    assert tables_of(excel.cells("Summary")) == tables_of(summary)
    assert [row[1:] for row in excel.cells("Left out")] == [row[1:] for row in left_out]
    level = f"C{layout.HEADER_ROW + 1}"
    shown = excel.evaluate(f'Sheets("Plan").Range("{level}").NumberFormat')
    assert shown == expected["Plan"][level].number_format


@pytest.mark.slow
def test_the_template_gets_the_same_plan_as_on_the_command_line(excel, tmp_path):
    excel.open_workbook(TEMPLATE)
    names, orders, cached = excel.sheet_names(), excel.cells("Orders"), excel.cells("Plan")
    sheets = list(excel.workbook.sheets_)
    charts = excel.evaluate('Sheets("Summary").Shapes.Count')
    excel.do("""
        Sheets("Settings").Cells.Find("Service level", , xlValues, xlWhole).Offset(0, 1).Value = 0.8
    """)
    source = excel.save(tmp_path / "edited.xlsx")

    assert "SKUs planned" in excel.press("OnRecompute")
    assert_same_as_the_command_line(excel, source, tmp_path)
    assert excel.cells("Plan") != cached
    assert excel.cells("Orders") == orders
    assert (excel.sheet_names(), excel.workbook.sheets_) == (names, sheets)
    assert excel.evaluate('Sheets("Summary").Shapes.Count') == charts
    assert excel.evaluate("ActiveSheet.Name") == "Order now"


def test_an_own_workbook_gets_the_same_plan_as_on_the_command_line(own, tmp_path, monkeypatch):
    # Blocks so small that some sheet ends in a block of one row.
    monkeypatch.setattr(steps, "CELLS_PER_BLOCK", 60)
    own.fill("B34", [["A", 45100, 45090, 5]])
    source = own.save(tmp_path / "own.xlsx")
    assert "3 SKUs planned. 1 line of input left out." in own.press("OnRecompute")
    assert own.sheet_names() == ["Export", *ADDED]
    assert_same_as_the_command_line(own, source, tmp_path)
    assert own.cells("Left out")[-1][1] == 34
    own.do('Sheets("Plan").Activate')
    assert own.evaluate("ActiveWindow.FreezePanes And ActiveWindow.SplitRow = 4")


def test_demand_under_headings_that_are_real_dates(own, tmp_path):
    own.do('Worksheets.Add.Name = "Sales"')
    own.fill("A1", [["SKU", *(f"2023-{month:02}-01" for month in range(1, 7))]])
    own.fill("A2", [[sku, 30, 0, 45, 28, 31, 40] for sku in "ABC"])
    source = own.save(tmp_path / "own.xlsx")
    own.press("OnRecompute")
    assert_same_as_the_command_line(own, source, tmp_path)
    assert "Sales" in [row[0] for row in own.cells("Mapping") if row]


def test_a_large_sheet_goes_in_blocks_with_progress(own, briefly):
    own.fill("CV2500", [["a stray note"]])
    own.do('Range("XFD1000000").Font.Bold = True')
    progress = []
    own.windows.before_request = lambda _: progress.append(own.evaluate("Application.StatusBar"))
    own.press("OnRecompute")
    blocks = [request[1] for request in own.windows.requests if request[0] == "add_rows"]
    assert [(len(block), len(block[0])) for block in blocks] == [(2000, 100), (500, 100)]
    assert "xl-crossover: reading Export, row 2001 of 2500..." in progress
    assert "xl-crossover: writing Plan, row 1..." in progress
    assert planned_skus(own) == ["A", "B", "C"]


def test_a_sheet_too_large_to_read_is_refused_before_it_is_sent(own):
    own.fill("XFD500000", [["a stray note"]])
    assert "Sheet 'Export' spans" in own.press("OnRecompute")
    assert "add_rows" not in [request[0] for request in own.windows.requests]


def test_a_1904_workbook_is_read_on_its_own_calendar(own, briefly):
    own.workbook.Date1904 = True
    own.fill("B4", [[sku, 43830 - 7 * at, "'2024-01-11", 5] for sku in "ABC" for at in range(10)])
    own.press("OnRecompute")
    headings, first, *_ = own.cells("Plan")[layout.HEADER_ROW - 1 :]
    assert first[headings.index("Lead time mean (days)")] == pytest.approx(10 + 7 * 4.5)


def test_filtered_input_is_read_whole(own, briefly):
    own.do('Range("B3:E33").AutoFilter 1, "A"')
    own.press("OnRecompute")
    assert planned_skus(own) == ["A", "B", "C"]
    assert own.evaluate('Sheets("Export").FilterMode')


def test_skus_stay_the_text_that_they_are(own):
    skus = ["00123", "1-2", "=A1", "'7", "TRUE", "+1", "1e5", "#NUM! 7", "张 é"]
    replace_orders(own, *skus)
    own.press("OnRecompute")
    assert sorted(planned_skus(own)) == sorted(skus)
    assert own.evaluate('Sheets("Plan").UsedRange.HasFormula') is False


def test_long_notes_arrive_whole_and_warnings_reach_the_user(own, monkeypatch):
    note, warnings = "=" + "note " * 2000 + "end", ["Mind the gap.", "Far too long. " * 200]
    make_plan = planning.make_plan

    def with_long_texts(histories):
        plan = make_plan(histories)
        plan.columns["notes"][1] = note
        plan.warnings[:] = warnings
        plan.notes.append("Read thus.")
        return plan

    monkeypatch.setattr(planning, "make_plan", with_long_texts)
    message = own.press("OnRecompute")
    assert note in own.cells("Plan")[layout.HEADER_ROW + 1]
    assert "Warning: Mind the gap." in message and "2 warnings" in message
    assert len(message) < 1024
    assert ["Mind the gap."] in own.cells("Summary") and ["Read thus."] in own.cells("Summary")


def test_a_shorter_plan_leaves_no_stale_rows_even_filtered_or_hidden(planned):
    planned.do("""
        Sheets("Plan").AutoFilter.Range.AutoFilter 1, "<>C"
        Sheets("Plan").Rows(5).Hidden = True
        Sheets("Plan").Columns(2).Hidden = True
        Sheets("Export").Range("H1").Formula = "=Plan!A5"
    """)
    replace_orders(planned, "D")
    planned.press("OnRecompute")
    assert planned_skus(planned) == ["D"]
    assert planned.sheet("Export").value("H1") == "D"
    assert not planned.evaluate('Sheets("Plan").Rows(5).Hidden')
    assert planned.evaluate('Sheets("Plan").Columns(2).Hidden')
    assert planned.evaluate('Sheets("Plan").AutoFilter.Range.Rows.Count') == 2
    assert planned.sheet_names() == ["Export", *ADDED]


def test_the_plan_keeps_its_sort_its_filter_and_a_widened_column(planned):
    planned.do("""
        With Sheets("Plan").AutoFilter
            .Sort.SortFields.Add .Range.Columns(1), xlSortOnValues, xlDescending
            .Sort.Header = xlYes
            .Sort.Apply
            .Range.AutoFilter 1, Array("A", "C", "D"), xlFilterValues
            .Range.AutoFilter 3, ">0", xlAnd, "<1000"
            .Range.AutoFilter 5, ">-1", xlAnd
        End With
        Sheets("Plan").Columns(1).ColumnWidth = 70
        Sheets("Plan").Columns(3).ColumnWidth = 2
    """)
    replace_orders(planned, "A", "B", "C", "D")
    for _ in range(2):
        planned.press("OnRecompute")
        assert planned_skus(planned) == ["D", "C", "B", "A"]
        hidden = [planned.evaluate(f'Sheets("Plan").Rows({row}).Hidden') for row in range(5, 9)]
        assert hidden == [False, False, True, False]
    assert planned.evaluate('Sheets("Plan").AutoFilter.Filters(3).Criteria2') == "<1000"
    assert planned.evaluate('Sheets("Plan").AutoFilter.Filters(5).Criteria1') == ">-1"
    assert planned.evaluate('Sheets("Plan").Columns(1).ColumnWidth') == 70
    assert planned.evaluate('Sheets("Plan").Columns(3).ColumnWidth') > 10


@pytest.mark.parametrize("content", ["Our marketing plan", None])
def test_a_sheet_that_we_did_not_make_is_left_alone(own, briefly, content):
    own.do('Worksheets.Add.Name = "PLAN"')
    own.fill("A1", [[content]])
    before = snapshot(own)
    assert "ours is 'Plan (xl-crossover)'" in own.press("OnRecompute")
    own.press("OnRecompute")
    assert snapshot(own).items() >= before.items()
    assert planned_skus(own, "Plan (xl-crossover)") == ["A", "B", "C"]
    assert len(own.sheet_names()) == 2 + len(ADDED)


def test_a_renamed_plan_is_kept_as_an_archive(planned):
    planned.do('Sheets("Plan").Name = "Plan (2)"')
    replace_orders(planned, "D")
    assert "point at 'Plan (2)' still show the old" in planned.press("OnRecompute")
    assert planned_skus(planned, "Plan (2)") == ["A", "B", "C"]
    assert planned_skus(planned) == ["D"]


def test_columns_beside_the_plan_are_kept_with_a_remark(planned):
    planned.do('Sheets("Plan").Range("AZ5").Value = "Ask the buyer"')
    assert "check that they still line up" in planned.press("OnRecompute")
    assert planned.sheet("Plan").value("AZ5") == "Ask the buyer"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ('Sheets("Export").Cells.Clear', "no table"),
        ('Sheets("Left out").Protect', "'left out' is protected"),
        ("ActiveWorkbook.Protect , True", "workbook is protected"),
        ('Sheets("Order now").Columns(4).Insert', "should be headed 'order quantity'"),
        ('Sheets("Plan").Columns(29).Insert', "should be headed 'demand forecast'"),
        ('Sheets("Plan").Columns(3).Insert', "should be headed 'base stock'"),
        (
            'Sheets("Plan").AutoFilterMode = False\n'
            'Sheets("Plan").ListObjects.Add xlSrcRange, Sheets("Plan").Range("A4:C7"), , xlYes',
            "convert to range",
        ),
        (
            'Sheets("Plan").Range("A1").Value = "Mine"\nSheets("Plan").Rows(4).Clear\n'
            'Worksheets.Add.Name = "Plan (xl-crossover)"',
            "rename either",
        ),
    ],
)
def test_a_refusal_names_the_cause_and_changes_nothing(planned, change, cause):
    replace_orders(planned, "D")
    planned.do(change)
    before = snapshot(planned)
    assert cause in planned.press("OnRecompute").lower()
    assert planned.refused
    assert snapshot(planned) == before


def test_input_that_cannot_be_read_changes_only_the_mapping_and_shows_it(planned):
    planned.do('Sheets("Export").Range("C3").Value = "Colour"')
    before = snapshot(planned)
    assert "order date" in planned.press("OnRecompute") and planned.refused
    assert [name for name, rows in snapshot(planned).items() if rows != before[name]] == ["Mapping"]
    assert planned.evaluate("ActiveSheet.Name") == "Mapping"


def press_escape(excel):
    raise error(18, "User interrupt occurred")


def kill_python(excel):
    excel.windows.end_python()


MOMENTS = [("add_rows",), ("make_plan",), ("steps", "Plan"), ("values", "Left out")]


def striking_once(excel, mishap, moment):
    mishaps = [mishap]

    def strike(request):
        if request[: len(moment)] == moment and mishaps:
            mishaps.pop()(excel)

    return strike


@pytest.mark.parametrize(("mishap", "cause"), [(press_escape, "Stopped"), (kill_python, "again")])
@pytest.mark.parametrize("has_plan", [True, False])
def test_a_run_that_breaks_off_leaves_all_as_it_was(own, briefly, has_plan, mishap, cause):
    if has_plan:
        own.press("OnRecompute")
    replace_orders(own, "00123", "D", "E", "F")
    before = snapshot(own)
    for moment in MOMENTS:
        own.windows.before_request = striking_once(own, mishap, moment)
        message = own.press("OnRecompute")
        assert message.startswith("No new plan was written") and cause in message, moment
        assert snapshot(own) == before, moment
        assert own.evaluate("ActiveSheet.Name") == "Export"
        if has_plan:
            assert own.evaluate('Sheets("Plan").AutoFilter.Range.Rows.Count') == 4
            assert own.evaluate('Sheets("Plan").Range("A4").Font.Bold')
    assert "4 SKUs planned" in own.press("OnRecompute")


def test_if_the_earlier_plan_cannot_be_put_back_the_user_is_told_where_it_is(planned):
    earlier = planned.cells("Plan")

    def lock_the_sheet(request):
        if request[:2] == ("values", "Plan"):
            planned.sheet("Plan").sheet.vba_get("Protect")

    planned.windows.before_request = lock_the_sheet
    message = planned.press("OnRecompute")
    spare = planned.sheet_names()[-1]
    assert f"Do not use sheet 'Plan': it is half written. What it held is on '{spare}'" in message
    assert planned.cells(spare) == earlier
