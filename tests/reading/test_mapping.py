"""What the planner says on the Mapping, and how long it holds. All data is made up."""

from pathlib import Path

import pytest

from tests.reading.tables import (
    VERSION,
    book,
    demand_of,
    doubts,
    lead_times,
    listed,
    mapping_sheet,
    outcome,
    row_of,
    said,
    stopped,
    with_column,
    write_csv,
)
from tests.reading.ten_weeks import LEADS, STOCK, UNITS, day, orders, sales
from tests.reading.workbook_files import write_xlsx
from xl_crossover.errors import InputError
from xl_crossover.mapping_lines import RECOGNISED, TO_CHECK, YOUR_CHOICE
from xl_crossover.reading.sources import read_files

ORDERS = orders()
WRITE_OFF = ["A", day(28), 100, "Zo"]
LEDGER = sales("Type", "Sale", WRITE_OFF)
ANSWER = "Sales,Type,,kind\nSales,Type,Sale,sale\nSales,Type,Zo,not counted"
FIVE_HEADINGS = "Table,Column,Value,Read as,Unit"


def edited(result, column, value="", **cells):
    """The Mapping, after the planner has typed into one of its rows."""
    row = row_of(result, column, value)
    return [line._replace(**cells) if line is row else line for line in result.mapping]


@pytest.fixture(scope="module")
def answered():
    first = outcome(book, Orders=ORDERS, Sales=LEDGER)
    mapping = edited(first, "Type", "Zo", read_as="not counted", status=YOUR_CHOICE)
    return book(mapping=mapping, Orders=ORDERS, Sales=LEDGER)


def test_it_lists_every_table_column_and_kind_with_what_was_seen():
    ledger = sales("Type", "Sale", ["A", day(7), 9, "Return"], ["A", day(8), 1500, "Purchase"])
    histories = book(Orders=orders("Shelf", "B7"), Sales=ledger, Notes="To do\nRing the buyer")
    assert [line[1:4] for line in histories.mapping if line.table == "Sales"] == [
        ("", "", "sales"),
        ("SKU", "", "sku"),
        ("Date", "", "date"),
        ("Quantity", "", "quantity"),
        ("Type", "", "kind"),
        ("Type", "Sale", "sale"),
        ("Type", "Return", "return"),
        ("Type", "Purchase", "receipt"),
    ]
    assert row_of(histories, "Type", "Sale").seen == "10 lines, 700 units"
    assert row_of(histories, "Order date").seen == "2025-01-06, 2025-01-13, 2025-01-20 ..."
    assert (row_of(histories, "Shelf").read_as, row_of(histories, "Shelf").seen) == (
        "ignored",
        "B7",
    )
    assert row_of(histories, table="Notes").read_as == "ignored"
    assert all(line.read_as in line.choices for line in histories.mapping)
    assert not doubts(histories)


def test_a_changed_row_is_obeyed_with_no_other_cell_touched():
    table = with_column(ORDERS, "Checked", lambda row: row["Receipt date"] + (day(2) - day(0)))
    mapping = edited(book(Orders=table), "Checked", read_as="receipt date")
    for _ in range(2):
        histories = book(mapping=mapping, Orders=table)
        assert lead_times(histories) == [lead + 2 for lead in LEADS]
        assert row_of(histories, "Checked").status == YOUR_CHOICE
        assert row_of(histories, "Receipt date").read_as != "receipt date"
        mapping = histories.mapping


def test_a_changed_unit_is_obeyed():
    items = "SKU,Lead time,Weekly demand\nA,3,10"
    mapping = edited(book(Items=items), "Lead time", unit="weeks")
    assert listed(book(mapping=mapping, Items=items), "lead_time") == 21


def test_a_table_can_be_ignored():
    sheets = {"Orders": ORDERS, "Stock": STOCK}
    assert listed(book(**sheets), "on_hand") == 100
    assert listed(book(mapping="Stock,,,ignored", **sheets), "on_hand") is None


def test_a_guess_stays_in_doubt_until_it_is_confirmed():
    table = "SKU,Order date,Due date\nA,2025-01-06,2025-01-20"
    left = book(mapping=book(Orders=table).mapping, Orders=table)
    assert (row_of(left, "Due date").status, len(left.warnings)) == (TO_CHECK, 1)
    confirmed = book(mapping=edited(left, "Due date", status=YOUR_CHOICE), Orders=table)
    for histories in confirmed, book(mapping=confirmed.mapping, Orders=table):
        assert (lead_times(histories), histories.warnings) == ([14], [])
        assert row_of(histories, "Due date").status == YOUR_CHOICE


def test_clearing_a_choice_brings_the_guess_back():
    ignored = book(mapping="Stock,On hand,,ignored", Orders=ORDERS, Stock=STOCK)
    assert listed(ignored, "on_hand") is None
    histories = book(mapping=edited(ignored, "On hand", read_as=""), Orders=ORDERS, Stock=STOCK)
    assert (listed(histories, "on_hand"), row_of(histories, "On hand").status) == (100, RECOGNISED)


