"""The totals and sentences that the sheets, the terminal and the ribbon's message share.

Only money of one currency is added up across SKUs: a sum of screws and motors means nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from xl_crossover.planning.plan import Plan, Purchase, Surplus, numbers
from xl_crossover.wording import counted

Line = TypeVar("Line")

FOR_NOW = "These levels are for now. Demand and suppliers change: recompute before each order."
HOW_TO_GET_ORDERS = (
    "To see what to order, add a column On hand to the SKU list (the SKUs sheet, or --skus FILE)."
    " Backorders, On order, Minimum order and Pack size are used too, if you have them."
)
UNKNOWN_SUPPLIER = "Supplier not known"
# The ways of setting levels that the track record compares, by `Outcome.name`.
METHOD_NAMES = {"ours": "Recommended", "textbook": "Textbook", "current": "Today's levels"}
BASELINES = {"textbook": "the textbook", "current": "today's levels"}


class Change(NamedTuple):
    """Stock freed on some SKUs and needed on others."""

    skus: int
    lower: int  # the SKUs whose level is below the baseline's
    higher: int
    freed: float
    needed: float


class Worth(NamedTuple):
    """The value of some SKUs together, of which some may have no unit cost."""

    by_currency: dict[str, float]  # "" is the currency that is not named
    skus_without_cost: int

    @property
    def known(self) -> float | None:
        """None if no SKU has a cost, or if they are in several currencies."""
        return sum(self.by_currency.values()) if len(self.by_currency) == 1 else None


def worth(lines: Sequence[Purchase | Surplus]) -> Worth:
    sums: dict[str, float] = defaultdict(float)
    for line in lines:
        if line.value is not None:
            sums[line.currency] += line.value
    return Worth(sums, sum(line.value is None for line in lines))


def changes(plan: Plan, baseline: str) -> tuple[Change, Change]:
    """Against one of BASELINES: in units, and in money unless that is in several currencies."""
    units = numbers(plan.columns[f"units_freed_vs_{baseline}"])
    money = numbers(plan.columns[f"money_freed_vs_{baseline}"])
    return _change(units), _change([] if has_several_currencies(plan) else money)


def _change(amounts: list[float]) -> Change:
    freed = [amount for amount in amounts if amount > 0]
    needed = [-amount for amount in amounts if amount < 0]
    return Change(len(amounts), len(freed), len(needed), sum(freed), sum(needed))


def has_several_currencies(plan: Plan) -> bool:
    purchases = plan.actions.by_sku.values()
    return len({line.currency for line in purchases if line.unit_cost is not None}) > 1


def grouped(lines: Iterable[Line], key: Callable[[Line], str]) -> dict[str, list[Line]]:
    """The order is kept, so the group of the most urgent SKU comes first."""
    groups: dict[str, list[Line]] = {}
    for line in lines:
        groups.setdefault(key(line), []).append(line)
    return groups


def count_left_out(plan: Plan) -> list[tuple[str, int]]:
    """Each reason for leaving lines out, with their number, the most common first."""
    return Counter(line.reason for line in plan.left_out).most_common()


def planned_headline(plan: Plan) -> str:
    """How many SKUs have a level."""
    skus, planned = len(plan.columns["sku"]), len(numbers(plan.columns["base_stock"]))
    if planned == skus:
        return f"{counted(skus, 'SKU')} planned."
    return f"{planned:,} of {counted(skus, 'SKU')} planned; for the rest, see their notes."


def planned_and_left_out(plan: Plan) -> str:
    return f"{planned_headline(plan)} {counted(len(plan.left_out), 'line')} of input left out."


def order_count(plan: Plan, purchases: Sequence[Purchase]) -> str:
    """With no money in it. That belongs in a cell: only there has it the user's own marks."""
    if not plan.actions.skus_with_stock:
        return "No order quantities, as there are no stock figures."
    if not purchases:
        checked = len(numbers(plan.columns["order_quantity"]))
        return f"Nothing to order now, of {counted(checked, 'SKU')} checked."
    suppliers = {purchase.supplier for purchase in purchases}
    source = "" if "" in suppliers else f" from {counted(len(suppliers), 'supplier')}"
    return f"Order now: {counted(len(purchases), 'SKU')}{source}."


def order_cautions(plan: Plan) -> str:
    """Says how many SKUs the list of orders leaves out, and how many on it have a warning."""
    cautions = []
    unchecked = plan.columns["order_quantity"].count(None)
    if unchecked and plan.actions.skus_with_stock:
        skus = counted(unchecked, "SKU")
        cautions.append(f"Not checked, for want of a stock figure or a level: {skus}.")
    if warned := sum(purchase.has_warning for purchase in plan.actions.purchases):
        cautions.append(f"To order, but with a warning: {counted(warned, 'SKU')}.")
    return " ".join(cautions)
