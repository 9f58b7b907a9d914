"""Every setting, declared once. Flags and the workbook's Settings sheet are made from this."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

DEFAULT_SERVICE_LEVEL = 0.95

# The three ways to state a target. Giving one replaces any given at a broader level.
TARGETS = ("service_level", "fill_rate", "holding_cost", "backorder_cost")

Kind = Literal["share", "number", "date", "text", "columns", "choice"]


@dataclass(frozen=True)
class Setting:
    """How a setting is shown. Its flag is its field name: `--review-days`."""

    label: str
    kind: Kind
    help: str
    choices: tuple[str, ...] = ()


def _setting(label: str, kind: Kind, help: str, choices: tuple[str, ...] = ()) -> Any:
    return field(default=None, metadata={"setting": Setting(label, kind, help, choices)})


@dataclass(frozen=True)
class Settings:
    """What the user chose. None means that they left it to us."""

    service_level: float | None = _setting(
        "Service level", "share", "Chance of no shortage just before a receipt. 95% if blank."
    )
    review_days: float | None = _setting(
        "Review days", "number", "Days between orders. If blank, each SKU's typical gap."
    )
    fill_rate: float | None = _setting(
        "Fill rate", "share", "Share of demand met from stock, in place of the service level."
    )
    holding_cost: float | None = _setting(
        "Holding cost", "number", "Cost of holding a unit for a period. Needs the backorder cost."
    )
    backorder_cost: float | None = _setting(
        "Backorder cost", "number", "Cost of owing a unit for a period. Needs the holding cost."
    )
    as_of: float | None = _setting(
        "As of", "date", "The day of the export. If blank, the latest date in the data."
    )
    look_back_days: float | None = _setting(
        "Look-back days", "number", "Use only this many days of history. If blank, all of it."
    )
    sku: tuple[str, ...] | None = _setting(
        "SKU column",
        "columns",
        "Heading of the item code; several for a key such as item and site.",
    )
    ordered: str | None = _setting("Order date column", "text", "Heading of the order date.")
    received: str | None = _setting("Receipt date column", "text", "Heading of the receipt date.")
    quantity: str | None = _setting("Quantity column", "text", "Heading of the order quantity.")
    date_order: str | None = _setting(
        "Date order", "choice", "Whether 01/02/2025 is day first or month first.", ("dmy", "mdy")
    )

    def overridden_by(self, other: "Settings") -> "Settings":
        """These settings, with whatever `other` gives in their place."""
        given = {name: value for name, value in vars(other).items() if value is not None}
        cleared = dict.fromkeys(TARGETS) if given.keys() & TARGETS else {}
        return replace(self, **(cleared | given))


SETTINGS: dict[str, Setting] = {each.name: each.metadata["setting"] for each in fields(Settings)}
