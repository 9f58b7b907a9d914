"""The sheets whose headings are ours: the Mapping, Adjustments, and the last results."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.histories import SheetRows
from xl_crossover.mapping_lines import HEADINGS
from xl_crossover.reading.files.sheet import Book, Sheet
from xl_crossover.reading.values.cells import is_blank, named

_ROWS_SEARCHED = 100


class OwnSheet(NamedTuple):
    what: str  # for a message
    names: tuple[str, ...]  # the usual one first
    title: str
    headings: Sequence[str]  # the first four are needed

    def is_on(self, sheet: Sheet) -> bool:
        """By its title in A1, or else by its headings near the top."""
        has_title = bool(self.title and sheet.filled.any()) and sheet.row(0)[0] == self.title
        return has_title or self._header_row(sheet, layout.HEADER_ROW) is not None

    def find(self, main: Book, file: Book | None) -> Sheet | None:
        """A `file` that was given for it replaces the workbook's own. A copy does not count."""
        book = file or main
        sheets = (book.load(found) for name in self.names if (found := book.find(name)))
        first = file.load(file.sheet_names[0]) if file else None
        return next(filter(self.is_on, sheets), first)

    def rows(self, sheet: Sheet) -> Iterator[tuple[int, list[Any]]]:
        """Each row's number, and its cell under each heading."""
        top = self._header_row(sheet, _ROWS_SEARCHED)
        if top is None:
            needed = ", ".join(self.headings[:4])
            raise InputError(f"{sheet.name} is not {self.what}: it needs the headings {needed}.")
        columns = [named(heading, sheet.row(top)) for heading in self.headings]
        for row in sheet.filled_rows[sheet.filled_rows > top].tolist():
            cells = [sheet.row(row)[found[0]] if found else None for found in columns]
            if not all(map(is_blank, cells)):
                yield row + 1, cells

    def _header_row(self, sheet: Sheet, most_rows: int) -> int | None:
        for row in sheet.filled_rows[:most_rows].tolist():
            if all(named(heading, sheet.row(row)) for heading in self.headings[:4]):
                return row
        return None


_MAPPING_NAMES = layout.MAPPING.name, f"{layout.MAPPING.name} (xl-crossover)"
MAPPING = OwnSheet("a Mapping", _MAPPING_NAMES, layout.MAPPING.title, HEADINGS)
ADJUSTMENTS = OwnSheet(
    "a table of adjustments", (layout.ADJUSTMENTS_SHEET,), "", layout.ADJUSTMENT_HEADINGS
)


def last_results(book: Book) -> SheetRows:
    ours = layout.ORDER_NOW.name, layout.PLAN.name
    sheets = {name: book.load(name) for name in book.sheet_names if name.startswith(ours)}
    workbooks = {name: sheet for name, sheet in sheets.items() if sheet.delimiter is None}
    return {name: [*map(sheet.row, range(len(sheet.codes)))] for name, sheet in workbooks.items()}
