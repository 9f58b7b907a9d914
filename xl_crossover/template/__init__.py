"""The template workbook, built by code: the sample, its plan, and the sheets that explain them."""

from datetime import datetime, time
from pathlib import Path

from xl_crossover import layout, udfs
from xl_crossover.errors import InputError
from xl_crossover.planning import make_plan
from xl_crossover.reading.sources import read_sheets
from xl_crossover.template import one_sku, start
from xl_crossover.template.functions_sheet import add_functions
from xl_crossover.template.inputs import PRESET, add_settings, add_table
from xl_crossover.template.link import linked
from xl_crossover.template.page import Page
from xl_crossover.template.sample import EXPORT_DAY, input_tables
from xl_crossover.template.workings import Workings
from xl_crossover.writing.atomic import replacing
from xl_crossover.writing.sheets import styles
from xl_crossover.writing.sheets.one_sku_data import one_sku_data_sheet
from xl_crossover.writing.sheets.planners_sheets import adjustments_sheet
from xl_crossover.writing.sheets.results import result_sheets
from xl_crossover.writing.xlsx import Book


def build_template(path: Path, addin: Path | None = None) -> None:
    """Write the template, its formulas linked to `addin` or else to the one in XLSTART."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"Cannot write {path}: the name must end in .xlsx.")
    with replacing(path) as temporary:
        link = addin.absolute() if addin else None
        temporary.write_bytes(linked(_workbook(), udfs.DECLARATIONS, link))


def _workbook() -> bytes:
    tables = input_tables()
    plan = make_plan(read_sheets(tables, PRESET))

    book = Book()
    # The cached values must stand where the add-in is absent, and in Protected View.
    book.workbook.calc_on_load = False
    book.workbook.set_calc_mode("auto", calc_id=191029)
    created = datetime.combine(EXPORT_DAY, time())
    book.workbook.set_properties({"title": "Stock plan", "created": created})

    # Sheets stand in the order in which they are added. Two are filled once Workings exists.
    start_page = Page(book, start.SHEET, start.WIDTHS)
    add_settings(book)
    for name, grid in tables.items():
        add_table(book, name, grid)
    book.add_result_sheet(adjustments_sheet())
    results = {sheet.name: sheet for sheet in result_sheets(plan)}
    for sheet in results.values():
        book.add_result_sheet(sheet)
    one_sku_page = Page(book, one_sku.SHEET, one_sku.WIDTHS, styles.TEAL)
    add_functions(book)
    workings, data = Workings(book), one_sku_data_sheet(plan)
    book.add_result_sheet(data).set_tab_color(styles.GREY)
    one_sku.fill(one_sku_page, workings, results[layout.PLAN.name], data)
    start.fill(start_page, workings, tables)
    return book.close()
