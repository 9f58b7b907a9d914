"""Worksheet functions on order and receipt dates, which show how a supplier really behaves."""

import numpy as np

from xl_crossover import days
from xl_crossover.arrays import Bools, Floats
from xl_crossover.core import Deliveries
from xl_crossover.errors import InputError
from xl_crossover.histories import Histories
from xl_crossover.planning.supply.orders import gather_orders
from xl_crossover.udfs.arguments.kinds import PERIOD_IN_DAYS
from xl_crossover.udfs.arguments.order_dates import Dates, order_lines, read_lines, read_orders
from xl_crossover.udfs.arguments.shapes import Cells
from xl_crossover.udfs.declaration import worksheet_function

# The Mondays from 6 January 2025, and their receipts. The first order is overtaken by the second.
_DATES = (45663, 45670, 45677, 45684), (45683, 45680, 45687, 45694)


@worksheet_function(
    "How long did the first order take?",
    example=_DATES,
    answer=20,
    answer_cell=(1, 1),
)
def LEAD_TIMES(order_dates: Cells, receipt_dates: Cells) -> Floats:
    """The lead time of each line, in days. It is blank for an order that is still open, or whose
    receipt date is in the future."""
    lines, _ = read_lines(order_dates, receipt_dates)
    lead_times = np.where(_has_arrived(lines), lines.received - lines.ordered, np.nan)
    last_order = np.flatnonzero(~np.isnan(lines.ordered))[-1]
    return lead_times[: last_order + 1]


@worksheet_function("What share of orders was overtaken?", example=_DATES, answer=0.25)
def CROSSOVER_RATE(order_dates: Cells, receipt_dates: Cells) -> float:
    """The share of received orders that arrived strictly after a later one. Lines of one order
    date are one order."""
    return _received_deliveries(order_dates, receipt_dates).crossover_rate[0]


@worksheet_function(
    "How much did the number of weekly orders on the way really vary?",
    example=(*_DATES, 7),
    answer=0.410326,
    period=PERIOD_IN_DAYS,
)
def SIGMA_N_OBSERVED(order_dates: Cells, receipt_dates: Cells, period: float) -> float:
    """The standard deviation, in periods, of the time from the k-th order to the k-th receipt, as
    it happened. Well above SIGMA_N, it shows that the paper's levels are too low."""
    effective_lead_time = _received_deliveries(order_dates, receipt_dates).effective()
    return np.sqrt(effective_lead_time.variance[0]) / period


def _received_deliveries(order_dates: Cells, receipt_dates: Cells) -> Deliveries:
    lines = read_orders(order_dates, receipt_dates)
    arrived = _has_arrived(lines)
    received = order_lines([Dates(lines.ordered[arrived], lines.received[arrived])])
    orders = gather_orders(Histories([""], received))
    return orders.deliveries_in(next(orders.deliveries.blocks()))


def _has_arrived(lines: Dates) -> Bools:
    """As in the plan, a receipt date in the future is a promise."""
    arrived = lines.received <= days.today()
    if not arrived.any():
        raise InputError("receipt_dates are all in the future; at least one order must have come")
    return arrived
