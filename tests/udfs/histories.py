"""Seeded histories, and the plan of one SKU as the table reader and planning make it."""

from typing import NamedTuple

import numpy as np

from xl_crossover.planning import make_plan
from xl_crossover.reading.sources import read_tables
from xl_crossover.settings import Settings

MONDAY = 44928.0  # 2 January 2023


class History(NamedTuple):
    ordered: list
    received: list
    demand: list  # by week, from MONDAY


def column(cells):
    return tuple((cell,) for cell in cells)


def changed(cells, at, value):
    return [*cells[:at], value, *cells[at + 1 :]]


def random_history(seed, weeks=30, mean=15.0):
    """An order each Monday. The export is made on the Sunday of the last week."""
    random = np.random.default_rng(seed)
    ordered = MONDAY + 7 * np.arange(weeks)
    received = ordered + random.integers(5, 40, weeks)
    export = ordered[-1] + 6
    received[-2] = export
    demand = random.poisson(mean * np.ones(weeks)).astype(float)
    arrived = [day if day <= export else None for day in received.tolist()]
    return History(ordered.tolist(), arrived, demand.tolist())


def plan_row(history, listed=None, days_apart=7, **settings):
    """`listed` is the SKU's line in a SKU list, by heading."""
    orders = [("SKU", "Order date", "Receipt date")]
    orders += [("A", *line) for line in zip(history.ordered, history.received, strict=True)]
    starts = (MONDAY + days_apart * at for at in range(len(history.demand)))
    demand = [("SKU", *starts), ("A", *history.demand)]
    skus = listed and [("SKU", *listed), ("A", *listed.values())]
    settings = Settings(**{"service_level": 0.95, "review_days": 7.0} | settings)
    plan = make_plan(read_tables(orders, demand, settings, skus), with_track_record=False)
    return {key: values[0] for key, values in plan.columns.items()}
