from pathlib import Path

from python_calamine import CalamineWorkbook

from xl_crossover import udfs

HEADINGS = ("SKU", "Order date", "Receipt date", "Quantity")


def orders(sku):
    return [(sku, 45663.0 + 7 * week, 45677.0 + 7 * week, 10.0) for week in range(10)]


def test_codes_stay_text_and_settings_apply():
    headings, *rows = udfs.CROSSOVER_PLAN(
        [HEADINGS, *orders("00123"), *orders("=A1")], None, 0.9, 14
    )
    assert [row[0] for row in rows] == ["00123", "=A1"]
    first = dict(zip(headings, rows[0], strict=True))
    assert (first["Base stock"], first["Service level"], first["Review days"]) == (40, 0.9, 14)


def test_lines_left_out_are_named_in_notes_that_fit_a_cell():
    broken = [("B", 45700.0, 45690.0, 1.0), ("B", 45700.0, -2146826246, 1.0)]
    table = udfs.CROSSOVER_PLAN([HEADINGS, *orders("A"), *orders("B"), *broken])
    notes = " ".join(table[2][table[0].index("Notes") :])
    assert "row 22: received before" in notes and "row 23" in notes
    assert max(len(cell) for row in table for cell in row if isinstance(cell, str)) <= 255


def test_a_missing_column_is_named_even_beside_an_error_cell():
    result = udfs.CROSSOVER_PLAN([("SKU", "Colour"), ("A", "red"), ("B", -2146826246)])
    assert result.startswith("#VALUE!") and '"Colour"' in result


def test_unasked_the_spill_has_the_released_columns_and_at_most_one_more_of_notes():
    slips = [("A", 45700.0, 45690.0, 1.0), ("A", "soon", 45690.0, 1.0), ("A", None, 45690.0, 1.0)]
    slips += [("A", 45700.0, 45720.0, quantity) for quantity in (-1.0, 0.0, "x")]
    lines = [HEADINGS, *orders("A"), *slips]
    headings, row = udfs.CROSSOVER_PLAN(lines)
    assert headings[:3] + headings[26:] == [
        *("SKU", "Description", "Base stock"),
        *("Textbook replay stock", "Notes", "Notes, continued"),
    ]
    assert row[-1].endswith('give "notes" in columns.')
    _, whole = udfs.CROSSOVER_PLAN(lines, columns="notes")
    assert len(whole) > 2 and "Columns of orders" in " ".join(whole)


def test_columns_are_picked_and_ordered_by_key_or_heading():
    skus = [("SKU", "On hand", "On order", "Pack size"), ("A", 4.0, 0.0, None)]
    lines = [HEADINGS, *orders("A"), *orders("B")]
    expected = [["Order quantity", "SKU", "Base stock"], [26, "A", 30], ["", "B", 30]]
    for columns in ("order_quantity, sku; base STOCK", [["Order quantity", "sku", "base_stock"]]):
        assert udfs.CROSSOVER_PLAN(lines, None, None, None, skus, columns) == expected
    assert udfs.CROSSOVER_PLAN(lines, columns="sku, level").startswith(
        '#VALUE! columns has "level"'
    )


def test_the_readers_doubts_stand_first_in_every_skus_notes():
    items = [("SKU", "Lead time (days)", "On order", "Avg daily sales")]
    items += [("A", 14.0, 5.0, 3.0), ("B", 21.0, 0.0, 8.0)]
    headings, *rows = udfs.CROSSOVER_PLAN(items)
    assert len(headings) <= 29
    for row in rows:
        notes = row[headings.index("Notes")]
        assert notes.startswith("Warning: To check") and "Avg daily sales" in notes


def test_an_item_list_alone_is_enough():
    items = [("SKU", "Lead time (days)", "Lead time sd", "Weekly demand"), ("A", 42.0, 28.0, 10.0)]
    rest = {"period": 7, "columns": "base_stock, textbook_base_stock"}
    assert udfs.CROSSOVER_PLAN(items, **rest)[1] == [100, 137]
    assert udfs.CROSSOVER_PLAN(None, skus=items, **rest)[1] == [100, 137]


def test_the_spill_is_no_wider_on_a_version_1_workbook_than_it_was():
    """Version 1 spilled 29 columns on these sheets, and the user may have cells in the 30th."""
    book = CalamineWorkbook.from_path(Path(__file__).parents[1] / "addin/template-version-1.xlsx")
    tables = (book.get_sheet_by_name(name).to_python() for name in ("Orders", "Demand"))
    assert len(udfs.CROSSOVER_PLAN(*tables, 0.95, 7)[0]) == 29


def test_unreadable_orders_beside_a_column_of_targets_give_an_error_text():
    orders = [("SKU", "Order date", "Receipt date", "Quantity"), ("A", 0.0, 6.0, 10.0)]
    assert udfs.CROSSOVER_PLAN(orders, None, [[0.9], [0.8]]).startswith("#VALUE! SKU row 1: ")
