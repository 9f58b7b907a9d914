"""Quantities on order lines, where an ordered one may stand beside a received one."""

from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.reading import vocabulary
from xl_crossover.reading.cells import as_text, error_name, is_unrecorded, shown
from xl_crossover.reading.limits import MAX_QUANTITY
from xl_crossover.reading.lines import Lines
from xl_crossover.reading.order_columns import OrderColumns
from xl_crossover.reading.report import counted
from xl_crossover.reading.statuses import said_to_be_open

# Receipts this far above an ordered quantity are an over-delivery, not a second line.
_OVER_DELIVERY = 0.25


class Quantities(NamedTuple):
    """One entry per line."""

    own: Floats  # NaN where blank; zero on an open line that other lines have filled
    still_due: Floats  # on a received line: the rest of its order, known to be open


def read_quantity(lines: Lines, index: int | None) -> Floats:
    """NaN where blank or not recorded. Leaves out returns and what is not a number."""
    if index is None:
        return np.full(len(lines.kept), np.nan)
    column = lines.column(index)
    values, unreadable = lines.table.numbers(column)
    lines.leave_out(column.where(error_name), "error in a cell", column)
    lines.leave_out(unreadable & ~column.where(is_unrecorded), "quantity is not a number", column)
    lines.leave_out(values < 0, "return (negative quantity)", column)
    lines.leave_out(values > MAX_QUANTITY, "quantity over the limit", column)
    return values


def reconcile(
    lines: Lines,
    columns: OrderColumns,
    day: Floats,
    ordered: Floats,
    received: Floats,
    is_open: Bools,
) -> Quantities:
    """Counts each ordered quantity once, and spreads it over the deliveries by what they brought.

    The lines of a split delivery may each repeat the whole ordered quantity. A short delivery with
    no open line is taken as closed, unless a status or an outstanding quantity says otherwise.
    """
    kept = lines.kept
    is_open, arrived = is_open & kept, ~is_open & kept
    asked = np.where(kept, np.nan_to_num(ordered), 0)
    brought = np.where(arrived, np.where(np.isnan(received), asked, received), 0)
    order = _order_of(lines, day)
    alike = _groups(order, asked)

    def total(values: Floats | Bools, group: Ints) -> Floats:
        return np.bincount(group, values)[group]

    # How many lines of this quantity were really ordered, and how much of them has not come.
    copies = np.ceil(total(brought, alike) / np.where(asked > 0, asked, np.inf) - _OVER_DELIVERY)
    copies = np.clip(copies, 1, None).clip(max=total(arrived, alike))
    placed = total(np.where(arrived, copies * asked / total(arrived, alike).clip(1), 0), order)
    came = total(brought, order)
    short = (placed - came).clip(0)

    # The rest of a short order stands on an open line that repeats its quantity or just makes it up.
    is_rest = is_open & (short > 0) & ((copies > 0) | np.isclose(asked, short))
    is_rest &= _is_first(order, is_rest)
    has_rest = total(is_rest, order) > 0
    flagged = arrived & _has_more_to_come(lines) & ~has_rest & (short > 0)
    flagged &= _is_first(order, flagged)
    closed = ~has_rest & (total(flagged, order) == 0)

    scale = np.where(closed & (placed > 0) & (came > 0), placed / np.where(came > 0, came, 1), 1)
    own = np.where(is_open, np.where(is_rest, short, ordered), brought * scale)
    _note(lines, columns, len(np.unique(order[closed & (short > 0) & kept])))
    return Quantities(np.where(own > 0, own, np.nan), np.where(flagged, short, 0))


def warn_of_repeats(
    lines: Lines, index: int, day: Floats, quantity: Floats, lead_time: Floats
) -> None:
    """With no received quantity, a repeated ordered quantity cannot be told from a second line."""
    table = lines.table
    if not vocabulary.ORDERED_QUANTITY.rank(table.headings[index]):
        return
    lead_time = np.where(lines.kept, np.nan_to_num(lead_time, nan=-1), -2)
    alike = _groups(_order_of(lines, day), np.where(lines.kept, np.nan_to_num(quantity), 0))
    one = np.zeros(len(alike))
    one[alike] = lead_time
    repeated = lines.kept & (quantity > 0) & (lead_time != one[alike])
    if repeated.any():
        column = table.column(index)
        lines.report.warnings.append(
            f"{column.name} repeats on {counted(int(repeated.sum()), 'line')} of an order that "
            f"came in parts, such as {column.example(repeated)}, and each was counted in full. If "
            'that is the whole order\'s quantity, add a column "Quantity received".'
        )


def _order_of(lines: Lines, day: Floats) -> Ints:
    order = _groups(lines.sku, np.nan_to_num(day))
    number = lines.table.find(vocabulary.ORDER_NUMBER)
    if np.isnan(day).all() and number is None:
        return np.arange(len(day))
    if number is None:
        return order
    return _groups(order, lines.table.column(number).mapped(as_text).codes)


def _groups(first: Ints, second: Floats | Ints) -> Ints:
    """The same number for lines that agree in both."""
    codes = np.unique(second, return_inverse=True)[1]
    return np.unique(first * len(codes) + codes, return_inverse=True)[1]


def _is_first(group: Ints, among: Bools) -> Bools:
    first = np.zeros(len(group), dtype=bool)
    first[np.flatnonzero(among)[np.unique(group[among], return_index=True)[1]]] = True
    return first


def _has_more_to_come(lines: Lines) -> Bools:
    outstanding = lines.table.find(vocabulary.OUTSTANDING_QUANTITY)
    if outstanding is None:
        return said_to_be_open(lines.table)
    return lines.table.numbers(lines.column(outstanding)).values > 0


def _note(lines: Lines, columns: OrderColumns, closed_short: int) -> None:
    assert columns.quantity is not None and columns.received_quantity is not None
    ordered, received = (
        shown(lines.table.heading(i)) for i in (columns.quantity, columns.received_quantity)
    )
    note = f"Each order counts {ordered} once, spread over its deliveries by {received}."
    if closed_short:
        note += f" Delivered short with no open line, so taken as closed: {counted(closed_short, 'order')}."
    lines.report.notes.append(note)
