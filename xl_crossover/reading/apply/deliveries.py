"""Order lines with their receipts, on the same rows or in another table, to deliveries.

Each ordered quantity counts once. It is spread over its deliveries by what they brought, unless
a rest is still to come.
"""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from xl_crossover.arrays import ROUNDING_ERROR, Bools, Floats, Ints
from xl_crossover.errors import InputError
from xl_crossover.histories import OrderLines
from ..mapping import Content, Field, Kind, MappedTable, terms
from ..values.date_spellings import Holds
from ..values.dates import STRAY, stray_orders
from . import order_lines
from .lines import (
    Lines,
    extremes,
    first_in_group,
    first_lines,
    group_total,
    grouped,
    leave_out_clutter,
)
from .matching import Matches, match_receipts
from .order_lines import RETURNED, OrderTable, Parts, read_dates, read_lead_times, read_quantity

_ZERO_QUANTITY = "quantity is zero"
# Receipts this far above an ordered quantity are an over-delivery, not a second line.
_OVER_DELIVERY = 0.25
# Suppliers commonly may deliver this much less than was ordered, and be done.
_UNDER_DELIVERY = 0.1
# So many old lines that stayed short show how often these suppliers leave it at that.
_SHORT_LINES_THAT_SHOW_A_HABIT = 3


class Receipts(Lines):
    """`kept` marks what was received and not undone. A day or a quantity may be NaN."""

    def __init__(self, mapped: MappedTable, orders: OrderTable, matches: Matches) -> None:
        super().__init__(mapped, orders.lines.report)
        self._group, found = matches.of_source, matches.of_source >= 0
        # For each receipt, one of its order lines.
        order_line = first_lines(orders.lines.kept, matches.of_target)[self._group]
        order_line[~found] = -1
        if not mapped.key:
            self._name_as_the_orders(orders.lines, matches, order_line)
        if mapped.content == Content.SALES:
            # The dates are settled by all its lines. The demand's account tells of the others.
            (dates,) = read_dates(self, Field.DATE)
            self.kept = np.where(found, self._may_be_receipts(found), self.are(Kind.RECEIPT))
        else:
            leave_out_clutter(self, set(orders.lines.sku_names()))
            self.pass_over_kinds(self.kept, Kind.NOT_COUNTED, Kind.DRAFT)
            self.pass_over_kinds(self.are(Kind.SALE, Kind.TRANSFER), Kind.SALE, Kind.TRANSFER)
            (dates,) = read_dates(self, Field.RECEIPT_DATE)
        self.day, self.joined = dates.days, self.kept & found  # the lines that belong to orders

        quantity = self._in_units(orders, order_line)
        self.pass_over_kinds(self.kept, Kind.OPEN)
        is_to_come = np.isin(dates.holds, (Holds.BLANK, Holds.PENDING))
        self.pass_over(is_to_come, "not yet received", dates.column)
        undoes = self.are(Kind.REVERSAL, Kind.RETURN) | (quantity < 0)
        self.has_no_order = self.kept & ~found & ~undoes & (quantity != 0)
        number, _ = mapped.receipt_pairs(orders.lines.mapped)[0]
        self.pass_over(~found, "receipt of no order line", self.table.texts(number))
        self._size = leave_out_reversed(self, self._group, self.day, quantity, self.kept, undoes)
        self.pass_over(self._size == 0, "nothing was accepted")

    def _name_as_the_orders(self, orders: Lines, matches: Matches, order_line: Ints) -> None:
        """For receipts that name no SKU."""
        group, sku = matches.of_target, orders.names.codes
        differs = sku != sku[first_lines(orders.kept, group)[group]]
        if (mixed := orders.kept & differs & np.isin(group, matches.of_source)).any():
            raise InputError(
                f"{self.source} does not say which line of an order each receipt is for, and "
                f"the order in row {orders.names.rows[np.argmax(mixed)]} of {orders.source} has "
                'several SKUs. It needs a column that is read as "sku", or as "line number" in '
                "both."
            )
        codes = np.where(order_line >= 0, sku[order_line], len(orders.names.values))
        self.names = replace(self.names, values=[*orders.names.values, ""], codes=codes)

    def _may_be_receipts(self, found: Bools) -> Bools:
        """A sale may have a number of its own that happens to be an order's."""
        receipts = self.are(Kind.RECEIPT, Kind.REVERSAL)
        if not self.are(Kind.RECEIPT).any():
            receipts |= self.are(Kind.COUNTED, Kind.CLOSED, Kind.OPEN)
        if not (found & self.are(Kind.SALE)).any():
            receipts |= self.are(Kind.RETURN)
        return receipts

    def _in_units(self, orders: OrderTable, order_line: Ints) -> Floats:
        """Positive for a receipt, though a ledger may book it from the other side."""
        has_both_ways = self.has(Field.RECEIVED)
        quantity = change_in_stock(self) if has_both_ways else read_quantity(self, Field.QUANTITY)
        if np.nansum(np.sign(quantity[self.kept])) < 0:
            quantity = -quantity
        quantity = self.less(quantity, Field.REJECTED)
        if self.unit(Field.QUANTITY) != terms.PACKS:
            return quantity
        as_ordered = orders.lines.pack_sizes(orders.pack_size[orders.lines.sku])[order_line]
        return quantity * np.nan_to_num(self.pack_sizes(as_ordered), nan=1)

    def deliveries(self, orders: Lines, group: Ints, ordered: Floats) -> Parts:
        """The lead time is NaN where a receipt cannot be timed. It is then listed as left out."""
        line, receipt, quantity = self._share_out(group, orders.day, ordered)
        lead_time = self.day[receipt] - orders.day[line]
        order_lines.check_lead_times(orders, lead_time)
        faults = order_lines.impossible_lead_times(lead_time)
        faults["receipt date cannot be read"] = np.isnan(lead_time)
        for reason, is_faulty in faults.items():
            self.leave_out(np.bincount(receipt[is_faulty], minlength=self.count) > 0, reason)
            lead_time[is_faulty] = np.nan
        if len(lead_time) and np.isnan(lead_time).all():
            self.refuse_if_none_left("receipt")
        return Parts(line, quantity, lead_time)

    def _share_out(self, group: Ints, day: Floats, ordered: Floats) -> tuple[Ints, Ints, Floats]:
        """The order line, the receipt and the quantity of each delivery.

        The arguments are by order line, with -1 for the group of one that takes no receipt. Of a
        group with lines of several days, as a blanket order has, the oldest fills first.
        """
        line_counts = np.bincount(group[group >= 0], minlength=self._group.max() + 2)
        self.pass_over(line_counts[self._group] == 0, "its order line was left out")
        is_shared = self.kept & (line_counts[self._group] > 1)
        plain = np.flatnonzero(self.kept & ~is_shared)
        line = first_lines(group >= 0, group)[self._group[plain]] if len(plain) else plain
        if not is_shared.any():
            return line, plain, self._size[plain]

        queues = _latest_first(np.isin(group, self._group[is_shared]), group, day)
        room, found = ordered.copy(), []
        for receipt in _by_day(is_shared, self.day):
            queue, rest = queues[self._group[receipt]], self._size[receipt]
            while len(queue) > 1 and rest > room[queue[-1]] + ROUNDING_ERROR:
                full = queue.pop()
                found.append((full, receipt, room[full]))
                rest -= room[full]
            found.append((queue[-1], receipt, rest))
            room[queue[-1]] -= rest
            if len(queue) > 1 and not room[queue[-1]] > ROUNDING_ERROR:
                queue.pop()
        lines, receipts, quantities = zip(*found, strict=True)
        quantity = np.append(self._size[plain], quantities)
        return np.append(line, lines), np.append(plain, receipts), quantity


