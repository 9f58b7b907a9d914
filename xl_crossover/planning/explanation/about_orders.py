"""What to say of a SKU's orders and lead times."""

from datetime import date

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints, exceeds, reaches
from xl_crossover.core.series import FEWEST_FOR_SPREAD, find_shift
from xl_crossover.core.supplier.supply import ENOUGH_ORDERS
from xl_crossover.days import as_date, day_of
from xl_crossover.planning.explanation.notes import Notes
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.suppliers import supplier_names
from xl_crossover.settings import both_names
from xl_crossover.wording import counted

MANY_ZERO_DAY = 0.2
# A lead time is extreme if it is both this many times the typical one, and this many days longer.
EXTREME_FACTOR, EXTREME_EXTRA_DAYS = 5, 90
# It matters if by itself it adds this share to the mean.
SWAYS_THE_MEAN = 0.25
_ROWS_NAMED = 5


def explain(notes: Notes, figures: Figures) -> None:
    if figures.orders.dated:
        _explain_as_of(notes, figures)
    _explain_odd_lead_times(notes, figures)
    _explain_supplier(notes, figures)
    _explain_thin_history(notes, figures)
    _explain_independence(notes, figures)
    _explain_parts(notes, figures)


def lines_per_sku(figures: Figures, where: Bools | Ints) -> Ints:
    return np.bincount(figures.histories.orders.sku[where], minlength=figures.planned.size)


def _explain_as_of(notes: Notes, figures: Figures) -> None:
    lines, states = figures.histories.orders, figures.orders.lines
    as_of = figures.orders.as_of[0]
    day = str(as_date(min(as_of, day_of(date.max))))
    dead = lines_per_sku(figures, states.dead)
    notes.ask(
        dead > 0,
        "Close or chase {} of its open lines, so overdue that they look dead. They were left "
        "out, and not counted as on order.",
        dead,
        kind="dead lines",
    )
    if states.on_order.any():
        notes.remark_on_plan(
            "An open order counts as taking at least as long as it had by {}.",
            day,
            kind="open orders aged",
        )
    if figures.histories.settings.as_of is not None:
        return

    cure = f"Correct the dates, or give the day of the export with {both_names('as_of')}."
    if states.ahead.any():
        notes.warn_of_plan(
            "{} ordered after {}, which is taken as the day of the export, and so left out of the "
            "history. An open one is still on order. " + cure,
            *(_named(figures, states.ahead), day),
            kind="ordered ahead",
        )
        ahead = lines_per_sku(figures, states.ahead)
        text = "Check the lines ordered after {}, and so left out of its history: {}."
        notes.ask(ahead > 0, text, day, ahead, kind="ordered ahead")
    has_receipt = ~np.isnan(lines.lead_time) & ~states.ahead
    if (not_yet := has_receipt & states.open).any():
        text = "{} dated as received in the future, and so counted as open."
        notes.warn_of_plan(text, _named(figures, not_yet), kind="received ahead")
    late = has_receipt & ~states.open & (lines.ordered + lines.lead_time > as_of)
    if late.any() and states.on_order.any():
        notes.remark_on_plan(
            "{} received long after all else, which ends on {}. Such a receipt counts, but does "
            "not age the open orders. " + cure,
            *(_named(figures, late), day),
            kind="stray receipt",
        )


def _named(figures: Figures, where: Bools) -> str:
    """Such as "2 lines of orders.csv (rows 7, 9) are"."""
    lines = figures.histories.orders
    rows = np.unique(lines.row[where]).tolist()
    shown = ", ".join(map(str, rows[:_ROWS_NAMED])) + (" and more" if rows[_ROWS_NAMED:] else "")
    row, verb = ("row", "is") if len(rows) == 1 else ("rows", "are")
    return f"{counted(len(rows), 'line')} of {lines.source} ({row} {shown}) {verb}"


def _explain_odd_lead_times(notes: Notes, figures: Figures) -> None:
    orders, received = figures.orders, figures.lead.received
    deliveries, arrived = orders.deliveries, ~orders.open
    zero_day = deliveries.sum(np.where(arrived & (orders.lead_time == 0), orders.share, 0))
    zero_day_share = zero_day / np.where(received > 0, received, np.nan)
    keyed_in = "If they were keyed in on delivery, they took longer, and the level is too low."
    notes.warn(
        reaches(zero_day_share, MANY_ZERO_DAY),
        f"{{}}% of orders have a zero-day lead time. {keyed_in}",
        100 * zero_day_share,
        kind="zero-day lead times",
        if_most=f"many orders have a zero-day lead time. {keyed_in}",
    )
    shifts = _lead_time_shifts(figures)
    notes.warn(
        ~np.isnan(shifts[0]) & ~figures.lead.has_moved,
        "the lead time has shifted from about {} to {} days; try a look-back window.",
        *shifts,
        kind="lead time shifted",
        if_most=f"the lead time has shifted. Try {both_names('look_back_days')}.",
    )
    days = np.where(arrived, orders.lead_time, np.nan)
    typical, longest = deliveries.median(days), deliveries.max(np.nan_to_num(days))
    is_extreme = longest > np.maximum(EXTREME_FACTOR * typical, typical + EXTREME_EXTRA_DAYS)
    matters = exceeds(longest - typical, SWAYS_THE_MEAN * received * typical)
    text = "lead time of {} days, against a typical {}, is counted; check its dates."
    notes.warn(
        is_extreme & matters,
        f"a {text}",
        *(longest, typical),
        kind="extreme lead time",
        if_most="a lead time of many times the typical one is counted. Check the dates.",
    )
    notes.remark(is_extreme & ~matters, f"A {text}", longest, typical, kind="extreme lead time")
    oldest_open = deliveries.max(np.where(arrived, 0, orders.lead_time))
    notes.remark(
        (oldest_open > longest) & (received > 0),
        "An order has been open for {} days, longer than any delivery took.",
        oldest_open,
        kind="long open",
    )


