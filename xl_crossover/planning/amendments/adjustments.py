"""The planner's adjustments: days of history to ignore, and demand to come."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.core.demand.forecast import DemandForecast
from xl_crossover.histories import Adjustment, Change, Histories
from xl_crossover.planning.demand import Demand
from xl_crossover.planning.demand.unsold import with_unknown
from xl_crossover.planning.supply.orders import Orders

# In the order in which they apply.
CHANGES_AHEAD: tuple[Change, ...] = ("forecast", "demand factor", "extra demand")


class DemandAhead(NamedTuple):
    """Demand a day from the plan's day on: a row per SKU, and a column per stretch of days."""

    edges: Floats  # in days from now; the last is infinite
    forecast: Floats  # ours or the planner's, times any factors
    extra: Floats
    of_ours: Floats  # the factor on our forecast; zero where the planner's replaces it

    def units(self, sku: Ints, days: Floats) -> Floats:
        """The demand for each of `sku` within so many days."""
        return np.vecdot(self.forecast[sku] + self.extra[sku], self.days_in_stretches(days))

    def days_in_stretches(self, days: Floats) -> Floats:
        return np.clip(days[:, None] - self.edges[:-1], 0, np.diff(self.edges))


def adjustments_of(histories: Histories, *changes: Change) -> Iterator[tuple[Adjustment, Ints]]:
    """Each with its SKUs, by change as given. One for all SKUs comes before a SKU's own."""
    if not histories.adjustments:
        return
    position = {name: sku for sku, name in enumerate(histories.skus)}
    rows = [row for row in histories.adjustments if row.change in changes]
    for row in sorted(rows, key=lambda row: (changes.index(row.change), bool(row.sku))):
        if not row.sku:
            yield row, np.arange(len(histories.skus))
        elif row.sku in position:
            yield row, np.array([position[row.sku]])


def without_ignored_sales(histories: Histories) -> Histories:
    """A period that has any ignored day becomes unknown."""
    demand, ignored = histories.demand, list(adjustments_of(histories, "ignore history"))
    if demand is None or not ignored:
        return histories
    starts, ends = demand.edges[:-1], demand.edges[1:]
    marks = []
    for row, skus in ignored:
        buckets = np.flatnonzero((starts < row.last_day + 1) & (ends > row.first_day))
        marks.append(np.reshape(np.meshgrid(skus, buckets), (2, -1)))
    return replace(histories, demand=with_unknown(demand, *np.hstack(marks)))


def without_ignored_orders(histories: Histories, orders: Orders) -> Orders:
    """Where orders stand in for demand, each is the demand since the one before.

    An order of nothing is passed over, with the days that it stands for.
    """
    ignored = list(adjustments_of(histories, "ignore history"))
    if not (orders.dated and ignored):
        return orders
    quantity, sku = orders.quantity.copy(), orders.rows.skus()
    since = orders.date - np.nan_to_num(orders.gap)
    for row, skus in ignored:
        overlaps = (orders.date >= row.first_day) & (since <= row.last_day)
        quantity[overlaps & np.isin(sku, skus)] = 0
    return replace(orders, quantity=quantity)


def known_only_by_forecast(histories: Histories, demand: Demand) -> Bools:
    """New items, whose demand nothing tells but the planner's forecast."""
    has_forecast = np.zeros(len(histories.skus), bool)
    for _, skus in adjustments_of(histories, "forecast"):
        has_forecast[skus] = True
    return has_forecast & np.isnan(demand.rate.mean) & ~demand.is_huge


def with_no_other_demand(histories: Histories, is_new: Bools, review_days: Floats) -> Histories:
    listed = histories.listed
    mean = np.where(is_new, 0, listed.demand_mean)
    days = np.where(is_new, review_days, listed.demand_days)
    return replace(histories, sku_list=replace(listed, demand_mean=mean, demand_days=days))


def look_ahead(histories: Histories, daily: Floats, day: float) -> DemandAhead:
    """From our forecast, `daily`. The planner's replaces it, factors multiply, and extras add."""
    rows = list(adjustments_of(histories, *CHANGES_AHEAD))
    spans = np.reshape([(row.first_day - 1, row.last_day) for row, _ in rows], (-1, 2)) - day
    edges = np.unique(np.append(np.maximum(spans, 0), [0, np.inf]))
    forecast = daily[:, None].repeat(edges.size - 1, axis=1)
    extra, of_ours = np.zeros_like(forecast), np.ones_like(forecast)
    for (row, skus), (start, end) in zip(rows, spans, strict=True):
        cells = skus, slice(*edges.searchsorted([start, end]))
        if row.change == "forecast":
            forecast[cells], of_ours[cells] = row.amount / (end - start), 0
        elif row.change == "demand factor":
            forecast[cells] *= row.amount
            of_ours[cells] *= row.amount
        else:
            extra[cells] += row.amount / (end - start)
    return DemandAhead(edges, forecast, extra, of_ours)


def adjusted(demand: Demand, ahead: DemandAhead, cover_days: Floats) -> Demand:
    """With the forecast for the time that the level covers.

    Its variance keeps in proportion, as if more or fewer customers came. Extra demand is certain.
    """
    ours = demand.forecast
    shares = ahead.days_in_stretches(cover_days) / cover_days[:, None]

    def on_average(by_stretch: Floats) -> Floats:
        return np.nan_to_num(np.vecdot(by_stretch, shares))

    change = on_average(ahead.forecast - ours.mean[:, None])
    extra, change_of_ours = on_average(ahead.extra), on_average(ahead.of_ours - 1)
    mean = np.maximum(ours.mean + change, 0)
    factor = np.divide(mean, ours.mean, out=np.zeros_like(mean), where=ours.mean > 0)
    # What has never sold varies as single, unrelated sales do.
    variance = np.where(ours.mean > 0, factor * ours.variance, mean)
    new = ours._replace(mean=np.maximum(mean + extra, 0), variance=variance)
    if isinstance(new, DemandForecast):
        new = new._replace(
            mean_error=factor * new.mean_error,
            spike_rate=np.maximum(1 + change_of_ours, 0) * new.spike_rate,
            closing_rate=np.where(ours.mean > 0, factor * ours.closing_rate, mean),
        )
    is_moved = (change != 0) | (extra != 0) | (change_of_ours != 0)
    forecast = ours.from_rows(np.where(is_moved, new, ours))
    recent_rate = np.where(is_moved, np.nan, demand.recent_rate)
    return replace(demand, forecast=forecast, recent_rate=recent_rate)
