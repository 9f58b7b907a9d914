"""The headings under which ERP systems and people put each kind of column.

In each list an earlier heading is preferred to a later one, and * stands for any words. Case,
spacing, accents and the abbreviations in `headings` do not matter.
"""

import re

from xl_crossover.reading.tables.headings import Role

# Words that mark a date or a lead time as what was meant to happen, not what did.
_PLANNED = (
    "due|promis|expect|schedul|plan(?!t)|request|requir|estimat|forecast|target|commit|need"
    "|quoted|standard|contract|wunsch|soll|termin$|bestatigt|by$|^eta"
)
PLANNED_WORDS = re.compile(_PLANNED)

ITEM_CODE = Role(
    "sku, sku code, sku id, sku no, item code, item no, item id, part no, part id, part code,"
    "product code, product id, product no, material no, material code, material id, matnr,"
    "article no, article code, artikel no, internal reference, default code, stock code,"
    "* sku, item, material, part, product, article, artikel, product variant, teile no, sach no,"
    "inventory item, inventory id, stock item, no, code, row labels, zeilenbeschriftungen",
    unless="vendor|supplier|parent|manufacturer",
)
DESCRIPTION = Role(
    "item description, material description, product description, part description, item name,"
    "product name, part name, sku name, sku description, description, short text, kurztext,"
    "materialkurztext, bezeichnung, artikelbezeichnung, beschreibung, display name, maktx, txz01"
)
SITE = Role(
    "site, site id, site code, site no, site name, plant, plant code, plant id, plnt, werk, werks,"
    "warehouse, warehouse id, warehouse code, warehouse no, warehouse name, whse,"
    "target warehouse, accepted warehouse, location, location code, location id, location name,"
    "inventory location, receiving site, receiving plant, requesting site, standort, lager,"
    "lagerortcode, branch, dc, depot, facility, store, store id"
)
# May or may not be where stock is held.
DESTINATION = Role("country, destination, destination *, ship to, ship to *, deliver to")
SUPPLIER = Role(
    "supplier, vendor, supplier id, supplier no, supplier code, vendor id, vendor no, vendor code,"
    "buy from vendor no, supplier name, vendor name, buy from vendor name, name of supplier,"
    "name of vendor, supplier supplying plant, vendor supplying plant, preferred vendor,"
    "default supplier, lieferant, lieferanten no, lieferant lieferwerk, kreditor, lifnr, partner id"
)
CUSTOMER = Role("customer, customer *, sell to *, sold to *, kunde, kunden no, debitor")
ORDER_NUMBER = Role(
    "purchasing document, purchasing doc, purch doc, einkaufsbeleg, ebeln, po, po no, po id,"
    "order no, order id, order reference, order, bestellung, bestell no, document no"
)

ORDER_DATE = Role(
    "order date, po date, date ordered, ordered date, ordered, ordered on, ordered at,"
    "date of order, purchase date, order placed*, placed, placed on, placed at, placed date,"
    "date placed, bestelldatum, bestellt am, bestellt, po sent *, *po date, *order date,"
    "document date, doc date, belegdatum, bedat, confirmation date, date approve, date order,"
    "po creat*, order creat*, po issue*, transaction date, trandate, date created, created on,"
    "created date, creation date, created at, create date, created, angelegt am, order deadline",
    unless=_PLANNED,
)
RECEIPT_DATE = Role(
    "actual receipt*, actual receive*, actual deliver*, actual arriv*, receipt date,"
    "received date, date received, receive date, received, received on, received at, receipt,"
    "date of receipt, goods receipt date, goods received*, goods receipt, gr date, grn date,"
    "gr posting date, wareneingang, wareneingangsdatum, we datum, eingangsdatum,"
    "delivered date, date delivered, delivered, delivered on, delivered at, delivered to *,"
    "arrival date, arrived, arrived on, arrived at, arrival, effective date, date done,"
    "date of transfer, *receipt date, *received date, receiving date, *date actual, actual date,"
    "ist lieferdatum, geliefert am, erhalten am, posting date, pstng date, buchungsdatum, budat",
    unless=_PLANNED + "|invoice|payment|quantity|ship|orderdate|perfor",
)
PLANNED_DATE = Role(
    "delivery date, deliv date, lieferdatum, eindt, *delivery date, confirmed date, promis*,"
    "expected*, due date, date due, due, *due date, receive by, schedul*, planned*, date planned,"
    "required*, need by*, requested*, estimated*, eta, eta date, *liefertermin, *lieferdatum,"
    "*receipt date, *wareneingangsdatum",
    unless="quantity|leadtime|deliverytime|delivtime|cost|price|line|invoice|payment",
)
ANY_DATE = Role("date, datum")
LEAD_TIME = Role(
    "actual lead time*, lead time, lead times, lead time *, lead days, lt, lt days, lt weeks,"
    "days to deliver*, days to receive, delivery days, lieferzeit*, wiederbeschaffungszeit*",
    unless=_PLANNED + "|sd|std|dev|var|mean|av[eg]|max|min|demand|calculation",
)
PLANNED_LEAD_TIME = Role(
    "*lead time, *lead time days, lead time planned, planned deliv* time, planlieferzeit*,"
    "lead time calculation",
    unless="sd|dev|safety",
)

