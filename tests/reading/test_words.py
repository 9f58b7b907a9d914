"""Headings in other languages and systems, and headings over two rows. All rows are made up."""

import re

import pytest

from tests.reading.tables import (
    HEADINGS,
    MONTH,
    ORDERS,
    demand_of,
    doubts,
    lead_times,
    listed,
    lists,
    net_stock,
    outcome,
    quantities,
    read,
    row_of,
    serial,
)
from xl_crossover.reading import lexicon
from xl_crossover.reading.values.cells import error_name
from xl_crossover.reading.values.date_spellings import period_of, spell


def test_every_pattern_in_the_files_compiles():
    for section in ("marks", "abbreviations", "periods", "spelling"):
        for key in lexicon.keys(section):
            assert not re.fullmatch(lexicon.pattern(section, key), ""), key


@pytest.mark.parametrize(
    "headings",
    [
        "Código de artículo,Fecha del pedido,Fecha de entrega prevista,Fecha de recepción,Ctd.",
        "Cód. Produto,Data do Pedido,Data de Entrega,Data de Recebimento,Qtde",
        "Référence,Date de commande,Date de livraison prévue,Date de réception,Qté commandée",
        "Codice articolo,Data ordine,Data consegna prevista,Data di ricevimento,Q.tà",
        "Artikelnummer,Besteldatum,Verwachte leverdatum,Ontvangstdatum,Aantal",
        "CODIGO_ARTICULO,FechaDePedido,FECHA_ENTREGA,fecha_recepcion,CANTIDAD",
        "Producto,Fecha límite de la orden,Entrega esperada,Fecha efectiva,Cantidad",
        "Produto,Data da Ordem,Data Prevista,Data Efetiva,Quantidade",
        "Variante de produit,Échéance de commande,Date prévue,Date effective,Quantité",
        "Product,Besteldeadline,Verwachte aankomst,Aankomst,Aantal",
        "Item,Purchase Order Date,Expected Delivery Date,Actual Delivery Date,Quantity",
        "No.,Order Date,Requested Receipt Date,Posting Date,Quantity",
    ],
)
def test_orders_in_each_language(headings):
    histories = read(f"{headings}\nA,2024-01-01,2024-01-05,2024-01-15,7")
    assert (histories.skus, lead_times(histories), quantities(histories)) == (["A"], [14], [7])


@pytest.mark.parametrize(
    ("headings", "line"),
    [
        ("Producto,Fecha,Unidades vendidas", "A,{day},{sold}"),
        ("Produto,Data,Quantidade", "A,{day},{sold}"),
        ("Code article,Date de vente,Quantité", "A,{day},{sold}"),
        ("Articolo,Data,Quantità venduta", "A,{day},{sold}"),
        ("Artikel,Verkoopdatum,Aantal", "A,{day},{sold}"),
        (
            "Name,Paid at,Created at,Lineitem quantity,Lineitem name,Lineitem sku",
            "#1,2024-05-05,{day} 10:00:00 -0500,{sold},Mug,A",
        ),
        ("Day,Product title,Product variant SKU,Net items sold", "{day},Mug,A,{sold}"),
        ("Day,Product variant SKU,Inventory units sold", "{day},A,{sold}"),
        ("product_id,date_created,product_qty,product_net_revenue", "A,{day} 10:00:00,{sold},99"),
        (
            "order-item-id,purchase-date,payments-date,promise-date,sku,quantity-purchased",
            "1,{day}T10:00:00+00:00,2024-05-05,2024-05-09,A,{sold}",
        ),
    ],
)
def test_sales_in_each_language_and_shop(headings, line):
    lines = [line.format(day=f"2024-03-0{day}", sold=sold) for day, sold in ((4, 3), (6, 5))]
    assert demand_of(read(ORDERS, "\n".join([headings, *lines])), "A") == [3, 0, 5]


