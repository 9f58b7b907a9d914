"""All the tables of a Mapping, read together into histories."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xl_crossover.histories import Histories, LeftOut, OrderLines, Report
from ..mapping import Content, Field, Kind, terms
from ..mapping.decisions import MappedTable, source_of_receipts, with_content
from ..values.cells import shown
from .deliveries import Receipts, read_joined_orders, read_orders
from .demand import read_periods, read_transactions
from .items import ItemFacts
from .lines import Lines, leave_out_clutter, skus_named_like_clutter
from .matching import with_headers
from .order_lines import OrderTable, together
from .periods import Background
from .stock import ListTable, leave_out_uncounted_rows, owner_names

_TIMING = (Field.ORDER_DATE, Field.RECEIPT_DATE, Field.LEAD_TIME)
_CODE_THEN_NAME = re.compile(r"^(?:\[(.+?)\] |(\S+?)(?: - |: | \()).+$")


class Reading(NamedTuple):
    """The histories, with the lines that they came from, for the checks."""

    histories: Histories
    orders: list[Lines]
    demand: Lines | None
    lists: list[Lines]
    receipts: Receipts | None


def apply(mapping: Sequence[MappedTable]) -> Reading:
    report = Report()
    tables = with_content(mapping, *terms.HEADERS_OF, Content.ITEMS)
    tables = [with_headers(mapped, mapping) for mapped in tables]
    order_lines = [Lines(mapped, report) for mapped in with_content(tables, Content.ORDERS)]
    order_lines.sort(key=lambda lines: not lines.mapped.has_own_receipts())
    sales = next((Lines(mapped, report) for mapped in tables if mapped.holds_demand()), None)
    lists = [Lines(mapped, report) for mapped in tables if _lists_items(mapped)]
    dated = [*order_lines, sales] if sales else order_lines
    first = (dated + lists)[0]
    skus, list_tables = _number_skus(dated, lists)
    facts = ItemFacts(list_tables, len(skus), report)

    source, drafted = source_of_receipts(tables), np.zeros(len(skus))
    undated = [lines for lines in order_lines if not lines.has(*_TIMING)]
    none = np.zeros(0, np.intp)  # an item list that states its lead times needs no orders
    orders, receipts = OrderLines(first.source, none, none, np.zeros(0), np.zeros(0)), None
    for lines in (lines for lines in order_lines if lines not in undated):
        table = OrderTable(lines, facts.pack_size, drafted)
        if source and not receipts and lines.mapped.takes_receipts(source):
            read, receipts = read_joined_orders(table, source)
            if sales and source is sales.mapped:
                sales.are_receipts = receipts.joined
        else:
            read = read_orders(table) if lines.mapped.has_own_receipts() else table.open_orders()
        orders = together(orders, read, lines)
        lines.table.forget_columns()

    background = Background(orders, first.table, facts.pack_size)
    demand = ledger = None
    if sales and sales.mapped.period_columns():
        demand = read_periods(sales, background)
    elif sales:
        demand, ledger = read_transactions(sales, background)
    latest = np.fmax(background.latest, demand.edges[-1] - 1 if demand else np.nan)
    for lines in undated:
        table = OrderTable(lines, facts.pack_size, drafted)
        orders = together(orders, table.open_orders(first.settings.as_of or latest), lines)

    sku_list, lots = facts.read(dated, drafted)
    report.left_out.extend(_left_out([receipts, *dated, *lists] if receipts else dated + lists))
    settings = first.settings
    histories = Histories(skus, orders, demand, sku_list, settings, ledger, lots, **vars(report))
    return Reading(histories, order_lines, sales, lists, receipts)


def _lists_items(mapped: MappedTable) -> bool:
    """Whether it is a table of items that has more than a history of demand."""
    history = {*mapped.period_columns(), *mapped.all(Field.DAYS_OUT, Field.DAYS_IN)}
    facts = mapped.all(*set(Field) - {Field.SKU, Field.KIND, Field.SITE, Field.IGNORED})
    kinds = {value.read_as for values in mapped.values.values() for value in values.values()}
    has_more = not history or not history.issuperset(facts) or Kind.DISCONTINUED in kinds
    return mapped.content == Content.ITEMS and has_more


def _number_skus(histories: list[Lines], lists: list[Lines]) -> tuple[list[str], list[ListTable]]:
    """In the order of the first list, then in order of first appearance. Clutter is left out."""
    all_lines = histories + lists
    real_skus = skus_named_like_clutter(all_lines)
    for lines in all_lines:
        leave_out_clutter(lines, real_skus)
        _match_labels_to_codes(lines, all_lines[0])

    skus = list(dict.fromkeys(name for lines in histories for name in lines.sku_names()))
    key_parts = max(len(lines.key) for lines in all_lines)
    for lines in lists:
        leave_out_uncounted_rows(lines)
        skus_of_item = defaultdict(list)
        for sku, item in zip(skus, owner_names(lines, skus, key_parts), strict=True):
            skus_of_item[item].append(sku)
        listed = [sku for item in lines.sku_names() for sku in skus_of_item[item] or [item]]
        skus = list(dict.fromkeys(listed + skus if lines is lists[0] else skus + listed))
    for lines in lists:
        successors = ListTable(lines, skus, key_parts).successors()
        skus = list(dict.fromkeys([*skus, *filter(None, successors)]))
    if not skus:
        all_lines[0].refuse_if_none_left("line")

    for lines in all_lines:
        lines.number_skus(skus)
    return skus, [ListTable(lines, skus, key_parts) for lines in lists]


def _match_labels_to_codes(lines: Lines, first: Lines) -> None:
    """One table may write an item as "[A-100] Blue mug", where the first has just "A-100"."""
    if lines is first or not (lines.key and first.key):
        return
    own, theirs = lines.key[0].values, first.key[0].values
    if not set(filter(None, own)).isdisjoint(theirs):
        return
    their_names = _names_by_code(theirs)
    # One of the two must be the bare code: "Bolt - steel" is not "Bolt - brass".
    names = {
        name: their_names[code]
        for code, name in _names_by_code(own).items()
        if code in their_names and code in (name, their_names[code])
    }
    if names:
        lines.rename_items(names)
        name, their_name = next(iter(names.items()))
        lines.note(f"items were matched by their codes, as {shown(name)} to {shown(their_name)}.")


def _names_by_code(names: Sequence[str]) -> dict[str, str]:
    """Without the codes that several names have."""
    code_of = {name: _CODE_THEN_NAME.sub(r"\1\2", name) for name in names if name}
    counts = Counter(code_of.values())
    return {code: name for name, code in code_of.items() if counts[code] == 1}


def _left_out(all_lines: Sequence[Lines]) -> list[LeftOut]:
    """Each line once, though a table may be read twice: a ledger, or a list with its demand."""
    by_table: dict[MappedTable, list[LeftOut]] = {}
    for lines in all_lines:
        listed = by_table.setdefault(lines.mapped, [])
        done = {line.row for line in listed} | set(lines.names.rows[lines.are_receipts].tolist())
        listed += [line for line in lines.left_out if line.row not in done]
    return [line for own in by_table.values() for line in sorted(own, key=lambda line: line.row)]
