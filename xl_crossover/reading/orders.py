"""The order table to order lines: which are usable, which are open, and how long each took."""

import re
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.histories import OrderLines
from xl_crossover.reading import vocabulary
from xl_crossover.reading.cells import as_text, error_name, is_unrecorded
from xl_crossover.reading.column import Column
from xl_crossover.reading.date_spellings import Holds, folded, spell, today
from xl_crossover.reading.dates import ORDER_NAMES, DateColumn, settle_orders
from xl_crossover.reading.limits import MAX_LEAD_DAYS
from xl_crossover.reading.lines import Lines
from xl_crossover.reading.order_columns import OrderColumns
from xl_crossover.reading.quantities import read_quantity, reconcile, warn_of_repeats
from xl_crossover.reading.report import counted
from xl_crossover.reading.statuses import (
    CANCELLED,
    leave_out_cancelled,
    said_to_be_finished,
    said_to_be_open,
)

_DAYS_IN = {
    "week|woche|wks": 7,
    "month|monat": 365.25 / 12,
    "hour|stunde|hrs": 1 / 24,
    "(work|business).*day|arbeitstag|werktag": 7 / 5,
}
_DAYS_SUFFIX = re.compile(r"(?<=\d)\s*(d|days?|tage?n?)( 00:00:00)?\s*$", re.IGNORECASE)
_DAY_NUMBERS_BELOW = 10_000


class _Read(NamedTuple):
    """A column of dates or lead times."""

    column: Column
    days: Floats
    holds: Ints


def read_orders(lines: Lines, columns: OrderColumns) -> OrderLines:
    leave_out_cancelled(lines)
    ordered, received = _read_dates(lines, columns)
    asked, brought = (
        read_quantity(lines, i) for i in (columns.quantity, columns.received_quantity)
    )
    day, lead_time, is_open = _timing(lines, columns, ordered, received, brought)
    _leave_out_empty(lines, columns, asked, brought, is_open)
    lines.refuse_if_none_left("order line")

    still_due = np.zeros(len(day))
    if columns.received_quantity is not None:
        asked, still_due = reconcile(lines, columns, day, asked, brought, is_open)
    elif columns.quantity is not None:
        warn_of_repeats(lines, columns.quantity, day, asked, lead_time)
    supplier, suppliers = _suppliers(lines, columns.supplier)

    # The open rest of a part delivery becomes a line of its own.
    kept, rest = np.flatnonzero(lines.kept), np.flatnonzero((still_due > 0) & ~np.isnan(day))
    both = np.concatenate([kept, rest])
    return OrderLines(
        source=lines.table.source,
        row=lines.table.rows[both] + 1,
        sku=lines.sku[both],
        ordered=day[both],
        lead_time=np.concatenate([lead_time[kept], np.full(len(rest), np.nan)]),
        quantity=None
        if columns.quantity is None
        else np.concatenate([asked[kept], still_due[rest]]),
        supplier=None if supplier is None else supplier[both],
        suppliers=suppliers,
    )


def _read_dates(lines: Lines, columns: OrderColumns) -> tuple[_Read | None, _Read | None]:
    table, report = lines.table, lines.report
    raw = {role: lines.column(i) for role, i in enumerate(columns[:2]) if i is not None}
    dates = [table.dates(column) for column in raw.values()]
    if dates and all(map(_holds_day_numbers, dates)):
        dates = [table.dates(column, any_number=True) for column in raw.values()]
        report.warnings.append(
            f"{dates[0].column.name} holds small numbers, which were read as days."
        )
    for column in dates:
        column.refuse_if_times()
        if warning := column.mixed_spellings():
            report.warnings.append(warning)
    orders = settle_orders(dates, table.settings.date_order, table.proven_date_orders)
    read = {}
    for role, column, order in zip(raw, dates, orders, strict=True):
        read[role] = _Read(raw[role], column.days(order), column.holds)
        if column.needs_order:
            report.notes.append(f"{column.column.name}: dates were read {ORDER_NAMES[order]}.")
    return read.get(0), read.get(1)


def _holds_day_numbers(dates: DateColumn) -> bool:
    if np.isin(dates.holds, (Holds.DATE, Holds.TIME)).any():
        return False
    days = [spell(value, any_number=True).days[0] for value in dates.column.values]
    return any(1 < day < _DAY_NUMBERS_BELOW for day in days)


