"""What to say of a SKU's stock, and of what is on order."""

import numpy as np

from xl_crossover import days
from xl_crossover.arrays import exceeds, reaches
from xl_crossover.planning.demand import STALE_DAYS
from xl_crossover.planning.explanation.about_orders import lines_per_sku
from xl_crossover.planning.explanation.notes import Notes
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.ordering import Stock
from xl_crossover.planning.suppliers import WORTHWHILE_CROSSING
from xl_crossover.wording import counted

# Two figures for what is on order agree if they differ by less than this share, as by rounding.
AGREE_WITHIN = 0.001
# The textbook's level is worth a word if ours is below this share of it.
WELL_BELOW_TEXTBOOK = 0.9

_MAY_HAVE_ARRIVED = (
    "long before the sales. Open lines may have arrived since, and then count twice. Export newer "
    "orders."
)


def explain(notes: Notes, figures: Figures, stock: Stock) -> None:
    if len(figures.currencies) > 1:
        notes.remark_on_plan(
            "Unit costs are in several currencies ({}). Money is never added across them, so "
            "totals for the whole list are left blank.",
            ", ".join(figures.currencies),
            kind="several currencies",
        )
    if not stock.is_known.any():
        return
    _explain_what_cannot_serve(notes, figures, stock)
    _explain_reorder_point(notes, figures)
    to_chase = lines_per_sku(figures, stock.days_overdue > 0)
    days_left = np.where(to_chase, stock.days_of_stock, 0)
    notes.ask(
        to_chase > 0,
        "Chase {}: stock on hand lasts {}.",
        [counted(lines, "overdue line") for lines in to_chase.tolist()],
        [counted(round(left), "day") for left in days_left.tolist()],
        kind="chase",
    )
    notes.ask(
        stock.is_known & np.isnan(stock.on_order),
        "No order quantity, as an open line has no quantity. Fill it in, or state On order.",
        kind="open line without quantity",
    )
    notes.remark(
        ~stock.is_known & ~notes.has("no order quantity"),
        "No order quantity, as it has no stock figure.",
        if_most="there is no stock figure, and so no order quantity.",
        kind="no stock figure",
    )
    _explain_empty_shelves(notes, figures, stock)
    _explain_on_order(notes, figures, stock)
    if figures.orders.dated:
        _explain_other_days(notes, figures, stock)


def _explain_what_cannot_serve(notes: Notes, figures: Figures, stock: Stock) -> None:
    for units, clause, kind in (
        (stock.expired, "{} in stock have expired and do not count", "expired"),
        (stock.expiring, "{} in stock will expire unsold and do not count", "expiring"),
        (stock.due_just_after, "{} on order count, though due after the time covered", "due late"),
    ):
        notes.give_reason(stock.is_known & (units > 0), clause, units, kind=kind)
    lines, later = figures.histories.orders, stock.is_due_later
    if lines.due is not None and later.any():
        first_due = np.full(figures.planned.size, np.inf)
        np.minimum.at(first_due, lines.sku[later], lines.due[later])
        notes.give_reason(
            stock.is_known & (stock.due_later > 0),
            "{} more on order are not due before {}, too late to count",
            stock.due_later,
            [str(days.as_date(day)) if day < np.inf else "" for day in first_due],
            kind="due later",
        )
    drafted = figures.histories.listed.drafted
    is_drafted = (stock.order > 0) & (drafted > 0)
    covers = reaches(drafted, figures.reorder_point - stock.position)
    for where, clause in (
        (covers, "a draft order of {} would cover the gap, so place only one of the two"),
        (~covers, "a draft order of {} would cover part of the gap, and is not counted"),
    ):
        notes.give_reason(is_drafted & where, clause, drafted, kind="drafted")
    notes.ask(
        figures.has_ended & (stock.on_open_lines > 0),
        "It still has {} on order: cancel what you will not sell.",
        stock.on_open_lines,
        kind="ended with open lines",
    )


