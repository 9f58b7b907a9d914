"""Demand as transactions: a line for each sale, or for each SKU and period."""

import re
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats
from xl_crossover.days import as_date
from xl_crossover.errors import InputError
from xl_crossover.histories import DemandRecords
from xl_crossover.reading.demand.buckets import Buckets, buckets_for, daily
from xl_crossover.reading.demand.dates import read_period_days
from xl_crossover.reading.demand.records import (
    NOT_A_NUMBER,
    NOT_RECORDED,
    UNFINISHED,
    Background,
    begin_at_first_sign_of_life,
    is_dash,
    records,
    whole_periods,
    with_sales_positive,
)
from xl_crossover.reading.limits import MAX_QUANTITY
from xl_crossover.reading.tables import vocabulary
from xl_crossover.reading.tables.lines import Lines
from xl_crossover.reading.tables.statuses import leave_out_cancelled
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.cells import as_text, is_blank
from xl_crossover.reading.values.column import Column
from xl_crossover.reading.values.periods import marks_end, period_of
from xl_crossover.reading.values.strays import STRAY, far_from_the_rest
from xl_crossover.settings import both_names
from xl_crossover.wording import counted

# Movements in a stock ledger that are not demand. SAP's 1xx are receipts, 3xx and 4xx transfers,
# 5xx scrap and opening stock, and 7xx stock counts.
_NOT_DEMAND = re.compile(
    r"purchas|transfer|output|.*adj|.*reconcil|einkauf|umlagerung|zugang|abgang|istmeldung"
    r"|[13457]\d\d$",
    re.IGNORECASE,
)
_STRAY_GAP_DAYS = 180
_LOST_SHARE = 0.1  # of a SKU's lines, above which its demand is not known well enough


class TransactionColumns(NamedTuple):
    date: int
    quantity: int

    def roles(self) -> dict[str, int]:
        return self._asdict()


def find_transaction_columns(table: Table) -> TransactionColumns:
    date, quantity = table.given("demand_date"), table.given("demand_quantity")
    if date is None:
        candidates = table.candidates(vocabulary.DEMAND_DATE)
        dated = [i for i in candidates if any(map(period_of, table.sample(i).values[:20]))]
        date = next(iter(dated + candidates), None)
    if date is None:
        raise table.missing(
            "the date of a sale, and none as a period such as Jan-25", "demand_date"
        )
    if quantity is None and (quantity := table.find(vocabulary.DEMAND_QUANTITY)) is None:
        raise table.missing("the quantity sold", "demand_quantity")
    table.refuse_rivals(date, vocabulary.DEMAND_DATE, "demand_date")
    table.refuse_rivals(quantity, vocabulary.DEMAND_QUANTITY, "demand_quantity")
    return TransactionColumns(date, quantity)


def read_transactions(
    lines: Lines, columns: TransactionColumns, background: Background
) -> DemandRecords:
    leave_out_cancelled(lines)
    for index in vocabulary.MOVEMENT.among(lines.table.headings):
        movement = lines.table.texts(index)
        lines.leave_out(
            movement.where(_NOT_DEMAND.match), "stock movement that is not demand", movement
        )
    day, unit = _read_days(lines, columns.date, background)
    buckets = _buckets(lines, columns.date, np.unique(day[lines.kept]), unit, background)
    dated = lines.kept
    quantity = _read_quantities(lines, columns.quantity)
    lines.refuse_if_none_left("demand")

    sku, bucket, quantity = lines.sku[dated], buckets.of(day[dated]), quantity[dated]
    totals = np.bincount(bucket, np.nan_to_num(quantity), len(buckets.edges) - 1).astype(float)
    count = whole_periods(lines, buckets, totals, background)
    lines.leave_out(day >= buckets.edges[count], UNFINISHED)
    lines.report.notes.append(f"A {buckets.unit} with no line for a SKU counts as zero demand.")

    first_record = np.full(len(background.first_receipt), len(totals))
    np.minimum.at(first_record, sku, bucket)
    first = begin_at_first_sign_of_life(lines, buckets, first_record, background.first_receipt)
    stop = np.where(first_record < len(totals), count, 0)
    return records(buckets.edges[: count + 1], sku, bucket, quantity, first, stop)


