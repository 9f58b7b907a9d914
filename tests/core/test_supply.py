"""What is known of a supplier: sequence, open orders, thin histories and stated figures."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks import suppliers
from tests.core.histories import deliveries_of, level_of, supply_of
from xl_crossover import core
from xl_crossover.core.supplier import supply as supply_module
from xl_crossover.core.supplier.borrowing import borrow
from xl_crossover.core.supplier.supply import stated_supply

histories = st.lists(st.integers(0, 120), min_size=1, max_size=40)


@pytest.mark.parametrize("position", [0, 25, 50, 51])
def test_one_long_delay_counts_alike_wherever_it_falls(position):
    lead_days = np.full(52, 14.0)
    lead_days[position] = 200
    assert supply_of(lead_days).effective_variance < 0.1 * lead_days.var()


def test_orders_in_sequence_keep_the_whole_variance():
    lead_days = suppliers.in_sequence(np.random.default_rng(2), 52, 42, 21, 7)
    assert supply_of(lead_days).effective_variance >= lead_days.var()


@settings(max_examples=50)
@given(histories, st.sampled_from([1, 7, 30]))
def test_the_papers_variance_is_the_floor(lead_days, review_days):
    paper = core.outstanding_variance(core.Table.of(lead_days), review_days) * review_days**2
    assert supply_of(lead_days, review_days).effective_variance >= paper - 1e-9


def test_open_orders_follow_kaplan_meier():
    days = np.array([10, 30, 12, 25, 40, 18, 11, 4.0])
    is_open = np.array([0, 0, 0, 1, 0, 1, 1, 1], bool)
    survival = stats.ecdf(stats.CensoredData.right_censored(days, is_open)).sf
    table, complete = replace(deliveries_of(days), open=is_open[None]).completed
    assert table.mean[0] == pytest.approx(survival.evaluate(np.arange(41)).sum())
    assert complete.lead_time[0, 3] == pytest.approx(35)


def test_very_many_skus_are_measured_as_a_few_are(monkeypatch):
    random = np.random.default_rng(1)
    deliveries, review_days = (
        deliveries_of(random.integers(0, 60, (25, 9))),
        random.integers(1, 30, 25),
    )
    together = core.measure_supply(deliveries, review_days)
    monkeypatch.setattr(supply_module, "MOST_AT_ONCE", 40)
    np.testing.assert_allclose(core.measure_supply(deliveries, review_days), together, atol=1e-9)


def test_stated_figures_give_the_papers_level():
    demand = core.DemandRate.known(core.Fitted.poisson(10), 7)
    below = stats.nbinom(6**2 / (4**2 - 6), 6 / 4**2).cdf(np.arange(200))  # 6 weeks, sd 4
    variance = 70 + 10**2 * below @ (1 - below)  # eqs. 8 and 10
    expected = stats.nbinom(70**2 / (variance - 70), 70 / variance).ppf(0.95)
    assert core.recommended_level(stated_supply(42, 28, 7), demand, 7, 0.95) == expected == 100


@pytest.mark.parametrize(("mean", "sd"), [(np.nan, 1), (5, np.nan), (0, 1), (-1, 0), (5, -1)])
def test_figures_of_no_lead_time_give_no_supply(mean, sd):
    assert np.isnan(stated_supply(mean, sd, 7)).all()


def falls_with_one_more_order(levels):
    """By count of orders, from the first: the share by which the next lowers the level."""
    return 1 - levels[1:] / levels[:-1]


@pytest.mark.parametrize("last", [[70], [40, 70], [30, 50, 70]])
def test_no_count_of_orders_is_a_cliff(last):
    """The slow orders come last, so none is overtaken and only their number tells."""
    histories = ([10] * (count - len(last)) + last for count in range(5, 20))
    levels = np.array([level_of(supply_of(days), 1000)[0] for days in histories])
    assert falls_with_one_more_order(levels).max() < 0.17


def test_an_ordinary_eighth_order_moves_the_level_no_more_than_a_seventh():
    lead_days = suppliers.independent(np.random.default_rng(3), 7000, 28, 14, 30).reshape(-1, 7)

    def worst_fall(days):
        longer = np.column_stack([days, np.median(days, axis=1)])
        before, after = (level_of(supply_of(history, gap=30), 200) for history in (days, longer))
        return (1 - after / before).max()

    assert worst_fall(lead_days) <= worst_fall(lead_days[:, :6]) < 0.25


def test_the_assumed_spread_fades():
    levels = np.array([level_of(supply_of([28] * n), 10)[0] for n in range(2, 9)])
    assert levels[-1] == stats.poisson(50).ppf(0.95)
    assert levels[0] > levels[1] > levels[2] > levels[4] == levels[-1]
    assert falls_with_one_more_order(levels).max() < 1 / 3


def test_being_overtaken_by_a_day_changes_little():
    kept, overtaken = (level_of(supply_of([10, 10, 12, 17 + day, 10, 60]), 1000) for day in (0, 1))
    assert overtaken == pytest.approx(kept, rel=0.03)


def borrowed_level(own_days, others_days):
    rows = [supply_of(days) for days in (own_days, others_days)]
    received = np.array([len(own_days), len(others_days)], dtype=float)
    supply, _ = borrow(core.Supply(*np.hstack(rows)), received, np.zeros(2, np.intp), np.full(2, 7))
    return level_of(supply, 1000)[0]


def test_borrowing_fades_as_a_skus_own_orders_come_in():
    others = [5, 60, 20, 90] * 10
    levels = np.array([borrowed_level(([20, 22] * 6)[:n], others) for n in range(2, 12)])
    assert levels[0] > 1.5 * levels[-1]
    assert levels[-1] == level_of(supply_of(([20, 22] * 6)[:11]), 1000)
    assert falls_with_one_more_order(levels).max() < 0.25


def test_borrowing_starts_gently_as_the_others_orders_come_in():
    others = [40, 42] * 6
    levels = np.array([borrowed_level([40], others[:n]) for n in range(1, 12)])
    assert levels[0] > 1.3 * levels[-1]
    assert falls_with_one_more_order(levels).max() < 0.2
