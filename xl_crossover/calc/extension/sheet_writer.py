"""Carries out the steps that service/steps.py lists for a sheet, and decides nothing."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple

import uno
from com.sun.star.awt.FontWeight import BOLD, NORMAL
from com.sun.star.lang import Locale
from com.sun.star.sheet.CellFlags import EDITATTR, HARDATTR
from com.sun.star.sheet.FillDirection import TO_BOTTOM
from com.sun.star.sheet.ValidationType import LIST
from com.sun.star.table.CellHoriJustify import LEFT, RIGHT
from com.sun.star.table.CellVertJustify2 import CENTER

from . import documents, formula_text
from .bridge import Failure
from .built import ARGUMENT_NAMES, PYTHON

_EXCEL_ALIGN_RIGHT = -4152
_NO_FILL = -1
# These wait until nothing else can fail, for Undo does not take them all back.
_LAST_STEPS = ("fit", "filter", "freeze", "pages", "break")
# A column of n characters is 7n + 5 pixels wide in Excel. UNO counts hundredths of a millimetre.
_PIXELS_PER_CHARACTER, _PADDING_PIXELS, _PIXEL = 7, 5, 2540 / 96
_NUMERIC_FILTER, _TEXT_FILTER = 0, 1  # FilterFieldType, which older versions lack
_PAGE_STYLE = "xl-crossover"
_ENGLISH = Locale("en", "US", "")


class Step(NamedTuple):
    kind: str
    corners: tuple[int, int, int, int]  # left, top, right and bottom, from 0
    details: list[Any]


def fetch(name: str) -> list[Step]:
    """The steps for a sheet, each "values" step with its rows as its details."""
    steps = []
    for kind, top, left, bottom, right, *details in PYTHON.ask("steps", name):
        if kind == "values":
            details = PYTHON.ask("values", name, top, bottom)
        corners = int(left) - 1, int(top) - 1, int(right) - 1, int(bottom) - 1
        steps.append(Step(kind, corners, details))
    return steps


def write_sheets(
    document: Any, results: dict[str, list[Step]], announce: Callable[[str], None] | None = None
) -> None:
    """Each sheet must exist. `announce` is told the name of each in turn."""
    writers = {name: _Writer(document, name) for name in results}
    # Calc would measure every wrapped text again after each step, which takes most of the time.
    document.IsAdjustHeightEnabled = False
    try:
        for name, steps in results.items():
            if announce:
                announce(name)
            writers[name].carry_out([step for step in steps if step.kind not in _LAST_STEPS])
    finally:
        document.IsAdjustHeightEnabled = True
    for name, steps in results.items():
        writers[name].carry_out([step for step in steps if step.kind in _LAST_STEPS])


class _Writer:
    """Of one sheet. Each kind of step has the method of its name."""

    def __init__(self, document: Any, name: str) -> None:
        self._document = document
        self._sheet = document.Sheets.getByName(name)
        self._position = self._sheet.RangeAddress.Sheet
        self._tables = document.getPropertyValue("UnnamedDatabaseRanges")
        # How the user has sorted and filtered the sheet's table.
        self._sort_keys, self._conditions = (), []
        if (table := self._table()) is not None:
            self._sort_keys = documents.by_name(table.SortDescriptor)["SortFields"]
            self._conditions = list(table.FilterDescriptor.getFilterFields3())
        for condition in self._conditions:
            condition.Values = tuple(map(_with_its_type, condition.Values))

    def carry_out(self, steps: list[Step]) -> None:
        for kind, corners, details in steps:
            getattr(self, f"_{kind}")(self._sheet.getCellRangeByPosition(*corners), details)

    def _table(self) -> Any:
        has_table = self._tables.hasByTable(self._position)
        return self._tables.getByTable(self._position) if has_table else None

    def _clear(self, cells: Any, _: list[Any]) -> None:
        """To the foot of the sheet, for the earlier result may have been longer."""
        if self._conditions:
            filtered = self._table().ReferredCells
            filtered.filter(filtered.createFilterDescriptor(True))
        bottom = documents.used_corner(self._sheet).row
        earlier = self._sheet.getCellRangeByPosition(0, 0, cells.RangeAddress.EndColumn, bottom)
        earlier.Rows.IsVisible = True
        earlier.clearContents(documents.CONTENTS | HARDATTR | EDITATTR)
        # Calc refuses in silence.
        if earlier.queryContentCells(documents.CONTENTS).Count:
            raise Failure(
                f"Sheet '{self._sheet.Name}' cannot be cleared. Move any array formula of yours to"
                " the right of its columns."
            )
        # Undoing a DataArray leaves what was written into empty cells. Undoing a fill does not.
        cells.fillAuto(TO_BOTTOM, 1)

    def _style(self, cells: Any, details: list[Any]) -> None:
        number_format, alignment, wrap, bold, size, colour, fill = details[:7]
        # The codes are English. Converted, they show the separators of the workbook's language.
        formats, language = self._document.NumberFormats, self._document.CharLocale
        properties = {
            "NumberFormat": formats.addNewConverted(number_format, _ENGLISH, language),
            "HoriJustify": RIGHT if alignment == _EXCEL_ALIGN_RIGHT else LEFT,
            "VertJustify": CENTER,
            "IsTextWrapped": wrap,
            "CharWeight": BOLD if bold else NORMAL,
            "CharHeight": size,
            "CharColor": _red_first(colour),
        }
        if fill != _NO_FILL:
            properties["CellBackColor"] = _red_first(fill)
        cells.setPropertyValues(*zip(*sorted(properties.items())))

    def _values(self, cells: Any, rows: list[Any]) -> None:
        cells.DataArray = tuple(tuple(map(_without_guard, row)) for row in rows)

    def _formula(self, cells: Any, details: list[Any]) -> None:
        as_typed = formula_text.from_excel(details[0])
        formula = formula_text.with_our_functions(as_typed, ARGUMENT_NAMES)
        rows = range(cells.RangeAddress.StartRow + 1, cells.RangeAddress.EndRow + 2)
        cells.FormulaArray = [[formula.replace("{row}", str(row))] for row in rows]

    def _choices(self, cells: Any, details: list[Any]) -> None:
        source = details[0]
        rule = cells.Validation
        rule.Type, rule.ShowErrorMessage = LIST, False
        quoted_words = ";".join(f'"{word}"' for word in source.split(","))
        rule.setFormula1(source[1:] if source.startswith("=") else quoted_words)
        cells.Validation = rule

    def _width(self, cells: Any, details: list[Any]) -> None:
        column = cells.Columns.getByIndex(0)
        if details[0]:
            column.Width = _in_hundredths(details[0])
        else:
            column.IsVisible = False

    def _widen(self, cells: Any, details: list[Any]) -> None:
        column = cells.Columns.getByIndex(0)
        # Giving a width would show a column that the user has hidden.
        if column.IsVisible and column.Width < _in_hundredths(details[0]):
            self._width(cells, details)

    def _fit(self, cells: Any, _: list[Any]) -> None:
        cells.Rows.OptimalHeight = True

    def _filter(self, cells: Any, _: list[Any]) -> None:
        if (earlier := self._table()) is not None:
            earlier.AutoFilter = False
        self._tables.setByTable(cells.RangeAddress)
        table = self._table()
        table.AutoFilter = True
        if self._sort_keys:
            keys = uno.Any("[]com.sun.star.table.TableSortField", self._sort_keys)
            table.ReferredCells.sort(documents.options(SortFields=keys, ContainsHeader=True))
        if self._conditions:
            # Through the table, for a range's own `filter` keeps only one ticked value of a column.
            table.FilterDescriptor.setFilterFields3(self._conditions)
            table.refresh()

    def _freeze(self, cell: Any, _: list[Any]) -> None:
        view, corner = self._document.CurrentController, documents.corner_of(cell)
        view.ActiveSheet = self._sheet
        view.freezeAtPosition(corner.column, corner.row)

    def _pages(self, top_rows: Any, _: list[Any]) -> None:
        sheet, page_styles = self._sheet, self._document.StyleFamilies["PageStyles"]
        sheet.removeAllManualPageBreaks()
        sheet.setTitleRows(top_rows.RangeAddress)
        sheet.setPrintTitleRows(True)
        printed = top_rows.RangeAddress
        printed.EndRow = documents.filled_size(sheet)[0] - 1
        sheet.setPrintAreas((printed,))
        if not page_styles[sheet.PageStyle].ScaleToPagesX:
            # A style of our own, for the user's sheets share theirs.
            if not page_styles.hasByName(_PAGE_STYLE):
                page = self._document.createInstance("com.sun.star.style.PageStyle")
                page_styles.insertByName(_PAGE_STYLE, page)
                page.Height, page.Width = sorted((page.Height, page.Width))
                page.IsLandscape, page.ScaleToPagesX = True, 1
            sheet.PageStyle = _PAGE_STYLE

    def _break(self, cell: Any, _: list[Any]) -> None:
        cell.Rows.getByIndex(0).IsStartOfNewPage = True


def _red_first(blue_first: float) -> int:
    return int.from_bytes(int(blue_first).to_bytes(3, "little"), "big")


def _without_guard(value: Any) -> Any:
    """Excel needs an apostrophe before some texts. Calc takes every text as it stands."""
    return value[1:] if isinstance(value, str) and value.startswith("'") else value


def _in_hundredths(characters: float) -> int:
    return round((_PIXELS_PER_CHARACTER * characters + _PADDING_PIXELS) * _PIXEL)


def _with_its_type(value: Any) -> Any:
    """Calc 7.4 reports a text as of the numeric type, and would then match it with nothing."""
    if not value.IsNumeric and getattr(value, "FilterType", None) == _NUMERIC_FILTER:
        value.FilterType = _TEXT_FILTER
    return value
