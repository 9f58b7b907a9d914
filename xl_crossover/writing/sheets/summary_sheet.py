"""The Summary sheet.

Each part takes the same cells for every plan, so that a chart made earlier stays true, and all that
varies in length comes last. A Summary of format version 1 keeps its rows 4 to 33 for good, even the
sums of units that a new one does not show.
"""

import re
from collections.abc import Sequence
from statistics import median
from typing import Any

from xl_crossover import layout
from xl_crossover.planning.plan import (
    COLUMNS,
    CONFIDENCE,
    CROSSING,
    CURVE_RATES,
    Plan,
    TradeOff,
    numbers,
)
from xl_crossover.settings import SETTINGS
from xl_crossover.wording import counted
from xl_crossover.writing import headlines, sheets
from xl_crossover.writing.headlines import METHOD_NAMES, Change, worth
from xl_crossover.writing.labels import cut, sku_labels
from xl_crossover.writing.sheets import Chart, Destination, Series, Sheet, Style, styles

# Nine columns, as in format version 1: the user may have cells right of them.
_WIDTHS = [28, *[14] * 8]
_BLANKS = (None, None, None)
# A sentence cannot follow the reader's own marks as a cell does, and 1,200 may be read as 1.2.
_THOUSANDS_MARK = re.compile(r"(?<=\d),(?=\d{3})")

_LONGEST_BAR = 15  # characters
# The labels of the bars stand clear of the table, and inside the chart that covers them.
_INDENT = " " * 10
_HOW_TO_READ_THE_RECORD = (
    "Service is the share of review periods with no shortage before their delivery, or the fill"
    " rate if that is the target. Cost weighs stock and shortage as each SKU's target does."
)

_LARGEST_CHANGES, _LABEL_WIDTH = 10, 48
# Their chart runs on beside the tables of _GROUPINGS.
_CHART_ROWS = 24
# The columns of the plan by which SKUs are counted: the title of the table, and its groups.
_GROUPINGS = {
    "crossing": ("Do the orders cross?", CROSSING),
    "confidence": ("How far can the levels be trusted?", CONFIDENCE),
}

_MARKS = (METHOD_NAMES["ours"], "One target for all", METHOD_NAMES["current"])
_LOSER_COLUMNS = {
    "SKU": "text",
    "Reorder point": "units",
    "With one target": "units",
    "Fill rate": "percent",
    "Fill rate with one": "percent",
    "Sales hit a year": "money",
}
_HOW_TO_READ_THE_TRADE_OFF = (
    "Expected figures. Dear, slow items get less stock, so the fill rate by value can be far below"
    " that of lines."
)
_HOW_TO_SWITCH_ON = (
    f"To see what a point of service costs, give a {SETTINGS['line_fill_rate'].label} or a"
    f" {SETTINGS['stock_budget'].label} on {layout.SETTINGS_SHEET}. Both need unit costs."
)


def summary_sheet(plan: Plan, destination: Destination) -> Sheet:
    version = destination.version_of(layout.SUMMARY)
    sheet = Sheet(layout.SUMMARY.name, [*_WIDTHS], is_report=True)
    sheet.level_decimals = styles.decimals_for(plan.columns["base_stock"])
    _add_headlines(sheet, plan, version)
    if version == 1:
        _add_changes(sheet, plan, with_sums_of_units=True)
        sheet.add_line()
        _add_track_record(sheet, plan, destination)
    else:
        sheet.landmark_rows.append(sheet.next_row)
        _add_track_record(sheet, plan, destination)
        sheet.add_line()
        _add_changes(sheet, plan, with_sums_of_units=False)
    if plan.trade_off or version > 2:
        _add_trade_off(sheet, plan)
    if plan.trade_off:
        _add_losers(sheet, plan, plan.trade_off)
    _add_texts(sheet, plan, destination)
    sheet.stamp(version)
    return sheet


