"""Finding the tables on a sheet: under any titles, side by side or one below another."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from xl_crossover.reading.files.sheet import Sheet
from xl_crossover.reading.tables import heading_rows
from xl_crossover.reading.tables.heading_rows import PERIODS_BEYOND_DOUBT, HeadingRow
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.cells import is_blank
from xl_crossover.reading.values.periods import Period, period_of
from xl_crossover.reading.words import vocabulary
from xl_crossover.settings import Settings

_ROWS_SEARCHED = 100
_TITLE_ROWS = 3  # between a gap and the headings of a further table


class _Header(NamedTuple):
    """A table's headings, from one row or from two."""

    first_row: int
    last_row: int
    cells: Sequence[object]


def tables_on(sheet: Sheet, settings: Settings) -> list[Table]:
    """Of a sheet that is not empty."""
    first = _first_header(sheet, settings)
    if first is None:
        return [likeliest_table(sheet, settings)]
    headers = [first]
    for row in _rows_after_gaps(sheet, first.last_row):
        cells, last = sheet.row(row), headers[-1]
        is_repeat = cells in (sheet.row(last.first_row), sheet.row(last.last_row))
        if row > last.last_row and not is_repeat and _starts_a_table(HeadingRow(cells, settings)):
            headers.append(_header_at(sheet, row, settings))
    ends = [header.first_row for header in headers[1:]] + [len(sheet.codes)]
    return [
        _table(sheet, header, end, positions, settings)
        for header, end in zip(headers, ends, strict=True)
        for positions in _side_by_side(sheet, header, settings)
    ]


def likeliest_table(sheet: Sheet, settings: Settings) -> Table:
    """Where no heading is known: the table under the first row with the most texts or periods."""
    rows = sheet.filled_rows[:_ROWS_SEARCHED].tolist()
    row = max(rows, key=lambda row: _like_headings(sheet.row(row)))
    header, positions = _header_at(sheet, row, settings), range(sheet.codes.shape[1])
    return _table(sheet, header, len(sheet.codes), positions, settings)


def _like_headings(cells: Sequence[object]) -> int:
    periods = sum(period_of(cell) is not None for cell in cells if not _is_wordy(cell))
    return sum(map(_is_wordy, cells)) + (periods if periods >= PERIODS_BEYOND_DOUBT else 0)


def _table(sheet: Sheet, header: _Header, end: int, positions: range, settings: Settings) -> Table:
    top, columns = header.last_row + 1, slice(positions.start, positions.stop)
    rows = top + np.flatnonzero(sheet.filled[top:end, columns].any(axis=1)).astype(np.int32)
    headings = list(header.cells[columns])
    figures = vocabulary.FIGURES.among(headings)
    return Table(sheet, header.last_row, positions, headings, rows, settings, figures)


def _is_wordy(cell: object) -> bool:
    return isinstance(cell, str) and any(letter.isalpha() for letter in cell)


def _first_header(sheet: Sheet, settings: Settings) -> _Header | None:
    without_sku = None
    for row in sheet.filled_rows[:_ROWS_SEARCHED].tolist():
        header = _header_at(sheet, row, settings)
        headings = HeadingRow(header.cells, settings)
        if headings.fit_any():
            if headings.has_sku():
                return header
            without_sku = without_sku or header
    return without_sku


def _header_at(sheet: Sheet, row: int, settings: Settings) -> _Header:
    """The row's cells, joined with those below or above if it has a key and they add to it."""
    cells = sheet.row(row)
    skus = HeadingRow(cells, settings).has(vocabulary.ITEM_CODE, setting="sku")
    # Order headers and receipts may have no SKU, and then the order's number stands in for it.
    skus = skus or set(vocabulary.DESCRIPTION.among(cells) or vocabulary.ORDER_NUMBER.among(cells))
    for top in (row, row - 1):
        if skus and 0 <= top < len(sheet.codes) - 1:
            upper, lower = sheet.row(top), sheet.row(top + 1)
            if joined := heading_rows.joined_headings(upper, lower, min(skus), top == row):
                return _Header(top, top + 1, joined)
    return _Header(row, row, cells)


def _rows_after_gaps(sheet: Sheet, after: int) -> list[int]:
    rows = sheet.filled_rows
    follows_gap = (np.diff(rows) > 1) & (rows[1:] > after)
    starts = rows[1:][follows_gap][:_ROWS_SEARCHED].tolist()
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


def _side_by_side(sheet: Sheet, header: _Header, settings: Settings) -> Iterator[range]:
    """The columns of each table: a blank heading parts two only if each has its own SKU."""
    rows = slice(header.first_row, header.last_row + 1)
    filled = sheet.filled[header.first_row] | sheet.filled[header.last_row]
    starts = []
    for is_filled, group in groupby(range(len(filled)), filled.__getitem__):
        run = list(group)
        headings = HeadingRow(header.cells[run[0] : run[-1] + 1], settings)
        if is_filled and headings.has(vocabulary.ITEM_CODE) and _starts_a_table(headings):
            starts.append(run[0])
    # In a text file, an empty heading that has its delimiter is still a heading.
    present = sheet.codes[rows].any(axis=0) if sheet.delimiter else filled
    for start, stop in pairwise([0, *starts[1:], int(np.flatnonzero(present)[-1]) + 1]):
        yield range(start, stop)
