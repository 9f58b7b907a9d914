"""The plan in a few lines, for a terminal."""

import textwrap
import unicodedata

from xl_crossover.planning.plan import Plan, Value
from xl_crossover.wording import counted
from xl_crossover.writing.totals import BASELINES, Change, change, headline, shortened

SHOWN_SKUS = 15
LINE_WIDTH = 100
_SKU_WIDTH = 32
_TEXT_COLUMNS = ("sku", "crossing", "confidence")
_HEADINGS = {
    "sku": "SKU",
    "base_stock": "Base stock",
    "safety_stock": "Safety",
    "textbook_base_stock": "Textbook",
    "orders": "Orders",
    "crossing": "Crossing",
    "confidence": "Confidence",
}


def summary_text(plan: Plan) -> str:
    """The first SKUs, the totals, and how to get the rest. It ends without a line break."""
    hidden = len(plan.columns["sku"]) - SHOWN_SKUS
    more = [f"... and {counted(hidden, 'more SKU')}"] if hidden > 0 else []
    advice = "For every SKU and column, with notes, add -o plan.xlsx or -o plan.csv."
    return "\n".join(
        [*_table(plan), *more, "", headline(plan), *_reasons(plan), *_totals(plan), "", advice]
    )


def _table(plan: Plan) -> list[str]:
    columns = []
    for key, heading in _HEADINGS.items():
        cells = [heading, *map(_cell, plan.columns[key][:SHOWN_SKUS])]
        width = max(map(len, cells))
        pad = str.ljust if key in _TEXT_COLUMNS else str.rjust
        columns.append([pad(cell, width) for cell in cells])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def _reasons(plan: Plan) -> list[str]:
    """Why SKUs in the table have no level."""
    columns = (plan.columns[key][:SHOWN_SKUS] for key in ("sku", "base_stock", "notes"))
    return [
        textwrap.fill(_printable(f"  {_cell(sku)}: {notes}"), LINE_WIDTH, subsequent_indent="    ")
        for sku, level, notes in zip(*columns, strict=True)
        if level is None and notes
    ]


def _totals(plan: Plan) -> list[str]:
    lines = []
    for baseline, name in BASELINES.items():
        if (units := change(plan, "units", baseline)).skus:
            lines.append(f"Against {name}, in units: {_in_words(units)}")
        if (money := change(plan, "money", baseline)).skus:
            lines.append(f"Against {name}, in money: {_in_words(money)}")
    return lines


def _in_words(total: Change) -> str:
    freed, needed = _number(total.freed), _number(total.needed)
    return f"{freed} freed and {needed} more needed, over {counted(total.skus, 'SKU')}."


def _cell(value: Value) -> str:
    if value is None:
        return "-"
    return shortened(_printable(value), _SKU_WIDTH) if isinstance(value, str) else _number(value)


def _number(value: float) -> str:
    return f"{float(value):z,.0f}" if abs(value) >= 100 else f"{float(value):z.3g}"


def _printable(text: str) -> str:
    """Without line breaks or escape codes, which a terminal would act on."""
    return "".join(" " if unicodedata.category(each)[0] == "C" else each for each in text)
