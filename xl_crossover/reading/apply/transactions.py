"""Demand as transactions: a line for each sale, or for each SKU and period."""

import numpy as np

from xl_crossover.arrays import Bools, Floats
from xl_crossover.errors import InputError
from xl_crossover.histories import DemandRecords, Ledger
from xl_crossover.reading.apply import history
from xl_crossover.reading.apply.deliveries import change_in_stock
from xl_crossover.reading.apply.history import Background, Buckets, buckets_for
from xl_crossover.reading.apply.lines import OTHER_MOVEMENT, Lines
from xl_crossover.reading.limits import MAX_QUANTITY
from xl_crossover.reading.mapping import Field, Kind, terms
from xl_crossover.reading.values.cells import Column, as_text, is_blank, is_unrecorded
from xl_crossover.reading.values.date_spellings import marks_end, period_of, without_time
from xl_crossover.reading.values.strays import STRAY, stray_sales
from xl_crossover.settings import both_names
from xl_crossover.wording import counted

_UNMARKED = (Kind.COUNTED, Kind.CLOSED, Kind.OPEN)
LEAST_SILENCE_DAYS = 14
_LOST_SHARE = 0.1  # of a SKU's lines, above which its demand is not known well enough
_MOST_FALLS = 0.2  # of a SKU's movements


def read_transactions(
    lines: Lines, background: Background, pack_size: Floats, are_receipts: Bools
) -> tuple[DemandRecords, Ledger | None]:
    """`are_receipts` marks the lines that the orders took, where one ledger serves as both."""
    dates = _with_year(lines, lines.field(Field.DATE).mapped(without_time))
    lines.day, unit = history.read_period_days(dates, lines, background)
    demand, ledger = _read_quantities(lines, pack_size, are_receipts)
    _leave_out_undated(lines, dates)
    _pass_over_lines_ahead(lines)
    _leave_out_misdated(lines, dates, demand)
    buckets = _buckets(lines, unit, demand < 0, background)
    dated = lines.kept
    _leave_out_unknown(lines, demand)
    lines.table.forget_columns()

    sales = history.Sales(lines.sku, buckets.of(lines.day), demand).only(dated)
    if lines.has(Field.DAYS_OUT, Field.DAYS_IN):
        days_out = _days_out(lines, dated, np.diff(buckets.edges)[sales.bucket])
        sales = history.as_if_in_stock(lines, sales, buckets, days_out)
    # A period whose demand is unknown must not look unfinished.
    unknowns = np.bincount(sales.bucket[np.isnan(sales.quantity)], minlength=buckets.size)
    totals = np.bincount(sales.bucket, np.nan_to_num(sales.quantity), buckets.size)
    totals = totals + unknowns * totals.sum() / len(sales.sku)
    count = history.whole_periods(lines, buckets, totals, background)
    lines.pass_over(lines.day >= buckets.edges[count], history.UNFINISHED)
    first = history.first_periods(lines, sales, buckets, background)
    stop = np.where(first < buckets.size, count, 0)
    return sales.records(buckets.edges[: count + 1], first, stop), ledger


def _with_year(lines: Lines, column: Column) -> Column:
    """Joins a column of month or week numbers with a column of years beside it."""
    periods = filter(None, map(period_of, column.values))
    if not lines.has(Field.YEAR) or any(period.year or period.unit == "date" for period in periods):
        return column
    years = lines.field(Field.YEAR).as_texts()
    return column.as_texts().joined(years, lambda period, year: period and f"{year} {period}")


