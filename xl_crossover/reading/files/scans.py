"""What calamine does not tell about a workbook, found by a quick look at the file itself.

Calamine gives an error cell, and a formula saved without its result, as an empty cell, which in a
receipt column would mean an open order. It does not say which date system plain numbers are in.
And it fills the whole rectangle around a sheet's cells, so the extent is checked beforehand.

Each format has a class with `date1904`, and with `errors` for the sheet in a position.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

import olefile
from xlsxwriter.utility import xl_cell_to_rowcol

from xl_crossover.reading.limits import check_density, check_extent
from xl_crossover.reading.values.cells import ERROR_NAMES, UNCALCULATED, UNKNOWN_ERROR, error_name

Errors = dict[tuple[int, int], str]  # the name of the error, by row and column from 0

_CHUNK_BYTES = 1 << 18
_LONGEST_ROW_BYTES = 1 << 26
_LETTERS = 26
# A cell that calamine would give as empty has the type "e", or a formula and no value.
_ERROR_TYPE = re.compile(rb"""t=["']e["']""")
_NO_RESULT = re.compile(rb"f>\s*</?(?:\w+:)?(?:c>|v\s*/>|v><)")
_FILLED_BEYOND_Z = re.compile(rb' r="([A-Z][A-Z]+)\d+"[^>/]*>')
_FILLED_ROW = re.compile(rb' r="[A-Z]+(\d+)"[^>/]*>')

# Record types of xls.
_FORMULA, _EOF, _DATE_1904, _BOUND_SHEET, _BOOL_ERR = 0x06, 0x0A, 0x22, 0x85, 0x205
# Those of cells with a value: Formula, MulRk, LabelSst, Number, Label, BoolErr and RK.
_XLS_CELLS = {_FORMULA, 0xBD, 0xFD, 0x203, 0x204, _BOOL_ERR, 0x27E}
_XLS_SMALLEST_CELL = 6  # bytes, within a MulRk
# Record types of xlsb. Those from 2 to 11 are the cells that have a value.
_ROW, _CELL_ERROR, _FORMULA_ERROR, _PROPERTIES, _SHEET = 0, 3, 11, 153, 156


@cache
def column_at(letters: str) -> int:
    """From 0, so C is 2."""
    return int(xl_cell_to_rowcol(f"{letters}1")[1])


def related_parts(package: zipfile.ZipFile, part: str) -> dict[str, str]:
    """The parts that an Office part refers to, by the id of the relationship."""
    folder, file = posixpath.split(part)
    listing = ElementTree.fromstring(package.read(posixpath.join(folder, "_rels", f"{file}.rels")))
    names = {name.lower().replace("\\", "/"): name for name in package.namelist()}
    paths = {
        link.attrib["Id"]: posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
        for link in listing
    }
    return {key: names.get(path.lstrip("/").lower(), path) for key, path in paths.items()}


class Xlsx:
    def __init__(self, package: zipfile.ZipFile) -> None:
        self.package = package
        self.sizes: dict[int, tuple[int, int, int]] = {}  # rows, columns and cells, once scanned
        top_parts = related_parts(package, "").values()
        main = next(part for part in top_parts if "workbook" in part.lower())
        workbook, parts = ElementTree.fromstring(package.read(main)), related_parts(package, main)
        properties = workbook.find("{*}workbookPr")
        self.date1904 = properties is not None and properties.get("date1904") in ("1", "true")
        self.parts = [
            parts.get(value, "")
            for sheet in workbook.iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        ]

    def errors(self, sheet: int, source: str) -> Errors:
        """Searches the bytes, which is quick, and parses only the stretches that give cause."""
        cells, height, width = _XlsxCells(source), 0, _LETTERS
        with self.package.open(self.parts[sheet]) as part:
            for chunk in _whole_rows(part):
                end = max(chunk.rfind(b"v>"), chunk.rfind(b"is>"), 0)
                last_filled = _FILLED_ROW.match(chunk, max(chunk.rfind(b' r="', 0, end), 0))
                last_row = int(last_filled[1]) if last_filled else 0
                # The first stretch opens the document. One with no addresses must be counted.
                must_count = not (height and last_row)
                if must_count or _ERROR_TYPE.search(chunk) or _NO_RESULT.search(chunk):
                    cells.parser.Parse(chunk)
                for letters in set(_FILLED_BEYOND_Z.findall(chunk)):
                    width = max(width, column_at(letters.decode()) + 1)
                height = max(height, last_row)
                check_extent(source, height, width)
        most_cells = self.package.getinfo(self.parts[sheet]).file_size // len("<c><v>1</v></c>")
        self.sizes[sheet] = height, width, most_cells
        return cells.errors


def _whole_rows(part: IO[bytes]) -> Iterator[bytes]:
    rest = bytearray()
    while chunk := part.read(_CHUNK_BYTES):
        head, end, tail = chunk.rpartition(b"row>")
        if end:
            yield bytes(rest) + head + end
            rest.clear()
        rest += tail
        if len(rest) > _LONGEST_ROW_BYTES:
            raise ValueError("a row has no end")


class _XlsxCells:
    """Follows a sheet's XML from cell to cell. A row or cell with no address is the next one."""

    def __init__(self, source: str) -> None:
        self.errors: Errors = {}
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.CharacterDataHandler = self._start, self._text
        self._source = source
        self._row = self._column = self._width = -1
        self._tag = self._type = ""

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._tag = name.rpartition(":")[2]
        if self._tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif self._tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_at(letters) if letters else self._column + 1
            self._type = attributes.get("t", "")
        elif self._tag == "f" and self._type not in ("str", "inlineStr") and name != "xm:f":
            self.errors[self._row, self._column] = UNCALCULATED

    def _text(self, text: str) -> None:
        if self._tag in ("v", "t") and text.strip():
            self._width = max(self._width, self._column + 1)
            check_extent(self._source, self._row + 1, self._width)
            self.errors.pop((self._row, self._column), None)
            if self._type == "e":
                self.errors[self._row, self._column] = error_name(text) or UNKNOWN_ERROR


class Ods:
    """All sheets are in one part, which calamine reads as it opens the file."""

    date1904 = False

    def __init__(self, package: zipfile.ZipFile, name: str) -> None:
        self._name = self._source = name
        self._found: list[Errors] = []
        self._rows = self._columns = range(0)  # that the current element stands for
        self._width = self._cells = 0
        self._in_error = False
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
        with package.open("content.xml") as part:
            parser.ParseFile(part)

    def errors(self, sheet: int, source: str) -> Errors:
        return self._found[sheet]

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table:table":
            self._source = f"{self._name}, sheet {attributes['table:name']}"
            self._rows, self._width, self._cells = range(0), 0, 0
            self._found.append({})
        elif name == "table:table-row":
            stop = self._rows.stop + int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._columns = range(self._rows.stop, stop), range(0)
        elif name in ("table:table-cell", "table:covered-table-cell"):
            stop = self._columns.stop + int(attributes.get("table:number-columns-repeated", 1))
            self._columns = range(self._columns.stop, stop)
            self._in_error = attributes.get("calcext:value-type") == "error"
            if "office:value-type" in attributes or "table:formula" in attributes:
                self._width = max(self._width, stop)
                self._cells += len(self._rows) * len(self._columns)
                check_density(self._source, self._rows.stop, self._width, self._cells)

    def _text(self, text: str) -> None:
        if self._in_error and text.strip():
            cells = product(self._rows, self._columns)
            self._found[-1].update(dict.fromkeys(cells, error_name(text) or UNKNOWN_ERROR))


def _error_name(code: int) -> str:
    return ERROR_NAMES.get(2000 + code, UNKNOWN_ERROR)


class Xls:
    """The format cannot hold a sheet that is over the limits on size."""

    def __init__(self, data: bytes) -> None:
        with olefile.OleFileIO(io.BytesIO(data)) as file:
            self._stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
        self.date1904 = False
        self._offsets: list[int] = []
        for kind, body in self._records(0):
            if kind == _DATE_1904:
                self.date1904 = body[0] == 1
            elif kind == _BOUND_SHEET:
                self._offsets.append(int.from_bytes(body[:4], "little"))

    def errors(self, sheet: int, source: str) -> Errors:
        found, height, width, most_cells = {}, 0, 0, 0
        for kind, body in self._records(self._offsets[sheet]):
            if kind in _XLS_CELLS:
                row, column = struct.unpack_from("<HH", body)
                height, width = max(height, row + 1), max(width, column + 1)
                most_cells += len(body) // _XLS_SMALLEST_CELL
            if kind == _BOOL_ERR and body[7] == 1:
                found[row, column] = _error_name(body[6])
            elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
                found[row, column] = _error_name(body[8])
        check_density(source, height, width, most_cells)
        return found

    def _records(self, offset: int) -> Iterator[tuple[int, bytes]]:
        kind = None
        while kind != _EOF:
            kind, size = struct.unpack_from("<HH", self._stream, offset)
            offset += 4 + size
            yield kind, self._stream[offset - size : offset]


class Xlsb:
    def __init__(self, package: zipfile.ZipFile) -> None:
        self._package = package
        parts = related_parts(package, "xl/workbook.bin")
        self.date1904 = False
        self._parts: list[str] = []
        for kind, body in _xlsb_records(package.read("xl/workbook.bin")):
            if kind == _PROPERTIES:
                self.date1904 = bool(body[0] & 1)
            elif kind == _SHEET:
                length = int.from_bytes(body[8:12], "little")
                self._parts.append(parts.get(body[12 : 12 + 2 * length].decode("utf-16-le"), ""))

    def errors(self, sheet: int, source: str) -> Errors:
        found, row, height, width, cells = {}, 0, 0, 0, 0
        for kind, body in _xlsb_records(self._package.read(self._parts[sheet])):
            if kind == _ROW:
                row = int.from_bytes(body[:4], "little")
            elif 2 <= kind <= _FORMULA_ERROR:
                column = int.from_bytes(body[:4], "little")
                height, width = max(height, row + 1), max(width, column + 1)
                cells += 1
                if kind in (_CELL_ERROR, _FORMULA_ERROR):
                    found[row, column] = _error_name(body[8])
        check_density(source, height, width, cells)
        return found


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    offset = 0
    while offset < len(data):
        kind, offset = _seven_bit_number(data, offset)
        size, offset = _seven_bit_number(data, offset)
        offset += size
        yield kind, data[offset - size : offset]


def _seven_bit_number(data: bytes, offset: int) -> tuple[int, int]:
    """A number of up to four bytes, in each of which the top bit says that another follows."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (data[offset] & 0x7F) << shift
        offset += 1
        if data[offset - 1] < 0x80:
            break
    return number, offset
