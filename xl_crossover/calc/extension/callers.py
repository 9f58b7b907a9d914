"""Which formula is calling? Calc tells a function its workbook, but not its cell.

We need the cell for two things: a blank cell arrives as 0, and a table is cut to fit its array.
So the workbook's formulas are searched for the calls whose arguments fit the values received.
No cell is calculated meanwhile: in the middle of a calculation, that could be circular.
"""

from __future__ import annotations

import re
import time
from collections import defaultdict
from contextlib import contextmanager
from typing import Any, Iterator, NamedTuple, Sequence

import unohelper
from com.sun.star.sheet.CellFlags import FORMULA
from com.sun.star.uno import Exception as UnoException
from com.sun.star.util import XModifyListener

from . import documents, formula_text
from .documents import Place
from .formula_text import OUR_PREFIX, Call

# Calc reports each edit, but a calculation can come first. Nobody edits between calls this close.
_SECONDS_WITHIN_A_CALCULATION = 0.1

_SHEET = r"(?:\$?(?:'(?:[^']|'')+'|[^\s.'(:;]+)\.)"
_CORNER = r"(?:\$?[A-Z]{1,3}\$?\d+|\$?[A-Z]{1,3}(?=:)|(?<=:)\$?[A-Z]{1,3}|\$?\d+(?=:)|(?<=:)\$?\d+)"
_ADDRESS = re.compile(rf"({_SHEET})?({_CORNER}(?::{_SHEET}?{_CORNER})?)")
_FIXED_CORNER = r"(?:\$[A-Z]{1,3}|\$\d+)+"
_FIXED_ADDRESS = re.compile(rf"{_SHEET}{_FIXED_CORNER}(?::{_SHEET}?{_FIXED_CORNER})?")

# The functions that hand on a blank cell as it is, and the arguments in which it may stand.
_HANDING_ON = {
    "": slice(None),  # mere brackets
    "IF": slice(1, None),
    "IFS": slice(1, None, 2),
    "IFERROR": slice(None),
    "IFNA": slice(None),
    "CHOOSE": slice(1, None),
    "SWITCH": slice(2, None),
    "INDEX": slice(1),
    "VLOOKUP": slice(1, 2),
    "HLOOKUP": slice(1, 2),
    "LOOKUP": slice(-1, None),
    "XLOOKUP": slice(2, 4),
}
_POINTING_ANYWHERE = ("OFFSET", "INDIRECT", "LET")

# Larger ranges are told apart by their size alone, for reading them again would be slow.
_MOST_CELLS_COMPARED = 2000


class Caller(NamedTuple):
    place: Place | None  # None in a defined name
    arguments: tuple[str, ...]
    room: tuple[int, int] | None  # the rows and columns that show its result, if none but it do


class Surveys(unohelper.Base, XModifyListener):
    """Keeps a survey for as long as one calculation goes on."""

    def __init__(self) -> None:
        self._latest: Survey | None = None
        self._good_until = 0.0
        self._is_held = False

    @contextmanager
    def during_a_call(self, document: Any) -> Iterator[Survey]:
        is_recent = self._good_until and (self._is_held or time.monotonic() < self._good_until)
        if not (self._latest and is_recent and self._latest.document == document):
            if self._latest:
                self._latest.document.removeModifyListener(self)
            document.addModifyListener(self)
            self._latest = Survey(document)
        try:
            yield self._latest
        finally:
            self._good_until = time.monotonic() + _SECONDS_WITHIN_A_CALCULATION

    @contextmanager
    def held(self) -> Iterator[None]:
        """While formulas are entered again as they were, one survey serves for all."""
        self._good_until, self._is_held = 0.0, True
        try:
            yield
        finally:
            self._is_held = False

    def modified(self, event: Any) -> None:
        if not self._is_held:
            self._good_until = 0.0

    def disposing(self, event: Any) -> None:
        self._latest = None


class Survey:
    """The calls of our functions in a workbook, for as long as it does not change."""

    def __init__(self, document: Any) -> None:
        self.document = document
        self._has_looked_twice = False
        self._look()

    def _look(self) -> None:
        everything = documents.formulas(self.document)
        self._formulas = [(place, text) for place, text in everything if OUR_PREFIX in text]
        self._references: dict[int, References] = {}
        # These spare a workbook of plain formulas the search for a caller's size.
        arrays = " ".join(text for _, text in self._formulas if text.startswith("{"))
        self.called_in_arrays = set(re.findall(rf"{OUR_PREFIX}(\w+)\(", arrays))
        self._indexes: dict[str, dict[tuple[str, ...], dict[Any, list[Caller]]]] = {}

    def candidates(self, name: str, values: Sequence[Any]) -> list[Caller]:
        """The calls of this function that could have sent these values."""
        found = self._matches(name, values)
        if not found and not self._has_looked_twice:
            # A macro may have changed cells in the instant since the last call.
            self._has_looked_twice = True
            self._look()
            found = self._matches(name, values)
        return found

    def _matches(self, name: str, values: Sequence[Any]) -> list[Caller]:
        if name not in self._indexes:
            self._indexes[name] = self._index(self._calls_of(name))
        found = []
        for known, callers in self._indexes[name].items():
            key = tuple(_trait(value, kind) for value, kind in zip(values, known))
            if all(value is None for value in values[len(known) :]):
                found += callers.get(key, [])
        return found

    def is_blank(self, caller: Caller, position: int) -> bool | None:
        return self._references_of(caller).is_blank(caller.arguments[position])

    def _calls_of(self, name: str) -> list[Caller]:
        full_name = OUR_PREFIX + name
        callers = []
        for place, text in self._formulas:
            if f"{full_name}(" not in text:
                continue
            room = (1, 1)
            if text.startswith("{"):
                array = documents.extent(place.cell(self.document))
                if documents.corner_of(array) != place:
                    continue
                room = documents.size_of(array)
            expression = formula_text.body(text)
            shown = _shown_call(expression)
            callers += [
                Caller(place, tuple(call.arguments), room if call == shown else None)
                for call in formula_text.calls_in(expression)
                if call.name == full_name
            ]
        for defined in self.document.NamedRanges:
            for call in formula_text.calls_in(defined.Content):
                if call.name == full_name:
                    callers.append(Caller(None, tuple(call.arguments), None))
        return callers

    def _index(self, callers: list[Caller]) -> dict[tuple[str, ...], dict[Any, list[Caller]]]:
        """By what is known of each argument, and then by that knowledge."""
        index: dict[tuple[str, ...], dict[Any, list[Caller]]] = defaultdict(dict)
        for caller in callers:
            references = self._references_of(caller)
            kinds, traits = zip(*(_known(text, references) for text in caller.arguments))
            index[kinds].setdefault(traits, []).append(caller)
        return index

    def _references_of(self, caller: Caller) -> References:
        sheet = caller.place.sheet if caller.place else 0
        if sheet not in self._references:
            self._references[sheet] = References(self.document, sheet)
        return self._references[sheet]


