"""The reorder point under a minimum order or a pack size. docs/method.md gives the reasons."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xl_crossover.arrays import ROUNDING_ERROR, Bools, Floats, Ints
from xl_crossover.core.checks import HIGHEST_SHARE, positive, share
from xl_crossover.core.demand.forecast import DemandForecast, DemandOutlook, with_spikes_as_usual
from xl_crossover.core.distributions.fitted import Fitted
from xl_crossover.core.levels import terms
from xl_crossover.core.levels.recommended import (
    forecast_shortfall,
    shortfall_after_receipt,
    shortfall_with_spikes,
)
from xl_crossover.core.levels.terms import Overshoot
from xl_crossover.core.rows import MANY_ROWS, only
from xl_crossover.core.search import fine_unit, least_level, tidy
from xl_crossover.core.supplier.supply import Supply, certain_supply
from xl_crossover.threads import results_of

# An average over a narrower range than this share of the shortfall is lost in rounding error.
NARROWEST = 1e-5
# With demand above the minimum in fewer periods than this, the overshoot counts as even.
SELDOM = 1e-3
# Where units are not whole, the change from the base stock is worked out to this many digits.
DIGITS = 4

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
    minimum, pack = terms.in_packs(minimum, pack, demand.whole)
    levels = np.asarray(base_stock, dtype=float)
    has_level = ~np.isnan(levels + supply.mean + target)
    batched = has_level & (minimum > demand.whole) & (demand.mean > 0)

    def of_batched(*figures: Any) -> list[Any]:
        return [np.broadcast_to(figure, batched.shape)[batched] for figure in figures]

    points = np.broadcast_to(levels, batched.shape).copy()
    if batched.any():
        supply, demand = Supply(*of_batched(*supply)), type(demand)(*of_batched(*demand))
        skus = _Skus(supply, demand, *of_batched(review_days, target, np.bool_(is_fill_rate)))
        points[batched] = _with_terms(skus, *of_batched(levels, minimum, pack))
    return points


class _Skus(NamedTuple):
    """Those that have terms to allow for."""

    supply: Supply
    demand: DemandOutlook
    review_days: Floats
    target: Floats
    is_fill_rate: Bools


class _Cycle(NamedTuple):
    """What a reorder point must cover from one receipt to the next. An entry per SKU."""

    before: Fitted  # the shortfall just before a receipt
    after: Fitted  # and just after the one before it; used only for fill rates
    spike_chance: Floats
    spiked: Fitted  # `before`, if a spike comes
    demand: Floats  # the mean of one review period
    target: Floats
    is_fill_rate: Bools


def _with_terms(skus: _Skus, base_stock: Floats, minimum: Floats, pack: Floats) -> Floats:
    """The base stock, moved by as much as the terms move the least point that meets the target."""
    supply, demand, review_days, *_ = skus
    period = Fitted(demand.mean * review_days, demand.variance_over(review_days)[0], demand.whole)
    periods = terms.periods_between_orders(period, minimum, pack)
    mean_shortfall = demand.mean * (supply.mean + review_days)
    narrowest = NARROWEST * mean_shortfall
    minimum, pack, unit = (np.maximum(term, narrowest) for term in (minimum, pack, demand.whole))

    step = np.where(demand.whole, 1, fine_unit(mean_shortfall, DIGITS))
    both = (periods, minimum, pack, step), (np.ones(step.size), unit, unit, step)
    point, unbatched = results_of(
        lambda given: _least_point(skus, period, *given), both, in_pairs=step.size >= MANY_ROWS
    )

    # The base stock also allows for the supplier's skew. That fades as orders grow rarer.
    allowance = base_stock - unbatched
    # Its limit on the stock for spikes does not.
    has_spikes = isinstance(demand, DemandForecast) and demand.spike_rate > 0
    change = point + np.where(has_spikes & (allowance < 0), 1, 1 / periods) * allowance - base_stock
    steps = np.floor(change / step + 0.5 + ROUNDING_ERROR)
    # At a point of zero, an item whose stock is never booked below zero would not be ordered again.
    moved = np.maximum(base_stock + steps * step, np.minimum(base_stock, step))
    moved = tidy(moved, np.minimum(step, fine_unit(base_stock)))
    return np.where(steps == 0, base_stock, moved)


def _least_point(
    skus: _Skus, period: Fitted, periods: Floats, minimum: Floats, pack: Floats, step: Floats
) -> Floats:
    """With an order about every so many `periods`. `period` is the demand of one."""
    target = _target_between_counts(skus, periods)
    likely = _cycle(skus, terms.with_rarer_orders(skus.supply, periods), target)
    slowest = _slowest_cycle(skus, target, periods)
    can_cut = (slowest.target < HIGHEST_SHARE) & (skus.supply.longest > skus.supply.mean)
    covered = np.where(skus.is_fill_rate, slowest.after.mean, slowest.before.mean)
    # Most SKUs have an even overshoot, which is much less work.
    is_uneven = minimum > pack
    is_uneven[is_uneven] = period[is_uneven].cdf(minimum[is_uneven]) < 1 - SELDOM

    points, group = np.empty(step.size), 2 * is_uneven + skus.is_fill_rate
    for alike in (np.flatnonzero(group == number) for number in np.unique(group)):
        if is_uneven[alike[0]]:
            overshoot = Overshoot.of_minimum(period[alike], minimum[alike], pack[alike])
        else:
            overshoot = Overshoot(minimum[None, alike], weights=np.ones((1, alike.size)))
        points[alike] = _search(only(likely, alike), overshoot, step[alike])
        # What would do if the shortfall never varied, and the overshoot were at its widest.
        lowest = covered[alike] - (1 - slowest.target[alike]) * overshoot.widths.max(axis=0)
        if (tried := np.flatnonzero(can_cut[alike] & (points[alike] > lowest))).size:
            at = alike[tried]
            ceiling = _search(only(slowest, at), overshoot.of_skus(tried), step[at])
            points[at] = np.minimum(points[at], ceiling)
    return points


def _target_between_counts(skus: _Skus, periods: Floats) -> Floats:
    """Periods may be counted from receipt to receipt, as the model does, or from review to review.

    By the second count, a shortage that runs past a review spoils one more. We aim halfway.
    """
    past_a_review = terms.days_to_next_review(skus.supply, skus.review_days) / skus.review_days
    # With an order in every period, the next receipt would have spoilt that period anyway.
    more_spoilt = past_a_review * (1 - 1 / periods)
    stricter = 1 - (1 - skus.target) / (1 + more_spoilt / 2)
    return np.where(skus.is_fill_rate, skus.target, stricter)


def _slowest_cycle(skus: _Skus, target: Floats, periods: Floats) -> _Cycle:
    """If every order took the longest time seen, and one in n + 1 took longer and spoilt a period.

    No more than this is needed. It matters where lead times have a firm end, as air or sea have.
    """
    supply, demand = skus.supply, skus.demand
    # The further days come at the end, when demand may run faster than on average.
    speed_up = np.maximum(demand.closing_rate / demand.mean, 1)
    days = supply.mean + speed_up * np.fmax(supply.longest - supply.mean, 0)
    spoilt_by_longer = 1 / ((supply.freedom + 1) * periods)
    return _cycle(skus, certain_supply(supply)._replace(mean=days), target * (1 + spoilt_by_longer))


def _cycle(skus: _Skus, supply: Supply, target: Floats) -> _Cycle:
    demand, review_days = skus.demand, skus.review_days
    before = after = forecast_shortfall(supply, demand, supply.mean + review_days, skus.target)
    if skus.is_fill_rate.any():
        after = shortfall_after_receipt(before, supply, demand, review_days, skus.target)
    spikes = shortfall_with_spikes(before, demand, supply.mean + review_days)
    return _Cycle(before, after, *spikes, demand.mean * review_days, target, skus.is_fill_rate)


def _search(cycle: _Cycle, overshoot: Overshoot, step: Floats) -> Floats:
    """The least point that meets the target, for SKUs with one kind of target."""

    def enough(points: Floats, which: Ints) -> Bools:
        missed = _share_missed(only(cycle, which), overshoot.of_skus(which), points)
        return missed <= 1 - cycle.target[which] + SLACK

    # The guess is by the normal distribution, then moved by as many sd as that turns out to be off.
    sd = np.sqrt(cycle.before.variance + np.maximum(overshoot.variance, 0))
    # A fill rate is about the service halfway through a period.
    mean = cycle.before.mean - np.where(cycle.is_fill_rate, cycle.demand / 2, 0)
    wanted = special.ndtri(cycle.target)
    guess = np.maximum(mean - overshoot.mean + wanted * sd, 0)
    missed = np.clip(_share_missed(cycle, overshoot, guess), *TELLING_SHARES)
    return least_level(enough, guess + (wanted + special.ndtri(missed)) * sd, step)


def _share_missed(cycle: _Cycle, overshoot: Overshoot, points: Floats) -> Floats:
    """Of review periods with a shortage; under a fill rate, of demand not met from stock."""
    ends = np.vstack([points, points + overshoot.widths])
    # The area under that share, from each end upward.
    if cycle.is_fill_rate[0]:
        areas = (cycle.before.loss_area(ends) - cycle.after.loss_area(ends)) / cycle.demand
    else:
        areas = cycle.before.loss(ends)
        if (at := np.flatnonzero(cycle.spike_chance)).size:
            added = cycle.spiked[at].loss(ends[:, at]) - areas[:, at]
            areas[:, at] += cycle.spike_chance[at] * added
    return (overshoot.weights * (areas[0] - areas[1:]) / overshoot.widths).sum(axis=0)
