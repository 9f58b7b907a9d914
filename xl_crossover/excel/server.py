"""What the add-in's VBA calls, through xlwings' COM server.

Every request is `CallUDF("xl_crossover.excel.server", "call", Array(request, arguments...))`.
The package `service` lists the requests and answers them. This module adds only Excel's own limit
on what a formula may return.
"""

from typing import Any

import xlwings as xw

from xl_crossover import service
from xl_crossover.udfs.arguments.shapes import is_passed_value

# One longer text in an array that VBA returns to a cell makes the whole result #VALUE! (xlwings
# issue 456). A single text may be longer.
LONGEST_IN_ARRAY = 255
CUT_MARK = " [cut]"
_BYTES_PER_CHARACTER = 2  # Excel counts in UTF-16, where an emoji is two characters

Rows = list[list[Any]]


@xw.func
@xw.arg("request", "raw")
@xw.ret("raw")
def call(*request: object) -> Rows:
    rows = service.answer(*request)
    is_single_value = len(rows) == 1 and len(rows[0]) == 1
    # The ribbon's long notes pass whole: XlcSheetWriter.bas puts each in its cell by itself.
    if request[0] != "formula" or is_single_value:
        return rows
    return _with_texts_that_fit(rows)


def _with_texts_that_fit(rows: Rows) -> Rows:
    """Words for a reader are cut, with a mark. A value meant for another function never is."""
    for row_number, row in enumerate(rows, start=1):
        for column, value in enumerate(row):
            if not isinstance(value, str) or _excel_length(value) <= LONGEST_IN_ARRAY:
                continue
            if is_passed_value(value):
                return [[_refusal(row_number, value)]]
            row[column] = _cut(value)
    return rows


def _excel_length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // _BYTES_PER_CHARACTER


def _cut(text: str) -> str:
    room = (LONGEST_IN_ARRAY - len(CUT_MARK)) * _BYTES_PER_CHARACTER
    start = text.encode("utf-16-le", "surrogatepass")[:room]
    return start.decode("utf-16-le", "ignore") + CUT_MARK


def _refusal(row_number: int, value: str) -> str:
    return (
        f"#VALUE! The result for SKU row {row_number} has {len(value):,} characters, and Excel"
        f" takes only {LONGEST_IN_ARRAY} from a formula that fills several cells. Write the"
        " formula for one SKU and fill it down."
    )
