"""What every worksheet function does: Calc's values to Excel's, and a failure to a cell error.

Nothing spills in Calc, so a formula's cells must also be made to fit its result.
"""

from __future__ import annotations

import struct
from contextlib import suppress
from typing import Any, Callable, Iterable, Sequence

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.lang import IndexOutOfBoundsException

from . import documents, formula_text
from .bridge import Failure
from .built import ARGUMENT_NAMES, PYTHON
from .callers import Caller, Survey, Surveys
from .documents import ERROR_CODES, Place
from .formula_text import OUR_PREFIX
from .whole_columns import quicken, was_slow, without_empty_ends

_QUIET_NAN = 0x7FF8 << 48
_ONE_CELL = (1, 1)


class Misfit(Failure):
    """A result that its cells would cut short, or repeat."""

    def __init__(self, size: tuple[int, int], room: tuple[int, int]) -> None:
        super().__init__(
            "the result has {} by {} cells (rows by columns), and the formula has {} by {}. Make"
            " room below and to the right, and choose Crossover, Repair formulas.".format(
                *size, *room
            ),
            "Err:538",
        )
        self.size, self.room = size, room


_surveys = Surveys()
# While one cell is calculated alone, so that the caller is known: that cell, and what has failed.
_watched: Place | None = None
_failures: list[tuple[str, Failure]] = []
_suspects: set[Place] | None = None  # while Repair formulas looks for misfits


def cell_result(name: str, document: Any, *values: Any) -> Any:
    try:
        if getattr(document, "Sheets", None) is None:  # a macro calls, through FunctionAccess
            return _ask(name, document, values)
        if was_slow(values):
            _quickening.add(document)
        with _surveys.during_a_call(document) as survey:
            rows = _ask(name, document, _with_blanks(name, values, survey))
            return _fitted(name, values, rows, survey)
    except Failure as failure:
        if _watched:
            _failures.append((name, failure))
        return ((_as_error(failure),),)


def calculate_alone(document: Any, place: Place) -> list[tuple[str, Failure]]:
    """Calculate a formula again. Gives each function that failed, the first being the cause."""
    global _watched, _failures
    cell = place.cell(document)
    with documents.nothing_to_save(document), documents.calculation(document, automatic=True):
        cell.getError()  # calculates all that it depends on, before the watch begins
        _watched, _failures = place, []
        try:
            documents.enter_again(document, place, cell.Formula)
            cell.getError()
        finally:
            _watched = None
    return _failures


def misfits_in(document: Any) -> dict[Place, Misfit]:
    """Calculate everything, and give the formulas whose cells do not fit their results."""
    global _suspects
    suspects: set[Place] = set()
    _suspects = suspects
    try:
        document.calculateAll()
    finally:
        _suspects = None
    with _surveys.held():
        return _misfits_among(document, sorted(suspects))


def resize(document: Any, place: Place, size: tuple[int, int]) -> str:
    """Gives what stands in the way, if anything does."""
    rows, columns = size
    cell = place.cell(document)
    name = cell.AbsoluteName.replace("$", "")
    needs = f"The table at {name} needs {rows} by {columns} cells (rows by columns)"
    try:
        wanted = cell.Spreadsheet.getCellRangeByPosition(
            place.column, place.row, place.column + columns - 1, place.row + rows - 1
        )
    except IndexOutOfBoundsException:
        return f"{needs}, and the sheet ends before that."
    present = documents.extent(cell)
    filled = wanted.queryContentCells(documents.CONTENTS).RangeAddresses
    own = present.RangeAddress
    if any(area.EndRow > own.EndRow or area.EndColumn > own.EndColumn for area in filled):
        return f"{needs}. Clear the cells below and to the right of it."
    # Redo reads this text again as if it were typed, and would not know our full names.
    formula = f"={formula_text.body(cell.Formula)}".replace(OUR_PREFIX, "")
    present.clearContents(documents.CONTENTS)
    wanted.setArrayFormula(formula)
    return ""


def _ask(name: str, document: Any, values: Sequence[Any]) -> tuple[Any, ...]:
    rows = PYTHON.ask("formula", name, documents.uses_1904(document), *without_empty_ends(values))
    return tuple(map(tuple, rows))


