"""What any spreadsheet may ask of Python: a formula, a recompute, a self-test.

A request is a name and its arguments, with values as a range's `Value2` gives them. The reply is
one value, one row, or a table. A failure is one text: an Excel error code, a space, and the reason.
No other reply is a text that starts with "#".

A cell:
    formula, NAME, date1904, arguments...   the function's result

Recompute SKU list (recompute.py), in this order:
    begin, date1904
    add_sheet, name, rows, columns, A1      for each sheet: how many of its rows to send
    add_rows, cells                         the next rows of that sheet, from column A
    read_input
    make_plan                               the names of the sheets to write
    message                                 what to say, the sheet to show, whether it stopped
    steps, name                             for each: a table of what to do (steps.py)
    values, name, top, bottom               its cells, for each "values" step
    finish

Save order lines (recompute.py):
    begin, date1904, True                   then add_sheet and add_rows, as above
    save_order_lines, the workbook's path   what to tell the user

Self-test (self_test.py); `steps` and `values` serve the sheet that each names:
    self_test                               the name of the sheet of checks
    self_test_report, cells, host, template path, (sheet name, cells)...
                                            from those sheets once calculated, the report's name

New workbook (commands.py):
    template, installed path, add-in path   the path of a template that exists

Save a copy for Excel (copy_for_excel.py):
    copy_for_excel, export, prefix, original    the path of the copy
"""

from typing import Any

from xl_crossover.errors import InputError, describe_failure
from xl_crossover.udfs import DECLARATIONS
from xl_crossover.udfs.arguments.order_dates import DATE_1904

# What VBA sends in place of a range such as (A1:A9,C1:C9), whose Value2 is only its first area.
SEVERAL_AREAS = "<several areas>"


def answer(request: Any, *arguments: Any) -> list[list[Any]]:
    """Answer one request, as rows. Nothing is raised, for a host would show the traceback."""
    try:
        if request == "formula":
            return _as_rows(_formula(*arguments))
        # Imported late: a cell must not wait for the file readers and writers to load.
        from xl_crossover.service import commands

        return _as_rows(commands.reply(request, *arguments))
    except Exception as error:
        return [[f"#VALUE! {describe_failure(error)}"]]


def _formula(name: str, date1904: bool, *values: object) -> Any:
    declaration = DECLARATIONS[name]
    for argument, value in zip(declaration.arguments, values, strict=False):
        if value == SEVERAL_AREAS:
            raise InputError(f"{argument.name} is several separate ranges; give one range.")
    token = DATE_1904.set(date1904)
    try:
        return declaration.function(*values)
    finally:
        DATE_1904.reset(token)


def _as_rows(reply: Any) -> list[list[Any]]:
    """Lists, because COM takes a tuple for several results."""
    rows = reply if isinstance(reply, list) else [[reply]]
    return [[_as_cell(value) for value in row] for row in rows]


def _as_cell(value: Any) -> str | float:
    # A cell would show None as 0, and 32-bit VBA has no type for a large int.
    if value is None:
        return ""
    return value if isinstance(value, str | bool) else float(value)
