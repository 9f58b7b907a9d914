"""CSV and other delimited text to a sheet, whatever its encoding, delimiter and line ends."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from xl_crossover.errors import InputError
from xl_crossover.reading.files.plain_text import read_plain_text
from xl_crossover.reading.files.sheet import Sheet
from xl_crossover.reading.limits import check_extent
from xl_crossover.reading.report import Report
from xl_crossover.reading.values.cells import shown
from xl_crossover.reading.words.headings import Role
from xl_crossover.settings import both_names

_DELIMITERS = "\t;,|"
_LINES_SAMPLED = 120  # to choose the delimiter: past any titles, and some lines more
_CELLS_SAMPLED = 40
_LONG_FILE_LINES = 1_000  # from which numpy is quicker than the csv module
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


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_OR_WESTERN, _as_western)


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
