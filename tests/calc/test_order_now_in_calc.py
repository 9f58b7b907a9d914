"""Working on Order now, the Mapping and the Plan in a real Calc."""

import subprocess

import pytest
from xlsxwriter.utility import xl_rowcol_to_cell

from tests.addin.two_weeks import (
    WEEKS,
    export,
    on_order_now,
    paste,
    play_two_weeks,
    saved_lines,
    type_on_order_now,
)
from tests.calc.account import ROOT
from xl_crossover import layout
from xl_crossover.service.commands import BUTTONS

pytestmark = pytest.mark.slow

LABELS = {button.key: button.label for button in BUTTONS}


class CalcHost:
    def __init__(self, calc, account):
        self.calc, self.account = calc, account

    def paste(self, sheet, rows):
        if sheet not in self.calc.sheet_names():
            self.calc.evaluate(f"document.Sheets.insertNewByName({sheet!r}, 0)")
        self.calc.clear(f"{sheet}.A1:Z999")
        self.calc.put(f"{sheet}.A1", rows)

    def rows(self, sheet):
        return self.calc.sheet(sheet)

    def type(self, sheet, row, column, value):
        self.calc.put(f"{sheet}.{xl_rowcol_to_cell(row - 1, column - 1)}", [[value]])

    def pick(self, sheet, row, column, choice):
        """On the keyboard: Alt+Down opens the list, and it follows what is typed."""
        cell = f"{sheet}.{xl_rowcol_to_cell(row - 1, column - 1)}"
        self.keys(cell, "key", "alt+Down")
        for keys in (("type", choice), ("key", "Return")):
            self._send(*keys)
        assert self.calc.value(cell) == choice

    def keys(self, cell, *keys):
        self.calc.pose(1500, 1000)
        self._send("mousemove", "700", "800", "click", "1")  # keys follow the mouse
        self.calc.select(cell)
        self._send(*keys)

    def press(self, key):
        return self.calc.choose(LABELS[key])

    def sheet_shown(self):
        return self.calc.evaluate("document.CurrentController.ActiveSheet.Name")

    def _send(self, *keys):
        subprocess.run(["xdotool", *keys], env=self.account.environment, check=True)
        self.calc.settle()


@pytest.fixture
def host(calc, account):
    return CalcHost(calc, account)


@pytest.fixture
def planned(host):
    sheets = export(WEEKS, on_hand={"00123": 0, "B-2": 1, "C-3": 2})
    paste(host, {"Orders": sheets["Orders"], "SKUs": sheets["SKUs"]})
    host.press("recompute")
    return host


def sort_descending(calc, table, column):
    field = "'com.sun.star.table.TableSortField'"
    key = f"uno.createUnoStruct({field}, Field={column}, IsAscending=False)"
    keys = f"uno.Any('[]' + {field}, ({key},))"
    calc.evaluate(f"cells.sort(options(SortFields={keys}, ContainsHeader=True))", table)


def test_two_weeks(host):
    host.calc.save(host.account.home / "shop.ods")
    play_two_weeks(host, host.account.home)


@pytest.mark.parametrize("name", ["typed.ods", "typed.xlsx"])
def test_the_command_line_honours_a_quantity_in_a_saved_workbook(planned, name):
    home = planned.account.home
    type_on_order_now(planned, "00123", layout.YOUR_QUANTITY, 77)
    planned.calc.save(home / name)
    status, printed = planned.account.command("plan", name, "--order-lines", "lines.csv")
    assert status == 0 and "Your quantity stands: 1 SKU" in printed
    assert "Acme,00123,77,2.5" in (home / "lines.csv").read_text()
    assert (home / "lines.csv").read_text() == saved_lines(planned)[0].read_text()


def test_a_value_still_being_typed_counts(planned):
    planned.keys("SKUs.C2", "type", "7")
    planned.calc.click(LABELS["recompute"])
    planned.calc.dismiss_message()
    planned.calc.settle()
    assert planned.calc.value("SKUs.C2") == on_order_now(planned, "00123", "On hand") == 7


