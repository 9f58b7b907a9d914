"""Demand as a period per column, with a line for each SKU."""

from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.errors import InputError
from xl_crossover.histories import DemandRecords, LeftOut
from xl_crossover.reading.apply import history
from xl_crossover.reading.apply.history import Background, Buckets, buckets_for
from xl_crossover.reading.apply.lines import Lines, first_in_group
from xl_crossover.reading.limits import MAX_QUANTITY, check_extent
from xl_crossover.reading.mapping import Field, Kind, terms
from xl_crossover.reading.values.cells import Column, is_blank, is_unrecorded, listed, shown
from xl_crossover.reading.values.date_spellings import marks_end, period_of
from xl_crossover.reading.values.strays import STRAY, stray_sales
from xl_crossover.settings import both_names
from xl_crossover.wording import counted

# A table may skip periods, but past a year's months it must have at least this share of them.
_LEAST_SHARE_PRESENT = 0.25


class _Periods(NamedTuple):
    buckets: Buckets
    columns: list[int]  # those that are used
    bucket_of_column: Ints


def read_periods(lines: Lines, background: Background) -> DemandRecords:
    columns, rows = lines.mapped.period_columns(), lines.kept
    no_sales = (*history.NO_DEMAND, Kind.DAYS_OUT, Kind.DAYS_IN)
    lines.pass_over_kinds(lines.are(*no_sales), *no_sales)
    lines.refuse_if_none_left("demand")
    _warn_of_repeated_skus(lines)
    are_named = period_of(lines.mapped.headings[columns[0]])
    periods = (_named_periods if are_named else _numbered_periods)(lines, columns, background)
    buckets, sku_count = periods.buckets, len(background.first_receipt)
    check_extent(lines.source, int(lines.kept.sum()), buckets.size)

    sales, is_written = _read_cells(lines, periods)
    has_record = np.zeros((sku_count, buckets.size), dtype=bool)
    has_record[sales.sku[is_written], sales.bucket[is_written]] = True
    has_any = has_record.any(axis=1)
    first = np.where(has_any, has_record.argmax(axis=1), buckets.size)
    stop = np.where(has_any, buckets.size - has_record[:, ::-1].argmax(axis=1), 0)
    is_inside = (sales.bucket >= first[sales.sku]) & (sales.bucket < stop[sales.sku])
    blank_is_zero = _blanks_are_zeros(lines, sales.quantity, is_written, is_inside)
    if (days_out := _days_out(lines, rows, periods, sku_count)) is not None:
        sales = history.as_if_in_stock(lines, sales, buckets, days_out)

    # Columns at the end that are still empty have not come yet.
    totals = np.bincount(sales.bucket, np.nan_to_num(sales.quantity))[: stop.max()]
    count = history.whole_periods(lines, buckets, totals.astype(float), background)
    for index, bucket in zip(periods.columns, periods.bucket_of_column, strict=True):
        if count <= bucket < len(totals):
            lines.list_column(index, history.UNFINISHED)

    skus = lines.sku[lines.kept]
    if lines.settings.blank_demand == "zero":
        first[skus], stop[skus] = 0, buckets.size
    elif blank_is_zero:
        # A pivot table, which has blanks after sales too, says no more than its transactions do.
        is_pivot = (has_record[:, :-1] & ~has_record[:, 1:]).any()
        written = sales.only(is_written)
        first = history.first_periods(lines, written, buckets, background, all_new=not is_pivot)
        stop[skus] = buckets.size
    else:
        sales = _with_unknowns(sales, has_record, periods)
    for sku in np.flatnonzero((stop > 0) & (stop < stop.max())).tolist():
        last = buckets.name(stop[sku] - 1)
        lines.report.remark(sku, "demand ends", "No demand is recorded after {}.", last)
    return sales.records(buckets.edges[: count + 1], first, stop)


