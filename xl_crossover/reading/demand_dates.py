"""The days that demand belongs to, from dates or from names of periods, in a column or a row."""

import re
from collections import Counter

import numpy as np

from xl_crossover.arrays import Floats
from xl_crossover.reading.buckets import buckets_for
from xl_crossover.reading.column import Column
from xl_crossover.reading.date_spellings import as_date, today, without_time
from xl_crossover.reading.dates import DateColumn
from xl_crossover.reading.demand import Background
from xl_crossover.reading.lines import Lines
from xl_crossover.reading.periods import Period, as_weeks_or_months, bare, period_of, starts_up_to

_WEEK_HEADING = re.compile("week|woche|kw", re.IGNORECASE)


def read_period_days(
    column: Column, lines: Lines, background: Background, in_sequence: bool = False
) -> tuple[Floats, str]:
    """Each cell's day, and the unit that most cells name. The day is NaN for any other cell.

    Names with no year can be placed only if they are `in_sequence`, as headings are.
    """
    column = column.mapped(without_time)
    periods = [period_of(value) or Period("") for value in column.values]
    periods = as_weeks_or_months(periods, bool(_WEEK_HEADING.search(column.heading)))
    units = Counter(period.unit for period in periods if period.unit)
    unit = max(units, key=units.__getitem__, default="date")
    if unit == "date":
        return _dates(lines.table.dates(column.mapped(bare)), lines, background), unit
    dated = [each.start() if each.unit == unit and each.year else np.nan for each in periods]
    days = np.array(dated)[column.codes]
    if in_sequence and np.isnan(days).all():
        named = np.array([period.unit == unit for period in periods])[column.codes]
        latest = lines.table.settings.as_of or np.nan_to_num(background.latest, nan=today())
        days[named] = starts_up_to([periods[code] for code in column.codes[named]], latest)
        lines.report.notes.append(
            f"{lines.table.source}: the periods have no year, so they were taken as the latest "
            "such periods in the time of the orders."
        )
    return days, unit


def _dates(dates: DateColumn, lines: Lines, background: Background) -> Floats:
    def nearby() -> list[str]:
        own = _monthly_order(dates) or list(lines.table.proven_date_orders())
        return own or list(background.date_orders())

    return lines.settled_days([dates], nearby)[0]


def _monthly_order(dates: DateColumn) -> list[str]:
    """1/1/24, 1/2/24 and so on into another year are months, not a few days of each January."""
    found = []
    for order in ("dmy", "mdy"):
        days = dates.days(order)
        days = np.unique(days[~np.isnan(days)])
        monthly = len(days) > 2 and np.diff(days).max() <= 31 and buckets_for(days).unit == "month"
        if monthly and as_date(days[0]).year != as_date(days[-1]).year:
            found.append(order)
    return found