@pytest.mark.parametrize(
    "headings",
    [
        "Nº,Fecha pedido,Fecha recepción solicitada",
        "N°,Date commande,Date livraison fourn. prévue",
        "Nr.,Data ordine,Data carico pianificato",
        "Prodotto,Data ordine,Data pianificata",
        "Nr.,Orderdatum,Aangevraagde ontvangstdatum",
        # Odoo's receipt date is a promise.
        "Producto,Fecha límite de pedido,Fecha de recepción",
        "Produit,Échéance de commande,Date de réception",
        "Product,Besteldeadline,Ontvangstdatum",
    ],
)
def test_a_promised_date_in_each_language_is_marked(headings):
    histories = read(f"{headings}\nA,2024-01-01,2024-01-15")
    assert lead_times(histories) == [14]
    assert doubts(histories) == {headings.split(",")[-1]}


@pytest.mark.parametrize(
    "headings",
    [
        "Nº,Inventario,Cant. en pedidos venta,Cant. en pedidos compra",
        "N°,Stocks,Qté sur commande vente,Qté sur commande achat",
        "Nr.,Voorraad,Aantal in verkooporders,Aantal in inkooporders",
        "Producto,Cantidad a mano,Saliente,Entrante",
        "Produto,Quantidade em Mãos,Reservado,A receber",
        "Produit,En stock,Sortant,Entrant",
        "Product,Beschikbaar,Uitgaand,Inkomend",
        "Artigo,Quantidade Disponível,Entrega,A Chegar",
        "Prodotto,Quantità a disposizione,In uscita,In entrata",
        "Nr.,Magazzino,Qtà in ordine di vendita,Qtà nell'ordine acquisto",
        "itemid,locationquantityonhand,locationquantitycommitted,locationquantityonorder",
        "SKU,On hand (current),Committed (not editable),Incoming (not editable)",
    ],
)
def test_stock_in_each_language_and_system(headings):
    histories = lists(f"{headings}\nA,13,4,30")
    assert (net_stock(histories), listed(histories, "on_order")) == (9, 30)


def test_beschikbaar_is_the_free_stock_outside_odoo():
    assert net_stock(lists("Artikel,Beschikbaar,Gereserveerd\nA,9,4")) == 9


@pytest.mark.parametrize(
    "headings",
    [
        "Nº,Cantidad mínima pedido,Múltiplos de pedido",
        "Produit,Qté minimum commande,Quantité multiple",
        "Nr.,Quantità minima ordine,Molteplicità ordine",
        "Nr.,Min. bestelaantal,Vaste lotgrootte",
    ],
)
def test_order_sizes_in_each_language(headings):
    histories = lists(f"{headings}\nA,10,5")
    assert (listed(histories, "minimum_order"), listed(histories, "pack_size")) == (10, 5)


@pytest.mark.parametrize(
    "heading",
    [
        "Commandé par",
        "Enviando",
        "In uscita",
        "Ausgehend",
        "En camino",
        "Pedidos em aberto",
        "Commandes clients",
        "Ordini fornitori",
        "Onderweg",
        "Offene Bestellungen",
        "In Qualitätsprüfung",
        "Stock en contrôle qualité",
    ],
)
def test_a_figure_of_uncertain_meaning_is_marked(heading):
    assert doubts(lists(f"SKU,On hand,{heading}\nA,13,4")) == {heading}


@pytest.mark.parametrize("headings", ["Producto,Existencias,Entrada", "Artikel,Bestand,Eingang"])
def test_what_has_come_in_is_not_on_order_outside_odoo(headings):
    assert listed(lists(f"{headings}\nA,13,30"), "on_order") is None


def stated_days(headings, cell):
    return listed(lists(f"{headings},On hand\nA,{cell},1"), "lead_time")


@pytest.mark.parametrize(
    ("headings", "cell", "days"),
    [
        ("Nº,Plazo entrega (días)", "2S", 14),
        ("Nº,Plazo entrega (días)", "1T", 3 * MONTH),
        ("N° article,Délai de réappro.", "10J", 10),
        ("N° article,Délai de réappro.", "1M", MONTH),
        ("Nr.,Calcolo lead time", "10G", 10),
        ("Articolo,Lead time", "2S+3G", 17),
        ("Nr.,Levertermijn", "1K", 3 * MONTH),
        ("Nr.,Levertermijn", "1J", 12 * MONTH),
        ("Nr.,Beschaffungszeit", "10T", 10),
        ("Nr.,Beschaffungszeit", "1J", 12 * MONTH),
        ("No.,Lead Time Calculation", "1W + 3D", 10),
        ("SKU,Lead time", "10 j", 10),
        # A day in German and a quarter in French, so it is not read.
        ("SKU,Lead time", "10T", None),
        # To the end of the month, which has no one length.
        ("Nr.,Beschaffungszeit", "LM+10T", None),
    ],
)
def test_a_date_formula_is_read_in_the_tables_language(headings, cell, days):
    assert stated_days(headings, cell) == days


