"""Rows of a table that are not lines of data: totals, repeated headings, notes and broken rows."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from xl_crossover.arrays import Bools
from xl_crossover.reading.apply.lines import ERROR_CELL, Lines
from xl_crossover.reading.mapping import Content, Field, terms
from xl_crossover.reading.values.cells import error_name, is_blank
from xl_crossover.reading.values.date_spellings import without_time
from xl_crossover.reading.values.totals import (
    is_no_code,
    labelled_totals,
    may_be_a_code,
    speaks_of_total,
)

NO_SKU = "no SKU"
_TOTAL_ROW = "total row"
_NOTE_ROW = "title or note, not a line of the table"


def leave_out_clutter(lines: Lines, real_skus: Collection[str]) -> None:
    """`real_skus` are SKUs, though they read like "Total" or "NULL"."""
    items, date = lines.key[0] if lines.key else lines.names, _date_column(lines)
    is_real = items.where(lambda name: name in real_skus)
    if date is None and np.count_nonzero(items.codes == items.codes[-1]) > 1:
        is_real[-1] &= not speaks_of_total(items.at(-1))  # a list with that SKU and a total too

    lines.pass_over(items.where(lambda name: name == items.heading), "repeated headings")
    if date is not None:
        lines.pass_over(_undated_totals(lines, date), _TOTAL_ROW)
    for index in _label_columns(lines, is_dated=date is not None):
        labels = lines.table.texts(index)
        # SAP marks its totals with stars in a column that has no heading.
        stars_count = index in lines.mapped.key or is_blank(lines.table.headings[index])
        totals = labelled_totals(labels, stars_count) & ~is_real
        if date is not None and totals.any():
            totals &= ~labels.where(may_be_a_code)
        lines.pass_over(totals, _TOTAL_ROW, labels)
    lines.pass_over(_notes(lines), _NOTE_ROW)
    lines.leave_out(lines.table.overlong_lines(), "more cells than headings")
    for part in lines.key:
        lines.leave_out(part.where(error_name), ERROR_CELL, part)
    lines.leave_out(items.where(is_no_code) & ~is_real, NO_SKU, items)


def skus_named_like_clutter(all_lines: Sequence[Lines]) -> set[str]:
    """Those that two tables have, one of them with a date, a description or a supplier.

    Sales and orders may both write NULL for a missing code, so an item list must have it too.
    """
    having: dict[str, dict[str, str]] = defaultdict(dict)  # the content of each table, by name
    real = set()
    for lines in (lines for lines in all_lines if lines.key):
        items, date = lines.key[0], _date_column(lines)
        for name in items.values:
            if not (name and (is_no_code(name) or speaks_of_total(name))):
                continue
            having[name][lines.mapped.name] = lines.mapped.content
            rows = lines.table.only(items.codes == items.values.index(name))
            if date is None:
                is_real = rows.filled[:, lines.mapped.all(Field.DESCRIPTION, Field.SUPPLIER)]
            else:
                is_real = ~np.isnan(rows.rough_days(date))
            if is_real.any():
                real.add(name)
    if any(lines.mapped.content == Content.ITEMS for lines in all_lines):
        real -= {
            name for name in filter(is_no_code, real) if Content.ITEMS not in having[name].values()
        }
    return {name for name in real if len(having[name]) > 1}


def _date_column(lines: Lines) -> int | None:
    """The column in which a real line has a date."""
    dates = [index for field in terms.DATES for index in lines.mapped.all(field)]
    return dates[0] if dates and lines.mapped.content != Content.ITEMS else None


def _label_columns(lines: Lines, is_dated: bool) -> list[int]:
    """Where the word "Total" marks a total. Never the supplier, who may well be called that."""
    mapped = lines.mapped
    if is_dated:
        unheaded = [index for index, heading in enumerate(mapped.headings) if is_blank(heading)]
        return mapped.key + unheaded
    others = mapped.all(Field.DEMAND, Field.SUPPLIER)
    return [index for index in range(len(mapped.headings)) if index not in others]


def _undated_totals(lines: Lines, date: int) -> Bools:
    """With no date it is no line anyway, so any cell that speaks of a total will do."""
    table, width = lines.table, len(lines.table.headings)
    dates = table.column(date).mapped(without_time)
    undated = dates.where(lambda cell: is_blank(cell) or speaks_of_total(cell))
    cells = table.only(undated).block("", range(width))
    undated[undated] = cells.where(speaks_of_total).reshape(-1, width).any(axis=1)
    return undated


def _notes(lines: Lines) -> Bools:
    """A cell alone in its row is a note if it reads like one, or stands apart below the table."""
    table = lines.table
    lone = table.filled.sum(axis=1, dtype=np.int16) == 1
    is_note = np.zeros_like(lone)
    if lone.any() and not lone.all():
        after_gap = np.diff(table.rows, prepend=table.header_row) > 1
        is_below = np.arange(len(lone)) > np.flatnonzero(~lone)[-1]
        stands_apart = np.logical_or.accumulate(is_below & after_gap)
        is_note = lone & (stands_apart | (lines.key[0].where(_is_prose) if lines.key else False))
    if lines.mapped.content == Content.ITEMS:
        # A shop's list has further rows for an item's pictures.
        read = lines.mapped.all(*set(Field) - {Field.IGNORED, Field.KIND})
        is_note |= ~table.filled[:, read].any(axis=1)
    return is_note


def _is_prose(text: str) -> bool:
    return text.count(" ") >= 2 or ": " in text or not any(map(str.isalnum, text))
