"""Any table is read by pointing at its columns. The data is made up, and the headings Finnish."""

from datetime import date

import pytest

from tests.reading.company import Company, deliveries_of, sold_in
from tests.reading.tables import (
    MONTH,
    book,
    demand_of,
    files,
    lead_times,
    listed,
    note_kinds,
    open_quantities,
    outcome,
    read,
    row_of,
    serial,
    stopped,
    tables_asked_about,
)
from tests.reading.ten_weeks import UNITS, orders, sales

COMPANY = Company(4, ("return", "scrap"))
WORDS = {"sale": "Myynti", "receipt": "Osto", "return": "Palautus", "scrap": "Hävikki"}


def pointed(**tables):
    """Each table is its content, its rows, and "heading=field" for each column."""
    sheets, mapping = {}, []
    for name, (content, rows, columns) in tables.items():
        pairs = [column.split("=") for column in columns.split(", ")]
        sheets[name] = [[pair[0] for pair in pairs], *rows]
        mapping += [f"{name},,,{content}"]
        mapping += [f"{name},{heading},,{','.join(reading)}" for heading, *reading in pairs]
    return sheets, "\n".join(mapping)


def read_by_pointing(values="", **tables):
    sheets, mapping = pointed(**tables)
    histories = book(mapping=f"{mapping}\n{values}", **sheets)
    assert histories.warnings == []
    return histories


HEADERS = "order headers", COMPANY.headers()[1:], "Tunnus=order number, Tilattu=order date"
OF_LINES = "Tilaus=order number, Rivi=line number, Nimike=sku, Määrä=quantity"
LINES = "orders", COMPANY.order_lines()[1:], OF_LINES
DATED_LINES = "orders", COMPANY.order_lines("a,b,c,d,e")[1:], f"{OF_LINES}, Pvm=order date"
RECEIPTS = (
    "receipts",
    COMPANY.receipts()[1:],
    "Viite=order number, Kohta=line number, Saapui=receipt date, Kpl=quantity",
)
FLAT = (
    "orders",
    COMPANY.flat()[1:],
    "Tilaus=order number, Nimike=sku, Tilattu=order date, Saapui=receipt date, Kpl=quantity",
)
SALES = "sales", COMPANY.sales()[1:], "Tuote=sku, Päivä=date, Myyty=quantity"
ITEMS = "items", [["A", 2, 70, 10]], (
    "Nimike=sku, Aika=lead time=weeks, Menekki=demand=per week, Hyllyssä=on hand"
)  # fmt: skip


def test_orders_and_sales():
    histories = read_by_pointing(X=SALES, Y=FLAT)
    assert (deliveries_of(histories), sold_in(histories)) == (COMPANY.deliveries(), COMPANY.sold())


def test_headers_lines_and_receipts():
    assert deliveries_of(read_by_pointing(X=RECEIPTS, Y=HEADERS, Z=LINES)) == COMPANY.deliveries()


@pytest.mark.parametrize("signed", [False, True])
def test_a_ledger_with_the_receipts(signed):
    columns = "Päivä=date, Tuote=sku, Laji=kind, Kpl=quantity, Viite=order number"
    values = """Y,Laji,Myynti,sale
        Y,Laji,Osto,receipt
        Y,Laji,Palautus,return
        Y,Laji,Hävikki,not counted"""
    ledger = "sales", COMPANY.ledger("", WORDS, signed)[1:], columns
    histories = read_by_pointing(values, X=DATED_LINES, Y=ledger)
    assert (deliveries_of(histories), sold_in(histories)) == (COMPANY.deliveries(), COMPANY.sold())


def test_sales_lines_with_headers():
    histories = read_by_pointing(
        X=("items", [["A", 14]], "Nimike=sku, Aika=lead time"),
        Y=("sales", [[1, "A", 5], [2, "A", 7]], "Lasku=document number, Tuote=sku, Kpl=quantity"),
        Z=(
            "sales headers",
            [[1, "2025-01-06"], [2, "2025-01-08"]],
            "Nro=document number, Pvm=date",
        ),
    )
    assert demand_of(histories) == [5, 0, 7]


