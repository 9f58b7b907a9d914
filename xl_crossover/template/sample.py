"""A made-up distributor of bicycle parts: one supplier of each kind, and demand of each shape.

Its dates are day numbers. Only `random.random` is drawn from: Python promises that its sequence
never changes.
"""

import math
import random
from collections.abc import Callable
from datetime import date
from statistics import NormalDist
from typing import Any, NamedTuple

from xl_crossover import layout
from xl_crossover.days import DAYS_IN_YEAR, day_of

Grid = list[list[Any]]
Draw = Callable[[], float]

# A Monday morning, before the week's orders are placed.
EXPORT_DAY = date(2025, 4, 28)
# The track record replays the last year, and needs orders from before it.
ORDER_WEEKS = 90
DEMAND_WEEKS = 156

_EXPORT, _MIDSUMMER = day_of(EXPORT_DAY), day_of(date(2023, 6, 25))
# The sd of the logarithm of a lead time, and how much of a delay at the port lasts into next week.
_LEAD_TIME_SPREAD = 0.45
_CONGESTION_MEMORY = 0.6
# Of the orders that go by air or sea: the share by air, and each one's time over the typical.
_BY_AIR, _AIR_TIME, _SEA_TIME = 0.3, 0.25, 1.25
_WITH_A_LOST_ORDER = "Chain oil"

AIR_OR_SEA = "Air or sea"
INDEPENDENT = "Many workshops"
CONGESTED = "Congested port"
IN_SEQUENCE = "Ships in sequence"
CONSTANT = "Local van"
# Nothing has been ordered from it yet, so its lead times are stated in the SKU list.
NEW_SUPPLIER = "New supplier"

TERMS = (
    *("Minimum order", "Pack size", "Lead time (days)", "Lead time sd (days)"),
    *("Service level", "Review days", "Fill rate", "Holding cost", "Backorder cost"),
)


class Item(NamedTuple):
    description: str
    supplier: str
    lead_time: int  # typical, in days
    weekly_demand: float  # in the middle of the history, between the seasons
    unit_cost: float
    terms: dict[str, float] = {}  # by heading in TERMS
    summer: float = 0  # the share by which demand is higher at midsummer, and lower at midwinter
    growth: float = 0  # a year
    weeks_on_sale: int = DEMAND_WEEKS


ITEMS = (
    Item("Canvas pannier", INDEPENDENT, 42, 32, 24.00, {"Pack size": 6}, summer=0.65),
    Item("Leather saddle", INDEPENDENT, 42, 10, 42.00),
    Item("Wicker basket", INDEPENDENT, 35, 14, 12.80),
    Item("Cork grips", INDEPENDENT, 28, 45, 4.10, {"Fill rate": 0.98}),
    Item("Hand-built wheel", INDEPENDENT, 49, 7, 96.00),
    Item("Tandem stem (slow mover)", INDEPENDENT, 42, 0.3, 58.00),
    Item("Hydraulic brake set", AIR_OR_SEA, 56, 40, 48.00),
    Item("Rear derailleur", AIR_OR_SEA, 56, 25, 36.50),
    Item("Rim brake set", AIR_OR_SEA, 49, 24, 29.00, growth=-0.45),
    Item("Cassette, 11-speed", AIR_OR_SEA, 56, 30, 31.20, {"Pack size": 10}),
    Item("Hub motor", AIR_OR_SEA, 70, 6, 185.00, {"Service level": 0.99}, growth=0.5),
    Item("Battery pack", AIR_OR_SEA, 70, 8, 210.00),
    Item("Colour display (new item)", AIR_OR_SEA, 35, 12, 54.00, weeks_on_sale=11),
    Item("Road tyre", CONGESTED, 49, 60, 14.50, summer=0.45),
    Item("Gravel tyre", CONGESTED, 49, 35, 17.90, growth=0.25),
    Item("Inner tube", CONGESTED, 42, 120, 1.90, {"Service level": 0.98, "Pack size": 50}),
    Item("Helmet", CONGESTED, 56, 20, 22.00, summer=0.5),
    Item("Front light", CONGESTED, 42, 28, 11.40, summer=-0.7),
    Item("Steel frame", IN_SEQUENCE, 42, 5, 240.00, growth=-0.3),
    Item("Aluminium frame", IN_SEQUENCE, 42, 9, 165.00),
    Item("Rigid fork", IN_SEQUENCE, 35, 12, 62.00, growth=0.2),
    Item("Handlebar", IN_SEQUENCE, 28, 24, 18.50, {"Minimum order": 60, "Pack size": 12}),
    Item("Rear rack", IN_SEQUENCE, 35, 11, 21.00, {"Holding cost": 0.1, "Backorder cost": 0.9}),
    Item("Chain oil", CONSTANT, 5, 50, 3.20, {"Pack size": 24}),
    Item("Brake cable", CONSTANT, 10, 80, 0.90),
    Item("Bell", CONSTANT, 10, 16, 2.70, {"Minimum order": 100}),
    Item(
        "Water bottle", CONSTANT, 14, 32, 2.10, {"Service level": 0.9, "Pack size": 24}, summer=0.7
    ),
    Item("Puncture kit", CONSTANT, 5, 26, 1.60),
    Item("Floor pump", NEW_SUPPLIER, 42, 9, 16.00, {"Lead time sd (days)": 10}),
    Item("Seat post", NEW_SUPPLIER, 14, 20, 13.00, {"Minimum order": 40}),
)


