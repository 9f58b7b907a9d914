"""How a range divides among SKUs: one value, one history, or a block with a SKU in each row.

A block may also hold periods or totals, or lie on its side. A spreadsheet sends a date as a number
near 45,000, so only the numbers beside it tell it from a quantity.
"""

import math
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from xl_crossover.arrays import ROUNDING_ERROR, Floats
from xl_crossover.errors import InputError
from xl_crossover.reading.values.cells import error_name, is_blank, is_unrecorded, shown
from xl_crossover.reading.values.date_spellings import Period, as_weeks_or_months, period_of, spell
from xl_crossover.reading.values.numbers import readings

Cells = Sequence[Any]
Grid = Sequence[Cells]
CellTest = Callable[[Any], bool]

_ROWS = list, tuple
_NUMPY_LIKE = np.ndarray, np.generic, range

_PASSED_VALUE = re.compile(r"\s*(MEAN_SD|FREQ_TABLE)\(.*\)\s*", re.IGNORECASE)
# "12 days" and "1O" are mistyped values, not headings; "2025 sales" is a heading.
_NUMBER_AND_UNIT = re.compile(r"(?!(19|20)\d\d )[<>~-]?[\d.,]+ ?[a-z.]{1,5}", re.IGNORECASE)

# As dates, 1982 and 2064.
FIRST_DATE, LAST_DATE = 30_000, 60_000
# The shortest and longest step of each calendar: working days, weeks, fortnights, months
# (fiscal ones too), quarters and years.
_CALENDAR_STEPS = ((1, 5), (7, 7), (14, 14), (28, 35), (89, 92), (365, 366))
# Neighbouring dates of a history lie within a quarter. Real demand near 45,000 moves by far more.
_LONGEST_STEP = 92
# Fewer figures than this may count up by one through chance.
_FEWEST_COUNTED = 6
_WEEKS_IN_LONG_YEAR = 53
# A list of sales has its dates in one of this many first columns, or in its last.
_LEADING_COLUMNS = 3
_USUAL_DAYS = {"week": 7.0, "month": 30.0, "quarter": 91.0, "year": 365.0}
# A block may have its SKUs in columns if it has this many rows, and fewer columns.
_FEWEST_ROWS_TO_JUDGE = 8
_MOST_ROWS_JUDGED = 200
# A SKU's figures are more like each other than like another SKU's. So a block is on its side if
# they vary this many times as much along its rows as down its columns. Up to _NARROW columns are
# hardly a history, so there the limit is lower: SKUs of like size cannot be told from such rows.
_ON_ITS_SIDE, _ON_ITS_SIDE_IF_NARROW, _NARROW = 3, 0.5, 3
# A last column holds totals if it adds up every row, and at least this many have several sales.
_FEWEST_SUMS = 3
# Dates are sorted if this share of their steps goes one way.
_SORTED = 0.9


class Entries(NamedTuple):
    """What an argument holds for each SKU, or once for all."""

    rows: Grid
    across: bool = False  # whether it came as one row of cells
    is_block: bool = False
    room: int = 0  # how many rows were selected below any heading, blank ones at the end included
    heading: Cells = ()  # the cell above single values, if it was taken for a heading
    looks_transposed: bool = False  # a block that seems to have a SKU in each column

    def lined_up(self, count: int, sizes: Collection[int] = ()) -> "Entries":
        """These entries beside arguments for `count` SKUs, whose unheaded ranges have `sizes`.

        A blank at the end, or a text taken for a heading, may be a SKU's own value. Then it is put
        back, so that no SKU gets its neighbour's.
        """
        if len(self.rows) >= count:
            return self
        rows, room = self.rows, self.room
        if self.heading and room + 1 in (count, *sizes):
            rows, room = [self.heading, *rows], room + 1
        blanks = [(None,)] * (count - len(rows)) if count <= room else []
        return self._replace(rows=[*rows, *blanks])


class PeriodCells(list[Any]):
    """One SKU's cells from under a row of periods, oldest first."""

    def __init__(self, cells: Iterable[Any], days_apart: float) -> None:
        super().__init__(cells)
        self.days_apart = days_apart


class _Run(NamedTuple):
    """Periods that follow one another."""

    days_apart: float
    newest_first: bool
    has_years: bool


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


