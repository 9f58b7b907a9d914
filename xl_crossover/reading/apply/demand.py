"""What was sold, from a line for each sale or from a column for each period."""

from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.days import as_date
from xl_crossover.errors import InputError
from xl_crossover.histories import DemandRecords, Ledger, LeftOut, OrderLines
from xl_crossover.settings import both_names
from xl_crossover.wording import counted
from ..limits import MAX_QUANTITY, check_extent
from ..mapping import Field, Kind, terms
from ..new_items import are_new
from ..values.cells import as_text, is_blank, is_unrecorded, shown
from . import periods
from .deliveries import change_in_stock
from .lines import OTHER_MOVEMENT, Lines, first_in_group
from .matching import Movements, transfer_pairs
from .periods import Background, Buckets, PeriodColumns

_NO_DEMAND = (Kind.NOT_COUNTED, Kind.DRAFT, Kind.REVERSAL, Kind.RECEIPT, Kind.TRANSFER)
_UNMARKED = (Kind.COUNTED, Kind.CLOSED, Kind.OPEN)
_NOT_A_NUMBER = "demand is not a number"
_NOT_RECORDED = "demand not recorded"
_UNFINISHED = "in a period that is not over"
_MOST_FALLS = 0.2  # of a SKU's movements
# A first sale is late, and worth a note, if this share of the history comes before it.
_LATE = 0.25
_NEW_ITEM = "new item", "Demand counts from {}: before then it is taken not to have existed."
_SLOW_MOVER = "slow mover", "Taken for a slow mover, not a new item: before {} it had no demand."
# Sales on fewer of a period's days than this say too little to be scaled up to all of it.
_LEAST_SHARE_IN_STOCK = 0.25


class _Sales(NamedTuple):
    """One entry for each line or cell."""

    sku: Ints
    bucket: Ints
    quantity: Floats  # negative for a return, and NaN where it is unknown

    def only(self, chosen: Bools) -> "_Sales":
        return self if chosen.all() else _Sales._make(array[chosen] for array in self)

    def with_unknown(self, sku: Ints, bucket: Ints) -> "_Sales":
        quantity = np.append(self.quantity, np.full(len(sku), np.nan))
        return _Sales(np.append(self.sku, sku), np.append(self.bucket, bucket), quantity)

    def periods_sold(self, sku_count: int, bucket_count: int) -> tuple[Ints, Ints]:
        """By SKU, the first bucket with an entry (or else their count), and how many have one."""
        first, pairs = np.full(sku_count, bucket_count), self.sku * bucket_count + self.bucket
        np.minimum.at(first, self.sku, self.bucket)
        pairs.sort(kind="stable")  # quick, as exports are in order of date or of SKU
        repeats = pairs[1:][pairs[1:] == pairs[:-1]] // bucket_count
        entries = np.bincount(self.sku, minlength=sku_count)
        return first, entries - np.bincount(repeats, minlength=sku_count)

    def records(self, edges: Floats, first: Ints, stop: Ints) -> DemandRecords:
        """With all that lies outside each SKU's span, or past the last edge, cut off."""
        stop = stop.clip(max=len(edges) - 1)
        first = first.clip(max=stop)
        inside = (self.bucket >= first[self.sku]) & (self.bucket < stop[self.sku])
        return DemandRecords(edges, *self.only(inside & (self.quantity != 0)), first, stop)


def read_transactions(lines: Lines, background: Background) -> tuple[DemandRecords, Ledger | None]:
    dates, unit = periods.read_days(lines, background)
    demand, ledger = _read_quantities(lines, background)
    periods.leave_out_undated(lines, dates)
    periods.pass_over_lines_ahead(lines)
    mistyped = periods.leave_out_misdated(lines, dates, demand, background)
    lines.refuse_if_none_left("demand")
    buckets = periods.buckets_of_lines(lines, unit, demand < 0, background)
    dated = lines.kept
    _leave_out_unknown(lines, demand)
    lines.table.forget_columns()

    sales = _Sales(lines.sku, buckets.of(lines.day), demand).only(dated)
    if lines.has(Field.DAYS_OUT, Field.DAYS_IN):
        days_out = _days_out_of_lines(lines, dated, np.diff(buckets.edges)[sales.bucket])
        sales = _as_if_in_stock(lines, sales, buckets, days_out)
    # A period whose demand is unknown must not look unfinished.
    unknowns = np.bincount(sales.bucket[np.isnan(sales.quantity)], minlength=buckets.size)
    totals = np.bincount(sales.bucket, np.nan_to_num(sales.quantity), buckets.size)
    totals = totals + unknowns * totals.sum() / len(sales.sku)
    count = periods.whole_periods(lines, buckets, totals, background)
    lines.pass_over(lines.day >= buckets.edges[count], _UNFINISHED)
    first = _first_periods(lines, sales, buckets, background)
    stop = np.where(first < buckets.size, count, 0)
    if buckets.unit != "day" and len(mistyped):
        # A period that only such a line would have filled is no zero.
        sku, bucket = lines.sku[mistyped], buckets.of(periods.days_meant(lines, mistyped))
        is_filled = np.isin(sku * buckets.size + bucket, sales.sku * buckets.size + sales.bucket)
        sales = sales.with_unknown(sku[~is_filled], bucket[~is_filled])
    return sales.records(buckets.edges[: count + 1], first, stop), ledger


