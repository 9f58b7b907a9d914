"""The whole plan as one formula."""

from collections.abc import Iterator
from itertools import zip_longest
from textwrap import wrap
from typing import Any

from xl_crossover import planning
from xl_crossover.errors import InputError
from xl_crossover.planning.plan import COLUMNS, VERSION_1_COLUMNS, Column, Plan
from xl_crossover.reading.values.cells import as_text, is_blank, shown
from xl_crossover.settings import Settings
from xl_crossover.udfs.arguments.kinds import USUAL, Argument, number, span_of_days
from xl_crossover.udfs.arguments.order_dates import DATE_1904
from xl_crossover.udfs.arguments.shapes import Entries, Grid, is_blank_row
from xl_crossover.udfs.declaration import worksheet_function
from xl_crossover.udfs.functions.one_sku_plan import STEADY_DATES
from xl_crossover.wording import first_few

# A longer text anywhere in a returned array turns the whole array into #VALUE!.
LONGEST_TEXT = 255
# A cell beside the spill turns it into #SPILL! if it grows, so unasked it stays narrow.
MOST_NOTE_COLUMNS = 2
MOST_NAMED = 5
_CUT = ' ... For all, give "notes" in columns.'

_ORDERS = (
    ("SKU", "Order date", "Receipt date", "Quantity"),
    *(("A", *dates, 10) for dates in zip(*STEADY_DATES, strict=True)),
)
_COLUMN_NAMED = {
    name.casefold(): column for column in COLUMNS for name in (column.key, column.heading)
}


def _undivided(grid: Grid, name: str) -> Entries:
    """A table is not divided among SKUs, as a block is."""
    return Entries((grid,))


def _table(help: str) -> Argument:
    return Argument(help, split=_undivided, is_table=True)


def _read_columns(grid: Grid, name: str) -> list[Column]:
    """From a range of names, or from one text that lists them."""
    texts = [as_text(cell) for row in grid for cell in row if not is_blank(cell)]
    parts = (part.strip() for text in texts for part in text.replace(";", ",").split(","))
    titles = [part for part in parts if part]
    for title in titles:
        if title.casefold() not in _COLUMN_NAMED:
            raise InputError(
                f"{name} has {shown(title)}, which is no column of the plan; give keys or "
                'headings, such as "sku, Base stock, order_quantity"'
            )
    return [_COLUMN_NAMED[title.casefold()] for title in titles]


@worksheet_function(
    "Ten units are ordered each week and take 14 days. What is the level in the plan?",
    example=(_ORDERS,),
    answer=30,
    answer_cell=(2, 3),
    orders=_table(
        "Order lines with their headings: SKU, order date, receipt date and quantity. Or an item "
        "list that states each SKU's lead time and demand."
    ),
    demand=_table(
        "Demand with its headings: a line per sale, or a column per period. If omitted, the "
        "ordered quantities stand for it."
    ),
    service_level=USUAL["service_level"]._replace(
        help="The share of review periods that end with no shortage. 0.95 if omitted."
    ),
    period=number("The days between orders. If omitted, each SKU's typical gap.", span_of_days),
    skus=_table("The SKU list with its headings: costs, targets, stock, minimum orders and packs."),
    columns=Argument(
        'The columns to show, by key or heading: a range, or one text such as "sku, '
        'order_quantity". If omitted, those from SKU to Notes.',
        _read_columns,
        _undivided,
    ),
)
def CROSSOVER_PLAN(
    orders: Grid,
    demand: Grid | None = None,
    service_level: float | None = None,
    period: float | None = None,
    skus: Grid | None = None,
    columns: list[Column] | None = None,
) -> list[Any]:
    """A table: the recommended level for every SKU, beside the textbook's, with notes that name
    any lines left out."""
    if all(map(is_blank_row, orders)) and skus is not None:
        orders, skus = skus, None
    settings = Settings(service_level=service_level, review_days=period)
    from xl_crossover.reading.sources import read_tables  # late, so that other formulas start soon

    histories = read_tables(orders, demand, settings, skus, date1904=DATE_1904.get())
    plan = planning.make_plan(histories, with_track_record=False, may_be_empty=True)
    spilled: list[list[Any]] = []
    for column in columns or VERSION_1_COLUMNS:
        if column.key == "notes":
            spilled += _note_columns(plan, may_grow=bool(columns))
        else:
            spilled.append([column.heading, *plan.columns[column.key]])
    return list(zip(*spilled, strict=True))


def _note_columns(plan: Plan, may_grow: bool) -> list[list[str]]:
    """Notes under their heading, continued in further columns. The first SKU's end with what is
    true of all SKUs."""
    notes = _sku_notes(plan)
    notes[0] += " All SKUs: " + " ".join([*plan.notes, *_columns_read(plan), *plan.reading_notes])
    most = None if may_grow else MOST_NOTE_COLUMNS
    pieces = [wrap(text.strip(), LONGEST_TEXT, max_lines=most, placeholder=_CUT) for text in notes]
    first, *further = zip_longest(*pieces, fillvalue="")
    return [["Notes", *first], *(["Notes, continued", *column] for column in further)]


def _columns_read(plan: Plan) -> Iterator[str]:
    """A formula has no sheet Mapping. The doubts on it are among the plan's warnings."""
    tables: dict[str, dict[str, list[str]]] = {}
    for line in plan.mapping:
        if line.column and not line.value:
            meaning = f"{line.read_as} ({line.unit})" if line.unit else line.read_as
            tables.setdefault(line.table, {}).setdefault(meaning, []).append(line.column)
    for name, meanings in tables.items():
        read = (
            f"{meaning} = {first_few(headings, MOST_NAMED)}"
            for meaning, headings in meanings.items()
        )
        yield f"Columns of {name}: {'; '.join(read)}."


def _sku_notes(plan: Plan) -> list[str]:
    """A formula has nowhere else to put warnings and the lines left out."""
    places: dict[str, dict[tuple[str, str], list[int]]] = {}
    skus = [str(sku) for sku in plan.columns["sku"]]
    known = set(skus)
    for line in plan.left_out:
        sku = line.sku if line.sku in known else skus[0]
        places.setdefault(sku, {}).setdefault((line.source, line.reason), []).append(line.row)
    warnings = [f"Warning: {text}" for text in plan.warnings]
    notes: list[str] = []
    for sku, own in zip(skus, plan.columns["notes"], strict=True):
        left_out = [
            f"Left out of {source}, row {first_few(rows, MOST_NAMED)}: {reason}."
            for (source, reason), rows in places.get(sku, {}).items()
        ]
        notes.append(" ".join(filter(None, [*warnings, str(own or ""), *left_out])))
    return notes
