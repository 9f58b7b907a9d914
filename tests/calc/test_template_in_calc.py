"""A planner's day in a real Calc: the template, their own orders, Recompute, saving."""

import re
from functools import cache

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

from tests.calc.account import ROOT
from tests.calc.one_sku import assert_curves_are_whole, history, plan_in, shown
from tests.shared_data import shared_file
from tests.writing.audit import findings
from xl_crossover import layout, udfs
from xl_crossover.template.chosen_sku import ALL_WELL
from xl_crossover.template.link import unzipped, zipped

pytestmark = pytest.mark.slow

INPUT_SHEETS = (layout.ORDERS_SHEET, layout.DEMAND_SHEET, layout.SKUS_SHEET)
RESULT_SHEETS = [sheet.name for sheet in layout.RESULT_SHEETS]
RECOMPUTE = "Recompute SKU list"
ORDERS = [
    ["SKU", "Order date", "Receipt date", "Quantity"],
    *(["A", 45663 + 7 * week, 45677 + 7 * week, 10] for week in range(12)),
]


@cache
def stored_values(path):
    return openpyxl.load_workbook(path, data_only=True)


def differences(calc, path, names=None):
    """The cells of a file whose stored values are not what Calc shows."""
    found = []
    book = stored_values(path)
    for name in names or book.sheetnames:
        rows = calc.sheet(name)
        for cell in (cell for row in book[name] for cell in row if cell.value is not None):
            stored = to_excel(cell.value) if cell.is_date else cell.value
            value = rows[cell.row - 1][cell.column - 1]
            if value != stored and value != pytest.approx(stored, rel=1e-12, abs=1e-9):
                found.append((name, cell.coordinate, stored, value))
    return found


def with_short_sheets(path):
    """A copy with no row after the 49th. The audit takes long over many rows of one kind."""
    parts = unzipped(path.read_bytes())
    later_rows = re.compile(rb'<row r="([5-9]\d|\d{3,})".*(?=</sheetData>)', re.DOTALL)
    short = path.with_stem("short")
    short.write_bytes(zipped({name: later_rows.sub(b"", xml) for name, xml in parts.items()}))
    return short


def formulas(path):
    """By sheet and cell."""
    return {
        (sheet.title, cell.coordinate): getattr(cell.value, "text", cell.value)
        for sheet in openpyxl.load_workbook(path)
        for row in sheet
        for cell in row
        if cell.data_type == "f"
    }


def chosen_cell(calc):
    return (
        calc.evaluate("document.NamedRanges.Chosen_SKU.Content").replace("$", "").replace("'", "")
    )


def errors_on(calc, name):
    return [cell for row in calc.sheet(name) for cell in row if re.match("#[A-Z]|Err:", str(cell))]


def planned_levels(calc):
    return {row[0]: row[2] for row in calc.sheet(layout.PLAN.name)[layout.HEADER_ROW :] if row[0]}


def assert_one_sku_is_live(calc, sku, level):
    calc.put(chosen_cell(calc), [[sku]])
    rows = calc.sheet("One SKU")
    figures = {row[0]: row[1] for row in rows}
    assert errors_on(calc, "One SKU") == [], sku
    assert figures["Recommended base stock"] == level, sku
    assert not [cell for row in rows for cell in row if "No live figures" in str(cell)], sku


def test_every_formula_of_the_template_equals_its_stored_value(running, template):
    running.open(template)
    running.calculate()
    assert differences(running, template) == []
    assert ALL_WELL in [cell for row in running.sheet("One SKU") for cell in row]
    assert not running.evaluate('document.CurrentController.hasInfobar("enablecontent")')


