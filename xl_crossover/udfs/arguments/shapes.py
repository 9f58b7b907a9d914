"""The shape of an argument: one value, one history, or one SKU per row."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from xl_crossover.errors import InputError
from xl_crossover.reading.values.cells import error_name, is_blank, is_unrecorded
from xl_crossover.reading.values.numbers import readings

Cells = Sequence[Any]
Grid = Sequence[Cells]
CellTest = Callable[[Any], bool]

_ROWS = list, tuple
_NUMPY_LIKE = np.ndarray, np.generic, range

_PASSED_VALUE = re.compile(r"\s*(MEAN_SD|FREQ_TABLE)\((.*)\)\s*", re.IGNORECASE)
# "12 days" and "1O" are mistyped values, not headings; "2025 sales" is a heading.
_NUMBER_AND_UNIT = re.compile(r"(?!(19|20)\d\d )[<>~-]?[\d.,]+ ?[a-z.]{1,5}", re.IGNORECASE)


class Entries(NamedTuple):
    """What an argument holds for each SKU, or once for all."""

    rows: Grid
    across: bool = False  # whether it came as one row of cells
    is_block: bool = False
    room: int = 0  # how many rows were selected below any heading, blank ones at the end included
    heading: Cells = ()  # the cell above single values, if it was taken for a heading
    looks_transposed: bool = False  # a block that seems to have a SKU in each column

    def lined_up(self, count: int, sizes: Collection[int] = ()) -> "Entries":
        """Beside arguments for `count` SKUs, whose ranges have these sizes and no heading.

        No SKU may get its neighbour's value because its own is a blank or a text.
        """
        if len(self.rows) >= count:
            return self
        rows, room = self.rows, self.room
        if self.heading and room + 1 in (count, *sizes):
            rows, room = [self.heading, *rows], room + 1
        blanks = [(None,)] * (count - len(rows)) if count <= room else []
        return self._replace(rows=[*rows, *blanks])


def as_grid(value: Any) -> Grid:
    """Excel sends a value or rows of them, but a constant such as {1,2,3} as one flat row."""
    if isinstance(value, _NUMPY_LIKE):
        value = np.asarray(value).tolist()
    if not isinstance(value, _ROWS):
        return ((value,),)
    if value and isinstance(value[0], np.ndarray):
        return [np.asarray(row).tolist() for row in value]
    return value if value and isinstance(value[0], _ROWS) else (value,)


def error_code(cell: object) -> str | None:
    """The code of an error cell, or of the text with which one of our functions failed."""
    return error_name(cell.partition(" ")[0] if isinstance(cell, str) else cell)


def is_passed_value(cell: object) -> bool:
    """Whether this is a result of MEAN_SD or FREQ_TABLE, which is text so that it can be saved."""
    return isinstance(cell, str) and bool(_PASSED_VALUE.fullmatch(cell))


def is_heading(cell: object) -> bool:
    return (
        isinstance(cell, str)
        and any(map(str.isalpha, cell))
        and all(map(math.isnan, readings(cell)))
        and not (error_code(cell) or is_unrecorded(cell) or is_passed_value(cell))
        and not _NUMBER_AND_UNIT.fullmatch(cell.strip())
    )


def first_filled(cells: Cells) -> int:
    for at, cell in enumerate(cells):
        if type(cell) is float or not is_blank(cell):
            return at
    return len(cells)


def is_blank_cell(grid: Grid) -> bool:
    return len(grid) == len(grid[0]) == 1 and is_blank(grid[0][0])


def is_blank_row(cells: Cells) -> bool:
    return first_filled(cells) == len(cells)


def without_trailing(cells: Cells, empty: CellTest = is_blank) -> Cells:
    stop = len(cells)
    while stop and empty(cells[stop - 1]):
        stop -= 1
    return cells[:stop]


def single_values(grid: Grid, name: str, is_label: CellTest = is_heading) -> Entries:
    """For an argument that takes one value for a SKU: a row or a column gives several."""
    if len(grid) == 1 and len(grid[0]) == 1:
        return Entries(grid)
    cells = _line(grid)
    if not cells:
        raise InputError(
            f"{name} is a block of cells; give one value, or a column with one per SKU"
        )
    heading = cells[:1] if is_label(cells[0]) else ()
    cells = cells[len(heading) :]
    rows = [(cell,) for cell in without_trailing(cells) or [None]]
    return Entries(rows, across=len(grid) == 1, room=len(cells), heading=heading)


def histories(grid: Grid, name: str, is_label: CellTest = is_heading) -> Entries:
    """For an argument that takes a history: a row or a column is one, a block is one per row."""
    cells = _line(grid)
    if cells is not None:
        if any(map(is_passed_value, cells[:2])):  # the first may be a heading
            stated = single_values(grid, name)
            return stated._replace(across=False, is_block=len(stated.rows) > 1)
        return Entries((cells,), across=len(grid) == 1)
    rows = without_trailing(grid, is_blank_row) or grid[:1]
    top = [cell for cell in rows[0] if not is_blank(cell)]
    start = 1 if len(rows) > 1 and top and all(map(is_label, top)) else 0
    rows = rows[start:]
    labelled = [bool(row) and is_label(row[0]) for row in rows]
    if any(labelled) and not all(labelled):
        raise InputError(
            f"{name} starts with text in row {labelled.index(True) + 1} but not in row "
            f"{labelled.index(False) + 1}; select the numbers without the SKU codes"
        )
    return Entries(rows, is_block=True, room=len(grid) - start)


def _line(grid: Grid) -> Cells | None:
    """The cells of a single row or column."""
    if len(grid) == 1:
        return grid[0]
    try:
        return [cell for (cell,) in grid]
    except ValueError:
        return None
