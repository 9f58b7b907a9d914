"""Lists to one SkuList: descriptions, costs, targets, stated figures and stock."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from xl_crossover.arrays import Floats
from xl_crossover.errors import InputError
from xl_crossover.histories import Lots, Report, SkuList
from xl_crossover.settings import TARGETS
from ..limits import MAX_LEAD_DAYS, MAX_QUANTITY
from ..mapping import Content, Field, Kind, terms
from ..values import numbers
from ..values.cells import Column, as_name, as_text, error_name, is_unrecorded
from ..values.numbers import DAYS_IN_UNIT
from ..values.setting_values import parse_value
from .lines import Lines, first_in_group, group_total
from .stock import STOCK_FIELDS, Faults, ListTable, Stock, place, stock_fields

# Each is a setting too, of the same name.
_TARGETS = {Field(name.replace("_", " ")): name for name in (*TARGETS, "review_days")}
# Of boxes and rolls it is not known: some firms sell part of one.
_WHOLE_UNITS: dict[str | None, float] = {numbers.PIECE: 1, numbers.MEASURED: 0}
_FILLERS = ("NULL", "\\N")  # that a database writes for an empty text


class ItemFacts:
    """Gathers the fields of a SkuList. Where tables overlap, the earlier is used."""

    def __init__(self, tables: Sequence[ListTable], sku_count: int, report: Report) -> None:
        self._tables, self._sku_count, self._report = tables, sku_count, report
        self._figures: dict[str, Floats] = defaultdict(lambda: np.full(sku_count, np.nan))
        self._texts: dict[str, list[str]] = defaultdict(lambda: [""] * sku_count)
        self._order_faults: Faults = {}  # why a SKU can get no order quantity
        for table in (table for table in tables if table.lines.has(Field.PACK_SIZE)):
            self._fill(pack_size=self._term(table, Field.PACK_SIZE))
        self.pack_size = self._figures["pack_size"]

    def read(self, dated: Sequence[Lines], drafted: Floats) -> tuple[SkuList | None, Lots | None]:
        """`dated` are the orders and the sales, which fill in what no list says."""
        self._fill(drafted=np.where(drafted > 0, drafted, np.nan))
        with_stock = (table for table in self._tables if table.lines.has(*STOCK_FIELDS))
        lots = [lots for lots in map(self._read_stock, with_stock) if lots is not None]
        for table in self._tables:
            self._read_list(table)
        for lines in reversed(dated):
            if lines.mapped.content != Content.ITEMS:
                self._read_latest_lines(lines)
        for table in self._tables:
            self._fill(minimum_order=self._minimum_order(table))
            if not table.lines.has(*STOCK_FIELDS):
                repeats = ~first_in_group(table.lines.kept, table.item)
                table.lines.pass_over(repeats, "SKU is already on the list")

        has_stock = self._figures.keys() & {Field.ON_HAND, Field.AVAILABLE}
        unknown = np.full(self._sku_count, np.nan)
        stock = {field: self._figures.pop(field, unknown) for field in STOCK_FIELDS}
        self._figures |= stock_fields(stock)
        for sku, fault in sorted(self._order_faults.items()):
            self._figures["on_hand"][sku] = np.nan
            if has_stock:
                self._report.remark(sku, "no order quantity", "No order quantity: {}.", fault)
            else:
                self._tables[0].note_unused({sku: fault})
        is_silent = np.isnan(list(self._figures.values())).all() and not self._texts
        fields: dict[str, Any] = self._figures | self._texts
        sku_list = None if is_silent and not self._tables else SkuList.of(self._sku_count, **fields)
        return sku_list, Lots(*map(np.concatenate, zip(*lots, strict=True))) if lots else None

    def _fill(self, **figures: Floats) -> None:
        """Where the first is still unknown. The others go with it, or they would not fit it."""
        is_gap = np.isnan(self._figures[next(iter(figures))])
        for name, values in figures.items():
            self._figures[name] = np.where(is_gap, values, self._figures[name])

    def _fill_texts(self, name: str, texts: list[str]) -> None:
        if any(texts):
            texts = [text.upper() for text in texts] if name == "currency" else texts
            pairs = zip(self._texts[name], texts, strict=True)
            self._texts[name] = [earlier or later for earlier, later in pairs]

    def _read_stock(self, table: ListTable) -> Lots | None:
        """Gives the lots of the SKUs whose stock no earlier table has."""
        stock, has_stock = Stock(table, self.pack_size), np.zeros(self._sku_count, dtype=bool)
        for field in self._figures.keys() & {Field.ON_HAND, Field.AVAILABLE}:
            has_stock |= ~np.isnan(self._figures[field])
        for field, own in stock.figures.items():
            earlier = self._figures[field]
            differs = np.flatnonzero(~np.isclose(own, earlier) & ~np.isnan(own + earlier))
            fault = f"{table.lines.field(field).name} differs from the other list"
            self._order_faults |= dict.fromkeys(differs.tolist(), fault)
            self._fill(**{field: own})
        self._order_faults |= stock.faults
        lots = stock.lots
        return lots and Lots._make(column[~has_stock[lots.sku]] for column in lots)

    def _read_list(self, table: ListTable) -> None:
        lines = table.lines
        for name, field, text_of in (
            ("description", Field.DESCRIPTION, _as_description),
            ("supplier", Field.SUPPLIER, as_name),
            ("currency", Field.CURRENCY, as_name),
            ("currency", Field.UNIT_COST, numbers.currency_in),
        ):
            self._fill_texts(name, table.texts(lines.field(field).mapped(text_of)))
        self._fill_texts("replaced_by", table.successors())
        for field in filter(lines.has, _TARGETS):
            self._fill(**{_TARGETS[field]: _target(table, field)})
        cost, faults = table.amounts(Field.UNIT_COST)
        table.note_unused(faults)
        cost /= np.fmax(table.amounts(Field.PRICE_UNIT)[0], 1)
        self._fill(unit_cost=cost / self._units_in(table, Field.UNIT_COST))
        if lines.has(Field.CURRENT_LEVEL):
            self._fill(current_level=self._current_level(table))
        unit = lines.field(Field.UNIT_OF_MEASURE)
        is_whole = unit.figures(lambda cell: _WHOLE_UNITS.get(numbers.measure_of(cell), np.nan))
        self._fill(whole_units=table.one_amount(unit, is_whole)[0])
        if lines.has(Field.LEAD_TIME):
            fields = filter(lines.has, (Field.LEAD_TIME, Field.LEAD_TIME_SD))
            days = [(lines.field(field), lines.durations(field)[1]) for field in fields]
            mean, sd = _mean_and_sd(table, days, MAX_LEAD_DAYS)
            self._fill(lead_time=mean, lead_time_sd=sd)
        if (index := lines.mapped.stated_demand_column()) is not None:
            self._fill(**_stated_demand(table, index))
        # An item is discontinued if all its rows are.
        goes_on = group_total(lines.kept & ~lines.marked(Kind.DISCONTINUED), table.item) > 0
        self._fill(discontinued=table.by_sku(np.where(goes_on, np.nan, 1)))

    def _read_latest_lines(self, lines: Lines) -> None:
        for field in filter(lines.has, terms.ITEM_FACTS):
            column = lines.field(field)
            stated = np.flatnonzero(lines.kept & column.where(as_name))
            stated = stated[np.argsort(np.nan_to_num(lines.day[stated]), kind="stable")]
            latest = np.full(self._sku_count, -1)  # the line of each SKU
            latest[lines.sku[stated]] = stated
            if field in (Field.DESCRIPTION, Field.CURRENCY):
                texts = [as_text(column.at(line)) if line >= 0 else "" for line in latest.tolist()]
                self._fill_texts(field, texts)
                continue
            values = lines.numbers(field)
            if lines.unit(field) == terms.PACKS:
                size = lines.pack_sizes(self.pack_size[lines.sku])
                values = values / size if field == Field.UNIT_COST else values * size
            name = "unit_cost" if field == Field.UNIT_COST else field
            self._fill(**{name: np.append(values, np.nan)[latest]})

    def _current_level(self, table: ListTable) -> Floats:
        level, faults = table.amounts(Field.CURRENT_LEVEL)
        table.note_unused(faults)
        if table.is_shared.any():
            level[table.is_shared] = np.nan
            table.lines.warn(
                "it has only part of the SKU's key, so current levels were not used where one "
                "would serve several SKUs. Add the other columns, such as the site."
            )
        return level * self._units_in(table, Field.CURRENT_LEVEL)

    def _units_in(self, table: ListTable, field: Field) -> Floats | int:
        return self.pack_size if table.lines.unit(field) == terms.PACKS else 1

    def _term(self, table: ListTable, field: Field) -> Floats:
        """The pack size or the minimum order, as it is written. Systems write 0 for none."""
        amounts, faults = table.amounts(field)
        self._order_faults |= faults
        return np.where(amounts > 0, amounts, np.nan)

    def _minimum_order(self, table: ListTable) -> Floats:
        """In units. One in money is what that buys, rounded up."""
        field = Field.MINIMUM_ORDER
        amounts, column = self._term(table, field), table.lines.field(field)
        minimum = amounts * self._units_in(table, field)
        signs = table.texts(column.mapped(numbers.currency_in))
        in_money = np.array(signs, dtype=bool) | (table.lines.unit(field) == terms.MONEY)
        if in_money.any():
            cost = self._figures["unit_cost"]
            is_alike = np.array(list(map(numbers.are_one_currency, signs, self._texts["currency"])))
            bought = amounts / np.where(is_alike & (cost > 0), cost, np.nan)
            minimum = np.where(in_money, np.ceil(bought.round(6)), minimum)
        for sku in np.flatnonzero(np.isnan(minimum) & (amounts > 0)).tolist():
            lacks = "unit cost in that currency" if in_money[sku] else "pack size"
            self._order_faults[sku] = f"{column.name} is not in units, and it has no {lacks}"
        return minimum


def _as_description(cell: object) -> str:
    """An item may well be described as "NA" or "None"."""
    return "" if error_name(cell) or as_text(cell) in _FILLERS else as_text(cell)


def _target(table: ListTable, field: Field) -> Floats:
    """A bad target stops its SKU."""
    column = table.lines.field(field).mapped(lambda cell: None if is_unrecorded(cell) else cell)
    values, complaints = np.full(len(column.values), np.nan), {}
    for code, cell in enumerate(column.values):
        try:
            values[code] = parse_value(_TARGETS[field], cell)
        except InputError as complaint:
            complaints[code] = complaint
    sku_faults = table.lines.report.sku_faults
    for sku, line in table.skus_on(np.isin(column.codes, list(complaints))):
        sku_faults.setdefault(sku, f"{place(column, line)} {complaints[column.codes[line]]}.")
    for sku, fault in table.disagreements(column, values[column.codes]).items():
        sku_faults.setdefault(sku, f"{fault}. Keep one.")
    return table.by_sku(values[column.codes])


def _stated_demand(table: ListTable, index: int) -> dict[str, Floats]:
    """The demand's own unit beats a column of periods."""
    lines = table.lines
    means = lines.table.numbers(lines.column(index)).values
    period = np.full(lines.count, terms.days_in_rate(lines.mapped.at(index).unit) or np.nan)
    if np.isnan(period).all() and lines.has(Field.DEMAND_PERIOD):
        column = lines.field(Field.DEMAND_PERIOD)
        usual = DAYS_IN_UNIT.get(lines.unit(Field.DEMAND_PERIOD), np.nan)
        period = column.figures(lambda cell: numbers.days_named_by(cell, usual))
        is_unknown = np.isnan(period) & (means >= 0)
        complaint = 'is {}, not a period such as "week" or a number of days'
        table.note_unused(table.faults(column, is_unknown, complaint))
    # Independent periods add their variances.
    own_period = terms.days_in_rate(lines.unit(Field.DEMAND_SD)) or period
    sds = lines.numbers(Field.DEMAND_SD) * np.sqrt(period / own_period)
    stated = [(lines.column(index), means), (lines.field(Field.DEMAND_SD), sds)]
    mean, sd = _mean_and_sd(table, stated, MAX_QUANTITY)
    figures = {"demand_mean": mean, "demand_sd": sd, "demand_days": table.by_sku(period)}
    is_known = ~np.isnan(mean + figures["demand_days"])
    return {name: np.where(is_known, values, np.nan) for name, values in figures.items()}


def _mean_and_sd(table: ListTable, stated: list[tuple[Column, Floats]], limit: float) -> Floats:
    """By SKU, from the lines. A fault in either voids both: a mean alone would seem not to vary."""
    figures = np.full((2, len(table.skus)), np.nan)
    faults: Faults = {}
    for position, (column, values) in enumerate(stated):
        figures[position], own_faults = table.one_amount(column, values)
        faults |= own_faults | table.faults(column, values > limit, "is {}, over the limit")
    table.note_unused(faults)
    figures[:, list(faults)] = np.nan
    return figures