@pytest.mark.parametrize(
    ("heading", "days"),
    [("Prazo de entrega sem frete", 5), ("Lieferzeit an Lager", 5), ("Délai (sem)", 35)],
)
def test_a_small_word_is_a_time_unit_only_at_the_end(heading, days):
    assert stated_days(f"SKU,{heading}", 5) == days


@pytest.mark.parametrize(
    "heading",
    [
        "Plazo de entrega del cliente",
        "Prazo de Entrega ao Cliente",
        "Délai de livraison au client",
        "Tempi di consegna Cliente",
        "Levertijd aan klant",
    ],
)
def test_the_customers_lead_time_is_not_the_suppliers(heading):
    assert stated_days(f"SKU,{heading}", 3) is None


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        (
            "draft",
            """Petición presupuesto, Solicitud de cotización enviada, Para aprobar, Cotação Enviada,
            Provisório, Demande de prix envoyée, À approuver, RDP Inviata, Da Approvare,
            Offerte verzonden, Goed te keuren, Anfrage verschickt, Zur Genehmigung""",
        ),
        (
            "open",
            """Nada Recibido, No recibido, Parcialmente Recebido, À réceptionner, Nulla ricevuto,
            Nog te ontvangen, Nicht geliefert""",
        ),
        (
            "open",
            """Esperando disponibilidad, Em Espera, Attente de disponibilité, Attesa disponibilità,
            In afwachting, Warten auf Verfügbarkeit""",
        ),
        (
            "closed",
            """Totalmente Recibido, Entregue no armazém, Totalement réceptionné, Eseguito,
            Afgesloten, Geschlossen""",
        ),
        ("not counted", "Cancelado no cliente, Annulé, Annullato, Geannuleerd, Abgebrochen"),
    ],
)
def test_statuses_in_each_language(kind, texts):
    statuses = [text.strip() for text in texts.split(",")]
    lines = "".join(f"\nA,2024-03-02,,5,{status}" for status in statuses)
    histories = read(f"{HEADINGS},Status\nA,2024-03-01,2024-03-11,5,Received{lines}")
    assert [text for text in statuses if row_of(histories, "Status", text).read_as != kind] == []


def test_a_bank_transfer_is_no_transfer_of_stock():
    sales = """Producto,Fecha,Tipo,Cantidad
        A,2024-03-04,Efectivo,3
        A,2024-03-05,Transferencia,4
        A,2024-03-06,Tarjeta,5"""
    assert demand_of(read(ORDERS, sales), "A") == [3, 4, 5]


def test_amazons_unsellable_stock_is_not_counted():
    headings = "seller-sku,asin,condition-type,Warehouse-Condition-code,Quantity Available"
    assert (
        net_stock(lists(f"{headings}\nA,B01,NewItem,SELLABLE,9\nA,B01,NewItem,UNSELLABLE,4")) == 9
    )


def test_inbound_is_on_order_only_in_amazons_reports():
    assert listed(lists("Merchant SKU,FNSKU,Inbound,Available\nA,X01,30,9"), "on_order") == 30
    assert doubts(lists("SKU,Inbound,Available\nA,30,9")) == {"Inbound"}


def test_only_shipments_are_demand_in_amazons_ledger():
    ledger = """Date,FNSKU,MSKU,Event Type,Quantity,Disposition
        2024-03-04,X01,A,Shipments,-3,SELLABLE
        2024-03-05,X01,A,Receipts,50,SELLABLE
        2024-03-05,X01,A,WhseTransfers,-9,SELLABLE
        2024-03-05,X01,A,VendorReturns,-4,SELLABLE
        2024-03-06,X01,A,Shipments,-5,SELLABLE"""
    assert demand_of(read(ORDERS, ledger), "A") == [3, 0, 5]


