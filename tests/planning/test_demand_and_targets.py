import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import suppliers
from tests.planning.plans import MONDAY, plan_of, row_of, sales, weekly
from xl_crossover import udfs
from xl_crossover.errors import InputError

RANDOM = np.random.default_rng(1)
LEAD_DAYS = suppliers.congested(RANDOM, 52, 42, 21, 7).tolist()
DEMAND = RANDOM.poisson(10, 52).tolist()
ORDERS = weekly(LEAD_DAYS)
MONTH = 365.25 / 12


def level(**settings):
    return row_of(plan_of(ORDERS, sales(DEMAND), **settings))["base_stock"]


def test_the_formula_and_the_plan_give_one_level():
    ordered = MONDAY + 7 * np.arange(52)
    received = ordered + LEAD_DAYS
    for review_days in (7, 30):
        row = row_of(plan_of(ORDERS, sales(DEMAND), review_days=review_days))
        assert row["base_stock"] == udfs.BASESTOCK(ordered, received, DEMAND, 0.95, review_days, 7)
    row = row_of(plan_of(ORDERS, sales(DEMAND)))
    assert row["textbook_base_stock"] == udfs.BASESTOCK_NORMAL(LEAD_DAYS, DEMAND, 0.95, 7, "ltd")
    assert row["crossover_rate"] == pytest.approx(udfs.CROSSOVER_RATE(ordered, received))


def test_targets():
    assert level(service_level=0.9) < level() < level(service_level=0.99)
    assert level(holding_cost=2, backorder_cost=38) == level(service_level=0.95)
    assert level(fill_rate=0.9) < level(fill_rate=0.99)
    with pytest.raises(InputError, match="both the holding cost and the backorder cost"):
        level(holding_cost=2)


def test_the_sku_list_overrides_and_prices():
    skus = [
        ("SKU", "Service level", "Review days", "Unit cost", "Current level", "Holding cost"),
        ("A", 0.99, 14, 2.5, 500, None),
        ("B", None, None, None, None, 1),
    ]
    plan = plan_of(ORDERS + weekly([7] * 9, "B"), sales(DEMAND), skus, fill_rate=0.9, review_days=7)
    row = row_of(plan)
    assert row["base_stock"] == level(service_level=0.99, review_days=14)
    assert row["money_freed_vs_current"] == (500 - row["base_stock"]) * 2.5
    assert row["money_freed_vs_textbook"] == (row["textbook_base_stock"] - row["base_stock"]) * 2.5
    assert "backorder cost" in row_of(plan, "B")["notes"]


def test_weekly_demand_under_a_monthly_review():
    row = row_of(plan_of(ORDERS, sales(DEMAND), review_days=28))
    assert row["demand_mean"] == pytest.approx(4 * np.mean(DEMAND))
    assert row["demand_sd"] == pytest.approx(2 * np.std(DEMAND))
    assert "rescaled" in row["notes"]


def test_daily_sales_add_up_by_review_period():
    daily = RANDOM.poisson(3, 140) + 1
    row = row_of(plan_of(ORDERS, sales(daily.tolist(), gap=1)))
    weeks = daily.reshape(20, 7).sum(axis=1)
    assert (row["demand_mean"], row["demand_sd"]) == pytest.approx((weeks.mean(), weeks.std()))


def monthly_sales(months):
    return [
        ("SKU", "Date", "Quantity"),
        *(("B", f"2025-{m:02}-15", 1) for m in range(1, months + 1)),
    ]


def test_one_sale_in_twelve_months_has_eleven_zeros():
    demand = [*monthly_sales(12), ("A", "2025-07-15", 120)]
    row = row_of(plan_of(weekly([9] * 4), demand, review_days=MONTH))
    assert (row["demand_mean"], row["demand_sd"]) == pytest.approx((10, np.std([120] + [0] * 11)))
    assert "Lumpy" in row["notes"]


@pytest.mark.parametrize("others", [monthly_sales(6), sales([1] * 176, "B", gap=1)])
def test_a_new_item_is_judged_on_its_own_month(others):
    row = row_of(
        plan_of([("A", 130, 20, 80, "")], [*others, ("A", "2025-06-15", 60)], review_days=30)
    )
    assert row["demand_mean"] == pytest.approx(60, rel=0.02)
    assert "Thin demand" in row["notes"] and row["confidence"] == "low"


def test_leading_blanks_mark_a_new_item_even_if_stock_came_earlier():
    months = ("SKU", "Jan-25", "Feb-25", "Mar-25", "Apr-25", "May-25", "Jun-25")
    demand = [months, ("A", *[None] * 5, 60), ("B", *[4] * 6)]
    assert row_of(plan_of(weekly([9] * 4), demand, review_days=MONTH))["demand_mean"] == 60


def test_a_level_below_average_demand_is_explained():
    row = row_of(plan_of(weekly([0] * 104), sales([50] + [0] * 103), service_level=0.9))
    assert row["base_stock"] == 0 and "sales are so rare" in row["notes"]


def test_ordered_quantities_stand_in_for_demand_and_say_so():
    lines = [
        ("A", day, 10, quantity, "") for day, quantity in ((0, 20), (10, 20), (15, 10), (30, 30))
    ]
    plan = plan_of(lines, review_days=7)
    assert (row_of(plan)["demand_mean"], row_of(plan)["demand_sd"]) == (14, 0)
    assert "ordered quantities" not in row_of(plan)["notes"]
    assert any("orders equal demand" in note for note in plan.notes)


