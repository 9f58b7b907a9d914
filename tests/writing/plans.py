"""Small made-up plans for the writers."""

from xl_crossover.planning.plan import COLUMNS, Plan


def plan_of(*rows, notes=(), warnings=(), left_out=()):
    """A plan from one dict per SKU; columns that are not named are blank."""
    columns = {column.key: [row.get(column.key) for row in rows] for column in COLUMNS}
    return Plan(columns, list(notes), list(warnings), list(left_out))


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