def test_a_workbook_of_version_1_recomputes(running, account):
    running.open(account.give(ROOT / "tests" / "addin" / "template-version-1.xlsx"))
    running.put("Plan.AC4", [["Reorder point"], [7]])
    running.put("SKUs.K1", [["On hand"], [0], [3]])
    for _ in range(2):
        message = running.choose(RECOMPUTE)
        assert "Order now:" in message and "where its new columns would go" in message
    assert running.sheet_names()[-4:] == ["Order now", "Suppliers", "Mapping", "Adjustments"]
    assert running.read("Plan.AC4:AC5") == [["Reorder point"], [7]]
    assert running.value("Summary.A35") == layout.TRACK_RECORD_HEADING
    assert_one_sku_is_live(running, *list(planned_levels(running).items())[1])


def test_the_usaid_orders_give_the_command_lines_plan(running, account, template):
    orders = account.give(shared_file("usaid_deliveries.csv"))
    expected = account.home / "plan.xlsx"
    assert account.command("plan", orders, "-o", expected)[0] == 0
    running.open(template)
    for name in INPUT_SHEETS:
        running.clear(f"{name}.A1:ZZ20000")
    running.paste_csv("Orders.A1", orders)

    assert running.shows("Crossover")
    assert "184 SKUs" in running.choose(RECOMPUTE)
    assert differences(running, expected, [layout.PLAN.name, layout.SUPPLIERS.name]) == []
    plan = plan_in(running)
    assert len(plan) == 184
    for sku, planned in list(plan.items())[::12]:
        figures, level = shown(running, sku), planned["Base stock"]
        assert figures["Recommended base stock"] == ("-" if level == "" else level)
        if level:
            assert figures["status"].startswith("Live"), sku
            assert max(history(running).values()) > 0
            assert_curves_are_whole(running)


def test_one_sku_is_live_for_a_planners_own_orders(running, template):
    running.open(template)
    for name in INPUT_SHEETS:
        running.clear(f"{name}.A1:ZZ20000")
    running.put("Orders.A1", ORDERS)
    running.click(RECOMPUTE)  # on the toolbar
    assert "1 SKU" in running.dismiss_message()
    assert_one_sku_is_live(running, "A", udfs.CROSSOVER_PLAN(ORDERS)[1][2])


@pytest.mark.parametrize("suffix", [".ods", ".xlsx"])
def test_a_saved_workbook_opens_live_and_recomputes(running, account, template, suffix):
    running.open(template)
    running.save(account.home / f"saved{suffix}")
    running.open(account.home / f"saved{suffix}")
    first, before, plan = shown(running)["sku"], history(running), plan_in(running)
    figures, planned = shown(running, "DEMO-114"), plan["DEMO-114"]
    assert figures["Recommended base stock"] == planned["Base stock"]
    assert (figures["Order today"], figures["status"]) == (planned["Order quantity"], ALL_WELL)
    assert history(running) != before

    shown(running, first)
    running.calculate()
    assert differences(running, template) == []
    levels = planned_levels(running)
    assert "30 SKUs" in running.choose(RECOMPUTE)
    assert planned_levels(running) == levels


def test_a_copy_for_excel_keeps_every_formula(running, account, template):
    running.open(template)
    running.put("Start.Z1", [[2], [4]])
    running.type("Start.AA1", "=SHORTFALL_MEAN(Z:Z;10)")
    assert running.value("Start.AA1") == 40
    running.save(account.home / "mine.ods")
    copy = account.home / "mine for Excel.xlsx"
    assert str(copy) in running.choose("Save a copy for Excel")

    def calls(formula):
        return re.findall(r"[\w.\[\]!]+\(", re.sub(r'"[^"]*"|(TRUE|FALSE)\(', "", formula))

    before, after = formulas(template), formulas(copy)
    assert after.pop(("Start", "AA1")) == "=[1]!SHORTFALL_MEAN((Z:Z),10)"
    assert {at: calls(formula) for at, formula in after.items()} == {
        at: calls(formula) for at, formula in before.items()
    }
    (link,) = openpyxl.load_workbook(copy)._external_links
    assert link.file_link.Target == layout.ADDIN_NAME
    # Calc's own files have no theme, which Excel does not need.
    assert [
        finding for finding in findings(with_short_sheets(copy)) if "theme" not in finding
    ] == []
    running.open(copy)
    running.calculate()
    assert differences(running, template) == []


