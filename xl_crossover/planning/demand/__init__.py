"""Each SKU's demand: where it comes from, its rate, and the rate to plan on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.core import DemandRate, Fitted, measure_demand
from xl_crossover.core.checks import LARGEST
from xl_crossover.core.demand.forecast import DemandForecast, DemandOutlook
from xl_crossover.core.rows import only, some
from xl_crossover.histories import Histories
from xl_crossover.planning.demand.buckets import Buckets, from_orders, from_records, last_order_day
from xl_crossover.planning.demand.forecasts import BucketRows, forecast_rows, rate_beyond_forecast
from xl_crossover.planning.demand.sales import Unsold, days_stood_for, is_daily, sales_that_count
from xl_crossover.planning.ragged import Ragged
from xl_crossover.planning.supply.orders import Orders

# A demand table that ends this long before the last order is taken to be older than the orders.
# A table of whole months may end a month before them.
STALE_DAYS = 45


@dataclass(frozen=True)
class Demand:
    """An entry per SKU. The rates are NaN where nothing tells."""

    forecast: DemandOutlook  # what the level rests on
    start: float  # the day from which it runs
    recent_rate: Floats  # a day, where the forecast has not caught up with it
    unsold: Unsold
    is_stated: Bools
    is_from_orders: Bools
    is_huge: Bools  # a quantity is too large to be one
    # `rate` and `sales`, which a cell's forecast does not wait for.
    measure: Callable[[], tuple[DemandRate, Floats]]

    @cached_property
    def _measured(self) -> tuple[DemandRate, Floats]:
        return self.measure()

    @property
    def rate(self) -> DemandRate:
        """Of the whole history as it stands, or as stated."""
        return self._measured[0]

    @property
    def sales(self) -> Floats:
        """The buckets with any demand."""
        return self._measured[1]

    @property
    def change(self) -> Floats:
        """Today's rate over the history's, seasons apart; exactly 1 unless a change is clear."""
        return getattr(self.forecast, "change", np.ones_like(self.recent_rate))

    @property
    def season(self) -> Floats:
        """The time covered over a usual time of year; exactly 1 unless a season is clear."""
        return getattr(self.forecast, "season", np.ones_like(self.recent_rate))


def study_demand(
    histories: Histories, orders: Orders, review_days: Floats, lead_days: Floats, each_alone: bool
) -> Demand:
    """A demand history comes first, then a stated mean, then the ordered quantities.

    With `each_alone`, as in a cell, no other SKU shows a closure, and no note needs `recent_rate`.
    """
    sku_count, adapts = review_days.size, histories.settings.demand_model != "steady"
    counted, sold_until, unsold = sales_that_count(histories, review_days, each_alone)
    start = _forecast_start(histories, orders, sold_until)
    forecasts = np.full((len(DemandForecast._fields), sku_count), np.nan)
    recent_rate = np.full(sku_count, np.nan)
    is_huge, is_from_orders, has_history = np.zeros((3, sku_count), bool)
    for skus, rows, from_its_orders in _blocks(counted, orders, review_days, for_forecast=adapts):
        has_history[skus], is_from_orders[skus] = True, from_its_orders
        if some(too_large := np.abs(rows.quantity) > LARGEST):
            is_huge[skus] = huge = too_large.any(axis=1)
            rows.quantity[huge] = 0
        if not adapts:
            continue
        # The days that were seen mislead if they are very few, or if stock cut them short.
        if counted.demand and not from_its_orders:
            if is_daily(counted.demand):
                rows = rows._replace(days=days_stood_for(counted.demand, skus, rows.days))
            if some(days_out := unsold.out_of_stock_days[skus]):
                rows = rows.as_if_in_stock(days_out > 0)
        # Orders without dates are only numbered, so the forecast follows straight on.
        since = start if orders.dated or not from_its_orders else -np.inf
        expected = forecast_rows(rows, review_days[skus], lead_days[skus], since)
        forecasts[:, skus] = expected
        if not each_alone:
            # Where a season is clear, the forecast is meant to differ from the last few weeks.
            unseasonal = np.where(expected.season == 1, expected.mean, np.nan)
            recent_rate[skus] = rate_beyond_forecast(rows, unseasonal)

    if some(is_stated := ~(has_history | np.isnan(histories.listed.demand_mean))):
        largest = np.fmax(histories.listed.demand_mean, histories.listed.demand_sd)
        is_huge |= is_stated & (largest > LARGEST)
        usable = is_stated & ~is_huge
        forecasts[:, usable] = DemandForecast.known(_stated_rate(histories, usable))
    if some(is_huge):
        forecasts[:, is_huge] = np.nan
    measure = partial(_measure, histories, orders, review_days, is_stated, is_huge)
    forecast = DemandForecast.from_rows(forecasts) if adapts else measure()[0]
    return Demand(forecast, start, recent_rate, unsold, is_stated, is_from_orders, is_huge, measure)


def _measure(
    histories: Histories, orders: Orders, review_days: Floats, is_stated: Bools, is_huge: Bools
) -> tuple[DemandRate, Floats]:
    rates, sales = np.full((len(DemandRate._fields), is_huge.size), np.nan), np.zeros(is_huge.size)
    for skus, rows, _ in _blocks(histories, orders, review_days):
        sales[skus] = (rows.quantity > 0).sum(axis=1)
        rates[:, skus] = measure_demand(rows.quantity.clip(-LARGEST, LARGEST), rows.days)
    if (usable := is_stated & ~is_huge).any():
        rates[:, usable] = _stated_rate(histories, usable)
    rates[:, is_huge] = np.nan
    return DemandRate.from_rows(rates), sales


def bucket_batches(histories: Histories, orders: Orders, review_days: Floats) -> Iterator[Buckets]:
    """Every SKU's demand history, some SKUs at a time."""
    return (buckets for buckets, _ in _batches(histories, orders, review_days))


