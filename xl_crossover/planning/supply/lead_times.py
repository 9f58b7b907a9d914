"""Each SKU's supplier and lead times: from its orders, from the SKU list, or borrowed."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.core import Supply, measure_supply
from xl_crossover.core.rows import only, some
from xl_crossover.core.series import bessel_factor
from xl_crossover.core.supplier.borrowing import borrow
from xl_crossover.core.supplier.supply import ENOUGH_ORDERS, stated_supply, with_variance
from xl_crossover.histories import Histories
from xl_crossover.planning.ragged import Ragged
from xl_crossover.planning.supply.orders import Orders

# Unless the SKU list names it, a supplier has taken over after this many orders in a row, if they
# are most of its orders; or after ENOUGH_ORDERS in a row.
ORDERS_TO_TAKE_OVER = 2
# A new supplier's sd is taken as at least this share of its mean, until its orders show their own.
LEAST_NEW_SPREAD = 0.1


class SkuSuppliers(NamedTuple):
    names: list[str]  # those of the order lines first, so that their numbers hold here too
    of_sku: Ints  # who gets the next order, as a position in `names`; -1 where unknown
    is_listed: Bools  # the SKU list says so, in words that the order lines use too


def choose_suppliers(histories: Histories, orders: Orders) -> SkuSuppliers:
    """The one in the SKU list, or else that of the SKU's latest order that names one."""
    lines = histories.orders
    names, of_sku = list(lines.suppliers), np.full(len(histories.skus), -1)
    if lines.supplier is not None:
        named = orders.line[lines.supplier[orders.line] >= 0]
        of_sku[lines.sku[named]] = lines.supplier[named]
    is_listed = np.zeros(of_sku.size, bool)
    if any(histories.listed.supplier):
        numbers = {name.casefold(): number for number, name in enumerate(names)}
        for sku, name in enumerate(histories.listed.supplier):
            if name:
                of_sku[sku] = numbers.setdefault(name.casefold(), len(names))
                is_listed[sku] = True
                if of_sku[sku] == len(names):
                    names.append(name)
        # Where no name is in both, one has codes and the other names, and they cannot be compared.
        is_listed &= (of_sku[is_listed] < len(lines.suppliers)).any()
    return SkuSuppliers(names, of_sku, is_listed)


@dataclass(frozen=True)
class LeadTimes:
    """An entry per SKU, NaN where nothing tells; `of_delivery` has one per delivery."""

    own: Supply  # from its own orders alone
    supply: Supply  # what the level rests on: with what was borrowed, or as stated
    received: Floats  # orders
    borrowed: Floats  # orders of the supplier's other SKUs
    is_stated: Bools
    has_several: Bools  # it was also bought from others than the supplier of its next order
    has_moved: Bools  # and those orders do not count
    crossover_rate: Floats
    of_delivery: Floats  # an open one has the lead time that is expected of it

    @cached_property
    def shown(self) -> Supply:
        """Its own wherever an order has arrived, as the textbook would take it."""
        return Supply(*np.where(self.received > 0, self.own, self.supply))


def study_lead_times(
    histories: Histories, orders: Orders, review_days: Floats, suppliers: SkuSuppliers
) -> LeadTimes:
    """Only the supplier who gets the next order counts, if that is clear and its time is known."""
    pooled = _study(histories, orders, review_days, suppliers.of_sku)
    if len(suppliers.names) < 2 or histories.orders.supplier is None:
        return pooled
    rows, sku = orders.deliveries, orders.deliveries.skus()
    named = histories.orders.supplier[orders.line]
    is_others = (named >= 0) & (named != suppliers.of_sku[sku])
    has_several = rows.sum(is_others) > 0
    has_moved = has_several & (suppliers.is_listed | _has_taken_over(orders, is_others))
    if not has_moved.any():
        return replace(pooled, has_several=has_several)

    kept = ~(is_others & has_moved[sku])
    moved = _study(histories, _only_deliveries(orders, kept), review_days, suppliers.of_sku)
    if (is_unknown := has_moved & np.isnan(moved.supply.mean)).any():
        has_moved &= ~is_unknown
        kept |= is_unknown[sku]
        moved = _study(histories, _only_deliveries(orders, kept), review_days, suppliers.of_sku)
    pooled.of_delivery[kept] = moved.of_delivery
    is_thin = has_moved & (moved.received > 0) & (moved.borrowed == 0)
    earlier = _spread_over_mean(orders, pooled.of_delivery, ~kept)
    return replace(
        moved,
        supply=_with_earlier_spread(moved, np.where(is_thin, earlier, np.nan), review_days),
        has_several=has_several,
        has_moved=has_moved,
        of_delivery=pooled.of_delivery,
    )