def _warn_of_repeated_skus(lines: Lines) -> None:
    repeats = lines.kept & ~first_in_group(lines.kept, lines.names.codes)
    if repeats.any() and not lines.has(Field.KIND, Field.SITE):
        skus = counted(len(np.unique(lines.sku[repeats])), "SKU")
        lines.warn(
            f"it has more than one line for {skus}, such as {lines.names.example(repeats)}, and "
            "they were added up. If some are forecasts, values or copies, remove them."
        )


def _named_periods(lines: Lines, columns: list[int], background: Background) -> _Periods:
    table = lines.table
    labels = [table.headings[index] for index in columns]
    rows = np.full(len(labels), table.header_row + 1)
    headings = Column("headings", lines.source, labels, np.arange(len(labels)), rows)
    days, unit = history.read_period_days(headings, lines, background, in_sequence=True)
    is_used = ~np.isnan(days) & ~_misdated(lines, columns, days)
    columns, days = np.array(columns)[is_used].tolist(), days[is_used]
    names = np.array([table.heading(index) for index in columns])

    distinct, counts = np.unique(days, return_counts=True)
    if counts.max() > 1:
        twins = listed(names[days == distinct[counts.argmax()]])
        raise InputError(
            f"{lines.source} has more than one column for the same period: {twins}. Keep only the "
            "quantities, one column for each period."
        )
    buckets = buckets_for(distinct, unit, marks_end(names[0]))
    steps = np.diff(buckets.of(distinct))
    skips_evenly = len(steps) and 1 < steps.min() >= steps.max() / 2
    if unit == "date" and buckets.unit in ("day", "week") and skips_evenly:
        buckets = buckets_for(distinct, "period", marks_end(names[0]))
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
    return _Periods(buckets, columns, buckets.of(days))


def _numbered_periods(lines: Lines, columns: list[int], background: Background) -> _Periods:
    """Under headings that name no period, the columns run from the left up to the export's day."""
    units = {lines.mapped.at(index).unit for index in columns} - {""}
    if len(units) != 1:
        raise InputError(
            f"{lines.source} has several columns of demand, so they are its history. Give them "
            'one unit on the Mapping, such as "per month", or read only one as demand.'
        )
    days_back = (terms.days_in_rate(units.pop()) or 1) * np.arange(len(columns), -1, -1)
    edges = np.round(background.export_day(lines) - days_back)
    return _Periods(Buckets(edges, "period"), columns, np.arange(len(columns)))


def _misdated(lines: Lines, columns: list[int], days: Floats) -> Bools:
    """The columns of forecasts, and those that a pivot table made for a few mistyped dates."""
    is_future = days > history.last_possible_day(lines)
    if (is_future | np.isnan(days)).all():
        raise InputError(f"{lines.source}: all its periods are in the future. Give past demand.")
    table = lines.table.only(lines.kept)
    column_of_cell = np.nonzero(table.filled[:, columns])[1]
    misdated = is_future.copy()
    misdated[column_of_cell[stray_sales(days[column_of_cell], ~is_future[column_of_cell])]] = True

    unused = []
    for position in np.flatnonzero(misdated).tolist():
        if (np.abs(table.rough_numbers(columns[position])) > 0).any():
            lines.list_column(columns[position], history.FUTURE if is_future[position] else STRAY)
            unused.append(table.heading(columns[position]))
    if unused:
        lines.warn(f"periods in the future or far from all others were left out: {listed(unused)}.")
    return misdated


