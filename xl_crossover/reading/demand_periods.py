"""Demand as a period per column, with a line for each SKU."""

from collections.abc import Sequence

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.errors import InputError
from xl_crossover.histories import DemandRecords, LeftOut
from xl_crossover.reading import vocabulary
from xl_crossover.reading.buckets import Buckets, buckets_for, own_periods
from xl_crossover.reading.cells import is_blank, is_unrecorded, shown
from xl_crossover.reading.column import Column
from xl_crossover.reading.demand import (
    UNFINISHED,
    Background,
    begin_at_first_sign_of_life,
    is_dash,
    records,
    whole_periods,
    with_sales_positive,
)
from xl_crossover.reading.demand_dates import read_period_days
from xl_crossover.reading.limits import MAX_QUANTITY, check_extent
from xl_crossover.reading.lines import Lines
from xl_crossover.reading.periods import marks_end, period_of
from xl_crossover.reading.report import counted, listed
from xl_crossover.reading.table import Table
from xl_crossover.settings import both_names


def period_columns(table: Table) -> list[int]:
    """The columns headed by a period. Empty if the table is one of transactions."""
    if table.settings.demand_date or table.settings.demand_quantity:
        return []
    periods = [index for index, heading in enumerate(table.headings) if period_of(heading)]
    is_dated = table.candidates(vocabulary.DEMAND_DATE) and len(periods) < 2
    return [] if is_dated else periods


def read_periods(lines: Lines, indexes: Sequence[int], background: Background) -> DemandRecords:
    lines.refuse_if_none_left("demand")
    indexes, buckets, bucket = _calendar(lines, indexes, background)
    values, blank = _read_cells(lines, indexes)
    blank_is_zero = _blanks_are_zeros(lines, values, blank)
    skus, values, blank = _by_sku(lines, values, blank)

    # From here on there is a column for each bucket. One that the table lacks is all blank.
    length = len(buckets.edges) - 1
    check_extent(lines.table.source, len(skus), length)
    demand, unstated = np.zeros((len(skus), length)), np.ones((len(skus), length), dtype=bool)
    demand[:, bucket], unstated[:, bucket] = values, blank
    stated = np.flatnonzero(~unstated.all(axis=0))
    if not len(stated):
        raise InputError(f"{lines.table.source} has no numbers under its periods.")
    count = whole_periods(lines, buckets, np.nansum(demand, axis=0)[: stated[-1] + 1], background)
    _list_unfinished(lines, [i for i, each in zip(indexes, bucket, strict=True) if each >= count])

    first, stop = _spans(lines, buckets, skus, unstated, blank_is_zero, background)
    if not blank_is_zero:
        # Daily columns leave out weekends and holidays, on which nothing was sold.
        unknown = unstated & (np.isin(np.arange(length), bucket) | (buckets.unit != "day"))
        demand[unknown] = np.nan
    line, column = np.nonzero(demand)
    return records(
        buckets.edges[: count + 1], skus[line], column, demand[line, column], first, stop
    )


def _calendar(
    lines: Lines, indexes: Sequence[int], background: Background
) -> tuple[list[int], Buckets, Ints]:
    """The columns that are periods, not totals of periods; the buckets; and each column's."""
    table = lines.table
    labels = _with_years_above(table, indexes)
    rows = np.full(len(labels), table.header_row + 1)
    headings = Column("headings", table.source, labels, np.arange(len(labels)), rows)
    days, unit = read_period_days(headings, lines, background, in_sequence=True)
    indexes = [index for index, day in zip(indexes, days, strict=True) if not np.isnan(day)]
    days = days[~np.isnan(days)]
    distinct, counts = np.unique(days, return_counts=True)
    if counts.max() > 1:
        twins = [
            table.heading(indexes[i]) for i in np.flatnonzero(days == distinct[counts.argmax()])
        ]
        raise InputError(
            f"{table.source} has more than one column for the same period: {listed(twins)}. "
            "Keep only the quantities, one column for each period."
        )
    buckets = _regular_buckets(table, indexes, distinct, unit)
    others = [h for i, h in enumerate(table.headings) if i not in {*indexes, *lines.key}]
    if others := [heading for heading in others if not is_blank(heading)]:
        lines.report.notes.append(f"{table.source}: not read as periods: {listed(others, most=8)}.")
    if missing := len(buckets.edges) - 1 - len(days):
        lines.report.notes.append(
            f"{table.source} has no column for {counted(missing, buckets.unit)}, which count as "
            f"{'zero' if buckets.unit == 'day' else 'blank'}."
        )
    return indexes, buckets, buckets.of(days)


def _with_years_above(table: Table, indexes: Sequence[int]) -> list[object]:
    """A pivot table has each year once, above the first of its months."""
    above = (
        table.sheet.row(table.header_row - 1) if table.header_row else [None] * table.positions.stop
    )
    labels, year = [], None
    for index in indexes:
        over, own = period_of(above[table.positions[index]]), period_of(table.headings[index])
        year = over.year if over and over.unit == "year" else year
        needs_year = year and own and own.unit != "date" and not own.year
        labels.append(f"{year} {table.heading(index)}" if needs_year else table.headings[index])
    return labels


