"""What the One SKU sheet shows and draws."""

import re

from xlsxwriter.utility import xl_range

from xl_crossover import layout
from xl_crossover.planning.sku_details import MOST_POINTS


def is_error(cell):
    return isinstance(cell, str) and re.match("#[A-Z]|Err:", cell)


def shown(book, sku=None):
    """Each figure by the label on its left, the two lines of status, and the compared levels."""
    if sku:
        book.put("One SKU.B2", [[sku]])
    rows = book.sheet("One SKU")
    assert [cell for row in rows for cell in row if is_error(cell)] == []
    levels = [row[8] for row in rows[26:33]]
    lines = {"sku": rows[1][1], "found": rows[2][0], "status": rows[23][0], "levels": levels}
    return {row[0]: row[1] for row in rows} | lines


def drawn(book, block):
    """The columns of one block of Workings, by heading, without what a chart would skip."""
    titles, headings = book.read("Workings.A3:BZ4")
    start = titles.index(block)
    stop = headings.index("", start)
    address = "Workings." + xl_range(4, start, 3 + MOST_POINTS, stop - 1)
    rows = book.evaluate("cells.DataArray", address)  # `read` would ask each error for its name
    columns = zip(*rows, strict=True)
    numbers = ([cell for cell in column if isinstance(cell, float)] for column in columns)
    return dict(zip(headings[start:stop], numbers, strict=True))


def history(book):
    points = drawn(book, "Chart of demand")
    return dict(zip(points["History days"], points["History"], strict=True))


def plan_in(book):
    headings, *rows = book.sheet(layout.PLAN.name)[layout.HEADER_ROW - 1 :]
    return {row[0]: dict(zip(headings, row, strict=True)) for row in rows if row[0]}


def assert_curves_are_whole(book):
    curves = drawn(book, "Charts of service and cost")
    assert len(curves["Level"]) == len(curves["Crossing freely"]) == len(curves["Never crossing"])
    assert min(curves["Crossing freely"]) >= 0
