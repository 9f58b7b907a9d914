"""CSV and other delimited text to a sheet, whatever its encoding, delimiter and line ends."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_crossover.errors import InputError
from xl_crossover.histories import Report
from xl_crossover.settings import both_names
from xl_crossover.threads import results_of
from ..limits import check_extent
from ..values.cells import distinct, is_blank, shown
from ..words.headings import Role
from .sheet import Sheet

_DELIMITERS = "\t;,|"
_LINES_SAMPLED = 120  # to choose the delimiter: past any titles, and some lines more
_CELLS_SAMPLED = 40
_LONG_FILE_LINES = 1_000  # from which numpy is quicker than the csv module
_MOST_CELLS_IN_PAIRS = 10_000_000  # beyond which memory matters more than time
_LONGEST_LINE = 1_000_000
# Reads each byte that is not UTF-8 as Windows-1252, so a file pieced together from both works.
_OR_WESTERN = "xl_crossover.or_western"
_MARKUP = re.compile(r"\s*(<\?xml|<!doctype|<html|<table|<head|<meta|mime-version:)", re.I)
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19]")
_MOST_CONTROL_CHARACTERS = 0.05  # of a text. In compressed data they are about 8%.
_QUOTED = re.compile(r'^"(.*)"$')
# Headings that nearly every table has one of.
_TELLING = Role.of(
    "item_code", "item", "bare_code", "order_date", "document_date", "receipt_date", "posting_date",
    "lead_time", "any_date", "period", "other_date", "demand", "quantity", "other_quantity",
)  # fmt: skip

_LINE_FEED, _QUOTE = b'\n"'
_BYTES_AT_A_TIME = 1 << 18  # few enough to stay in the processor's cache

_WORD_BYTES = 8  # no Python object is made for a cell: it is compared as a few 64-bit words
# Longer cells are prose, for which Python's own dict is as quick.
_LONGEST_COMPARED = 6 * _WORD_BYTES
# By the number of a word's bytes that belong to the cell.
_MASKS = np.array([(1 << 8 * count) - 1 for count in range(_WORD_BYTES + 1)], dtype=np.uint64)
# 2**64 over the golden ratio, as in Knuth's multiplicative hashing.
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)

# Enough for the largest file that is accepted, in half the memory.
Positions = NDArray[np.int32]


def read_text(name: str, data: bytes, encoding: str | None, report: Report) -> Sheet:
    data = _as_utf8(name, data, encoding, report)
    _refuse_if_not_a_table(name, data)
    first_lines = list(islice(_lines(data), _LINES_SAMPLED))
    delimiter = _delimiter(first_lines)
    line_count = data.count(b"\n" if b"\n" in data[:_LONGEST_LINE] else b"\r")
    # Between quotation marks, neither a delimiter nor a line end need be what it seems.
    width = max((line.count(delimiter) + 1 for line in first_lines), default=1)
    check_extent(name, line_count, 1 if b'"' in data else width)
    if line_count >= _LONG_FILE_LINES and (sheet := read_plain_text(name, data, delimiter)):
        return sheet
    try:
        reader = csv.reader(_lines(data), delimiter=delimiter, strict=True, skipinitialspace=True)
        sheet = Sheet.of(name, reader, delimiter=delimiter)
        if reader.line_num == len(sheet.codes) or not _swallowed_lines(sheet, delimiter):
            return sheet
    except csv.Error:
        pass
    report.notes.append(f"{name} has quotation marks out of place, so each line was read alone.")
    return Sheet.of(name, (_cells(line, delimiter) for line in _lines(data)), delimiter=delimiter)


def _lines(data: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(data), "utf-8-sig", newline="")


def _as_utf8(name: str, data: bytes, given: str | None, report: Report) -> bytes:
    wide = _wide_encoding(data)
    if not wide and data.isascii():
        return data
    for encoding in filter(None, [wide] if wide else ["utf-8", given]):
        try:
            return data.decode(encoding).encode()
        except UnicodeError as error:
            first = error.start if isinstance(error, UnicodeDecodeError) else 0
    if wide or given:
        raise InputError(
            f"{name} cannot be read as {wide or given}: it is cut short or in another code page. "
            f"Export it again as UTF-8, or give the right one with {both_names('encoding')}."
        )
    example = data[max(first - 12, 0) : first + 12].decode("utf-8", _OR_WESTERN)
    report.notes.append(
        f"{name} is not Unicode and was read as Western European (cp1252). If the letters in "
        f"{shown(example)} are wrong, give its code page with {both_names('encoding')}."
    )
    return data.decode("utf-8", _OR_WESTERN).encode()


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_OR_WESTERN, _as_western)


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # UTF-16 with no mark: in plain letters and digits, every other byte is zero.
    even, odd = data[0:1000:2], data[1:1000:2]
    for encoding, high, low in ("utf-16-le", odd, even), ("utf-16-be", even, odd):
        if high.count(0) > len(high) / 2 and low.count(0) < len(high) / 10:
            return encoding
    return None


def _refuse_if_not_a_table(name: str, data: bytes) -> None:
    start = data[:4096].decode("utf-8-sig", "ignore")
    if _MARKUP.match(start):
        raise InputError(
            f"{name} is a web page or XML, whatever its name says. Open it in Excel and save it "
            "as an Excel Workbook (.xlsx)."
        )
    is_binary = len(_CONTROL_CHARACTER.findall(start)) > _MOST_CONTROL_CHARACTERS * len(start)
    if start.startswith("%PDF") or is_binary:
        raise InputError(f"{name} is neither a text table (CSV) nor a workbook.")
    for offset in range(0, len(data) - _LONGEST_LINE, _LONGEST_LINE):
        if all(data.find(end, offset, offset + _LONGEST_LINE) < 0 for end in (b"\n", b"\r")):
            raise InputError(f"{name} is not a table: it has a line of over a million characters.")


def _delimiter(lines: list[str]) -> str:
    """The one that gives the best row of headings, and then the most lines of that width."""
    if lines and (declared := re.match(r'"?sep=(.)', lines[0])) and declared[1] in _DELIMITERS:
        return declared[1]

    present = [mark for mark in _DELIMITERS if any(mark in line for line in lines)]
    scores = {mark: _score([_cells(line, mark) for line in lines]) for mark in present}
    best = max(scores, key=scores.__getitem__, default=_DELIMITERS[0])
    # A lone column of numbers with decimal commas has a known heading, but no comma in it.
    is_lone = best == "," and not scores[best][0] and any(map(_is_known, lines))
    return _DELIMITERS[0] if is_lone else best


def _score(rows: list[list[str]]) -> tuple[int, int]:
    rows = [row for row in rows if len(row) > 1]
    known = (sum(map(_is_known, row[:_CELLS_SAMPLED])) for row in rows)
    alike = max(Counter(map(len, rows)).values(), default=0)
    return max(known) if len(rows) > 1 else 0, alike


def _is_known(cell: str) -> bool:
    return not cell[:1].isdigit() and bool(_TELLING.rank(cell))


def _cells(line: str, delimiter: str) -> list[str]:
    """One line alone, so that a stray quotation mark cannot swallow the next."""
    try:
        return next(csv.reader([line], delimiter=delimiter, strict=line.count('"') % 2 == 1), [])
    except csv.Error:
        return [_QUOTED.sub(r"\1", cell) for cell in line.rstrip("\r\n").split(delimiter)]


def _swallowed_lines(sheet: Sheet, delimiter: str) -> bool:
    """Whether a cell holds a whole line's worth of cells, caught between two stray quotes."""
    broken = (text for text in sheet.values[1:] if "\n" in text or "\r" in text)
    return any(text.count(delimiter) >= max(sheet.codes.shape[1] - 1, 2) for text in broken)


