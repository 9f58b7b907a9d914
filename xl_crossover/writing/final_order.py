"""Today's order as the planner has it: ours, with their quantities and notes.

With it go the levels that have moved far since the last Recompute. An export that was misread, or
pasted in part, shows there even if nothing else warns of it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from xl_crossover import layout
from xl_crossover.days import as_date
from xl_crossover.errors import InputError
from xl_crossover.notes import plain
from xl_crossover.planning.plan import Plan, Purchase
from xl_crossover.wording import counted
from xl_crossover.writing.last_time import Entry, Grid, LastTime, as_number, sheet_lines

# A level has moved far if the larger is more than this many times the smaller.
_FAR = 1.3
# A slow mover goes from 1 to 3 on a single sale.
_FEW_UNITS = 2
# A figure is named as a cause if it changed by more than this factor.
_NOTABLE = 1.1
_DAYS_IN_WEEK = 7
_TARGETS = {"service level": "service_level", "fill rate": "fill_rate"}


class OrderLine(NamedTuple):
    ours: Purchase
    own_quantity: float | None = None
    note: str = ""
    lapsed_quantity: float | None = None
    is_in_export: bool = True

    @property
    def lapse_in_words(self) -> str:
        if self.lapsed_quantity is None:
            return ""
        cause = "the export has changed" if self.is_in_export else "check the SKU's code"
        return f"Your quantity of {self.lapsed_quantity:.12g} has lapsed: {cause}."

    @property
    def final(self) -> Purchase:
        if self.own_quantity is None:
            return self.ours
        cost = self.ours.unit_cost
        value = None if cost is None else self.own_quantity * cost
        return self.ours._replace(quantity=self.own_quantity, value=value)


class ImportLine(NamedTuple):
    """A line of the file that an ERP imports. The fields' names are its headings."""

    supplier: str
    sku: str
    quantity: float
    unit_cost: float | None
    currency: str
    expected_date: str


class MovedLevel(NamedTuple):
    sku: str
    before: float
    now: float | None  # None if it has lost its level
    causes: dict[str, tuple[float, float]]  # each figure, before and now; the largest change first

    @property
    def cause_in_words(self) -> str:
        if self.now is None:
            return "It has no level now: see its notes on Plan."
        changes = []
        for name, pair in self.causes.items():
            before, now = (f"{part:.4g}%" if name in _TARGETS else _shown(part) for part in pair)
            changes.append(f"{name} from {before} to {now}")
        return "; ".join(changes).capitalize() + "." if changes else "No one figure moved much."

    @property
    def sentence(self) -> str:
        return f"Its level was {_shown(self.before)} at the last Recompute. {self.cause_in_words}"


@dataclass(frozen=True)
class FinalOrder:
    date_line: str
    lines: list[OrderLine]  # the most urgent first; then SKUs that only the planner put on it
    moved: list[MovedLevel]
    skus_gone: int  # from the plan since last time

    @property
    def purchases(self) -> list[Purchase]:
        return [line.final for line in self.lines if line.final.quantity]

    @property
    def news(self) -> str:
        """What has become of the planner's quantities, and of the levels, since last time."""
        kept = sum(line.own_quantity is not None for line in self.lines)
        lapsed = sum(line.lapsed_quantity is not None for line in self.lines)
        counts = {
            "Your quantity has lapsed": lapsed,
            "Your quantity stands": kept,
            "The level has moved far since the last Recompute": len(self.moved),
            "No longer in the export": self.skus_gone,
        }
        return " ".join(f"{text}: {counted(n, 'SKU')}." for text, n in counts.items() if n)


def final_order(plan: Plan, last_time: LastTime) -> FinalOrder:
    date_line = "Undated" if plan.day is None else f"As of {as_date(plan.day).isoformat()}"
    # Order now had no date in format version 2.
    is_same_day = last_time.date_line in (date_line, "")
    lines = {purchase.sku: OrderLine(purchase) for purchase in plan.actions.purchases}
    for sku, entry in last_time.entries.items():
        ours = plan.actions.by_sku.get(sku)
        if ours is None:
            unknown = Purchase(sku, "", "", 0, None, None, None, None)
            lines[sku] = OrderLine(unknown, None, entry.note, entry.quantity, is_in_export=False)
        elif is_same_day and _has_same_stock(entry, ours):
            lines[sku] = OrderLine(ours, entry.quantity, entry.note)
        else:
            lines[sku] = OrderLine(ours, None, entry.note, lapsed_quantity=entry.quantity)
    gone = last_time.plan.keys() - plan.columns["sku"]
    # If all are gone this is other data, as when the template's sample is replaced.
    skus_gone = len(gone) if len(gone) < len(last_time.plan) else 0
    return FinalOrder(date_line, list(lines.values()), _moved_levels(plan, last_time), skus_gone)


