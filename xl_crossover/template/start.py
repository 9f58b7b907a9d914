"""The Start sheet: where the answers are, the routine that leads to them, and the idea."""

from dataclasses import replace

from xl_crossover import layout
from xl_crossover.template import functions_sheet, one_sku
from xl_crossover.template.page import ASIDE, BOX, PARAGRAPH, RULE, Page
from xl_crossover.template.sample import Grid
from xl_crossover.template.stored_formulas import Formula, call, first_that_holds, whole_sheet
from xl_crossover.template.workings import Workings, crossing_chart
from xl_crossover.writing.sheets import Style, styles

SHEET = "Start"
WIDTHS = [2, 5, 22, 38, 12, 3, 50, 20]

_IDEA = (
    "When a later order can overtake an earlier one, early deliveries make up for late ones."
    " The textbook safety stock ignores that, and holds too much. A supplier who ships in sequence"
    " gives no such help, and may need more. The plan reads from your dates which kind you have."
)
_ANSWERS = {
    layout.ORDER_NOW.name: "What to order today and why, what to chase, and what is surplus.",
    one_sku.SHEET: "Any SKU's demand, its forecast, its stock to come, and its supplier.",
    layout.SUMMARY.name: "The track record: how these levels would have done over the past year.",
    layout.SUPPLIERS.name: "Who is slow or erratic, and how much stock that costs.",
    layout.PLAN.name: "Each SKU's level. It is for now: recompute before each order.",
    functions_sheet.SHEET: "Formulas for your own sheets.",
}
# Each step's title, its text, and the sheet on which it starts.
_STEPS = (
    (
        "Clear the sample",
        "On Orders, Demand and SKUs, click the corner left of column A and press Delete."
        " Clear each export in the same way before you paste a newer one.",
        layout.ORDERS_SHEET,
    ),
    (
        "Paste",
        "Paste your order lines, sales and item list into A1 of those sheets, with their own"
        " headings. Orders alone will do, or items with lead times. Add the stock to get an order.",
        layout.ORDERS_SHEET,
    ),
    (
        "Recompute",
        "On Settings, give the service level and the days between your orders. Then press"
        " Recompute SKU list, on the Crossover tab or menu.",
        layout.SETTINGS_SHEET,
    ),
    (
        "Check the Mapping",
        "It shows how each column was read, with any question first. Answer or correct it there,"
        " and recompute. Your answers stay for the next export.",
        layout.MAPPING.name,
    ),
    (
        "Work on the order",
        "Read each line's reason, and type Your quantity where you know better. Enter promotions"
        " and your own forecasts on Adjustments, and recompute.",
        layout.ORDER_NOW.name,
    ),
    (
        "Export",
        "Press Save order lines to get a file for your ERP, or print a page per supplier.",
        layout.ORDER_NOW.name,
    ),
)
_NO_BUTTON = (
    "No Crossover tab or menu? Install it with install.ps1 on Windows, or with xl-crossover install"
    " for LibreOffice. Or save, and run: xl-crossover plan this-workbook.xlsx -o plan.xlsx"
)
# The weeks of order and receipt in the drawing.
_IN_TURN = [(1, 3), (3, 5), (4, 6), (6, 9)]
_OVERTAKEN = [(2, 8), (5, 10)]
_LINK = Style(bold=True, colour=styles.TEAL)


def fill(page: Page, workings: Workings, tables: dict[str, Grid]) -> None:
    for row, height in {1: 36, 2: 20, 3: 6, 11: 33, 19: 12, 20: 22, 21: 66, 22: 32}.items():
        page.sheet.set_row(row - 1, height)
    title = "How much stock should you hold, and what should you order?"
    page.put("B1", title, replace(styles.TITLE, size=22))
    page.put("B2:H2", _leftover_check(tables), styles.REMARK)
    page.highlight("B2:H2", 'LEFT($B$2,6)="Sample"', font_color=styles.ORANGE, bold=True)
    _steps(page)
    _answers(page)
    _idea(page, workings)
    page.sheet.fit_to_pages(1, 1)


