"""The template as it was released in format versions 1 and 2, recomputed by today's code."""

from pathlib import Path

import openpyxl
import pytest

from xl_crossover import cli, layout
from xl_crossover.planning.plan import COLUMNS
from xl_crossover.service import answer

VERSION_1 = Path(__file__).with_name("template-version-1.xlsx")
VERSION_2 = Path(__file__).with_name("template-version-2.xlsx")
HEADINGS = [column.heading for column in COLUMNS]
NOTES = 28  # the last column of the released plan


@pytest.fixture(scope="module")
def released():
    return rows_of(VERSION_1)


@pytest.fixture(scope="module")
def released_2():
    """With the input of its first five SKUs only, which is quicker to plan."""
    book = rows_of(VERSION_2)
    kept = {row[0] for row in book["SKUs"][:6]}
    for name in ("SKUs", "Orders", "Demand"):
        book[name][1:] = [row for row in book[name][1:] if row[0] in kept]
    return book


@pytest.fixture
def book_2(released_2):
    return {name: [list(row) for row in rows] for name, rows in released_2.items()}


def rows_of(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book}


@pytest.fixture
def book(released):
    return {name: [list(row) for row in rows] for name, rows in released.items()}


def ask(*request):
    reply = answer(*request)
    if str(reply[0][0]).startswith("#VALUE!"):
        raise RuntimeError(reply[0][0])
    return reply


def put(rows, row, column, value):
    width = max(column, len(rows[0]))
    rows += [[] for _ in range(row - len(rows))]
    for cells in rows:
        cells += [None] * (width - len(cells))
    rows[row - 1][column - 1] = value


def recompute(book):
    """A spreadsheet's side of the requests, on lists of rows. Gives the message."""
    ask("begin", False)
    for name, rows in book.items():
        wanted = ask("add_sheet", name, len(rows), len(rows[0]), rows[0][0])[0][0]
        ask("add_rows", rows[: int(wanted)])
    ask("read_input")
    for name in ask("make_plan")[0]:
        rows = book.setdefault(name, [[None]])
        for kind, top, _, bottom, right, *_ in ask("steps", name):
            if kind == "clear":
                put(rows, int(bottom), int(right), None)
                for cells in rows:
                    cells[: int(right)] = [None] * int(right)
            elif kind == "values":
                for at, cells in enumerate(ask("values", name, top, bottom), start=int(top) - 1):
                    rows[at][: int(right)] = [None if cell == "" else cell for cell in cells]
    return ask("message")[0][0]


def test_on_the_command_line_it_gains_the_new_sheets(tmp_path):
    assert cli.main(["plan", str(VERSION_1), "-o", str(tmp_path / "plan.xlsx")]) == 0
    written = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert written.sheetnames == [
        "Summary",
        "Order now",
        "Suppliers",
        "Plan",
        "Left out",
        "Mapping",
    ]
    assert written["Plan"].max_row == layout.HEADER_ROW + 30


@pytest.mark.slow
def test_in_the_ribbon_formulas_and_own_columns_survive(excel, released):
    excel.open_workbook(VERSION_1)
    excel.do("""
        Sheets("Plan").Range("AC4").Value = "Twice"
        Sheets("Plan").Range("AC5").Formula = "=C5*2"
        Sheets("Start").Range("K1").Formula = "=Summary!I6-SUM(Plan!I5:I34)"
        Sheets("Settings").Cells.Find("Service level", , xlValues, xlWhole).Offset(0, 1).Value = 0.8
    """)
    message = excel.press("OnRecompute")
    assert not excel.refused and "30 SKUs planned" in message
    assert excel.sheet_names() == [*released, "Order now", "Suppliers", "Mapping", "Adjustments"]
    headings, first, *_ = excel.cells("Plan")[layout.HEADER_ROW - 1 :]
    assert headings == [*HEADINGS[:NOTES], "Twice"]
    assert first[2] < released["Plan"][layout.HEADER_ROW][2]
    assert excel.sheet("Plan").value("AC5") == 2 * first[2]
    assert excel.sheet("Start").value("K1") == pytest.approx(0, abs=1e-6)
    assert excel.evaluate('Sheets("Summary").Shapes.Count') == 1


def test_the_plan_grows_into_empty_columns_and_keeps_the_old_ones_in_place(book, released):
    recompute(book)
    assert book["Plan"][3] == HEADINGS and HEADINGS[:NOTES] == released["Plan"][3]
    assert [row[0] for row in book["Plan"][4:]] == [row[0] for row in released["Plan"][4:]]
    put(book["Plan"], 5, len(HEADINGS) + 1, "mine")
    recompute(book)
    assert book["Plan"][3][:-1] == HEADINGS and book["Plan"][4][-1] == "mine"


