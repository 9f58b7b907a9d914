"""Times at which nothing could be sold, and which therefore say nothing of demand."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_crossover import days
from xl_crossover.arrays import Bools, Floats, Ints, exceeds
from xl_crossover.core.demand.rate import in_whole_units
from xl_crossover.core.rows import only
from xl_crossover.histories import DemandRecords, Histories, Ledger
from xl_crossover.planning.demand.daily_sales import WEEK
from xl_crossover.planning.demand.forecasts import BucketRows
from xl_crossover.planning.ragged import Ragged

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
# The sales of a few days say too little to be scaled up further than this.
MOST_SCALED = 4
# A balance nearer zero than this is what is left of adding up decimals.
NO_STOCK = 1e-5
# Every movement of a very long list at once would take gigabytes.
SKUS_AT_ONCE = 10_000


class Unsold(NamedTuple):
    """The days that were taken as unknown."""

    closed_days: float
    out_of_stock_days: Floats  # per SKU


def with_unsold_unknown(
    demand: DemandRecords, ledger: Ledger | None
) -> tuple[DemandRecords, Unsold]:
    """`ledger` is as `closing_balances` gives it."""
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
    return replace(
        demand,
        sku=np.append(demand.sku, sku[inside]),
        bucket=np.append(demand.bucket, period[inside]),
        quantity=np.append(demand.quantity, np.full(inside.sum(), np.nan)),
    )


def as_if_in_stock(buckets: BucketRows, lacked_stock: Bools) -> BucketRows:
    """Buckets that were known in part are scaled up to count in full.

    Stock runs out in the busiest weeks, which by their days in stock would count too little.
    That does not hold for a slow mover, whose one sale is what ends the days in stock.
    """
    quantity, days_known, end = buckets
    selling = (quantity > 0).sum(axis=1) / (days_known > 0).sum(axis=1)
    in_full = days_known.max(axis=1, keepdims=True) / np.where(days_known > 0, days_known, np.inf)
    scale = 1 + (in_full.clip(1, MOST_SCALED) - 1) * (lacked_stock * selling**2)[:, None]
    scaled = quantity * scale
    scaled = np.where(in_whole_units(quantity)[:, None], np.rint(scaled), scaled)
    return BucketRows(scaled, days_known * scale, end)


def closing_balances(histories: Histories) -> Ledger | None:
    """Each day's last movement, by SKU and day, for the SKUs that ever had no stock.

    A balance that the ledger lacks is worked back from today's stock. That counts only if the
    books add up: stock is then never below zero.
    """
    on_hand = histories.listed.on_hand
    if histories.ledger is None and np.isnan(on_hand).all():
        return None
    ledgers = (_movements(histories, first) for first in range(0, on_hand.size, SKUS_AT_ONCE))
    closed = [_closing(ledger, on_hand) for ledger in ledgers if ledger and ledger.sku.size]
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
