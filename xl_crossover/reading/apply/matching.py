"""Lines with their partners: by the columns that two tables share, or by SKU, day and quantity."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.errors import InputError
from xl_crossover.histories import DemandRecords, Histories, OrderLines
from ..mapping import Field
from ..mapping.decisions import Decision, MappedTable, headers_of
from ..tables.table import Table
from ..values.cells import Column, shown
from .lines import extremes, group_total, grouped

# A longer number in powers of ten has been rounded, and could match the wrong order.
_WHOLE_AS_FLOAT = re.compile(r"\d{1,15}\.0+|\d(\.\d*)?E\+?0?[0-4]")
_PO_BEFORE_NUMBER = re.compile(r"^PO[ :-]*(?=\d)")
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,. ])\d{3}(\1\d{3})*")
_SPELLINGS_TRIED = 200

_FEWEST_RECEIPTS_OF_SKU, _FEWEST_RECEIPTS = 3, 6
# Lines are receipts if this share of them has a twin among the receipts, beyond chance.
_TWINNED, _FEWEST_TWINS = 0.6, 3
# A kind of line that holds less of all receipts than this may be sales shipped on arrival.
_LEAST_SHARE_OF_RECEIPTS = 0.2
_LINES_COMPARED = 20_000
_DAYS = 2**17  # above any day number, so that a SKU and a day make one number


class Matches(NamedTuple):
    """Rows that the columns to join by do not tell apart share a group."""

    of_target: Ints  # the order lines, or the headers
    of_source: Ints  # the receipts, or the lines; -1 where there is no partner


def match(source: Table, target: Table, pairs: Sequence[tuple[int, int]]) -> Matches:
    """Each further pair of columns parts the groups that those before it have left."""
    (own, theirs), *further = pairs
    group, found = target.texts(theirs).codes, positions(source.texts(own), target.texts(theirs))
    for own, theirs in further:
        values = target.texts(theirs)
        sought, count = positions(source.texts(own), values), float(len(values.values))
        wanted = np.where(sought < 0, -1, found * count + sought)  # floats do not overflow
        if np.bincount(group).max() == 1:  # so this can only confirm a match
            keys = np.empty(len(group))
            keys[group] = group * count + values.codes
        else:
            keys, group = np.unique(group * count + values.codes, return_inverse=True)
            found = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        found = np.where(keys[found] == wanted, found, -1)
    return Matches(group, found)


def with_headers(lines: MappedTable, mapping: Sequence[MappedTable]) -> MappedTable:
    for header in headers_of(lines, mapping):
        lines = with_header(lines, header) if lines.header_pairs(header) else lines
    return lines


def with_header(lines: MappedTable, header: MappedTable) -> MappedTable:
    """With all of the header's columns at its right. No line gets more than one header."""
    pairs = lines.header_pairs(header)
    of_header, of_line = match(lines.table, header.table, pairs)
    row_of_group = np.full(of_header.max() + 2, -1)  # the last stands for "not found"
    row_of_group[of_header] = np.arange(len(of_header))
    _refuse_rival_headers(header, pairs[0][1], row_of_group[of_header])

    joined, width, links = lines.copy(), len(lines.headings), [theirs for _, theirs in pairs]
    joined.table = lines.table.beside(header.table, row_of_group[of_line])
    joined.columns |= {width + index: column for index, column in header.columns.items()}
    joined.columns |= {width + index: Decision(Field.IGNORED, is_given=True) for index in links}
    joined.values |= {width + index: values for index, values in header.values.items()}
    joined.key += [width + index for index in header.key]
    return joined


def _refuse_rival_headers(header: MappedTable, number: int, taken: Ints) -> None:
    table = header.table
    repeated = (taken != np.arange(len(taken))) & table.filled[:, number]
    for index in header.all(*set(Field) - {Field.IGNORED}) if repeated.any() else ():
        column = table.texts(index)
        differs = repeated & (column.codes != column.codes[taken])
        if differs.any():
            line = int(np.argmax(differs))
            raise InputError(
                f"{table.source} has {shown(table.texts(number).at(line))} in rows "
                f"{column.rows[line]} and {column.rows[taken[line]]}, which differ in "
                f"{shown(column.heading)}. Keep one row for each order. If these are receipts, "
                'read the table as "receipts" on the Mapping.'
            )


def match_receipts(receipts: MappedTable, orders: MappedTable) -> Matches:
    """By order number, line number and item, and where that is not enough, by site or variant."""
    parts = list(zip(receipts.key, orders.key, strict=False))
    pairs = receipts.receipt_pairs(orders)
    matches = match(receipts.table, orders.table, pairs + parts[:1])
    if len(parts) > 1 and np.bincount(matches.of_target).max() > 1:
        return match(receipts.table, orders.table, pairs + parts)
    return matches


def positions(column: Column, partner: Column) -> Ints:
    """For each line, where its text is among the partner's values. -1 if blank or absent."""
    found = column.positions_in(partner)
    if "" in column.values:
        found[column.codes == column.values.index("")] = -1
    if (found >= 0).all():
        return found
    codes = np.flatnonzero(np.bincount(column.codes[found < 0]))
    missing = [column.values[code] for code in codes[:: len(codes) // _SPELLINGS_TRIED + 1]]
    # Respelling half a million numbers is slow, so a sample shows whether it could help.
    if any(bare_number(text) != text for text in (*missing, *partner.values[:_SPELLINGS_TRIED])):
        bare = {bare_number(text): code for code, text in enumerate(partner.values) if text}
        again = [bare.get(bare_number(text), -1) if text else -1 for text in column.values]
        found = np.where(found < 0, np.array(again)[column.codes], found)
    return found


def bare_number(text: str) -> str:
    """One spelling for 004500, 4500.0, 4.5E+03, "4,500", "PO 4500" and "Order #4500"."""
    text = unicodedata.normalize("NFKC", text).rpartition("#")[2].upper()
    text = _PO_BEFORE_NUMBER.sub("", text)
    if _IN_THOUSANDS.fullmatch(text):
        text = "".join(filter(str.isdecimal, text))
    return str(int(float(text))) if _WHOLE_AS_FLOAT.fullmatch(text) else text.lstrip("0")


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
