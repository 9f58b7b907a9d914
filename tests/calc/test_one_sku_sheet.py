"""The One SKU sheet, live in a program where nothing spills."""

from statistics import fmean

import pytest
from xlsxwriter.utility import xl_rowcol_to_cell

from tests.calc.one_sku import assert_curves_are_whole, drawn, history, plan_in, shown
from xl_crossover import layout
from xl_crossover.template.chosen_sku import ALL_WELL
from xl_crossover.template.sample import input_tables

pytestmark = pytest.mark.slow

TABLES = input_tables()
RECOMPUTE = "Recompute SKU list"
MEAN = "Lead time in days, mean"


def emptied(running, template):
    running.open(template)
    for sheet in TABLES:
        running.clear(f"{sheet}.A1:Z5000")
    return running


def test_every_sample_sku_shows_the_plans_figures_and_whole_charts(running, template):
    running.open(template)
    for sku, planned in plan_in(running).items():
        figures, orders = shown(running, sku), TABLES["Orders"]
        days = [end - start for code, _, start, end, _ in orders if code == sku and start and end]
        days = [taken for taken in days if taken >= 0] or [planned["Lead time mean (days)"]]
        assert figures["Recommended base stock"] == planned["Base stock"]
        assert figures["Order today"] == planned["Order quantity"]
        assert figures[MEAN] == pytest.approx(fmean(days))
        assert all(level > 0 for level in figures["levels"])
        assert (figures["status"] == ALL_WELL) == (planned["Orders"] > 0), sku
        assert_curves_are_whole(running)
        stock = drawn(running, "Chart of stock")
        gain = stock["With the order"][-1] - stock["Stock"][-1]
        assert gain == pytest.approx(planned["Order quantity"])


def test_the_stock_to_come_follows_the_planners_own_quantity(running, template):
    running.open(template)
    headings, first, *_ = running.sheet("Order now")[layout.HEADER_ROW - 1 :]
    cell = xl_rowcol_to_cell(layout.HEADER_ROW, headings.index(layout.YOUR_QUANTITY))
    running.put(f"Order now.{cell}", [[7.0]])
    shown(running, first[headings.index("SKU")])
    stock = drawn(running, "Chart of stock")
    assert stock["With the order"][-1] - stock["Stock"][-1] == pytest.approx(7)


def test_a_sku_that_is_not_in_the_plan_shows_no_figure_of_another(running, template):
    running.open(template)
    for sku in ("DEMO-1*", "demo-101"):
        figures = shown(running, sku)
        assert "not in the plan" in figures["found"] and "No live figures" in figures["status"]
        assert {figures["Order today"], figures[MEAN], *figures["levels"]} == {"-"}
        assert history(running) == {} and drawn(running, "Chart of stock")["With the order"] == []


def test_it_draws_what_the_plan_read_whatever_the_headings_and_dates(running, template):
    """Dates as text, headings in German, and a SKU that looks like a number."""
    book = emptied(running, template)
    days = ["01.01.2024", "08.01.2024", "15.01.2024", "22.01.2024", "29.01.2024", "05.02.2024"]
    orders = [["00123", start, end, 5.0] for start, end in zip(days, days[2:], strict=False)]
    sold = [3.5, 4.25, 0.5, 7.0, 2.0, 6.0]
    book.put("Orders.A1", [["Artikel", "Bestelldatum", "Wareneingang", "Menge"], *orders])
    sales = [["00123", day, quantity] for day, quantity in zip(days, sold, strict=True)]
    book.put("Demand.A1", [["Artikel", "Datum", "Menge"], *sales])
    assert "1 SKU" in book.choose(RECOMPUTE)
    figures = shown(book)
    assert (figures["sku"], figures[MEAN], figures["status"]) == ("00123", 14, ALL_WELL)
    assert list(history(book).values()) == sold
    assert drawn(book, "Chart of stock")["Stock"] == []


def test_an_item_list_with_no_dates_has_its_stock_drawn_from_day_0(running, template):
    book = emptied(running, template)
    headings = ["SKU", "Lead time (days)", "Demand per week", "Review days", "On hand"]
    book.put("SKUs.A1", [headings, ["A*", 14, 70, 7, 100], ["AB", 7, 7, 7, 500]])
    book.choose(RECOMPUTE)
    figures, stock = shown(book, "A*"), drawn(book, "Chart of stock")
    assert figures[MEAN] == 14 and all(level > 0 for level in figures["levels"])
    assert (stock["Stock days"][0], stock["Stock"][0]) == (0, 100)
    assert (stock["Stock days"][-1], stock["Stock"][-1]) == (21, 100 - 210)
    assert stock["With the order"][-1] == 100 - 210 + figures["Order today"]


def test_start_tells_whether_sample_rows_are_left(running, template):
    running.open(template)
    running.put("Orders.A2", [["MINE"]])
    assert "Sample rows" in running.value("Start.B2")
    for sheet in TABLES:
        running.clear(f"{sheet}.A1:Z5000")
    assert running.value("Start.B2") == "No sample rows are left."
