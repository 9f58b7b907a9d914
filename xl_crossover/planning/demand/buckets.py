"""Each SKU's demand as a run of buckets, from a demand table or else from its orders."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Floats, Ints
from xl_crossover.core.rows import only, some
from xl_crossover.core.search import LAST_DIGITS
from xl_crossover.core.supplier.deliveries import SAME_DAYS
from xl_crossover.days import DAYS_IN_MONTH
from xl_crossover.histories import DemandRecords
from xl_crossover.planning.demand.sales import (
    LONGEST_BUCKET,
    WEEK,
    days_in_bucket,
    in_window,
    is_daily,
)
from xl_crossover.planning.ragged import Ragged
from xl_crossover.planning.supply.orders import Orders, export_day
from xl_crossover.settings import Settings

# A long silence is cut into no more buckets than this, which bounds the work.
MOST_SILENT_BUCKETS = 100
# Years of daily buckets for every SKU at once would take gigabytes.
BUCKETS_IN_BATCH = 500_000
# With sales in this many buckets, a weekday on which a SKU never sold is one on which it does not.
SALES_THAT_SHOW_WEEKDAYS = 12
_FEBRUARY_DAYS, _LONGEST_MONTH = 28, 31


class Buckets(NamedTuple):
    """Flat, by SKU and then by time."""

    sku: Ints
    quantity: Floats
    days: Floats  # how long a stretch the quantity stands for
    start: Floats  # the demand itself fell between these two days
    end: Floats


def from_records(
    demand: DemandRecords, review_days: Floats, settings: Settings, for_forecast: bool = False
) -> Iterator[Buckets]:
    """In batches of SKUs. Counted back from the end, so that the latest bucket is a whole one."""
    demand, earliest = in_window(demand, settings)
    daily = is_daily(demand)
    size = days_in_bucket(review_days) if daily else np.ones(review_days.size, np.intp)
    opening = np.maximum(_launch(demand), earliest) if daily and not for_forecast else demand.first
    counts = -((demand.first - demand.stop) // size)
    if counts.size * demand.edges.size <= BUCKETS_IN_BATCH:
        yield _add_up(demand, counts, size, opening, daily and for_forecast)
        return
    batch_of_sku = (counts.cumsum() - counts) // BUCKETS_IN_BATCH
    batch_of_record = batch_of_sku[demand.sku]
    for batch in np.unique(batch_of_sku):
        at = np.flatnonzero(batch_of_record == batch)
        records = demand.sku[at], demand.bucket[at], demand.quantity[at]
        own = DemandRecords(demand.edges, *records, demand.first, demand.stop)
        yield _add_up(own, counts * (batch_of_sku == batch), size, opening, daily and for_forecast)


def _launch(demand: DemandRecords) -> Ints:
    """A new item's first sale stands for as many days as its others do, not for a whole bucket."""
    if not demand.first.any():
        return demand.first
    age = demand.bucket - demand.first[demand.sku]
    days_seen = np.clip(demand.stop - demand.first, 1, LONGEST_BUCKET)
    is_early_sale = (age < days_seen[demand.sku]) & (demand.quantity > 0)
    sold_on = np.zeros((demand.stop.size, LONGEST_BUCKET), bool)
    sold_on[demand.sku[is_early_sale], age[is_early_sale]] = True
    days_per_sale = np.ceil(days_seen / np.maximum(sold_on.sum(axis=1), 1)).astype(np.intp)
    return demand.first + 1 - days_per_sale


