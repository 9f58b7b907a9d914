"""Finding the tables of a workbook, its Settings sheet and its SKU list."""

import pytest

from tests.reading.tables import HEADINGS, ORDERS, demand_of, grid, plain, reasons, said, serial
from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.reading import read_sheets
from xl_crossover.settings import Settings

DEMAND = "SKU,Jan-24,Feb-24\nA,1,2\nB,3,4"
VERSION = f"{layout.FORMAT_VERSION_LABEL},{layout.FORMAT_VERSION}"
SAMPLE = f"{layout.SAMPLE_PREFIX}1"


def book(given=None, **sheets):
    return read_sheets({name: grid(text) for name, text in sheets.items()}, Settings(**given or {}))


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
    assert said(histories.notes, 'Sheets not used: "Notes".')


def test_tables_below_and_beside_each_other():
    beside = [[*a, "", *b] for a, b in zip(grid(ORDERS), grid(DEMAND), strict=True)]
    for rows in beside, grid(f"{ORDERS}\n\nSales\n{DEMAND}"):
        histories = read_sheets({"Sheet1": rows})
        assert (histories.skus, demand_of(histories, "B")) == (["A", "B"], [3, 4])
        assert histories.orders.lead_time.tolist() == [10, 20]


def test_two_sheets_of_orders_are_asked_about():
    with pytest.raises(InputError, match=r"Old \(row 1\) and New \(row 1\).*--orders-sheet"):
        book(Old=ORDERS, New=ORDERS)
    histories = book({"orders_sheet": "new"}, Old=ORDERS, New=ORDERS)
    assert histories.orders.source == "New"
    assert said(histories.warnings, "Old", "went unused")
    with pytest.raises(InputError, match='no sheet "Newer".*"Old", "New"'):
        book({"orders_sheet": "Newer"}, Old=ORDERS, New=ORDERS)


def test_a_demand_sheet_that_is_not_understood_is_not_passed_over():
    assert said(book(Orders=ORDERS, Sales="SKU,When,N\nA,x,1").warnings, "Sales", "went unused")
    with pytest.raises(InputError, match="Demand: no column .*--demand-date"):
        book(Settings=VERSION, Orders=ORDERS, Demand="SKU,When,N\nA,x,1")


def test_a_cleared_table_is_no_table():
    for extra in {}, {"Settings": VERSION}:
        histories = book(Orders=ORDERS, Demand="Column1,Column2,Column3\n,,", **extra)
        assert (histories.demand, histories.warnings) == (None, [])


def test_a_workbook_with_no_orders_says_what_is_missing():
    with pytest.raises(InputError, match='Data: no column was recognised as the order date.*"b"'):
        book(Notes="Hello", Data="a,b\n1,2\n3,4")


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
    assert said(histories.warnings, "Demand holds only made-up rows")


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
    listed = histories.sku_list
    assert (histories.skus, listed.supplier) == (["C", "B", "A", "D"], ["Acme", "", "", ""])
    assert plain(listed.unit_cost) == [4.5, None, 1, 1]
    assert plain(listed.service_level)[:3] == [0.99, None, None]
    assert plain(listed.review_days) == [14, None, None, None]
    assert said(histories.sku_notes[1], "Unit cost in row 3", "free")
    assert histories.sku_faults.keys() == {2, 3}
    assert histories.sku_faults[2].startswith('Service level in row 4 of SKUs is "high"')


def test_a_list_with_no_sites_speaks_for_each_unless_it_has_levels():
    orders = f"{HEADINGS},Site\nA,2024-03-01,,1,N\nA,2024-03-01,,1,S"
    histories = book(Orders=orders, SKUs="SKU,Unit cost\nA,3")
    assert (histories.skus, plain(histories.sku_list.unit_cost)) == (["A | N", "A | S"], [3, 3])
    assert book(Orders=orders, SKUs="SKU,Current level\nA,3").skus == ["A"]
    histories = book({"sku": ("SKU", "Site")}, Orders=orders, SKUs="SKU,Current level\nA,3")
    assert plain(histories.sku_list.current_level) == [None, None]
    assert said(histories.warnings, "current levels were not used")
