"""Worksheet functions that give a column of the plan for one SKU."""

from functools import partial

import numpy as np

from xl_crossover import days
from xl_crossover.arrays import Floats
from xl_crossover.core.checks import not_negative
from xl_crossover.core.distributions.fitted import Distribution
from xl_crossover.core.levels.ordering import order_quantity
from xl_crossover.errors import InputError, OutOfRange
from xl_crossover.planning.track_record.replays import replay_levels
from xl_crossover.reading.limits import MAX_LEAD_DAYS
from xl_crossover.settings import SETTINGS
from xl_crossover.udfs.arguments.blocks import FIRST_DATE, split_demand
from xl_crossover.udfs.arguments.order_dates import Dates, read_day, read_orders
from xl_crossover.udfs.arguments.parameters import IN_DAYS, Parameter, choice, number, span_of_days
from xl_crossover.udfs.arguments.shapes import Cells, single_values
from xl_crossover.udfs.batch import NoFigure
from xl_crossover.udfs.declaration import worksheet_function
from xl_crossover.udfs.sku_histories import (
    DemandHistory,
    Shared,
    Sku,
    plan_each_alone,
    planned,
    read_demand_in_order,
    refuse_failure,
    sku_of,
)

# Eight Mondays, each delivered 14 days later: levels for these can be worked out by hand.
STEADY_DATES = tuple(range(45663, 45719, 7)), tuple(range(45677, 45733, 7))
# A quantity within this many days of the last order date may be a date in the wrong place.
_NEAR_DAYS = 180
_AS_IN_THE_PLAN = IN_DAYS | {
    "demand": Parameter(
        "Demand per demand_period: a history, oldest first, up to today; one number (a Poisson "
        "mean); MEAN_SD(...) or FREQ_TABLE(...). A blank within a history is 0, unless the "
        "history has zeros: then it is unknown.",
        read_demand_in_order,
        split_demand,
    ),
    "demand_period": number(
        "The days that one demand figure covers. period if omitted.", span_of_days
    ),
    "as_of": Parameter(
        "The day of the export, up to which open orders have waited. demand must end on it. "
        "If omitted, this SKU's latest date, and never after today.",
        read_day,
        single_values,
    ).or_blank(),
    "demand_model": choice(
        '"adaptive" follows drift and seasons; "steady" takes the whole history\'s average. '
        '"adaptive" if omitted.',
        SETTINGS["demand_model"].choices,
    ).or_blank(),
}


@worksheet_function(
    "Weekly orders have always taken 14 days, and 10 sell a week. What level gives 95%?",
    example=(*STEADY_DATES, 10, 0.95, 7),
    answer=39,
    usual=_AS_IN_THE_PLAN,
    together=partial(planned, lambda figures: figures.level),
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
    return sku_of(dates, demand, shared, service_level=service_level, review_days=period)


@worksheet_function(
    "Weekly orders take 14 days and 10 sell a week. With no minimum or pack, when to order?",
    example=(*STEADY_DATES, 10, 0.95, 7),
    answer=39,
    usual=_AS_IN_THE_PLAN,
    together=partial(planned, lambda figures: figures.reorder_point),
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
    _refuse_date_as_quantity(dates, minimum_order=minimum_order, pack_size=pack_size)
    return sku_of(
        dates,
        demand,
        Shared(demand_period or period, as_of, demand_model),
        service_level=service_level,
        review_days=period,
        minimum_order=minimum_order,
        pack_size=pack_size,
    )


def _refuse_date_as_quantity(dates: Dates, **quantities: float | None) -> None:
    """These stand where BASESTOCK has demand_period and as_of. A real pack that large is round."""
    last_order = dates.ordered.max()
    for name, value in quantities.items():
        if value and value > FIRST_DATE and value % 10 and abs(value - last_order) < _NEAR_DAYS:
            raise OutOfRange(f"{name} is {value:g}, which looks like a date; as_of comes ninth")


def _lead_days(name: str, value: float) -> float:
    if not_negative(name, value) > MAX_LEAD_DAYS:
        raise OutOfRange(f"{name} is {value:g}; give a number of days, up to {MAX_LEAD_DAYS:,}")
    return value


def _read_history(cells: Cells, name: str) -> DemandHistory:
    history = read_demand_in_order(cells, name)
    if not isinstance(history, DemandHistory):
        raise InputError(f"{name} must be a history, with what happened in each period")
    return history


@worksheet_function(
    "Ten have sold each week. How many a fortnight, if orders take 21 days?",
    example=((10,) * 8, 14, 21, 7),
    answer=20,
    usual=_AS_IN_THE_PLAN,
    together=partial(planned, lambda figures: figures.demand_forecast),
    demand=Parameter(
        "Demand per demand_period, oldest first, up to today. A block is one SKU per row. A "
        "blank within a history is 0, unless the history has zeros: then it is unknown.",
        _read_history,
        split_demand,
    ),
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
    return sku_of(no_orders, demand, shared, review_days=period, lead_time=lead_time)


@worksheet_function(
    "Weekly orders take 14 days. What service would 30 have given, with one week of 11?",
    example=(30, *STEADY_DATES, (10, 10, 10, 10, 10, 10, 10, 11), 7),
    answer=0.833333,
    answer_cell=(1, 1),
    usual=_AS_IN_THE_PLAN,
    demand=Parameter(
        "Demand per demand_period, oldest first, ending on the day of the last order.",
        _read_history,
        split_demand,
    ),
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
    shared = Shared(demand_period or period, demand_model="steady")
    figures = plan_each_alone([sku_of(dates, demand, shared, last_order, review_days=period)])
    refuse_failure(figures.failure[0])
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