def _explain_reorder_point(notes: Notes, figures: Figures) -> None:
    """In a word, for the order's reason. The notes have the figures."""
    demand, supply = figures.demand, figures.lead.supply
    is_usual = (demand.change == 1) & (demand.season == 1)
    is_usual &= demand.forecast.mean == figures.unadjusted_forecast
    crosses = exceeds(WORTHWHILE_CROSSING * supply.order_variance, supply.effective_variance)
    crosses &= figures.lead.crossover_rate > 0
    is_lower = exceeds(WELL_BELOW_TEXTBOOK * figures.textbook, figures.level)
    for where, clause, kind in (
        (demand.change > 1, "demand has risen", "risen"),
        (demand.change < 1, "demand has fallen", "fallen"),
        (demand.season > 1, "its busy season is allowed for", "busy season"),
        (demand.season < 1, "its quiet season is allowed for", "quiet season"),
        (
            is_usual & crosses & is_lower,
            "its orders overtake each other, so it needs less than the textbook says",
            "crossing",
        ),
    ):
        notes.give_reason(where & figures.planned, clause, kind=kind, is_noted=False)


def _explain_empty_shelves(notes: Notes, figures: Figures, stock: Stock) -> None:
    is_negative, has_backorders = stock.on_hand < 0, figures.histories.listed.backorders > 0
    notes.remark(
        is_negative & ~has_backorders,
        "Stock on hand is negative, and counts as owed.",
        kind="negative stock",
    )
    notes.warn(
        is_negative & has_backorders,
        "stock on hand is negative and there are backorders too. Both count as owed: if they are "
        "the same units, the order is too large.",
        kind="owed twice",
    )
    demand = figures.demand
    has_fallen = (demand.change < 1) | (demand.recent_rate < demand.forecast.mean)
    notes.warn(
        figures.planned & has_fallen & (stock.on_hand <= 0),
        "there is no stock, so sales may have fallen for want of it. If customers still ask, the "
        "level and the order are too low.",
        kind="empty shelf",
    )


def _explain_other_days(notes: Notes, figures: Figures, stock: Stock) -> None:
    """A position adds the stock to the open lines, so both must be of one day."""
    histories, orders = figures.histories, figures.orders
    lines, as_of = histories.orders, orders.as_of[0]
    from_lines = stock.is_known & np.isnan(histories.listed.on_order)
    if histories.settings.as_of is not None:
        # A receipt dated in the future is a promise, and has moved no stock.
        received = lines.ordered + lines.lead_time
        came_since = orders.lines.open & (received <= days.today())
        moved_since = lines_per_sku(figures, came_since | orders.lines.ahead)
        same_day = "Unless On hand is of that day too, the position and the order are wrong."
        notes.warn(
            from_lines & (moved_since > 0),
            f"lines were ordered or received after the as-of date: {{}}. {same_day}",
            moved_since,
            kind="moved since as-of",
            if_most=f"lines were ordered or received after the as-of date. {same_day}",
        )
    elif histories.demand is not None and histories.demand.edges.size > 1:
        last_period_start = histories.demand.edges[-2]
        is_older = last_period_start - as_of > STALE_DAYS
        notes.warn(
            from_lines & is_older & (stock.on_open_lines > 0),
            f"the orders end on {{}}, {_MAY_HAVE_ARRIVED}",
            str(days.as_date(as_of)),
            kind="stale orders",
            if_most=f"the orders end {_MAY_HAVE_ARRIVED}",
        )


def _explain_on_order(notes: Notes, figures: Figures, stock: Stock) -> None:
    stated, orders = figures.histories.listed.on_order, figures.orders
    if orders.lines.on_order.any():
        without_later = stock.on_open_lines - stock.due_later
        difference = np.minimum(abs(stated - stock.on_open_lines), abs(stated - without_later))
        notes.warn(
            stock.is_known & exceeds(difference, AGREE_WITHIN * np.maximum(stated, 0)),
            "On order is stated as {}, which was used, but its open lines come to {}.",
            stated,
            stock.on_open_lines,
            kind="on order differs",
            if_most="the stated On order, which was used, differs from the open order lines.",
        )
    elif np.isnan(stated).all():
        notes.warn_of_plan(
            "Nothing is counted as on order, for there is no live open order line and no On order "
            "column. If orders are on the way, add them, or they will be ordered again.",
            kind="nothing on order",
        )
    elif orders.dated and (stated > 0).any():
        notes.warn_of_plan(
            "On order is stated, and was used, but the orders have no open line. Export open "
            "orders too: without them the slowest are missing, and levels come out too low.",
            kind="no open lines",
        )
