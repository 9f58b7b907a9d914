"""The lines of an order table: their quantities, their dates, and whether they are still open."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.days import DAYS_1900_TO_1904, today
from xl_crossover.errors import InputError
from xl_crossover.histories import OrderLines
from xl_crossover.settings import both_names
from ..limits import MAX_LEAD_DAYS, MAX_QUANTITY
from ..mapping import Field, Kind
from ..values.cells import Column, as_name, error_name, is_unrecorded
from ..values.date_spellings import Holds, spell
from ..values.dates import STRAY, DateColumn, stray_orders
from .lines import ERROR_CELL, Lines
from .matching import bare_number

RETURNED = "return (negative quantity)"
# An order older than this many times the longest lead time is not expected any more.
STILL_EXPECTED = 2
_SMALL_CHANCE = 0.02
_DAY_NUMBERS_BELOW = 10_000  # Excel's day 10,000 is in 1927
# So many lines, and this share of all, received before they were ordered are no typing slips.
_FEWEST_BACKWARDS, _MANY_BACKWARDS = 3, 0.1


class Parts(NamedTuple):
    """Parts of an order table's lines: deliveries, or what is still to come."""

    line: Ints
    quantity: Floats
    lead_time: Floats  # NaN if it is still to come

    @classmethod
    def open(cls, line: Ints, quantity: Floats) -> "Parts":
        return cls(line, quantity, np.full(len(line), np.nan))

    def only(self, chosen: Bools) -> "Parts":
        return self if chosen.all() else Parts._make(array[chosen] for array in self)


class OrderTable:
    """Quantities are by line and in the stock's units, and NaN where the table does not say."""

    def __init__(self, lines: Lines, pack_size: Floats, drafted: Floats) -> None:
        """Leaves out the lines that do not count, and adds its drafts to `drafted`, by SKU."""
        self.lines, self.pack_size = lines, pack_size
        lines.pass_over_kinds(lines.kept, Kind.NOT_COUNTED, Kind.SALE)
        lines.pass_over_kinds(lines.are(Kind.TRANSFER), Kind.TRANSFER)
        if (drafts := lines.kept & lines.are(Kind.DRAFT)).any():
            units = lines.in_units(lines.numbers(Field.QUANTITY), Field.QUANTITY, pack_size)
            np.add.at(drafted, lines.sku[drafts], np.fmax(units[drafts], 0))
            lines.pass_over_kinds(drafts, Kind.DRAFT)

        received = lines.less(read_quantity(lines, Field.RECEIVED), Field.REJECTED)
        self.received = lines.in_units(received, Field.RECEIVED, pack_size)
        ordered = lines.less(read_quantity(lines, Field.QUANTITY), Field.CANCELLED, "cancelled")
        if lines.has(Field.RECEIPT_DATE, Field.LEAD_TIME) and not lines.has(Field.RECEIVED):
            ordered = lines.less(ordered, Field.REJECTED, "nothing was accepted")
        self.ordered = lines.in_units(ordered, Field.QUANTITY, pack_size)
        outstanding = lines.numbers(Field.OUTSTANDING)
        self.outstanding = lines.in_units(outstanding, Field.OUTSTANDING, pack_size)

    def open_orders(self, latest_day: float = np.nan) -> OrderLines:
        """For a table with no receipts. Lines with no order date are taken as of `latest_day`."""
        lines, unreceived = self.lines, self.ordered - np.nan_to_num(self.received)
        rest = np.where(np.isnan(self.outstanding), unreceived, self.outstanding)
        lines.pass_over(lines.closed | (rest <= 0), "nothing is outstanding")
        lines.pass_over(lines.are(Kind.REVERSAL, Kind.RETURN), RETURNED)
        if lines.has(Field.ORDER_DATE):
            read_order_days(lines)
        else:
            due = lines.table.earliest_days(lines.field(Field.DUE_DATE))
            first_due = np.fmin.reduce(due, initial=today())
            lines.day = np.full(lines.count, first_due if np.isnan(latest_day) else latest_day)
        return self.order_lines(Parts.open(np.flatnonzero(lines.kept), rest[lines.kept]))

    def order_lines(self, *parts: Parts) -> OrderLines:
        lines = self.lines
        more: dict[str, Any] = {}
        line, quantity, lead_time = map(np.concatenate, zip(*parts, strict=True))
        is_open = np.isnan(lead_time)
        open_parts = lines.table.only(line[is_open])
        for index in lines.mapped.all(Field.DUE_DATE):
            more["due"] = np.full(len(line), np.nan)
            more["due"][is_open] = lines.table.earliest_days(open_parts.column(index))
        if lines.has(Field.SUPPLIER):
            names = lines.field(Field.SUPPLIER).mapped(as_name)
            more["suppliers"], positions = _in_order(names.values)
            more["supplier"] = positions[names.codes[line]]
        for index in lines.mapped.all(Field.ORDER_NUMBER)[:1]:
            numbers = open_parts.only(open_parts.filled[:, index]).texts(index)
            by_row = zip(numbers.rows.tolist(), numbers.cells(), strict=True)
            more["open_order_numbers"] = dict(sorted(by_row))
        more["quantity"] = None if np.isnan(quantity).all() else quantity
        # Where each line is one part, a slice spares a copy of every array.
        at = slice(None) if np.array_equal(line, np.arange(lines.count)) else line
        rows, ordered = lines.names.rows[at], np.ascontiguousarray(lines.day[at])
        return OrderLines(lines.source, rows, lines.sku[at], ordered, lead_time, **more)


