"""From order lines to orders: the time window, dead open lines, and lines that belong together."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.core import Deliveries
from xl_crossover.days import as_date, day_of
from xl_crossover.histories import Histories, LeftOut
from xl_crossover.planning.notes import Notes
from xl_crossover.planning.ragged import Block, Ragged


@dataclass(frozen=True)
class Orders:
    """Deliveries by SKU, order date and lead time; and the orders that they add up to."""

    dated: bool  # if not, the "dates" only number the lines
    deliveries: Ragged
    ordered: Floats
    lead_time: Floats  # of an open delivery, its age
    open: Bools
    share: Floats  # of its order's quantity
    supplier: Ints  # one per SKU: that of its latest order, or -1

    rows: Ragged
    date: Floats
    gap: Floats  # days since the SKU's previous order; NaN for its first
    quantity: Floats  # NaN if not known
    unfinished: Bools

    left_out: list[LeftOut]

    def deliveries_in(self, block: Block) -> Deliveries:
        at = block.positions
        share = self.share[at] * block.real
        return Deliveries(self.ordered[at], self.lead_time[at], share, self.open[at])


def gather_orders(histories: Histories, notes: Notes) -> Orders:
    lines, sku_count = histories.orders, len(histories.skus)
    dated = not np.isnan(lines.ordered).any()
    ordered = lines.ordered if dated else np.arange(lines.sku.size, dtype=np.float64)
    lead_time, is_open = lines.lead_time, np.isnan(lines.lead_time)
    if dated and lines.sku.size:
        lead_time, is_open, unused = _as_of(histories, notes)
    else:
        unused = {"no lead time": is_open}
    kept = np.flatnonzero(~np.any(list(unused.values()), axis=0))
    kept = kept[_sorting(lines.sku[kept], ordered[kept], lead_time[kept])]
    sku, ordered, lead_time, is_open = (
        lines.sku[kept],
        ordered[kept],
        lead_time[kept],
        is_open[kept],
    )

    new_sku = np.diff(sku, prepend=-1) > 0
    heads = np.flatnonzero(new_sku | (np.diff(ordered, prepend=0) != 0))
    parts = Ragged(np.diff(heads, append=kept.size))
    quantity = np.full(kept.size, np.nan) if lines.quantity is None else lines.quantity[kept]
    total = parts.sum(quantity)
    share = quantity / total.repeat(parts.counts)
    share = np.where(np.isnan(share), (1 / parts.counts).repeat(parts.counts), share)

    deliveries, rows = Ragged.of(sku, sku_count), Ragged.of(sku[heads], sku_count)
    supplier = np.full(sku_count, -1)
    if lines.supplier is not None:
        named = lines.supplier[kept] >= 0
        supplier[sku[named]] = lines.supplier[kept][named]
    shorter = lead_time[heads] < lead_time[heads + parts.counts - 1]
    split = rows.sum(shorter)
    notes.remark(split > 0, "Orders delivered in parts, each counted by its quantity: {}.", split)
    merged = rows.sum((parts.counts > 1) & ~shorter)
    notes.remark(merged > 0, "Dates with several lines, counted as one order: {}.", merged)
    return Orders(
        dated=dated,
        deliveries=deliveries,
        ordered=ordered,
        lead_time=lead_time,
        open=is_open,
        share=share,
        supplier=supplier,
        rows=rows,
        date=ordered[heads],
        gap=np.where(new_sku[heads], np.nan, np.diff(ordered[heads], prepend=0)),
        quantity=total,
        unfinished=parts.sum(is_open) > 0,
        left_out=_listed(histories, unused),
    )


def _as_of(histories: Histories, notes: Notes) -> tuple[Floats, Bools, dict[str, Bools]]:
    """Lead times or ages on the day of the export, which lines are open, and those not used."""
    lines, settings = histories.orders, histories.settings
    today = settings.as_of or float(np.max(lines.ordered + np.nan_to_num(lines.lead_time)))
    age = today - lines.ordered
    is_open = ~(lines.lead_time <= age + 1e-9)
    future, old = age < 0, age > (settings.look_back_days or np.inf)
    dead = is_open & ~old & _given_up(histories, age, ~is_open)
    count = np.bincount(lines.sku[dead], minlength=len(histories.skus))
    notes.remark(
        count > 0,
        "Open lines so overdue that they look dead, and were left out: {}. Close or chase them.",
        count,
    )
    if settings.look_back_days:
        old_count = np.bincount(lines.sku[old], minlength=len(histories.skus))
        notes.remark(old_count > 0, "Lines before the look-back window: {}.", old_count)
    if (is_open & ~future).any():
        day = as_date(min(today, day_of(date.max)))
        notes.general.append(f"Open orders count as at least as long as they were on {day}.")
    unused = {
        "ordered after the as-of date": future,
        "ordered before the look-back window": old,
        "open for so long that it looks dead": dead,
    }
    return np.where(is_open, age, lines.lead_time), is_open, unused


def _given_up(histories: Histories, age: Floats, received: Bools) -> Bools:
    """Whether a line this old will never come. A supplier that has stalled gets longer."""
    lines = histories.orders
    if received.all():
        return ~received
    longest, latest = np.full((2, len(histories.skus)), -1.0)
    np.maximum.at(longest, lines.sku[received], lines.lead_time[received])
    np.maximum.at(latest, lines.sku[received], lines.ordered[received])
    if_overtaken = np.maximum(2 * longest, longest + 30)
    otherwise = np.where(longest < 0, 365, np.maximum(3 * longest, longest + 120))
    overtaken = lines.ordered <= latest[lines.sku]
    return age > np.where(overtaken, if_overtaken[lines.sku], otherwise[lines.sku])


def _sorting(sku: Ints, ordered: Floats, lead_time: Floats) -> Ints:
    """One key sorts several times faster than `lexsort`, and exactly, at any real size."""
    day = ordered - ordered.min(initial=np.inf)
    key = (sku * (day.max(initial=0) + 1) + day) * (lead_time.max(initial=0) + 1) + lead_time
    return key.argsort() if key.max(initial=0) < 1e15 else np.lexsort((lead_time, ordered, sku))


def _listed(histories: Histories, unused: dict[str, Bools]) -> list[LeftOut]:
    lines = histories.orders
    return [
        LeftOut(lines.source, row, histories.skus[sku], reason)
        for reason, where in unused.items()
        for row, sku in zip(lines.row[where].tolist(), lines.sku[where].tolist(), strict=True)
    ]
