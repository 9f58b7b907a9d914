"""Two layouts that are read by putting their cells into a usual one first."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from xl_crossover.reading.files.sheet import Sheet
from xl_crossover.reading.limits import MAX_COLUMNS
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.cells import as_text
from xl_crossover.reading.values.date_spellings import period_of


def turned(table: Table, others: Sequence[Table]) -> Table:
    """A table with a period per row and a column for each SKU of another gets a row for each."""
    if len(table.rows) >= MAX_COLUMNS or len(table.column(0).values) < len(table.rows):
        return table
    headings = set(map(as_text, table.headings[1:])) - {""}
    if table.column(0).where(period_of).mean() > 1 / 2:
        columns = (other.texts(at) for other in others for at in range(len(other.headings)))
        if any(2 * len(headings.intersection(own.values)) > len(headings) for own in columns):
            periods, *skus = zip(table.headings, *_lines(table), strict=True)
            return _made_of([["SKU", *periods[1:]], *skus], f"{table.source}, turned", table)
    return table


def stacked(upper: Table, lower: Table) -> Table:
    """Of two tables with the same headings."""
    rows = chain([upper.headings], _lines(upper), _lines(lower))
    return _made_of(rows, f"{upper.source} with {lower.source} below it", upper)


def _lines(table: Table) -> Iterator[Sequence[object]]:
    return zip(*(table.column(index).cells() for index in range(len(table.headings))), strict=True)


def _made_of(rows: Iterable[Sequence[object]], source: str, like: Table) -> Table:
    sheet = Sheet.of(source, rows, like.sheet.date1904, like.sheet.delimiter)
    positions, lines = range(sheet.codes.shape[1]), sheet.filled_rows[1:]
    return Table(sheet, 0, positions, sheet.row(0), lines, like.settings, like.figures)
