"""Every table of the files or sheets that were given, each with a name of its own."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.histories import LeftOut
from xl_crossover.reading.files.sheet import Book
from xl_crossover.reading.report import Report
from xl_crossover.reading.tables.own_sheets import ADJUSTMENTS, MAPPING
from xl_crossover.reading.tables.search import tables_on
from xl_crossover.reading.tables.table import Table
from xl_crossover.settings import Settings
from xl_crossover.wording import counted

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
