"""Dated quantities of SKUs, and sales held against receipts."""

from typing import NamedTuple, cast

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.histories import DemandRecords, Histories, OrderLines
from xl_crossover.reading.apply.lines import extremes, group_total, grouped
from xl_crossover.reading.values.cells import Column

_FEWEST_RECEIPTS_OF_SKU, _FEWEST_RECEIPTS = 3, 6
# Lines are receipts if this share of them has a twin among the receipts, beyond chance.
_TWINNED, _FEWEST_TWINS = 0.6, 3
# A kind of line that holds less of all receipts than this may be sales shipped on arrival.
_LEAST_SHARE_OF_RECEIPTS = 0.2
_LINES_COMPARED = 20_000
_DAYS = 2**17  # above any day number, so that a SKU and a day make one number


class Movements(NamedTuple):
    """A quantity may be NaN, and so may a day."""

    sku: Ints
    day: Floats
    quantity: Floats

    @classmethod
    def of_receipts(cls, orders: OrderLines) -> "Movements":
        quantity = np.full(len(orders.sku), np.nan) if orders.quantity is None else orders.quantity
        return cls(orders.sku, np.floor(orders.ordered + orders.lead_time), quantity)

    def only(self, chosen: Bools | Ints) -> "Movements":
        return Movements(self.sku[chosen], self.day[chosen], self.quantity[chosen])

    def within_span_of(self, other: "Movements") -> Bools:
        """Whether each is of a SKU that `other` has, between its first and last day."""
        first = np.fmin.reduce(other.day, initial=np.inf)
        last = np.fmax.reduce(other.day, initial=-np.inf)
        has_sku = np.bincount(other.sku, minlength=self.sku.max(initial=0) + 1) > 0
        return (self.day >= first) & (self.day <= last) & has_sku[self.sku]

    def are_among(self, others: "Movements") -> Bools:
        """Whether each has the SKU, day and quantity of one of the others."""
        return np.isin(self.keys(by_quantity=True), others.keys(by_quantity=True))

    def keys(self, by_quantity: bool) -> Floats:
        """A whole number for the SKU and day, and a fraction that stands for the quantity."""
        keys = self.sku * float(_DAYS) + np.floor(self.day)
        # Multiples of an irrational number scatter evenly, so unequal quantities stay apart.
        return keys + np.abs(self.quantity).round(3) * np.sqrt(2) % 1 if by_quantity else keys


def transfer_pairs(lines: Movements, kind: Ints, among: Bools) -> Bools:
    """Lines of one kind, SKU and day that take a quantity out and put the same quantity in."""
    paired = among & (np.abs(lines.quantity) > 0) & ~np.isnan(lines.day)
    is_in = lines.quantity[paired] > 0
    if is_in.all() or not is_in.any():
        return np.zeros_like(among)
    group = grouped(kind[paired], lines.only(paired).keys(by_quantity=True))
    # Each line's turn among those of its group that go its way.
    side = 2 * group.astype(np.intp) + is_in
    order, turn = np.argsort(side, kind="stable"), np.zeros_like(side)
    turn[order] = np.arange(len(side)) - np.searchsorted(side[order], side[order])
    paired[paired] = turn < np.minimum(group_total(is_in, group), group_total(~is_in, group))
    return paired


class Balance:
    """Sales against receipts, by SKU, over the time in which it was being received."""

    def __init__(self, sales: Movements, receipts: Movements) -> None:
        size = max(sales.sku.max(initial=0), receipts.sku.max(initial=0)) + 1
        counts = receipts.within_span_of(sales) & ~np.isnan(receipts.quantity)
        first = extremes(np.fmin, receipts.day[counts], receipts.sku[counts], size)
        last = extremes(np.fmax, receipts.day[counts], receipts.sku[counts], size)
        # Each receipt serves the sales up to the next, so the last one is not counted.
        counts &= receipts.day < last[receipts.sku]
        is_served = (sales.day >= first[sales.sku]) & (sales.day < last[sales.sku])
        is_served &= ~np.isnan(sales.quantity)
        self._sold = np.bincount(sales.sku, np.where(is_served, sales.quantity, 0), size)
        self._received = np.bincount(receipts.sku[counts], receipts.quantity[counts], size)
        self._counts = np.bincount(receipts.sku[counts], minlength=size)

    @classmethod
    def in_all(cls, histories: Histories) -> "Balance":
        """They must have demand."""
        orders, demand = histories.orders, cast(DemandRecords, histories.demand)
        middles = np.floor((demand.edges[:-1] + demand.edges[1:]) / 2)
        sales = Movements(demand.sku, middles[demand.bucket], demand.quantity)
        return cls(sales, Movements.of_receipts(orders))

    def by_sku(self, fewest_receipts: int = _FEWEST_RECEIPTS) -> Floats:
        """Units sold for each unit received. NaN with no sales, or too few receipts to tell."""
        is_told = (self._counts >= fewest_receipts) & (self._sold > 0) & (self._received > 0)
        return self._sold / np.where(is_told, self._received, np.nan)

    @property
    def typical(self) -> float:
        ratios = self.by_sku(_FEWEST_RECEIPTS_OF_SKU)
        is_told = ~np.isnan(ratios)
        can_tell = self._counts[is_told].sum() >= _FEWEST_RECEIPTS
        return float(np.median(ratios[is_told])) if can_tell else np.nan


class Twins:
    """The lines of a demand table that have the SKU, day and quantity of a receipt."""

    def __init__(self, lines: Movements, receipts: Movements, among: Bools) -> None:
        self._lines, self._receipts = lines, receipts
        self._sample = np.flatnonzero(among & lines.within_span_of(receipts))
        share = min(_LINES_COMPARED / max(len(self._sample), 1), 1)
        # Drawn at random, because kinds may take turns line by line, but alike in every run.
        self._sample = self._sample[np.random.default_rng(0).random(len(self._sample)) < share]
        expected = share * np.count_nonzero(receipts.within_span_of(lines.only(among)))
        self._fewest = max(_FEWEST_TWINS, _LEAST_SHARE_OF_RECEIPTS * expected)

    def lines(self) -> Bools:
        return self._lines.are_among(self._receipts)

    def values_that_are_receipts(self, column: Column, by_day_too: bool) -> Bools:
        """For each value. `by_day_too` allows for orders that give another quantity, or none."""
        codes, size = column.codes[self._sample], len(column.values)
        lines, found = np.bincount(codes, minlength=size), np.zeros(size, dtype=bool)
        for by_quantity in (True, False) if by_day_too else (True,):
            # Chance is shown by the same lines a week off, which keeps the day of the week.
            keys = self._lines.only(self._sample).keys(by_quantity) + np.array([[0], [-7], [7]])
            has_twin = np.isin(keys, self._receipts.keys(by_quantity))
            by_chance = np.bincount(codes, has_twin[1:].mean(axis=0), size)
            twins = np.bincount(codes, has_twin[0], size) - by_chance
            found |= (twins >= _TWINNED * (lines - by_chance)) & (twins >= self._fewest)
        return found
