"""Which lines of a demand table are counted."""

from itertools import accumulate

import pytest

from tests.reading.company import Company, sold_in
from tests.reading.tables import (
    ORDERS,
    book,
    demand_of,
    doubts,
    outcome,
    plain,
    read,
    said,
    with_column,
    without,
)
from tests.reading.ten_weeks import ITEM_LIST, UNITS, day, orders, sales
from xl_crossover.errors import InputError
from xl_crossover.reading.values.setting_values import parse_setting

COMPANY = Company(1, ("return", "scrap", "transfer"))
FLAT, SALES = COMPANY.flat(), COMPANY.sales()
NET, GROSS = COMPANY.sold(), COMPANY.sold(["sale"])
KINDS = ("sale", "receipt", "return", "scrap", "transfer")


def ledger(heading, words, signed=False):
    """`words` are those of KINDS. A dash leaves a kind out."""
    named = {kind: word for kind, word in zip(KINDS, words.split(","), strict=False) if word != "-"}
    return without(COMPANY.ledger(heading, named, signed), "PO")


def sold(demand, orders=FLAT, **settings):
    return sold_in(read(orders, demand, **settings))


def in_turn(values):
    cells = iter(values.split(",") * 5000)
    return lambda _: next(cells)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("Entry Type", "Sale,Purchase,Sales Return,Negative Adjmt.,Transfer"),
        ("Type", "Sales Receipt,Bill from vendor,Credit Memo,Inventory Adjust,Stock Transfer"),
        ("BWART", "601,101,602,551,311"),
        ("Bewegungsart", "Verbrauch,Wareneingang,Retoure,Verschrottung,Umlagerung"),
        ("Causale", "Vendita,Acquisto,Reso,Scarto,Trasferimento"),
        ("Quoi", "Vente,Achat,Avoir,Casse,Transfert"),
        ("Natureza", "Venda,Compra,Devolução,Perda,Transferência"),
        ("Description", "Sold,Purchased,Customer return,Damaged,Transfer"),
    ],
)
def test_known_words_under_any_heading(heading, words, signed):
    histories = read(FLAT, ledger(heading, words, signed))
    assert (sold_in(histories), histories.warnings) == (NET, [])


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("Rodzaj", "WZ,PZ"),
        ("区分", "出庫,入庫"),
        ("Вид", "Расход,Приход"),
        ("Code", "7,3"),
        ("Party", "Zed,"),
    ],
)
def test_receipts_under_unknown_words_are_known_by_their_twins(heading, words, signed):
    assert sold(ledger(heading, words, signed)) == GROSS


def test_receipts_are_known_by_their_sign_or_their_reference_alone():
    assert sold(without(ledger("X", "s,r", signed=True), "X")) == GROSS
    numbers = iter(range(10_000))
    numbered = with_column(
        ledger("X", "LS,TE"), "Tosite", lambda row: f"{row['X']}-{next(numbers)}"
    )
    assert sold(without(numbered, "X")) == GROSS


@pytest.mark.parametrize("signed", [False, True])
def test_flags_name_the_kinds_that_are_not_understood(signed):
    table = ledger("Laji", "Myynti,Osto,Palautus,Hävikki", signed)
    assert "Hävikki" in doubts(outcome(read, FLAT, table))
    assert sold(table, keep=("Laji=Myynti",)) == GROSS
    assert sold(table, keep=("laji=myynti",), returns=("Laji=Palautus",)) == NET
    assert sold(table, drop=("Laji=Osto,Hävikki",), returns=("Laji=Palautus",)) == NET


def test_a_tick_says_what_its_heading_says():
    table = ledger("X", "s,-,r")
    for heading, expected in ("Is return", NET), ("Returned", GROSS), ("Transfer", GROSS):
        ticked = with_column(table, heading, lambda row: "Yes" if row["X"] == "r" else "No")
        assert sold(without(ticked, "X")) == expected


