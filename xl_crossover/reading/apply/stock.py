"""A list's rows by SKU, and its stock added up over the bins, lots and sites of each item."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.days import as_date
from xl_crossover.histories import Lots
from ..limits import MAX_QUANTITY
from ..mapping import Field, Kind, terms
from ..mapping.decisions import are_among
from ..values.cells import Column, as_name, as_text, is_blank, is_unrecorded, likeness, shown
from ..values.date_spellings import Holds, periods_in
from .lines import (
    KEY_SEPARATOR,
    Lines,
    at_several,
    first_in_group,
    first_lines,
    group_total,
    grouped,
)

# What is wrong with a SKU's figure, by SKU: a sentence without its full stop.
Faults = dict[int, str]
STOCK_FIELDS = (
    *(Field.ON_HAND, Field.AVAILABLE, Field.ALLOCATED),
    *(Field.UNUSABLE, Field.BACKORDERS, Field.ON_ORDER),
)
_IN_STOCK = (Field.ON_HAND, Field.AVAILABLE)
# These belong to no bin or lot, so a table may repeat the item's total on each of its rows.
_MAY_BE_REPEATED = (Field.BACKORDERS, Field.ON_ORDER)
_REPEATS_THAT_SHOW_A_HABIT = 3
_NO_STOCK = (Kind.NOT_COUNTED, Kind.DAYS_OUT, Kind.DAYS_IN)
# Quantities that agree to this many decimals are the same, whatever the rounding of their sums.
_DECIMALS = 6
_PLACES = (Field.SITE, Field.BIN_OR_LOT, Field.EXPIRY_DATE, Field.KIND)
# A table with one of these describes items, and a second row is no second pile of stock.
_OF_AN_ITEM_LIST = (
    *(Field.SUPPLIER, Field.LEAD_TIME, Field.DEMAND, Field.CURRENT_LEVEL, Field.REVIEW_DAYS),
    *(Field.SERVICE_LEVEL, Field.FILL_RATE, Field.HOLDING_COST, Field.BACKORDER_COST),
)


def owner_names(lines: Lines, skus: list[str], key_parts: int) -> list[str]:
    """Each SKU's name on this list. One with no site column speaks for the item at every site."""
    lacking = key_parts - len(lines.key)
    return [sku.rsplit(KEY_SEPARATOR, lacking)[0] for sku in skus] if lacking else skus


