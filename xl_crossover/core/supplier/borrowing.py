"""Filling out a thin history with the same supplier's other SKUs."""

import numpy as np

from xl_crossover.arrays import Floats, Ints
from xl_crossover.core.distributions.fitted import Fitted
from xl_crossover.core.paper.outstanding import outstanding_variance_bound
from xl_crossover.core.series import Ramp
from xl_crossover.core.supplier.deliveries import SHARE_PLACES
from xl_crossover.core.supplier.supply import ENOUGH_ORDERS, Supply, gamma_skewness, variance_left

# A SKU with no received order of its own gets no level from fewer borrowed ones than this.
FEWEST_TO_LEND = 3
# How far one SKU's mean lead time may lie from another's, as a share, until several show it.
ASSUMED_DIFFERENCE = 0.25
# By its own received orders: how far a SKU leans on the others.
THIN_HISTORY = Ramp(full_at=2, none_at=ENOUGH_ORDERS)
# By the others' received orders: how far they can be leant on.
WORTH_LENDING = Ramp(none_at=FEWEST_TO_LEND - 1, full_at=ENOUGH_ORDERS)


class _Others:
    """For each SKU, what the same supplier's other SKUs show."""

    def __init__(self, known: Supply, received: Floats, supplier: Ints) -> None:
        def total(values: Floats) -> Floats:
            of_supplier = np.bincount(supplier + 1, values)[supplier + 1]
            return np.maximum(of_supplier - values, 0)

        self.orders = total(received).round(SHARE_PLACES)
        divisor, skus = np.maximum(self.orders, 1), np.maximum(total(np.sign(received)), 1)

        def average(values: Floats) -> Floats:
            return total(received * values) / divisor

        self.mean, self.in_sequence = average(known.mean), average(known.in_sequence)
        self.split_variance = variance_left(average(known.split_variance), 0)
        self.split_days = average(known.split_days)
        scatter_of_means = variance_left(average(known.mean**2), self.mean**2)
        # The scatter of the means counts as one more degree of freedom, for SKUs of one order each.
        self.freedom = total(np.maximum(received - 1, 0)) + 1
        # The variance of an order's lead time about its SKU's mean.
        squares = variance_left(total(received * known.order_variance), 0) + scatter_of_means
        self.within = squares / self.freedom
        # That of a further SKU's mean about `mean`. Some of the scatter is the error of each SKU's
        # mean, and `mean` has an error of its own.
        self.between = np.maximum(scatter_of_means - self.within * skus / divisor, 0)
        self.between += self.within / divisor + (ASSUMED_DIFFERENCE * self.mean) ** 2 / skus


def borrow(
    own: Supply, received: Floats, supplier: Ints, review_days: Floats
) -> tuple[Supply, Floats]:
    """The supply to plan on, and how many orders each SKU borrowed. `supplier` is -1 if unknown.

    A random-effects model: a SKU's mean moves toward the supplier's only as far as the supplier's
    SKUs resemble each other, and hardly at all if its own orders are clearly different.
    """
    thin = (supplier >= 0) & (received < ENOUGH_ORDERS)
    if not thin.any():
        return own, np.zeros_like(received)
    has_own = received > 0
    known = Supply(*(np.where(has_own, field, 0) for field in own))
    others = _Others(known, received, supplier)
    beside_own = THIN_HISTORY.at(received) * WORTH_LENDING.at(others.orders)
    weight = np.where(has_own, beside_own, others.orders >= FEWEST_TO_LEND)
    borrows = thin & (weight > 0)

    blended = _between(known, _pooled(known, received, others, review_days), weight)
    supply = Supply(*(np.where(borrows, new, old) for new, old in zip(blended, own, strict=True)))
    return supply, np.where(borrows, others.orders, 0)


def _between(own: Supply, pooled: Supply, weight: Floats) -> Supply:
    """A level follows an sd, not a variance, so it is the sd that moves evenly with the weight."""

    def of_variances(mine: Floats, ours: Floats) -> Floats:
        return ((1 - weight) * np.sqrt(mine) + weight * np.sqrt(ours)) ** 2

    even = Supply(*(own + weight * np.subtract(pooled, own)))
    return even._replace(
        variance=of_variances(own.variance, pooled.variance),
        paper_variance=of_variances(own.paper_variance, pooled.paper_variance),
        effective_variance=of_variances(own.effective_variance, pooled.effective_variance),
        mean_error=of_variances(own.mean_error, pooled.mean_error),
        split_variance=of_variances(own.split_variance, pooled.split_variance),
    )


def _pooled(known: Supply, received: Floats, others: _Others, review_days: Floats) -> Supply:
    """Each SKU's orders, made up to ENOUGH_ORDERS with the others' where they have that many."""
    added = np.clip(ENOUGH_ORDERS - received, 1, others.freedom)
    freedom = added + np.maximum(received - 1, 0)
    variance = (received * known.order_variance + added * others.within) / freedom

    # The SKU's mean and the others' are each weighed by their precision.
    own_error = variance / np.maximum(received, 1)
    difference = np.where(received > 0, known.mean - others.mean, 0)
    between = np.maximum(others.between, difference**2 - own_error)
    both = between + own_error
    trust_in_own = np.where(received > 0, between / np.where(both > 0, both, 1), 0)
    mean = others.mean + trust_in_own * difference

    def mixed(mine: Floats, theirs: Floats) -> Floats:
        return (received * mine + added * theirs) / (received + added)

    in_sequence = mixed(known.in_sequence, others.in_sequence)
    split_variance = mixed(known.split_variance, others.split_variance)
    lead_time = Fitted(mean, variance, np.zeros(mean.shape, bool))
    paper_variance = outstanding_variance_bound(lead_time, review_days) * review_days**2
    effective = paper_variance + in_sequence * (variance - paper_variance)
    return Supply(
        mean=mean,
        variance=variance + split_variance,
        # So few orders say nothing of how long one may take.
        longest=np.full_like(mean, np.nan),
        paper_variance=paper_variance,
        effective_variance=effective,
        skewness=gamma_skewness(mean + review_days, effective),
        in_sequence=in_sequence,
        mean_error=(1 - trust_in_own) * between,
        freedom=freedom,
        split_variance=split_variance,
        split_days=np.minimum(mixed(known.split_days, others.split_days), mean),
    )
