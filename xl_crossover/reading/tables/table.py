"""A table on a sheet: its headings, its lines, and its columns as dates or numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.settings import Settings
from ..files.sheet import Sheet
from ..values.cells import Column, as_text, is_blank, listed
from ..values.date_spellings import ORDERS, Holds
from ..values.dates import DateColumn
from ..values.numbers import Numbers, marks_shown, read_number_column, readings

# Enough lines of another column to see how the table writes its dates and numbers.
_SAMPLE_LINES = 2000
_MOST_LISTED = 25


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    header_row: int  # from 0, as are the positions and rows
    positions: range  # the sheet's columns that belong to the table
    headings: list[Any]  # raw cells, one for each of `positions`
    rows: NDArray[Any]  # the sheet's rows under the headings, without the blank ones
    settings: Settings
    figures: Sequence[int] = ()  # the columns of prices and quantities, which show the decimal mark
    _columns: dict[int, Column] = field(default_factory=dict, init=False)
    _texts: dict[int, Column] = field(default_factory=dict, init=False)

    @property
    def source(self) -> str:
        return self.sheet.name

    @cached_property
    def filled(self) -> Bools:
        """Lines by columns: whether the cell is not blank."""
        columns = self.sheet.filled[:, self.positions.start : self.positions.stop]
        is_run = isinstance(self._row_index, slice)
        filled = columns[self._row_index] if is_run else columns.T.take(self.rows, axis=1).T
        filled.flags.writeable = False
        return filled

    @cached_property
    def _row_index(self) -> slice | Ints:
        """`rows`, as a slice where that can be, which spares a copy of each column."""
        rows = self.rows
        is_run = len(rows) and rows[-1] - rows[0] == len(rows) - 1 and (rows[1:] > rows[:-1]).all()
        return slice(rows[0], rows[-1] + 1) if is_run else rows

    @cached_property
    def _row_numbers(self) -> Ints:
        return self.rows + 1

    @cached_property
    def _sample(self) -> "Table":
        step = len(self.rows) // _SAMPLE_LINES + 1
        return self if step == 1 else replace(self, rows=self.rows[::step].copy())

    @property
    def date1904(self) -> bool:
        system = self.settings.date_system
        return system == "1904" if system else self.sheet.date1904

    def only(self, lines: Bools | Ints) -> "Table":
        return replace(self, rows=self.rows[lines])

    def beside(self, other: "Table", line_of_other: Ints) -> "Table":
        """With the columns of `other` at its right: blank on lines whose partner is -1."""
        own, own_width = self.sheet, len(self.positions)
        codes = np.zeros((len(own.codes), own_width + len(other.positions)), np.int32, order="F")
        codes[:, :own_width] = own.codes[:, self.positions.start : self.positions.stop]
        matched = line_of_other >= 0
        rows, other_rows = self.rows[matched], other.rows[line_of_other[matched]]
        for position, theirs in enumerate(other.positions, own_width):
            added = other.sheet.codes[:, theirs]
            codes[rows, position] = added[other_rows] + len(own.values)
            codes[self.header_row, position] = added[other.header_row] + len(own.values)
        headings = self.headings + other.headings
        blank = np.concatenate([own.is_blank, other.sheet.is_blank])
        sheet = replace(own, values=own.values + other.sheet.values, codes=codes, is_blank=blank)
        return replace(self, sheet=sheet, positions=range(len(headings)), headings=headings)

    def filled_down(self, indexes: Sequence[int], starts: Bools) -> "Table":
        """In these columns, each line takes the cell of the latest line that `starts` a record."""
        from_line = np.maximum.accumulate(np.where(starts, np.arange(len(starts)), 0))
        codes = self.sheet.codes.copy(order="F")
        for index in indexes:
            column = codes[:, self.positions[index]]
            column[self.rows] = column[self.rows[from_line]]
        return replace(self, sheet=replace(self.sheet, codes=codes))

    def heading(self, index: int) -> str:
        heading = self.headings[index]
        if isinstance(heading, float):  # perhaps a date, which Excel sends as a number
            heading = self.dates(Column.of_argument([heading], "")).column.at(0)
        return as_text(heading) or f"under {self.address(index)}"

    def address(self, index: int) -> str:
        """Of its heading."""
        from xlsxwriter.utility import xl_rowcol_to_cell  # late, as it is slow to load

        return str(xl_rowcol_to_cell(self.header_row, self.positions[index]))

    def column(self, index: int) -> Column:
        if index not in self._columns:
            codes = self.sheet.codes[:, self.positions[index]][self._row_index]
            cells = self.sheet.values, codes, self._row_numbers
            self._columns[index] = Column.held(self.heading(index), self.source, *cells)
        return self._columns[index]

    def forget_columns(self) -> None:
        """Frees the memory of those that were asked for."""
        self._columns.clear()
        self._texts.clear()

    def texts(self, index: int) -> Column:
        """A column of codes or names, trimmed."""
        if index not in self._texts:
            self._texts[index] = self.column(index).as_texts()
        return self._texts[index]

    def block(self, heading: str, indexes: Sequence[int]) -> Column:
        """Several columns as one, line after line."""
        positions = np.array([self.positions[index] for index in indexes], dtype=np.intp)
        codes = self.sheet.codes[np.ix_(self.rows, positions)].ravel()
        rows = self._row_numbers.repeat(len(positions))
        return Column.held(heading, self.source, self.sheet.values, codes, rows)

    def sample(self, index: int) -> Column:
        """Up to a few thousand cells of a column, evenly spread."""
        return self._sample.column(index)

    def is_empty(self, index: int) -> bool:
        return not self.filled[:, index].any()

    def overlong_lines(self) -> Bools:
        """In a text file, a stray delimiter pushes cells under wrong headings and past the last."""
        beyond = self.sheet.codes[self.header_row] == 0 if self.sheet.delimiter else slice(0)
        return np.asarray(self.sheet.filled[:, beyond].any(axis=1))[self.rows]

    def repeated_lines(self) -> tuple[Ints, Ints]:
        """The lines that equal an earlier one in every cell, and for each the first of those."""
        # Lines that differ get different sums, but for a chance of about one in 2**50 a pair.
        weights = np.random.default_rng(0).integers(2**62, size=len(self.positions)) * 2 + 1
        sums = np.zeros(len(self.rows), np.int64)
        for position, weight in zip(self.positions, weights, strict=True):
            sums += self.sheet.codes[:, position][self._row_index] * weight
        in_order = np.sort(leading := (sums >> 32).astype(np.int32))
        # The leading bits of the sums that recur pick out the few lines worth a closer look.
        may_recur = np.zeros(2**24, dtype=bool)
        may_recur[in_order[1:][in_order[1:] == in_order[:-1]] >> 8] = True
        alike = np.flatnonzero(may_recur[leading >> 8])
        _, firsts, groups = np.unique(sums[alike], return_index=True, return_inverse=True)
        originals = alike[firsts[groups]]
        return alike[alike != originals], originals[alike != originals]

    def listing(self) -> str:
        headings = [heading for heading in self.headings if not is_blank(heading)]
        return f"The headings in row {self.header_row + 1} are {listed(headings, _MOST_LISTED)}."

    def dates(self, column: Column, any_number: bool = False) -> DateColumn:
        return DateColumn(column, self.date1904, any_number)

    def proven_date_orders(self) -> Iterator[str]:
        """The order of day and month in each column of dates that can have only one."""
        for index in range(len(self.headings)):
            dates = self.dates(self.sample(index))
            if not (dates.holds == Holds.OTHER).mean() > 1 / 2:
                yield from dates.proven_order()

    def earliest_days(self, column: Column) -> Floats:
        """For dates that must not stop a plan. Of two possible readings, each is the earlier."""
        dates, given = self.dates(column), self.settings.date_order
        orders = [given] if given else dates.proven_order()
        if dates.needs_order and not orders:
            orders = list(self.proven_date_orders())
        return np.fmin.reduce([dates.days(order) for order in orders or ORDERS[:2]])

    def rough_days(self, index: int) -> Floats:
        """In the user's order of day and month, or else in the first that reads the most cells."""
        dates = self.dates(self.column(index))
        return dates.days(self.settings.date_order or min(ORDERS, key=dates.misfits.__getitem__))

    def rough_numbers(self, index: int) -> Floats:
        """As evidence or for show, and never for a level: the decimal mark is not settled."""
        return self.column(index).figures(lambda cell: np.fmin(*readings(cell)))

    def numbers(self, column: Column) -> Numbers:
        mark = self.settings.decimal_mark
        return read_number_column(column, mark, lambda: self._usual_mark(column))

    def _usual_mark(self, column: Column) -> str | None:
        others = (self.sample(index) for index in self.figures)
        marks = marks_shown(value for other in others for value in other.values)
        if marks:
            return marks.pop() if len(marks) == 1 else None
        # Commas between cells go with a decimal point. But 1.200 beside 850 looks like thousands:
        # a writer that pads decimals with zeros would have written 850.000.
        texts = [as_text(value) for value in column.values]
        padded = any("." in text and text.endswith("0") for text in texts)
        bare = any(text.isdecimal() and text.strip("0") for text in texts)
        return "point" if self.sheet.delimiter == "," and not (padded and bare) else None
