"""Which of the sales count as demand.

Times at which nothing could be sold say nothing of it. A history of daily sales starts and ends
where no single line moves a forecast far.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_crossover import days
from xl_crossover.arrays import Bools, Floats, Ints, exceeds
from xl_crossover.core.rows import only
from xl_crossover.histories import DemandRecords, Histories, Ledger
from xl_crossover.planning.ragged import Ragged
from xl_crossover.settings import Settings
from xl_crossover.threads import results_of

# A longer silence is an off season, or a hole in the export. So is a longer time with no stock,
# if it comes every year.
OFF_SEASON_DAYS = 56
# A silence is a closure if chance would bring it to fewer histories than this share.
CLOSED_BY_CHANCE = 0.05
# An item that has no stock for longer than this, or for more of the time, is not meant to have any.
LONGEST_STOCK_OUT_DAYS, MOST_OUT_OF_STOCK = 183, 0.85
# Nor is one that is bought to order: mostly out of stock, with over this share of its units in
# sales that clear it, and those within so many days on average.
SOLD_TO_CLEAR, CLEARED_WITHIN_DAYS = 0.75, 10.0
# A balance nearer zero than this is what is left of adding up decimals.
NO_STOCK = 1e-5
# Every movement of a very long list at once would take gigabytes.
SKUS_AT_ONCE = 5_000

WEEK = 7
# A look-back window takes in a period that starts up to this share of a period before it.
WINDOW_LEEWAY = 0.1
# Daily demand is added up by review period, but no further, to leave enough buckets.
LONGEST_BUCKET = 30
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


class Unsold(NamedTuple):
    """The days that were taken as unknown."""

    closed_days: float
    out_of_stock_days: Floats  # per SKU


def sales_that_count(
    histories: Histories, review_days: Floats, each_alone: bool
) -> tuple[Histories, float, Unsold]:
    """The sales that a forecast uses, the day after them, and what was left out of them.

    The steady model and the textbook take sales as they stand.
    """
    demand, unsold = histories.demand, Unsold(0, np.zeros(review_days.size))
    if demand is None:
        return histories, np.nan, unsold
    daily, sold_until = is_daily(demand), demand.edges[-1]
    if histories.settings.demand_model == "steady" or (each_alone and not daily):
        return histories, sold_until, unsold

    demand, _ = in_window(demand, histories.settings)
    if not each_alone:
        if daily and (end := _end_of_trade(demand)) < demand.stop.max():
            # But for the SKUs that sold later.
            stop = np.minimum(demand.stop, end)
            sold_later = demand.sku[(demand.bucket >= end) & (demand.quantity > 0)]
            stop[sold_later] = demand.stop[sold_later]
            demand, sold_until = between(demand, demand.first, stop), demand.edges[end]
        demand, unsold = _with_unsold_unknown(demand, closing_balances(histories))
    if daily:
        demand = _in_own_weeks(demand, days_in_bucket(review_days))
    return replace(histories, demand=demand), sold_until, unsold


def is_daily(demand: DemandRecords) -> bool:
    return bool(demand.edges[-1] - demand.edges[0] == demand.edges.size - 1 > 0)


def in_window(demand: DemandRecords, settings: Settings) -> tuple[DemandRecords, int]:
    """Cut to the as-of day and the look-back window; and the first period in that window."""
    if not (settings.as_of or settings.look_back_days):
        return demand, 0
    edges = demand.edges
    until = min(edges[-1], (settings.as_of or np.inf) + 1)
    stop = np.minimum(demand.stop, max(int(edges.searchsorted(until, "right")) - 1, 0))
    leeway = WINDOW_LEEWAY * np.diff(edges).max(initial=0)
    earliest = int(edges.searchsorted(until - (settings.look_back_days or np.inf) - leeway))
    return between(demand, np.maximum(demand.first, earliest), stop), earliest


def between(demand: DemandRecords, first: Ints, stop: Ints) -> DemandRecords:
    """Each SKU's history cut to these periods."""
    first = np.minimum(first, stop)
    inside = (first[demand.sku] <= demand.bucket) & (demand.bucket < stop[demand.sku])
    kept = slice(None) if inside.all() else inside
    records = demand.sku[kept], demand.bucket[kept], demand.quantity[kept]
    return DemandRecords(demand.edges, *records, first, stop)


def days_in_bucket(review_days: Floats) -> Ints:
    """Of daily sales."""
    return np.clip(review_days.round(), 1, LONGEST_BUCKET).astype(np.intp)


def _with_unsold_unknown(
    demand: DemandRecords, ledger: Ledger | None
) -> tuple[DemandRecords, Unsold]:
    lengths, sku_count = np.diff(demand.edges), demand.first.size
    closed = _closed_periods(demand)
    sku, period = np.arange(sku_count).repeat(closed.size), np.tile(closed, sku_count)
    out_of_stock_days = np.zeros(sku_count)
    if ledger is not None:
        lacking, empty = _periods_out_of_stock(demand, ledger)
        out_of_stock_days += np.bincount(lacking, lengths[empty], sku_count)
        sku, period = np.append(sku, lacking), np.append(period, empty)
    unsold = Unsold(float(lengths[closed].sum()), out_of_stock_days)
    return with_unknown(demand, sku, period), unsold