def test_the_reason_for_a_return_is_no_kind():
    assert sold(with_column(SALES, "Reason", lambda row: "Damaged" * (row["Quantity"] < 0))) == NET


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Region", "North,South,In,Out"),
        ("Channel", "Web,Store,Transfer,Wholesale"),
        ("Customer", "Receipts Ltd,Return to Sender,Acme"),
        ("Category", "Output devices,Scrap books"),
        ("Status", "Shipped,Delivered,Completed,Open,On Hold,Paid,In Process,"),
        ("State", "CA,NY,OK,IN"),
        ("Type", "Retail,Wholesale,Dealer"),
        ("Type", "Business,Consumer"),
        ("Transaction type", "Cash,Card,Online"),
        ("Payment method", "Invoice,Transfer,Credit"),
        ("Alue", "Pohjoinen,Etelä"),
        ("Type", "CASH,TRANSFER"),
        ("Document type", "Invoice,Till receipt"),
        ("Movement", "Fast,Slow"),
        ("Comment", ",receipt emailed"),
    ],
)
def test_a_column_whose_lines_are_all_demand_causes_no_question(heading, values):
    histories = read(FLAT, with_column(SALES, heading, in_turn(values)))
    assert (sold_in(histories), histories.warnings) == (NET, [])


def test_minus_lines_of_an_unknown_kind_are_returns_in_a_list_of_sales():
    table = with_column(SALES, "Document type", lambda row: "G2" if row["Quantity"] < 0 else "F2")
    assert sold(table) == NET


@pytest.mark.parametrize("headings", [("From", "To"), ("Mistä", "Mihin")])
@pytest.mark.parametrize(
    "places", ["Vendors,Stock,Dock,Customers", "Toimittajat,Varasto,Laituri,Asiakkaat"]
)
def test_only_the_move_to_the_customer_counts(headings, places):
    supplier, stock, dock, customer = places.split(",")
    routes = {"receipt": [(supplier, stock)], "sale": [(stock, dock), (dock, customer)]}
    routes["return"] = [(customer, stock)]
    rows = [
        [m.day, m.sku, *way, abs(m.change)] for m in COMPANY.moves for way in routes.get(m.kind, ())
    ]
    result = outcome(read, FLAT, [["Date", "SKU", *headings, "Quantity"], *rows])
    assert ("From" not in headings and doubts(result)) or sold_in(result) == NET


def test_columns_of_in_and_out():
    table = ledger("Type", "Sale,Receipt,Return", signed=True)
    table = with_column(table, "Qty in", lambda row: row["Quantity"] if row["Quantity"] > 0 else "")
    table = with_column(
        table, "Qty out", lambda row: -row["Quantity"] if row["Quantity"] < 0 else ""
    )
    assert sold(without(table, "Quantity")) == NET
    assert sold(without(table, "Quantity", "Type")) == GROSS


def test_a_ledger_is_handed_on_with_its_balance():
    changes = [-5, 100, -2, -7] * 5
    balances = list(accumulate(changes))
    types = {-5: "Sale", 100: "Purchase", -2: "Scrap", -7: "Sale"}
    table = [["SKU", "Date", "Type", "Quantity", "Balance"]]
    for number, (change, balance) in enumerate(zip(changes, balances, strict=True)):
        table += [["A", day(number), types[change], change, 50 + balance]]
    moves = read(ORDERS, table).ledger
    assert (plain(moves.change), plain(moves.balance - 50)) == (changes, balances)


def test_many_lines_of_the_other_sign_are_asked_about():
    table = "SKU,Date,Quantity\nA,2024-03-04,-5\nA,2024-03-05,12\nA,2024-03-06,-7"
    assert doubts(outcome(read, ORDERS, table))
    assert demand_of(read(ORDERS, table, keep=("Quantity=negative",)), "A") == [5, 0, 7]


def test_statuses():
    def with_status(heading, usual, other):
        table = ledger("X", "s,-,-,x")
        return without(
            with_column(table, heading, lambda row: usual if row["X"] == "s" else other), "X"
        )

    for heading, usual, other in (
        ("Status", "completed", "failed"),
        ("Statut", "Livrée", "Annulée"),
        ("Tila", "Done", "Cancelled"),
        ("Status", "Paid", "Draft"),
        ("Scenario", "Actual", "Budget"),
        ("Cancelled on", "", "2024-05-01"),
        ("Drop ship", "N", "Y"),
    ):
        assert sold(with_status(heading, usual, other)) == GROSS


def test_a_shop_has_the_cancellation_on_an_orders_first_line_alone():
    table = """Name,Financial Status,Cancelled at,Created at,Lineitem sku,Lineitem quantity
        #1,paid,,2024-03-04,A,1
        #1,,,2024-03-04,B,2
        #2,refunded,2024-03-06,2024-03-05,A,30
        #2,,,2024-03-05,B,40
        #3,paid,,2024-03-06,B,5"""
    assert demand_of(read(ORDERS, table), "B") == [2, 0, 5]


