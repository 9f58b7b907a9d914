"""A grid of raw cells, from a file or from Excel, held as its distinct values."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import chain, count, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_crossover.arrays import Bools, Ints
from ..limits import check_extent
from ..values.cells import booleans_as_text, is_blank, named

Grid = Sequence[Sequence[object]]

# Few enough rows to die young, which spares the garbage collector and keeps memory low.
_ROWS_AT_A_TIME = 256


@dataclass(frozen=True)
class Sheet:
    name: str
    values: list[Any]  # the first is None, which pads short rows
    # Rows by columns, from A1: positions in `values`. Within a column, equal cells have one code.
    codes: NDArray[np.int32]
    is_blank: Bools  # for each of `values`
    date1904: bool = False
    delimiter: str | None = None  # of a text file

    @classmethod
    def of(
        cls,
        name: str,
        rows: Iterable[Sequence[object]],
        date1904: bool = False,
        delimiter: str | None = None,
    ) -> "Sheet":
        positions: dict[object, int] = defaultdict(count(1).__next__, {None: 0})
        blocks, height, width, rows = [], 0, 0, iter(rows)
        while batch := list(islice(rows, _ROWS_AT_A_TIME)):
            lengths = np.fromiter(map(len, batch), np.intp)
            height, width = height + len(batch), max(width, int(lengths.max()))
            check_extent(name, height, width)
            cells: Iterable[object] = chain.from_iterable(batch)
            if delimiter is None:
                cells = booleans_as_text(list(cells))
            block = np.zeros((len(batch), lengths.max()), np.int32)
            filled = np.arange(block.shape[1]) < lengths[:, None]
            block[filled] = np.fromiter(map(positions.__getitem__, cells), np.int32, lengths.sum())
            blocks.append(block)
        codes = np.zeros((height, width), np.int32, order="F")  # read by the column
        for top, block in zip(count(0, _ROWS_AT_A_TIME), blocks):
            codes[top : top + len(block), : block.shape[1]] = block
        values = list(positions)
        blank = np.fromiter(map(is_blank, values), bool, len(values))
        return cls(name, values, codes, blank, date1904, delimiter)

    @cached_property
    def filled(self) -> Bools:
        """For each cell, whether it is not blank."""
        return (~self.is_blank)[self.codes]

    @cached_property
    def filled_rows(self) -> Ints:
        return np.flatnonzero(self.filled.any(axis=1))

    def row(self, index: int) -> list[Any]:
        return [self.values[code] for code in self.codes[index].tolist()]


@dataclass
class Book:
    """A workbook, or a text file or a range as a workbook of one sheet."""

    name: str
    sheet_names: list[str]
    load: Callable[[str], Sheet]
    hidden: set[str] = field(default_factory=set)
    is_template: bool = False

    def __post_init__(self) -> None:
        self.load = cache(self.load)

    @classmethod
    def of(cls, sheet: Sheet) -> "Book":
        return cls(sheet.name, [sheet.name], lambda _: sheet)

    def find(self, name: str) -> str | None:
        """The name of this sheet as the book spells it, if it has one."""
        return next((self.sheet_names[index] for index in named(name, self.sheet_names)), None)
