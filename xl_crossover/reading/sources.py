"""The three ways in: files, the sheets of an open workbook, and the ranges of a formula."""

import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.histories import Histories
from xl_crossover.mapping_lines import HEADINGS, TO_ANSWER, TO_CHECK, ReadingStopped
from xl_crossover.reading.adjustments import read_adjustments
from xl_crossover.reading.apply.assembly import apply
from xl_crossover.reading.check import check
from xl_crossover.reading.files.sheet import Book, Grid, Sheet
from xl_crossover.reading.files.text_files import read_text
from xl_crossover.reading.limits import MAX_FILE_BYTES, check_bytes
from xl_crossover.reading.mapping.answers import answers_by_table, read_answers, unused_choices
from xl_crossover.reading.mapping.decisions import MappedTable
from xl_crossover.reading.mapping.display import mapping_lines
from xl_crossover.reading.propose.doubts import weigh_doubts
from xl_crossover.reading.propose.steps import propose
from xl_crossover.reading.questions import ask_for_what_is_missing, doubts_in_words
from xl_crossover.reading.report import Report
from xl_crossover.reading.settings_sheet import read_settings
from xl_crossover.reading.tables.inputs import InputTable, Slot, input_tables
from xl_crossover.reading.tables.search import is_ours
from xl_crossover.settings import Settings

_NO_SETTINGS = Settings()
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ANSWER_IN_A_FILE = (
    'To answer, add --save-mapping mapping.csv, fill in "Read as" there, and then give '
    "--mapping mapping.csv."
)
_ANSWER_ON_THE_SHEET = 'Answer under "Read as" on the sheet Mapping, and recompute.'
_ANSWER_BY_RECOMPUTE = (
    "A formula cannot be told this. Rename the heading, or press Recompute and answer on the "
    "sheet Mapping."
)


class _Sheets(NamedTuple):
    """What the planner says about the tables."""

    mapping: Sheet | None
    adjustments: Sheet | None


def read_files(
    orders: Path,
    demand: Path | None = None,
    skus: Path | None = None,
    settings: Settings = _NO_SETTINGS,
    with_files: Sequence[Path] = (),
    *,
    mapping: Path | None = None,
    adjustments: Path | None = None,
) -> Histories:
    """`orders` may be a workbook that also holds the other tables, and its own Mapping.

    `with_files` hold further tables to join: order headers, receipts, open orders or stock.
    """
    report = Report()
    with _in_bulk():
        main = _open(orders, settings, report)
        settings = _with_own_settings(main, settings, report)
        paths = [(demand, Slot.DEMAND), (skus, Slot.SKUS)]
        paths += [(path, Slot.WITH) for path in with_files]
        books = [(_open(path, settings, report), slot) for path, slot in paths if path]

        def own_sheet(find: Callable[[Book], Sheet | None], path: Path | None) -> Sheet | None:
            """A file that was given for it replaces the workbook's own."""
            if path is None:
                return find(main)
            book = _open(path, _NO_SETTINGS if find is _mapping_sheet else settings, report)
            return find(book) or book.load(book.sheet_names[0])

        sheets = _Sheets(
            own_sheet(_mapping_sheet, mapping), own_sheet(_adjustments_sheet, adjustments)
        )
        return _read([(main, Slot.MAIN), *books], sheets, settings, report, _ANSWER_IN_A_FILE)


def read_sheets(
    sheets: Mapping[str, Grid], settings: Settings = _NO_SETTINGS, *, date1904: bool = False
) -> Histories:
    """A workbook as the values of each sheet, from A1."""
    report = Report()
    with _in_bulk():
        book = Book("The workbook", [*sheets], lambda name: Sheet.of(name, sheets[name], date1904))
        settings = _with_own_settings(book, settings, report)
        own = _Sheets(_mapping_sheet(book), _adjustments_sheet(book))
        return _read([(book, Slot.MAIN)], own, settings, report, _ANSWER_ON_THE_SHEET)


def read_tables(
    orders: Grid,
    demand: Grid | None = None,
    settings: Settings = _NO_SETTINGS,
    skus: Grid | None = None,
    *,
    date1904: bool = False,
) -> Histories:
    """Ranges with their headings."""
    given = (
        (Slot.MAIN, "orders", orders),
        (Slot.DEMAND, "demand", demand),
        (Slot.SKUS, "skus", skus),
    )
    with _in_bulk():
        books = [
            (Book.of(Sheet.of(name, grid, date1904)), slot)
            for slot, name, grid in given
            if grid is not None
        ]
        return _read(books, _Sheets(None, None), settings, Report(), _ANSWER_BY_RECOMPUTE)