def split_figures(grid: Grid, name: str) -> Entries:
    """As `histories`, for lead times or demand, whose block may be headed by periods."""
    if len(grid) == 1 or len(grid[0]) == 1:
        return histories(grid, name)
    if headed := _under_periods(grid, name):
        return headed
    entries = histories(grid, name)
    _refuse_periods_down_the_side(entries.rows, name)
    rows = [row[:-1] for row in entries.rows] if _ends_in_totals(entries.rows) else entries.rows
    return entries._replace(rows=rows, looks_transposed=_figures_run_down(rows))


def split_demand(grid: Grid, name: str) -> Entries:
    entries = split_figures(grid, name)
    if len(entries.rows) > 1:
        refuse_numbered_columns(entries.rows[0], name)
    return entries


def _line(grid: Grid) -> Cells | None:
    """The cells of a single row or column."""
    if len(grid) == 1:
        return grid[0]
    try:
        return [cell for (cell,) in grid]
    except ValueError:
        return None


def _under_periods(grid: Grid, name: str) -> Entries | None:
    """The rows of a block whose top row names periods. Columns left of those hold codes."""
    top = without_trailing(grid[0])
    start = len(list(takewhile(lambda cell: not period_of(cell), top)))
    stop = start + len(list(takewhile(period_of, top[start:])))
    is_text = [is_blank(cell) or is_heading(cell) for cell in (*top[:start], *top[stop:])]
    run = _run_of(top[start:stop]) if all(is_text) else None
    if run is None:
        return None
    if stop < len(top):
        raise InputError(
            f"{name} has the heading {shown(top[stop])} at column {stop + 1}, which is not a "
            "period; select the periods alone"
        )
    rows = without_trailing(grid[1:], is_blank_row) or grid[1:2]
    direction = -1 if run.newest_first else 1
    cells = [PeriodCells(row[start:stop][::direction], run.days_apart) for row in rows]
    return Entries(cells, is_block=True, room=len(grid) - 1)


def _refuse_periods_down_the_side(rows: Grid, name: str) -> None:
    """A Week and a Quantity column are one history, but would pass for a SKU in each row."""
    width = min(map(len, rows))
    for at in sorted({*range(min(width, _LEADING_COLUMNS)), *range(width)[-1:]}):
        column = [row[at] for row in rows]
        if _are_periods(column):
            raise InputError(
                f"{name} has periods or codes in column {at + 1}, such as {shown(column[0])}, and "
                "a block is one SKU per row; select the figures alone"
            )


def refuse_numbered_columns(first_row: Cells, name: str) -> None:
    """A row of 1, 2, 3 above a block would pass for a SKU, and put all the others one row off."""
    cells = [cell for cell in first_row if not (is_blank(cell) or is_heading(cell))]
    if _counts_up(cells) and readings(cells[0])[0] <= _WEEKS_IN_LONG_YEAR:
        raise InputError(f"{name} has a first row that counts its columns; leave that row out")


def _ends_in_totals(rows: Grid) -> bool:
    """Whether the last column adds up each row. A slow mover's row could not show that alone."""
    sums_of_several = 0
    for row in rows:
        *parts, last = np.nan_to_num(_numbers(row or [None]))
        if abs(sum(parts) - last) > ROUNDING_ERROR * abs(last):
            return False
        sums_of_several += int(np.count_nonzero(parts) > 1)
    return sums_of_several >= _FEWEST_SUMS and len(rows[0]) > _NARROW


def _figures_run_down(rows: Grid) -> bool:
    """Whether each column looks like one SKU's history, and each row does not."""
    # As ratios, or the largest SKU alone would decide.
    figures = np.arcsinh(_sample_if_tall(rows, lambda cell: readings(cell)[0]))
    along = _known(np.diff(figures))
    down = [column.var() for column in map(_known, figures.T) if column.size]
    if not along.any():
        return False
    along_rows, down_columns = np.mean(along**2) / 2, np.mean(down)
    if len(rows[0]) <= _NARROW:
        return bool(along_rows > _ON_ITS_SIDE_IF_NARROW * down_columns)
    # Copies of one row do not vary down the columns at all.
    return bool(along_rows > _ON_ITS_SIDE * down_columns > ROUNDING_ERROR)


