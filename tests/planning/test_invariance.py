"""No verdict, grade, note or whole-unit level turns on rounding error."""

import re
import sys

import numpy as np
import pytest

from tests.planning.plans import plan_of, row_of

DECIDED = "crossing", "confidence", "base_stock", "textbook_base_stock", "reorder_point"


def made_up_lines(random):
    """Histories that sit on edges: constant lead times, open orders, thirds, round counts."""
    lines, sold = [], [("SKU", "Day", "Quantity")]
    for number in range(40):
        sku, count = f"S{number}", random.choice([1, 2, 3, 7, 8, 9, 24, 25, 26, 30, 45])
        gap, days = random.choice([7, 7, 10, 14]), random.choice([0, 3, 7, 13, 14, 21, 35])
        jitter, parts = random.choice([0, 0, 1, 7, 20]), random.choice([1, 1, 1, 3])
        supplier, noise = random.choice(["", "X", "Y"]), random.choice([0, 0, 4])
        for age in range(0, count * gap, gap):
            for part in range(parts):
                lead_time = days + 4 * part + random.integers(jitter + 1)
                quantity = 10 + random.integers(noise + 1)
                lines.append(
                    (sku, -age, lead_time if lead_time <= age else None, quantity, supplier)
                )
        if number % 2:
            sold += [(sku, -7 * week - 6, 7 + random.integers(noise + 1)) for week in range(60)]
    return lines, sold


def decided(lines, sold, shift):
    lines = [(sku, int(day + shift), *rest) for sku, day, *rest in lines]
    demand = [("SKU", "Date", "Quantity"), *((s, 45663.0 + d + shift, int(q)) for s, d, q in sold)]
    plan = plan_of(lines, demand)
    rows = {sku: row_of(plan, sku) for sku in plan.columns["sku"]}
    by_sku = {
        sku: [row[name] for name in DECIDED] + [re.sub(r"\d{4}-\d\d-\d\d", "", row["notes"])]
        for sku, row in rows.items()
    }
    return by_sku, plan.track_record.verdict, [(x.name, x.crossing) for x in plan.suppliers()]


@pytest.mark.parametrize("seed", range(4))
def test_shifting_dates_or_reordering_skus_decides_nothing(seed):
    random = np.random.default_rng(seed)
    lines, (_, *sold) = made_up_lines(random)
    expected = decided(lines, sold, 0)
    assert decided(lines, sold, -int(random.integers(1, 4000))) == expected
    shuffled = ([rows[at] for at in random.permutation(len(rows))] for rows in (lines, sold))
    assert decided(*shuffled, 0) == expected


@pytest.mark.parametrize("days", range(8, 15))
@pytest.mark.parametrize("orders", [26, 33, 52])
def test_a_constant_lead_time_with_two_open_orders_is_no_slow_spell(days, orders):
    lines = [("A", -7 * week, days if week > 1 else None, 10, "") for week in range(orders)]
    assert row_of(plan_of(lines, as_of=45663.0))["confidence"] == "high"


def test_work_on_two_cores_gives_the_same_plan(monkeypatch):
    lines, (_, *sold) = made_up_lines(np.random.default_rng(0))
    lines = [(sku, int(day), *rest) for sku, day, *rest in lines]
    demand = [("SKU", "Date", "Quantity"), *((s, 45663.0 + d, int(q)) for s, d, q in sold)]
    listed = {"on_hand": 0, "minimum_order": 40, "pack_size": 5}
    alone = plan_of(lines, demand, listed=listed)
    monkeypatch.setattr("xl_crossover.planning.demand.sales.SKUS_AT_ONCE", 7)
    monkeypatch.setattr(sys.modules["xl_crossover.core.levels.reorder_point"], "MANY_ROWS", 1)
    assert plan_of(lines, demand, listed=listed).columns == alone.columns
    assert any(alone.columns["order_quantity"])
