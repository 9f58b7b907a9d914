"""Where words leave a choice: what is guessed, marked or asked. All data is made up."""

from datetime import timedelta

import pytest

from tests.reading.tables import (
    book,
    demand_of,
    doubts,
    files,
    lead_times,
    note_kinds,
    open_quantities,
    outcome,
    read,
    row_of,
    said,
    stopped,
    tables_asked_about,
)
from tests.reading.ten_weeks import ITEM_LIST, LEADS, STOCK, UNITS, day, orders, sales
from xl_crossover.errors import InputError
from xl_crossover.mapping_lines import TO_ANSWER, TO_CHECK

SENT = [day(7 * week) for week in range(len(LEADS))]
CAME = [day(7 * week + lead) for week, lead in enumerate(LEADS)]


def shifted(days, by):
    return [date + timedelta(by) for date in days]


def table(dates):
    rows = enumerate(zip(*dates.values(), strict=True))
    return [["PO", "SKU", "Quantity", *dates], *([4500 + n, "A", 70, *days] for n, days in rows)]


def flat(of_order, of_receipt, **settings):
    return read(table(of_order | of_receipt), **settings)


def joined(of_order, of_receipt, **settings):
    return book(settings, Orders=table(of_order), Receipts=table(of_receipt))


@pytest.fixture(params=[flat, joined])
def export(request):
    return request.param


@pytest.mark.parametrize(
    ("of_order", "of_receipt"),
    [
        ({"Order date": SENT, "Approved date": shifted(SENT, 2)}, {"Receipt date": CAME}),
        ({"APPROVED_DATE": SENT}, {"Receipt date": CAME}),
        ({"Order date": SENT}, {"Arrival date": shifted(CAME, -2), "Receipt date": CAME}),
        ({"Order date": SENT}, {"Arrival date": CAME}),
        ({"Document Date": SENT}, {"Posting Date": CAME}),
        ({"Created": shifted(SENT, -4), "Sent on": SENT}, {"Receipt date": CAME}),
        ({"Document Date": shifted(SENT, -4), "Date Sent": SENT}, {"Receipt date": CAME}),
    ],
    ids=lambda dates: ", ".join(dates),
)
def test_usual_dates_give_a_plan(export, of_order, of_receipt):
    assert lead_times(export(of_order, of_receipt)) == LEADS


def test_a_posting_soon_after_the_document_gives_a_plan_to_check():
    dates = table({"Document Date": shifted(CAME, -2), "Posting Date": CAME})
    histories = read(dates)
    assert (lead_times(histories), doubts(histories)) == ([2] * 10, {"Document Date"})
    assert not read(dates, ordered="Document Date").warnings
    assert not read(table({"Order date": shifted(CAME, -2), "Received": CAME})).warnings


@pytest.mark.parametrize(
    "rival",
    [
        {"Created": shifted(SENT, -6)},
        {"Luotu": shifted(SENT, -6)},
        {"Lähetetty": SENT},
        {"Laskutettu": shifted(CAME, 9)},
        {"Confirmed receipt date": shifted(SENT, 7)},
        {"Due date": shifted(SENT, 7)},
    ],
    ids=lambda rival: next(iter(rival)),
)
def test_a_date_that_is_no_rival_or_changes_nothing_is_no_doubt(export, rival):
    histories = export({"Order date": SENT} | rival, {"Receipt date": CAME})
    assert (lead_times(histories), histories.warnings) == (LEADS, [])


@pytest.mark.parametrize(
    ("of_order", "of_receipt", "answer"),
    [
        ({"Order date": shifted(SENT, -6), "Date sent": SENT}, {"Receipt date": CAME}, "ordered"),
        ({"Created on": shifted(SENT, -6), "Lähetetty": SENT}, {"Receipt date": CAME}, "ordered"),
        (
            {"Order date": SENT},
            {"Receipt date": shifted(CAME, 6), "Arrival date": CAME},
            "received",
        ),
    ],
    ids=["sent", "unknown sent", "arrival"],
)
def test_a_rival_date_is_marked_with_its_effect(export, of_order, of_receipt, answer):
    histories = export(of_order, of_receipt)
    (doubt,) = [line for line in histories.mapping if line.is_doubt]
    assert doubt.status == TO_CHECK and "14" in doubt.why and "20" in doubt.why
    heading = list(of_order if answer == "ordered" else of_receipt)[-1]
    settled = export(of_order, of_receipt, **{answer: heading})
    assert (lead_times(settled), settled.warnings) == (LEADS, [])


def test_a_due_date_beside_an_unknown_one():
    dates = {"Order date": SENT}, {"Due date": shifted(CAME, 6), "Saapunut": CAME}
    assert "Saapunut" in doubts(flat(*dates))
    for export in flat, joined:
        assert lead_times(export(*dates, received="Saapunut")) == LEADS


def test_a_ledger_shows_that_the_receipt_date_of_the_orders_is_a_promise():
    ledger = [["Order no", "SKU", "Date", "Type", "Quantity"]]
    ledger += [[4500 + n, "A", date, "Purchase", 70] for n, date in enumerate(CAME)]
    ledger += [["", "A", date, "Sale", -70] for date in SENT]
    sheets = {"Orders": table({"Order date": SENT, "Receipt date": shifted(SENT, 7)}), "X": ledger}
    histories = book(**sheets)
    assert lead_times(histories) == LEADS or "Receipt date" in doubts(histories)
    assert lead_times(book({"received": "Date"}, **sheets)) == LEADS
    assert lead_times(book({"received": "Receipt date"}, **sheets)) == [7] * len(LEADS)


