"""Figures to notes and to a grade of confidence. Nothing here changes a level."""

from collections import Counter, defaultdict

import numpy as np

from xl_crossover.arrays import reaches
from xl_crossover.core.supplier.supply import ENOUGH_ORDERS
from xl_crossover.histories import LeftOut
from xl_crossover.mapping_lines import ReadingStopped
from xl_crossover.notes import Note, Severity
from xl_crossover.planning.explanation import about_demand, about_orders, about_policy, about_stock
from xl_crossover.planning.explanation.about_orders import lines_per_sku
from xl_crossover.planning.explanation.notes import Notes
from xl_crossover.planning.figures import Failure, Figures
from xl_crossover.planning.ordering import Stock
from xl_crossover.planning.plan import CONFIDENCE, TradeOff
from xl_crossover.wording import counted

AMPLE_HISTORY = 24
# Long spells, or a few very large sales, make a long history worth less than this.
AMPLE_FREEDOM = 12
_CAUSES_NAMED = 3
_REASONS = {
    Failure.ENDED: "it is discontinued.",
    Failure.ONE_COST: "give both the holding cost and the backorder cost, or neither.",
    Failure.TARGET_OUT_OF_RANGE: "its target is too near 0% or 100%, or beyond them.",
    Failure.STATED_LEAD_TIME: "no lead time has this mean and sd; check both, and their unit.",
    Failure.NOTHING_ARRIVED: "none of its orders has arrived. State a lead time in the SKU list.",
    Failure.NO_ORDERS: "it has no usable order lines, so its lead time is unknown. State one in "
    "the SKU list.",
    Failure.NO_REVIEW_PERIOD: "set Review days (--review-days); its orders show no period.",
    Failure.HUGE_QUANTITY: "a quantity is above 1E+12; check that the column is not a code or "
    "barcode.",
    Failure.NO_DEMAND: "it has no demand history and no ordered quantities.",
}
_REPLACED = "it is replaced by {}, which takes over its sales, its orders and its stock."
_ONLY_OLD_ORDERS = (
    "no order placed in the look-back window has arrived. Lengthen the window, or state a lead "
    "time in the SKU list."
)


def explain(figures: Figures, stock: Stock, trade_off: TradeOff | None) -> Notes:
    notes = Notes(figures.planned)
    _explain_failures(notes, figures)
    notes.add_from_reading(figures.histories.sku_notes)
    about_policy.explain_amendments(notes, figures)
    about_stock.explain(notes, figures, stock)
    about_demand.explain(notes, figures)
    about_orders.explain(notes, figures)
    about_policy.explain(notes, figures)
    if trade_off:
        about_policy.explain_list_target(notes, figures, trade_off)
    return notes


def confidence_grades(figures: Figures, notes: Notes) -> list[str]:
    """One of CONFIDENCE, by the thinner of the two histories. A warning takes a grade off.

    A stated figure is enough for "medium": it may be right, but nothing here bears it out.
    """
    lead, demand = figures.lead, figures.demand
    enough = (lead.received >= ENOUGH_ORDERS) | lead.is_stated
    enough &= (demand.sales >= about_demand.ENOUGH_SALES) | demand.is_stated
    ample = (lead.received >= AMPLE_HISTORY) & (demand.sales >= AMPLE_HISTORY)
    ample &= reaches(np.minimum(lead.own.freedom, demand.rate.freedom), AMPLE_FREEDOM)
    ample &= ~np.isnan(lead.crossover_rate)
    high, medium, low = map(CONFIDENCE.index, ("high", "medium", "low"))
    grades = np.select([ample, enough], [high, medium], low) + notes.has(Severity.WARNING)
    return np.where(figures.planned, np.take(CONFIDENCE, np.minimum(grades, low)), "").tolist()


def _explain_failures(notes: Notes, figures: Figures) -> None:
    before_window = lines_per_sku(figures, figures.orders.lines.old & ~figures.orders.lines.open)
    for sku in (~figures.planned).nonzero()[0].tolist():
        failure = Failure(figures.failure[sku])
        kind = failure.name.lower().replace("_", " ")
        if sku in figures.successors:
            heir = figures.histories.skus[figures.successors[sku][-1]]
            notes.fail(sku, _REPLACED, heir, kind="replaced")
        elif failure is Failure.IN_READING:
            notes.fail(sku, "{}", figures.histories.sku_faults[sku], kind=kind)
        elif failure in (Failure.NOTHING_ARRIVED, Failure.NO_ORDERS) and before_window[sku]:
            notes.fail(sku, _ONLY_OLD_ORDERS, kind="only old orders")
        else:
            notes.fail(sku, _REASONS[failure], kind=kind)


def refuse_empty_plan(figures: Figures, notes: list[tuple[Note, ...]]) -> None:
    """A plan with no level would read as if there were nothing to order."""
    if figures.planned.any() or figures.has_ended.all():
        return
    skus_by_cause = defaultdict(list)
    for sku, (failure, *_) in zip(figures.histories.skus, notes, strict=True):
        skus_by_cause[failure.sentence].append(sku)
    commonest = sorted(skus_by_cause.items(), key=lambda entry: -len(entry[1]))[:_CAUSES_NAMED]
    causes = [
        f"{first}{f' and {len(others):,} more' if others else ''}: {cause}"
        for cause, (first, *others) in commonest
    ]
    reasons = Counter(line.reason for line in figures.histories.left_out).most_common(1)
    left_out = [f"{counted(lines, 'line')} left out: {reason}." for reason, lines in reasons]
    message = "\n".join(["No SKU can be planned.", *causes, *left_out, *figures.histories.warnings])
    raise ReadingStopped(message, figures.histories.mapping)


def lines_left_out(figures: Figures) -> list[LeftOut]:
    lines, states, skus = figures.histories.orders, figures.orders.lines, figures.histories.skus
    causes = {
        "ordered after the as-of date": states.ahead,
        "ordered before the look-back window": states.old,
        "open for so long that it looks dead": states.dead & ~states.old,
    }
    if not figures.orders.dated:
        causes = {"no lead time": states.dead}
    return [
        LeftOut(lines.source, row, skus[sku], reason)
        for reason, where in causes.items()
        for row, sku in zip(lines.row[where].tolist(), lines.sku[where].tolist(), strict=True)
    ]
