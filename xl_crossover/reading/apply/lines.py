"""The lines of a table with their SKUs, and the record of which are left out and why."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import product, repeat
from operator import itemgetter
from statistics import mode

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.errors import InputError
from xl_crossover.histories import LeftOut
from xl_crossover.reading.mapping import Field, Kind, terms
from xl_crossover.reading.mapping.decisions import MappedTable, are_among
from xl_crossover.reading.report import Report
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.cells import Column, as_text, is_blank, shown
from xl_crossover.reading.values.dates import ORDER_NAMES, DateColumn, settle_orders
from xl_crossover.reading.values.numbers import (
    DAYS_IN_UNIT,
    PACK,
    PIECE,
    measure_of,
    split_duration,
    unit_named_in,
)

KEY_SEPARATOR = " | "
ONLY_SKU = "(all lines)"

ERROR_CELL = "error in a cell"
OTHER_MOVEMENT = "stock movement of another kind"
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

    def shares(self, chosen: Bools, among: Bools) -> list[tuple[int, int, int]]:
        """Each SKU that has chosen lines, with their number and that of its lines `among` these."""
        if not chosen.any():
            return []
        counts, totals = Counter(self.sku[chosen].tolist()), np.bincount(self.sku[among])
        return [(sku, count, int(totals[sku])) for sku, count in counts.items()]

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
        """The first column that is read so, or all its parts, as in "2025/3/14"."""
        indexes, sign = self.mapped.all(field), "/" if field in terms.DATES else " + "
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

    def less(self, quantity: Floats, field: Field) -> Floats:
        """With what was cancelled or rejected taken off."""
        if not self.has(field):
            return quantity
        return np.where(quantity > 0, (quantity - self.sizes(field)).clip(0), quantity)

    def pack_sizes(self, otherwise: Floats) -> Floats:
        """By line: the table's own, or else those given. A line in pieces has packs of one."""
        own = self.numbers(Field.PACK_SIZE)
        if self.has(Field.UNIT_OF_MEASURE):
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
        self.report.sku_faults |= dict.fromkeys(lacking.tolist(), fault)
        return quantity * np.nan_to_num(size, nan=1)

    def durations(self, field: Field) -> tuple[Column, Floats]:
        """The cells without their units, and the days. A unit in the cell beats one beside it."""
        days = np.zeros(self.count)
        for index in reversed(self.mapped.all(field)):
            usual = self.mapped.at(index).unit or "days"
            in_unit = np.full(self.count, DAYS_IN_UNIT[usual])
            if self.has(Field.LEAD_TIME_UNIT):
                units = self.field(Field.LEAD_TIME_UNIT).mapped(as_text)
                given = units.figures(lambda text: DAYS_IN_UNIT.get(unit_named_in(text), np.nan))
                in_unit = np.where(units.where(bool), given, in_unit)
            split = self.column(index).mapped(partial(split_duration, letters=self.mapped.letters))
            counts, own = split.mapped(itemgetter(0)), split.figures(itemgetter(1))
            part = self.table.numbers(counts).values * np.where(np.isnan(own), in_unit, own)
            days = days + np.where(counts.where(is_blank), 0, part)
        return counts, np.where(self.field(field).where(is_blank), np.nan, days)

    def settled_days(
        self, columns: Sequence[DateColumn], nearby: Callable[[], Iterable[str]]
    ) -> list[Floats]:
        """The days of these columns, with a word on how they were read. See `settle_orders`."""
        for dates in columns:
            dates.refuse_if_times()
            self.report.warnings += filter(None, [dates.mixed_spellings()])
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

    def number_skus(self, positions: Mapping[str, int]) -> None:
        numbers = [positions.get(name, -1) for name in self.names.values]
        self.sku = np.array(numbers, dtype=np.intp)[self.names.codes]


def _sku_names(key: list[Column], table: Table) -> Column:
    if not key:
        codes = np.zeros(len(table.rows), dtype=np.intp)
        return Column("SKU", table.source, [ONLY_SKU], codes, table.rows + 1)
    names = key[0]
    for part in key[1:]:
        names = names.joined(part, lambda item, site: f"{item}{KEY_SEPARATOR}{site or '(blank)'}")
    return names


def grouped(first: Ints, second: Floats | Ints) -> Ints:
    """The same number for lines that agree in both. `first` is never negative."""
    if np.bincount(first).max(initial=0) <= 1:
        return first
    codes = np.unique(second, return_inverse=True)[1]
    return np.unique(first * float(len(codes)) + codes, return_inverse=True)[1]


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
