"""How levels would have fared on the planner's own history, and above all when we lose.

`trial.py` works the record out. Nothing here changes a level.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from xl_crossover.days import as_date
from xl_crossover.wording import counted

RECOMPUTE_EVERY_DAYS = 28
# Added to every cost, so that two which are nothing but rounding error come out equal.
NEGLIGIBLE_COST = 1e-6
# Costs closer than this, and service this little under its target, may be luck.
SAME_COST = 0.03
MISSED_BY = 0.02
FEW_SKUS = 10

_RIVALS = {"textbook": "the textbook's levels", "current": "today's levels"}
_TOO_SHORT = (
    "The history is too short to tell how these levels would have fared. That takes nine months "
    "of demand, and six of dated receipts or else a stated lead time."
)
_WITH_TERMS = " Minimum orders and packs were kept to, and service is counted per review period."


class Outcome(NamedTuple):
    """How one way of setting levels fared in the track record."""

    name: str  # "ours", "textbook" or "current"
    service: float  # the service level or the fill rate, as each SKU's target is, averaged
    stock: float  # on hand: in money if the record is `in_money`, else in days of demand
    cost: float  # of stock and shortage together, weighed as the target does; the textbook's is 1


@dataclass(frozen=True)
class TrackRecord:
    """The past year, had levels been recomputed regularly with only what was known each time."""

    outcomes: list[Outcome] = field(default_factory=list)  # none if the history is too short
    target: float | None = None  # the mean of the SKUs' targets
    in_money: bool = False
    skus: int = 0
    is_sample: bool = False
    first_day: float = 0
    last_day: float = 0
    has_drawn_lead_times: bool = False
    has_terms: bool = False  # a minimum order or a pack
    skus_out_of_stock: int = 0  # at some time, so that their sales were not all their demand

    @property
    def stock_heading(self) -> str:
        return "Stock value" if self.in_money else "Days of stock"

    @property
    def verdict(self) -> str:
        """Whether we win or lose, or why we cannot tell."""
        if not self.outcomes:
            return _TOO_SHORT
        ours, *rivals = self.outcomes
        comparisons = ", and ".join(_compared(ours, rival) for rival in rivals)
        text = f"In stock and shortages together, ours would have cost {comparisons}."
        if winners := [
            _RIVALS[way.name] for way in rivals if ours.cost > way.cost * (1 + SAME_COST)
        ]:
            text = f"On this history we lose to {' and to '.join(winners)}. {text}"
        if self.target and ours.service < self.target - MISSED_BY:
            text += f" They give {ours.service:.0%} service, not the {self.target:.0%} aimed at."
        if self.skus_out_of_stock:
            text += (
                f" But {counted(self.skus_out_of_stock, 'SKU')} ran out of stock, and this test "
                "cannot see lost sales: the service is overstated, and the costs may be far off."
            )
        if self.skus < FEW_SKUS:
            text += f" With only {counted(self.skus, 'SKU')}, much of this is luck."
        return text

    @property
    def method(self) -> str:
        """How many SKUs, which dates, and how often."""
        if not self.outcomes:
            return ""
        skus = f"A sample of {self.skus:,} SKUs" if self.is_sample else counted(self.skus, "SKU")
        text = (
            f"{skus}, from {as_date(self.first_day)} to {as_date(self.last_day)}, recomputed every "
            f"{RECOMPUTE_EVERY_DAYS} days from only what was known on the day. It cannot see lost "
            "sales: it takes sales as all the demand, and customers as willing to wait."
        )
        if self.has_terms:
            text += _WITH_TERMS
        if self.has_drawn_lead_times:
            text += " Where a lead time is only stated, it was taken as true."
        return text


def _compared(ours: Outcome, rival: Outcome) -> str:
    ratio, name = ours.cost / max(rival.cost, NEGLIGIBLE_COST), _RIVALS[rival.name]
    if abs(ratio - 1) <= SAME_COST:
        return f"about the same as {name}"
    if ratio >= 2:
        return f"over twice as much as {name}"
    return f"{abs(ratio - 1):.0%} {'more' if ratio > 1 else 'less'} than {name}"
