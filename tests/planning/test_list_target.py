"""One line fill rate or one budget for the whole list: against brute force, and a simulation."""

from dataclasses import replace
from functools import reduce

import numpy as np
import pytest

from tests.planning.plans import LONG_AGO
from xl_crossover.core import Fitted
from xl_crossover.core.distributions.fitted import Smooth, is_smooth
from xl_crossover.core.levels.marginal import best_options
from xl_crossover.errors import InputError
from xl_crossover.histories import DemandRecords, Histories, OrderLines, SkuList
from xl_crossover.planning import make_plan
from xl_crossover.planning.figures import calculate
from xl_crossover.planning.plan import CURVE_RATES
from xl_crossover.settings import Settings

NAN = np.nan
DAYS, LEAD_DAYS, REVIEW_DAYS = 1092, 21, 7
SMALL = {"lines_a_day": [0.3, 0.1, 0.05], "mean_size": [1, 2, 1], "unit_cost": [2, 9, 40]}


def draw_lines(random, lines_a_day, mean_size, days):
    """The times of one SKU's sales lines, and their sizes."""
    times = np.sort(random.uniform(0, days, random.poisson(lines_a_day * days)))
    return times, random.geometric(1 / mean_size, times.size) * 1.0


def shop(lines_a_day, mean_size, currency=None, **listed):
    random, count = np.random.default_rng(1), len(lines_a_day)
    drawn = [draw_lines(random, *sku, DAYS) for sku in zip(lines_a_day, mean_size, strict=True)]
    times, sizes = map(np.concatenate, zip(*drawn, strict=True))
    sku = np.arange(count).repeat([own.size for own, _ in drawn])
    spans = np.zeros(count, np.intp), np.full(count, DAYS)
    fields = {name: np.full(count, value, float) for name, value in listed.items()}
    fields |= {"lead_time": np.full(count, LEAD_DAYS, float), "currency": currency or [""] * count}
    none = np.empty(0, np.intp)
    return Histories(
        [f"S{number:02}" for number in range(count)],
        OrderLines("Items", none, none, np.empty(0), np.empty(0)),
        DemandRecords(LONG_AGO + np.arange(DAYS + 1), sku, times.astype(np.intp), sizes, *spans),
        SkuList.of(count, **fields),
    )


def mixed_list(count=60):
    random = np.random.default_rng(2)
    return {
        "lines_a_day": random.lognormal(-2, 1, count),
        "mean_size": random.choice([1, 2, 8], count),
        "unit_cost": random.lognormal(2, 1.5, count),
    }


def aimed(histories, **target):
    return replace(histories, settings=Settings(review_days=REVIEW_DAYS, **target))


def plan_for(histories, **target):
    return make_plan(aimed(histories, **target), with_track_record=False)


def totals(table):
    """Of every way to take one entry from each row."""
    return reduce(np.add.outer, table).ravel()


@pytest.mark.parametrize("seed", range(30))
def test_marginal_analysis_is_within_one_sku_of_brute_force(seed):
    random = np.random.default_rng(seed)
    cost, gain = random.integers(0, 9, (2, 5, 5)).cumsum(axis=2) * 1.0
    allowance = random.uniform(cost[:, 0].sum(), cost[:, -1].sum())
    chosen = np.arange(5), best_options(cost, gain, allowance)
    best = totals(gain)[totals(cost) <= allowance].max()
    assert cost[chosen].sum() <= allowance
    assert gain[chosen].sum() >= max(0.9 * best, best - np.ptp(gain, axis=1).max())


@pytest.mark.parametrize("price", [0.3, 1, 3])
def test_marginal_analysis_is_exact_where_a_step_ends(price):
    cost, gain = np.random.default_rng(0).random((2, 5, 6)).cumsum(axis=2)
    best = (totals(gain) - price * totals(cost)).argmax()
    chosen = np.arange(5), best_options(cost, gain, totals(cost)[best] + 1e-9)
    assert gain[chosen].sum() == pytest.approx(totals(gain)[best])


