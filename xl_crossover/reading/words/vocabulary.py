"""The roles that a column can play, each as a choice of meanings from the files in `words`.

A heading of an earlier meaning is preferred to one of a later meaning, in whatever language.
"""

from .headings import Role

ITEM_CODE = Role.of(
    "item_code",
    "qualified_item_code",
    "item",
    "bare_code",
    unless=["of_another_party", "not_an_item"],
)
DESCRIPTION = Role.of("product_title", "description")
SITE = Role.of("site", "location")
BIN_OR_LOT = Role.of("bin_or_lot")
# May or may not be where stock is held.
DESTINATION = Role.of("destination")
SUPPLIER = Role.of("supplier", "supplier_name")
CUSTOMER = Role.of("customer")
ORDER_NUMBER = Role.of("po_number", "order_number", "document_number")

ORDER_DATE = Role.of(
    "order_date",
    "qualified_order_date",
    "document_date",
    "approval_date",
    "sent_date",
    "order_created_date",
    "transaction_date",
    "created_date",
    "order_deadline",
    unless=["planned"],
)
SENT_DATE = Role.of("sent_date")
CREATED_DATE = Role.of("order_created_date", "created_date")
POSTING_DATE = Role.of("posting_date")
RECEIPT_DATE = Role.of(
    "actual_receipt_date",
    "receipt_date",
    "arrival_date",
    "qualified_receipt_date",
    "posting_date",
    unless=["planned", "not_a_receipt_date"],
)
PLANNED_DATE = Role.of("delivery_date", "planned_date", unless=["not_a_planned_date"])
ANY_DATE = Role.of("any_date")
LEAD_TIME = Role.of("lead_time", unless=["planned", "not_a_lead_time"])
PLANNED_LEAD_TIME = Role.of("planned_lead_time", unless=["not_a_planned_lead_time"])

ORDERED_QUANTITY = Role.of("ordered_quantity", "line_quantity")
RECEIVED_QUANTITY = Role.of("received_quantity", "bare_received")
OUTSTANDING_QUANTITY = Role.of("outstanding_quantity")
QUANTITY = Role.of("quantity", "qualified_quantity")
STOCK_UNIT_QUANTITY = Role.of("stock_unit_quantity")
UNIT = Role.of("unit", "order_unit")
STATUS = Role.of("status")
CANCELLED_FLAG, CANCELLED_ON = Role.of("cancelled_flag"), Role.of("cancelled_date")

DEMAND_DATE = Role.of(
    "sale_date",
    "any_date",
    "period",
    "posting_date",
    "transaction_date",
    "sales_order_date",
    "ship_date",
    "invoice_date",
    "document_date",
    "other_date",
    unless=["planned", "not_a_sale_date"],
)
NAMED_DEMAND = (
    "demand",
    "quantity",
    "ordered_quantity",
    "demand_order_quantity",
    "shipped_quantity",
)
DEMAND_QUANTITY = Role.of(
    *NAMED_DEMAND, "sales", "other_quantity", unless=["planned", "not_a_sold_quantity"]
)
# "Sales" alone may be units or money.
MAYBE_MONEY = Role.of("sales")
# Not a cost, which a write-off has too, nor a tax or a discount, which many sales lack.
SALE_PRICE = Role.of("unit_price", "sale_price")
FIGURES = Role.of("figures", unless=["not_a_figure"])

DAYS_OUT_OF_STOCK = Role.of("days_out_of_stock")
DAYS_IN_STOCK = Role.of("days_in_stock")

ON_HAND = Role.of("on_hand", "bare_stock", unless=["not_a_count_of_stock"])
AVAILABLE = Role.of("available", unless=["not_a_count_of_stock"])


# Every value under these says what happened to the stock.
MOVEMENT = Role.of("movement", "stock_movement")
# The same among sales. Among purchase orders, it may only say what sort of order a line is.
DOCUMENT_TYPE = Role.of("document_type")
# Could sort anything.
TYPE = Role.of("type")
QUANTITY_IN = Role.of("quantity_in")
QUANTITY_OUT = Role.of("quantity_out")
ORDER_LINE_NUMBER = Role.of("order_line_number")
VARIANT = Role.of("variant")


# These say who, where, what or how, and not what happened.
DESCRIPTIVE = (
    Role.of("descriptive", "how_or_when", "remark", "order_line_number", "year"),
    *(VARIANT, CUSTOMER, DESCRIPTION, DESTINATION, SITE, BIN_OR_LOT, SUPPLIER, UNIT),
)

PO_NUMBER = Role.of("po_number")
CURRENT_LEVEL = Role.of("current_level")
UNIT_COST = Role.of("unit_cost", "purchase_price", "unit_price")
# A table with one of these beside its SKUs may be a list of them.
OF_AN_ITEM_LIST = (
    DESCRIPTION,
    SUPPLIER,
    UNIT_COST,
    CURRENT_LEVEL,
    ON_HAND,
    AVAILABLE,
    Role.of("service_level", "fill_rate", "holding_cost", "backorder_cost", "review_days"),
    Role.of("minimum_order", "pack_size", "on_order", "backorders", "replaced_by"),
)


OF_A_KIND = (MOVEMENT, DOCUMENT_TYPE, TYPE)
QUANTITIES = (ORDERED_QUANTITY, QUANTITY, RECEIVED_QUANTITY, OUTSTANDING_QUANTITY)
