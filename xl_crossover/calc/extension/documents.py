"""Small things that several commands do to a workbook. UNO counts rows and columns from 0."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Iterator, NamedTuple

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.sheet.CellFlags import DATETIME, FORMULA, STRING, VALUE

from . import formula_text
from .bridge import Failure

CONTENTS = VALUE | DATETIME | STRING | FORMULA

# Calc's own numbers for the errors.
ERROR_CODES = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
    "Err:538": 538,  # "Array or matrix size"
}
_ERROR_NAMES = {code: name for name, code in ERROR_CODES.items() if name.startswith("#")}


class Place(NamedTuple):
    sheet: int
    column: int
    row: int

    def cell(self, document: Any) -> Any:
        return document.Sheets.getCellByPosition(self.column, self.row, self.sheet)


def service(name: str) -> Any:
    return uno.getComponentContext().ServiceManager.createInstance(f"com.sun.star.{name}")


def office_settings(path: str) -> Any:
    return service("configuration.ConfigurationProvider").createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationAccess",
        options(nodepath=f"/org.openoffice.{path}"),
    )


def options(**values: object) -> tuple[Any, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def by_name(named_values: Any) -> dict[str, Any]:
    return {pair.Name: pair.Value for pair in named_values}


def uses_1904(document: Any) -> bool:
    day_zero = document.getPropertyValue("NullDate")
    if (day_zero.Year, day_zero.Month, day_zero.Day) not in ((1899, 12, 30), (1904, 1, 1)):
        raise Failure(
            "This workbook counts its dates from a day that Excel does not know. Under Tools,"
            " Options, LibreOffice Calc, Calculate, choose 12/30/1899; then check your dates."
        )
    return day_zero.Year == 1904


def filled_size(sheet: Any) -> tuple[int, int]:
    """The rows and columns from A1 to the last cell that holds something."""
    filled = sheet.queryContentCells(CONTENTS).RangeAddresses
    rows = max((area.EndRow + 1 for area in filled), default=0)
    columns = max((area.EndColumn + 1 for area in filled), default=0)
    return rows, columns


def values_of(cells: Any) -> list[Any]:
    """A range's rows. UNO gives None for an error, which must not pass for a blank."""
    rows = list(cells.DataArray)
    for down, row in enumerate(rows):
        if None in row:
            rows[down] = [
                _error_name(cells.getCellByPosition(across, down)) if value is None else value
                for across, value in enumerate(row)
            ]
    return rows


def _error_name(cell: Any) -> str:
    return _ERROR_NAMES.get(cell.getError(), "#VALUE!")


def formulas(document: Any) -> Iterator[tuple[Place, str]]:
    """Every formula's text. An array formula comes once for each of its cells."""
    for sheet in document.Sheets:
        yield from formulas_in(sheet)


def formulas_in(cells: Any) -> Iterator[tuple[Place, str]]:
    for block in cells.queryContentCells(FORMULA):
        corner = corner_of(block)
        for row, texts in enumerate(block.FormulaArray, corner.row):
            for column, text in enumerate(texts, corner.column):
                yield Place(corner.sheet, column, row), text


def used_corner(sheet: Any) -> Place:
    """The far corner of the cells that hold something or are formatted."""
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    return corner_of(cursor)


def extent(cell: Any) -> Any:
    """The cells of the array that this cell is part of, or else the cell alone."""
    cursor = cell.Spreadsheet.createCursorByRange(cell)
    cursor.collapseToCurrentArray()
    return cursor


def corner_of(cells: Any) -> Place:
    address = cells.RangeAddress
    return Place(address.Sheet, address.StartColumn, address.StartRow)


def size_of(cells: Any) -> tuple[int, int]:
    address = cells.RangeAddress
    return address.EndRow - address.StartRow + 1, address.EndColumn - address.StartColumn + 1


def enter_again(document: Any, place: Place, formula: str) -> None:
    """Put in a formula that means what the cell's did: nothing to undo. An array keeps its size."""
    cell = place.cell(document)
    # Calc lifts this lock after every edit, so it covers just one.
    document.UndoManager.lock()
    try:
        if formula.startswith("{"):
            extent(cell).setArrayFormula(f"={formula_text.body(formula)}")
        else:
            cell.Formula = formula
    finally:
        document.UndoManager.unlock()


@contextmanager
def calculation(document: Any, *, automatic: bool) -> Iterator[None]:
    before = document.isAutomaticCalculationEnabled()
    document.enableAutomaticCalculation(automatic)
    try:
        yield
    finally:
        document.enableAutomaticCalculation(before)


@contextmanager
def nothing_to_save(document: Any) -> Iterator[None]:
    was_modified = document.isModified()
    try:
        yield
    finally:
        if not was_modified:
            document.setModified(False)


@contextmanager
def all_or_nothing(document: Any, title: str) -> Iterator[None]:
    """Calc's own Undo takes back a command that fails. The user can take back one that worked."""
    if not (document.IsUndoEnabled and office_settings("Office.Common/Undo").Steps):
        raise Failure(
            "Undo is switched off, so a failure could not be taken back. Under Tools, Options,"
            " Advanced, Open Expert Configuration, set Undo Steps to 100."
        )
    steps = document.UndoManager
    before = steps.getAllUndoActionTitles()
    steps.enterUndoContext(title)
    try:
        yield
    except Exception:
        steps.leaveUndoContext()
        # Calc drops an empty step, and we must not take back the user's last edit in its place.
        if steps.getAllUndoActionTitles() != before:
            steps.undo()
            steps.clearRedo()
        raise
    steps.leaveUndoContext()
