"""What a table, a column or a value can be read as. Saved Mappings hold these words."""

import re
from enum import StrEnum

from ..values.numbers import DAYS_IN_UNIT


class Content(StrEnum):
    """What a table holds."""

    ORDERS = "orders"
    ORDER_HEADERS = "order headers"
    RECEIPTS = "receipts"
    RECEIPT_HEADERS = "receipt headers"
    SALES = "sales"
    SALES_HEADERS = "sales headers"
    ITEMS = "items"
    IGNORED = "ignored"


class Field(StrEnum):
    """What a column holds."""

    SKU = "sku"
    DESCRIPTION = "description"
    SUPPLIER = "supplier"
    ORDER_NUMBER = "order number"
    LINE_NUMBER = "line number"
    DOCUMENT_NUMBER = "document number"
    ORDER_DATE = "order date"
    RECEIPT_DATE = "receipt date"
    DUE_DATE = "due date"
    DATE = "date"
    YEAR = "year"
    QUANTITY = "quantity"
    RECEIVED = "quantity received"
    OUTSTANDING = "quantity outstanding"
    CANCELLED = "quantity cancelled"
    REJECTED = "quantity rejected"
    RETURNED = "quantity returned"
    IN_STOCK_UNITS = "quantity in stock units"
    BALANCE = "balance"
    DAYS_OUT = "days out of stock"
    DAYS_IN = "days in stock"
    LEAD_TIME = "lead time"
    LEAD_TIME_SD = "lead time sd"
    LEAD_TIME_UNIT = "lead time unit"
    DEMAND = "demand"
    DEMAND_SD = "demand sd"
    DEMAND_PERIOD = "demand period"
    ON_HAND = "on hand"
    AVAILABLE = "available"
    ALLOCATED = "allocated"
    BACKORDERS = "backorders"
    UNUSABLE = "unusable"
    ON_ORDER = "on order"
    SITE = "site"
    BIN_OR_LOT = "bin or lot"
    EXPIRY_DATE = "expiry date"
    REPLACED_BY = "replaced by"
    MINIMUM_ORDER = "minimum order"
    PACK_SIZE = "pack size"
    UNIT_OF_MEASURE = "unit of measure"
    UNIT_COST = "unit cost"
    PRICE_UNIT = "price unit"
    CURRENCY = "currency"
    CURRENT_LEVEL = "current level"
    SERVICE_LEVEL = "service level"
    FILL_RATE = "fill rate"
    HOLDING_COST = "holding cost"
    BACKORDER_COST = "backorder cost"
    REVIEW_DAYS = "review days"
    KIND = "kind"
    IGNORED = "ignored"


class Kind(StrEnum):
    """What the lines with one value are. Where two columns differ on a line, the later holds."""

    COUNTED = "counted"
    CLOSED = "closed"
    OPEN = "open"
    DISCONTINUED = "discontinued"
    TRANSFER = "transfer"  # not counted, unless another column says what the line is
    SALE = "sale"
    RECEIPT = "receipt"
    RETURN = "return"
    REVERSAL = "reversal"  # of a receipt
    DRAFT = "draft"
    DAYS_OUT = "days out of stock"
    DAYS_IN = "days in stock"
    NOT_COUNTED = "not counted"


HEADERS_OF = {
    Content.ORDERS: Content.ORDER_HEADERS,
    Content.RECEIPTS: Content.RECEIPT_HEADERS,
    Content.SALES: Content.SALES_HEADERS,
}

# What any line may say of its item. An item list comes first, and then the latest line.
ITEM_FACTS = (Field.DESCRIPTION, Field.UNIT_COST, Field.CURRENCY, Field.ON_HAND)
_OF_LINES = (Field.SKU, Field.ORDER_NUMBER, Field.LINE_NUMBER, Field.DOCUMENT_NUMBER)
_OF_UNITS = (Field.PACK_SIZE, Field.UNIT_OF_MEASURE)
_OF_ANY = (Field.KIND, Field.IGNORED)
_OF_ORDERS = (
    *_OF_LINES,
    *(Field.ORDER_DATE, Field.RECEIPT_DATE, Field.DUE_DATE, Field.LEAD_TIME, Field.LEAD_TIME_UNIT),
    *(Field.QUANTITY, Field.RECEIVED, Field.OUTSTANDING, Field.CANCELLED, Field.REJECTED),
    *(Field.IN_STOCK_UNITS, *_OF_UNITS, Field.SUPPLIER, *ITEM_FACTS, *_OF_ANY),
)
_OF_RECEIPTS = (
    *_OF_LINES,
    *(Field.RECEIPT_DATE, Field.QUANTITY, Field.REJECTED, *_OF_UNITS, *_OF_ANY),
)
_OF_SALES = (
    *_OF_LINES,
    *(Field.DATE, Field.YEAR, Field.QUANTITY, Field.RECEIVED, Field.CANCELLED, Field.RETURNED),
    *(Field.BALANCE, Field.DAYS_OUT, Field.DAYS_IN, Field.SITE, *_OF_UNITS, *ITEM_FACTS, *_OF_ANY),
)
_OF_ITEMS = (
    *(Field.SKU, Field.DESCRIPTION, Field.SUPPLIER, Field.LEAD_TIME, Field.DEMAND, Field.ON_HAND),
    *(Field.AVAILABLE, Field.ALLOCATED, Field.BACKORDERS, Field.UNUSABLE, Field.ON_ORDER),
    *(Field.MINIMUM_ORDER, *_OF_UNITS, Field.UNIT_COST, Field.PRICE_UNIT, Field.CURRENCY),
    *(Field.SITE, Field.BIN_OR_LOT, Field.EXPIRY_DATE, Field.DATE, Field.REPLACED_BY),
    *(Field.LEAD_TIME_SD, Field.LEAD_TIME_UNIT, Field.DEMAND_SD, Field.DEMAND_PERIOD),
    *(Field.DAYS_OUT, Field.DAYS_IN, Field.CURRENT_LEVEL, Field.SERVICE_LEVEL, Field.FILL_RATE),
    *(Field.HOLDING_COST, Field.BACKORDER_COST, Field.REVIEW_DAYS, *_OF_ANY),
)
FIELDS_IN: dict[str, tuple[Field, ...]] = {
    Content.ORDERS: _OF_ORDERS,
    Content.RECEIPTS: _OF_RECEIPTS,
    Content.SALES: _OF_SALES,
    Content.ITEMS: _OF_ITEMS,
}
FIELDS_IN |= {header: FIELDS_IN[lines] for lines, header in HEADERS_OF.items()}
# A table has at most one column of any other field.
REPEATABLE = (
    *(Field.SKU, Field.ORDER_NUMBER, Field.DOCUMENT_NUMBER, Field.DEMAND, Field.ALLOCATED),
    *(Field.UNUSABLE, Field.ON_ORDER, Field.SITE, Field.BIN_OR_LOT, Field.DAYS_OUT, Field.DAYS_IN),
    *_OF_ANY,
)
# But the planner may point at several of these. Figures add up, and the parts of a date are joined.
DATES = (Field.ORDER_DATE, Field.RECEIPT_DATE, Field.DATE)
IN_PARTS = (Field.ON_HAND, Field.LEAD_TIME, *DATES)
# In a table that has no such field, the planner means the first of these that it has.
NEAREST_FIELDS: dict[str, tuple[Field, ...]] = {
    Field.DATE: (Field.ORDER_DATE, Field.RECEIPT_DATE),
    Field.ORDER_DATE: (Field.DATE,),
    Field.RECEIPT_DATE: (Field.DATE,),
    Field.RECEIVED: (Field.QUANTITY,),
    Field.DEMAND: (Field.QUANTITY,),
    Field.ON_ORDER: (Field.OUTSTANDING,),
}

