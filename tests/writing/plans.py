"""Small made-up plans for the writers."""

from xl_crossover.histories import LeftOut
from xl_crossover.mapping_lines import RECOGNISED, TO_ANSWER, TO_CHECK, MappingLine
from xl_crossover.planning.plan import (
    COLUMNS,
    Actions,
    OverdueLine,
    Plan,
    Purchase,
    SupplierRecord,
    Surplus,
)
from xl_crossover.planning.track_record import Outcome, TrackRecord


def plan_of(*rows, notes=(), warnings=(), left_out=(), **more):
    """A plan from one dict per SKU; columns that are not named are blank."""
    columns = {column.key: [row.get(column.key) for row in rows] for column in COLUMNS}
    more.setdefault("by_importance", list(range(len(rows))))
    return Plan(columns, list(notes), list(warnings), list(left_out), **more)


def sku(name, level=10.0, textbook=12.0, cost=None, **more):
    return {
        "sku": name,
        "base_stock": level,
        "textbook_base_stock": textbook,
        "units_freed_vs_textbook": textbook - level,
        "money_freed_vs_textbook": None if cost is None else (textbook - level) * cost,
        "crossing": "freely",
        "confidence": "high",
    } | more


def purchase(name, supplier="Acme", quantity=5.0, value=None, days=3.0):
    return Purchase(name, "", supplier, quantity, value, 1.0, 6.0, days)


def plan_to_order(*purchases, **more):
    skus = (sku(line.sku, order_quantity=line.quantity) for line in purchases)
    by_sku = {line.sku: line for line in purchases}
    return plan_of(*skus, actions=Actions(len(purchases), list(purchases), by_sku=by_sku), **more)


MANY = tuple(f"a role numbered {number}" for number in range(30))
TABLE = MappingLine("a.csv", "", "", "items", "", RECOGNISED, "9 rows", "", "items", ("items", "x"))
COLUMN = TABLE._replace(column="=A1", status=TO_CHECK, choices=MANY, unit_choices=("a,b", "days"))
VALUE = TABLE._replace(column="Type", value="00123", status=TO_ANSWER)
LOST = TrackRecord(
    [Outcome("ours", 0.91, 4000.0, 1.2), Outcome("textbook", 0.96, 5000.0, 1.0)],
    target=0.95,
    in_money=True,
    skus=40,
    first_day=45292.0,
    last_day=45657.0,
)
# A little of everything.
FULL = plan_of(
    sku("A", 10, 14, cost=2, order_quantity=60.0),
    sku("B", 20, 15, cost=10, crossing="not at all", order_quantity=362.15),
    sku("C", 5, 6, confidence="low", order_quantity=12.0),
    {"sku": "D", "notes": "No usable orders."},
    notes=["Demand is taken from the orders."],
    reading_notes=["Read as weeks. " * 30],
    warnings=["Planned dates were used."],
    left_out=[LeftOut("a.csv", row, "D", "no order date") for row in (2, 3)],
    actions=Actions(
        3,
        [
            purchase("A", "Zenith", 60.0, 120.0, days=0.0),
            purchase("B", "Acme", 362.15, 3621.5, days=2.0),
            purchase("C", "Zenith", 12.0, None, days=9.0),
        ],
        [OverdueLine(purchase("A", "Zenith", days=0.0), "00417", "a.csv", 9, 45658.0, 40.0, 12.0)],
        [Surplus(purchase("E")._replace(position=900.0), 100.0, 800.0, 1600.0, 400.0, "")],
    ),
    suppliers=lambda: [
        SupplierRecord("Acme", 1, 30, 21.0, 40.0, 0.0, "not at all", (14.0, 28.0), 950.0, 0.3),
        SupplierRecord("", 3, 2, None, None, None, "too few orders", None, None, None),
    ],
    track_record=LOST,
)