def _spread_over_mean(orders: Orders, lead_times: Floats, among: Bools) -> Floats:
    weight, total, squares = (
        orders.deliveries.sum(among * orders.share * lead_times**power) for power in range(3)
    )
    return np.sqrt(np.maximum(weight * squares / np.where(total > 0, total**2, np.nan) - 1, 0))


def _with_earlier_spread(lead: LeadTimes, earlier: Floats, review_days: Floats) -> Supply:
    """A few orders show no spread, so a wide one is assumed. The earlier suppliers' is nearer.

    `earlier` is their sd over their mean; NaN where it is not to be used.
    """
    supply, count = lead.supply, np.maximum(lead.received, 1)
    assumed = (np.maximum(earlier, LEAST_NEW_SPREAD) * supply.mean) ** 2
    variance = np.maximum(assumed, supply.variance * bessel_factor(count))
    is_less = (lead.received < ENOUGH_ORDERS) & (variance < supply.effective_variance)
    narrower = with_variance(supply, variance, review_days)._replace(mean_error=variance / count)
    return Supply(*np.where(is_less, narrower, supply))


def _has_taken_over(orders: Orders, is_others: Bools) -> Bools:
    """One purchase elsewhere is no move, and neither is buying from two suppliers in turn."""
    rows = orders.deliveries
    last_elsewhere = rows.max(np.where(is_others, orders.ordered, -np.inf))
    in_a_row = orders.rows.sum(orders.date > last_elsewhere.repeat(orders.rows.counts))
    in_all = orders.rows.sum(orders.parts.sum(is_others) == 0)
    is_most = (in_a_row >= ORDERS_TO_TAKE_OVER) & (2 * in_a_row > in_all)
    return is_most | (in_a_row >= ENOUGH_ORDERS)


def _only_deliveries(orders: Orders, kept: Bools) -> Orders:
    """As far as lead times need. What is left of an order counts as a whole one."""
    share = orders.share[kept] / orders.parts.sum(orders.share * kept)[orders.parts.skus()[kept]]
    return replace(
        orders,
        deliveries=Ragged.of(orders.deliveries.skus()[kept], orders.deliveries.counts.size),
        ordered=orders.ordered[kept],
        lead_time=orders.lead_time[kept],
        open=orders.open[kept],
        share=share,
    )


def _study(histories: Histories, orders: Orders, review_days: Floats, supplier: Ints) -> LeadTimes:
    sku_count = review_days.size
    measured = np.full((len(Supply._fields), sku_count), np.nan)
    received, crossover_rate = np.zeros(sku_count), np.full(sku_count, np.nan)
    of_delivery = orders.lead_time.copy()
    for block in orders.deliveries.blocks():
        block = only(block, 0) if block.skus.size == 1 else block  # a lone SKU is taken bare
        skus, deliveries = block.skus, orders.deliveries_in(block)
        measured[:, skus] = measure_supply(deliveries, review_days[skus], orders.dated)
        received[skus] = deliveries.received_orders
        if orders.dated:
            crossover_rate[skus] = deliveries.crossover_rate
        if some(deliveries.open):
            of_delivery[block.positions[block.real]] = deliveries.completed[1].lead_time[block.real]
    if some(none_arrived := received == 0):
        measured[:, none_arrived] = crossover_rate[none_arrived] = np.nan

    own = supply = Supply(*measured)
    borrowed, none = np.zeros(sku_count), np.zeros(sku_count, bool)
    is_stated = none
    if some(supplier >= 0):
        supply, borrowed = borrow(own, received, supplier, review_days)
    if some(none_arrived):
        is_stated = none_arrived & ~np.isnan(histories.listed.lead_time)
        # A SKU planned wholly on borrowed orders takes as long as its own have taken so far.
        waited = orders.deliveries.sum(orders.lead_time * orders.share)
        mean_wait = waited / np.maximum(orders.deliveries.sum(orders.share).round(), 1)
        fields = np.array(supply._replace(mean=np.maximum(supply.mean, mean_wait * none_arrived)))
        mean, sd = histories.listed.lead_time[is_stated], histories.listed.lead_time_sd[is_stated]
        fields[:, is_stated] = stated_supply(mean, np.nan_to_num(sd), review_days[is_stated])
        supply, borrowed[is_stated] = Supply(*fields), 0
    return LeadTimes(
        own, supply, received, borrowed, is_stated, none, none, crossover_rate, of_delivery
    )
