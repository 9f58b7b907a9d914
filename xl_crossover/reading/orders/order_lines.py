"""The order table to order lines."""

from collections import Counter

import numpy as np

from xl_crossover.arrays import Ints
from xl_crossover.histories import OrderLines
from xl_crossover.reading.orders.columns import OrderColumns
from xl_crossover.reading.orders.quantities import read_quantity, settle_quantities
from xl_crossover.reading.orders.timing import read_timing
from xl_crossover.reading.tables.lines import Lines
from xl_crossover.reading.tables.statuses import leave_out_cancelled
from xl_crossover.reading.values.cells import as_name

_LOST_SHARE_WORTH_A_NOTE = 0.2


def read_orders(lines: Lines, columns: OrderColumns) -> OrderLines:
    leave_out_cancelled(lines)
    ordered = read_quantity(lines, columns.quantity)
    received = read_quantity(lines, columns.received_quantity)
    real, already_out = lines.kept, len(lines.left_out)
    timing = read_timing(lines, columns, received)
    _note_losses(lines, np.bincount(lines.sku[real]), already_out)
    quantity, still_due = settle_quantities(lines, columns, timing, ordered, received)
    lines.refuse_if_none_left("order line")
    supplier, suppliers = _suppliers(lines, columns.supplier)

    # The open rest of a part delivery becomes a line of its own.
    kept = np.flatnonzero(lines.kept)
    rest = np.flatnonzero((still_due > 0) & ~np.isnan(timing.day))
    both = np.concatenate([kept, rest])
    quantities = np.concatenate([quantity[kept], still_due[rest]])
    return OrderLines(
        source=lines.table.source,
        row=lines.table.rows[both] + 1,
        sku=lines.sku[both],
        ordered=timing.day[both],
        lead_time=np.concatenate([timing.lead_time[kept], np.full(len(rest), np.nan)]),
        quantity=None if columns.quantity is None else quantities,
        supplier=None if supplier is None else supplier[both],
        suppliers=suppliers,
    )


def _note_losses(lines: Lines, totals: Ints, already_out: int) -> None:
    """Real orders that cannot be timed are missing from the history, unlike cancelled ones."""
    lost = lines.left_out[already_out:]
    skus = lines.sku[np.searchsorted(lines.table.rows, [line.row - 1 for line in lost])]
    causes = Counter(zip(skus.tolist(), (line.reason for line in lost), strict=True))
    commonest = {sku: reason for (sku, reason), _ in reversed(causes.most_common())}
    counts = np.bincount(skus, minlength=len(totals))
    for sku in np.flatnonzero(counts > _LOST_SHARE_WORTH_A_NOTE * totals).tolist():
        lines.report.sku_notes[sku].append(
            f"Order lines left out: {counts[sku]:,} of {totals[sku]:,} ({commonest[sku]})."
        )


def _suppliers(lines: Lines, index: int | None) -> tuple[Ints | None, tuple[str, ...]]:
    if index is None:
        return None, ()
    column = lines.column(index).mapped(as_name)
    names = sorted(filter(None, column.values))
    positions = {name: position for position, name in enumerate(names)}
    return np.array([positions.get(name, -1) for name in column.values])[column.codes], tuple(names)