def with_unknown(demand: DemandRecords, sku: Ints, period: Ints) -> DemandRecords:
    """With these SKUs' periods marked as unknown, as far as they lie within their histories."""
    if not (inside := (demand.first[sku] <= period) & (period < demand.stop[sku])).any():
        return demand
    records = np.append(demand.sku, sku[inside]), np.append(demand.bucket, period[inside])
    quantity = np.append(demand.quantity, np.full(inside.sum(), np.nan))
    return DemandRecords(demand.edges, *records, quantity, demand.first, demand.stop)


def closing_balances(histories: Histories) -> Ledger | None:
    """Each day's last movement, by SKU and day, for the SKUs that ever had no stock.

    A balance that the ledger lacks is worked back from today's stock. That counts only if the
    books add up: stock is then never below zero.
    """
    on_hand = histories.listed.on_hand
    if histories.ledger is None and np.isnan(on_hand).all():
        return None

    def close(first_sku: int) -> Ledger | None:
        ledger = _movements(histories, first_sku)
        return _closing(ledger, on_hand) if ledger and ledger.sku.size else None

    firsts = range(0, on_hand.size, SKUS_AT_ONCE)
    closed = list(filter(None, results_of(close, firsts, in_pairs=len(firsts) > 1)))
    return Ledger(*map(np.concatenate, zip(*closed, strict=True))) if closed else None


def _closing(ledger: Ledger, on_hand: Floats) -> Ledger:
    key = ledger.sku * (np.ptp(ledger.day) + 1) + ledger.day
    by_day = key.argsort(kind="stable")
    closes_a_day = np.append(np.diff(key[by_day]) > 0, True)
    so_far = np.nan_to_num(ledger.change[by_day]).cumsum()[closes_a_day]
    closing = by_day[closes_a_day]
    sku, stated = ledger.sku[closing], ledger.balance[closing]

    rows = Ragged.of(sku, on_hand.size)
    worked_back = on_hand[sku] - (rows.last(so_far)[sku] - so_far)
    adds_up = rows.sum(worked_back < -NO_STOCK) == 0
    balance = np.where(np.isnan(stated) & adds_up[sku], worked_back, stated)
    ran_out = (rows.sum(np.abs(balance) < NO_STOCK) > 0)[sku]
    kept = closing[ran_out]
    return Ledger(sku[ran_out], ledger.day[kept], ledger.change[kept], balance[ran_out])


def _movements(histories: Histories, first_sku: int) -> Ledger | None:
    """Of some SKUs: the ledger, or else their receipts and each period's sales on its last day."""

    def among(sku: Ints) -> Bools:
        return (sku >= first_sku) & (sku < first_sku + SKUS_AT_ONCE)

    if histories.ledger is not None:
        return only(histories.ledger, among(histories.ledger.sku))
    lines, demand, as_of = histories.orders, histories.demand, histories.settings.as_of
    if demand is None or lines.quantity is None:
        return None
    received = np.floor(lines.ordered + lines.lead_time)
    has_come = received <= (days.today() if as_of is None else max(as_of, demand.edges[-1] - 1))
    receipts, sales = has_come & among(lines.sku), among(demand.sku)
    sku = np.append(lines.sku[receipts], demand.sku[sales])
    day = np.append(received[receipts], demand.edges[demand.bucket[sales] + 1] - 1)
    change = np.append(lines.quantity[receipts], -demand.quantity[sales])
    return Ledger(sku, day, change, np.full(sku.size, np.nan))


