"""Rows of different lengths, one per SKU, kept end to end in flat arrays."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints

# Small enough to stay in the processor's cache, large enough to hide numpy's cost per call.
BLOCK_CELLS = 32_000
# Rows share a block if their lengths lie between the same two of these, which caps the padding.
# Each is 1.4 times the one before, in whole numbers so that every processor agrees.
_LENGTH_CLASSES = np.array([7**step // 5**step for step in range(64)])


class Block(NamedTuple):
    """Rows of similar length, padded to a rectangle by repeating the last position."""

    skus: Ints
    positions: Ints  # in the flat arrays
    real: Bools  # False in the padding

    def padded(self, values: Floats) -> Floats:
        """From a flat array, with zeros in the padding."""
        return np.where(self.real, values[self.positions], 0.0)


class Ragged:
    def __init__(self, counts: Ints) -> None:
        self.counts = counts

    @cached_property
    def starts(self) -> Ints:
        return self.counts.cumsum() - self.counts

    @classmethod
    def of(cls, sorted_skus: Ints, sku_count: int) -> "Ragged":
        return cls(np.bincount(sorted_skus, minlength=sku_count))

    def skus(self) -> Ints:
        """The SKU at each flat position."""
        return np.arange(self.counts.size).repeat(self.counts)

    def columns(self) -> Ints:
        """Each flat position's place in its row."""
        return np.arange(self.counts.sum()) - np.repeat(self.starts, self.counts)

    def first(self, values: Floats) -> Floats:
        return self._pick(values, self.starts)

    def last(self, values: Floats) -> Floats:
        return self._pick(values, self.starts + self.counts - 1)

    def sum(self, values: Floats | Bools) -> Floats:
        return self._reduce(np.add, values)

    def max(self, values: Floats) -> Floats:
        return self._reduce(np.maximum, values)

    def median(self, values: Floats) -> Floats:
        """Of the values that are not NaN."""
        medians = np.full(self.counts.size, np.nan)
        for block in self.blocks():
            rows = np.sort(np.where(block.real, values[block.positions], np.nan))
            known = (~np.isnan(rows)).sum(axis=1, keepdims=True)
            middle = np.take_along_axis(rows, np.hstack([(known - 1) // 2, known // 2]), 1)
            medians[block.skus] = middle.mean(axis=1)
        return medians

    def blocks(self) -> Iterator[Block]:
        """Every row that is not empty, so that one long history does not widen all the others."""
        filled = self.counts.nonzero()[0]
        if filled.size == 1:
            positions = np.arange(self.counts[filled[0]])[None]
            yield Block(filled, positions, positions >= 0)
            return
        classes = _LENGTH_CLASSES.searchsorted(self.counts[filled], "right")
        for length_class in np.unique(classes):
            alike = filled[classes == length_class]
            width = self.counts[alike].max()
            height = max(BLOCK_CELLS // width, 1)
            for top in range(0, alike.size, height):
                skus = alike[top : top + height]
                last, columns = self.counts[skus, None] - 1, np.arange(width)
                positions = self.starts[skus, None] + np.minimum(columns, last)
                yield Block(skus, positions, columns <= last)

    def _pick(self, values: Floats, positions: Ints) -> Floats:
        picked = np.full(self.counts.size, np.nan)
        picked[self.counts > 0] = values[positions[self.counts > 0]]
        return picked

    def _reduce(self, operation: np.ufunc, values: Floats | Bools) -> Floats:
        """Zero for an empty row."""
        reduced, filled = np.zeros(self.counts.size), self.counts > 0
        reduced[filled] = operation.reduceat(values, self.starts[filled], dtype=float)
        return reduced
