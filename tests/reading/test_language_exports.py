"""One made-up company, as Odoo, Business Central and SAP would export it in each language.

All rows are made up. The headings and values are the systems' own as far as the files of words say
that those were checked, and ordinary usage beyond that.
"""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pytest

from tests.reading.tables import read_three_ways
from xl_crossover.reading.sources import read_files

START = date(2024, 1, 15)
LEAD_DAYS = (9, 16, 12, 23, 10, 14, 19, 11, 13, 21)
ORDER_SIZE, SALE_SIZE, RETURNED, LOST = 1200, 300, 40, 500
SALES = 40
ON_HAND, PROMISED = 1300, 400
NAMES = {"A-100": "Aro", "B-200": "Bolo"}


class Order(NamedTuple):
    number: int
    sku: str
    ordered: date
    received: date | None  # None while it is open

    @property
    def promised(self):
        return self.ordered + timedelta(7)


class Move(NamedTuple):
    kind: int
    sku: str
    day: date
    change: int  # of the stock
    order: int | None = None


PURCHASE, SALE, RETURN, LOSS = range(4)


def orders():
    """Each SKU is ordered every two weeks, and the last order is open."""
    for position, sku in enumerate(NAMES):
        for turn, days in enumerate((*LEAD_DAYS, None)):
            ordered = START + timedelta(14 * turn + position)
            yield Order(100 + 2 * turn + position, sku, ordered, days and ordered + timedelta(days))


