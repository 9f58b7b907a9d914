"""Finding the tables on a sheet, and telling the orders, the demand and the SKU list apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from xl_crossover.reading.files.sheet import Sheet
from xl_crossover.reading.tables import vocabulary as words
from xl_crossover.reading.tables.headings import Role, named
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.cells import is_blank
from xl_crossover.reading.values.periods import Period, period_of
from xl_crossover.settings import Settings

ORDERS, DEMAND, SKUS = "orders", "demand", "SKU list"
# How well a row of headings fits one of these kinds of table.
_NOT, _PERHAPS, PLAINLY = range(3)

_ROWS_SEARCHED = 100
_TITLE_ROWS = 3  # between a gap and the headings of a further table
_PERIODS_BEYOND_DOUBT = 4


@dataclass(frozen=True)
class _Headings:
    """A row of cells, tried as a table's headings."""

    cells: Sequence[object]
    settings: Settings

    def has(self, *roles: Role, setting: str | None = None) -> set[int]:
        given = getattr(self.settings, setting) if setting else None
        names = [given] if isinstance(given, str) else given or ()
        found = {index for name in names for index in named(name, self.cells)}
        return found.union(*(role.among(self.cells) for role in roles))

    def has_sku(self) -> bool:
        by_word = self.has(words.ITEM_CODE, words.DESCRIPTION, setting="sku")
        return bool(by_word or self.has(setting="demand_sku"))

    def periods(self) -> int:
        return sum(period_of(cell) is not None for cell in self.cells)

    def fit(self, kind: str) -> int:
        return {ORDERS: self._as_orders, DEMAND: self._as_demand, SKUS: self._as_skus}[kind]()

    def fit_any(self) -> bool:
        return any(map(self.fit, (ORDERS, DEMAND, SKUS)))

    def _as_orders(self) -> int:
        ordered = self.has(words.ORDER_DATE, words.ANY_DATE, setting="ordered")
        actual = self.has(words.RECEIPT_DATE, setting="received")
        lead_time = self.has(words.LEAD_TIME, setting="lead_time")
        ends = actual | lead_time | self.has(words.PLANNED_DATE, words.PLANNED_LEAD_TIME)
        if not (lead_time or (ordered and len(ordered | ends) > 1)):
            return _NOT
        plain = ordered and (actual or lead_time) and not self.has(words.CUSTOMER)
        return PLAINLY if plain else _PERHAPS

    def _as_demand(self) -> int:
        if self.periods() >= (2 if self.has_sku() else _PERIODS_BEYOND_DOUBT):
            return PLAINLY if self.has_sku() else _PERHAPS
        dated = self.has(words.DEMAND_DATE, setting="demand_date")
        if not (dated and self.has(words.DEMAND_QUANTITY, setting="demand_quantity")):
            return _NOT
        if self.has(words.CUSTOMER):
            return PLAINLY
        return _PERHAPS if self._as_orders() or self.has(words.SUPPLIER) else PLAINLY

    def _as_skus(self) -> int:
        if not (self.has_sku() and self.has(*words.SKU_LIST.values())):
            return _NOT
        return _PERHAPS if self._as_demand() or self._as_orders() == PLAINLY else PLAINLY


def fit(table: Table, kind: str) -> int:
    return _Headings(table.headings, table.settings).fit(kind)


def has_sku(table: Table) -> bool:
    return _Headings(table.headings, table.settings).has_sku()


def tables_on(sheet: Sheet, settings: Settings) -> list[Table]:
    """The tables on a sheet, under any titles, side by side or one below another."""
    rows = sheet.filled_rows
    first = _first_header(sheet, rows[:_ROWS_SEARCHED].tolist(), settings)
    if first is None:
        return []
    starts = [first]
    after_gap = rows[1:][(np.diff(rows) > 1) & (rows[1:] > first)][:_ROWS_SEARCHED]
    for row in sorted({row + below for row in after_gap.tolist() for below in range(_TITLE_ROWS)}):
        cells = sheet.row(row) if row < len(sheet.codes) else []
        if cells != sheet.row(starts[-1]) and _starts_a_table(_Headings(cells, settings)):
            starts.append(row)
    return [
        Table.under(sheet, row, end, positions, settings)
        for row, end in pairwise([*starts, len(sheet.codes)])
        for positions in _side_by_side(sheet, row, settings)
    ]


def likeliest_table(sheet: Sheet, settings: Settings) -> Table | None:
    """Where no table is recognised: the one under the first row with the most texts."""
    rows = sheet.filled_rows[:_ROWS_SEARCHED].tolist()
    if not rows:
        return None
    row = max(rows, key=lambda row: sum(map(_is_wordy, sheet.row(row))))
    return Table.under(sheet, row, len(sheet.codes), range(sheet.codes.shape[1]), settings)


def _is_wordy(cell: object) -> bool:
    return isinstance(cell, str) and any(letter.isalpha() for letter in cell)


def _first_header(sheet: Sheet, rows: list[int], settings: Settings) -> int | None:
    without_sku = None
    for row in rows:
        headings = _Headings(sheet.row(row), settings)
        if headings.fit_any():
            if headings.has_sku():
                return row
            without_sku = row if without_sku is None else without_sku
    return without_sku


def _starts_a_table(headings: _Headings) -> bool:
    """Stricter than for the first table: an order line too can hold "Item" and some dates."""
    dates = sum(period_of(cell) == Period("date") for cell in headings.cells)
    if 0 < dates < _PERIODS_BEYOND_DOUBT or not headings.has_sku():
        return False
    filled = [cell for cell in headings.cells if not is_blank(cell)]
    plain = all(map(_is_wordy, filled)) or 2 * headings.periods() > len(filled)
    return plain and headings.fit_any()


def _side_by_side(sheet: Sheet, row: int, settings: Settings) -> Iterator[range]:
    """The columns of each table: a blank heading parts two only if each has its own SKU."""
    cells = sheet.row(row)
    starts = []
    for filled, group in groupby(range(len(cells)), sheet.filled[row].__getitem__):
        run = list(group)
        headings = _Headings(cells[run[0] : run[-1] + 1], settings)
        if filled and headings.has(words.ITEM_CODE) and _starts_a_table(headings):
            starts.append(run[0])
    last = np.flatnonzero(sheet.codes[row] if sheet.delimiter else sheet.filled[row])[-1]
    for start, stop in pairwise([0, *starts[1:], int(last) + 1]):
        yield range(start, stop)