def test_next_weeks_export_needs_no_question(answered):
    ledger = [*LEDGER, ["A", day(70), 50, "Sale"], ["A", day(70), 900, "Zo"]]
    histories = book(mapping=answered.mapping, Orders=ORDERS, Sales=ledger)
    assert (demand_of(histories), histories.warnings) == ([*UNITS, 50], [])
    assert not any(line.is_new for line in histories.mapping)


@pytest.mark.parametrize("is_typed", [False, True])
@pytest.mark.parametrize("units", [1, 500])
def test_a_new_value_is_asked_about_however_small(answered, is_typed, units):
    ledger = [*LEDGER, ["A", day(63), units, "Qx"]]
    mapping = ANSWER if is_typed else answered.mapping
    result = outcome(book, mapping=mapping, Orders=ORDERS, Sales=ledger)
    assert doubts(result) == {"Qx"}
    assert result.mapping[0].value == "Qx" and result.mapping[0].is_new


def test_a_new_value_stays_in_doubt_until_it_is_answered(answered):
    sheets = {"Orders": ORDERS, "Sales": [*LEDGER, ["A", day(63), 500, "Qx"]]}
    first = outcome(book, mapping=answered.mapping, **sheets)
    assert doubts(outcome(book, mapping=first.mapping, **sheets)) == {"Qx"}


def test_a_new_heading_is_asked_about(answered):
    ledger = with_column(LEDGER, "Hylly", lambda row: row["Quantity"] // 2)
    histories = book(mapping=answered.mapping, Orders=ORDERS, Sales=ledger)
    assert [line.column for line in histories.mapping if line.is_new] == ["Hylly"]
    assert (demand_of(histories), doubts(histories)) == (UNITS, {"Hylly"})


def test_a_new_period_is_no_new_heading():
    first = book(Items="SKU,Lead time,Jan-25,Feb-25,Mar-25\nA,14,1,2,3")
    histories = book(mapping=first.mapping, Items="SKU,Lead time,Feb-25,Mar-25,Apr-25\nA,14,2,3,4")
    assert (demand_of(histories), histories.warnings) == ([2, 3, 4], [])
    assert not any(line.is_new for line in histories.mapping)


@pytest.mark.parametrize("name", ["Sales 2025-03-17", "Export"])
def test_a_renamed_table_is_known_by_its_headings(answered, name):
    reordered = [row[::-1] for row in LEDGER]
    histories = book(mapping=answered.mapping, Orders=ORDERS, **{name: reordered})
    assert (demand_of(histories), histories.warnings) == (UNITS, [])
    assert row_of(histories, "Type", "Zo").table == name


def test_a_choice_outlasts_an_export_that_lacks_its_value(answered):
    quiet = book(mapping=answered.mapping, Orders=ORDERS, Sales=LEDGER[:-1])
    histories = book(mapping=quiet.mapping, Orders=ORDERS, Sales=LEDGER)
    assert (demand_of(histories), quiet.warnings, histories.warnings) == (UNITS, [], [])


def test_a_star_covers_values_to_come():
    ledger = sales("Type", "Sale", ["A", day(7), 9, "Zo 1"], ["A", day(14), 9, "Zo 2"])
    histories = book(mapping=ANSWER.replace("Zo", "zo*"), Orders=ORDERS, Sales=ledger)
    assert (demand_of(histories), histories.warnings) == (UNITS, [])


def test_a_value_makes_its_column_a_kind():
    table = sales("Customer", "Acme", ["A", day(7), 500, "Own shop"])
    histories = book(mapping="Sales,Customer,Own shop,not counted", Orders=ORDERS, Sales=table)
    assert demand_of(histories) == UNITS


def test_keep_warns_of_a_value_that_it_does_not_name():
    ledger = sales("Type", "Shipment", ["A", day(63), 70, "Web sale"], ["A", day(9), 5, "Purchase"])
    histories = book({"keep": ("Type=Shipment",)}, Orders=ORDERS, Sales=ledger)
    assert demand_of(histories) == UNITS
    assert said(histories.warnings, "Web sale") and not said(histories.warnings, "Purchase")
    settled = {"keep": ("Type=Shipment",), "drop": ("Type=Web sale",)}
    assert not book(settled, Orders=ORDERS, Sales=ledger).warnings


def test_a_flag_or_a_setting_overrides_the_mapping():
    sheets = {"Orders": orders("Checked", day(100)), "Sales": LEDGER}
    mapping = f"{ANSWER}\nOrders,Checked,,receipt date"
    for histories in (
        book({"received": "Receipt date", "keep": ("Type=*",)}, mapping, **sheets),
        book(
            None, mapping, Settings="Receipt date column,Receipt date\nKeep lines,Type=*", **sheets
        ),
    ):
        assert (lead_times(histories), sum(demand_of(histories))) == (LEADS, 800)


def test_a_file_replaces_the_workbooks_own_mapping(tmp_path):
    sheets = {"Orders": ORDERS, "Sales": LEDGER, "Mapping": mapping_sheet(ANSWER)}
    workbook = write_xlsx(tmp_path / "book.xlsx", sheets)
    assert sum(demand_of(read_files(workbook))) == 700
    given = write_csv(tmp_path / "mapping.csv", f"{FIVE_HEADINGS}\nSales,Type,Zo,sale,")
    assert sum(demand_of(read_files(workbook, mapping=given))) == 800


def test_a_sheet_of_the_planners_own_may_be_called_mapping():
    histories = book(Settings=VERSION, Orders=ORDERS, Mapping="Old code,New code\nX,Y")
    assert (lead_times(histories), histories.warnings) == (LEADS, [])


def test_case_and_spaces_do_not_matter():
    mapping = "items,DEL TIME ,, Lead  Time,Week"
    histories = book(mapping=mapping, Items="SKU,Del time,Weekly demand\nA,3,10")
    assert listed(histories, "lead_time") == 21


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Orders,,,purchases", 'row 5: .*"purchases".*order headers'),
        ("Orders,SKU,,sku\nOrders,Note,,colour", 'row 6: .*"colour".*supplier'),
        ("Sales,Type,Zo,perhaps", 'row 5: .*"perhaps".*not counted'),
        ("Sales,Type,Sale,discontinued", 'row 5: .*"discontinued".*not counted'),
        ("Orders,Quantity,,quantity,weeks", 'row 5: .*"weeks".*packs'),
        ("Sales,Type,Zo,sale\nSales,Type,Zo,return", "row 5 and .*row 6"),
        ("Orders,Note,,order date\nOrders,Order date,,order date", "row 5 and .*row 6"),
    ],
)
def test_a_bad_row_is_named(rows, message):
    with pytest.raises(InputError, match=f"Mapping, {message}"):
        book(mapping=rows, Orders=ORDERS, Sales=LEDGER)


