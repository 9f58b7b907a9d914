"""What a planner meets within months: stock-outs, closures, stray lines and new suppliers."""

from dataclasses import replace

import numpy as np
import pytest

from tests.planning.plans import LONG_AGO, company, notes_of, plan_of, row_of, sales, weekly
from xl_crossover.histories import DemandRecords, Histories, Ledger, OrderLines, SkuList
from xl_crossover.planning import make_plan
from xl_crossover.planning.figures import calculate
from xl_crossover.planning.track_record.trial import as_known_on, of_skus
from xl_crossover.settings import Settings

DAYS = np.arange(364)
IS_WORKDAY = DAYS % 7 < 5


def histories_of(sold, period_days=1, **listed):
    """A row of sales per SKU, and a stated lead time of 14 days."""
    sold = np.atleast_2d(sold) * 1.0
    count, none = len(sold), np.empty(0, np.intp)
    sku, period = sold.nonzero()
    edges = LONG_AGO + period_days * np.arange(sold.shape[1] + 1.0)
    spans = np.zeros(count, np.intp), np.full(count, sold.shape[1])
    columns = {name: np.full(count, value, float) for name, value in listed.items()}
    return Histories(
        [f"S{number}" for number in range(count)],
        OrderLines("Orders", none, none, np.empty(0), np.empty(0)),
        DemandRecords(edges, sku, period, sold[sku, period], *spans),
        SkuList.of(count, lead_time=np.full(count, 14.0), **columns),
        Settings(review_days=7),
    )


def stockroom(wanted, received):
    """One SKU whose sales are lost while it has no stock, with its receipts and its ledger."""
    stock, sold, rows = 0, [], []
    for day, (demand, receipt) in enumerate(zip(wanted, received, strict=True)):
        sold.append(min(demand, stock + receipt))
        for change in filter(None, (receipt, -sold[-1])):
            stock += change
            rows.append((day + LONG_AGO, change, stock))
    day = np.flatnonzero(received)
    lead_time = np.full(day.size, 14.0)
    orders = OrderLines("Orders", day, 0 * day, LONG_AGO + day - 14, lead_time, received[day] * 1.0)
    ledger = Ledger(np.zeros(len(rows), np.intp), *np.array(rows).T)
    return replace(histories_of(sold, on_hand=stock), orders=orders, ledger=ledger)


def kinds(histories):
    return {note.kind for note in make_plan(histories, False).actions.by_sku["S0"].notes}


# 70 a week are wanted, and 280 come every six weeks.
STARVED = stockroom(14 * IS_WORKDAY, 280 * (DAYS % 42 == 0))


@pytest.mark.parametrize(
    "histories",
    [
        replace(STARVED, sku_list=SkuList.of(1)),
        replace(STARVED, ledger=STARVED.ledger._replace(balance=np.nan * STARVED.ledger.balance)),
        replace(STARVED, ledger=None),
    ],
    ids=["balances", "movements", "receipts and sales"],
)
def test_no_stock_is_not_no_demand(histories):
    assert calculate(histories).demand_forecast == pytest.approx(70, rel=0.05)
    assert "out of stock" in kinds(histories)


@pytest.mark.parametrize("miscount", [-5, 5])
def test_books_that_do_not_add_up_show_no_stock_out(miscount):
    listed = replace(STARVED.sku_list, on_hand=STARVED.sku_list.on_hand + miscount)
    assert "out of stock" not in kinds(replace(STARVED, ledger=None, sku_list=listed))


def test_an_item_that_is_bought_to_order_keeps_its_rate():
    histories = stockroom(50 * (DAYS % 14 == 3), 50 * (DAYS % 14 == 0))
    assert calculate(histories).demand_forecast == pytest.approx(25, rel=0.1)


def test_an_item_that_is_not_stocked_in_winter_is_not_ordered_then():
    days = np.arange(364 * 2 + 260)
    in_summer = days % 364 < 203
    histories = stockroom(10 * in_summer, 2030 * (days % 364 == 0))
    assert calculate(histories).demand_forecast < 10


