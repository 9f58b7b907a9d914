"""A sheet as plain data, whoever writes it: a file or the ribbon.

Rows and columns count from 1, as in Excel. What each result sheet holds starts at `results.py`.
"""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Literal, NamedTuple

from xl_crossover import layout
from xl_crossover.planning.plan import Value, numbers
from xl_crossover.wording import counted
from xl_crossover.writing.sheets import styles
from xl_crossover.writing.sheets.styles import TEAL, TEXT, Style

Columns = dict[str, str]  # by heading, the kind of each: see `styles.of_kind`
Rows = Sequence[Sequence[Value]]

# Excel's limits: the rows of a sheet, the characters of a cell, and page breaks.
MAX_ROWS = 1_048_576
MAX_TEXT = 32_767
MAX_PAGE_BREAKS = 1_023
_BYTES_PER_CHARACTER = 2  # in UTF-16
# Text runs on over the empty cells to its right. This many characters fit a screen and a page.
LINE_LENGTH = 140
HIDDEN = 0.0  # as a width
CHART_COLUMN = 5  # the first that a chart covers
# In a formula, its own row. A spreadsheet enters a run of such formulas far quicker than each.
THIS_ROW = "{row}"
# A longer name wraps, so that the figures beside it stay on the screen.
WIDEST_NAME = 56
# Codes are mostly capitals, which are wider than the digit that widths are measured in.
_LETTER_WIDTH = 1.15


@dataclass(frozen=True)
class Destination:
    """What the result sheets must know of the workbook that they go into."""

    # Where a result has another name, because the user has a sheet of its own name.
    names: dict[layout.ResultSheet, str] = field(default_factory=dict)
    # A sheet keeps the format version that laid it out, for formulas and charts may point at it.
    versions: dict[layout.ResultSheet, int] = field(default_factory=dict)
    # How many columns a result may take, where the user's own cells stand right of them.
    room: dict[layout.ResultSheet, int] = field(default_factory=dict)

    def name_of(self, kind: layout.ResultSheet) -> str:
        return self.names.get(kind, kind.name)

    def version_of(self, kind: layout.ResultSheet) -> int:
        return self.versions.get(kind, layout.FORMAT_VERSION)

    def pointer_to(self, warnings: Sequence[str]) -> str:
        count, summary = counted(len(warnings), "warning"), self.name_of(layout.SUMMARY)
        pointer = f"Read the {count} on the {summary} sheet before you use this plan."
        return pointer if warnings else ""


NEW_WORKBOOK = Destination()


