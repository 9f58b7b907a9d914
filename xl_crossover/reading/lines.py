"""The lines of a table with their SKUs, and the record of which are left out and why."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat

import numpy as np

from xl_crossover.arrays import Bools, Ints
from xl_crossover.errors import InputError
from xl_crossover.histories import LeftOut
from xl_crossover.reading import vocabulary
from xl_crossover.reading.cells import as_text, error_name, is_blank, shown
from xl_crossover.reading.column import Column
from xl_crossover.reading.report import Report
from xl_crossover.reading.table import Table

KEY_SEPARATOR = " | "
ONLY_SKU = "(all lines)"
TOTAL_ROW = "total row"

_TOTAL = (
    r"(?:(?:grand|sub|overall)[- ]?)?totals?|(?:gesamt|zwischen|end)?summe|(?:gesamt|teil)?ergebnis"
    r"|(?:ins)?gesamt|(?:overall )?result|sum|average|mittelwert"
)
_TOTAL_ALONE = re.compile(rf"\W*(?:{_TOTAL})\W*(?:\(.*\))?|\*+", re.IGNORECASE)
_TOTAL_OF = re.compile(
    rf"(?:{_TOTAL})(?: for| of| für)?[ :-]+(.+)|(.+?)[ :-]+(?:{_TOTAL}):?", re.IGNORECASE
)
_NO_CODE = {"", "NULL", "N/A", "(blank)", "(Leer)"}
_LONGEST_LABEL = 300


class Lines:
    """A table's lines. One that is left out keeps its place, so all arrays stay in step."""

    def __init__(self, table: Table, key: Sequence[int], report: Report) -> None:
        self.table, self.key, self.report = table, list(key), report
        self.parts = [table.column(index).mapped(as_text) for index in key]
        self.names = _joined(self.parts, table)
        self.kept: Bools = np.ones(len(table.rows), dtype=bool)
        self.left_out: list[LeftOut] = []
        self.sku: Ints = np.full(len(table.rows), -1)  # set by `number_skus`

    def column(self, index: int) -> Column:
        """A column, blank on the lines left out so far, whose cells must not sway its reading."""
        column = self.table.column(index)
        if self.kept.all():
            return column
        codes = np.where(self.kept, column.codes, len(column.values))
        return Column.held(
            column.heading, column.source, [*column.values, None], codes, column.rows
        )

    def leave_out(self, lines: Bools, reason: str, *at_fault: Column) -> None:
        chosen = np.flatnonzero(lines & self.kept)
        if not len(chosen):
            return
        self.kept = self.kept & ~lines
        skus = [self.names.values[code] for code in self.names.codes[chosen].tolist()]
        cells = [_described(column.only(chosen)) for column in at_fault]
        details = map("; ".join, zip(*cells, strict=True)) if cells else repeat("")
        rows = (self.table.rows[chosen] + 1).tolist()
        self.left_out += map(
            LeftOut, repeat(self.table.source), rows, skus, repeat(reason), details
        )

    def sku_names(self) -> list[str]:
        """The SKUs of the lines kept, in order of first appearance."""
        codes = self.names.codes[self.kept]
        first = np.full(len(self.names.values), len(codes))
        np.minimum.at(first, codes, np.arange(len(codes)))
        order = np.argsort(first)[: np.count_nonzero(first < len(codes))]
        return [self.names.values[code] for code in order.tolist()]

    def number_skus(self, positions: dict[str, int]) -> None:
        numbers = [positions.get(name, -1) for name in self.names.values]
        self.sku = np.array(numbers, dtype=np.int64)[self.names.codes]

    def refuse_if_none_left(self, what: str) -> None:
        if not self.kept.any():
            reasons = [line.reason for line in self.left_out]
            usual = self.left_out[reasons.index(max(dict.fromkeys(reasons), key=reasons.count))]
            detail = f" ({usual.detail})" if usual.detail else ""
            raise InputError(
                f"{self.table.source} has no usable {what}. The commonest cause, as in row "
                f"{usual.row}: {usual.reason}{detail}."
            )

    def leave_out_non_data(self, date: int | None, figures: Sequence[int] = ()) -> None:
        """Totals, repeated headings, notes, broken lines and lines with no SKU.

        `date` is the column in which a real line has a date. `figures` are columns of numbers.
        """
        table = self.table
        for part in self.parts[:1]:
            self.leave_out(part.where(part.heading.__eq__), "repeated headings")
        self._leave_out_totals(date, figures)
        lone = table.filled.sum(axis=1) == 1
        if len(table.headings) > 1 and lone.any():
            prose = self.names.where(lambda name: not name or _is_prose(name))
            self.leave_out(lone & prose, "title or note, not a line of the table")
        if table.sheet.delimiter and table.sheet.codes.shape[1] > table.positions.stop:
            beyond = ~table.sheet.codes[table.header_row].astype(bool)
            overlong = table.sheet.filled[:, beyond].any(axis=1)[table.rows]
            self.leave_out(overlong, "more cells than headings")
        for part in self.parts:
            self.leave_out(part.where(error_name), "error in a cell", part)
        for part in self.parts[:1]:
            self.leave_out(part.where(_NO_CODE.__contains__), "no SKU", part)

    def _leave_out_totals(self, date: int | None, figures: Sequence[int]) -> None:
        table = self.table
        # A supplier may well be called Total.
        skipped = {*figures, *vocabulary.SUPPLIER.among(table.headings)}
        labels = [index for index in range(len(table.headings)) if index not in skipped]
        if date is not None:
            undated = table.column(date).where(lambda cell: is_blank(cell) or _names_a_total(cell))
            if undated.any():
                cells = table.only(undated).block("", range(len(table.headings)))
                totals = cells.where(_names_a_total).reshape(-1, len(table.headings))
                totals[:, list(skipped)] &= ~table.filled[undated][:, self.key or [0]].any(axis=1)[
                    :, None
                ]
                undated[undated] = totals.any(axis=1)
                self.leave_out(undated, TOTAL_ROW)
            labels = [
                index for index in labels if index in self.key or is_blank(table.headings[index])
            ]
        for index in labels:
            column = table.column(index)
            stars = index in self.key or is_blank(table.headings[index])
            self.leave_out(_totals_in(column, stars), TOTAL_ROW, column)