ORDERED_QUANTITY = Role(
    "order quantity, ordered quantity, quantity ordered, po quantity, units ordered,"
    "bestellmenge, product quantity, scheduled quantity, quantity ord, ord quantity, ordered"
)
RECEIVED_QUANTITY = Role(
    "received quantity, quantity received, receipt quantity, delivered quantity,"
    "quantity delivered, gr quantity, quantity fulfilled received, accepted quantity,"
    "units received, we menge, gelieferte menge, wareneingangsmenge, quantity rec,"
    "rec quantity, received, delivered"
)
OUTSTANDING_QUANTITY = Role(
    "outstanding quantity, open quantity, quantity open, remaining quantity, pending quantity,"
    "still to be delivered quantity, offene menge, restmenge, noch zu liefern menge"
)
QUANTITY = Role(
    "quantity, menge, line item quantity, line quantity, item quantity, quantity in *, units,"
    "quantity base, stock quantity, anzahl, pieces, pcs, stuck, quantity kg, quantity pcs"
)
UNIT = Role("unit, uom, unit of measure, unit of measure code, order unit, bestellmengeneinheit")
STATUS = Role(
    "line status, status, po status, order status, document status, receipt status, state,"
    "delivery status, approval status, bestellstatus"
)
CANCELLED_FLAG = Role(
    "cancelled, canceled, is cancelled, is canceled, cancel* flag, deleted, is deleted,"
    "deletion indicator, deletion flag, loschkennzeichen, loeschkennzeichen, loekz, storniert, void"
)
DOCSTATUS = Role("docstatus")

DEMAND_DATE = Role(
    "demand date, sales date, sale date, date sold, date, datum, week, week start*, week end*,"
    "week of, week commencing, week beginning, month, period, period start*, period end*, day,"
    "year month, year week, calendar week, calendar month, monat, woche, kalenderwoche, kw,"
    "periode, posting date, pstng date, buchungsdatum, budat, transaction date, trandate,"
    "order date, date order, ship date, shipment date, shipped date, issue date, usage date,"
    "invoice date, billing date, document date, belegdatum, *date, *datum",
    unless=_PLANNED + "|last|first|receipt|receiv|update|expir|creat",
)
YEAR = Role("year, jahr")
DEMAND_QUANTITY = Role(
    "demand, demand quantity, demand units, quantity sold, sold quantity, units sold,"
    "sales quantity, sales units, unit sales, usage, usage quantity, consumption, consumption"
    " quantity, issued quantity, quantity issued, bedarf, absatz, absatzmenge, verbrauch,"
    "verbrauchsmenge, quantity, menge, order quantity, ordered quantity, quantity ordered,"
    "product uom quantity, shipped quantity, quantity shipped, invoiced quantity, billed quantity,"
    "actual quantity, quantity in *, units, anzahl, sold, issues, sales, *quantity",
    unless=_PLANNED + "|hand|stock|balance|remain|open|min|max|receiv|after",
)
MOVEMENT = Role("entry type, movement type, mvt, bewegungsart, bwart, postenart, voucher type")
# "Sales" alone may be units or money.
MAYBE_MONEY = Role("sales")
FIGURES = Role("*price*, *cost*, *amount*, *value*, *preis*, *wert*, *betrag*, *quantity*, *menge*")

# By field of SkuList.
SKU_LIST = {
    "description": DESCRIPTION,
    "supplier": SUPPLIER,
    "service_level": Role("service level, service level target, target service*, servicegrad"),
    "fill_rate": Role("fill rate, fill rate target, target fill rate"),
    "holding_cost": Role("holding cost"),
    "backorder_cost": Role("backorder cost"),
    "review_days": Role("review days, review period days, review period in days, review period"),
    "unit_cost": Role(
        "unit cost, cost, standard cost, std cost, average cost, cost price, valuation rate,"
        "standard price, moving average price, purchase price, standardpreis, einstandspreis,"
        "stuckkosten, unit price"
    ),
    "current_level": Role(
        "current level, current base stock, base stock, order up to*, max stock*, maximum stock*,"
        "maximum inventory, max quantity, preferred stock level, hochstbestand"
    ),
}

# A sheet with one of these names is taken to hold that table.
ORDERS_SHEET_NAMES = Role("orders, purchas*, po, pos, po *, *receipts, bestell*, lead time*")
DEMAND_SHEET_NAMES = Role(
    "demand*, *demand, sales*, usage*, consumption*, bedarf, absatz, verbrauch"
)
SKUS_SHEET_NAMES = Role("skus, sku list, items, item list, *master*, products, parts, artikel*")
