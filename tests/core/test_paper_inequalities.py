import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from xl_crossover import core

whole_histories = st.lists(st.integers(0, 40), min_size=1, max_size=20)
periods = st.sampled_from([1, 2, 7, 30, 2.5])
targets = st.floats(0.5, 0.9999)
SLACK = 1e-9


@given(whole_histories)
def test_eq_10_as_written(history):
    below = [np.mean(np.array(history) <= lag) for lag in range(41)]
    expected = sum(share * (1 - share) for share in below)
    assert core.outstanding_variance(core.Table.of(history)) == pytest.approx(expected)


@given(whole_histories, periods)
def test_eq_9_and_eq_12(history, period):
    lead_time = core.Table.of(history)
    variance = core.outstanding_variance(lead_time, period)
    distribution = core.outstanding_distribution(lead_time, period)
    assert distribution.mean == pytest.approx(np.mean(history) / period, abs=1e-8)
    assert distribution.variance == pytest.approx(variance, abs=1e-8)
    assert variance <= core.outstanding_variance_bound(lead_time, period) + SLACK


@given(whole_histories)
def test_eq_11(history):
    sd = np.std(history)
    assume(sd > 0)
    reach = max(np.abs(history - np.mean(history)).max() / sd, 1)
    lower = core.outstanding_variance_lower_bound(sd, reach)
    assert lower <= core.outstanding_variance(core.Table.of(history)) + SLACK


@given(whole_histories, st.integers(1, 41))
def test_eqs_15_and_16(history, known):
    chances = np.bincount(history, minlength=41)[:known] / len(history)
    lower, upper = core.outstanding_variance_range(chances, np.mean(history))
    assert lower - SLACK <= core.outstanding_variance(core.Table.of(history)) <= upper + SLACK


@given(whole_histories, whole_histories, periods)
def test_distributions_have_the_moments_of_eqs_4_to_8(lead_days, demands, period):
    lead_time, demand = core.Table.of(lead_days), core.Table.of(demands)
    assume(demand.variance > 0)
    for basis in ("exact", "ltd"):
        table = core.Shortfall.of(lead_time, demand, period, basis).table()
        moments = core.shortfall_moments(lead_time, demand, period, basis)
        assert table.mean == pytest.approx(moments.mean, rel=1e-6)
        # A fraction of a period, in whole units, may need up to a quarter more variance.
        assert table.variance == pytest.approx(moments.variance, rel=1e-5, abs=0.25 * (period != 1))


@given(whole_histories, whole_histories, periods, targets)
def test_no_level_costs_less_than_the_optimum(lead_days, demands, period, target):
    shortfall = core.Shortfall.of(core.Table.of(lead_days), core.Table.of(demands), period)
    best = shortfall.optimal_level(target)
    costs = shortfall.cost(np.maximum(best + np.arange(-3, 4), 0), 1 - target, target)
    assert shortfall.service(best) >= target - SLACK
    assert costs[3] <= costs.min() + 1e-5


def test_orders_that_cannot_cross_give_lead_time_demand():
    given = core.Table.of([3, 4, 4]), core.Fitted.poisson(5)
    exact, textbook = (core.Shortfall.of(*given, basis=basis) for basis in ("exact", "ltd"))
    assert exact.service(np.arange(60)) == pytest.approx(textbook.service(np.arange(60)))


def test_many_skus_at_once_equal_one_at_a_time():
    random = np.random.default_rng(5)
    lead_days, demands = random.integers(0, 60, (30, 9)), random.poisson(4, (30, 12))

    def level(lead, demand):
        moments = core.shortfall_moments(core.Table.of(lead), core.Table.of(demand), 7)
        return core.negative_binomial_level(moments, 0.9)

    assert level(lead_days, demands).tolist() == list(map(level, lead_days, demands))
    fitted = core.outstanding_variance(core.Fitted.of([6, 2], [4, 1]))
    assert fitted.tolist() == [
        core.outstanding_variance(core.Fitted.of(*x)) for x in ((6, 4), (2, 1))
    ]
