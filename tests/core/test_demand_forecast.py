import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from xl_crossover import core
from xl_crossover.core.demand.forecast import forecast_demand
from xl_crossover.days import DAYS_IN_MONTH

WEEK = np.arange(104)
ORDERED = 7.0 * np.arange(52)


def drawn(weekly_rate, skus=300):
    return np.random.default_rng(11).poisson(weekly_rate, (skus, np.size(weekly_rate))) * 1.0


def level_of(demand, target=0.95, is_fill_rate=False):
    """With a lead time of always 14 days, so that the level covers three weeks."""
    forecast = forecast_demand(demand, 7, 21)
    received = np.tile(ORDERED + 14, (forecast.mean.size, 1))
    supply = core.measure_supply(core.Deliveries.of(ORDERED, received), 7)
    return core.recommended_level(supply, forecast, 7, target, is_fill_rate)


SHAPES = {
    "steady": lambda week: 20 + 0 * week,
    "growing": lambda week: 10 + 0.3 * week,
    "fading": lambda week: 60 - 0.4 * week,
    "doubled half a year ago": lambda week: np.where(week < 78, 10, 20),
    "doubled a year ago": lambda week: np.where(week < 52, 10, 20),
    "launched late": lambda week: np.where(week < 90, 0, 20),
    "a broad peak": lambda week: 20 + 14 * np.cos(week * np.pi / 26),
    "a broad trough": lambda week: 30 - 14 * np.cos(week * np.pi / 26),
    "a sharp peak": lambda week: np.where(week % 52 < 3, 60, 10),
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_the_forecast_and_the_service_are_near_the_truth(shape):
    history, coming = drawn(shape(WEEK)), shape(np.arange(104, 107)).sum()
    assert 21 * forecast_demand(history, 7, 21).mean.mean() == pytest.approx(coming, rel=0.1)
    assert 0.9 < core.Fitted.poisson(coming).cdf(level_of(history)).mean() < 0.995


@pytest.mark.parametrize(
    ("shape", "change", "season"),
    [
        ("steady", 0, 0),
        ("growing", 1, 0),
        ("fading", -1, 0),
        ("launched late", 1, 0),
        ("a sharp peak", 0, 1),
        ("a broad trough", 0, -1),
    ],
)
def test_a_change_or_a_season_is_named_only_where_there_is_one(shape, change, season):
    forecast = forecast_demand(drawn(SHAPES[shape](WEEK)), 7, 21)
    assert np.mean(np.sign(forecast.change - 1) == change) > 0.97
    assert np.mean(np.sign(forecast.season - 1) == season) > 0.97


def test_the_season_is_that_of_the_time_covered():
    months = np.tile([100.0] * 2 + [300] + [100] * 9, 3)
    for wait, cover, expected in (0, 2, 100), (2, 1, 300), (0, 4, 150), (14, 1, 300), (0, 24, 117):
        days = np.array([1, cover, wait]) * DAYS_IN_MONTH
        assert forecast_demand(months, *days).mean * days[0] == pytest.approx(expected, rel=0.03)


def test_a_late_delivery_runs_into_the_season_at_the_end_of_the_cover():
    forecast = forecast_demand(np.tile([100.0] * 2 + [300] * 4 + [100] * 6, 3), 30, 90)
    assert forecast.closing_rate == pytest.approx(10, rel=0.03)


@pytest.mark.parametrize("weeks", [4, 52, 53, 104, 300])
@pytest.mark.parametrize("quantity", [0, 10, 2.5, 0.1])
def test_demand_that_never_varies_needs_no_safety_stock(weeks, quantity):
    assert level_of([quantity] * weeks) == pytest.approx(3 * quantity, rel=1e-12)


def test_an_item_that_has_stopped_selling_needs_no_stock():
    assert level_of(np.r_[drawn([20] * 52, 1)[0], [0] * 52]) == 0


def test_net_returns_are_not_counted_on():
    assert level_of([20] * 51 + [-200]) >= 60
    assert level_of([0.1, 0.2, -0.3]) == 0


def test_a_measured_amount_scales_with_its_unit():
    kilograms = np.random.default_rng(5).gamma(4, 5, (20, 104))
    assert level_of(kilograms / 1000) == pytest.approx(level_of(kilograms) / 1000, rel=1e-6)


def test_a_fill_rate_is_met():
    level = level_of(drawn(SHAPES["a broad peak"](WEEK)), 0.98, is_fill_rate=True)
    truth = core.Shortfall(core.Table.of(2), core.Fitted.poisson(34))
    assert truth.fill_rate(level).mean() == pytest.approx(0.98, abs=0.012)


@pytest.mark.parametrize(
    "history",
    [
        lambda share: [18 + share, 19, 17, 22],
        lambda share: 100 + np.resize([-1, 1], 30) * np.rint(12 * share),
        lambda share: [share / 10] + [0] * 40 + [3, 9, 4, 6] * 3,
        lambda share: [0] * int(40 * share) + [9, 0, 0, 0] * 10,
        lambda share: [20, 24, 17] * 10 + [1 - 2 * share],
        lambda share: np.resize([20, 24, 17, 21, 15], 45 + int(20 * share)),
    ],
    ids=["fraction", "spread", "first sale", "launch", "returns", "second year"],
)
def test_a_small_change_in_demand_moves_the_level_a_little(history):
    levels = np.array([level_of(history(share))[0] for share in np.linspace(0, 1, 41)])
    assert (np.abs(np.diff(levels)) <= 1 + 0.04 * levels[1:]).all()


histories = st.lists(
    st.sampled_from([0, 0, 0, 1, 2.5, 7, 300, -2, np.nan]), min_size=1, max_size=40
)


@settings(max_examples=60)
@given(histories, histories, st.sampled_from([7, DAYS_IN_MONTH, 91]))
@example([1], [0], 7)
def test_neither_neighbours_nor_padding_change_a_forecast(own, other, period_days):
    block = np.full((2, 60), np.nan)
    block[0, -len(other) :], block[1, -len(own) :] = other, own
    alone = np.array(forecast_demand(own, period_days, 45, 10))[:, 0]
    assert np.isfinite(alone).all() and (alone >= 0).all()
    together = np.array(forecast_demand(block, period_days, 45, 10))[:, 1]
    assert together == pytest.approx(alone, rel=1e-6, abs=1e-9)


def test_a_long_list_gives_what_each_sku_gives_alone():
    history = drawn(SHAPES["a broad peak"](WEEK), 400)
    assert level_of(history)[::57].tolist() == [level_of(row)[0] for row in history[::57]]


def test_the_rate_is_the_weighted_mean_that_the_method_describes():
    sold = np.array([12.0, 9, 14, 11, 8, 10, 7, 8, 5, 6, 4, 5])

    # A fifth of these twelve weeks is the time in which the latest gain their full weight.
    counts = np.minimum(np.arange(12, 0, -1) / 2.4, 1)

    def rate(weeks, half_life):
        kept = 0.5 ** (7 * np.arange(weeks)[::-1] / half_life)
        return np.average(sold[:weeks], weights=kept * counts[:weeks])

    rates, weights, seen = [], [], counts.cumsum()
    for half_life, prior in (np.inf, 7), (240, 4), (80, 2), (25, 1):
        errors = sold[1:] - [rate(weeks, half_life) for weeks in range(1, 12)]
        squares = errors**2 * counts[1:] * seen[:-1] / seen[1:]
        rates.append(rate(12, half_life))
        weights.append(prior * sum(squares) ** (-0.4 * 11 / 2))
    expected = np.average(rates, weights=weights)
    # Half a sale more is worth under 1% here.
    assert expected < 7 * forecast_demand(sold, 7, 21).mean[0] < 1.01 * expected
