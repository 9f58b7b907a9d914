"""The result sheets. Those that are a title, an explanation and one long table are made here."""

from collections.abc import Collection

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.planning.plan import COLUMNS, TOO_FEW_ORDERS, VERSION_1_COLUMNS, Plan, Value
from xl_crossover.wording import counted
from xl_crossover.writing import headlines, sheets
from xl_crossover.writing.final_order import FinalOrder, final_order
from xl_crossover.writing.last_time import LastTime
from xl_crossover.writing.sheets import MAX_ROWS, Area, Columns, Destination, Rows, Sheet, styles
from xl_crossover.writing.sheets.order_now_sheet import order_now_sheet
from xl_crossover.writing.sheets.planners_sheets import mapping_sheet
from xl_crossover.writing.sheets.summary_sheet import summary_sheet

MAX_LINES = MAX_ROWS - layout.HEADER_ROW
_FILTER_BUTTON_WIDTH = 3
_WIDEST_PROSE = dict.fromkeys(("Notes", "Reason", "Detail"), 100)
# What goes on a purchase order is shown to the last digit.
_KINDS_IN_FULL = {"order_quantity": "exact", "order_value": "price"}
_SUPPLIER_COLUMNS = {
    "Supplier": "text",
    "SKUs": "count",
    "Orders": "count",
    "Typical days": "days",
    "Slow days": "days",
    "Crossover rate": "percent",
    "Orders cross": "text",
    "Has it slowed?": "text",
    "Stock for unreliability": "money",
    "Share of level": "percent",
}
_LEFT_OUT_COLUMNS = {
    "Source": "text",
    "Row": "row",
    "SKU": "text",
    "Reason": "text",
    "Detail": "text",
}


def result_sheets(
    plan: Plan, destination: Destination = sheets.NEW_WORKBOOK, order: FinalOrder | None = None
) -> list[Sheet]:
    """The sheets of layout.RESULT_SHEETS, in that order."""
    return [
        summary_sheet(plan, destination),
        order_now_sheet(plan, order or final_order(plan, LastTime()), destination),
        _suppliers_sheet(plan),
        _plan_sheet(plan, destination),
        _left_out_sheet(plan),
        mapping_sheet(plan.mapping),
    ]


def _plan_sheet(plan: Plan, destination: Destination) -> Sheet:
    if (skus := len(plan.columns["sku"])) > MAX_LINES:
        raise InputError(
            f"The plan has {skus:,} SKUs and a sheet holds {MAX_LINES:,}. Save it as .csv."
        )
    columns = COLUMNS[: destination.room.get(layout.PLAN)]
    is_narrow = len(columns) == len(VERSION_1_COLUMNS)
    explanation = layout.VERSION_1_PLAN_EXPLANATION if is_narrow else layout.PLAN_EXPLANATION
    sheet = _titled(layout.PLAN, len(columns), explanation)
    sheet.level_decimals = styles.decimals_for(plan.columns["base_stock"])
    sheet.stamp(layout.FORMAT_VERSION)
    sheet.add_line(destination.pointer_to(plan.warnings), styles.WARNING)
    kinds = {column.heading: _KINDS_IN_FULL.get(column.key, column.kind) for column in columns}
    rows = [row[: len(columns)] for row in plan.rows()]
    _add_list(sheet, kinds, rows, answers=("Base stock", "Order quantity"))
    return sheet


def _suppliers_sheet(plan: Plan) -> Sheet:
    sheet = _titled(
        layout.SUPPLIERS,
        len(_SUPPLIER_COLUMNS),
        "Half of a supplier's deliveries come within the typical days, and nine in ten within the"
        " slow days. The crossover rate is the share that a later order overtook.",
    )
    sheet.add_line(
        "Stock for unreliability is the money that would be freed if every order took the average"
        f" time. {_remark_on_costs(plan)}",
        styles.REMARK,
    )
    _add_list(sheet, _SUPPLIER_COLUMNS, _supplier_rows(plan))
    sheet.is_report = True
    return sheet


def _remark_on_costs(plan: Plan) -> str:
    if headlines.has_several_currencies(plan):
        return "Each is in the supplier's own currency."
    planned, with_cost = (change.skus for change in headlines.changes(plan, "textbook"))
    if not with_cost:
        return "It needs unit costs in the SKU list."
    if with_cost < planned:
        return f"It leaves out {counted(planned - with_cost, 'SKU')} with no unit cost."
    return "The costliest supplier is first."


def _supplier_rows(plan: Plan) -> list[list[Value]]:
    """A record's fields are in the order of the columns."""
    rows = []
    for supplier in plan.suppliers():
        slowed = TOO_FEW_ORDERS if supplier.crossing == TOO_FEW_ORDERS else "no clear sign"
        if supplier.slowed:
            slowed = "yes, from {:,.0f} to {:,.0f} days".format(*supplier.slowed)
        words = {"name": supplier.name or headlines.UNKNOWN_SUPPLIER, "slowed": slowed}
        rows.append(list((supplier._asdict() | words).values()))
    return rows


def _left_out_sheet(plan: Plan) -> Sheet:
    count = len(plan.left_out)
    unused = f"The plan does not use {counted(count, 'line')} of the input."
    explanation = unused if count else "No line was left out."
    sheet = _titled(layout.LEFT_OUT, len(_LEFT_OUT_COLUMNS), explanation)
    too_many = f"Only the first {MAX_LINES:,} fit on a sheet. The summary counts them all."
    sheet.add_line(too_many if count > MAX_LINES else None, styles.WARNING)
    _add_list(sheet, _LEFT_OUT_COLUMNS, plan.left_out[:MAX_LINES])
    sheet.is_report = True
    return sheet


def _titled(kind: layout.ResultSheet, column_count: int, explanation: str) -> Sheet:
    sheet = Sheet(kind.name, [0] * column_count, widest=_WIDEST_PROSE)
    sheet.add_line(kind.title, styles.TITLE)
    sheet.add_line(explanation, styles.REMARK)
    return sheet


def _add_list(sheet: Sheet, columns: Columns, rows: Rows, answers: Collection[str] = ()) -> None:
    column_styles = []
    for heading, style in zip(columns, sheet.fit(columns, rows, _FILTER_BUTTON_WIDTH), strict=True):
        style = styles.padded(style, _FILTER_BUTTON_WIDTH)
        column_styles.append(styles.highlighted(style) if heading in answers else style)
    sheet.add_rows([list(columns)], list(map(styles.heading_over, column_styles)))
    sheet.add_rows(rows, column_styles)
    sheet.table = Area(layout.HEADER_ROW, 1, len(sheet.rows), len(columns))
    sheet.landmark_rows, sheet.frozen = [layout.HEADER_ROW], (layout.HEADER_ROW, 1)