@pytest.mark.parametrize(
    "cells",
    [
        [(4, 29 + at, heading) for at, heading in enumerate(HEADINGS[NOTES:33])],
        [(2, 1, "Reworded by the user"), (4, 29, "Demand forecast"), (4, 30, "Order quantity")],
        [(900, 33, "a note far down, under no heading")],
    ],
)
def test_own_cells_right_of_the_plan_are_never_overwritten(book, cells):
    for cell in cells:
        put(book["Plan"], *cell)
    own = [row[NOTES:] for row in book["Plan"]]
    for _ in range(2):
        assert "where its new columns would go" in recompute(book)
        assert [row[NOTES:] for row in book["Plan"]] == own


def test_each_cell_of_the_old_summary_keeps_its_meaning(book, released):
    put(book["Summary"], 6, 10, "mine")
    charted = range(10, 20)
    for _ in range(2):
        recompute(book)
        summary = book["Summary"]
        for at in range(3, 33):
            if at not in charted:
                texts = [cell for cell in released["Summary"][at] if isinstance(cell, str)]
                assert summary[at][: len(texts)] == texts
        plan = {row[0]: row for row in book["Plan"][4:]}
        assert summary[5][4] == sum(row[7] for row in plan.values())
        for label, money, level, textbook, *_ in (summary[at] for at in charted):
            row = plan[label.split()[0]]
            assert (money, level, textbook) == (row[8], row[2], row[4])
        assert summary[34][0] == layout.TRACK_RECORD_HEADING and summary[5][9] == "mine"


@pytest.mark.parametrize("rows", [slice(7, 7), slice(1, None)], ids=["inserted", "emptied"])
def test_a_rearranged_or_emptied_summary_is_left_alone_beside_a_new_one(book, rows):
    book["Summary"][rows] = [["mine", *[None] * 8]]
    own = [list(row) for row in book["Summary"]]
    for _ in range(2):
        assert "is out of date. See 'Summary (xl-crossover)'" in recompute(book)
        assert book["Summary"] == own
        assert book["Summary (xl-crossover)"][3][0] == layout.TRACK_RECORD_HEADING


def test_without_its_old_summary_it_gets_the_new_one(book):
    book["Last month"] = book.pop("Summary")
    recompute(book)
    assert book["Summary"][3][0] == layout.TRACK_RECORD_HEADING


def test_own_sheets_with_the_new_names_are_left_alone(book):
    book["suppliers"] = [["Name", "Phone"], ["Acme", "555 0100"]]
    book["Order now"] = [["Remember the glue"]]
    for _ in range(2):
        assert "'Order now (xl-crossover)'" in recompute(book)
    assert book["suppliers"] == [["Name", "Phone"], ["Acme", "555 0100"]]
    assert book["Order now"] == [["Remember the glue"]]
    assert book["Suppliers (xl-crossover)"][0][0] == layout.SUPPLIERS.title


def test_version_2_gains_the_new_columns_right_of_its_own(book_2, released_2):
    recompute(book_2)
    recompute(book_2)
    assert list(book_2) == [*released_2, "Mapping", "Adjustments"]
    assert book_2["Order now"][3][:10] == [*released_2["Order now"][3], layout.YOUR_QUANTITY]
    assert book_2["Plan"][3] == HEADINGS and HEADINGS[:33] == released_2["Plan"][3]
    now, before = ([row[0] for row in sheets["Summary"]] for sheets in (book_2, released_2))
    for label in ("Recommended", "SKUs to order", "Against the textbook", "Freely", "Low"):
        assert now.index(label) == before.index(label)
    for name in ("Settings", "SKUs", "Orders", "Demand", "One SKU", "Workings"):
        assert book_2[name] == released_2[name]


def test_own_cells_right_of_version_2s_order_keep_it_narrow_until_they_go(book_2, released_2):
    put(book_2["Order now"], 4, 10, layout.YOUR_QUANTITY)
    put(book_2["Order now"], 5, 10, "mine")
    own = [row[9:] for row in book_2["Order now"] if row[9]]
    for _ in range(2):
        assert "where its new columns would go" in recompute(book_2)
        assert book_2["Order now"][3][:9] == released_2["Order now"][3]
        assert [row[9:] for row in book_2["Order now"] if row[9]] == own
    book_2["Order now"] = [row[:9] for row in book_2["Order now"]]
    recompute(book_2)
    assert layout.YOUR_NOTE in book_2["Order now"][3]


def test_an_old_settings_sheet_takes_a_new_setting_in_an_empty_row(book_2):
    row = len(book_2["Settings"]) + 1
    put(book_2["Settings"], row, 1, "Stock budget")
    put(book_2["Settings"], row, 2, "plenty")
    with pytest.raises(RuntimeError, match=f'"Stock budget" in cell B{row}'):
        recompute(book_2)


def test_a_sheet_named_adjustments_is_never_written(book_2):
    book_2["ADJUSTMENTS"] = [list(layout.ADJUSTMENT_HEADINGS)]
    recompute(book_2)
    assert "Adjustments" not in book_2 and len(book_2["ADJUSTMENTS"]) == 1