def _closed_periods(demand: DemandRecords) -> Ints:
    """Where no SKU sold for a week longer than is usual, if that is too quiet for chance."""
    has_line = demand.quantity != 0
    busy = np.flatnonzero(np.bincount(demand.bucket[has_line]))
    first, stop = busy + 1, np.append(busy, demand.stop.max())[1:]
    silent_days = demand.edges[stop] - demand.edges[first]
    is_closure = (silent_days >= WEEK) & (silent_days <= OFF_SEASON_DAYS)
    # A month without sales is left to the season.
    is_closure &= silent_days <= WEEK * (stop - first)
    if is_closure.any():
        is_closure &= silent_days >= WEEK + np.median(silent_days)
        sold = demand.quantity > 0
        week = ((demand.edges[demand.bucket[sold]] - demand.edges[busy[0]]) // WEEK).astype(np.intp)
        week_count = int(demand.edges[demand.stop.max()] - demand.edges[busy[0]]) // WEEK + 1
        sells = np.zeros((demand.first.size, week_count), bool)
        sells[demand.sku[sold], week] = True
        # Without the steadiest seller, for one SKU's silence shows no closure.
        chance_of_silence = np.sort(1 - sells.mean(axis=1))[1:].prod()
        is_closure &= chance_of_silence ** (silent_days // WEEK) * week_count < CLOSED_BY_CHANCE
    spells = Ragged(np.where(is_closure, stop - first, 0))
    return first[spells.skus()] + spells.columns()


def _periods_out_of_stock(demand: DemandRecords, ledger: Ledger) -> tuple[Ints, Ints]:
    """The SKUs and periods that opened with no stock, where that held sales down.

    A period in which stock came back is among them, as its sales may be what was owed.
    """
    empty = np.flatnonzero(np.abs(ledger.balance) < NO_STOCK)
    sku, following = ledger.sku[empty], np.minimum(empty + 1, ledger.sku.size - 1)
    moves_again = (following > empty) & (ledger.sku[following] == sku)
    since, until = ledger.day[empty], np.where(moves_again, ledger.day[following], demand.edges[-1])
    edges = demand.edges.searchsorted([since, until], "right").clip(max=demand.edges.size - 1)
    first, stop = edges.clip(demand.first[sku], demand.stop[sku])
    out = _without_off_seasons(demand, sku, first, stop, until - since)

    periods = np.maximum(demand.stop - demand.first, 1)
    share_of_time = np.bincount(out[0], minlength=periods.size) / periods
    sold_while_out, sold_to_clear = _shares_sold_in(demand, out, (sku, edges[0] - 1))
    days_in_stock = (1 - share_of_time) * (demand.edges[demand.stop] - demand.edges[demand.first])
    clearances = np.bincount(sku, minlength=periods.size).astype(float)
    is_bought_to_order = (share_of_time > 0.5) & exceeds(sold_to_clear, SOLD_TO_CLEAR)
    is_bought_to_order &= exceeds(CLEARED_WITHIN_DAYS * clearances, days_in_stock)
    counts = exceeds(share_of_time, sold_while_out) & (share_of_time <= MOST_OUT_OF_STOCK)
    kept = (counts & ~is_bought_to_order)[out[0]]
    return out[0][kept], out[1][kept]


def _without_off_seasons(
    demand: DemandRecords, sku: Ints, first: Ints, stop: Ints, spell_days: Floats
) -> tuple[Ints, Ints]:
    """From spells with no stock to their SKUs and periods, but for those that look intended."""
    spells = Ragged(stop - first)
    spell = spells.skus()
    sku, period, spell_days = sku[spell], first[spell] + spells.columns(), spell_days[spell]
    year = round(days.DAYS_IN_YEAR * (demand.edges.size - 1) / (np.ptp(demand.edges) or 1))
    key = sku * (demand.edges.size + year) + period
    comes_yearly = np.isin([key - year, key + year], key[spell_days > OFF_SEASON_DAYS]).any(axis=0)
    kept = (spell_days <= LONGEST_STOCK_OUT_DAYS) & ~comes_yearly
    return sku[kept], period[kept]


def _shares_sold_in(demand: DemandRecords, *sets: tuple[Ints, Ints]) -> Iterator[Floats]:
    """For each set of SKUs and periods, the share of each SKU's units that were sold in it."""
    sku_count, width = demand.stop.size, demand.edges.size
    sold = np.flatnonzero(np.isin(demand.sku, sets[0][0]) & (demand.quantity > 0))
    sku, quantity = demand.sku[sold], demand.quantity[sold]
    share = quantity / np.bincount(sku, quantity)[sku]
    for skus, periods in sets:
        is_in = np.isin(sku * width + demand.bucket[sold], skus * width + periods)
        yield np.bincount(sku, share * is_in, sku_count).astype(float)


def _end_of_trade(demand: DemandRecords) -> int:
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


def days_stood_for(demand: DemandRecords, skus: Ints, days: Floats) -> Floats:
    """The days of these SKUs' buckets, but that one sale of 50 on a first day is not 50 a day."""
    seen = days.sum(axis=1)
    if seen.min() >= DAYS_FOR_ONE_SALE:
        return days
    sold = np.isin(demand.sku, skus[seen < DAYS_FOR_ONE_SALE]) & (demand.quantity > 0)
    sku, _ = np.unique([demand.sku[sold], demand.bucket[sold]], axis=1)
    selling_days = np.maximum(np.bincount(sku, minlength=demand.stop.size)[skus], 1)
    return days * np.maximum(DAYS_FOR_ONE_SALE / (selling_days * seen), 1)[:, None]


def _in_own_weeks(demand: DemandRecords, bucket_days: Ints) -> DemandRecords:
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
    cells = np.unique(demand.sku[is_unknown] * width + demand.bucket[is_unknown])
    sku, day = np.divmod(cells, width)
    opens = day - demand.first[sku] == Ragged.of(sku, demand.first.size).columns()
    return demand.first + np.bincount(sku[opens], minlength=demand.first.size)
