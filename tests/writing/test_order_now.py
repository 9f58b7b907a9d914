import csv
from dataclasses import replace

import pytest

from tests.writing.plans import FULL, plan_of, plan_to_order, purchase, sku
from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.layout import YOUR_NOTE, YOUR_QUANTITY
from xl_crossover.notes import Note, Severity
from xl_crossover.planning.plan import Actions
from xl_crossover.writing.final_order import final_order, import_lines
from xl_crossover.writing.headlines import changes
from xl_crossover.writing.last_time import LastTime
from xl_crossover.writing.output_files import write_final_order
from xl_crossover.writing.sheets.results import result_sheets

MONDAY = 45663.0  # 6 January 2025
A = purchase("A", "Zenith", 60.0, 120.0)._replace(unit_cost=2.0, on_order=0.0, expected=MONDAY + 14)
B = purchase("B", "Acme", 5.0, 50.0)._replace(unit_cost=10.0)
WEEK_1 = plan_to_order(A, B, day=MONDAY)


def order_now(plan, order=None):
    return result_sheets(plan, order=order)[1]


def cells(sheet, *headings):
    """Those columns of the list of orders, with its totals."""
    names, *rows = sheet.rows[layout.HEADER_ROW - 1 :]
    rows = rows[: [row[0] or row[1] for row in rows].index(None)]
    return [tuple(row[names.index(heading)] for heading in headings) for row in rows]


def format_at(sheet, row, heading):
    column = sheet.rows[layout.HEADER_ROW - 1].index(heading) + 1
    return next(
        style.number_format
        for area, style in sheet.styles
        if area.top <= row <= area.bottom and area.left <= column <= area.right
    )


def sheets_of(plan):
    return {sheet.name: sheet.rows for sheet in result_sheets(plan)}


def after_typing(plan, *edits):
    """The planner types on Order now: a SKU, a heading and a value for each edit."""
    sheets = sheets_of(plan)
    rows = sheets[layout.ORDER_NOW.name]
    for name, heading, value in edits:
        row = next(row for row in rows if row[1] == name)
        row[rows[layout.HEADER_ROW - 1].index(heading)] = value
    return LastTime.of(sheets)


def test_orders_stand_by_supplier_with_totals_and_a_page_for_each():
    sheet = order_now(FULL)
    assert cells(sheet, "Supplier", "SKU", "Order quantity", "Value") == [
        ("Zenith", "A", 60, 120),
        ("Zenith", "C", 12, None),
        ("Total: Zenith", None, None, 120),
        ("Acme", "B", 362.15, 3621.5),
        ("Total: Acme", None, None, 3621.5),
        ("Total of all suppliers", None, None, 3741.5),
    ]
    assert cells(sheet, "Confidence")[1] == ("low",)
    assert sheet.page_starts[0] == 8


def test_it_is_dated_and_has_the_reason_and_the_warning_in_words():
    warned = A._replace(notes=(Note(Severity.WARNING, "any", "mind the {}", ("gap",)),))
    sheet = order_now(plan_to_order(warned, day=MONDAY))
    assert "As of 2025-01-06" in sheet.rows[0]
    assert cells(sheet, "Why", "Warning", "Expected")[0] == (A.why, "Mind the gap", "2025-01-20")


def test_a_total_with_missing_costs_does_not_look_whole():
    sheet = order_now(FULL)
    is_partial = ["at least" in format_at(sheet, row, "Value") for row in (2, 7, 9, 10)]
    assert is_partial == [True, True, False, True]
    assert cells(order_now(plan_to_order(purchase("A"))), "Value") == [(None,), (None,)]


def test_no_text_has_money_in_it_for_text_would_keep_its_decimal_point():
    texts = [cell for row in order_now(FULL).rows for cell in row if isinstance(cell, str)]
    assert not [text for text in texts if "741" in text]


def test_money_in_different_currencies_is_never_added():
    euros = [A._replace(currency="EUR"), B._replace(currency="EUR")]
    plan = plan_to_order(*euros, A._replace(sku="C", currency="USD"))
    totals = [row for row in cells(order_now(plan), "Supplier", "Value") if "Total" in row[0]]
    assert totals == [
        ("Total: Zenith, in EUR", 120),
        ("Total: Acme, in EUR", 50),
        ("Total of all suppliers, in EUR", 170),
        ("Total: Zenith, in USD", 120),
    ]
    assert 290 not in order_now(plan).rows[1]
    plan.columns["money_freed_vs_textbook"][:] = [1.0, 2.0, 3.0]
    assert changes(plan, "textbook")[1].skus == 0


def test_a_quantity_is_shown_to_its_last_digit():
    assert format_at(order_now(FULL), 8, "Order quantity") == "#,##0.00"