class ListTable:
    """An "item" here is a name in the list's key. It may have several rows, and several SKUs."""

    def __init__(self, lines: Lines, skus: list[str], key_parts: int) -> None:
        self.lines, self.skus, self._key_parts = lines, skus, key_parts
        self.item = lines.names.codes  # by line

    @cached_property
    def item_of_sku(self) -> Ints:
        """-1 for a SKU that is not on the list."""
        names, listed = self.lines.names.values, np.unique(self.item[self.lines.kept]).tolist()
        items = {names[item]: item for item in listed}
        owners = owner_names(self.lines, self.skus, self._key_parts)
        return np.array([items.get(owner, -1) for owner in owners], dtype=np.intp)

    @property
    def is_shared(self) -> Bools:
        """By SKU: whether its item is other SKUs' too, as when the list has no site."""
        items = self.item_of_sku + 1
        return (items > 0) & (np.bincount(items)[items] > 1)

    def first_line(self, chosen: Bools) -> Ints:
        """By SKU, the first of these lines that is its own, or -1."""
        return np.append(first_lines(chosen & self.lines.kept, self.item), -1)[self.item_of_sku]

    def by_sku(self, of_line: Floats) -> Floats:
        """The figure on each SKU's first line."""
        return np.append(of_line, np.nan)[self.first_line(self.lines.kept)]

    def by_line(self, of_sku: Floats) -> Floats:
        of_item = np.full(len(self.lines.names.values) + 1, np.nan)
        of_item[self.item_of_sku] = of_sku
        return of_item[self.item]

    def texts(self, column: Column) -> list[str]:
        """By SKU, the first that its lines have."""
        cells = [*column.cells(), ""]
        return [cells[line] for line in self.first_line(column.where(bool)).tolist()]

    def successors(self) -> list[str]:
        """By SKU, at its own site. Some systems fill the column with the item itself, or with 0."""
        if not self.lines.has(Field.REPLACED_BY):
            return []
        items = self.texts(self.lines.field(Field.REPLACED_BY).mapped(as_name))
        known = {likeness(sku): sku for sku in self.skus} | {sku: sku for sku in self.skus}
        successors = []
        for sku, item in zip(self.skus, items, strict=True):
            name = item + "".join(sku.partition(KEY_SEPARATOR)[1:])
            name = known.get(name) or known.get(likeness(name), name)
            successors.append(name if item.strip("0-") and name != sku else "")
        return successors

    def skus_on(self, chosen: Bools) -> list[tuple[int, int]]:
        """Each SKU that has any of these lines, with the first of them."""
        first = self.first_line(chosen)
        return [(sku, int(first[sku])) for sku in np.flatnonzero(first >= 0).tolist()]

    def faults(self, column: Column, chosen: Bools, complaint: str) -> Faults:
        """Of the SKUs that have any of these lines. In `complaint`, {} stands for the cell."""
        return {
            sku: f"{place(column, line)} {complaint.format(shown(column.at(line)))}"
            for sku, line in self.skus_on(chosen)
        }

    def disagreements(self, column: Column, values: Floats) -> Faults:
        """For SKUs whose rows give different values."""
        first = first_lines(self.lines.kept, self.item)[self.item]
        differs = (values != values[first]) & ~(np.isnan(values) & np.isnan(values[first]))
        return {
            sku: f"Rows {column.rows[first[line]]} and {column.rows[line]} of {column.source} "
            f"differ in {column.heading}"
            for sku, line in self.skus_on(differs)
        }

    def amounts(self, field: Field) -> tuple[Floats, Faults]:
        return self.one_amount(self.lines.field(field), self.lines.numbers(field))

    def one_amount(self, column: Column, values: Floats) -> tuple[Floats, Faults]:
        """By SKU, a number from 0 up on which its rows agree, or else NaN."""
        is_bad = ~(values >= 0) & ~column.where(lambda cell: is_blank(cell) or is_unrecorded(cell))
        faults = self.disagreements(column, values)
        faults |= self.faults(column, is_bad, "is {}, not a number from 0 up")
        amounts = self.by_sku(values)
        amounts[list(faults)] = np.nan
        return amounts, faults

    def note_unused(self, faults: Faults) -> None:
        for sku, fault in faults.items():
            self.lines.report.remark(sku, "unused figure", "{}, so it was not used.", fault)


def place(column: Column, line: int) -> str:
    return f"{column.heading} in row {column.rows[line]} of {column.source}"


def leave_out_uncounted_rows(lines: Lines) -> None:
    """But an item whose only stock is in a place that does not count keeps a row, with no stock."""
    item, is_out = lines.names.codes, lines.kept & lines.are(*_NO_STOCK)
    keeps_its_row = group_total(lines.kept & ~is_out, item) == 0
    for index in set(lines.mapped.all(Field.KIND)) & set(lines.mapped.values):
        # A column on which no item's rows differ is about items, and not about places.
        if not len(at_several(item[lines.kept], lines.table.texts(index).only(lines.kept))):
            keeps_its_row &= ~are_among(lines.mapped.kinds_by(index), *_NO_STOCK)
    lines.pass_over_kinds(is_out & ~keeps_its_row, *_NO_STOCK)


