"""The one road to a level: from histories to each SKU's figures, with no words."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from xl_crossover import days
from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.core import Supply, recommended_level, textbook_level
from xl_crossover.core.checks import HIGHEST_SHARE
from xl_crossover.core.demand.forecast import DemandOutlook
from xl_crossover.core.levels.line_fill import LineModel
from xl_crossover.core.levels.reorder_point import reorder_point
from xl_crossover.core.rows import only, some
from xl_crossover.core.supplier.supply import with_variance
from xl_crossover.histories import Histories
from xl_crossover.planning import amendments, policy
from xl_crossover.planning.demand import Demand, study_demand
from xl_crossover.planning.list_target import Allocation, allocate, levels_and_targets, past_lines
from xl_crossover.planning.supply import lead_times
from xl_crossover.planning.supply.orders import Orders, gather_orders
from xl_crossover.settings import Settings


class Failure(IntEnum):
    """Why a SKU gets no level. It keeps the first that applies."""

    NONE = 0
    ENDED = auto()  # it is discontinued or replaced
    IN_READING = auto()
    ONE_COST = auto()
    TARGET_OUT_OF_RANGE = auto()
    STATED_LEAD_TIME = auto()
    NOTHING_ARRIVED = auto()
    NO_ORDERS = auto()
    NO_REVIEW_PERIOD = auto()
    HUGE_QUANTITY = auto()
    NO_DEMAND = auto()


class ListLevels(NamedTuple):
    """The levels under one target for the whole list."""

    ordinary: "Figures"  # with one target for all
    allocation: Allocation
    level: Floats
    reorder_point: Floats


@dataclass(frozen=True)
class Figures:
    """An entry per SKU in every array. Levels are NaN where a SKU has a failure."""

    histories: Histories  # with sales handed to successors, and ignored days unknown
    successors: amendments.Chains
    orders: Orders
    targets: policy.Targets
    review: policy.ReviewPeriods
    review_days: Floats  # a day where `review` has none, for the lead times are still worth showing
    suppliers: lead_times.SkuSuppliers
    lead: lead_times.LeadTimes
    demand: Demand  # its forecast has the planner's adjustments
    unadjusted_forecast: Floats  # a day
    failure: Ints
    day: float | None  # that the plan is for: as given, or else the last one in the histories
    start_day: float  # from which expiry, due dates and adjustments count; today if there is no day
    list_levels: ListLevels | None = None

    @cached_property
    def planned(self) -> Bools:
        return np.logical_not(self.failure)

    @cached_property
    def cover_days(self) -> Floats:
        """The time that the level covers."""
        return self.lead.supply.mean + self.review_days

    @cached_property
    def demand_ahead(self) -> amendments.DemandAhead:
        return amendments.look_ahead(self.histories, self.unadjusted_forecast, self.start_day)

    @property
    def has_ended(self) -> Bools:
        return self.failure == Failure.ENDED.value

    @property
    def has_own_target(self) -> Bools:
        return np.any(np.isfinite(policy.own_targets(self.histories)), axis=0)

    def by_name(self, which: Bools) -> Ints:
        """These SKUs in the order of their names, so that the order of the list settles no tie."""
        names = self.histories.skus
        return np.array(sorted(np.flatnonzero(which).tolist(), key=names.__getitem__), np.intp)

    def settings_for(self, skus: Ints) -> Settings:
        """For some of the SKUs alone, with their share of any budget."""
        settings = self.histories.settings
        if self.list_levels is None or settings.stock_budget is None:
            return settings
        share = self.list_levels.allocation.share_of_stock(skus)
        return replace(settings, stock_budget=share * settings.stock_budget)

    @cached_property
    def currencies(self) -> list[str]:
        """Those of the unit costs. Never add money across them."""
        listed = self.histories.listed
        has_cost = np.flatnonzero(self.planned & (listed.unit_cost > 0))
        return sorted({listed.currency[sku] or "one not named" for sku in has_cost.tolist()})

    @cached_property
    def lead_time_of_orders(self) -> Floats:
        """An entry per order: the mean of its deliveries, by quantity."""
        return self.orders.parts.sum(self.lead.of_delivery * self.orders.share)

    @cached_property
    def level(self) -> Floats:
        return self.list_levels.level if self.list_levels else self.level_with(self.lead.supply)

    @cached_property
    def textbook(self) -> Floats:
        return self._levels(textbook_level, self.lead.shown, self.demand.rate)

    @property
    def demand_forecast(self) -> Floats:
        """Per review period."""
        return self.demand.forecast.mean * self.review.days

    @property
    def safety_stock(self) -> Floats:
        return self.level - self.demand.forecast.mean * self.cover_days

    @cached_property
    def reorder_point(self) -> Floats:
        if self.list_levels:
            return self.list_levels.reorder_point
        return self.reorder_point_of(self.planned)

    def reorder_point_of(self, wanted: Bools) -> Floats:
        """For each SKU's target. Those that are not `wanted` are left at their level."""
        minimum, pack = self.histories.listed.minimum_order, self.histories.listed.pack_size
        points = self.level.copy()
        if some(skus := wanted & self.planned & ((minimum > 0) | (pack > 0))):
            given = self._inputs(skus, self.lead.supply, self.demand.forecast)
            points[skus] = reorder_point(points[skus], *given, minimum[skus], pack[skus])
        return points

    @property
    def level_in_sequence(self) -> Floats:
        """The level if orders never crossed."""
        supply = self.lead.supply
        return self.level_with(with_variance(supply, supply.order_variance, self.review_days))

    def level_with(self, supply: Supply) -> Floats:
        """The level for this or another supplier."""
        return self._levels(recommended_level, supply, self.demand.forecast)

    def _levels(self, rule: Callable[..., Floats], supply: Supply, demand: DemandOutlook) -> Floats:
        levels = np.full(self.failure.size, np.nan)
        if some(self.planned):
            skus = self.planned if levels.size > 1 else 0  # a lone SKU is taken bare
            levels[skus] = rule(*self._inputs(skus, supply, demand))
        return levels

    def _inputs(
        self, skus: Bools | int, supply: Supply, demand: DemandOutlook
    ) -> tuple[Supply, DemandOutlook, Any, Any, Any]:
        """What each rule for a level takes."""
        aims = self.review_days[skus], self.targets.share[skus], self.targets.is_fill_rate[skus]
        return only(supply, skus), only(demand, skus), *aims


