"""Clean histories: what reading hands to planning.

Dates are whole days, numbered as Excel's 1900 system numbers them. Every `sku` array holds
positions in `Histories.skus`.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from xl_crossover.arrays import Floats, Ints
from xl_crossover.mapping_lines import MappingLine
from xl_crossover.notes import Note, Severity
from xl_crossover.settings import Settings


class LeftOut(NamedTuple):
    """A line of input that was not used."""

    source: str  # the file, sheet or argument
    row: int  # as a spreadsheet numbers it
    sku: str
    reason: str  # the same words for the same cause, so that causes can be counted
    detail: str = ""  # the column and value at fault


@dataclass(frozen=True)
class OrderLines:
    """Usable order lines, in any order. Lines of one order are not yet merged.

    The unreceived rest of a part delivery is an open line of its own. An item list that states
    its lead times has no lines at all.
    """

    source: str
    row: Ints
    sku: Ints
    ordered: Floats  # all NaN in a plain lead-time history
    lead_time: Floats  # days, never negative; NaN while the line is open
    quantity: Floats | None = None  # above zero; NaN where a line's quantity is blank
    supplier: Ints | None = None  # positions in `suppliers`; -1 where blank
    suppliers: tuple[str, ...] = ()
    open_order_numbers: dict[int, str] = field(default_factory=dict)  # by `row`, where known
    due: Floats | None = None  # the day on which an open line is expected; NaN where not given


@dataclass(frozen=True)
class DemandRecords:
    """Demand in consecutive buckets: days for transactions, else the file's own periods.

    A SKU's history runs from bucket `first` up to, not including, bucket `stop`. Within that, a
    bucket with no record is zero, records of one bucket add up (returns are negative), and a NaN
    record marks the bucket as unknown. No record lies outside it. Each line of sales is a record.
    """

    edges: Floats  # the day on which each bucket starts, then the day after the last
    sku: Ints
    bucket: Ints
    quantity: Floats
    first: Ints  # one per SKU
    stop: Ints  # one per SKU; equal to `first` where the SKU has no demand history


class Ledger(NamedTuple):
    """Every movement of stock, of any kind, in the order in which they took place."""

    sku: Ints
    day: Floats
    change: Floats  # negative if stock went out
    balance: Floats  # the stock after it; NaN if the ledger does not say


class Lots(NamedTuple):
    """The parts of `SkuList.on_hand` that have an expiry date, those long past included."""

    sku: Ints
    quantity: Floats
    expires: Floats  # the last day on which it can be sold


SheetRows = dict[str, list[list[Any]]]  # by the name of the sheet
Change = Literal["extra demand", "demand factor", "forecast", "ignore history"]


class Adjustment(NamedTuple):
    """What the planner knows about some days, and the history does not."""

    sku: str  # one of `Histories.skus`, or "" for all
    first_day: float
    last_day: float  # it counts too
    change: Change
    amount: float  # NaN for "ignore history"
    note: str = ""
    place: str = ""  # its sheet or file, and row


_TEXT_FIELDS = ("description", "supplier", "currency", "replaced_by")


@dataclass(frozen=True)
class SkuList:
    """What the SKU list says, one entry per SKU: NaN or "" where it is silent."""

    description: list[str]
    supplier: list[str]
    service_level: Floats
    fill_rate: Floats
    holding_cost: Floats
    backorder_cost: Floats
    review_days: Floats
    unit_cost: Floats
    current_level: Floats

    lead_time: Floats  # stated, in calendar days
    lead_time_sd: Floats
    demand_mean: Floats  # stated, per `demand_days`
    demand_sd: Floats
    demand_days: Floats
    whole_units: Floats  # 1 or 0 where it is known whether the item is counted or measured

    on_hand: Floats  # may be negative
    backorders: Floats
    on_order: Floats
    minimum_order: Floats
    pack_size: Floats

    currency: list[str]  # of the unit cost
    replaced_by: list[str]  # the successor, which is one of `Histories.skus`
    discontinued: Floats  # 1 if no more is to be ordered
    drafted: Floats  # units on orders that are not yet placed, and so are not on order

    @classmethod
    def of(cls, sku_count: int, **given: Any) -> "SkuList":
        """Silent in every field that is not given."""
        names = cls.__annotations__
        numbers = np.full((len(names), sku_count), np.nan)
        silent: dict[str, Any] = dict(zip(names, numbers, strict=True))
        silent |= {name: [""] * sku_count for name in _TEXT_FIELDS}
        return cls(**(silent | given))


@dataclass(frozen=True, kw_only=True)
class Report:
    """What the user is told about how their input was read."""

    notes: list[str] = field(default_factory=list)  # how the input was read
    warnings: list[str] = field(default_factory=list)  # what puts every level in doubt
    sku_notes: dict[int, list[Note]] = field(default_factory=dict)
    sku_faults: dict[int, str] = field(default_factory=dict)  # why a SKU must get no level
    left_out: list[LeftOut] = field(default_factory=list)

    def remark(self, sku: int, kind: str, wording: str, *figures: float | str) -> None:
        self.sku_notes.setdefault(sku, []).append(Note(Severity.REMARK, kind, wording, figures))

    def warn(self, skus: Iterable[int], kind: str, wording: str, *figures: float | str) -> None:
        """Marks the SKUs that a warning is about."""
        note = Note(Severity.WARNING, kind, wording, figures)
        for sku in skus:
            self.sku_notes.setdefault(int(sku), []).append(note)


@dataclass(frozen=True)
class Histories(Report):
    """All that was read. `skus` has every SKU named anywhere, even if no line of it is usable."""

    skus: list[str]
    orders: OrderLines
    demand: DemandRecords | None = None
    sku_list: SkuList | None = None
    settings: Settings = Settings()  # the workbook's, overridden by the caller's
    ledger: Ledger | None = None
    lots: Lots | None = None
    mapping: list[MappingLine] = field(default_factory=list)  # the doubts first
    adjustments: list[Adjustment] = field(default_factory=list)
    # The rows that the last Recompute left on Order now and Plan.
    last_results: SheetRows = field(default_factory=dict)

    @cached_property
    def listed(self) -> SkuList:
        """The SKU list, or one that is silent on everything."""
        return self.sku_list or SkuList.of(len(self.skus))
