"""How a supplier behaves: estimated from the dates of a SKU's orders, or as stated."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import Floats, at_least, at_most, either, within
from xl_crossover.core.checks import LARGEST, positive
from xl_crossover.core.distributions.fitted import Fitted
from xl_crossover.core.paper.outstanding import outstanding_variance
from xl_crossover.core.rows import along_row, some
from xl_crossover.core.series import (
    ASSUMED_SD_OVER_MEAN,
    Ramp,
    bessel_factor,
    independent_count,
    lag_correlation,
)
from xl_crossover.core.supplier.deliveries import SAME_DAYS, Deliveries, WithinOrders
from xl_crossover.errors import OutOfRange

# A SKU with this many received orders can speak for itself.
ENOUGH_ORDERS = 8
# A variance below this many days squared, or this share of what it was taken from, is rounding.
NO_VARIANCE = 1e-10
NOT_SPLIT = np.zeros(())
# Arrays of this many deliveries stay in the processor's cache, which halves the time.
MOST_AT_ONCE = 48_000
# By received orders: how far the assumed sd holds, and crossing is not counted on.
TOO_FEW_FOR_SPREAD = Ramp(full_at=2, none_at=6)
# By slow orders: how far they show a sequence if none was overtaken. One may be the last placed.
SLOW_ORDERS_TELL = Ramp(none_at=1, full_at=8)
# By times that one order passed another: how far the supplier may still keep its sequence.
HARDLY_OVERTAKEN = Ramp(full_at=0, none_at=4)


class Supply(NamedTuple):
    """Lead times in days, and their variances in days squared. An entry per SKU."""

    mean: Floats  # of the lead time, and so of the effective lead time
    variance: Floats  # of the lead times in the history, dividing by n
    longest: Floats
    paper_variance: Floats  # of the effective lead time, were lead times independent
    effective_variance: Floats  # of the effective lead time, as this supplier behaves
    skewness: Floats  # of the effective lead time
    in_sequence: Floats  # 0 if orders cross as independent ones would, 1 if they never do
    mean_error: Floats  # the variance of `mean` as an estimate
    freedom: Floats  # degrees of freedom behind the variances
    split_variance: Floats = NOT_SPLIT  # the part of `variance` that lies within orders
    split_days: Floats = NOT_SPLIT  # the days of demand whose variance part deliveries average out

    @property
    def order_variance(self) -> Floats:
        """Of whole orders' lead times: the effective variance if no order crossed another."""
        return self.variance - self.split_variance


def measure_supply(deliveries: Deliveries, review_days: ArrayLike, dated: bool = True) -> Supply:
    """Estimate the effective lead time under a review period. docs/method.md gives the reasons.

    For independent lead times its variance is that of Bradley and Robinson's eq. 10.

    Args:
        deliveries: Each SKU's orders and receipts.
        review_days: The days from one review to the next.
        dated: If false, order dates only tell orders apart, and lead times count as independent.

    Returns:
        Means in days and variances in days squared, with an entry per SKU.
    """
    review_days = positive("review_days", review_days)
    width = deliveries.share.shape[-1]
    skus, at_once = deliveries.share.size // width, max(MOST_AT_ONCE // width, 1)
    if skus <= at_once:
        return _measure(deliveries, review_days, dated)
    review_days = np.broadcast_to(review_days, skus)
    blocks = (slice(first, first + at_once) for first in range(0, skus, at_once))
    measured = [_measure(deliveries.of_skus(rows), review_days[rows], dated) for rows in blocks]
    return Supply(*np.hstack(measured))


def _measure(deliveries: Deliveries, review_days: Floats, dated: bool) -> Supply:
    lead_time, complete = deliveries.completed
    parts = WithinOrders(deliveries) if deliveries.any_split else None
    received = at_least(deliveries.received_orders, 1)
    none = 0 * received

    variance = variance_left(lead_time.variance, 0)
    order_variance = variance_left(variance, parts.variance) if parts else variance
    deviations = complete.per_order(complete.lead_time - along_row(lead_time.mean))
    deviations[abs(deviations) < SAME_DAYS] = 0
    # Slow spells make a history worth fewer independent orders.
    in_spells = lag_correlation(deviations, deliveries.order_count) if dated else none
    count = independent_count(in_spells, received)
    # Squared, for even four or five orders that agree are good evidence.
    thin = TOO_FEW_FOR_SPREAD.at(received) ** 2
    assumed_sd = thin * ASSUMED_SD_OVER_MEAN * lead_time.mean
    if_in_sequence = at_least(order_variance * bessel_factor(count), assumed_sd**2)
    mean_error = if_in_sequence / count

    def if_independent(gap: Floats) -> Floats:
        of_units = outstanding_variance(lead_time, gap) * gap**2
        within_orders = parts.outstanding_variance(gap) if parts else 0
        return variance_left(of_units, within_orders) * bessel_factor(received)

    paper_variance = if_independent(review_days)
    in_sequence, seen_skewness, trust_in_skewness = none, none, none
    if dated:
        seen = complete.effective_by_order()
        # Orders that were closer than the review period had more chances to cross than ours will.
        closer = some(deliveries.mean_gap < review_days)
        gap = at_most(deliveries.mean_gap, review_days)
        in_sequence = _place_between(
            if_independent(gap) if closer else paper_variance,
            if_in_sequence,
            # Variation about the history's own mean misses the error of that mean.
            seen.variance + mean_error,
        )
        caution = at_least(thin, _sign_of_sequence(deliveries, deviations))
        in_sequence += (1 - in_sequence) * caution
        seen_skewness, trust_in_skewness = seen.skewness, (count - 1) / (count + ENOUGH_ORDERS)

    effective = paper_variance + in_sequence * at_least(if_in_sequence - paper_variance, 0)
    skewness = gamma_skewness(lead_time.mean + review_days, effective)
    skewness += trust_in_skewness * (seen_skewness - skewness)
    return Supply(
        mean=lead_time.mean,
        variance=variance,
        longest=either(variance > 0, lead_time.values.max(axis=-1), lead_time.mean),
        paper_variance=paper_variance,
        effective_variance=effective,
        skewness=either(effective > 0, skewness, 0),
        in_sequence=in_sequence,
        mean_error=mean_error,
        freedom=count - 1,
        split_variance=variance - order_variance,
        split_days=either(variance > order_variance, parts.spread, 0) if parts else 0 * none,
    )


