"""The recommended level, and the textbook's for comparison, under either kind of target."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xl_crossover.arrays import Bools, Floats, Ints, at_least, at_most, either, within
from xl_crossover.core.checks import HIGHEST_SHARE, positive, share
from xl_crossover.core.demand.forecast import DemandForecast, DemandOutlook, with_spikes_as_usual
from xl_crossover.core.demand.rate import DemandRate
from xl_crossover.core.distributions.fitted import Fitted, demand_over
from xl_crossover.core.paper.shortfall import normal_level, share_filled
from xl_crossover.core.rows import some
from xl_crossover.core.search import TIE, least_level_where
from xl_crossover.core.supplier.supply import Supply, certain_supply, gamma_skewness

# With fewer degrees of freedom than this, the allowance for error would swamp the level.
LEAST_FREEDOM = 3
# Fitted to the shape at which the gamma's quantile is highest for a given mean.
PEAK_SHAPE = 1.55
# Beyond this, the first term of the Cornish-Fisher series is no longer a fair guide.
MOST_EXTRA_SKEW = 1
# No target holds stock for a spike of more than this many times the largest that was seen.
MOST_OF_A_PEAK = 1.5
# Keeps a ratio of two zeros at zero.
TINY = 1e-300
# Keeps the square of a z-score finite where nothing varies.
SMALLEST_SD = 1e-100


def recommended_level(
    supply: Supply,
    demand: DemandOutlook,
    review_days: ArrayLike,
    target: ArrayLike,
    is_fill_rate: ArrayLike = False,
) -> Floats:
    """The least level that meets a service level, or a fill rate, allowing for estimation error.

    It is the `target` quantile of the shortfall (Bradley and Robinson's eqs. 7 and 8, on the
    effective lead time), widened for a short history. docs/method.md gives the reasons.

    Args:
        supply: The lead times, in days, from `measure_supply`.
        demand: Demand a day, from `measure_demand` or `DemandRate.known`.
        review_days: The days from one review to the next.
        target: A share between 0 and 1.
        is_fill_rate: Whether `target` is a share of units. If not, it is one of review periods.

    Returns:
        A base stock for each SKU, in the units of demand.

    >>> from xl_crossover.core import Deliveries, measure_demand, measure_supply
    >>> supply = measure_supply(Deliveries.of(range(0, 56, 7), range(14, 70, 7)), 7)
    >>> recommended_level(supply, measure_demand([10, 10, 10, 10], 7), 7, 0.95).tolist()
    [30.0]
    """
    review_days, target = positive("review_days", review_days), share("the target", target)
    demand, days = with_spikes_as_usual(demand, is_fill_rate), supply.mean + review_days
    before = forecast_shortfall(supply, demand, days, target)
    usual = _with_skew(before, supply, demand, days, target)
    level = usual.quantile(target)
    for_spikes = _stock_for_spikes(level, usual, demand, days, target)
    level = _within_longest(level, supply, demand, review_days, target) + for_spikes
    level = either(demand.whole, np.ceil(level * (1 - TIE)), level)
    if not some(is_fill_rate):
        return level
    after = shortfall_after_receipt(before, supply, demand, review_days, target)
    cycle = demand.mean * review_days
    level = _refilled(level, is_fill_rate, target, cycle, before, after, Fitted.loss)
    # A cycle that starts out of stock fills nothing, so no more may start so than the target
    # allows. Two widely fitted tails can cross, and their difference then hides that.
    lowest = np.minimum(before.quantile(target), after.quantile(target))
    return np.where(is_fill_rate, at_least(level, lowest), level)


def textbook_level(
    supply: Supply,
    demand: DemandRate,
    review_days: ArrayLike,
    target: ArrayLike,
    is_fill_rate: ArrayLike = False,
) -> Floats:
    """The normal level on lead-time demand (Bradley and Robinson's eq. 3), with no allowances.

    Args:
        supply: The lead times, in days. Only their mean and variance are used.
        demand: Demand a day, from `measure_demand` or `DemandRate.known`.
        review_days: The days from one review to the next.
        target: A share between 0 and 1.
        is_fill_rate: Whether `target` is a share of units. If not, it is one of review periods.

    Returns:
        A level for each SKU, in the units of demand.
    """
    review_days, target = positive("review_days", review_days), share("the target", target)
    daily = Fitted(demand.mean, demand.variance, demand.whole)
    before = demand_over(supply.mean + review_days, supply.variance, daily)
    level = normal_level(before, target)
    if not some(is_fill_rate):
        return level
    after = demand_over(supply.mean, supply.variance, daily)
    cycle = demand.mean * review_days
    return _refilled(level, is_fill_rate, target, cycle, before, after, _normal_loss)


def forecast_shortfall(
    supply: Supply, demand: DemandOutlook, days: Floats, target: Floats
) -> Fitted:
    """Demand over an effective lead time of `days` on average, as far as the history can tell."""
    mean, (seen, widened) = demand.mean * days, _variances(supply, demand, days, target)
    most = at_least(seen, _most_demanding_variance(mean, demand.whole, target))
    return fitted_total(mean, at_most(widened, most), demand.whole)


def shortfall_after_receipt(
    before: Fitted, supply: Supply, demand: DemandOutlook, review_days: Floats, target: Floats
) -> Fitted:
    """The shortfall a review period earlier than `before`, which a fill rate is measured from.

    It gets the same share of its widening as `before` did, or their difference would be erratic.
    """
    seen, widened = _variances(supply, demand, supply.mean + review_days, target)
    allowed = np.maximum(before.variance - seen, 0) / (widened - seen + TINY)
    seen, widened = _variances(supply, demand, supply.mean, target)
    return fitted_total(demand.mean * supply.mean, seen + allowed * (widened - seen), demand.whole)


def shortfall_with_spikes(
    usual: Fitted, demand: DemandOutlook, days: Floats
) -> tuple[Floats, Fitted]:
    """The chance of a spike within `days`, and the shortfall if there is one or more.

    Spikes come at random (Poisson), and the few that were seen give only their mean size, so
    sizes are taken as exponential.
    """
    if not isinstance(demand, DemandForecast):
        return np.zeros(usual.mean.shape), usual
    expected = demand.spike_rate * days
    chance = -np.expm1(-expected)
    count = expected / (chance + TINY)
    variance = demand.spike_size**2 * count * (2 + expected - count)
    mean = usual.mean + demand.spike_size * count
    return chance, fitted_total(mean, usual.variance + variance, usual.whole)


def _stock_for_spikes(
    level: Floats, usual: Fitted, demand: DemandOutlook, days: Floats, target: Floats
) -> Floats | float:
    """What `level`, the quantile of the usual shortfall, lacks to meet the target with spikes."""
    if not (isinstance(demand, DemandForecast) and some(demand.spike_rate)):
        return 0.0
    chance, spiked = shortfall_with_spikes(usual, demand, days)
    targets = np.broadcast_to(target, level.shape) - TIE

    def enough(levels: Floats, skus: Ints) -> Bools:
        without, with_one = usual[skus].cdf(levels), spiked[skus].cdf(levels)
        return without + chance.flat[skus] * (with_one - without) >= targets.flat[skus]

    extra = least_level_where(chance > 0, enough, level, usual.unit()) - level
    most = MOST_OF_A_PEAK * demand.peak * (1 + demand.spike_rate * days)
    return within(extra, 0, most)


def fitted_total(mean: Floats, variance: Floats, whole: Bools) -> Fitted:
    """With the three fields in one shape, and no variance about a mean of nothing."""
    return Fitted(mean, either(mean > 0, variance, 0), whole & (mean >= 0))


def _variances(
    supply: Supply, demand: DemandOutlook, days: Floats, target: Floats
) -> tuple[Floats, Floats]:
    """Of the shortfall: as the history shows it, and widened for the errors of our estimates."""
    of_demand, demand_error = demand.variance_over(days)
    # An order that comes in parts averages some of the demand's noise out.
    of_demand = of_demand * (1 - supply.split_days / (days + TINY))
    per_day_squared = demand.closing_rate**2
    of_supply = per_day_squared * supply.effective_variance
    from_demand = of_demand + demand_error
    from_supply = of_supply + per_day_squared * supply.mean_error
    variance = from_demand + from_supply

    # The variance is itself an estimate: widen as Student's t does (Satterthwaite's freedom).
    doubt = from_demand**2 / at_least(demand.freedom, LEAST_FREEDOM)
    doubt += from_supply**2 / at_least(supply.freedom, LEAST_FREEDOM)
    stretch = 1 + (special.ndtri(target) ** 2 + 1) / 4 * doubt / (variance**2 + TINY)
    return of_demand + of_supply, variance * stretch**2


def _most_demanding_variance(mean: Floats, whole: Bools, target: Floats) -> Floats:
    """Beyond this, more variance piles the probability on zero, and doubt would lower the level.

    The gamma's quantile peaks near the shape PEAK_SHAPE (1 - r) / (2 r - 1)^1.5.
    """
    of_gamma = mean**2 * (at_least(2 * target - 1, 0) ** 1.5 / (PEAK_SHAPE * (1 - target)))
    return either(whole, mean + of_gamma, of_gamma)


def _with_skew(
    total: Fitted, supply: Supply, demand: DemandOutlook, days: Floats, target: Floats
) -> Fitted:
    """Moved so that its quantile has this supplier's skew, not the family's (Cornish-Fisher)."""
    extra = supply.skewness - gamma_skewness(days, supply.effective_variance)
    extra = within(extra, -MOST_EXTRA_SKEW, MOST_EXTRA_SKEW)
    third_moment = extra * demand.closing_rate**3 * supply.effective_variance**1.5
    shift = third_moment * ((special.ndtri(target) ** 2 - 1) / 6) / (total.variance + TINY)
    return Fitted(at_least(total.mean + shift, total.mean / 2), total.variance, total.whole)


def _within_longest(
    level: Floats, supply: Supply, demand: DemandOutlook, review_days: Floats, target: Floats
) -> Floats:
    """`level`, cut to what would do if every order took the longest time seen.

    One order in n + 1 takes longer still, and is counted as a shortage. The cut fades out as that
    uses up the shortages that the target allows.
    """
    raised = target * (1 + 1 / (supply.freedom + 1))
    could_cut = (raised < HIGHEST_SHARE) & (supply.longest > supply.mean)
    if not some(could_cut):
        return level
    longest = either(could_cut, supply.longest, supply.mean)
    total = forecast_shortfall(certain_supply(supply), demand, longest + review_days, target)
    # A season may have turned by the time that the slowest order arrives.
    turn = (demand.closing_rate - demand.mean) * (longest - supply.mean)
    total = Fitted(total.mean + at_least(turn, 0), total.variance, total.whole)
    # Cantelli's inequality bounds the quantile from below, and mostly spares working it out.
    could_cut = could_cut & (level > total.mean - (total.variance * (1 - target) / target) ** 0.5)
    if not some(could_cut):
        return level
    skus, level = np.flatnonzero(could_cut), np.array(level)
    raised, allowed = (np.broadcast_to(aim, level.shape).flat[skus] for aim in (raised, 1 - target))
    excess = np.maximum(level.flat[skus] - total[skus].quantile(raised), 0)
    level.flat[skus] -= excess * np.minimum(2 * (1 - raised) / allowed, 1)
    return level


def _refilled(
    level: Floats,
    is_fill_rate: ArrayLike,
    target: Floats,
    cycle: Floats,
    before: Fitted,
    after: Fitted,
    loss: Callable[[Fitted, Floats], Floats],
) -> Floats:
    """`level`, with the SKUs that have a fill-rate target set to meet it."""
    targets = np.broadcast_to(target, level.shape) - TIE

    def enough(levels: Floats, skus: Ints) -> Bools:
        owed = loss(before[skus], levels), loss(after[skus], levels)
        return share_filled(*owed, cycle.flat[skus]) >= targets.flat[skus]

    return least_level_where(is_fill_rate, enough, level, before.unit())


def _normal_loss(total: Fitted, level: Floats) -> Floats:
    sd = np.maximum(np.sqrt(total.variance), SMALLEST_SD)
    z = (level - total.mean) / sd
    return sd * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * special.ndtr(-z))
