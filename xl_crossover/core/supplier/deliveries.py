"""Orders and their receipts, and what can be read straight off the dates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import Bools, Floats, Ints, at_least, either
from xl_crossover.core.checks import not_negative
from xl_crossover.core.distributions.frequency_table import Table
from xl_crossover.core.rows import along_row, dot, pick, some, sums_by_column
from xl_crossover.errors import InputError

# Times closer than this, a hundredth of a second, differ only by rounding error.
SAME_DAYS = 1e-7
# Sums of shares are rounded to this many places, so that ten tenths make one order.
SHARE_PLACES = 9

# An order still open at some age takes longer than one received at that age, so it sorts after it.
JUST_AFTER = 1e-6


@dataclass(frozen=True, eq=False)
class Deliveries:
    """A row per SKU, sorted by order date and then by lead time. All in days.

    The deliveries of one order date are one order, and their shares add up to 1. A short row is
    padded by repeating its last delivery with a share of zero. A lone SKU may be a bare row.

    Args:
        ordered: The day on which each delivery was ordered, as a number.
        lead_time: The days that it took; if it is open, its age.
        share: Of its order's quantity.
        open: Whether it is still to come.
    """

    ordered: Floats
    lead_time: Floats
    share: Floats
    open: Bools

    @classmethod
    def of(cls, ordered: ArrayLike, received: ArrayLike) -> "Deliveries":
        """Received orders, one to a date and oldest first.

        Args:
            ordered: The day of each order, as a number: one row for all SKUs, or one for each.
            received: The day on which each came, a row per SKU.

        >>> deliveries = Deliveries.of([0, 7, 14, 21], [20, 17, 24, 31])
        >>> deliveries.crossover_rate.tolist(), deliveries.effective().mean.tolist()
        ([0.25], [12.5])
        """
        lead_time = np.atleast_2d(not_negative("a lead time", np.subtract(received, ordered)))
        dates = np.broadcast_to(np.asarray(ordered, dtype=float), lead_time.shape)
        if (dates[..., 1:] <= dates[..., :-1]).any():
            raise InputError("order dates must rise along each row")
        return cls(dates, lead_time, np.ones(dates.shape), np.zeros(dates.shape, bool))

    def of_skus(self, at: slice) -> "Deliveries":
        return Deliveries(self.ordered[at], self.lead_time[at], self.share[at], self.open[at])

    @cached_property
    def any_split(self) -> bool:
        """Whether some order has several deliveries. If none has, much work can be skipped."""
        return some(self.share != np.rint(self.share))

    @cached_property
    def order_number(self) -> Ints:
        """Of each delivery, from 0."""
        numbers = np.zeros(self.ordered.shape, np.intp)
        (self.ordered[..., 1:] > self.ordered[..., :-1]).cumsum(axis=-1, out=numbers[..., 1:])
        return numbers

    @cached_property
    def order_count(self) -> Floats:
        return np.rint(self.share.sum(axis=-1))

    @property
    def orders(self) -> Ints:
        """How many each SKU has."""
        return self.order_count.astype(np.intp)

    @cached_property
    def received_share(self) -> Floats:
        """Of each order, in the layout of `per_order`."""
        return self.per_order(~self.open) if self.any_split or some(self.open) else self.share

    @cached_property
    def received_orders(self) -> Floats:
        """Counting a partly received order in part."""
        return (
            self.received_share.sum(axis=-1).round(SHARE_PLACES)
            if some(self.open)
            else self.order_count
        )

    @cached_property
    def mean_gap(self) -> Floats:
        """Days between orders; 1 where there is only one."""
        span = self.ordered[..., -1] - self.ordered[..., 0]
        return either(span > 0, span, 1) / at_least(self.order_count - 1, 1)

    def per_order(self, values: Floats | Bools) -> Floats:
        """Each order's mean of `values` by quantity, then zeros to the end of the row."""
        if not self.any_split:
            return values * self.share
        return sums_by_column(self.order_number, values * self.share, values.shape[-1])

    @cached_property
    def days_overtaken(self) -> Floats:
        """For each order, how long after a later one it came; zero if none passed it.

        An order in parts counts as coming on their mean date. So the last part of one order may
        follow the first part of the next without any crossing.
        """
        lead_time = self.completed[1].lead_time if self.any_split else self.lead_time
        dates = np.where(self.received_share, self.per_order(self.ordered + lead_time), np.nan)
        days = dates - np.fmin.accumulate(dates[..., ::-1], axis=-1)[..., ::-1]
        return np.where(days > SAME_DAYS, days, 0.0)

    @cached_property
    def crossover_rate(self) -> Floats:
        """The share of received orders that came strictly after a later one."""
        crossed = dot(self.received_share, np.sign(self.days_overtaken))
        return crossed / either(self.received_orders > 0, self.received_orders, 1)

    @property
    def completed(self) -> tuple[Table, "Deliveries"]:
        """The lead-time distribution, and the deliveries with open ones at their expected date."""
        table, complete = self._completion
        return table, complete or self

    @cached_property
    def _completion(self) -> tuple[Table, "Deliveries | None"]:
        # Caching `self` would make a cycle, which keeps large arrays until the next collection.
        seen = Table(self.lead_time, self.share / along_row(self.order_count))
        if not some(self.open):
            return seen, None
        table, expected = kaplan_meier(seen, self.open)
        return table, Deliveries(self.ordered, expected, self.share, np.zeros_like(self.open))

    def effective(self, looped: bool = False) -> Table:
        """The effective lead time E: from the k-th unit ordered to the k-th unit received.

        Every order counts as the same number of units. Both ends of a history lack the orders
        that would have crossed. `looped` supplies them, by letting the history repeat end to end.
        """
        days, shares, _ = self._pairs(looped)
        return Table(days, shares / along_row(self.order_count))

    def effective_by_order(self) -> Table:
        """The looped E, averaged over each order's units, so that a fixed split does not vary."""
        days, shares, numbers = self._pairs(looped=True)
        if not self.any_split:
            return Table(days, shares / along_row(self.order_count))
        orders, width = along_row(self.orders), self.share.shape[-1]
        means = sums_by_column(numbers % orders, days * shares, width)
        return Table(means, np.where(np.arange(width) < orders, 1 / orders, 0))

    def _pairs(self, looped: bool) -> tuple[Floats, Floats, Ints]:
        """Receipts in date order against orders in date order: the days, share and order number."""
        orders, lap_days = along_row(self.orders), along_row(self.mean_gap * self.order_count)
        ordered = self.ordered - along_row(self.ordered[..., 0])
        order_dates, received = self.per_order(ordered), ordered + self.lead_time
        # What comes after the end of the history comes early in its next lap.
        laps_late = np.floor(received / lap_days) if looped else np.zeros(received.shape)
        received -= laps_late * lap_days
        on_order_at_start = along_row(dot(laps_late, self.share))

        def date_of(numbers: Ints) -> Floats:
            laps, in_lap = np.divmod(numbers, orders)
            return pick(order_dates, in_lap) + laps * lap_days

        if not self.any_split:
            # Padding must sort last, where its shares of zero are.
            if np.count_nonzero(self.share) < self.share.size:
                received[self.share == 0] = received.max()
            received.sort()
            numbers = np.arange(received.shape[-1]) - on_order_at_start.astype(np.intp)
            return received - date_of(numbers), self.share, numbers

        by_date = received.argsort()
        received, share = pick(received, by_date), pick(self.share, by_date)
        filled_before = (share.cumsum(axis=-1) - share - on_order_at_start).round(SHARE_PLACES)
        first = np.floor(filled_before).astype(np.intp)
        # A receipt is at most one order's worth, so it is paired with at most two orders.
        for_first = np.minimum(share, first + 1 - filled_before)
        numbers = np.hstack([first, first + 1])
        days = np.hstack([received, received]) - date_of(numbers)
        return days, np.hstack([for_first, share - for_first]), numbers