def read_plain_text(name: str, data: bytes, delimiter: str) -> Sheet | None:
    """The csv module's cells, but several times quicker for a long file. `data` is UTF-8.

    None for a file with a quotation mark out of place, a line end inside a cell, or a zero byte.
    """
    if b"\0" in data:
        return None
    data = data.removeprefix(codecs.BOM_UTF8)
    if re.search(b"\r(?!\n)", data):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.replace(b"\r", b"")  # quicker, where each is before a line feed
    data += (b"" if data[-1:] in b"\n" else b"\n") + bytes(_LONGEST_COMPARED)
    if not (found := _cell_bounds(data, ord(delimiter))):
        return None
    bounds, first_cells = found
    widths = np.diff(first_cells)
    widths[np.diff(bounds[first_cells]) == 1] = 0  # an empty line has no cell
    check_extent(name, len(widths), int(widths.max(initial=0)))

    def read(column: int) -> tuple[Any, list[str], Positions]:
        rows = slice(None) if column < widths.min() else np.flatnonzero(widths > column)
        starts, ends = (bounds[column + side :][first_cells[:-1][rows]] for side in (0, 1))
        return rows, *_distinct_cells(data, np.add(starts, 1, out=starts), ends)

    codes = np.zeros((len(widths), widths.max(initial=0)), np.int32, order="F")
    values: list[str | None] = [None]
    columns = results_of(read, range(codes.shape[1]), in_pairs=len(bounds) < _MOST_CELLS_IN_PAIRS)
    for column, (rows, texts, positions) in enumerate(columns):
        if '"' in (joined := "\n" + "\n".join(texts)) or "\n " in joined:
            texts, merged = distinct(map(_unquoted, texts))
            positions = merged[positions].astype(np.int32)
        codes[rows, column] = positions + len(values)
        values += texts
    # A text that starts with a letter or a digit is not blank, so few need a closer look.
    blank = ~np.strings.isalnum(np.array(["", *values[1:]], dtype="U1"))
    blank[blank] = [is_blank(values[at]) for at in np.flatnonzero(blank).tolist()]
    return Sheet(name, values, codes, blank, delimiter=delimiter)


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if cell.startswith('"') else cell.lstrip(" ")


