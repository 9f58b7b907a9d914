"""The calendar of a demand table: its dates or headings to periods, and which of them count."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.days import as_date, day_number, today
from xl_crossover.errors import InputError
from xl_crossover.histories import OrderLines
from xl_crossover.settings import both_names
from xl_crossover.wording import counted
from ..mapping import Field, Kind, terms
from ..tables.table import Table
from ..values import date_spellings
from ..values.cells import Column, is_blank, listed
from ..values.date_spellings import MONTHS_IN, marks_end, period_of, periods_in, starts_up_to
from ..values.dates import STRAY, distinct_days, stray_sales
from .lines import Lines, extremes

_UNIX_EPOCH = day_number(1970, 1, 1)
_DATES_THAT_SHOW_A_GRID, _DATES_THAT_SHOW_A_FISCAL_YEAR = 3, 7
# Days from one period to the next: fortnights, four weeks, and a 4-4-5 calendar.
_FISCAL_GAPS = ({14}, {28}, {28, 35})
_PERIODS_COMPARED = 6  # with the last, to see whether it is unusually low
# A table may skip periods, but past a year's months it must have at least this share of them.
_LEAST_SHARE_PRESENT = 0.25
LEAST_SILENCE_DAYS = 14
_FARTHEST_BOOKING_DAYS = 730  # a date further ahead is a slip, not an order to be shipped
_LOST_SHARE = 0.1  # of a SKU's lines, above which its demand is not known well enough
_FUTURE = "dated in the future"


class Background:
    """What the other tables tell about the demand table. A day is NaN if they do not tell it."""

    def __init__(self, orders: OrderLines, table: Table, pack_size: Floats) -> None:
        self.orders, self.date_orders = orders, table.proven_date_orders
        self.pack_size, self.sku_count = pack_size, len(pack_size)
        arrival = orders.ordered + orders.lead_time
        self.first_receipt = extremes(np.fmin, arrival, orders.sku, self.sku_count)
        self.latest = np.floor(np.fmax.reduce(np.fmax(arrival, orders.ordered), initial=np.nan))
        self.export_day = table.settings.as_of or float(np.nan_to_num(self.latest, nan=today()))
        # It may be tomorrow already where the export was made.
        self.last_possible_day = max(today() + 1, table.settings.as_of or 0)


class Buckets(NamedTuple):
    edges: Floats
    unit: str  # "day", "week", "month", "quarter", "year" or "period"

    @property
    def size(self) -> int:
        return len(self.edges) - 1

    def of(self, days: Floats) -> Ints:
        if self.unit == "day":  # several times quicker than the search
            offsets = days - self.edges[0]
            np.fmin(offsets, self.size, out=offsets)  # a NaN too lies past the end
            return offsets.clip(-1, out=offsets).astype(np.intp)
        return np.searchsorted(self.edges, days, side="right") - 1

    def name(self, bucket: int) -> str:
        return f"the {self.unit} from {as_date(self.edges[bucket])}"


class PeriodColumns(NamedTuple):
    buckets: Buckets
    indexes: list[int]  # of the columns that are used
    bucket_of_column: Ints


def read_days(lines: Lines, background: Background) -> tuple[Column, str]:
    """Sets `lines.day`. Gives the column of dates, and the unit that most of its cells name."""
    dates = lines.field(Field.DATE).mapped(date_spellings.without_time)
    periods = filter(None, map(period_of, dates.values))
    if lines.has(Field.YEAR) and not any(own.year or own.unit == "date" for own in periods):
        years = lines.field(Field.YEAR).as_texts()
        dates = dates.as_texts().joined(years, lambda period, year: period and f"{year} {period}")
    lines.day, unit = _period_days(dates, lines, background)
    return dates, unit


def _period_days(
    column: Column, lines: Lines, background: Background, in_sequence: bool = False
) -> tuple[Floats, str]:
    """Each cell's day, and the unit that most cells name. The day is NaN for any other cell.

    Headings are `in_sequence`, so that those with no year can run on into the next.
    """
    periods = periods_in(column, lines.table.date1904)
    units = Counter(period.unit for period in periods if period.unit)
    unit = max(units, key=units.__getitem__, default="date")
    if unit == "date":
        dates = lines.table.dates(column.mapped(date_spellings.bare))

        def nearby() -> list[str]:
            monthly = [order for order in ("dmy", "mdy") if _are_months(dates.days(order))]
            return monthly or [*lines.table.proven_date_orders()] or [*background.date_orders()]

        return lines.settled_days([dates], nearby)[0], unit

    named = [code for code, period in enumerate(periods) if period.unit == unit]
    days = np.full(len(periods), np.nan)
    if with_year := [code for code in named if periods[code].year]:
        days[with_year] = [periods[code].start() for code in with_year]
        return days[column.codes], unit
    if not in_sequence:
        named.sort(key=periods.__getitem__)
        _refuse_if_years_overlap(column, lines, [periods[code].number for code in named])
    days[named] = starts_up_to([periods[code] for code in named], background.export_day)
    lines.note("the periods have no year, so they were taken as the latest before the export.")
    return days[column.codes], unit


def _refuse_if_years_overlap(column: Column, lines: Lines, numbers: list[int]) -> None:
    """With no year, a gap in the run or a SKU's period given twice may mean a second year."""
    pairs = lines.sku[lines.kept] * len(column.values) + column.codes[lines.kept]
    if (np.diff(numbers) != 1).any() or len(np.unique(pairs)) < len(pairs):
        raise InputError(
            f"{column.name} has periods with no year, such as {column.example(lines.kept)}, and "
            'may span more than one. Add a column "Year", or write them as 2025-03 or 2025-W03.'
        )