def _read_lead_times(lines: Lines, index: int) -> _Read:
    column = lines.column(index)
    plain = column.mapped(
        lambda cell: _DAYS_SUFFIX.sub("", cell) if isinstance(cell, str) else cell
    )
    days, unreadable = lines.table.numbers(plain)
    words = lines.table.dates(plain).holds
    holds = np.where(np.isnan(days), np.where(words == Holds.DATE, Holds.OTHER, words), Holds.DATE)
    heading = folded(column.heading)
    unit = next((days for words, days in _DAYS_IN.items() if re.search(words, heading)), 1)
    lines.report.notes.append(f"{column.name}: each unit was taken as {unit:.3g} calendar day(s).")
    return _Read(column, days * unit, holds)


def _timing(
    lines: Lines,
    columns: OrderColumns,
    ordered: _Read | None,
    received: _Read | None,
    brought: Floats,
) -> tuple[Floats, Floats, Bools]:
    """Each line's order day, its lead time, and whether it is open."""
    stated = None if columns.lead_time is None else _read_lead_times(lines, columns.lead_time)
    end, what = (stated, "lead time") if stated else (received, "receipt date")
    assert end is not None
    is_open = np.zeros(len(lines.kept), dtype=bool)
    if ordered:
        _leave_out_unusable(lines, ordered, "order date", is_open)
        is_open = _is_open(lines, end, brought)
    elif received:
        _leave_out_unusable(lines, received, "receipt date", is_open)
    _leave_out_unusable(lines, end, what, is_open)

    if ordered:
        day, lead_time = ordered.days, end.days if stated else end.days - ordered.days
    else:
        day = np.floor(received.days - end.days) if received else np.full(len(is_open), np.nan)
        lead_time = end.days
    at_fault = [each.column for each in (ordered, end) if each]
    lines.leave_out(lead_time < 0, "received before it was ordered", *at_fault)
    lines.leave_out(lead_time > MAX_LEAD_DAYS, f"lead time over {MAX_LEAD_DAYS:,} days", *at_fault)
    _warn_of_future(lines, end.column, day + lead_time)
    return day, lead_time, is_open


def _is_open(lines: Lines, end: _Read, brought: Floats) -> Bools:
    """A blank is "not yet" and NULL is "not recorded", unless a status or a quantity knows better."""
    has_come = said_to_be_finished(lines.table) | (brought > 0)
    has_not = said_to_be_open(lines.table) | (brought == 0)
    silent = (end.holds == Holds.BLANK) | ((end.holds == Holds.UNRECORDED) & has_not)
    return (end.holds == Holds.PENDING) | (silent & ~has_come)


def _leave_out_unusable(lines: Lines, read: _Read, what: str, is_open: Bools) -> None:
    missing = np.isin(read.holds, (Holds.BLANK, Holds.UNRECORDED, Holds.PENDING))
    lines.leave_out(read.holds == Holds.CANCELLED, CANCELLED, read.column)
    lines.leave_out(read.holds == Holds.ERROR, "error in a cell", read.column)
    lines.leave_out(missing & ~is_open, f"{what} not recorded", read.column)
    lines.leave_out(np.isnan(read.days) & ~is_open, f"{what} cannot be read", read.column)


def _leave_out_empty(
    lines: Lines, columns: OrderColumns, asked: Floats, brought: Floats, is_open: Bools
) -> None:
    if columns.quantity is not None:
        # An open line has received nothing yet, so that zero says nothing of its size.
        if vocabulary.RECEIVED_QUANTITY.rank(lines.table.headings[columns.quantity]):
            asked[is_open & (asked == 0)] = np.nan
        lines.leave_out(
            (asked == 0) & ~(brought > 0), "quantity is zero", lines.table.column(columns.quantity)
        )
    if columns.received_quantity is not None:
        column = lines.table.column(columns.received_quantity)
        lines.leave_out(
            (brought == 0) & ~is_open, "has a receipt date but nothing received", column
        )


def _warn_of_future(lines: Lines, column: Column, arrival: Floats) -> None:
    future = lines.kept & (arrival > today() + 1)
    if future.any():
        lines.report.warnings.append(
            f"{column.name} puts the receipt of {counted(int(future.sum()), 'line')} in the future"
            f", such as {column.example(future)}. If these are planned dates or slips, clear them."
        )


def _suppliers(lines: Lines, index: int | None) -> tuple[Ints | None, tuple[str, ...]]:
    if index is None:
        return None, ()
    column = lines.column(index).mapped(read_name)
    names = sorted(filter(None, column.values))
    positions = {name: position for position, name in enumerate(names)}
    return np.array([positions.get(name, -1) for name in column.values])[column.codes], tuple(names)


def read_name(cell: object) -> str:
    """A supplier or a description. Lines with NULL for a supplier do not share one."""
    return "" if error_name(cell) or is_unrecorded(cell) else as_text(cell)
