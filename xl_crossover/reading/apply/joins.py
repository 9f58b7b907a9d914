"""Lines with their headers, and receipts with their order lines, by the columns that both have."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Ints
from xl_crossover.errors import InputError
from xl_crossover.reading.mapping import Field
from xl_crossover.reading.mapping.decisions import Decision, MappedTable, headers_of
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.cells import Column, shown

# A longer number in powers of ten has been rounded, and could match the wrong order.
_WHOLE_AS_FLOAT = re.compile(r"\d{1,15}\.0+|\d(\.\d*)?E\+?0?[0-4]")
_PO_BEFORE_NUMBER = re.compile(r"^PO[ :-]*(?=\d)")
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,. ])\d{3}(\1\d{3})*")
_SPELLINGS_TRIED = 200


class Matches(NamedTuple):
    """Rows that the columns to join by do not tell apart share a group."""

    of_target: Ints  # the order lines, or the headers
    of_source: Ints  # the receipts, or the lines; -1 where there is no partner


def match(source: Table, target: Table, pairs: Sequence[tuple[int, int]]) -> Matches:
    """Each further pair of columns parts the groups that those before it have left."""
    (own, theirs), *further = pairs
    group, found = target.texts(theirs).codes, positions(source.texts(own), target.texts(theirs))
    for own, theirs in further:
        values = target.texts(theirs)
        sought, count = positions(source.texts(own), values), float(len(values.values))
        wanted = np.where(sought < 0, -1, found * count + sought)  # floats do not overflow
        if np.bincount(group).max() == 1:  # so this can only confirm a match
            keys = np.empty(len(group))
            keys[group] = group * count + values.codes
        else:
            keys, group = np.unique(group * count + values.codes, return_inverse=True)
            found = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        found = np.where(keys[found] == wanted, found, -1)
    return Matches(group, found)


def with_headers(lines: MappedTable, mapping: Sequence[MappedTable]) -> MappedTable:
    for header in headers_of(lines, mapping):
        lines = with_header(lines, header) if lines.header_pairs(header) else lines
    return lines


def with_header(lines: MappedTable, header: MappedTable) -> MappedTable:
    """With all of the header's columns at its right. No line gets more than one header."""
    pairs = lines.header_pairs(header)
    of_header, of_line = match(lines.table, header.table, pairs)
    row_of_group = np.full(of_header.max() + 2, -1)  # the last stands for "not found"
    row_of_group[of_header] = np.arange(len(of_header))
    _refuse_rival_headers(header, pairs[0][1], row_of_group[of_header])

    joined, width, links = lines.copy(), len(lines.headings), [theirs for _, theirs in pairs]
    joined.table = lines.table.beside(header.table, row_of_group[of_line])
    joined.columns |= {width + index: column for index, column in header.columns.items()}
    joined.columns |= {width + index: Decision(Field.IGNORED, is_given=True) for index in links}
    joined.values |= {width + index: values for index, values in header.values.items()}
    joined.key += [width + index for index in header.key]
    return joined


def _refuse_rival_headers(header: MappedTable, number: int, taken: Ints) -> None:
    table = header.table
    repeated = (taken != np.arange(len(taken))) & table.filled[:, number]
    for index in header.all(*set(Field) - {Field.IGNORED}) if repeated.any() else ():
        column = table.texts(index)
        differs = repeated & (column.codes != column.codes[taken])
        if differs.any():
            line = int(np.argmax(differs))
            raise InputError(
                f"{table.source} has {shown(table.texts(number).at(line))} in rows "
                f"{column.rows[line]} and {column.rows[taken[line]]}, which differ in "
                f"{shown(column.heading)}. Keep one row for each order. If these are receipts, "
                'read the table as "receipts" on the Mapping.'
            )


def match_receipts(receipts: MappedTable, orders: MappedTable) -> Matches:
    """By order number, line number and item, and where that is not enough, by site or variant."""
    parts = list(zip(receipts.key, orders.key, strict=False))
    pairs = receipts.receipt_pairs(orders)
    matches = match(receipts.table, orders.table, pairs + parts[:1])
    if len(parts) > 1 and np.bincount(matches.of_target).max() > 1:
        return match(receipts.table, orders.table, pairs + parts)
    return matches


def positions(column: Column, partner: Column) -> Ints:
    """For each line, where its text is among the partner's values. -1 if blank or absent."""
    found = column.positions_in(partner)
    if "" in column.values:
        found[column.codes == column.values.index("")] = -1
    if (found >= 0).all():
        return found
    codes = np.flatnonzero(np.bincount(column.codes[found < 0]))
    missing = [column.values[code] for code in codes[:: len(codes) // _SPELLINGS_TRIED + 1]]
    # Respelling half a million numbers is slow, so a sample shows whether it could help.
    if any(bare_number(text) != text for text in (*missing, *partner.values[:_SPELLINGS_TRIED])):
        bare = {bare_number(text): code for code, text in enumerate(partner.values) if text}
        again = [bare.get(bare_number(text), -1) if text else -1 for text in column.values]
        found = np.where(found < 0, np.array(again)[column.codes], found)
    return found


def bare_number(text: str) -> str:
    """One spelling for 004500, 4500.0, 4.5E+03, "4,500", "PO 4500" and "Order #4500"."""
    text = unicodedata.normalize("NFKC", text).rpartition("#")[2].upper()
    text = _PO_BEFORE_NUMBER.sub("", text)
    if _IN_THOUSANDS.fullmatch(text):
        text = "".join(filter(str.isdecimal, text))
    return str(int(float(text))) if _WHOLE_AS_FLOAT.fullmatch(text) else text.lstrip("0")