def _cell_bounds(data: bytes, delimiter: int) -> tuple[Positions, Positions] | None:
    """Cell i lies between bounds i and i + 1. Also each line's first cell, then the cell count."""
    text = np.frombuffer(data, np.uint8)[:-_LONGEST_COMPARED]
    bounds, first_cells = [np.array([-1], np.int32)], [np.zeros(1, np.int32)]
    start = cell_count = 0
    while start < len(text):
        stop = data.find(b"\n", start + _BYTES_AT_A_TIME) + 1 or len(text)
        lines = text[start:stop]
        ends = np.flatnonzero((lines == delimiter) | (lines == _LINE_FEED))
        if data.find(b'"', start, stop) >= 0:
            quotes = np.flatnonzero(lines == _QUOTE)
            # A doubled mark inside a cell closes a quotation and opens the next. Before the very
            # first byte comes the last, which is a line feed too.
            outside = np.concatenate([lines[quotes[::2] - 1], lines[quotes[1::2] + 1]])
            in_place = (outside == delimiter) | (outside == _LINE_FEED) | (outside == _QUOTE)
            is_quoted = np.searchsorted(quotes, ends) % 2 == 1
            if not in_place.all() or (lines[ends[is_quoted]] == _LINE_FEED).any():
                return None
            ends = ends[~is_quoted]
        line_ends = np.flatnonzero(lines[ends] == _LINE_FEED).astype(np.int32)
        first_cells.append(cell_count + 1 + line_ends)
        bounds.append((ends + start).astype(np.int32))
        start, cell_count = stop, cell_count + len(ends)
    return np.concatenate(bounds), np.concatenate(first_cells)


def _distinct_cells(data: bytes, starts: Positions, ends: Positions) -> tuple[list[str], Positions]:
    """The texts, and each cell's position among them.

    `data` is UTF-8 with no zero byte, but for _LONGEST_COMPARED of them at its end. No cell has a
    line feed.
    """
    lengths = ends - starts
    longest = int(lengths.max())
    if longest > _LONGEST_COMPARED:
        spans = map(slice, starts.tolist(), ends.tolist())
        cells, codes = distinct(map(data.__getitem__, spans))
        return b"\n".join(cells).decode().split("\n"), codes.astype(np.int32)

    word_at = np.ndarray(len(data) - _WORD_BYTES + 1, "<u8", data, strides=(1,))
    words = [word_at[offset:][starts] for offset in range(0, max(longest, 1), _WORD_BYTES)]
    for at in range(lengths.min() // _WORD_BYTES, len(words)):  # those that reach past a cell's end
        words[at] &= _MASKS.take(lengths - at * _WORD_BYTES, mode="clip")
    example = _examples(words)
    examples = np.flatnonzero(example == np.arange(len(example), dtype=np.int32))
    position = np.empty(len(example), np.int32)
    position[examples] = np.arange(len(examples))
    line_feeds = np.full(len(examples), _LINE_FEED, np.uint64)
    padded = np.stack([*(word[examples] for word in words), line_feeds], axis=1, dtype="<u8")
    return padded.tobytes().translate(None, b"\0").decode().split("\n")[:-1], position[example]


def _examples(words: list[NDArray[np.uint64]], attempt: int = 0) -> Positions:
    """For each cell, the one cell that stands for all those equal to it.

    Cells are thrown into a hash table, and one stays in each slot. Those that equal it are done,
    and the others are thrown again with another hash, so a collision never merges two texts.
    """
    hashes, bits = np.full(len(words[0]), attempt, np.uint64), len(words[0]).bit_length()
    for word in words:
        hashes ^= word
        hashes *= _MULTIPLIER
        hashes ^= hashes >> 32
    hashes *= _MULTIPLIER
    hashes >>= 64 - bits
    slots, table = hashes.view(np.int64), np.empty(1 << bits, np.int32)
    table[slots[::-1]] = np.arange(len(slots), dtype=np.int32)[::-1]
    example = table[slots]
    del hashes, slots, table  # to make room for the next attempt
    differs = np.flatnonzero(np.logical_or.reduce([word != word[example] for word in words]))
    if len(differs):
        example[differs] = differs[_examples([word[differs] for word in words], attempt + 1)]
    return example
