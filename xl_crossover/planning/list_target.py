"""One line fill rate or one budget for the whole list. docs/ordering.md has the method.

Each SKU gets the reorder point that its price earns.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from xl_crossover.arrays import Bools, Floats, Ints, exceeds
from xl_crossover.core.levels.line_fill import LineModel, PastLines
from xl_crossover.core.levels.marginal import best_options
from xl_crossover.core.search import fine_unit, least_level, tidy
from xl_crossover.days import DAYS_IN_YEAR
from xl_crossover.histories import Histories
from xl_crossover.settings import Settings

# A sale counts half as much for each such time that has passed since.
HALF_LIFE_DAYS = DAYS_IN_YEAR
# Lines seen seldom are more likely too few than too many. Jeffreys' prior adds half a line.
PRIOR_LINES = 0.5
# At first so many reorder points are weighed, from so many sd below the mean shortfall up to one
# that fills nearly all lines; and one more, the highest that a SKU can get.
FIRST_OPTIONS, LOWEST_SDS = 16, 3
NEARLY_ALL, HIGHEST_FILL = 0.999, 0.999995
# Then further ones, at these shares of the way from the best to the next on each side.
FINER_OPTIONS = np.array([[0.25], [0.5], [0.75]])
# That is repeated, at most so often, while more than this share of the allowance is left over.
MOST_REFINEMENTS, LEFT_OVER = 5, 0.001
# Where units are not whole, a reorder point has about this many digits.
DIGITS = 4
# The service levels that result are given on a grid of the normal z: from 0.01% to 99.99997%.
LOWEST_Z, HIGHEST_Z, Z_STEP = -3.7, 5, 0.01


class Options(NamedTuple):
    """A row per SKU, and a column per reorder point, the lowest first."""

    point: Floats
    stock_value: Floats
    lines_filled: Floats  # a day


@dataclass(frozen=True)
class Allocation:
    """An entry per SKU that has a level and some demand, in the order of their names."""

    skus: Ints
    model: LineModel
    unit_cost: Floats  # zero where there is none
    is_free: Bools  # it has a cost and no target of its own, so its reorder point was chosen
    options: Options
    point: Floats

    def share_of_stock(self, skus: Ints) -> float:
        """By value."""
        value = self.model.stock(self.point) * self.unit_cost
        return float(value[np.isin(self.skus, skus)].sum() / (value.sum() or 1))


def past_lines(histories: Histories, skus: Ints) -> PastLines:
    """How often each SKU has had a sales line lately, and how large."""
    demand, settings, sku_count = histories.demand, histories.settings, len(histories.skus)
    if demand is None or demand.edges.size < 2:
        none = np.full(skus.size, np.nan)
        return PastLines(none, none, none, period_days=0)
    days = np.diff(demand.edges)
    age = min(demand.edges[-1], (settings.as_of or np.inf) + 1) - demand.edges[1:]
    is_used = (age >= 0) & (age < (settings.look_back_days or np.inf))
    weight = is_used * 0.5 ** (np.abs(age) / HALF_LIFE_DAYS)

    cell = demand.sku * days.size + demand.bucket
    unknown_cells = np.unique(cell[np.isnan(demand.quantity)])
    is_line = (demand.quantity > 0) & ~np.isin(cell, unknown_cells)
    line_weight = weight[demand.bucket] * is_line
    seen = np.bincount(demand.sku, line_weight > 0, sku_count)[skus].astype(float)
    lines = np.bincount(demand.sku, line_weight, sku_count)[skus]
    units = np.bincount(demand.sku, line_weight * np.nan_to_num(demand.quantity), sku_count)[skus]

    days_until = np.append(0, (weight * days).cumsum())
    sku, bucket = np.divmod(unknown_cells, days.size)
    days_unknown = np.bincount(sku, (weight * days)[bucket], sku_count)
    days_seen = (days_until[demand.stop] - days_until[demand.first] - days_unknown)[skus]

    period_days = float(days.mean())
    a_day = (lines + PRIOR_LINES) / (days_seen + PRIOR_LINES * period_days)
    size = units / np.where(lines > 0, lines, np.nan)
    return PastLines(seen, a_day, size, period_days if period_days > 1 else 0)


def allocate(
    skus: Ints, model: LineModel, cost: Floats, is_free: Bools, fixed: Floats, settings: Settings
) -> Allocation:
    """As near to the target as can be, with the `fixed` point for a SKU that is not free."""
    step = np.where(model.with_line.whole, 1, fine_unit(model.with_line.mean, DIGITS))

    def weigh(points: Floats) -> Options:
        points = np.where(is_free, tidy(np.rint(points / step) * step, step), fixed)
        lines = model.lines_filled(points) * model.lines_a_day
        return Options(points.T, (model.stock(points) * cost).T, lines.T)

    options = weigh(_first_points(model, step))
    chosen, _ = _choose(options, model.lines_a_day.sum(), settings)
    for _ in range(MOST_REFINEMENTS):
        options = _merged(options, weigh(_points_around(options.point, chosen)))
        chosen, left_over = _choose(options, model.lines_a_day.sum(), settings)
        if left_over <= LEFT_OVER:
            break
    return Allocation(skus, model, cost, is_free, options, chosen)


def _first_points(model: LineModel, step: Floats) -> Floats:
    """Zero, then ever further apart, as the tail of demand thins out."""
    total = model.with_line
    lowest = np.maximum(total.mean - LOWEST_SDS * np.sqrt(total.variance) - model.overshoot, 0)
    high, highest = total.quantile(np.array([[NEARLY_ALL], [HIGHEST_FILL]])) + step
    count = np.arange(FIRST_OPTIONS)[:, None]
    points = lowest + (high - lowest) * (count / (FIRST_OPTIONS - 1)) ** 2
    points = np.where(count > 0, np.minimum(np.maximum(points, count * step), high), 0)
    return np.vstack([points, highest])


def _points_around(points: Floats, chosen: Floats) -> Floats:
    below = np.where(points < chosen[:, None], points, 0).max(axis=1)
    above = np.where(points > chosen[:, None], points, points[:, -1:]).min(axis=1)
    return np.vstack([chosen + FINER_OPTIONS * (other - chosen) for other in (below, above)])


def _merged(some: Options, more: Options) -> Options:
    joined = [np.hstack(pair) for pair in zip(some, more, strict=True)]
    lowest_first = joined[0].argsort(axis=1, kind="stable")
    return Options._make(np.take_along_axis(field, lowest_first, 1) for field in joined)


def _choose(options: Options, lines_a_day: float, settings: Settings) -> tuple[Floats, float]:
    """Each SKU's reorder point, and the share of the allowance that is left over."""
    if settings.line_fill_rate is None:
        point, cost, gain = options
        allowance = settings.stock_budget or 0.0
    else:
        # The same problem, from the top down: the lines that may be missed buy a saving of stock.
        point, stock_value, lines_filled = (field[:, ::-1] for field in options)
        cost, gain = lines_a_day / len(point) - lines_filled, -stock_value
        allowance = (1 - settings.line_fill_rate) * lines_a_day
    chosen = np.arange(len(point)), best_options(cost, gain, allowance)
    return point[chosen], 1 - cost[chosen].sum() / allowance if allowance else 0


