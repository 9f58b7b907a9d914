"""The lines of a table with their SKUs, and the record of which are left out and why."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import product, repeat
from operator import itemgetter
from statistics import mode

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.errors import InputError
from xl_crossover.histories import LeftOut, Report
from ..mapping import Content, Field, Kind, terms
from ..mapping.decisions import MappedTable, are_among
from ..tables.table import Table
from ..values.cells import Column, as_text, error_name, is_blank, shown
from ..values.date_spellings import without_time
from ..values.dates import ORDER_NAMES, DateColumn, settle_orders
from ..values.numbers import DAYS_IN_UNIT, PACK, PIECE, measure_of, split_duration, unit_named_in
from ..values.totals import is_no_code, labelled_totals, speaks_of_total

KEY_SEPARATOR = " | "
ONLY_SKU = "(all lines)"

NO_SKU = "no SKU"
ERROR_CELL = "error in a cell"
OTHER_MOVEMENT = "stock movement of another kind"
_TOTAL_ROW = "total row"
_REASON_OF_KIND = {
    Kind.DRAFT: "draft, not yet placed",
    Kind.NOT_COUNTED: "not counted, by the Mapping",
    Kind.OPEN: "not yet received",
    Kind.DAYS_OUT: "a count of days, and not of sales",
    Kind.DAYS_IN: "a count of days, and not of sales",
}


class Lines:
    """A table's lines. One that is left out keeps its place, so all arrays stay in step."""

    def __init__(self, mapped: MappedTable, report: Report) -> None:
        self.mapped, self.table, self.report = mapped, mapped.table, report
        self.source, self.settings, self.has = self.table.source, self.table.settings, mapped.has
        self.key = [self.table.texts(index) for index in mapped.key]
        self.names = _sku_names(self.key, self.table)
        self.count = len(self.table.rows)
        self.kept: Bools = np.ones(self.count, dtype=bool)
        self.lost: dict[int, str] = {}  # by line, the fault for which it was left out
        self.left_out: list[LeftOut] = []
        self.sku: Ints = np.broadcast_to(-1, self.count)  # set by `number_skus`
        self.day: Floats = np.broadcast_to(np.nan, self.count)  # set when its dates are read
        self.are_receipts = np.broadcast_to(False, self.count)  # in a ledger, the orders' own
        self._kinds = {index: mapped.kinds_by(index) for index in mapped.values}
        self._kind = mapped.kinds()

    def note(self, text: str) -> None:
        self.report.notes.append(f"{self.source}: {text}")

    def warn(self, text: str) -> None:
        self.report.warnings.append(f"{self.source}: {text}")

    def remark_counts(self, skus: Ints, kind: str, wording: str) -> None:
        """Tells each of these SKUs how often it is among them."""
        for sku, count in Counter(skus.tolist()).items():
            self.report.remark(sku, kind, wording, count)

    def losses(self, among: Bools) -> Iterator[tuple[int, int, int, str]]:
        """Each SKU that lost any of these lines: how many, of how many, and the usual reason."""
        reasons = defaultdict(list)
        for line in sorted(line for line in self.lost if among[line]):
            reasons[int(self.sku[line])].append(self.lost[line])
        if reasons:
            kept = np.bincount(self.sku[self.kept], minlength=max(reasons) + 1).tolist()
            for sku, own in reasons.items():
                yield sku, len(own), len(own) + kept[sku], mode(own)

    def are(self, *kinds: Kind) -> Bools:
        """The lines of these kinds, by the column that weighs most."""
        if not self._kinds:
            return np.full(self.count, Kind.COUNTED in kinds)
        return are_among(self._kind, *kinds)

    def marked(self, kind: Kind) -> Bools:
        """The lines that any column calls so."""
        marks = [are_among(kinds, kind) for kinds in self._kinds.values()]
        return np.logical_or.reduce(marks) if marks else np.zeros(self.count, dtype=bool)

    @property
    def closed(self) -> Bools:
        return self.marked(Kind.CLOSED) & ~self.marked(Kind.OPEN)

    def column(self, index: int) -> Column:
        """A column, blank on the lines left out so far, whose cells must not sway its reading."""
        column = self.table.column(index)
        if self.kept.all():
            return column
        codes = np.where(self.kept, column.codes, len(column.values))
        return Column.held(column.heading, self.source, [*column.values, None], codes, column.rows)

    def field(self, field: Field) -> Column:
        """The first column that is read so, or all its parts, as in "2025/3/14". Else blanks."""
        indexes, sign = self.mapped.all(field), "/" if field in terms.DATES else " + "
        if not indexes:
            return Column(field, self.source, [""], np.broadcast_to(0, self.count), self.names.rows)
        if len(indexes) == 1 or field not in (*terms.DATES, Field.LEAD_TIME):
            return self.column(indexes[0])
        parts = (self.column(index).as_texts() for index in self.mapped.all(field, Field.YEAR))
        return reduce(partial(Column.joined, join=lambda *two: sign.join(filter(None, two))), parts)

    def unit(self, field: Field) -> str:
        return self.mapped.at(self.mapped.all(field)[0]).unit if self.has(field) else ""

    def numbers(self, field: Field) -> Floats:
        """NaN where blank or unreadable, or if there is no such column."""
        if not self.has(field):
            return np.broadcast_to(np.nan, self.count)
        return self.table.numbers(self.field(field)).values

    def sizes(self, field: Field) -> Floats:
        """Of a column such as "Qty cancelled": never negative, and 0 where it is silent."""
        return np.abs(np.nan_to_num(self.numbers(field)))

    def less(self, quantity: Floats, field: Field, if_none_is_left: str = "") -> Floats:
        """With what was cancelled or rejected taken off. Given a reason, emptied lines go."""
        if not self.has(field):
            return quantity
        left = np.where(quantity > 0, (quantity - self.sizes(field)).clip(0), quantity)
        if if_none_is_left:
            self.pass_over((quantity > 0) & (left == 0), if_none_is_left)
        return left

    def pack_sizes(self, otherwise: Floats) -> Floats:
        """By line: the table's own, or else those given. A line in pieces has packs of one."""
        own = self.numbers(Field.PACK_SIZE)
        measures = self.field(Field.UNIT_OF_MEASURE).mapped(measure_of)
        if PACK in measures.values:
            own = np.where(measures.where(lambda measure: measure == PIECE), 1, own)
        if self.has(Field.IN_STOCK_UNITS):
            packs, units = self.sizes(Field.QUANTITY), self.sizes(Field.IN_STOCK_UNITS)
            own = np.divide(units, packs, out=np.ones(self.count), where=packs * units > 0)
        return np.where(own > 0, own, otherwise)

    def in_units(self, quantity: Floats, field: Field, pack_size: Floats) -> Floats:
        """`quantity` is in this field's unit, and `pack_size` is by SKU."""
        if self.unit(field) != terms.PACKS:
            return quantity
        size = self.pack_sizes(pack_size[self.sku])
        fault = f"{self.field(field).name} is in packs, and it has no pack size."
        lacking = self.sku[self.kept & np.isnan(size) & (np.abs(quantity) > 0)]
        self.report.sku_faults.update(dict.fromkeys(lacking.tolist(), fault))
        return quantity * np.nan_to_num(size, nan=1)

    def durations(self, field: Field) -> tuple[Column, Floats]:
        """The cells without their units, and the days. A unit in the cell beats one beside it."""
        days, units = np.zeros(self.count), self.field(Field.LEAD_TIME_UNIT).mapped(as_text)
        beside = units.figures(lambda text: DAYS_IN_UNIT.get(unit_named_in(text), np.nan))
        for index in reversed(self.mapped.all(field)):
            usual = DAYS_IN_UNIT[self.mapped.at(index).unit or "days"]
            split = self.column(index).mapped(partial(split_duration, letters=self.mapped.letters))
            counts, own = split.mapped(itemgetter(0)), split.figures(itemgetter(1))
            in_unit = np.select([~np.isnan(own), units.where(bool)], [own, beside], usual)
            days += np.where(counts.where(is_blank), 0, self.table.numbers(counts).values * in_unit)
        return counts, np.where(self.field(field).where(is_blank), np.nan, days)

    def settled_days(
        self, columns: Sequence[DateColumn], nearby: Callable[[], Iterable[str]]
    ) -> list[Floats]:
        """The days of these columns, with a word on how they were read. See `settle_orders`."""
        for dates in columns:
            dates.refuse_if_times()
            self.report.warnings.extend(filter(None, [dates.mixed_spellings()]))
        orders = settle_orders(columns, self.settings.date_order, nearby)
        for dates, order in zip(columns, orders, strict=True):
            if dates.needs_order:
                self.note(f"dates are {ORDER_NAMES[order]}.")
        return list(map(DateColumn.days, columns, orders))

    def leave_out(self, lines: Bools, reason: str, *at_fault: Column) -> None:
        """For a fault, so that the history lacks them."""
        self.lost |= dict.fromkeys(np.flatnonzero(lines & self.kept).tolist(), reason)
        self.pass_over(lines, reason, *at_fault)

    def pass_over(self, lines: Bools, reason: str, *at_fault: Column) -> None:
        """For what they are, so that nothing is lost."""
        chosen = lines & self.kept
        if not chosen.any():
            return
        self.kept = self.kept & ~lines
        skus, cells = self.names.only(chosen), []
        for column in (column.only(chosen) for column in at_fault):
            texts = [f"{column.heading} is {shown(value)}" for value in column.values]
            cells.append(replace(column, values=texts).cells())
        details = map("; ".join, zip(*cells, strict=True)) if cells else repeat("")
        places = repeat(self.source), skus.rows.tolist()
        self.left_out += map(LeftOut, *places, skus.cells(), repeat(reason), details)

    def pass_over_kinds(self, chosen: Bools, *kinds: Kind) -> None:
        """Of the `chosen` lines, those of these kinds, each with the cell that says so."""
        for kind, (index, of_lines) in product(kinds, self._kinds.items()):
            reason = _REASON_OF_KIND.get(kind, OTHER_MOVEMENT)
            self.pass_over(chosen & are_among(of_lines, kind), reason, self.table.texts(index))

    def list_column(self, index: int, reason: str) -> None:
        """Records that a whole column was not used."""
        detail = f"the whole column {shown(self.table.heading(index))}"
        self.left_out.append(LeftOut(self.source, self.table.header_row + 1, "", reason, detail))

    def refuse_if_none_left(self, what: str) -> None:
        if self.kept.any():
            return
        reason = mode(line.reason for line in self.left_out)
        usual = next(line for line in self.left_out if line.reason == reason)
        detail = f" ({usual.detail})" if usual.detail else ""
        raise InputError(
            f"{self.source} has no usable {what}. The commonest cause, as in row "
            f"{usual.row}: {usual.reason}{detail}."
        )

    def rename_items(self, names: Mapping[str, str]) -> None:
        self.key[0] = self.key[0].mapped(lambda name: names.get(name, name))
        self.names = _sku_names(self.key, self.table)

    def sku_names(self) -> list[str]:
        """The SKUs of the lines kept, in order of first appearance."""
        first = first_lines(self.kept, self.names.codes)
        return [self.names.at(line) for line in np.sort(first[first >= 0]).tolist()]

    def number_skus(self, skus: Sequence[str]) -> None:
        position = {name: at for at, name in enumerate(skus)}
        numbers = [position.get(name, -1) for name in self.names.values]
        self.sku = np.array(numbers, dtype=np.intp)[self.names.codes]


