"""The plan for a terminal, the answer first. No text ends with a line break."""

import textwrap
import unicodedata
from collections.abc import Sequence

from xl_crossover.mapping_lines import MappingLine
from xl_crossover.planning.plan import Plan, Value
from xl_crossover.wording import counted, first_few
from xl_crossover.writing import headlines
from xl_crossover.writing.headlines import METHOD_NAMES, Worth, grouped, worth
from xl_crossover.writing.labels import cut, sku_labels

_LINE_WIDTH, _NAME_WIDTH, _SUPPLIER_WIDTH = 100, 42, 18
# With the rest of the answer and the account of the reading, these fill one screen.
_SHOWN_PURCHASES, _SHOWN_LEVELS = 5, 10
_VERY_SHORT_LIST = 3
# Of the columns or values that are read alike. The Mapping lists them all.
_SHOWN_ALIKE = 3
_IGNORED = "ignored"
_LEVEL_HEADINGS = {
    "base_stock": "Base stock",
    "safety_stock": "Safety",
    "textbook_base_stock": "Textbook",
    "crossing": "Crossing",
    "confidence": "Confidence",
}
_HOW_TO_GET_ALL = "For every SKU and column, with notes, add -o plan.xlsx or -o plan.csv."


def answer_text(plan: Plan) -> str:
    """A few lines, for when the plan itself goes to a file."""
    orders = _order_headlines(plan) if plan.actions.skus_with_stock else []
    return "\n".join([*orders, headlines.planned_headline(plan)])


def summary_text(plan: Plan) -> str:
    """What to order, the levels that matter most, and their track record."""
    planned, warnings = headlines.planned_headline(plan), counted(len(plan.warnings), "warning")
    alert = [f"Read the {warnings} below before you use this plan."] if plan.warnings else []
    levels, record = _levels(plan) + _changes(plan), _track_record(plan)
    if plan.actions.skus_with_stock:
        orders = _order_headlines(plan) + alert + _purchases(plan) + _other_actions(plan)
        sections = [orders, _paragraph(f"{planned} {_HOW_TO_GET_ALL}") + levels, record]
    else:
        advice = [headlines.FOR_NOW, *_paragraph(headlines.HOW_TO_GET_ORDERS), _HOW_TO_GET_ALL]
        sections = [[planned, *alert], levels, record, advice]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def remarks_text(plan: Plan) -> str:
    """The warnings, each on one line so that a log can be searched, then how the input was read."""
    lines = [f"Warning: {text}" for text in plan.warnings]
    if plan.notes:
        lines += ["True of the whole plan:", *(f"  {text}" for text in plan.notes)]
    if plan.mapping:
        lines += _reading(plan)
    if reasons := "; ".join(f"{n:,} {reason}" for reason, n in headlines.count_left_out(plan)):
        lines += _paragraph(f"Lines left out (--left-out FILE.csv lists them): {reasons}.")
    return "\n".join(map(_printable, lines))


def _order_headlines(plan: Plan) -> list[str]:
    headline = headlines.order_count(plan, plan.actions.purchases)
    if (total := worth(plan.actions.purchases)).by_currency:
        headline = f"{headline.removesuffix('.')}, {_worth_in_words(total)}."
    return _paragraph(headline) + _paragraph(headlines.order_cautions(plan))


def _purchases(plan: Plan) -> list[str]:
    """The most urgent first."""
    shown = plan.actions.purchases[:_SHOWN_PURCHASES]
    labels = sku_labels(plan, (purchase.sku for purchase in shown), _NAME_WIDTH)
    rows = [
        [
            labels[purchase.sku],
            cut(purchase.supplier, _SUPPLIER_WIDTH),
            f"{purchase.quantity:,f}".rstrip("0").rstrip("."),
            f"{_cell(purchase.value, ',.2f')} {purchase.currency}".strip(),
            _cell(purchase.days_of_stock, ",.0f"),
            "warning" if purchase.has_warning else "",
        ]
        for purchase in shown
    ]
    headings = "SKU", "Supplier", "Quantity", "Value", "Days left", ""
    lines = _table(headings, rows, "<<>>><") if rows else []
    if hidden := len(plan.actions.purchases) - len(shown):
        lines.append(f"... and {counted(hidden, 'less urgent SKU')} to order")
    return lines


def _other_actions(plan: Plan) -> list[str]:
    """A line on what to chase, and one on what is far above its level."""

    def label(sku: str) -> str:
        return sku_labels(plan, [sku], _NAME_WIDTH)[sku]

    lines = []
    if overdue := plan.actions.overdue:
        first = overdue[0]
        order = first.order_number or f"row {first.row}"
        lines += _paragraph(
            f"Chase {counted(len(overdue), 'overdue line')}. First: {label(first.item.sku)},"
            f" {order}, {counted(round(first.days_overdue), 'day')} late."
        )
    if surpluses := plan.actions.surpluses:
        lines += _paragraph(
            f"Far above the level: {counted(len(surpluses), 'SKU')}, the excess"
            f" {_worth_in_words(worth(surpluses))}. First: {label(surpluses[0].item.sku)}."
        )
    return lines


def _worth_in_words(total: Worth) -> str:
    if not total.by_currency:
        return "value not known"
    sums = " and ".join(f"{money:,.2f} {name}".strip() for name, money in total.by_currency.items())
    if total.skus_without_cost:
        return f"worth at least {sums} ({total.skus_without_cost:,} with no cost)"
    return f"worth {sums}"