def test_woocommerces_failed_orders_are_not_demand():
    sales = """product_id,date_created,product_qty,product_net_revenue,status
        A,2024-03-04,3,9,wc-completed
        A,2024-03-05,7,9,wc-failed
        A,2024-03-05,7,9,wc-checkout-draft
        A,2024-03-06,5,9,wc-on-hold"""
    assert demand_of(read(ORDERS, sales), "A") == [3, 0, 5]


@pytest.mark.parametrize(
    "text", ["sexta-feira, 1 de março de 2024", "1er mars 2024", "venerdì 1 marzo 2024", "1 mrt 24"]
)
def test_dates_in_each_language(text):
    assert spell(text).days[0] == serial("2024-03-01")


def test_periods_and_errors_in_each_language():
    assert period_of("out/24") == period_of("Ventas octubre de 2024") == ("month", 2024, 10)
    assert period_of("Semaine 3 2024") == period_of("2024 sett. 3") == ("week", 2024, 3)
    assert (error_name("#¡VALOR!"), error_name("#N/B")) == ("#VALUE!", "#N/A")
    assert (error_name("#VALEUR !"), error_name("#N/DISP")) == ("#VALUE!", "#N/A")


def headings_of(text):
    return [line.column for line in outcome(read, text).mapping if line.column and not line.value]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SKU,Cost,Lead time\n,(Euro),[weeks]\nA,1,2", "SKU,Cost (Euro),Lead time [weeks]"),
        (
            "SKU,Lead time,,Demand\n,Mean,SD,per week\nA,1,2,3",
            "SKU,Lead time Mean,Lead time SD,Demand per week",
        ),
        (
            ",Order,,Receipt,\nSKU,Date,Qty,Date,Qty\nA,1,2,3,4",
            "SKU,Order Date,Order Qty,Receipt Date,Receipt Qty",
        ),
        ("Item,Order,Receipt\nCode,Date,Date\nA,1,2", "Item Code,Order Date,Receipt Date"),
        ("Open orders,,\nSKU,Date,Qty\nA,1,2", "SKU,Date,Qty"),
        ("Printed by,Kim,\nSKU,Date,Qty\nA,1,2", "SKU,Date,Qty"),
        ("SKU,Supplier,Qty\n,Fasteners,\nA,1,2", "SKU,Supplier,Qty"),
        (",24,24\nSKU,Jan,Feb\nA,1,2", "SKU,Jan,Feb"),
        ("SKU,2023,2024\n,5,7\nA,1,2", "SKU,2023,2024"),
    ],
)
def test_two_rows_are_joined_only_where_they_say_more_together(text, expected):
    assert sorted(headings_of(text)) == sorted(expected.split(","))


@pytest.mark.parametrize(
    "text",
    [
        "SKU,2023,2024,2024\n,week 52,week 1,week 2\nA,1,2,3",
        "SKU,2023,2024,\n,Dec,Jan,Feb\nA,1,2,3",
        "SKU,2023,2024,\n,12,1,2\nA,1,2,3",
        ",2023,2024,\nSKU,Dec,Jan,Feb\nA,1,2,3",
        ",2023-12,2024-01,2024-02\nSKU,Qty,Qty,Qty\nA,1,2,3",
        "SKU,History,,\n,Dec-23,Jan-24,Feb-24\nA,1,2,3",
        "SKU,Actual,,,Forecast,\n,Dec-23,Jan-24,Feb-24,Mar-24,Apr-24\nA,1,2,3,9,9",
        ",Dec-23,,Jan-24,,Feb-24,\nSKU,Qty,Value,Qty,Value,Qty,Value\nA,1,9,2,9,3,9",
    ],
)
def test_periods_over_two_rows(text):
    histories = read(ORDERS, text)
    assert demand_of(histories, "A") == [1, 2, 3]
    assert histories.demand.edges[1] == serial("2024-01-01")


def test_planned_and_actual_under_one_heading():
    table = ",,Delivery date,\nSKU,Order date,Planned,Actual\nA,2024-03-01,2024-03-08,2024-03-15"
    assert lead_times(read(table)) == [14]
