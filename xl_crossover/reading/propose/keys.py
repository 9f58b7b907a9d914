"""Which columns make up the SKU in each table, and whether a site or a variant is part of it."""

import re
from collections.abc import Sequence

from xl_crossover.reading.apply.lines import at_several, grouped
from xl_crossover.reading.mapping import Content, Field, MappedTable
from xl_crossover.reading.mapping.decisions import known
from xl_crossover.reading.mapping.flags import obey_key_flag
from xl_crossover.reading.propose.draft import Draft
from xl_crossover.reading.propose.evidence import KNOWN_HEADING, first
from xl_crossover.reading.values.cells import Column, named, shown
from xl_crossover.reading.words import vocabulary
from xl_crossover.reading.words.headings import Role
from xl_crossover.wording import counted

# Columns that part an item into several stocks.
_SPLITTING = (vocabulary.VARIANT, vocabulary.SITE)
_SITE_OR_WAREHOUSE = Role.of("site")  # and not a location, which may be a shelf
_CODE = re.compile(r"\S*\d\S*")
_NO_ITEM_CODES = (
    *vocabulary.DESCRIPTIVE,
    vocabulary.ORDER_NUMBER,
    vocabulary.FIGURES,
    vocabulary.STATUS,
)
# A column of codes tells apart the few items that share a description, and no more.
_MOST_CODES_PER_NAME = 2


def propose_keys(lead: Draft, others: Sequence[Draft]) -> None:
    """`lead` is the orders, or the item list that stands for them. The others follow its key."""
    demand = next(filter(MappedTable.holds_demand, others), None)
    obey_key_flag(lead, "sku")
    if demand is not None:
        obey_key_flag(demand, "demand_sku")
    lead.key = lead.key or lead.sku_columns()
    if not lead.key:
        _propose_item(lead, demand, is_alone=not others)
    for draft in others:
        draft.key = draft.key or _key_like(draft, lead)
    if lead.key and not (lead.table.settings.sku or (demand and len(demand.key) > len(lead.key))):
        for role in (*_SPLITTING, vocabulary.DESTINATION):
            _split_by(role, lead, others)


def _propose_item(lead: Draft, demand: Draft | None, is_alone: bool) -> None:
    options = lead.item_options()
    if is_alone and lead.content == Content.ITEMS:
        # Beside a "Code", the "Item" may be a description.
        options.sort(key=lambda index: _holds_phrases(lead, index))
    index, why = first(options), KNOWN_HEADING
    theirs = None if demand is None else demand.item()
    lacks_code = index is None or lead.is_a(index, vocabulary.DESCRIPTION)
    if demand and theirs is not None and lacks_code:
        shared = lead.column_with(demand.texts(theirs))
        if shared not in (None, index):
            index, why = shared, f"It has the codes of {demand.name}."
    if index is not None and (code := _code_behind(lead, index)) is not None:
        index, why = code, f"It tells apart the items that share one {shown(lead.headings[index])}."
    lead.guess(index, known(Field.SKU, why))
    lead.key = lead.all(Field.SKU)


def _holds_phrases(draft: Draft, index: int) -> bool:
    samples = draft.samples(index)
    return 2 * sum(" " in text for text in samples) >= len(samples)


def _code_behind(draft: Draft, name: int) -> int | None:
    """A code beats a description, under whatever heading, where two items share a description."""
    names, line_count = draft.texts(name), len(draft.table.rows)
    if not (_holds_phrases(draft, name) or draft.is_a(name, vocabulary.DESCRIPTION)):
        return None
    for index in draft.free():
        are_codes = all(map(_CODE.fullmatch, draft.samples(index)))
        if not are_codes or draft.is_a(index, *_NO_ITEM_CODES) or index in draft.other_dates():
            continue
        codes = draft.texts(index)
        # In a list, the code stands before or beside its name. In a history, it repeats.
        if draft.content == Content.ITEMS:
            fits = index <= name + 1 and len(codes.values) == line_count
        else:
            fits = index in draft.item_options() or 2 * len(codes.values) <= line_count
        is_finer = len(names.values) < len(codes.values) <= _MOST_CODES_PER_NAME * len(names.values)
        if fits and is_finer and not len(at_several(codes.codes, names)):
            return index
    return None