def _read_days(lines: Lines, index: int, background: Background) -> tuple[Floats, str]:
    column = _with_year(lines, lines.column(index))
    day, unit = read_period_days(column, lines, background)
    before = lines.kept
    lines.leave_out(column.where(is_blank), "date not recorded", column)
    lines.leave_out(np.isnan(day), "date cannot be read", column)
    lines.refuse_if_none_left("demand")
    if (strays := far_from_the_rest(day, lines.kept, _STRAY_GAP_DAYS)).any():
        lines.leave_out(strays, STRAY, lines.table.dates(column).column)
    _report_lost(lines, before & ~lines.kept, before, "date")
    return day, unit


def _with_year(lines: Lines, column: Column) -> Column:
    """Joins a column of month or week numbers with a column of years beside it."""
    index = lines.table.find(vocabulary.YEAR)
    periods = [period_of(value) for value in column.values]
    if index is None or any(each and (each.year or each.unit == "date") for each in periods):
        return column
    years = lines.table.column(index)
    labels = [
        f"{as_text(years.values[year])} {as_text(value)}" if as_text(value) else None
        for year in range(len(years.values))
        for value in column.values
    ]
    codes = years.codes * len(column.values) + column.codes
    return Column.held(column.heading, column.source, labels, codes, column.rows)


def _buckets(lines: Lines, index: int, days: Floats, unit: str, background: Background) -> Buckets:
    table = lines.table
    if len(days) > 1 or unit != "date":
        buckets = buckets_for(days, unit, marks_end(table.headings[index]))
        _warn_of_silence(lines, days)
        return buckets
    if np.isnan(background.latest):
        raise InputError(
            f"{table.source} has only one date, so the time that it covers is unknown. Add lines "
            "with a quantity of 0 on its first and last days."
        )
    lines.report.warnings.append(
        f"{table.source} has only one date, so it was taken to cover the same time as the orders. "
        "If it does not, add lines with a quantity of 0 on its first and last days."
    )
    return daily(min(days[0], background.earliest), max(days[0], background.latest))


def _warn_of_silence(lines: Lines, days: Floats) -> None:
    gaps = np.diff(days)
    if len(gaps) >= 20 and gaps.max() > max(_STRAY_GAP_DAYS / 3, 20 * np.median(gaps)):
        lines.report.warnings.append(
            f"{lines.table.source} has no line for any SKU in the {gaps.max() - 1:.0f} days after "
            f"{as_date(days[np.argmax(gaps)])}, which count as zero demand. Check that the "
            "export is whole."
        )


def _read_quantities(lines: Lines, index: int) -> Floats:
    column, before = lines.column(index), lines.kept
    quantity, unreadable = lines.table.numbers(column)
    if vocabulary.MAYBE_MONEY.rank(column.heading) and not lines.table.settings.demand_quantity:
        lines.report.warnings.append(
            f"{column.name} was read as units sold. If it is money, name the quantity with "
            f"{both_names('demand_quantity')}."
        )
    zero = column.where(is_dash)
    blank = before & np.isnan(quantity) & ~unreadable
    if lines.table.settings.blank_demand == "zero":
        zero |= blank
    elif blank.any():
        lines.report.notes.append(
            f"{column.name}: blank cells were read as unknown. If they mean no sale, give "
            f"{both_names('blank_demand')} as zero."
        )
    quantity[zero] = 0
    lines.leave_out(blank & ~zero, NOT_RECORDED, column)
    lines.leave_out(~(np.abs(quantity) <= MAX_QUANTITY), NOT_A_NUMBER, column)
    quantity[~lines.kept] = np.nan
    _report_lost(lines, before & ~lines.kept, before, "quantity")
    return with_sales_positive(lines, column, quantity)


def _report_lost(lines: Lines, lost: Bools, among: Bools, what: str) -> None:
    """A sale that cannot be dated or counted makes demand look lower than it was."""
    counts, totals = (np.bincount(lines.sku[each]) for each in (lost, among))
    for sku in np.flatnonzero(counts).tolist():
        text = f"{counted(counts[sku], 'demand line')} of {totals[sku]:,} had no usable {what}"
        if what == "date" and counts[sku] > max(_LOST_SHARE * totals[sku], 1):
            lines.report.sku_faults[sku] = f"{text}. Correct them: see the lines left out."
        else:
            lines.report.sku_notes[sku].append(f"{text}: see the lines left out.")
