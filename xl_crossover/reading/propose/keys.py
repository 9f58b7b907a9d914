"""The columns that tie tables together: the parts of the SKU, and the numbers of documents."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import cast

import numpy as np

from xl_crossover.mapping_lines import RECOGNISED
from xl_crossover.wording import counted
from ..apply.lines import at_several, grouped
from ..apply.matching import bare_number, match, positions, with_header
from ..lexicon import squashed
from ..mapping import Content, Field, MappedTable
from ..mapping.decisions import known
from ..mapping.flags import obey_key_flag
from ..values.cells import Column, as_text, named, shown
from ..words import vocabulary
from ..words.headings import Role
from ..words.line_words import Meaning, meanings_of
from .draft import KNOWN_HEADING, Draft, first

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
_DOCUMENT = Role.of("po_number", "order_number", "document_number", "receipt_number")
_LINE_ID, _MAY_BE_DOCUMENT = Role.of("order_line_id"), Role.of("document_link")
_NEVER_IN_A_KEY = (vocabulary.FIGURES, vocabulary.STATUS, vocabulary.ITEM_CODE, _MAY_BE_DOCUMENT)
_NEVER_A_DOCUMENT = (*vocabulary.DESCRIPTIVE, *vocabulary.OF_A_KIND, *_NEVER_IN_A_KEY)
OF_LINES_ONLY = (vocabulary.ORDER_LINE_NUMBER, *vocabulary.QUANTITIES)
AMOUNT = re.compile(r"-?\d+[.,]\d+")
_DIGITS = re.compile(r"\d+")
# Shorter numbers are found in any two tables, as each system counts its records from 1.
_SHORT_NUMBER = re.compile(r"0*\d{1,5}(\.0+)?")
# Of the lines with a number, this share must find it, unless their SKUs bear the link out.
_LEAST_FOUND = 0.3
# Short numbers under unlike headings must agree in nearly every line's SKU, and in several SKUs.
_FULL_AGREEMENT, _SKUS_BEYOND_CHANCE = 0.98, 3
_LINES_TRIED = 1000
# A further column is matched by if no more receipts than this lose their order line by it.
_MOST_LOST = 0.05
# A table of receipts is a stock ledger too if this share of its lines is something else.
_LEAST_SHARE_OF_OTHERS = 0.1

Pair = tuple[Draft, Draft]
Link = tuple[int, int]  # a table's column, and its partner's in which the values are looked up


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


def find_link(draft: Draft, partner: Draft, items: Link | None) -> Link | None:
    """The best pair of columns to join by. `items` are the SKU columns, if both have one."""
    sampled = np.random.default_rng(0).permutation(len(draft.table.rows))[:_LINES_TRIED]
    few = replace(draft, table=replace(draft.table, rows=draft.table.rows[np.sort(sampled)]))
    links = product(_identifiers(draft, draft.item()), _identifiers(partner, items and items[1]))
    merits = {link: merit for link in links if (merit := _merit(few, partner, link, items))}
    return max(merits, key=merits.__getitem__, default=None)


def _merit(draft: Draft, partner: Draft, link: Link, items: Link | None) -> tuple[int, ...] | None:
    """By the headings, then by how many orders it tells apart. None if it does not join them."""
    numbers = draft.texts(link[0])
    headings = as_text(draft.headings[link[0]]), as_text(partner.headings[link[1]])
    is_given = not (draft.is_free(link[0]) or partner.is_free(link[1]))
    agree = is_given or _headings_agree(*headings)
    is_weak = not agree and all(_SHORT_NUMBER.fullmatch(text) for text in numbers.values if text)
    found = positions(numbers, partner.texts(link[1]))
    hits = found >= 0
    if items and hits.any():
        hits = match(draft.table, partner.table, [link, items]).of_source >= 0
    skus_borne_out = len(draft.texts(items[0]).only(hits).values) if items else 0
    least = (_FULL_AGREEMENT if is_weak else 1 / 2) * (found >= 0).sum()
    if not items and not all(map(vocabulary.PO_NUMBER.rank, headings)):
        least = max(least, _LEAST_FOUND * numbers.where(bool).sum())
    if hits.sum() <= least or (is_weak and skus_borne_out < _SKUS_BEYOND_CHANCE):
        return None
    is_named = agree and bool(_DOCUMENT.among(headings) or _LINE_ID.among(headings))
    return is_given, is_named, not is_weak, len(np.unique(found[hits])), int(hits.sum())


def _identifiers(draft: Draft, item: int | None) -> Iterator[int]:
    """The columns that could hold the numbers of documents."""
    yield from draft.all(Field.ORDER_NUMBER, Field.DOCUMENT_NUMBER, Field.LINE_NUMBER)
    for index in draft.free():
        texts = draft.samples(index)
        is_date = draft.holds_dates(index) and not all(map(str.isdecimal, texts))
        is_other = is_date or draft.is_a(index, *_NEVER_A_DOCUMENT)
        may_be = not is_other and 2 * sum(map(_is_a_code, texts)) > len(texts)
        if index != item and (may_be or draft.is_a(index, _DOCUMENT, _MAY_BE_DOCUMENT, _LINE_ID)):
            yield index


def _is_a_code(text: str) -> bool:
    return bool(_DIGITS.search(text)) and not AMOUNT.fullmatch(bare_number(text))


def _headings_agree(*headings: str) -> bool:
    is_document = [bool(_DOCUMENT.rank(heading)) for heading in headings]
    may_be = [bool(_MAY_BE_DOCUMENT.rank(heading)) for heading in headings]
    shorter, longer = sorted(map(squashed, headings), key=len)
    if any(map(_LINE_ID.rank, headings)) and shorter == "id":
        return True  # a line's own number, in the table of lines
    if not any(may_be) and shorter and longer.startswith(shorter):
        return True  # "Tilaus" and "Tilausnro", but each table has an "ID" of its own
    return all(is_document) or (any(is_document) and any(may_be))


def _take(tables: Pair, link: Link, field: Field) -> None:
    for draft, other, index in zip(tables, tables[::-1], link, strict=True):
        draft.guess(index, known(field, f"It joins the table to {other.name}."))


def _part_further(
    tables: Pair, links: list[Link], options: list[Link], field: Field, most_lost: float = 0
) -> None:
    """While rows of the second table are alike in `links`, joins by those options that fit too."""
    source, target = (draft.table for draft in tables)
    for option in options:
        before, after = match(source, target, links), match(source, target, [*links, option])
        if np.bincount(before.of_target).max() == 1:
            return
        if (after.of_source >= 0).sum() >= (1 - most_lost) * (before.of_source >= 0).sum():
            _take(tables, option, field)
            links.append(option)


def _shared_columns(draft: Draft, partner: Draft) -> list[Link]:
    """Those with one heading in both tables that could be part of a key, such as a year."""
    own = [i for i in draft.free() if not (draft.is_a(i, *_NEVER_IN_A_KEY) or draft.holds_dates(i))]
    pairs = ((i, j) for i in own for j in named(as_text(draft.headings[i]), partner.headings)[:1])
    return [pair for pair in pairs if partner.is_free(pair[1])]


def header_link(lines: Draft, header: Draft) -> Link | None:
    """The link to a table that has neither the lines' SKUs nor quantities, if there is one."""
    item = lines.item()
    if item is None or any(map(header.holds_numbers, header.free(*OF_LINES_ONLY))):
        return None
    link, items = find_link(lines, header, None), set(lines.texts(item).values) - {""}
    others = (index for index in header.item_options() if link and index != link[1])
    return link if all(items.isdisjoint(header.samples(index)) for index in others) else None


