"""From the tables, the planner's Mapping and their flags to a decision about everything."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import cast

import numpy as np

from xl_crossover.histories import Report
from ..apply.matching import Movements, match_receipts
from ..mapping import Content, Field, terms
from ..mapping.answers import Answers, obey_columns, obey_content
from ..mapping.decisions import are_among, headers_of, source_of_receipts, with_content
from ..mapping.flags import line_rules, obey_column_flags, obey_line_rules
from ..tables.inputs import InputTable, Slot
from ..tables.reshaping import stacked, with_outer_fields_filled, with_statuses_filled
from . import keys, units
from .contents import Contents
from .doubts import doubt_unnamed_value, doubt_what_is_new
from .draft import Draft
from .items import propose_list_columns, propose_period_rows, propose_periods
from .orders import (
    has_fixed_lead_times,
    propose_delivery_kinds,
    propose_order_columns,
    propose_receipt_columns,
    propose_timing,
)
from .sales import propose_sales_columns
from .sales_kinds import SalesKinds


def propose(
    inputs: Sequence[InputTable], answers: Sequence[Answers], report: Report
) -> list[Draft]:
    """One mapped table for each input."""
    drafts = [Draft(given.name, given.table, given=given) for given in inputs]
    for draft, own in zip(drafts, answers, strict=True):
        obey_content(draft, own)
        is_list = draft.given.slot == Slot.SKUS or draft.content == Content.ITEMS
        if not (is_list or draft.has_stock()):
            draft.table = with_outer_fields_filled(draft.table)
    Contents(drafts).propose()
    for upper, lower in combinations(with_content(drafts, Content.SALES), 2):
        if upper.headings == lower.headings and lower.is_used:
            upper.table = stacked(upper.table, lower.table)
            lower.table = replace(lower.table, rows=lower.table.rows[:0])
    used = [draft for draft in drafts if draft.is_used]
    if not with_content(used, Content.ORDERS, Content.ITEMS):
        return drafts
    for draft, own in zip(drafts, answers, strict=True):
        obey_columns(draft, own)
    obey_column_flags(used)

    # Lines and their headers are looked at as one table.
    lines = with_content(used, *terms.HEADERS_OF, Content.ITEMS)
    headers = {draft: headers_of(draft, used) for draft in lines}
    for draft in lines:
        if draft.content == Content.SALES:
            draft.table = with_statuses_filled(draft.table)
        for header in headers[draft]:
            keys.link_header(draft, cast(Draft, header), header.content)
    tables = [keys.as_one_table(draft, headers[draft]) for draft in lines]
    _propose_columns(tables)
    _propose_kinds(tables)
    for mapped, rules in line_rules(tables, report).items():
        for index in rules:
            for value in obey_line_rules(mapped, index, rules[index]):
                doubt_unnamed_value(mapped, index, value)
    for draft, whole in zip(lines, tables, strict=True):
        keys.hand_back(whole, draft, headers[draft])
    for draft, own in zip(drafts, answers, strict=True):
        doubt_what_is_new(draft, own)
    return drafts


def _propose_columns(tables: Sequence[Draft]) -> None:
    open_lists = [draft for draft in tables if draft.is_called("open_orders_sheet")]
    orders = with_content(tables, Content.ORDERS)
    orders.sort(key=lambda draft: (not draft.has_both_dates(), draft in open_lists))
    items, receipts = with_content(tables, Content.ITEMS), with_content(tables, Content.RECEIPTS)
    sales = with_content(tables, Content.SALES)
    sales = [draft for draft in sales if draft.has(Field.DATE) or not draft.has_periods()]
    if not sales and (history := _table_of_periods(tables)):
        propose_periods(history)
    lead, *others = orders + sorted(items, key=lambda draft: not draft.states_lead_time())
    keys.propose_keys(lead, others + with_content(tables, Content.SALES, Content.RECEIPTS))

    source = next(iter(receipts + sales), None)
    for draft in orders:
        is_joined = draft is lead and source is not None and _join_receipts(source, draft)
        draft.read(Field.ORDER_DATE, draft.order_date())
        if not is_joined:
            may_be_open = draft is not lead or any(map(Draft.states_lead_time, items))
            propose_timing(draft, may_be_open, is_called_open=draft in open_lists)
        propose_order_columns(draft)
    for draft in receipts:
        propose_receipt_columns(draft)
    for draft in sales:
        propose_sales_columns(draft)
    has_history = any(map(Draft.holds_demand, tables)) or any(map(Draft.has_own_receipts, orders))
    for draft in items:
        is_just_demand = draft.period_columns() and draft.given.slot == Slot.DEMAND
        if not is_just_demand or draft.states_lead_time() or draft.has_stock():
            lacks_stock = not any(map(Draft.has_stock, items))
            propose_list_columns(draft, not (has_history or receipts), lacks_stock)
    units.propose_packs(tables)
    units.follow_the_demands_period(tables)
    for draft in orders:
        units.follow_the_order_unit(draft, receipts)


def _table_of_periods(tables: Sequence[Draft]) -> Draft | None:
    """Of those with a period per column, the likeliest to be the demand."""
    merits = {}
    for draft in with_content(tables, Content.ITEMS, Content.SALES):
        is_given_so = draft.given.slot == Slot.DEMAND
        if is_given_so or draft.has_periods():
            merits[draft] = draft.has(Field.DEMAND), is_given_so, not draft.states_lead_time()
    return max(merits, key=merits.__getitem__, default=None)


def _join_receipts(source: Draft, orders: Draft) -> bool:
    """Whether the orders have their receipts from there."""
    pointed_at = orders.pointed_at(Field.RECEIPT_DATE, Field.LEAD_TIME)
    has_own = orders.has_both_dates() or pointed_at is not None
    if source.content == Content.RECEIPTS or source.has(Field.ORDER_NUMBER):
        keys.link_receipts(source, orders)
    elif not has_own or has_fixed_lead_times(orders):
        # Where their own dates may be promises, a ledger is linked to show that.
        link = keys.receipts_link(source, orders)
        if link and keys.is_a_ledger(source, orders, link):
            keys.link_receipts(source, orders)
    is_preferred = source.content == Content.RECEIPTS or not has_own
    return is_preferred and bool(source.receipt_pairs(orders))


def _propose_kinds(tables: Sequence[Draft]) -> None:
    orders, source, joined = with_content(tables, Content.ORDERS), source_of_receipts(tables), None
    for draft in orders:
        ends = draft.all(Field.LEAD_TIME) or draft.all(Field.RECEIPT_DATE)
        has_come, is_joined = np.count_nonzero(draft.table.filled[:, ends], axis=1) > 0, False
        if source and joined is None and draft.takes_receipts(source):
            matches, is_joined = match_receipts(source, draft), True
            has_come, joined = np.isin(matches.of_target, matches.of_source), matches.of_source >= 0
        elif source and source.receipt_pairs(draft) and has_fixed_lead_times(draft):
            why = f"It never varies within a SKU, like a promise. {source.name} has receipts too."
            draft.doubt(draft.all(Field.RECEIPT_DATE)[0], why, Field.DUE_DATE)
        propose_delivery_kinds(draft, has_come, brings_goods=not is_joined)
    receipts = with_content(tables, Content.RECEIPTS)
    for draft in receipts:
        propose_delivery_kinds(draft, np.ones(len(draft.table.rows), dtype=bool), brings_goods=True)
    for draft in filter(Draft.holds_demand, tables):
        if draft.period_columns():
            propose_period_rows(draft)
        elif draft.key and draft.has(Field.DATE) and draft.has(Field.QUANTITY):
            received = partial(_received, receipts + orders, draft)
            SalesKinds(draft, received, joined if draft is source else None).propose()


def _received(tables: Sequence[Draft], sales: Draft) -> Movements:
    """Roughly, from the first of these tables that has receipts, with the sales' own item codes."""
    for draft in (draft for draft in tables if draft.key and draft.has(Field.RECEIPT_DATE)):
        table, quantities = draft.table, draft.all(Field.RECEIVED) + draft.all(Field.QUANTITY)
        item = table.texts(draft.key[0]).positions_in(sales.texts(sales.key[0]))
        day = table.rough_days(draft.all(Field.RECEIPT_DATE)[0])
        quantity = table.rough_numbers(quantities[0]) if quantities else np.full(len(day), np.nan)
        is_counted = ~are_among(draft.kinds(), *terms.BRING_NOTHING)
        return Movements(item, day, quantity).only((item >= 0) & ~np.isnan(day) & is_counted)
    return Movements(np.zeros(0, np.intp), np.zeros(0), np.zeros(0))