def kaplan_meier(seen: Table, is_open: Bools) -> tuple[Table, Floats]:
    """The lead-time distribution, and each delivery's lead time: as it was, or as expected.

    `seen` has a row per SKU, with the ages of the open deliveries among its values. An open one
    takes at least its age, so its weight passes to the longer lead times. Where none is longer,
    it gets one sd more.

    >>> table, days = kaplan_meier(Table.of([[10, 30, 20]]), np.array([[False, False, True]]))
    >>> table.mean.round(2).tolist(), days.round(2).tolist()
    ([23.33], [[10.0, 30.0, 30.0]])
    """
    shortest_first = np.where(is_open, seen.values + JUST_AFTER, seen.values).argsort()
    days, weight = pick(seen.values, shortest_first), pick(seen.probabilities, shortest_first)
    arriving = np.where(pick(is_open, shortest_first), 0, weight)
    waiting = _sums_from_here(weight)
    # The chance of taking longer than each of `days`.
    longer = (1 - _ratio(arriving, waiting)).cumprod(axis=-1)

    values, chances = np.ones((2, *days.shape[:-1], days.shape[-1] + 1))
    values[..., :-1], values[..., -1] = days, days[..., -1] + np.sqrt(seen.variance)
    chances[..., 1:] = longer
    chances[..., :-1] -= longer
    # An age is no lead time. With a real one in its place, a constant history stays constant.
    values = np.where(chances > 0, values, pick(values, chances.argmax(axis=-1)[..., None]))

    mean_if_longer = _ratio(_sums_from_here(values * chances)[..., 1:], longer)
    expected = pick(mean_if_longer, shortest_first.argsort())
    return Table(values, chances), np.where(is_open, expected, seen.values)


