"""The reorder point under a minimum order or a pack size. docs/method.md gives the reasons."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xl_crossover.arrays import ROUNDING_ERROR, Bools, Floats, Ints
from xl_crossover.core.checks import HIGHEST_SHARE, positive, share
from xl_crossover.core.demand.forecast import DemandOutlook, with_spikes_as_usual
from xl_crossover.core.distributions.fitted import Fitted
from xl_crossover.core.levels.batching import (
    Overshoot,
    days_to_next_review,
    periods_between_orders,
    with_rarer_orders,
)
from xl_crossover.core.levels.ordering import in_whole_packs, pack_or_unit
from xl_crossover.core.levels.recommended import (
    forecast_shortfall,
    shortfall_after_receipt,
    shortfall_with_spikes,
)
from xl_crossover.core.search import fine_unit, least_level, tidy
from xl_crossover.core.supplier.supply import Supply

# An average over a narrower range than this share of the shortfall is lost in rounding error.
NARROWEST = 1e-5
# With demand above the minimum in fewer periods than this, the overshoot counts as even.
SELDOM = 1e-3
# Where units are not whole, the change from the base stock is worked out to this many digits.
DIGITS = 4

# Positions among the batched SKUs, each group with its overshoot.
Groups = list[tuple[Ints, Overshoot]]

# Averages over the overshoot are good to about this, so a target missed by less counts as met.
SLACK = 1e-8
# A share of misses beyond these says too little of how far off a guess is.
TELLING_SHARES = 1e-6, 0.99


def reorder_point(
    base_stock: ArrayLike,
    supply: Supply,
    demand: DemandOutlook,
    review_days: ArrayLike,
    target: ArrayLike,
    is_fill_rate: ArrayLike = False,
    minimum: ArrayLike = np.nan,
    pack: ArrayLike = np.nan,
) -> Floats:
    """The position below which to order, so that the target is met with larger, rarer orders.

    `base_stock` is the recommended level for the same SKUs and target, and is the answer where the
    terms do not bind. NaN or zero means no minimum, or no pack.

    >>> from xl_crossover.core import Deliveries, DemandRate, measure_supply
    >>> supply = measure_supply(Deliveries.of(range(0, 70, 7), range(14, 84, 7)), 7)
    >>> demand = DemandRate.known(Fitted.poisson(10), 7)
    >>> reorder_point(39, supply, demand, 7, 0.95, minimum=[1, 80]).tolist()
    [39.0, 27.0]
    """
    review_days, target = positive("review_days", review_days), share("the target", target)
    demand = with_spikes_as_usual(demand, is_fill_rate)
    pack = pack_or_unit(pack, demand.whole)
    minimum = in_whole_packs(np.fmax(minimum, pack), pack)
    unit = pack_or_unit(np.nan, demand.whole)
    levels = np.asarray(base_stock, dtype=float)
    has_level = ~np.isnan(levels + supply.mean + target)
    batched = has_level & (minimum > unit) & (demand.mean > 0)
    points = np.broadcast_to(levels, batched.shape).copy()
    if batched.any():
        skus = _BatchedSkus(batched, demand, review_days, target, np.asarray(is_fill_rate, bool))
        supply = Supply._make(np.broadcast_to(field, batched.shape) for field in supply)
        terms = (skus.only(term) for term in (minimum, pack, unit))
        points[batched] = _reorder_point(points[batched], skus, supply, *terms)
    return points


class Cycle(NamedTuple):
    """What a reorder point must cover from one receipt to the next. An entry per SKU."""

    before: Fitted  # the shortfall just before a receipt
    after: Fitted  # and just after the one before it; used only for fill rates
    spike_chance: Floats
    spiked: Fitted  # `before`, if a spike comes
    demand: Floats  # the mean of one review period
    target: Floats
    is_fill_rate: Bools

    def of_skus(self, which: Ints) -> "Cycle":
        return Cycle._make(field[which] for field in self)

    def least_point(self, overshoot: Overshoot, step: Floats) -> Floats:
        def enough(points: Floats, which: Ints) -> Bools:
            missed = self.of_skus(which).share_missed(overshoot.of_skus(which), points)
            return missed <= 1 - self.target[which] + SLACK

        return least_level(enough, self._guess(overshoot), step)

    def lowest_conceivable_point(self, overshoot: Overshoot) -> Floats:
        """What would do if the shortfall never varied, and the overshoot were at its widest."""
        covered = np.where(self.is_fill_rate, self.after.mean, self.before.mean)
        return covered - (1 - self.target) * overshoot.widths.max(axis=0)

    def share_missed(self, overshoot: Overshoot, points: Floats) -> Floats:
        """Of review periods with a shortage; under a fill rate, of demand not met from stock."""
        missed = np.empty(points.size)
        for uses, area in (
            (~self.is_fill_rate, Cycle._area_short),
            (self.is_fill_rate, Cycle._area_unfilled),
        ):
            if (which := np.flatnonzero(uses)).size:
                spread = overshoot.of_skus(which)
                missed[which] = spread.average(
                    area(self.of_skus(which), spread.ends(points[which]))
                )
        return missed

    def _area_short(self, positions: Floats) -> Floats:
        """The area under the chance of a shortage, from each position upward."""
        area = self.before.loss(positions)
        if not np.count_nonzero(self.spike_chance):
            return area
        return area + self.spike_chance * (self.spiked.loss(positions) - area)

    def _area_unfilled(self, positions: Floats) -> Floats:
        return (self.before.loss_area(positions) - self.after.loss_area(positions)) / self.demand

    def _guess(self, overshoot: Overshoot) -> Floats:
        """By the normal distribution, then moved by as many sd as that turns out to be off."""
        sd = np.sqrt(self.before.variance + np.maximum(overshoot.variance, 0))
        # A fill rate is about the service halfway through a period.
        mean = self.before.mean - np.where(self.is_fill_rate, self.demand / 2, 0)
        wanted = special.ndtri(self.target)
        guess = np.maximum(mean - overshoot.mean + wanted * sd, 0)
        missed = np.clip(self.share_missed(overshoot, guess), *TELLING_SHARES)
        return guess + (wanted + special.ndtri(missed)) * sd


class _BatchedSkus(NamedTuple):
    """The figures of all SKUs, and which of them have terms to allow for."""

    batched: Bools
    demand: DemandOutlook
    review_days: Floats
    target: Floats
    is_fill_rate: Bools

    def only(self, values: Any) -> Any:
        return np.broadcast_to(values, self.batched.shape)[self.batched]

    def for_all(self, values: Floats, otherwise: float) -> Floats:
        spread_out = np.full(self.batched.shape, otherwise)
        spread_out[self.batched] = values
        return spread_out

    def period_demand(self) -> Fitted:
        days = np.broadcast_to(self.review_days, self.batched.shape)
        return self._fitted(self.demand.mean * days, self.demand.variance_over(days)[0])

    def cycle(self, supply: Supply, target: Floats) -> Cycle:
        demand, review_days = self.demand, self.review_days
        before = after = forecast_shortfall(supply, demand, supply.mean + review_days, self.target)
        if self.is_fill_rate.any():
            after = shortfall_after_receipt(before, supply, demand, review_days, self.target)
        spike_chance, spiked = shortfall_with_spikes(before, demand, supply.mean + review_days)
        return Cycle(
            before=self._fitted(before.mean, before.variance),
            after=self._fitted(after.mean, after.variance),
            spike_chance=self.only(spike_chance),
            spiked=self._fitted(spiked.mean, spiked.variance),
            demand=self.only(demand.mean * review_days),
            target=self.only(target),
            is_fill_rate=self.only(self.is_fill_rate),
        )

    def _fitted(self, mean: Floats, variance: Floats) -> Fitted:
        return Fitted(self.only(mean), self.only(variance), self.only(self.demand.whole))


def _reorder_point(
    base_stock: Floats,
    skus: _BatchedSkus,
    supply: Supply,
    minimum: Floats,
    pack: Floats,
    unit: Floats,
) -> Floats:
    demand = skus.period_demand()
    periods = periods_between_orders(demand, minimum, pack, unit)
    mean_shortfall = skus.only(skus.demand.mean * (supply.mean + skus.review_days))
    narrowest = NARROWEST * mean_shortfall
    minimum, pack, unit = (np.maximum(term, narrowest) for term in (minimum, pack, unit))

    step = np.where(demand.whole, 1, fine_unit(mean_shortfall, DIGITS))
    point = _least_point(skus, supply, periods, _overshoots(demand, minimum, pack), step)
    every_period = np.ones(step.size)
    unbatched = _least_point(skus, supply, every_period, _overshoots(demand, unit, unit), step)

    # The base stock also allows for the supplier's skew. That fades as orders grow rarer.
    allowance = base_stock - unbatched
    # Its limit on the stock for spikes does not.
    has_spikes = skus.cycle(supply, skus.target).spike_chance > 0
    change = point + np.where(has_spikes & (allowance < 0), 1, 1 / periods) * allowance - base_stock
    steps = np.floor(change / step + 0.5 + ROUNDING_ERROR)
    # At a point of zero, an item whose stock is never booked below zero would not be ordered again.
    moved = np.maximum(base_stock + steps * step, np.minimum(base_stock, step))
    moved = tidy(moved, np.minimum(step, fine_unit(base_stock)))
    return np.where(steps == 0, base_stock, moved)


def _overshoots(demand: Fitted, minimum: Floats, pack: Floats) -> Groups:
    """Most SKUs have an even overshoot, which is much less work."""
    uneven = minimum > pack
    if uneven.any():
        uneven &= demand.cdf(minimum) < 1 - SELDOM
    groups = []
    if (which := np.flatnonzero(~uneven)).size:
        groups.append((which, Overshoot.even(minimum[which])))
    if (which := np.flatnonzero(uneven)).size:
        groups.append((which, Overshoot.of_minimum(demand[which], minimum[which], pack[which])))
    return groups


def _least_point(
    skus: _BatchedSkus, supply: Supply, periods: Floats, overshoots: Groups, step: Floats
) -> Floats:
    """With an order about every so many `periods`."""
    periods = skus.for_all(periods, otherwise=1.0)
    target = _target_between_counts(skus, supply, periods)
    likely = skus.cycle(with_rarer_orders(supply, periods), target)
    slowest = _slowest_cycle(skus, supply, target, periods)
    can_cut = (slowest.target < HIGHEST_SHARE) & skus.only(supply.longest > supply.mean)

    points = np.empty(step.size)
    for which, overshoot in overshoots:
        points[which] = likely.of_skus(which).least_point(overshoot, step[which])
        lowest = slowest.of_skus(which).lowest_conceivable_point(overshoot)
        if (tried := np.flatnonzero(can_cut[which] & (points[which] > lowest))).size:
            at = which[tried]
            ceiling = slowest.of_skus(at).least_point(overshoot.of_skus(tried), step[at])
            points[at] = np.minimum(points[at], ceiling)
    return points


def _target_between_counts(skus: _BatchedSkus, supply: Supply, periods: Floats) -> Floats:
    """Periods may be counted from receipt to receipt, as the model does, or from review to review.

    By the second count, a shortage that runs past a review spoils one more. We aim halfway.
    """
    past_a_review = days_to_next_review(supply, skus.review_days) / skus.review_days
    # With an order in every period, the next receipt would have spoilt that period anyway.
    more_spoilt = past_a_review * (1 - 1 / periods)
    stricter = 1 - (1 - skus.target) / (1 + more_spoilt / 2)
    return np.where(skus.is_fill_rate, skus.target, stricter)


def _slowest_cycle(skus: _BatchedSkus, supply: Supply, target: Floats, periods: Floats) -> Cycle:
    """If every order took the longest time seen, and one in n + 1 took longer and spoilt a period.

    No more than this is needed. It matters where lead times have a firm end, as air or sea have.
    """
    none = np.zeros_like(supply.mean)
    # The further days come at the end, when demand may run faster than on average.
    mean_rate = np.where(skus.demand.mean > 0, skus.demand.mean, np.inf)
    speed_up = np.maximum(skus.demand.closing_rate / mean_rate, 1)
    days = supply.mean + speed_up * np.fmax(supply.longest - supply.mean, 0)
    certain = supply._replace(mean=days, effective_variance=none, mean_error=none, split_days=none)
    spoilt_by_longer = 1 / ((supply.freedom + 1) * periods)
    return skus.cycle(certain, target * (1 + spoilt_by_longer))
