"""No figure or decision may turn on rounding error, or on what else is in a block."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.core.histories import as_seen_on, block_of, level_of, poisson
from xl_crossover import core
from xl_crossover.core.levels.reorder_point import reorder_point
from xl_crossover.core.supplier.borrowing import borrow

VARIATION = ("variance", "paper_variance", "effective_variance", "mean_error", "skewness")
# Thirds and tenths, for they do not add up exactly.
SHARES = [(1,), (1,), (1,), (0.1, 0.9), (1 / 3, 1 / 3, 1 / 3), (0.7, 0.2, 0.1)]


@st.composite
def skus(draw):
    """Few distinct gaps and lead times, so that ties are common. The last orders may be open."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    count = draw(st.sampled_from([1, 2, 3, 7, 8, 9, 30]))
    dates = random.choice(draw(st.sampled_from([[7], [3, 7, 14]])), count).cumsum()
    lead_days = draw(st.sampled_from([[14], [10], [7, 14], [0, 7, 21], [5, 12, 19, 40]]))
    shares = draw(st.sampled_from(SHARES))
    deliveries = [(date, random.choice(lead_days), part) for date in dates for part in shares]
    earliest = max(dates[-1], dates[0] + max(lead_days))
    return as_seen_on(earliest + draw(st.sampled_from([0, 3, 100])), deliveries)


def results(*block):
    """By SKU: the figures, and then the decisions that are made from them."""
    deliveries = block_of(*block)
    supply = core.measure_supply(deliveries, 7)
    steady = core.DemandRate.known(core.Fitted.of(7, 0), 7)
    levels = [level_of(supply, 10), core.recommended_level(supply, steady, 7, 0.95)]
    point = reorder_point(levels[0], supply, poisson(10), 7, 0.95, minimum=40)
    figures = [*supply, deliveries.crossover_rate]
    zeros = [field == 0 for field in (*(getattr(supply, x) for x in VARIATION[:4]), figures[-1])]
    decisions = [*levels, point, *zeros, supply.longest > supply.mean, deliveries.received_orders]
    return np.transpose(figures), np.transpose(decisions)


def assert_same(one, other, row=0):
    assert other[0][row] == pytest.approx(one[0][0], abs=1e-6)
    assert other[1][row].tolist() == one[1][0].tolist()


@settings(max_examples=40)
@given(skus(), st.sampled_from([1, 45_658, 45_658.3, 2_958_000.7]))
def test_shifting_all_dates_changes_nothing(sku, shift):
    """Lead times are taken again from the shifted dates, with the error that this brings."""
    shifted = [(at + shift, (at + days + shift) - (at + shift), *rest) for at, days, *rest in sku]
    assert_same(results(sku), results(shifted))


@settings(max_examples=25)
@given(skus(), skus(), skus())
def test_padding_neighbours_and_their_order_change_nothing(sku, one, other):
    alone = results(sku)
    assert_same(alone, results(sku, one, other))
    assert_same(alone, results(other, sku), row=1)


@pytest.mark.parametrize("gap", [1, 7, 30])
def test_a_constant_lead_time_with_open_orders_has_no_variation_at_all(gap):
    cases = [(days, count) for days in (3, 10, 14, 17.5, 42, 61) for count in range(70, 97)]
    block = [
        as_seen_on(gap * (count - 1), [(gap * n, days, 1) for n in range(count)])
        for days, count in cases
    ]
    deliveries = block_of(*block)
    supply = core.measure_supply(deliveries, 7)
    assert not np.any([getattr(supply, name) for name in VARIATION])
    assert supply.mean.tolist() == supply.longest.tolist() == [days for days, _ in cases]
    assert supply.freedom == pytest.approx(deliveries.received_orders - 1)


@settings(max_examples=30)
@given(st.lists(skus(), min_size=3, max_size=5), st.randoms())
def test_borrowing_does_not_depend_on_the_order_of_skus(block, random):
    def planned(rows):
        deliveries = block_of(*(block[row] for row in rows))
        own, supplier = core.measure_supply(deliveries, 7), np.zeros(len(rows), np.intp)
        supply, lent = borrow(own, deliveries.received_orders, supplier, np.full(len(rows), 7))
        decisions = [level_of(supply, 10), lent, supply.effective_variance == 0]
        return np.transpose(decisions)[np.argsort(rows)].tolist()

    rows = list(range(len(block)))
    assert planned(random.sample(rows, len(rows))) == planned(rows)


def test_a_whole_number_left_by_a_formula_is_whole():
    three = 0.1 * 3 * 10
    assert three != 3
    assert core.Table.of([three, 5]).whole and core.Table.of([[three, 5]]).whole.all()
    assert core.Fitted.of(three, 0).whole
    assert not core.Table.of([3.001, 5]).whole and not core.Fitted.of(3.001, 0).whole


def test_an_exact_half_is_rounded_up():
    for total in (24.5, np.nextafter(24.5, 0)):
        assert core.normal_level(core.Fitted.of(total, 3), 0.5) == 25