def test_the_plan_keeps_its_sort_its_filter_and_a_widened_column(planned):
    calc = planned.calc
    table = calc.filter("Plan").replace("$", "")
    sort_descending(calc, table, 0)
    calc.evaluate("keep_only(cells, 'B-2')", table)
    calc.evaluate("setattr(cells.Columns[0], 'Width', 9000)", "Plan.A1")
    calc.put("SKUs.A5", [["A-0", 1, 1]])
    for _ in range(2):
        planned.press("recompute")
        assert calc.read("Plan.A5:A8") == [["C-3"], ["B-2"], ["A-0"], ["00123"]]
        shown = [calc.evaluate("cells.Rows.IsVisible", f"Plan.A{row}") for row in range(5, 9)]
        assert shown == [False, True, False, False]
    assert calc.evaluate("cells.Columns[0].Width", "Plan.A1") == pytest.approx(9000, abs=5)


def test_order_now_may_be_sorted_and_filtered_and_take_a_formula(planned):
    calc, table = planned.calc, "Order now.A4:W10"
    calc.type("Order now.E5", "=6*7")
    sku, in_all = calc.value("Order now.B5"), calc.value("Order now.G2")
    sort_descending(calc, table, 1)
    calc.evaluate("keep_only(cells, 'Zenith')", table)
    assert calc.value("Order now.G2") == in_all
    assert saved_lines(planned)[1][sku]["quantity"] == "42"
    planned.press("recompute")
    assert on_order_now(planned, sku, layout.YOUR_QUANTITY) == 42
    assert calc.value("Order now.G2") == in_all
    assert all(calc.evaluate("[row.IsVisible for row in cells.Rows]", table))


def test_rows_below_a_shorter_result_lose_their_height(planned):
    calc = planned.calc
    calc.evaluate("setattr(cells.Rows, 'Height', 3000)", "Order now.A60")
    planned.press("recompute")
    heights = calc.evaluate("[row.Height for row in cells.Rows]", "Order now.A60:A61")
    assert heights[0] == heights[1] < 1000


def test_order_now_prints_a_page_for_each_supplier(planned):
    for _ in range(2):
        manual = "[at.Position for at in sheet.RowPageBreaks if at.ManualBreak]"
        rows = planned.rows("Order now")
        starts = [rows[row][0] for row in planned.calc.evaluate(manual, "Order now.A1")]
        assert starts == ["Zenith", ""]
        planned.press("recompute")
    page_ends = planned.calc.evaluate(
        "[at.Position for at in sheet.ColumnPageBreaks]", "Order now.A1"
    )
    assert page_ends == [rows[layout.HEADER_ROW - 1].index("Why") + 1]


def test_a_change_is_picked_on_adjustments(planned):
    planned.pick(layout.ADJUSTMENTS_SHEET, 2, 4, "ignore history")


def test_a_workbook_of_version_2_takes_a_quantity_and_keeps_the_users_formulas(host):
    calc = host.calc
    calc.open(host.account.give(ROOT / "tests" / "addin" / "template-version-2.xlsx"))
    calc.type("Start.Z1", "=VLOOKUP('Order now'.B5;'Order now'.B5:E99;4;0)")
    calc.put("Plan.AH4", [["Mine"], [7]])
    host.press("recompute")
    sku = calc.value("Order now.B5")
    type_on_order_now(host, sku, layout.YOUR_QUANTITY, 3)
    host.press("recompute")
    assert calc.value("Start.Z1") == pytest.approx(3 * on_order_now(host, sku, "Unit cost"))
    assert calc.read("Plan.AH4:AH5") == [["Mine"], [7]]
    assert not [cell for row in calc.sheet("One SKU") for cell in row if str(cell).startswith("#")]