def test_statuses_of_orders():
    rows = [["A", "2025-01-06", "2025-01-20", 5, "Valmis"]]
    rows += [["A", "2025-01-13", "", n, word] for n, word in enumerate(["Auki", "Pois", "Ehkä"], 6)]
    columns = "Nimike=sku, Tilattu=order date, Saapui=receipt date, Kpl=quantity, Tila=kind"
    values = "X,Tila,Valmis,closed\nX,Tila,Auki,open\nX,Tila,Pois,not counted\nX,Tila,Ehkä,draft"
    histories = read_by_pointing(values, X=("orders", rows, columns))
    assert (lead_times(histories), open_quantities(histories)) == ([14, None], [6])
    assert listed(histories, "drafted") == 8


def test_a_planners_own_reorder_sheet():
    columns = """Malli=sku, Paikka=sku, Menekki=demand=per month, Hylly=on hand, Varattu=allocated,
        Lainassa=allocated, Tilattu=on order, Matkalla=on order, Aika=lead time=working days,
        Erä=pack size, Vähintään=minimum order=packs, Hinta=unit cost"""
    row = ["A", "Oulu", 300, 100, 4, 5, 30, 20, 10, 12, 2, 2.5]
    histories = read_by_pointing(X=("items", [row], " ".join(columns.split())))
    right = {"demand_mean": 300, "demand_days": MONTH, "on_hand": 100, "backorders": 9}
    right |= {"on_order": 50, "lead_time": 14, "minimum_order": 24, "unit_cost": 2.5}
    assert {field: listed(histories, field, "A | Oulu") for field in right} == right


def test_a_period_per_column_under_unknown_headings():
    months = ", ".join(f"{month}=demand=per month" for month in ("Tammi", "Helmi", "Maalis"))
    columns = f"Nimike=sku, Aika=lead time, {months}, Yhteensä=ignored"
    histories = read_by_pointing(X=("items", [["A", 14, 5, 0, 7, 12]], columns))
    assert demand_of(histories) == [5, 0, 7]
    assert 28 <= histories.demand.edges[1] - histories.demand.edges[0] <= 31


@pytest.mark.parametrize("date", ["Tilattu=order date", "Luvattu=due date", "Huom=ignored"])
def test_open_orders_beside_an_item_list(date):
    rows = [["A", 50, "2025-01-06"], ["A", 20, "2025-01-13"]]
    histories = read_by_pointing(X=ITEMS, Y=("orders", rows, f"Tuote=sku, Kpl=quantity, {date}"))
    assert (open_quantities(histories), listed(histories, "lead_time")) == ([50, 20], 14)


def test_unknown_tables_stop_with_every_column_to_point_at():
    sheets, _ = pointed(X=FLAT, Y=SALES)
    stop = stopped(book, **sheets)
    assert tables_asked_about(stop)
    for name, table in sheets.items():
        assert all(row_of(stop, heading, table=name).seen for heading in table[0])


def test_pointing_at_the_columns_says_what_the_table_is():
    sheets, mapping = pointed(X=FLAT, Y=SALES)
    of_columns = "\n".join(line for line in mapping.splitlines() if ",,," not in line)
    histories = book(mapping=of_columns, **sheets)
    assert (deliveries_of(histories), sold_in(histories)) == (COMPANY.deliveries(), COMPANY.sold())


@pytest.mark.parametrize(
    "items",
    [
        "SKU,Description,On hand\nA,Bolt,5\nB,Nut,7",
        "SKU,Aika,Weekly demand\nA,14,5\nB,21,7",
        "Code,Description,Aika,Jan-25,Feb-25,Mar-25\nA,Bolt,14,1,2,3\nB,Nut,21,4,5,6",
        "SKU,Last counted,On hand,Unit cost\nA,2025-01-06,5,1\nB,2025-01-07,7,2",
        "Nimike,Aika,Menekki\nA,14,5\nB,21,7",
    ],
    ids=lambda items: items.partition("\n")[0],
)
@pytest.mark.parametrize("others", [{}, {"Y": sales()}], ids=["alone", "with sales"])
def test_no_message_asks_an_item_list_for_an_order_date(items, others):
    result = outcome(book, X=items, **others)
    texts = getattr(result, "warnings", [str(result)])
    assert texts and "order date" not in " ".join(texts).casefold()


@pytest.mark.parametrize("table", ["Orders", "Sales"])
def test_a_quantity_in_packs_needs_a_pack_size(table):
    sheets = {"Orders": orders(), "Sales": sales()}
    mapping = f"{table},Quantity,,quantity,packs"
    histories = book(mapping=mapping, SKUs="SKU,On hand,Pack size\nA,5,12", **sheets)
    read = histories.orders if table == "Orders" else histories.demand
    assert read.quantity.sum() == 12 * 700
    histories = book(mapping=mapping, SKUs="SKU,On hand\nA,5", **sheets)
    assert histories.warnings or histories.sku_faults or note_kinds(histories)


