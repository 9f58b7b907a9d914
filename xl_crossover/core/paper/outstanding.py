"""The number of orders outstanding, N: its variance, bounds and distribution (paper, section 4).

Where lead times are not whole periods, N stands for the effective lead time: the gap between the
k-th order and the k-th receipt. With whole periods the two have one distribution.
"""

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import ROUNDING_ERROR, Floats
from xl_crossover.core.checks import not_negative, one_sku, positive
from xl_crossover.core.distributions.fitted import Distribution, Fitted, as_table
from xl_crossover.core.distributions.frequency_table import Table, spread
from xl_crossover.core.rows import along_row
from xl_crossover.errors import OutOfRange

# Whole days stay exact under any review period up to a year.
MOST_FRACTIONS = 400
# A few seconds of work, and 40 MB of memory.
MOST_TERMS = 2e8
MOST_CELLS = 5e6
# The Fourier transform leaves errors below this where a probability is zero.
NOISE = 1e-14
# N_t stays within this many sd of its mean, plus this many counts for when the sd is small.
REACH_IN_SD, REACH_BEYOND = 9, 20
# Fractions of a period that agree to this many places are one.
FRACTION_PLACES = 8
# Trials are multiplied this many at a time, to bound the memory.
TRIALS_AT_ONCE = 512


def outstanding_variance(lead_time: Distribution, period: ArrayLike = 1) -> Floats:
    """sigma_N^2 = sum over l of F_l (1 - F_l), eq. 10, in periods squared.

    For the fractional part of the lead time, its variance takes the place of that sum;
    docs/method.md derives this.

    Args:
        lead_time: L, in any unit of time.
        period: The time between orders, in that unit.

    >>> round(float(outstanding_variance(Table.of([0, 4]))), 6)
    1.0
    """
    if isinstance(lead_time, Fitted) and np.ndim(lead_time.mean):
        periods = np.broadcast_to(period, lead_time.mean.shape)
        by_sku = [outstanding_variance(lead_time[sku], own) for sku, own in enumerate(periods.flat)]
        return np.reshape(by_sku, periods.shape)
    table = as_table(lead_time)
    periods = table.values / along_row(positive("period", period))
    fractions = periods - np.floor(periods)
    if not np.count_nonzero(fractions):
        return spread(periods, table.probabilities)
    both = spread(np.array([periods, fractions]), table.probabilities)
    variance = both[0] - both[1] + Table(fractions, table.probabilities).variance
    # Rounding error can leave a zero just below zero.
    return abs(variance)


def outstanding_variance_bound(lead_time: Distribution, period: ArrayLike = 1) -> Floats:
    """sigma_N^2 <= min(sigma_L^2, mu_L, sigma_L / sqrt(3)), eq. 12, in periods squared.

    Args:
        lead_time: L, in any unit of time. Only its mean and variance count.
        period: The time between orders, in that unit.

    >>> round(float(outstanding_variance_bound(Fitted.of(6, 4))), 4)
    2.3094
    """
    period = positive("period", period)
    mean, variance = lead_time.mean / period, lead_time.variance / period**2
    return np.minimum(np.minimum(variance, mean), np.sqrt(variance / 3))


def outstanding_variance_lower_bound(sd: ArrayLike, reach: ArrayLike) -> Floats:
    """sigma_N^2 >= k / (k^2 + 1) sigma_L, eq. 11, in periods squared.

    Args:
        sd: sigma_L, in periods, of lead times that are whole periods.
        reach: k, at least 1. No lead time is further than k sd from the mean.

    >>> float(outstanding_variance_lower_bound(4, 2))
    1.6
    """
    k = positive("k", reach)
    if (k < 1).any():
        raise OutOfRange(f"k is {k.min():g}; give 1 or more, as nothing stays closer than one sd")
    return k / (k * k + 1) * not_negative("sd", sd)


