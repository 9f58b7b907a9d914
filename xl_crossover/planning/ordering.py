"""Each SKU's inventory position, and what to do today: order, chase, or use up a surplus.

The position is what will be there to meet demand within the time that the level covers.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xl_crossover.arrays import ROUNDING_ERROR, Bools, Floats, exceeds, reaches
from xl_crossover.core.levels.terms import order_quantity
from xl_crossover.notes import Note
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.plan import (
    Actions,
    OverdueLine,
    Purchase,
    Surplus,
    number_or_none,
    numbers_or_none,
)
from xl_crossover.planning.ragged import Ragged
from xl_crossover.planning.suppliers import supplier_names, supplier_of_lines

# Sums of decimal quantities, such as 0.1 + 0.2, are rounded to this many places.
QUANTITY_DECIMALS = 9
# The level allows for a line that is late by so many sd of the lead time, and due dates are often
# padded by so many days. To leave such a line out would order it twice.
LATE_BY_SDS, PADDED_BY_DAYS = 3, 14
# An order is not overdue on the day after it was expected.
GRACE_DAYS = 1
# "Far above" is a position of more than this many times the most that the plan would order up to.
SURPLUS_FACTOR = 2

NotesBySku = list[tuple[Note, ...]]


@dataclass(frozen=True)
class Stock:
    """An entry per SKU. NaN where it is not known: a blank is never zero."""

    on_hand: Floats  # what can be sold
    expired: Floats
    expiring: Floats  # what will expire unsold within the time covered
    owed: Floats
    on_open_lines: Floats  # NaN if an open line has no quantity
    on_order: Floats  # as stated, or else `on_open_lines`; less `due_later`
    due_later: Floats
    due_just_after: Floats  # due a little after the time covered, and still in `on_order`
    position: Floats
    order: Floats
    days_of_stock: Floats  # how long what is free on the shelf lasts; infinite with no demand

    # An entry per order line.
    is_due_later: Bools
    days_overdue: Floats  # NaN unless it is to be chased

    @property
    def is_known(self) -> Bools:
        return ~np.isnan(self.on_hand)


def study_stock(figures: Figures) -> Stock:
    listed = figures.histories.listed
    whole_units = listed.whole_units
    whole = np.where(np.isnan(whole_units), figures.demand.forecast.whole, whole_units == 1)
    owed = np.nan_to_num(listed.backorders)
    expired, expiring = _unsellable(figures, owed, whole)
    on_hand = (listed.on_hand - expired - expiring).round(QUANTITY_DECIMALS)

    leeway = np.maximum(LATE_BY_SDS * np.sqrt(figures.lead.supply.variance), PADDED_BY_DAYS)
    is_due_after = _is_due_after(figures, figures.cover_days)
    is_due_later = _is_due_after(figures, figures.cover_days + leeway)
    in_time = _on_lines(figures, figures.orders.lines.on_order & ~is_due_later)
    later, stated = np.nan_to_num(_on_lines(figures, is_due_later)), listed.on_order
    # A stated total may have the later lines in it, or not.
    later_in_stated = np.clip(stated - np.nan_to_num(in_time), 0, later)
    on_order = np.where(np.isnan(stated), in_time, stated - later_in_stated)
    position = (on_hand - owed + on_order).round(QUANTITY_DECIMALS)

    order = np.where(figures.has_ended, 0.0, np.nan)
    known = figures.planned & ~np.isnan(position)
    if known.any():
        terms = figures.reorder_point, position, listed.minimum_order, listed.pack_size, whole
        order[known] = order_quantity(*(term[known] for term in terms))

    free, daily = on_hand - owed, figures.demand.forecast.mean
    days_of_stock = np.divide(
        np.maximum(free, 0), daily, out=np.where(free < 0, 0, np.inf), where=daily > 0
    ).round(6)
    return Stock(
        on_hand=on_hand,
        expired=expired,
        expiring=expiring,
        owed=owed,
        on_open_lines=in_time + later,
        on_order=on_order,
        due_later=later,
        due_just_after=_on_lines(figures, is_due_after & ~is_due_later),
        position=position,
        order=order,
        days_of_stock=days_of_stock,
        is_due_later=is_due_later,
        days_overdue=_days_overdue(figures, days_of_stock),
    )


def _unsellable(figures: Figures, owed: Floats, whole: Bools) -> tuple[Floats, Floats]:
    """What has expired, and what will before it is sold, if the earliest lot goes first."""
    lots, sku_count = figures.histories.lots, owed.size
    if lots is None or not lots.sku.size:
        return np.zeros(sku_count), np.zeros(sku_count)
    earliest_first = np.lexsort((lots.expires, lots.sku))
    sku, quantity = lots.sku[earliest_first], lots.quantity[earliest_first]
    days_left = lots.expires[earliest_first] - figures.start_day
    rows, is_good = Ragged.of(sku, sku_count), days_left >= 0
    expired = rows.sum(quantity * ~is_good)

    # What must be sold by each lot's last day, against what can be.
    running = np.cumsum(quantity * is_good)
    to_sell = running - np.append(0, running)[rows.starts][sku]
    sold = owed[sku] + figures.demand_ahead.units(sku, days_left)
    sold = np.where(whole[sku], np.floor(sold * (1 + ROUNDING_ERROR)), sold)
    is_soon = is_good & reaches(figures.cover_days[sku], days_left)
    expiring = rows.max(np.where(is_soon, np.fmax(to_sell - sold, 0), 0))

    on_shelf = np.fmax(figures.histories.listed.on_hand, 0)
    expired = np.clip(expired, 0, on_shelf)
    return expired, np.minimum(expiring, on_shelf - expired).round(6)


def _is_due_after(figures: Figures, days_ahead: Floats) -> Bools:
    lines = figures.histories.orders
    if lines.due is None:
        return np.zeros(lines.sku.size, bool)
    last_day = figures.start_day + days_ahead[lines.sku]
    return figures.orders.lines.on_order & exceeds(lines.due, last_day)


def _on_lines(figures: Figures, counted: Bools) -> Floats:
    lines = figures.histories.orders
    total = np.bincount(lines.sku[counted], _quantities(figures)[counted], figures.review_days.size)
    return total.astype(float).round(QUANTITY_DECIMALS)


def _quantities(figures: Figures) -> Floats:
    lines = figures.histories.orders
    return np.full(lines.sku.size, np.nan) if lines.quantity is None else lines.quantity


def _days_overdue(figures: Figures, days_of_stock: Floats) -> Floats:
    """Of open lines past the mean lead time and any due date, if stock may not last.

    A line that is late is taken to need as long again as it is late, and stock must then last
    until the next review.
    """
    lines, states = figures.histories.orders, figures.orders.lines
    days_late = states.days - figures.lead.shown.mean[lines.sku]
    if lines.due is not None:
        days_late = np.fmin(days_late, figures.start_day - lines.due)
    runs_out = exceeds(days_late + figures.review_days[lines.sku], days_of_stock[lines.sku])
    has_stock_figure = ~np.isnan(figures.histories.listed.on_hand)
    is_wanted = states.on_order & (has_stock_figure & ~figures.has_ended)[lines.sku]
    return np.where(is_wanted & exceeds(days_late, GRACE_DAYS) & runs_out, days_late, np.nan)


def by_importance(figures: Figures, stock: Stock) -> list[int]:
    """Those to order, the first to run out first; then by the money, or the units, in the level."""
    points = figures.reorder_point
    share_in_hand = stock.position / np.where(points > 0, points, 1)
    money = np.nan_to_num(figures.level * figures.histories.listed.unit_cost)
    units = np.nan_to_num(figures.level, nan=-1)
    to_order = _sorted(figures, stock.order > 0, stock.days_of_stock, share_in_hand)
    return to_order + _sorted(figures, ~(stock.order > 0), -money, -units)


def list_actions(
    figures: Figures, stock: Stock, ranking: list[int], notes: NotesBySku, reasons: NotesBySku
) -> Actions:
    """`ranking` is the SKUs' order of importance."""
    purchases = _purchases(figures, stock, notes, reasons)
    return Actions(
        skus_with_stock=int(stock.is_known.sum()),
        purchases=[purchases[sku] for sku in ranking if purchases[sku].quantity],
        overdue=_overdue_lines(figures, stock, purchases),
        surpluses=_surpluses(figures, stock, purchases),
        by_sku={purchase.sku: purchase for purchase in purchases},
    )


