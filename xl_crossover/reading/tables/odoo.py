"""Two peculiarities of Odoo's exports."""

import re
from dataclasses import replace

import numpy as np

from xl_crossover.reading.report import Report
from xl_crossover.reading.tables.headings import Role
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.cells import as_text

_LINE_FIELD = re.compile(r"order.?lines?/", re.IGNORECASE)
_ONLY_IN_ODOO = Role("order reference, order deadline, purchase representative")
_RECEIPT_DATE = Role("receipt date")


def is_odoo_promise(table: Table, index: int) -> bool:
    """Older versions head the date that the vendor promised "Receipt Date"."""
    return bool(_RECEIPT_DATE.rank(table.headings[index]) and _ONLY_IN_ODOO.among(table.headings))


def with_order_fields_filled(table: Table, report: Report) -> Table:
    """A row with nothing but "Order Lines/..." cells belongs to the order above it."""
    of_line = np.array([bool(_LINE_FIELD.match(as_text(each))) for each in table.headings])
    if not of_line.any():
        return table
    starts_order = table.filled[:, ~of_line].any(axis=1)
    if starts_order.all() or not starts_order.any():
        return table
    above = np.maximum.accumulate(np.where(starts_order, table.rows, table.rows[0]))
    columns = np.array(table.positions)[~of_line]
    codes = table.sheet.codes.copy()
    codes[np.ix_(table.rows, columns)] = codes[np.ix_(above, columns)]
    report.notes.append(f"{table.source}: the further lines of an order took its dates and vendor.")
    return replace(table, sheet=replace(table.sheet, codes=codes))