def test_the_steady_model_and_the_textbook_take_sales_as_they_stand():
    unaware = replace(STARVED, ledger=None, sku_list=SkuList.of(1))
    steady = Settings(review_days=7, demand_model="steady")
    assert calculate(STARVED).textbook == calculate(unaware).textbook
    assert (
        len({calculate(replace(case, settings=steady)).level[0] for case in (STARVED, unaware)})
        == 1
    )


@pytest.mark.parametrize("ledger", [STARVED.ledger, None])
def test_an_earlier_day_knows_the_stock_outs_until_then(ledger):
    earlier = as_known_on(of_skus(replace(STARVED, ledger=ledger), np.array([0])), LONG_AGO + 209)
    then = stockroom(14 * IS_WORKDAY[:210], 280 * (DAYS[:210] % 42 == 0))
    assert earlier.ledger.day.max() <= LONG_AGO + 209
    assert calculate(earlier).demand_forecast == pytest.approx(calculate(then).demand_forecast)


def test_the_track_record_says_that_it_cannot_see_lost_sales():
    assert "cannot see lost sales" in make_plan(STARVED).track_record.verdict


@pytest.mark.parametrize(("period_days", "week"), [(1, [14] * 5 + [0] * 2), (7, [70])])
def test_weeks_in_which_the_whole_firm_sold_nothing_were_a_closure(period_days, week):
    sold = np.kron(np.tile([1] * 26 + [0] * 3 + [1] * 2, (3, 1)), week)
    plan = make_plan(histories_of(sold, period_days), False)
    assert plan.columns["demand_forecast"] == pytest.approx([70] * 3, rel=0.02)
    (closure,) = (note for note in plan.general_notes if note.kind == "closure")
    assert closure.figures[0] // 7 == 3
    assert not plan.warnings
    assert calculate(histories_of(sold[0], period_days)).demand_forecast < 65


@pytest.mark.parametrize("shipping_days", [[0, 14], [0, 8, 14, 21]])
def test_a_firm_that_ships_on_few_days_was_not_closed(shipping_days):
    sold = np.tile(70 * np.isin(DAYS % 28, shipping_days), (30, 1))
    assert calculate(histories_of(sold)).demand.unsold.closed_days == 0


def test_slow_movers_that_are_all_quiet_by_chance_were_not_closed():
    sold = np.random.default_rng(2).random((20, 6, 104)) < 0.15
    assert not any(calculate(histories_of(firm, 7)).demand.unsold.closed_days for firm in sold)


@pytest.mark.parametrize("seed", range(8))
def test_no_single_ordinary_line_moves_the_level_of_another_sku(seed):
    random = np.random.default_rng(seed)
    days = np.arange(random.integers(120, 800))
    season = 1 + 0.5 * np.sin(days / 58 + random.uniform(0, 6, (6, 1)))
    chance = np.array([[1], [1], [0.8], [0.5], [0.3], [0.1]]) * (days % 7 < 5)
    sold = (random.random(chance.shape) < chance) * (1 + random.poisson(30 * season))
    sold = sold[:, : np.flatnonzero(sold.any(axis=0))[-1] + 1]
    before = calculate(histories_of(sold)).level[1:]

    last = sold.shape[1] - 1
    for day in (0, random.integers(last), last, last + 1, last + 3, last + 6, last + 10):
        changed = np.pad(sold, ((0, 0), (0, max(day - last, 0))))
        changed[0, day] = 0 if changed[0, day] else 30
        assert calculate(histories_of(changed)).level[1:] == pytest.approx(before, rel=0.03)