def link_header(lines: Draft, header: Draft, content: str) -> None:
    link = None if lines.header_pairs(header) else find_link(lines, header, None)
    if link is not None:
        is_first = content == Content.ORDER_HEADERS and not lines.has(Field.ORDER_NUMBER)
        is_number = is_first or link[0] in lines.all(Field.ORDER_NUMBER)
        field = Field.ORDER_NUMBER if is_number else Field.DOCUMENT_NUMBER
        field = Field(header.at(link[1]).read_as) if not header.is_free(link[1]) else field
        _take((lines, header), link, field)
        _part_further((lines, header), [link], _shared_columns(lines, header), field)


def as_one_table(lines: Draft, headers: Sequence[MappedTable]) -> Draft:
    """A copy with its headers' columns, under headings that cannot be taken for each other."""
    whole = lines.copy()
    for header in (cast(Draft, header) for header in headers if lines.header_pairs(header)):
        own, added = [*whole.headings], [*header.headings]
        if whole.lists_movements() and (index := whole.order_date()) is not None:
            own[index] = f"{own[index]} of the movement"  # and not of the order
        for index, heading in enumerate(added):
            if index in header.item_options():  # a header's own "No." is no SKU
                added[index] = f"{header.name} {index}"
            elif named(as_text(heading), own):
                added[index] = f"{as_text(heading)} ({header.name})"
        whole = cast(Draft, with_header(whole, header))
        whole.table = replace(whole.table, headings=own + added)
    return whole