def read_results(path: Path) -> dict[str, list[list[Any]]]:
    """What a workbook's last Recompute left on Order now and Plan, by the sheets' names."""
    if not path.is_file():
        return {}  # a pipe has been read already, and opening it again would wait for ever
    with path.open("rb") as file:
        if not file.read(4).startswith(_WORKBOOK_SIGNATURES):
            return {}
    book, ours = _open(path, _NO_SETTINGS, Report()), (layout.ORDER_NOW.name, layout.PLAN.name)
    sheets = {name: book.load(name) for name in book.sheet_names if name.startswith(ours)}
    return {
        name: [sheet.row(at) for at in range(len(sheet.codes))] for name, sheet in sheets.items()
    }


def _read(
    books: Sequence[tuple[Book, Slot]],
    own: _Sheets,
    settings: Settings,
    report: Report,
    how_to_answer: str,
) -> Histories:
    inputs = sorted(input_tables(books, settings, report), key=_precedence)
    answers, others = answers_by_table(read_answers(own.mapping) if own.mapping else [], inputs)
    mapping = propose(inputs, answers, report)
    try:
        ask_for_what_is_missing(mapping, names_flags=how_to_answer == _ANSWER_IN_A_FILE)
        _stop_for_questions(mapping, how_to_answer)
        reading = weigh_doubts(mapping, apply(mapping))
        _stop_for_questions(mapping, how_to_answer)
        if own.adjustments:
            adjustments = read_adjustments(own.adjustments, reading.histories.skus, settings)
            reading.histories = replace(reading.histories, adjustments=adjustments)
        check(reading)
    except InputError as fault:
        raise ReadingStopped(str(fault), mapping_lines(mapping, answers, others)) from None

    warnings = [f"To check: {text}" for text in doubts_in_words(mapping, TO_CHECK)]
    warnings += unused_choices(mapping, answers, others)
    found = reading.report
    return replace(
        reading.histories,
        notes=list(dict.fromkeys(report.notes + found.notes)),
        warnings=list(dict.fromkeys(warnings + report.warnings + found.warnings)),
        sku_notes=found.sku_notes,
        sku_faults=found.sku_faults,
        left_out=report.left_out + found.left_out,
        mapping=mapping_lines(mapping, answers, others),
    )


def _precedence(given: InputTable) -> tuple[bool, bool, bool]:
    """Where lists of SKUs overlap, the earlier is used."""
    is_called_so = given.sheet_name == layout.SKUS_SHEET and given.slot == Slot.MAIN
    return given.slot != Slot.SKUS, not is_called_so, given.slot == Slot.DEMAND


def _stop_for_questions(mapping: Sequence[MappedTable], how_to_answer: str) -> None:
    if questions := list(doubts_in_words(mapping, TO_ANSWER)):
        raise InputError("\n".join([*questions, how_to_answer]))


def _mapping_sheet(book: Book) -> Sheet | None:
    """Not a copy of it, nor a sheet of the planner's own with that name."""
    for name in (layout.MAPPING.name, f"{layout.MAPPING.name} (xl-crossover)"):
        for found in (own for own in book.sheet_names if own.casefold() == name.casefold()):
            if is_ours(book.load(found), layout.MAPPING.title, HEADINGS[:4]):
                return book.load(found)
    return None


def _adjustments_sheet(book: Book) -> Sheet | None:
    name = book.find(layout.ADJUSTMENTS_SHEET)
    if name and is_ours(book.load(name), "", layout.ADJUSTMENT_HEADINGS[:4]):
        return book.load(name)
    return None


def _with_own_settings(book: Book, given: Settings, report: Report) -> Settings:
    name = book.find(layout.SETTINGS_SHEET)
    if name is None:
        return given
    settings, book.is_template = read_settings(book.load(name), given, report)
    return settings


def _open(path: Path, settings: Settings, report: Report) -> Book:
    """By its content, as exports often bear the wrong ending."""
    data = _bytes_of(path)
    if not data.startswith(_WORKBOOK_SIGNATURES):
        return Book.of(read_text(path.name, data, settings.encoding, report))
    from xl_crossover.reading.files.workbooks import read_workbook

    return read_workbook(path.name, data, report)


def _bytes_of(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name the file in it.")
        check_bytes(path.name, path.stat().st_size, MAX_FILE_BYTES)
        with path.open("rb") as file:
            # A pipe has no size until it has been read.
            data = file.read() if path.is_file() else file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except PermissionError:
        raise InputError(f"{path} cannot be opened. If it is open in Excel, close it.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    check_bytes(path.name, len(data), MAX_FILE_BYTES)
    return data


@contextmanager
def _in_bulk() -> Iterator[None]:
    """Rests the garbage collector, which would search millions of cells for cycles in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    except MemoryError:
        raise InputError(
            "There is not enough memory to read this input. Export fewer columns or years, or "
            "split it by SKU."
        ) from None
    finally:
        if was_enabled:
            gc.enable()