class Stock:
    """One table's. An item's rows may be piles that add up, or may only repeat each other."""

    def __init__(self, table: ListTable, pack_size: Floats) -> None:
        """`pack_size` is by SKU."""
        self._table, self._lines, lines = table, table.lines, table.lines
        self.faults: Faults = {}  # why a SKU's figures cannot be trusted
        self.lots: Lots | None = None
        fields = [field for field in STOCK_FIELDS if lines.has(field)]
        if lines.has(Field.DATE):
            self._leave_out_earlier_counts()
        self._adds_up = self._sum(lines.kept) > 1  # by line, as are all the arrays below
        if self._adds_up.any() and lines.has(*_OF_AN_ITEM_LIST):
            self._adds_up &= self._sum(self._repeats(lines.mapped.all(*_PLACES))) == 0
        if self._adds_up.any():
            # Two rows alike in every cell may be two pallets, or one exported twice.
            copies = self._adds_up & self._repeats(range(len(lines.table.headings)))
            self._fault(fields[0], copies, "is on a row that repeats another in every cell")

        values = {field: self._read(field, pack_size) for field in fields}
        self.figures = {field: self._total(field, values[field]) for field in fields}  # by SKU
        if lines.has(Field.EXPIRY_DATE) and fields[0] in _IN_STOCK:
            self.lots = self._lots(values[fields[0]] - np.nan_to_num(values.get(Field.UNUSABLE, 0)))
        shared = f"{lines.source} has one stock figure for several sites or variants"
        self.faults |= dict.fromkeys(np.flatnonzero(table.is_shared).tolist(), shared)
        if lines.has(Field.UNIT_OF_MEASURE) and lines.unit(fields[0]) != terms.PACKS:
            units = lines.field(Field.UNIT_OF_MEASURE).mapped(lambda cell: as_text(cell).casefold())
            self.faults |= table.disagreements(units, units.codes.astype(float))

    def _leave_out_earlier_counts(self) -> None:
        """Where one item and place has rows of several dates, the latest date's are the stock."""
        lines, places = self._lines, self._lines.mapped.all(*_PLACES)
        recounts = self._repeats(places) & ~self._repeats(places + lines.mapped.all(Field.DATE))
        if not recounts.any():
            return
        column = lines.field(Field.DATE)
        periods, dates = periods_in(column), lines.table.dates(column)
        day = np.array([period.start() for period in periods])[column.codes]
        if any(period.unit == "date" for period in periods):
            (day,) = lines.settled_days([dates], lines.table.proven_date_orders)
        if np.isnan(latest := np.fmax.reduce(day[lines.kept])):
            self._fault(Field.DATE, recounts, "is {}, which does not show the latest count")
        else:
            lines.pass_over(day != latest, "stock of an earlier date", dates.column)
            lines.note(f"the stock is that of {as_date(latest)}.")

    def _read(self, field: Field, pack_size: Floats) -> Floats:
        """In units. Several columns add up."""
        lines, table, read = self._lines, self._table, []
        for index in lines.mapped.all(field):
            column = lines.column(index)
            values, unreadable = lines.table.numbers(column)
            if unreadable.any():
                values = np.where(column.says("not_stocked"), 0, values)
                unreadable &= np.isnan(values) & ~column.says("nothing")
            is_bad = unreadable | (np.abs(values) > MAX_QUANTITY)
            self.faults |= table.faults(column, is_bad, "is {}, not a quantity")
            if field not in _IN_STOCK:
                self.faults |= table.faults(column, values < 0, "is {}, not a quantity from 0 up")
            if lines.mapped.at(index).unit == terms.PACKS:
                size = lines.pack_sizes(table.by_line(pack_size))
                lacks_size = np.isnan(size) & (np.abs(values) > 0)
                self.faults |= table.faults(column, lacks_size, "is in packs, with no pack size")
                values = values * np.nan_to_num(size, nan=1)
            read.append(values)
        total = np.where(np.isnan(read).all(axis=0), np.nan, np.nansum(read, axis=0))
        return total if field in _MAY_BE_REPEATED else np.where(lines.are(*_NO_STOCK), 0, total)

    def _total(self, field: Field, values: Floats) -> Floats:
        """By SKU."""
        is_stated = self._sum(~np.isnan(values)) > 0
        adds_up = self._adds_up
        if field in _MAY_BE_REPEATED:
            adds_up = adds_up & ~self._repeats_its_total(field, values)
        if field in _IN_STOCK:
            self._fault(field, adds_up & is_stated & np.isnan(values), "is blank")
        must_agree = np.where(adds_up, 0, values)
        self.faults |= self._table.disagreements(self._lines.field(field), must_agree)
        totals = self._sum(np.nan_to_num(values))
        return self._table.by_sku(np.where(adds_up & is_stated, totals, values))

    def _repeats_its_total(self, field: Field, values: Floats) -> Bools:
        """A figure that is the same on all rows of an item counts once, if all items have it so."""
        lines, item = self._lines, self._table.item
        is_alike = self._sum(first_in_group(lines.kept, grouped(item, values))) == 1
        has_figures = lines.kept & self._adds_up & (self._sum(values > 0) > 0)
        if not (has_figures.any() and is_alike[has_figures].all()):
            return np.zeros_like(is_alike)
        lines.note(
            f"{lines.field(field).heading} is the same on all rows of a SKU, and counts once."
        )
        if len(np.unique(item[has_figures])) < _REPEATS_THAT_SHOW_A_HABIT:
            site_count = self._sum(~self._repeats(lines.mapped.all(Field.SITE)))
            is_by_bin = (site_count == 1) & lines.has(Field.SITE, Field.BIN_OR_LOT)
            doubt = "is the same on all its rows, and may be each row's or their total"
            self._fault(field, has_figures & ~is_by_bin, doubt)
        return has_figures

    def _lots(self, quantity: Floats) -> Lots:
        """A lot that is dated by its month, as "05/2027", lasts to the end of it."""
        lines, table = self._lines, self._table
        column = lines.field(Field.EXPIRY_DATE)
        ends = np.array([period.end() for period in periods_in(column)])[column.codes]
        expires = lines.table.earliest_days(column)
        expires[np.isnan(expires)] = ends[np.isnan(expires)]
        is_counted = (self._adds_up & lines.kept) | first_in_group(lines.kept, table.item)
        is_pile = is_counted & (quantity > 0)
        unreadable = is_pile & np.isnan(expires) & (lines.table.dates(column).holds == Holds.OTHER)
        table.note_unused(table.faults(column, unreadable, "is {}, not a date"))
        sku = table.by_line(np.arange(len(table.skus), dtype=float))
        is_dated = is_pile & ~np.isnan(expires + sku)
        return Lots(sku[is_dated].astype(np.intp), quantity[is_dated], expires[is_dated])

    def _fault(self, field: Field, chosen: Bools, complaint: str) -> None:
        self.faults |= self._table.faults(self._lines.field(field), chosen, complaint)

    def _repeats(self, indexes: Sequence[int]) -> Bools:
        """The lines that agree with an earlier one in the item and in these columns."""
        group = grouped(self._table.item, *(self._lines.table.texts(at).codes for at in indexes))
        return self._lines.kept & ~first_in_group(self._lines.kept, group)

    def _sum(self, values: Floats | Bools) -> Floats:
        """Over the rows that each line's item has kept."""
        return group_total(np.where(self._lines.kept, values, 0), self._table.item)


