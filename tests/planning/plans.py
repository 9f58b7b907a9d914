"""Small plans from order lines written as (SKU, day ordered, days taken, quantity, supplier)."""

from xl_crossover.planning import make_plan
from xl_crossover.reading import read_sheets
from xl_crossover.settings import Settings

MONDAY = 45663.0  # 6 January 2025


def weekly(lead_days, sku="A", quantity=10, supplier="", gap=7):
    return [(sku, gap * week, days, quantity, supplier) for week, days in enumerate(lead_days)]


def plan_of(lines, demand=None, skus=None, **settings):
    orders = [("SKU", "Order date", "Receipt date", "Quantity", "Supplier")] + [
        (sku, MONDAY + day, None if days is None else MONDAY + day + days, quantity, supplier)
        for sku, day, days, quantity, supplier in lines
    ]
    sheets = {"Orders": orders, "Demand": demand, "SKUs": skus}
    given = {name: rows for name, rows in sheets.items() if rows}
    return make_plan(read_sheets(given, Settings(**settings)))


def row_of(plan, sku="A"):
    row = dict(zip(plan.columns, plan.rows()[plan.columns["sku"].index(sku)], strict=True))
    return row | {"notes": row["notes"] or ""}


def sales(quantities, sku="A", gap=7):
    lines = [(sku, MONDAY + gap * step, each) for step, each in enumerate(quantities)]
    return [("SKU", "Date", "Quantity"), *lines]
