"""Formulas, each with the value that Excel would compute, to be shown before it has.

Operators and the functions here build the text and the value together, so logic is written once.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean, pstdev
from typing import Any

from xl_crossover import udfs
from xl_crossover.udfs.declaration import Call, quoted

# How a file refers to a function of its first linked workbook, which is the add-in.
ADDIN_PREFIX = "[1]!"


def _operator(sign: str, compute: Callable[[Any, Any], Any]) -> Callable[[Any, Any], "Formula"]:
    def apply(*operands: Any) -> "Formula":
        left, right = map(as_formula, operands)
        return Formula(f"({left}{sign}{right})", compute(left.value, right.value))

    return apply


@dataclass(frozen=True)
class Formula:
    text: str  # as stored, without the "="
    value: Any  # one value, or a list of rows

    __add__ = _operator("+", operator.add)
    __sub__ = _operator("-", operator.sub)
    __mul__ = _operator("*", operator.mul)
    __truediv__ = _operator("/", operator.truediv)
    __gt__ = _operator(">", operator.gt)
    equals = _operator("=", operator.eq)

    def __str__(self) -> str:
        return self.text

    @property
    def rows(self) -> list[list[Any]]:
        return self.value if isinstance(self.value, list) else [[self.value]]

    @property
    def as_typed(self) -> str:
        return "=" + self.text.replace(ADDIN_PREFIX, "")


def as_formula(given: Formula | str | float) -> Formula:
    if isinstance(given, Formula):
        return given
    return Formula(quoted(given) if isinstance(given, str) else str(given), given)


def _native(name: str, compute: Callable[..., Any]) -> Callable[..., Formula]:
    """A function of Excel's own. `compute` gets a range as its cells, one argument each."""

    def apply(*arguments: Any) -> Formula:
        given = list(map(as_formula, arguments))
        cells = [cell for argument in given for row in argument.rows for cell in row]
        return Formula(f"{name}({','.join(map(str, given))})", compute(*cells))

    return apply


def _spelled(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"


AVERAGE = _native("AVERAGE", lambda *numbers: fmean(numbers))
CONCATENATE = _native("CONCATENATE", lambda *parts: "".join(map(_spelled, parts)))
FIND = _native("FIND", lambda part, text: text.index(part) + 1)
ISNUMBER = _native("ISNUMBER", lambda value: isinstance(value, int | float))
ISTEXT = _native("ISTEXT", lambda value: isinstance(value, str))
LEN = _native("LEN", len)
MAX = _native("MAX", max)
MID = _native("MID", lambda text, start, length: text[int(start) - 1 :][: int(length)])
MIN = _native("MIN", lambda *numbers: min(numbers))
NOT = _native("NOT", operator.not_)
NUMBERVALUE = _native("_xlfn.NUMBERVALUE", lambda text, *marks: float(text))
STDEVP = _native("STDEVP", lambda *numbers: pstdev(numbers))
# Charts draw nothing for it.
NOT_AVAILABLE = Formula("NA()", None)


def IF(condition: Formula, if_true: Any, if_false: Any = NOT_AVAILABLE) -> Formula:
    if_true, if_false = as_formula(if_true), as_formula(if_false)
    chosen = if_true if condition.value else if_false
    return Formula(f"IF({condition},{if_true},{if_false})", chosen.value)


def IFERROR(formula: Formula, otherwise: Any) -> Formula:
    """No formula fails on the sample."""
    return Formula(f"IFERROR({formula},{as_formula(otherwise)})", formula.value)


def first_that_holds(cases: list[tuple[Formula, Any]], otherwise: Any) -> Formula:
    """Nested IFs over (condition, result) pairs."""
    for condition, result in reversed(cases):
        otherwise = IF(condition, result, otherwise)
    return otherwise


def call(name: str, *arguments: Any) -> Formula:
    """A call of one of our functions. An argument is a Formula or whatever a `Call` takes."""
    given = [
        call(argument.name, *argument.arguments) if isinstance(argument, Call) else argument
        for argument in arguments
    ]
    value = getattr(udfs, name)(*(getattr(argument, "value", argument) for argument in given))
    text = str(Call(name, tuple(given)))
    if isinstance(value, str) and value.startswith("#"):
        raise ValueError(f"The template's formula {text} fails: {value}")
    return Formula(ADDIN_PREFIX + text, value)


def whole_sheet(name: str) -> str:
    """A reference that outlives deleted rows and columns."""
    return f"'{name}'!$1:$1048576"