def change_in_stock(ledger: Lines) -> Floats:
    """For a ledger that has a column for each direction."""
    inward = ledger.table.numbers(ledger.field(Field.RECEIVED))
    outward = ledger.table.numbers(ledger.field(Field.QUANTITY))
    came, went = np.nan_to_num(inward.values), np.nan_to_num(outward.values)
    change = came + went if went.sum() < 0 else came - went
    return np.where(inward.unreadable | outward.unreadable, np.nan, change)


def leave_out_reversed(
    lines: Lines, order: Ints, day: Floats, quantity: Floats, has_come: Bools, undoes: Bools
) -> Floats:
    """Leaves out reversals, and the receipts that they wholly undo. Gives the size left of each.

    A reversal undoes the latest receipt of its size in its order, or else the latest ones. Those
    up to its own day come first. A quantity of NaN stands for all of one receipt.
    """
    undoes = undoes & lines.kept
    left, is_settled = np.abs(quantity), np.zeros(lines.count, dtype=bool)
    concerned = lines.kept & has_come & ~undoes & np.isin(order, order[undoes])
    receipts_of = _latest_first(concerned, order, day)
    for reversal in _by_day(undoes, day):
        rest = left[reversal]
        receipts = [line for line in receipts_of[order[reversal]] if not is_settled[line]]
        receipts.sort(key=lambda line: not math.isclose(left[line], rest))
        receipts.sort(key=lambda line: day[line] > day[reversal])
        for line in receipts:
            is_settled[reversal] = True
            is_settled[line] = math.isclose(left[line], rest) or not left[line] > rest
            left[line], rest = left[line] - rest, rest - left[line]
            if not rest > ROUNDING_ERROR:
                break
    lines.pass_over(is_settled, "a reversal, or the receipt that it undoes")
    lines.pass_over(undoes, RETURNED)
    return left


