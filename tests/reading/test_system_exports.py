"""One made-up firm, exported under the full heading rows of each system. All values are made up.

Each table in system_exports/*.toml is one export, with these keys:

- `holds`: "orders", "demand" or "stock". One without it is only ever joined to another.
- `joined`: the exports that are given with it.
- `headings`, and `delimiter` if that is no comma. `above` has the lines above the headings.
- `every`: the cells of every row, as "Heading=value; Heading=value". The fields of an Event, such
  as {sku}, are filled in. A heading marked ^ is filled on a document's first line alone.
  Of values with | between them, each document takes the next.
- A kind of event, such as `sale`: the further cells of its row, or a list of rows. An export
  has only the kinds that it names.
- `right`: for stock, the figures that its cells amount to.
"""

import csv
import tomllib
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from tests.reading.tables import doubts, outcome, quantities, read, read_three_ways
from xl_crossover.reading.sources import read_files

EXPORTS = {
    f"{path.stem.removesuffix('_exports')}-{name}": export
    for path in sorted((Path(__file__).parent / "system_exports").glob("*.toml"))
    for name, export in tomllib.loads(path.read_text(encoding="utf-8")).items()
}
ITEMS = {"A-100": "Blue mug", "B-200": "Oak tray", "C-300": "Wool rug"}
START = date(2024, 1, 1)
# By kind: the first day, the days between two, and the least quantity. Sales match the purchases.
RHYTHMS = {
    "sale": (0, 3, 4),
    "cancelled": (10, 43, 6),  # a customer's order, before anything moved
    "refunded": (17, 41, 3),  # a sale that is itself marked as undone
    "restocked": (33, 61, 2),
    "quoted": (13, 67, 9),
    "drop_shipped": (27, 43, 7),
    "returned": (19, 31, 1),  # a line of its own that undoes a sale
    "transfer": (8, 29, 11),
    "loss": (25, 37, 2),
    "received": (0, 21, 36),  # a purchase that has come
    "withdrawn": (40, 999, 50),  # a purchase that was cancelled
    "open": (178, 999, 40),  # a purchase that is still to come
    "stock": (181, 999, 0),
}
DAYS = 182
STAGES_OF_A_SALE = ("Sales Order", "Item Fulfillment", "Invoice")


class Event(NamedTuple):
    kind: str
    number: int  # of its document
    line: int
    sku: str
    name: str
    quantity: int
    day: date
    due: date
    arrived: date


def events():
    found = []
    for rank, (kind, (first, gap, least)) in enumerate(RHYTHMS.items(), 1):
        for count, offset in enumerate(range(first, DAYS, gap)):
            day = START + timedelta(offset)
            due, arrived = day + timedelta(7), day + timedelta(9 + count % 3 * 2)
            for line, (sku, name) in enumerate(ITEMS.items(), 1):
                quantity = least + (count + line) % 4
                number = 1000 * rank + count
                found.append(Event(kind, number, line, sku, name, quantity, day, due, arrived))
    return sorted(found, key=lambda event: event.day)


EVENTS = events()
PLAIN_ORDERS = {
    "headings": "SKU,Order date,Receipt date,Quantity",
    "received": "SKU={sku}; Order date={day}; Receipt date={arrived}; Quantity={quantity}",
}


def in_turn(choices, number):
    return choices[number % len(choices)]


def rows_of(export, event):
    templates = export.get(event.kind, [])
    for own in [templates] if isinstance(templates, str) else templates:
        text = f"{export.get('every', '')};{own}".format(**event._asdict())
        pairs = [pair.strip().split("=") for pair in text.split(";") if pair.strip()]
        yield {
            heading.lstrip("^"): in_turn(cell.split("|"), event.number)
            for heading, cell in pairs
            if event.line == 1 or not heading.startswith("^")
        }


def written(path, export):
    headings = [heading.strip() for heading in export["headings"].split(",")]
    with path.open("w", newline="", encoding="utf-8") as file:
        file.write(export.get("above", ""))
        writer = csv.DictWriter(file, headings, delimiter=export.get("delimiter", ","))
        writer.writeheader()
        writer.writerows(row for event in EVENTS for row in rows_of(export, event) if row)
    return path


def files_of(name, folder):
    """As the arguments of read_files."""
    export, system = EXPORTS[name], name.partition("-")[0]
    argument = {"orders": "orders", "demand": "demand", "stock": "skus"}[export["holds"]]
    files = {"orders": written(folder / "orders.csv", PLAIN_ORDERS)}
    files[argument] = written(folder / f"{name}.csv", export)
    partners = [f"{system}-{partner}" for partner in export.get("joined", [])]
    files["with_files"] = [
        written(folder / f"{partner}.csv", EXPORTS[partner]) for partner in partners
    ]
    return files


def holding(what):
    return [name for name, export in EXPORTS.items() if export.get("holds") == what]


def events_of(sku, kind):
    return [event for event in EVENTS if (event.sku, event.kind) == (sku, kind)]


def units(sku, kind):
    return sum(event.quantity for event in events_of(sku, kind))


def position_of(sku, histories):
    """A system may write "[A-100] Blue mug"."""
    (position,) = [index for index, name in enumerate(histories.skus) if sku in name]
    return position


@pytest.mark.parametrize("name", holding("demand"))
def test_demand_is_the_sales_less_the_returns(name, tmp_path):
    histories = read_files(**files_of(name, tmp_path))
    for sku in ITEMS:
        returned = units(sku, "returned") if "returned" in EXPORTS[name] else 0
        own = histories.demand.sku == position_of(sku, histories)
        assert histories.demand.quantity[own].sum() == units(sku, "sale") - returned
    assert histories.warnings == []


