"""A sheet as plain data. Rows and columns count from 1, as in Excel."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xl_crossover.planning.plan import Value
from xl_crossover.writing.sheets.styles import TEXT, Style

MAX_ROWS = 1_048_576
MAX_TEXT = 32_767


class Area(NamedTuple):
    """A block of cells, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


class Chart(NamedTuple):
    """A bar chart. Its cells are the same for every plan, so a chart made earlier stays true."""

    data: Area  # a heading row, then a label and a value per bar; the second heading is the title
    place: Area


@dataclass
class Sheet:
    name: str
    widths: list[float]  # in characters, one per column
    rows: list[list[Value]] = field(default_factory=list)  # from A1, each as long as `widths`
    # Every value lies in exactly one area. Apply styles first, or Excel converts the text.
    styles: list[tuple[Area, Style]] = field(default_factory=list)
    table: Area | None = None  # has a filter; its heading row and first column are frozen
    chart: Chart | None = None

    def add_line(self, text: str | None = None, style: Style = TEXT) -> None:
        self.add_rows([[text]], [style])

    def add_rows(self, rows: Sequence[Sequence[Value]], styles: Sequence[Style]) -> None:
        """Append rows, with one style per column."""
        if not rows:
            return
        top, bottom = len(self.rows) + 1, len(self.rows) + len(rows)
        padding = [None] * (len(self.widths) - len(styles))
        self.rows += [[*map(_storable, row), *padding] for row in rows]
        for column, style in enumerate(styles, start=1):
            self.styles.append((Area(top, column, bottom, column), style))


def _storable(value: Value) -> Value:
    if not isinstance(value, str):
        return value
    # Excel counts its limit in UTF-16, and a file name may hold what no encoding can store.
    encoded = value.encode("utf-16-le", errors="replace")
    if len(encoded) > 2 * MAX_TEXT:
        return encoded[: 2 * (MAX_TEXT - 3)].decode("utf-16-le", errors="ignore") + "..."
    return encoded.decode("utf-16-le") or None