def _add_headlines(sheet: Sheet, plan: Plan, version: int) -> None:
    planned = headlines.planned_and_left_out(plan)
    if version == 1:
        headline = f"{planned} Track record, in full further down: {plan.track_record.verdict}"
    else:
        headline = f"{headlines.order_count(plan, plan.actions.purchases)} {planned}"
    lead = f"Read the {counted(len(plan.warnings), 'warning')} further down. "
    alert = lead + cut(plan.warnings[0], sheets.LINE_LENGTH - len(lead)) if plan.warnings else None
    sheet.add_line(layout.SUMMARY.title, styles.TITLE)
    sheet.add_line(_THOUSANDS_MARK.sub("", headline))
    sheet.add_line(alert, styles.WARNING)


def _add_track_record(sheet: Sheet, plan: Plan, destination: Destination) -> None:
    """How the levels would have done, and what there is to do today."""
    record = plan.track_record
    sheet.add_line(layout.TRACK_RECORD_HEADING, styles.SECTION)
    _add_in_two_lines(sheet, record.verdict, styles.STRONG)
    top = sheet.next_row
    _add_outcomes(sheet, plan)
    sheet.add_line()
    _add_things_to_do(sheet, plan)
    if record.outcomes:
        rows = range(top + 1, top + 1 + len(METHOD_NAMES))
        bars = Series((top, sheets.CHART_COLUMN), rows, x_column=sheets.CHART_COLUMN, y_column=3)
        about = "The stock that each way of setting levels would have held, and its service"
        sheet.charts.append(Chart("bars", [bars], range(top, sheet.next_row), about))
    sheet.add_line()
    order_now, levels = destination.name_of(layout.ORDER_NOW), destination.name_of(layout.PLAN)
    where_to_look = f"See '{order_now}' for the orders and '{levels}' for the levels."
    sheet.add_line(f"{headlines.FOR_NOW} {where_to_look}")
    _add_in_two_lines(sheet, record.method, styles.REMARK)


def _add_in_two_lines(sheet: Sheet, text: str, style: Style) -> None:
    """The second takes all that is left, however long."""
    first, *rest = [line.strip() for line in sheets.wrapped(text)] or [""]
    sheet.add_line(first, style)
    sheet.add_line(" ".join(rest), style)


def _add_outcomes(sheet: Sheet, plan: Plan) -> None:
    """Beside the figures are bars made of text, since a sheet that the ribbon adds has no chart."""
    record = plan.track_record
    rows: dict[str, Any] = {name: [title, *[None] * 7] for name, title in METHOD_NAMES.items()}
    largest = max((outcome.stock for outcome in record.outcomes), default=0)
    for name, service, stock, cost in record.outcomes:
        # The label has the service, for less stock is no gain if it serves worse.
        label = f"{_INDENT}{METHOD_NAMES[name]}: {service:.0%} service"
        bar = "\N{FULL BLOCK}" * (round(_LONGEST_BAR * stock / largest) if largest > 0 else 0)
        rows[name][1:] = service, stock, cost, label, None, None, bar
    columns = {
        "Levels": "text",
        "Service": "share",
        record.stock_heading: "money" if record.in_money else "days",
        "Cost vs textbook": "percent",
    }
    column_styles = sheet.add_headings(columns, list(rows.values()))
    title = f"Average stock on hand, in {'money' if record.in_money else 'days of demand'}"
    title = title if record.outcomes else "No track record yet"
    sheet.put(len(sheet.rows), sheets.CHART_COLUMN, _INDENT + title, styles.SECTION)
    for name, row in rows.items():
        bar_style = Style(colour=styles.TEAL if name == "ours" else styles.GREY)
        sheet.add_rows([row], [*column_styles, styles.TEXT, styles.TEXT, styles.TEXT, bar_style])
    sheet.add_rows([["Your target", record.target]], [styles.REMARK, column_styles[1]])


