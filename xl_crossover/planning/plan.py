"""The plan: its columns, declared once, and its values."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from xl_crossover.arrays import Floats
from xl_crossover.histories import LeftOut
from xl_crossover.mapping_lines import MappingLine
from xl_crossover.notes import Note, Severity
from xl_crossover.planning.track_record import TrackRecord

Value = str | float | None
Series = list[float]

# The values of the `crossing` and `confidence` columns.
TOO_FEW_ORDERS = "too few orders"
CROSSING = ("freely", "partly", "not at all", TOO_FEW_ORDERS)
CONFIDENCE = ("high", "medium", "low")
# The line fill rates at which the least stock is worked out, under a target for the whole list.
CURVE_RATES = (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.92, 0.94, 0.96, 0.97, 0.98, 0.99)

# Rounding drops the float noise that would show as 19.999999999999996.
DECIMALS = 10


def number_or_none(number: float) -> float | None:
    return round(float(number), DECIMALS) if math.isfinite(number) else None


def numbers_or_none(array: Floats) -> list[Any]:
    # Adding zero turns a negative zero into a plain one.
    values = (array.round(DECIMALS) + 0.0).astype(object)
    values[~np.isfinite(array)] = None
    return values.tolist()


def numbers(values: Iterable[Any]) -> list[float]:
    """The entries of a numeric column that are not blank."""
    return [value for value in values if value is not None]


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
           "Base stock less the forecast demand over the lead time and one review period."),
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
           "Of its own orders, allowing for open ones. If none has arrived, as stated or its "
           "supplier's."),
    Column("lead_time_sd_days", "Lead time sd (days)", "decimal", "Its standard deviation."),
    Column("crossover_rate", "Crossover rate", "share",
           "Share of received orders that arrived after a later one."),
    Column("sigma_n", "Sigma N", "decimal",
           "Standard deviation of orders outstanding behind the level, in review periods."),
    Column("demand_mean", "Demand mean", "decimal", "The history's mean demand per review period."),
    Column("demand_sd", "Demand sd", "decimal", "Its standard deviation."),
    Column("replay_service", "Replay service", "share",
           "Share of past receipts with no shortage before them, had today's base stock always "
           "applied. No test of the level: see the track record."),
    Column("replay_stock", "Replay stock", "units", "Average stock on hand in that replay."),
    Column("textbook_replay_service", "Textbook replay service", "share",
           "The same replay with the textbook level."),
    Column("textbook_replay_stock", "Textbook replay stock", "units",
           "Average stock on hand in that replay."),
    Column("notes", "Notes", "text", "What to know about this SKU, or why it has no level."),
    Column("demand_forecast", "Demand forecast", "decimal",
           "Expected demand per review period, over the time that the level covers."),
    Column("inventory_position", "Inventory position", "units",
           "On hand plus on order, less backorders. Blank with no stock figure."),
    Column("reorder_point", "Reorder point", "units",
           "Order when the position is below this. The base stock, unless there is a minimum "
           "order or a pack size."),
    Column("order_quantity", "Order quantity", "units",
           "What to order today: the gap, raised to the minimum order and then to whole packs."),
    Column("order_value", "Order value", "money", "The same, times the unit cost."),
)
# fmt: on

# Workbooks of format version 1 may have the user's own cells right of these.
VERSION_1_COLUMNS = COLUMNS[:28]


class Purchase(NamedTuple):
    """A SKU's order today. None is a figure that is not known."""

    sku: str
    description: str
    supplier: str  # "" if unknown
    quantity: float  # 0 if it needs none, or if nothing can be said
    value: float | None
    position: float | None  # on hand, plus on order, less owed
    reorder_point: float | None
    days_of_stock: float | None  # how long stock on hand lasts; None with no demand
    on_hand: float | None = None  # what can be sold, with that of the items it replaces
    on_order: float | None = None  # what is due within the time that the level covers
    owed: float = 0
    forecast: float | None = None  # per review period
    minimum: float | None = None
    pack: float | None = None
    unit_cost: float | None = None
    currency: str = ""
    expected: float | None = None  # the day on which today's order would arrive
    reasons: tuple[Note, ...] = ()  # what else shaped the order, as clauses of `why`
    notes: tuple[Note, ...] = ()  # all of the SKU's, the most pressing first

    @property
    def warning(self) -> str:
        """Its warnings in words; "" if it has none."""
        sentences = (note.sentence for note in self.notes if note.severity is Severity.WARNING)
        return " ".join(map(_capitalised, sentences))

    @property
    def has_warning(self) -> bool:
        return any(note.severity is Severity.WARNING for note in self.notes)

    @property
    def why(self) -> str:
        """One sentence: the sum that leads to the quantity, then what else shaped it."""
        clauses = [self._sum(), *(reason.sentence for reason in self.reasons)]
        return _capitalised("; ".join(filter(None, clauses))) + "."

    def _sum(self) -> str:
        if self.reorder_point is None:
            failures = (note for note in self.notes if note.severity is Severity.FAILURE)
            return " ".join(note.sentence for note in failures).removesuffix(".")
        if self.position is None:
            return "its stock, or what is on order, is not known"
        owed = f", less {_units(self.owed)} owed," if self.owed else ""
        stock = f"{_units(self.on_hand)} on hand and {_units(self.on_order)} on order{owed}"
        gap = self.reorder_point - self.position
        how_far = _units(gap) if gap > 0 else "not"
        return (
            f"{stock} make {_units(self.position)}, which is {how_far} below the reorder point of "
            f"{_units(self.reorder_point)}{self._rounding(gap) if self.quantity else ''}"
        )

    def _rounding(self, gap: float) -> str:
        steps = []
        if self.minimum and self.minimum > gap:
            steps.append(f"the minimum order is {_units(self.minimum)}")
        if self.pack and self.pack != 1:
            packs = round(self.quantity / self.pack)
            covers = "pack of {} covers it" if packs == 1 else "packs of {} cover it"
            steps.append(f"{packs:,} {covers.format(_units(self.pack))}")
        return "".join(f"; {step}" for step in steps)


