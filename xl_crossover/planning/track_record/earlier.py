"""Some SKUs' histories, and those histories as they stood on an earlier day."""

from dataclasses import replace
from typing import Any

import numpy as np

from xl_crossover.arrays import Bools, Ints
from xl_crossover.histories import DemandRecords, Histories, Ledger, OrderLines, SkuList
from xl_crossover.planning.demand.daily_sales import between
from xl_crossover.planning.demand.unsold import closing_balances


def of_skus(histories: Histories, chosen: Ints) -> Histories:
    """Only the chosen SKUs, numbered afresh in that order. No level needs their lots."""
    number = np.full(len(histories.skus), -1)
    number[chosen] = np.arange(chosen.size)
    orders = _lines(histories.orders, number[histories.orders.sku] >= 0)
    demand, sku_list, ledger = histories.demand, histories.sku_list, histories.ledger
    if ledger is not None:
        ledger = _movements(ledger._replace(sku=number[ledger.sku]), number[ledger.sku] >= 0)
    if demand is not None:
        kept = number[demand.sku] >= 0
        records = number[demand.sku[kept]], demand.bucket[kept], demand.quantity[kept]
        demand = DemandRecords(demand.edges, *records, demand.first[chosen], demand.stop[chosen])
    if sku_list is not None:
        columns = vars(sku_list).items()
        sku_list = SkuList(**{name: _picked(column, chosen) for name, column in columns})
    skus = [histories.skus[sku] for sku in chosen]
    orders = replace(orders, sku=number[orders.sku])
    # What the planner expects now was not known earlier, and cannot be judged on the past.
    ignored = [row for row in histories.adjustments if row.change == "ignore history"]
    return Histories(
        skus, orders, demand, sku_list, histories.settings, ledger=ledger, adjustments=ignored
    )


def as_known_on(histories: Histories, day: float) -> Histories:
    """With every later order, receipt and sale taken out, so that none can reach a level."""
    orders = _lines(histories.orders, ~(histories.orders.ordered > day))
    arrives_later = orders.ordered + orders.lead_time > day
    orders = replace(orders, lead_time=np.where(arrives_later, np.nan, orders.lead_time))
    demand = histories.demand
    if demand is not None:
        finished = int(demand.edges.searchsorted(day + 1, "right")) - 1
        demand = between(demand, demand.first, np.minimum(demand.stop, finished))
        demand = replace(demand, edges=demand.edges[: finished + 1]) if finished > 0 else None
    ledger, sku_list = closing_balances(histories), histories.sku_list
    if sku_list is not None:
        # Today's stock has told the earlier balances, and the orders tell who supplied then.
        suppliers = sku_list.supplier if orders.supplier is None else [""] * len(histories.skus)
        sku_list = replace(sku_list, on_hand=np.nan * sku_list.on_hand, supplier=suppliers)
    return replace(
        histories,
        orders=orders,
        demand=demand,
        sku_list=sku_list,
        settings=replace(histories.settings, as_of=day),
        ledger=ledger and _movements(ledger, ledger.day <= day),
        lots=None,
    )


def _movements(ledger: Ledger, kept: Bools) -> Ledger:
    return Ledger._make(column[kept] for column in ledger)


def _picked(column: Any, chosen: Ints) -> Any:
    return [column[sku] for sku in chosen] if isinstance(column, list) else column[chosen]


def _lines(lines: OrderLines, kept: Bools) -> OrderLines:
    arrays = {name: field for name, field in vars(lines).items() if isinstance(field, np.ndarray)}
    picked: dict[str, Any] = {name: array[kept] for name, array in arrays.items()}
    return replace(lines, **picked)
