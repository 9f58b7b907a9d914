"""The past year, had reorder points been recomputed monthly from what was then known."""

import zlib
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.core.levels.replay import CostedReplay, Shipments, replay_changing_levels
from xl_crossover.histories import DemandRecords, Histories, Ledger, OrderLines, SkuList
from xl_crossover.planning.demand import bucket_batches
from xl_crossover.planning.demand.sales import between, closing_balances
from xl_crossover.planning.figures import Figures, calculate
from xl_crossover.planning.track_record import (
    NEGLIGIBLE_COST,
    RECOMPUTE_EVERY_DAYS,
    Outcome,
    TrackRecord,
)
from xl_crossover.planning.track_record.replays import (
    DAY_DECIMALS,
    RealOrders,
    days_covered,
    stretches,
)

DAYS_JUDGED = 364
# The first level needs half a year of sales and a quarter of receipts to learn from.
DAYS_OF_SALES_TO_LEARN, DAYS_OF_RECEIPTS_TO_LEARN = 182, 91
FEWEST_DAYS_JUDGED = 84
# Enough to fix the mean service to about a point, at a small part of the plan's own time.
MOST_SKUS = 300
RULES = ("ours", "textbook", "current")


class EarlierLevels(NamedTuple):
    days: Floats  # on which they were recomputed
    review_days: Floats  # by SKU, as they were on the first of those days
    ours: Floats  # reorder points, a row per SKU and a column per day; NaN if none on the first
    textbook: Floats


class _Runs(NamedTuple):
    results: CostedReplay  # with a row per rule
    size: Floats  # the root mean square of a period's demand, over the whole history
    daily_demand: Floats


def run_trial(figures: Figures) -> TrackRecord:
    """It has no outcomes if the history is too short to tell."""
    # Of lead times that have no dates, it cannot be told which were known when.
    has_lead_times = _has_dated_orders(figures) | figures.lead.is_stated
    candidates = np.flatnonzero(figures.planned & has_lead_times & ~figures.demand.is_stated)
    if not candidates.size:
        return TrackRecord()
    histories = _sample(figures, candidates)
    # A look-back window limits what a level learns from, not what it is judged on.
    whole_history = replace(histories.settings, look_back_days=None)
    sample = calculate(replace(histories, settings=whole_history))
    first_day, last_day = _days_to_judge(sample)
    if not last_day - first_day >= FEWEST_DAYS_JUDGED:
        return TrackRecord()
    levels = earlier_levels(histories, np.arange(first_day, last_day, RECOMPUTE_EVERY_DAYS))
    has_current = ~np.isnan(histories.listed.current_level)
    runs = _run(sample, levels, with_current=bool(has_current.any()))

    judged = ~np.isnan(runs.results.service[0]) & (runs.size > 0)
    judged, most_have_current = _narrowed(judged, has_current)
    one_currency = len(figures.currencies) <= 1
    judged, in_money = _narrowed(judged, (histories.listed.unit_cost > 0) & one_currency)
    if not runs.daily_demand[judged].any():
        return TrackRecord()
    batch = np.fmax(histories.listed.minimum_order, histories.listed.pack_size)
    return TrackRecord(
        outcomes=_outcomes(sample, runs, judged, in_money)[: None if most_have_current else -1],
        skus=int(judged.sum()),
        is_sample=candidates.size > MOST_SKUS,
        first_day=first_day + 1,
        last_day=last_day,
        target=round(float(sample.targets.share[judged].mean()), 6),
        in_money=in_money,
        has_drawn_lead_times=bool((judged & ~_has_dated_orders(sample)).any()),
        has_terms=bool((batch[judged] > 0).any()),
        skus_out_of_stock=int(np.count_nonzero(sample.demand.unsold.out_of_stock_days[judged])),
    )


def earlier_levels(histories: Histories, days: Floats) -> EarlierLevels:
    """The levels that the plan would have given on each of `days`."""
    histories = as_known_on(histories, days[-1])  # so that past stock is worked out only once
    first = calculate(as_known_on(histories, days[0]))
    sku_list = replace(histories.listed, review_days=first.review.days)
    histories = replace(histories, sku_list=sku_list)
    ours, textbook = [first.reorder_point], [first.textbook]
    for day in days[1:]:
        figures = calculate(as_known_on(histories, day))
        # On a day when a SKU gets no level, the planner keeps the one before.
        ours.append(np.where(figures.planned, figures.reorder_point, ours[-1]))
        textbook.append(np.where(figures.planned, figures.textbook, textbook[-1]))
    return EarlierLevels(days, first.review_days, np.transpose(ours), np.transpose(textbook))