def _units(quantity: float | None) -> str:
    """With no mark between thousands, which would read as a decimal comma in much of the world."""
    return f"{round(quantity or 0, 2) + 0.0:.12g}"


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


class OverdueLine(NamedTuple):
    """An open line that is overdue, of a SKU whose stock may run out before it comes."""

    item: Purchase  # with the line's own supplier
    order_number: str  # "" if unknown
    source: str
    row: int
    ordered: float  # a day number
    quantity: float | None
    days_overdue: float  # beyond the SKU's mean lead time


class Surplus(NamedTuple):
    """A SKU whose position is far above its level."""

    item: Purchase
    base_stock: float
    excess: float
    value: float | None
    days_to_use: float | None  # how long demand takes to use up the excess; None with no demand
    currency: str


@dataclass(frozen=True)
class Actions:
    """What to do today. Each list has the most pressing first."""

    skus_with_stock: int = 0  # those whose stock is known; of the others nothing can be said
    purchases: list[Purchase] = field(default_factory=list)
    overdue: list[OverdueLine] = field(default_factory=list)
    surpluses: list[Surplus] = field(default_factory=list)
    by_sku: dict[str, Purchase] = field(default_factory=dict)  # every SKU, to order or not


class SupplierRecord(NamedTuple):
    """How one supplier behaves, over all its SKUs. None where its orders cannot tell."""

    name: str  # "" for the SKUs whose supplier is unknown
    skus: int
    orders: int
    typical_days: float | None  # the median lead time
    slow_days: float | None  # nine deliveries in ten come within this
    crossover_rate: float | None
    crossing: str  # one of CROSSING
    slowed: tuple[float, float] | None  # the lead time before and after, if it has clearly grown
    # The stock that would be freed if every order took the mean lead time.
    unreliability_money: float | None  # None unless unit costs are known
    unreliability_share: float | None  # of the level, averaged over its SKUs


class SkuDetail(NamedTuple):
    """A series is empty where nothing tells. Days are dates, or count from 0 if there are none."""

    history_days: Series  # on which each period ends
    history: Series  # demand as the plan counted it, per review period
    forecast_days: Series  # the first and last of the time that the level covers
    stock_days: Series  # a day comes twice where something arrives: before it and after
    stock: Series  # net of what is owed, without today's order
    order_is_in: Series  # 1 from the point at which today's order has arrived, else 0
    order_days: Series  # of the latest deliveries, the latest first; empty without dates
    lead_times: Series  # of those deliveries


class Holding(NamedTuple):
    """What some levels are expected to hold, and to fill from stock."""

    line_fill_rate: float
    stock_value: float  # on hand, averaged over time
    value_fill_rate: float  # of all sales, at cost


class Loser(NamedTuple):
    """A SKU that the list's target serves worse than one target for all would."""

    sku: str
    reorder_point: float
    ordinary_point: float
    fill_rate: float
    ordinary_fill_rate: float
    value_lost: float  # the further sales in a year that are not filled from stock, at cost


class TradeOff(NamedTuple):
    """What one line fill rate, or one budget, for the whole list costs and gains."""

    ours: Holding
    one_target: Holding
    current: Holding | None
    curve: list[float | None]  # the least stock value for each of CURVE_RATES that can be reached
    losers: list[Loser]


@dataclass(frozen=True)
class Plan:
    """One entry per SKU in every column. None is a blank; numbers are finite."""

    columns: dict[str, list[Value]]  # by key, in the order of COLUMNS
    notes: list[str]  # what is true of the whole plan
    warnings: list[str]
    left_out: list[LeftOut]
    reading_notes: list[str] = field(default_factory=list)  # how the input was read
    mapping: list[MappingLine] = field(default_factory=list)
    # For each SKU, its position in the columns: those that matter most come first.
    by_importance: list[int] = field(default_factory=list)
    actions: Actions = Actions()
    track_record: TrackRecord = TrackRecord()
    trade_off: TradeOff | None = None  # only under a target for the whole list
    day: float | None = None  # the day that it is for; None if nothing in the input is dated
    general_notes: list[Note] = field(default_factory=list)  # planning's `notes` and `warnings`
    # Worked out only when called, for only a sheet shows them.
    suppliers: Callable[[], list[SupplierRecord]] = field(default=list, compare=False, repr=False)
    sku_details: Callable[[], Iterable[SkuDetail]] = field(default=list, compare=False, repr=False)

    def rows(self) -> list[tuple[Value, ...]]:
        return list(zip(*self.columns.values(), strict=True))