def test_doubts_come_first_and_all_at_once():
    histories = book(
        Orders=table({"Order date": SENT, "Due date": CAME}),
        Sales=sales("Type", "Sale", ["A", day(7), 90, "Zo"], ["A", day(14), 80, "Qx"]),
        Stock="SKU,On hand,En camino\nA,100,60",
    )
    assert doubts(histories) == {"Zo", "Qx", "Due date", "En camino"}
    assert all(line.is_doubt for line in histories.mapping[:4])
    assert all(said(histories.warnings, doubt) for doubt in doubts(histories))


def test_what_two_tables_lack_is_asked_at_once(tmp_path):
    tables = "SKU,Alku,Receipt date\nA,2025-01-06,2025-01-20", "SKU,Date,Väri\nA,2025-01-06,red"
    stop = stopped(files, tmp_path, tables[0], demand=tables[1])
    assert tables_asked_about(stop) == ["0.csv", "demand.csv"]
    assert said([str(stop)], "--ordered", "--demand-quantity", "--save-mapping")


@pytest.mark.parametrize(("units", "status"), [(50, TO_CHECK), (500, TO_ANSWER)])
def test_the_plan_stops_only_if_much_turns_on_a_blind_guess(units, status):
    ledger = sales("Type", "Sale", ["A", day(9), 700, "Purchase"], ["A", day(30), units, "Zo"])
    result = outcome(read, ITEM_LIST, ledger)
    row = row_of(result, "Type", "Zo")
    assert (row.status, isinstance(result, InputError)) == (status, status == TO_ANSWER)
    assert "700" in row.why and f"{700 + units:,}" in row.why


def test_a_doubt_marks_only_the_skus_that_turn_on_it():
    table = sales("Type", "Sale", ["B", day(0), 9, "Sale"], ["B", day(7), 9, "Zo"])
    histories = read(f"{ITEM_LIST}\nB,14", table)
    assert ["to check" in note_kinds(histories, sku) for sku in "AB"] == [False, True]


@pytest.mark.parametrize(
    ("heading", "usual", "odd"),
    [
        ("Transaction type", "Issue", "Miscellaneous issue"),
        ("Document type", "Lasku", "Hyvitys"),
        ("Movement type", "261", "951"),
        ("Status", "Valmis", "Peruttu"),
        ("Cancelled", "Nie", "Tak"),
        ("Drop shipment", "", "はい"),
    ],
)
def test_sales_under_a_word_that_is_not_understood(heading, usual, odd):
    tables = ITEM_LIST, sales(heading, usual, ["A", day(30), 200, odd])
    assert odd in doubts(outcome(read, *tables))
    assert demand_of(read(*tables, drop=(f"{heading}={odd}",))) == UNITS


@pytest.mark.parametrize("words", [("Actual", "Plan"), ("Myynti", "Osto")])
def test_rows_of_another_measure_are_not_added_in_silence(words):
    rows = [["SKU", "Rivi", *map(day, range(0, 70, 7))], *(["A", word, *UNITS] for word in words)]
    result = outcome(read, orders(), rows)
    assert doubts(result) or result.warnings or demand_of(result) == UNITS
    assert demand_of(read(orders(), rows, keep=(f"Rivi={words[0]}",))) == UNITS


@pytest.mark.parametrize("heading", ["Status", "Tila", "Document type"])
def test_an_unknown_word_on_open_lines_matters_where_it_lowers_an_order(heading):
    rows = orders(heading, "Valmis", [9000, "A", day(70), None, 70, "Peruttu"])
    assert doubts(outcome(book, Orders=rows, Stock=STOCK)) == {"Peruttu"}
    assert not doubts(book(Orders=rows, Sales=sales(), Stock="SKU,On hand,On order\nA,1,2"))
    assert not open_quantities(book({"drop": (f"{heading}=Peruttu",)}, Orders=rows, Stock=STOCK))


@pytest.mark.parametrize("heading", ["Cancelled", "Deleted", "Drop shipment"])
@pytest.mark.parametrize(("no", "yes"), [("Nie", "Tak"), ("", "はい")])
def test_a_tick_on_orders_in_an_unknown_language(heading, no, yes):
    assert not read(orders(heading, no)).warnings
    rows = orders(heading, no, [9000, "A", day(7), day(8), 200, yes])
    assert yes in doubts(outcome(read, rows))
    assert lead_times(read(rows, drop=(f"{heading}={yes}",))) == LEADS


def test_an_unknown_unit_of_lead_time():
    assert doubts(read("SKU,Lead time (viikkoa)\nA,7", sales())) == {"Lead time (viikkoa)"}


def test_a_sheet_of_sales_that_is_not_understood():
    unknown = [["Nimike", "Päivä", "Määrä", "Muu"], *sales()[1:]]
    assert doubts(outcome(book, First=orders(), Second=unknown))


@pytest.mark.parametrize(
    ("heading", "usual", "ahead"), [("Tila", "Valmis", "Avoin"), ("Qty shipped", 70, 0)]
)
def test_a_line_booked_ahead_adds_no_weeks_without_demand(heading, usual, ahead):
    histories = read(orders(), sales(heading, usual, ["A", day(91), 70, ahead]))
    assert (demand_of(histories), doubts(histories)) == (UNITS, {str(ahead)})