class Area(NamedTuple):
    """A block of cells, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


class Series(NamedTuple):
    # The cell of its name, which is shown as the legend, for in Calc a title cannot follow a cell.
    name: tuple[int, int]
    rows: range
    x_column: int  # of bars, their labels
    y_column: int


class Chart(NamedTuple):
    """Its cells are the same for every plan, so a chart made earlier stays true."""

    kind: Literal["bars", "signed bars", "stock against fill rate"]
    series: list[Series]
    rows: range  # that it covers, from CHART_COLUMN to the last
    description: str  # for a screen reader


@dataclass
class Sheet:
    name: str
    widths: list[float]  # in characters, one per column
    rows: list[list[Value]] = field(default_factory=list)  # from A1, each as long as `widths`
    # Every value lies in exactly one area. Apply styles first, or Excel converts the text.
    styles: list[tuple[Area, Style]] = field(default_factory=list)
    table: Area | None = None  # has a filter
    frozen: tuple[int, int] | None = None  # how many rows and columns; they repeat on each page
    # By row and column, as Excel spells them. `rows` has their values.
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    # The choices are a list with commas, or else a formula that gives their cells.
    drop_downs: list[tuple[Area, str]] = field(default_factory=list)
    # Drawn in a file. A recompute leaves them.
    charts: list[Chart] = field(default_factory=list)
    # Rows that read the same for every plan. If one has moved, the user has rearranged the sheet.
    landmark_rows: list[int] = field(default_factory=list)
    is_report: bool = False  # printed one page wide
    is_compact: bool = False  # headings wrap, and the title is on every page
    widest: dict[str, int] = field(default_factory=dict)  # by heading, if not WIDEST_NAME
    level_decimals: int = 0  # for quantities that are not whole
    page_starts: list[int] = field(default_factory=list)  # rows
    printed_columns: int | None = None  # if not all
    tab_colour: str = TEAL

    @property
    def next_row(self) -> int:
        return len(self.rows) + 1

    def add_line(self, text: str | None = None, style: Style = TEXT) -> None:
        self.add_rows([[text]], [style])

    def add_section(self, title: str) -> None:
        self.add_line()
        self.add_line(title, styles.SECTION)

    def add_paragraphs(self, texts: Sequence[str], style: Style = TEXT) -> None:
        self.add_rows([[line] for text in texts for line in wrapped(text)], [style])

    def put(self, row: int, column: int, value: Value, style: Style) -> None:
        """Fill a cell right of what a row already has."""
        self.put_down(row, column, [value], style)

    def put_down(self, top: int, column: int, values: Sequence[Value], style: Style) -> None:
        """Likewise, a run of cells down a column. It may go on below the last row."""
        area = Area(top, column, top + len(values) - 1, column)
        self.rows += [[None] * len(self.widths) for _ in range(area.bottom - len(self.rows))]
        for row, value in zip(self.rows[top - 1 : area.bottom], values, strict=True):
            row[column - 1] = _storable(value)
        self.styles.append((area, style))

    def stamp(self, version: int) -> None:
        """Say in row 1 which format version laid the sheet out, and where our columns end."""
        self.put(1, len(self.widths), layout.STAMPS[version], styles.STAMP)

    def add_rows(self, rows: Rows, column_styles: Sequence[Style]) -> None:
        """Append rows, with one style per column."""
        if not rows:
            return
        top, bottom = len(self.rows) + 1, len(self.rows) + len(rows)
        padding = [None] * (len(self.widths) - len(column_styles))
        self.rows += [[*map(_storable, row), *padding] for row in rows]
        # Neighbours of one style share an area, as each area costs a spreadsheet several calls.
        left = 1
        for style, neighbours in groupby(column_styles):
            right = left + len(list(neighbours)) - 1
            self.styles.append((Area(top, left, bottom, right), style))
            left = right + 1

    def add_table(self, columns: Columns, rows: Rows) -> None:
        self.add_rows(rows, self.add_headings(columns, rows))

    def add_headings(self, columns: Columns, rows: Rows) -> list[Style]:
        """Add the headings alone, and widen the sheet for `rows`. Gives each column's style."""
        column_styles = self.fit(columns, rows, margin=2)
        self.add_rows([list(columns)], list(map(styles.heading_over, column_styles)))
        return column_styles

    def fit(self, columns: Columns, rows: Rows, margin: int) -> list[Style]:
        """Widen the sheet for a table, and give each column's style. What is too wide wraps."""
        column_styles = []
        for at, (heading, kind) in enumerate(columns.items()):
            values = [row[at] for row in rows]
            style = styles.of_kind(kind, numbers(values), self.level_decimals)
            unbroken = max(heading.split(), key=len) if self.is_compact else heading
            width = max(_width_for(style, values), len(unbroken) + 1)
            widest = self.widest.get(heading, WIDEST_NAME)
            column_styles.append(replace(style, wrap=width > widest))
            self.widths[at] = max(self.widths[at], min(width, widest) + margin)
        return column_styles

    def widen_for(self, column: int, total: float | None, style: Style) -> None:
        if total is not None:
            self.widths[column - 1] = max(self.widths[column - 1], _width_for(style, [total]))


def wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, LINE_LENGTH, subsequent_indent="   ", break_on_hyphens=False)


def _width_for(style: Style, values: Sequence[Value]) -> int:
    """In characters. A number that does not fit its column would show as ####."""
    if style.number_format == styles.AS_TEXT:
        return round(_LETTER_WIDTH * max((len(str(value)) for value in values if value), default=0))
    largest = max(map(abs, numbers(values)), default=0)
    return len(f"-{largest:,.0f}") + len(style.number_format.replace(styles.WHOLE, ""))


def _storable(value: Value) -> Value:
    if not isinstance(value, str):
        return value
    if value.isascii() and len(value) <= MAX_TEXT:
        return value or None
    # Excel counts its limit in UTF-16, and a file name may hold what no encoding can store.
    encoded = value.encode("utf-16-le", errors="replace")
    if len(encoded) > _BYTES_PER_CHARACTER * MAX_TEXT:
        kept = encoded[: _BYTES_PER_CHARACTER * (MAX_TEXT - len("..."))]
        return kept.decode("utf-16-le", errors="ignore") + "..."
    return encoded.decode("utf-16-le")
