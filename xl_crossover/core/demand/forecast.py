"""A forecast of demand over the time that a level must cover. docs/method.md gives the reasons."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import ROUNDING_ERROR, Bools, Floats, at_least, at_most, either
from xl_crossover.core.demand.history import TINY, as_periods
from xl_crossover.core.demand.rate import DemandRate, in_whole_units
from xl_crossover.core.demand.seasons import NO_SEASON, Season, seasons_of
from xl_crossover.core.demand.smoothing import Smoothed, smooth
from xl_crossover.core.rows import some
from xl_crossover.core.series import ASSUMED_SD_OVER_MEAN, Ramp, variance_inflation
from xl_crossover.days import DAYS_IN_YEAR

# Small enough for the work to stay in the processor's cache.
CELLS_AT_ONCE = 32_000
# A rate seen in few sales is more likely too low than too high. Jeffreys' prior adds half a sale.
PRIOR_SALES = 0.5
# A slow mover's variance is known only as well as its sales allow, however many zeros lie between.
FREEDOM_IN_A_SALE = 8
# Real demand partly returns to its mean, so it drifts less than smoothing implies.
LASTING_SHARE = 0.6
# No season repeats exactly: the sd of its effect, as a share of that effect.
SEASON_DOUBT = 0.08
# A change or a season is worth a word from this ratio up, or down from its inverse.
NOTABLE_RATIO = 1.25
# A change is clear once the memory that never forgets has less weight than this.
STEADY_RULED_OUT = 0.2
# Or once a SKU was on sale for less than this share of its history.
LATE_LAUNCH = 0.6
# Below this share of its long-run rate, a SKU has no season to speak of.
STOPPED_SELLING = 0.1

# By the periods that are known: how far the assumed sd holds.
TOO_FEW_PERIODS = Ramp(full_at=2, none_at=4)
# Counts seldom vary less than Poisson ones. By standard errors from that: how far they may be such.
COULD_BE_POISSON = Ramp(full_at=-2, none_at=-3)
# By its distance from a whole number: how far a quantity looks like a count.
NEARLY_WHOLE = Ramp(full_at=0, none_at=0.125)
# By the share that look so: how far they are counts. Some measured amounts do by chance.
MOSTLY_WHOLE = Ramp(none_at=0.25, full_at=1)


class DemandForecast(NamedTuple):
    """An entry per SKU, per day, over the time that the level covers. Spikes come on top."""

    mean: Floats
    variance: Floats  # of demand about its true rate
    whole: Bools
    mean_error: Floats  # the variance of `mean` as a forecast of that rate
    freedom: Floats  # degrees of freedom behind the variances
    closing_rate: Floats  # the mean near the end, which is what a late delivery adds
    change: Floats  # today's rate over the history's, seasons apart; 1 unless the change is clear
    season: Floats  # `mean` over that of a usual time of year; 1 unless the season is clear
    spike_rate: Floats  # how many spikes come in a day
    spike_size: Floats  # the units that one adds, on average
    peak: Floats  # the demand of the period with the largest spike; 0 if there was none
    peak_age: Floats  # the days from the middle of that period to the start of the forecast

    @classmethod
    def known(cls, rate: DemandRate) -> "DemandForecast":
        """Demand that is stated, and so is taken as it stands."""
        none, same = np.zeros_like(rate.mean), np.ones_like(rate.mean)
        usual = rate.mean, rate.variance, rate.whole, none, rate.freedom, rate.mean, same, same
        return cls(*usual, spike_rate=none, spike_size=none, peak=none, peak_age=none)

    @classmethod
    def from_rows(cls, fields: Floats) -> "DemandForecast":
        """From an array with a row per field."""
        mean, variance, whole, *others = fields
        return cls(mean, variance, whole == 1, *others)

    def variance_over(self, days: Floats) -> tuple[Floats, Floats]:
        """The variance of demand over `days`, and that of our forecast of its mean."""
        return self.variance * days, self.mean_error * days**2


# What a level can be set from.
DemandOutlook = DemandRate | DemandForecast


def with_spikes_as_usual(demand: DemandOutlook, where: ArrayLike = True) -> DemandOutlook:
    """With spikes in the mean and variance. A fill rate counts units, so it cannot skip them."""
    if not (isinstance(demand, DemandForecast) and some(demand.spike_rate)):
        return demand
    rate = np.where(where, demand.spike_rate, 0)
    return demand._replace(
        mean=demand.mean + rate * demand.spike_size,
        variance=demand.variance + rate * demand.spike_size**2,
        closing_rate=demand.closing_rate + rate * demand.spike_size,
        spike_rate=demand.spike_rate - rate,
    )


def forecast_demand(
    quantities: ArrayLike,
    period_days: float,
    cover_days: ArrayLike,
    wait_days: ArrayLike = 0.0,
    days: Floats | None = None,
) -> DemandForecast:
    """From a row of periods per SKU, the latest last. NaN is a period that is not known.

    The forecast is for `cover_days`, from `wait_days` after the history ends. `days` gives the time
    that each quantity stands for, where that is not one period; no days means not known.

    >>> forecast = forecast_demand([[70] * 52, [70] * 39 + [140] * 13], 7, cover_days=28)
    >>> forecast.mean.round().tolist()
    [10.0, 19.0]
    """
    quantities = np.atleast_2d(np.asarray(quantities, dtype=float))
    skus, width = quantities.shape
    times, fields = np.empty((2, skus)), np.empty((len(DemandForecast._fields), skus))
    times[0], times[1] = cover_days, wait_days
    times /= period_days
    at_once = max(CELLS_AT_ONCE // width, 1)
    for top in range(0, skus, at_once):
        at = slice(top, top + at_once) if skus > 1 else 0
        sold = quantities[at]
        length = np.ones(sold.shape) if days is None else days[at] / period_days
        if some(unknown := np.isnan(sold) if days is None else np.isnan(sold) | (length == 0)):
            sold, length = np.where(unknown, 0, (sold, length))
        fields[:, at] = _forecast(sold, length, period_days, times[0, at], times[1, at])
    return DemandForecast.from_rows(fields)


def _forecast(
    quantities: Floats, length: Floats, period_days: float, cover: Floats, wait: Floats
) -> DemandForecast:
    """`cover` and `wait` are in periods, as is everything until the result."""
    per_year = round(DAYS_IN_YEAR / float(period_days))
    history, spikes = as_periods(quantities, length, per_year)
    has_years = 1 < per_year < quantities.shape[-1]
    season = seasons_of(history, per_year, wait, cover) if has_years else NO_SEASON
    now = smooth(history, season.past, period_days)

    whole = in_whole_units(quantities)
    like_counts = _likeness_to_counts(quantities) if some(~whole) else 1.0
    dispersion = _raised_to_poisson(now.noise / (now.noise_rate + TINY), now.errors, like_counts)
    few_sales = (1 - history.selling) / at_least(history.sales, 1)
    rate = now.rate * (1 + PRIOR_SALES * few_sales)
    mean = rate * season.covered
    # One or two periods say next to nothing of the spread.
    assumed_sd = ASSUMED_SD_OVER_MEAN * TOO_FEW_PERIODS.at(history.known_count) * mean
    noise = at_least(mean * dispersion, assumed_sd**2)
    mean_error = noise * _rate_error(now, history.known_count, cover)
    mean_error += (SEASON_DOUBT * (mean - rate)) ** 2
    # Returns cannot be counted on to come in time, so all that they took off is in doubt.
    mean_error += (mean * history.returned) ** 2
    return DemandForecast(
        mean=mean / period_days,
        variance=noise / period_days,
        whole=whole,
        mean_error=mean_error / period_days**2,
        freedom=at_most(now.errors, FREEDOM_IN_A_SALE * history.sales),
        closing_rate=rate * season.closing / period_days,
        change=_clear_change(now, history.launched, season),
        season=_clear_season(now, season),
        spike_rate=spikes.number / (history.time * period_days + TINY),
        spike_size=spikes.size,
        peak=spikes.peak,
        peak_age=either(spikes.number > 0, (spikes.periods_ago + 0.5 + wait) * period_days, 0),
    )


def _rate_error(now: Smoothed, count: Floats, cover: Floats) -> Floats:
    """The variance of the forecast rate, over that of one period's error.

    Steady demand has the error of a mean. Where demand moves, each surprise stays in the rate for
    the rest of the cover: the sum of (1 + gain * periods left)^2 of simple exponential smoothing.
    Errors that came in runs will add up over the cover, instead of cancelling.
    """
    drift = LASTING_SHARE * now.gain * at_least(cover - 1, 0)
    in_runs = variance_inflation(now.correlation, cover) - 1
    return (1 - now.moves) / (count + TINY) + (drift * (1 + drift / 3) + in_runs) / cover


def _clear_change(now: Smoothed, launched: Floats, season: Season) -> Floats:
    """A late launch is a rise too, unless the wait for it may have been a quiet season."""
    share_sold_in = either(season.is_clear, 1, launched)
    ratio = (now.rate + TINY) / (now.long_run_rate * share_sold_in + TINY)
    is_clear = (1 - now.moves < STEADY_RULED_OUT) | (share_sold_in < LATE_LAUNCH)
    return either(is_clear & _is_notable(ratio), ratio, 1)


def _clear_season(now: Smoothed, season: Season) -> Floats:
    still_sells = now.rate > STOPPED_SELLING * now.long_run_rate
    return either(season.is_clear & still_sells & _is_notable(season.covered), season.covered, 1)


def _is_notable(ratio: Floats | float) -> Bools | bool:
    return (ratio > NOTABLE_RATIO + ROUNDING_ERROR) | (ratio * NOTABLE_RATIO < 1 - ROUNDING_ERROR)


def _raised_to_poisson(dispersion: Floats, errors: Floats, like_counts: Floats | float) -> Floats:
    """`dispersion` is variance over mean, as seen in `errors` errors. Poisson demand has 1."""
    # The log of a sample variance has a variance of about 2 / n.
    standard_errors = np.log(dispersion + TINY) * (at_least(errors, 1) / 2) ** 0.5
    could_be_poisson = like_counts * COULD_BE_POISSON.at(standard_errors)
    return dispersion + could_be_poisson * at_least(1 - dispersion, 0)


def _likeness_to_counts(quantities: Floats) -> Floats:
    """From 1 for whole numbers to 0 for measured amounts, so that one 18.1 changes little."""
    size = np.abs(quantities)
    nearness = NEARLY_WHOLE.at(np.abs(size - np.maximum(np.rint(size), 1)))
    return MOSTLY_WHOLE.at(np.vecdot(nearness, size) / (size.sum(axis=-1) + TINY))
