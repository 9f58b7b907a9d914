"""The sums and counts that both summaries show."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from xl_crossover.planning.plan import Plan
from xl_crossover.wording import counted

Baseline = Literal["textbook", "current"]

BASELINES: dict[Baseline, str] = {"textbook": "the textbook", "current": "today's levels"}


class Change(NamedTuple):
    """Stock freed on some SKUs and needed on others, in units or in money."""

    skus: int
    freed: float
    needed: float

    @property
    def net(self) -> float:
        return self.freed - self.needed


def change(plan: Plan, measure: Literal["units", "money"], baseline: Baseline) -> Change:
    amounts = numbers(plan.columns[f"{measure}_freed_vs_{baseline}"])
    return Change(
        skus=len(amounts),
        freed=sum(amount for amount in amounts if amount > 0),
        needed=sum(-amount for amount in amounts if amount < 0),
    )


def headline(plan: Plan) -> str:
    """How many SKUs have a level."""
    skus, planned = len(plan.columns["sku"]), len(numbers(plan.columns["base_stock"]))
    if planned == skus:
        return f"{counted(skus, 'SKU')} planned."
    return f"{planned:,} of {counted(skus, 'SKU')} planned; for the rest, see their notes."


def outcome(plan: Plan) -> str:
    return f"{headline(plan)} {counted(len(plan.left_out), 'line')} of input left out."


def count_left_out(plan: Plan) -> list[tuple[str, int]]:
    """Each reason for leaving lines out, with their number, the most common first."""
    return Counter(line.reason for line in plan.left_out).most_common()


def numbers(values: Iterable[Any]) -> list[float]:
    """The entries of a numeric column that are not blank."""
    return [value for value in values if value is not None]


def shortened(name: str, length: int) -> str:
    """Long names of similar items tend to differ at the end, so the middle goes."""
    return name if len(name) <= length else f"{name[: length - 15]}...{name[-12:]}"