def _are_months(days: Floats) -> bool:
    """1/1/24, 1/2/24 and so on into another year are months, not a few days of each January."""
    days = np.unique(days[~np.isnan(days)])
    is_monthly = len(days) > 2 and np.diff(days).max() <= 31 and _grid_of(days) == "month"
    return is_monthly and as_date(days[0]).year != as_date(days[-1]).year


def leave_out_undated(lines: Lines, dates: Column) -> None:
    before = lines.kept
    lines.leave_out(dates.where(is_blank), "date not recorded", dates)
    lines.leave_out(np.isnan(lines.day), "date cannot be read", dates)
    for sku, lost, total, _ in lines.losses(before):
        wording = "{} of its {} demand lines had no usable date: see the lines left out."
        if lost > max(_LOST_SHARE * total, 1):
            lines.report.sku_faults[sku] = wording.format(lost, total)
        else:
            lines.report.remark(sku, "lost sales lines", wording, lost, total)


def pass_over_lines_ahead(lines: Lines) -> None:
    """Open lines that wait for a later day, after a silence, would add weeks of no demand."""
    is_done = lines.kept & ~lines.marked(Kind.OPEN)
    if not is_done.any() or is_done[lines.kept].all():
        return
    days = np.unique(lines.day[lines.kept])
    gaps = np.diff(days, append=np.inf)
    is_silence = gaps >= max(LEAST_SILENCE_DAYS, 2 * np.median(gaps))
    last = days[is_silence & (days >= lines.day[is_done].max())][0]
    lines.pass_over(lines.day > last, "not yet done, and dated ahead")


def leave_out_misdated(lines: Lines, dates: Column, demand: Floats, background: Background) -> Ints:
    """The lines in the future, and the strays. Gives those whose year must be mistyped."""
    day, before = lines.day, lines.kept
    is_future = before & (day > background.last_possible_day)
    is_past = before & ~is_future
    is_stray = stray_sales(day, is_past)
    # A line of 0 on the first or last day is the planner's word on what the table covers.
    if is_stray.any():
        usual, zeros = day[is_past & ~is_stray], day[is_past & (demand == 0)]
        is_stray &= ~((day < usual.min()) & (day[is_past].min() in zeros))
        is_stray &= ~((day > usual.max()) & (day[is_past].max() in zeros))
    if not (misdated := is_future | is_stray).any():
        return np.zeros(0, np.intp)
    dates = lines.table.dates(dates).column
    lines.leave_out(is_future, _FUTURE, dates)
    lines.leave_out(is_stray, STRAY, dates)
    lines.warn(
        f"left out {counted(int(misdated.sum()), 'line')} dated in the future or far from all the "
        f"others, such as {dates.example(misdated)}. Correct any typing slip."
    )
    for sku, lost, total, _ in lines.losses(before):
        wording = "{} of {} demand lines had a date in the future or far from all others."
        if lost > _LOST_SHARE * total:
            lines.report.warn([sku], "misdated sales", wording, lost, total)
        else:
            lines.report.remark(sku, "misdated sales", wording, lost, total)
    is_booking = is_future & (day <= background.last_possible_day + _FARTHEST_BOOKING_DAYS)
    return np.flatnonzero(misdated & ~is_booking)


def days_meant(lines: Lines, mistyped: Ints) -> Floats:
    """The days of these lines, each in the year that puts it nearest to the next good line."""
    good, days = np.flatnonzero(lines.kept), lines.day[mistyped]
    neighbours = good.take(np.searchsorted(good, mistyped), mode="clip")
    months = _months(days)
    years = np.round((_months(lines.day[neighbours]) - months) / 12).astype(np.intp)
    return days - _first_days(months) + _first_days(months + 12 * years)