def read_quantity(lines: Lines, field: Field) -> Floats:
    """NaN where blank or not recorded. Leaves out what is not a number."""
    if not lines.has(field):
        return lines.numbers(field)
    column = lines.field(field)
    values, unreadable = lines.table.numbers(column)
    lines.leave_out(column.where(error_name), ERROR_CELL, column)
    lines.leave_out(unreadable & ~column.where(is_unrecorded), "quantity is not a number", column)
    lines.leave_out(np.abs(values) > MAX_QUANTITY, "quantity over the limit", column)
    return values


def _in_order(suppliers: Sequence[str]) -> tuple[tuple[str, ...], Ints]:
    """The distinct names, and the position of each among them: -1 for a blank."""
    position = {name: at for at, name in enumerate(sorted(set(suppliers) - {""}))}
    return tuple(position), np.array([position.get(name, -1) for name in suppliers])


def together(first: OrderLines, second: OrderLines, second_lines: Lines) -> OrderLines:
    """The lines of two tables. An open order that both have counts once."""
    if not len(first.row):
        return second

    def both(name: str, if_absent: float = np.nan) -> Any:
        given = ((getattr(own, name), len(own.row)) for own in (first, second))
        return np.concatenate([np.full(n, if_absent) if own is None else own for own, n in given])

    columns = {own: both(own) for own in ("row", "sku", "ordered", "lead_time", "quantity", "due")}
    is_later = np.arange(len(columns["row"])) >= len(first.row)
    suppliers, positions = _in_order(["", *first.suppliers, "", *second.suppliers])
    start = np.where(is_later, len(first.suppliers) + 2, 1)
    columns["supplier"] = positions[start + both("supplier", -1)]

    # An order is known again by its SKU, and by the best mark that both tables have.
    mark = "ordered" if second_lines.has(Field.ORDER_DATE) else "quantity"
    if first.open_order_numbers and second.open_order_numbers:
        mark = "number"
    unmatched, is_repeat, due = _open_lines(first, mark), np.zeros_like(is_later), columns["due"]
    for key, lines in _open_lines(second, mark).items():
        for line, twin in zip(np.add(lines, len(first.row)), unmatched[key], strict=False):
            is_repeat[line], due[twin] = True, np.fmin(due[twin], due[line])
    repeats = np.isin(second_lines.names.rows, columns["row"][is_repeat])
    second_lines.pass_over(repeats, "open order that another table has too")

    columns = {name: values[~is_repeat] for name, values in columns.items()}
    if np.isnan(columns["quantity"]).all():
        columns["quantity"] = None
    # A row's number does not tell which table is meant, so it names an order only if one has it.
    numbers = first.open_order_numbers | second.open_order_numbers
    open_rows = [set(own.row[np.isnan(own.lead_time)].tolist()) for own in (first, second)]
    for row in open_rows[0] & open_rows[1]:
        numbers.pop(row, None)
    source = f"{first.source} or {second.source}"
    return OrderLines(source, **columns, suppliers=suppliers, open_order_numbers=numbers)


