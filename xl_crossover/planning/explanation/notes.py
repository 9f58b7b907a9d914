"""Collecting what the planner should know, about each SKU and about the whole plan."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import repeat

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.notes import Note, Severity

# What fills a place in a wording: an entry per SKU, or one figure for all.
Figure = Floats | Ints | Sequence[str] | str | float


class Notes:
    """Each method files a note for the SKUs in `where`, with each one's entry of the figures."""

    def __init__(self, planned: Bools) -> None:
        self.of_plan: list[Note] = []
        self._planned = planned
        # Each with its SKU.
        self._of_sku: list[tuple[int, Note]] = []
        self._reasons: list[tuple[int, Note]] = []

    def fail(self, sku: int, wording: str, *figures: str, kind: str) -> None:
        self._of_sku.append((sku, Note(Severity.FAILURE, kind, wording, figures)))

    def ask(self, where: Bools, wording: str, *figures: Figure, kind: str) -> None:
        """Something for the planner to do."""
        self._of_sku += _filled(where, Severity.TASK, kind, wording, figures)

    def warn(
        self, where: Bools, wording: str, *figures: Figure, kind: str, if_most: str = ""
    ) -> None:
        """Something that lowers the confidence in a level. Of most SKUs, it is the plan's too.

        `if_most` words it for the whole plan, if `wording` has places for figures.
        """
        self._of_sku += _filled(where, Severity.WARNING, kind, wording, figures)
        if self._is_most(where):
            self.warn_of_plan("{}, " + (if_most or wording), self._how_many(where), kind=kind)

    def remark(
        self, where: Bools, wording: str, *figures: Figure, kind: str, if_most: str = ""
    ) -> None:
        """How a level came about. With `if_most`, what is true of most SKUs is said once."""
        if if_most and self._is_most(where) and self._planned.sum() > 1:
            self.say_once(where, if_most, kind=kind)
        else:
            self._of_sku += _filled(where & self._planned, Severity.REMARK, kind, wording, figures)

    def give_reason(
        self, where: Bools | Ints, clause: str, *figures: Figure, kind: str, is_noted: bool = True
    ) -> None:
        """What shaped today's order: a clause of its reason and, if `is_noted`, a remark too."""
        self._reasons += _filled(where, Severity.REMARK, kind, clause, figures)
        if is_noted:
            sentence = f"{clause[0].upper()}{clause[1:]}."
            self._of_sku += _filled(where, Severity.REMARK, kind, sentence, figures)

    def say_once(self, where: Bools, wording: str, *, kind: str) -> None:
        """A remark on the whole plan, which says of how many SKUs it is true."""
        if (where & self._planned).any():
            self.remark_on_plan("{}, " + wording, self._how_many(where), kind=kind)

    def remark_on_plan(self, wording: str, *figures: float | str, kind: str) -> None:
        self.of_plan.append(Note(Severity.REMARK, kind, wording, figures))

    def warn_of_plan(self, wording: str, *figures: float | str, kind: str) -> None:
        self.of_plan.append(Note(Severity.WARNING, kind, wording, figures))

    def add_from_reading(self, notes: Mapping[int, list[Note]]) -> None:
        """The reader's notes on single SKUs. A remark that every SKU has is said once."""
        distinct = (note for own in notes.values() for note in dict.fromkeys(own))
        counts = Counter(note for note in distinct if note.severity is Severity.REMARK)
        shared = [note for note, count in counts.items() if count == self._planned.size > 1]
        self.of_plan += [note._replace(wording=f"Every SKU: {note.wording}") for note in shared]
        for sku, own in notes.items():
            self._of_sku += [(sku, note) for note in own if note not in shared]

    def has(self, wanted: str | Severity) -> Bools:
        """The SKUs with a note of this kind or severity."""
        skus = [sku for sku, note in self._of_sku if wanted in (note.kind, note.severity)]
        return np.isin(np.arange(self._planned.size), skus)

    def is_all(self, where: Bools) -> bool:
        """Whether it holds of every SKU that has a level."""
        return bool(self._planned.any() and where[self._planned].all())

    def by_sku(self) -> list[tuple[Note, ...]]:
        """Each SKU's notes, the most pressing first."""
        return self._dealt_out(sorted(self._of_sku, key=lambda filed: filed[1].severity))

    def reasons_by_sku(self) -> list[tuple[Note, ...]]:
        return self._dealt_out(self._reasons)

    def _dealt_out(self, filed: list[tuple[int, Note]]) -> list[tuple[Note, ...]]:
        by_sku: list[list[Note]] = [[] for _ in self._planned]
        for sku, note in filed:
            by_sku[sku].append(note)
        return list(map(tuple, by_sku))

    def _how_many(self, where: Bools) -> str:
        if self.is_all(where):
            return "For every SKU"
        return f"For {(where & self._planned).sum():,} of {self._planned.sum():,} SKUs"

    def _is_most(self, where: Bools) -> bool:
        return bool(2 * (where & self._planned).sum() > self._planned.sum())


def _filled(
    where: Bools | Ints, severity: Severity, kind: str, wording: str, figures: tuple[Figure, ...]
) -> list[tuple[int, Note]]:
    skus = np.flatnonzero(where) if where.dtype == bool else where
    if not figures:
        return list(zip(skus.tolist(), repeat(Note(severity, kind, wording))))
    columns = (
        repeat(figure) if isinstance(figure, str | float) else np.asarray(figure)[skus].tolist()
        for figure in figures
    )
    rows = zip(skus.tolist(), *columns, strict=False)
    return [(sku, Note(severity, kind, wording, tuple(entries))) for sku, *entries in rows]
