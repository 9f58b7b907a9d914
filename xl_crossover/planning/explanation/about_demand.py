"""What to say of a SKU's demand."""

from collections import Counter

import numpy as np

from xl_crossover.arrays import Floats, exceeds
from xl_crossover.core.demand.forecast import DemandForecast
from xl_crossover.core.series import FEWEST_FOR_SPREAD
from xl_crossover.days import as_date
from xl_crossover.planning.demand import STALE_DAYS, demand_shifts
from xl_crossover.planning.demand.sales import DAYS_FOR_ONE_SALE
from xl_crossover.planning.explanation.notes import Notes
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.track_record.replays import DAY_DECIMALS
from xl_crossover.settings import both_names

# A history with fewer periods that have a sale is thin.
ENOUGH_SALES = 6
# Demand in whole units is lumpy only if it varies this many times more than Poisson demand.
LUMPY_OVER_POISSON = 3
# Buckets within this share of the review period are not worth a word.
RESCALED_BY = 0.1
# Under a target this high, a level below average demand is a surprise.
HIGH_TARGET = 0.8
# Below this share of its average, the pattern of past demand is not worth a word.
ALL_BUT_STOPPED = 0.01
# A pause between orders matters if it is longer than this, and most of the history.
LONG_PAUSE_DAYS = 180


def explain(notes: Notes, figures: Figures) -> None:
    _explain_change(notes, figures)
    _explain_spikes(notes, figures)
    _explain_unsold(notes, figures)
    _explain_lag(notes, figures)
    _explain_source(notes, figures)
    _explain_pattern(notes, figures)


def _explain_change(notes: Notes, figures: Figures) -> None:
    demand = figures.demand
    usual = demand.rate.mean * figures.review_days
    rates = "a review period, against an average of {}."
    has_stopped = demand.change < ALL_BUT_STOPPED
    notes.remark(
        has_stopped,
        "Demand has fallen to almost nothing, from an average of {}.",
        usual,
        kind="demand stopped",
    )
    has_fallen = (demand.change < 1) & ~has_stopped
    now = figures.unadjusted_forecast / demand.season * figures.review_days
    average = now / np.maximum(demand.change, ALL_BUT_STOPPED)
    for moved, verb in ((demand.change > 1, "risen"), (has_fallen, "fallen")):
        notes.remark(
            moved, f"Demand has {verb}: about {{}} {rates}", now, average, kind=f"demand {verb}"
        )
    for due, season, side in (
        (demand.season > 1, "busy", "above"),
        (demand.season < 1, "quiet", "below"),
    ):
        notes.remark(
            due,
            f"The {season} season is coming or under way: {{}}% {side} a usual time of year.",
            100 * np.abs(demand.season - 1),
            kind=f"{season} season",
        )


def _explain_spikes(notes: Notes, figures: Figures) -> None:
    forecast, start = figures.demand.forecast, figures.demand.start
    if not isinstance(forecast, DemandForecast):
        return
    has_spike = forecast.peak > 0
    days = np.where(has_spike, start - forecast.peak_age, np.nan).round(DAY_DECIMALS)
    notes.remark(
        has_spike,
        "Spikes in sales, the largest of {} units{}, count as rare events and not as usual demand. "
        "The level covers them only as far as the target needs. Put planned ones on Adjustments.",
        forecast.peak,
        [f" around {as_date(day)}" if day > 0 else "" for day in days.tolist()],
        kind="spikes",
    )


def _explain_unsold(notes: Notes, figures: Figures) -> None:
    closed_days, out_of_stock_days = figures.demand.unsold
    notes.remark(
        out_of_stock_days > 0,
        "The forecast leaves out {} days on which it was out of stock.",
        out_of_stock_days,
        kind="out of stock",
    )
    if closed_days:
        notes.remark_on_plan(
            "The forecast leaves out {} days on which no SKU sold anything: they are taken as a "
            "closure.",
            closed_days,
            kind="closure",
        )


def _explain_lag(notes: Notes, figures: Figures) -> None:
    """Where the level has not followed demand."""
    demand = figures.demand
    has_stopped = demand.change < ALL_BUT_STOPPED
    recent = demand.recent_rate * figures.review_days
    for differs, lately, level in (
        (recent > figures.demand_forecast, "risen", "low"),
        ((recent < figures.demand_forecast) & ~has_stopped, "fallen", "high"),
    ):
        if_it_lasts = f"If that lasts, the level is too {level}."
        notes.warn(
            differs,
            f"demand has lately {lately} to about {{}} a review period, and the forecast is {{}}. "
            + if_it_lasts,
            *(recent, figures.demand_forecast),
            kind="forecast lags",
            if_most=f"demand has lately {lately} further than the forecast. {if_it_lasts}",
        )
    if figures.histories.settings.demand_model != "steady":
        return
    shifts = demand_shifts(figures.histories, figures.orders, figures.review_days)
    notes.warn(
        ~np.isnan(shifts[0]),
        "demand has shifted from about {} to {} a review period, which the steady model does not "
        "follow.",
        *(shifts * figures.review_days),
        kind="demand shifted",
        if_most="demand has shifted, which the steady model does not follow. Leave out "
        f"{both_names('demand_model')}.",
    )