def _regular_buckets(table: Table, indexes: Sequence[int], days: Floats, unit: str) -> Buckets:
    ending = marks_end(table.headings[indexes[0]])
    buckets, gaps = buckets_for(days, unit, ending), np.diff(days)
    skips_always = (
        len(gaps) and buckets.unit in ("day", "week") and np.diff(buckets.of(days)).min() > 1
    )
    if unit == "date" and skips_always and gaps.max() <= 2 * gaps.min():
        return own_periods(days, ending)
    lone_day = buckets.unit == "day" and len(days) == 1
    if lone_day or len(buckets.edges) - 1 > max(4 * len(days), 12 * (buckets.unit != "day")):
        raise InputError(
            f"{table.source}: the headings {listed(map(table.heading, indexes))} are not a "
            "run of periods. Excel may have turned names such as Jan-24 into days of this year. "
            "Retype them with the year in full, as 2024-01 or 2024-01-08."
        )
    return buckets


def _read_cells(lines: Lines, indexes: Sequence[int]) -> tuple[Floats, Bools]:
    """Lines by periods: the numbers, NaN where unknown and zero where blank; and the blanks."""
    table = lines.table.only(lines.kept)
    cells = table.block(f"{table.heading(indexes[0])} to {table.heading(indexes[-1])}", indexes)
    values = table.numbers(cells).values
    blank = cells.where(is_blank)
    values[blank | cells.where(is_dash)] = 0
    faulty = ~(np.abs(values) <= MAX_QUANTITY)
    values[faulty] = np.nan

    line_skus, names = lines.sku[lines.kept], lines.names.only(lines.kept)
    for cell in np.flatnonzero(faulty).tolist():
        line, period = divmod(cell, len(indexes))
        reason = (
            "demand not recorded" if is_unrecorded(cells.at(cell)) else "demand is not a number"
        )
        detail = f"{table.heading(indexes[period])} is {shown(cells.at(cell))}"
        lines.left_out.append(
            LeftOut(table.source, int(cells.rows[cell]), names.at(line), reason, detail)
        )
    faults = np.bincount(np.repeat(line_skus, len(indexes))[faulty])
    for sku in np.flatnonzero(faults).tolist():
        lines.report.sku_notes[sku].append(
            f"Demand is unknown in {counted(faults[sku], 'period')}: see the lines left out."
        )
    values = with_sales_positive(lines, cells, values)
    return values.reshape(-1, len(indexes)), blank.reshape(-1, len(indexes))


def _blanks_are_zeros(lines: Lines, values: Floats, blank: Bools) -> bool:
    """A table that writes its zeros means something else by a blank. A pivot table does not."""
    given = lines.table.settings.blank_demand
    are_zeros = given == "zero" if given else not ((values == 0) & ~blank).any()
    if blank.any():
        if given:
            reading = f"as {given}, as you chose"
        elif are_zeros:
            reading = "as zero once an item existed, because the table has no zeros"
        else:
            reading = "as no record, not as zero, because the table also has zeros"
        lines.report.notes.append(
            f"{lines.table.source}: blank cells were read {reading}. To change that, give "
            f"{both_names('blank_demand')} as zero or unknown."
        )
    return are_zeros and (bool(given) or bool(blank.any()))


def _by_sku(lines: Lines, values: Floats, blank: Bools) -> tuple[Ints, Floats, Bools]:
    """Adds up the lines of each SKU. A period is blank if it is so on all of them."""
    skus, position, counts = np.unique(
        lines.sku[lines.kept], return_inverse=True, return_counts=True
    )
    if counts.max() == 1:
        return lines.sku[lines.kept], values, blank
    order, starts = np.argsort(position, kind="stable"), np.cumsum(counts) - counts
    repeated = counts[position] > 1
    lines.report.warnings.append(
        f"{lines.table.source} has more than one line for {counted(int((counts > 1).sum()), 'SKU')}"
        f", such as {lines.names.only(lines.kept).example(repeated)}, and they were added up. If "
        "some are forecasts, values or copies, remove them."
    )
    return (
        skus,
        np.add.reduceat(values[order], starts),
        np.logical_and.reduceat(blank[order], starts),
    )


def _spans(
    lines: Lines,
    buckets: Buckets,
    skus: Ints,
    blank: Bools,
    blank_is_zero: bool,
    background: Background,
) -> tuple[Ints, Ints]:
    length = blank.shape[1]
    has_record = ~blank.all(axis=1)
    first = np.full(len(background.first_receipt), length)
    stop = np.zeros(len(first), dtype=np.int64)
    first[skus] = np.where(has_record, np.argmin(blank, axis=1), length)
    if lines.table.settings.blank_demand == "zero":
        first[skus], stop[skus] = 0, length
    elif blank_is_zero:
        first, stop[skus] = begin_at_first_sign_of_life(lines, buckets, first, background), length
    else:
        stop[skus] = np.where(has_record, length - np.argmin(blank[:, ::-1], axis=1), 0)
        for sku in skus[has_record & (stop[skus] < stop.max())].tolist():
            lines.report.sku_notes[sku].append(
                f"No demand is recorded after {buckets.name(stop[sku] - 1)}."
            )
    return first, stop


def _list_unfinished(lines: Lines, indexes: Sequence[int]) -> None:
    table = lines.table
    for index in indexes:
        if not table.is_empty(index):
            detail = f"the whole column {shown(table.heading(index))}"
            lines.left_out.append(
                LeftOut(table.source, table.header_row + 1, "", UNFINISHED, detail)
            )
