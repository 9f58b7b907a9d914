"""Number formats that show enough digits for the values at hand, and no more."""

import math
from collections.abc import Iterable

from xl_crossover.planning.plan import Plan, Value
from xl_crossover.writing.sheets.styles import WHOLE
from xl_crossover.writing.totals import numbers


def number_format(kind: str, values: Iterable[Value], plan: Plan) -> str:
    """The format for `values`, which are of one of the kinds in the plan's COLUMNS."""
    present = numbers(values)
    if kind == "share":
        return "0.00%" if any(0.999 < value < 1 for value in present) else "0.0%"
    if kind == "money" or all(value % 1 == 0 for value in present):
        return WHOLE
    return f"{WHOLE}.{'0' * _decimals(plan, at_least=1 if kind == 'units' else 2)}"


def _decimals(plan: Plan, at_least: int) -> int:
    """Enough for three digits of the smallest level in kg or the like, so none reads as zero."""
    fractions = [abs(level) for level in numbers(plan.columns["base_stock"]) if level % 1]
    needed = 2 - math.floor(math.log10(min(fractions))) if fractions else 0
    return min(max(needed, at_least), 6)