def test_below_are_the_lines_to_chase_and_the_surpluses():
    rows = [row[:9] for row in order_now(FULL).rows]
    chase = ["Zenith", "A", None, 40, 12, 0, "2025-01-01", "00417", 9]
    surplus = ["Acme", "E", None, 800, 1600, 400, 900, 100, None]
    assert 10 < rows.index(chase) < rows.index(surplus)
    assert after_typing(FULL).entries == {}


@pytest.mark.parametrize("heading", [YOUR_QUANTITY, "Order quantity"])
def test_a_quantity_and_a_note_follow_their_sku(heading):
    last_time = after_typing(WEEK_1, ("A", heading, 7.0), ("A", YOUR_NOTE, "Phoned"))
    plan = plan_to_order(B, A._replace(quantity=66.0), day=MONDAY)
    sheet = order_now(plan, final_order(plan, last_time))
    lines = cells(sheet, "SKU", "Order quantity", YOUR_QUANTITY, "Value", YOUR_NOTE)
    assert lines[::2] == [
        ("B", 5, None, 50, None),
        ("A", 66, 7, 14, "Phoned"),
        (None, None, None, 64, None),
    ]


def test_a_quantity_stands_when_we_no_longer_propose_any():
    plan = plan_to_order(B, day=MONDAY)
    plan.actions.by_sku["A"] = A._replace(quantity=0.0, value=0.0)
    order = final_order(plan, after_typing(WEEK_1, ("A", YOUR_QUANTITY, 7.0)))
    assert [(line.sku, line.quantity) for line in order.purchases] == [("B", 5), ("A", 7)]


@pytest.mark.parametrize(
    ("newer", "to_order"),
    [
        (replace(WEEK_1, day=MONDAY + 7), 60),
        (plan_to_order(A._replace(position=8.0), B, day=MONDAY), 60),
        (plan_to_order(A._replace(on_order=9.0), B, day=MONDAY), 60),
        (plan_to_order(B, day=MONDAY), 0),
    ],
    ids=[
        "a later day",
        "the position has changed",
        "ordered and as much sold",
        "no longer in the export",
    ],
)
def test_a_quantity_lapses_with_a_word_and_the_note_stays(newer, to_order):
    last_time = after_typing(WEEK_1, ("A", YOUR_QUANTITY, 7.0), ("A", YOUR_NOTE, "Phoned"))
    sheet = order_now(newer, final_order(newer, last_time))
    lines = cells(sheet, "SKU", YOUR_QUANTITY, layout.FINAL_QUANTITY, YOUR_NOTE, "Warning")
    *line, warning = next(line for line in lines if line[0] == "A")
    assert line == ["A", None, to_order, "Phoned"]
    assert "7 has lapsed" in warning and "lapsed" in sheet.rows[2][0]


@pytest.mark.parametrize("heading", [YOUR_QUANTITY, "Order quantity"])
@pytest.mark.parametrize("typed", ["ten", -1.0, "1,5", True, -2146826281])
def test_a_quantity_that_is_no_amount_is_refused_with_its_row(heading, typed):
    with pytest.raises(InputError, match=f'"{heading}" in row 7'):
        after_typing(WEEK_1, ("B", heading, typed))


def test_a_line_counts_wherever_a_sort_has_put_it():
    rows = order_now(FULL).rows
    rows.append(rows.pop(layout.HEADER_ROW))
    assert [line.sku for line in import_lines(rows)] == ["C", "B", "A"]


def test_a_line_to_chase_is_never_taken_for_an_order():
    rows = order_now(FULL).rows
    rows.insert(layout.HEADER_ROW, next(row for row in rows if "00417" in row))
    with pytest.raises(InputError, match="Row 5 .* no line of the order"):
        import_lines(rows)


def test_a_moved_or_reworded_heading_does_not_lose_the_planners_quantities():
    lower, reworded = sheets_of(WEEK_1), sheets_of(WEEK_1)
    lower["Order now"].insert(1, [None] * len(layout.ORDER_COLUMNS))
    reworded["Order now"][layout.HEADER_ROW - 1][4] = "Mine"
    for sheets in (lower, reworded):
        with pytest.raises(InputError, match="rearranged"):
            LastTime.of(sheets)


def test_an_added_sku_is_ordered_only_once_the_plan_has_known_it():
    sheets = sheets_of(plan_to_order(A, day=MONDAY))
    for code in ("B ", "typo"):
        sheets["Order now"].insert(layout.HEADER_ROW + 1, [None, code, None, None, 3.0])
    with pytest.raises(InputError, match="Row 6 .* Press Recompute"):
        import_lines(sheets["Order now"])
    order = final_order(WEEK_1, LastTime.of(sheets))
    lines = import_lines(order_now(WEEK_1, order).rows)
    assert [line[:3] for line in lines] == [("Zenith", "A", 60), ("Acme", "B", 3)]
    assert [line.ours.sku for line in order.lines if not line.is_in_export] == ["typo"]


