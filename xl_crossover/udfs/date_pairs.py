"""Reading order_dates and receipt_dates, which make sense only together."""

import numpy as np

from xl_crossover.errors import InputError, OutOfRange
from xl_crossover.planning.from_dates import Dates
from xl_crossover.reading.values.date_spellings import Holds, spell
from xl_crossover.reading.values.dates import read_date_pair
from xl_crossover.udfs import grids
from xl_crossover.udfs.grids import Cells
from xl_crossover.udfs.parameters import Parameter


def dates(help: str) -> Parameter:
    def split(grid: grids.Grid, name: str) -> grids.Entries:
        return grids.histories(grid, name, _is_label)

    return Parameter(help, lambda cells, name: cells, split, divisible=False)


def read_in_place(ordered: Cells, received: Cells) -> Dates:
    """Day numbers for the lines after any heading, with NaN for a blank."""
    if len(ordered) != len(received):
        raise InputError(
            f"order_dates has {len(ordered)} cells but receipt_dates has {len(received)}; "
            "give ranges of one size"
        )
    start = grids.first_filled(ordered) + 1
    if start <= len(ordered) and _is_label(ordered[start - 1]) and _is_label(received[start - 1]):
        ordered, received = ([None] * start + list(cells[start:]) for cells in (ordered, received))
    else:
        start = 0
    placed, arrived = read_date_pair(ordered, received)
    if (faults := np.isnan(placed) & ~np.isnan(arrived)).any():
        raise InputError(
            f"order_dates is blank at position {faults.argmax() + 1}, beside a receipt"
        )
    if (faults := arrived < placed).any():
        raise OutOfRange(
            f"receipt_dates is before order_dates at position {faults.argmax() + 1}; "
            "correct that line, or swap the two arguments"
        )
    if np.isnan(arrived).all():
        raise InputError("receipt_dates holds no dates; at least one order must have arrived")
    return placed[start:], arrived[start:]


def read_orders(ordered: Cells, received: Cells) -> Dates:
    placed, arrived = read_in_place(ordered, received)
    filled = ~np.isnan(placed)
    return placed[filled], arrived[filled]


def _is_label(cell: object) -> bool:
    return grids.is_heading(cell) and spell(cell, False, True).holds != Holds.DATE
