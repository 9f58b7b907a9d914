"""A column held as its distinct values, so that each is parsed once however long the table."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from xl_crossover.arrays import Bools, Ints
from xl_crossover.reading.cells import as_text, shown


@dataclass(frozen=True)
class Column:
    heading: str
    source: str  # the file or sheet; empty for the argument of a formula
    values: list[Any]  # distinct
    codes: Ints  # for each line, the position of its value in `values`
    rows: Ints  # for each line, its number as a spreadsheet shows it

    @classmethod
    def of(cls, cells: Sequence[object], heading: str, source: str, rows: Ints) -> "Column":
        values, codes = _distinct(cells, len(cells))
        # To a dict, TRUE is 1 and FALSE is 0.
        if (0 in values or 1 in values) and bool in set(map(type, cells)):
            spelled = (as_text(cell) if isinstance(cell, bool) else cell for cell in cells)
            values, codes = _distinct(spelled, len(cells))
        return cls(heading, source, list(values), codes, rows)

    @classmethod
    def of_argument(cls, cells: Sequence[object], name: str) -> "Column":
        return cls.of(cells, name, "", np.arange(1, len(cells) + 1))

    @property
    def name(self) -> str:
        return f"{self.source}, column {shown(self.heading)}" if self.source else self.heading

    def at(self, line: int) -> Any:
        return self.values[self.codes[line]]

    def where(self, test: Callable[[Any], object]) -> Bools:
        """For each line, whether its value passes the test."""
        return np.array([bool(test(value)) for value in self.values], dtype=bool)[self.codes]

    def mapped(self, function: Callable[[Any], object]) -> "Column":
        """With each value converted. Those that become equal merge."""
        values, codes = _distinct(map(function, self.values), len(self.values))
        return replace(self, values=list(values), codes=codes[self.codes])

    def only(self, lines: Bools) -> "Column":
        """Just these lines, and just the values that they hold."""
        if lines.all():
            return self
        codes = self.codes[lines]
        held = np.bincount(codes, minlength=len(self.values)) > 0
        values = [self.values[code] for code in np.flatnonzero(held).tolist()]
        codes = (np.cumsum(held) - 1)[codes]
        return replace(self, values=values, codes=codes, rows=self.rows[lines])

    def example(self, lines: Bools) -> str:
        """The first of these lines, for a message: '"01/02/25" in row 7'."""
        line = int(np.argmax(lines))
        place = "in row" if self.source else "at position"
        return f"{shown(self.at(line))} {place} {self.rows[line]}"


def _distinct(cells: Iterable[object], length: int) -> tuple[dict[object, int], Ints]:
    positions: dict[object, int] = defaultdict(count().__next__)
    return positions, np.fromiter(map(positions.__getitem__, cells), np.int64, length)