def _add_things_to_do(sheet: Sheet, plan: Plan) -> None:
    actions, absent = plan.actions, Style(align="right", colour=styles.GREY)
    columns = {"Today": "text", "How many": "count", "Value": "price"}
    *label_and_count, _ = sheet.add_headings(columns, [])
    for label, count, total in (
        ("SKUs to order", len(actions.purchases), worth(actions.purchases)),
        ("Overdue lines to chase", len(actions.overdue), worth([])),
        ("SKUs far above the level", len(actions.surpluses), worth(actions.surpluses)),
    ):
        style = styles.of_total("price", is_partial=total.skus_without_cost > 0)
        if not actions.skus_with_stock:
            sheet.add_rows([[label, "no stock figures"]], [styles.TEXT, absent])
        elif len(total.by_currency) > 1:
            sheet.add_rows([[label, count, "mixed currency"]], [*label_and_count, absent])
        else:
            sheet.add_rows([[label, count, total.known]], [*label_and_count, style])
            sheet.widen_for(3, total.known, style)


def _add_changes(sheet: Sheet, plan: Plan, with_sums_of_units: bool) -> None:
    """How the recommended levels differ from the textbook's and today's."""
    rows: list[list[Any]] = []
    for baseline, name in headlines.BASELINES.items():
        levels, money = headlines.changes(plan, baseline)
        counts = [levels.lower, levels.higher] if levels.skus else [None] * 2
        of_levels = _sums(levels) if with_sums_of_units else counts
        rows.append([f"Against {name}", levels.skus, *of_levels, money.skus, *_sums(money)])
    columns = {"In total": "text", "SKUs compared": "count"}
    if with_sums_of_units:
        columns |= dict.fromkeys(("Units freed", "Units needed", "Units freed, net"), "units")
    else:
        columns |= {"Level is lower": "count", "Level is higher": "count"}
    columns["SKUs with cost"] = "count"
    columns |= dict.fromkeys(("Money freed", "Money needed", "Money freed, net"), "money")
    sheet.add_line("What the recommended levels change", styles.SECTION)
    sheet.landmark_rows.append(sheet.next_row)
    sheet.add_table(columns, rows)
    _add_largest_changes(sheet, plan)
    _add_groups(sheet, plan, with_sums_of_units)


def _sums(change: Change) -> Sequence[float | None]:
    return (change.freed, change.needed, change.freed - change.needed) if change.skus else _BLANKS


def _add_largest_changes(sheet: Sheet, plan: Plan) -> None:
    units, money = headlines.changes(plan, "textbook")
    most_have_a_cost = 2 * money.skus > units.skus
    measure = "money_freed_vs_textbook" if most_have_a_cost else "units_freed_vs_textbook"
    keys = ("sku", measure, "base_stock", "textbook_base_stock")
    freed: dict[int, Any] = {at: value for at, value in enumerate(plan.columns[measure]) if value}
    largest = sorted(freed, key=lambda at: -abs(freed[at]))[:_LARGEST_CHANGES]
    largest.sort(key=lambda at: -freed[at])
    skus = {at: str(plan.columns["sku"][at]) for at in largest}
    labels = sku_labels(plan, skus.values(), _LABEL_WIDTH)
    rows = [[labels[skus[at]], *(plan.columns[key][at] for key in keys[1:])] for at in largest]
    rows += [[None] * len(keys)] * (_LARGEST_CHANGES - len(rows))

    sheet.add_section("Largest changes against the textbook")
    sheet.landmark_rows.append(len(sheet.rows))
    top = sheet.next_row
    sheet.add_table(_plan_columns(keys), rows)
    if largest:
        bars = Series((top, 2), range(top + 1, sheet.next_row), x_column=1, y_column=2)
        about = "The SKUs whose recommended level differs most from the textbook's"
        sheet.charts.append(Chart("signed bars", [bars], range(top, top + _CHART_ROWS), about))


