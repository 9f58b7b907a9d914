"""Today's rate of demand, from several lengths of memory, and how far off it has been."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Floats, at_least, at_most, either, within
from xl_crossover.core.demand.history import TINY, Periods
from xl_crossover.core.rows import add_up_along, along_row, dot, paired, some
from xl_crossover.core.series import HIGHEST_CORRELATION
from xl_crossover.days import DAYS_IN_YEAR

# The first memory never forgets. Each of the others is about a third as long as the one before.
HALF_LIFE_DAYS = np.array([np.inf, 240, 80, 25])
# Before any evidence, demand is steady or moves with even odds, and slow movement is the likelier.
PRIOR = np.array([7.0, 4, 2, 1])
# Real errors are neither normal nor independent, so each counts as this much of an observation.
WORTH_OF_AN_ERROR = 0.4
# A slow mover's evidence lies in its sales: each brings a size and a gap.
OBSERVATIONS_IN_A_SALE = 2
# Where demand moves, errors fade with this half-life; but it spans several sales of a slow mover.
ERROR_HALF_LIFE_DAYS = 270
SALES_REMEMBERED = 8
# Errors that lean to one side count half at this squared t-statistic.
LEAN_COUNTS_HALF = 1
# Demand gains its full weight over this many days, so that no one week jolts the next order.
DAYS_TO_SINK_IN = 23
# But over no more than this share of a short history.
SHARE_TO_SINK_IN = 0.2
# A variance below this share of the squared rate is rounding error.
NO_VARIANCE = 1e-15


class Smoothed(NamedTuple):
    """An entry per SKU. Rates are per period, at a usual time of year."""

    rate: Floats
    long_run_rate: Floats
    moves: Floats  # the weight of the memories that forget, from 0 to 1
    gain: Floats  # the share of a surprise that stays in the rate
    noise: Floats  # the variance of the error in forecasting one period
    noise_rate: Floats  # the demand per period, season and all, at which that was measured
    errors: Floats  # how many errors the variance rests on
    correlation: Floats  # of neighbouring errors


def smooth(history: Periods, season: Floats | float, period_days: float) -> Smoothed:
    """Each memory is weighed by how well it forecast the SKU's own past, one period ahead."""
    ages, discounts, gains = _memories(history.sold.shape[-1], period_days)
    share = _share_sunk_in(history, ages, period_days)
    sold, length, known = history.sold * share, history.length * share, history.known * share
    rates, errors_by_memory = _rates_and_errors(sold, length * season, known, discounts)
    long_run_rate = rates[0]
    rounding = NO_VARIANCE * long_run_rate**2 + TINY
    weights = _weigh_memories(dot(errors_by_memory, errors_by_memory) + rounding, history)
    moves = weights[1:].sum(axis=0)
    errors = (weights.T[..., None, :] @ errors_by_memory.swapaxes(0, -2))[..., 0, :]

    between_sales = history.known_count / (history.sales + TINY) + TINY
    half_life = at_least(SALES_REMEMBERED * between_sales, ERROR_HALF_LIFE_DAYS / period_days)
    fading = np.exp2(along_row(-moves / half_life) * ages)
    # Nothing forecast the first known period, so it has no error.
    counted = fading[..., 1:].copy()
    if some(late := known.T[0] < 1):
        counted[late] *= np.minimum(known[late].cumsum(axis=-1)[:, :-1], 1)
    faded_errors = fading[..., 1:] * errors
    faded_time = dot(counted, length[..., 1:]) + TINY
    noise = dot(faded_errors, errors) / faded_time
    noise = either(noise < rounding, 0, noise)
    counted *= known[..., 1:]
    error_count = counted.sum(axis=-1) ** 2 / (dot(counted, fading[..., 1:]) + TINY)
    neighbours = dot(faded_errors[..., 1:], errors[..., :-1]) / faded_time
    correlation = _beyond_chance(neighbours / (noise + rounding), error_count)

    rate = dot(weights.T, rates.T)
    # Only in its second year can a trend be told from a season.
    if ages.size * period_days > DAYS_IN_YEAR:
        second_year = within(history.known_count * period_days / DAYS_IN_YEAR - 1, 0, 1)
        lag = _lag(faded_errors.sum(axis=-1) / faded_time, noise / (error_count + TINY))
        rate = at_least(rate + lag * second_year * moves**0.5 / between_sales, rate / 2)
    noise_rate = dot(sold, fading) / (dot(length, fading) + TINY)
    gain = gains @ weights
    return Smoothed(rate, long_run_rate, moves, gain, noise, noise_rate, error_count, correlation)


def _share_sunk_in(history: Periods, ages: Floats, period_days: float) -> Floats | float:
    """How far each period counts: the latest ones only in part."""
    if period_days >= DAYS_TO_SINK_IN:
        return 1.0
    periods = at_most(SHARE_TO_SINK_IN * history.known_count, DAYS_TO_SINK_IN / period_days)
    return np.minimum((ages + 1) / along_row(periods + TINY), 1.0)


def _rates_and_errors(
    sold: Floats, exposure: Floats, known: Floats, discounts: Floats
) -> tuple[Floats, Floats]:
    """Each memory's latest rate, as [memory, SKU], and its past errors, as [memory, SKU, period].

    A rate is discounted demand over discounted `exposure`: time, of which a busy season has more.
    """
    so_far = paired(sold, exposure) * (discounts[:, None] if sold.ndim > 1 else discounts)
    so_far.imag[..., 0] += TINY
    add_up_along(so_far)
    rates, seen = so_far.real / so_far.imag, so_far.imag[0]

    # The first few forecasts rest on little, and their errors are scaled down by `settled`, as
    # recursive residuals are. A period that counts in part gives that part of its squared error.
    settled = (seen[..., :-1] - TINY) / seen[..., 1:]
    scale = np.sqrt(settled / (known[..., 1:] + TINY))
    expected = rates[..., :-1] * (exposure[..., 1:] * scale)
    return rates[..., -1], np.subtract(sold[..., 1:] * scale, expected, out=expected)


def _weigh_memories(squared_errors: Floats, history: Periods) -> Floats:
    """Bayesian model averaging: with normal errors, a likelihood is (sum of squares)^(-n / 2)."""
    observations = at_most(history.known_count - 1, OBSERVATIONS_IN_A_SALE * history.sales)
    power = WORTH_OF_AN_ERROR / 2 * at_least(observations, 0)
    likelihoods = (squared_errors.min(axis=0) / squared_errors) ** power
    weights = (PRIOR * likelihoods.T).T
    return weights / weights.sum(axis=0)


def _beyond_chance(correlation: Floats, count: Floats) -> Floats:
    """Nothing up to one standard error, and nearly all of a correlation far above that."""
    correlation = within(correlation, TINY, HIGHEST_CORRELATION)
    return at_least(correlation - 1 / (count * correlation + TINY), 0)


def _lag(mean_error: Floats, its_variance: Floats) -> Floats:
    """A smoothed rate lags behind a trend, which shows as errors that lean to one side."""
    squared = mean_error**2
    return mean_error * squared / (squared + LEAN_COUNTS_HALF * its_variance + TINY)


@lru_cache(maxsize=32)
def _memories(width: int, period_days: float) -> tuple[Floats, Floats, Floats]:
    """Each period's age, its weight as [memory, period], and each memory's gain."""
    ages = np.arange(width - 1.0, -1, -1)
    kept = 0.5 ** (period_days / HALF_LIFE_DAYS)
    return ages, kept[:, None] ** ages + 0j, 1 - kept
