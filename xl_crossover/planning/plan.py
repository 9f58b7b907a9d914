"""The plan: its columns, declared once, and its values."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from xl_crossover.histories import LeftOut

Value = str | float | None

# The values of the `crossing` and `confidence` columns.
CROSSING = ("freely", "partly", "not at all", "too few orders")
CONFIDENCE = ("high", "medium", "low")


class Column(NamedTuple):
    key: str  # in CSV
    heading: str  # on a sheet
    kind: Literal["text", "count", "units", "decimal", "share", "money"]
    help: str


# fmt: off
COLUMNS = (
    Column("sku", "SKU", "text", "The item; the parts of a longer key are joined by ' | '."),
    Column("description", "Description", "text", "From the SKU list."),
    Column("base_stock", "Base stock", "units",
           "The recommended level: order up to this, counting stock on hand and on order."),
    Column("safety_stock", "Safety stock", "units",
           "Base stock less the mean demand over the lead time and one review period."),
    Column("textbook_base_stock", "Textbook base stock", "units",
           "The usual normal formula on lead-time demand, for the same target."),
    Column("crossing", "Crossing", "text",
           "Whether orders cross freely, partly or not at all, or there are too few to tell."),
    Column("confidence", "Confidence", "text",
           "How far the history supports the level: high, medium or low."),
    Column("units_freed_vs_textbook", "Units freed vs textbook", "units",
           "Textbook level less ours. Negative: more stock is needed."),
    Column("money_freed_vs_textbook", "Money freed vs textbook", "money",
           "The same, times the unit cost."),
    Column("current_level", "Current level", "units", "Today's level, from the SKU list."),
    Column("units_freed_vs_current", "Units freed vs current", "units",
           "Today's level less ours. Negative: more stock is needed."),
    Column("money_freed_vs_current", "Money freed vs current", "money",
           "The same, times the unit cost."),
    Column("service_level", "Service level", "share",
           "The target, as given or from the costs. Blank under a fill-rate target."),
    Column("fill_rate", "Fill rate", "share", "The fill-rate target, if one was given."),
    Column("review_days", "Review days", "decimal",
           "The review period, as given or the SKU's typical gap between orders."),
    Column("orders", "Orders", "count", "Orders used, open ones included."),
    Column("open_orders", "Open orders", "count", "Of those, the ones not yet fully received."),
    Column("lead_time_mean_days", "Lead time mean (days)", "decimal",
           "Of its own orders, allowing for open ones; its supplier's if none has arrived."),
    Column("lead_time_sd_days", "Lead time sd (days)", "decimal", "Its standard deviation."),
    Column("crossover_rate", "Crossover rate", "share",
           "Share of received orders that arrived after a later one."),
    Column("sigma_n", "Sigma N", "decimal",
           "Standard deviation of orders outstanding behind the level, in review periods."),
    Column("demand_mean", "Demand mean", "decimal", "Mean demand per review period."),
    Column("demand_sd", "Demand sd", "decimal", "Its standard deviation."),
    Column("replay_service", "Replay service", "share",
           "Share of receipts with no shortage before them, had our level been used."),
    Column("replay_stock", "Replay stock", "units", "Average stock on hand in that replay."),
    Column("textbook_replay_service", "Textbook replay service", "share",
           "The same replay with the textbook level."),
    Column("textbook_replay_stock", "Textbook replay stock", "units",
           "Average stock on hand in that replay."),
    Column("notes", "Notes", "text", "What to know about this SKU, or why it has no level."),
)
# fmt: on


@dataclass(frozen=True)
class Plan:
    """One entry per SKU in every column. None is a blank; numbers are finite."""

    columns: dict[str, list[Value]]  # by key, in the order of COLUMNS
    notes: list[str]
    warnings: list[str]
    left_out: list[LeftOut]

    def rows(self) -> list[tuple[Value, ...]]:
        return list(zip(*self.columns.values(), strict=True))