def moves():
    found = [
        Move(PURCHASE, o.sku, o.received, ORDER_SIZE, o.number) for o in orders() if o.received
    ]
    for sku in NAMES:
        days = (START + timedelta(10 + 7 * turn // 2) for turn in range(SALES))
        found += [Move(SALE, sku, day, -SALE_SIZE) for day in days]
        found += [Move(RETURN, sku, START + timedelta(50), RETURNED)]
        found += [Move(LOSS, sku, START + timedelta(60), -LOST)]
    return sorted(found, key=lambda move: move.day)


def local(cell, date_format, thousands):
    if isinstance(cell, date):
        return cell.strftime(date_format)
    if isinstance(cell, int | float):
        return f"{cell:_.2f}".replace(".", ",").replace("_", thousands)
    return cell or ""


LOCALES = {
    "es": ("%d/%m/%Y", "."),
    "pt": ("%d/%m/%Y", "."),
    "fr": ("%d/%m/%Y", "\u202f"),
    "it": ("%d/%m/%Y", "."),
    "nl": ("%d-%m-%Y", "."),
    "de": ("%d.%m.%Y", "."),
}


def parts(text):
    return [part.strip() for part in text.split(";")]


def write(folder, language, headings, tables):
    """The files of the orders, the movements and the stock."""
    paths = [folder / name for name in ("orders.csv", "moves.csv", "stock.csv")]
    for path, text, rows in zip(paths, headings, tables, strict=True):
        assert {len(row) for row in rows} == {len(parts(text))}
        lines = [[local(cell, *LOCALES[language[:2]]) for cell in row] for row in rows]
        path.write_text("\n".join(map(";".join, [parts(text), *lines])), encoding="utf-8")
    return paths


def odoo_tables(values):
    confirmed, draft, cancelled, done, vendors, customers, scrap, unit = parts(values)

    def order_row(order, status):
        confirmation = order.ordered if status == confirmed else None
        dates = [order.ordered - timedelta(3), confirmation, order.promised, order.received]
        line = [product(order.sku), ORDER_SIZE, ORDER_SIZE if order.received else 0, 2.5]
        return [f"P00{order.number}", "Acme", *dates, status, *line]

    def product(sku):
        return f"[{sku}] {NAMES[sku]}"

    never_placed = Order(900, "A-100", START + timedelta(130), None)
    order_rows = [order_row(order, confirmed) for order in orders()]
    order_rows += [
        order_row(never_placed, draft),
        order_row(never_placed._replace(number=901), cancelled),
    ]
    shelf = "WH/Stock"
    routes = [(vendors, shelf), (shelf, customers), (customers, shelf), (shelf, scrap)]
    move_rows = [
        [
            move.day,
            f"WH/{row:05}",
            product(move.sku),
            *routes[move.kind],
            abs(move.change),
            unit,
            done,
        ]
        for row, move in enumerate(moves())
    ]
    forecast = ON_HAND - PROMISED + ORDER_SIZE
    stock_rows = [
        [product(sku), 2.5, ON_HAND, ORDER_SIZE, PROMISED, forecast, unit] for sku in NAMES
    ]
    return order_rows, move_rows, stock_rows


def business_central_tables(values):
    item, purchase, sale, loss, *documents, unit, two_weeks = parts(values)
    order_rows = [
        [f"R{o.number}", "V10", item, o.sku, NAMES[o.sku], "MAIN", ORDER_SIZE, unit]
        + [f"106{o.number}", o.ordered, o.promised, o.received]
        for o in orders()
        if o.received
    ]
    entry_types, documents = [purchase, sale, sale, loss], [*documents, ""]
    move_rows = [
        [move.day, entry_types[move.kind], documents[move.kind]]
        + [f"R{move.order}" if move.order else f"D{row}", move.sku, NAMES[move.sku], "MAIN"]
        + [move.change, move.change, 0, 2.5 * move.change, str(row)]
        for row, move in enumerate(moves(), 1)
    ]
    stock_rows = [
        [sku, name, ON_HAND, unit, 2.5, "V10", ORDER_SIZE, PROMISED, two_weeks]
        for sku, name in NAMES.items()
    ]
    return order_rows, move_rows, stock_rows


def sap_tables(unit):
    order_rows = [
        [f"4500000{o.number}", "10", o.ordered, "1051 Acme", o.sku, NAMES[o.sku], "1000", ""]
        + [ORDER_SIZE, unit, 2.5, o.promised, 0 if o.received else ORDER_SIZE]
        for o in orders()
    ]
    deleted = ["4500000900", *order_rows[-1][1:7], "L", *order_rows[-1][8:]]
    codes = ["101", "601", "651", "551"]
    move_rows = [
        [move.sku, NAMES[move.sku], "1000", "0001", codes[move.kind], f"49000{row:05}", move.day]
        + [move.change, unit, move.order and f"4500000{move.order}", 2.5 * move.change]
        for row, move in enumerate(moves())
    ]
    stock_rows = [
        [sku, name, "1000", place, unit, quantity, 25]
        for sku, name in NAMES.items()
        for place, quantity in (("0001", ON_HAND - 100), ("0002", 100))
    ]
    return [*order_rows, deleted], move_rows, stock_rows


# Each has the headings of the orders, the movements and the stock, and then the values.
ODOO = {
    "es": (
        """Referencia del pedido; Proveedor; Fecha límite de pedido; Fecha de confirmación;
        Llegada prevista; Llegada; Estado; Líneas del pedido/Producto; Líneas del pedido/Cantidad;
        Líneas del pedido/Ctdad recibida; Líneas del pedido/Precio unitario""",
        "Fecha; Referencia; Producto; De; Para; Cantidad hecha; Unidad de medida; Estado",
        "Producto; Coste; Cantidad a mano; Entrada; Saliente; Cantidad prevista; Unidad de medida",
        """Pedido de compra; Petición presupuesto; Cancelado; Hecho; Socios/Vendedores;
        Socios/Clientes; Ubicaciones virtuales/Desechado; Unidades""",
    ),
    "es_419": (
        """Referencia de la orden; Proveedor; Fecha límite de la orden; Fecha de confirmación;
        Entrega esperada; Llegada; Estado; Líneas de la orden/Producto; Líneas de la orden/Cantidad;
        Líneas de la orden/Cant. recibida; Líneas de la orden/Precio unitario""",
        "Fecha; Referencia; Producto; Desde; A; Cantidad; Unidad de medida; Estado",
        "Producto; Costo; A la mano; Entrante; Saliente; Pronosticado; Unidad",
        """Orden de compra; Solicitud de cotización; Cancelado; Hecho; Contactos/Proveedores;
        Contactos/Clientes; Ubicaciones virtuales/Ajuste de inventario; Unidades""",
    ),
    "pt": (
        """Ordem de Referência; Fornecedor; Prazo da Ordem; Data de Confirmação; Data Agendada;
        Chegada; Estado; Linhas da Ordem/Artigo; Linhas da Ordem/Quantidade;
        Linhas da Ordem/Qtd Recebida; Linhas da Ordem/Preço Unitário""",
        "Data; Referência; Artigo; De; Para; Quantidade Feita; Unidade de Medida; Estado",
        "Artigo; Custo; Em Mão; A Chegar; Entrega; Previsão de Quantidade; Unidade de Medida",
        """Ordem de Compra; Cotações; Cancelado; Feito; Localizações do Parceiro/Fornecedores;
        Localizações do Parceiro/Clientes; Localizações Virtuais/Descartado; Unidades""",
    ),
    "pt_BR": (
        """Referência do Pedido; Fornecedor; Prazo do pedido; Data de confirmação; Chegada prevista;
        Chegada; Situação; Itens do Pedido/Produto; Itens do Pedido/Quantidade;
        Itens do Pedido/Qtde Recebida; Itens do Pedido/Preço unitário""",
        "Data; Referência; Produto; De; Para; Quantidade; Unidade de medida; Situação",
        "Produto; Custo; Quantidade na mão; Entrada; Enviando; Quantidade Prevista; Unidade",
        """Pedido de Compra; PDC; Cancelado; Concluído; Local dos Parceiros/Fornecedores;
        Local dos Parceiros/Clientes; Locais Virtuais/Sucateado; Unidades""",
    ),
    "fr": (
        """Référence commande; Fournisseur; Échéance de commande; Date de confirmation;
        Arrivée prévue; Arrivée; Statut; Lignes de la commande/Produit;
        Lignes de la commande/Quantité; Lignes de la commande/Qté reçue;
        Lignes de la commande/Prix unitaire""",
        "Date; Référence; Produit; De; Vers; Quantité traitée; Unité de mesure; Statut",
        "Produit; Coût; Quantité en stock; Réception; Sortants; Quantité prévue; Unité de mesure",
        """Bon de commande; Demande de prix; Annulé; Fait; Emplacements partenaire/Fournisseurs;
        Emplacements partenaire/Clients; Emplacements Virtuels/Ajustement de stock; Unités""",
    ),
    "it": (
        """Rif. Ordine; Fornitore; Scadenza ordine; Data conferma; Arrivo previsto; Arrivo; Stato;
        Righe Ordine/Prodotto; Righe Ordine/Quantità; Righe Ordine/Qtà ricevuta;
        Righe Ordine/Prezzo unitario""",
        "Data; Riferimento; Prodotto; Da; A; Quantità; Unità di misura; Stato",
        """Prodotto; Costo; Quantità a disposizione; In entrata; In uscita; Quantità prevista;
        Unità di misura""",
        """Ordine di Acquisto; RDP; Annullato; Completato; Posizioni dei partner/Fornitori;
        Posizioni dei partner/Clienti; Punto di Stoccaggio Virtuale/Scartato; Unità""",
    ),
    "nl": (
        """Orderreferentie; Leverancier; Besteldeadline; Bevestigingsdatum; Verwachte aankomst;
        Aankomst; Status; Orderregels/Product; Orderregels/Hoeveelheid;
        Orderregels/Ontvangen aantal; Orderregels/Eenheidsprijs""",
        "Datum; Referentie; Product; Van; Aan; Hoeveelheid gedaan; Maateenheid; Status",
        """Product; Kostprijs; Aanwezige voorraad; Inkomend; Uitgaand; Virtuele hoeveelheid;
        Maateenheid""",
        """Inkooporder; Offerteaanvraag; Geannuleerd; Gereed; Relatie locaties/Leveranciers;
        Relatie locaties/Klanten; Virtuele locatie/Voorraad aanpassing; Stuks""",
    ),
    "de": (
        """Auftragsreferenz; Lieferant; Auftragsfrist; Bestätigungsdatum; Erwartete Ankunft;
        Ankunft; Status; Auftragspositionen/Produkt; Auftragspositionen/Menge;
        Auftragspositionen/Erhaltene Menge; Auftragspositionen/Einzelpreis""",
        "Datum; Referenz; Produkt; Von; Bis; Erledigte Menge; Mengeneinheit; Status",
        """Produkt; Kosten; Bestandsmenge; Eingang; Ausgehend; Prognostizierter Bestand;
        Mengeneinheit""",
        """Einkaufsauftrag; Angebotsanfrage; Abgebrochen; Erledigt;
        Lagerort beim Partner/Lieferanten; Lagerort beim Partner/Kunden;
        Virtuelle Lagerorte/Bestandsabgleich; Stück""",
    ),
}

BUSINESS_CENTRAL = {
    "es": (
        """Nº documento; Compra a-Nº proveedor; Tipo; Nº; Descripción; Cód. almacén; Cantidad;
        Cód. unidad medida; Nº pedido; Fecha pedido; Fecha recepción esperada; Fecha registro""",
        """Fecha registro; Tipo movimiento; Tipo documento; Nº documento; Nº producto; Descripción;
        Cód. almacén; Cantidad; Cantidad facturada; Cantidad pendiente; Importe coste (Real);
        Nº mov.""",
        """Nº; Descripción; Inventario; Unidad medida base; Coste unitario; Nº proveedor;
        Cant. en pedidos compra; Cant. en pedidos venta; Plazo entrega (días)""",
        """Producto; Compra; Venta; Ajuste negativo; Albarán compra; Albarán venta;
        Recep. devol. venta; UDS; 2S""",
    ),
    "pt": (
        """Nº Documento; Compra-a Nº Fornecedor; Tipo; Nº; Descrição; Cód. Localização; Quantidade;
        Cód. Unidade Medida; Nº Encomenda; Data Encomenda; Data Receção Esperada; Data Registo""",
        """Data Registo; Tipo Mov.; Tipo Documento; Nº Documento; Nº Produto; Descrição;
        Cód. Localização; Quantidade; Quantidade Faturada; Quantidade Pendente; Valor Custo (Real);
        Nº Mov.""",
        """Nº; Descrição; Inventário; Unidade Medida Base; Custo Unitário; Nº Fornecedor;
        Qtd. em Enc. Compra; Qtd. em Enc. Venda; Cálculo Prazo Entrega""",
        """Produto; Compra; Venda; Ajuste Negativo; Receção Compra; Envio Venda;
        Receção Devolução Venda; UN; 2S""",
    ),
    "fr": (
        """N° document; N° fournisseur; Type; N°; Désignation; Code magasin; Quantité; Code unité;
        N° commande; Date commande; Date réception prévue; Date comptabilisation""",
        """Date comptabilisation; Type écriture; Type document; N° document; N° article;
        Désignation; Code magasin; Quantité; Quantité facturée; Quantité restante;
        Coût total (réel); N° séquence""",
        """N°; Désignation; Stocks; Unité de base; Coût unitaire; N° fournisseur;
        Qté sur commande achat; Qté sur commande vente; Délai de réappro.""",
        """Article; Achat; Vente; Négatif (ajust.); Réception achat; Expédition vente;
        Réception retour vente; PCS; 14J""",
    ),
    "it": (
        """Nr. documento; Acquistare da - Nr. for.; Tipo; Nr.; Descrizione; Cod. ubicazione;
        Quantità; Cod. unità di misura; Nr. ordine; Data ordine; Data carico prevista;
        Data di registrazione""",
        """Data di registrazione; Tipo movimento; Tipo di documento; Nr. documento; Nr. articolo;
        Descrizione; Cod. ubicazione; Quantità; Quantità fatturata; Quantità residua;
        Importo costo (effettivo); Nr. movimento""",
        """Nr.; Descrizione; Magazzino; Unità di misura base; Costo unitario; Nr. fornitore;
        Qtà nell'ordine acquisto; Qtà in ordine di vendita; Calcolo lead time""",
        """Articolo; Acquisto; Vendita; Rettifica negativa; Carico acquisto; Spedizione vendita;
        Carico da reso vendita; PZ; 14G""",
    ),
    "nl": (
        """Documentnr.; Orderleveranciersnr.; Soort; Nr.; Omschrijving; Vestigingscode; Aantal;
        Code van maateenheid; Ordernr.; Orderdatum; Verwachte ontvangstdatum; Boekingsdatum""",
        """Boekingsdatum; Boekingssoort; Documentsoort; Documentnr.; Artikelnr.; Omschrijving;
        Vestigingscode; Aantal; Gefactureerd aantal; Resterend aantal; Tot. werk. kosten;
        Volgnr.""",
        """Nr.; Omschrijving; Voorraad; Basiseenheid; Kostprijs; Leveranciersnr.;
        Aantal in inkooporders; Aantal in verkooporders; Levertermijn""",
        """Artikel; Inkoop; Verkoop; Neg. correctie; Inkoopontvangst; Verkoopverzending;
        Verkoopretourontvangst; STUKS; 2W""",
    ),
    "de": (
        """Belegnr.; Eink. von Kred.-Nr.; Art; Nr.; Beschreibung; Lagerortcode; Menge;
        Einheitencode; Bestellungsnr.; Bestelldatum; Erwartetes Wareneingangsdatum;
        Buchungsdatum""",
        """Buchungsdatum; Postenart; Belegart; Belegnr.; Artikelnr.; Beschreibung; Lagerortcode;
        Menge; Fakturierte Menge; Restmenge; Einstandsbetrag (tatsächl.); Lfd. Nr.""",
        """Nr.; Beschreibung; Lagerbestand; Basiseinheitencode; Einstandspreis; Kreditorennr.;
        Menge in Bestellung; Menge in Auftrag; Beschaffungszeit""",
        """Artikel; Einkauf; Verkauf; Abgang; Einkaufslieferung; Verkaufslieferung;
        Verkaufsrücksendung; STÜCK; 14T""",
    ),
}

# The lists ME2N, MB51 and MB52.
SAP = {
    "es": (
        """Documento compras; Posición; Fecha documento; Proveedor/Centro suministrador; Material;
        Texto breve; Centro; Indicador de borrado; Cantidad de pedido; Unidad medida pedido;
        Precio neto; Fecha de entrega; Por entregar (cantidad)""",
        """Material; Texto breve de material; Centro; Almacén; Clase de movimiento;
        Documento material; Fecha contabiliz.; Ctd.en UM entrada; Un.medida de entrada; Pedido;
        Impte.mon.local""",
        """Material; Texto breve de material; Centro; Almacén; Unidad medida base;
        Libre utilización; Bloqueado""",
        "UN",
    ),
    "pt": (
        """Documento de compras; Item; Data do documento; Fornecedor/centro fornecedor; Material;
        Texto breve; Centro; Código de eliminação; Qtd.do pedido; UM pedido; Preço líquido;
        Data de remessa; a ser fornecida (quantidade)""",
        """Material; Texto breve material; Centro; Depósito; Tipo de movimento; Doc.material;
        Data de lançamento; Qtd. UM registro; UM registro; Pedido; Montante em MI""",
        "Material; Texto breve material; Centro; Depósito; UM básica; Utilização livre; Bloqueado",
        "UN",
    ),
    "fr": (
        """Document d'achat; Poste; Date du document; Fournisseur/Division fourn.; Article;
        Désignation; Division; Code de suppression; Quantité de commande; Unité d'achat; Prix net;
        Date de livraison; Reste à livrer (quantité)""",
        """Article; Désignation article; Division; Magasin; Code mouvement; Document article;
        Date comptable; Qté en unité saisie; UQ de saisie; Commande d'achat; Montant DI""",
        """Article; Désignation article; Division; Magasin; Unité quantité base;
        À utilisation libre; Bloqué""",
        "PCE",
    ),
    "it": (
        """Documento d'acquisto; Posizione; Data documento; Fornitore/divisione fornitrice;
        Materiale; Testo breve; Divisione; Indicatore di cancellazione; Quantità ordine;
        Unità di misura ordine; Prezzo netto; Data di consegna; Da consegnare (quantità)""",
        """Materiale; Testo breve materiale; Divisione; Magazzino; Tipo movimento;
        Documento materiale; Data di registrazione; Qtà in UM acquisizione; UM acquisizione;
        Ordine d'acquisto; Importo in DI""",
        """Materiale; Testo breve materiale; Divisione; Magazzino; Unità di misura base;
        Utilizzo libero; Bloccato""",
        "PZ",
    ),
    "nl": (
        """Inkoopdocument; Positie; Documentdatum; Leverancier/leverende vestiging; Artikel;
        Korte tekst; Vestiging; Verwijderingsteken; Bestelhoeveelheid; Bestelhoeveelheidseenheid;
        Nettoprijs; Leveringsdatum; Nog te leveren (hoeveelheid)""",
        """Artikel; Artikelomschrijving; Vestiging; Magazijn; Bewegingssoort; Artikeldocument;
        Boekingsdatum; Hoeveelheid in invoereenheid; Invoereenheid; Bestelling; Bedrag in EV""",
        """Artikel; Artikelomschrijving; Vestiging; Magazijn; Basiseenheid; Vrij beschikbaar;
        Geblokkeerd""",
        "ST",
    ),
    "de": (
        """Einkaufsbeleg; Position; Belegdatum; Lieferant/Lieferwerk; Material; Kurztext; Werk;
        Löschkennzeichen; Bestellmenge; Bestellmengeneinheit; Nettopreis; Lieferdatum;
        noch zu liefern (Menge)""",
        """Material; Materialkurztext; Werk; Lagerort; Bewegungsart; Materialbeleg; Buch.dat.;
        Menge in ErfassME; ErfassungsME; Bestellung; Betrag Hauswähr""",
        "Material; Materialkurztext; Werk; Lagerort; Basis-ME; Frei verwendbar; Gesperrt",
        "ST",
    ),
}


def read_export(folder, language, export, tables_of):
    *headings, values = export
    return read_three_ways(folder, *write(folder, language, headings, tables_of(values)))


def assert_is_the_company(histories, open_orders):
    """Its lead times, open orders, demand and stock, with no doubt about any."""
    lines, demand = histories.orders, histories.demand
    assert len(histories.skus) == len(NAMES)
    for position, sku in enumerate(NAMES):
        assert sku in histories.skus[position]
        lead_days = lines.lead_time[lines.sku == position]
        assert sorted(lead_days[~np.isnan(lead_days)]) == sorted(LEAD_DAYS)
        assert np.isnan(lead_days).sum() == open_orders
        assert demand.quantity[demand.sku == position].sum() == SALES * SALE_SIZE - RETURNED
    assert set(lines.quantity) == {ORDER_SIZE}
    assert len(lines.suppliers) == 1
    assert set(histories.listed.on_hand) == {ON_HAND}
    assert histories.warnings == []


def assert_knows_what_is_to_come(histories):
    assert set(histories.listed.backorders) == {PROMISED}
    assert set(histories.listed.on_order) == {ORDER_SIZE}
    assert set(histories.listed.unit_cost) == {2.5}


@pytest.mark.parametrize("language", ODOO)
def test_odoo(tmp_path, language):
    histories = read_export(tmp_path, language, ODOO[language], odoo_tables)
    assert_is_the_company(histories, open_orders=1)
    assert_knows_what_is_to_come(histories)


@pytest.mark.parametrize("language", BUSINESS_CENTRAL)
def test_business_central(tmp_path, language):
    export = BUSINESS_CENTRAL[language]
    histories = read_export(tmp_path, language, export, business_central_tables)
    assert_is_the_company(histories, open_orders=0)
    assert_knows_what_is_to_come(histories)
    assert set(histories.listed.lead_time) == {14}


@pytest.mark.parametrize("language", SAP)
def test_sap(tmp_path, language):
    assert_is_the_company(read_export(tmp_path, language, SAP[language], sap_tables), open_orders=1)


@pytest.mark.parametrize(
    ("language", "heading"), [("es", "Fecha de entrada"), ("pt", "Data de entrada")]
)
def test_saps_posting_date_beats_the_day_of_typing(tmp_path, language, heading):
    of_orders, of_moves, of_stock, unit = SAP[language]
    order_rows, move_rows, stock_rows = sap_tables(unit)
    for turn, (row, move) in enumerate(zip(move_rows, moves(), strict=True)):
        row.append(move.day + timedelta(turn % 2))
    headings = [of_orders, f"{of_moves}; {heading}", of_stock]
    paths = write(tmp_path, language, headings, [order_rows, move_rows, stock_rows])
    assert_is_the_company(read_files(*paths), open_orders=1)