def _read_quantities(lines: Lines, background: Background) -> tuple[Floats, Ledger | None]:
    """By line, in units, and negative for a return. Leaves out the lines that are no demand."""
    has_both_ways, pack_size = lines.has(Field.RECEIVED), background.pack_size
    booked = change_in_stock(lines) if has_both_ways else lines.numbers(Field.QUANTITY)
    booked = lines.in_units(lines.less(booked, Field.CANCELLED), Field.QUANTITY, pack_size)
    moves = lines.kept & ~lines.are(Kind.DRAFT) & ~np.isnan(lines.day) & ~np.isnan(booked)
    lines.pass_over_kinds(lines.are(*_NO_DEMAND), *_NO_DEMAND)
    lines.pass_over(lines.are_receipts, OTHER_MOVEMENT)

    is_signed = has_both_ways or _sales_are_negative(lines, booked)
    demand, is_return = -booked if is_signed else booked.copy(), lines.are(Kind.RETURN)
    if is_signed and (demand[lines.kept] < 0).any():
        lines.pass_over(is_return & (demand > 0), "return to the supplier")
    if has_both_ways:
        lines.pass_over(lines.are(*_UNMARKED) & (demand < 0), OTHER_MOVEMENT)
    demand[is_return] = -np.abs(demand[is_return])

    ledger, comes_in = None, lines.are(Kind.RECEIPT) | lines.are_receipts
    if lines.has(Field.BALANCE, Field.RECEIVED) or comes_in.any():
        change = booked
        if not (is_signed and (booked[moves] > 0).any()):
            # The quantity has no sign of its own, so a line of no known direction moves nothing.
            directions = [lines.are(Kind.REVERSAL), comes_in, lines.kept]
            change = np.select(directions, [-np.abs(booked), np.abs(booked), -demand])
        ledger = _ledger(lines, moves, change)
    if lines.has(Field.SITE):
        arrives = moves & (comes_in | (has_both_ways & (booked > 0))) & ~lines.are(Kind.NOT_COUNTED)
        _pass_over_transfers(lines, demand, arrives & ~lines.are_receipts, background.orders)
    if lines.has(Field.RETURNED):
        demand -= lines.in_units(lines.sizes(Field.RETURNED), Field.QUANTITY, pack_size)
    return demand, ledger


def _sales_are_negative(lines: Lines, booked: Floats) -> bool:
    """By most lines of sales, or else by most units."""
    sales = lines.kept & lines.are(Kind.SALE)
    judged = booked[sales if sales.any() else lines.kept & lines.are(*_UNMARKED)]
    surplus = np.count_nonzero(judged > 0) - np.count_nonzero(judged < 0)
    return bool((surplus or np.nansum(judged)) < 0)


def _pass_over_transfers(lines: Lines, demand: Floats, arrives: Bools, orders: OrderLines) -> None:
    """What goes out at one site and that day arrives at another, but not from a supplier."""
    moves = Movements(lines.sku, lines.day, np.where(arrives, np.abs(demand), -demand))
    arrives = arrives & ~moves.are_among(Movements.of_receipts(orders))
    among = arrives | (lines.kept & (demand > 0))
    sites = lines.table.texts(lines.mapped.all(Field.SITE)[0])
    at_one_site = transfer_pairs(moves, sites.codes, among)
    is_transfer = transfer_pairs(moves, np.zeros_like(lines.sku), among & ~at_one_site)
    lines.pass_over(is_transfer, OTHER_MOVEMENT, sites)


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


def _leave_out_unknown(lines: Lines, demand: Floats) -> None:
    """The lines whose quantity is not known. It becomes NaN, or 0 where that is what is meant."""
    is_unknown = lines.kept & ~(np.abs(demand) <= MAX_QUANTITY)
    if not is_unknown.any():
        return
    before, column = lines.kept, lines.field(Field.QUANTITY)
    is_zero, blank = column.where(_is_dash), before & column.where(is_blank)
    if lines.settings.blank_demand == "zero":
        is_zero |= blank
    elif (blank & is_unknown).any():
        lines.note(
            "blank quantities were read as unknown. If they mean no sale, give "
            f"{both_names('blank_demand')} as zero."
        )
    demand[is_unknown] = np.where(is_zero[is_unknown], 0, np.nan)
    lines.leave_out(np.isnan(demand) & blank, _NOT_RECORDED, column)
    lines.leave_out(np.isnan(demand), _NOT_A_NUMBER, column)
    lines.refuse_if_none_left("demand")
    for sku, lost, total, _ in lines.losses(before):
        wording = "{} of its {} demand lines had no usable quantity: see the lines left out."
        lines.report.remark(sku, "lost sales lines", wording, lost, total)


