"""Finding the tables on a sheet by their headings: under any titles, side by side or stacked.

Headings may take two rows: a unit under a name, years above weeks, "Order" above "Date".
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from xl_crossover.settings import Settings
from .. import lexicon
from ..files.sheet import Sheet
from ..lexicon import spaced, squashed
from ..values.cells import as_text, is_blank, named
from ..values.date_spellings import Period, period_of
from ..values.numbers import MEASURED, PIECE, measure_of, units_by_word
from ..words import vocabulary
from ..words.headings import STATED_DEMAND, STATED_LEAD_TIME, Role, is_listed, statement_of
from .table import Table

ORDERS, DEMAND, SKUS = "orders", "demand", "SKU list"
# How well a row of headings fits one of these kinds of table.
_NOT, _PERHAPS, PLAINLY = range(3)

PERIODS_BEYOND_DOUBT = 4
ROWS_SEARCHED = 100
_TITLE_ROWS = 3  # between a gap and the headings of a further table


@dataclass(frozen=True)
class HeadingRow:
    """A row of cells, or two that were joined, tried as a table's headings."""

    cells: Sequence[object]
    settings: Settings
    first_row: int = 0
    last_row: int = 0

    def has(self, *roles: Role, setting: str | None = None) -> set[int]:
        given = getattr(self.settings, setting) if setting else None
        names = [given] if isinstance(given, str) else given or ()
        found = {index for name in names for index in named(name, self.cells)}
        return found.union(*(role.among(self.cells) for role in roles))

    def has_sku(self) -> bool:
        by_word = self.has(vocabulary.ITEM_CODE, vocabulary.DESCRIPTION, setting="sku")
        return bool(by_word or self.has(setting="demand_sku"))

    def periods(self) -> int:
        return sum(period_of(cell) is not None for cell in self.cells)

    def fit(self, kind: str) -> int:
        return {ORDERS: self._as_orders, DEMAND: self._as_demand, SKUS: self._as_skus}[kind]()

    def fit_any(self) -> bool:
        """Also as order headers, order lines with no dates, or receipts, which may be joined."""
        if any(map(self.fit, (ORDERS, DEMAND, SKUS))):
            return True
        dates = self.has(vocabulary.ORDER_DATE, vocabulary.RECEIPT_DATE, vocabulary.ANY_DATE)
        lines = self.has(vocabulary.QUANTITY, vocabulary.ORDERED_QUANTITY) and self.has_sku()
        return bool(self.has(vocabulary.ORDER_NUMBER) and (dates or lines))

    def _as_orders(self) -> int:
        ordered = self.has(vocabulary.ORDER_DATE, vocabulary.ANY_DATE, setting="ordered")
        actual = self.has(vocabulary.RECEIPT_DATE, setting="received")
        lead_time = self.has(vocabulary.LEAD_TIME, setting="lead_time")
        if not ordered and self.has_sku():
            lead_time |= self.has(STATED_LEAD_TIME, vocabulary.PLANNED_LEAD_TIME)
        ends = actual | lead_time | self.has(vocabulary.PLANNED_DATE, vocabulary.PLANNED_LEAD_TIME)
        if not (lead_time or (ordered and len(ordered | ends) > 1)):
            return _NOT
        if self.has(vocabulary.QUANTITY_OUT):
            actual -= self.has(vocabulary.QUANTITY_IN)  # beside "Issued", "Received" is no date
        plain = ordered and (actual or lead_time) and not self.has(vocabulary.CUSTOMER)
        return PLAINLY if plain else _PERHAPS

    def _as_demand(self) -> int:
        if self.periods() >= (2 if self.has_sku() else PERIODS_BEYOND_DOUBT):
            return PLAINLY if self.has_sku() else _PERHAPS
        dated = self.has(vocabulary.DEMAND_DATE, setting="demand_date")
        quantities = (vocabulary.DEMAND_QUANTITY, vocabulary.QUANTITY_OUT)
        if not (dated and self.has(*quantities, setting="demand_quantity")):
            return _NOT
        if self.has(vocabulary.CUSTOMER):
            return PLAINLY
        return _PERHAPS if self._as_orders() or self.has(vocabulary.SUPPLIER) else PLAINLY

    def _as_skus(self) -> int:
        facts = (*vocabulary.OF_AN_ITEM_LIST, STATED_LEAD_TIME, STATED_DEMAND)
        if not (self.has_sku() and self.has(*facts)):
            return _NOT
        return _PERHAPS if self._as_demand() or self._as_orders() == PLAINLY else PLAINLY