def dates_run_down(rows: Grid) -> bool:
    """Whether each column looks like one SKU's order dates, and each row does not."""
    days = _sample_if_tall(rows, lambda cell: spell(cell, any_number=True).days[0])
    down, along = (_known(np.diff(days, axis=axis)) for axis in (0, 1))
    if not (down.size and along.size) or max(np.mean(down > 0), np.mean(down < 0)) < _SORTED:
        return False
    stride = len(rows) / len(days)
    return len(rows[0]) <= _NARROW or np.abs(along).mean() * stride < np.abs(down).mean()


def _sample_if_tall(rows: Grid, number_in: Callable[[Any], float]) -> Floats:
    """Some rows of a block that may lie on its side, else none. Rows with names are SKUs."""
    is_tall = len(rows) >= _FEWEST_ROWS_TO_JUDGE and 1 < len(rows[0]) < len(rows)
    if not is_tall or (is_heading(rows[0][0]) and not period_of(rows[0][0])):
        return np.empty((0, 0))
    width, stride = min(map(len, rows)), len(rows) // _MOST_ROWS_JUDGED + 1
    return np.array([[number_in(cell) for cell in row[:width]] for row in rows[::stride]])


def are_dates(values: Floats) -> bool:
    """Whether these numbers run as dates do, or as periods such as 202401."""
    return _are_serial_dates(values) or _run_of(values.tolist()) is not None


def _are_periods(column: Cells) -> bool:
    if run := _run_of(column):
        # Codes such as M8 and M10 look like periods with no year.
        return run.has_years or _counts_up([period.number for period in _periods(column)])
    return _counts_up(column) or _are_serial_dates(_numbers(column))


def _are_serial_dates(values: Floats) -> bool:
    if not ((values > FIRST_DATE) & (values < LAST_DATE)).all():
        return False
    steps = np.abs(np.diff(values))
    return bool(steps.any() and np.median(steps[steps > 0]) <= _LONGEST_STEP)


def _counts_up(cells: Cells) -> bool:
    """Whether these run as week numbers do, perhaps from 1 again in a new year."""
    numbers = _numbers(cells)
    goes_on = np.diff(numbers) == 1
    starts_again = (numbers[1:] == 1) & np.isin(numbers[:-1], (12, 52, _WEEKS_IN_LONG_YEAR))
    return len(cells) >= _FEWEST_COUNTED and bool((goes_on | starts_again).all())


def _run_of(cells: Cells) -> _Run | None:
    periods = _periods(cells)
    if len(periods) < max(len(cells), 2):
        return None
    if not all(period.unit == "date" or period.year for period in periods):
        backwards = np.median(np.diff([period.number for period in periods])) < 0
        return _Run(_USUAL_DAYS.get(periods[0].unit, np.nan), bool(backwards), has_years=False)
    steps = _days_between(cells, periods)
    could_be_figures = not np.isnan(readings(cells[0])).all()
    if could_be_figures and not _is_calendar(steps):
        return None
    return _Run(float(np.abs(np.median(steps))), bool(np.median(steps) < 0), has_years=True)


def _periods(cells: Cells) -> list[Period]:
    """Up to the first cell that names none."""
    found = takewhile(bool, map(period_of, cells))
    return as_weeks_or_months([period for period in found if period])


def _days_between(cells: Cells, periods: list[Period]) -> Floats:
    """Of the two readings of 01/02/25, the one in which the run is a calendar."""
    starts = [
        spell(cell).days[:2] if period.unit == "date" else (period.start(),) * 2
        for cell, period in zip(cells, periods, strict=True)
    ]
    day_first, month_first = np.diff(starts, axis=0).T
    if np.isnan(day_first).any() or np.isnan(month_first).any():
        return month_first if np.isnan(day_first).any() else day_first
    # 1/1/25, 1/2/25 and 1/3/25 are more likely months than days.
    return max(day_first, month_first, key=lambda steps: (_is_calendar(steps), abs(steps[0])))


def _is_calendar(steps: Floats) -> bool:
    forward = steps * np.sign(steps[0])
    return any(low <= forward.min() and forward.max() <= high for low, high in _CALENDAR_STEPS)


def _known(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def _numbers(cells: Cells) -> Floats:
    return np.array([readings(cell)[0] for cell in cells])
