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
    assert result.startswith("#VALUE!") and "date" in result
