"""From order lines to orders, as they stood on the day of the export.

Open orders are aged up to that day, so a single line dated ahead would lengthen every SKU's lead
time. Unless given, it is the latest date that the other lines bear out, and never after today.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xl_crossover import days
from xl_crossover.arrays import ROUNDING_ERROR, Bools, Floats, Ints
from xl_crossover.core import Deliveries
from xl_crossover.core.rows import some
from xl_crossover.histories import Histories
from xl_crossover.planning.ragged import Block, Ragged


class Patience(NamedTuple):
    """How long an open line is waited for, given the SKU's longest lead time."""

    factor: int
    extra_days: int

    def days(self, longest: Floats) -> Floats:
        return np.maximum(self.factor * longest, longest + self.extra_days)


# A supplier that has sent no later order either may only have stalled, and is given longer.
DEAD_IF_OVERTAKEN = Patience(factor=2, extra_days=30)
DEAD_IF_STALLED = Patience(factor=3, extra_days=120)
DEAD_IF_NOTHING_ARRIVED_DAYS = 365
# A pause is odd if it is longer than a holiday shutdown, and twice what nine pauses in ten reach.
LONGEST_SHUTDOWN_DAYS = 21
USUAL_PAUSE_QUANTILE = 0.9
ODD_PAUSE_FACTOR = 2
# The same after the last receipt: a week's holiday with both its weekends.
LONGEST_QUIET_DAYS = 10
MOST_STRAY_SHARE = 0.1
# "A few" lines are one in 10 but at most 3, or else one in 200 but at most 20.
FEW_LINES = (10, 3), (200, 20)
# Up to this, a float holds whole numbers exactly.
_LARGEST_SORT_KEY = 1e15
_LONG_LIST = 1000


class LineStates(NamedTuple):
    """An entry per order line, as it stood on the as-of day."""

    days: Floats  # the lead time; of an open line, its age
    open: Bools
    ahead: Bools  # ordered after the as-of day
    old: Bools  # ordered before the look-back window
    dead: Bools  # open for so long that it will never come
    scheduled: Bools  # open, and due so long after its order that it tells nothing of lead times
    on_order: Bools


@dataclass(frozen=True)
class Orders:
    """The lines as deliveries, by SKU, order date and lead time; and the orders they add up to."""

    dated: bool  # if not, the "dates" only number the lines
    as_of: Floats  # one per SKU; NaN unless dated or given
    lines: LineStates

    deliveries: Ragged
    line: Ints  # each delivery's position among the order lines
    ordered: Floats
    lead_time: Floats  # of an open delivery, its age
    open: Bools
    share: Floats  # of its order's quantity

    parts: Ragged  # each order's deliveries
    quantity: Floats  # of each order; NaN if not known

    @cached_property
    def rows(self) -> Ragged:
        """Each SKU's orders."""
        return Ragged.of(self.deliveries.skus()[self.parts.starts], self.as_of.size)

    @cached_property
    def date(self) -> Floats:
        return self.ordered[self.parts.starts]

    @cached_property
    def gap(self) -> Floats:
        """Days since the SKU's previous order; NaN for its first."""
        return np.where(self.rows.columns() > 0, np.diff(self.date, prepend=0), np.nan)

    @property
    def open_count(self) -> Floats:
        """For each SKU, the orders that are not yet fully received."""
        return self.rows.sum(self.parts.sum(self.open) > 0)

    def deliveries_in(self, block: Block) -> Deliveries:
        at = block.positions
        share = block.padded(self.share)
        return Deliveries(self.ordered[at], self.lead_time[at], share, self.open[at])


