"""From the cells that Excel sends to each SKU's arguments, and from results back to cells."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import cycle, zip_longest
from typing import Any

import numpy as np

from xl_crossover.errors import InputError, OutOfRange
from xl_crossover.reading.values.cells import is_blank
from xl_crossover.udfs.arguments.kinds import Argument
from xl_crossover.udfs.arguments.shapes import Entries, Grid, error_code, single_values

Ranges = Sequence[tuple[Argument, Grid]]


class NoFigure(InputError):
    """A SKU has no result for want of a figure: an error alone, and a blank among several SKUs."""


def read_skus(ranges: Ranges, one_per_sku: str) -> tuple[list[dict[str, Any]], bool]:
    """Each SKU's arguments by name; and whether they ran along a row, as the results then do."""
    entries, readers, columns = {}, {}, {}
    for argument, grid in ranges:
        if argument.optional and len(grid) == len(grid[0]) == 1 and is_blank(grid[0][0]):
            continue
        name = argument.name
        entries[name], readers[name] = argument.split(grid, name), argument.read
        if argument.divisible and len(grid) > 1 and len(grid[0]) == 1:
            columns[name] = grid
    longest = max(entries.values(), key=lambda entry: len(entry.rows))
    skus: list[dict[str, Any]] = [{} for _ in longest.rows]
    if len(skus) > 1:
        entries = _lined_up(entries, columns, len(skus), one_per_sku)
    for name, entry in entries.items():
        # A single value is shared by all.
        for sku, value in zip(skus, cycle(by_row(readers[name], entry.rows, name))):
            sku[name] = value
    return skus, longest.across


def by_row(work: Callable[..., Any], rows: Sequence[Any], *shared: Any) -> list[Any]:
    """`work(row, *shared)` for each SKU's row. Among several, a failure says which row it was."""
    if len(rows) == 1:
        return [work(rows[0], *shared)]
    results: list[Any] = []
    for number, row in enumerate(rows, start=1):
        try:
            results.append(work(row, *shared))
        except NoFigure:
            results.append(None)
        except InputError as error:
            error.args = (f"SKU row {number}: {error}",)
            raise
    return results


def spilled(results: list[Any], across: bool) -> Any:
    """A SKU's result is a value, a tuple for a row, a list of rows, or an array like its input."""
    first, is_alone = results[0], len(results) == 1
    rows: Iterable[Iterable[Any]]
    if isinstance(first, list):
        if not is_alone:
            raise InputError("this function returns a table, so it takes one SKU at a time")
        rows = first
    elif isinstance(first, tuple):
        rows = results
    elif isinstance(first, np.ndarray) and first.ndim:
        columns = zip_longest(*results)
        rows = columns if is_alone and not across else zip(*columns, strict=True)
    elif is_alone:
        return _as_cell(first)
    else:
        rows = [results] if across else zip(results)
    return [[_as_cell(value) for value in row] for row in rows]


def failure_text(error: InputError, ranges: Ranges) -> str:
    """An error cell among the arguments passes on its own code, as in Excel's functions."""
    for argument, grid in ranges:
        if argument.is_table and len(grid) > 1:
            continue
        for row, cells in enumerate(grid, 1):
            for column, cell in enumerate(cells, 1):
                if code := error_code(cell):
                    place = f" in row {row}" if len(grid) > 1 else ""
                    place += f" at column {column}" if len(cells) > 1 else ""
                    cause = cell if isinstance(cell, str) else code
                    return f"{code} {argument.name} has an error{place}: {cause}"
    return f"{'#NUM!' if isinstance(error, OutOfRange) else '#VALUE!'} {error}"


def _lined_up(
    entries: Mapping[str, Entries], columns: Mapping[str, Grid], count: int, one_per_sku: str
) -> dict[str, Entries]:
    """Each argument with one row for all SKUs, or one for each of `count`.

    Each of `columns` could be one history, or a value per SKU.
    """
    sizes = {entry.room for entry in entries.values() if len(entry.rows) > 1 and not entry.heading}
    lined_up = {name: entry.lined_up(count, sizes) for name, entry in entries.items()}
    several = {name: entry for name, entry in lined_up.items() if len(entry.rows) > 1}
    has_block = one_per_sku in several or any(entry.is_block for entry in several.values())
    # Beside a block, a column that is as long as the block is not one history. But SKUs whose
    # demand stands side by side may well share a column of lead times.
    if has_block and not ("demand" in several and several["demand"].looks_transposed):
        for name in columns.keys() - several.keys():
            column = single_values(columns[name], name).lined_up(count)
            if len(column.rows) == count:
                lined_up[name] = several[name] = column
    _refuse_misfits(several)
    return lined_up


def _refuse_misfits(several: Mapping[str, Entries]) -> None:
    shapes = {(len(entry.rows), len(entry.rows[0])) for entry in several.values()}
    for name, entry in several.items():
        # Were the SKUs in columns, every argument would have the same number of those.
        widths = {width for height, width in shapes if height == len(entry.rows)}
        if entry.looks_transposed and len(widths) == 1:
            raise InputError(
                f"{name} seems to have a SKU in each column, but a block is one SKU per row; put "
                "TRANSPOSE(...) around it. If its rows are SKUs, select their names as well"
            )
    counts = {len(entry.rows): name for name, entry in several.items()}
    if len(counts) > 1:
        sizes = " but ".join(f"{name} has {count}" for count, name in counts.items())
        raise InputError(f"the numbers of SKUs differ: {sizes}; give one row per SKU in each")


def _as_cell(value: Any) -> float | str:
    if isinstance(value, str):
        return value
    return float(value) if value is not None and math.isfinite(value) else ""
