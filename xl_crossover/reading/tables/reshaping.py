"""Layouts that are read by putting their cells into a usual one first.

They are a column for each SKU, sales in several tables, and exports that write an order's own
fields once, on the first of its lines.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, filterfalse

import numpy as np

from ..files.sheet import Sheet
from ..limits import MAX_COLUMNS
from ..values.cells import as_text
from ..values.date_spellings import period_of
from ..words import vocabulary
from .table import Table

_SEPARATOR = "/"
_FIELD_THEN_RECORD = re.compile(r"(.+) \((.+)\)")


def turned(table: Table, others: Sequence[Table]) -> Table:
    """A table with a period per row and a column for each SKU of another gets a row for each."""
    if len(table.rows) >= MAX_COLUMNS or len(table.column(0).values) < len(table.rows):
        return table
    headings = set(map(as_text, table.headings[1:])) - {""}
    if table.sample(0).where(period_of).mean() > 1 / 2:
        columns = (other.texts(at) for other in others for at in range(len(other.headings)))
        shared = (headings.intersection(own.values) - {own.heading} for own in columns)
        if any(2 * len(codes) > len(headings) for codes in shared):
            periods, *skus = zip(table.headings, *_lines(table), strict=True)
            return _made_of([["SKU", *periods[1:]], *skus], f"{table.source}, turned", table)
    return table


def stacked(upper: Table, lower: Table) -> Table:
    """Of two tables with the same headings."""
    rows = chain([upper.headings], _lines(upper), _lines(lower))
    return _made_of(rows, f"{upper.source} with {lower.source} below it", upper)


def _lines(table: Table) -> Iterator[Sequence[object]]:
    return zip(*(table.column(index).cells() for index in range(len(table.headings))), strict=True)


def _made_of(rows: Iterable[Sequence[object]], source: str, like: Table) -> Table:
    sheet = Sheet.of(source, rows, like.sheet.date1904, like.sheet.delimiter)
    positions, lines = range(sheet.codes.shape[1]), sheet.filled_rows[1:]
    return Table(sheet, 0, positions, sheet.row(0), lines, like.settings, like.figures)


def with_outer_fields_filled(table: Table) -> Table:
    """A row with nothing but cells such as "Order Lines/..." belongs to the order above it.

    The record that holds the SKU names the lines, in whatever language. A record within that,
    such as "Order Lines/Stock Moves/...", has further rows that belong to the line above.
    """
    headings = _with_records_first([as_text(heading) for heading in table.headings])
    records = {text[: end.end()] for text in headings for end in re.finditer(_SEPARATOR, text)}
    records = {record for record in records if _holds_lines(table, record, headings)}
    as_it_came = table
    for record in sorted(records, key=lambda record: (record.count(_SEPARATOR), record)):
        is_inner = np.array([heading.startswith(record) for heading in headings])
        starts = np.count_nonzero(as_it_came.filled[:, ~is_inner], axis=1) > 0
        if starts.any() and not starts.all():
            outer = np.flatnonzero(~is_inner).tolist()
            if record.count(_SEPARATOR) > 1:
                # A line's quantity counts once, however many deliveries it has.
                figures = vocabulary.FIGURES.among(table.headings)
                outer = [index for index in outer if index not in figures]
            table = table.filled_down(outer, starts)
    return table


def with_statuses_filled(table: Table) -> Table:
    """A shop repeats the order's name on each line, but has its status on the first alone."""
    roles = (vocabulary.STATUS, vocabulary.CANCELLED_FLAG, vocabulary.CANCELLED_ON)
    columns = list({index for role in roles for index in role.among(table.headings)})
    if not columns or table.filled[:, columns].all():
        return table
    numbers = filterfalse(table.is_empty, vocabulary.ORDER_NUMBER.among(table.headings))
    names = table.column(next(numbers, 0)).codes
    starts = np.diff(names, prepend=-1) != 0
    is_named_once = np.count_nonzero(starts) == np.count_nonzero(np.bincount(names))
    if starts.all() or not is_named_once:
        return table
    filled = table.filled
    on_first_alone = np.count_nonzero(filled[~starts], axis=0) == 0
    # Unless some column is on every first line and on no other, a blank may be the line's own.
    if not (on_first_alone & filled[starts].all(axis=0)).any():
        return table
    return table.filled_down([index for index in columns if on_first_alone[index]], starts)


def _with_records_first(headings: list[str]) -> list[str]:
    """ERPNext writes "Quantity (Items)" for "Items/Quantity". A record has several fields."""
    matches = [_FIELD_THEN_RECORD.fullmatch(heading) for heading in headings]
    field_counts = Counter(match[2] for match in matches if match)
    return [
        f"{match[2]}{_SEPARATOR}{match[1]}" if match and field_counts[match[2]] > 1 else heading
        for heading, match in zip(headings, matches, strict=True)
    ]


def _holds_lines(table: Table, record: str, headings: list[str]) -> bool:
    outermost = record.partition(_SEPARATOR)[0] + _SEPARATOR
    inner = [heading for heading in headings if heading.startswith(outermost)]
    fields = [heading.rpartition(_SEPARATOR)[2] for heading in inner]
    is_named = not set(inner).isdisjoint(table.settings.sku or ())
    codes = vocabulary.ITEM_CODE.among([*inner, *fields])
    return is_named or bool(codes or vocabulary.DESCRIPTION.among(fields))