def _purchases(
    figures: Figures, stock: Stock, notes: NotesBySku, reasons: NotesBySku
) -> list[Purchase]:
    """One for each SKU, whether or not it needs an order."""
    listed = figures.histories.listed
    numbers = {
        "quantity": np.nan_to_num(stock.order),
        "value": stock.order * listed.unit_cost,
        "position": stock.position,
        "reorder_point": figures.reorder_point,
        "days_of_stock": stock.days_of_stock,
        "on_hand": stock.on_hand,
        "on_order": stock.on_order,
        "owed": stock.owed,
        "forecast": figures.demand_forecast,
        "minimum": listed.minimum_order,
        "pack": listed.pack_size,
        "unit_cost": listed.unit_cost,
        "expected": (figures.day or np.nan) + np.rint(figures.lead.supply.mean.round(6)),
    }
    columns: dict[str, list[Any]] = {
        "sku": figures.histories.skus,
        "description": listed.description,
        "supplier": supplier_names(figures, figures.suppliers.of_sku),
        "currency": listed.currency,
        "reasons": reasons,
        "notes": notes,
    }
    columns |= {name: numbers_or_none(array) for name, array in numbers.items()}
    return [Purchase(*row) for row in zip(*map(columns.__getitem__, Purchase._fields), strict=True)]


