"""The order, what to chase, what is far above its level, and the suppliers."""

import numpy as np
import pytest

from benchmarks import suppliers
from tests.planning.plans import MONDAY, general_kinds, notes_of, plan_of, row_of, sales, weekly

# Ten a week that take 14 days need 30. The last two orders are on the way.
STEADY = [14] * 20 + [None, None]


def stocked(lines=None, settings=None, **listed):
    return plan_of(lines or weekly(STEADY), listed=listed, **settings or {})


@pytest.mark.parametrize(
    ("listed", "position", "order"),
    [
        ({"on_hand": 4}, 24, 6),
        ({"on_hand": 10}, 30, 0),
        ({"on_hand": 0, "backorders": 25}, -5, 35),
        ({"on_hand": 4, "on_order": 0}, 4, 26),
        ({"on_hand": 8.9}, 28.9, 2),
        ({"on_hand": 8.9, "whole_units": 0}, 28.9, 1.1),
        ({"backorders": 5}, None, None),
    ],
)
def test_position_and_order(listed, position, order):
    row = row_of(stocked(unit_cost=2, **listed))
    assert (row["inventory_position"], row["order_quantity"]) == (position, order)
    assert row["reorder_point"] == row["base_stock"] == 30
    assert row["order_value"] == (order if order is None else 2 * order)


def test_an_order_is_raised_to_the_minimum_and_then_to_packs():
    row = row_of(stocked(on_hand=0, backorders=20, minimum_order=50, pack_size=12))
    assert row["order_quantity"] == 60


def test_a_stated_on_order_that_disagrees_gets_a_warning():
    assert notes_of(stocked(on_hand=4, on_order=5))["on order differs"] == (5, 20)
    assert not stocked(on_hand=4, on_order=20).actions.by_sku["A"].has_warning


def test_a_dead_line_is_not_on_order_and_that_is_said_first():
    row = row_of(stocked([("A", -200, None, 500, ""), *weekly(STEADY)], on_hand=4))
    assert row["inventory_position"] == 24
    assert row["notes"].startswith("Close or chase 1") and "not counted as on order" in row["notes"]


def test_a_line_before_the_look_back_window_is_still_on_order():
    plan = stocked(weekly([*STEADY[:-3], None, 14, None]), {"look_back_days": 15}, on_hand=4)
    assert row_of(plan)["inventory_position"] == 24


def test_an_open_line_with_no_quantity_gives_no_order():
    plan = stocked([*weekly(STEADY), ("A", 146, None, None, "")], on_hand=4)
    assert row_of(plan)["order_quantity"] is None and "open line without quantity" in notes_of(plan)


def test_an_export_with_no_open_orders_gets_a_warning():
    assert "nothing on order" in general_kinds(stocked(weekly([14] * 20), on_hand=4))


def test_the_lists_of_the_day():
    late = [*[14] * 18, None, 14, None, None]
    lines = [line for sku in "ABCD" for line in weekly(late, sku, supplier="Acme")]
    plan = stocked(lines, on_hand=[3, 0, 400, np.nan], backorders=[20, 20, 0, 0], unit_cost=2)
    actions = plan.actions
    assert actions.skus_with_stock == 3
    assert [(line.sku, line.supplier) for line in actions.purchases] == [
        ("B", "Acme"),
        ("A", "Acme"),
    ]
    assert [(line.item.sku, line.ordered) for line in actions.overdue] == [
        (sku, MONDAY + 7 * 18) for sku in "AB"
    ]
    (surplus,) = actions.surpluses
    assert (surplus.item.sku, surplus.value) == ("C", 2 * (430 - row_of(plan, "C")["base_stock"]))
    assert [plan.columns["sku"][sku] for sku in plan.by_importance[:2]] == ["B", "A"]


def test_the_suppliers():
    random = np.random.default_rng(4)
    loose = suppliers.independent(random, 3 * 80, 42, 21, 7).reshape(3, 80)
    lines = weekly([14] * 80, "P", supplier="Punctual")
    lines += weekly([10, 12] * 25 + [30, 32] * 15, "S", supplier="Slowing")
    for sku, days in zip("XYZ", loose, strict=True):
        lines += weekly(days, sku, supplier="Loose")
    plan = plan_of(lines, listed={"unit_cost": 3})
    assert [supplier.name for supplier in plan.suppliers()] == ["Loose", "Slowing", "Punctual"]
    crossing, slowing, punctual = plan.suppliers()
    assert (crossing.skus, crossing.orders, crossing.crossing) == (3, 240, "freely")
    expected = np.quantile(loose, [0.5, 0.9], method="inverted_cdf").tolist()
    assert [crossing.typical_days, crossing.slow_days] == expected
    assert (crossing.slowed, slowing.slowed) == (None, (11, 31))
    assert (punctual.crossing, punctual.unreliability_money) == ("not at all", 0)
    # Demand never varies here, so all the safety stock is the supplier's doing.
    safety_stock = sum(row_of(plan, sku)["safety_stock"] for sku in "XYZ")
    assert crossing.unreliability_money == pytest.approx(3 * safety_stock, abs=9)


def test_what_is_true_of_every_sku_is_said_once():
    plan = plan_of([line for sku in "ABC" for line in weekly([14] * 30, sku)])
    assert plan.columns["notes"] == [None] * 3
    assert sum("ordered quantities" in note for note in plan.notes) == 1


def test_a_warning_on_most_skus_is_one_on_the_plan():
    lines = [line for sku in "AB" for line in weekly([0, 14] * 15, sku)] + weekly([14] * 30, "C")
    assert "For 2 of 3 SKUs, many orders have a zero-day" in plan_of(lines).warnings[0]
    assert not plan_of(lines[30:]).warnings


@pytest.mark.parametrize(
    ("sold", "listed", "settings", "warning"),
    [
        ([10] * 21, {"on_hand": -5, "backorders": 5}, {}, "owed twice"),
        ([100] * 8 + [10] * 13, {"on_hand": 0, "backorders": 50}, {}, "empty shelf"),
        ([10] * 21, {"on_hand": 4}, {"as_of": MONDAY + 100}, "moved since as-of"),
        ([10] * 35, {"on_hand": 4}, {}, "stale orders"),
    ],
)
def test_an_order_that_may_be_wrong_is_marked(sold, listed, settings, warning):
    plan = plan_of(weekly(STEADY), sales(sold), listed=listed, **settings)
    assert warning in notes_of(plan)
    assert [line.has_warning for line in plan.actions.purchases] == [True]
    sound = plan_of(weekly(STEADY), sales([10] * 21), listed={"on_hand": 4})
    assert [line.has_warning for line in sound.actions.purchases] == [False]


def test_gaps_that_a_minimum_order_explains_are_not_silently_taken_for_reviews():
    lines, terms = weekly([14] * 10, quantity=80, gap=56), {"minimum_order": 80}
    assert "as rare as past orders" in row_of(plan_of(lines, listed=terms))["notes"]
    assert "Warning" not in row_of(plan_of(lines, listed=terms, review_days=7))["notes"]


def test_a_stock_figure_that_was_refused_is_not_called_missing():
    skus = [("SKU", "On hand", "Backorders"), ("A", 4, -2), ("B", 4, 0)]
    notes = notes_of(plan_of(weekly(STEADY) + weekly(STEADY, "B"), skus=skus))
    assert "no order quantity" in notes and "no stock figure" not in notes


def test_a_look_back_window_with_no_receipt_is_named_as_the_cause():
    assert "only old orders" in notes_of(stocked(settings={"look_back_days": 10}))