def _lead_time_shifts(figures: Figures) -> Floats:
    """Two rows: the mean before a clear shift, and after it."""
    rows = figures.orders.rows
    shifts = np.full((2, rows.counts.size), np.nan)
    if figures.orders.dated:
        for skus, at, real in rows.blocks():
            days = np.where(real, figures.lead_time_of_orders[at], 0)
            shifts[:, skus] = find_shift(days, rows.counts[skus], in_spells=True)
    return shifts


def _explain_supplier(notes: Notes, figures: Figures) -> None:
    lead, suppliers = figures.lead, figures.suppliers
    if not lead.has_several.any():
        return
    names = supplier_names(figures, suppliers.of_sku)
    text = "The lead time is that of {}, who gets the next order. Other suppliers' do not count."
    notes.remark(lead.has_moved, text, names, kind="supplier moved")
    is_pooled = lead.has_several & ~lead.has_moved
    notes.warn(
        is_pooled & suppliers.is_listed,
        "nothing has come from {} yet, so the lead time is that of its earlier suppliers. State "
        "the new one in the SKU list.",
        names,
        kind="supplier untried",
        if_most="nothing has come from its supplier yet. State the lead time in the SKU list.",
    )
    notes.remark(
        is_pooled & ~suppliers.is_listed,
        "The lead times of several suppliers count together. To plan on one, name it in the SKU "
        "list.",
        kind="suppliers pooled",
        if_most="the lead times of several suppliers count together. To plan on one, name it in "
        "the SKU list.",
    )


def _explain_thin_history(notes: Notes, figures: Figures) -> None:
    lead = figures.lead
    notes.remark(
        lead.borrowed > 0,
        "Thin history (orders received: {}), so {} orders of the supplier's other SKUs were "
        "borrowed: planned on {} days, sd {}.",
        *(lead.received, lead.borrowed, lead.supply.mean, np.sqrt(lead.supply.variance)),
        kind="borrowed orders",
    )
    alone = (lead.borrowed == 0) & (lead.received > 0) & (lead.received < ENOUGH_ORDERS)
    no_spread = (lead.received < FEWEST_FOR_SPREAD) & ~lead.has_moved
    notes.remark(
        alone & ~no_spread, "Thin history (orders received: {}).", lead.received, kind="few orders"
    )
    notes.remark(
        alone & no_spread,
        "Thin history (orders received: {}), so the lead time's sd is taken as at least half its "
        "mean.",
        lead.received,
        kind="few orders",
    )


def _explain_independence(notes: Notes, figures: Figures) -> None:
    """Without dates nothing shows whether orders cross, so the other answer is given too."""
    lead = figures.lead
    undated = lead.is_stated | ((lead.received > 0) & (not figures.orders.dated))
    varies = undated & (lead.supply.variance > 0)
    notes.remark(
        lead.is_stated & ~varies,
        "The lead time is as stated, and taken never to vary.",
        kind="stated lead time",
        if_most="the lead time is as stated, and taken never to vary. If it does, the level is "
        "too low: add a column 'Lead time sd', or give order and receipt dates.",
    )
    notes.say_once(
        varies,
        "no dates show whether orders cross, and the paper's formulas take it that they do. If "
        "they arrive in sequence, these levels are too low.",
        kind="crossing assumed",
    )
    if varies.any():
        text = "Lead times are assumed independent; if its orders never cross, it needs {}."
        notes.remark(varies, text, figures.level_in_sequence, kind="crossing assumed")


def _explain_parts(notes: Notes, figures: Figures) -> None:
    orders = figures.orders
    in_parts = orders.parts.first(orders.lead_time) < orders.parts.last(orders.lead_time)
    open_parts = orders.parts.sum(orders.open)
    in_parts |= (open_parts > 0) & (open_parts < orders.parts.counts)
    split = orders.rows.sum(in_parts)
    notes.remark(
        split > 0,
        "Orders delivered in parts, each counted by its quantity: {}.",
        split,
        kind="split deliveries",
        if_most="some orders were delivered in parts, each counted by its quantity.",
    )
    merged = orders.rows.sum((orders.parts.counts > 1) & ~in_parts)
    notes.remark(
        merged > 0,
        "Dates with several lines, counted as one order: {}.",
        merged,
        kind="merged lines",
        if_most="some dates have several lines, which count as one order.",
    )