def _with_blanks(name: str, values: Sequence[Any], survey: Survey) -> list[Any]:
    """The values, with None for each 0 that stands for a blank cell."""
    mended = list(values)
    zeros = [position for position, value in enumerate(values) if value in (0, ((0,),))]
    callers = _callers(name, values, survey) if zeros else []
    for position in zeros:
        verdicts = {survey.is_blank(caller, position) for caller in callers}
        if verdicts == {True}:
            mended[position] = None
        elif verdicts != {False}:
            if len(verdicts) > 1:
                _second_look.add(survey.document, _places(callers))
            raise Failure(
                f"{ARGUMENT_NAMES[name][position]} is 0 or a blank cell, and here Calc does not"
                ' say which. For x, write IF(ISBLANK(x);"";x+0), or x+0 if a blank means 0.'
            )
    return mended


def _fitted(name: str, values: Sequence[Any], rows: tuple[Any, ...], survey: Survey) -> Any:
    size = len(rows), len(rows[0])
    if size == _ONE_CELL and name not in survey.called_in_arrays:
        return rows
    callers = _callers(name, values, survey)
    misfits = [caller for caller in callers if caller.room and not _fits(size, caller.room)]
    if _suspects is not None:
        _suspects.update(_places(misfits))
    is_certain = len(misfits) == len(callers)
    for_later = [caller for caller in misfits if caller.room == _ONE_CELL or not is_certain]
    if for_later:
        _second_look.add(survey.document, _places(for_later))
    if is_certain and misfits and misfits[0].room:
        raise Misfit(size, misfits[0].room)
    return rows


def _fits(size: tuple[int, int], room: tuple[int, int]) -> bool:
    """Calc fills spare cells with #N/A, but repeats a single row or column over them."""
    return all(needed == has or 1 < needed < has for needed, has in zip(size, room))


def _callers(name: str, values: Sequence[Any], survey: Survey) -> list[Caller]:
    candidates = survey.candidates(name, values)
    watched = [caller for caller in candidates if _watched and caller.place == _watched]
    return watched or candidates


def _as_error(failure: Failure) -> float:
    """Calc keeps an error as a NaN whose low bits are its code."""
    code = ERROR_CODES.get(failure.error, ERROR_CODES["#VALUE!"])
    return struct.unpack("<d", struct.pack("<Q", _QUIET_NAN | code))[0]


class _Later(unohelper.Base, XCallback):
    """Work that enters formulas must wait for Calc to finish. It is done once a workbook."""

    def __init__(self, work: Callable[[Any, list[Place]], None]) -> None:
        self._work = work
        self._waiting: list[tuple[Any, set[Place]]] = []
        self._is_working = False

    def add(self, document: Any, places: Iterable[Place] = ()) -> None:
        # The work calculates cells. If those could add more, it might never end.
        if self._is_working:
            return
        if not self._waiting:
            documents.service("awt.AsyncCallback").addCallback(self, None)
        if not self._waiting or self._waiting[-1][0] != document:
            self._waiting.append((document, set()))
        self._waiting[-1][1].update(places)

    def notify(self, data: object) -> None:
        waiting, self._waiting = self._waiting, []
        self._is_working = True
        for document, places in waiting:
            # The workbook may have been closed since, and nothing may be raised into Calc's loop.
            with suppress(Exception):
                self._work(document, sorted(places))
        self._is_working = False


def _look_again(document: Any, places: list[Place]) -> None:
    """Tell apart formulas that send the same values, and spread a table typed into one cell."""
    if not document.isAutomaticCalculationEnabled():
        return
    with _surveys.held():
        ours = [place for place in places if OUR_PREFIX in place.cell(document).Formula]
        misfits = _misfits_among(document, ours)
    steps = document.UndoManager
    if steps.isUndoPossible() and not steps.isRedoPossible():
        # As a part of the user's last edit, so that Undo takes back both.
        steps.enterHiddenUndoContext()
        try:
            for place, misfit in misfits.items():
                if misfit.room == _ONE_CELL:
                    resize(document, place, misfit.size)
        finally:
            steps.leaveUndoContext()
    document.calculate()


def _misfits_among(document: Any, places: list[Place]) -> dict[Place, Misfit]:
    return {
        place: failure
        for place in places
        for _, failure in calculate_alone(document, place)
        if isinstance(failure, Misfit)
    }


def _places(callers: list[Caller]) -> list[Place]:
    return [caller.place for caller in callers if caller.place]


_second_look = _Later(_look_again)
_quickening = _Later(lambda document, _: quicken(document, documents.formulas(document)))
