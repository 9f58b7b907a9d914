"""From a block of SKUs' buckets to their forecasts, by way of periods of one length."""

from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints, exceeds
from xl_crossover.core import DemandRate, measure_demand
from xl_crossover.core.demand.forecast import DemandForecast, forecast_demand
from xl_crossover.core.demand.rate import in_whole_units
from xl_crossover.core.rows import only, some, sums_by_column
from xl_crossover.core.series import FEWEST_ON_EACH_SIDE, find_shift
from xl_crossover.core.supplier.deliveries import SAME_DAYS
from xl_crossover.days import DAYS_IN_MONTH
from xl_crossover.planning.demand.sales import WEEK

# Uneven buckets that are at least this long on average are gathered in months, others in weeks.
MONTHLY_FROM_DAYS = 21
# Buckets under a week are gathered in weeks, in which weekdays cancel, once there are this many.
FEWEST_WEEKS = 8
# Older demand is not used in the forecast, which bounds the work.
OLDEST_DAYS = 3653
# Buckets that end this far apart have one missing between them. Months differ by less.
GAP_IN_PERIODS = 1.5
# A bucket or a review period of this many days is a week, give or take rounding.
NEARLY_A_WEEK = WEEK - 0.5
# With this many buckets that had a sale, a forecast can spare an oldest one that is cut short.
ENOUGH_WITHOUT_THE_OLDEST = 8
# The sales of a few days say too little to be scaled up further than this.
MOST_SCALED = 4
# The forecast is left behind once demand is this many times above or below it.
LEFT_BEHIND = 1.5
_BUCKETS_AGO = np.arange(FEWEST_ON_EACH_SIDE)


class BucketRows(NamedTuple):
    """A row per SKU, the oldest bucket first. A short row is padded with buckets of no days."""

    quantity: Floats
    days: Floats
    end: Floats  # in the padding, that of the row's last bucket

    def shift(self) -> tuple[Floats, Floats]:
        """Demand a day before and after its clearest shift; NaN where none is clear."""
        is_bucket = self.days > 0
        return find_shift(self.quantity / np.where(is_bucket, self.days, 1), is_bucket.sum(axis=1))

    def as_if_in_stock(self, lacked_stock: Bools) -> "BucketRows":
        """Buckets that were known in part are scaled up to count in full.

        Stock runs out in the busiest weeks, which by their days in stock would count too little.
        That does not hold for a slow mover, whose one sale is what ends the days in stock.
        """
        quantity, days_known, end = self
        selling = (quantity > 0).sum(axis=1) / (days_known > 0).sum(axis=1)
        in_full = days_known.max(axis=1, keepdims=True) / np.where(
            days_known > 0, days_known, np.inf
        )
        scale = 1 + (in_full.clip(1, MOST_SCALED) - 1) * (lacked_stock * selling**2)[:, None]
        scaled = quantity * scale
        scaled = np.where(in_whole_units(quantity)[:, None], np.rint(scaled), scaled)
        return BucketRows(scaled, days_known * scale, end)


def forecast_rows(
    buckets: BucketRows, review_days: Floats, lead_days: Floats, start: float
) -> DemandForecast:
    """For a lead time and a review period from day `start`."""
    cover_days = np.fmax(lead_days, 0.0) + review_days
    wait_days = np.maximum(start - buckets.end[:, -1], 0.0)
    if _are_periods_already(buckets.days, buckets.end):
        return forecast_demand(buckets.quantity, buckets.days[0, 0], cover_days, wait_days)

    buckets, age = _without_cut_start(buckets), buckets.end[:, -1:] - buckets.end
    history = measure_demand(buckets.quantity, buckets.days)
    period_days = _period_days(buckets.days, age, history)
    fields = np.empty((len(DemandForecast._fields), len(age)))
    for period in np.unique(period_days):
        rows = np.flatnonzero(period_days == period)
        periods_ago = _periods_ago(age[rows], history.bucket_days[rows, None], period)
        # Each row's latest period is the last column. A spare first one takes what is too old.
        width = min(periods_ago[:, 0].max(), int(OLDEST_DAYS / period)) + 1
        columns = np.maximum(width - periods_ago, 0)
        quantity = sums_by_column(columns, buckets.quantity[rows], width + 1)[:, 1:]
        days = sums_by_column(columns, buckets.days[rows], width + 1)[:, 1:]
        forecast = forecast_demand(quantity, period, cover_days[rows], wait_days[rows], days)

        by_weekday = np.maximum(review_days[rows], history.bucket_days[rows]) < NEARLY_A_WEEK
        if period == WEEK and by_weekday.any():
            deviations = quantity - history.mean[rows, None] * days
            swing = history.variance[rows] - np.vecdot(deviations, deviations) / days.sum(axis=1)
            added = _weekday_variance(np.where(by_weekday, swing, 0), cover_days[rows])
            forecast = forecast._replace(variance=forecast.variance + added)
        fields[:, rows] = forecast._replace(whole=history.whole[rows])
    return DemandForecast.from_rows(fields)


