"""An order-by-order simulation that shares no code with the core."""

import heapq
from collections import Counter

import numpy as np
import pytest

from xl_crossover.core import Fitted, Shortfall, Table, outstanding_distribution, replay

DAYS = 280_000


def simulate(level, lead_days, daily_demand, review):
    """Orders go out on the morning of a review, then receipts come in, then the day's demand."""
    net, on_order, due = level, 0, []
    before_receipt, outstanding, filled = [], Counter(), 0
    for day, demand in enumerate(daily_demand):
        if day % review == 0:
            quantity = level - net - on_order
            on_order += quantity
            heapq.heappush(due, (day + lead_days[day // review], day, quantity))
        while due and due[0][0] <= day:
            before_receipt.append(level - net)
            quantity = heapq.heappop(due)[2]
            net, on_order = net + quantity, on_order - quantity
        outstanding[len(due)] += 1
        filled += min(demand, max(net, 0))
        net -= demand
    return np.array(before_receipt), outstanding, filled / sum(daily_demand)


@pytest.mark.parametrize(
    ("lead_days", "review"),
    [([1, 2, 2, 3, 5, 8, 2, 4], 1), ([10, 17, 31, 12, 45, 20], 7), ([0, 9], 4)],
)
def test_shortfall_service_and_fill_rate(lead_days, review):
    random = np.random.default_rng(1)
    ours = Shortfall.of(Table.of(lead_days), Fitted.poisson(3 * review), review)
    level = ours.optimal_level(0.8)
    lead, demand = random.choice(lead_days, DAYS).tolist(), random.poisson(3, DAYS).tolist()
    shortfall, _, fill_rate = simulate(level, lead, demand, review)
    levels = np.arange(shortfall.max())
    seen = np.searchsorted(np.sort(shortfall), levels, "right") / shortfall.size
    assert ours.service(levels) == pytest.approx(seen, abs=0.01)
    assert ours.fill_rate(level) == pytest.approx(fill_rate, abs=0.005)
    cost = np.mean(np.maximum(level - shortfall, 0) + 4 * np.maximum(shortfall - level, 0))
    assert ours.cost(level, 1, 4) == pytest.approx(cost, rel=0.02)


def test_orders_outstanding_and_a_demand_history():
    random = np.random.default_rng(2)
    lead_days, history = [0, 1, 1, 6], [0, 0, 2, 11]
    lead, demand = (random.choice(values, DAYS).tolist() for values in (lead_days, history))
    shortfall, outstanding, fill_rate = simulate(20, lead, demand, 1)
    table = outstanding_distribution(Table.of(lead_days))
    assert table.probabilities == pytest.approx(
        [outstanding[n] / DAYS for n in table.values], abs=0.005
    )
    ours = Shortfall.of(Table.of(lead_days), Table.of(history))
    assert ours.service(20) == pytest.approx(np.mean(shortfall <= 20), abs=0.005)
    assert ours.fill_rate(20) == pytest.approx(fill_rate, abs=0.005)


def test_effective_lead_time_in_days():
    lead_days = [10, 17, 31, 12, 45, 20]
    dates = 7 * np.arange(DAYS)
    effective = np.sort(dates + np.random.default_rng(3).choice(lead_days, DAYS)) - dates
    table = outstanding_distribution(Table.of(lead_days), 7)
    seen = [np.mean(effective == round(7 * value)) for value in table.values]
    assert table.probabilities == pytest.approx(seen, abs=0.004)


def test_replay_follows_the_stock_in_small_steps():
    random = np.random.default_rng(4)
    steps, periods, level = 200, 40, 48
    demand, lead = random.poisson(10, periods), random.integers(0, 5 * steps, periods)
    start, net, stock, covered = lead.mean(), float(level), [], []
    for tick in range(1, periods * steps + 1):
        net -= demand[(tick - 1) // steps] / steps
        if tick > start:
            stock.append(max(net, 0))
        for order in np.flatnonzero(steps * np.arange(1, periods + 1) + lead == tick):
            if tick >= start:
                covered.append(net >= -1e-9)
            net += demand[order]
    padded = [np.append(lead / steps, [0, 0])], [np.append(demand, [np.nan, np.nan])]
    result = replay([level], *padded)
    assert 0 < np.mean(covered) < 1
    assert result.service[0] == pytest.approx(np.mean(covered))
    assert result.stock[0] == pytest.approx(np.mean(stock), abs=0.05)
