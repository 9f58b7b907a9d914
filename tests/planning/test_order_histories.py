import numpy as np
import pytest

from benchmarks import suppliers
from tests.planning.plans import MONDAY, plan_of, row_of, sales, weekly
from xl_crossover.planning import make_plan
from xl_crossover.reading.sources import read_tables
from xl_crossover.reading.values.dates import STRAY
from xl_crossover.settings import Settings

VARIED = [12, 16, 14, 13, 15, 14] * 5


def test_steady_orders_need_exactly_the_demand_they_cover():
    row = row_of(plan_of(weekly([14] * 30)))
    expected = {"base_stock": 30, "safety_stock": 0, "textbook_base_stock": 30, "review_days": 7}
    assert {name: row[name] for name in expected} == expected
    assert (row["replay_service"], row["replay_stock"]) == (1, 5)


def test_every_order_counts_alike_whatever_its_quantity():
    lines = [("A", 7 * n, days, 10**n, "") for n, days in enumerate([10, 10, 10, 50])]
    row = row_of(plan_of(lines))
    assert (row["lead_time_mean_days"], row["orders"]) == (20, 4)
    assert row["lead_time_sd_days"] == pytest.approx(300**0.5)


@pytest.mark.parametrize(
    ("parts", "mean", "note"),
    [([(10, 5), (10, 5)], 10, "one order"), ([(10, 90), (60, 10)], 15, "in parts")],
)
def test_lines_of_one_date_are_one_order(parts, mean, note):
    row = row_of(plan_of([("A", 0, days, units, "") for days, units in parts], review_days=7))
    assert (row["orders"], row["lead_time_mean_days"], row["confidence"]) == (1, mean, "low")
    assert note in row["notes"]


def test_the_order_of_lines_and_other_skus_change_nothing():
    random = np.random.default_rng(1)
    mine = weekly(suppliers.independent(random, 40, 42, 21, 7))
    others = weekly([30] * 35, "B", gap=8) + [("C", 3, 9, 5, ""), ("C", 3, 12, 5, "")]
    mixed = [(mine + others)[at] for at in random.permutation(len(mine + others))]
    beside_others, alone = (row_of(plan_of(lines, review_days=7)) for lines in (mixed, mine))
    assert beside_others == pytest.approx(alone)


def test_overdue_open_orders_raise_the_level():
    received = weekly(VARIED)
    waiting = [("A", 7 * week, None, 10, "") for week in (30, 31, 32)]
    before = row_of(plan_of(received))
    after = row_of(plan_of(received + waiting, as_of=MONDAY + 7 * 32 + 40))
    assert after["open_orders"] == 3
    assert after["lead_time_mean_days"] >= (sum(VARIED) + 40 + 47 + 54) / 33
    assert after["base_stock"] > before["base_stock"]
    assert "open for 54 days" in after["notes"]


def test_young_open_orders_do_not_shorten_the_lead_time():
    row = row_of(plan_of(weekly([14] * 20 + [None, None])))
    assert (row["lead_time_mean_days"], row["lead_time_sd_days"], row["base_stock"]) == (14, 0, 30)


def test_a_dead_open_line_is_listed_and_changes_nothing():
    plan = plan_of([("A", -700, None, 10, ""), *weekly(VARIED)])
    assert row_of(plan)["base_stock"] == row_of(plan_of(weekly(VARIED)))["base_stock"]
    assert [(line.row, line.sku) for line in plan.left_out] == [(2, "A")]
    assert "dead" in row_of(plan)["notes"]


@pytest.mark.parametrize(("day", "days"), [(9000, None), (9000, 14), (-3500, 14), (210, 3600)])
def test_a_mistyped_year_is_listed_and_changes_nothing(day, days):
    plan = plan_of([*weekly(VARIED), ("A", day, days, 10, "")])
    assert row_of(plan)["base_stock"] == row_of(plan_of(weekly(VARIED)))["base_stock"]
    assert [(line.row, line.reason) for line in plan.left_out] == [(32, STRAY)]


def test_with_too_few_lines_to_judge_an_odd_date_gets_a_warning():
    paused = plan_of([("A", -3500, 9, 10, ""), *weekly([9] * 5)])
    assert "Warning: a pause of 3,500" in row_of(paused)["notes"]
    assert "Warning: a lead time of 379" in row_of(plan_of(weekly([379, *[14] * 9])))["notes"]


