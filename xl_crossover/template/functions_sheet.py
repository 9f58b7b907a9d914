"""The Functions sheet: histories to type over, then a working example of every function."""

import math
from dataclasses import replace
from itertools import zip_longest

from xl_crossover import udfs
from xl_crossover.template.page import ASIDE, BOX, PARAGRAPH, RULE, SHARE, Page
from xl_crossover.template.stored_formulas import Formula, call
from xl_crossover.udfs.declaration import Example
from xl_crossover.udfs.functions.paper import LEAD_WEEKS, WEEKLY_DEMAND
from xl_crossover.writing.sheets import Style, styles
from xl_crossover.writing.xlsx import Book

SHEET = "Functions"
_INPUT = styles.to_type_in(styles.number(styles.GENERAL))
_TARGET = styles.to_type_in(styles.number(SHARE))
_RESULT = styles.highlighted(styles.number("#,##0.00"))
_LEVEL = styles.highlighted(styles.number(styles.GENERAL))
_FORMULA = Style(size=10, colour=styles.GREY, wrap=True)

# Each one's demand and lead times.
_SKUS: dict[str, tuple[int, list[int | None]]] = {
    "Steady supplier": (20, [4, 4, 5, 4, 4, 3, 4, 4]),
    "Erratic supplier": (20, [1, 7, 2, 9, 3, 1, 6, 3]),
    "Short history": (5, [2, 6, 3, 5, None, None, None, None]),
}


def add_functions(book: Book) -> None:
    page = Page(book, SHEET, [24, 17, *[11] * 10, 24])
    page.heading(
        "Worksheet functions",
        "Every result is a live formula. Type over the yellow cells, or copy a formula into a"
        " workbook of your own. All figures are made up; a number like 45663 is a date.",
    )
    page.sheet.freeze_panes(2, 0)
    _typed_history(page)
    _sku_per_row(page)
    page.put("A25", "Every function", styles.SECTION)
    for cells, heading in (("A26", "Function"), ("B26:F26", "Question"), ("G26:L26", "Formula")):
        page.put(cells, heading, styles.HEADING)
    page.put("M26", "Answer", styles.NUMBER_HEADING)
    for row, (name, declaration) in enumerate(udfs.DECLARATIONS.items(), start=27):
        _example(page, row, name, declaration.example)


def _typed_history(page: Page) -> None:
    page.put("A4", "A history typed in a column", styles.SECTION)
    page.put("A5", "Lead times, in weeks", styles.NUMBER_HEADING)
    page.put("B5", "Demand per week", styles.NUMBER_HEADING)
    for row, lead_time, demand in zip_longest(range(6, 16), LEAD_WEEKS, WEEKLY_DEMAND):
        page.put(f"A{row}", lead_time, _INPUT, **BOX)
        page.put(f"B{row}", demand, _INPUT, **BOX)
    lead_times = Formula("A6:A15", LEAD_WEEKS)
    model = (lead_times, Formula("B6:B15", WEEKLY_DEMAND))
    target = Formula("H6", 0.95)
    page.put("E5:H5", "If lead times are independent", styles.HEADING)
    page.put("I5:M5", "Formula", styles.HEADING, indent=1)
    page.put("E6:G6", "Service level", **RULE)
    page.put(target.text, target.value, _TARGET, **BOX)
    results = (
        ("Spread of orders outstanding, σN", call("SIGMA_N", lead_times), _RESULT),
        ("Shortfall, mean", call("SHORTFALL_MEAN", *model), _RESULT),
        ("Shortfall, sd", call("SHORTFALL_SD", *model), _RESULT),
        ("Best base stock", call("BASESTOCK_EXACT", *model, target), _LEVEL),
        ("Its quick approximation", call("BASESTOCK_NB", *model, target), _LEVEL),
        ("Textbook base stock", call("BASESTOCK_NORMAL", *model, target, 1, "ltd"), _LEVEL),
    )
    for row, (label, formula, style) in enumerate(results, start=7):
        page.put(f"E{row}:G{row}", label, **RULE)
        page.put(f"H{row}", formula, style, **RULE)
        page.put(f"I{row}:M{row}", formula.as_typed, _FORMULA, indent=1, **RULE)
    advice = (
        "Blank cells are skipped. For a longer history, insert rows above the last yellow one."
        " If you have order and receipt dates, use BASESTOCK: it does not assume independence."
    )
    page.put("E14:M15", advice, ASIDE)


def _sku_per_row(page: Page) -> None:
    page.put("A17", "One SKU per row", styles.SECTION)
    page.put("A18", "SKU", styles.HEADING)
    page.put("B18:I18", "Lead times, in weeks", styles.HEADING)
    for column, heading in zip("JKLM", ("Demand", "Service", "σN", "Base stock"), strict=True):
        page.put(f"{column}18", heading, styles.NUMBER_HEADING)
    for row, (sku, (demand, lead_times)) in enumerate(_SKUS.items(), start=19):
        page.put(f"A{row}", sku, styles.to_type_in(styles.TEXT), **BOX)
        for column, value in zip("BCDEFGHIJ", [*lead_times, demand], strict=True):
            page.put(f"{column}{row}", value, _INPUT, **BOX)
        page.put(f"K{row}", 0.95, _TARGET, **BOX)
        history = Formula(f"B{row}:I{row}", [lead_times])
        level = call("BASESTOCK_NB", history, Formula(f"J{row}", demand), Formula(f"K{row}", 0.95))
        page.put(f"L{row}", call("SIGMA_N", history), _RESULT, **RULE)
        page.put(f"M{row}", level, _LEVEL, **RULE)
    how = (
        "These formulas are filled down. One formula can give all the levels, too:"
        " =BASESTOCK_NB(B19:I21, J19:J21, K19:K21). Where formulas do not spill, select three"
        " cells and enter it with Ctrl+Shift+Enter."
    )
    page.put("A23:M24", how, ASIDE, valign="top")


def _example(page: Page, row: int, name: str, example: Example) -> None:
    formula = call(example.call.name, *example.call.arguments)
    if example.cell:
        down, across = example.cell
        formula = Formula(f"INDEX({formula},{down},{across})", formula.rows[down - 1][across - 1])
    lines = max(math.ceil(len(example.question) / 64), math.ceil(len(formula.as_typed) / 62))
    page.sheet.set_row(row - 1, 15 * lines + 6)
    page.put(f"A{row}", name, Style(bold=True), **RULE)
    page.put(f"B{row}:F{row}", example.question, PARAGRAPH, **RULE)
    page.put(f"G{row}:L{row}", formula.as_typed, _FORMULA, **RULE)
    whole = isinstance(formula.value, str) or formula.value % 1 == 0
    answer = _LEVEL if whole else replace(_RESULT, number_format="#,##0.000")
    page.put(f"M{row}", formula, answer, **RULE)