BRING_NOTHING = (Kind.NOT_COUNTED, Kind.DRAFT, Kind.REVERSAL)
_OF_DELIVERIES = (Kind.COUNTED, Kind.NOT_COUNTED, Kind.OPEN, Kind.CLOSED, Kind.DRAFT)
_OF_MOVES = (Kind.SALE, Kind.RETURN, Kind.RECEIPT, Kind.REVERSAL, Kind.TRANSFER)
KINDS_IN: dict[str, tuple[Kind, ...]] = {
    Content.ORDERS: (*_OF_DELIVERIES, Kind.RECEIPT, Kind.REVERSAL),
    Content.RECEIPTS: (*_OF_MOVES, *_OF_DELIVERIES),
    Content.SALES: (*_OF_MOVES, *_OF_DELIVERIES),
    Content.ITEMS: (Kind.COUNTED, Kind.NOT_COUNTED, Kind.DISCONTINUED, Kind.DAYS_OUT, Kind.DAYS_IN),
}
KINDS_IN |= {header: KINDS_IN[lines] for lines, header in HEADERS_OF.items()}

NEAREST_KINDS: dict[str, Kind] = {
    Field.IGNORED: Kind.NOT_COUNTED,
    Kind.RETURN: Kind.REVERSAL,
    Kind.SALE: Kind.COUNTED,
    Kind.OPEN: Kind.COUNTED,
    Kind.RECEIPT: Kind.NOT_COUNTED,
}

# Besides a value itself, a row may name these. In any value, * stands for any text.
BLANK, FILLED, POSITIVE, NEGATIVE, ANY = "(blank)", "(filled)", "positive", "negative", "*"

PACKS, MONEY, YES_OR_NO = "packs", "money", "yes or no"
_RATES = tuple(f"per {unit.removesuffix('s')}" for unit in DAYS_IN_UNIT)
_RATE = re.compile(rf"per ([1-9]\d*(?:\.\d+)? )?({'|'.join(DAYS_IN_UNIT).replace('s|', 's?|')}?)")
COUNTS = (
    *(Field.QUANTITY, Field.RECEIVED, Field.OUTSTANDING, Field.ON_HAND, Field.AVAILABLE),
    *(Field.ALLOCATED, Field.BACKORDERS, Field.UNUSABLE, Field.ON_ORDER, Field.CURRENT_LEVEL),
)
UNITS_OF: dict[str, tuple[str, ...]] = {
    **dict.fromkeys((Field.LEAD_TIME, Field.LEAD_TIME_SD), tuple(DAYS_IN_UNIT)),
    **dict.fromkeys((Field.DEMAND, Field.DEMAND_SD), _RATES),
    **dict.fromkeys((*COUNTS, Field.UNIT_COST), (PACKS,)),
    Field.DEMAND_PERIOD: tuple(DAYS_IN_UNIT),
    Field.MINIMUM_ORDER: (PACKS, MONEY),
    Field.DAYS_OUT: (YES_OR_NO,),
}


def days_in_rate(unit: str) -> float | None:
    """7 for "per week", and 90 for "per 90 days"."""
    match = _RATE.fullmatch(unit)
    if match is None:
        return None
    return float(match[1] or 1) * DAYS_IN_UNIT[match[2].removesuffix("s") + "s"]


def rate_of(days: float) -> str:
    """The reverse of `days_in_rate`, in the longest unit that goes evenly into the days."""
    for unit, length in sorted(DAYS_IN_UNIT.items(), key=lambda pair: -pair[1]):
        count = round(days / length, 9)
        if count.is_integer():
            return f"per {unit.removesuffix('s')}" if count == 1 else f"per {count:g} {unit}"
    return f"per {days:g} days"