def _read_quantities(
    lines: Lines, pack_size: Floats, are_receipts: Bools
) -> tuple[Floats, Ledger | None]:
    """By line, in units, and negative for a return. Leaves out the lines that are no demand."""
    has_both_ways = lines.has(Field.RECEIVED)
    booked = change_in_stock(lines) if has_both_ways else lines.numbers(Field.QUANTITY)
    booked = lines.in_units(lines.less(booked, Field.CANCELLED), Field.QUANTITY, pack_size)
    moves = lines.kept & ~lines.are(Kind.DRAFT) & ~np.isnan(lines.day) & ~np.isnan(booked)
    lines.pass_over_kinds(lines.are(*history.NO_DEMAND), *history.NO_DEMAND)
    lines.pass_over(are_receipts, OTHER_MOVEMENT)
    lines.refuse_if_none_left("demand")

    is_signed = has_both_ways or _sales_are_negative(lines, booked)
    demand, is_return = -booked if is_signed else booked.copy(), lines.are(Kind.RETURN)
    if is_signed and (demand[lines.kept] < 0).any():
        lines.pass_over(is_return & (demand > 0), "return to the supplier")
    if has_both_ways:
        lines.pass_over(lines.are(*_UNMARKED) & (demand < 0), OTHER_MOVEMENT)
    demand[is_return] = -np.abs(demand[is_return])

    ledger, comes_in = None, lines.are(Kind.RECEIPT) | are_receipts
    if lines.has(Field.BALANCE, Field.RECEIVED) or comes_in.any():
        change = booked
        if not (is_signed and (booked[moves] > 0).any()):
            # The quantity has no sign of its own, so a line of no known direction moves nothing.
            directions = [lines.are(Kind.REVERSAL), comes_in, lines.kept]
            change = np.select(directions, [-np.abs(booked), np.abs(booked), -demand])
        ledger = _ledger(lines, moves, change)
    if lines.has(Field.RETURNED):
        demand -= lines.in_units(lines.sizes(Field.RETURNED), Field.QUANTITY, pack_size)
    return demand, ledger


def _sales_are_negative(lines: Lines, booked: Floats) -> bool:
    """By most lines of sales, or else by most units."""
    sales = lines.kept & lines.are(Kind.SALE)
    judged = booked[sales if sales.any() else lines.kept & lines.are(*_UNMARKED)]
    surplus = np.count_nonzero(judged > 0) - np.count_nonzero(judged < 0)
    return bool((surplus or np.nansum(judged)) < 0)


def _ledger(lines: Lines, moves: Bools, change: Floats) -> Ledger:
    order = np.flatnonzero(moves)
    if np.sign(np.diff(lines.day[order])).sum() < 0:
        order = order[::-1]  # the latest line is first
    order = order[np.argsort(lines.day[order], kind="stable")]
    sku, change, balance = lines.sku[order], change[order], np.full(len(order), np.nan)
    for index in lines.mapped.all(Field.BALANCE):
        balance = lines.table.numbers(lines.table.column(index)).values[order]
        # One that often falls by more than went out is that of one location or lot among several.
        by_sku = np.argsort(sku, kind="stable")
        unexplained = np.diff(balance[by_sku], prepend=np.nan) - change[by_sku]
        falls = (unexplained.round(6) < 0) & (np.diff(sku[by_sku], prepend=-1) == 0)
        is_partial = np.bincount(sku[by_sku], falls) > _MOST_FALLS * np.bincount(sku)
        balance[is_partial[sku]] = np.nan
    return Ledger(sku, lines.day[order], change, balance)


def _leave_out_undated(lines: Lines, dates: Column) -> None:
    before = lines.kept
    lines.leave_out(dates.where(is_blank), "date not recorded", dates)
    lines.leave_out(np.isnan(lines.day), "date cannot be read", dates)
    for sku, lost, total in lines.shares(before & ~lines.kept, before):
        wording = "{} of its {} demand lines had no usable date: see the lines left out."
        if lost > max(_LOST_SHARE * total, 1):
            lines.report.sku_faults[sku] = wording.format(lost, total)
        else:
            lines.report.remark(sku, "lost sales lines", wording, lost, total)
    lines.refuse_if_none_left("demand")


def _pass_over_lines_ahead(lines: Lines) -> None:
    """Open lines that wait for a later day, after a silence, would add weeks of no demand."""
    is_done = lines.kept & ~lines.marked(Kind.OPEN)
    if not is_done.any() or is_done[lines.kept].all():
        return
    days = np.unique(lines.day[lines.kept])
    gaps = np.diff(days, append=np.inf)
    is_silence = gaps >= max(LEAST_SILENCE_DAYS, 2 * np.median(gaps))
    last = days[is_silence & (days >= lines.day[is_done].max())][0]
    lines.pass_over(lines.day > last, "not yet done, and dated ahead")