def rate_beyond_forecast(buckets: BucketRows, forecast: Floats) -> Floats:
    """Demand a day in the latest buckets; NaN unless it has shifted and left `forecast` behind."""
    counts, rows = (buckets.days > 0).sum(axis=1), np.arange(forecast.size)[:, None]
    columns = np.maximum(counts[:, None] - 1 - _BUCKETS_AGO, 0)
    latest = buckets.quantity[rows, columns] / buckets.days[rows, columns]
    rate = np.full(forecast.size, np.nan)
    far = np.flatnonzero(_are_far(latest.min(axis=1), latest.max(axis=1), forecast))
    if far.size:
        _, since_shift = only(buckets, far).shift()
        recent = latest[far].mean(axis=1)
        both = np.minimum(recent, since_shift), np.maximum(recent, since_shift)
        rate[far] = np.where(_are_far(*both, forecast[far]), recent, np.nan)
    return rate


def _are_far(lowest: Floats, highest: Floats, forecast: Floats) -> Bools:
    return exceeds(lowest, LEFT_BEHIND * forecast) | exceeds(forecast, LEFT_BEHIND * highest)


def _weekday_variance(swing: Floats, cover_days: Floats) -> Floats:
    """What weekly sums miss of the variance a day, for a cover that may begin on any weekday.

    `swing` is how much more single days vary than weeks do, per day. It adds up over the first
    half of a week and then cancels; the bound is that of demand which all falls on one weekday.
    """
    days = np.minimum(cover_days, WEEK / 2)
    return np.maximum(swing, 0) * days * (WEEK - days) / (WEEK - 1) / cover_days


def _without_cut_start(buckets: BucketRows) -> BucketRows:
    """Two days that happen to hold the weekly shipment would look like a boom."""
    quantity, days = buckets.quantity.copy(), buckets.days.copy()
    is_cut = exceeds(days[:, :2].max(axis=1), days[:, 0])
    is_cut &= (quantity > 0).sum(axis=1) >= ENOUGH_WITHOUT_THE_OLDEST
    quantity[is_cut, 0] = days[is_cut, 0] = 0
    return BucketRows(quantity, days, buckets.end)


def _are_periods_already(days: Floats, end: Floats) -> bool:
    """The commonest case, which saves gathering: whole weeks or months, with none missing."""
    period = days[0, 0]
    if period < WEEK or period * days.shape[1] > OLDEST_DAYS or some(days != period):
        return False
    return not some(end[:, 1:] - end[:, :-1] >= GAP_IN_PERIODS * period)


def _period_days(days: Floats, age: Floats, history: DemandRate) -> Floats:
    """The buckets' own length where they have one; else a week or a month."""
    longest = days.max(axis=1)
    # Calendar months count alike but end unevenly. Buckets that are known in part do the reverse.
    are_alike = longest - history.bucket_days < SAME_DAYS
    off_beat = np.abs(age - longest[:, None] * np.rint(age / longest[:, None]))
    are_even = are_alike | (off_beat.max(axis=1) < SAME_DAYS)
    make_weeks = (longest < WEEK) & (age[:, 0] > FEWEST_WEEKS * WEEK - SAME_DAYS)
    gathered = np.where(history.bucket_days < MONTHLY_FROM_DAYS - SAME_DAYS, WEEK, DAYS_IN_MONTH)
    return np.where(are_even & ~make_weeks, longest, gathered)


def _periods_ago(age: Floats, bucket_days: Floats, period: float) -> Ints:
    """A bucket belongs to the period in which it ends, give or take half its usual length.

    Buckets that are a period each are counted off instead, since a month may be given as 30 days.
    """
    by_age = np.floor((age + np.minimum(bucket_days, period) / 2 + SAME_DAYS) / period)
    steps_to_next = np.rint(-np.diff(age, append=0) / period)
    counted = steps_to_next[:, ::-1].cumsum(axis=1)[:, ::-1]
    return np.where(np.abs(bucket_days - period) < SAME_DAYS, counted, by_age).astype(np.intp)
