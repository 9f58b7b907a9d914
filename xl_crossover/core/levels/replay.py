"""Running a level through a history, order by order.

Time is in review periods. Lead times and demand have a row per SKU and a column per period;
NaN demand pads a short row. An order goes out at the end of each period, and demand runs evenly
within one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import Bools, Floats
from xl_crossover.core.checks import not_negative
from xl_crossover.core.levels.terms import order_quantity
from xl_crossover.core.rows import pick

# A shortage below this share of all the demand is what is left of adding it up and taking it off.
NEGLIGIBLE_SHORTAGE = 1e-8
# Times are rounded, so that a receipt at the very end of a period is not put into the next.
TIME_DECIMALS = 9
# So are sums of demand, so that rounding error places no order.
QUANTITY_DECIMALS = 6


class Shipments(NamedTuple):
    """How each period's order arrives: a row per SKU, a column per period, a layer per part."""

    lead_time: Floats
    share: Floats  # of the order; zero pads an order with fewer parts

    @classmethod
    def whole(cls, lead_times: Floats) -> "Shipments":
        return cls(lead_times[..., None], np.ones((*lead_times.shape, 1)))


class Replay(NamedTuple):
    """Shaped like the levels. NaN where the history is too short to judge a receipt."""

    service: Floats  # the share of receipts with no shortage just before them
    stock: Floats  # on hand, averaged over time


class CostedReplay(NamedTuple):
    """An entry per SKU: as `Replay`, with the two sides of the paper's cost, and the fill rate."""

    service: Floats
    stock: Floats
    left_over: Floats  # the mean stock just before a receipt
    short: Floats  # the mean backorders then
    filled: Floats  # the share of demand met from stock
    owed: Floats  # backorders, averaged over time


def replay(levels: ArrayLike, lead_times: ArrayLike, demand: ArrayLike) -> Replay:
    """Order up to a fixed level, and see what service and stock that gives.

    This is the policy of Bradley and Robinson's section 3, on one history. The run starts with
    nothing on order, which flatters any level, so it is judged only from the time at which an
    order placed at the start would on average have arrived.

    Args:
        levels: The base stock in units, an entry per SKU; or several such rows.
        lead_times: Of each period's order, in review periods.
        demand: The units of each review period, a row per SKU. NaN pads a short row.

    Returns:
        The share of receipts with no shortage just before them, and the mean units on hand.

    >>> result = replay([30], [1] * 6, [10, 10, 10, 10, 25, 10])
    >>> result.service.tolist(), result.stock.round(2).tolist()
    ([0.6], [10.85])
    """
    demand = np.atleast_2d(np.asarray(demand, dtype=float))
    lead_times = np.broadcast_to(not_negative("a lead time", lead_times), demand.shape)
    levels = np.atleast_1d(not_negative("level", levels))
    return replay_shipments(levels, Shipments.whole(lead_times), demand)


def replay_shipments(levels: Floats, shipments: Shipments, demand: Floats) -> Replay:
    """As `replay`, for orders that may arrive in parts."""
    known = ~np.isnan(demand)
    of_orders = np.vecdot(shipments.lead_time, shipments.share)
    mean_lead_time = of_orders.sum(axis=1, where=known) / np.maximum(known.sum(axis=1), 1)
    return _Run(demand, shipments, demand, mean_lead_time).judge(levels[..., None])