def _leave_out_misdated(lines: Lines, dates: Column, demand: Floats) -> None:
    """The lines in the future, and the strays."""
    day, before = lines.day, lines.kept
    is_future = before & (day > history.last_possible_day(lines))
    is_past = before & ~is_future
    is_stray = stray_sales(day, is_past)
    # A line of 0 on the first or last day is the planner's word on what the table covers.
    if is_stray.any():
        usual, zeros = day[is_past & ~is_stray], day[is_past & (demand == 0)]
        is_stray &= ~((day < usual.min()) & (day[is_past].min() in zeros))
        is_stray &= ~((day > usual.max()) & (day[is_past].max() in zeros))
    if not (misdated := is_future | is_stray).any():
        return
    dates = lines.table.dates(dates).column
    lines.leave_out(is_future, history.FUTURE, dates)
    lines.leave_out(is_stray, STRAY, dates)
    lines.refuse_if_none_left("demand")
    lines.warn(
        f"left out {counted(int(misdated.sum()), 'line')} dated in the future or far from all the "
        f"others, such as {dates.example(misdated)}. Correct any typing slip."
    )
    for sku, lost, total in lines.shares(misdated, before):
        wording = "{} of {} demand lines had a date in the future or far from all others."
        if lost > _LOST_SHARE * total:
            lines.report.warn([sku], "misdated sales", wording, lost, total)
        else:
            lines.report.remark(sku, "misdated sales", wording, lost, total)


def _buckets(lines: Lines, unit: str, is_return: Bools, background: Background) -> Buckets:
    days = np.unique(lines.day[lines.kept])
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
        return buckets_for(np.sort([days[0], background.earliest, background.latest]), "day")
    if unit == "date" and is_return[lines.kept].any() and not is_return[lines.kept].all():
        # Weekly sales stay weekly, on whatever day their returns were booked.
        grid = buckets_for(np.unique(lines.day[lines.kept & ~is_return]), unit, ending)
        if grid.unit != "day" and grid.edges[0] <= days[0] and days[-1] < grid.edges[-1]:
            return grid
    return buckets_for(days, unit, ending)


def _leave_out_unknown(lines: Lines, demand: Floats) -> None:
    """The lines whose quantity is not known. It becomes NaN, or 0 where that is what is meant."""
    is_unknown = lines.kept & ~(np.abs(demand) <= MAX_QUANTITY)
    if not is_unknown.any():
        return
    before, column = lines.kept, lines.field(Field.QUANTITY)
    is_zero, blank = column.where(history.is_dash), before & column.where(is_blank)
    if lines.settings.blank_demand == "zero":
        is_zero |= blank
    elif (blank & is_unknown).any():
        lines.note(
            "blank quantities were read as unknown. If they mean no sale, give "
            f"{both_names('blank_demand')} as zero."
        )
    demand[is_unknown] = np.where(is_zero[is_unknown], 0, np.nan)
    lines.leave_out(np.isnan(demand) & blank, history.NOT_RECORDED, column)
    lines.leave_out(np.isnan(demand), history.NOT_A_NUMBER, column)
    lines.refuse_if_none_left("demand")
    for sku, lost, total in lines.shares(before & ~lines.kept, before):
        wording = "{} of its {} demand lines had no usable quantity: see the lines left out."
        lines.report.remark(sku, "lost sales lines", wording, lost, total)


def _days_out(lines: Lines, chosen: Bools, period_days: Floats) -> Floats:
    """For these lines: 0 where blank, the whole period for a yes, and NaN where unreadable."""
    field = Field.DAYS_OUT if lines.has(Field.DAYS_OUT) else Field.DAYS_IN
    column = lines.field(field).only(chosen)
    days = lines.table.numbers(column).values
    is_none = column.where(lambda cell: not as_text(cell) or is_unrecorded(cell))
    if field == Field.DAYS_IN:
        return np.where(is_none, 0, (period_days - days).clip(0))
    is_tick = np.isnan(days) | (lines.unit(field) == terms.YES_OR_NO)
    days = np.where(is_tick & column.says("yes"), period_days, days)
    return np.where(is_none | column.says("no"), 0, np.where(days < 0, np.nan, days))