def _misdated_columns(lines: Lines, columns: list[int], days: Floats, is_future: Bools) -> Bools:
    """The columns of forecasts, and those that a pivot table made for a few mistyped dates."""
    if (is_future | np.isnan(days)).all():
        raise InputError(f"{lines.source}: all its periods are in the future. Give past demand.")
    table = lines.table.only(lines.kept)
    column_of_cell = np.nonzero(table.filled[:, columns])[1]
    misdated = is_future.copy()
    misdated[column_of_cell[stray_sales(days[column_of_cell], ~is_future[column_of_cell])]] = True

    unused = []
    for position in np.flatnonzero(misdated).tolist():
        if (np.abs(table.rough_numbers(columns[position])) > 0).any():
            lines.list_column(columns[position], _FUTURE if is_future[position] else STRAY)
            unused.append(table.heading(columns[position]))
    if unused:
        lines.warn(f"periods in the future or far from all others were left out: {listed(unused)}.")
    return misdated


def buckets_of_lines(lines: Lines, unit: str, is_return: Bools, background: Background) -> Buckets:
    days, _ = distinct_days(lines.day, lines.kept)
    ending = marks_end(lines.table.heading(lines.mapped.all(Field.DATE)[0]))
    if unit == "date" and len(days) == 1:
        cure = "add lines with a quantity of 0 on its first and last days."
        if np.isnan(background.latest):
            raise InputError(
                f"{lines.source} has only one date. To say what time it covers, {cure}"
            )
        lines.warn(
            f"it has only one date, and was taken to span the orders. If it does not, {cure}"
        )
        span = [days[0], np.nanmin(background.orders.ordered), background.latest]
        return _buckets_for(np.sort(span), "day")
    if unit == "date" and is_return[lines.kept].any() and not is_return[lines.kept].all():
        # Weekly sales stay weekly, on whatever day their returns were booked.
        grid = _buckets_for(np.unique(lines.day[lines.kept & ~is_return]), unit, ending)
        if grid.unit != "day" and grid.edges[0] <= days[0] and days[-1] < grid.edges[-1]:
            return grid
    return _buckets_for(days, unit, ending)


def read_headings(lines: Lines, background: Background) -> PeriodColumns:
    table, columns = lines.table, lines.mapped.period_columns()
    labels = [table.headings[index] for index in columns]
    if not period_of(labels[0]):
        return _numbered_columns(lines, columns, background)
    rows = np.full(len(labels), table.header_row + 1)
    headings = Column("headings", lines.source, labels, np.arange(len(labels)), rows)
    days, unit = _period_days(headings, lines, background, in_sequence=True)
    is_future = days > background.last_possible_day
    is_used = ~np.isnan(days) & ~_misdated_columns(lines, columns, days, is_future)
    columns, days = np.array(columns)[is_used].tolist(), days[is_used]
    names = np.array([table.heading(index) for index in columns])

    distinct, counts = np.unique(days, return_counts=True)
    if counts.max() > 1:
        twins = listed(names[days == distinct[counts.argmax()]])
        raise InputError(
            f"{lines.source} has more than one column for the same period: {twins}. Keep only the "
            "quantities, one column for each period."
        )
    buckets = _buckets_for(distinct, unit, marks_end(names[0]))
    steps = np.diff(buckets.of(distinct))
    skips_evenly = len(steps) and 1 < steps.min() >= steps.max() / 2
    if unit == "date" and buckets.unit in ("day", "week") and skips_evenly:
        buckets = _buckets_for(distinct, "period", marks_end(names[0]))
    is_daily = buckets.unit == "day"
    most = max(len(days) / _LEAST_SHARE_PRESENT, 0 if is_daily else 12)
    if buckets.size > most or (is_daily and len(days) == 1):
        raise InputError(
            f"{lines.source}: the headings {listed(names)} are not a run of periods. Excel may "
            "have turned names such as Jan-24 into days of this year. Retype them with the year "
            "in full, as 2024-01 or 2024-01-08."
        )
    if missing := buckets.size - len(columns):
        reading = "zero" if is_daily else "blank"
        lines.note(f"it has no column for {counted(missing, buckets.unit)}, read as {reading}.")
    return PeriodColumns(buckets, columns, buckets.of(days))


def _numbered_columns(lines: Lines, columns: list[int], background: Background) -> PeriodColumns:
    """Under headings that name no period, the columns run from the left up to the export's day."""
    units = {lines.mapped.at(index).unit for index in columns} - {""}
    if len(units) != 1:
        raise InputError(
            f"{lines.source} has several columns of demand, so they are its history. Give them "
            'one unit on the Mapping, such as "per month", or read only one as demand.'
        )
    days_back = (terms.days_in_rate(units.pop()) or 1) * np.arange(len(columns), -1, -1)
    edges = np.round(background.export_day - days_back)
    return PeriodColumns(Buckets(edges, "period"), columns, np.arange(len(columns)))


