"""How a worksheet function is declared. Wrappers, help and the reference all come from this."""

import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from xl_crossover.errors import InputError
from xl_crossover.udfs.arguments.kinds import USUAL, Argument
from xl_crossover.udfs.arguments.shapes import as_grid
from xl_crossover.udfs.batch import by_row, failure_text, read_skus, spilled

Function = Callable[..., Any]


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
    function: Function


DECLARATIONS: dict[str, Declaration] = {}


def worksheet_function(
    question: str,
    example: tuple[Any, ...],
    answer: float | str,
    answer_cell: tuple[int, int] | None = None,
    one_per_sku: str = "",
    together: Callable[[list[Any]], list[Any]] = list,
    **own: Argument,
) -> Callable[[Function], Function]:
    """Declare a function of one SKU. Its docstring is its help, and defaults mark what is optional.

    With the arguments in `example`, it gives the `answer` to the `question`. Each argument is read
    by the entry of its name in `own`, or else in USUAL. Several values for the argument
    `one_per_sku` mean several SKUs, as a block does. Work that is quicker for all SKUs at once goes
    in `together`, which turns the function's results into the cells'.
    """

    def declare(body: Function) -> Function:
        title, declared = body.__name__, inspect.signature(body).parameters
        arguments = tuple(
            (USUAL | own)[name]._replace(name=name, optional=formal.default is not formal.empty)
            for name, formal in declared.items()
        )

        def function(*values: Any, **named: Any) -> Any:
            given = dict(zip(declared, values, strict=False), **named)
            if len(given) != len(values) + len(named) or not given.keys() <= declared.keys():
                return f"#VALUE! {title} takes the arguments {', '.join(declared)}"
            ranges = [(argument, as_grid(given.get(argument.name))) for argument in arguments]
            try:
                skus, across = read_skus(ranges, one_per_sku)
                return spilled(together(by_row(lambda sku: body(**sku), skus)), across)
            except InputError as error:
                return failure_text(error, ranges)

        function.__name__ = function.__qualname__ = title
        function.__doc__ = help = " ".join((body.__doc__ or "").split())
        worked = Example(question, Call(title, example), answer, answer_cell)
        DECLARATIONS[title] = Declaration(title, help, arguments, worked, function)
        return _for_xlwings(function, arguments)

    return declare


def _for_xlwings(function: Any, arguments: tuple[Argument, ...]) -> Function:
    """Let the stock xlwings add-in import the function as well."""
    kind, required = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.empty
    function.__signature__ = inspect.Signature(
        [
            inspect.Parameter(argument.name, kind, default=None if argument.optional else required)
            for argument in arguments
        ]
    )
    # xlwings reads a hint as a converter, and only raw values tell an error cell from a blank.
    function.__annotations__ = {}
    if sys.platform == "win32":  # Elsewhere its decorators do nothing, and it is slow to load.
        import xlwings

        for argument in arguments:
            function = xlwings.arg(argument.name, "raw", doc=argument.help)(function)
        function = xlwings.func(category="xl-crossover")(function)
    return function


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
