"""Short ways to write small tables, and to look at what was read from them."""

import csv
from dataclasses import asdict, replace
from datetime import date

import numpy as np
import pytest

from xl_crossover import layout, mapping_lines
from xl_crossover.mapping_lines import TO_ANSWER, ReadingStopped
from xl_crossover.reading.sources import read_files, read_sheets, read_tables
from xl_crossover.settings import Settings

HEADINGS = "SKU,Order date,Receipt date,Quantity"
# Two SKUs that were first received before any demand in these tests.
ORDERS = f"""{HEADINGS}
    A,2023-01-02,2023-01-12,10
    B,2023-01-02,2023-01-22,10"""
# A workbook with this on its Settings sheet is the template.
VERSION = f"{layout.FORMAT_VERSION_LABEL},{layout.FORMAT_VERSION}"
MONTH = 365.25 / 12


def serial(day):
    """Excel's number for a date or an ISO text."""
    day = date.fromisoformat(day) if isinstance(day, str) else day
    return float((day - date(1899, 12, 30)).days)


def grid(table):
    """Rows of cells, from those or from lines of text."""
    if not isinstance(table, str):
        return table
    return [line.strip().split(",") for line in table.strip().splitlines()]


def without(table, *headings):
    kept = [index for index, heading in enumerate(table[0]) if heading not in headings]
    return [[row[index] for index in kept] for row in table]


def with_column(table, heading, cell_of):
    """`cell_of` gets each row as a dict by heading."""
    rows = ([*row, cell_of(dict(zip(table[0], row, strict=True)))] for row in table[1:])
    return [[*table[0], heading], *rows]


def mapping_sheet(rows):
    """From the lines of a Mapping that was made, or from text with its first five columns."""
    cells = grid(rows) if isinstance(rows, str) else [list(line.cells) for line in rows]
    above = [[layout.MAPPING.title], *[[]] * (layout.HEADER_ROW - 2)]
    return [*above, list(mapping_lines.HEADINGS), *cells]


def read(orders, demand=None, skus=None, **settings):
    return read_tables(grid(orders), grid(demand), Settings(**settings), grid(skus))


def book(settings=None, mapping=None, **sheets):
    grids = {name: grid(table) for name, table in sheets.items()}
    if mapping:
        grids[layout.MAPPING.name] = mapping_sheet(mapping)
    return read_sheets(grids, Settings(**settings or {}))


def lists(*tables):
    """Reads lists of items beside the ORDERS."""
    first, *others = tables
    return book(Orders=ORDERS, SKUs=first, **{f"List {n}": rows for n, rows in enumerate(others)})


def write_csv(path, table):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(grid(table))
    return path


def files(folder, *tables, demand=None):
    """Reads the first table as the orders, and the others as if given with --with."""
    first, *others = (write_csv(folder / f"{n}.csv", table) for n, table in enumerate(tables))
    demand = demand and write_csv(folder / "demand.csv", demand)
    return read_files(first, demand, with_files=others)


def read_bytes(folder, data, **settings):
    path = folder / "orders.csv"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return read_files(path, settings=Settings(**settings))


def stopped(reader, *arguments, **options):
    with pytest.raises(ReadingStopped) as stop:
        reader(*arguments, **options)
    return stop.value


def outcome(reader, *arguments, **options):
    """The histories, or else the stop. Either has a Mapping."""
    try:
        return reader(*arguments, **options)
    except ReadingStopped as stop:
        return stop


def row_of(result, column="", value="", table=None):
    (line,) = [
        line
        for line in result.mapping
        if (line.column, line.value) == (column, value) and table in (None, line.table)
    ]
    return line


def doubts(result):
    """Each row to check or to answer, by its value, or else its column, or else its table."""
    return {line.value or line.column or line.table for line in result.mapping if line.is_doubt}


def tables_asked_about(result):
    return [line.table for line in result.mapping if line.status == TO_ANSWER and not line.column]


def figures_of(histories):
    """All that a plan rests on, without the words about it."""
    words = {"notes": [], "warnings": [], "sku_notes": {}, "left_out": [], "mapping": []}
    return asdict(replace(histories, **words))


def read_three_ways(folder, *paths, **options):
    """Reads files, and checks that their Mapping, whole or its first five columns, reads alike."""
    histories = read_files(*paths, **options)
    rows = [mapping_lines.HEADINGS, *(line.cells for line in histories.mapping)]
    for width in (len(mapping_lines.HEADINGS), 5):
        saved = write_csv(folder / "mapping.csv", [row[:width] for row in rows])
        again = read_files(*paths, **options, mapping=saved)
        np.testing.assert_equal(figures_of(again), figures_of(histories))
        assert set(again.warnings) <= set(histories.warnings)
    return histories


def plain(numbers):
    return [None if np.isnan(number) else number for number in numbers.tolist()]


def lead_times(histories):
    return plain(histories.orders.lead_time)


def quantities(histories):
    return plain(histories.orders.quantity)


def open_quantities(histories):
    orders = histories.orders
    return plain(orders.quantity[np.isnan(orders.lead_time)])


def listed(histories, field, sku="A"):
    """What the item lists say of a SKU. None is nothing."""
    return plain(getattr(histories.listed, field))[histories.skus.index(sku)]


def net_stock(histories, sku="A"):
    """On hand, less what is owed."""
    on_hand, owed = listed(histories, "on_hand", sku), listed(histories, "backorders", sku)
    return None if on_hand is None else on_hand - (owed or 0)


def reasons(histories):
    return {line.row: line.reason for line in histories.left_out}


def note_kinds(histories, sku="A"):
    return [note.kind for note in histories.sku_notes.get(histories.skus.index(sku), [])]


def demand_of(histories, sku="A"):
    """A SKU's demand in each bucket of its history. None is unknown."""
    demand, position = histories.demand, histories.skus.index(sku)
    own = demand.sku == position
    series = np.bincount(demand.bucket[own], demand.quantity[own], len(demand.edges) - 1)
    span = slice(demand.first[position], demand.stop[position])
    assert own.sum() == np.isin(demand.bucket[own], np.arange(len(series))[span]).sum()
    return plain(series[span])


def said(texts, *words):
    return any(all(word in text for word in words) for text in texts)