def levels_and_targets(
    allocation: Allocation, level_for: Callable[[Floats, Ints], Floats]
) -> tuple[Floats, Floats]:
    """Of the free SKUs: the base stock, and the service level that would give it as a target.

    `level_for(targets, skus)` gives the recommended level.
    """
    model, is_free = allocation.model, allocation.is_free
    skus, level = allocation.skus[is_free], allocation.point[is_free]
    z = special.ndtri(model.service_level(allocation.point)[is_free]).clip(LOWEST_Z, HIGHEST_Z)
    is_batched = model.overshoot[is_free] > 0
    plain = np.flatnonzero(~is_batched)

    def is_too_high(z_from_lowest: Floats, which: Ints) -> Bools:
        tried, at = z_from_lowest + LOWEST_Z, plain[which]
        return (tried > HIGHEST_Z) | exceeds(level_for(_share_at(tried), skus[at]), level[at])

    z[plain] = least_level(is_too_high, z[plain] - LOWEST_Z, Z_STEP) + LOWEST_Z - Z_STEP
    target = _share_at(z)
    if is_batched.any():
        unbatched = level_for(target[is_batched], skus[is_batched])
        level[is_batched] = np.maximum(level[is_batched], unbatched)
    return level, target


def _share_at(z: Floats) -> Floats:
    return special.ndtr(z.clip(LOWEST_Z, HIGHEST_Z)).round(7)
