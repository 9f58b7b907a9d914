"""Each SKU's demand as a run of buckets, from a demand table or else from its orders."""

from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.days import DAYS_IN_MONTH
from xl_crossover.histories import DemandRecords
from xl_crossover.planning.orders import Orders
from xl_crossover.planning.ragged import Ragged
from xl_crossover.settings import Settings

# Daily demand is added up by review period, but no further, to leave enough buckets.
LONGEST_BUCKET = 30
MOST_SILENT_BUCKETS = 100


class Buckets(NamedTuple):
    """Flat, by SKU and then by time."""

    sku: Ints
    quantity: Floats
    days: Floats  # how long a stretch the quantity stands for
    start: Floats  # the demand itself fell between these two days
    end: Floats

    def where(self, kept: Bools | Ints) -> "Buckets":
        return Buckets._make(each[kept] for each in self)

    def joined(self, other: "Buckets") -> "Buckets":
        both = Buckets._make(np.concatenate(pair) for pair in zip(self, other, strict=True))
        return both.where(both.sku.argsort(kind="stable"))


def from_records(demand: DemandRecords, review_days: Floats, settings: Settings) -> Buckets:
    """Counted back from the end of each history, so that the latest bucket is a whole one."""
    edges, lengths = demand.edges, np.diff(demand.edges)
    until = min(edges[-1], (settings.as_of or np.inf) + 1)
    since = until - (settings.look_back_days or np.inf)
    earliest = np.searchsorted(edges, since - 0.1 * lengths.max(initial=0))
    stop = np.minimum(demand.stop, np.searchsorted(edges, until, "right") - 1)
    size: Ints = np.ones_like(stop)
    if (lengths == 1).all():
        size = np.clip(review_days.round(), 1, LONGEST_BUCKET).astype(int)
    rows = Ragged(np.maximum(-((np.maximum(demand.first, earliest) - stop) // size), 0))

    owner, back = demand.sku, stop[demand.sku] - 1 - demand.bucket
    used = (back >= 0) & (demand.bucket >= earliest)
    slots = (rows.starts + rows.counts - 1)[owner] - back // size[owner]
    quantity = np.bincount(slots[used], demand.quantity[used], rows.counts.sum()).astype(float)

    sku = rows.skus()
    last = (stop - size * (rows.counts - 1))[sku] + size[sku] * rows.columns()
    start, end = edges[np.maximum(last - size[sku], earliest)], edges[last]
    # Calendar months count alike, or steady demand of 10 a month would seem to vary.
    monthly = ((lengths >= 28) & (lengths <= 31)).all() and (lengths > 28).any()
    days = np.full(sku.size, DAYS_IN_MONTH) if monthly else end - start
    buckets, unknown = Buckets(sku, quantity, days, start, end), np.isnan(quantity)
    return buckets.where(~unknown) if unknown.any() else buckets


def from_orders(orders: Orders, review_days: Floats) -> Buckets:
    """Under a base-stock policy an order replaces the demand since the order before."""
    rows, sku = orders.rows, orders.rows.skus()
    review = review_days[sku]
    if not orders.dated:
        end = rows.columns() * review
        return Buckets(sku, orders.quantity, review, end - review, end).where(orders.quantity > 0)
    last = rows.last(orders.date)
    gap = (last - rows.first(orders.date)) / np.maximum(rows.counts - 1, 1)
    gap = np.where(gap > 0, gap, review_days)
    days = np.where(np.isnan(orders.gap), gap[sku], orders.gap)
    start = orders.date - np.minimum(days, review)
    placed = Buckets(sku, orders.quantity, days, start, orders.date).where(orders.quantity > 0)

    # No order for longer than ever before, while other SKUs were ordered, means no demand.
    usual = np.maximum(rows.max(np.nan_to_num(orders.gap)), gap)
    silence = orders.date.max(initial=0) - last - usual
    silence = np.where((silence > 0) & (rows.sum(orders.quantity > 0) > 0), silence, 0)
    if not silence.any():
        return placed
    pieces = Ragged(np.minimum(np.ceil(silence / gap), MOST_SILENT_BUCKETS).astype(int))
    sku = pieces.skus()
    days = silence[sku] / pieces.counts[sku]
    start = last[sku] + days * pieces.columns()
    return placed.joined(Buckets(sku, np.zeros(sku.size), days, start, start + days))