def _explain_source(notes: Notes, figures: Figures) -> None:
    histories, orders, demand = figures.histories, figures.orders, figures.demand
    if notes.is_all(demand.is_from_orders):
        notes.remark_on_plan(
            "Demand is taken from the ordered quantities, as there is no demand history: under a "
            "base-stock policy orders equal demand. Ordering in batches makes it look more "
            "variable than it is.",
            kind="demand from orders",
        )
    else:
        notes.remark(
            demand.is_from_orders,
            "Demand is taken from the ordered quantities.",
            kind="demand from orders",
        )
    stale = "so the level does not know of demand since. Export newer demand."
    stale_days = _stale_days(figures)
    notes.warn(
        stale_days > 0,
        f"its demand history ends {{}} days before the other data, {stale}",
        stale_days,
        kind="stale demand",
        if_most=f"the demand history ends long before the other data, {stale}",
    )
    lost = Counter(
        line.sku for line in histories.left_out if line.source == histories.orders.source
    )
    unused = orders.rows.sum(np.isnan(orders.quantity)) + [lost[sku] for sku in histories.skus]
    notes.remark(
        demand.is_from_orders & (unused > 0),
        "Demand may be too low, as it lacks the lines left out or with no quantity: {}.",
        unused,
        kind="orders unused",
    )
    check = "counts as a time of little demand. Check the dates, or try a look-back window."
    gaps = np.nan_to_num(orders.gap)
    pause = orders.rows.max(gaps)
    notes.warn(
        demand.is_from_orders & (pause > LONG_PAUSE_DAYS) & (pause > orders.rows.sum(gaps) / 2),
        f"a pause of {{}} days between orders {check}",
        pause,
        kind="pause in orders",
        if_most=f"a long pause between orders {check}",
    )
    poisson = (
        "is a stated mean with no sd, and is taken to vary as single, unrelated sales do "
        "(Poisson). Most demand varies more, and then the level is too low: add its sd."
    )
    lacks_sd = demand.is_stated & (demand.rate.mean > 0) & np.isnan(histories.listed.demand_sd)
    notes.remark(lacks_sd, f"Demand {poisson}", kind="no demand sd", if_most=f"demand {poisson}")
    is_rescaled = exceeds(np.abs(demand.rate.bucket_days / figures.review_days - 1), RESCALED_BY)
    # Daily sales are added up in buckets of our own, whose length would mean nothing to a planner.
    is_daily = histories.demand is not None and (np.diff(histories.demand.edges) == 1).all()
    notes.remark(
        is_rescaled & ~demand.is_from_orders & (demand.is_stated | (not is_daily)),
        "Demand per {} days was rescaled to the review period.",
        demand.rate.bucket_days,
        kind="demand rescaled",
        if_most="demand is given for periods of another length, and was rescaled to the review "
        "period.",
    )


def _stale_days(figures: Figures) -> Floats:
    """From the end of each demand history to the latest date, where that is long."""
    histories, demand = figures.histories, figures.histories.demand
    if demand is None:
        return np.full(figures.planned.size, np.nan)
    last_order = figures.orders.date.max(initial=0) if figures.orders.dated else 0
    latest = histories.settings.as_of or max(last_order, demand.edges[-1])
    # The period under way is never in the history, however long the periods are.
    allowed = max(STALE_DAYS, np.diff(demand.edges).max(initial=0))
    days = latest - demand.edges[demand.stop]
    is_stale = (days > allowed) & (demand.stop > demand.first) & ~figures.demand.is_from_orders
    return np.where(is_stale, days, np.nan)


def _explain_pattern(notes: Notes, figures: Figures) -> None:
    demand, targets = figures.demand, figures.targets
    rate, sold = demand.rate, (demand.rate.mean > 0) & (demand.change >= ALL_BUT_STOPPED)
    notes.remark(
        (rate.mean == 0) & (demand.forecast.mean == 0),
        "No net demand, so no stock is needed.",
        kind="no demand",
    )
    is_thin = sold & ~demand.is_stated & (demand.sales < ENOUGH_SALES)
    days_seen = rate.buckets * rate.bucket_days
    is_a_guess = is_thin & (demand.sales == 1) & (days_seen < DAYS_FOR_ONE_SALE)
    is_a_guess &= ~demand.is_from_orders
    notes.warn(
        is_a_guess,
        "the level rests on sales in a single period. Check the order, or put your own forecast "
        "on Adjustments.",
        kind="first sales",
    )
    is_thin &= ~is_a_guess
    no_spread = rate.buckets < FEWEST_FOR_SPREAD
    thin = "Thin demand history (periods with a sale: {} of {})"
    notes.remark(is_thin & ~no_spread, f"{thin}.", demand.sales, rate.buckets, kind="thin demand")
    notes.remark(
        is_thin & no_spread,
        f"{thin}, so its sd is taken as at least half its mean.",
        *(demand.sales, rate.buckets),
        kind="thin demand",
    )

    mean, variance = rate.mean * figures.review_days, rate.variance * figures.review_days
    by_service_level = ~targets.is_fill_rate & (figures.list_levels is None)
    is_lumpy = sold & exceeds(variance, mean**2) & by_service_level & ~notes.has("spikes")
    is_lumpy &= ~rate.whole | exceeds(variance, LUMPY_OVER_POISSON * mean)
    lumpy = "one large sale can exceed the level; consider a fill rate."
    notes.remark(
        is_lumpy, f"Lumpy demand: {lumpy}", kind="lumpy", if_most=f"demand is lumpy: {lumpy}"
    )
    slow = "one unit more or less changes the service a lot."
    notes.remark(
        sold & rate.whole & exceeds(np.ones_like(mean), mean),
        f"Slow mover: {slow}",
        kind="slow mover",
        if_most=f"under one unit sells in a review period, so {slow}",
    )
    is_below_average = sold & exceeds(figures.level - figures.safety_stock, figures.level)
    notes.remark(
        is_below_average & (targets.share >= HIGH_TARGET) & by_service_level,
        "The level is below average demand: sales are so rare that the target is met without them.",
        kind="below average",
    )
