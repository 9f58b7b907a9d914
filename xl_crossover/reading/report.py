"""What the user is told about how their input was read."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from xl_crossover.histories import LeftOut
from xl_crossover.notes import Note, Severity


@dataclass
class Report:
    """The fields of `Histories` of the same names, while they are being gathered."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sku_notes: dict[int, list[Note]] = field(default_factory=dict)
    sku_faults: dict[int, str] = field(default_factory=dict)
    left_out: list[LeftOut] = field(default_factory=list)

    def remark(self, sku: int, kind: str, wording: str, *figures: float | str) -> None:
        self.sku_notes.setdefault(sku, []).append(Note(Severity.REMARK, kind, wording, figures))

    def warn(self, skus: Iterable[int], kind: str, wording: str, *figures: float | str) -> None:
        """Marks the SKUs that a warning is about."""
        note = Note(Severity.WARNING, kind, wording, figures)
        for sku in skus:
            self.sku_notes.setdefault(int(sku), []).append(note)