def _levels(plan: Plan) -> list[str]:
    """The SKUs that matter most, with why any has no level. A very short list has all its notes.

    A list of orders has named those SKUs already.
    """
    columns, skus = plan.columns, list(map(str, plan.columns["sku"]))
    is_very_short = len(skus) <= _VERY_SHORT_LIST
    if plan.actions.purchases and not is_very_short:
        return []
    shown = plan.by_importance[:_SHOWN_LEVELS]
    labels = sku_labels(plan, (skus[at] for at in shown), _NAME_WIDTH)
    rows, notes = [], []
    for at in shown:
        rows.append([labels[skus[at]], *(_cell(columns[key][at]) for key in _LEVEL_HEADINGS)])
        if columns["notes"][at] and (is_very_short or columns["base_stock"][at] is None):
            notes += _paragraph(f"{labels[skus[at]]}: {columns['notes'][at]}", indent="  ")
    lines = _table(["SKU", *_LEVEL_HEADINGS.values()], rows, "<>>><<")
    if hidden := len(skus) - len(shown):
        lines.append(f"... and {counted(hidden, 'more SKU')}; those above matter most")
    return lines + notes


def _changes(plan: Plan) -> list[str]:
    lines = []
    for baseline, name in headlines.BASELINES.items():
        levels, money = headlines.changes(plan, baseline)
        if not levels.skus:
            continue
        text = f"Against {name}: lower for {counted(levels.lower, 'SKU')}"
        text += f" and higher for {levels.higher:,}"
        if money.skus:
            text += f"; money: {_cell(money.freed)} freed and {_cell(money.needed)} needed"
            if money.skus < levels.skus:
                text += f", over the {counted(money.skus, 'SKU')} with a cost"
        lines += _paragraph(f"{text}.")
    return lines


def _track_record(plan: Plan) -> list[str]:
    """Below a list of orders, there is room for the verdict only."""
    record = plan.track_record
    verdict = _paragraph(f"Track record: {record.verdict}")
    if plan.actions.purchases or not record.outcomes:
        return verdict
    service = f"Service (target {record.target:.1%})"
    headings = ["  Levels", service, record.stock_heading, "Cost vs textbook"]
    rows = [
        [f"  {METHOD_NAMES[way.name]}", f"{way.service:.1%}", _cell(way.stock), f"{way.cost:.0%}"]
        for way in record.outcomes
    ]
    return verdict + _table(headings, rows, "<>>>")


def _reading(plan: Plan) -> list[str]:
    text = ["How the input was read (? is a guess to check; --save-mapping FILE.csv has it all):"]
    known = (line for line in plan.mapping if line.seen or line.column)
    for table, lines in grouped(known, lambda line: line.table).items():
        seen = [line for line in lines if line.seen]
        if not (whole := next((line for line in seen if not line.column), None)):
            continue
        columns = [line for line in seen if line.column and not line.value]
        columns = [] if whole.read_as == _IGNORED else columns
        text += _paragraph(f"{table}: {whole.read_as}, {whole.seen}. {_by_reading(columns)}", "  ")
        for column in columns:
            if values := [line for line in seen if line.column == column.column and line.value]:
                text += _paragraph(f"{column.column}: {_by_reading(values)}", "    ")
    return text + [line for note in plan.reading_notes for line in _paragraph(note, "  ")]


def _by_reading(lines: Sequence[MappingLine]) -> str:
    """As in "sku = Item, Site; Quantity; lead time (weeks) = LT?"."""
    ignored_last = sorted(lines, key=lambda line: line.read_as == _IGNORED)
    readings = grouped(
        ignored_last, lambda line: f"{line.read_as} ({line.unit})" if line.unit else line.read_as
    )
    parts = []
    for reading, alike in readings.items():
        names = [(line.value or line.column) + "?" * line.is_doubt for line in alike]
        listed = first_few(names, _SHOWN_ALIKE)
        parts.append(listed if listed.casefold() == reading else f"{reading} = {listed}")
    return "; ".join(parts)


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]], alignment: str) -> list[str]:
    """A text for the headings and one per row. `alignment` has "<" or ">" for each column.

    A name too long for the first column has a line to itself, above its figures.
    """
    cells, lines_above = [], []
    for row in (headings, *rows):
        name, *figures = map(_printable, row)
        fits = _width(name) <= _NAME_WIDTH
        cells.append([name if fits else "", *figures])
        lines_above.append("" if fits else f"{name}\n")
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    lines = ("  ".join(map(_padded, row, widths, alignment)).rstrip() for row in cells)
    return [above + line for above, line in zip(lines_above, lines, strict=True)]


def _paragraph(text: str, indent: str = "") -> list[str]:
    """Wrapped at spaces only, so that a flag or a file's name can be copied."""
    return textwrap.wrap(
        _printable(text),
        _LINE_WIDTH,
        initial_indent=indent,
        subsequent_indent=indent + "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _cell(value: Value, number_format: str = "") -> str:
    """Text as it is, and a blank as a dash. With no format, a number has at least three digits."""
    if value is None:
        return "-"
    if isinstance(value, str):
        return value
    return format(float(value), number_format or ("z,.0f" if abs(value) >= 100 else "z.3g"))


def _printable(text: str) -> str:
    """Without line breaks or escape codes, which a terminal would act on."""
    return "".join(" " if unicodedata.category(letter)[0] == "C" else letter for letter in text)


def _padded(text: str, width: int, alignment: str) -> str:
    padding = " " * (width - _width(text))
    return text + padding if alignment == "<" else padding + text


def _width(text: str) -> int:
    """Chinese, Japanese and Korean characters take two places."""
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
