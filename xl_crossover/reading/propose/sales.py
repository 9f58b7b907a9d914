"""The columns of a table of sales, or of a stock ledger."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_crossover.arrays import Floats
from ..apply.lines import grouped
from ..mapping import Field, terms
from ..mapping.decisions import doubted, known
from ..values.date_spellings import period_of
from ..values.numbers import readings
from ..words import vocabulary
from ..words.headings import Role, is_listed
from .draft import Draft, first
from .orders import propose_taken_back

_NAMED_QUANTITY = Role.of(*vocabulary.NAMED_DEMAND, unless=["planned", "not_a_sold_quantity"])
# Beside one of these, a quantity in the stock's unit may be another figure.
_MORE_THAN_A_QUANTITY = Role.of("demand", "quantity_out")
_BALANCES = (Role.of("running_balance"), vocabulary.ON_HAND, vocabulary.AVAILABLE)
_LINES_TRIED = 300
_FEWEST_STEPS = 6
_DAYS_IN_A_PERIOD = (7, 28, 29, 30, 31)


def propose_sales_columns(sales: Draft) -> None:
    options = sales.free(vocabulary.DEMAND_DATE)
    sales.read(Field.DATE, *(i for i in options if any(map(period_of, sales.samples(i)))), *options)
    sales.doubt_equals(Field.DATE, vocabulary.DEMAND_DATE)
    periods = [period_of(text) for index in sales.all(Field.DATE) for text in sales.samples(index)]
    if not any(period and (period.year or period.unit == "date") for period in periods):
        sales.read(Field.YEAR, Role.of("year"))
    _propose_quantity(sales)
    quantity = sales.one(Field.QUANTITY)
    if quantity is None or not sales.key:
        return
    sold, inward = np.nan_to_num(sales.numbers(quantity)), first(sales.free(vocabulary.QUANTITY_IN))
    if inward is not None and sales.is_a(quantity, vocabulary.QUANTITY_OUT):
        # A table that fills In and Out on one line reports periods, and is no list of movements.
        reports_periods = (sold * np.nan_to_num(sales.numbers(inward))).any()
        sales.read(Field.RECEIVED, None if reports_periods else inward)
    propose_taken_back(sales, Field.CANCELLED, Field.RETURNED)
    if not sales.has_heading(vocabulary.STOCK_UNIT_QUANTITY):
        sales.read(Field.UNIT_OF_MEASURE, vocabulary.UNIT)
    _propose_days_out(sales, sold)
    _propose_balance(sales)


def _propose_quantity(sales: Draft) -> None:
    def is_in_use(index: int) -> bool:
        """A system may export a column that this firm leaves at 0."""
        return any(0 not in readings(text) for text in sales.samples(index))

    if not sales.has_heading(_MORE_THAN_A_QUANTITY):
        sales.read(Field.QUANTITY, vocabulary.STOCK_UNIT_QUANTITY)
    for role in (_NAMED_QUANTITY, vocabulary.QUANTITY_OUT, vocabulary.DEMAND_QUANTITY):
        if not sales.has(Field.QUANTITY):
            sales.read(Field.QUANTITY, *filter(is_in_use, sales.free(role)))
            sales.doubt_equals(Field.QUANTITY, role)
    sales.read(Field.QUANTITY, vocabulary.DEMAND_QUANTITY)
    for index in sales.all(Field.QUANTITY):
        if sales.is_a(index, vocabulary.MAYBE_MONEY):
            sales.doubt(index, "It is read as units sold, but may be money.")
        elif not (sales.is_a(index, _NAMED_QUANTITY) or is_listed(sales.table.heading(index))):
            # Such as "Shelf quantity", beside a column of numbers that is not understood.
            sales.doubt_rivals(Field.QUANTITY, _unknown_numbers(sales))


def _unknown_numbers(sales: Draft) -> Iterator[int]:
    others = (vocabulary.FIGURES, vocabulary.ORDER_NUMBER, *vocabulary.DESCRIPTIVE)
    for index in sales.free():
        is_known = is_listed(sales.table.heading(index)) or sales.is_a(index, *others)
        if not is_known and sales.holds_numbers(index) and not sales.has_mark(index, "number"):
            yield index


def _propose_days_out(sales: Draft, sold: Floats) -> None:
    sales.read(Field.DAYS_OUT, vocabulary.DAYS_OUT_OF_STOCK)
    if not sales.has(Field.DAYS_OUT):
        sales.read(Field.DAYS_IN, vocabulary.DAYS_IN_STOCK)
    if sales.has(Field.DAYS_OUT, Field.DAYS_IN):
        return
    for index in sales.free(Role.of("out_of_stock")):
        is_days = (sales.numbers(index) > 1).any()
        sales.read(Field.DAYS_OUT, index, unit="" if is_days else terms.YES_OR_NO)
    # Under any heading: mostly 0, and the whole period on lines that sold nothing.
    for index in _unknown_numbers(sales):
        days = np.nan_to_num(sales.numbers(index))
        is_like_days = days.max() in _DAYS_IN_A_PERIOD and np.mean(days == 0) > 1 / 4
        if is_like_days and not sold[days == days.max()].any():
            why = "Nothing is sold where it covers the whole period."
            sales.guess(index, doubted(Field.DAYS_OUT, why, Field.IGNORED))


def _propose_balance(sales: Draft) -> None:
    """Under any heading, a running balance mostly rises or falls by each line's quantity."""
    items = sales.texts(sales.key[0]).codes
    rows = sales.table.rows[(items == items[0]) | (items == items[-1])][:_LINES_TRIED]
    few = replace(sales, table=replace(sales.table, rows=rows))
    for index in sales.free():
        steps = steps_of_balance(few, index)
        follows = np.count_nonzero(steps) >= max(_FEWEST_STEPS, len(rows) / 2)
        if follows and (sales.is_a(index, *_BALANCES) or np.ptp(steps) == 2):
            sales.guess(index, known(Field.BALANCE, "It moves by each line's quantity."))


def steps_of_balance(sales: Draft, index: int) -> Floats:
    """For each line, 1 or -1 if this column has moved by the line's quantity, or else 0."""
    table = sales.table
    sku = grouped(*(table.texts(part).codes for part in sales.key))
    sizes = [np.abs(table.rough_numbers(i)) for i in sales.all(Field.QUANTITY, Field.RECEIVED)]
    order, step = np.argsort(sku, kind="stable"), np.zeros(len(sku))
    step[order[1:]] = np.diff(table.rough_numbers(index)[order]) * (np.diff(sku[order]) == 0)
    return np.where(np.isclose(np.abs(step), np.nansum(sizes, axis=0)), np.sign(step), 0)
