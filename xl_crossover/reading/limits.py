"""How much input is accepted. Each limit lies well above real use."""

from xl_crossover.errors import InputError

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 500 * MEGABYTE
MAX_UNPACKED_BYTES = 1_000 * MEGABYTE
MAX_ROWS = 12_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 60_000_000
# A sheet costs memory by its extent, filled or not. A large one is searched for stray cells, or
# else refused, if its extent is so many times its filled cells.
LARGE_EXTENT, SPARSE, ALL_BUT_EMPTY = 4_000_000, 5, 200
MAX_LEAD_DAYS = 3_650
MAX_QUANTITY = 1e12


def check_bytes(name: str, size: int, limit: int, verb: str = "is") -> None:
    if size > limit:
        raise InputError(
            f"{name} {verb} {size / MEGABYTE:,.0f} MB, and the limit is {limit // MEGABYTE:,} MB. "
            "Export fewer columns or years, or split the file by SKU."
        )


def check_extent(name: str, rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, f"cells ({rows:,} rows by {columns:,} columns)"),
    ):
        if count > limit:
            raise InputError(
                f"{name} spans {count:,} {what}, and the limit is {limit:,}. Delete any stray "
                "cells far from the table, or split it by SKU."
            )
