"""Where a history of daily sales starts and ends, so that no single line moves a forecast far."""

from dataclasses import replace

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints, exceeds
from xl_crossover.histories import DemandRecords
from xl_crossover.planning.ragged import Ragged

WEEK = 7
# The last days are not yet history if they have up to this many lines, and half their usual number.
FEW_LINES = 3
WEEKS_COMPARED = 8
# A short history's sales are spread over at least this many days, divided by the days that had one.
DAYS_FOR_ONE_SALE = 28
# A weekday is quiet if it has less than this share of a SKU's units.
QUIET_WEEKDAY = 0.02
# A week that is not over is left out, unless it holds more than this share of the SKU's units.
MOST_DROPPED = 0.1
_DAYS_AFTER = (np.arange(WEEK)[:, None] + np.arange(1, WEEK)) % WEEK


def is_daily(demand: DemandRecords) -> bool:
    return bool(demand.edges[-1] - demand.edges[0] == demand.edges.size - 1 > 0)


def between(demand: DemandRecords, first: Ints, stop: Ints) -> DemandRecords:
    """Each SKU's history cut to these periods."""
    first = np.minimum(first, stop)
    inside = (first[demand.sku] <= demand.bucket) & (demand.bucket < stop[demand.sku])
    kept = slice(None) if inside.all() else inside
    records = demand.sku[kept], demand.bucket[kept], demand.quantity[kept]
    return DemandRecords(demand.edges, *records, first, stop)


def end_of_trade(demand: DemandRecords) -> int:
    """The day after the history, but for a few lines on days that usually have many more.

    Such a line was booked ahead, or the export was made in the morning. Either way it does not
    show that the other SKUs sold nothing.
    """
    end = stop = int(demand.stop.max())
    lines = np.bincount(demand.bucket[demand.quantity > 0], minlength=stop)
    before = np.append(0, lines.cumsum())
    ends_of_busy_days = np.flatnonzero(lines)[::-1] + 1
    for start in ends_of_busy_days[1 : FEW_LINES + 1] if lines[-1:].any() else ():
        ago = WEEK * (np.arange(WEEKS_COMPARED) + (end - start - 1) // WEEK + 1)
        ago, late_lines = ago[ago <= start], before[end] - before[start]
        usual = np.median(before[end - ago] - before[start - ago]) if ago.size else 0
        if late_lines <= usual / 2 and before[stop] - before[start] <= FEW_LINES:
            end = int(start)
    return end


def ending_at(demand: DemandRecords, end: int) -> DemandRecords:
    """But for the SKUs that sold later."""
    sold_later = np.zeros(demand.stop.size, bool)
    sold_later[demand.sku[(demand.bucket >= end) & (demand.quantity > 0)]] = True
    stop = np.where(sold_later, demand.stop, np.minimum(demand.stop, end))
    return between(demand, demand.first, stop)


def days_stood_for(demand: DemandRecords, skus: Ints, days: Floats) -> Floats:
    """The days of these SKUs' buckets, but that one sale of 50 on a first day is not 50 a day."""
    seen = days.sum(axis=1)
    if seen.min() >= DAYS_FOR_ONE_SALE:
        return days
    sold = np.isin(demand.sku, skus[seen < DAYS_FOR_ONE_SALE]) & (demand.quantity > 0)
    sku, _ = np.unique([demand.sku[sold], demand.bucket[sold]], axis=1)
    selling_days = np.maximum(np.bincount(sku, minlength=demand.stop.size)[skus], 1)
    return days * np.maximum(DAYS_FOR_ONE_SALE / (selling_days * seen), 1)[:, None]


def in_own_weeks(demand: DemandRecords, bucket_days: Ints) -> DemandRecords:
    """Each SKU's buckets end on a weekday of its own, whatever day the export ends on.

    Otherwise one more day would cut all its weeks afresh. Its history is moved later by the days
    that are left over at the end, and those are dropped.
    """
    end, last_sale, is_quiet = _week_ends(demand)
    # The oldest bucket takes in the quiet weekdays before it, for which a week is added in front.
    first = _first_known_day(demand)
    days_before = (first - last_sale)[:, None] - 1 - np.arange(WEEK)
    first -= np.take_along_axis(is_quiet, days_before % WEEK, 1).argmin(axis=1)
    delay = WEEK + (demand.stop - 1 - end) % np.maximum(bucket_days, WEEK)
    edges = demand.edges[0] + np.arange(-WEEK, demand.edges.size, dtype=float)
    moved = replace(demand, edges=edges, bucket=demand.bucket + delay[demand.sku])
    return between(moved, first + delay, demand.stop + WEEK)


def _week_ends(demand: DemandRecords) -> tuple[Ints, Ints, Bools]:
    """Each SKU's last day that counts, its last sale, and which weekdays from that are quiet."""
    sku, day, units = demand.sku, demand.bucket, np.fmax(demand.quantity, 0)
    last_sale = np.full(demand.stop.size, -1)
    np.maximum.at(last_sale, sku, np.where(units > 0, day, -1))
    last_sale = np.where(last_sale < 0, demand.stop - 1, last_sale)
    # A row per SKU, and a column per weekday from that of its last sale.
    weekday = (day - last_sale[sku]) % WEEK + WEEK * sku
    by_weekday = np.bincount(weekday, units, WEEK * last_sale.size).reshape(-1, WEEK).astype(float)
    total = by_weekday.sum(axis=1)
    is_quiet = exceeds(QUIET_WEEKDAY * total[:, None], by_weekday)

    # Weeks end at the weekend, if it has one, so that each holds one order of a weekly customer.
    quiet_days_after = is_quiet[:, _DAYS_AFTER].cumprod(axis=2).sum(axis=2)
    end = last_sale + quiet_days_after.argmax(axis=1)
    end -= WEEK * (end >= demand.stop)
    dropped = np.bincount(sku, units * (day > end[sku]), end.size).astype(float)
    return np.where(exceeds(dropped, MOST_DROPPED * total), last_sale, end), last_sale, is_quiet


def _first_known_day(demand: DemandRecords) -> Ints:
    is_unknown, width = np.isnan(demand.quantity), demand.edges.size
    sku, day = np.divmod(
        np.unique(demand.sku[is_unknown] * width + demand.bucket[is_unknown]), width
    )
    opens = day - demand.first[sku] == Ragged.of(sku, demand.first.size).columns()
    return demand.first + np.bincount(sku[opens], minlength=demand.first.size)
