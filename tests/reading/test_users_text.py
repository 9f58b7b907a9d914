"""Users' text stays text: in a message, in the Mapping's file, and as the name of a SKU."""

import pytest

from tests.reading.tables import (
    HEADINGS,
    book,
    demand_of,
    listed,
    read,
    reasons,
    row_of,
    write_csv,
)
from tests.reading.ten_weeks import ITEM_LIST, UNITS, day, orders, sales
from xl_crossover.cli import main
from xl_crossover.reading.sources import read_files

ESCAPES = "\x1b[2J\x9b1m\x07\u202e"


@pytest.fixture
def plan(tmp_path, capsys):
    """Gives all that the command line says of a table of sales."""

    def run(table, *flags):
        paths = (
            write_csv(tmp_path / "orders.csv", orders()),
            write_csv(tmp_path / "sales.csv", table),
        )
        main([str(part) for part in ("plan", paths[0], "--demand", paths[1], *flags)])
        return "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize("units", [20, 900], ids=["to check", "to answer"])
@pytest.mark.parametrize("flags", [[], ["--keep", "Type=Sale"], ["--drop", "Type=Zo"]], ids=len)
def test_no_flag_is_offered_with_a_users_text_in_it(plan, units, flags):
    text = plan(sales("Type", "Sale", ["A", day(7), units, "Ship$(echo hi)"]), *flags)
    assert "Ship$(echo hi)" in text
    assert "=Ship" not in text and "=Sale" not in text


@pytest.mark.parametrize(
    "table",
    [
        sales("Type", "Sale", ["A", day(7), 20, f"Zo{ESCAPES}"]),
        sales("Type", "Sale", ["A", day(7), 900, f"Zo{ESCAPES}"]),
        sales(f"Zo{ESCAPES}"),
        sales("Note", "", [f"Zo{ESCAPES}", day(7), 20, ""]),
        [["SKU", f"Zo{ESCAPES}"], ["A", "x"]],
    ],
    ids=["value to check", "value to answer", "heading", "SKU", "heading of a stop"],
)
def test_no_control_character_reaches_the_terminal(plan, table):
    text = plan(table)
    assert text and not set("\x1b\x9b\x07\u202e") & set(text)


@pytest.mark.parametrize("value", ["=1+1", "-5", "@x", "a,b", 'say "no"', "0101", "a*b", "[x]?"])
def test_any_value_comes_back_from_the_saved_mapping(plan, tmp_path, value):
    saved = tmp_path / "mapping.csv"
    table = sales("Type", "Sale", ["A", day(7), 900, value])
    plan(table, "--save-mapping", saved, "--drop", f"Type={value}")
    assert ",=" not in saved.read_text("utf-8-sig")
    histories = read_files(tmp_path / "orders.csv", tmp_path / "sales.csv", mapping=saved)
    assert (demand_of(histories), histories.warnings) == (UNITS, [])
    assert row_of(histories, "Type", value).read_as == "not counted"


def test_a_pattern_with_many_stars_does_not_hang():
    table = sales("Note", "a" * 59 + "b", ["A", day(7), 900, "a" * 60])
    assert demand_of(read(ITEM_LIST, table, keep=(f"Note={'*a' * 10}*b",))) == UNITS


@pytest.mark.parametrize("sku", ["Total", "Sum", "NULL", "N/A"])
@pytest.mark.parametrize("by_period", [False, True])
def test_a_sku_that_the_other_tables_know_may_have_any_name(sku, by_period):
    def and_it(table):
        return table + [[sku if cell == "A" else cell for cell in row] for row in table[1:]]

    demand = [["SKU", *map(day, range(0, 70, 7))], ["A", *UNITS]] if by_period else sales()
    histories = book(
        Orders=and_it(orders()), Sales=and_it(demand), Stock=f"SKU,On hand\nA,5\n{sku},7"
    )
    assert (histories.skus, histories.left_out) == (["A", sku], [])
    assert (demand_of(histories, sku), listed(histories, "on_hand", sku)) == (UNITS, 7)


def test_total_rows_in_every_table_make_no_sku():
    histories = book(
        Orders=orders("Note", "", ["", "Total", "", "", 700, ""]),
        Sales=sales("Note", "", ["Total", "", 700, ""]),
        Stock="SKU,On hand\nA,5\nTotal,5",
    )
    assert (histories.skus, set(reasons(histories).values())) == (["A"], {"total row"})


def test_null_in_place_of_a_sku_makes_none():
    orders = f"{HEADINGS}\nA,2025-01-06,2025-01-20,5\nNULL,2025-01-06,2025-01-20,5"
    assert read(orders, sales()).skus == ["A"]
