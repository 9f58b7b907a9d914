"""What to say of the planner's choices: targets, review periods, successors and adjustments."""

import numpy as np

from xl_crossover.arrays import Bools, Ints, exceeds
from xl_crossover.days import as_date
from xl_crossover.histories import Adjustment
from xl_crossover.planning.amendments import CHANGES_AHEAD, adjustments_of
from xl_crossover.planning.explanation.notes import Notes
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.plan import TradeOff
from xl_crossover.planning.policy import USUAL_REVIEW_DAYS, ReviewSource
from xl_crossover.wording import counted

# Orders are irregular if over a quarter of their gaps miss the review period by more than half.
OFF_BEAT_BY, MANY_OFF_BEAT = 0.5, 0.25
# A budget is spent if the stock is worth at least this share of it.
SPENT = 0.99
# A minimum order that lasts this share of the gap between orders is probably the cause of the gap.
FILLS_THE_GAP = 0.75

_SET_IT = "Set Review days (--review-days) to how often you really order."
_GUESSES = {
    ReviewSource.FIRMS_GAP: "how often the firm orders, as a minimum or pack spaces out its orders",
    ReviewSource.OTHERS_GAP: "the other SKUs' typical gap between orders",
    ReviewSource.DEMAND_PERIOD: "the period in which demand is given",
    ReviewSource.A_WEEK: "a week, as no orders show a gap",
}
_CLAUSES = {
    "extra demand": "your extra demand of {} from {} is counted for the days covered",
    "demand factor": "your demand factor of {} from {} is applied",
    "forecast": "your forecast of {} from {} is used",
}


def explain(notes: Notes, figures: Figures) -> None:
    targets, review = figures.targets, figures.review
    notes.remark(
        targets.overrules & targets.is_from_costs,
        "The costs set the target.",
        kind="costs set target",
    )
    notes.remark(
        targets.overrules & targets.is_fill_rate,
        "The fill rate is the target, not the service level.",
        kind="fill rate is target",
    )
    notes.remark(
        review.source == ReviewSource.OWN_GAP,
        "Review days ({}) is its typical gap between orders.",
        review.days,
        kind="review from gap",
        if_most=f"the review period is the SKU's typical gap between orders. {_SET_IT}",
    )
    _explain_gaps_from_batches(notes, figures)
    notes.say_once(
        (figures.reorder_point < figures.level) & ~targets.is_fill_rate,
        "a minimum or pack makes orders rarer than reviews. The service level is then the share "
        "of review periods with no shortage. Counted per delivery, it is lower.",
        kind="service per period",
    )
    for source, guess in _GUESSES.items():
        notes.remark(
            review.source == source,
            f"Review days ({{}}) is a guess: {guess}.",
            review.days,
            kind="review guessed",
            if_most=f"the review period is a guess: {guess}. {_SET_IT}",
        )
    orders = figures.orders
    beats = orders.gap / figures.review_days.repeat(orders.rows.counts)
    off_beat = orders.rows.sum(exceeds(np.abs(beats - 1), OFF_BEAT_BY))
    is_irregular = orders.dated & (off_beat > MANY_OFF_BEAT * np.maximum(orders.rows.counts - 1, 0))
    notes.remark(
        is_irregular & ~(figures.reorder_point < figures.level),
        "Past orders were at other intervals; this level needs its Review days of {}.",
        review.days,
        kind="irregular orders",
        if_most="past orders were at other intervals than the review period. A level holds only "
        "if the SKU is reviewed as often as its Review days say.",
    )


def _explain_gaps_from_batches(notes: Notes, figures: Figures) -> None:
    listed, review = figures.histories.listed, figures.review
    batch = np.fmax(listed.minimum_order, listed.pack_size)
    is_long_gap = (review.source == ReviewSource.OWN_GAP) & (review.days > USUAL_REVIEW_DAYS)
    text = (
        "reviews are taken to be as rare as past orders, which the minimum order or the pack may "
        f"explain. If you look more often, the reorder point is too high. {_SET_IT}"
    )
    fills_the_gap = exceeds(batch, FILLS_THE_GAP * figures.demand_forecast)
    notes.warn(is_long_gap & fills_the_gap, text, kind="review from batches")


