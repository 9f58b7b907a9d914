"""What the add-in's VBA calls, through xlwings' COM server.

Every request is `CallUDF("xl_crossover.excel.server", "call", Array(request, arguments...))`, with
values as `Range.Value2` gives them. The reply is one value, one row, or a table. A failure is one
text: an Excel error code, a space, and the reason. No other reply is a text that starts with "#".

A cell:
    formula, NAME, date1904, arguments...   the function's result

Recompute SKU list (ribbon/recompute.py), in this order:
    begin, date1904
    add_sheet, name, rows, columns, A1      for each sheet: how many of its rows to send
    add_rows, cells                         the next rows of that sheet, from column A
    read_input
    make_plan                               the names of the sheets to write
    message                                 what to tell the user once they are written
    steps, name                             for each: a table of what to do (ribbon/steps.py)
    values, name, top, bottom               its cells, for each "values" step
    finish

Self-test (ribbon/self_test.py); `steps` and `values` serve the sheet that each names:
    self_test                               the name of the sheet of checks
    self_test_report, cells, host           from that sheet once calculated, the report's name

New workbook:
    template, installed path, add-in path   the path of a template that exists
"""

from typing import Any

import xlwings as xw

from xl_crossover.days import DAYS_1900_TO_1904
from xl_crossover.errors import InputError, describe_failure
from xl_crossover.udfs import DATE_1904, DECLARATIONS

# What VBA sends in place of a range such as (A1:A9,C1:C9), whose Value2 is only its first area.
SEVERAL_AREAS = "<several areas>"

_DATE_ARGUMENTS = ("order_dates", "receipt_dates")
_LAST_SERIAL = 2_958_465  # the year 9999; a larger number spells a date, as 20240111 does


@xw.func
@xw.arg("request", "raw")
@xw.ret("raw")
def call(*request: object) -> list[list[Any]]:
    """Answer one request, as rows. Nothing is raised, for xlwings would show the traceback."""
    try:
        return _as_rows(_answer(*request))
    except Exception as error:
        return [[f"#VALUE! {describe_failure(error)}"]]


def _answer(request: Any, *arguments: Any) -> Any:
    if request == "formula":
        return _formula(*arguments)
    # Imported late: a cell must not wait for the file readers and writers to load.
    from xl_crossover.excel.ribbon import REQUESTS

    return REQUESTS[request](*arguments)


def _formula(name: str, date1904: bool, *values: object) -> Any:
    declaration = DECLARATIONS[name]
    DATE_1904.set(date1904)
    arguments = []
    for argument, value in zip(declaration.arguments, values, strict=False):
        if value == SEVERAL_AREAS:
            raise InputError(f"{argument.name} is several separate ranges; give one range.")
        is_shifted = date1904 and argument.name in _DATE_ARGUMENTS
        arguments.append(_from_1904(value) if is_shifted else value)
    return declaration.function(*arguments)


def _from_1904(value: Any) -> Any:
    """Serial dates on the scale of dates that are typed as text, which may stand beside them."""
    if isinstance(value, tuple | list):
        return tuple(map(_from_1904, value))
    is_serial = isinstance(value, float) and 0 <= value <= _LAST_SERIAL
    return value + DAYS_1900_TO_1904 if is_serial else value


def _as_rows(reply: Any) -> list[list[Any]]:
    """Lists, because COM takes a tuple for several results."""
    rows = reply if isinstance(reply, list) else [[reply]]
    return [[_as_cell(value) for value in row] for row in rows]


def _as_cell(value: Any) -> str | float:
    # A cell would show None as 0, and 32-bit VBA has no type for a large int.
    if value is None:
        return ""
    return value if isinstance(value, str | bool) else float(value)
