"""Finding the tables of a workbook, its Settings sheet and its SKU list."""

import pytest

from tests.reading.tables import (
    HEADINGS,
    ORDERS,
    VERSION,
    book,
    demand_of,
    doubts,
    grid,
    note_kinds,
    outcome,
    plain,
    reasons,
    row_of,
    said,
    serial,
    stopped,
    tables_asked_about,
)
from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.reading.sources import read_sheets
from xl_crossover.settings import Settings

DEMAND = "SKU,Jan-24,Feb-24\nA,1,2\nB,3,4"
SAMPLE = f"{layout.SAMPLE_PREFIX}1"


def test_tables_are_found_under_any_sheet_names():
    histories = book(
        Mine=f"{layout.PLAN.title}\n{ORDERS}",
        Blad1="Item,Description,Unit cost,Lead time\nB,Nut,2.5,10",
        Blad2="""Item,Customer,Order date,Delivery date,Qty
            A,X,2024-03-01,2024-03-09,5
            A,X,2024-03-03,,1""",
        Plan=ORDERS,
        Notes="Ask the buyer",
    )
    assert (histories.orders.source, histories.skus) == ("Plan", ["B", "A"])
    assert demand_of(histories, "A") == [5, 0, 1]
    assert histories.sku_list.description == ["Nut", ""]


def test_tables_below_and_beside_each_other():
    beside = [[*a, "", *b] for a, b in zip(grid(ORDERS), grid(DEMAND), strict=True)]
    for rows in beside, grid(f"{ORDERS}\n\nSales\n{DEMAND}"):
        histories = read_sheets({"Sheet1": rows})
        assert (histories.skus, demand_of(histories, "B")) == (["A", "B"], [3, 4])
        assert histories.orders.lead_time.tolist() == [10, 20]


def test_two_sheets_of_orders_are_asked_about():
    assert doubts(outcome(book, Old=ORDERS, New=ORDERS))
    assert book({"orders_sheet": "new"}, Old=ORDERS, New=ORDERS).orders.source == "New"
    assert book(mapping="Old,,,ignored", Old=ORDERS, New=ORDERS).orders.source == "New"
    with pytest.raises(InputError, match='no sheet "Newer".*"Old", "New"'):
        book({"orders_sheet": "Newer"}, Old=ORDERS, New=ORDERS)


def test_a_demand_sheet_that_is_not_understood_is_not_passed_over():
    unknown = "SKU,When,N\nA,x,1"
    assert doubts(outcome(book, Orders=ORDERS, Sales=unknown)) == {"Sales"}
    stop = stopped(book, Settings=VERSION, Orders=ORDERS, Demand=unknown)
    assert tables_asked_about(stop) == ["Demand"]


def test_a_cleared_table_is_no_table():
    for extra in {}, {"Settings": VERSION}:
        histories = book(Orders=ORDERS, Demand="Column1,Column2,Column3\n,,", **extra)
        assert (histories.demand, histories.warnings) == (None, [])


def test_a_workbook_with_no_orders_shows_the_columns_to_point_at():
    stop = stopped(book, Notes="Hello", Data="a,b\n1,2\n3,4")
    assert (tables_asked_about(stop), row_of(stop, "b").seen) == (["Data"], "2, 4")


def test_only_the_templates_own_input_sheets_are_read():
    histories = book(Settings=VERSION, Functions=DEMAND, Orders=ORDERS, SKUs="SKU,Unit cost")
    assert (histories.demand, histories.sku_list, histories.warnings) == (None, None, [])


def test_made_up_rows_give_way_to_real_orders():
    made_up = f"{SAMPLE},2025-01-01,2025-01-09,1"
    sheets = {"Settings": VERSION, "Demand": f"SKU,Jan-25,Feb-25\n{SAMPLE},1,2"}
    assert demand_of(book(Orders=f"{HEADINGS}\n{made_up}", **sheets), SAMPLE) == [1, 2]
    histories = book(Orders=f"{ORDERS}\n{made_up}", **sheets)
    assert (histories.skus, histories.demand) == (["A", "B"], None)
    assert reasons(histories) == {4: "made-up row left from the template"}
    assert said(histories.warnings, "Demand", "made-up")


def test_made_up_stock_gives_way_too():
    histories = book(Settings=VERSION, Orders=ORDERS, SKUs=f"SKU,On hand\nA,5\n{SAMPLE},9")
    assert (histories.skus, plain(histories.sku_list.on_hand)) == (["A", "B"], [5, None])


def test_the_settings_sheet_is_overridden_by_the_caller():
    settings = (
        "Setting,Value\nService level,90%,help\nReview days,14\nAs of,01/02/2025\nDate order,dmy"
    )
    expected = {"review_days": 14, "as_of": serial("2025-02-01"), "date_order": "dmy"}
    assert book(Settings=settings, Orders=ORDERS).settings == Settings(
        service_level=0.9, **expected
    )
    histories = book({"fill_rate": 0.99}, Settings=settings, Orders=ORDERS)
    assert histories.settings == Settings(fill_rate=0.99, **expected)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (f"Format version,{layout.FORMAT_VERSION + 1}", "Install the newer"),
        ("Title\nService level,high", '"Service level" in cell B2 of Settings is "high"'),
        ("Review days,#REF!", "#REF!"),
        ("Review days,7\nReview days,14", "B1 of Settings and in cell B2"),
    ],
)
def test_a_bad_settings_sheet_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        book(Settings=settings, Orders=ORDERS)


def test_a_misspelled_setting_gets_a_warning():
    assert said(book(Settings="Servce level,99", Orders=ORDERS).warnings, 'Is it "Service level"')


def test_the_sku_list_leads_and_one_bad_sku_stops_no_other():
    skus = """SKU,Supplier,Unit cost,Service level,Review days
        C,Acme,$4.50,99,14
        B,NULL,free,,
        A,,1,high,
        D,,1,90,
        D,,1,95,
        Total,,7.5,,"""
    histories = book(Orders=ORDERS, SKUs=skus)
    found = histories.sku_list
    assert (histories.skus, found.supplier) == (["C", "B", "A", "D"], ["Acme", "", "", ""])
    assert plain(found.unit_cost) == [4.5, None, 1, 1]
    assert plain(found.service_level)[:3] == [0.99, None, None]
    assert plain(found.review_days) == [14, None, None, None]
    assert note_kinds(histories, "B") == ["unused figure"]
    assert histories.sku_faults.keys() == {2, 3}
    assert said([histories.sku_faults[2]], "Service level", "row 4", '"high"')


def test_a_list_with_no_sites_speaks_for_each_unless_it_has_levels():
    orders = f"{HEADINGS},Site\nA,2024-03-01,,1,N\nA,2024-03-01,,1,S"
    histories = book(Orders=orders, SKUs="SKU,Unit cost\nA,3")
    assert (histories.skus, plain(histories.sku_list.unit_cost)) == (["A | N", "A | S"], [3, 3])
    assert book(Orders=orders, SKUs="SKU,Current level\nA,3").skus == ["A"]
    histories = book({"sku": ("SKU", "Site")}, Orders=orders, SKUs="SKU,Current level\nA,3")
    assert plain(histories.sku_list.current_level) == [None, None]
    assert histories.warnings