class _Pair(NamedTuple):
    """A column's two cells."""

    above: str  # perhaps from a merged cell that starts further left. Empty if `below` is.
    below: str
    is_group: bool  # the text above stands over several columns
    is_repeated: bool  # the text below stands in several columns


def _joined_headings(
    upper: Sequence[object], lower: Sequence[object], sku_column: int, sku_is_above: bool
) -> list[object] | None:
    """One heading for each column. None if the other row is a title or a line of the table."""
    pairs = _pairs(upper, lower)
    is_title = not any(map(as_text, upper[1:]))  # it starts at the left, with nothing beside it
    if _is_a_line(pairs, sku_column) if sku_is_above else is_title:
        return None
    main, other = (upper, lower) if sku_is_above else (lower, upper)
    headings = [own if as_text(own) else spare for own, spare in zip(main, other, strict=True)]
    adds_to_it = False
    for column, (pair, cell) in enumerate(zip(pairs, lower, strict=True)):
        joined: object = pair.above and _joined(pair)
        # Under a mere caption such as "History", or under nothing, the lower cell is the heading.
        if not joined and sku_is_above and (pair.is_group or not as_text(upper[column])):
            joined = (period_of(cell) or is_listed(pair.below) or statement_of(cell)) and cell
        if joined:
            headings[column], adds_to_it = joined, True
    return headings if adds_to_it else None


def _pairs(upper: Sequence[object], lower: Sequence[object]) -> list[_Pair]:
    """A merged cell has its text in its first column only, so a text above runs on over blanks."""
    texts, above = [], ""
    for top, below in zip(map(as_text, upper), map(as_text, lower), strict=True):
        above = (top or above) if below else ""
        texts.append((above, below))
    times_above = Counter(above for above, _ in texts if above)
    times_below = Counter(below for _, below in texts)
    groups = {above for above, times in times_above.items() if times > 1}
    if any(map(period_of, groups)):  # then so is a year that has only its last month
        groups.update(filter(period_of, times_above))
    return [_Pair(above, below, above in groups, times_below[below] > 1) for above, below in texts]


def _is_a_line(pairs: list[_Pair], sku_column: int) -> bool:
    """Whether the lower row has a SKU, or else numbers that are not periods."""
    sku = pairs[sku_column]
    if sku.above and not is_listed(f"{sku.above} {sku.below}"):
        return True
    numbers = [pair for pair in pairs if pair.below and not _is_wordy(pair.below)]
    if any(pair.above and not pair.is_group for pair in numbers):
        return True
    return not all(period_of(pair.below) or (pair.above and _as_period(pair)) for pair in numbers)


def _joined(pair: _Pair) -> str | None:
    """The two cells as one heading, if together they say more than either."""
    together = f"{pair.above} {pair.below}"
    if period := _as_period(pair):
        return period
    is_caption = pair.is_repeated and not pair.is_group
    if is_caption and period_of(pair.above) and vocabulary.DEMAND_QUANTITY.rank(pair.below):
        return pair.above  # "Qty" under each month
    if is_listed(together) or statement_of(together):
        return together
    turned = f"{pair.below} {pair.above}"  # "Actual" under "Delivery date"
    is_a_date = vocabulary.RECEIPT_DATE.rank(turned) or vocabulary.PLANNED_DATE.rank(turned)
    if pair.is_group and is_a_date and lexicon.has_mark(squashed(pair.above), "date"):
        return turned
    if _is_unit(pair.below) and not pair.is_group:
        return f"{pair.above} ({pair.below.strip('()[]')})"
    is_plan = lexicon.has_mark(squashed(pair.above), "planned") and period_of(pair.below)
    return together if pair.is_group and (pair.is_repeated or is_plan) else None


def _as_period(pair: _Pair) -> str | None:
    """As "2025" above "Jan" is, or "Week" above "3"."""
    own = period_of(pair.below)
    if own and (own.year or own.unit == "date"):
        return None
    if not (pair.is_group or own) or not (period_of(pair.above) or pair.above[0].isalpha()):
        return None  # a number under a year, or a total above a month
    together = f"{pair.above} {pair.below}"
    return together if period_of(together) not in (None, own) else None


def _is_unit(text: str) -> bool:
    if text[0] + text[-1] in ("()", "[]"):
        return True
    return measure_of(spaced(text)) in (PIECE, MEASURED) or squashed(text) in units_by_word()