def _add_groups(sheet: Sheet, plan: Plan, with_sums_of_units: bool) -> None:
    keys = "base_stock", "textbook_base_stock"
    last_columns = _plan_columns(keys) if with_sums_of_units else {"Typical vs textbook": "percent"}
    for key, (title, groups) in _GROUPINGS.items():
        skus: list[Any] = list(zip(*(plan.columns[name] for name in (key, *keys)), strict=True))
        rows: list[Any] = []
        for group in groups:
            pairs = [(ours, textbook) for own, ours, textbook in skus if own == group]
            ratios = [ours / textbook for ours, textbook in pairs if ours is not None and textbook]
            sums = [sum(numbers(pair[side] for pair in pairs)) for side in (0, 1)]
            last = sums if with_sums_of_units else [median(ratios) if ratios else None]
            rows.append((group.capitalize(), len(pairs), *last))
        sheet.add_section(title)
        sheet.landmark_rows.append(sheet.next_row)
        sheet.add_table(_plan_columns([key]) | {"SKUs": "count"} | last_columns, rows)


def _add_trade_off(sheet: Sheet, plan: Plan) -> None:
    """One target for the whole list: what it holds and fills, and the least stock for each rate."""
    trade_off, rate_and_value = plan.trade_off, {"Line fill rate": "share", "Stock value": "money"}
    sheet.add_section("One target for the whole list")
    sheet.add_line(_HOW_TO_READ_THE_TRADE_OFF if trade_off else _HOW_TO_SWITCH_ON, styles.REMARK)
    top = sheet.next_row
    holdings = (trade_off.ours, trade_off.one_target, trade_off.current) if trade_off else _BLANKS
    rows = [[name, *(held or _BLANKS)] for name, held in zip(_MARKS, holdings, strict=True)]
    sheet.add_table({"Levels": "text", **rate_and_value, "Fill by value": "share"}, rows)
    marks = {row: range(row, row + 1) for row in range(top + 1, sheet.next_row)}
    sheet.add_line()

    curve_top = sheet.next_row
    values = trade_off.curve if trade_off else [None] * len(CURVE_RATES)
    points = [(None, rate, value) for rate, value in zip(CURVE_RATES, values, strict=True)]
    sheet.add_table({"Least stock for each rate": "text", **rate_and_value}, points)
    # A recompute draws no chart, so a list that could be given a target gets it now.
    if numbers(plan.columns["money_freed_vs_textbook"]):
        spans = {curve_top: range(curve_top + 1, sheet.next_row), **marks}
        series = [Series((row, 1), span, x_column=2, y_column=3) for row, span in spans.items()]
        about = "The least stock value for each line fill rate, and where three plans lie"
        place = range(top, sheet.next_row)
        sheet.charts.append(Chart("stock against fill rate", series, place, about))


def _add_losers(sheet: Sheet, plan: Plan, trade_off: TradeOff) -> None:
    sheet.add_section("The SKUs that lose most, against one target for all")
    if not trade_off.losers:
        sheet.add_line("None is served worse.")
        return
    sheet.add_line(
        "Sales hit are those no longer filled from stock, at cost. Give a critical SKU a target of"
        " its own in the SKU list.",
        styles.REMARK,
    )
    labels = sku_labels(plan, (loser.sku for loser in trade_off.losers), sheets.WIDEST_NAME)
    rows = [loser._replace(sku=labels[loser.sku]) for loser in trade_off.losers]
    sheet.add_table(_LOSER_COLUMNS, rows)


def _add_texts(sheet: Sheet, plan: Plan, destination: Destination) -> None:
    how_to_read = [_HOW_TO_READ_THE_RECORD] if plan.track_record.outcomes else []
    left_out = [f"{counted(n, 'line')}: {reason}" for reason, n in headlines.count_left_out(plan)]
    mapping = f"See '{destination.name_of(layout.MAPPING)}' for each table, column and value."
    for title, texts, style in (
        ("Warnings", plan.warnings, styles.WARNING),
        ("True of the whole plan", plan.notes, styles.TEXT),
        ("How to read the track record", how_to_read, styles.REMARK),
        ("Lines left out", left_out, styles.TEXT),
        ("How the input was read", [mapping, *plan.reading_notes], styles.REMARK),
    ):
        if texts:
            sheet.add_section(title)
            sheet.add_paragraphs(texts, style)


def _plan_columns(keys: Sequence[str]) -> sheets.Columns:
    by_key = {column.key: column for column in COLUMNS}
    return {by_key[key].heading: by_key[key].kind for key in keys}
