"""A formula's arguments as the `Histories` that planning takes, so that a cell has no road of its
own to a level."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Floats, Ints
from xl_crossover.core import checks
from xl_crossover.core.distributions.fitted import Distribution
from xl_crossover.errors import InputError, OutOfRange
from xl_crossover.histories import DemandRecords, Histories, OrderLines, SkuList
from xl_crossover.planning.figures import Failure, Figures, calculate
from xl_crossover.planning.supply.as_of import export_day
from xl_crossover.reading.new_items import are_new
from xl_crossover.settings import Settings
from xl_crossover.udfs.arguments.blocks import PeriodCells
from xl_crossover.udfs.arguments.figures import lone_number, read_stated_or_history
from xl_crossover.udfs.arguments.order_dates import Dates, refuse_as_of_of_another_kind
from xl_crossover.udfs.arguments.shapes import Cells
from xl_crossover.udfs.batch import by_row

# Headings may be this much longer or shorter than demand_period, as months and working days are.
_MOST_MISFIT = 1.5
# Blanks at the end matter once they would lengthen the history by this share.
_MOST_UNCLEAR = 0.25
_NOTHING_ARRIVED = "no order had arrived by as_of, or by today if that is omitted"
_FAILURES = {
    Failure.NOTHING_ARRIVED: _NOTHING_ARRIVED,
    Failure.NO_ORDERS: _NOTHING_ARRIVED,
    Failure.NO_REVIEW_PERIOD: "period is too short; give it in days",
}


class DemandHistory(NamedTuple):
    """Oldest first, and net of returns. Blanks at the end have not come yet, and are cut off."""

    quantities: Floats  # NaN for a blank
    days_apart: float  # as its headings show; NaN if it had none


class Shared(NamedTuple):
    """What SKUs must have in common to be planned in one go."""

    demand_days: float
    as_of: float | None = None
    demand_model: str | None = None


class Sku(NamedTuple):
    shared: Shared
    dates: Dates
    demand: Floats  # by period, NaN where unknown; empty if `listed` states the demand
    demand_end: float | None  # the day after its last period, if that was given
    listed: dict[str, float | None]  # what a SKU list would say, by field of SkuList


def read_demand_in_order(cells: Cells, name: str) -> DemandHistory | Distribution:
    values = read_stated_or_history(cells, name, lowest=-checks.LARGEST)
    if not isinstance(values, np.ndarray):
        return values
    filled = (values == values).nonzero()[0]
    if filled.size == 1 and filled[0] < values.size - 1:
        raise lone_number(cells, name)
    if np.count_nonzero(values < 0) > np.count_nonzero(values > 0):
        raise OutOfRange(f"{name} is mostly negative; give sales as positive, returns as negative")
    _refuse_unclear_end(values, filled, name)
    days_apart = cells.days_apart if isinstance(cells, PeriodCells) else np.nan
    return DemandHistory(values[: filled[-1] + 1], days_apart or np.nan)


def _refuse_unclear_end(values: Floats, filled: Ints, name: str) -> None:
    """Where blanks stand for zeros, those at the end may be zeros too, or still to come."""
    stop = filled[-1] + 1
    has_inner_blanks = stop - filled[0] > filled.size
    if has_inner_blanks and values.size - stop > _MOST_UNCLEAR * stop and (values != 0).all():
        raise InputError(
            f"{name} has blanks for periods with no sale, and is blank from position {stop + 1} "
            "on. Type 0 wherever nothing was sold, or select only the periods that are over"
        )


def sku_of(
    dates: Dates,
    demand: DemandHistory | Distribution,
    shared: Shared,
    demand_end: float | None = None,
    **listed: float | None,
) -> Sku:
    """A demand history runs through the as-of day, or up to `demand_end`."""
    if shared.as_of is not None:
        refuse_as_of_of_another_kind(shared.as_of, dates)
        demand_end = shared.as_of + 1
    if isinstance(demand, DemandHistory):
        _refuse_other_period(demand.days_apart, shared.demand_days)
        periods = _blanks_filled(demand.quantities, shared.demand_days, dates, demand_end)
        return Sku(shared, dates, periods, demand_end, listed)
    stated = {
        "demand_mean": float(demand.mean),
        "demand_sd": float(np.sqrt(demand.variance)),
        "demand_days": shared.demand_days,
        "whole_units": float(demand.whole),
    }
    return Sku(shared, dates, np.empty(0), demand_end, listed | stated)


def _refuse_other_period(days_apart: float, period: float) -> None:
    if max(days_apart / period, period / days_apart) > _MOST_MISFIT:
        raise InputError(
            f"the headings of demand are {days_apart:g} days apart, but each figure is taken to "
            f"cover {period:g}; give demand_period"
        )


def _blanks_filled(quantities: Floats, period: float, dates: Dates, end: float | None) -> Floats:
    """By the plan's rule: a history that writes its zeros means "unknown" by a blank. One that has
    none means zero, as a pivot table does, once the item existed."""
    sold = quantities == quantities
    first_sale = int(sold.argmax())
    if np.count_nonzero(sold) == sold.size - first_sale or (quantities == 0).any():
        return quantities[first_sale:]
    end = export_day(*dates) + 1 if end is None else end
    since_first_receipt = np.ceil((end - np.fmin.reduce(dates.received, initial=np.inf)) / period)
    # A new item starts at its first sale or earlier receipt.
    first = int(np.clip(sold.size - since_first_receipt, 0, first_sale))
    # A receipt before the first sale shows a launch, however little was then sold.
    units = np.inf if first < first_sale else np.nansum(quantities)
    is_new = are_new(np.array([first]), sold.sum(keepdims=True), np.array([units]), sold.size)
    return np.where(sold, quantities, 0)[first if is_new[0] else 0 :]


def planned(figure: Callable[[Figures], Floats], skus: list[Sku]) -> list[float]:
    """This figure of each SKU. Those that can be are planned in one go, which is many times quicker
    and gives the same."""
    groups = defaultdict(list)
    for row, sku in enumerate(skus):
        groups[sku.shared].append(row)
    values, failures = [np.nan] * len(skus), [0] * len(skus)
    for rows in groups.values():
        figures = plan_each_alone([skus[row] for row in rows])
        for row, value, failure in zip(rows, figure(figures), figures.failure, strict=True):
            values[row], failures[row] = value, failure
    by_row(refuse_failure, failures)
    return values


def plan_each_alone(skus: Sequence[Sku]) -> Figures:
    """The SKUs must have the same `shared`."""
    shared = skus[0].shared
    fields = {name for sku in skus for name, value in sku.listed.items() if value is not None}
    listed = {name: np.array([sku.listed.get(name) for sku in skus], float) for name in fields}
    lines = order_lines([sku.dates for sku in skus])
    # A history of no given date is up to date, and any day from the last order on says so.
    end = skus[0].demand_end
    end = lines.ordered.max(initial=0) if end is None else end
    histories = Histories(
        [""] * len(skus),
        lines,
        _demand_records(skus, shared.demand_days, end),
        SkuList.of(len(skus), **listed),
        _settings(shared),
    )
    return calculate(histories, each_alone=True)


@lru_cache(maxsize=8)
def _settings(shared: Shared) -> Settings:
    return Settings(as_of=shared.as_of, demand_model=shared.demand_model)


def refuse_failure(failure: int) -> None:
    if failure:
        raise InputError(_FAILURES.get(Failure(failure), "these figures give no level"))


def order_lines(dates: Sequence[Dates]) -> OrderLines:
    ordered, received = map(np.concatenate, zip(*dates, strict=True))
    sku = np.arange(len(dates)).repeat([lines.ordered.size for lines in dates])
    return OrderLines("order_dates", np.arange(1, sku.size + 1), sku, ordered, received - ordered)


def _demand_records(skus: Sequence[Sku], days: float, end: float) -> DemandRecords | None:
    """All histories end together, for a level turns on how long ago a period was, not its date."""
    longest = max(sku.demand.size for sku in skus)
    if not longest:
        return None
    # Before a shorter history begins its demand is unknown, not zero.
    quantity = np.full((len(skus), longest), np.nan)
    for row, sku in zip(quantity, skus, strict=True):
        row[longest - sku.demand.size :] = sku.demand
    edges = end + days * np.arange(-longest, 1.0)
    owner, period = np.divmod(np.arange(quantity.size), longest)
    first = np.zeros(len(skus), np.intp)
    return DemandRecords(edges, owner, period, quantity.ravel(), first, first + longest)