def _overdue_lines(figures: Figures, stock: Stock, purchases: list[Purchase]) -> list[OverdueLine]:
    """Those of the SKU that runs out first come first."""
    lines, late = figures.histories.orders, np.flatnonzero(stock.days_overdue > 0)
    skus, days_late = lines.sku[late], stock.days_overdue[late].round(6)
    names = np.array([purchases[sku].sku for sku in skus], object)
    suppliers = supplier_names(figures, supplier_of_lines(figures, late))
    quantities = numbers_or_none(_quantities(figures)[late])
    rows, ordered = lines.row[late].tolist(), lines.ordered[late].tolist()
    overdue = []
    for at in np.lexsort((names, -days_late, stock.days_of_stock[skus])).tolist():
        item, row = purchases[skus[at]], rows[at]
        item = item if item.supplier == suppliers[at] else item._replace(supplier=suppliers[at])
        place = lines.open_order_numbers.get(row, ""), lines.source, row
        overdue.append(OverdueLine(item, *place, ordered[at], quantities[at], float(days_late[at])))
    return overdue


def _surpluses(figures: Figures, stock: Stock, purchases: list[Purchase]) -> list[Surplus]:
    listed = figures.histories.listed
    batch = np.nan_to_num(listed.minimum_order) + np.nan_to_num(listed.pack_size)
    highest = np.maximum(figures.level, figures.reorder_point + batch)
    excess = stock.position - figures.level
    value, daily = excess * listed.unit_cost, figures.demand.forecast.mean
    days_to_use = excess / np.where(daily > 0, daily, np.nan)
    far_above = exceeds(stock.position, SURPLUS_FACTOR * highest)
    never_used_up = np.isnan(days_to_use)
    largest_first = -np.nan_to_num(value), -np.where(never_used_up, np.inf, days_to_use)
    return [
        Surplus(
            item=purchases[sku],
            base_stock=float(figures.level[sku]),
            excess=round(float(excess[sku]), QUANTITY_DECIMALS),
            value=number_or_none(value[sku]),
            days_to_use=number_or_none(days_to_use[sku]),
            currency=listed.currency[sku],
        )
        for sku in _sorted(figures, far_above, *largest_first)
    ]


def _sorted(figures: Figures, which: Bools, *keys: Floats) -> list[int]:
    """The SKUs in `which` by each key in turn, and then by name."""
    by_name = figures.by_name(which)
    rounded = [key[by_name].round(6) for key in reversed(keys)]
    return by_name[np.lexsort(rounded)].tolist()
