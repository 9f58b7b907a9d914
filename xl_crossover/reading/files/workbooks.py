"""Workbook files to sheets, through calamine and a quick scan for what calamine does not tell.

Calamine gives an error cell, and a formula saved without its result, as an empty cell, which in a
receipt column would mean an open order. It does not say which date system plain numbers are in.
And it fills the whole rectangle around a sheet's cells, so the extent is checked beforehand.

Each format has a class with `date1904`, and with `scan` for the sheet in a position.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
import olefile
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum
from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from xl_crossover.arrays import Bools, Ints
from xl_crossover.errors import InputError
from xl_crossover.histories import Report
from .. import limits
from ..values import cells
from .sheet import Book, Sheet

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_CHUNK_BYTES = 1 << 18
_LONGEST_ROW_BYTES = 1 << 26
# A cell that calamine would give as empty has the type "e", or a formula and no value.
_ERROR_TYPE = re.compile(rb"""t=["']e["']""")
_NO_RESULT = re.compile(rb"f>\s*</?(?:\w+:)?(?:c>|v\s*/>|v><)")
_FILLED_BEYOND_Z = re.compile(rb' r="([A-Z][A-Z]+)\d+"[^>/]*>')
_FILLED_ROW = re.compile(rb' r="[A-Z]+(\d+)"[^>/]*>')
_FILLED_CELL = re.compile(rb'(?s)<((?:\w+:)?c) [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>.*?</\1>')
_MOST_STRAYS = 100
# A cell is far if more empty rows or columns than this lie before it.
_FAR_ROWS, _FAR_COLUMNS = 1_000, 20

# Record types of xls.
_FORMULA, _EOF, _DATE_1904, _BOUND_SHEET, _BOOL_ERR = 0x06, 0x0A, 0x22, 0x85, 0x205
# Those of cells with a value: Formula, MulRk, LabelSst, Number, Label, BoolErr and RK.
_XLS_CELLS = {_FORMULA, 0xBD, 0xFD, 0x203, 0x204, _BOOL_ERR, 0x27E}
_XLS_SMALLEST_CELL = 6  # bytes, within a MulRk
# Record types of xlsb. Those from 2 to 11 are the cells that have a value.
_ROW, _CELL_ERROR, _FORMULA_ERROR, _PROPERTIES, _SHEET = 0, 3, 11, 153, 156


def read_workbook(name: str, data: bytes, report: Report) -> Book:
    with _plain_failures(name):
        scanner = _scanner(name, data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def load(sheet_name: str) -> Sheet:
        source = f"{name}, sheet {sheet_name}"
        with _plain_failures(source):
            position = workbook.sheet_names.index(sheet_name)
            scan = scanner.scan(position, source)
            if isinstance(scanner, _Xlsx) and scan.is_emptier_than(limits.SPARSE):
                copy, addresses = _without_stray_cells(scanner.package, scanner.parts[position])
                if addresses:
                    warning = f"{source}: cells far from all the others were not read"
                    report.warnings.append(f"{warning}: {cells.listed(addresses)}.")
                    return read_workbook(name, copy, report).load(sheet_name)
            scan.check_density()
            rows = workbook.get_sheet_by_name(sheet_name).to_python(skip_empty_area=False)
        for (row, column), error in scan.errors.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = error
        return Sheet.of(source, rows, scanner.date1904)

    hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
    return Book(name, [sheet.name for sheet in sheets], load, hidden)


def _scanner(name: str, data: bytes) -> "_Xlsx | _Xls | _Xlsb | _Ods":
    if not data.startswith(b"PK"):
        if _ENCRYPTED in data:
            raise PasswordError
        return _Xls(data)
    package = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in package.infolist())
    limits.check_bytes(name, unpacked, limits.MAX_UNPACKED_BYTES, "unpacks to")
    parts = package.namelist()
    if "content.xml" in parts:
        return _Ods(package, name)
    return _Xlsb(package) if "xl/workbook.bin" in parts else _Xlsx(package)


@contextmanager
def _plain_failures(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt):
        raise
    except PasswordError:
        raise InputError(f"{name} has a password. Save a copy without one, and use that.") from None
    # A damaged file fails in many ways, and a panic in calamine is not an Exception.
    except BaseException as error:
        raise InputError(
            f"{name} is damaged or is not a workbook ({error}). If Excel opens it, save it "
            "again as an Excel Workbook (.xlsx)."
        ) from None


class _Scan:
    """How far a sheet's filled cells reach, and which of them are errors."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.rows = self.columns = self.most_cells = 0
        self.errors: dict[tuple[int, int], str] = {}  # their names, by row and column from 0

    def add(self, row: int, column: int, count: int = 1) -> None:
        """So many more are filled, up to this row and column."""
        self.most_cells += count
        if row >= self.rows or column >= self.columns:
            self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
            limits.check_extent(self.source, self.rows, self.columns)

    def add_error(self, row: int, column: int, error: str | int) -> None:
        """By its text, or by the byte that the binary formats have for it."""
        name = cells.ERROR_NAMES.get(2000 + error) if isinstance(error, int) else error
        self.errors[row, column] = cells.error_name(name) or cells.UNKNOWN_ERROR

    def is_emptier_than(self, one_cell_in: int) -> bool:
        return self.rows * self.columns > max(limits.LARGE_EXTENT, one_cell_in * self.most_cells)

    def check_density(self) -> None:
        if self.is_emptier_than(limits.ALL_BUT_EMPTY):
            raise InputError(
                f"{self.source} is nearly empty, yet reaches to row {self.rows:,} and column "
                f"{self.columns:,}. Delete the stray cells far from the table: Ctrl+End goes there."
            )


class _Xlsx:
    def __init__(self, package: zipfile.ZipFile) -> None:
        self.package = package
        top_parts = _related_parts(package, "").values()
        main = next(part for part in top_parts if "workbook" in part.lower())
        workbook, parts = ElementTree.fromstring(package.read(main)), _related_parts(package, main)
        properties = workbook.find("{*}workbookPr")
        self.date1904 = properties is not None and properties.get("date1904") in ("1", "true")
        self.parts = [
            parts.get(value, "")
            for sheet in workbook.iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        ]

    def scan(self, sheet: int, source: str) -> _Scan:
        """Searches the bytes, which is quick, and parses only the stretches that give cause."""
        scan = _Scan(source)
        parser = _XlsxCells(scan).parser
        with self.package.open(self.parts[sheet]) as part:
            for chunk in _whole_rows(part):
                end = max(chunk.rfind(b"v>"), chunk.rfind(b"is>"), 0)
                last_filled = _FILLED_ROW.match(chunk, max(chunk.rfind(b' r="', 0, end), 0))
                # The first stretch opens the document. One with no addresses must be counted.
                must_count = not (scan.rows and last_filled)
                if must_count or _ERROR_TYPE.search(chunk) or _NO_RESULT.search(chunk):
                    parser.Parse(chunk)
                columns = {b"Z", *_FILLED_BEYOND_Z.findall(chunk)}
                last_column = max(_column_at(letters.decode()) for letters in columns)
                last_row = int(last_filled[1]) - 1 if last_filled else 0
                scan.add(last_row, last_column, len(chunk) // len("<c><v>1</v></c>"))
        return scan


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

    def __init__(self, scan: _Scan) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.CharacterDataHandler = self._start, self._text
        self._scan = scan
        self._row = self._column = -1
        self._tag = self._type = ""

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._tag = name.rpartition(":")[2]
        if self._tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif self._tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = _column_at(letters) if letters else self._column + 1
            self._type = attributes.get("t", "")
        elif self._tag == "f" and self._type not in ("str", "inlineStr") and name != "xm:f":
            self._scan.errors[self._row, self._column] = cells.UNCALCULATED

    def _text(self, text: str) -> None:
        if self._tag in ("v", "t") and text.strip():
            self._scan.add(self._row, self._column, count=0)  # they are counted by their bytes
            self._scan.errors.pop((self._row, self._column), None)
            if self._type == "e":
                self._scan.add_error(self._row, self._column, text)


def _without_stray_cells(package: zipfile.ZipFile, part: str) -> tuple[bytes, list[str]]:
    """A copy without the few cells far from a sheet's table, and their addresses.

    Calamine fills the whole rectangle around the cells, which for one "x" in the last row of a
    sheet takes gigabytes.
    """
    xml, file = package.read(part), io.BytesIO()
    filled = _FILLED_CELL.finditer(xml)
    found = ((int(cell[3]) - 1, _column_at(cell[2].decode()), *cell.span()) for cell in filled)
    rows, columns, starts, ends = np.fromiter(found, (np.intp, 4)).T
    stray = np.flatnonzero(_past_a_gap(rows, _FAR_ROWS) | _past_a_gap(columns, _FAR_COLUMNS))
    kept = b"".join(xml[span] for span in map(slice, [0, *ends[stray]], [*starts[stray], None]))
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in package.namelist():
            copy.writestr(name, kept if name == part else package.read(name))
    return file.getvalue(), [xl_rowcol_to_cell(int(rows[at]), int(columns[at])) for at in stray]


def _past_a_gap(places: Ints, gap: int) -> Bools:
    last = np.sort(places)[-_MOST_STRAYS - 1 :]
    before_gaps = last[:-1][np.diff(last) > gap]
    return places > before_gaps[0] if len(before_gaps) else np.zeros(len(places), dtype=bool)


@cache
def _column_at(letters: str) -> int:
    """From 0, so C is 2."""
    return int(xl_cell_to_rowcol(f"{letters}1")[1])


def _related_parts(package: zipfile.ZipFile, part: str) -> dict[str, str]:
    """The parts that an Office part refers to, by the id of the relationship."""
    folder, file = posixpath.split(part)
    listing = ElementTree.fromstring(package.read(posixpath.join(folder, "_rels", f"{file}.rels")))
    names = {name.lower().replace("\\", "/"): name for name in package.namelist()}
    paths = {
        link.attrib["Id"]: posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
        for link in listing
    }
    return {key: names.get(path.lstrip("/").lower(), path) for key, path in paths.items()}


class _Ods:
    """All sheets are in one part, which calamine reads as it opens the file."""

    date1904 = False

    def __init__(self, package: zipfile.ZipFile, name: str) -> None:
        self._name = name
        self._scans: list[_Scan] = []
        self._rows = self._columns = range(0)  # that the current element stands for
        self._in_error = False
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
        with package.open("content.xml") as part:
            parser.ParseFile(part)

    def scan(self, sheet: int, source: str) -> _Scan:
        return self._scans[sheet]

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table:table":
            self._scans.append(_Scan(f"{self._name}, sheet {attributes['table:name']}"))
            self._rows = range(0)
        elif name == "table:table-row":
            stop = self._rows.stop + int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._columns = range(self._rows.stop, stop), range(0)
        elif name in ("table:table-cell", "table:covered-table-cell"):
            stop = self._columns.stop + int(attributes.get("table:number-columns-repeated", 1))
            self._columns = range(self._columns.stop, stop)
            self._in_error = attributes.get("calcext:value-type") == "error"
            if "office:value-type" in attributes or "table:formula" in attributes:
                count = len(self._rows) * len(self._columns)
                self._scans[-1].add(self._rows.stop - 1, stop - 1, count)
                self._scans[-1].check_density()

    def _text(self, text: str) -> None:
        if self._in_error and text.strip():
            for row, column in product(self._rows, self._columns):
                self._scans[-1].add_error(row, column, text)


class _Xls:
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

    def scan(self, sheet: int, source: str) -> _Scan:
        scan = _Scan(source)
        for kind, body in self._records(self._offsets[sheet]):
            if kind in _XLS_CELLS:
                row, column = struct.unpack_from("<HH", body)
                scan.add(row, column, len(body) // _XLS_SMALLEST_CELL)
            if kind == _BOOL_ERR and body[7] == 1:
                scan.add_error(row, column, body[6])
            elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
                scan.add_error(row, column, body[8])
        return scan

    def _records(self, offset: int) -> Iterator[tuple[int, bytes]]:
        kind = None
        while kind != _EOF:
            kind, size = struct.unpack_from("<HH", self._stream, offset)
            offset += 4 + size
            yield kind, self._stream[offset - size : offset]


class _Xlsb:
    def __init__(self, package: zipfile.ZipFile) -> None:
        self._package = package
        parts = _related_parts(package, "xl/workbook.bin")
        self.date1904 = False
        self._parts: list[str] = []
        for kind, body in _xlsb_records(package.read("xl/workbook.bin")):
            if kind == _PROPERTIES:
                self.date1904 = bool(body[0] & 1)
            elif kind == _SHEET:
                length = int.from_bytes(body[8:12], "little")
                self._parts.append(parts.get(body[12 : 12 + 2 * length].decode("utf-16-le"), ""))

    def scan(self, sheet: int, source: str) -> _Scan:
        scan, row = _Scan(source), 0
        for kind, body in _xlsb_records(self._package.read(self._parts[sheet])):
            if kind == _ROW:
                row = int.from_bytes(body[:4], "little")
            elif 2 <= kind <= _FORMULA_ERROR:
                column = int.from_bytes(body[:4], "little")
                scan.add(row, column)
                if kind in (_CELL_ERROR, _FORMULA_ERROR):
                    scan.add_error(row, column, body[8])
        return scan


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    stream = io.BytesIO(data)
    while stream.tell() < len(data):
        kind, size = _seven_bit_number(stream), _seven_bit_number(stream)
        yield kind, stream.read(size)


def _seven_bit_number(stream: IO[bytes]) -> int:
    """The lowest bits come first. The top bit of each byte says that another follows."""
    (byte,) = stream.read(1)
    return byte if byte < 0x80 else byte - 0x80 + (_seven_bit_number(stream) << 7)