def input_tables() -> dict[str, Grid]:
    """The SKU list, orders and demand by sheet name, each with its headings."""
    skus: Grid = [["SKU", "Description", "Supplier", "Unit cost", "Current level"]]
    skus[0] += ["On hand", "Backorders", *TERMS]
    orders: Grid = [["SKU", "Supplier", "Order date", "Receipt date", "Quantity"]]
    demand: Grid = [["SKU", "Date", "Quantity"]]
    for number, item in enumerate(ITEMS, start=101):
        sku, draw = f"{layout.SAMPLE_PREFIX}{number}", random.Random(number).random
        sales = _weekly_sales(item, draw)
        lines, position = _orders(item, sales, draw)
        on_order = sum(quantity for _, received, quantity in lines if received is None)
        skus.append(_sku_row(sku, item, net_stock=position - on_order))
        orders += [[sku, item.supplier, *line] for line in lines]
        demand += [[sku, monday, quantity] for monday, quantity in sales.items() if quantity]
    _add_slips(orders)
    return {layout.SKUS_SHEET: skus, layout.ORDERS_SHEET: orders, layout.DEMAND_SHEET: demand}


def _current_level(item: Item) -> int:
    """The company's rule of thumb: average demand for 1.5 lead times and three weeks more."""
    return math.ceil(item.weekly_demand * (1.5 * item.lead_time / 7 + 3))


def _sku_row(sku: str, item: Item, net_stock: int) -> list[Any]:
    own = {
        "Review days": 7 if item.weekly_demand > 1 else None,
        "Lead time (days)": item.lead_time if item.supplier == NEW_SUPPLIER else None,
    }
    terms = [(own | item.terms).get(heading) for heading in TERMS]
    stock = max(net_stock, 0), max(-net_stock, 0)
    known = item.description, item.supplier, item.unit_cost, _current_level(item)
    return [sku, *known, *stock, *terms]


def _weekly_sales(item: Item, draw: Draw) -> dict[int, int]:
    """By the Monday on which each week starts."""
    sales = {}
    for back in range(item.weeks_on_sale, 0, -1):
        monday = _EXPORT - 7 * back
        season = math.cos(2 * math.pi * (monday - _MIDSUMMER) / DAYS_IN_YEAR)
        years = 7 * (DEMAND_WEEKS / 2 - back) / DAYS_IN_YEAR
        mean = item.weekly_demand * (1 + item.summer * season) * (1 + item.growth) ** years
        sales[monday] = _poisson(mean, draw)
    return sales


def _orders(item: Item, sales: dict[int, int], draw: Draw) -> tuple[Grid, int]:
    """Each Monday's order restores the current level. Also gives today's inventory position."""
    level = _current_level(item)
    if item.supplier == NEW_SUPPLIER:
        return [], level // 2
    lines: Grid = []
    position, last_receipt = level, 0
    for back, lead_time in zip(range(ORDER_WEEKS, 0, -1), _lead_times(item, draw), strict=True):
        monday = _EXPORT - 7 * back
        if position < level:
            pack = int(item.terms.get("Pack size", 1))
            wanted = max(level - position, item.terms.get("Minimum order", 0))
            quantity = pack * math.ceil(wanted / pack)
            received = monday + round(lead_time)
            if item.supplier == IN_SEQUENCE:
                received = last_receipt = max(received, last_receipt)
            is_lost = item.description == _WITH_A_LOST_ORDER and back == 3
            lines.append([monday, None if is_lost or received >= _EXPORT else received, quantity])
            position += quantity
        position -= sales.get(monday, 0)
    return lines, position


def _lead_times(item: Item, draw: Draw) -> list[float]:
    if item.supplier == CONSTANT:
        return [item.lead_time] * ORDER_WEEKS
    if item.supplier == AIR_OR_SEA:
        times = [_AIR_TIME if draw() < _BY_AIR else _SEA_TIME for _ in range(ORDER_WEEKS)]
        return [time * item.lead_time + 4 * draw() - 2 for time in times]  # give or take 2 days
    memory = _CONGESTION_MEMORY if item.supplier == CONGESTED else 0.0
    delay, lead_times = 0.0, []
    for _ in range(ORDER_WEEKS):
        delay = memory * delay + math.sqrt(1 - memory**2) * NormalDist().inv_cdf(draw())
        lead_times.append(item.lead_time * math.exp(_LEAD_TIME_SPREAD * delay))
    return lead_times


def _poisson(mean: float, draw: Draw) -> int:
    """Knuth's method."""
    count, product = 0, draw()
    while product > math.exp(-mean):
        count, product = count + 1, product * draw()
    return count


def _add_slips(orders: Grid) -> None:
    """Two typing mistakes, so that the sheet of lines left out has something to show."""
    received = [line for line in orders[1:] if line[3]]
    swapped, undated = received[len(received) // 2], received[-20]
    swapped[2], swapped[3] = swapped[3], swapped[2]
    undated[2] = None
