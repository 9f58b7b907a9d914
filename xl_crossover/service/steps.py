"""A sheet as steps for a spreadsheet, which carries them out and decides nothing.

A step is a row: its kind, the top, left, bottom and right of its cells, then its details.

    clear     the area's columns, to the sheet's last used row; charts and other columns stay
    style     number format, alignment, wrap, bold, size, colour, fill
    values    to be fetched with `values`
    formula   its text, in which {row} stands for each cell's own row
    width     in characters; 0 hides the column
    widen     the same, unless the column is wider already
    choices   a drop-down: a list with commas, or a formula that gives its cells
    fit       the area's rows take the height that their texts need
    filter    buttons on the area's top row, with any sort and filter that the sheet had
    freeze    the rows above the area and the columns left of it
    pages     print the area's columns one page wide, with its rows on each, and no page breaks
    break     a page starts at the area's top row
"""

from collections.abc import Iterator
from typing import Any

from xl_crossover.errors import InputError
from xl_crossover.layout import HEADER_ROW
from xl_crossover.writing.sheets import HIDDEN, MAX_PAGE_BREAKS, MAX_ROWS, Area, Sheet, Style

Step = tuple[Any, ...]

CELLS_PER_BLOCK = 100_000
RESTARTED = "Python stopped part of the way through. Press the button again."

_ALIGNMENTS = {"left": -4131, "right": -4152}  # xlHAlignLeft, xlHAlignRight
_NO_FILL = -1

_offered: dict[str, tuple[Sheet, list[Step]]] = {}


def offer(name: str, sheet: Sheet, *, is_new: bool) -> None:
    """Keep `sheet` for the spreadsheet to fetch under `name`."""
    _offered[name] = sheet, list(_steps(sheet, is_new))


def withdraw_all() -> None:
    _offered.clear()


def steps(name: str) -> list[Step]:
    _, rows = _find(name)
    longest = max(map(len, rows))
    return [row + (None,) * (longest - len(row)) for row in rows]


def values(name: str, top: float, bottom: float) -> list[list[Any]]:
    sheet, _ = _find(name)
    return [list(map(_kept_as_text, row)) for row in sheet.rows[int(top) - 1 : int(bottom)]]


def _find(name: str) -> tuple[Sheet, list[Step]]:
    if name not in _offered:
        raise InputError(RESTARTED)
    return _offered[name]


def _steps(sheet: Sheet, is_new: bool) -> Iterator[Step]:
    height, width = len(sheet.rows), len(sheet.widths)
    yield ("clear", *Area(1, 1, height, width))
    # Before the texts, or their rows would grow to wrap them at the old widths.
    for column, characters in enumerate(sheet.widths, start=1):
        kind = "width" if is_new or characters == HIDDEN else "widen"
        yield (kind, *Area(1, column, 1, column), characters)
    for area, style in sheet.styles:
        yield ("style", *area, *_style_details(style))
    rows_per_block = max(CELLS_PER_BLOCK // width, 2)
    for top in range(1, height + 1, rows_per_block):
        bottom = min(top + rows_per_block - 1, height)
        # xlwings flattens a table of one row, so a last row that stands alone takes its neighbour.
        yield ("values", *Area(min(top, bottom - 1), 1, bottom, width))
    for (top, column), formula in sheet.formulas.items():
        if sheet.formulas.get((top - 1, column)) != formula:
            bottom = top
            while sheet.formulas.get((bottom + 1, column)) == formula:
                bottom += 1
            yield ("formula", *Area(top, column, bottom, column), formula)
    for area, choices in sheet.drop_downs:
        yield ("choices", *area, choices)
    yield ("fit", *Area(1, 1, MAX_ROWS, width))  # the earlier result may have been longer
    if sheet.table:
        yield ("filter", *sheet.table)
    if sheet.frozen and is_new:
        rows, columns = sheet.frozen
        yield ("freeze", *Area(rows + 1, columns + 1, rows + 1, columns + 1))
    if sheet.printed_columns:
        yield ("pages", *Area(1, 1, HEADER_ROW, sheet.printed_columns))
    for row in sheet.page_starts[:MAX_PAGE_BREAKS]:
        yield ("break", *Area(row, 1, row, 1))


def _style_details(style: Style) -> Step:
    fill = _as_colour(style.fill) if style.fill else _NO_FILL
    font = style.bold, style.size, _as_colour(style.colour)
    return style.number_format, _ALIGNMENTS[style.align], style.wrap, *font, fill


def _as_colour(hex_code: str) -> int:
    """As VBA's RGB gives it: red is the lowest byte."""
    return int.from_bytes(bytes.fromhex(hex_code.removeprefix("#")), "little")


def _kept_as_text(value: Any) -> Any:
    """Even in a Text cell, Excel swallows a leading apostrophe and looks twice at a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(("'", "=")) else value