def read_periods(lines: Lines, background: Background) -> DemandRecords:
    rows, no_sales = lines.kept, (*_NO_DEMAND, Kind.DAYS_OUT, Kind.DAYS_IN)
    lines.pass_over_kinds(lines.are(*no_sales), *no_sales)
    lines.refuse_if_none_left("demand")
    _warn_of_repeated_skus(lines)
    dated = periods.read_headings(lines, background)
    buckets, sku_count = dated.buckets, background.sku_count
    check_extent(lines.source, int(lines.kept.sum()), buckets.size)

    sales, is_written = _read_cells(lines, dated)
    has_record = np.zeros((sku_count, buckets.size), dtype=bool)
    has_record[sales.sku[is_written], sales.bucket[is_written]] = True
    has_any = np.asarray(has_record.any(axis=1))
    first = np.where(has_any, has_record.argmax(axis=1), buckets.size)
    stop = np.where(has_any, buckets.size - has_record[:, ::-1].argmax(axis=1), 0)
    is_inside = (sales.bucket >= first[sales.sku]) & (sales.bucket < stop[sales.sku])
    blank_is_zero = _blanks_are_zeros(lines, sales.quantity, is_written, is_inside)
    sales = _cells_in_stock(lines, sales, dated, rows)

    # Columns at the end that are still empty have not come yet.
    totals = np.bincount(sales.bucket, np.nan_to_num(sales.quantity))[: stop.max()]
    count = periods.whole_periods(lines, buckets, totals.astype(float), background)
    for index, bucket in zip(dated.indexes, dated.bucket_of_column, strict=True):
        if count <= bucket < len(totals):
            lines.list_column(index, _UNFINISHED)

    skus = lines.sku[lines.kept]
    if lines.settings.blank_demand == "zero":
        first[skus], stop[skus] = 0, buckets.size
    elif blank_is_zero:
        # A pivot table, which has blanks after sales too, says no more than its transactions do.
        is_pivot = (has_record[:, :-1] & ~has_record[:, 1:]).any()
        written = sales.only(is_written)
        first = _first_periods(lines, written, buckets, background, all_new=not is_pivot)
        stop[skus] = buckets.size
    else:
        is_unknown = ~has_record & has_any[:, None]
        if buckets.unit == "day":
            # Daily columns skip weekends and holidays, on which nothing was sold.
            is_unknown &= np.isin(np.arange(buckets.size), dated.bucket_of_column)
        sales = sales.with_unknown(*np.nonzero(is_unknown))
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


def _read_cells(lines: Lines, dated: PeriodColumns) -> tuple[_Sales, Bools]:
    """An entry for each cell, row after row, and whether anything is written in it."""
    table, width = lines.table.only(lines.kept), len(dated.indexes)
    names = [table.heading(index) for index in dated.indexes]
    cells = table.block(f"{names[0]} to {names[-1]}", dated.indexes)
    demand, blank = table.numbers(cells).values, cells.where(is_blank)
    if blank.all():
        raise InputError(f"{lines.source} has no numbers under its periods.")
    demand[blank | cells.where(_is_dash)] = 0
    if np.count_nonzero(demand < 0) > np.count_nonzero(demand > 0):
        demand = -demand  # as a stock ledger books sales

    sku, skus = lines.sku[lines.kept].repeat(width), lines.names.only(lines.kept)
    faulty = np.flatnonzero(~(np.abs(demand) <= MAX_QUANTITY))
    demand[faulty] = np.nan
    for cell in faulty.tolist():
        (line, column), value = divmod(cell, width), cells.at(cell)
        reason = _NOT_RECORDED if is_unrecorded(value) else _NOT_A_NUMBER
        row, detail = int(cells.rows[cell]), f"{names[column]} is {shown(value)}"
        lines.left_out.append(LeftOut(lines.source, row, skus.at(line), reason, detail))
    wording = "Demand is unknown in {} period(s): see the lines left out."
    lines.remark_counts(sku[faulty], "unknown demand", wording)
    return _Sales(sku, np.tile(dated.bucket_of_column, len(table.rows)), demand), ~blank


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