def outstanding_variance_range(probabilities: ArrayLike, mean: ArrayLike) -> tuple[Floats, Floats]:
    """The least and the most that sigma_N^2 can be, in periods squared, eqs. 15 and 16.

    sum F_l (1 - F_l) <= sigma_N^2 <= mu_L - sum (1 - F_l)^2, over l from 0 to m.

    Args:
        probabilities: P(L = 0) ... P(L = m), for L in whole periods, as far as they are known.
        mean: mu_L, in periods.

    >>> [float(bound) for bound in outstanding_variance_range([0.5, 0.25], 1)]
    [0.4375, 0.6875]
    """
    below = np.atleast_1d(not_negative("a probability", probabilities)).cumsum(axis=-1)
    if below.max() > 1 + ROUNDING_ERROR:
        raise OutOfRange(f"probabilities add up to {below.max():g}; they cannot exceed 1")
    above = np.maximum(1 - below, 0)
    mean, least = np.broadcast_arrays(not_negative("mean", mean), above.sum(axis=-1))
    if (short := mean < least - ROUNDING_ERROR).any():
        raise OutOfRange(
            f"mean is {mean[short][0]:g}, but these probabilities need at least {least[short][0]:g}"
        )
    lower = np.vecdot(below, above)
    return lower, lower + np.maximum(mean - least, 0)


def outstanding_distribution(lead_time: Distribution, period: float = 1) -> Table:
    """One SKU's N, or its effective lead time E where lead times are not whole periods.

    In periods. P(E > n + t) = P(N_t > n), where N_t adds a Bernoulli(P(L > j + t)) for each j >= 0.
    With t = 0 that is the N of eq. 1.

    Args:
        lead_time: L, in any unit of time.
        period: The time between orders, in that unit.

    >>> outstanding_distribution(Table.of([0, 2])).probabilities.round(6).tolist()
    [0.25, 0.5, 0.25]
    """
    lead = as_table(lead_time).in_units_of(positive("period", period))
    one_sku(lead.mean)
    wholes, fractions, chances = probability_grid(lead)
    longer = np.maximum(1 - chances.cumsum(), 0).reshape(chances.shape)

    # N_t lies close to its mean, so a narrow window holds all of it.
    sd = np.sqrt(spread(lead.values, lead.probabilities))
    reach = int(REACH_IN_SD * sd) + REACH_BEYOND
    if 2 * reach <= wholes.size + 1:
        first, width = max(int(lead.mean - wholes[0]) - reach, 0), 2 * reach
    else:
        first, width = 0, wholes.size + 1
    if longer.size * width > MOST_TERMS:
        raise _too_wide(wholes.size)
    counts = np.array([_count_of_successes(column, first, width) for column in longer.T])
    # P(E <= n + t), in rising order of n + t.
    cumulative = counts.cumsum(axis=1).T.ravel()
    probabilities = np.diff(cumulative, prepend=0)
    values = (wholes[0] + first + np.arange(width)[:, None] + fractions).ravel()
    kept = probabilities > NOISE
    return Table.of(values[kept], probabilities[kept])


def probability_grid(periods: Table) -> tuple[Floats, Floats, Floats]:
    """Consecutive whole periods, the fractions that occur, and the chance of each sum of two."""
    kept = periods.probabilities > 0
    values, probabilities = periods.values[kept], periods.probabilities[kept]
    # 2.9999999999999996 is three whole periods.
    whole, rest = np.divmod(values + ROUNDING_ERROR / 10, 1)
    _, examples, columns = np.unique(
        rest.round(FRACTION_PLACES), return_index=True, return_inverse=True
    )
    if examples.size > MOST_FRACTIONS:
        return probability_grid(periods.on_grid(1 / MOST_FRACTIONS).in_units_of(MOST_FRACTIONS))
    fractions = values[examples] - whole[examples]
    span = int(whole.max() - whole.min()) + 1
    if span * fractions.size > MOST_CELLS:
        raise _too_wide(span)
    chances = np.zeros((span, fractions.size))
    rows = (whole - whole.min()).astype(np.intp)
    np.add.at(chances, (rows, columns), probabilities)
    fractions[fractions <= ROUNDING_ERROR] = 0
    return whole.min() + np.arange(span), fractions, chances


def _count_of_successes(chances: Floats, first: int, width: int) -> Floats:
    """P(first), P(first + 1), ... successes in independent trials, from their transform."""
    z = np.exp(-2j * np.pi * np.arange(width // 2 + 1) / width)
    transform = np.ones_like(z)
    for start in range(0, chances.size, TRIALS_AT_ONCE):
        some = chances[start : start + TRIALS_AT_ONCE, None]
        transform *= (1 + some * (z - 1)).prod(axis=0)
    return np.roll(np.fft.irfft(transform, width), -first)


def _too_wide(span: int) -> OutOfRange:
    return OutOfRange(
        f"lead times spread over {span:,} review periods, too many for an exact distribution; "
        "check that period is in their unit and that they are not dates"
    )