def _add_up(
    demand: DemandRecords, counts: Ints, size: Ints, opening: Ints, by_weekday: bool
) -> Buckets:
    """Each SKU gets `counts` buckets of `size` periods, of which none starts before `opening`.

    A bucket stands for the days of it that are known, and is left out if none is. If `by_weekday`,
    an unknown day matters only on a weekday on which the SKU sells.
    """
    rows, stop = Ragged(counts), demand.stop
    # A SKU's bucket in place p of the flat arrays starts with its period p * size - origin.
    sku, origin = rows.skus(), counts.cumsum() * size - stop
    own_size = size[sku]
    first = np.arange(sku.size) * own_size - origin[sku]
    first, after = np.maximum(first, opening[sku]), first + own_size
    start, end = demand.edges[first], demand.edges[after]
    # Calendar months count alike, or steady demand of 10 a month would seem to vary.
    days = np.full(sku.size, DAYS_IN_MONTH) if _are_months(demand.edges) else end - start

    owner, period, quantity = demand.sku, demand.bucket, demand.quantity
    slot = (origin[owner] + period) // size[owner]
    if not some(marks_unknown := np.isnan(quantity)):
        return Buckets(sku, _sums(slot, quantity, sku.size), days, start, end)

    slot_and_period = slot * size.max() + (period - first[slot])
    is_unknown = np.zeros((sku.size, size.max()), bool)
    is_unknown.flat[slot_and_period[marks_unknown]] = True
    known_quantity = np.where(is_unknown.take(slot_and_period), 0, quantity)
    sums = _sums(slot, known_quantity, sku.size)
    weekdays = np.ones((stop.size, WEEK), bool)
    if by_weekday:
        weekdays[rows.sum(sums > 0) >= SALES_THAT_SHOW_WEEKDAYS] = False
        weekdays[owner[known_quantity > 0], period[known_quantity > 0] % WEEK] = True
    cut = np.flatnonzero(is_unknown.any(axis=1))
    periods = first[cut, None] + np.arange(size.max())
    is_inside = periods < after[cut, None]
    counted = is_inside & weekdays[sku[cut, None], periods % WEEK]
    counted = np.where(counted.any(axis=1, keepdims=True), counted, is_inside)
    days[cut] = days[cut] / counted.sum(axis=1) * (counted & ~is_unknown[cut]).sum(axis=1)
    return only(Buckets(sku, sums, days, start, end), days > 0)


def _are_months(edges: Floats) -> bool:
    if edges[-1] - edges[0] <= _FEBRUARY_DAYS * (edges.size - 1):
        return False
    return bool(np.diff(edges).min() >= _FEBRUARY_DAYS and np.diff(edges).max() <= _LONGEST_MONTH)


def _sums(slot: Ints, quantity: Floats, slots: int) -> Floats:
    """Sales that were all returned leave exactly nothing, in whichever order the lines come."""
    net = np.asarray(np.bincount(slot, quantity, slots), dtype=float)
    if some(quantity < 0):
        net[np.abs(net) <= LAST_DIGITS * np.bincount(slot, np.abs(quantity), slots)] = 0
    return net


def from_orders(orders: Orders, review_days: Floats) -> Buckets:
    """Under a base-stock policy an order replaces the demand since the order before."""
    rows, sku = orders.rows, orders.rows.skus()
    review = review_days[sku]
    if not orders.dated:
        end = rows.columns() * review
        return only(Buckets(sku, orders.quantity, review, end - review, end), orders.quantity > 0)
    span = rows.last(orders.date) - rows.first(orders.date)
    mean_gap = np.where(span > 0, span / np.maximum(rows.counts - 1, 1), review_days)
    days = np.where(np.isnan(orders.gap), mean_gap[sku], orders.gap)
    start = orders.date - np.minimum(days, review)
    placed = only(Buckets(sku, orders.quantity, days, start, orders.date), orders.quantity > 0)
    both = Buckets._make(map(np.append, placed, _silences(orders, mean_gap)))
    return only(both, both.sku.argsort(kind="stable"))


def last_order_day(orders: Orders) -> float:
    """The day up to which the list shows ordering, but for a few orders long after the rest."""
    return export_day(orders.date, orders.date) if orders.dated else -np.inf


def _silences(orders: Orders, mean_gap: Floats) -> Buckets:
    """No order for longer than ever before, while other SKUs were ordered, means no demand."""
    rows = orders.rows
    last = rows.last(orders.date)
    longest_gap = np.maximum(rows.max(np.nan_to_num(orders.gap)), mean_gap)
    silence = last_order_day(orders) - last - longest_gap
    is_silent = (silence > SAME_DAYS) & (rows.sum(orders.quantity > 0) > 0)
    gaps_missed = np.ceil(np.where(is_silent, (silence - SAME_DAYS) / mean_gap, 0))
    pieces = Ragged(np.minimum(gaps_missed, MOST_SILENT_BUCKETS).astype(np.intp))
    sku = pieces.skus()
    days = silence[sku] / pieces.counts[sku]
    start = last[sku] + days * pieces.columns()
    return Buckets(sku, np.zeros(sku.size), days, start, start + days)
