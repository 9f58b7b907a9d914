"""The Order now sheet: what to order from whom, what to chase, and what is far above its level."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from string import ascii_uppercase

from xl_crossover import layout
from xl_crossover.days import as_date
from xl_crossover.layout import FINAL_QUANTITY, YOUR_NOTE, YOUR_QUANTITY
from xl_crossover.planning.plan import Plan, Purchase, Surplus, Value
from xl_crossover.writing import headlines
from xl_crossover.writing.final_order import FinalOrder, OrderLine
from xl_crossover.writing.headlines import UNKNOWN_SUPPLIER, Worth, grouped, worth
from xl_crossover.writing.sheets import HIDDEN, THIS_ROW, Destination, Sheet, Style, styles

# The tables share their first columns, so that one set of widths suits them all.
_WHAT = {"Supplier": "text", "SKU": "text", "Description": "text"}
_OVERDUE_COLUMNS = _WHAT | {
    "Open quantity": "exact",
    "Days overdue": "days",
    "Days of stock": "days",
    "Ordered on": "label",
    "Order number": "label",
    "Row": "count",
}
_SURPLUS_COLUMNS = _WHAT | {
    "Excess": "units",
    "Value": "value",
    "Days to use it": "days",
    "Position": "units",
    "Base stock": "units",
}
_MOVED_COLUMNS = _WHAT | {"Level before": "units", "Level now": "units"}
# The title and the headline need the first three, and a value may grow as the planner types.
_LEAST_WIDTHS = {"Supplier": 14, "SKU": 10, "Description": 18, "Value": 13}
# Longer texts wrap, so that all up to Why fits a window 1,500 pixels wide.
_WIDEST = {"Supplier": 15, "SKU": 19, "Description": 17, "Warning": 20, "Why": 43}
_FIXED_WIDTHS = {YOUR_NOTE: 13, FINAL_QUANTITY: HIDDEN}
_MARKED_COLUMNS: dict[str, Callable[[Style], Style]] = {
    "Order quantity": styles.highlighted,
    # Whatever is typed must show to its last digit.
    YOUR_QUANTITY: lambda style: styles.to_type_in(replace(style, number_format=styles.GENERAL)),
    YOUR_NOTE: lambda style: styles.to_type_in(replace(style, wrap=True)),
    "Warning": lambda style: replace(style, colour=styles.ORANGE),
}
_HOW_TO_READ = (
    f"The most urgent is first. Type {YOUR_QUANTITY} to order another amount, or 0 for none."
    " Position is stock on hand and on order, less what is owed. Forecast is for one review period."
)


def order_now_sheet(plan: Plan, order: FinalOrder, destination: Destination) -> Sheet:
    version = destination.version_of(layout.ORDER_NOW)
    headings = layout.order_headings(version)[: destination.room.get(layout.ORDER_NOW)]
    widths: list[float] = [_LEAST_WIDTHS.get(heading, 0) for heading in headings]
    sheet = Sheet(layout.ORDER_NOW.name, widths, is_report=True, is_compact=True, widest=_WIDEST)
    sheet.level_decimals = styles.decimals_for(plan.columns["base_stock"])
    sheet.add_line(layout.ORDER_NOW.title, styles.TITLE)
    sheet.stamp(version)
    sheet.put(1, layout.DATE_COLUMN, order.date_line, styles.SECTION)
    sheet.add_line(headlines.order_count(plan, order.purchases), styles.STRONG)
    alerts = destination.pointer_to(plan.warnings), order.news, headlines.order_cautions(plan)
    sheet.add_line(" ".join(filter(None, alerts)), styles.WARNING)
    sheet.landmark_rows = [layout.HEADER_ROW]
    sheet.frozen = layout.HEADER_ROW, headings.index("SKU") + 1
    _add_orders(sheet, plan, order, headings)
    sheet.add_line()
    if plan.actions.skus_with_stock:
        sheet.add_paragraphs([_HOW_TO_READ, headlines.FOR_NOW], styles.REMARK)
    else:
        sheet.add_paragraphs([headlines.HOW_TO_GET_ORDERS])
    if order.lines:
        sheet.page_starts.append(sheet.next_row)
    _add_moved_levels(sheet, plan, order)
    if plan.actions.skus_with_stock:
        _add_overdue(sheet, plan)
        _add_surpluses(sheet, plan)
    for at, heading in enumerate(headings):
        sheet.widths[at] = _FIXED_WIDTHS.get(heading, sheet.widths[at])
    # On paper, the figures beyond these would make all too small to read.
    sheet.printed_columns = headings.index("Why") + 1 if "Why" in headings else len(widths)
    return sheet


def _add_orders(sheet: Sheet, plan: Plan, order: FinalOrder, headings: list[str]) -> None:
    """By currency and then by supplier, so that each total is of the rows just above it."""
    moved = {level.sku: level.sentence for level in order.moved}
    confidence = dict(zip(plan.columns["sku"], plan.columns["confidence"], strict=True))
    rows = {}
    for line in order.lines:
        cells = _order_cells(line, confidence.get(line.ours.sku), moved.get(line.ours.sku, ""))
        if YOUR_QUANTITY not in headings:
            cells["Order quantity"] = line.final.quantity
        rows[line.ours.sku] = [cells[heading] for heading in headings]
    columns = {heading: layout.ORDER_COLUMNS[heading] for heading in headings}
    column_styles = sheet.add_headings(columns, list(rows.values()))
    for at, heading in enumerate(headings):
        if heading in _MARKED_COLUMNS:
            column_styles[at] = _MARKED_COLUMNS[heading](column_styles[at])

    value_column = headings.index("Value") + 1
    currencies = grouped(order.lines, lambda line: line.ours.currency)
    for currency, in_currency in currencies.items():
        currency_top, named = sheet.next_row, _in_currency(currency, len(currencies))
        pages = grouped(in_currency, _page_name)
        for name, lines in pages.items():
            top = sheet.next_row
            if top > layout.HEADER_ROW + 1:
                sheet.page_starts.append(top)
            sheet.add_rows([rows[line.ours.sku] for line in lines], column_styles)
            if FINAL_QUANTITY in headings:
                _add_formulas(sheet, top, lines, headings)
            _add_total(sheet, f"Total: {name}{named}", _worth(lines), value_column, top)
        if len(pages) > 1:
            label = f"Total of all suppliers{named}"
            _add_total(sheet, label, _worth(in_currency), value_column, currency_top)
    if (total := _worth(order.lines)).known is not None:
        sheet.put(2, value_column - 1, "In all", Style(align="right", bold=True))
        style = styles.of_total("value", is_partial=total.skus_without_cost > 0)
        sheet.put(2, value_column, total.known, replace(style, bold=True))
        # Of the rows that have a SKU, so that it holds however they are sorted or filtered.
        skus = _down_from(sheet, layout.HEADER_ROW + 1, headings.index("SKU") + 1)
        values = _down_from(sheet, layout.HEADER_ROW + 1, value_column)
        sheet.formulas[2, value_column] = f'=SUMIF({skus},"<>",{values})'


def _page_name(line: OrderLine) -> str:
    if line.ours.quantity or line.own_quantity:
        return line.ours.supplier or UNKNOWN_SUPPLIER
    return "SKUs that need no order"


def _order_cells(line: OrderLine, confidence: Value, moved_level: str) -> dict[str, Value]:
    ours = line.ours
    return {
        **dict(zip(_WHAT, _what(ours), strict=True)),
        "Order quantity": ours.quantity,
        YOUR_QUANTITY: line.own_quantity,
        "Unit cost": ours.unit_cost,
        "Value": line.final.value,
        "Currency": ours.currency,
        YOUR_NOTE: line.note,
        "Why": ours.why if line.is_in_export else "This SKU is not in the export.",
        "Warning": " ".join(filter(None, (line.lapse_in_words, moved_level, ours.warning))),
        "Days of stock": ours.days_of_stock,
        "On hand": ours.on_hand,
        "On order": ours.on_order,
        "Owed": ours.owed,
        "Position": ours.position,
        "Reorder point": ours.reorder_point,
        "Forecast": ours.forecast,
        "Minimum": ours.minimum,
        "Pack": ours.pack,
        "Expected": _date_text(ours.expected),
        "Confidence": confidence,
        FINAL_QUANTITY: line.final.quantity,
    }


def _add_formulas(sheet: Sheet, top: int, lines: list[OrderLine], headings: list[str]) -> None:
    cell = {heading: f"{ascii_uppercase[at]}{THIS_ROW}" for at, heading in enumerate(headings)}
    quantity = f'=IF(TRIM({cell[YOUR_QUANTITY]})="",{cell["Order quantity"]},{cell[YOUR_QUANTITY]})'
    value = f"={cell[FINAL_QUANTITY]}*{cell['Unit cost']}"
    quantity_column, value_column = headings.index(FINAL_QUANTITY) + 1, headings.index("Value") + 1
    for row, line in enumerate(lines, start=top):
        sheet.formulas[row, quantity_column] = quantity
        if line.final.value is not None:
            sheet.formulas[row, value_column] = value


def _add_moved_levels(sheet: Sheet, plan: Plan, order: FinalOrder) -> None:
    if not order.moved:
        return
    sheet.add_section("Levels that have moved far since the last Recompute")
    rows = [[*_what(plan.actions.by_sku[sku]), before, now] for sku, before, now, _ in order.moved]
    top, column = sheet.next_row, len(_MOVED_COLUMNS) + 1
    sheet.add_table(_MOVED_COLUMNS, rows)
    # The causes run on over the empty cells to their right.
    sheet.put(top, column, "  What moved it", styles.STRONG)
    causes = [f"  {level.cause_in_words}" for level in order.moved]
    sheet.put_down(top + 1, column, causes, styles.TEXT)


def _add_overdue(sheet: Sheet, plan: Plan) -> None:
    sheet.add_section("Chase: overdue lines where stock may run out first")
    if not plan.actions.overdue:
        sheet.add_line("None.")
        return
    rows = []
    for line in plan.actions.overdue:
        figures = line.quantity, line.days_overdue, line.item.days_of_stock
        place = _date_text(line.ordered), line.order_number, line.row
        rows.append([*_what(line.item), *figures, *place])
    sheet.add_table(_OVERDUE_COLUMNS, rows)
    source = plan.actions.overdue[0].source
    remark = f"Overdue means past the SKU's mean lead time. The rows are those of {source}."
    sheet.add_line(remark, styles.REMARK)


def _add_surpluses(sheet: Sheet, plan: Plan) -> None:
    sheet.add_section("Far above the level")
    if not plan.actions.surpluses:
        sheet.add_line("None.")
        return
    all_rows = list(map(_surplus_row, plan.actions.surpluses))
    column_styles = sheet.add_headings(_SURPLUS_COLUMNS, all_rows)
    value_column = list(_SURPLUS_COLUMNS).index("Value") + 1
    currencies = grouped(plan.actions.surpluses, lambda line: line.currency)
    for currency, lines in currencies.items():
        top, label = sheet.next_row, f"Total excess{_in_currency(currency, len(currencies))}"
        sheet.add_rows(list(map(_surplus_row, lines)), column_styles)
        _add_total(sheet, label, worth(lines), value_column, top, len(_SURPLUS_COLUMNS))


def _surplus_row(line: Surplus) -> list[Value]:
    figures = line.excess, line.value, line.days_to_use, line.item.position, line.base_stock
    return [*_what(line.item), *figures]


def _what(item: Purchase) -> list[Value]:
    return [item.supplier, item.sku, "" if item.description == item.sku else item.description]


def _add_total(
    sheet: Sheet, label: str, total: Worth, column: int, top: int, width: int | None = None
) -> None:
    """Of the values from row `top` down. SUBTOTAL passes over the totals among them."""
    width = width or len(sheet.widths)
    row: list[Value] = [label, *[None] * (width - 1)]
    row_styles = [styles.TEXT] * width
    style = styles.of_total("value", is_partial=total.skus_without_cost > 0)
    row[column - 1], row_styles[column - 1] = total.known, style
    if total.known is not None:
        sheet.formulas[sheet.next_row, column] = f"=SUBTOTAL(9,{_down_from(sheet, top, column)})"
    sheet.add_rows([row], list(map(styles.as_total, row_styles)))
    sheet.widen_for(column, total.known, style)


def _down_from(sheet: Sheet, top: int, column: int) -> str:
    """The address of the column's cells from that row to the last so far."""
    letter = ascii_uppercase[column - 1]
    return f"{letter}{top}:{letter}{len(sheet.rows)}"


def _worth(lines: Sequence[OrderLine]) -> Worth:
    """A line that orders nothing lacks no cost."""
    finals = [line.final for line in lines]
    return worth([final for final in finals if final.quantity or final.value is not None])


def _in_currency(currency: str, currencies: int) -> str:
    return f", in {currency or 'no named currency'}" if currency or currencies > 1 else ""


def _date_text(day: float | None) -> str:
    """As text: a day number would show four years late in a workbook that counts from 1904."""
    return "" if day is None else as_date(day).isoformat()
