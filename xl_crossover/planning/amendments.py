"""What the planner knows and the history does not: which items end, and how demand will change.

An item that is replaced hands its sales, its orders and its stock to its successor. Adjustments
name days of history to ignore, and demand to come.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.core.demand.forecast import DemandForecast
from xl_crossover.errors import InputError
from xl_crossover.histories import (
    Adjustment,
    Change,
    DemandRecords,
    Histories,
    Ledger,
    OrderLines,
    SkuList,
)
from xl_crossover.notes import Severity
from xl_crossover.planning.demand import Demand
from xl_crossover.planning.demand.sales import with_unknown
from xl_crossover.planning.supply.orders import Orders
from xl_crossover.settings import TARGETS

# In the order in which they apply.
CHANGES_AHEAD: tuple[Change, ...] = ("forecast", "demand factor", "extra demand")

# Each replaced SKU's successors in turn, as positions in `Histories.skus`. The last is its heir.
Chains = dict[int, list[int]]
# Not a forecast or a factor: a zero that phases out the old item would stop its heir too.
HANDED_OVER = ("extra demand", "ignore history")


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


def chains_of(histories: Histories) -> Chains:
    if not any(histories.listed.replaced_by):
        return {}
    skus = histories.skus
    position = {name: sku for sku, name in enumerate(skus)}
    successors = enumerate(histories.listed.replaced_by)
    successor = {sku: position[name] for sku, name in successors if name}
    chains = {}
    for replaced in successor:
        chain = [replaced]
        while chain[-1] in successor:
            following = successor[chain[-1]]
            if following in chain:
                circle = [skus[sku] for sku in (*chain[chain.index(following) :], following)]
                raise InputError(
                    f'"Replaced by" in the SKU list goes in a circle: {" to ".join(circle)}. '
                    "Clear it for the item that you still order."
                )
            chain.append(following)
        chains[replaced] = chain[1:]
    return chains


def handed_over(histories: Histories, chains: Chains) -> Histories:
    """The histories as if each heir and the items that it replaces had always been one SKU."""
    if not chains:
        return histories
    heir = np.arange(len(histories.skus))
    heir[list(chains)] = [chain[-1] for chain in chains.values()]
    histories = _with_doubts_handed_over(histories, chains)
    lines, lots = histories.orders, histories.lots
    heir_by_name = dict(zip(histories.skus, (histories.skus[sku] for sku in heir), strict=True))
    adjustments = [
        row._replace(sku=heir_by_name.get(row.sku, row.sku)) if row.change in HANDED_OVER else row
        for row in histories.adjustments
    ]
    return replace(
        histories,
        orders=replace(lines, sku=heir[lines.sku]),
        demand=histories.demand and _joined_demand(histories.demand, heir, chains),
        sku_list=_joined_list(histories.listed, lines, heir, chains),
        ledger=histories.ledger and _joined_ledger(histories.ledger, heir),
        lots=lots and lots._replace(sku=heir[lots.sku]),
        adjustments=adjustments,
    )


def _with_doubts_handed_over(histories: Histories, chains: Chains) -> Histories:
    """What could not be read of a replaced item puts its heir in the same doubt."""
    faults, on_hand = dict(histories.sku_faults), histories.listed.on_hand.copy()
    notes = {sku: list(own) for sku, own in histories.sku_notes.items()}
    for sku, (*_, heir) in chains.items():
        if sku in faults:
            cause = f"it replaces {histories.skus[sku]}, which has a fault: {faults[sku]}"
            faults.setdefault(heir, cause)
        # Its history no longer starts with its own first sale.
        notes[heir] = [note for note in notes.get(heir, []) if note.kind != "new item"]
        for note in notes.get(sku, []):
            spoils_stock = note.kind == "no order quantity"
            if spoils_stock:
                on_hand[heir] = np.nan
            if (spoils_stock or note.severity is Severity.WARNING) and note not in notes[heir]:
                notes[heir].append(note)
    listed = replace(histories.listed, on_hand=on_hand)
    return replace(histories, sku_list=listed, sku_notes=notes, sku_faults=faults)


def _joined_ledger(ledger: Ledger, heir: Ints) -> Ledger:
    """One item's balance says nothing of whether the others were in stock."""
    sku = heir[ledger.sku]
    is_shared = np.bincount(heir)[sku] > 1
    return ledger._replace(sku=sku, balance=np.where(is_shared, np.nan, ledger.balance))