def _by_day(chosen: Bools, day: Floats) -> list[int]:
    return np.flatnonzero(chosen)[np.argsort(day[chosen], kind="stable")].tolist()


def _latest_first(chosen: Bools, group: Ints, day: Floats) -> dict[int, list[int]]:
    """The chosen lines of each group."""
    lines_of = defaultdict(list)
    for line in _by_day(chosen, -day):
        lines_of[group[line]].append(line)
    return lines_of


def read_orders(table: OrderTable) -> OrderLines:
    """A table that has its own receipts."""
    lines, received = table.lines, table.received
    lines.refuse_if_none_left("order line")
    lead_time, is_open = read_lead_times(table)
    lines.pass_over(is_open & (table.outstanding <= 0), "nothing is outstanding")

    quantity = np.where(np.isnan(received), table.ordered, received)
    undoes = lines.are(Kind.REVERSAL, Kind.RETURN) | (quantity < 0)
    if undoes.any():
        arrival = lines.day + lead_time
        quantity = leave_out_reversed(lines, _order_of(lines), arrival, quantity, ~is_open, undoes)
    if lines.has(Field.QUANTITY) and lines.has(Field.RECEIVED):
        return _with_both_quantities(table, quantity, lead_time)

    # That an open line has received nothing says nothing of its size.
    is_outstanding = is_open & ((table.outstanding > 0) | (received == 0))
    quantity = np.where(is_outstanding, table.outstanding, quantity)
    lines.pass_over(quantity == 0, _ZERO_QUANTITY)
    lines.refuse_if_none_left("order line")
    return table.order_lines(Parts(np.arange(lines.count), quantity, lead_time).only(lines.kept))


def _order_of(lines: Lines) -> Ints:
    """The same number for the lines of one SKU, order date and, if there is one, order number."""
    numbers = [lines.table.column(at).codes for at in lines.mapped.all(Field.ORDER_NUMBER)[:1]]
    if not numbers and np.isnan(lines.day).all():
        return np.arange(lines.count)
    return grouped(*numbers, lines.sku + 1, np.nan_to_num(lines.day))


def _with_both_quantities(table: OrderTable, brought: Floats, lead_time: Floats) -> OrderLines:
    """Each line has what it `brought`, and may repeat what was ordered."""
    lines, received, is_open = table.lines, table.received, np.isnan(lead_time)
    lines.pass_over((table.ordered == 0) & ~(received > 0), _ZERO_QUANTITY)
    reason = "has a receipt date but nothing received"
    lines.leave_out((received == 0) & ~is_open, reason, lines.field(Field.RECEIVED))
    lines.refuse_if_none_left("order line")
    is_open, has_come = is_open & lines.kept, ~is_open & lines.kept

    asked = np.where(lines.kept, np.nan_to_num(np.abs(table.ordered)), 0)
    # A line that is still open may have had a part, on a day that it does not give.
    asked -= np.where(is_open & (received > 0), received, 0)
    brought = np.where(has_come, np.nan_to_num(brought), 0)
    order = _order_of(lines)
    alike = grouped(order, asked)
    ordered = group_total(_ordered_once(alike, asked, brought), order)
    came = group_total(brought, order)
    missing = np.where(np.isclose(ordered, came), 0, ordered - came)

    # An open line is the rest of a short order if it repeats its quantity or just makes it up.
    may_be_rest = (group_total(has_come, alike) > 0) | np.isclose(asked, missing)
    is_rest = first_in_group(is_open & (missing > 0) & may_be_rest, order)
    ordered = np.where(group_total(is_rest, order) > 0, came, ordered)
    deliveries = Parts(np.arange(lines.count), brought, lead_time).only(has_come)
    shares, rests = _settle(table, deliveries, order[has_come], ordered[has_come])

    quantity = np.where(is_rest, missing, asked)
    quantity[has_come] = shares
    rows = Parts(np.arange(lines.count), np.where(quantity > 0, quantity, np.nan), lead_time)
    return table.order_lines(rows.only(lines.kept), rests)


def _ordered_once(alike: Ints, asked: Floats, brought: Floats) -> Floats:
    """Each delivery's share of what was ordered.

    Lines of 100 that brought 60 and 40 repeat one ordered 100. If they brought 90 and 100, they
    are two.
    """
    deliveries = group_total(brought > 0, alike).clip(1)
    filled = group_total(brought, alike) / np.where(asked > 0, asked, np.inf)
    times_ordered = np.ceil(filled - _OVER_DELIVERY).clip(1, deliveries)
    return np.where(brought > 0, asked * times_ordered / deliveries, 0)