def explain_list_target(notes: Notes, figures: Figures, trade_off: TradeOff) -> None:
    ours, usual = trade_off.ours, trade_off.one_target
    notes.remark_on_plan(
        "Under the list's target, stock worth {} fills {}% of lines and {}% of sales by value. "
        "Under one target for all, stock worth {} fills {}% and {}%.",
        *(ours.stock_value, 100 * ours.line_fill_rate, 100 * ours.value_fill_rate),
        *(usual.stock_value, 100 * usual.line_fill_rate, 100 * usual.value_fill_rate),
        kind="list target",
    )
    is_open = figures.planned & ~figures.has_own_target
    has_cost = figures.histories.listed.unit_cost > 0
    notes.remark(
        is_open & ~has_cost,
        "It has no unit cost, so it gets the ordinary target, and its stock is in no total.",
        kind="no cost for list target",
    )
    budget = figures.histories.settings.stock_budget
    if not (is_open & has_cost).any():
        notes.warn_of_plan(
            "The list's target changes nothing, as every SKU with a unit cost has a target of its "
            "own. Clear those in the SKU list.",
            kind="list target unused",
        )
    elif budget is not None and ours.stock_value < SPENT * budget:
        notes.remark_on_plan(
            "{} of the budget is left, as it buys nothing that would fill more lines.",
            budget - ours.stock_value,
            kind="budget left",
        )
    is_chosen = is_open & has_cost & (figures.demand.forecast.mean > 0)
    is_stocked = figures.reorder_point > 0
    notes.give_reason(
        is_chosen & ~is_stocked,
        "under the list's target it is ordered only when it is owed",
        kind="not stocked",
    )
    notes.give_reason(
        is_chosen & is_stocked,
        "the list's target gives it a service level of {}%",
        [f"{share:g}" for share in np.floor(1000 * figures.targets.share + 1e-6) / 10],
        kind="list target",
        is_noted=False,
    )


def explain_amendments(notes: Notes, figures: Figures) -> None:
    histories = figures.histories
    if figures.successors:
        _explain_heirs(notes, figures)
    for row, skus in adjustments_of(histories, *CHANGES_AHEAD):
        if row.sku and skus[0] in figures.successors:
            every, heir = np.arange(figures.planned.size), figures.successors[skus[0]][-1]
            notes.warn(
                (every == heir) & _falls_in_cover(figures, row, every),
                "your {} for {} is not used, as that item is replaced. Enter it for this one.",
                *(row.change, row.sku),
                kind="adjustment of replaced item",
                if_most="a forecast or factor for an item that it replaces is not used. Enter it "
                "anew.",
            )
        else:
            moved, amount = skus[_falls_in_cover(figures, row, skus)], f"{row.amount:.12g}"
            notes.give_reason(moved, _CLAUSES[row.change], amount, _when(row), kind=row.change)
    has_history = figures.planned & ~figures.demand.is_stated
    for row, skus in adjustments_of(histories, "ignore history"):
        if row.first_day <= figures.start_day:
            clause = "demand from {} is ignored"
            notes.give_reason(skus[has_history[skus]], clause, _when(row), kind=row.change)
    if figures.day is None and (histories.adjustments or histories.lots):
        notes.remark_on_plan(
            "No order or sale has a date, so expiry dates and adjustments count from today.",
            kind="counted from today",
        )


def _falls_in_cover(figures: Figures, row: Adjustment, skus: Ints) -> Bools:
    has_begun = exceeds(figures.cover_days[skus], row.first_day - 1 - figures.start_day)
    return figures.planned[skus] & has_begun & (row.last_day > figures.start_day)


def _when(row: Adjustment) -> str:
    note = f" ({row.note})" if row.note else ""
    return f"{as_date(row.first_day)} to {as_date(row.last_day)}{note}"


def _explain_heirs(notes: Notes, figures: Figures) -> None:
    skus = figures.histories.skus
    replaced: list[list[str]] = [[] for _ in skus]
    for sku, (*_, heir) in figures.successors.items():
        replaced[heir].append(skus[sku])
    is_heir = np.array([bool(own) for own in replaced]) & figures.planned
    notes.give_reason(
        is_heir,
        "it takes over the sales, orders and stock of {}",
        [", ".join(own) for own in replaced],
        kind="heir",
    )
    lacks_stock = np.isnan(figures.histories.listed.on_hand)
    unordered = np.flatnonzero(is_heir & lacks_stock)
    if unordered.size and not lacks_stock.all():
        notes.warn_of_plan(
            "A successor with no stock figure gets no order, and nor does the item it replaces: "
            "{}, such as {}. Give its stock on hand, even if that is 0.",
            counted(unordered.size, "SKU"),
            skus[unordered[0]],
            kind="heir without stock",
        )