def demand_shifts(histories: Histories, orders: Orders, review_days: Floats) -> Floats:
    """Two rows: demand a day before and after its clearest shift; NaN where none is clear."""
    shifts = np.full((2, review_days.size), np.nan)
    for skus, rows, _ in _blocks(histories, orders, review_days):
        shifts[:, skus] = rows.shift()
    return shifts


def _forecast_start(histories: Histories, orders: Orders, sold_until: float) -> float:
    """The as-of day if given, else the day on which the histories end.

    Receipts do not count: they run on for a lead time after the last order and the last sale.
    """
    if histories.settings.as_of is not None:
        return histories.settings.as_of
    if histories.demand is None:
        return last_order_day(orders)
    stale_from = sold_until + STALE_DAYS
    if some(orders.ordered > stale_from) and (ordered_until := last_order_day(orders)) > stale_from:
        return ordered_until
    return sold_until


def _blocks(
    histories: Histories, orders: Orders, review_days: Floats, for_forecast: bool = False
) -> Iterator[tuple[Ints, BucketRows, bool]]:
    """SKUs with histories of like length, their buckets, and whether those are their orders."""
    for buckets, from_its_orders in _batches(histories, orders, review_days, for_forecast):
        for block in Ragged.of(buckets.sku, review_days.size).blocks():
            quantity, days = block.padded(buckets.quantity), block.padded(buckets.days)
            rows = BucketRows(quantity, days, buckets.end[block.positions])
            yield block.skus, rows, from_its_orders


def _batches(
    histories: Histories, orders: Orders, review_days: Floats, for_forecast: bool = False
) -> Iterator[tuple[Buckets, bool]]:
    """With whether the buckets are ordered quantities that stand in for demand."""
    demand, missing = histories.demand, np.isnan(histories.listed.demand_mean)
    if demand is not None:
        for recorded in from_records(demand, review_days, histories.settings, for_forecast):
            missing[recorded.sku] = False
            yield recorded, False
    if some(missing):
        ordered = from_orders(orders, review_days)
        yield only(ordered, missing[ordered.sku]), True


def _stated_rate(histories: Histories, which: Bools) -> DemandRate:
    """A mean with no sd is a Poisson mean, as in the paper's functions."""
    listed = histories.listed
    mean, sd = listed.demand_mean[which], listed.demand_sd[which]
    days, whole_units = listed.demand_days[which], listed.whole_units[which]
    sd = np.where(mean > 0, sd, 0)
    with_sd = Fitted.of(mean, np.nan_to_num(sd))
    variance = np.where(np.isnan(sd), mean, with_sd.variance)
    whole = np.where(np.isnan(whole_units), np.isnan(sd) | with_sd.whole, whole_units == 1)
    return DemandRate.known(Fitted(mean, variance, whole), days)
