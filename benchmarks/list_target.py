"""One line fill rate for the whole list against one target for all, on real prices and lead times.

    python -m benchmarks.list_target ../shared/data

Levels are set from the three years before each of four days in a set's last year, and judged on
the demand that followed. A line is a period with a sale.
"""

import csv
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.demand_sets import FILES, DemandSet, from_files
from xl_crossover.arrays import Floats, Ints
from xl_crossover.histories import DemandRecords, Histories, OrderLines, SkuList
from xl_crossover.planning.figures import calculate
from xl_crossover.settings import Settings

RATES = (0.7, 0.8, 0.9, 0.95, 0.98)
ORIGINS, YEARS_KNOWN, LONGEST_LEAD_DAYS = 4, 3, 366
FIRST_DAY = 36526.0


class Case(NamedTuple):
    """What was known on one day, and what followed."""

    histories: Histories
    in_lead_time: Floats
    line: Floats  # the demand of the period after that


def cases_of(data: DemandSet, cost: Floats, lead_periods: Ints) -> Iterator[Case]:
    usable = (cost > 0) & (lead_periods * data.period_days <= LONGEST_LEAD_DAYS)
    last = data.demand.shape[1] - lead_periods[usable].max() - 1
    for now in np.linspace(last - data.per_year * 3 // 4, last, ORIGINS).round().astype(int):
        past = data.demand[:, max(now - YEARS_KNOWN * data.per_year, 0) : now]
        kept = usable & past.any(axis=1)
        lead, skus = lead_periods[kept], np.arange(kept.sum())
        line = data.demand[kept][skus, now + lead]
        until_line = data.demand[kept, now:].cumsum(axis=1)[skus, lead] - line
        listed = SkuList.of(skus.size, unit_cost=cost[kept], lead_time=lead * data.period_days)
        yield Case(_histories(past[kept], listed, data.period_days), until_line, line)


def _histories(past: Floats, listed: SkuList, period_days: float) -> Histories:
    (count, periods), (sku, period), none = past.shape, past.nonzero(), np.empty(0, np.intp)
    edges = FIRST_DAY + period_days * np.arange(periods + 1)
    spans = np.zeros(count, np.intp), np.full(count, periods)
    return Histories(
        [f"{number:05}" for number in range(count)],
        OrderLines("items", none, none, np.empty(0), np.empty(0)),
        DemandRecords(edges, sku, period, past[sku, period], *spans),
        listed,
        Settings(review_days=period_days),
    )


def outcome(cases: list[Case], line_fill_rate: float | None) -> tuple[float, float, float]:
    """The value of the stock left, the share of lines filled, and the fill rate by value."""
    sums = np.zeros(5)
    for histories, in_lead_time, line in cases:
        settings = replace(histories.settings, line_fill_rate=line_fill_rate)
        stock = calculate(replace(histories, settings=settings)).level - in_lead_time
        cost, is_line = histories.listed.unit_cost, line > 0
        lines = (is_line & (stock >= line)).sum(), is_line.sum()
        sums += np.maximum(stock - line, 0) @ cost, *lines, stock.clip(0, line) @ cost, line @ cost
    return sums[0], sums[1] / sums[2], sums[3] / sums[4]


def main(folder: Path) -> None:
    for data in from_files(folder / "demand"):
        items = folder / "items" / f"{FILES[data.name]}.csv"
        if not items.exists():
            continue
        rows = list(csv.DictReader(items.read_text().splitlines()))  # in the order of the demand
        cost = np.array([row["unit_cost"] for row in rows], float)
        cases = list(
            cases_of(data, cost, np.array([int(row["lead_time_periods"]) for row in rows]))
        )
        usual_stock, usual_rate, usual_by_value = outcome(cases, None)
        print(f"{data.name}\n  95% for all: lines {usual_rate:.1%}, value {usual_by_value:.1%}")
        outcomes = np.array([outcome(cases, rate) for rate in RATES])
        for asked, (stock, rate, by_value) in zip(RATES, outcomes, strict=True):
            filled = f"lines {rate:.1%}, value {by_value:.1%}"
            print(f"  asked for {asked:.0%}: {filled}, stock {stock / usual_stock:.2f}")
        needed = np.exp(np.interp(usual_rate, outcomes[:, 1], np.log(outcomes[:, 0])))
        by_value = np.interp(usual_rate, outcomes[:, 1], outcomes[:, 2])
        print(f"  at equal lines: value {by_value:.1%}, stock {needed / usual_stock:.2f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
