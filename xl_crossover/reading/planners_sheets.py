"""What the planner tells us beside the Mapping: the sheet Settings, and Adjustments."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, cast, get_args

import numpy as np

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.histories import Adjustment, Change, Histories, Report
from xl_crossover.settings import SETTINGS, Settings
from .apply.lines import KEY_SEPARATOR
from .files.sheet import Book, Sheet
from .lexicon import squashed
from .limits import MAX_QUANTITY
from .tables.inputs import ADJUSTMENTS
from .values.cells import Column, as_text, is_blank, shown
from .values.date_spellings import spell
from .values.dates import DateColumn, settle_orders
from .values.numbers import read_number_column
from .values.setting_values import parse_value

_VERSION = "format_version"
_NAMES = {squashed(layout.FORMAT_VERSION_LABEL): _VERSION} | {
    squashed(setting.label): name for name, setting in SETTINGS.items()
}
_ROWS_SEARCHED = 200
_CHANGES: tuple[Change, ...] = get_args(Change)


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
    from xlsxwriter.utility import xl_rowcol_to_cell  # late, as it is slow to load

    cells: dict[str, tuple[object, str]] = {}
    for row in sheet.filled_rows[:_ROWS_SEARCHED].tolist():
        line = [*sheet.row(row), None]
        labels = {i: squashed(as_text(line[i])) for i in np.flatnonzero(sheet.filled[row]).tolist()}
        column = next((i for i, label in labels.items() if label in _NAMES), min(labels))
        value = line[column + 1]
        place = f"cell {xl_rowcol_to_cell(row, column + 1)} of {sheet.name}"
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


def read_adjustments(main: Book, file: Book | None, histories: Histories) -> list[Adjustment]:
    """An item that is planned for several sites may be named alone, and then means them all."""
    sheet, settings = ADJUSTMENTS.find(main, file), histories.settings
    if not (sheet and (rows := list(ADJUSTMENTS.rows(sheet)))):
        return []

    def column(at: int) -> Column:
        bare = Column.of_argument([cells[at] for _, cells in rows], ADJUSTMENTS.headings[at])
        return replace(bare, source=sheet.name, rows=np.array([number for number, _ in rows]))

    date1904 = settings.date_system == "1904" if settings.date_system else sheet.date1904
    dates = [DateColumn(column(1), date1904), DateColumn(column(2), date1904)]
    first_days, last_days = map(DateColumn.days, dates, settle_orders(dates, settings.date_order))
    amounts = read_number_column(
        column(4), settings.decimal_mark, lambda: "point" if sheet.delimiter == "," else None
    ).values
    skus_of: dict[str, list[str]] = defaultdict(list, {"": [""]})
    for sku in histories.skus:
        for name in dict.fromkeys((sku, sku.partition(KEY_SEPARATOR)[0])):
            skus_of[name].append(sku)

    adjustments = []
    for line, (number, cells) in enumerate(rows):
        name, _, _, word, _, note = map(as_text, cells)
        change = cast(Change, " ".join(word.casefold().split()))
        amount = np.nan if change == "ignore history" else float(amounts[line])
        days = float(first_days[line]), float(last_days[line])
        adjustment = Adjustment(name, *days, change, amount, note, f"{sheet.name}, row {number}")
        if fault := next(_faults(adjustment, cells, skus_of[name]), None):
            raise InputError(f"{adjustment.place}: {fault}.")
        adjustments += [adjustment._replace(sku=sku) for sku in skus_of[name]]
    return adjustments


def _faults(adjustment: Adjustment, cells: Sequence[object], skus: list[str]) -> Iterator[str]:
    sku, first, last, change, amount, _ = map(shown, cells)
    if not skus:
        yield f"no other table has the SKU {sku}. Correct it, or leave it blank for all"
    if np.isnan(adjustment.first_day):
        yield f"From is {first}, which is no date"
    if np.isnan(adjustment.last_day):
        yield f"To is {last}, which is no date"
    if adjustment.last_day < adjustment.first_day:
        yield "To is before From"
    if adjustment.change not in _CHANGES:
        yield f"Change is {change}. Give one of: {', '.join(_CHANGES)}"
    if adjustment.change != "ignore history" and not abs(adjustment.amount) <= MAX_QUANTITY:
        yield f"Amount is {amount}. Give a number"
    if adjustment.change in ("demand factor", "forecast") and adjustment.amount < 0:
        yield f"Amount is {amount}. Give 0 or more"
    if adjustment.change in ("extra demand", "forecast") and len(skus) > 1:
        yield f"{sku} is planned for several sites. Name one, as {shown(skus[0])}"
