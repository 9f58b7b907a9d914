"""What the planner knows and the history does not: the sheet Adjustments, or a file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast, get_args

import numpy as np

from xl_crossover.errors import InputError
from xl_crossover.histories import Adjustment, Change, Histories
from xl_crossover.reading.apply.lines import KEY_SEPARATOR
from xl_crossover.reading.files.sheet import Book
from xl_crossover.reading.limits import MAX_QUANTITY
from xl_crossover.reading.tables.own_sheets import ADJUSTMENTS
from xl_crossover.reading.values.cells import as_text, shown
from xl_crossover.reading.values.column import Column
from xl_crossover.reading.values.dates import DateColumn, settle_orders
from xl_crossover.reading.values.numbers import read_number_column

_CHANGES: tuple[Change, ...] = get_args(Change)


def read_adjustments(main: Book, file: Book | None, histories: Histories) -> list[Adjustment]:
    """An item that is planned for several sites may be named alone, and then means them all."""
    sheet, settings = ADJUSTMENTS.find(main, file), histories.settings
    if not (sheet and (rows := list(ADJUSTMENTS.rows(sheet)))):
        return []

    def column(at: int) -> Column:
        bare = Column.of_argument([cells[at] for _, cells in rows], ADJUSTMENTS.headings[at])
        return replace(bare, source=sheet.name, rows=np.array([number for number, _ in rows]))

    date1904 = settings.date_system == "1904" if settings.date_system else sheet.date1904
    dates = [DateColumn(column(1), date1904), DateColumn(column(2), date1904)]
    first_days, last_days = map(DateColumn.days, dates, settle_orders(dates, settings.date_order))
    amounts = read_number_column(
        column(4), settings.decimal_mark, lambda: "point" if sheet.delimiter == "," else None
    ).values
    skus_of: dict[str, list[str]] = defaultdict(list, {"": [""]})
    for sku in histories.skus:
        for name in dict.fromkeys((sku, sku.partition(KEY_SEPARATOR)[0])):
            skus_of[name].append(sku)

    adjustments = []
    for line, (number, cells) in enumerate(rows):
        name, _, _, word, _, note = map(as_text, cells)
        change = cast(Change, " ".join(word.casefold().split()))
        amount = np.nan if change == "ignore history" else float(amounts[line])
        days = float(first_days[line]), float(last_days[line])
        adjustment = Adjustment(name, *days, change, amount, note, f"{sheet.name}, row {number}")
        if fault := next(_faults(adjustment, cells, skus_of[name]), None):
            raise InputError(f"{adjustment.place}: {fault}.")
        adjustments += [adjustment._replace(sku=sku) for sku in skus_of[name]]
    return adjustments


def _faults(adjustment: Adjustment, cells: Sequence[object], skus: list[str]) -> Iterator[str]:
    sku, first, last, change, amount, _ = map(shown, cells)
    if not skus:
        yield f"no other table has the SKU {sku}. Correct it, or leave it blank for all"
    if np.isnan(adjustment.first_day):
        yield f"From is {first}, which is no date"
    if np.isnan(adjustment.last_day):
        yield f"To is {last}, which is no date"
    if adjustment.last_day < adjustment.first_day:
        yield "To is before From"
    if adjustment.change not in _CHANGES:
        yield f"Change is {change}. Give one of: {', '.join(_CHANGES)}"
    if adjustment.change != "ignore history" and not abs(adjustment.amount) <= MAX_QUANTITY:
        yield f"Amount is {amount}. Give a number"
    if adjustment.change in ("demand factor", "forecast") and adjustment.amount < 0:
        yield f"Amount is {amount}. Give 0 or more"
    if adjustment.change in ("extra demand", "forecast") and len(skus) > 1:
        yield f"{sku} is planned for several sites. Name one, as {shown(skus[0])}"
