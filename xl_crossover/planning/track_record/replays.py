"""Replaying levels through each SKU's own demand and lead times."""

from collections.abc import Iterator

import numpy as np

from xl_crossover.arrays import ROUNDING_ERROR, Bools, Floats, Ints
from xl_crossover.core.levels.replay import Replay, Shipments, replay_shipments
from xl_crossover.planning.demand import bucket_batches
from xl_crossover.planning.demand.buckets import Buckets
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.ragged import Ragged
from xl_crossover.planning.supply.orders import Orders

FEWEST_PERIODS = 4
# Ten years of daily orders. It bounds the work under a review period of minutes.
MOST_PERIODS = 4000
# The parts of an order beyond this many are replayed as one, on their mean day.
MOST_PARTS = 6
# Days are rounded to about a second before they are compared.
DAY_DECIMALS = 5


def replay_levels(figures: Figures, levels: Floats) -> Replay:
    """`levels` has rows with an entry per SKU. NaN where a SKU's history is too short.

    An order goes out every review period, and arrives as did the real order nearest in date.
    The replay covers the time for which both orders and demand are known.
    """
    service, stock = np.full((2, *levels.shape), np.nan)
    orders, review_days = figures.orders, figures.review_days
    if not (orders.dated and orders.date.size):
        return Replay(service, stock)
    real_orders = RealOrders(orders, figures.lead.of_delivery)
    first_order, last_order = orders.rows.first(orders.date), orders.rows.last(orders.date)
    has_levels = ~np.isnan(levels.sum(axis=0))

    for buckets in bucket_batches(figures.histories, orders, review_days):
        first_sale, last_sale = days_covered(buckets, review_days.size)
        # The periods keep step with the real orders, from the one that the first order closes.
        periods_to_wait = np.ceil((first_sale - first_order) / review_days - ROUNDING_ERROR)
        start = first_order + np.maximum(periods_to_wait, -1) * review_days
        end = np.minimum(last_sale, last_order + review_days)
        for skus, order_days, demand in stretches(buckets, start, end, review_days, has_levels):
            shipments = real_orders.nearest(skus, order_days, review_days[skus])
            service[:, skus], stock[:, skus] = replay_shipments(levels[:, skus], shipments, demand)
    return Replay(service, stock)


def days_covered(buckets: Buckets, sku_count: int) -> tuple[Floats, Floats]:
    """Where each SKU's demand history begins and ends; NaN if it is not among these buckets."""
    rows = Ragged.of(buckets.sku, sku_count)
    return rows.first(buckets.start), rows.last(buckets.end)


def stretches(
    buckets: Buckets, start: Floats, end: Floats, review_days: Floats, wanted: Bools
) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Demand in whole review periods from `start` to `end`, of the wanted SKUs that have enough.

    Gives some SKUs at a time, then each period's last day and its demand. NaN pads a short row.
    """
    periods = np.floor((end - start) / review_days + ROUNDING_ERROR)
    start = start + np.maximum(periods - MOST_PERIODS, 0) * review_days
    usable = wanted & (periods >= FEWEST_PERIODS)
    if not usable.any():
        return
    demand = _DemandToDate(buckets, review_days.size)
    counts = np.where(usable, np.minimum(periods, MOST_PERIODS), 0).astype(np.intp)
    for skus, at, real in Ragged(counts).blocks():
        edges = start[skus, None] + review_days[skus, None] * np.arange(at.shape[1] + 1)
        yield skus, edges[:, 1:], np.where(real, demand.between(skus, edges), np.nan)


class _TimeLine:
    """All SKUs' days laid end to end, so that one search serves them all."""

    def __init__(self, first_day: float, last_day: float) -> None:
        self._first_day, self._last_day = first_day, last_day

    def place(self, skus: Ints, days: Floats) -> Floats:
        room = np.ceil(self._last_day - self._first_day) + 1
        return np.clip(days, self._first_day, self._last_day) - self._first_day + skus * room


class RealOrders:
    """How a SKU's real orders arrived, to lend to the orders of a replay."""

    def __init__(self, orders: Orders, lead_times: Floats) -> None:
        self._rows = orders.rows
        self._line = _TimeLine(orders.date.min(), orders.date.max())
        placed = self._line.place(orders.rows.skus(), orders.date)
        self._halfway = (placed[1:] + placed[:-1]) / 2

        # Lines of one order that came on one day are one part.
        order = orders.parts.skus()
        new_days = (np.diff(lead_times, prepend=0) != 0).cumsum()
        part = np.minimum(new_days - new_days[orders.parts.starts][order], MOST_PARTS - 1)
        shape = orders.date.size, part.max() + 1
        cell = np.ravel_multi_index((order, part), shape)
        self._share, days = (
            np.bincount(cell, weights, shape[0] * shape[1]).reshape(shape)
            for weights in (orders.share, orders.share * lead_times)
        )
        self._days = days / np.where(self._share > 0, self._share, 1)

    def nearest(self, skus: Ints, days: Floats, review_days: Floats) -> Shipments:
        """Those of each SKU's order nearest to each of its `days`, in review periods."""
        # Rounded, so that a day midway between two orders always takes the earlier.
        places = self._line.place(skus[:, None], days).round(DAY_DECIMALS)
        order = self._halfway.searchsorted(places)
        first = self._rows.starts[skus, None]
        order = np.clip(order, first, first + self._rows.counts[skus, None] - 1)
        share = self._share[order]
        parts = np.count_nonzero(share.any(axis=(0, 1)))
        periods = self._days[order, :parts] / review_days[:, None, None]
        return Shipments(periods, share[..., :parts])


class _DemandToDate:
    """Demand runs evenly within a bucket. Net returns count as no demand."""

    def __init__(self, buckets: Buckets, sku_count: int) -> None:
        rows, quantity = Ragged.of(buckets.sku, sku_count), np.maximum(buckets.quantity, 0)
        self._totals = rows.sum(quantity)
        self._line = _TimeLine(buckets.start.min(), buckets.end.max())
        edges = np.column_stack([buckets.start, buckets.end])
        self._days = self._line.place(buckets.sku[:, None], edges).ravel()
        # As shares of each SKU's total, so that large SKUs do not drown small ones.
        shares = quantity / np.where(self._totals > 0, self._totals, 1)[buckets.sku]
        at_ends = shares.cumsum()
        at_starts = np.append(0, at_ends[:-1])
        self._shares = np.column_stack([at_starts, at_ends]).ravel()

    def between(self, skus: Ints, edges: Floats) -> Floats:
        shares = np.interp(self._line.place(skus[:, None], edges), self._days, self._shares)
        return np.diff(shares) * self._totals[skus, None]
