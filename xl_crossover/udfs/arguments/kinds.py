"""The kinds of argument, and the usual arguments, which many functions share."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from xl_crossover.arrays import Floats
from xl_crossover.core import checks
from xl_crossover.errors import InputError, OutOfRange
from xl_crossover.reading.values.cells import as_text, is_blank, shown
from xl_crossover.reading.values.numbers import read_numbers
from xl_crossover.settings import SETTINGS
from xl_crossover.udfs.arguments import shapes
from xl_crossover.udfs.arguments.figures import read_demand, read_lead_times
from xl_crossover.udfs.arguments.order_dates import read_day, split_dates
from xl_crossover.udfs.arguments.shapes import Cells, Entries, Grid

Check = Callable[[str, float], Floats | float]


class Argument(NamedTuple):
    help: str
    read: Callable[[Cells, str], Any] = lambda cells, name: cells  # one SKU's cells to its value
    split: Callable[[Grid, str], Entries] = shapes.histories  # a range to each SKU's cells
    divisible: bool = True  # whether, beside a block, a column can mean one value per SKU
    is_table: bool = False  # if so, an error cell loses its line and does not fail the call
    name: str = ""  # set from the function's signature
    optional: bool = False  # likewise

    def or_blank(self) -> "Argument":
        """The same, but a SKU's blank cell is None and no error."""

        def read(cells: Cells, name: str) -> Any:
            return None if is_blank(cells[0]) else self.read(cells, name)

        return self._replace(read=read)


def number(help: str, check: Check = checks.not_negative) -> Argument:
    def read(cells: Cells, name: str) -> Floats | float:
        value = cells[0] if type(cells[0]) is float else read_numbers(cells, name)[0]
        if value != value:
            raise InputError(f"{name} is blank; give a number")
        return check(name, value)

    return Argument(help, read, shapes.single_values)


def choice(help: str, words: Sequence[str]) -> Argument:
    def read(cells: Cells, name: str) -> str:
        word = as_text(cells[0]).lower()
        if word not in words:
            *first, last = (f'"{allowed}"' for allowed in words)
            raise InputError(f"{name} is {shown(cells[0])}; give {', '.join(first)} or {last}")
        return word

    # The words themselves would pass for a heading.
    return Argument(help, read, partial(shapes.single_values, is_label=lambda cell: False))


def span_of_days(name: str, value: float) -> Floats:
    """A date would pass for a number of days, as when as_of is given one argument early."""
    if value > shapes.FIRST_DATE:
        raise OutOfRange(
            f"{name} is {value:.15g}, which looks like a date; give a number of days, and check "
            "the order of the arguments"
        )
    return checks.positive(name, value)


# An argument of one of these names means the same in every function that does not say otherwise.
USUAL = {
    "lead_times": Argument(
        "Past lead times in a row or column, one number if constant, MEAN_SD(...) or "
        "FREQ_TABLE(...). A block of cells is one SKU per row.",
        read_lead_times,
        shapes.split_figures,
    ),
    "demand": Argument(
        "Demand per review period: a history, one number (a Poisson mean), MEAN_SD(...) or "
        "FREQ_TABLE(...). Type 0 for a period with no demand: blanks are skipped.",
        read_demand,
        shapes.split_demand,
    ),
    "period": number(
        "The time between orders, in the unit of the lead times: 7 for weekly orders and lead "
        "times in days. 1 if omitted.",
        checks.positive,
    ),
    "service_level": number(
        "The share of review periods that end with no shortage, such as 0.95.", checks.share
    ),
    "level": number("A base-stock level: stock on hand plus on order, just after ordering."),
    "holding_cost": number("The cost of holding one unit for one period."),
    "backorder_cost": number("The cost of owing one unit for one period."),
    "minimum_order": number("The least that can be ordered. None if omitted or 0.").or_blank(),
    "pack_size": number("Orders are whole multiples of this. None if omitted or 0.").or_blank(),
    "order_dates": Argument(
        "The day each order was placed, in a row or column. A block of cells is one SKU per row.",
        split=split_dates,
        divisible=False,
    ),
    "receipt_dates": Argument(
        "The day each arrived; blank if it is still open.", split=split_dates, divisible=False
    ),
    "demand_period": number(
        "The days that one demand figure covers. period if omitted.", span_of_days
    ),
    "as_of": Argument(
        "The day of the export, up to which open orders have waited. demand must end on it. "
        "If omitted, this SKU's latest date, and never after today.",
        read_day,
        shapes.single_values,
    ).or_blank(),
    "demand_model": choice(
        '"adaptive" follows drift and seasons; "steady" takes the whole history\'s average. '
        '"adaptive" if omitted.',
        SETTINGS["demand_model"].choices,
    ).or_blank(),
}
# For the functions on dates, whose unit of time is the day.
PERIOD_IN_DAYS = number("The days between orders: 7 for weekly.", span_of_days)
