"""Whether each SKU's orders cross, how each supplier behaves, and what its unreliability costs."""

import numpy as np

from xl_crossover.arrays import Floats, Ints, reaches
from xl_crossover.core.series import find_shift
from xl_crossover.core.supplier.supply import ENOUGH_ORDERS, stated_supply
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.plan import CROSSING, TOO_FEW_ORDERS, SupplierRecord, number_or_none

# Independent lead times stay under this multiple of the paper's variance in most histories.
FREE_CROSSING = 1.4
# Crossing that leaves more of the lead time's variance than this is too rare to matter.
WORTHWHILE_CROSSING = 0.9
SLOW_QUANTILE = 0.9
_TOO_FEW = CROSSING.index(TOO_FEW_ORDERS)


def crossing_verdicts(figures: Figures) -> Ints:
    """For each SKU, a position in CROSSING."""
    lead, own = figures.lead, figures.lead.own
    too_few = np.isnan(lead.crossover_rate) | (lead.received < ENOUGH_ORDERS)
    most = np.minimum(FREE_CROSSING * own.paper_variance, WORTHWHILE_CROSSING * own.order_variance)
    freely, partly, never = map(CROSSING.index, ("freely", "partly", "not at all"))
    cases = [too_few, lead.crossover_rate == 0, reaches(most, own.effective_variance)]
    return np.select(cases, [_TOO_FEW, never, freely], partly)


def list_suppliers(figures: Figures) -> list[SupplierRecord]:
    """The costliest first."""
    orders, listed, names = figures.orders, figures.histories.listed, [*figures.suppliers.names, ""]
    crossing, sku_of_order = crossing_verdicts(figures), orders.rows.skus()
    extra_stock = _stock_for_unreliability(figures)

    def record(name: str, skus: Ints, own_orders: Ints, deliveries: Ints) -> SupplierRecord:
        arrived, order_skus = deliveries[~orders.open[deliveries]], sku_of_order[own_orders]
        typical, slow = _quantiles(orders.lead_time[arrived], orders.share[arrived])
        # Each order votes with its SKU's verdict, for only orders of one SKU cross to any purpose.
        votes = np.bincount(crossing[order_skus], minlength=len(CROSSING))[:_TOO_FEW]
        rates = figures.lead.crossover_rate[order_skus]
        can_tell = votes.sum() >= ENOUGH_ORDERS
        stocked = skus[figures.level[skus] > 0]
        money = extra_stock[stocked] * listed.unit_cost[stocked]
        currencies = {listed.currency[sku] for sku in stocked[~np.isnan(money)].tolist()}
        return SupplierRecord(
            name=name,
            skus=skus.size,
            orders=own_orders.size,
            typical_days=typical,
            slow_days=slow,
            crossover_rate=_mean(rates[~np.isnan(rates)]) if can_tell else None,
            crossing=CROSSING[votes.argmax() if can_tell else _TOO_FEW],
            slowed=_slowing(figures, own_orders, order_skus),
            unreliability_money=number_or_none(np.nansum(money)) if len(currencies) == 1 else None,
            unreliability_share=_mean(extra_stock[stocked] / figures.level[stocked]),
        )

    of_delivery = supplier_of_lines(figures, orders.line)
    owners = figures.suppliers.of_sku, of_delivery[orders.parts.starts], of_delivery
    records = map(record, names, *(_positions_by_supplier(owner, len(names)) for owner in owners))
    in_use = [row for row in records if row.skus or row.orders]
    return sorted(in_use, key=lambda row: (-(row.unreliability_money or 0), -row.orders, row.name))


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