def import_lines(order_now: Grid) -> list[ImportLine]:
    """What is to be ordered, from the sheet as it stands, so that the file is what the user saw."""
    lines = []
    for line in sheet_lines(order_now):
        quantity = line.number(layout.YOUR_QUANTITY)
        if quantity is None:
            quantity = line.number("Order quantity")
        if not quantity:
            continue
        if not line.text("Why"):
            raise InputError(
                f"Row {line.row} of {layout.ORDER_NOW.name} lacks what an order line needs. Press"
                " Recompute SKU list, after moving any columns of your own to another sheet."
            )
        supplier, sku = line.text("Supplier"), line.text("SKU")
        cost, currency = line.number("Unit cost"), line.text("Currency")
        lines.append(ImportLine(supplier, sku, quantity, cost, currency, line.text("Expected")))
    return lines


def _has_same_stock(entry: Entry, ours: Purchase) -> bool:
    """If not, the order may have been placed, even though the export bears the same date."""
    pairs = ((getattr(ours, field), shown) for field, shown in entry.stock.items())
    return all(now is not None and math.isclose(now, shown, abs_tol=1e-9) for now, shown in pairs)


def _moved_levels(plan: Plan, last_time: LastTime) -> list[MovedLevel]:
    """The largest move first."""
    moved = []
    for at, sku in enumerate(map(str, plan.columns["sku"])):
        earlier = last_time.plan.get(sku, {})
        before = as_number(earlier.get("base_stock"))
        now = as_number(plan.columns["base_stock"][at])
        if before is not None and _is_far(before, now):
            current = {key: values[at] for key, values in plan.columns.items()}
            causes = _causes(_figures(earlier), _figures(current))
            moved.append(MovedLevel(sku, before, now, causes))
    return sorted(moved, key=lambda level: -_factor(level.before, level.now or 0))


def _is_far(before: float, now: float | None) -> bool:
    if now is None:
        return before > 0
    are_few_units = before % 1 == now % 1 == 0 and abs(now - before) <= _FEW_UNITS
    return _factor(before, now) > _FAR and not are_few_units


def _causes(before: dict[str, float], now: dict[str, float]) -> dict[str, tuple[float, float]]:
    factors = {name: _factor(before[name], now[name]) for name in now if name in before}
    # From 95% to 99% is a large change, for it allows a fifth of the shortage.
    for name in factors.keys() & _TARGETS:
        factors[name] = _factor(100 - before[name], 100 - now[name])
    largest_first = sorted(factors, key=lambda name: -factors[name])
    return {name: (before[name], now[name]) for name in largest_first if factors[name] > _NOTABLE}


def _figures(row: Mapping[str, Any]) -> dict[str, float]:
    """What a level rests on. Demand is by the week, as the review period may have changed too."""

    def number(key: str) -> float:
        value = as_number(row.get(key))
        return math.nan if value is None else value

    weeks = (number("review_days") or math.nan) / _DAYS_IN_WEEK
    # A Plan of format version 1 has no forecast.
    demand = number("demand_forecast" if "demand_forecast" in row else "demand_mean")
    figures = {
        "weekly demand": demand / weeks,
        "spread of weekly demand": number("demand_sd") / math.sqrt(abs(weeks)),
        "days of lead time": number("lead_time_mean_days"),
        "spread of lead time": number("lead_time_sd_days"),
        "review days": number("review_days"),
        **{name: 100 * number(key) for name, key in _TARGETS.items()},
    }
    return {name: value for name, value in figures.items() if not math.isnan(value)}


def _factor(one: float, other: float) -> float:
    """Rounded, so that no verdict turns on float noise."""
    smaller, larger = sorted((round(one, 6), round(other, 6)))
    if smaller == larger:
        return 1
    return round(larger / smaller, 6) if smaller > 0 else math.inf


def _shown(number: float) -> str:
    """A comma between thousands would read as a decimal mark in much of the world."""
    return plain(number).replace(",", "")
