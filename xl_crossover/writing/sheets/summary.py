"""The Summary sheet. All that varies in length comes last, so the chart's cells never move."""

import textwrap
from collections.abc import Sequence
from typing import Any

from xl_crossover import layout
from xl_crossover.planning.plan import COLUMNS, CONFIDENCE, CROSSING, Plan, Value
from xl_crossover.wording import counted
from xl_crossover.writing.sheets import styles
from xl_crossover.writing.sheets.number_formats import number_format
from xl_crossover.writing.sheets.sheet import Area, Chart, Sheet
from xl_crossover.writing.totals import (
    BASELINES,
    change,
    count_left_out,
    numbers,
    outcome,
    shortened,
)

BARS = 10
_NUMBER_WIDTH = 14
_NUMBER_COLUMNS = 8
_LINE_LENGTH = 160
_LABEL_LENGTH = 44
_COLUMNS = {column.key: column for column in COLUMNS}


def summary_sheet(plan: Plan) -> Sheet:
    sheet = Sheet(layout.SUMMARY.name, [28, *[_NUMBER_WIDTH] * _NUMBER_COLUMNS])
    sheet.add_line(layout.SUMMARY.title, styles.TITLE)
    sheet.add_line(outcome(plan))
    sheet.add_line(_alert(plan), styles.WARNING)
    _add_totals(sheet, plan)
    _add_largest_changes(sheet, plan)
    _add_groups(sheet, plan, "crossing", CROSSING, "Do the orders cross?")
    _add_groups(sheet, plan, "confidence", CONFIDENCE, "How far can the levels be trusted?")
    reasons = [f"{counted(count, 'line')}: {reason}" for reason, count in count_left_out(plan)]
    _add_paragraphs(sheet, "Warnings", plan.warnings, styles.WARNING)
    _add_paragraphs(sheet, "Lines left out", reasons, styles.TEXT)
    _add_paragraphs(sheet, "How the input was read", plan.notes, styles.REMARK)
    return sheet


def _alert(plan: Plan) -> str | None:
    if not plan.warnings:
        return None
    warnings = counted(len(plan.warnings), "warning")
    return f"Read the {warnings} at the foot of this sheet before you use these levels."


def _add_totals(sheet: Sheet, plan: Plan) -> None:
    rows: list[list[Value]] = []
    for baseline, name in BASELINES.items():
        row: list[Value] = [f"Against {name}"]
        for total in (change(plan, "units", baseline), change(plan, "money", baseline)):
            row += [*total, total.net] if total.skus else [0, None, None, None]
        rows.append(row)
    columns = [
        ("SKUs compared", "count"),
        *[(f"Units {word}", "units") for word in ("freed", "needed", "freed, net")],
        ("SKUs with cost", "count"),
        *[(f"Money {word}", "money") for word in ("freed", "needed", "freed, net")],
    ]
    sheet.add_line("What the recommended levels change", styles.SECTION)
    _add_table(sheet, plan, "In total", columns, rows)


def _add_largest_changes(sheet: Sheet, plan: Plan) -> None:
    units, money = change(plan, "units", "textbook"), change(plan, "money", "textbook")
    in_money = 2 * money.skus > units.skus
    measure = "money_freed_vs_textbook" if in_money else "units_freed_vs_textbook"
    keys = (measure, "base_stock", "textbook_base_stock")
    labels = map(_label, plan.columns["sku"], plan.columns["description"])
    every: list[Any] = list(zip(labels, *(plan.columns[key] for key in keys), strict=True))
    rows = sorted((row for row in every if row[1]), key=lambda row: -abs(row[1]))[:BARS]
    rows.sort(key=lambda row: -row[1])
    sheet.widths[0] = max([sheet.widths[0], *(len(row[0]) + 2 for row in rows)])

    sheet.add_line()
    sheet.add_line("Largest changes against the textbook", styles.SECTION)
    top = len(sheet.rows) + 1
    blank_rows = [[None] * (1 + len(keys))] * (BARS - len(rows))
    _add_table(sheet, plan, "SKU", _headings_and_kinds(keys), rows + blank_rows)
    sheet.chart = Chart(
        data=Area(top, 1, top + BARS, 2), place=Area(top, 5, top + 2 * BARS + 3, len(sheet.widths))
    )


def _label(sku: Value, description: Value) -> str:
    return shortened(f"{sku} {description}" if description else str(sku), _LABEL_LENGTH)


def _add_groups(sheet: Sheet, plan: Plan, key: str, groups: Sequence[str], title: str) -> None:
    rows: list[list[Value]] = []
    for group in groups:
        members = [at for at, value in enumerate(plan.columns[key]) if value == group]
        row: list[Value] = [group.capitalize(), len(members)]
        for total in ("base_stock", "textbook_base_stock"):
            row.append(sum(numbers(plan.columns[total][at] for at in members)))
        rows.append(row)
    columns = [("SKUs", "count"), *_headings_and_kinds(("base_stock", "textbook_base_stock"))]
    sheet.add_line()
    sheet.add_line(title, styles.SECTION)
    _add_table(sheet, plan, _COLUMNS[key].heading, columns, rows)


def _headings_and_kinds(keys: Sequence[str]) -> list[tuple[str, str]]:
    return [(_COLUMNS[key].heading, _COLUMNS[key].kind) for key in keys]


def _add_table(
    sheet: Sheet,
    plan: Plan,
    label: str,
    columns: list[tuple[str, str]],
    rows: Sequence[Sequence[Value]],
) -> None:
    """A column of labels, then numbers under the given (heading, kind) pairs."""
    headings = [label, *(heading for heading, _ in columns)]
    sheet.add_rows([headings], [styles.HEADING, *[styles.NUMBER_HEADING] * len(columns)])
    column_styles = [styles.TEXT]
    for at, (heading, kind) in enumerate(columns, start=1):
        values = [row[at] for row in rows]
        column_styles.append(styles.number(number_format(kind, values, plan)))
        texts = [heading, *(f"{value:,.2f}" for value in numbers(values))]
        sheet.widths[at] = max(sheet.widths[at], max(map(len, texts)) + 2)
    sheet.add_rows(rows, column_styles)


def _add_paragraphs(sheet: Sheet, title: str, texts: list[str], style: styles.Style) -> None:
    if not texts:
        return
    sheet.add_line()
    sheet.add_line(title, styles.SECTION)
    lines = [
        line
        for text in texts
        for line in textwrap.wrap(text, _LINE_LENGTH, subsequent_indent="   ")
    ]
    sheet.add_rows([[line] for line in lines], [style])
