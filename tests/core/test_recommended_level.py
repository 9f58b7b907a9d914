import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks import accuracy, suppliers
from xl_crossover import core
from xl_crossover.core.demand.forecast import forecast_demand
from xl_crossover.core.series import find_shift

WEEKS = 7.0 * np.arange(52)


def supply_of(lead_days, review_days=7):
    dates = 7.0 * np.arange(np.shape(lead_days)[-1])
    return core.measure_supply(core.Deliveries.of(dates, dates + lead_days), review_days)


@pytest.mark.parametrize("name", suppliers.MAIN)
def test_the_promise_is_kept_at_little_cost(name):
    for service, excess_cost in accuracy.score(suppliers.MAIN[name], accuracy.Trial())[-2:]:
        assert 0.93 <= service <= 0.975
        assert excess_cost <= 0.14


@pytest.mark.parametrize("supplier", [suppliers.independent, suppliers.in_sequence])
def test_a_fill_rate_is_met_by_a_long_history(supplier):
    lead_days = supplier(np.random.default_rng(1), 20_000, 42, 21, 7)
    dates = 7.0 * np.arange(lead_days.size)
    days, counts = np.unique(np.sort(dates + lead_days) - dates, return_counts=True)
    demand = core.Fitted.poisson(10)
    rate = core.DemandRate.known(demand, 7)
    level = core.recommended_level(supply_of(lead_days), rate, 7, 0.97, is_fill_rate=True)
    truth = core.Shortfall(core.Table.of(days / 7, counts), demand)
    assert truth.fill_rate(level) == pytest.approx(0.97, abs=0.008)


def test_the_textbook_fill_rate_uses_the_normal_loss():
    rate = core.DemandRate.known(core.Fitted.of(100, 20), 7)
    (level,) = core.textbook_level(supply_of(np.full(52, 21)), rate, 7, 0.98, is_fill_rate=True)

    def unmet(level):
        totals = stats.norm(400, 40), stats.norm(300, 20 * 3**0.5)
        return np.subtract(*(total.expect(lambda x: x - level, lb=level) for total in totals)) / 100

    assert unmet(level) <= 0.02 < unmet(level - 1)


histories = st.lists(st.integers(0, 120), min_size=1, max_size=40)


@settings(max_examples=50)
@given(
    histories,
    st.lists(st.sampled_from([0, 0, 0, 1, 7, 300]), min_size=1, max_size=60),
    st.booleans(),
)
def test_a_higher_target_never_lowers_the_level(lead_days, demand, adapts):
    supply = supply_of(lead_days)
    outlook = (
        forecast_demand(demand, 7, supply.mean + 7) if adapts else core.measure_demand(demand, 7)
    )
    given = supply, outlook, 7
    targets = [0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.9999]
    for is_fill_rate in (False, True):
        levels = [core.recommended_level(*given, target, is_fill_rate)[0] for target in targets]
        assert levels == sorted(levels)


def test_demand_that_runs_in_seasons_gets_more_stock_than_the_same_shuffled():
    seasonal = np.round(20 + 15 * np.sin(np.arange(104) / 8))
    demand = core.measure_demand([seasonal, np.random.default_rng(3).permutation(seasonal)], 7)
    levels = core.recommended_level(supply_of(np.full((2, 52), 42)), demand, 7, 0.95)
    assert levels[0] > 1.15 * levels[1]


@pytest.mark.parametrize(("factor", "least", "most"), [(1, 0, 0.01), (2, 0.95, 1)])
def test_shifts_are_found_and_seldom_imagined(factor, least, most):
    values = np.random.default_rng(4).gamma(9, 1, (2000, 52))
    values[:, 32:] *= factor
    assert least <= np.mean(~np.isnan(find_shift(values, np.full(2000, 52))[0])) <= most


def test_of_two_equally_clear_shifts_the_earlier_is_named():
    values = np.repeat([10.0, 20, 30], 12)
    for unit in 1, 0.1, 1 / 7, 1 / 3:
        assert np.ravel(find_shift(unit * values[None], np.array([36]))) / unit == pytest.approx(
            [10, 25]
        )


def test_a_change_of_exactly_a_fifth_is_no_shift():
    for unit in 1, 0.1, 1 / 7, 1 / 3:
        assert np.isnan(find_shift(unit * np.repeat([[8.0, 10]], 12, 1), np.array([24]))).all()
