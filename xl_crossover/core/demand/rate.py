"""The rate and variability of demand over a whole history: the steady model."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import Bools, Floats, reaches
from xl_crossover.core.checks import not_negative
from xl_crossover.core.distributions.fitted import Distribution
from xl_crossover.core.search import LAST_DIGITS
from xl_crossover.core.series import (
    ASSUMED_SD_OVER_MEAN,
    FEWEST_FOR_SPREAD,
    bessel_factor,
    independent_count,
    lag_correlation,
    variance_inflation,
)

# It takes this many standard errors to believe that demand runs, or varies less than Poisson's.
STANDARD_ERRORS = 2
# Stands in for infinitely many buckets where the arithmetic needs a number.
COUNTLESS = 1e18


class DemandRate(NamedTuple):
    """Steady demand, in units a day: the paper's mu_D and sigma_D^2. An entry per SKU."""

    mean: Floats
    variance: Floats  # of the history, dividing by n
    whole: Bools
    buckets: Floats  # how many were seen; infinite if the distribution is known
    bucket_days: Floats
    correlation: Floats  # of neighbouring buckets
    freedom: Floats  # degrees of freedom behind the variance

    @classmethod
    def known(cls, demand: Distribution, days: Floats | float) -> "DemandRate":
        """From `demand`, the distribution of the units sold in so many `days`, taken as given."""
        mean, variance = np.atleast_1d(demand.mean / days, demand.variance / days)
        return cls(*np.broadcast_arrays(mean, variance, demand.whole, np.inf, days, 0.0, np.inf))

    @classmethod
    def from_rows(cls, fields: Floats) -> "DemandRate":
        """From an array with a row per field."""
        rate = cls(*fields)
        return rate._replace(whole=rate.whole == 1)

    @property
    def closing_rate(self) -> Floats:
        """Steady demand runs at its mean to the end of any span."""
        return self.mean

    def variance_over(self, days: Floats) -> tuple[Floats, Floats]:
        """The variance of demand over `days`, and that of our estimate of its mean."""
        count = independent_count(self.correlation, np.minimum(self.buckets, COUNTLESS))
        assumed = (ASSUMED_SD_OVER_MEAN * self.mean) ** 2 * self.bucket_days
        assumed = np.where(reaches(count, FEWEST_FOR_SPREAD), 0, assumed)
        variance = np.maximum(self.variance * bessel_factor(count), assumed)
        # Counts seldom vary less than Poisson ones. The log of a sample variance has this error.
        standard_error = np.sqrt(2 / np.maximum(count - 1, 1))
        could_be_poisson = variance > self.mean * np.exp(-STANDARD_ERRORS * standard_error)
        variance = np.maximum(variance, np.where(self.whole & could_be_poisson, self.mean, 0))
        runs = variance_inflation(self.correlation, days / self.bucket_days)
        return variance * days * runs, variance * days**2 / (count * self.bucket_days)


def in_whole_units(quantities: Floats) -> Bools:
    """For each row. A sum such as 0.1 + 0.2 + 0.7 is whole in whichever order it was added up."""
    nearest = np.rint(quantities)
    is_near = quantities == nearest
    if np.count_nonzero(is_near) < is_near.size:
        is_near = np.abs(quantities - nearest) <= LAST_DIGITS * (np.abs(nearest) + 1)
    return np.logical_and.reduce(is_near, axis=-1)


def measure_demand(quantities: ArrayLike, days: ArrayLike) -> DemandRate:
    """The mean and variance of demand a day, taken as steady over the whole history.

    These are the paper's mu_D and sigma_D^2, for one day. docs/method.md gives what is added.

    Args:
        quantities: The units sold, a row per SKU and a column per bucket, the oldest first. A
            bucket is negative where returns outweigh sales.
        days: The days in each bucket, or in all. Buckets of no days pad a short row.

    >>> weekly = measure_demand([7, 21, 14], 7)
    >>> weekly.mean.tolist(), (weekly.variance * 7).round(2).tolist()
    ([2.0], [32.67])
    """
    quantities = np.atleast_2d(np.asarray(quantities, dtype=float))
    sizes = not_negative("demand", np.abs(quantities))
    days = np.broadcast_to(not_negative("days", days), quantities.shape)
    buckets, all_days = np.count_nonzero(days, axis=1).astype(float), days.sum(axis=1)
    net = quantities.sum(axis=1)
    mean = np.where(net > LAST_DIGITS * sizes.sum(axis=1), net / all_days, 0)
    deviations = quantities - mean[:, None] * days
    squares = deviations * deviations
    total = squares.sum(axis=1)
    # What is left of a constant history is rounding error.
    varies = total > (10 * LAST_DIGITS * net) ** 2

    correlation = np.where(varies, _beyond_chance(lag_correlation(deviations, buckets), buckets), 0)
    # A variance that rests on a few large orders is known less well: a normal's kurtosis is 3.
    kurtosis = buckets * np.vecdot(squares, squares) / np.where(varies, total**2, np.inf)
    freedom = (independent_count(correlation, buckets) - 1) * 2 / np.maximum(kurtosis - 1, 2)
    variance, whole = np.where(varies, total / all_days, 0), in_whole_units(quantities)
    return DemandRate(mean, variance, whole, buckets, all_days / buckets, correlation, freedom)


def _beyond_chance(correlation: Floats, count: Floats) -> Floats:
    """Nothing within STANDARD_ERRORS of zero, and nearly all of a correlation far beyond that."""
    squared_t = count * correlation**2
    return correlation * np.maximum(1 - STANDARD_ERRORS**2 / np.maximum(squared_t, 1), 0)
