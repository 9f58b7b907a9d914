"""How a supplier behaves, estimated from the dates of a SKU's orders."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import Floats
from xl_crossover.core.checks import positive
from xl_crossover.core.deliveries import Deliveries
from xl_crossover.core.outstanding import outstanding_variance
from xl_crossover.core.persistence import independent_count, lag_correlation


class Supply(NamedTuple):
    """An entry per SKU, in days."""

    mean: Floats  # of the lead time, and so of the effective lead time
    variance: Floats  # of the lead times in the history, dividing by n
    paper_variance: Floats  # of the effective lead time, were lead times independent
    effective_variance: Floats  # of the effective lead time, as this supplier behaves
    mean_error: Floats  # the variance of `mean` as an estimate
    freedom: Floats  # degrees of freedom behind the variances


def measure_supply(deliveries: Deliveries, review_days: ArrayLike, dated: bool = True) -> Supply:
    """Estimate the effective lead time under a review period. docs/method.md gives the reasons.

    Unless `dated`, the order dates only tell orders apart, and lead times count as independent.
    """
    review_days = positive("review_days", review_days)
    table, complete = deliveries.completed()
    orders = deliveries.orders
    received = np.maximum(np.vecdot(deliveries.share, ~deliveries.open), 1)

    deviations = complete.per_order(complete.lead_time - table.mean[:, None])
    count = independent_count(lag_correlation(deviations, orders) * dated, received)
    variance = table.variance * count / np.maximum(count - 1, 1)
    mean_error = variance / count

    def if_independent(days: Floats) -> Floats:
        unbiased = received / np.maximum(received - 1, 1)
        return outstanding_variance(table, days) * days**2 * unbiased

    effective = floor = if_independent(review_days)
    if dated:
        # Variation about the history's own mean misses the error of that mean.
        observed = complete.effective(looped=True).variance + mean_error
        gap = np.minimum(deliveries.mean_gap, review_days)
        at_gap = floor if (gap == review_days).all() else if_independent(gap)
        # 0 if orders cross as freely as independent ones would, 1 if they never cross.
        in_sequence = (observed - at_gap) / np.maximum(variance - at_gap, 1e-9)
        in_sequence = np.where(deliveries.crossover_rate() > 0, np.clip(in_sequence, 0, 1), 1)
        effective = floor + in_sequence * np.maximum(variance - floor, 0)
    return Supply(table.mean, table.variance, floor, effective, mean_error, count - 1)
