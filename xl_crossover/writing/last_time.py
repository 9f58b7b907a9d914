"""What the last Recompute left in a workbook, and what the planner has done to it since.

A sheet's stamp says which version laid it out and which columns are ours. A sheet of version 1 or 2
has no stamp, and is known by its texts.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.planning.plan import COLUMNS, VERSION_1_COLUMNS

Grid = Sequence[Sequence[Any]]  # a sheet's rows from A1

_VERSION_1_SUMMARY_HEADING = "Units freed, net"
_VERSION_2_PLAN_COLUMNS = 33
# Fields of a purchase, and their headings on Order now.
_STOCK = {"position": "Position", "on_hand": "On hand", "on_order": "On order"}


class Stamp(NamedTuple):
    version: int
    columns: int


class Entry(NamedTuple):
    """What the planner put on a SKU's line of Order now."""

    quantity: float | None
    note: str
    stock: dict[str, float]  # the position and its parts, as far as the line showed them


class SheetLine(NamedTuple):
    """A line of the list of orders, as it stands on the sheet."""

    row: int
    cells: dict[str, Any]  # by heading

    def text(self, heading: str) -> str:
        cell = self.cells.get(heading)
        if isinstance(cell, float):
            return f"{cell:.15g}"
        return "" if cell is None else str(cell).strip()

    def number(self, heading: str) -> float | None:
        """None if it is blank. Anything else but a number is refused, for money rests on it."""
        if not (text := self.text(heading)):
            return None
        number = float(text) if text.isdecimal() else as_number(self.cells[heading])
        if number is None or number < 0:
            raise InputError(
                f'"{heading}" in row {self.row} of {layout.ORDER_NOW.name} is "{text}".'
                " Give a number of 0 or more, or leave it blank."
            )
        return number


@dataclass(frozen=True)
class LastTime:
    date_line: str = ""  # as Order now gave its date
    entries: dict[str, Entry] = field(default_factory=dict)  # by SKU
    plan: dict[str, dict[str, Any]] = field(default_factory=dict)  # by SKU, then by column key

    @classmethod
    def of(cls, sheets: Mapping[str, Grid]) -> "LastTime":
        """From a workbook's sheets by name, each with its rows from A1."""
        order_now = find_result(layout.ORDER_NOW, sheets)
        plan = _plan_rows(find_result(layout.PLAN, sheets))
        return cls(date_line_on(order_now), _entries(order_now, plan), plan)


def find_result(kind: layout.ResultSheet, sheets: Mapping[str, Grid]) -> Grid:
    """No rows if the workbook has none, or only a renamed copy."""
    names = [name for name, rows in sheets.items() if rows and kind.is_sheet(name, rows[0][0])]
    return sheets[min(names, key=len)] if names else []


def date_line_on(order_now: Grid) -> str:
    top = order_now[0] if order_now else []
    return str(top[layout.DATE_COLUMN - 1] or "") if len(top) >= layout.DATE_COLUMN else ""


def sheet_lines(order_now: Grid) -> Iterator[SheetLine]:
    """Ours are known by their Why, wherever a sort has put them. The planner may add others."""
    version, columns = order_now_stamp(order_now)
    ours = layout.order_headings(version)[:columns]
    if layout.YOUR_QUANTITY in ours:
        check_headings(layout.ORDER_NOW.name, order_now, layout.HEADER_ROW, ours)
    headings, *rows = order_now[layout.HEADER_ROW - 1 :] or [[]]
    is_below_the_list = False
    for number, row in enumerate(rows, start=layout.HEADER_ROW + 1):
        line = SheetLine(number, dict(zip(headings[:columns], row, strict=False)))
        if (line.text("Supplier"), line.text("SKU")) == ("Supplier", "SKU"):
            is_below_the_list = True
        elif line.text("SKU") and (line.text("Why") or not is_below_the_list):
            if "Why" in ours and line.text("Order quantity") and not line.text("Why"):
                raise InputError(
                    f"Row {number} of {layout.ORDER_NOW.name} is no line of the order. If a sort"
                    " has mixed the tables, undo it or delete such rows. To add a SKU, type just"
                    f" its code and {layout.YOUR_QUANTITY}."
                )
            yield line