def gamma_skewness(mean: Floats, variance: Floats) -> Floats:
    """The skew that a negative binomial shortfall takes its span of time to have."""
    return 2 * variance**0.5 / mean


def variance_left(variance: Floats, part: Floats | float) -> Floats:
    """`variance` less a part of it; exactly zero where only rounding error would be left."""
    left = variance - part
    return either(left > NO_VARIANCE * (1 + part), left, 0)


def with_variance(supply: Supply, variance: Floats, review_days: Floats) -> Supply:
    """With this effective variance, and the skew that goes with it where none was seen."""
    skewness = gamma_skewness(supply.mean + review_days, variance)
    return supply._replace(effective_variance=variance, skewness=skewness)


def certain_supply(supply: Supply) -> Supply:
    """As if every order took the same time, and came whole."""
    none = 0 * supply.split_days
    return supply._replace(effective_variance=none, mean_error=none, split_days=none)


def _place_between(low: Floats, high: Floats, value: Floats) -> Floats:
    """From 0 at `low` to 1 at `high`. Orders that have no room to cross get 1."""
    room = variance_left(high, low)
    short_of_high = within(high - value, 0, room)
    return 1 - short_of_high / either(room > 0, room, 1)


def _sign_of_sequence(deliveries: Deliveries, deviations: Floats) -> Floats:
    """Up to 1, if no order was overtaken though several were slow enough to be.

    Looping a history makes its last orders cross its first, which such a supplier would not do.
    """
    overtakings = deliveries.days_overtaken.sum(axis=-1) / deliveries.mean_gap
    unrefuted = HARDLY_OVERTAKEN.at(overtakings)
    if not some(unrefuted):
        return unrefuted
    # An order counts as slow in full once it is a whole gap between orders behind the mean.
    slow = within(deviations / along_row(deliveries.mean_gap), 0, 1).sum(axis=-1)
    return SLOW_ORDERS_TELL.at(slow) * unrefuted


def stated_supply(mean: ArrayLike, sd: ArrayLike, review_days: ArrayLike) -> Supply:
    """Independent lead times, in days, taken as stated and so with no error of estimation.

    As in the paper, they are counted in review periods and have the shape of its family.
    Every field is NaN for a SKU whose figures are NaN, or are those of no lead time.

    >>> stated_supply([42, 14, 0], [28, 0, 5], 7).effective_variance.round(1).tolist()
    [106.3, 0.0, nan]
    """
    given = np.atleast_1d(mean, sd, positive("review_days", review_days))
    mean, sd, review_days = np.broadcast_arrays(*given)
    in_range = (np.minimum(mean, sd) >= 0) & (np.maximum(mean, sd) <= LARGEST)
    effective = np.where(in_range, 0.0, np.nan)
    if (varies := in_range & (sd > 0)).any():
        # An item list repeats a few lead times many times.
        figures = np.column_stack([mean, sd, review_days])[varies]
        distinct, positions = np.unique(figures, axis=0, return_inverse=True)
        variances = np.array([_effective_variance(*row) for row in distinct])
        effective[varies] = variances[positions.ravel()]

    none = 0 * effective  # and NaN for those that are no lead time
    return Supply(
        mean=mean + none,
        variance=(sd + none) ** 2,
        longest=none + np.nan,
        paper_variance=effective,
        effective_variance=effective,
        skewness=gamma_skewness(mean + none + review_days, effective),
        in_sequence=none,
        mean_error=none,
        freedom=none + np.inf,
        split_variance=none,
        split_days=none,
    )


def _effective_variance(mean: float, sd: float, review_days: float) -> float:
    try:
        in_periods = outstanding_variance(Fitted.of(mean / review_days, sd / review_days))
    except OutOfRange:
        return np.nan
    return float(in_periods) * review_days**2