def of_skus(histories: Histories, chosen: Ints) -> Histories:
    """Only the chosen SKUs, numbered afresh in that order. No level needs their lots."""
    number = np.full(len(histories.skus), -1)
    number[chosen] = np.arange(chosen.size)
    orders = _lines(histories.orders, number[histories.orders.sku] >= 0)
    demand, sku_list, ledger = histories.demand, histories.sku_list, histories.ledger
    if ledger is not None:
        ledger = _movements(ledger._replace(sku=number[ledger.sku]), number[ledger.sku] >= 0)
    if demand is not None:
        kept = number[demand.sku] >= 0
        records = number[demand.sku[kept]], demand.bucket[kept], demand.quantity[kept]
        demand = DemandRecords(demand.edges, *records, demand.first[chosen], demand.stop[chosen])
    if sku_list is not None:
        columns = vars(sku_list).items()
        sku_list = SkuList(**{name: _picked(column, chosen) for name, column in columns})
    skus = [histories.skus[sku] for sku in chosen]
    orders = replace(orders, sku=number[orders.sku])
    # What the planner expects now was not known earlier, and cannot be judged on the past.
    ignored = [row for row in histories.adjustments if row.change == "ignore history"]
    return Histories(
        skus, orders, demand, sku_list, histories.settings, ledger=ledger, adjustments=ignored
    )


def as_known_on(histories: Histories, day: float) -> Histories:
    """With every later order, receipt and sale taken out, so that none can reach a level."""
    orders = _lines(histories.orders, ~(histories.orders.ordered > day))
    arrives_later = orders.ordered + orders.lead_time > day
    orders = replace(orders, lead_time=np.where(arrives_later, np.nan, orders.lead_time))
    demand = histories.demand
    if demand is not None:
        finished = int(demand.edges.searchsorted(day + 1, "right")) - 1
        demand = between(demand, demand.first, np.minimum(demand.stop, finished))
        demand = replace(demand, edges=demand.edges[: finished + 1]) if finished > 0 else None
    ledger, sku_list = closing_balances(histories), histories.sku_list
    if sku_list is not None:
        # Today's stock has told the earlier balances, and the orders tell who supplied then.
        suppliers = sku_list.supplier if orders.supplier is None else [""] * len(histories.skus)
        sku_list = replace(sku_list, on_hand=np.nan * sku_list.on_hand, supplier=suppliers)
    return replace(
        histories,
        orders=orders,
        demand=demand,
        sku_list=sku_list,
        settings=replace(histories.settings, as_of=day),
        ledger=ledger and _movements(ledger, ledger.day <= day),
        lots=None,
    )


def _movements(ledger: Ledger, kept: Bools) -> Ledger:
    return Ledger._make(column[kept] for column in ledger)


def _picked(column: Any, chosen: Ints) -> Any:
    return [column[sku] for sku in chosen] if isinstance(column, list) else column[chosen]


def _lines(lines: OrderLines, kept: Bools) -> OrderLines:
    arrays = {name: field for name, field in vars(lines).items() if isinstance(field, np.ndarray)}
    picked: dict[str, Any] = {name: array[kept] for name, array in arrays.items()}
    return replace(lines, **picked)


def _has_dated_orders(figures: Figures) -> Bools:
    return (figures.lead.received > 0) & figures.orders.dated


def _seed(sku: str) -> int:
    """By its name, so that the order of the list changes nothing."""
    return zlib.crc32(sku.encode(errors="replace"))


def _sample(figures: Figures, candidates: Ints) -> Histories:
    names = figures.histories.skus
    shuffled = sorted(candidates.tolist(), key=lambda sku: (_seed(names[sku]), names[sku]))
    chosen = np.array(shuffled[:MOST_SKUS])
    histories = replace(of_skus(figures.histories, chosen), settings=figures.settings_for(chosen))
    if histories.settings.as_of is None and figures.orders.dated:
        # The sample alone might show another export day. Sales that run past it still count.
        sold_until = 0 if histories.demand is None else histories.demand.edges[-1] - 1
        as_of = float(max(figures.orders.as_of[0], sold_until))
        histories = replace(histories, settings=replace(histories.settings, as_of=as_of))
    return histories


def _days_to_judge(figures: Figures) -> tuple[float, float]:
    """The past year, or as much of it as follows the typical SKU's time to learn."""
    orders, sku_count = figures.orders, figures.review_days.size
    spans = np.full((2, sku_count), np.nan)
    for buckets in bucket_batches(figures.histories, orders, figures.review_days):
        spans = np.fmax(spans, days_covered(buckets, sku_count))
    first_sale, last_sale = spans
    first_receipt = orders.deliveries.first(orders.ordered + figures.lead.of_delivery)
    learned = np.fmax(
        first_sale + DAYS_OF_SALES_TO_LEARN,
        np.where(_has_dated_orders(figures), first_receipt + DAYS_OF_RECEIPTS_TO_LEARN, np.nan),
    )
    if np.isnan(last_sale).all():
        return np.nan, np.nan
    last_day = np.nanmax(last_sale) - 1
    return max(last_day - DAYS_JUDGED, np.ceil(np.nanmedian(learned).round(DAY_DECIMALS))), last_day


