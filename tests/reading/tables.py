"""Short ways to write small tables, and to look at what was read from them."""

from datetime import date

import numpy as np

from xl_crossover.reading import read_files, read_tables
from xl_crossover.settings import Settings

HEADINGS = "SKU,Order date,Receipt date,Quantity"
# Two SKUs that were first received before any demand in these tests.
ORDERS = f"""{HEADINGS}
    A,2023-01-02,2023-01-12,10
    B,2023-01-02,2023-01-22,10"""


def serial(day):
    """Excel's number for a date or an ISO text."""
    day = date.fromisoformat(day) if isinstance(day, str) else day
    return float((day - date(1899, 12, 30)).days)


def grid(text, delimiter=","):
    return [line.strip().split(delimiter) for line in text.strip().splitlines()]


def read(orders, demand=None, **settings):
    tables = (grid(each) if isinstance(each, str) else each for each in (orders, demand))
    return read_tables(*tables, Settings(**settings))


def read_bytes(folder, data, **settings):
    path = folder / "orders.csv"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return read_files(path, settings=Settings(**settings))


def plain(numbers):
    return [None if np.isnan(number) else number for number in numbers.tolist()]


def lead_times(histories):
    return plain(histories.orders.lead_time)


def quantities(histories):
    return plain(histories.orders.quantity)


def reasons(histories):
    return {line.row: line.reason for line in histories.left_out}


def demand_of(histories, sku):
    """A SKU's demand in each bucket of its history. None is unknown."""
    demand, position = histories.demand, histories.skus.index(sku)
    own = demand.sku == position
    series = np.bincount(demand.bucket[own], demand.quantity[own], len(demand.edges) - 1)
    span = slice(demand.first[position], demand.stop[position])
    assert own.sum() == np.isin(demand.bucket[own], np.arange(len(series))[span]).sum()
    return plain(series[span])


def said(texts, *words):
    return any(all(word in text for word in words) for text in texts)