def _shown_call(expression: str) -> Call | None:
    """The call whose result stands in the cells as it is."""
    call = formula_text.sole_call(expression)
    if call and call.name in ("", "IFERROR", "IFNA"):
        return _shown_call(call.arguments[0])
    return call


def _known(argument: str, references: References) -> tuple[str, Any]:
    if not argument:
        return "values", None
    constants = references.constants(argument)
    if constants is not None:
        return "values", _trait(constants, "values")
    size = references.size(argument)
    return ("size", size) if size else ("nothing", None)


def _trait(value: Any, kind: str) -> Any:
    if value is None or kind == "nothing":
        return None
    rows = value if isinstance(value, tuple) else ((value,),)
    if kind == "size":
        return len(rows), len(rows[0])
    return ((0.0,),) if rows == (("",),) else rows


class References:
    """What the arguments on one sheet refer to, for as long as the workbook does not change."""

    def __init__(self, document: Any, sheet: int) -> None:
        self._document = document
        self._sheet = document.Sheets.getByIndex(sheet)
        self._found: dict[str, Any] = {}

    def is_blank(self, argument: str) -> bool | None:
        """Whether a 0 from this argument stands for a blank cell. None if it may or may not."""
        cells = self._cells(argument)
        if cells is not None:
            return _has_blanks(cells)
        return None if self._may_be_blank(argument) else False

    def size(self, argument: str) -> tuple[int, int] | None:
        cells = self._cells(argument)
        return None if cells is None else documents.size_of(cells)

    def constants(self, argument: str) -> tuple[tuple[Any, ...], ...] | None:
        """The rows that Calc passes for this argument, if they are known without calculating."""
        if re.fullmatch(r"-?[\d.]+(E[+-]?\d+)?", argument):
            return ((float(argument),),)
        if re.fullmatch(r'"[^"]+"', argument):
            return ((argument[1:-1],),)
        cells = self._cells(argument)
        if cells is None:
            return None
        rows, columns = documents.size_of(cells)
        if rows * columns > _MOST_CELLS_COMPARED or cells.queryContentCells(FORMULA).Count:
            return None
        return cells.DataArray

    def _may_be_blank(self, expression: str) -> bool:
        cells = self._cells(expression)
        if cells is not None:
            return _has_blanks(cells)
        if not expression or formula_text.is_computed(expression):
            return False
        call = formula_text.sole_call(expression.lstrip("+"))
        if call is None:
            # A name's own formula can be judged, unless it moves with the cell that uses it.
            meaning = self._meaning(expression)
            return meaning is None or not formula_text.is_computed(meaning)
        name = call.name.rpartition(".")[2]  # the newer functions start with COM.MICROSOFT.
        if name == "IF" and len(call.arguments) < 3:
            return True  # its FALSE arrives as 0 too
        handed_on = call.arguments[_HANDING_ON.get(name, slice(0))]
        return name in _POINTING_ANYWHERE or any(map(self._may_be_blank, handed_on))

    def _cells(self, argument: str) -> Any:
        """The range that an address or a name stands for, or None for anything else."""
        if argument not in self._found:
            meaning = self._meaning(argument)
            is_fixed = meaning is not None and _FIXED_ADDRESS.fullmatch(meaning)
            self._found[argument] = self._at(meaning if meaning and is_fixed else argument)
        return self._found[argument]

    def _at(self, text: str) -> Any:
        address = _ADDRESS.fullmatch(text.lstrip("+"))
        if not address:
            return None
        try:
            if address[1]:
                return self._document.Sheets.getCellRangesByName(address[0])[0]
            return self._sheet.getCellRangeByName(address[0])
        except UnoException:
            return None

    def _meaning(self, name: str) -> str | None:
        if re.fullmatch(r"\w[\w.]*", name) and not _ADDRESS.fullmatch(name):
            for names in (self._sheet.NamedRanges, self._document.NamedRanges):
                if names.hasByName(name):
                    return names.getByName(name).Content
        return None


def _has_blanks(cells: Any) -> bool:
    return cells.queryEmptyCells().Count > 0