@pytest.mark.parametrize("order", ["year month day", "day month year", "month day year"])
def test_dates_in_parts(order):
    def parts(*days):
        return [getattr(date.fromisoformat(day), part) for day in days for part in order.split()]

    fields = ["order date"] * 3 + ["receipt date"] * 3
    columns = ", ".join(f"Osa {number}={field}" for number, field in enumerate(fields))
    rows = [["A", *parts("2025-01-06", "2025-01-20")], ["A", *parts("2025-01-27", "2025-02-03")]]
    rows += [["A", *parts("2025-02-17"), None, None, None]]
    sold = [["A", *parts("2025-01-13"), 5], ["A", *parts("2025-01-15"), 7]]
    histories = read_by_pointing(
        X=("orders", rows, f"Nimike=sku, {columns}"),
        Y=("sales", sold, "Tuote=sku, Yksi=date, Kaksi=date, Kolme=date, Kpl=quantity"),
    )
    assert (lead_times(histories), demand_of(histories)) == ([14, 7, None], [5, 0, 7])
    assert histories.orders.ordered[0] == serial("2025-01-06")


def test_a_month_and_a_day_beside_the_year():
    sold = [["A", 2025, 1, 2, 5], ["A", 2025, 1, 4, 7]]
    columns = "Tuote=sku, Vuosi=year, Kuu=date, Päivä=date, Kpl=quantity"
    histories = read_by_pointing(X=ITEMS, Y=("sales", sold, columns))
    assert (demand_of(histories), histories.demand.edges[0]) == ([5, 0, 7], serial("2025-01-02"))


def test_lead_times_in_parts_add_up():
    rows = [["A", 2, 5, 70], ["B", 3, None, 70], ["C", None, None, 70], ["D", 2, "ask", 70]]
    columns = "Nimike=sku, Teko=lead time=weeks, Matka=lead time=days, Menekki=demand=per week"
    histories = read_by_pointing(X=("items", rows, columns))
    assert [listed(histories, "lead_time", sku) for sku in "ABCD"] == [19, 21, None, None]
    assert '"2 + ask"' in histories.sku_notes[3][0].text


@pytest.mark.parametrize("with_total", [False, True])
def test_a_column_for_each_sku(with_total):
    weeks = [["2025-01-06", 5, 1, 6], ["2025-01-13", 0, 2, 2], ["2025-01-20", 7, 3, 10]]
    table = [["Viikko", "A", "B", "Total"], *weeks, ["Total", 12, 6, 18]]
    table = table if with_total else [row[:-1] for row in table[:-1]]
    histories = book(Items="SKU,Lead time\nA,14\nB,21", Sales=table)
    assert (demand_of(histories, "A"), demand_of(histories, "B")) == ([5, 0, 7], [1, 2, 3])
    assert (histories.skus, histories.warnings) == (["A", "B"], [])


def test_sales_in_several_tables_with_the_same_headings():
    headings, *lines = COMPANY.sales()
    sheets = {f"Part {n}": [headings, *lines[n::3]] for n in range(3)}
    mapping = "\n".join(f"{name},,,sales" for name in sheets)
    for _ in range(2):
        histories = book(mapping=mapping, Orders=COMPANY.flat(), **sheets)
        assert (sold_in(histories), histories.warnings) == (COMPANY.sold(), [])
        mapping = histories.mapping


def test_a_further_file_of_sales_is_added_and_an_overlap_gets_a_warning(tmp_path):
    headings, *lines = sales()
    for start, warnings in (6, 0), (2, 1):
        later, earlier = [headings, *lines[start:]], [headings, *lines[:6]]
        histories = files(tmp_path, orders(), later, demand=earlier)
        assert sum(demand_of(histories)) == sum(UNITS[:6] + UNITS[start:])
        assert sum("counted twice" in warning for warning in histories.warnings) == warnings


def test_a_repeated_heading_in_another_table_is_no_sku():
    history = "Lead time,Quantity\n14,5\nLead time,Quantity\n21,5"
    histories = read(history, "Date,Quantity\n2025-01-06,5\n2025-01-13,0\n2025-01-20,7")
    assert [demand_of(histories, sku) for sku in histories.skus] == [[5, 0, 7]]