def _open_lines(orders: OrderLines, mark: str) -> dict[tuple[int, object], list[int]]:
    """By SKU, and by "number", "ordered" or "quantity"."""
    lines = defaultdict(list)
    marks = orders.ordered if mark == "ordered" or orders.quantity is None else orders.quantity
    for line in np.flatnonzero(np.isnan(orders.lead_time)).tolist():
        number = bare_number(orders.open_order_numbers.get(orders.row[line], ""))
        lines[orders.sku[line], number if mark == "number" else marks[line]].append(line)
    return lines


class Days(NamedTuple):
    """A column of dates or of lead times, as read."""

    field: Field
    column: Column
    days: Floats
    holds: NDArray[np.int8]


def read_order_days(lines: Lines) -> Column:
    """Sets `lines.day`, and leaves out the lines that have none."""
    (dates,) = read_dates(lines, Field.ORDER_DATE)
    _leave_out_unusable(lines, dates, lines.kept)
    lines.day = dates.days
    return dates.column


def read_lead_times(table: OrderTable) -> tuple[Floats, Bools]:
    """Each line's lead time, and whether it is open. Sets `lines.day`, if the table has dates."""
    lines = table.lines
    has_order_date, is_stated = lines.has(Field.ORDER_DATE), lines.has(Field.LEAD_TIME)
    needs_receipt = not (has_order_date and is_stated)
    dates = read_dates(lines, Field.ORDER_DATE, *([Field.RECEIPT_DATE] if needs_receipt else []))
    starts, end = (dates, _stated_lead_times(lines)) if is_stated else (dates[:-1], dates[-1])
    if dates:
        lines.day = dates[0].days if has_order_date else np.floor(dates[0].days - end.days)
    lead_time = end.days if is_stated else end.days - lines.day

    is_open = _are_open(table, end, lead_time) & has_order_date
    for start in starts:
        _leave_out_unusable(lines, start, lines.kept)
    _leave_out_unusable(lines, end, ~is_open)
    if not is_stated:
        check_lead_times(lines, lead_time[lines.kept])
    at_fault = [read.column for read in (*starts, end)]
    for reason, is_faulty in impossible_lead_times(lead_time).items():
        lines.leave_out(is_faulty, reason, *at_fault)
    lines.leave_out(stray_orders(lines.day, lead_time, lines.kept), STRAY, *at_fault)
    return lead_time, is_open


def impossible_lead_times(lead_time: Floats) -> dict[str, Bools]:
    return {
        "received before it was ordered": lead_time < 0,
        f"lead time over {MAX_LEAD_DAYS:,} days": lead_time > MAX_LEAD_DAYS,
    }


def check_lead_times(lines: Lines, lead_time: Floats) -> None:
    """Some faults of a whole column of dates show only in the lead times."""
    timed = lead_time[~np.isnan(lead_time)]
    backwards = np.count_nonzero(timed < 0)
    if backwards >= max(_FEWEST_BACKWARDS, _MANY_BACKWARDS * len(timed)):
        lines.warn(
            f"{backwards:,} of {len(timed):,} lines are received before they are ordered, so the "
            "other lead times may be wrong too. Excel swaps day and month in a file with the "
            "other order of dates. Export it again, and do not save it from Excel."
        )
    if len(timed) and timed.min() >= DAYS_1900_TO_1904 and not lines.settings.date_system:
        raise InputError(
            f"{lines.source}: every line takes over four years, as it would if the order dates "
            f"were numbers from a workbook that counts from 1904. Give {both_names('date_system')} "
            "as 1904 if so, or as 1900 if the lead times are right."
        )


