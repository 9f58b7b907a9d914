"""How each supplier behaves, over all its SKUs, and what its unreliability costs."""

from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Floats, Ints
from xl_crossover.core.series import find_shift
from xl_crossover.core.supplier.supply import ENOUGH_ORDERS, stated_supply
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.plan import CROSSING, TOO_FEW_ORDERS, SupplierRecord, number_or_none

SLOW_QUANTILE = 0.9
_TOO_FEW = CROSSING.index(TOO_FEW_ORDERS)


class _Business(NamedTuple):
    """What belongs to one supplier, as positions in the arrays of SKUs, orders and deliveries."""

    skus: Ints
    orders: Ints
    deliveries: Ints


def list_suppliers(figures: Figures, crossing: Ints) -> list[SupplierRecord]:
    """The costliest first. `crossing` has each SKU's verdict."""
    orders, names = figures.orders, [*figures.suppliers.names, ""]
    of_delivery = supplier_of_lines(figures, orders.line)
    owners = figures.suppliers.of_sku, of_delivery[orders.parts.starts], of_delivery
    businesses = map(_Business, *(_positions_by_supplier(owner, len(names)) for owner in owners))
    extra_stock, sku_of_order = _stock_for_unreliability(figures), orders.rows.skus()
    records = [
        _record(figures, name, own, sku_of_order[own.orders], crossing, extra_stock)
        for name, own in zip(names, businesses, strict=True)
        if own.skus.size or own.orders.size
    ]
    return sorted(records, key=lambda row: (-(row.unreliability_money or 0), -row.orders, row.name))


def supplier_names(figures: Figures, suppliers: Ints) -> list[str]:
    """The unknown supplier, -1, has a blank name."""
    return np.array([*figures.suppliers.names, ""], object)[suppliers].tolist()


def supplier_of_lines(figures: Figures, at: Ints) -> Ints:
    """The one that each of these order lines names, or else its SKU's."""
    lines = figures.histories.orders
    of_sku = figures.suppliers.of_sku[lines.sku[at]]
    if lines.supplier is None:
        return of_sku
    return np.where(lines.supplier[at] >= 0, lines.supplier[at], of_sku)


def _positions_by_supplier(supplier: Ints, count: int) -> list[Ints]:
    """The unknown supplier, -1, comes last."""
    supplier = np.where(supplier < 0, count - 1, supplier)
    ends = np.bincount(supplier, minlength=count).cumsum()
    return np.split(supplier.argsort(kind="stable"), ends[:-1])


def _stock_for_unreliability(figures: Figures) -> Floats:
    """The level, less what it would be if every order took the mean lead time."""
    mean = np.nan_to_num(figures.lead.supply.mean)
    punctual = stated_supply(mean, np.zeros_like(mean), figures.review_days)
    return np.maximum(figures.level - figures.level_with(punctual), 0)


def _record(
    figures: Figures,
    name: str,
    own: _Business,
    sku_of_order: Ints,
    crossing: Ints,
    extra_stock: Floats,
) -> SupplierRecord:
    orders = figures.orders
    arrived = own.deliveries[~orders.open[own.deliveries]]
    typical, slow = _quantiles(orders.lead_time[arrived], orders.share[arrived])
    # Each order votes with its SKU's verdict, for only orders of one SKU can cross to any purpose.
    votes = np.bincount(crossing[sku_of_order], minlength=len(CROSSING))[:_TOO_FEW]
    rates = figures.lead.crossover_rate[sku_of_order]
    can_tell = votes.sum() >= ENOUGH_ORDERS

    stocked = own.skus[figures.level[own.skus] > 0]
    money = extra_stock[stocked] * figures.histories.listed.unit_cost[stocked]
    priced = stocked[~np.isnan(money)]
    currencies = {figures.histories.listed.currency[sku] for sku in priced.tolist()}
    return SupplierRecord(
        name=name,
        skus=own.skus.size,
        orders=own.orders.size,
        typical_days=typical,
        slow_days=slow,
        crossing=CROSSING[votes.argmax() if can_tell else _TOO_FEW],
        crossover_rate=_mean(rates[~np.isnan(rates)]) if can_tell else None,
        slowed=_slowing(figures, own.orders, sku_of_order),
        unreliability_money=number_or_none(np.nansum(money)) if len(currencies) == 1 else None,
        unreliability_share=_mean(extra_stock[stocked] / figures.level[stocked]),
    )


def _quantiles(days: Floats, weights: Floats) -> tuple[float | None, float | None]:
    """The days within which half of the orders, and nine in ten, have come."""
    if not days.size:
        return None, None
    shortest_first = days.argsort()
    come = (weights[shortest_first].cumsum() / weights.sum()).round(9)
    typical, slow = days[shortest_first[come.searchsorted([0.5, SLOW_QUANTILE])]]
    return float(typical), float(slow)


def _slowing(figures: Figures, orders: Ints, sku: Ints) -> tuple[float, float] | None:
    """Each order is set against its own SKU's mean, so a change in what is bought is no slowing."""
    if not (figures.orders.dated and orders.size):
        return None
    days = figures.lead_time_of_orders[orders]
    _, sku_number = np.unique(sku, return_inverse=True)
    sku_means = np.bincount(sku_number, days) / np.bincount(sku_number)
    comparable = days - sku_means[sku_number] + days.mean()
    # Orders of one day are not independent evidence, so each day counts once.
    _, day = np.unique(figures.orders.date[orders], return_inverse=True)
    by_day = np.bincount(day, comparable) / np.bincount(day)
    (before,), (after,) = find_shift(by_day[None], np.array([by_day.size]), in_spells=True)
    return (round(float(before), 6), round(float(after), 6)) if after > before else None


def _mean(values: Floats) -> float | None:
    return number_or_none(values.mean()) if values.size else None
