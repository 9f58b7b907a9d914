"""Flags and rows of the Settings sheet as decisions. They override the Mapping."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

from xl_crossover.errors import InputError
from xl_crossover.histories import Report
from xl_crossover.mapping_lines import YOUR_CHOICE
from xl_crossover.settings import both_names
from ..tables.table import Table
from ..values.cells import listed, named, shown
from . import terms
from .decisions import MOST_VALUES, Decision, MappedTable, first_matches, occurs, with_content
from .terms import Content, Field, Kind

_MOST_LISTED = 12
_RULES = {"keep": Kind.COUNTED, "returns": Kind.RETURN, "drop": Kind.NOT_COUNTED}
_NEVER_COUNTED = (Kind.NOT_COUNTED, Kind.DRAFT, Kind.TRANSFER, Kind.DAYS_OUT, Kind.DAYS_IN)
_ORDERS = (Content.ORDERS, Content.ORDER_HEADERS)
# The field that each setting names a column of, and the tables in which it may be.
COLUMN_FLAGS = {
    "ordered": (Field.ORDER_DATE, _ORDERS),
    "received": (Field.RECEIPT_DATE, (*_ORDERS, Content.RECEIPTS, Content.RECEIPT_HEADERS)),
    "lead_time": (Field.LEAD_TIME, (*_ORDERS, Content.ITEMS)),
    "quantity": (Field.QUANTITY, _ORDERS),
    "supplier": (Field.SUPPLIER, (*_ORDERS, Content.ITEMS)),
    "demand_date": (Field.DATE, (Content.SALES, Content.SALES_HEADERS)),
    "demand_quantity": (Field.QUANTITY, (Content.SALES,)),
    "sku": (Field.SKU, (Content.ORDERS, Content.ITEMS)),
    "demand_sku": (Field.SKU, (Content.SALES,)),
}


# Of --keep, --drop and --returns, the values that a table has: by column, and then by setting.
Rules = dict[int, dict[str, list[str]]]


def flagged(read_as: str, setting: str) -> Decision:
    return Decision(read_as, "", YOUR_CHOICE, f"Set by {both_names(setting)}.", is_given=True)


def obey_column_flags(mapping: Sequence[MappedTable]) -> None:
    """A flag's column may be in any table that it can be about, but it must be in one."""
    for setting, (field, contents) in COLUMN_FLAGS.items():
        heading = getattr(mapping[0].table.settings, setting)
        tables = with_content(mapping, *contents)
        if field == Field.SKU or not (heading and tables):
            continue
        for mapped in tables:
            for index in named(heading, mapped.headings)[:1]:
                unit = mapped.at(index).unit if mapped.at(index).read_as == field else ""
                for other in mapped.all(field):
                    del mapped.columns[other]
                mapped.columns[index] = replace(flagged(field, setting), unit=unit)
        ledgers = with_content(mapping, Content.SALES) if setting == "received" else []
        if not any(named(heading, mapped.headings) for mapped in tables + ledgers):
            raise _no_such_column(tables[0].table, heading, setting)


def obey_key_flag(mapped: MappedTable, setting: str) -> None:
    table, headings = mapped.table, getattr(mapped.table.settings, setting)
    if not headings:
        return
    # A Settings cell is split at commas, which one heading may itself contain.
    if named(", ".join(headings), table.headings):
        headings = [", ".join(headings)]
    for index in mapped.all(Field.SKU):
        del mapped.columns[index]
    for heading in headings:
        if not (found := named(heading, table.headings)):
            raise _no_such_column(table, heading, setting)
        mapped.columns[found[0]] = flagged(Field.SKU, setting)
        mapped.key.append(found[0])


def _no_such_column(table: Table, heading: str, setting: str) -> InputError:
    return InputError(
        f"{table.source} has no column {shown(heading)}, which {both_names(setting)} names. "
        f"{table.listing()}"
    )


