"""Small plans from order lines written as (SKU, day ordered, days taken, quantity, supplier)."""

from dataclasses import replace

import numpy as np

from xl_crossover.histories import DemandRecords, Histories, OrderLines, SkuList
from xl_crossover.planning import make_plan
from xl_crossover.reading.sources import read_sheets
from xl_crossover.settings import Settings

MONDAY = 45663.0  # 6 January 2025
LONG_AGO = MONDAY - 7 * 200  # so that no long history runs past today


def weekly(lead_days, sku="A", quantity=10, supplier="", gap=7):
    return [(sku, gap * week, days, quantity, supplier) for week, days in enumerate(lead_days)]


def plan_of(lines, demand=None, skus=None, listed=None, **settings):
    """`listed` has fields of the SKU list, each one figure for all SKUs or one for each."""
    orders = [("SKU", "Order date", "Receipt date", "Quantity", "Supplier")] + [
        (sku, MONDAY + day, None if days is None else MONDAY + day + days, quantity, supplier)
        for sku, day, days, quantity, supplier in lines
    ]
    sheets = {"Orders": orders, "Demand": demand, "SKUs": skus}
    given = {name: rows for name, rows in sheets.items() if rows}
    histories = read_sheets(given, Settings(**settings))
    if listed:
        histories = replace(histories, sku_list=sku_list(len(histories.skus), listed))
    return make_plan(histories, may_be_empty=True)


def sku_list(count, listed):
    return SkuList.of(count, **{name: np.full(count, x, float) for name, x in listed.items()})


def item_list(**listed):
    """One SKU with stated figures and no orders."""
    none = np.empty(0, np.intp)
    lines = OrderLines("Items", none, none, np.empty(0), np.empty(0))
    return Histories(["A"], lines, sku_list=sku_list(1, listed))


def company(skus, weeks, seed):
    """Weekly orders with independent lead times, and weekly Poisson demand."""
    random = np.random.default_rng(seed)
    sku, week = np.divmod(np.arange(skus * weeks), weeks)
    edges = LONG_AGO + 7.0 * np.arange(weeks + 1)
    sold = random.poisson(20, sku.size) + 1.0
    days = random.integers(5, 40, sku.size) * 1.0
    return Histories(
        [f"S{number}" for number in range(skus)],
        OrderLines("Orders", np.arange(sku.size) + 2, sku, edges[week + 1], days, sold),
        DemandRecords(edges, sku, week, sold, np.zeros(skus, np.intp), np.full(skus, weeks)),
    )


def row_of(plan, sku="A"):
    row = dict(zip(plan.columns, plan.rows()[plan.columns["sku"].index(sku)], strict=True))
    return row | {"notes": row["notes"] or ""}


def notes_of(plan, sku="A"):
    """The figures of each of the SKU's notes, by kind, the most pressing first."""
    return {note.kind: note.figures for note in plan.actions.by_sku[sku].notes}


def general_kinds(plan):
    return [note.kind for note in plan.general_notes]


def sales(quantities, sku="A", gap=7):
    lines = [(sku, MONDAY + gap * step, units) for step, units in enumerate(quantities)]
    return [("SKU", "Date", "Quantity"), *lines]