def _buckets_for(days: Floats, unit: str, ending: bool = False) -> Buckets:
    """The buckets that distinct, sorted days stand for. `ending`: each is its period's last day."""
    if unit == "date":
        unit = _grid_of(days)
    if unit in MONTHS_IN:
        length = MONTHS_IN[unit]
        first_months = _months(days) - (length - 1 if _are_firsts(days + 1) else 0)
        starts = np.arange(first_months[0], first_months[-1] + length + 1, length)
        return Buckets(_first_days(starts), unit)
    if unit == "week":
        first_days = days - 6 if ending else days
        return Buckets(np.arange(first_days[0], first_days[-1] + 8, 7), unit)
    if unit == "day":
        return Buckets(np.arange(days[0], days[-1] + 2), unit)
    # Each day starts, or ends, a period that runs to the next.
    usual = np.round(np.median(np.diff(days)))
    edges = np.append(days[0] - usual, days) + 1 if ending else np.append(days, days[-1] + usual)
    return Buckets(edges, unit)


def _grid_of(days: Floats) -> str:
    if len(days) < 2:
        return "day"
    are_enough = len(days) >= _DATES_THAT_SHOW_A_GRID
    are_on_one_day = are_enough and np.ptp(days - _first_days(_months(days))) == 0
    if _are_firsts(days) or _are_firsts(days + 1) or are_on_one_day:
        steps = set(np.diff(_months(days)).tolist())
        longer = (unit for unit, length in MONTHS_IN.items() if steps == {length} and are_enough)
        return next(longer, "month")
    gaps = np.diff(days)
    if (gaps % 7).any() or not (are_enough or gaps[0] == 7):
        return "day"
    is_fiscal = len(days) >= _DATES_THAT_SHOW_A_FISCAL_YEAR and set(gaps) in _FISCAL_GAPS
    return "period" if is_fiscal else "week"


def _months(days: Floats) -> Ints:
    """Counted from January 1970, as numpy does."""
    return (days - _UNIX_EPOCH).astype(np.intp).astype("M8[D]").astype("M8[M]").astype(np.intp)


def _first_days(months: Ints) -> Floats:
    return months.astype("M8[M]").astype("M8[D]").astype(float) + _UNIX_EPOCH


def _are_firsts(days: Floats) -> bool:
    return bool((days == _first_days(_months(days))).all())


def whole_periods(lines: Lines, buckets: Buckets, totals: Floats, background: Background) -> int:
    """How many of the buckets that have `totals` were over when the file was made.

    Unless the user gives the day of the export, a period is unfinished only if the dates suggest
    it and all SKUs together sold unusually little: the orders may simply be the older export.
    """
    count, edges, as_of = len(totals), buckets.edges, lines.settings.as_of
    if buckets.unit != "day" and as_of is not None:
        # Planning cuts the history at this day; only the period that it falls in needs a word.
        if count > 1 and edges[count - 1] <= as_of < edges[count] - 1:
            count -= 1
    elif buckets.unit != "day":
        while count > 2 and _looks_unfinished(edges[: count + 1], totals[:count], background):
            count -= 1
        recent = totals[: count - 1][-_PERIODS_COMPARED:]
        if len(recent) == _PERIODS_COMPARED and totals[count - 1] < recent.min() / 2:
            lines.warn(
                f"demand in {buckets.name(count - 1)}, the last, is under half that of any of the "
                f"six before it. If it was not over, give the export's day: {both_names('as_of')}."
            )
    span = f"{counted(count, buckets.unit)}, {as_date(edges[0])} to {as_date(edges[count] - 1)}"
    cut = f" It stops before {buckets.name(count)}, which was not over when it was exported."
    lines.note(f"demand covers {span}.{cut if count < len(totals) else ''}")
    return count


def _looks_unfinished(edges: Floats, totals: Floats, background: Background) -> bool:
    """Of the last period."""
    recent = totals[:-1][-_PERIODS_COMPARED:]
    for export_day in (background.latest, today()):
        elapsed = (export_day + 1 - edges[-2]) / (edges[-1] - edges[-2])
        if elapsed <= 0 and totals[-1] == 0:
            # A period still to come, if every period until then had sales.
            sold = np.flatnonzero(totals)
            return len(sold) > 1 and bool(totals[: sold[-1]][-_PERIODS_COMPARED:].all())
        # Halfway between what the days gone by would bring and what a whole period would.
        too_little = min(recent.min(), np.median(recent) * (1 + elapsed) / 2)
        if 0 < elapsed < 1 and totals[-1] < too_little:
            return True
    return False