def test_an_earlier_as_of_date_sees_only_what_was_known():
    plan = plan_of(weekly([14] * 10 + [90] * 5), as_of=MONDAY + 7 * 11)
    row = row_of(plan)
    assert (row["orders"], row["open_orders"], row["lead_time_mean_days"]) == (12, 2, 14)
    assert len(plan.left_out) == 3


def test_a_shift_gets_a_warning_and_a_look_back_cures_it():
    lines = weekly(VARIED + [days + 30 for days in VARIED])
    assert "shifted from about 14 to 44 days" in row_of(plan_of(lines))["notes"]
    recent = row_of(plan_of(lines, look_back_days=200))
    assert recent["lead_time_mean_days"] == pytest.approx(44, abs=0.5)
    assert "shifted" not in recent["notes"]


def test_zero_day_lead_times_get_a_warning():
    assert "50% of orders have a zero-day" in row_of(plan_of(weekly([0, 14] * 15)))["notes"]


def test_irregular_orders_show_their_typical_gap():
    row = row_of(plan_of([("A", day, 10, 10, "") for day in (0, 14, 16, 30, 75, 89, 150)]))
    assert row["review_days"] == 14
    assert "typical gap" in row["notes"] and "other intervals" in row["notes"]


@pytest.mark.parametrize(
    ("supplier", "verdict"),
    [
        (suppliers.independent, "freely"),
        (suppliers.air_or_sea, "freely"),
        (suppliers.congested, "partly"),
        (suppliers.in_sequence, "not at all"),
    ],
)
def test_verdicts(supplier, verdict):
    histories = supplier(np.random.default_rng(2), 100 * 104, 42, 21, 7).reshape(100, 104)
    lines = [line for sku, days in enumerate(histories) for line in weekly(days, f"S{sku}")]
    assert plan_of(lines).columns["crossing"].count(verdict) >= 85


def test_a_thin_history_borrows_from_its_own_supplier_only():
    slow = [
        line for sku in "BCD" for line in weekly([25, 55, 40, 30, 50] * 4, sku, supplier="Slow")
    ]
    quick = weekly([3] * 20, "E", supplier="Quick")
    row = row_of(plan_of(weekly([30, 31], supplier="Slow") + slow + quick, sales([10] * 20)))
    assert "60 orders of the supplier's other SKUs" in row["notes"]
    assert (row["lead_time_mean_days"], row["confidence"]) == (30.5, "low")
    planned_days = (row["base_stock"] - row["safety_stock"]) / 10 * 7 - 7
    assert 31 < planned_days < 40


def test_a_clearly_different_sku_keeps_its_own_lead_time():
    others = [line for sku in "BCD" for line in weekly(VARIED, sku, supplier="X")]
    row = row_of(plan_of(weekly([90, 92], supplier="X") + others, sales([7] * 20)))
    assert row["base_stock"] - row["safety_stock"] == pytest.approx(91 + 7, abs=1)


def test_a_new_item_is_planned_on_its_suppliers_lead_time():
    skus = [("SKU", "Supplier"), ("A", "x"), ("B", "X")]
    row = row_of(plan_of(weekly(VARIED, "B", supplier="X"), sales([10] * 20), skus, review_days=7))
    assert (row["orders"], row["lead_time_mean_days"], row["confidence"]) == (0, 14, "low")
    assert row["base_stock"] > 30


def test_a_sku_that_cannot_be_planned_keeps_its_row():
    plan = plan_of([*weekly(VARIED), ("B", 200, None, 5, ""), *[("C", 7, 5, 9e11, "")] * 2])
    assert row_of(plan)["base_stock"] >= 30
    for sku, reason in (("B", "none of its orders has arrived"), ("C", "1E+12")):
        row = row_of(plan, sku)
        assert row["base_stock"] is None
        assert row["notes"].startswith("No level") and reason in row["notes"]


def test_lead_times_without_dates_follow_the_paper():
    orders = [("SKU", "Lead time (days)", "Quantity"), *(("A", days, 10) for days in [7, 35] * 20)]
    row = row_of(make_plan(read_tables(orders, None, Settings(review_days=7))))
    assert row["sigma_n"] == pytest.approx((4 * 0.25 * 40 / 39) ** 0.5)
    assert row["crossover_rate"] is None
    assert "assumed independent" in row["notes"]
    assert "Review days" in row_of(make_plan(read_tables(orders)))["notes"]