@pytest.mark.parametrize("days_cut_off", range(7))
def test_a_customer_who_orders_once_a_week_on_any_working_day_is_steady(days_cut_off):
    sold = np.zeros(420)
    sold[np.arange(0, 420, 7) + np.random.default_rng(5).integers(5, size=60)] = 100
    assert calculate(histories_of(sold[: 420 - days_cut_off])).level == 300


def test_the_oldest_days_hardly_matter():
    weeks = np.random.default_rng(3).poisson(40 + 25 * np.sin(np.arange(110) / 8.3))
    sold = np.kron(weeks, [0, 0, 0, 1, 0, 0, 0])[:-3]
    levels = [calculate(histories_of(sold[start:])).level[0] for start in range(8)]
    assert max(levels) <= 1.03 * min(levels)


def test_one_sale_in_a_fortnight_is_no_daily_rate():
    histories = histories_of([0] * 13 + [50])
    as_new = replace(histories, demand=replace(histories.demand, first=np.array([13])))
    for case in (histories, as_new):
        assert 50 <= calculate(case).level <= 250
        assert "first sales" in kinds(case)


def test_a_spike_is_named_with_its_date():
    plan = plan_of(weekly([14] * 60), sales([70] * 30 + [1500] + [70] * 29))
    (note,) = (note for note in plan.actions.by_sku["A"].notes if note.kind == "spikes")
    assert note.figures == (1500, " around 2025-08-07")


def bought_from(*suppliers):
    """Weekly orders. Near takes 14 days, and Far 42."""
    days = {"Near": 14, "Far": 42}
    return [("A", 7 * week, days[name], 70, name) for week, name in enumerate(suppliers)]


@pytest.mark.parametrize(
    ("suppliers", "listed", "lead_days", "kind"),
    [
        (["Near"] * 40 + ["Far"] * 3, None, 42, "supplier moved"),
        (["Near"] * 40 + ["Far"] * 3, ("Near", None), 14, "supplier moved"),
        (["Near"] * 40, ("Far", 42), 42, "supplier moved"),
        (["Near"] * 40, ("Far", None), 14, "supplier untried"),
        (["Near"] * 39 + ["Far"], None, 14.7, "suppliers pooled"),
        (["Near", "Near", "Far", "Far"] * 10, None, 28, "suppliers pooled"),
    ],
)
def test_the_supplier_that_counts_gets_the_next_order(suppliers, listed, lead_days, kind):
    lines = bought_from(*suppliers) + weekly([14] * 40, "B", supplier="Near")
    skus = listed and [("SKU", "Supplier", "Lead time (days)"), ("A", *listed), ("B", "Near", None)]
    plan = plan_of(lines, sales([70] * 40), skus, review_days=7)
    assert row_of(plan)["lead_time_mean_days"] == pytest.approx(lead_days)
    assert row_of(plan)["base_stock"] >= 10 * (lead_days + 7)
    assert kind in {note.kind for note in plan.actions.by_sku["A"].notes}


def test_slow_spells_are_seldom_taken_for_a_shift_and_a_shift_is_found():
    histories, random = company(300, 100, seed=4), np.random.default_rng(4)
    placed = 7 * np.arange(100)
    in_sequence = np.maximum.accumulate(placed + random.gamma(4, 10.5, (300, 100)), 1) - placed

    def share_shifted(days):
        orders = replace(histories.orders, lead_time=days.round().ravel())
        plan = make_plan(replace(histories, orders=orders), with_track_record=False)
        return np.mean(["lead time shifted" in notes_of(plan, sku) for sku in histories.skus])

    assert share_shifted(in_sequence) < 0.01
    assert share_shifted(random.gamma(9, 21 / 9, (300, 100)) + 21 * (placed > 500)) > 0.95


def test_the_track_record_keeps_to_a_minimum_order():
    record = plan_of(weekly([14] * 80), sales([10] * 80), listed={"minimum_order": 80}).track_record
    # Stock runs from about 80 to 0, which is four weeks' demand on average.
    assert record.outcomes[1].stock == pytest.approx(28, abs=4)
