"""Working on arrays with a row per SKU.

A lone SKU is taken bare: its row has no axis of SKUs, and its figures are scalars. The steps are
the same, but arithmetic on scalars is many times quicker than a call of numpy.
"""

from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from xl_crossover.arrays import Floats, Ints

# From this many rows, a step down a whole column hides numpy's cost per call.
MANY_ROWS = 600

Kind = TypeVar("Kind", bound=np.generic)
Fields = TypeVar("Fields", bound=tuple[Any, ...])


def some(flags: Any) -> bool:
    """As `np.any`, which for one SKU takes longer than the work that it guards."""
    return bool(flags if isinstance(flags, np.generic) else np.count_nonzero(flags))


def along_row(figure: Any) -> Any:
    """Each SKU's figure, shaped to meet every column of its row."""
    return figure[..., None] if figure.ndim else figure


def dot(first: Any, second: Any) -> Any:
    """Of each row. On a bare row, `np.vecdot` takes twice as long."""
    return first.dot(second) if first.ndim == second.ndim == 1 else np.vecdot(first, second)


def only(fields: Fields, which: Any) -> Fields:
    """A named tuple of arrays, cut to these entries."""
    return type(fields)(*[field[which] for field in fields])


def pick(rows: NDArray[Kind], positions: Ints) -> NDArray[Kind]:
    """As `np.take_along_axis` on the last axis, without its high cost per call.

    >>> pick(np.array([[1, 2], [3, 4]]), np.array([[1, 0], [0, 0]])).tolist()
    [[2, 1], [3, 3]]
    """
    width = rows.shape[-1]
    if rows.size == width:
        return rows.take(positions)
    row_starts = np.arange(0, rows.size, width).reshape(*rows.shape[:-1], 1)
    return rows.take(positions + row_starts)


def paired(first: Floats, second: Floats) -> NDArray[np.complex128]:
    """Two arrays as one, whose running total takes no longer than that of either alone."""
    both = np.empty(first.shape, complex)
    both.real, both.imag = first, second
    return both


def add_up_along(rows: NDArray[Any]) -> None:
    """Turn each row into its running total. Very many rows are quicker a column at a time."""
    if rows[..., 0].size < MANY_ROWS:
        rows.cumsum(axis=-1, out=rows)
        return
    for before, column in pairwise(np.moveaxis(rows, -1, 0)):
        column += before


def sums_by_column(columns: Ints, values: Floats, width: int) -> Floats:
    """In each row, every value is added into the column that `columns` names."""
    rows = columns.size // columns.shape[-1]
    cells = columns + width * np.arange(rows)[:, None]
    sums = np.bincount(cells.ravel(), values.ravel(), rows * width)
    return np.asarray(sums, dtype=float).reshape(*columns.shape[:-1], width)