def read_joined_orders(table: OrderTable, source: MappedTable) -> tuple[OrderLines, Receipts]:
    """A table whose receipts are in `source`."""
    lines, ordered = table.lines, table.ordered
    lines.refuse_if_none_left("order line")
    matches = match_receipts(source, lines.mapped)
    group = matches.of_target
    lines.pass_over((ordered < 0) | lines.are(Kind.REVERSAL, Kind.RETURN), RETURNED)
    lines.pass_over((ordered == 0) & ~np.isin(group, matches.of_source), _ZERO_QUANTITY)
    dates = order_lines.read_order_days(lines)
    receipts = Receipts(source, table, matches)

    # Lines of one group and day count as the first of them, which gets the whole quantity.
    alike = grouped(group, lines.sku, np.nan_to_num(lines.day))
    is_first = first_in_group(lines.kept, alike)
    ordered = group_total(np.where(lines.kept, np.where(ordered > 0, ordered, np.nan), 0), alike)
    deliveries = receipts.deliveries(lines, np.where(is_first, group, -1), ordered)

    counts = np.bincount(deliveries.line, minlength=lines.count)
    is_done = table.outstanding <= 0 if lines.has(Field.OUTSTANDING) else table.received > 0
    is_waiting = is_first & (counts == 0)
    lines.pass_over(
        is_waiting & (is_done | lines.closed), "has come, but is not among the receipts"
    )
    slowest = extremes(np.fmax, deliveries.lead_time, deliveries.line, lines.count)
    lines.leave_out(stray_orders(lines.day, slowest, lines.kept), STRAY, dates)

    deliveries = deliveries.only(lines.kept[deliveries.line])
    line, brought = deliveries.line, deliveries.quantity
    brought = np.where(np.isnan(brought), ordered[line] / counts[line], brought)
    shares, rests = _settle(table, deliveries._replace(quantity=brought), line, ordered[line])
    timed = deliveries._replace(quantity=shares).only(~np.isnan(deliveries.lead_time))
    waiting = np.flatnonzero(is_waiting & lines.kept)
    return table.order_lines(timed, rests, Parts.open(waiting, ordered[waiting])), receipts


def _settle(
    table: OrderTable, deliveries: Parts, order: Ints, ordered: Floats
) -> tuple[Floats, Parts]:
    """Each delivery's share of what was `ordered` in its `order`, and the rests still to come.

    A closed line has no rest. Else its outstanding quantity decides, or its status, or its age.
    """
    lines, line = table.lines, deliveries.line
    came = group_total(deliveries.quantity, order)
    missing = np.where(came > 0, ordered - came, 0)
    is_awaited = ~lines.closed[line] & (missing > ROUNDING_ERROR * ordered)
    if lines.has(Field.OUTSTANDING):
        is_awaited &= table.outstanding[line] > 0
    elif is_awaited.any():
        is_far_short = is_awaited & (missing > (_UNDER_DELIVERY + ROUNDING_ERROR) * ordered)
        is_recent = _may_still_come(lines, deliveries, order, is_far_short)
        is_awaited &= lines.marked(Kind.OPEN)[line] | is_recent

    is_spread = (group_total(is_awaited, order) == 0) & (ordered > 0) & (came > 0)
    shares = deliveries.quantity.copy()
    np.divide(shares * ordered, came, out=shares, where=is_spread)
    has_rest = first_in_group(is_awaited, order) & ~np.isnan(lines.day[line])
    return shares, Parts.open(line[has_rest], missing[has_rest])


def _may_still_come(lines: Lines, deliveries: Parts, order: Ints, is_short: Bools) -> Bools:
    """The short orders whose last receipt is no older than their SKU's longest lead time."""
    line, lead_time = deliveries.line, deliveries.lead_time
    last_receipt = lines.day[line] + extremes(np.fmax, lead_time, order, order.max() + 1)[order]
    latest = np.fmax(np.fmax.reduce(last_receipt), np.fmax.reduce(lines.day[lines.kept]))
    longest = extremes(np.fmax, lead_time, lines.sku[line], lines.sku.max() + 1)[lines.sku[line]]
    is_recent = latest - last_receipt <= longest
    # Where old lines stayed short at least half as often, that is how these suppliers deliver.
    if is_recent.any() and is_short[~is_recent].sum() >= _SHORT_LINES_THAT_SHOW_A_HABIT:
        is_recent &= is_short[is_recent].mean() > 2 * is_short[~is_recent].mean()
    return is_short & is_recent
