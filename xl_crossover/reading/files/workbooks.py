"""Workbook files to sheets, through calamine."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from xl_crossover.errors import InputError
from xl_crossover.reading.files.scans import Ods, Xls, Xlsb, Xlsx
from xl_crossover.reading.files.sheet import Book, Sheet
from xl_crossover.reading.files.stray_cells import without_stray_cells
from xl_crossover.reading.limits import MAX_UNPACKED_BYTES, check_bytes, check_density, is_sparse
from xl_crossover.reading.report import Report
from xl_crossover.reading.values.cells import listed

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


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
                if found := without_stray_cells(scanner.package, scanner.parts[position]):
                    copy, addresses = found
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