def _run(figures: Figures, levels: EarlierLevels, with_current: bool) -> _Runs:
    review_days, sku_count = levels.review_days, levels.review_days.size
    current = np.nan_to_num(figures.histories.listed.current_level)
    by_rule = levels.ours, levels.textbook, np.broadcast_to(current[:, None], levels.ours.shape)
    results = np.full((len(CostedReplay._fields), len(RULES), sku_count), np.nan)
    daily_demand = np.zeros(sku_count)
    minimum, pack = figures.histories.listed.minimum_order, figures.histories.listed.pack_size
    first_review, is_dated = levels.days[0] + 1, _has_dated_orders(figures)
    real_orders = RealOrders(figures.orders, figures.lead.of_delivery) if is_dated.any() else None

    for buckets in bucket_batches(figures.histories, figures.orders, review_days):
        first_sale, last_sale = days_covered(buckets, sku_count)
        # The run starts early, at the first level, so that orders are on the way when it is judged.
        warm_up = np.floor(np.minimum(first_review - first_sale, DAYS_JUDGED) / review_days)
        start = first_review - warm_up * review_days
        wanted = ~np.isnan(levels.ours[:, 0]) & (warm_up >= 0)
        with_dates, stated = wanted & is_dated, wanted & ~is_dated
        for skus, order_days, demand in (
            *stretches(buckets, start, last_sale, review_days, with_dates),
            *stretches(buckets, start, last_sale, review_days, stated),
        ):
            if real_orders and is_dated[skus[0]]:
                shipments = real_orders.nearest(skus, order_days, review_days[skus])
            else:
                days = _drawn_lead_times(figures, skus, demand.shape[1])
                shipments = Shipments.whole(days / review_days[skus, None])
            known_until = order_days.round(DAY_DECIMALS) - 1
            latest = np.maximum(levels.days.searchsorted(known_until, "right") - 1, 0)
            judged_from = 1 + (first_review - order_days[:, 0]) / review_days[skus]
            for rule, rule_levels in enumerate(by_rule if with_current else by_rule[:-1]):
                in_force = np.take_along_axis(rule_levels[skus], latest, 1)
                results[:, rule, skus] = replay_changing_levels(
                    in_force, shipments, demand, judged_from, minimum[skus], pack[skus]
                )
            daily_demand[skus] = np.nanmean(demand, axis=1) / review_days[skus]
    rate = figures.demand.rate
    size = np.sqrt((rate.mean * review_days) ** 2 + rate.variance * review_days)
    return _Runs(CostedReplay(*results), size, daily_demand)


def _outcomes(figures: Figures, runs: _Runs, judged: Bools, in_money: bool) -> list[Outcome]:
    """Without costs, each SKU is measured by its own size, so that no few large ones decide."""
    size, target = runs.size[judged], figures.targets.share[judged]
    weight = figures.histories.listed.unit_cost[judged] if in_money else 1 / size
    results = CostedReplay._make(field[:, judged] for field in runs.results)
    # A fill rate is about all of the time, and a service level about the moment before a receipt.
    by_fill_rate = figures.targets.is_fill_rate[judged]
    service = np.where(by_fill_rate, results.filled, results.service)
    left_over = np.where(by_fill_rate, results.stock, results.left_over)
    short = np.where(by_fill_rate, results.owed, results.short)
    stocks = results.stock @ weight
    if not in_money:
        stocks /= runs.daily_demand[judged] @ weight
    # The paper's cost: a target of r implies that a unit short costs r / (1 - r) units left over.
    costs = (left_over + short * target / (1 - target)) @ weight
    costs += NEGLIGIBLE_COST * (size @ weight)
    costs /= costs[RULES.index("textbook")]
    by_rule = np.column_stack([service.mean(axis=1), stocks, costs])
    return [Outcome(name, *row) for name, row in zip(RULES, by_rule.round(6).tolist(), strict=True)]


def _drawn_lead_times(figures: Figures, skus: Ints, count: int) -> Floats:
    """Seeded draws from the gamma with each SKU's stated mean and sd."""
    mean, variance = figures.lead.supply.mean[skus], figures.lead.supply.variance[skus]
    days = np.repeat(mean[:, None], count, axis=1)
    for row in np.flatnonzero(variance > 0):
        random = np.random.default_rng(_seed(figures.histories.skus[skus[row]]))
        days[row] = random.gamma(mean[row] ** 2 / variance[row], variance[row] / mean[row], count)
    return days


def _narrowed(judged: Bools, has_figure: Bools) -> tuple[Bools, bool]:
    """Only the SKUs that have a figure, if they are at least half; and whether they are."""
    with_figure = judged & has_figure
    enough = bool(2 * with_figure.sum() >= judged.sum())
    return with_figure if enough else judged, enough
