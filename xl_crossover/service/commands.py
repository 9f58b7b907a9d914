"""The buttons that every host offers, and the requests behind them.

The template's modules are imported late, so that Recompute does not wait for them.
"""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from xl_crossover.errors import InputError
from xl_crossover.layout import TEMPLATE_NAME
from xl_crossover.service import message_box, self_test, steps
from xl_crossover.service.recompute import Run


class Button(NamedTuple):
    key: str
    label: str
    tip: str


BUTTONS = (
    Button(
        "recompute",
        "Recompute SKU list",
        "Reads this workbook's orders, demand, SKU list and settings, and writes the result"
        " sheets. Your own sheets are not changed.",
    ),
    Button(
        "order_lines",
        "Save order lines",
        "Saves the lines of Order now, with your quantities, as a CSV file beside this workbook,"
        " for your ERP to import.",
    ),
    Button(
        "new_workbook",
        "New workbook",
        "Opens a fresh copy of the template, with made-up data to replace with your own.",
    ),
    Button(
        "explain",
        "Explain the error",
        "Says why the selected cell's formula gives an error, and what to change.",
    ),
    Button(
        "repair",
        "Repair formulas",
        "Use this if formulas show #NAME? or a path to someone else's add-in. Points them at"
        " yours and recalculates.",
    ),
    Button(
        "self_test",
        "Self-test",
        "Checks every function against known values in a new workbook, and gives a report to paste"
        " into a bug report.",
    ),
)

_run: Run | None = None


def reply(request: str, *arguments: Any) -> Any:
    """A request that is not in REQUESTS is a method of the run that has begun."""
    try:
        if request in REQUESTS:
            return REQUESTS[request](*arguments)
        if _run is None:  # a restarted Python has lost some rows, and must not plan on the rest
            raise InputError(steps.RESTARTED)
        return getattr(_run, request)(*arguments)
    except InputError as error:
        raise InputError(message_box.cut_to_fit(str(error))) from error


def _begin(date1904: bool, is_for_order_lines: bool = False) -> None:
    global _run
    _run = Run(bool(date1904), bool(is_for_order_lines))


def _finish() -> None:
    global _run
    _run = None
    steps.withdraw_all()


def _template(installed: str, addin: str) -> str:
    """The installed template, or one built now if that has been moved or there never was one."""
    if installed and Path(installed).is_file():
        return installed
    from xl_crossover.template import build_template

    path = Path(tempfile.gettempdir(), TEMPLATE_NAME)
    build_template(path, Path(addin))
    return str(path)


def _copy_for_excel(*arguments: str) -> str:
    from xl_crossover.service.copy_for_excel import copy_for_excel

    return copy_for_excel(*arguments)


REQUESTS: dict[str, Callable[..., Any]] = {
    "begin": _begin,
    "finish": _finish,
    "steps": steps.steps,
    "values": steps.values,
    "self_test": self_test.offer_checks,
    "self_test_report": self_test.offer_report,
    "template": _template,
    "copy_for_excel": _copy_for_excel,
}