@pytest.mark.parametrize("name", holding("orders"))
def test_orders_have_their_real_lead_times_and_the_rest_is_open(name, tmp_path):
    histories = read_files(**files_of(name, tmp_path))
    orders = histories.orders
    for sku in ITEMS:
        own, is_open = orders.sku == position_of(sku, histories), np.isnan(orders.lead_time)
        read = zip(orders.lead_time[own & ~is_open], orders.quantity[own & ~is_open], strict=True)
        right = [((e.arrived - e.day).days, e.quantity) for e in events_of(sku, "received")]
        assert sorted(read) == sorted(right)
        on_order = units(sku, "open") if "open" in EXPORTS[name] else 0
        assert orders.quantity[own & is_open].sum() == on_order
    assert histories.warnings == []


@pytest.mark.parametrize(
    ("name", "kind", "cells", "column"),
    [
        # A Stock Entry may be an issue to production, or a write-off.
        ("erpnext-stock_ledger", "quoted", "Out Qty=-9; Voucher Type=Stock Entry", "Voucher Type"),
        ("netsuite-transactions", "quoted", "Type=Assembly Build; Quantity=-9", "Type"),
        ("amazon-all_orders", "transfer", "order-status=Unfulfillable", "order-status"),
    ],
)
def test_lines_that_may_or_may_not_be_demand_are_a_doubt(name, kind, cells, column, tmp_path):
    files = files_of(name, tmp_path)
    written(files["demand"], EXPORTS[name] | {kind: cells})
    assert column in {line.column for line in outcome(read_files, **files).mapping if line.is_doubt}


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("amazon-manage_inventory", "mfn-fulfillable-quantity"),
        ("business_central-items", "Qty. on Asm. Component"),
        ("sap-mb52", "Quality Inspection"),
        ("sap-mb52", "Transit and Transfer"),
    ],
)
def test_stock_that_is_not_counted_is_marked(name, heading, tmp_path):
    files, export = files_of(name, tmp_path), EXPORTS[name]
    rows = export["stock"] if isinstance(export["stock"], list) else [export["stock"]]
    written(files["skus"], export | {"stock": [f"{row}; {heading}=7" for row in rows]})
    assert heading in doubts(read_files(**files))


@pytest.mark.parametrize(
    "headings",
    [
        "Material,Document Date,Posting Date,Order Quantity,Quantity in SKU",
        "Material,Belegdatum,Buchungsdatum,Bestellmenge,Menge in Lager-ME",
        "Product,Confirmation Date,Arrival,Order Lines/Quantity,Order Lines/Total Quantity",
        "Artikelnr.,Bestelldatum,Buchungsdatum,Menge,Menge (Basis)",
        "Nº,Fecha pedido,Fecha de recepción,Cantidad,Cantidad (base)",
        "N°,Date commande,Date de réception,Quantité,Quantité (base)",
        "Nr.,Data ordine,Data di ricevimento,Quantità,Quantità (base)",
        "Produto,Data do Pedido,Data de Recebimento,Quantidade,Quantidade (base)",
        "Nr.,Orderdatum,Ontvangstdatum,Aantal,Aantal (basis)",
    ],
)
def test_pieces_are_preferred_to_boxes(headings):
    assert quantities(read(f"{headings}\nA,2024-01-01,2024-01-15,2,24")) == [24]


@pytest.mark.parametrize(
    "status",
    ["Available", "Verfügbar", "Disponible", "A disposizione", "Disponível", "Beschikbaar"],
)
def test_odoos_reserved_moves_have_not_come_in_any_language(status, tmp_path):
    files, moves = files_of("odoo-purchase_lines", tmp_path), EXPORTS["odoo-receipt_moves"]
    written(files["with_files"][0], moves | {"open": f"Date Scheduled={{due}}; Status={status}"})
    orders = read_files(**files).orders
    on_order = orders.quantity[np.isnan(orders.lead_time)].sum()
    assert on_order == sum(units(sku, "open") for sku in ITEMS)


def test_one_sale_at_three_stages_counts_once(tmp_path):
    files = files_of("netsuite-transactions", tmp_path)
    stages = [f"Type={stage}; Quantity={{quantity}}" for stage in STAGES_OF_A_SALE]
    written(files["demand"], EXPORTS["netsuite-transactions"] | {"sale": stages})
    assert read_files(**files).demand.quantity.sum() == sum(units(sku, "sale") for sku in ITEMS)


def test_a_scheduled_date_is_no_receipt_outside_odoos_moves():
    assert doubts(outcome(read, "SKU,Confirmation Date,Date Scheduled\nA,2024-01-01,2024-01-15"))


@pytest.mark.parametrize("name", holding("stock"))
def test_stock_and_terms(name, tmp_path):
    histories = read_files(**files_of(name, tmp_path))
    position, right = position_of("B-200", histories), EXPORTS[name]["right"]
    figures = {field: values[position] for field, values in vars(histories.sku_list).items()}
    figures["free"] = figures["on_hand"] - np.nan_to_num(figures["backorders"])
    assert {field: figures[field] for field in right} == right
    assert histories.warnings == []


@pytest.mark.slow
@pytest.mark.parametrize("name", holding("orders") + holding("demand") + holding("stock"))
def test_its_saved_mapping_reads_alike(name, tmp_path):
    assert read_three_ways(tmp_path, **files_of(name, tmp_path)).skus
