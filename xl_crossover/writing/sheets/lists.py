"""The Plan and Left out sheets: a title, a line of explanation and one long table."""

from collections.abc import Sequence
from dataclasses import replace

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.planning.plan import COLUMNS, Column, Plan, Value
from xl_crossover.wording import counted
from xl_crossover.writing.sheets import styles
from xl_crossover.writing.sheets.number_formats import number_format
from xl_crossover.writing.sheets.sheet import MAX_ROWS, Area, Sheet
from xl_crossover.writing.sheets.styles import Style
from xl_crossover.writing.totals import numbers

MAX_LINES = MAX_ROWS - layout.HEADER_ROW
_MAX_WIDTH = 120
_FILTER_BUTTON_WIDTH = 3


def plan_sheet(plan: Plan) -> Sheet:
    if (skus := len(plan.columns["sku"])) > MAX_LINES:
        raise InputError(
            f"The plan has {skus:,} SKUs and a sheet holds {MAX_LINES:,}. Save it as .csv."
        )
    return _list_sheet(
        layout.PLAN,
        "Order up to the base stock, counting stock on hand and on order."
        " A negative amount freed is stock needed. Notes are in the last column.",
        {column.heading: _style(column, plan) for column in COLUMNS},
        plan.rows(),
        alert=f"Read the {counted(len(plan.warnings), 'warning')} on the {layout.SUMMARY.name}"
        " sheet before you use these levels."
        if plan.warnings
        else None,
    )


def left_out_sheet(plan: Plan) -> Sheet:
    count = len(plan.left_out)
    columns = dict.fromkeys(("Source", "Row", "SKU", "Reason", "Detail"), styles.TEXT)
    return _list_sheet(
        layout.LEFT_OUT,
        f"The plan does not use {counted(count, 'line')} of the input."
        if count
        else "No line of the input was left out.",
        columns | {"Row": styles.number("0")},
        plan.left_out[:MAX_LINES],
        alert=f"Only the first {MAX_LINES:,} fit on a sheet. The summary counts them all."
        if count > MAX_LINES
        else None,
    )


def _style(column: Column, plan: Plan) -> Style:
    if column.kind == "text":
        return styles.TEXT
    style = styles.number(number_format(column.kind, plan.columns[column.key], plan))
    return styles.highlighted(style) if column.key == "base_stock" else style


def _list_sheet(
    kind: layout.ResultSheet,
    explanation: str,
    columns: dict[str, Style],
    rows: Sequence[Sequence[Value]],
    alert: str | None,
) -> Sheet:
    widths = [
        _width(heading, style, [row[position] for row in rows])
        for position, (heading, style) in enumerate(columns.items())
    ]
    sheet = Sheet(kind.name, widths)
    sheet.add_line(kind.title, styles.TITLE)
    sheet.add_line(explanation, styles.REMARK)
    sheet.add_line(alert, styles.WARNING)
    headings = [
        _padded(styles.NUMBER_HEADING if style.align == "right" else styles.HEADING)
        for style in columns.values()
    ]
    sheet.add_rows([list(columns)], headings)
    sheet.add_rows(rows, [_padded(style) for style in columns.values()])
    sheet.table = Area(layout.HEADER_ROW, 1, len(sheet.rows), len(columns))
    return sheet


def _padded(style: Style) -> Style:
    """Keep what is right-aligned clear of the filter button: "_0" is a digit's worth of space."""
    padding = "_0" * _FILTER_BUTTON_WIDTH if style.align == "right" else ""
    return replace(style, number_format=style.number_format + padding)


def _width(heading: str, style: Style, values: list[Value]) -> float:
    if style.number_format == styles.AS_TEXT:
        # Codes are mostly capitals, which are wider than the digit that widths are measured in.
        longest = 1.15 * max((len(str(value)) for value in values if value), default=0)
    else:
        largest = max(map(abs, numbers(values)), default=0)
        longest = len(f"-{largest:,.0f}") + len(style.number_format.lstrip("#,"))
    return round(min(max(longest, len(heading) + 1) + _FILTER_BUTTON_WIDTH, _MAX_WIDTH))
