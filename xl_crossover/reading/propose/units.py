"""The unit of a column: of time for a lead time, and packs or pieces for a quantity."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_crossover.days import DAYS_IN_MONTH
from ..mapping import Content, Field, MappedTable, terms
from ..mapping.decisions import with_content
from ..values.cells import as_text, shown
from ..values.date_spellings import period_of, spell
from ..values.numbers import DAYS_IN_UNIT, PACK, measure_of, readings, unit_named_in
from ..words import vocabulary
from ..words.headings import Role, formula_letters_under, statement_of
from .draft import Draft

IN_BRACKETS = re.compile(r"[(\[](\w+)\.?[)\]]")
_HEADING_ROWS_BELOW = 4
_MOST_WEEKS, _ROUND_DAYS = 12, {0, 5, 7, 10}
_FAR_MORE = 1.5


def propose_time_units(draft: Draft) -> None:
    """A standard deviation with no unit of its own has the mean's."""
    usual = "days"
    for index in draft.all(Field.LEAD_TIME) + draft.all(Field.LEAD_TIME_SD):
        heading, given = draft.table.heading(index), draft.at(index).unit
        stated = filter(None, map(unit_named_in, [heading, *_lower_headings(draft, index)]))
        unit = given or next(stated, "")
        usual = unit or usual
        draft.set_unit(index, usual)
        if unit:
            continue
        if not statement_of(heading) and (word := IN_BRACKETS.search(heading)):
            draft.doubt(index, f"Its unit may be {shown(word[1])}, which is not known.")
        elif _may_be_weeks(draft, index):
            draft.doubt(index, "It names no unit.", Field.LEAD_TIME, "weeks")
    if draft.has(Field.LEAD_TIME):
        draft.read(Field.LEAD_TIME_UNIT, Role.of("lead_time_unit"))
        draft.letters = formula_letters_under(draft.headings)


def follow_the_demands_period(drafts: Sequence[Draft]) -> None:
    """A lead time may be given in "periods", which are then those of the demand."""
    demand, lengths = next(filter(MappedTable.holds_demand, drafts), None), DAYS_IN_UNIT
    for draft in drafts:
        for index in draft.all(Field.LEAD_TIME, Field.LEAD_TIME_SD):
            if draft.has_mark(index, "in_periods") and not draft.at(index).is_given:
                days = _days_between_periods(demand) if demand else 1
                draft.set_unit(index, min(lengths, key=lambda unit: abs(lengths[unit] - days)))
                draft.doubt(index, 'Its "periods" are taken to be those of the demand.')


def _days_between_periods(demand: Draft) -> float:
    cells = [demand.headings[index] for index in demand.period_columns()]
    for index in demand.all(Field.DATE):
        cells = demand.table.column(index).values
    period = next(filter(None, map(period_of, cells)), None)
    if period and period.unit != "date":
        return DAYS_IN_UNIT.get(f"{period.unit}s", DAYS_IN_MONTH)
    days = np.unique([np.fmin.reduce(spell(cell).days) for cell in cells])
    return float(np.nanmedian(np.diff(days))) if len(days) > 2 else 1


def _may_be_weeks(draft: Draft, index: int) -> bool:
    """Of a list's stated lead times. Days would be more, or else mostly round."""
    numbers = {readings(text)[0] for text in draft.samples(index)}
    is_stated = draft.content == Content.ITEMS and index == draft.one(Field.LEAD_TIME)
    are_few = all(number <= _MOST_WEEKS for number in numbers) and not numbers <= _ROUND_DAYS
    return is_stated and are_few and not draft.has_heading(Role.of("lead_time_unit"))


def _lower_headings(draft: Draft, index: int) -> list[str]:
    """Its texts in any further rows of headings, which have no SKU."""
    top = replace(draft.table, rows=draft.table.rows[:_HEADING_ROWS_BELOW])
    has_sku = np.logical_or.accumulate(top.filled[:, draft.key].any(axis=1))
    texts = top.only(~has_sku).column(index).values if draft.key else []
    return [text for text in map(as_text, texts) if not any(map(str.isdigit, text))]


def propose_packs(drafts: Sequence[Draft]) -> None:
    """Packs are put into units where the demand counts units, and the pack size is known."""
    fields = (*terms.COUNTS, Field.MINIMUM_ORDER, Field.DEMAND)
    counts = [(draft, index) for draft in drafts for index in draft.all(*fields)]
    in_packs = [(draft, index) for draft, index in counts if _may_count_packs(draft, index)]
    if in_packs == counts or any(_is_demand(draft, index) for draft, index in in_packs):
        return
    is_listed = any(draft.has(Field.PACK_SIZE) for draft in with_content(drafts, Content.ITEMS))
    for draft, index in counts:
        if not (draft.at(index).is_given or draft.at(index).unit):
            _propose_pack(draft, index, has_size=is_listed or draft.has(Field.PACK_SIZE))


def _propose_pack(draft: Draft, index: int, has_size: bool) -> None:
    field, size, few = draft.at(index).read_as, draft.one(Field.PACK_SIZE), draft.few
    if draft.has_mark(index, "in_packs") and has_size:
        why = "Its heading says packs."
        draft.columns[index] = replace(draft.at(index), unit=terms.PACKS, why=why)
    elif draft.has_mark(index, "in_packs"):
        draft.doubt(index, "It is in packs, and no pack size is known, so it was not converted.")
    elif _may_count_packs(draft, index) and has_size:
        draft.doubt(index, "Its unit of measure is a pack.", field, terms.PACKS)
    elif field == Field.QUANTITY and size is not None:
        # Units would make whole packs.
        left_over = few.rough_numbers(index) % few.rough_numbers(size).clip(1)
        if np.mean(left_over > 0) > 1 / 2:
            why = f"It may count packs of {shown(draft.headings[size])}."
            draft.doubt(index, why, field, terms.PACKS)


def _is_demand(draft: Draft, index: int) -> bool:
    return draft.content == Content.SALES or draft.at(index).read_as == Field.DEMAND


def _may_count_packs(draft: Draft, index: int) -> bool:
    """By its heading, or by the lines' unit of measure."""
    columns = [] if draft.has(Field.IN_STOCK_UNITS) else draft.all(Field.UNIT_OF_MEASURE)
    units = [text for column in columns for text in draft.samples(column)]
    return draft.has_mark(index, "in_packs") or PACK in map(measure_of, units)


def follow_the_order_unit(orders: Draft, receipts: Sequence[Draft]) -> None:
    """What was received is in packs as the order is, unless it comes to far more."""
    ordered = orders.one(Field.QUANTITY)
    if ordered is None or orders.at(ordered).unit != terms.PACKS:
        return
    most = _FAR_MORE * np.nansum(np.abs(orders.numbers(ordered)))
    columns = [(orders, index) for index in orders.all(Field.RECEIVED, Field.OUTSTANDING)]
    columns += [(draft, index) for draft in receipts for index in draft.all(Field.QUANTITY)]
    for draft, index in columns:
        is_settled = draft.at(index).is_given or draft.is_a(index, vocabulary.STOCK_UNIT_QUANTITY)
        if not is_settled and np.nansum(np.abs(draft.numbers(index))) < most:
            draft.set_unit(index, terms.PACKS)