def calculate(histories: Histories, each_alone: bool = False) -> Figures:
    """With `each_alone`, as in a block of cells, each SKU's own dates set its as-of day."""
    as_read, successors = histories, amendments.chains_of(histories)
    histories = amendments.without_ignored_sales(amendments.handed_over(histories, successors))
    has_ended = histories.listed.discontinued == 1
    if successors:
        has_ended[list(successors)] = True
    orders = gather_orders(histories, each_alone)
    targets = policy.choose_targets(histories)
    review = policy.choose_review_periods(histories, orders)
    review_days = np.where(np.isnan(review.days), 1.0, review.days)
    suppliers = lead_times.choose_suppliers(histories, orders)
    lead = lead_times.study_lead_times(histories, orders, review_days, suppliers)
    orders = amendments.without_ignored_orders(histories, orders)
    demand = study_demand(histories, orders, review_days, lead.supply.mean, each_alone)
    day = _last_day(histories, orders)
    start_day, unadjusted_forecast = day or days.today(), demand.forecast.mean
    if histories.adjustments:
        is_new = amendments.known_only_by_forecast(histories, demand) & ~has_ended
        if is_new.any():
            return calculate(amendments.with_no_other_demand(as_read, is_new, review_days))
        ahead = amendments.look_ahead(histories, unadjusted_forecast, start_day)
        demand = amendments.adjusted(demand, ahead, (lead.supply.mean + review_days).round(6))

    no_lead_time, failure = np.isnan(lead.supply.mean), np.zeros(has_ended.size, np.intp)
    is_in_range = np.maximum(targets.share, 1 - targets.share) <= HIGHEST_SHARE
    # From the last to the first, which then stands.
    for cause, skus in (
        (Failure.NO_DEMAND, np.isnan(demand.forecast.mean)),
        (Failure.HUGE_QUANTITY, demand.is_huge),
        (Failure.NO_REVIEW_PERIOD, np.isnan(review.days)),
        (Failure.NO_ORDERS, no_lead_time),
        (Failure.NOTHING_ARRIVED, np.logical_and(no_lead_time, orders.deliveries.counts)),
        (Failure.STATED_LEAD_TIME, no_lead_time & lead.is_stated),
        (Failure.TARGET_OUT_OF_RANGE, ~is_in_range),
        (Failure.ONE_COST, targets.lacks_a_cost),
        (Failure.IN_READING, list(histories.sku_faults)),
        (Failure.ENDED, has_ended),
    ):
        failure[skus] = int(cause)
    studied = histories, successors, orders, targets, review, review_days, suppliers, lead, demand
    figures = Figures(*studied, unadjusted_forecast, failure, day, start_day)
    return _under_list_target(figures) if histories.settings.list_targets else figures


def _under_list_target(ordinary: Figures) -> Figures:
    """The reorder points are chosen first. Each SKU's target is then the one that they meet."""
    histories, targets = ordinary.histories, ordinary.targets
    supply, forecast = ordinary.lead.supply, ordinary.demand.forecast
    is_selling = ordinary.planned & (forecast.mean > 0)
    if not is_selling.any():
        return ordinary
    skus = ordinary.by_name(is_selling)
    terms = histories.listed.minimum_order[skus], histories.listed.pack_size[skus]
    review_days, past = ordinary.review_days, past_lines(histories, skus)
    model = LineModel(only(supply, skus), only(forecast, skus), review_days[skus], past, *terms)
    cost = np.fmax(histories.listed.unit_cost, 0)
    is_free = is_selling & (cost > 0) & ~ordinary.has_own_target
    points = ordinary.reorder_point_of(~is_free)
    allocation = allocate(skus, model, cost[skus], is_free[skus], points[skus], histories.settings)
    points[skus] = allocation.point

    def level_for(target: Floats, which: Ints) -> Floats:
        given = only(supply, which), only(forecast, which), review_days[which]
        return recommended_level(*given, target)

    free = skus[is_free[skus]]
    level, share = ordinary.level.copy(), targets.share.copy()
    level[free], share[free] = levels_and_targets(allocation, level_for)
    return replace(
        ordinary,
        targets=targets._replace(share=share, is_fill_rate=targets.is_fill_rate & ~is_free),
        list_levels=ListLevels(ordinary, allocation, level, points),
    )


def _last_day(histories: Histories, orders: Orders) -> float | None:
    if histories.settings.as_of is not None:
        return histories.settings.as_of
    last_days = [orders.as_of[0]] if orders.dated else []
    if histories.demand is not None:
        last_days.append(histories.demand.edges[-1] - 1)
    return float(np.floor(max(last_days))) if last_days else None
