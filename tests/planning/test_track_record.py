from dataclasses import replace

import numpy as np
import pytest

from tests.planning.plans import LONG_AGO, company, plan_of, row_of, sales, weekly
from xl_crossover.core.levels.replay import Shipments, replay_changing_levels
from xl_crossover.planning import make_plan
from xl_crossover.planning.figures import calculate
from xl_crossover.planning.track_record import trial
from xl_crossover.planning.track_record.trial import earlier_levels

WEEKS = 110


@pytest.mark.parametrize("has_demand", [True, False])
def test_nothing_later_leaks_into_an_earlier_level(has_demand):
    histories = company(6, WEEKS, seed=1)
    histories = histories if has_demand else replace(histories, demand=None)
    days = LONG_AGO + np.array([300.0, 400, 500, 600])
    orders, demand = histories.orders, histories.demand
    # After the second day everything is different: orders, their rhythm, receipts and sales.
    later, arrives_later = orders.ordered > days[1], orders.ordered + orders.lead_time > days[1]
    orders = replace(
        orders,
        ordered=np.where(later, days[1] + np.ceil((orders.ordered - days[1]) / 3), orders.ordered),
        lead_time=np.where(arrives_later, orders.lead_time + 50, orders.lead_time),
        quantity=np.where(later, 1000.5, orders.quantity),
    )
    if has_demand:
        unfinished = demand.edges[demand.bucket + 1] > days[1] + 1
        demand = replace(demand, quantity=np.where(unfinished, 1000.5, demand.quantity))
    honest = earlier_levels(histories, days)
    changed = earlier_levels(replace(histories, orders=orders, demand=demand), days)
    for rule in ("ours", "textbook"):
        before, after = getattr(honest, rule), getattr(changed, rule)
        assert (before[:, :2] == after[:, :2]).all()
        assert (before[:, 2:] != after[:, 2:]).all()


def test_an_earlier_level_is_the_plans_level_as_of_that_day():
    histories, day = company(4, WEEKS, seed=2), LONG_AGO + 500
    then = calculate(replace(histories, settings=replace(histories.settings, as_of=day)))
    assert earlier_levels(histories, np.array([day])).ours[:, 0].tolist() == then.level.tolist()


def plain_replay(levels, parts, demand, judged_from):
    """Order by order: service, stock left and backorders, just before each part arrives."""
    position, receipts = levels[0], []
    for period, (level, sold) in enumerate(zip(levels, demand, strict=True)):
        position -= sold
        order = max(level - position, 0)
        position += order
        receipts += [(period + 1 + lead, order * share, share) for lead, share in parts[period]]
    net, weights, received = [], [], 0
    for time, quantity, share in sorted(receipts):
        if judged_from <= time <= len(demand):
            sold = np.interp(time, range(len(demand) + 1), [0, *np.cumsum(demand)])
            net.append(levels[0] + received - sold)
            weights.append(share)
        received += quantity
    net = np.array(net)
    return [np.average(x, weights=weights) for x in (net >= 0, net.clip(0), (-net).clip(0))]


@pytest.mark.parametrize("seed", range(5))
def test_the_replay_against_a_plain_one(seed):
    random = np.random.default_rng(seed)
    levels = random.integers(20, 70, 10).repeat(6) + 0.5
    demand, lead = random.poisson(10, 60) * 1.0, np.sort(random.uniform(0, 6, (60, 2)))
    share = random.dirichlet([2, 2], 60)
    got = replay_changing_levels(
        levels[None], Shipments(lead[None], share[None]), demand[None], np.array([8.0])
    )
    expected = plain_replay(levels, np.stack([lead, share], axis=-1), demand, 8)
    assert [got.service[0], got.left_over[0], got.short[0]] == pytest.approx(expected)


def test_steady_business_by_hand():
    skus = [("SKU", "Unit cost", "Current level"), ("A", 2, 50)]
    record = plan_of(weekly([14] * 80), sales([10] * 80), skus).track_record
    ours, textbook, current = record.outcomes
    # Between receipts the stock runs from 10 to 0, or from 30 to 20, at 2 a unit.
    assert record.in_money and (ours.service, ours.stock, current.stock) == (1, 10, 50)
    assert (ours.cost, textbook.cost) == (1, 1) and "about the same" in record.verdict


def test_without_costs_stock_is_in_days_of_demand():
    record = plan_of(weekly([14] * 80), sales([10] * 80)).track_record
    assert not record.in_money and [outcome.stock for outcome in record.outcomes] == [3.5, 3.5]


def test_a_fixed_split_is_replayed_in_its_parts():
    lines = weekly([5] * 60, quantity=10) + weekly([25] * 60, quantity=90)
    skus = [("SKU", "Current level"), ("A", 427.2)]
    plan = plan_of(lines, sales([100] * 60), skus)
    assert plan.track_record.outcomes[-1].service == 1
    assert row_of(plan)["replay_service"] == 1


def test_a_loss_is_said():
    # Today's level knows of the rise that comes after 50 weeks. Ours can only follow it.
    skus = [("SKU", "Current level"), ("A", 120)]
    record = plan_of(weekly([14] * 80), sales([10] * 50 + [40] * 30), skus).track_record
    assert record.verdict.startswith("On this history we lose to")
    assert "today's levels" in record.verdict.split(".")[0]


def test_a_short_history_is_said():
    record = plan_of(weekly([14] * 30), sales([10] * 30)).track_record
    assert not record.outcomes and "too short" in record.verdict


def test_a_year_of_orders_beside_two_of_sales_is_judged_on_what_is_left():
    record = plan_of(weekly([14] * 80)[28:], sales([10] * 80)).track_record
    assert "from 2025-11-04" in record.method  # a quarter after the first receipt


def test_a_long_list_is_sampled(monkeypatch):
    monkeypatch.setattr(trial, "MOST_SKUS", 12)
    record = make_plan(company(30, WEEKS, seed=3)).track_record
    assert record.method.startswith("A sample of 12 SKUs")
    assert 0.88 < record.outcomes[0].service < 0.99


def test_under_a_fill_rate_target_the_fill_rate_is_judged():
    # Three weeks' demand is 30, so a level of 28 is short before every receipt, by 2 in 10.
    skus = [("SKU", "Current level"), ("A", 28)]
    record = plan_of(weekly([14] * 80), sales([10] * 80), skus, fill_rate=0.9).track_record
    ours, _, current = record.outcomes
    assert (record.target, ours.service, current.service) == (0.9, 0.9, 0.8)
    # Stock and backorders are triangles: 9 and 1 high at a level of 29, 8 and 2 at 28.
    assert current.cost / ours.cost == pytest.approx((64 + 9 * 4) / (81 + 9 * 1), rel=1e-4)


def test_skus_that_sold_nothing_in_the_time_judged_give_no_record():
    lines = weekly([14] * 90) + weekly([14] * 90, "B")
    sold = sales([10] * 5 + [0] * 110) + sales([10] * 115, "B")[1:]
    # Half a year earlier, so that nothing runs past today.
    sold[1:] = [(sku, day - 7 * 25, quantity) for sku, day, quantity in sold[1:]]
    skus = [("SKU", "Current level"), ("A", 5), ("B", None)]
    assert not plan_of(lines, sold, skus).track_record.outcomes
