"""How a supplier behaves, estimated from the dates of a SKU's orders."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import Floats
from xl_crossover.core.checks import positive
from xl_crossover.core.deliveries import Deliveries
from xl_crossover.core.estimation import independent_count, lag_correlation, population_variance
from xl_crossover.core.outstanding import outstanding_variance


class Supply(NamedTuple):
    """An entry per SKU, in days."""

    mean: Floats  # of the lead time, and so of the effective lead time
    variance: Floats  # of the lead times in the history, dividing by n
    paper_variance: Floats  # of the effective lead time, were lead times independent
    effective_variance: Floats  # of the effective lead time, as this supplier behaves
    in_sequence: Floats  # 0 if orders cross as independent ones would, 1 if they never do
    mean_error: Floats  # the variance of `mean` as an estimate
    freedom: Floats  # degrees of freedom behind the variances


def measure_supply(deliveries: Deliveries, review_days: ArrayLike, dated: bool = True) -> Supply:
    """Estimate the effective lead time under a review period. docs/method.md gives the reasons.

    Unless `dated`, the order dates only tell orders apart, and lead times count as independent.
    """
    review_days = positive("review_days", review_days)
    table, complete = deliveries.completed
    received = np.maximum(deliveries.received_orders, 1)

    deviations = complete.per_order(complete.lead_time - table.mean[:, None])
    count = independent_count(lag_correlation(deviations, deliveries.orders) * dated, received)
    variance = population_variance(table.variance, count, table.mean)
    mean_error = variance / count

    def if_independent(days: Floats) -> Floats:
        unbiased = received / np.maximum(received - 1, 1)
        return outstanding_variance(table, days) * days**2 * unbiased

    floor = if_independent(review_days)
    in_sequence = np.zeros_like(floor)
    if dated:
        # Variation about the history's own mean misses the error of that mean.
        observed = complete.effective(looped=True).variance + mean_error
        gap = np.minimum(deliveries.mean_gap, review_days)
        at_gap = floor if (gap == review_days).all() else if_independent(gap)
        in_sequence = (observed - at_gap) / np.maximum(variance - at_gap, 1e-9)
        in_sequence = np.where(deliveries.crossover_rate > 0, np.clip(in_sequence, 0, 1), 1)
    effective = floor + in_sequence * np.maximum(variance - floor, 0)
    return Supply(table.mean, table.variance, floor, effective, in_sequence, mean_error, count - 1)