def read_dates(lines: Lines, *fields: Field) -> list[Days]:
    """Of those fields that the table has."""
    table = lines.table
    columns = {field: lines.field(field) for field in fields if lines.has(field)}
    dates = [table.dates(column) for column in columns.values()]
    if dates and all(map(_holds_day_numbers, dates)):
        dates = [table.dates(column, any_number=True) for column in columns.values()]
        lines.warn("its dates are small numbers. They were read as days.")
    settled = lines.settled_days(dates, table.proven_date_orders)
    return [
        Days(field, read.column, days, read.holds)
        for field, read, days in zip(columns, dates, settled, strict=True)
    ]


def _holds_day_numbers(dates: DateColumn) -> bool:
    if ((dates.holds == Holds.DATE) | (dates.holds == Holds.TIME)).any():
        return False
    days = (spell(value, any_number=True).days[0] for value in dates.column.values)
    return any(1 < day < _DAY_NUMBERS_BELOW for day in days)


def _stated_lead_times(lines: Lines) -> Days:
    counts, days = lines.durations(Field.LEAD_TIME)
    # Words such as "open" and NULL mean here what they mean in place of a date.
    holds = np.where(np.isnan(days), lines.table.dates(counts).holds, Holds.DATE)
    return Days(Field.LEAD_TIME, lines.field(Field.LEAD_TIME), days, holds)


def _are_open(table: OrderTable, end: Days, lead_time: Floats) -> Bools:
    """A blank is "not yet" and NULL "not recorded", unless the table shows otherwise."""
    lines, received = table.lines, table.received
    has_rest = (lines.marked(Kind.OPEN) | (table.outstanding > 0)) & (received < table.ordered)
    has_come = lines.closed | ((received > 0) & ~has_rest)
    is_blank, is_null = end.holds == Holds.BLANK, end.holds == Holds.UNRECORDED
    is_awaited = is_null & (lines.marked(Kind.OPEN) | (received == 0))
    unexplained = lines.kept & is_null & ~has_come & ~is_awaited
    if not is_blank[lines.kept].any() and _are_only_recent(lines, unexplained, lead_time):
        is_awaited |= unexplained
        example = end.column.example(unexplained)
        lines.note(f"only recent orders have the like of {example}, so they were taken as open.")
    return (end.holds == Holds.PENDING) | ((is_blank | is_awaited) & ~has_come)


def _are_only_recent(lines: Lines, chosen: Bools, lead_time: Floats) -> bool:
    """Dates that nobody recorded would be missing all through the history."""
    day = lines.day
    chosen, timed = chosen & ~np.isnan(day), lines.kept & (lead_time >= 0) & ~np.isnan(day)
    if not (chosen.any() and timed.any()):
        return False
    oldest = day[chosen].min()
    may_still_come = oldest >= day[timed].max() - STILL_EXPECTED * lead_time[timed].max()
    chance = np.mean(day[timed | chosen] >= oldest) ** np.count_nonzero(chosen)
    return bool(may_still_come and chance < _SMALL_CHANCE)


def _leave_out_unusable(lines: Lines, read: Days, among: Bools) -> None:
    lacking = among & np.isnan(read.days)
    if lacking.any():
        is_missing = np.isin(read.holds, (Holds.BLANK, Holds.UNRECORDED, Holds.PENDING))
        lines.pass_over(read.holds == Holds.CANCELLED, "cancelled", read.column)
        lines.leave_out(read.holds == Holds.ERROR, ERROR_CELL, read.column)
        lines.leave_out(lacking & is_missing, f"{read.field} not recorded", read.column)
        lines.leave_out(lacking, f"{read.field} cannot be read", read.column)