def _sku_names(key: list[Column], table: Table) -> Column:
    if not key:
        codes = np.zeros(len(table.rows), dtype=np.intp)
        return Column("SKU", table.source, [ONLY_SKU], codes, table.rows + 1)
    names = key[0]
    for part in key[1:]:
        names = names.joined(part, lambda item, site: f"{item}{KEY_SEPARATOR}{site or '(blank)'}")
    return names


def leave_out_clutter(lines: Lines, real_skus: Collection[str]) -> None:
    """Totals, notes and broken rows. `real_skus` only read like "Total" or "NULL"."""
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
            totals &= ~labels.says("total_or_code")  # as "Sum" may be a code
        lines.pass_over(totals, _TOTAL_ROW, labels)
    lines.pass_over(_notes(lines), "title or note, not a line of the table")
    lines.leave_out(lines.table.overlong_lines(), "more cells than headings")
    for part in lines.key:
        lines.leave_out(part.where(error_name), ERROR_CELL, part)
    lines.leave_out(items.where(is_no_code) & ~is_real, NO_SKU, items)


def skus_named_like_clutter(all_lines: Sequence[Lines]) -> set[str]:
    """Those that two tables have, one of them with a date, a description or a supplier.

    Sales and orders may both write NULL for a missing code, so an item list must have it too.
    """
    tables_with, described = defaultdict(set), set()
    for lines in (lines for lines in all_lines if lines.key):
        mapped, items, date = lines.mapped, lines.key[0], _date_column(lines)
        for code, name in enumerate(items.values):
            if name and (is_no_code(name) or speaks_of_total(name)):
                tables_with[name].add(mapped.name)
                rows = lines.table.only(items.codes == code)
                details = rows.filled[:, mapped.all(Field.DESCRIPTION, Field.SUPPLIER)]
                if (details if date is None else ~np.isnan(rows.rough_days(date))).any():
                    described.add(name)
    real = {name for name in described if len(tables_with[name]) > 1}
    lists = {lines.mapped.name for lines in all_lines if lines.mapped.content == Content.ITEMS}
    return {name for name in real if not (lists and is_no_code(name)) or lists & tables_with[name]}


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