@pytest.mark.parametrize("terms", [{}, {"pack_size": [6, NAN, 2], "minimum_order": [NAN, 10, NAN]}])
def test_a_small_list_gets_what_brute_force_finds(terms):
    histories = shop(**SMALL, **terms)
    model = calculate(aimed(histories, line_fill_rate=0.9)).list_levels.allocation.model
    points = np.arange(45.0)[:, None].repeat(3, axis=1)
    value = totals((model.stock(points) * SMALL["unit_cost"]).T)
    rate = totals((model.lines_filled(points) * model.lines_a_day).T) / model.lines_a_day.sum()
    for budget in (100, 150, 250, 400):
        ours = plan_for(histories, stock_budget=budget).trade_off.ours
        assert ours.stock_value <= budget
        assert ours.line_fill_rate == pytest.approx(rate[value <= budget].max(), abs=0.005)
    for target in (0.7, 0.9, 0.98):
        ours = plan_for(histories, line_fill_rate=target).trade_off.ours
        assert ours.line_fill_rate >= target
        assert ours.stock_value == pytest.approx(value[rate >= target].min(), rel=0.05)


def simulate(random, lines_a_day, mean_size, point, pack, days=20_000):
    """One SKU's mean stock, its lines filled and its lines, a plain review at a time."""
    times, sizes = draw_lines(random, lines_a_day, mean_size, days)
    sold = np.append(0, sizes.cumsum())
    reviews = np.arange(0, days, REVIEW_DAYS)
    supplied = point + pack * np.ceil(sold[times.searchsorted(reviews)] / pack)

    def net_stock(when):
        last_arrived = np.maximum((reviews + LEAD_DAYS).searchsorted(when) - 1, 0)
        return supplied[last_arrived] - sold[times.searchsorted(when, "right")]

    stock = np.maximum(net_stock(np.arange(0.5, days)), 0).mean()
    return stock, (net_stock(times) >= 0).sum(), times.size


@pytest.mark.parametrize("pack", [1, 12])
def test_the_expected_stock_and_fill_rate_come_true(pack):
    truth, random = mixed_list(), np.random.default_rng(3)
    plan = plan_for(shop(**truth, pack_size=pack), line_fill_rate=0.9)
    skus = zip(truth["lines_a_day"], truth["mean_size"], plan.columns["reorder_point"], strict=True)
    stock, filled, lines = np.transpose([simulate(random, *sku, pack) for sku in skus])
    assert filled.sum() / lines.sum() == pytest.approx(0.9, abs=0.025)
    assert stock @ truth["unit_cost"] == pytest.approx(plan.trade_off.ours.stock_value, rel=0.1)


@pytest.mark.parametrize("budget", [500, 3000, 12_000])
def test_a_budget_is_spent_to_within_one_percent(budget):
    trade_off = plan_for(shop(**mixed_list()), stock_budget=budget).trade_off
    assert 0.99 * budget <= trade_off.ours.stock_value <= budget


def test_it_needs_less_than_one_target_for_all_and_names_who_pays():
    truth = mixed_list()
    histories = shop(**truth, current_level=5)
    usual = plan_for(histories, line_fill_rate=0.9).trade_off.one_target
    trade_off = plan_for(histories, line_fill_rate=usual.line_fill_rate).trade_off
    assert trade_off.ours.stock_value < 0.8 * usual.stock_value
    assert trade_off.ours.value_fill_rate < usual.value_fill_rate
    assert trade_off.current.line_fill_rate < usual.line_fill_rate
    assert truth["unit_cost"][int(trade_off.losers[0].sku[1:])] > np.median(truth["unit_cost"])
    on_curve = np.interp(trade_off.ours.line_fill_rate, CURVE_RATES, trade_off.curve)
    assert on_curve == pytest.approx(trade_off.ours.stock_value, rel=0.03)


def test_the_resulting_targets_give_the_same_levels():
    plan = plan_for(shop(**mixed_list()), line_fill_rate=0.9)
    again = plan_for(shop(**mixed_list(), service_level=plan.columns["service_level"]))
    assert again.columns["base_stock"] == plan.columns["base_stock"]


