"""What status columns say of a line: cancelled, never placed, still open, or finished."""

import re
from collections.abc import Iterator

import numpy as np

from xl_crossover.arrays import Bools
from xl_crossover.reading.tables import vocabulary
from xl_crossover.reading.tables.headings import Role
from xl_crossover.reading.tables.lines import Lines
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.column import Column
from xl_crossover.reading.values.date_spellings import CANCELLED_WORDS

CANCELLED = "cancelled"
_NOT_PLACED = "draft, not yet placed"

_DRAFT = re.compile(r"draft|rfq|quotation|to approve|pending (supervisor )?approval|entwurf", re.I)
_OPEN = re.compile(
    r"(open|offen|ordered|on order|outstanding|in.?transit|back.?order)|.*(partial|to receive"
    r"|pending receipt|not (yet )?(received|delivered)|teil)",
    re.IGNORECASE,
)
_FINISHED = re.compile(
    r"(fully |goods )?(received|delivered|billed)|closed|complete|pending bill(ing)?$|to bill"
    r"|geliefert|erledigt|abgeschlossen",
    re.IGNORECASE,
)
_NOT_WHOLLY = re.compile(r"\b(not|nicht|part|teil)", re.IGNORECASE)
# SAP's deletion indicator is L; its S means blocked, which is not deleted.
_TICKED = {"x", "l", "y", "yes", "true", "1", "ja", "j", "wahr", "t"}


def leave_out_cancelled(lines: Lines) -> None:
    table = lines.table
    for status in _columns(table, vocabulary.STATUS):
        lines.leave_out(status.where(_is_cancelled), CANCELLED, status)
        lines.leave_out(status.where(_DRAFT.match), _NOT_PLACED, status)
    for flag in _columns(table, vocabulary.CANCELLED_FLAG):
        ticked = flag.where(lambda text: text.lower() in _TICKED or CANCELLED_WORDS.match(text))
        lines.leave_out(ticked, CANCELLED, flag)
    for status in _columns(table, vocabulary.DOCSTATUS):  # ERPNext's
        lines.leave_out(status.where("2".__eq__), CANCELLED, status)
        lines.leave_out(status.where("0".__eq__), _NOT_PLACED, status)


def _is_cancelled(status: str) -> bool:
    return bool(CANCELLED_WORDS.search(status)) and not _NOT_WHOLLY.search(status)


def said_to_be_open(table: Table) -> Bools:
    return _status_matches(table, _OPEN)


def said_to_be_finished(table: Table) -> Bools:
    return _status_matches(table, _FINISHED) & ~said_to_be_open(table)


def _status_matches(table: Table, words: re.Pattern[str]) -> Bools:
    matches = np.zeros(len(table.rows), dtype=bool)
    for status in _columns(table, vocabulary.STATUS):
        matches |= status.where(words.match)
    return matches


def _columns(table: Table, role: Role) -> Iterator[Column]:
    return (table.texts(index) for index in role.among(table.headings))
