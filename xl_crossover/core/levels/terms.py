"""A supplier's terms, a minimum order and a pack: the order under them, and what they do to stock.

Orders grow rarer, and after a review the position overshoots the reorder point. With packs alone,
every overshoot up to one pack is equally likely, for the position just goes round a circle one
pack long. The same holds for a minimum that one period's demand never passes. A minimum that it
may pass is worked out as a Markov chain.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import Floats, Ints
from xl_crossover.core.distributions.fitted import Fitted
from xl_crossover.core.supplier.supply import Supply

# A float has about 16 digits, and the last few of a sum of stock figures are rounding error.
TRUSTED_DIGITS = 13
# Anything smaller is nothing, and the power of ten that would scale it up could overflow.
SMALLEST = 1e-100

# The chain's steps between nothing and the most overshoot. Each one costs time in every search.
STEPS = 6
# Demand that never varies can hold the chain in any state for ever. This slight chance of starting
# again from no overshoot settles that, on the safe side.
RESTART = 1e-6
# An exponential passes this many times its mean once in 50.
REACH_IN_MEANS = 4


def order_quantity(
    reorder_point: ArrayLike,
    position: ArrayLike,
    minimum: ArrayLike = np.nan,
    pack: ArrayLike = np.nan,
    whole: ArrayLike = False,
) -> Floats:
    """The gap up to the reorder point, raised to the minimum and then to whole packs.

    Zero unless the position is below the reorder point, and NaN if either is NaN. A minimum or
    pack of NaN or zero means none. An item in `whole` units with no pack comes in packs of one.

    >>> order_quantity(139, [102, 102, 139], [np.nan, 50, 50], [np.nan, 12, 12]).tolist()
    [37.0, 60.0, 0.0]
    """
    point, position = np.asarray(reorder_point, dtype=float), np.asarray(position, dtype=float)
    size = np.maximum(np.abs(point), np.abs(position))
    gap = _without_noise(point - position, size)
    quantity, _ = in_packs(np.fmax(gap, minimum), pack, whole)
    return np.select([np.isnan(gap), gap > 0], [np.nan, quantity], 0.0)[()]


def in_packs(minimum: ArrayLike, pack: ArrayLike, whole: ArrayLike) -> tuple[Floats, Floats]:
    """The least order, and the step above it: the pack, else one unit, else zero for any amount."""
    step = np.where(np.greater(pack, 0), pack, np.where(whole, 1.0, 0.0))
    least = np.fmax(minimum, step)
    packs = least / np.where(step > 0, step, np.nan)
    # 0.9 / 0.3 is 3.0000000000000004, which must not become four packs.
    packed = np.ceil(_without_noise(packs, packs)) * step
    return np.where(step > 0, _without_noise(packed, packed), least), step


def _without_noise(value: Floats, size: Floats) -> Floats:
    """Rounded to the digits that can be trusted in a number as large as `size`."""
    whole_digits = np.floor(np.log10(np.where(size > SMALLEST, size, 1))) + 1
    scale = 10.0 ** np.maximum(TRUSTED_DIGITS - whole_digits, 0)
    return np.rint(value * scale) / scale


def periods_between_orders(demand: Fitted, minimum: Floats, pack: Floats) -> Floats:
    """How many review periods apart orders are, as far as crossing is concerned; 1 if unbatched.

    A late order weighs on the shortfall by the square of its size. So this is 1, plus what the
    terms add to an order's mean square, over the square of one period's mean `demand`.
    """
    within, partial_mean, partial_square = demand.partial_moments(minimum)
    # A demand D below the minimum M brings an order of M in D / M of such periods: M D for D^2.
    from_minimum = minimum * partial_mean - partial_square
    # Above it, rounding to packs adds the variance of two even spreads, each a pack wide.
    from_pack = (1 - within) * (pack**2 - demand.whole) / 6
    return 1 + (np.maximum(from_minimum, 0) + np.maximum(from_pack, 0)) / demand.mean**2


def with_rarer_orders(supply: Supply, periods: Floats) -> Supply:
    """The supply if orders go out every so many review periods, and so cross less.

    Crossing takes some variance out of independent lead times. The root of that amount falls about
    evenly as the gap between orders grows: from the whole sd at no gap, through the paper's figure
    at one period, to nothing. A supplier that already crosses less than that stays as it is.
    """
    never_crossing = np.maximum(supply.order_variance, supply.paper_variance)
    at_no_gap = np.sqrt(never_crossing)
    at_one_period = np.sqrt(never_crossing - supply.paper_variance)
    at_this_gap = np.maximum(at_no_gap - periods * (at_no_gap - at_one_period), 0)
    independent = never_crossing - at_this_gap**2
    return supply._replace(effective_variance=np.maximum(supply.effective_variance, independent))


def days_to_next_review(supply: Supply, review_days: Floats) -> Floats:
    """From a receipt, on average. Zero if receipts come on review days."""
    days_into_period = supply.mean % review_days
    rest_of_period = np.maximum(review_days - 1, 0)
    # Dates are whole days, so a mean within the first day is a mix of that day and the next.
    if_constant = np.minimum(days_into_period * rest_of_period, review_days - days_into_period)
    # How much of a cycle of one period outlasts a normal spread of lead times.
    regularity = np.exp(-2 * np.pi**2 * supply.variance / review_days**2)
    return regularity * if_constant + (1 - regularity) * rest_of_period / 2


class Overshoot(NamedTuple):
    """A mixture of even spreads, each from zero to its width. A row per spread, a column per SKU.

    A weight may be negative, which takes the lower part out of a wider spread.
    """

    widths: Floats
    weights: Floats

    @classmethod
    def of_minimum(cls, demand: Fitted, minimum: Floats, pack: Floats) -> "Overshoot":
        """`demand` is that of one period. `minimum` is in whole packs, and `pack` is above zero."""
        step = _reach(demand, minimum, pack) / STEPS
        chances = _long_run_chances(_transitions(demand, minimum, pack, step))
        within_pack, in_step = chances[:1], chances[1:]
        # A staircase is a stack of slabs that all start at zero, one for each drop in its height.
        drops = -np.diff(in_step, axis=0, append=0)
        steps = np.arange(1.0, STEPS + 1)[:, None]
        return cls(np.vstack([pack, steps * step]), np.vstack([within_pack, steps * drops]))

    def of_skus(self, which: Ints) -> "Overshoot":
        return Overshoot(self.widths[:, which], self.weights[:, which])

    @property
    def mean(self) -> Floats:
        return (self.weights * self.widths).sum(axis=0) / 2

    @property
    def variance(self) -> Floats:
        return (self.weights * self.widths**2).sum(axis=0) / 3 - self.mean**2


def _reach(demand: Fitted, minimum: Floats, pack: Floats) -> Floats:
    """How high the overshoot gets. The chain's few steps must not be spent on what never happens.

    Under a minimum below the mean demand it behaves as a queue does, and is about exponential with
    a mean of variance / (2 (mean - minimum)): Kingman's approximation.
    """
    drain = demand.mean - minimum
    queue = np.where(drain > 0, demand.variance / np.where(drain > 0, 2 * drain, 1), np.inf)
    return np.minimum(REACH_IN_MEANS * queue + np.sqrt(demand.variance) + pack, minimum)


def _transitions(demand: Fitted, minimum: Floats, pack: Floats, step: Floats) -> Floats:
    """The chance of going from one state to another in a period, as [from, to, SKU].

    In state 0 the order was above the minimum, so the overshoot is less than a pack. In state k it
    is anywhere in the k-th step.
    """
    edges = np.arange(STEPS + 1)[:, None] * step

    def from_steps(order: Floats | float) -> Floats:
        """[step, edge]: the chance of ending below that edge, with an order of this size."""
        falls = np.arange(-STEPS, STEPS + 1)[:, None] * step
        passes = -np.diff(demand.loss(order + falls), axis=0) / step
        return passes[STEPS + np.subtract.outer(np.arange(STEPS), np.arange(STEPS + 1))]

    def from_pack(room: Floats) -> Floats:
        return (demand.loss(room) - demand.loss(room + pack)) / pack

    # To end below an edge, either an order of the minimum does not reach it...
    below_edge = np.vstack([from_pack(minimum - edges)[None], from_steps(minimum)])
    # ... or no order is needed. State 0 then stays within its pack.
    unordered = from_steps(0)
    below_edge[1:] += unordered - unordered[:, :1]
    below_edge[0] += 1 - from_pack(np.zeros(step.size))
    # The little that goes beyond the reach counts in the last step.
    below_edge[:, -1] = 1
    return np.diff(below_edge, axis=1, prepend=0)


def _long_run_chances(transitions: Floats) -> Floats:
    """The share of time in each state, as [state, SKU]."""
    states = np.eye(STEPS + 1)
    balance = states - (1 - RESTART) * transitions.T
    chances = np.linalg.solve(balance, RESTART * states[0]).T
    return chances / chances.sum(axis=0)
