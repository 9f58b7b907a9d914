"""Reading order_dates and receipt_dates, which make sense only together.

A line that the plan counts is counted. One that the plan lists as a fault is an error here, for a
cell has no room for a list.
"""

from collections.abc import Sequence
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from xl_crossover import days
from xl_crossover.arrays import Bools, Floats
from xl_crossover.errors import InputError, OutOfRange
from xl_crossover.histories import OrderLines
from xl_crossover.reading.limits import MAX_LEAD_DAYS
from xl_crossover.reading.values.cells import Column, shown
from xl_crossover.reading.values.date_spellings import REAL_DAYS, Holds, spell
from xl_crossover.reading.values.dates import DateColumn, settle_orders, stray_orders
from xl_crossover.reading.values.numbers import plain_numbers
from xl_crossover.udfs.arguments import shapes
from xl_crossover.udfs.arguments.shapes import Cells, Entries, Grid

# Whether the calling workbook counts its dates from 1904. The reader of dates allows for it.
DATE_1904: ContextVar[bool] = ContextVar("date1904", default=False)


class Dates(NamedTuple):
    """Day numbers, an entry per line. The receipt of an open order is NaN."""

    ordered: Floats
    received: Floats


def split_dates(grid: Grid, name: str) -> Entries:
    entries = shapes.histories(grid, name, _is_label)
    if len(entries.rows) == 1:
        return entries
    if any(spell(cell).holds == Holds.DATE for cell in entries.rows[1]):
        shapes.refuse_numbered_columns(entries.rows[0], name)
    return entries._replace(looks_transposed=shapes.dates_run_down(entries.rows))


def read_lines(ordered: Cells, received: Cells) -> tuple[Dates, Bools]:
    """The lines after any heading, and which of them the plan counts. A blank one is NaN."""
    if len(ordered) != len(received):
        raise InputError(
            f"order_dates has {len(ordered)} cells but receipt_dates has {len(received)}; "
            "give ranges of one size"
        )
    first = shapes.first_filled(ordered)
    is_headed = first < len(ordered) and _is_label(ordered[first]) and _is_label(received[first])
    start = first + 1 if is_headed else 0
    if is_headed:
        # Blanking the heading keeps the positions in a message true.
        ordered, received = ([*[None] * start, *cells[start:]] for cells in (ordered, received))
    lines = read_date_pair(ordered, received)
    counted = _usable_lines(lines)
    return Dates(lines.ordered[start:], lines.received[start:]), counted[start:]


def read_orders(ordered: Cells, received: Cells) -> Dates:
    """The lines that the plan counts."""
    lines, counted = read_lines(ordered, received)
    return Dates(lines.ordered[counted], lines.received[counted])


def read_date_pair(ordered: Cells, received: Cells) -> Dates:
    """As whole days. NaN is a blank or "not yet received"."""
    plain = None if DATE_1904.get() else plain_numbers([*ordered, *received])
    if plain is not None and not np.count_nonzero(_is_no_calendar_day(plain)):
        return Dates(*np.floor(plain).reshape(2, -1))
    given = {"order_dates": ordered, "receipt_dates": received}
    columns = [_date_column(cells, name) for name, cells in given.items()]
    lines = Dates(*map(_days_of, columns, settle_orders(columns)))
    _refuse_placeholders(lines, given)
    return lines


def order_lines(dates: Sequence[Dates]) -> OrderLines:
    ordered, received = map(np.concatenate, zip(*dates, strict=True))
    sku = np.arange(len(dates)).repeat([lines.ordered.size for lines in dates])
    return OrderLines("order_dates", np.arange(1, sku.size + 1), sku, ordered, received - ordered)


def read_day(cells: Cells, name: str) -> float:
    """One date. A text such as 01/02/25 is refused, for no other date shows how to read it."""
    spelled = spell(cells[0], DATE_1904.get(), any_number=True)
    readings = {day for day in spelled.days[:2] if day == day}
    if len(readings) != 1:
        raise InputError(f"{name} is {shown(cells[0])}; enter a real date")
    return readings.pop()


def check_as_of(as_of: float, lines: Dates) -> None:
    if _is_no_calendar_day(as_of) != _is_no_calendar_day(lines.ordered[0]):
        raise InputError(f"as_of is {as_of:g}, which does not fit order_dates; give a date")


def _is_no_calendar_day(day: Floats | float) -> Bools:
    """A count of days from zero, or a system's filler for an empty date. False for NaN."""
    return np.logical_or(day < REAL_DAYS.start, day >= REAL_DAYS.stop)


def _date_column(cells: Cells, name: str) -> DateColumn:
    column = DateColumn(Column.of_argument(cells, name), DATE_1904.get(), any_number=True)
    if column.is_half_converted:
        raise column.beyond_repair()
    return column


def _days_of(date_column: DateColumn, order: str) -> Floats:
    found, column = date_column.days(order), date_column.column
    faults = np.isnan(found) & ~np.isin(date_column.holds, (Holds.BLANK, Holds.PENDING))
    if faults.any():
        raise InputError(f"{column.name} has {column.example(faults)}, which is not a date")
    return found


def _refuse_placeholders(lines: Dates, given: dict[str, Cells]) -> None:
    """Days may be counted from anywhere, as 0, 7, 14, but not beside calendar dates."""
    unreal = _is_no_calendar_day(np.array(lines))
    real = ~unreal & ~np.isnan(lines)
    if real.any() and unreal.any():
        odd = unreal if unreal.sum() <= real.sum() else real
        argument, at = np.argwhere(odd)[0]
        name, cells = list(given.items())[argument]
        raise InputError(
            f"{name} has {shown(cells[at])} at position {at + 1}, which does not fit the other "
            "dates. Correct it; leave the receipt of an open order blank"
        )


def _usable_lines(lines: Dates) -> Bools:
    lead_time = lines.received - lines.ordered
    placed, arrived = lines.ordered >= 0, lines.received >= 0
    backwards = lead_time < 0
    if np.count_nonzero(backwards) > np.count_nonzero(lead_time > 0):
        raise OutOfRange(
            "receipt_dates is before order_dates on most lines; swap the two arguments"
        )
    _refuse(arrived & ~placed, "order_dates is blank at position {}, beside a receipt")
    _refuse(backwards, "receipt_dates is before order_dates at position {}; correct it", OutOfRange)
    _refuse(
        lead_time > MAX_LEAD_DAYS,
        f"receipt_dates is over {MAX_LEAD_DAYS:,} days after order_dates at position {{}}; "
        "check the years",
        OutOfRange,
    )
    if not np.count_nonzero(arrived):
        raise InputError("receipt_dates holds no dates; at least one order must have arrived")
    strays = stray_orders(lines.ordered, lead_time, placed)
    if not np.count_nonzero(strays):
        return placed
    # An order of long ago, or long after the others, is no slip if its two dates agree.
    longest = np.fmax.reduce(lead_time[~strays], initial=0)
    is_ordinary = (lead_time <= 2 * longest) & (lines.received <= days.today())
    _refuse(
        strays & ~is_ordinary,
        "the order at position {} has a date far from all the others; correct its year, or clear "
        "the line",
    )
    return placed & ~strays


def _refuse(faults: Bools, message: str, kind: type[InputError] = InputError) -> None:
    if np.count_nonzero(faults):
        raise kind(message.format(faults.argmax() + 1))


def _is_label(cell: object) -> bool:
    return shapes.is_heading(cell) and spell(cell, any_number=True).holds != Holds.DATE