def as_number(cell: object) -> float | None:
    if isinstance(cell, bool) or not isinstance(cell, int | float) or not math.isfinite(cell):
        return None
    return float(cell)


def _entries(order_now: Grid, plan: Mapping[str, dict[str, Any]]) -> dict[str, Entry]:
    entries = {}
    for line in sheet_lines(order_now):
        sku, note = line.text("SKU"), line.text(layout.YOUR_NOTE)
        quantity = line.number(layout.YOUR_QUANTITY)
        if quantity is None:
            quantity = _typed_over(line, as_number(plan.get(sku, {}).get("order_quantity")))
        if quantity is None and not note:
            continue
        if sku in entries:
            raise InputError(
                f'Row {line.row} of {layout.ORDER_NOW.name} is a second line for "{sku}" with a'
                " quantity or note of yours. Keep one."
            )
        shown = {field: as_number(line.cells.get(heading)) for field, heading in _STOCK.items()}
        stock = {field: figure for field, figure in shown.items() if figure is not None}
        entries[sku] = Entry(quantity, note, stock)
    return entries


def _typed_over(line: SheetLine, ours: float | None) -> float | None:
    """A number typed in place of our quantity is the planner's too. Plan still has ours."""
    shown = line.number("Order quantity")
    return None if ours is None or shown is None or math.isclose(shown, ours) else shown


def _plan_rows(plan: Grid) -> dict[str, dict[str, Any]]:
    headings, *rows = plan[layout.HEADER_ROW - 1 :] or [[]]
    keys = {column.heading: column.key for column in COLUMNS}
    row_keys = [keys.get(heading, "") for heading in headings[: plan_stamp(plan).columns]]
    return {row[0]: dict(zip(row_keys, row, strict=False)) for row in rows if row[0]}


def summary_version(rows: Grid) -> int | None:
    """None if it has no stamp and has been emptied."""
    if stamp := _stamp_on(rows):
        return stamp.version
    for version, heading in (1, _VERSION_1_SUMMARY_HEADING), (2, layout.TRACK_RECORD_HEADING):
        if any(heading in row for row in rows):
            return version
    return None


def order_now_stamp(rows: Grid) -> Stamp:
    return _stamp_on(rows) or Stamp(2, len(layout.VERSION_2_ORDER_HEADINGS))


def plan_stamp(rows: Grid) -> Stamp:
    """The explanation is asked before the headings, as the user's may be worded like ours."""
    if stamp := _stamp_on(rows):
        return stamp
    top_cells = [cell for row in rows[: layout.HEADER_ROW] for cell in row]
    later_columns = COLUMNS[len(VERSION_1_COLUMNS) : _VERSION_2_PLAN_COLUMNS]
    if layout.VERSION_1_PLAN_EXPLANATION not in top_cells and (
        layout.PLAN_EXPLANATION in top_cells
        or all(column.heading in top_cells for column in later_columns)
    ):
        return Stamp(2, _VERSION_2_PLAN_COLUMNS)
    return Stamp(1, len(VERSION_1_COLUMNS))


def check_headings(name: str, rows: Grid, row: int, headings: Sequence[Any]) -> None:
    """An inserted column holds the user's work, and formulas and charts follow a moved cell."""
    if column := moved_heading(rows, row, headings):
        raise InputError(
            f"Sheet '{name}' has been rearranged: column {column} of row {row} should be"
            f" headed '{headings[column - 1]}'. Put it back, with any cells of your own right of"
            f" column {len(headings)}. Or rename the sheet, to keep it and get a new one."
        )


def moved_heading(rows: Grid, row: int, headings: Sequence[Any]) -> int | None:
    """The first column that lacks its heading, unless all from that row down was emptied."""
    if any(any(cells[: len(headings)]) for cells in rows[row - 1 :]):
        for column, (found, ours) in enumerate(zip(rows[row - 1], headings, strict=False), start=1):
            if ours is not None and found != ours:
                return column
    return None


def _stamp_on(rows: Grid) -> Stamp | None:
    versions = {text: version for version, text in layout.STAMPS.items()}
    cells = enumerate(rows[0] if rows else (), start=1)
    return next((Stamp(versions[cell], column) for column, cell in cells if cell in versions), None)