def test_rows_of_other_kinds_in_a_table_of_periods():
    table = "SKU,Measure,Jan-24,Feb-24\nA,Sales,1,2\nA,Receipts,9,0\nA,Forecast,5,5"
    assert demand_of(read(ORDERS, table), "A") == [1, 2]
    assert demand_of(read(ORDERS, table, keep=("Measure=Forecast",)), "A") == [5, 5]


def test_rules_name_values_with_commas_blanks_and_stars():
    names = ["Acme, Inc.", "", "Test 1", "Test 2", "Acme"]
    table = [["SKU", "Date", "Customer", "Qty"]]
    table += [["A", f"2024-03-0{day}", name, 10**day] for day, name in enumerate(names, 1)]
    table += [["A", "2024-03-08", "Zed", 1]]
    assert sold(table, ORDERS, drop=("Customer=Acme, Inc.,(blank),test*",)) == {"A": 100_001}


def test_a_mistyped_rule_is_not_passed_over():
    table = with_column(SALES, "Region", in_turn("North,South"))
    with pytest.raises(InputError, match='No table has a column "Area".*--drop'):
        sold(table, drop=("Area=North",))
    with pytest.raises(InputError, match='"Nord".*"North", "South"'):
        sold(table, keep=("Region=Nord",))
    assert said(read(FLAT, table, drop=("Region=Nord",)).warnings, '"Nord"')
    with pytest.raises(InputError, match="a column and its values"):
        parse_setting("keep", "North")
    assert parse_setting("keep", "Type=A;B; Region=N") == ("Type=A;B", "Region=N")


def test_a_transaction_that_numbers_the_lines_is_no_movement_code():
    table = [["Transaction", "SKU", "Date", "Quantity"]]
    table += [[100 + n, "A", day(7 * (n // 70)), 1] for n in range(700)]
    assert demand_of(read(ITEM_LIST, table), "A") == [70] * 10


def test_a_sku_with_nothing_but_scrap_has_no_sales():
    table = sales("Type", "Sale", *(["B", day(7 * week), 9, "Scrap"] for week in range(10)))
    histories = read(orders(), table)
    assert histories.skus.index("B") not in histories.demand.sku


def test_a_column_of_plus_and_minus_gives_the_sign():
    table = sales("Sign", "+", ["A", day(7), 9, "+"], ["A", day(7), 9, "-"])
    assert demand_of(read(ITEM_LIST, table), "A") == UNITS


def test_shipments_and_invoices_that_are_different_sales_both_count():
    invoices = [["A", day(7 * week), week + 1, "Invoice"] for week in range(10)]
    histories = read(ITEM_LIST, sales("Type", "Shipment", *invoices))
    assert sum(demand_of(histories, "A")) == sum(UNITS) + 55


def test_out_at_one_store_and_in_at_another_is_not_sold_in_silence():
    table = [["Date", "SKU", "Store", "Type", "Quantity"]]
    for week, units in enumerate(UNITS):
        table += [[day(7 * week), "A", "North", "OUT", units]]
        table += [
            [day(7 * week), "A", store, way, 25] for store, way in (("N", "OUT"), ("S", "IN"))
        ]
    histories = read(orders(), table)
    assert demand_of(histories) == UNITS or doubts(histories) == {"Store"}


@pytest.mark.parametrize(("store", "units", "added"), [("S", 25, 0), ("N", 25, 25), ("S", 60, 60)])
def test_by_a_column_of_sites_a_transfer_is_no_sale(store, units, added):
    """But goods that arrive at the same store, or from a supplier, are no transfer."""
    table = [["Date", "SKU", "Store", "Type", "Quantity"]]
    table += [[day(7 * week + 5), "A", "N", "OUT", 70] for week in range(10)]
    table += [[day(12), "A", "N", "OUT", units], [day(12), "A", store, "IN", units]]
    histories = book(Orders=orders(), Demand=table, mapping="Demand,Store,,site,")
    assert demand_of(histories) == [70, 70 + added, *[70] * 8]
    assert histories.ledger.change.sum() == -700


@pytest.mark.parametrize("year", [2015, 2052])
def test_the_week_of_a_mistyped_year_is_unknown_and_not_zero(year):
    table = sales()
    table[5][1] = table[5][1].replace(year=year)
    assert demand_of(read(orders(), table)) == [*UNITS[:4], None, *UNITS[5:]]