@pytest.mark.parametrize(
    ("row", "mistake"),
    [
        ("Odrers,Shelf,,sku", "Odrers"),
        ("Odrers,,,ignored", "Odrers"),
        ("Sales,Type,Scarp,not counted", "Scarp"),
        ("Orders,Quantiy,,quantity", "Quantiy"),
        ("Orders,Quantity,,expiry date", "expiry date"),
    ],
)
def test_a_row_that_cannot_be_obeyed_is_not_passed_over(row, mistake):
    result = outcome(book, mapping=row, Orders=ORDERS, Sales=LEDGER[:-1])
    assert said(getattr(result, "warnings", [str(result)]), mistake)


def test_a_file_that_is_no_mapping_is_refused(tmp_path):
    path = write_csv(tmp_path / "orders.csv", ORDERS)
    with pytest.raises(InputError, match="orders.csv.*Read as"):
        read_files(path, mapping=path)


def test_a_stop_for_another_cause_keeps_the_planners_choices():
    unreadable = [["SKU", "Order date", "Receipt date"], ["A", "01/02/2024", "03/02/2024"]]
    stop = stopped(book, mapping=ANSWER, Orders=unreadable, Sales=LEDGER)
    assert row_of(stop, "Type", "Zo")[3:6] == ("not counted", "", YOUR_CHOICE)


def test_a_further_sku_column_joins_the_key():
    table = orders("Tehdas", "Oulu", [9000, "A", day(0), day(9), 5, "Pori"])
    mapping = edited(book(Orders=table), "Tehdas", read_as="sku")
    assert book(mapping=mapping, Orders=table).skus == ["A | Oulu", "A | Pori"]


def test_the_manual_has_every_word_of_the_drop_downs():
    page = (Path(__file__).parents[2] / "docs" / "input-files.md").read_text(encoding="utf-8")
    mapping = book(Orders=orders("Status", "Closed"), Sales=LEDGER[:-1], Stock=STOCK).mapping
    words = {word for line in mapping for word in line.choices}
    assert len(words) > 60 and [word for word in words if f"`{word}`" not in page] == []


def test_a_column_that_has_vanished_gets_a_warning_once():
    first = book(Orders=ORDERS, Stock="SKU,On hand,Allocated,Remark\nA,100,30,new")
    second = book(mapping=first.mapping, Orders=ORDERS, Stock="SKU,On hand\nA,100")
    assert len(second.warnings) == 1 and said(second.warnings, '"Allocated"')
    assert book(mapping=second.mapping, Orders=ORDERS, Stock="SKU,On hand\nA,100").warnings == []


def test_a_month_that_has_rolled_off_gets_none():
    first = book(Items="SKU,Lead time,2025-01,2025-02,2025-03\nA,30,5,6,7")
    later = "SKU,Lead time,2025-02,2025-03,2025-04\nA,30,6,7,8"
    assert book(mapping=first.mapping, Items=later).warnings == []
