"""What the given files hold: tables, each with a name of its own, and sheets that are ours.

Ours are the Mapping, Adjustments and the last results.
"""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.histories import LeftOut, Report, SheetRows
from xl_crossover.mapping_lines import HEADINGS
from xl_crossover.settings import Settings
from xl_crossover.wording import counted
from ..files.sheet import Book, Sheet
from ..values.cells import is_blank, named
from .search import ROWS_SEARCHED, tables_on
from .table import Table

# Sheets of the template that show the input but are none, by their names or their titles in A1.
_TEMPLATE_VIEWS = {"Start", "One SKU", "Functions", "Workings"}
_TEMPLATE_VIEWS |= {"One SKU in detail", "Worksheet functions"}
_LEFT_FROM_THE_TEMPLATE = "made-up row left from the template"


class Slot(Enum):
    """How a file was given."""

    MAIN = auto()
    DEMAND = auto()
    SKUS = auto()
    WITH = auto()


class InputTable(NamedTuple):
    table: Table
    name: str
    aliases: tuple[str, ...]  # which the planner may call it too
    book: Book
    sheet_name: str
    slot: Slot


def input_tables(
    books: Sequence[tuple[Book, Slot]], settings: Settings, report: Report
) -> list[InputTable]:
    inputs: list[InputTable] = []
    for book, slot in books:
        sheets = _input_sheets(book)
        found = [(name, table) for name in sheets for table in tables_on(book.load(name), settings)]
        with_lines = [(name, table) for name, table in found if len(table.rows)]
        if book.is_template:
            with_lines = _without_samples(with_lines, report)
        if not with_lines:
            raise _nothing_in(book, [table for _, table in found])
        for sheet_name, table in with_lines:
            names = [sheet_name, table.source]
            if len(book.sheet_names) == 1 or (len(with_lines) == 1 and slot != Slot.MAIN):
                names.insert(0 if "." in book.name else 1, book.name)
            used = {given.name for given in inputs}
            numbered = (f"{names[0]} ({number})" for number in range(2, len(used) + 2))
            name = next(name for name in (names[0], table.source, *numbered) if name not in used)
            inputs.append(InputTable(table, name, tuple(names), book, sheet_name, slot))
    return inputs


def _input_sheets(book: Book) -> list[str]:
    """Those that hold something, other than the settings and what the planner says to us."""
    views = _TEMPLATE_VIEWS if book.is_template else set()
    titles = layout.RESULT_TITLES | views
    others = {book.find(layout.SETTINGS_SHEET), *views}
    sheets = {name: book.load(name) for name in book.sheet_names if name not in others}
    return [
        name
        for name, sheet in sheets.items()
        if len(sheet.filled_rows)
        and sheet.row(0)[0] not in titles
        and not (MAPPING.is_on(sheet) or ADJUSTMENTS.is_on(sheet))
    ]


def _nothing_in(book: Book, empty: list[Table]) -> InputError:
    if book.is_template:
        return InputError(
            f"{book.name} has nothing to plan. Paste your orders on the sheet "
            f'"{layout.ORDERS_SHEET}", or a list of items with lead times on "{layout.SKUS_SHEET}".'
        )
    if empty:
        return InputError(f"{empty[0].source} has headings but no lines under them.")
    return InputError(f"{book.name} holds no table: it is empty.")


def _without_samples(tables: list[tuple[str, Table]], report: Report) -> list[tuple[str, Table]]:
    """Once the planner has pasted anything, the template's made-up rows must not be planned."""
    # It has its SKUs in the first column, whatever is pasted over the heading.
    skus = (table.texts(0) for _, table in tables)
    samples = [column.where(lambda sku: sku.startswith(layout.SAMPLE_PREFIX)) for column in skus]
    is_own = [not rows.all() for rows in samples]
    ours = (layout.ORDERS_SHEET, layout.DEMAND_SHEET, layout.SKUS_SHEET)
    if not any(own and name in ours for (name, _), own in zip(tables, is_own, strict=True)):
        return tables
    real = []
    for (name, table), rows in zip(tables, samples, strict=True):
        if rows.all():
            report.warnings.append(f"{table.source} holds only made-up rows and was not used.")
            continue
        if rows.any():
            made_up = table.only(rows).texts(0)
            for row, sku in zip(made_up.rows.tolist(), made_up.cells(), strict=True):
                report.left_out.append(LeftOut(table.source, row, sku, _LEFT_FROM_THE_TEMPLATE))
            report.warnings.append(
                f"{table.source}: left out {counted(len(made_up.rows), 'made-up row')}. "
                "Delete them, and check that no made-up column is left beside your own."
            )
        real.append((name, table.only(~rows) if rows.any() else table))
    return real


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
        top = self._header_row(sheet, ROWS_SEARCHED)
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