def stock_fields(figures: Mapping[Field, Floats]) -> dict[str, Floats]:
    """By field of SkuList, from the figures of STOCK_FIELDS. Nothing is taken off twice."""
    available, allocated = figures[Field.AVAILABLE], figures[Field.ALLOCATED]
    backorders, on_order = figures[Field.BACKORDERS], figures[Field.ON_ORDER]
    on_hand = figures[Field.ON_HAND] - np.nan_to_num(figures[Field.UNUSABLE])
    promised = (on_hand - available).round(_DECIMALS)
    if (promised < 0).any():
        # More is available than is on hand, so this table's "available" counts what is on order.
        promised = (promised + on_order).round(_DECIMALS)

    from_available = np.isnan(on_hand) & ~np.isnan(available)
    on_hand = np.where(from_available, available + np.nan_to_num(allocated), on_hand)
    promised = np.where(from_available, np.nan_to_num(allocated), promised)

    # What is not available is allocated, unless it is plainly the backorders under another name.
    is_backorders = (promised == backorders) & (available > 0)
    is_implied = np.isnan(allocated) & (promised > 0) & ~is_backorders
    allocated = np.where(is_implied, promised, allocated)
    is_silent = np.isnan(allocated) & np.isnan(backorders)
    owed = np.where(is_silent, np.nan, np.nansum([allocated, backorders], axis=0))
    # Available stock can fall below zero only where all that is owed has been taken off it.
    is_net = (available < 0) & (promised >= 0) & (from_available | (promised > 0))
    owed = np.where(is_net, promised, owed)

    return {"on_hand": on_hand, "backorders": owed, "on_order": on_order}
