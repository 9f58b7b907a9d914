"""What applies to each SKU: its own line in the SKU list, else the settings, else a default."""

from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.core import critical_ratio
from xl_crossover.core.checks import HIGHEST_SHARE
from xl_crossover.errors import InputError
from xl_crossover.histories import Histories
from xl_crossover.planning.notes import Notes
from xl_crossover.planning.orders import Orders
from xl_crossover.settings import DEFAULT_SERVICE_LEVEL, TARGETS

SHORTEST_REVIEW = 0.01


class Targets(NamedTuple):
    share: Floats
    is_fill_rate: Bools


def listed(histories: Histories, name: str) -> Floats:
    """A number column of the SKU list; NaN where it is silent."""
    if histories.sku_list is None:
        return np.full(len(histories.skus), np.nan)
    return getattr(histories.sku_list, name)


def choose_targets(histories: Histories, notes: Notes) -> Targets:
    """Among targets given side by side, costs come first, then a fill rate."""
    own = np.array([listed(histories, name) for name in TARGETS])
    common = np.array([[getattr(histories.settings, name)] for name in TARGETS], dtype=float)
    service, fill, holding, backorder = np.where(np.isnan(own).all(axis=0), common, own)
    by_cost = ~np.isnan(holding) | ~np.isnan(backorder)
    holding, backorder = np.where(np.isnan([holding, backorder]), common[2:], [holding, backorder])
    priced = (holding > 0) & (backorder > 0)
    if by_cost.size and by_cost.all() and not priced.any():
        raise InputError("Give both the holding cost and the backorder cost, or neither.")
    notes.fail(by_cost & ~priced, "give both the holding cost and the backorder cost, or neither.")

    by_fill = ~by_cost & ~np.isnan(fill)
    share = np.where(by_fill, fill, np.nan_to_num(service, nan=DEFAULT_SERVICE_LEVEL))
    by_cost &= priced
    share[by_cost] = critical_ratio(holding[by_cost], backorder[by_cost])
    notes.remark(by_cost & ~np.isnan(np.fmax(service, fill)), "The costs set the target.")
    notes.remark(
        by_fill & ~np.isnan(service), "The fill rate is the target, not the service level."
    )
    in_range = np.abs(share - 0.5) <= HIGHEST_SHARE - 0.5
    notes.fail(~in_range, "its target is too near 0% or 100%, or beyond them.")
    return Targets(share, by_fill)


def choose_review_days(histories: Histories, orders: Orders, notes: Notes) -> Floats:
    """NaN where nothing tells."""
    given = listed(histories, "review_days")
    given = np.where(np.isnan(given), histories.settings.review_days or np.nan, given)
    rows, unset = orders.rows, np.isnan(given)
    typical = rows.median(orders.gap) if orders.dated else np.full(given.size, np.nan)
    known = ~np.isnan(typical)
    fallback, source = np.nan, ""
    if known.any():
        fallback, source = np.median(typical[known]), "the other SKUs' typical gap between orders"
    elif histories.demand is not None and (step := np.diff(histories.demand.edges).mean()) > 1:
        fallback, source = step, "the period of the demand table"
    review = np.where(unset, np.where(known, typical, fallback), given)

    text = "Review days ({}) is"
    notes.remark(unset & known, f"{text} its typical gap between orders.", review)
    notes.remark(unset & ~known & (review > 0), f"{text} a guess: {source}.", review)
    off_beat = rows.sum(np.abs(orders.gap / review.repeat(rows.counts) - 1) > 0.5)
    notes.remark(
        known & (off_beat > (rows.counts - 1) / 4),
        "Past orders were at other intervals; this level needs an order every {} day(s).",
        review,
    )
    return np.where(review >= SHORTEST_REVIEW, review, np.nan)


def choose_suppliers(histories: Histories, orders: Orders) -> Ints:
    """A number for each SKU's supplier; -1 where it is unknown."""
    if histories.sku_list is None:
        return orders.supplier
    numbers = {name.casefold(): number for number, name in enumerate(histories.orders.suppliers)}
    named = [numbers.get(name.casefold(), -1) for name in histories.sku_list.supplier]
    return np.where(np.array(named, int) >= 0, named, orders.supplier).astype(int)