def test_a_note_waits_for_a_sku_that_leaves_the_export_and_returns():
    last_time = after_typing(WEEK_1, ("A", YOUR_NOTE, "007"))
    for plan in (plan_to_order(B, day=MONDAY + 7), plan_to_order(B, A, day=MONDAY + 14)):
        sheet = order_now(plan, final_order(plan, last_time))
        last_time = LastTime.of({sheet.name: sheet.rows})
    assert ("A", 60, "007") in cells(sheet, "SKU", "Order quantity", YOUR_NOTE)


def test_two_lines_of_the_planners_for_one_sku_are_refused():
    edits = ("A", YOUR_QUANTITY, 1.0), ("B", YOUR_QUANTITY, 2.0), ("B", "SKU", "A")
    with pytest.raises(InputError, match='Row 7 .* second line for "A"'):
        after_typing(WEEK_1, *edits)


def test_the_order_lines_are_final_and_safe_to_open(tmp_path):
    awkward = B._replace(sku="=1+1", supplier='Smith, "Jr"', unit_cost=None, currency="EUR")
    plan = plan_to_order(A, B, awkward, day=MONDAY)
    last_time = after_typing(plan, ("A", YOUR_QUANTITY, 7.5), ("B", YOUR_QUANTITY, 0.0))
    write_final_order(plan, final_order(plan, last_time), tmp_path / "lines.csv")
    assert list(csv.reader((tmp_path / "lines.csv").read_text().splitlines())) == [
        ["supplier", "sku", "quantity", "unit_cost", "currency", "expected_date"],
        ["Zenith", "A", "7.5", "2", "", "2025-01-20"],
        ['Smith, "Jr"', "'=1+1", "5", "", "EUR", ""],
    ]


def test_skus_that_have_left_the_export_are_counted_unless_all_have():
    last_time = after_typing(WEEK_1)
    plans = plan_to_order(A), plan_to_order(purchase("other"))
    assert [final_order(plan, last_time).skus_gone for plan in plans] == [1, 0]


def test_levels_that_moved_far_are_listed_with_what_moved_them():
    def plan_with(**changes):
        usual = {"review_days": 7.0, "demand_forecast": 10.0, "lead_time_mean_days": 14.0}
        levels = {"A": 40.0, "B": 40.0, "steady": 40.0, "slow": 1.0, "lost": 40.0, "careful": 40.0}
        usual["service_level"] = 0.95
        rows = [sku(name, level, **usual) | changes.get(name, {}) for name, level in levels.items()]
        by_sku = {name: purchase(name) for name in levels}
        return plan_of(*rows, actions=Actions(5, [A], by_sku=by_sku))

    plan = plan_with(
        A={"base_stock": 1800.0, "demand_forecast": 450.0},
        B={"base_stock": 80.0, "review_days": 28.0, "demand_forecast": 40.0},
        careful={"base_stock": 60.0, "service_level": 0.99},
        steady={"base_stock": 44.0},
        slow={"base_stock": 3.0},
        lost={"base_stock": None},
    )
    order = final_order(plan, after_typing(plan_with()))
    assert [(level.sku, level.before, level.now, level.causes) for level in order.moved] == [
        ("lost", 40, None, {}),
        ("A", 40, 1800, {"weekly demand": (10, 450)}),
        ("B", 40, 80, {"review days": (7, 28)}),
        ("careful", 40, 60, {"service level": (95, 99)}),
    ]
    sheet = order_now(plan, order)
    assert "from 10 to 450" in cells(sheet, "Warning")[0][0]
    assert ["Acme", "B", None, 40, 80] in [row[:5] for row in sheet.rows]


def test_no_stock_figures_are_not_mistaken_for_nothing_to_order():
    lines = [row[0] for row in order_now(plan_of(sku("A"))).rows if row[0]]
    assert "no stock figures" in lines[1] and any("add a column On hand" in line for line in lines)

    stocked = plan_of(sku("A", order_quantity=0.0), sku("B"), actions=Actions(1))
    _, headline, alert, *_ = (row[0] for row in order_now(stocked).rows)
    assert headline == "Nothing to order now, of 1 SKU checked."
    assert alert.startswith("Not checked") and alert.endswith("1 SKU.")


def test_suppliers():
    assert result_sheets(FULL)[2].rows[layout.HEADER_ROW :] == [
        ["Acme", 1, 30, 21, 40, 0, "not at all", "yes, from 14 to 28 days", 950, 0.3],
        ["Supplier not known", 3, 2, *[None] * 3, *["too few orders"] * 2, None, None],
    ]
