"""Each SKU's target and review period: from the SKU list, the settings or its orders."""

from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints, exceeds
from xl_crossover.core import critical_ratio
from xl_crossover.core.rows import some
from xl_crossover.errors import InputError
from xl_crossover.histories import Histories
from xl_crossover.planning.supply.orders import Orders
from xl_crossover.settings import DEFAULT_SERVICE_LEVEL, TARGETS

SHORTEST_REVIEW_DAYS = 0.01
# Most planners look at least this often.
USUAL_REVIEW_DAYS = 7
# A SKU has a rhythm of its own, which its terms do not explain, if it is bought in more minimums or
# packs at a time than this, and so many of its gaps, and most, are within this share of the usual.
MOST_BATCHES_THAT_BIND, GAPS_IN_A_RHYTHM, ON_THE_BEAT = 3, 3, 0.25


class Targets(NamedTuple):
    share: Floats
    is_fill_rate: Bools
    is_from_costs: Bools
    lacks_a_cost: Bools
    overrules: Bools  # another target was given beside the one that counts


class ReviewSource(IntEnum):
    """Where a review period comes from. A SKU takes the first that it has."""

    GIVEN = 0
    FIRMS_GAP = auto()  # between the days on which anything was ordered
    OWN_GAP = auto()  # between the SKU's orders
    OTHERS_GAP = auto()  # the other SKUs' own
    DEMAND_PERIOD = auto()
    A_WEEK = auto()


class ReviewPeriods(NamedTuple):
    days: Floats  # NaN where too short to be one
    source: Ints


def own_targets(histories: Histories) -> Floats:
    """A row for each of `TARGETS`, and a column for each SKU."""
    own = histories.listed
    return np.array([own.service_level, own.fill_rate, own.holding_cost, own.backorder_cost])


def choose_targets(histories: Histories) -> Targets:
    """Among targets given side by side, costs come first, then a fill rate."""
    given, settings = own_targets(histories), histories.settings
    if some(is_silent := np.isnan(np.fmax.reduce(given))):
        given[:, is_silent] = np.array([[getattr(settings, name)] for name in TARGETS], float)
    service, fill, holding, backorder = given
    has_service, has_fill, has_holding, has_backorder = ~np.isnan(given)

    is_from_costs = names_a_cost = has_holding | has_backorder
    is_fill_rate = has_fill & ~names_a_cost
    share = np.where(is_fill_rate, fill, np.where(has_service, service, DEFAULT_SERVICE_LEVEL))
    if some(names_a_cost):
        # A SKU may give one cost and take the other from the settings.
        holding = np.where(has_holding, holding, settings.holding_cost or np.nan)
        backorder = np.where(has_backorder, backorder, settings.backorder_cost or np.nan)
        is_from_costs = names_a_cost & (holding > 0) & (backorder > 0)
        if names_a_cost.all() and not is_from_costs.any():
            raise InputError("Give both the holding cost and the backorder cost, or neither.")
        share[is_from_costs] = critical_ratio(holding[is_from_costs], backorder[is_from_costs])
    overrules = (is_from_costs & (has_service | has_fill)) | (is_fill_rate & has_service)
    return Targets(share, is_fill_rate, is_from_costs, names_a_cost & ~is_from_costs, overrules)


def choose_review_periods(histories: Histories, orders: Orders) -> ReviewPeriods:
    days, source = histories.listed.review_days, np.zeros(len(histories.skus), np.intp)
    if histories.settings.review_days:
        days = np.where(np.isnan(days), histories.settings.review_days, days)
    if some(np.isnan(days)):
        choices = np.full((len(ReviewSource), days.size), np.nan)
        choices[ReviewSource.GIVEN] = days
        if orders.dated and not np.isnan(orders.gap).all():
            choices[ReviewSource.OWN_GAP] = own_gap = orders.rows.median(orders.gap)
            choices[ReviewSource.OTHERS_GAP] = np.nanmedian(own_gap)
            choices[ReviewSource.FIRMS_GAP] = _firms_gap(histories, orders, own_gap)
        choices[ReviewSource.DEMAND_PERIOD] = _demand_period(histories)
        choices[ReviewSource.A_WEEK] = USUAL_REVIEW_DAYS
        source = np.isnan(choices).argmin(axis=0)
        days = source.choose(choices)
    return ReviewPeriods(np.where(days >= SHORTEST_REVIEW_DAYS, days, np.nan), source)


def _firms_gap(histories: Histories, orders: Orders, own_gap: Floats) -> Floats:
    """For the SKUs whose minimum or pack makes them skip reviews; NaN for the others.

    A firm that orders something every day does not look at everything daily: it counts as weekly.
    """
    gap = max(np.median(np.diff(np.unique(orders.date))), USUAL_REVIEW_DAYS)
    batch = np.fmax(histories.listed.minimum_order, histories.listed.pack_size)
    is_ample = orders.rows.median(orders.quantity) > MOST_BATCHES_THAT_BIND * batch
    beats = orders.gap / own_gap.repeat(orders.rows.counts)
    on_the_beat = orders.rows.sum(~exceeds(np.abs(np.nan_to_num(beats) - 1), ON_THE_BEAT))
    has_rhythm = on_the_beat >= np.maximum(GAPS_IN_A_RHYTHM, (orders.rows.counts - 1) * 2 / 3)
    return np.where((batch > 0) & ~(is_ample & has_rhythm) & ~(own_gap <= gap), gap, np.nan)


def _demand_period(histories: Histories) -> Floats:
    """NaN where it is a day, for daily sales do not mean daily orders."""
    days = histories.listed.demand_days
    if histories.demand is not None and histories.demand.edges.size > 1:
        days = np.where(np.isnan(days), np.diff(histories.demand.edges).mean(), days)
    return np.where(days > 1, days, np.nan)