def line_rules(mapping: Sequence[MappedTable], report: Report) -> dict[MappedTable, Rules]:
    """A mistyped rule must not pass for one that was obeyed."""
    rules: dict[MappedTable, Rules] = {mapped: {} for mapped in mapping}
    for setting in _RULES:
        for text in getattr(mapping[0].table.settings, setting) or ():
            heading, _, typed = text.partition("=")
            heading = heading.strip().strip('"')
            columns = {mapped: i for mapped in mapping for i in named(heading, mapped.headings)[:1]}
            if not columns:
                listings = (f"{own.table.source}: {own.table.listing()}" for own in mapping)
                raise InputError(
                    f"No table has a column {shown(heading)}, which {both_names(setting)} names. "
                    + " ".join(listings)
                )
            texts = {mapped: mapped.table.texts(index).values for mapped, index in columns.items()}
            present = list(dict.fromkeys(text for own in texts.values() for text in own))
            values = _split(typed, present)
            for mapped, index in columns.items():
                if own := [value for value in values if occurs(value, texts[mapped])]:
                    rules[mapped].setdefault(index, {}).setdefault(setting, []).extend(own)
            if missing := [value for value in values if not occurs(value, present)]:
                problem = (
                    f"{both_names(setting)} names {listed(missing)}, which no line has under "
                    f"{shown(heading)}. Its values are {listed(present, _MOST_LISTED)}."
                )
                if setting == "keep" and missing == values:
                    raise InputError(problem)
                report.warnings.append(problem)
    return rules


def _split(typed: str, texts: Sequence[str]) -> list[str]:
    """The values of a rule. One of the column's own may itself hold commas."""

    def parts_of(text: str) -> tuple[str, ...]:
        return tuple(part.strip().strip('"') for part in text.split(","))

    whole = {parts_of(text.casefold()): text for text in texts}
    parts, folded, values = parts_of(typed), parts_of(typed.casefold()), []
    while parts:
        count = next((n for n in range(len(parts), 0, -1) if folded[:n] in whole), 1)
        value = whole.get(folded[:count], terms.BLANK if folded[0] == "blank" else parts[0])
        values.append(value or terms.BLANK)
        parts, folded = parts[count:], folded[count:]
    return values


def obey_line_rules(mapped: MappedTable, index: int, rules: dict[str, list[str]]) -> list[str]:
    """Gives the column's values that are not counted only because --keep does not name them."""
    # Each value gets a row if they are few, so that an answer covers only what was seen.
    values = [text or terms.BLANK for text in mapped.table.texts(index).values]
    typed = [value for own in rules.values() for value in own]
    if len(values) > MOST_VALUES or {terms.POSITIVE, terms.NEGATIVE}.intersection(typed):
        values = list(dict.fromkeys([*typed, terms.ANY]))
    before, is_sales = mapped.decisions_of(index, values), mapped.content == Content.SALES
    named_by = {setting: first_matches(values, rules.get(setting, [])) >= 0 for setting in _RULES}
    # In a ledger that also gives the receipts, a rule that keeps only those is not about sales.
    gives_receipts = is_sales and mapped.has(Field.ORDER_NUMBER)
    kept = {old.read_as for old in compress(before, named_by["keep"])}
    keeps_only_some = bool(kept) and not (gives_receipts and kept == {Kind.RECEIPT})

    mapped.values[index], unnamed = {}, []
    for at, (value, old) in enumerate(zip(values, before, strict=True)):
        is_no_sale = is_sales and old.read_as in (Kind.RECEIPT, Kind.REVERSAL)
        is_out = old.read_as in _NEVER_COUNTED
        if named_by["drop"][at] or named_by["returns"][at]:
            setting = "drop" if named_by["drop"][at] else "returns"
            new = flagged(_RULES[setting], setting)
        elif named_by["keep"][at]:
            # What the planner keeps counts, whatever its name. But a credit note remains one.
            is_overruled = old.is_doubt or is_out or (is_no_sale and not gives_receipts)
            counted = Kind.SALE if is_sales else Kind.COUNTED
            new = flagged(counted if is_overruled else old.read_as, "keep")
        elif keeps_only_some and (old.is_doubt or not (is_out or is_no_sale)):
            new = flagged(Kind.NOT_COUNTED, "keep")
            unnamed.append(value)
        else:
            new = flagged(Kind.COUNTED, next(iter(rules))) if old.is_doubt else old
        is_needed = gives_receipts and old.read_as == Kind.RECEIPT and not old.is_doubt
        mapped.values[index][value] = old if is_needed and new.read_as == Kind.NOT_COUNTED else new
    mapped.guess(index, flagged(Field.KIND, next(iter(rules))))
    return unnamed