def _sums_from_here(values: Floats) -> Floats:
    return values[..., ::-1].cumsum(axis=-1)[..., ::-1]


def _ratio(part: Floats, total: Floats) -> Floats:
    """Zero where there is no total, as in padding."""
    return part / np.where(total > 0, total, np.inf)


class WithinOrders:
    """How much of the variation in lead times lies within orders that come in parts.

    That much does not make the shortfall vary: an order that always comes as 10 on day 5 and 90 on
    day 25 is as predictable as one that always comes on day 23. Each figure is that of one order's
    units, averaged over a SKU's orders. All in days.
    """

    def __init__(self, deliveries: Deliveries) -> None:
        self._deliveries = deliveries.completed[1]
        # An order of which nothing has come shows no parts yet, and must not dilute the others.
        self._orders = np.maximum(np.count_nonzero(deliveries.received_share, axis=-1), 1)
        self.variance = self._variance_of(self._deliveries.lead_time)
        self.spread = self._spread_of(self._deliveries.lead_time)

    def outstanding_variance(self, period: Floats) -> Floats:
        """The formula of `paper.outstanding`, G(L) - G(U) + var(U), in days squared."""
        rest = self._deliveries.lead_time % period[..., None]
        return period * (self.spread - self._spread_of(rest)) + self._variance_of(rest)

    def _variance_of(self, values: Floats) -> Floats:
        deliveries = self._deliveries
        deviations = values - pick(deliveries.per_order(values), deliveries.order_number)
        return dot(deviations**2, deliveries.share) / self._orders

    def _spread_of(self, values: Floats) -> Floats:
        """The integral of F (1 - F). It is zero between orders, for each one's shares end at 1."""
        numbers = self._deliveries.order_number
        within_each_order = np.lexsort((values, numbers))
        values = pick(values, within_each_order)
        below = pick(self._deliveries.share, within_each_order).cumsum(axis=-1) - numbers
        same_order = numbers[..., 1:] == numbers[..., :-1]
        steps = np.where(same_order, values[..., 1:] - values[..., :-1], 0)
        return np.maximum(dot(steps, (below * (1 - below))[..., :-1]), 0) / self._orders
