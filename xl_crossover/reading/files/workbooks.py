"""Workbook files to sheets, through calamine."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum
from xlsxwriter.utility import xl_rowcol_to_cell

from xl_crossover.arrays import Bools, Ints
from xl_crossover.errors import InputError
from xl_crossover.reading.files.scans import Ods, Xls, Xlsb, Xlsx, column_at
from xl_crossover.reading.files.sheet import Book, Sheet
from xl_crossover.reading.limits import MAX_UNPACKED_BYTES, check_bytes, check_density, is_sparse
from xl_crossover.reading.report import Report
from xl_crossover.reading.values.cells import listed

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_FILLED_CELL = re.compile(
    rb'<((?:\w+:)?c) [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>.*?</\1>', re.DOTALL
)
_MOST_STRAYS = 100
# A cell is far if more empty rows or columns than this lie before it.
_FAR_ROWS, _FAR_COLUMNS = 1_000, 20


def read_workbook(name: str, data: bytes, report: Report) -> Book:
    with _plain_failures(name):
        scanner = _scanner(name, data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def load(sheet_name: str) -> Sheet:
        source = f"{name}, sheet {sheet_name}"
        with _plain_failures(source):
            position = workbook.sheet_names.index(sheet_name)
            errors = scanner.errors(position, source)
            if isinstance(scanner, Xlsx) and is_sparse(*scanner.sizes[position]):
                copy, addresses = _without_stray_cells(scanner.package, scanner.parts[position])
                if addresses:
                    warning = f"cells far from all the others were not read: {listed(addresses)}."
                    report.warnings.append(f"{source}: {warning}")
                    return read_workbook(name, copy, report).load(sheet_name)
                check_density(source, *scanner.sizes[position])
            rows = workbook.get_sheet_by_name(sheet_name).to_python(skip_empty_area=False)
        for (row, column), error in errors.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = error
        return Sheet.of(source, rows, scanner.date1904)

    hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
    return Book(name, [sheet.name for sheet in sheets], load, hidden)


def _scanner(name: str, data: bytes) -> Xlsx | Xls | Xlsb | Ods:
    if not data.startswith(b"PK"):
        if _ENCRYPTED in data:
            raise PasswordError
        return Xls(data)
    package = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in package.infolist())
    check_bytes(name, unpacked, MAX_UNPACKED_BYTES, "unpacks to")
    parts = package.namelist()
    if "content.xml" in parts:
        return Ods(package, name)
    return Xlsb(package) if "xl/workbook.bin" in parts else Xlsx(package)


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


def _without_stray_cells(package: zipfile.ZipFile, part: str) -> tuple[bytes, list[str]]:
    """A copy without the few cells far from a sheet's table, and their addresses.

    Calamine fills the whole rectangle around the cells, which for one "x" in the last row of a
    sheet takes gigabytes.
    """
    xml, file = package.read(part), io.BytesIO()
    cells = _FILLED_CELL.finditer(xml)
    found = ((int(cell[3]) - 1, column_at(cell[2].decode()), *cell.span()) for cell in cells)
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
