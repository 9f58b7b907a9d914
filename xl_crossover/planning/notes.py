"""Collecting what the planner should know about each SKU."""

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints


class Notes:
    """A text is a format string, filled from each SKU's entry in the arrays given with it."""

    def __init__(self, sku_count: int) -> None:
        self.general: list[str] = []
        self.failed = np.zeros(sku_count, bool)
        self.doubted = np.zeros(sku_count, bool)
        self._faults: dict[int, list[str]] = {}
        self._warnings: dict[int, list[str]] = {}
        self._remarks: dict[int, list[str]] = {}

    def fail(self, where: Bools, text: str) -> None:
        """The reason for giving no level. A SKU keeps its first."""
        for sku in np.flatnonzero(where & ~self.failed).tolist():
            self.fail_one(sku, text)

    def fail_one(self, sku: int, text: str) -> None:
        self.failed[sku] = True
        self._faults[sku] = [f"No level: {text}"]

    def warn(self, where: Bools, text: str, *values: Floats | Ints) -> None:
        """Something that lowers the confidence in a level."""
        self.doubted |= where
        _file(self._warnings, where, f"Warning: {text}", values)

    def remark(self, where: Bools, text: str, *values: Floats | Ints) -> None:
        """How a level came about, which a SKU that gets none can do without."""
        _file(self._remarks, where & ~self.failed, text, values)

    def remark_one(self, sku: int, texts: list[str]) -> None:
        self._remarks.setdefault(sku, []).extend(texts)

    def texts(self) -> list[str]:
        """One text per SKU, the gravest first."""
        kinds = self._faults, self._warnings, self._remarks
        return [
            " ".join([text for kind in kinds for text in kind.get(sku, ())])
            for sku in range(self.failed.size)
        ]


def _file(
    notes: dict[int, list[str]], where: Bools, text: str, values: tuple[Floats | Ints, ...]
) -> None:
    skus = np.flatnonzero(where)
    for sku, *entries in zip(skus.tolist(), *(each[skus].tolist() for each in values), strict=True):
        notes.setdefault(sku, []).append(text.format(*map(_plain, entries)))


def _plain(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 10 else f"{number:.2g}"