def _leftover_check(tables: dict[str, Grid]) -> Formula:
    """Says whether the sample is still there, alone or below the planner's own rows."""
    columns = [f"INDEX({whole_sheet(sheet)},0,1)" for sheet in tables]
    counts = "+".join(f'COUNTIF({column},"{layout.SAMPLE_PREFIX}*")' for column in columns)
    rows = sum(len(grid) - 1 for grid in tables.values())
    sample = Formula(f"({counts})", rows)
    lines = Formula(f"COUNTA({','.join(columns)})", rows + len(tables)) - len(tables)
    mixed = f"Sample rows ({layout.SAMPLE_PREFIX}...) are left among yours. Delete them first."
    cases = [(sample.equals(0), "No sample rows are left."), (lines > sample, mixed)]
    only_sample = "The workbook holds a made-up company. Every figure in it is invented."
    return first_that_holds(cases, only_sample)


def _steps(page: Page) -> None:
    page.put("B4", "The routine", styles.SECTION)
    number = Style("0", bold=True, size=16, colour=styles.WHITE, fill=styles.TEAL)
    for step, (title, text, sheet) in enumerate(_STEPS, start=1):
        row = 4 + step
        page.sheet.set_row(row - 1, 33)
        page.put(f"B{row}", step, number, align="center", bottom=2, bottom_color=styles.WHITE)
        page.put(f"C{row}", title, styles.SECTION, indent=1, **RULE)
        page.put(f"D{row}:G{row}", text, PARAGRAPH, **RULE)
        _link(page, f"H{row}", sheet, f"Go to {sheet}")
    page.put("B11:H11", _NO_BUTTON, ASIDE)


def _answers(page: Page) -> None:
    page.put("B12", "The answers", styles.SECTION)
    for row, (sheet, text) in enumerate(_ANSWERS.items(), start=13):
        page.sheet.set_row(row - 1, 19)
        page.put(f"B{row}", None, **RULE)
        _link(page, f"C{row}", sheet, sheet)
        page.put(f"D{row}:G{row}", text, **RULE)
    page.put("H13", "Yellow: you fill it in", styles.to_type_in(styles.TEXT), indent=1, **BOX)
    page.put("H14", "Green: the answer", styles.highlighted(styles.TEXT), indent=1, **BOX)


def _idea(page: Page, workings: Workings) -> None:
    page.put("B20", "The idea", styles.SECTION)
    page.put("B21:E21", _IDEA, PARAGRAPH, valign="top")
    case = "An example: 10 units a week, 95% service, a lead time of 6 weeks give or take 4"
    page.put("B22:D22", case, styles.HEADING)
    page.put("E22", "Base stock", styles.NUMBER_HEADING)
    model = (call("MEAN_SD", 6, 4), 10, 0.95)
    levels = (
        ("The textbook formula says", call("BASESTOCK_NORMAL", *model, 1, "ltd")),
        ("If orders cross freely, this is enough", call("BASESTOCK_EXACT", *model)),
        ("If they never cross, you need about", call("BASESTOCK_NB", *model, 1, "ltd")),
    )
    for row, (label, level) in enumerate(levels, start=23):
        page.sheet.set_row(row - 1, 20)
        page.put(f"B{row}:D{row}", label, **RULE)
        page.put(f"E{row}", level.value, replace(styles.number(), bold=True), **RULE)

    workings.start_block("Drawing on the Start sheet")
    in_turn, overtaken = (
        [(ordered, 1, received, 0) for ordered, received in weeks]
        for weeks in (_IN_TURN, _OVERTAKEN)
    )
    chart = crossing_chart(workings, "Orders that cross", in_turn, overtaken, '"Week "0')
    chart.set_size({"width": 498, "height": 238})
    page.sheet.insert_chart("G20", chart)


def _link(page: Page, cell: str, sheet: str, text: str) -> None:
    look = page.book.format(_LINK, underline=1, indent=1, **RULE)
    page.sheet.write_url(cell, f"internal:'{sheet}'!A1", look, text)