def hand_back(whole: MappedTable, lines: MappedTable, headers: Sequence[MappedTable]) -> None:
    """The reverse of `as_one_table`: each table gets what was decided about its columns."""
    links = {header: pairs for header in headers if (pairs := lines.header_pairs(header))}
    start = 0
    for part in (lines, *links):
        indexes = range(start, start + len(part.headings))
        columns = {i - start: column for i, column in whole.columns.items() if i in indexes}
        for own, theirs in links.get(part, ()):
            columns[theirs] = replace(part.at(theirs), read_as=whole.at(own).read_as)
        part.columns = columns
        part.values = {i - start: values for i, values in whole.values.items() if i in indexes}
        part.key = [index - start for index in whole.key if index in indexes]
        start = indexes.stop
    lines.decision, lines.letters = whole.decision, whole.letters


def receipts_link(receipts: Draft, orders: Draft) -> Link | None:
    item = orders.item()
    own = None if item is None else receipts.column_with(orders.texts(item))
    return find_link(receipts, orders, None if own is None or item is None else (own, item))


def link_receipts(receipts: Draft, orders: Draft) -> None:
    """By order number and SKU, and where that is not enough, by line number or year."""
    tables = receipts, orders
    if not receipts.receipt_pairs(orders) and (link := receipts_link(*tables)):
        is_line = receipts.is_a(link[0], _LINE_ID) or orders.is_a(link[1], _LINE_ID)
        field = Field.LINE_NUMBER if is_line else Field.ORDER_NUMBER
        for draft, index in zip(tables, link, strict=True):
            # A header may be joined by this very column, or by another that we took for it.
            if index in draft.all(field):
                continue
            for other in [*draft.all(field), index]:
                read_as = field if other == index else Field.DOCUMENT_NUMBER
                if draft.at(other).status == RECOGNISED:
                    draft.columns[other] = replace(draft.at(other), read_as=read_as)
        _take(tables, link, field)
    if pairs := receipts.receipt_pairs(orders):
        pairs += zip(receipts.key[:1], orders.key, strict=False)
        lines = [*product(receipts.line_number_options(), orders.line_number_options())]
        _part_further(tables, pairs, lines, Field.LINE_NUMBER, _MOST_LOST)
        _part_further(tables, pairs, _shared_columns(*tables), Field.ORDER_NUMBER)


def is_a_ledger(draft: Draft, orders: Draft, link: Link) -> bool:
    """Whether some of its lines belong to no order, and are not receipts."""
    table = draft.table
    alone = positions(table.texts(link[0]), orders.texts(link[1])) < 0
    if not alone.any() or draft.item() is None:
        return False
    others, found = (replace(draft, table=table.only(lines)) for lines in (alone, ~alone))
    for index in draft.free(*vocabulary.OF_A_KIND):
        if Meaning.SALE in meanings_of(others.samples(index), may_be_codes=True):
            return True
    quantities = draft.free(vocabulary.DEMAND_QUANTITY)[:1]
    go_out = any(np.mean(others.few.rough_numbers(index) < 0) > 1 / 2 for index in quantities)
    # The receipts of orders older than the export have numbers of the same shape as the others.
    shapes = {_DIGITS.sub("0", text) for text in found.samples(link[0])}
    are_unlike = others.few.texts(link[0]).where(lambda text: _DIGITS.sub("0", text) not in shapes)
    has_others = go_out or are_unlike.mean() > 1 / 2 or draft.has_heading(vocabulary.QUANTITY_OUT)
    return bool(has_others and alone.mean() >= _LEAST_SHARE_OF_OTHERS)


def comes_first(draft: Draft, orders: Draft, link: Link) -> bool:
    """Whether a table with a plain "Date" is dated before the other, and so is the orders."""
    ordered, date = orders.order_date(), draft.date_of_receipts()
    if ordered is None or date is None or draft.receipt_date() is not None:
        return False
    few, numbers = draft.few, orders.texts(link[1])
    day_of_number = np.full(len(numbers.values) + 1, np.nan)  # the last stands for "not found"
    day_of_number[numbers.codes] = orders.days(ordered)
    days_after = few.rough_days(date) - day_of_number[positions(few.texts(link[0]), numbers)]
    return bool(np.nansum(np.sign(days_after)) < 0)
