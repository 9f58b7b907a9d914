"""One odd line must not move other SKUs."""

import numpy as np
import pytest

from tests.planning.plans import MONDAY, plan_of, row_of, weekly
from xl_crossover import days
from xl_crossover.planning.supply.orders import export_day

VARIED = [12, 16, 14, 13, 15, 14] * 5
LAST_ORDER = 7 * 31
EXPORT = [line for sku in "ABC" for line in weekly([*VARIED, None, None], sku)]


def figures(plan, sku):
    return {name: value for name, value in row_of(plan, sku).items() if name != "notes"}


@pytest.fixture
def today(monkeypatch):
    """Three days after the last order."""
    monkeypatch.setattr(days, "today", lambda: MONDAY + LAST_ORDER + 3)


@pytest.mark.parametrize("lead_time", [None, 14])
@pytest.mark.parametrize("days_ahead", [30, 60, 300])
def test_an_order_dated_ahead_is_named_and_moves_no_sku(days_ahead, lead_time):
    plan = plan_of([*EXPORT, ("C", LAST_ORDER + days_ahead, lead_time, 10, "")])
    for sku in "ABC":
        assert figures(plan, sku) == figures(plan_of(EXPORT), sku)
    assert [line.row for line in plan.left_out] == [98]
    assert "row 98" in " ".join(plan.warnings) + row_of(plan, "C")["notes"]


@pytest.mark.parametrize(("days_ahead", "count"), [(18, 1), (60, 6)])
def test_open_orders_of_one_sku_after_the_last_receipt(days_ahead, count):
    ahead = [("C", LAST_ORDER + days_ahead + 7 * week, None, 10, "") for week in range(count)]
    plan = plan_of(EXPORT + ahead, listed={"on_hand": 0})
    assert row_of(plan)["base_stock"] == row_of(plan_of(EXPORT))["base_stock"]
    assert len(plan.left_out) == count
    assert row_of(plan, "C")["inventory_position"] == 20 + 10 * count


def test_orders_for_most_skus_after_a_holiday_are_no_strays():
    assert not plan_of(EXPORT + [(sku, LAST_ORDER + 18, None, 10, "") for sku in "ABC"]).left_out


def test_a_lone_late_receipt_counts_for_its_own_sku_alone():
    plan = plan_of([*EXPORT, ("C", LAST_ORDER - 1, 90, 10, "")])
    assert figures(plan, "A") == figures(plan_of(EXPORT), "A")
    assert row_of(plan, "C")["lead_time_mean_days"] > 16
    assert "row 98" in " ".join(plan.notes)


def test_a_receipt_after_today_is_an_open_order(today):
    promised = [(sku, day, 14 if lead is None else lead, *rest) for sku, day, lead, *rest in EXPORT]
    plan = plan_of(promised)
    assert figures(plan, "A") == figures(plan_of(EXPORT), "A")
    assert "6 lines" in " ".join(plan.warnings) and "in the future" in " ".join(plan.warnings)


def test_the_day_is_never_after_today(today):
    ordered = MONDAY + 7.0 * np.arange(60)
    assert export_day(ordered, ordered * np.nan) == MONDAY + LAST_ORDER


def test_a_given_day_is_taken_as_given():
    plan = plan_of([*EXPORT, ("C", LAST_ORDER + 60, None, 10, "")], as_of=MONDAY + LAST_ORDER + 60)
    assert not plan.left_out
    assert row_of(plan)["base_stock"] > row_of(plan_of(EXPORT))["base_stock"]


@pytest.mark.parametrize("gap", [1, 7, 30, 91])
def test_regular_orders_are_never_strays(gap):
    ordered = 40_000 + gap * np.arange(40.0)
    assert export_day(ordered, ordered + 5) == ordered[-1] + 5


def test_sales_bear_out_an_order_after_a_pause():
    ordered = np.append(MONDAY + 7.0 * np.arange(20), MONDAY + 250)
    assert export_day(ordered, ordered + 3) == MONDAY + 136
    assert export_day(ordered, ordered + 3, sold_until=MONDAY + 260) == MONDAY + 253
