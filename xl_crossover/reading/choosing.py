"""Which table of a file or workbook is the orders, which the demand and which the SKU list."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.reading import vocabulary
from xl_crossover.reading.cells import shown
from xl_crossover.reading.finding import DEMAND, ORDERS, SKUS, fit, likeliest_table, tables_on
from xl_crossover.reading.headings import named
from xl_crossover.reading.report import Report, listed
from xl_crossover.reading.sheet import Sheet
from xl_crossover.reading.table import Table
from xl_crossover.settings import Settings, both_names

_OUR_NAMES = {ORDERS: layout.ORDERS_SHEET, DEMAND: layout.DEMAND_SHEET, SKUS: layout.SKUS_SHEET}
_USUAL_NAMES = {
    ORDERS: vocabulary.ORDERS_SHEET_NAMES,
    DEMAND: vocabulary.DEMAND_SHEET_NAMES,
    SKUS: vocabulary.SKUS_SHEET_NAMES,
}
_SHEET_SETTINGS = {ORDERS: "orders_sheet", DEMAND: "demand_sheet"}
_RESULT_TITLES = {sheet.title for sheet in layout.RESULT_SHEETS}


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

    def sheet(self, name: str) -> Sheet | None:
        found = named(name, self.sheet_names)
        return self.load(self.sheet_names[found[0]]) if found else None


class Chooser:
    """Hands out a book's tables, each only once."""

    def __init__(self, book: Book, settings: Settings, report: Report) -> None:
        self._book, self._settings, self._report = book, settings, report
        self._taken: list[Table] = []

    def required(self, kind: str) -> Table:
        """The table for which this book was given. Reading it will name any column it lacks."""
        table = self._choose(kind, least_fit=1) or self._only_table()
        if not len(table.rows):
            raise InputError(f"{table.source} has headings but no lines under them.")
        self._taken.append(table)
        return table

    def optional(self, kind: str) -> Table | None:
        table = self._choose(kind, least_fit=2)
        if table is None or not len(table.rows):
            return None
        self._taken.append(table)
        return table

    def report_unread(self) -> None:
        """Says which of a planner's own sheets went unused."""
        if not self._book.is_template:
            read = {id(table.sheet) for table in self._taken}
            unread = [name for name, sheet in self._inputs() if id(sheet) not in read]
            if unread := [name for name in unread if name != layout.SETTINGS_SHEET]:
                self._report.notes.append(f"Sheets not used: {listed(unread, most=10)}.")

    def _choose(self, kind: str, least_fit: int) -> Table | None:
        if sheet := self._sheet_meant_for(kind):
            tables = self._free(sheet, kind)
            if not tables and not any(table.sheet is sheet for table in self._taken):
                return likeliest_table(sheet, self._settings)
            return self._best(kind, [((fit(table, kind),), table) for table in tables])
        if self._book.is_template:
            return None
        scored = []
        for name, sheet in self._inputs():
            called = {each for each, role in _USUAL_NAMES.items() if role.rank(name)}
            hint = 1 if kind in called else -1 if called else 0
            for table in self._free(sheet, kind):
                if fit(table, kind) + hint >= least_fit or least_fit == 1:
                    scored.append(((name not in self._book.hidden, fit(table, kind) + hint), table))
        return self._best(kind, scored)

    def _sheet_meant_for(self, kind: str) -> Sheet | None:
        setting = _SHEET_SETTINGS.get(kind)
        name = getattr(self._settings, setting) if setting else None
        if not (setting and name):
            sheet = self._book.sheet(_OUR_NAMES[kind])
            return sheet if sheet and (self._book.is_template or self._free(sheet, kind)) else None
        sheet = self._book.sheet(name)
        if sheet is None:
            raise InputError(
                f"{self._book.name} has no sheet {shown(name)}, which {both_names(setting)} names. "
                f"Its sheets are {listed(self._book.sheet_names, most=20)}."
            )
        return sheet

    def _inputs(self) -> Iterator[tuple[str, Sheet]]:
        for name in self._book.sheet_names:
            sheet = self._book.load(name)
            if sheet.filled.any() and sheet.row(0)[0] not in _RESULT_TITLES:
                yield name, sheet

    def _free(self, sheet: Sheet, kind: str) -> list[Table]:
        taken = [(id(table.sheet), table.header_row, table.positions) for table in self._taken]
        return [
            table
            for table in tables_on(sheet, self._settings)
            if fit(table, kind) and (id(sheet), table.header_row, table.positions) not in taken
        ]

    def _best(self, kind: str, scored: list[tuple[tuple[int, ...], Table]]) -> Table | None:
        scored = [each for each in scored if len(each[1].rows)] or scored[:1]
        top = max((score for score, _ in scored), default=None)
        best = [table for score, table in scored if score == top]
        if len(best) < 2:
            return best[0] if best else None
        places = " and ".join(f"{each.source} (row {each.header_row + 1})" for each in best)
        if kind == SKUS:
            self._report.warnings.append(
                f"{places} all look like the SKU list, so none was used. Name the sheet of the "
                f'right one "{layout.SKUS_SHEET}".'
            )
            return None
        raise InputError(
            f"More than one table looks like the {kind}: {places}. Join them under one row of "
            f"headings, or name the right one's sheet with {both_names(_SHEET_SETTINGS[kind])}."
        )

    def _only_table(self) -> Table:
        """With nothing recognised, the longest table is the one to explain that by."""
        if self._book.is_template:
            raise InputError(
                f'{self._book.name} has nothing on a sheet "{layout.ORDERS_SHEET}". Paste the '
                f"order lines there, or name their sheet with {both_names('orders_sheet')}."
            )
        tables = [likeliest_table(sheet, self._settings) for _, sheet in self._inputs()]
        longest = max(filter(None, tables), key=lambda table: len(table.rows), default=None)
        if longest is None:
            raise InputError(f"{self._book.name} holds no table: it is empty.")
        return longest
