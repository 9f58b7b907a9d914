"""What the list's target costs and gains, beside one target for all and today's levels."""

import numpy as np

from xl_crossover.arrays import Floats, exceeds
from xl_crossover.core.levels.marginal import steps_in_order
from xl_crossover.days import DAYS_IN_YEAR
from xl_crossover.errors import InputError
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.list_target import Allocation
from xl_crossover.planning.plan import CURVE_RATES, Holding, Loser, TradeOff
from xl_crossover.settings import Settings, both_names

LOSERS_NAMED = 10
# A SKU that loses less of its fill rate than this is not worth naming.
NOTABLE_LOSS = 0.01


def weigh_trade_off(figures: Figures) -> TradeOff | None:
    """None if the list has no target of its own. A target that cannot be met is an error."""
    settings = figures.histories.settings
    given = [both_names(name) for name in settings.list_targets]
    if not given or not figures.planned.any():
        return None
    _refuse_without_prices(figures, given)
    if figures.list_levels is None:
        return None
    allocation = figures.list_levels.allocation
    ordinary = figures.list_levels.ordinary.reorder_point[allocation.skus]
    current = figures.histories.listed.current_level[allocation.skus]
    most_have_current = 2 * np.isnan(current).sum() <= current.size
    current = np.where(np.isnan(current), ordinary, current)
    ours = _holding(allocation, allocation.point)
    _refuse_if_missed(settings, allocation, ours)
    return TradeOff(
        ours,
        one_target=_holding(allocation, ordinary),
        current=_holding(allocation, current) if most_have_current else None,
        curve=_curve(allocation),
        losers=_losers(figures.histories.skus, allocation, ordinary),
    )


def _refuse_without_prices(figures: Figures, given: list[str]) -> None:
    if len(given) > 1:
        raise InputError(f"Give either {given[0]} or {given[1]}, not both.")
    if not figures.currencies:
        raise InputError(
            f"{given[0]} needs unit costs, and no planned SKU has one. Add a column Unit cost to "
            "the SKU list."
        )
    if len(figures.currencies) > 1:
        raise InputError(
            f"{given[0]} needs unit costs in one currency, and they are in several: "
            f"{', '.join(figures.currencies)}. Convert them, or plan each currency's SKUs apart."
        )


def _refuse_if_missed(settings: Settings, allocation: Allocation, ours: Holding) -> None:
    budget, rate = settings.stock_budget, settings.line_fill_rate
    setting = both_names(settings.list_targets[0])
    if budget is not None and exceeds(np.array(ours.stock_value), budget):
        raise InputError(
            f"{setting} is {budget:.12g}, but the SKUs' own targets, minimum orders and packs "
            f"alone need a stock of {np.ceil(ours.stock_value):.0f}. Raise the budget, or lower "
            "those targets."
        )
    if rate is not None and exceeds(np.array(rate), ours.line_fill_rate):
        cause = ", as some SKUs have a target of their own or no unit cost"
        raise InputError(
            f"{setting} is {100 * rate:.12g}%, which cannot be reached. The most is "
            f"{np.floor(10_000 * ours.line_fill_rate) / 100:g}%"
            f"{'' if allocation.is_free.all() else cause}."
        )


def _holding(allocation: Allocation, points: Floats) -> Holding:
    model, sales = allocation.model, allocation.model.units_a_day * allocation.unit_cost
    return Holding(
        stock_value=_rounded(model.stock(points) @ allocation.unit_cost),
        line_fill_rate=_rounded(np.average(model.lines_filled(points), weights=model.lines_a_day)),
        value_fill_rate=_rounded(model.units_filled(points) @ sales / (sales.sum() or 1)),
    )


def _curve(allocation: Allocation) -> list[float | None]:
    _, value, lines = allocation.options
    steps = steps_in_order(value, lines, np.ones(value.shape, bool))
    values = np.append(value[:, 0].sum(), steps.cost).cumsum()
    rates = np.append(lines[:, 0].sum(), steps.gain).cumsum() / allocation.model.lines_a_day.sum()
    return [
        _rounded(np.interp(rate, rates, values)) if rate <= rates[-1] else None
        for rate in CURVE_RATES
    ]


def _losers(names: list[str], allocation: Allocation, ordinary: Floats) -> list[Loser]:
    """Those with the most sales, by value, that are no longer filled from stock."""
    after, before = allocation.model.units_filled(np.array([allocation.point, ordinary]))
    lost = (before - after) * allocation.model.units_a_day * DAYS_IN_YEAR * allocation.unit_cost
    worst_first = (-lost.round(6)).argsort(kind="stable")
    named = worst_first[(before - after)[worst_first] >= NOTABLE_LOSS][:LOSERS_NAMED]
    rows = np.column_stack([allocation.point, ordinary, after, before, lost]).round(6)
    return [Loser(names[allocation.skus[at]], *rows[at].tolist()) for at in named]


def _rounded(number: float | np.floating | Floats) -> float:
    return float(f"{number:.12g}")
