"""Workbook files for tests, each made by a writer that is independent of the reader."""

import zipfile
from datetime import date

import xlsxwriter


def write_xlsx(path, sheets, **options):
    """A text that starts with # becomes a formula with that error as its result."""
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if cell in ("#N/A", "#DIV/0!"):
                        formula = "=NA()" if cell == "#N/A" else "=1/0"
                        sheet.write_formula(row, column, formula, None, cell)
                    elif cell is not None:
                        write = sheet.write_datetime if isinstance(cell, date) else sheet.write
                        write(row, column, cell)
    return path


def rewrite(path, part, change):
    """Passes one part of a zipped workbook through a function."""
    with zipfile.ZipFile(path) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        for name, data in (parts | {part: changed}).items():
            package.writestr(name, data)
    return path
