"""What is declared of a worksheet function. Wrappers, help and the reference come from this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class Call:
    """A call as typed in a formula.

    An argument is a number, a text, None (omitted), a tuple (one row), a tuple of rows, or another
    call. Dates are serial numbers.
    """

    name: str
    arguments: tuple[Any, ...]

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(_as_typed, self.arguments))})"


@dataclass(frozen=True)
class Example:
    """A call with a known answer, to 6 significant digits. For a table, the answer is one cell."""

    question: str
    call: Call
    answer: float | str
    cell: tuple[int, int] | None = None  # row and column from 1, as INDEX counts


@dataclass(frozen=True)
class Declaration:
    name: str
    help: str
    arguments: tuple[Argument, ...]
    example: Example
    function: Callable[..., Any]


def quoted(text: str) -> str:
    """A text as a formula spells it."""
    return '"' + text.replace('"', '""') + '"'


def _as_typed(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, tuple):
        rows = value if isinstance(value[0], tuple) else (value,)
        return "{" + ";".join(",".join(map(_as_typed, row)) for row in rows) + "}"
    return str(value)