def _is_dash(cell: object) -> bool:
    """Excel's accounting format shows a zero so, and saves it so in CSV."""
    return as_text(cell) in ("-", "–", "—")


def _days_out_of_lines(lines: Lines, chosen: Bools, period_days: Floats) -> Floats:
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


def _cells_in_stock(lines: Lines, sales: _Sales, dated: PeriodColumns, rows: Bools) -> _Sales:
    """The days out are in a column beside each period's, or in one of these `rows`."""
    sold = lines.mapped.period_columns()
    for field, kind in ((Field.DAYS_OUT, Kind.DAYS_OUT), (Field.DAYS_IN, Kind.DAYS_IN)):
        beside, chosen = lines.mapped.all(field), rows & lines.are(kind) & (lines.sku >= 0)
        columns = dated.indexes
        if len(beside) == len(sold):
            chosen, columns = lines.kept, [beside[sold.index(index)] for index in columns]
        elif not chosen.any():
            for index in beside:  # a total of days, which belongs to no one period
                has_days = lines.kept & (lines.table.rough_numbers(index) > 0)
                _warn_of_undated_stock_outs(lines, lines.sku[has_days])
            continue
        table = lines.table.only(chosen)
        days = table.numbers(table.block(field, columns)).values.reshape(-1, len(columns))
        if field == Field.DAYS_IN:
            days = np.diff(dated.buckets.edges)[dated.bucket_of_column] - days
        # A blank is no day out, and of a SKU's several rows the worst counts.
        by_sku = np.zeros((lines.sku.max() + 1, len(columns)))
        np.fmax.at(by_sku, lines.sku[chosen], days)
        return _as_if_in_stock(lines, sales, dated.buckets, by_sku[lines.sku[lines.kept]].ravel())
    return sales


def _as_if_in_stock(lines: Lines, sales: _Sales, buckets: Buckets, days_out: Floats) -> _Sales:
    """What each entry would have sold with stock on every day. NaN where that cannot be told."""
    if buckets.unit == "day" and (days_out > 1).any():
        _warn_of_undated_stock_outs(lines, sales.sku[days_out > 1])
        return sales
    share_in_stock = 1 - days_out / np.diff(buckets.edges)[sales.bucket]
    is_known = share_in_stock >= _LEAST_SHARE_IN_STOCK
    demand = sales.quantity / np.where(is_known, share_in_stock, np.nan)
    # An item that is counted stays in whole units.
    is_measured = np.bincount(sales.sku, sales.quantity % 1 > 0) > 0
    wording = "Demand allows for the days out of stock in {} period(s)."
    lines.remark_counts(sales.sku[days_out != 0], "days out of stock", wording)
    return sales._replace(quantity=np.where(is_measured[sales.sku], demand, demand.round()))


def _warn_of_undated_stock_outs(lines: Lines, skus: Ints) -> None:
    if len(skus):
        lines.warn(
            "it does not say in which weeks or months the days out of stock were, so demand may "
            "be too low. Give them for each SKU and period."
        )
        wording = "its days out of stock have no period."
        lines.report.warn(np.unique(skus), "undated stock-outs", wording)


def _first_periods(
    lines: Lines, sales: _Sales, buckets: Buckets, background: Background, all_new: bool = False
) -> Ints:
    """By SKU, where its history starts: a new item's at its first sale or earlier receipt.

    With `all_new`, the table itself marks new items, by the blanks that lead their rows.
    """
    sku_count, given = background.sku_count, lines.settings.late_first_sale
    first_sale, selling = sales.periods_sold(sku_count, buckets.size)
    has_sold = selling > 0
    first_receipt = buckets.of(background.first_receipt).clip(0)
    first = first_sale if all_new else np.minimum(first_sale, first_receipt)
    is_new = np.full(sku_count, given != "slow")
    if not (given or all_new):
        units = np.bincount(sales.sku, np.nan_to_num(sales.quantity), sku_count)
        # A receipt before the first sale shows a launch, however little was then sold.
        evidence = np.where(first < first_sale, np.inf, units)[has_sold]
        is_new[has_sold] = are_new(first[has_sold], selling[has_sold], evidence, buckets.size)

    late = np.flatnonzero(has_sold & (first > _LATE * buckets.size))
    for sku in late.tolist():
        kind, wording = _NEW_ITEM if is_new[sku] else _SLOW_MOVER
        lines.report.remark(sku, kind, wording, str(as_date(buckets.edges[first[sku]])))
    if len(late) and not given:
        new = np.count_nonzero(is_new[late])
        lines.note(
            f"of the SKUs that first sell late, {new:,} were taken for new and {len(late) - new:,} "
            f"for slow. To decide yourself, give {both_names('late_first_sale')}."
        )
    return np.where(has_sold, np.where(is_new, first, 0), buckets.size)
