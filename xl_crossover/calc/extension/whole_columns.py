"""Whole columns, such as A:A, in the arguments of our functions.

LibreOffice takes about a second to hand its Python the million values of one column, before any
code of ours runs. Only an argument that must be a range comes without its values, and ours may be
numbers. So FILLED(...) is put around such a range: it takes the range, and gives the part in use.
"""

from __future__ import annotations

from typing import Any, Iterable, Sequence

import unohelper
from com.sun.star.util import XChangesListener

from . import FILLED, documents, formula_text
from .callers import References
from .documents import Place
from .formula_text import OUR_PREFIX

# A range with more rows than this takes over a tenth of a second to hand over.
_MANY_ROWS = 100_000
# As in Excel, a range with more rows or columns than this is cut after the last filled one.
_LONG_RANGE = 2000
# Two rows and columns are always kept, so that a block stays a block.
_LEAST_KEPT = 2


def filled(cells: Any) -> tuple[Any, ...]:
    """The worksheet function. The sheet sets the limit, which keeps A:A in step with B:B."""
    corner = documents.corner_of(cells)
    rows, columns = documents.size_of(cells)
    last = documents.used_corner(cells.Spreadsheet)
    rows = min(rows, max(last.row - corner.row + 1, _LEAST_KEPT))
    if columns > _LONG_RANGE:
        columns = min(columns, max(last.column - corner.column + 1, _LEAST_KEPT))
    part = cells.getCellRangeByPosition(0, 0, columns - 1, rows - 1)
    return tuple(map(tuple, documents.values_of(part)))


def with_filled(formula: str, references: References) -> str:
    """With FILLED(...) around each long range that is given to a function of ours."""
    slow = []
    for function, spans in formula_text.argument_spans(formula):
        if function.startswith(OUR_PREFIX) and function != OUR_PREFIX + FILLED:
            for span in spans:
                size = references.size(formula[span].strip())
                if size and size[0] > _MANY_ROWS:
                    slow.append(span)
    for span in sorted(slow, key=lambda span: span.start, reverse=True):
        wrapped = f"{OUR_PREFIX}{FILLED}({formula[span].strip()})"
        formula = formula[: span.start] + wrapped + formula[span.stop :]
    return formula


def quicken(document: Any, formulas: Iterable[tuple[Place, str]]) -> None:
    for place, formula in list(formulas):
        if OUR_PREFIX in formula:
            quick = with_filled(formula, References(document, place.sheet))
            if quick != formula and place.cell(document).Formula == formula:
                with documents.nothing_to_save(document):
                    documents.enter_again(document, place, quick)


class QuickenWhenTyped(unohelper.Base, XChangesListener):
    """Calc reports what was typed before it calculates it."""

    def changesOccurred(self, event: Any) -> None:
        for change in event.Changes:
            if change.Accessor == "cell-change":
                quicken(event.Source, documents.formulas_in(change.ReplacedElement))

    def disposing(self, event: Any) -> None:
        pass


def was_slow(values: Sequence[Any]) -> bool:
    return any(isinstance(value, tuple) and len(value) > _MANY_ROWS for value in values)


def without_empty_ends(values: Sequence[Any]) -> list[Any]:
    """One limit for all arguments keeps them in step."""
    ranges = [value for value in values if isinstance(value, tuple)]
    height = max([_LEAST_KEPT, *map(_lines_to_keep, ranges)])
    width = max([_LEAST_KEPT, *(_lines_to_keep(list(zip(*rows[:height]))) for rows in ranges)])
    return [
        [row[:width] for row in value[:height]] if isinstance(value, tuple) else value
        for value in values
    ]


def _lines_to_keep(lines: Sequence[tuple[Any, ...]]) -> int:
    """Of a range's rows, or of its columns."""
    count, empty_line = len(lines), ("",) * len(lines[0])
    if count > _LONG_RANGE:
        while count and lines[count - 1] == empty_line:
            count -= 1
    return count
