"""Error cells, extents and the date system in the XML formats: xlsx, xlsm and ods."""

import re
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from xl_crossover.reading.cells import UNCALCULATED, error_name
from xl_crossover.reading.limits import check_extent
from xl_crossover.reading.scans import Errors, related_parts

_CHUNK_BYTES = 1 << 22
_LETTERS = 26
# Signs of a cell that calamine would give as empty: its type is "e", or its formula has no value.
_ERROR_TYPES = (b't="e"', b"t='e'")
_NO_RESULT = re.compile(rb"f>\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>|</(?:\w+:)?c>)")
_FORMULA_WITHOUT_RESULT = re.compile(
    rb'<(?:\w+:)?c (?![^>]*t="str")[^>]*><(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)(?!\s*<(?:\w+:)?v>[^<])'
)
_FILLED_BEYOND_Z = re.compile(rb' r="([A-Z][A-Z]+)\d+"[^>/]*>')
_FILLED_ROW = re.compile(rb' r="[A-Z]+(\d+)"[^>/]*>')


class Xlsx:
    def __init__(self, package: zipfile.ZipFile) -> None:
        self._package = package
        main = next(p for p in related_parts(package, "").values() if "workbook" in p.lower())
        workbook, parts = ElementTree.fromstring(package.read(main)), related_parts(package, main)
        properties = workbook.find("{*}workbookPr")
        self.date1904 = properties is not None and properties.get("date1904") in ("1", "true")
        self._parts = [
            parts.get(value, "")
            for sheet in workbook.iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        ]

    def errors(self, sheet: int, source: str) -> Errors:
        """Searches the bytes, which is quick, and parses them only if there is cause."""
        rows, columns, suspect = 0, _LETTERS, False
        with self._package.open(self._parts[sheet]) as part:
            for chunk in _whole_rows(part):
                rows = max(rows, _last_filled_row(chunk))
                wide = set(_FILLED_BEYOND_Z.findall(chunk))
                columns = max([columns, *(_column_number(each.decode()) for each in wide)])
                check_extent(source, rows, columns)
                suspect = suspect or _may_hide_errors(chunk)
        if not suspect:
            return {}
        with self._package.open(self._parts[sheet]) as part:
            return _XlsxErrors(part).found


def _whole_rows(part: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := part.read(_CHUNK_BYTES):
        head, end, tail = chunk.rpartition(b"row>")
        yield rest + (head + end or tail)
        rest = tail if end else b""
    yield rest


def _last_filled_row(chunk: bytes) -> int:
    end = max(chunk.rfind(b"v>"), chunk.rfind(b"is>"), 0)
    match = _FILLED_ROW.match(chunk, max(chunk.rfind(b' r="', 0, end), 0))
    return int(match[1]) if match else 0


def _may_hide_errors(chunk: bytes) -> bool:
    if any(sign in chunk for sign in _ERROR_TYPES):
        return True
    return bool(_NO_RESULT.search(chunk) and _FORMULA_WITHOUT_RESULT.search(chunk))


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * _LETTERS + ord(letter) - ord("A") + 1
    return number


class _XlsxErrors:
    """Follows a sheet's XML from cell to cell. A row or cell with no address is the next one."""

    def __init__(self, part: IO[bytes]) -> None:
        self.found: Errors = {}
        self._row = self._column = -1
        self._type: str | None = None
        self._tag = ""
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
        parser.ParseFile(part)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._tag = name.rpartition(":")[2]
        if self._tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif self._tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = _column_number(letters) - 1 if letters else self._column + 1
            self._type = attributes.get("t")
        elif name.startswith("xm:"):  # formulas of validations, after the last cell
            self._tag = ""
        elif self._tag == "f" and self._type not in ("str", "inlineStr"):
            self.found[self._row, self._column] = UNCALCULATED

    def _text(self, text: str) -> None:
        if self._tag == "v" and text.strip():
            self.found.pop((self._row, self._column), None)
            if self._type == "e":
                self.found[self._row, self._column] = error_name(text) or "#UNKNOWN!"


class Ods:
    """All sheets are in one part, which calamine reads as it opens the file."""

    date1904 = False

    def __init__(self, package: zipfile.ZipFile, name: str) -> None:
        self._name = name
        self._found: list[Errors] = []
        self._sheet = ""
        self._rows = self._columns = range(0)  # that the current element stands for
        self._width = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        with package.open("content.xml") as part:
            parser.ParseFile(part)

    def errors(self, sheet: int, source: str) -> Errors:
        return self._found[sheet]

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table:table":
            self._sheet, self._rows, self._width = attributes["table:name"], range(0), 0
            self._found.append({})
        elif name == "table:table-row":
            self._rows = _after(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(0)
        elif name in ("table:table-cell", "table:covered-table-cell"):
            self._columns = _after(self._columns, attributes.get("table:number-columns-repeated"))
            self._cell(attributes)

    def _cell(self, attributes: dict[str, str]) -> None:
        has_value, has_formula = "office:value-type" in attributes, "table:formula" in attributes
        if has_value or has_formula:
            self._width = max(self._width, self._columns.stop)
            check_extent(f"{self._name}, sheet {self._sheet}", self._rows.stop, self._width)
        if attributes.get("calcext:value-type") == "error":
            cells = ((row, column) for row in self._rows for column in self._columns)
            self._found[-1].update(dict.fromkeys(cells, "#UNKNOWN!"))


def _after(previous: range, repeated: str | None) -> range:
    return range(previous.stop, previous.stop + int(repeated or 1))