def grouped(group: Ints, *others: Floats | Ints) -> Ints:
    """The same number for lines that agree in all of these. `group` is never negative."""
    for other in others:
        if np.bincount(group).max(initial=0) > 1:
            codes = np.unique(other, return_inverse=True)[1]
            group = np.unique(group * float(len(codes)) + codes, return_inverse=True)[1]
    return group


def extremes(extreme: np.ufunc, values: Floats, group: Ints, group_count: int) -> Floats:
    """For each group, the `np.fmin` or `np.fmax` of its values. NaN if it has none."""
    found = np.full(group_count, np.nan)
    extreme.at(found, group, values)
    return found


def group_total(values: Floats | Bools, group: Ints) -> Floats:
    """For each line, the sum over its group."""
    return np.bincount(group, values).astype(float)[group]


def first_lines(among: Bools, group: Ints) -> Ints:
    """For each group, the first of these lines, or -1."""
    first = np.full(group.max(initial=-1) + 1, -1)
    backwards = np.flatnonzero(among)[::-1]
    first[group[backwards]] = backwards
    return first


def first_in_group(among: Bools, group: Ints) -> Bools:
    """Of these lines, the first in each group."""
    return first_lines(among, group)[group] == np.arange(len(group))


def at_several(items: Ints, sites: Column) -> Ints:
    """The items that appear with more than one site."""
    stated = sites.where(bool)
    first = first_lines(stated, items)[items]
    return np.unique(items[stated & (sites.codes != sites.codes[first])])