def _joined_demand(demand: DemandRecords, heir: Ints, chains: Chains) -> DemandRecords:
    """A period is unknown only if it is so for the item that was on sale then."""
    is_sale = demand.quantity > 0
    on_sale_from, on_sale_until = np.full((2, heir.size), demand.edges.size - 1)
    np.minimum.at(on_sale_from, demand.sku[is_sale], demand.bucket[is_sale])
    first, stop = demand.first.copy(), demand.stop.copy()
    for sku, chain in chains.items():
        on_sale_until[sku] = on_sale_from[chain].min()
        spans = [(first[one], stop[one]) for one in (sku, heir[sku]) if stop[one] > first[one]]
        if spans:
            first[heir[sku]], stop[heir[sku]] = np.min(spans), np.max(spans)
        stop[sku] = first[sku]
    is_alone = np.bincount(heir)[heir] == 1
    has_begun = demand.bucket >= on_sale_from[demand.sku]
    is_on_sale = has_begun & (demand.bucket < on_sale_until[demand.sku])
    kept = is_alone[demand.sku] | is_on_sale | ~np.isnan(demand.quantity)
    sku, bucket, quantity = heir[demand.sku[kept]], demand.bucket[kept], demand.quantity[kept]
    return DemandRecords(demand.edges, sku, bucket, quantity, first, stop)


def _joined_list(listed: SkuList, lines: OrderLines, heir: Ints, chains: Chains) -> SkuList:
    def summed(amounts: Floats | Bools) -> Floats:
        return np.bincount(heir, np.nan_to_num(amounts), heir.size).astype(float)

    def total(amounts: Floats) -> Floats:
        """NaN where the heir and all that it replaces are silent."""
        return np.where(summed(~np.isnan(amounts)) > 0, summed(amounts), np.nan)

    def inherited(values: Floats, with_own: Floats) -> Floats:
        """From the latest item of each chain that has a figure in `with_own`."""
        values = values.copy()
        for sku, chain in sorted(chains.items(), key=lambda entry: -len(entry[1])):
            if np.isnan(with_own[chain[-1]]) and not np.isnan(with_own[sku]):
                values[chain[-1]] = values[sku]
        return values

    # Where one of them states what is on order, the open lines of the others are added to it.
    is_open = np.isnan(lines.lead_time)
    quantity = np.zeros(is_open.size) if lines.quantity is None else lines.quantity
    on_lines = np.bincount(lines.sku[is_open], quantity[is_open], heir.size)
    on_order = total(np.where(np.isnan(listed.on_order), on_lines, listed.on_order))
    demand_days = inherited(listed.demand_days, listed.demand_mean)
    periods = np.nan_to_num(demand_days[heir] / listed.demand_days, nan=1)
    targets = {name: getattr(listed, name) for name in TARGETS}
    any_target = np.fmax.reduce(list(targets.values()))
    own_target: dict[str, Any] = {name: inherited(targets[name], any_target) for name in TARGETS}
    return replace(
        listed,
        **own_target,
        # A blank is never zero: an heir with no stock figure of its own still has none.
        on_hand=np.where(np.isnan(listed.on_hand), np.nan, summed(listed.on_hand)),
        backorders=total(listed.backorders),
        drafted=total(listed.drafted),
        on_order=np.where(np.isnan(total(listed.on_order)), np.nan, on_order),
        review_days=inherited(listed.review_days, listed.review_days),
        lead_time=inherited(listed.lead_time, listed.lead_time),
        lead_time_sd=inherited(listed.lead_time_sd, listed.lead_time),
        demand_days=demand_days,
        demand_mean=total(listed.demand_mean * periods),
        demand_sd=np.sqrt(total(listed.demand_sd**2 * periods)),
    )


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