def tables_on(sheet: Sheet, settings: Settings) -> list[Table]:
    """Of a sheet that is not empty."""
    first = _first_header(sheet, settings)
    if first is None:
        # No heading is known, so they are in the first row with the most texts or periods.
        rows = sheet.filled_rows[:ROWS_SEARCHED].tolist()
        first = _header_at(sheet, max(rows, key=lambda at: _like_headings(sheet.row(at))), settings)
        return [_table(sheet, first, len(sheet.codes), range(sheet.codes.shape[1]))]
    headers = [first]
    for row in _rows_after_gaps(sheet, first.last_row):
        cells, last = sheet.row(row), headers[-1]
        is_repeat = cells in (sheet.row(last.first_row), sheet.row(last.last_row))
        if row > last.last_row and not is_repeat and _starts_a_table(HeadingRow(cells, settings)):
            headers.append(_header_at(sheet, row, settings))
    ends = [header.first_row for header in headers[1:]] + [len(sheet.codes)]
    return [
        _table(sheet, header, end, positions)
        for header, end in zip(headers, ends, strict=True)
        for positions in _side_by_side(sheet, header)
    ]


def _like_headings(cells: Sequence[object]) -> int:
    periods = sum(period_of(cell) is not None for cell in cells if not _is_wordy(cell))
    return sum(map(_is_wordy, cells)) + (periods if periods >= PERIODS_BEYOND_DOUBT else 0)


def _table(sheet: Sheet, header: HeadingRow, end: int, positions: range) -> Table:
    top, columns = header.last_row + 1, slice(positions.start, positions.stop)
    rows = top + np.flatnonzero(sheet.filled[top:end, columns].any(axis=1)).astype(np.int32)
    headings = list(header.cells[columns])
    figures = vocabulary.FIGURES.among(headings)
    return Table(sheet, header.last_row, positions, headings, rows, header.settings, figures)


def _is_wordy(cell: object) -> bool:
    return isinstance(cell, str) and any(letter.isalpha() for letter in cell)


def _first_header(sheet: Sheet, settings: Settings) -> HeadingRow | None:
    without_sku = None
    for row in sheet.filled_rows[:ROWS_SEARCHED].tolist():
        header = _header_at(sheet, row, settings)
        if header.fit_any():
            if header.has_sku():
                return header
            without_sku = without_sku or header
    return without_sku


def _header_at(sheet: Sheet, row: int, settings: Settings) -> HeadingRow:
    """The row's cells, joined with those below or above if it has a key and they add to it."""
    cells = sheet.row(row)
    alone = HeadingRow(cells, settings, row, row)
    skus = alone.has(vocabulary.ITEM_CODE, setting="sku")
    # Order headers and receipts may have no SKU, and then the order's number stands in for it.
    skus = skus or set(vocabulary.DESCRIPTION.among(cells) or vocabulary.ORDER_NUMBER.among(cells))
    for top in (row, row - 1):
        if skus and 0 <= top < len(sheet.codes) - 1:
            upper, lower = sheet.row(top), sheet.row(top + 1)
            if joined := _joined_headings(upper, lower, min(skus), top == row):
                return HeadingRow(joined, settings, top, top + 1)
    return alone


def _rows_after_gaps(sheet: Sheet, after: int) -> list[int]:
    rows = sheet.filled_rows
    follows_gap = (np.diff(rows) > 1) & (rows[1:] > after)
    starts = rows[1:][follows_gap][:ROWS_SEARCHED].tolist()
    near = {start + below for start in starts for below in range(_TITLE_ROWS)}
    return sorted(row for row in near if row < len(sheet.codes))


def _starts_a_table(headings: HeadingRow) -> bool:
    """Stricter than for the first table: an order line too can hold "Item" and some dates."""
    dates = sum(period_of(cell) == Period("date") for cell in headings.cells)
    if 0 < dates < PERIODS_BEYOND_DOUBT or not headings.has_sku():
        return False
    filled = [cell for cell in headings.cells if not is_blank(cell)]
    plain = all(map(_is_wordy, filled)) or 2 * headings.periods() > len(filled)
    return plain and headings.fit_any()


def _side_by_side(sheet: Sheet, header: HeadingRow) -> list[range]:
    """The columns of each table: a blank heading parts two only if each has its own SKU."""
    rows = slice(header.first_row, header.last_row + 1)
    filled = sheet.filled[header.first_row] | sheet.filled[header.last_row]
    starts = []
    for is_filled, group in groupby(range(len(filled)), filled.__getitem__):
        run = list(group)
        headings = HeadingRow(header.cells[run[0] : run[-1] + 1], header.settings)
        if is_filled and headings.has(vocabulary.ITEM_CODE) and _starts_a_table(headings):
            starts.append(run[0])
    # In a text file, an empty heading that has its delimiter is still a heading.
    present = sheet.codes[rows].any(axis=0) if sheet.delimiter else filled
    bounds = [0, *starts[1:], int(np.flatnonzero(present)[-1]) + 1]
    return [range(start, stop) for start, stop in pairwise(bounds)]