def _key_like(draft: Draft, lead: Draft) -> list[int]:
    """Its columns for the leading table's key, as far as it has them."""
    item = draft.column_with(lead.texts(lead.key[0])) if lead.key else None
    if item is None and draft.content != Content.RECEIPTS:
        # With no item in common, a bare "No." or "Num" more likely numbers the invoices.
        numbers = draft.free(Role.of("bare_code")) if draft.content == Content.SALES else []
        item = first(i for i in draft.sku_columns() + draft.item_options() if i not in numbers)
    if item is None:
        return []
    why = KNOWN_HEADING if item in draft.item_options() else f"It has the codes of {lead.name}."
    draft.guess(item, known(Field.SKU, why))
    key = [item]
    for part in lead.key[1:]:
        chosen = [index for index in draft.sku_columns() if index not in key]
        if not (options := chosen + _columns_like(draft, lead, part)):
            break
        key.append((_sharing(draft, options, lead.texts(part)) + options)[0])
        draft.guess(key[-1], known(Field.SKU, f"It is part of the SKU in {lead.name}."))
    return key + [index for index in draft.sku_columns() if index not in key]


def _columns_like(draft: Draft, lead: Draft, part: int) -> list[int]:
    """Those for a site or a variant of the leading table: by heading, or by role."""
    same = filter(draft.is_free, named(lead.table.heading(part), draft.headings))
    return [*same, *(i for role in _SPLITTING if lead.is_a(part, role) for i in draft.free(role))]


def _sharing(draft: Draft, options: list[int], theirs: Column) -> list[int]:
    values = set(theirs.values) - {""}
    return [index for index in options if not values.isdisjoint(draft.texts(index).values)]


def _split_by(role: Role, lead: Draft, others: Sequence[Draft]) -> None:
    """Adds the variant or the site where an item has several, if the other tables can follow."""
    options = [] if any(lead.is_a(index, role) for index in lead.key) else lead.free(role)
    # A site may have two warehouses, but a "Location" may be a shelf.
    options = options[:1] + [i for i in options[1:] if lead.is_a(i, _SITE_OR_WAREHOUSE)]
    part = first(index for index in options if _count_pooled(lead, index))
    if part is None:
        return
    theirs = {
        draft: first(_sharing(draft, _columns_like(draft, lead, part), lead.texts(part)))
        for draft in others
    }
    lacking = (draft for draft, index in theirs.items() if index is None)
    can_follow = not any(_needs_the_part(draft, part != options[0]) for draft in lacking)
    if role in _SPLITTING and can_follow:
        for draft, index in (*theirs.items(), (lead, part)):
            if index is not None and len(draft.key) == len(lead.key):
                draft.guess(index, known(Field.SKU, "An item has several, each with its stock."))
                draft.key.append(index)
    elif lead.content == Content.ORDERS:
        lead.doubt(
            part,
            f"Orders for several of these are pooled in {counted(_count_pooled(lead, part), 'SKU')}"
            ', which can look like crossover. If each has its own stock, read it as "sku" in '
            "every table.",
        )


def _count_pooled(draft: Draft, part: int) -> int:
    """The SKUs that have several values in this column."""
    skus = grouped(*(draft.texts(index).codes for index in draft.key))
    return len(at_several(skus, draft.texts(part).mapped(str.casefold)))


def _needs_the_part(draft: Draft, is_within_a_site: bool) -> bool:
    """A unit cost holds at every site, but demand or today's level is one site's or their sum."""
    if draft.content == Content.ITEMS and not draft.holds_demand():
        # The warehouses of one site may well be one stock, and are if it is counted as one.
        is_one_stock = is_within_a_site and draft.has_stock()
        return is_one_stock or draft.has_heading(vocabulary.CURRENT_LEVEL)
    return draft.content != Content.RECEIPTS