def test_a_sku_with_its_own_target_or_no_cost_keeps_its_level():
    histories = shop(**SMALL | {"unit_cost": [2, NAN, 40]}, service_level=[NAN, NAN, 0.99])
    plan, usual = plan_for(histories, stock_budget=200), plan_for(histories)
    assert plan.columns["base_stock"][1:] == usual.columns["base_stock"][1:]
    assert plan.columns["service_level"][1:] == [0.95, 0.99]
    assert "no cost for list target" in [note.kind for note in plan.actions.by_sku["S01"].notes]
    assert usual.trade_off is None


def test_the_order_of_the_list_changes_nothing():
    histories = shop([0.2], [2], unit_cost=3)
    demand = histories.demand
    twins = DemandRecords(
        demand.edges,
        np.arange(3).repeat(demand.sku.size),
        *(
            np.tile(field, 3)
            for field in (demand.bucket, demand.quantity, demand.first, demand.stop)
        ),
    )
    histories = replace(shop(**SMALL | {"unit_cost": 3}), demand=twins)
    for budget in (47, 50, 53):
        forward = plan_for(histories, stock_budget=budget).columns["base_stock"]
        backward = plan_for(replace(histories, skus=histories.skus[::-1]), stock_budget=budget)
        assert backward.columns["base_stock"] == forward[::-1]


@pytest.mark.parametrize(
    ("listed", "target", "message"),
    [
        ({"service_level": [NAN, NAN, 0.99]}, {"stock_budget": 50}, "own targets.* need a stock"),
        ({"service_level": [0.5, NAN, NAN]}, {"line_fill_rate": 0.99}, "cannot be reached"),
        ({}, {"line_fill_rate": 0.9999999}, "cannot be reached"),
        ({"unit_cost": NAN}, {"stock_budget": 50}, "needs unit costs"),
        ({"currency": ["EUR", "USD", "EUR"]}, {"line_fill_rate": 0.9}, "several: EUR, USD"),
        ({}, {"line_fill_rate": 0.9, "stock_budget": 50}, "not both"),
    ],
)
def test_a_target_that_cannot_be_met_is_an_error(listed, target, message):
    with pytest.raises(InputError, match=message):
        plan_for(shop(**SMALL | listed), **target)


def test_a_flag_replaces_the_workbooks_target():
    saved = Settings(service_level=0.9, stock_budget=500)
    assert saved.overridden_by(Settings(fill_rate=0.8)) == Settings(fill_rate=0.8)
    expected = Settings(service_level=0.9, line_fill_rate=0.8)
    assert saved.overridden_by(Settings(line_fill_rate=0.8)) == expected


def test_the_track_record_replays_the_lists_target():
    histories = shop(**mixed_list())
    lean, ample = (make_plan(aimed(histories, stock_budget=budget)) for budget in (2000, 8000))
    stock = [plan.track_record.outcomes[0].stock for plan in (lean, ample)]
    assert stock == pytest.approx([2000, 8000], rel=0.25)


def test_the_quick_distribution_is_near_the_fitted_one():
    random = np.random.default_rng(4)
    mean = random.lognormal(4, 2, 2000)
    fitted = Fitted(mean, mean * random.lognormal(1, 2, mean.size), random.random(mean.size) < 0.7)
    fitted = fitted[np.flatnonzero(is_smooth(fitted))]
    sd, quick = np.sqrt(fitted.variance), Smooth(fitted)
    points = np.maximum(np.rint(fitted.mean + sd * np.linspace(-4, 5, 19)[:, None]), 0)
    assert sd.size > 1000
    assert np.abs(quick.cdf(points) - fitted.cdf(points)).max() < 0.01
    assert np.abs((quick.loss(points) - fitted.loss(points)) / sd).max() < 0.01
    assert np.abs((quick.loss_area(points) - fitted.loss_area(points)) / sd**2).max() < 0.02
