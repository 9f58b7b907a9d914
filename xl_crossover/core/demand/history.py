"""A demand history as the forecast sees it: even periods, each known wholly, in part or not.

Returns and the time before a launch are taken out. So are spikes, which are rare, short bursts of
demand: they get a chance of their own.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from xl_crossover.arrays import Bools, Floats, at_most, either
from xl_crossover.core.rows import dot, some
from xl_crossover.core.search import LAST_DIGITS

# Keeps a ratio of two empty sums at zero.
TINY = 1e-150
# A SKU is on sale once it has sold this share of a typical sale.
FIRST_SALE = 0.1
# The time before its first sale counts half, if this many sales would have been expected in it.
# By chance alone that happens to one SKU in 55.
SALES_MISSED = 4

# A busy period is the one that one sale in this many exceeds. With fewer sales none is a spike.
ONE_BUSY_IN = 10
# A spike exceeds a busy period by this many times what that exceeds the median (a Tukey fence).
FENCE_STEPS = 3
# And however steady demand is, a spike is at least this many times a busy period.
LEAST_RATIO = 1.5
# A peak at the same time of another year raises the fence by this many times its height.
BEYOND_OTHER_YEARS = 3
# From this many periods a year, a spike may straddle two, and a yearly peak may move by one.
SHORT_PERIODS_A_YEAR = 26


class Periods(NamedTuple):
    """A row per SKU, or a bare row for a lone one, and a column per period, the latest last."""

    sold: Floats
    length: Floats  # in periods: the time that `sold` stands for
    known: Floats  # 1 for a period that counts in full, 0 for one that does not count
    # The rest have an entry per SKU.
    known_count: Floats
    time: Floats  # the sum of `length`
    sales: Floats  # the periods with a sale; small sales count in part (Kish's measure)
    selling: Floats  # of the time: 1 if demand is even, 0.1 if it all falls in one period in ten
    launched: Floats  # the share of the recorded time that counts
    returned: Floats | float  # the net returns for each unit that stayed sold


class Spikes(NamedTuple):
    """An entry per SKU; zero where it has none."""

    number: Floats  # small ones count in part (Kish's measure)
    size: Floats  # what a typical one adds to its period
    peak: Floats  # all the demand of the period with the largest
    periods_ago: Floats  # from the end of that period to the end of the history


def as_periods(quantities: Floats, length: Floats, per_year: int) -> tuple[Periods, Spikes]:
    """From a row per SKU of each period's demand, and of its length in periods.

    >>> weeks = np.array([[70.0] * 30 + [1570] + [70] * 21])
    >>> usual, spikes = as_periods(weeks, np.ones_like(weeks), 52)
    >>> float(usual.sold.max()), spikes.number.tolist(), spikes.size.tolist()
    (105.0, [1.0], [1465.0])
    """
    time = recorded = length.sum(axis=-1)
    spikes, sold = np.zeros((len(Spikes._fields), *recorded.shape)), quantities.copy()
    # A spike is well above the mean, which spares most SKUs the work. As an index, such a
    # condition gives a row per SKU even from a bare row.
    if some(uneven := sold.max(axis=-1) * recorded > LEAST_RATIO * sold.sum(axis=-1)):
        sold[uneven], spikes[:, uneven] = _without_spikes(sold[uneven], length[uneven], per_year)
    sold, returned = _net_of_returns(sold)
    total = sold.sum(axis=-1)
    typical_sale = dot(sold, sold) / (total + TINY) + TINY
    sales, first_sale, known = total / typical_sale, FIRST_SALE * typical_sale, np.sign(length)

    # Most SKUs are on sale from the start.
    if some(late := sold.T[0] < first_sale):
        counts = _share_counted(sold[late] / first_sale[late][:, None], length[late], sales[late])
        length = length.copy()
        for by_period in (sold, length, known):
            by_period[late] *= counts
        time, total = length.sum(axis=-1), sold.sum(axis=-1)
    selling = at_most(total**2 / (dot(sold, sold / (length + TINY)) * time + TINY), 1)
    per_sku = known.sum(axis=-1), time, sales, selling, time / (recorded + TINY), returned
    return Periods(sold, length, known, *per_sku), Spikes(*spikes)


def _share_counted(first_sales: Floats, length: Floats, sales: Floats) -> Floats:
    """Of each period. `first_sales` is its demand, over what it takes to be on sale."""
    on_sale = np.minimum(first_sales.cumsum(axis=1), 1)
    since_launch = dot(on_sale, length)
    missed = (length.sum(axis=1) - since_launch) * np.maximum(sales - 1, 0) / (since_launch + 1)
    by_chance = 1 / (1 + (missed / SALES_MISSED) ** 4)
    return np.maximum(on_sale, by_chance[:, None])


def _net_of_returns(quantities: Floats) -> tuple[Floats, Floats | float]:
    """Net returns come off every sale in proportion, for they undo sales of no known date."""
    if not some(quantities < 0):
        return quantities, 0.0
    sold = np.maximum(quantities, 0)
    gross, net = sold.sum(axis=-1), quantities.sum(axis=-1)
    remains = net > LAST_DIGITS * gross
    kept = np.where(remains, net / (gross + TINY), 0)
    return sold * kept[..., None], either(remains, 1 / (kept + TINY) - 1, 0)


def _without_spikes(sold: Floats, length: Floats, per_year: int) -> tuple[Floats, Floats | float]:
    """And the fields of `Spikes`, a row each."""
    stretch = np.maximum(length, 1)
    per_period = sold / stretch
    busy, ratio = _busy_period(per_period, length > 0)
    if not some(rows := per_period.max(axis=1) > ratio * busy):
        return sold, 0.0
    excess = np.zeros(sold.shape)
    excess[rows] = stretch[rows] * _excess(per_period[rows], busy[rows], ratio[rows], per_year)
    usual = sold - excess

    # Net returns undo the spikes first: a large sale and its credit note leave nothing.
    if some(usual < 0):
        returns = np.maximum(-usual, 0)
        undone = np.minimum(returns.sum(axis=1), excess.sum(axis=1))[:, None]
        usual += returns * (undone / (returns.sum(axis=1, keepdims=True) + TINY))
        excess *= 1 - undone / (excess.sum(axis=1, keepdims=True) + TINY)

    total, largest = excess.sum(axis=1), excess.argmax(axis=1)
    size, peak = dot(excess, excess) / (total + TINY), sold[np.arange(len(sold)), largest]
    found = total / (size + TINY), size, peak, sold.shape[1] - 1 - largest
    return usual, np.where(total > 0, found, 0)


def _excess(sold: Floats, busy: Floats, ratio: Floats, per_year: int) -> Floats:
    """The part of each period that is far above a busy one, those around it, and other years."""
    reach = 2 if per_year >= SHORT_PERIODS_A_YEAR else 1
    around = sliding_window_view(np.pad(sold, ((0, 0), (reach, reach))), 2 * reach + 1, axis=1)
    usual = np.maximum(busy[:, None], np.sort(around)[..., reach])
    yearly = _most_of_other_years(around[..., 1:-1].max(axis=2), per_year)
    fence = ratio[:, None] * usual + BEYOND_OTHER_YEARS * np.maximum(yearly - usual, 0)
    return np.maximum(sold - fence, 0)


def _busy_period(sold: Floats, is_known: Bools) -> tuple[Floats, Floats]:
    """Its demand, and how many times that a spike must be.

    The ratio rises steeply for a SKU that seldom sells, as lumps are then its ordinary demand.
    """
    has_sold, ranked, skus = sold > 0, np.sort(np.maximum(sold, 0)), np.arange(len(sold))
    sales = np.maximum(has_sold.sum(axis=1), 1)
    busy, median = (ranked[skus, -1 - (sales - 1) // one_in] for one_in in (ONE_BUSY_IN, 2))
    ratio = np.maximum(1 + FENCE_STEPS * (1 - median / (busy + TINY)), LEAST_RATIO)
    periods_on_sale = (is_known & np.logical_or.accumulate(has_sold, axis=1)).sum(axis=1)
    return busy, ratio * np.maximum(periods_on_sale / sales, 1) ** 2


def _most_of_other_years(sold: Floats, per_year: int) -> Floats:
    most = np.zeros(sold.shape)
    for apart in range(per_year, sold.shape[1], per_year) if per_year > 1 else ():
        most[:, apart:] = np.maximum(most[:, apart:], sold[:, :-apart])
        most[:, :-apart] = np.maximum(most[:, :-apart], sold[:, apart:])
    return most