def test_recompute_writes_the_command_lines_sheets_and_styles(calc, account):
    codes = ["00123", "=A1", "'quoted", "1-2"]
    rows = [ORDERS[0], *([code, *line[1:]] for code in codes for line in ORDERS[1:])]
    calc.put("A1", rows)
    calc.save(account.home / "orders.xlsx")
    expected = account.home / "styled.xlsx"
    assert account.command("plan", "orders.xlsx", "-o", expected)[0] == 0
    calc.choose(RECOMPUTE)
    assert calc.sheet_names() == ["Sheet1", *RESULT_SHEETS, layout.ADJUSTMENTS_SHEET]
    assert differences(calc, expected, RESULT_SHEETS[1:-1]) == []
    assert sorted(planned_levels(calc)) == sorted(codes)
    cells = [f"Plan.{column}{row}" for column in "ABCDEFGHIJKL" for row in (1, 2, 4, 5, 8)]
    cells = [cell for cell in cells if calc.value(cell) != ""]
    written = calc.filter("Plan"), [calc.looks(cell) for cell in cells]
    calc.open(expected)
    assert written == (calc.filter("Plan"), [calc.looks(cell) for cell in cells])


def everything(calc):
    sheets = {name: calc.sheet(name) for name in calc.sheet_names()}
    del sheets[layout.MAPPING.name]  # it is written even when there is no plan
    return sheets, calc.looks("Plan.C5"), calc.looks("Plan.C6"), calc.filter("Plan")


def test_undo_and_redo_move_between_two_plans(calc):
    calc.put("A1", ORDERS)
    calc.choose(RECOMPUTE)
    calc.put("Sheet1.A14", [["B", *line[1:]] for line in ORDERS[1:]])
    before = everything(calc)
    calc.choose(RECOMPUTE)
    after = everything(calc)
    calc.evaluate("document.UndoManager.undo()")
    assert everything(calc)[:-1] == before[:-1] != after[:-1]  # the filter keeps its new size
    calc.evaluate("document.UndoManager.redo()")
    assert everything(calc)[:-1] == after[:-1]


def planned_twice(calc, spoil):
    """Plan, change the orders, let `spoil` act, and plan again. The earlier plan must stand."""
    calc.put("A1", ORDERS)
    calc.choose(RECOMPUTE)
    calc.put("Sheet1.A14", [["B", *line[1:]] for line in ORDERS[1:]])
    spoil()

    before = everything(calc)
    message = calc.choose(RECOMPUTE)
    assert everything(calc) == before
    assert message.startswith("No new plan was written.")
    return message


def test_input_that_cannot_be_read_leaves_the_earlier_plan(calc):
    planned_twice(calc, lambda: calc.clear("Sheet1.B1:C30"))


def test_a_protected_result_is_refused(calc):
    message = planned_twice(calc, lambda: calc.evaluate('sheet.protect("")', "Plan.A1"))
    assert "Sheet 'Plan' is protected" in message


def test_a_failure_on_the_last_sheet_takes_back_the_others(calc):
    message = planned_twice(calc, lambda: calc.type(f"{RESULT_SHEETS[-1]}.A50:Z50", "=1"))
    assert "array formula" in message


def test_a_shorter_plan_replaces_a_filtered_one_and_spares_the_planners_columns(calc):
    calc.put("A1", [*ORDERS, *(["B", *line[1:]] for line in ORDERS[1:])])
    calc.choose(RECOMPUTE)
    calc.put("Plan.CA5", [["mine"]])
    calc.evaluate("keep_only(cells, 'B')", calc.filter("Plan").replace("$", ""))
    assert not calc.evaluate("cells.Rows.IsVisible", "Plan.A5")
    calc.clear("Sheet1.A14:D30")
    calc.choose(RECOMPUTE)
    assert list(planned_levels(calc)) == ["A"] and calc.value("Plan.CA5") == "mine"
    assert calc.evaluate("cells.Rows.IsVisible", "Plan.A6")
