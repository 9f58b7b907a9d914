"""What the sheet One SKU draws of each SKU: its demand, its stock to come, and its deliveries."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from xl_crossover.arrays import Floats, Ints
from xl_crossover.planning.demand import bucket_batches
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.ordering import QUANTITY_DECIMALS, Stock
from xl_crossover.planning.plan import Series, SkuDetail

# No series is longer, so that a long list of SKUs stays quick to write.
MOST_POINTS = 120
# An arrival takes two points, and so do today's order and the two ends.
_MOST_ARRIVALS = MOST_POINTS // 2 - 2

_NO_SERIES = np.empty((2, 0))


def sku_details(figures: Figures, stock: Stock) -> Iterator[SkuDetail]:
    """One for each SKU, in the plan's order."""
    orders, received = figures.orders, ~figures.orders.open
    histories, open_lines = _histories(figures), _open_lines(figures, stock)
    deliveries = _by_sku(
        orders.deliveries.skus()[received], orders.ordered[received], orders.lead_time[received]
    )
    today = figures.day or 0
    for sku, cover in enumerate(figures.cover_days.tolist()):
        days, history = histories.get(sku, _NO_SERIES).tolist()
        is_undated = figures.demand.is_from_orders[sku] and not orders.dated
        start = days[-1] if is_undated else today
        forecast_days = [start, start + cover] if figures.planned[sku] else []
        waits, levels, is_in = _projection(figures, stock, sku, open_lines.get(sku, _NO_SERIES))
        stock_days = [today + wait for wait in waits]
        ordered, taken = deliveries.get(sku, _NO_SERIES)[:, ::-1][:, :MOST_POINTS].tolist()
        order_days = ordered if orders.dated else []
        yield SkuDetail(days, history, forecast_days, stock_days, levels, is_in, order_days, taken)


def _histories(figures: Figures) -> dict[int, Floats]:
    """By SKU: the day on which each stretch of its history ends, and demand per review period."""
    histories = {}
    for buckets in bucket_batches(figures.histories, figures.orders, figures.review_days):
        by_sku = _by_sku(buckets.sku, buckets.days, buckets.quantity, buckets.end)
        for sku, (days, quantity, end) in by_sku.items():
            review_days = float(figures.review_days[sku])
            elapsed = np.append(0, days.cumsum())
            edges = _even_stretches(days, review_days)
            sold = np.interp(edges, elapsed, np.append(0, quantity.cumsum()))
            demand = (np.diff(sold) / np.diff(edges) * review_days).round(QUANTITY_DECIMALS)
            ends = np.interp(edges[1:], elapsed[1:], end).round()
            histories[sku] = np.array([ends, demand])
    return histories


def _even_stretches(bucket_days: Floats, review_days: float) -> Floats:
    """Their edges, in days of history, counted back from its end.

    A stretch is a whole number of usual buckets, and about a review period or more. Orders that
    stand in for demand may be a day apart, and at its own rate such a day would dwarf the rest.
    """
    total, usual = bucket_days.sum(), np.sort(bucket_days)[bucket_days.size // 2]
    buckets = max(round(review_days / usual), math.ceil(round(total / usual / MOST_POINTS, 6)), 1)
    days = min(buckets * usual, total)
    return total - days * np.arange(int(round(total / days, 6)), -1, -1)


def _by_sku(sorted_skus: Ints, *columns: Floats) -> dict[int, Floats]:
    """Each SKU's part of the columns, as the rows of an array."""
    skus, starts = np.unique(sorted_skus, return_index=True)
    return dict(zip(skus.tolist(), np.hsplit(np.array(columns), starts)[1:], strict=True))


def _open_lines(figures: Figures, stock: Stock) -> dict[int, Floats]:
    """By SKU, the days until each line is expected and its quantity, the soonest first.

    A line comes on its due date if that is still ahead, or else as the supplier's record suggests.
    """
    lines, orders = figures.histories.orders, figures.orders
    if lines.quantity is None:
        return {}
    lead_time = figures.lead.supply.mean[lines.sku]
    lead_time[orders.line] = figures.lead.of_delivery
    waits = np.fmax(lines.ordered + lead_time - figures.start_day, 1).round()
    if lines.due is not None:
        waits = np.where(lines.due > figures.start_day, lines.due - figures.start_day, waits)
    counted = np.flatnonzero(orders.lines.on_order & ~stock.is_due_later & (lines.quantity > 0))
    counted = counted[np.lexsort((waits[counted], lines.sku[counted]))]
    return _by_sku(lines.sku[counted], waits[counted], lines.quantity[counted])


def _projection(
    figures: Figures, stock: Stock, sku: int, open_lines: Floats
) -> tuple[Series, Series, Series]:
    """Days from now, the stock, and 1 once today's order is in, over the time that is covered."""
    if not figures.planned[sku] or math.isnan(stock.position[sku]):
        return [], [], []
    lead_days = round(float(figures.lead.supply.mean[sku]))
    cover = max(lead_days, float(figures.lead.supply.mean[sku] + figures.review_days[sku]))
    # The line also bends where an adjustment starts or ends.
    bends = [(wait, 0.0) for wait in figures.demand_ahead.edges[1:-1].tolist() if wait < cover]
    events = [*open_lines.T.tolist(), *bends]
    step = 1 if len(events) <= _MOST_ARRIVALS else math.ceil(cover / _MOST_ARRIVALS)

    # A stated total on order overrules the lines. What no line dates comes after a lead time.
    arrivals: dict[float, float] = defaultdict(float)
    on_order = float(stock.on_order[sku])
    for wait, quantity in events:
        arrivals[step * math.ceil(wait / step)] += min(quantity, on_order)
        on_order -= min(quantity, on_order)
    arrivals[lead_days] += on_order

    supply = float(stock.on_hand[sku] - stock.owed[sku])
    points = [(0.0, supply, False)]
    for wait in sorted(wait for wait in arrivals if wait <= cover):
        points += [
            (wait, supply, wait > lead_days),
            (wait, supply + arrivals[wait], wait >= lead_days),
        ]
        supply += arrivals[wait]
    waits, supplies, order_is_in = np.transpose([*points, (cover, supply, True)])
    demand = figures.demand_ahead.units(np.full(waits.size, sku), waits)
    return waits.tolist(), (supplies - demand).round(6).tolist(), order_is_in.tolist()