def _totals_in(column: Column, stars: bool) -> Bools:
    """ "Total" alone, or "Bolts Total" where "Bolts" is also in the column: not "Total Care"."""
    texts = column.mapped(as_text)
    others = set(texts.values)

    def is_total(text: str) -> bool:
        if not _names_a_total(text):
            return False
        if _TOTAL_ALONE.fullmatch(text):
            return stars or bool(text.strip("*"))
        match = _TOTAL_OF.fullmatch(text)
        return match is not None and (match[1] or match[2]) in others

    return texts.where(is_total)


def _names_a_total(cell: object) -> bool:
    if not isinstance(cell, str) or len(cell) > _LONGEST_LABEL:
        return False
    return bool(_TOTAL_ALONE.fullmatch(cell.strip()) or _TOTAL_OF.fullmatch(cell.strip()))


def _is_prose(text: str) -> bool:
    return text.count(" ") >= 2 or ": " in text or not any(map(str.isalnum, text))


def _described(column: Column) -> list[str]:
    texts = [f"{column.heading} is {shown(value)}" for value in column.values]
    return [texts[code] for code in column.codes.tolist()]


def _joined(parts: list[Column], table: Table) -> Column:
    if not parts:
        codes = np.zeros(len(table.rows), dtype=np.int64)
        return Column("SKU", table.source, [ONLY_SKU], codes, table.rows + 1)
    joined = parts[0]
    for part in parts[1:]:
        pairs, codes = np.unique(joined.codes * len(part.values) + part.codes, return_inverse=True)
        names = [
            joined.values[first]
            and joined.values[first] + KEY_SEPARATOR + (part.values[second] or "(blank)")
            for first, second in (divmod(pair, len(part.values)) for pair in pairs.tolist())
        ]
        joined = replace(joined, values=names, codes=codes)
    return joined
