"""A workbook's Settings sheet: rows of a label with its value in the cell to the right."""

from difflib import get_close_matches
from typing import Any

import numpy as np

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.reading.files.sheet import Book, Sheet, cell_address
from xl_crossover.reading.lexicon import squashed
from xl_crossover.reading.report import Report
from xl_crossover.reading.values.cells import as_text, is_blank, shown
from xl_crossover.reading.values.date_spellings import spell
from xl_crossover.reading.values.setting_values import parse_value
from xl_crossover.settings import SETTINGS, Settings

_VERSION = "format_version"
_NAMES = {squashed(layout.FORMAT_VERSION_LABEL): _VERSION} | {
    squashed(setting.label): name for name, setting in SETTINGS.items()
}
_ROWS_SEARCHED = 200


def read_settings(book: Book, given: Settings, report: Report) -> Settings:
    """The sheet's settings under the caller's. A format version marks the book as our template."""
    if (sheet_name := book.find(layout.SETTINGS_SHEET)) is None:
        return given
    sheet = book.load(sheet_name)
    cells = _labelled_cells(sheet, report)
    if version := cells.pop(_VERSION, None):
        book.is_template = True
        _check_version(*version)
    values: dict[str, Any] = {}
    # The date order comes first, as the as-of date may need it.
    for name in sorted(cells, key="date_order".__ne__):
        value, place = cells[name]
        if getattr(given, name) is not None:
            continue
        if name == "as_of" and isinstance(value, int | float) and sheet.date1904:
            value = spell(value, date1904=True).days[0] if value > 0 else value
        try:
            values[name] = parse_value(name, value, given.date_order or values.get("date_order"))
        except InputError as fault:
            raise type(fault)(f'"{SETTINGS[name].label}" in {place} {fault}.') from None
    return Settings(**values).overridden_by(given)


def _labelled_cells(sheet: Sheet, report: Report) -> dict[str, tuple[object, str]]:
    """By setting: the cell to the right of its label, if not blank, and where that is."""
    cells: dict[str, tuple[object, str]] = {}
    for row in sheet.filled_rows[:_ROWS_SEARCHED].tolist():
        line = [*sheet.row(row), None]
        labels = {i: squashed(as_text(line[i])) for i in np.flatnonzero(sheet.filled[row]).tolist()}
        column = next((i for i, label in labels.items() if label in _NAMES), min(labels))
        value, place = line[column + 1], f"cell {cell_address(row, column + 1)} of {sheet.name}"
        name = _NAMES.get(labels[column])
        if is_blank(value):
            continue
        if name in cells and name in SETTINGS and SETTINGS[name].kind == "lines":
            value = f"{as_text(cells[name][0])}\n{as_text(value)}"
        elif name in cells and cells[name][0] != value:
            raise InputError(
                f"{shown(line[column])} is set in {cells[name][1]} and in {place}. Keep one."
            )
        if name:
            cells[name] = value, place
        elif close := get_close_matches(labels[column], _NAMES.keys() - {"formatversion"}, 1, 0.8):
            label = SETTINGS[_NAMES[close[0]]].label
            report.warnings.append(
                f'{shown(line[column])} is not a setting, so {place} was not used. Is it "{label}"?'
            )
    return cells


def _check_version(value: object, place: str) -> None:
    text = as_text(value)
    if not (text.isdecimal() and len(text) < 10):
        raise InputError(
            f'"{layout.FORMAT_VERSION_LABEL}" in {place} is {shown(value)}. Put back the number '
            f"that the template had, which in this version is {layout.FORMAT_VERSION}."
        )
    if int(text) > layout.FORMAT_VERSION:
        raise InputError(
            f"This workbook is in format version {text} ({place}), and this xl-crossover reads "
            f"up to version {layout.FORMAT_VERSION}. Install the newer xl-crossover."
        )