def gather_orders(histories: Histories, each_alone: bool = False) -> Orders:
    lines, sku_count = histories.orders, len(histories.skus)
    dated = lines.sku.size > 0 and not some(np.isnan(lines.ordered))
    if dated:
        as_of, ordered = _as_of_days(histories, each_alone), lines.ordered
        states = _states_on(as_of, histories)
    else:
        as_of = np.full(sku_count, histories.settings.as_of or np.nan)
        ordered = np.arange(lines.sku.size, dtype=float)
        unknown, never = np.isnan(lines.lead_time), np.zeros(lines.sku.size, bool)
        states = LineStates(
            lines.lead_time, unknown, never, never, dead=unknown, scheduled=never, on_order=never
        )
    kept = (~(states.ahead | states.old | states.dead | states.scheduled)).nonzero()[0]
    kept = kept[_sorting(lines.sku[kept], ordered[kept], states.days[kept])]
    sku, ordered = lines.sku[kept], ordered[kept]

    quantity = np.full(kept.size, np.nan) if lines.quantity is None else lines.quantity[kept]
    share, parts = np.ones(kept.size), Ragged(np.ones(kept.size, np.intp))
    if some(joins_order := (ordered[1:] == ordered[:-1]) & (sku[1:] == sku[:-1])):
        parts = Ragged(np.bincount(np.append(0, (~joins_order).cumsum())))
        by_quantity = quantity / parts.sum(quantity).repeat(parts.counts)
        share = np.where(np.isnan(by_quantity), 1 / parts.counts.repeat(parts.counts), by_quantity)
        quantity = parts.sum(quantity)
    deliveries = kept, ordered, states.days[kept], states.open[kept], share
    return Orders(dated, as_of, states, Ragged.of(sku, sku_count), *deliveries, parts, quantity)


def _states_on(as_of: Floats, histories: Histories) -> LineStates:
    lines, settings = histories.orders, histories.settings
    age = as_of[lines.sku] - lines.ordered
    # A lone late receipt does not set the as-of day, but if it is in the past it may well be true.
    known_until = days.today() if settings.as_of is None else settings.as_of
    is_open = ~(lines.ordered + lines.lead_time <= known_until + ROUNDING_ERROR)
    ahead = age < 0
    dead, scheduled = _dead_and_scheduled(histories, age, is_open)
    # An open line with a stray date is still in the books. One after a given as-of day was not yet.
    is_booked = is_open if settings.as_of is None else is_open & ~ahead
    return LineStates(
        days=np.where(is_open, age, lines.lead_time),
        open=is_open,
        ahead=ahead,
        old=age > (settings.look_back_days or np.inf),
        dead=dead,
        scheduled=scheduled,
        on_order=is_booked & ~dead,
    )


def _dead_and_scheduled(histories: Histories, age: Floats, is_open: Bools) -> tuple[Bools, Bools]:
    if not some(is_open):
        return is_open, is_open
    lines, received = histories.orders, ~is_open & (age >= 0)
    longest, last_received_order = np.full((2, len(histories.skus)), -np.inf)
    np.maximum.at(longest, lines.sku[received], lines.lead_time[received])
    np.maximum.at(last_received_order, lines.sku[received], lines.ordered[received])

    # Before anything has arrived, a stated lead time is all that there is to go by.
    if_nothing_arrived = np.fmax(
        DEAD_IF_NOTHING_ARRIVED_DAYS, DEAD_IF_OVERTAKEN.factor * histories.listed.lead_time
    )
    if_stalled = np.where(longest < 0, if_nothing_arrived, DEAD_IF_STALLED.days(longest))
    if_overtaken = DEAD_IF_OVERTAKEN.days(longest)
    overtaken = lines.ordered <= last_received_order[lines.sku]
    patience = np.where(overtaken, if_overtaken[lines.sku], if_stalled[lines.sku])
    if lines.due is None:
        return is_open & (age > patience), np.zeros_like(is_open)

    usual = np.where(longest < 0, histories.listed.lead_time, longest)
    days_to_due = lines.due - lines.ordered
    longest_unscheduled = np.fmin(DEAD_IF_OVERTAKEN.days(usual), if_stalled)
    scheduled = is_open & (days_to_due > longest_unscheduled[lines.sku])
    # The wait for a line starts on the day that it is due.
    waited = np.fmin(age, age - days_to_due)
    return is_open & (waited > patience), scheduled


