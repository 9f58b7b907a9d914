"""What a Mapping must have before tables can be read by it, and the doubts in words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xl_crossover.mapping_lines import TO_ANSWER
from xl_crossover.settings import flag
from .apply.matching import with_headers
from .mapping import terms
from .mapping.answers import totals_of
from .mapping.decisions import MappedTable, headers_of, source_of_receipts, with_content
from .mapping.flags import COLUMN_FLAGS
from .mapping.terms import Content, Field
from .values.cells import listed, shown

_JOIN_OR_IGNORE = "Put the rows under one row of headings, or ignore one table."
_NO_LINK = 'It and its lines each need a column read as "order number" or "document number".'


def ask_for_what_is_missing(mapping: Sequence[MappedTable], names_flags: bool) -> None:
    """Marks each table that cannot be read as it stands, with all that it lacks."""
    if any(mapped.decision.status == TO_ANSWER for mapped in mapping):
        return
    lines = with_content(mapping, *terms.HEADERS_OF, Content.ITEMS)
    whole = {mapped: with_headers(mapped, mapping) for mapped in lines}
    joined = [head for own in lines for head in headers_of(own, mapping) if own.header_pairs(head)]
    for mapped in mapping:
        if mapped in whole:
            lacks = list(_lacks(whole[mapped], list(whole.values())))
        else:
            lacks = [_NO_LINK] if mapped.is_used and mapped not in joined else []
        if lacks:
            _ask(mapped, " ".join(_in_words(lacks, mapped, names_flags)))
    if not with_content(mapping, Content.ORDERS, Content.ITEMS):
        _ask(mapping[0], 'No table is read as "orders", or as "items" with their lead times.')


def _ask(mapped: MappedTable, why: str) -> None:
    mapped.decision = replace(mapped.decision, status=TO_ANSWER, why=why)


def _in_words(lacks: list[Field | str], mapped: MappedTable, names_flags: bool) -> Iterator[str]:
    """With what the table does have."""
    table = mapped.table
    flags: dict[str, str] = {}
    for setting, (field, contents) in COLUMN_FLAGS.items():
        if names_flags and mapped.content in contents:
            flags[field] = f" ({flag(setting)})"
    for lack in lacks:
        is_field = isinstance(lack, Field)
        yield f'No column is read as "{lack}"{flags.get(lack, "")}.' if is_field else lack
    yield table.listing()
    if empty := [own for index, own in enumerate(table.headings) if own and table.is_empty(index)]:
        yield f"Under {listed(empty)}, every cell is empty."


def _lacks(mapped: MappedTable, tables: Sequence[MappedTable]) -> Iterator[Field | str]:
    """Each a field that has no column, or a sentence."""
    yield from _lacks_of_key(mapped, tables)
    orders, source = with_content(tables, Content.ORDERS), source_of_receipts(tables)
    timed = [m for m in orders if m.has_own_receipts() or (source and m.takes_receipts(source))]
    has_lead_times = bool(timed) or any(table.has(Field.LEAD_TIME) for table in tables)
    if mapped.content == Content.ORDERS:
        is_open_list = has_lead_times and mapped not in timed
        if is_open_list and not mapped.has(Field.QUANTITY, Field.OUTSTANDING):
            yield Field.QUANTITY
        if not (is_open_list or mapped.has(Field.ORDER_DATE, Field.LEAD_TIME)):
            yield from (Field.ORDER_DATE, "If it is in a table of order headers, give that too.")
        if not has_lead_times:
            yield from (Field.RECEIPT_DATE, "If it is in a table of receipts, give that too.")
    elif mapped.content == Content.RECEIPTS:
        if not mapped.has(Field.RECEIPT_DATE):
            yield Field.RECEIPT_DATE
        if mapped is not source:
            yield f"Receipts must be in one table. {_JOIN_OR_IGNORE}"
        elif not any(mapped.receipt_pairs(table) for table in orders):
            yield 'It and the orders each need a column that is read as "order number".'
    elif mapped.content == Content.SALES and not mapped.period_columns():
        yield from (field for field in (Field.DATE, Field.QUANTITY) if not mapped.has(field))
    elif mapped.content == Content.ITEMS:
        if not (orders or has_lead_times) and mapped is with_content(tables, Content.ITEMS)[0]:
            yield from (Field.LEAD_TIME, "Or give the orders too.")
        stated = mapped.stated_demand_column()
        if stated is not None and not (mapped.at(stated).unit or mapped.has(Field.DEMAND_PERIOD)):
            yield f"{shown(mapped.column_name(stated))} does not say for how long its demand is."
            yield 'Give it a unit, such as "per week".'
    if mapped.holds_demand() and mapped is not next(filter(MappedTable.holds_demand, tables)):
        yield f"Demand must be in one table. {_JOIN_OR_IGNORE}"


def _lacks_of_key(mapped: MappedTable, tables: Sequence[MappedTable]) -> Iterator[Field | str]:
    leading = with_content(tables, Content.ORDERS, Content.ITEMS) or [mapped]
    lead = max(leading, key=lambda table: len(table.key))
    needs_all_parts = mapped.holds_demand() or mapped.content == Content.ORDERS
    if not (mapped.key or mapped.content == Content.RECEIPTS or _is_of_one_item(mapped, tables)):
        yield Field.SKU
    elif 0 < len(mapped.key) < len(lead.key) and needs_all_parts:
        part = shown(lead.column_name(lead.key[len(mapped.key)]))
        yield f'It needs the SKU\'s {part} too, read as "sku".'
    elif lead.key and len(mapped.key) > len(lead.key) and mapped.content == Content.SALES:
        yield 'It has more columns that are read as "sku" than the other tables have.'


def _is_of_one_item(mapped: MappedTable, tables: Sequence[MappedTable]) -> bool:
    """A bare list of lead times needs no SKU, nor does the demand beside it."""
    has_lead_times = any(m.has(Field.LEAD_TIME) for m in with_content(tables, Content.ORDERS))
    if any(table.key for table in tables) or not has_lead_times:
        return False
    unread = [index for index in range(len(mapped.headings)) if mapped.is_free(index)]
    is_bare = mapped.has(Field.LEAD_TIME) and all(map(mapped.table.is_empty, unread))
    return is_bare or mapped.content != Content.ORDERS


def doubts_in_words(mapping: Sequence[MappedTable], status: str) -> Iterator[str]:
    for mapped in mapping:
        for (index, value), doubt in (own for own in mapped.decisions() if own[1].status == status):
            subject = mapped.table.source
            if index is not None:
                subject += f", column {shown(mapped.column_name(index))}"
            if index is not None and value is not None:
                subject += f", value {shown(value)} ({totals_of(mapped, index)[value]})"
            reading = ":" if status == TO_ANSWER else f' is read as "{doubt.reading}".'
            yield f"{subject}{reading} {doubt.why}"
