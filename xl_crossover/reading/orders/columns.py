"""Which columns of the order table hold the dates, the quantities and the supplier."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np

from xl_crossover.reading.report import Report
from xl_crossover.reading.tables import vocabulary as words
from xl_crossover.reading.tables.headings import Role, squashed
from xl_crossover.reading.tables.odoo import is_odoo_promise
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.cells import is_blank, shown
from xl_crossover.reading.values.date_spellings import Holds
from xl_crossover.reading.values.numbers import readings
from xl_crossover.settings import both_names

# "Received" may head a date or a quantity, so under these headings the cells decide.
_DATE_OR_NOT = Role("ordered, received, delivered, receipt, placed, created, goods receipt")
_DATE_NAMES = {"ordered": "order date", "received": "receipt date"}
_POSTING_DATE = Role("posting date, pstng date, buchungsdatum")


class OrderColumns(NamedTuple):
    """Positions in the table. At least `lead_time`, or `ordered` and `received`, are there."""

    ordered: int | None
    received: int | None
    lead_time: int | None
    quantity: int | None
    received_quantity: int | None  # only beside an ordered `quantity`
    supplier: int | None

    def roles(self) -> dict[str, int]:
        """The columns found, by the name under which the user is told of them."""
        found = {name: index for name, index in self._asdict().items() if index is not None}
        return {_DATE_NAMES.get(name, name): index for name, index in found.items()}


def find_order_columns(table: Table, report: Report) -> OrderColumns:
    ordered, received, lead_time = _timing(table)
    for index, role, setting in (
        (ordered, words.ORDER_DATE, "ordered"),
        (received, words.RECEIPT_DATE, "received"),
        (lead_time, words.LEAD_TIME, "lead_time"),
    ):
        if index is not None:
            table.refuse_rivals(index, role, setting)
    quantity, received_quantity = _quantities(table, {ordered, received, lead_time})
    if quantity is None:
        report.notes.append(
            f"{table.source} has no quantity, so all lines weigh alike. If there is one, name it "
            f"with {both_names('quantity')}."
        )
    supplier = _first([table.given("supplier"), table.find(words.SUPPLIER)])
    _warn_if_planned(table, received, lead_time, report)
    return OrderColumns(ordered, received, lead_time, quantity, received_quantity, supplier)


def _timing(table: Table) -> tuple[int | None, int | None, int | None]:
    """An actual receipt is preferred to a lead time, and either to anything planned."""
    ordered, received, lead_time = map(table.given, ("ordered", "received", "lead_time"))
    if ordered is None:
        ordered = _date(table, (words.ORDER_DATE, words.ANY_DATE), {received})
    if received is None and (lead_time is None or ordered is None):
        received = _date(table, (words.RECEIPT_DATE,), {ordered})
    no_receipts = received is None or (table.is_empty(received) and not table.settings.received)
    if lead_time is None and (no_receipts or ordered is None):
        lead_time = table.find(words.LEAD_TIME)
    if lead_time is not None:
        return ordered, received if ordered is None else None, lead_time
    if ordered is None:
        raise table.missing("the order date", "ordered")
    if received is None:
        received = _date(table, (words.ANY_DATE, words.PLANNED_DATE), {ordered})
    if received is None and (lead_time := table.find(words.PLANNED_LEAD_TIME)) is None:
        raise table.missing("the receipt date", "received")
    return ordered, received, lead_time


def _date(table: Table, roles: Iterable[Role], taken: set[int | None]) -> int | None:
    """The best column that holds dates. Failing that, the best whose heading must be a date's."""
    candidates = [each for role in roles for each in table.candidates(role) if each not in taken]
    candidates.sort(key=lambda index: is_odoo_promise(table, index))
    dated = (each for each in candidates if _holds_dates(table, each))
    certain = (
        each
        for each in candidates
        if not _DATE_OR_NOT.rank(table.headings[each]) or len(candidates) == 1
    )
    return _first(chain(dated, certain))


def _holds_dates(table: Table, index: int) -> bool:
    holds = table.dates(table.sample(index)).holds
    others = np.count_nonzero(holds == Holds.OTHER)
    return bool(np.isin(holds, (Holds.DATE, Holds.TIME)).sum() > others)


def _quantities(table: Table, taken: set[int | None]) -> tuple[int | None, int | None]:
    if table.settings.quantity:
        return table.given("quantity"), None
    ordered, received, plain = (
        _first(i for i in table.candidates(role) if i not in taken and _holds_numbers(table, i))
        for role in (words.ORDERED_QUANTITY, words.RECEIVED_QUANTITY, words.QUANTITY)
    )
    # Beside an ordered quantity, SAP's plain one is the receipt's.
    if received is None and ordered is not None and _POSTING_DATE.among(table.headings):
        received = plain
    ordered = _first([ordered, plain])
    return (received, None) if ordered is None else (ordered, received)


def _holds_numbers(table: Table, index: int) -> bool:
    if not _DATE_OR_NOT.rank(table.headings[index]):
        return not table.is_empty(index)
    cells = [cell for cell in table.sample(index).values if not is_blank(cell)]
    numeric = any(not np.isnan(readings(cell)).all() for cell in cells)
    return numeric and not _holds_dates(table, index)


def _warn_if_planned(
    table: Table, received: int | None, lead_time: int | None, report: Report
) -> None:
    index, setting = (received, "received") if lead_time is None else (lead_time, "lead_time")
    if index is not None and _may_be_planned(table, index):
        report.warnings.append(
            f"Lead times rest on {shown(table.heading(index))}, which may be what was planned and "
            "not the actual receipt. Planned dates hide late deliveries, so levels would be too "
            f"low. If there is a column of actual ones, name it with {both_names(setting)}."
        )


def _may_be_planned(table: Table, index: int) -> bool:
    heading = table.heading(index)
    if words.PLANNED_WORDS.search(squashed(heading)) or is_odoo_promise(table, index):
        return True
    actual = words.RECEIPT_DATE.rank(heading) or words.LEAD_TIME.rank(heading)
    doubtful = (words.PLANNED_DATE, words.PLANNED_LEAD_TIME, words.ANY_DATE)
    return not actual and any(role.rank(heading) for role in doubtful)


def _first(indexes: Iterable[int | None]) -> int | None:
    return next((index for index in indexes if index is not None), None)
