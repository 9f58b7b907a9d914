import pytest
from stockpyl import newsvendor

from xl_crossover.core import Fitted, Shortfall, Table, normal_level, shortfall_moments


@pytest.mark.parametrize("periods", [0, 3, 2.5])
@pytest.mark.parametrize("mean", [0.3, 10, 400])
@pytest.mark.parametrize("backorder_cost", [1, 19, 999])
def test_constant_lead_time_is_a_poisson_newsvendor(periods, mean, backorder_cost):
    level, cost = newsvendor.newsvendor_poisson(1, backorder_cost, mean * (periods + 1))
    ours = Shortfall.of(Table.of(periods), Fitted.poisson(mean))
    assert ours.optimal_level(backorder_cost / (backorder_cost + 1)) == level
    assert ours.cost(level, 1, backorder_cost) == pytest.approx(cost, rel=1e-8)


@pytest.mark.parametrize("demand", [Fitted.poisson(6), Table.of([0, 0, 3, 14]), Fitted.of(9, 2)])
def test_quantile_and_cost_of_a_crossing_shortfall(demand):
    ours = Shortfall.of(Table.of([1, 2, 2, 3, 5, 8]), demand)
    table = ours.table()
    pmf = dict(zip(table.values.astype(int).tolist(), table.probabilities.tolist(), strict=True))
    level, cost = newsvendor.newsvendor_discrete(2, 18, demand_pmf=pmf)
    assert ours.optimal_level(0.9) == level
    assert ours.cost(level, 2, 18) == pytest.approx(cost, rel=1e-6)


def test_normal_level():
    level, _ = newsvendor.newsvendor_normal(1, 19, 70, 1670**0.5)
    moments = shortfall_moments(Fitted.of(6, 4), Fitted.poisson(10), basis="ltd")
    assert normal_level(moments, 0.95) == round(level)