def test_demand_from_orders_says_what_it_lacks():
    plan = plan_of([*weekly([14] * 10), ("A", 70, -5, 500, "")])
    assert "may be too low, as it lacks the lines left out" in row_of(plan)["notes"]


def test_an_item_no_longer_ordered_is_not_planned_at_its_old_rate():
    row = row_of(plan_of(weekly([14] * 20) + weekly([14] * 61, "B"), demand_model="steady"))
    assert row["demand_mean"] == pytest.approx(200 / 60)
    assert "demand has shifted" in row["notes"]


@pytest.mark.parametrize(("later", "verb"), [(60, "risen"), (5, "fallen")])
def test_the_level_follows_demand_and_says_so(later, verb):
    history = sales([20] * 40 + [later] * 30)
    row = row_of(plan_of(weekly([14] * 70), history))
    assert row["demand_forecast"] == pytest.approx(later, rel=0.15)
    assert f"Demand has {verb}" in row["notes"] and "look-back" not in row["notes"]


def test_a_busy_season_is_announced():
    year = [20] * 44 + [80] * 8
    history = [("SKU", "Date", "Quantity")]
    history += [("A", MONDAY + 7 * (week - 148), year[week % 52]) for week in range(148)]
    row = row_of(plan_of([("A", -7 * week, 14, 20, "") for week in range(1, 30)], history))
    assert row["demand_forecast"] > 50 and "The busy season is coming" in row["notes"]


def test_demand_that_ends_long_before_the_orders_gets_a_warning():
    assert "ends long before" in " ".join(plan_of(ORDERS, sales(DEMAND[:30])).warnings)
    assert not plan_of(ORDERS, sales(DEMAND)).warnings


def test_a_look_back_applies_to_demand():
    row = row_of(plan_of(ORDERS, sales([100] * 30 + [10] * 30), look_back_days=140))
    assert row["demand_mean"] == 10


def test_slow_movers_kilograms_and_no_demand():
    assert "Slow mover" in row_of(plan_of(ORDERS, sales([1, 0, 0, 0] * 13)))["notes"]
    assert (
        0.06
        < row_of(plan_of(ORDERS, sales([grams / 1000 for grams in DEMAND])))["base_stock"]
        < 0.2
    )
    assert row_of(plan_of(ORDERS, sales([0] * 20)))["base_stock"] == 0


lines = st.tuples(
    st.sampled_from("ABC"),
    st.integers(0, 400),
    st.none() | st.sampled_from([0, 1, 14, 15, 300]),
    st.sampled_from([None, 0.25, 1, 5000]),
    st.sampled_from(["", "X"]),
)
sold = st.tuples(
    st.sampled_from("ABD"), st.integers(45663, 46100), st.sampled_from([-3, 0, 0.5, 9])
)
choices = st.fixed_dictionaries(
    {},
    optional={
        "review_days": st.sampled_from([0.5, 1, 7, 365]),
        "fill_rate": st.just(0.98),
        "look_back_days": st.sampled_from([1, 100]),
        "as_of": st.sampled_from([MONDAY - 9, MONDAY + 100, MONDAY + 2000]),
    },
)


@settings(max_examples=60)
@given(st.lists(lines, min_size=1, max_size=14), st.lists(sold, max_size=8), choices)
def test_any_history_gives_a_level_or_a_reason(lines, sold, choices):
    try:
        plan = plan_of(lines, [("SKU", "Date", "Quantity"), *sold] if sold else None, **choices)
    except InputError:
        return
    for row in (row_of(plan, sku) for sku in plan.columns["sku"]):
        assert all(np.isfinite(value) for value in row.values() if isinstance(value, float))
        assert row["notes"].startswith("No level") == (row["base_stock"] is None)
        assert (row["base_stock"] or 0) >= 0


@pytest.mark.parametrize("days_sold", [22, 25, 28])
def test_a_new_items_first_days_are_not_taken_for_a_whole_week(days_sold):
    old = sales([10] * 400, "B", gap=1)
    new = [("A", day, sold) for _, day, sold in old[-days_sold:]]
    plan = plan_of(weekly([14] * 55, "B"), old + new, listed={"lead_time": 14}, review_days=7)
    assert row_of(plan)["demand_mean"] == pytest.approx(70)


def test_a_new_item_that_ships_once_a_week_keeps_its_whole_first_week():
    old = sales([10] * 400, "B", gap=1)
    new = [("A", day, 70) for _, day, _ in old[-22::7]]
    plan = plan_of(weekly([14] * 55, "B"), old + new, listed={"lead_time": 14}, review_days=7)
    assert row_of(plan)["demand_mean"] == pytest.approx(70, rel=0.05)


@pytest.mark.parametrize("orders", [1, 2, 3])
def test_a_higher_fill_rate_never_needs_less(orders):
    levels = [
        row_of(plan_of(weekly([14] * orders), review_days=7, fill_rate=target))["base_stock"]
        for target in (0.9, 0.99, 0.999, 0.9999, 0.99999)
    ]
    assert levels == sorted(set(levels))


@pytest.mark.parametrize(
    ("before", "after", "said"), [(100, 10, "lately fallen to about 10"), (10, 100, "too low")]
)
def test_a_shift_that_the_forecast_has_not_caught_up_with_gets_a_warning(before, after, said):
    def notes(weeks_since):
        sold = [before] * 15 + [after] * weeks_since
        return row_of(plan_of(weekly([14] * len(sold)), sales(sold)))["notes"]

    assert said in notes(5) and "Warning" not in notes(40)