def _read_cells(lines: Lines, periods: _Periods) -> tuple[history.Sales, Bools]:
    """An entry for each cell, row after row, and whether anything is written in it."""
    table, width = lines.table.only(lines.kept), len(periods.columns)
    names = [table.heading(index) for index in periods.columns]
    cells = table.block(f"{names[0]} to {names[-1]}", periods.columns)
    demand, blank = table.numbers(cells).values, cells.where(is_blank)
    if blank.all():
        raise InputError(f"{lines.source} has no numbers under its periods.")
    demand[blank | cells.where(history.is_dash)] = 0
    if np.count_nonzero(demand < 0) > np.count_nonzero(demand > 0):
        demand = -demand  # as a stock ledger books sales

    sku, skus = lines.sku[lines.kept].repeat(width), lines.names.only(lines.kept)
    faulty = np.flatnonzero(~(np.abs(demand) <= MAX_QUANTITY))
    demand[faulty] = np.nan
    for cell in faulty.tolist():
        (line, column), value = divmod(cell, width), cells.at(cell)
        reason = history.NOT_RECORDED if is_unrecorded(value) else history.NOT_A_NUMBER
        row, detail = int(cells.rows[cell]), f"{names[column]} is {shown(value)}"
        lines.left_out.append(LeftOut(lines.source, row, skus.at(line), reason, detail))
    wording = "Demand is unknown in {} period(s): see the lines left out."
    lines.remark_counts(sku[faulty], "unknown demand", wording)
    return history.Sales(sku, np.tile(periods.bucket_of_column, len(table.rows)), demand), ~blank


def _blanks_are_zeros(lines: Lines, demand: Floats, is_written: Bools, is_inside: Bools) -> bool:
    """A table that writes its zeros means something else by a blank. A pivot table does not."""
    given, zeros = lines.settings.blank_demand, np.count_nonzero(is_written & (demand == 0))
    if given or is_written.all():
        return given == "zero"
    reading = "as zero once an item existed, because the table has no zeros"
    if zeros:
        reading = "as no record, not as zero, because the table also has zeros"
    # With more gaps than zeros, the gaps may be zeros too.
    tell = lines.warn if 0 < zeros < np.count_nonzero(is_inside & ~is_written) else lines.note
    tell(
        f"blank cells were read {reading}. To change that, give {both_names('blank_demand')} as "
        "zero or unknown."
    )
    return not zeros


def _with_unknowns(sales: history.Sales, has_record: Bools, periods: _Periods) -> history.Sales:
    is_unknown = ~has_record & has_record.any(axis=1, keepdims=True)
    if periods.buckets.unit == "day":
        # Daily columns skip weekends and holidays, on which nothing was sold.
        is_unknown &= np.isin(np.arange(periods.buckets.size), periods.bucket_of_column)
    sku, bucket = np.nonzero(is_unknown)
    quantity = np.append(sales.quantity, np.full(len(sku), np.nan))
    return history.Sales(np.append(sales.sku, sku), np.append(sales.bucket, bucket), quantity)


def _days_out(lines: Lines, rows: Bools, periods: _Periods, sku_count: int) -> Floats | None:
    """For each cell of demand, from a column beside each period's, or from one of these `rows`."""
    sold = lines.mapped.period_columns()
    for field, kind in ((Field.DAYS_OUT, Kind.DAYS_OUT), (Field.DAYS_IN, Kind.DAYS_IN)):
        beside, chosen = lines.mapped.all(field), rows & lines.are(kind) & (lines.sku >= 0)
        columns = periods.columns
        if len(beside) == len(sold):
            chosen, columns = lines.kept, [beside[sold.index(index)] for index in columns]
        elif not chosen.any():
            for index in beside:  # a total of days, which belongs to no one period
                has_days = lines.kept & (lines.table.rough_numbers(index) > 0)
                history.warn_of_undated_stock_outs(lines, lines.sku[has_days])
            continue
        table = lines.table.only(chosen)
        days = table.numbers(table.block(field, columns)).values.reshape(-1, len(columns))
        if field == Field.DAYS_IN:
            days = np.diff(periods.buckets.edges)[periods.bucket_of_column] - days
        # A blank is no day out, and of a SKU's several rows the worst counts.
        by_sku = np.zeros((sku_count, len(columns)))
        np.fmax.at(by_sku, lines.sku[chosen], days)
        return by_sku[lines.sku[lines.kept]].ravel()
    return None
