"""Worksheet functions that give a column of the plan for one SKU.

Their arguments become the `Histories` that planning takes, so a cell has no road of its own.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from xl_crossover import days
from xl_crossover.arrays import Floats
from xl_crossover.core.checks import not_negative
from xl_crossover.core.distributions.fitted import Distribution
from xl_crossover.core.levels.terms import order_quantity
from xl_crossover.errors import InputError, OutOfRange
from xl_crossover.histories import DemandRecords, Histories, SkuList
from xl_crossover.planning.figures import Failure, Figures, calculate
from xl_crossover.planning.supply.orders import export_day
from xl_crossover.planning.track_record.replays import replay_levels
from xl_crossover.reading.limits import MAX_LEAD_DAYS
from xl_crossover.reading.new_items import are_new
from xl_crossover.settings import Settings
from xl_crossover.udfs.arguments.figures import (
    DemandHistory,
    read_demand_history,
    read_demand_in_order,
)
from xl_crossover.udfs.arguments.kinds import PERIOD_IN_DAYS, Argument, choice, number
from xl_crossover.udfs.arguments.order_dates import Dates, check_as_of, order_lines, read_orders
from xl_crossover.udfs.arguments.shapes import FIRST_DATE, Cells, split_demand
from xl_crossover.udfs.batch import NoFigure, by_row
from xl_crossover.udfs.declaration import worksheet_function

# Eight Mondays, each delivered 14 days later: levels for these can be worked out by hand.
STEADY_DATES = tuple(range(45663, 45719, 7)), tuple(range(45677, 45733, 7))
# A quantity within this many days of the last order date may be a date in the wrong place.
_NEAR_DAYS = 180
# Headings may be this much longer or shorter than demand_period, as months and working days are.
_MOST_MISFIT = 1.5
_NOTHING_ARRIVED = "no order had arrived by as_of, or by today if that is omitted"
_FAILURES = {
    Failure.NOTHING_ARRIVED: _NOTHING_ARRIVED,
    Failure.NO_ORDERS: _NOTHING_ARRIVED,
    Failure.NO_REVIEW_PERIOD: "period is too short; give it in days",
}
_DEMAND = Argument(
    "Demand per demand_period: a history, oldest first, up to today; one number (a Poisson "
    "mean); MEAN_SD(...) or FREQ_TABLE(...). A blank within a history is 0, unless the "
    "history has zeros: then it is unknown.",
    read_demand_in_order,
    split_demand,
)


class Shared(NamedTuple):
    """What SKUs must have in common to be planned in one go."""

    demand_days: float
    as_of: float | None = None
    demand_model: str | None = None
    demand_end: float | None = None  # the day after the last period, if that is known


class Sku(NamedTuple):
    shared: Shared
    dates: Dates
    demand: Floats  # by period, NaN where unknown; empty if `listed` states the demand
    listed: dict[str, float | None]  # what a SKU list would say, by field of SkuList


def _planned(figure: Callable[[Figures], Floats], skus: list[Sku]) -> list[float]:
    """This figure of each SKU. Those that can be are planned in one go, which is many times quicker
    and gives the same."""
    groups = defaultdict(list)
    for row, sku in enumerate(skus):
        groups[sku.shared].append(row)
    values, failures = [np.nan] * len(skus), [0] * len(skus)
    for rows in groups.values():
        figures = _plan_each_alone([skus[row] for row in rows])
        for row, value, failure in zip(rows, figure(figures), figures.failure, strict=True):
            values[row], failures[row] = value, failure
    by_row(_refuse_failure, failures)
    return values


@worksheet_function(
    "Weekly orders have always taken 14 days, and 10 sell a week. What level gives 95%?",
    example=(*STEADY_DATES, 10, 0.95, 7),
    answer=39,
    together=partial(_planned, lambda figures: figures.level),
    demand=_DEMAND,
    period=PERIOD_IN_DAYS,
)
def BASESTOCK(
    order_dates: Cells,
    receipt_dates: Cells,
    demand: DemandHistory | Distribution,
    service_level: float,
    period: float,
    demand_period: float | None = None,
    as_of: float | None = None,
    demand_model: str | None = None,
) -> Sku:
    """The plan's recommended level for now, whether or not orders cross. It forecasts demand,
    allows for a short history and open orders, and skips long-dead ones. CROSSOVER_PLAN adds
    notes."""
    dates = read_orders(order_dates, receipt_dates)
    shared = Shared(demand_period or period, as_of, demand_model)
    return _sku_of(dates, demand, shared, service_level=service_level, review_days=period)


@worksheet_function(
    "Weekly orders take 14 days and 10 sell a week. With no minimum or pack, when to order?",
    example=(*STEADY_DATES, 10, 0.95, 7),
    answer=39,
    together=partial(_planned, lambda figures: figures.reorder_point),
    demand=_DEMAND,
    period=PERIOD_IN_DAYS,
)
def REORDER_POINT(
    order_dates: Cells,
    receipt_dates: Cells,
    demand: DemandHistory | Distribution,
    service_level: float,
    period: float,
    minimum_order: float | None = None,
    pack_size: float | None = None,
    demand_period: float | None = None,
    as_of: float | None = None,
    demand_model: str | None = None,
) -> Sku:
    """Order when the inventory position is below this. It is BASESTOCK, adjusted for a minimum
    order or a pack size. With those, service_level holds per review period, not per receipt:
    receipts are fewer, and more of them follow a shortage."""
    dates = read_orders(order_dates, receipt_dates)
    terms = {"minimum_order": minimum_order, "pack_size": pack_size}
    # These stand where BASESTOCK has demand_period and as_of. A real pack that large is round.
    last_order = dates.ordered.max()
    for name, value in terms.items():
        if value and value > FIRST_DATE and value % 10 and abs(value - last_order) < _NEAR_DAYS:
            raise OutOfRange(f"{name} is {value:g}, which looks like a date; as_of comes ninth")
    shared = Shared(demand_period or period, as_of, demand_model)
    return _sku_of(dates, demand, shared, service_level=service_level, review_days=period, **terms)


def _lead_days(name: str, value: float) -> float:
    if not_negative(name, value) > MAX_LEAD_DAYS:
        raise OutOfRange(f"{name} is {value:g}; give a number of days, up to {MAX_LEAD_DAYS:,}")
    return value


@worksheet_function(
    "Ten have sold each week. How many a fortnight, if orders take 21 days?",
    example=((10,) * 8, 14, 21, 7),
    answer=20,
    together=partial(_planned, lambda figures: figures.demand_forecast),
    demand=Argument(
        "Demand per demand_period, oldest first, up to today. A block is one SKU per row. A "
        "blank within a history is 0, unless the history has zeros: then it is unknown.",
        read_demand_history,
        split_demand,
    ),
    period=PERIOD_IN_DAYS,
    lead_time=number(
        "The mean lead time in days. With the plan's, the result is the plan's Demand forecast. "
        "If omitted, 0: the forecast is for the next period.",
        _lead_days,
    ),
)
def DEMAND_FORECAST(
    demand: DemandHistory,
    period: float,
    lead_time: float = 0,
    demand_period: float | None = None,
    demand_model: str | None = None,
) -> Sku:
    """The demand expected per period, on average over the lead time and one period from now. It
    follows drift and seasons. Rare spikes are left out; BASESTOCK covers them as far as its target
    needs."""
    shared = Shared(demand_period or period, demand_model=demand_model)
    no_orders = Dates(np.empty(0), np.empty(0))
    return _sku_of(no_orders, demand, shared, review_days=period, lead_time=lead_time)


@worksheet_function(
    "Weekly orders take 14 days. What service would 30 have given, with one week of 11?",
    example=(30, *STEADY_DATES, (10, 10, 10, 10, 10, 10, 10, 11), 7),
    answer=0.833333,
    answer_cell=(1, 1),
    demand=Argument(
        "Demand per demand_period, oldest first, ending on the day of the last order.",
        read_demand_history,
        split_demand,
    ),
    period=PERIOD_IN_DAYS,
)
def BASESTOCK_REPLAY(
    level: float,
    order_dates: Cells,
    receipt_dates: Cells,
    demand: DemandHistory,
    period: float,
    demand_period: float | None = None,
) -> tuple[float, float]:
    """Two cells: the service and the average stock that a level would have had through this
    history. A level that was fitted to the same history is flattered."""
    dates = read_orders(order_dates, receipt_dates)
    last_order = dates.ordered.max(where=dates.ordered <= days.today(), initial=0)
    # A replay needs no forecast.
    shared = Shared(demand_period or period, demand_model="steady", demand_end=last_order)
    figures = _plan_each_alone([_sku_of(dates, demand, shared, review_days=period)])
    _refuse_failure(figures.failure[0])
    service, stock = (result[0, 0] for result in replay_levels(figures, np.array([[level]])))
    if np.isnan(service):
        raise InputError("order_dates and demand share too short a time for a replay")
    return service, stock


def _of_either_sign(name: str, value: float) -> float:
    not_negative(name, abs(value))
    return value


@worksheet_function(
    "The reorder point is 139 and we have 102. The minimum is 50, in packs of 12. How many?",
    example=(139, 102, 50, 12),
    answer=60,
    reorder_point=number(
        "From REORDER_POINT, or from BASESTOCK if there is no minimum or pack."
    ).or_blank(),
    inventory_position=number(
        "On hand plus on order, less backorders. A blank is unknown, never 0: an error for one "
        "SKU, and a blank result in a column.",
        _of_either_sign,
    ).or_blank(),
    unit=choice(
        '"whole" for an item that is counted, or "any" for one that is measured, as in kg. If '
        "omitted, whole if the reorder point is a whole number.",
        ("whole", "any"),
    ).or_blank(),
)
def ORDER_QUANTITY(
    reorder_point: float | None,
    inventory_position: float | None,
    minimum_order: float | None = None,
    pack_size: float | None = None,
    unit: str | None = None,
) -> Floats:
    """What to order today: the gap up to the reorder point, raised to the minimum order and then
    to whole packs. 0 unless the position is below the reorder point."""
    if reorder_point is None:
        raise NoFigure("reorder_point is blank; give a number")
    if inventory_position is None:
        raise NoFigure("inventory_position is blank; type 0 if there is no stock")
    whole = unit == "whole" if unit else reorder_point % 1 == 0
    terms = minimum_order or np.nan, pack_size or np.nan
    return order_quantity(reorder_point, inventory_position, *terms, whole)


def _sku_of(
    dates: Dates, demand: DemandHistory | Distribution, shared: Shared, **listed: float | None
) -> Sku:
    if shared.as_of is not None:
        check_as_of(shared.as_of, dates)
        shared = shared._replace(demand_end=shared.as_of + 1)
    if isinstance(demand, DemandHistory):
        return Sku(shared, dates, _periods(demand, dates, shared), listed)
    stated = {
        "demand_mean": float(demand.mean),
        "demand_sd": float(np.sqrt(demand.variance)),
        "demand_days": shared.demand_days,
        "whole_units": float(demand.whole),
    }
    return Sku(shared, dates, np.empty(0), listed | stated)


def _periods(demand: DemandHistory, dates: Dates, shared: Shared) -> Floats:
    """Blanks are read by the plan's rule. A history that writes its zeros means "unknown" by one.
    A history with no zeros means zero, as a pivot table does, once the item existed."""
    (quantities, days_apart), period = demand, shared.demand_days
    if max(days_apart / period, period / days_apart) > _MOST_MISFIT:
        raise InputError(
            f"the headings of demand are {days_apart:g} days apart, but each figure is taken to "
            f"cover {period:g}; give demand_period"
        )
    sold = quantities == quantities
    first_sale = int(sold.argmax())
    if np.count_nonzero(sold) == sold.size - first_sale or (quantities == 0).any():
        return quantities[first_sale:]
    end = export_day(*dates) + 1 if shared.demand_end is None else shared.demand_end
    since_first_receipt = np.ceil((end - np.fmin.reduce(dates.received, initial=np.inf)) / period)
    # A new item starts at its first sale or earlier receipt.
    first = int(np.clip(sold.size - since_first_receipt, 0, first_sale))
    # A receipt before the first sale shows a launch, however little was then sold.
    units = np.inf if first < first_sale else np.nansum(quantities)
    is_new = are_new(np.array([first]), sold.sum(keepdims=True), np.array([units]), sold.size)
    return np.where(sold, quantities, 0)[first if is_new[0] else 0 :]


def _plan_each_alone(skus: Sequence[Sku]) -> Figures:
    """The SKUs must have the same `shared`."""
    shared = skus[0].shared
    fields = {name for sku in skus for name, value in sku.listed.items() if value is not None}
    listed = {name: np.array([sku.listed.get(name) for sku in skus], float) for name in fields}
    lines = order_lines([sku.dates for sku in skus])
    # A history of no given date is up to date, and any day from the last order on says so.
    end = lines.ordered.max(initial=0) if shared.demand_end is None else shared.demand_end
    demand = _demand_records(skus, shared.demand_days, end)
    sku_list = SkuList.of(len(skus), **listed)
    histories = Histories([""] * len(skus), lines, demand, sku_list, _settings(shared))
    return calculate(histories, each_alone=True)


@lru_cache(maxsize=8)
def _settings(shared: Shared) -> Settings:
    return Settings(as_of=shared.as_of, demand_model=shared.demand_model)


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


def _refuse_failure(failure: int) -> None:
    if failure:
        raise InputError(_FAILURES.get(Failure(failure), "these figures give no level"))