def _sorting(sku: Ints, ordered: Floats, lead_time: Floats) -> Ints:
    """By SKU, date and lead time. On a long list, one key is several times faster than three."""
    if sku.size > _LONG_LIST:
        day = ordered - ordered.min()
        key = (sku * (day.max() + 1) + day) * (lead_time.max() + 1) + lead_time
        if key.max() < _LARGEST_SORT_KEY and (day == day.round()).all():
            return key.argsort(kind="stable")
    return np.lexsort((lead_time, ordered, sku))


def _as_of_days(histories: Histories, each_alone: bool) -> Floats:
    """An entry per SKU. They differ only if `each_alone`, when each SKU is an export of its own."""
    lines, sku_count = histories.orders, len(histories.skus)
    if histories.settings.as_of is not None:
        return np.full(sku_count, histories.settings.as_of)
    received = lines.ordered + lines.lead_time
    if not each_alone or sku_count == 1:
        # A formula's demand has no dates of its own, so it bears nothing out.
        demand = None if each_alone else histories.demand
        sold_until = -np.inf if demand is None else demand.edges[-1]
        sku = lines.sku if sku_count > 1 else None
        return np.full(sku_count, export_day(lines.ordered, received, sold_until, sku))
    ends = np.bincount(lines.sku, minlength=sku_count).cumsum()
    by_sku = np.split(lines.sku.argsort(kind="stable"), ends[:-1])
    return np.array([export_day(lines.ordered[own], received[own]) for own in by_sku])


def export_day(
    ordered: Floats, received: Floats, sold_until: float = -np.inf, sku: Ints | None = None
) -> float:
    """The last order or receipt date, passing over stray lines that follow an odd pause.

    `received` is NaN for an open line. No date up to `sold_until`, the end of the sales, is odd.
    """
    today = days.today()
    is_past = ordered <= today
    ordered, received = ordered[is_past], received[is_past]
    if not ordered.size:
        return today
    has_come = received <= today
    last_of_line = np.sort(np.where(has_come, received, ordered))

    few = max(min(ordered.size // one_in, most) for one_in, most in FEW_LINES)
    sure_until = max(last_of_line[-1 - few], sold_until)
    day = _start_of_odd_pause(ordered, last_of_line, sure_until, LONGEST_SHUTDOWN_DAYS)
    day = min(day, last_of_line[-1])
    if sku is None or not has_come.any():
        return day

    # An open order does not prove that its day has come, as a receipt does. So after the last
    # receipt, a shorter pause and more lines are passed over, if most SKUs have none of them.
    sure_until = max(received[has_come].max(), sold_until)
    quiet_from = _start_of_odd_pause(ordered, last_of_line, sure_until, LONGEST_QUIET_DAYS)
    later = ordered > quiet_from
    if later.any() and later.mean() <= MOST_STRAY_SHARE:
        skus_later, skus = np.unique(sku[is_past][later]).size, np.unique(sku).size
        day = min(day, quiet_from) if 2 * skus_later <= skus else day
    return day


def _start_of_odd_pause(
    ordered: Floats, last_of_line: Floats, sure_until: float, longest_normal: float
) -> float:
    """The day before the first odd pause that ends after `sure_until`, or else infinity.

    `last_of_line` is sorted.
    """
    last_sure = last_of_line.searchsorted(sure_until, "right") - 1
    tail = last_of_line[last_sure:]
    if last_sure < 0 or not some(tail[1:] - tail[:-1] > longest_normal):
        return np.inf
    active_days = np.unique(np.concatenate([ordered, last_of_line]))
    pauses, is_sure = np.diff(active_days), active_days[1:] <= sure_until
    if not is_sure.any():
        return np.inf
    usual_pause = np.quantile(pauses[is_sure], USUAL_PAUSE_QUANTILE, method="higher")
    is_odd = ~is_sure & (pauses > max(longest_normal, ODD_PAUSE_FACTOR * usual_pause))
    return float(active_days[is_odd.argmax()]) if is_odd.any() else np.inf
