"""What a reorder point holds in stock, and how many sales lines it fills.

A line is filled if the position covers both the shortfall that it meets and the line itself.
Results are rounded, so that no choice between points turns on the processor.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Floats, exceeds
from xl_crossover.core.demand.forecast import DemandOutlook, with_spikes_as_usual
from xl_crossover.core.distributions.fitted import Fitted, Smooth, is_smooth
from xl_crossover.core.levels import terms
from xl_crossover.core.levels.recommended import fitted_total, forecast_shortfall
from xl_crossover.core.levels.terms import Overshoot
from xl_crossover.core.search import PLACES
from xl_crossover.core.supplier.supply import Supply

# The shortfall is widened for the errors of our estimates as it is for this target.
USUAL_TARGET = 0.95
# A rate that is all but unknown is taken to have this squared relative error, and no more.
MOST_RATE_DOUBT = 2
# Lines carry at least the forecast, and at most so many times it, as an item may have stopped.
MOST_LINES_OVER_FORECAST = 4
# An overshoot narrower than this share of the shortfall is lost in rounding error.
NARROWEST = 1e-4
# A minimum that demand passes in fewer periods than this leaves an even overshoot.
SELDOM = 0.05

_Curve = Callable[[Fitted | Smooth, Floats], Floats]


class PastLines(NamedTuple):
    """An entry per SKU; NaN where its history has no lines."""

    seen: Floats  # how many
    a_day: Floats
    size: Floats  # their mean
    period_days: float  # that each is the total of; zero for single sales


class LineModel:
    """An entry per SKU. The methods take reorder points with the SKUs on the last axis."""

    def __init__(
        self,
        supply: Supply,
        demand: DemandOutlook,
        review_days: Floats,
        past: PastLines,
        minimum: Floats,
        pack: Floats,
    ) -> None:
        """Every SKU must have some demand. NaN or zero means no minimum, or no pack."""
        demand = with_spikes_as_usual(demand)
        rate, whole = demand.mean, demand.whole
        noise, error = demand.variance_over(review_days)
        period = Fitted(rate * review_days, noise, whole)
        overshoot, periods_apart = _batches(period, minimum, pack)
        supply = terms.with_rarer_orders(supply, periods_apart)
        line = _Line(period, review_days, past)

        def shortfall(days: Floats, spread_days: Floats | float) -> Fitted:
            """So long after a receipt is due, give or take an even spread of days."""
            target = np.full(rate.size, USUAL_TARGET)
            fitted = forecast_shortfall(supply, demand, supply.mean + days, target)
            return Fitted(fitted.mean, fitted.variance + (rate * spread_days) ** 2 / 12, whole)

        free_days = review_days - line.days
        before = shortfall(free_days / 2, free_days)
        after = shortfall(free_days / 2 + line.days, free_days)
        joint = np.maximum(after.variance - noise * line.days / review_days, before.variance)
        # Lines come most when demand runs above the forecast, and so meet more than its mean.
        bias = 1 + np.minimum(error / period.mean**2, MOST_RATE_DOUBT) * line.rarity
        self.lines_a_day, self.units_a_day = line.a_day, rate
        # The shortfall at any moment, just before a receipt, and when a line comes.
        self.shortfall = shortfall(review_days / 2, review_days)
        self.at_receipt = shortfall(review_days, 0)
        self.met_by_line = Fitted(bias * before.mean, bias * before.variance, whole)
        # That and the line itself, but for its first unit if units are whole.
        mean = self.met_by_line.mean + line.size - whole
        self.with_line = fitted_total(mean, bias * joint + line.variance, whole)
        # The position lies evenly within this much above the point; zero if on it.
        self.overshoot = np.where(overshoot > NARROWEST * self.at_receipt.mean, overshoot, 0)

    def stock(self, points: Floats) -> Floats:
        """The units on hand, averaged over time."""
        mean_overshoot = np.maximum(self.overshoot - self.shortfall.whole, 0) / 2
        net = points + mean_overshoot - self.shortfall.mean
        return np.maximum(net + self._mean_loss(self.shortfall, points), 0).round(PLACES)

    def lines_filled(self, points: Floats) -> Floats:
        """The share of lines that are filled in full, from stock."""
        return self._mean_cdf(self.with_line, points - self.with_line.whole)

    def units_filled(self, points: Floats) -> Floats:
        """The share of units that come from stock."""
        first_unit = self.with_line.whole
        short = self._mean_loss(self.with_line, points - first_unit)
        short -= self._mean_loss(self.met_by_line, points)
        size = self.with_line.mean + first_unit - self.met_by_line.mean
        # Two fitted tails can cross, but a line that is filled has all its units filled.
        return np.clip(1 - short / size, self.lines_filled(points), 1).round(PLACES)

    def service_level(self, points: Floats) -> Floats:
        """The share of review periods with no shortage."""
        return self._mean_cdf(self.at_receipt, points)

    def _mean_cdf(self, total: Fitted, points: Floats) -> Floats:
        short = self._averaged(total, points, lambda f, x: 1 - f.cdf(x), lambda f, x: f.loss(x))
        return (1 - short).clip(0, 1).round(PLACES)

    def _mean_loss(self, total: Fitted, points: Floats) -> Floats:
        return self._averaged(total, points, lambda f, x: f.loss(x), lambda f, x: f.loss_area(x))

    def _averaged(self, total: Fitted, points: Floats, curve: _Curve, area: _Curve) -> Floats:
        """The mean of `curve` over the overshoot. `area` is what lies under it from x upward."""
        mean, smooth, batched = np.empty(points.shape), is_smooth(total), self.overshoot > 0
        for group in (smooth & batched, smooth & ~batched, ~smooth & batched, ~smooth & ~batched):
            if (skus := np.flatnonzero(group)).size:
                alike = Smooth(total[skus]) if smooth[skus[0]] else total[skus]
                low, width = points[..., skus], self.overshoot[skus]
                if batched[skus[0]]:
                    mean[..., skus] = (area(alike, low) - area(alike, low + width)) / width
                else:
                    mean[..., skus] = curve(alike, low)
        return mean


class _Line:
    """From the demand of a review period. With no past lines, each period with a sale is one."""

    def __init__(self, period: Fitted, review_days: Floats, past: PastLines) -> None:
        rate, is_known = period.mean / review_days, ~np.isnan(past.size)
        has_sale = np.maximum(1 - period.cdf(np.zeros_like(rate)), 10.0**-PLACES)
        past_a_day = np.where(is_known, past.a_day, has_sale / review_days)
        past_size = np.where(is_known, past.size, period.mean / has_sale)
        period_days = np.where(is_known, past.period_days, review_days)

        # 1 for single sales, and 0 for the total of a period that always has a sale.
        self.rarity = np.maximum(1 - past_a_day * period_days, 0)
        # Rare lines are as large as they were. One that comes every period follows the forecast.
        days = np.minimum(period_days, review_days)
        self.size = size = np.maximum(self.rarity * past_size + rate * days, period.whole)
        self.a_day = np.clip(past_a_day, rate / size, MOST_LINES_OVER_FORECAST * rate / size)
        # Lines that come at random would vary more than demand does, unless each gathers some days.
        dispersion = period.variance / period.mean
        self.days = np.clip((size - dispersion) / rate, days, review_days)
        # What variance is left is that of their sizes. One seen only a few times may be far out.
        self.variance = size * np.maximum(dispersion + rate * self.days - size, 0)
        doubt = self.rarity * size * (size - period.whole) / np.fmax(past.seen, 1)
        self.variance += np.where(is_known, doubt, 0)


def _batches(period: Fitted, minimum: Floats, pack: Floats) -> tuple[Floats, Floats]:
    """The width of an even overshoot with the right mean, and the review periods between orders."""
    minimum, pack = terms.in_packs(minimum, pack, period.whole)
    width = np.where(minimum > period.whole, minimum, 0)
    is_often_passed = exceeds(1 - period.cdf(minimum), SELDOM)
    if (uneven := np.flatnonzero((minimum > pack) & is_often_passed)).size:
        finest = np.maximum(pack, NARROWEST * minimum)[uneven]
        width[uneven] = 2 * Overshoot.of_minimum(period[uneven], minimum[uneven], finest).mean
    periods_apart = np.where(width > 0, terms.periods_between_orders(period, minimum, pack), 1)
    return np.where(period.whole, width.round(6).round(), width), periods_apart
