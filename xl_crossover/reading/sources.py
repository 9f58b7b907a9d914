"""The three ways in: files, the sheets of an open workbook, and the ranges of a formula."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.histories import Histories, Report
from xl_crossover.mapping_lines import TO_ANSWER, TO_CHECK, ReadingStopped
from xl_crossover.settings import Settings
from .apply.assembly import apply
from .check import check
from .files.sheet import Book, Grid, Sheet
from .files.text_files import read_text
from .limits import MAX_FILE_BYTES, check_bytes
from .mapping.answers import answers_by_table, mapping_lines, read_answers, unused_choices
from .mapping.decisions import MappedTable
from .planners_sheets import read_adjustments, read_settings
from .propose.doubts import weigh_doubts
from .propose.steps import propose
from .questions import ask_for_what_is_missing, doubts_in_words
from .tables.inputs import InputTable, Slot, input_tables, last_results
from .tables.reshaping import turned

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


@contextmanager
def _in_bulk() -> Iterator[None]:
    """Rests the garbage collector, which would search millions of cells for cycles in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_in_bulk()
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
    main = _open(orders, settings, report)
    settings = read_settings(main, settings, report)
    paths = [(demand, Slot.DEMAND), (skus, Slot.SKUS), *((path, Slot.WITH) for path in with_files)]
    books = [(main, Slot.MAIN)]
    books += [(_open(path, settings, report), slot) for path, slot in paths if path]
    files = (
        _open(mapping, _NO_SETTINGS, report) if mapping else None,
        _open(adjustments, settings, report) if adjustments else None,
    )
    histories = _read(books, settings, report, _ANSWER_IN_A_FILE, *files)
    return replace(histories, last_results=last_results(main))


@_in_bulk()
def read_sheets(
    sheets: Mapping[str, Grid], settings: Settings = _NO_SETTINGS, *, date1904: bool = False
) -> Histories:
    """A workbook as the values of each sheet, from A1."""
    book = Book("The workbook", [*sheets], lambda name: Sheet.of(name, sheets[name], date1904))
    report = Report()
    settings = read_settings(book, settings, report)
    return _read([(book, Slot.MAIN)], settings, report, _ANSWER_ON_THE_SHEET)


@_in_bulk()
def read_tables(
    orders: Grid,
    demand: Grid | None = None,
    settings: Settings = _NO_SETTINGS,
    skus: Grid | None = None,
    *,
    date1904: bool = False,
) -> Histories:
    """Ranges with their headings."""
    books = [(Book.of(Sheet.of("orders", orders, date1904)), Slot.MAIN)]
    for name, grid, slot in ("demand", demand, Slot.DEMAND), ("skus", skus, Slot.SKUS):
        if grid is not None:
            books.append((Book.of(Sheet.of(name, grid, date1904)), slot))
    return _read(books, settings, Report(), _ANSWER_BY_RECOMPUTE)


def _read(
    books: Sequence[tuple[Book, Slot]],
    settings: Settings,
    report: Report,
    how_to_answer: str,
    mapping_file: Book | None = None,
    adjustments_file: Book | None = None,
) -> Histories:
    """The first of the `books` is the main one."""
    inputs = sorted(input_tables(books, settings, report), key=_precedence)
    tables = [given.table for given in inputs]
    inputs = [given._replace(table=turned(given.table, tables)) for given in inputs]
    answers, others = answers_by_table(read_answers(books[0][0], mapping_file), inputs)
    mapping = propose(inputs, answers, report)
    try:
        ask_for_what_is_missing(mapping, names_flags=how_to_answer == _ANSWER_IN_A_FILE)
        _stop_for_questions(mapping, how_to_answer)
        reading = weigh_doubts(mapping, apply(mapping))
        _stop_for_questions(mapping, how_to_answer)
        found = reading.histories
        found.adjustments.extend(read_adjustments(books[0][0], adjustments_file, found))
        check(reading)
    except InputError as fault:
        raise ReadingStopped(str(fault), mapping_lines(mapping, answers, others)) from None

    warnings = [f"To check: {text}" for text in doubts_in_words(mapping, TO_CHECK)]
    warnings += unused_choices(mapping, answers, others)
    return replace(
        found,
        notes=list(dict.fromkeys(report.notes + found.notes)),
        warnings=list(dict.fromkeys(warnings + report.warnings + found.warnings)),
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


def _open(path: Path, settings: Settings, report: Report) -> Book:
    """By its content, as exports often bear the wrong ending."""
    data = _bytes_of(path)
    if not data.startswith(_WORKBOOK_SIGNATURES):
        return Book.of(read_text(path.name, data, settings.encoding, report))
    from .files.workbooks import read_workbook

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