def replay_changing_levels(
    levels: Floats,
    shipments: Shipments,
    demand: Floats,
    judged_from: Floats,
    minimum: Floats | float = np.nan,
    pack: Floats | float = np.nan,
) -> CostedReplay:
    """Order up to a level that changes. `levels` is shaped like `demand`.

    Under a `minimum` or a `pack` the levels are reorder points. A period with no order is judged
    as the others are, when its order would have come.

    When the level falls, nothing is sent back: no order goes out until demand has used up the
    excess. Here it falls from 30 to 10, which holds back two orders:

    >>> levels, tens = np.array([[30, 30, 10, 10, 10, 10.0]]), np.full((1, 6), 10.0)
    >>> at_once = Shipments.whole(0 * tens)
    >>> replay_changing_levels(levels, at_once, tens, np.zeros(1)).left_over.round(2).tolist()
    [11.67]
    """
    opening = levels[:, :1]
    wanted_so_far = levels - opening + np.nancumsum(demand, axis=1)
    ordered_so_far = np.maximum.accumulate(np.maximum(wanted_so_far, 0), axis=1)
    if np.any(np.fmax(minimum, pack) > 0):
        so_far = np.zeros(len(levels))
        for period, wanted in enumerate(wanted_so_far.round(QUANTITY_DECIMALS).T):
            so_far += order_quantity(wanted, so_far, minimum, pack)
            ordered_so_far[:, period] = so_far
    run = _Run(np.diff(ordered_so_far, prepend=0), shipments, demand, judged_from)
    service, stock = run.judge(opening)
    net_stock = _mean(opening - (run.begins + run.ends) / 2, run.judged_time)
    return CostedReplay(
        service,
        stock,
        left_over=_mean(np.maximum(opening - run.before, 0), run.receipt_weight),
        short=_mean(np.maximum(run.before - opening, 0), run.receipt_weight),
        filled=run.fill_rate(opening),
        owed=np.maximum(stock - net_stock, 0),
    )


class _Run:
    """Events in order: receipts, ends of periods, and the `start` from which they are judged."""

    def __init__(self, ordered: Floats, parts: Shipments, demand: Floats, start: Floats) -> None:
        periods = np.count_nonzero(~np.isnan(demand), axis=1, keepdims=True)
        demand, start = np.nan_to_num(demand), start[:, None].round(TIME_DECIMALS)
        period_ends = np.broadcast_to(np.arange(1.0, demand.shape[1] + 1), demand.shape)
        sku_count, _, part_count = parts.share.shape
        arrivals = (period_ends[..., None] + parts.lead_time).reshape(sku_count, -1)
        times = np.hstack([arrivals.round(TIME_DECIMALS), period_ends, start])
        sequence = times.argsort(kind="stable")
        times = pick(times, sequence)

        is_receipt = (sequence < periods * part_count) & (times <= periods)
        shipment = np.where(is_receipt, sequence, 0)
        share = np.where(is_receipt, pick(parts.share.reshape(sku_count, -1), shipment), 0)
        arriving = np.where(is_receipt, share * pick(ordered, shipment // part_count), 0)

        times = np.minimum(times, periods)
        period = np.minimum(times.astype(np.intp), demand.shape[1] - 1)
        to_come_in_period = pick(demand, period) * (period + 1 - times)
        demanded = pick(demand.cumsum(axis=1), period) - to_come_in_period
        # The shortfall is demand so far, less receipts so far. Between events it runs straight.
        after = demanded - arriving.cumsum(axis=1)
        self.before = after + arriving
        self.begins, self.ends = after[:, :-1], self.before[:, 1:]
        self.judged_time = np.diff(np.maximum(times, start))
        self.receipt_weight = np.where(times >= start, share, 0)
        self.negligible = NEGLIGIBLE_SHORTAGE * demanded[:, -1:]

    def judge(self, level: Floats) -> Replay:
        service = _mean(self.before <= level + self.negligible, self.receipt_weight)
        first, last = np.maximum(level - self.begins, 0), np.maximum(level - self.ends, 0)
        # Where stock runs out part of the way to the next event, only that part holds any.
        drop = self.ends - self.begins
        runs_out = (last == 0) & (drop > first)
        share_in_stock = np.divide(first, drop, out=np.ones_like(first), where=runs_out)
        stock = _mean((first + last) * share_in_stock, self.judged_time) / 2
        return Replay(*np.where(np.isnan(service + stock), np.nan, (service, stock)))

    def fill_rate(self, level: Floats) -> Floats:
        """Whatever adds to the backorders between two events was not met from stock."""
        added = np.maximum(self.ends, level) - np.maximum(self.begins, level)
        unmet, demanded = np.sum([added, self.ends - self.begins], -1, where=self.judged_time > 0)
        return 1 - unmet / np.where(demanded > self.negligible[:, 0], demanded, np.inf)


def _mean(values: Floats | Bools, weights: Floats) -> Floats:
    total = weights.sum(axis=1)
    return (values * weights).sum(axis=-1) / np.where(total > 0, total, np.nan)
