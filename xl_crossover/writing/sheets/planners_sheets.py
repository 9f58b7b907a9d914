"""The sheets on which the planner tells us what they know: Mapping and Adjustments."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from string import ascii_uppercase
from typing import get_args

from xl_crossover import layout
from xl_crossover.histories import Change
from xl_crossover.mapping_lines import (
    HEADINGS,
    STATUS_CHOICES,
    TO_ANSWER,
    TO_CHECK,
    YOUR_CHOICE,
    MappingLine,
)
from xl_crossover.wording import counted
from xl_crossover.writing.sheets import HIDDEN, Area, Sheet, Style, styles

# Hidden. Excel takes only 255 characters in a drop-down's own rule, so the choices stand here.
_LISTS_COLUMN = len(HEADINGS) + 1
_WIDEST = dict.fromkeys(HEADINGS, 28) | {"Seen": 42, "Why": 42}
# Room for any choice, and for the drop-down's button.
_LEAST_WIDTHS = {"Read as": 19, "Unit": 14, "Status": 13, "Our guess": 11}
_HOW_TO_MAP = (
    "To correct a row, pick another Read as or Unit. To confirm a guess, set its Status to"
    f' "{YOUR_CHOICE}". Then press Recompute SKU list.'
)

_ADJUSTMENT_ROWS = 100
_ADJUSTMENT_WIDTHS = [18, 12, 12, 17, 11, 36, 3, 80]
_ADJUSTMENT_HELP = (
    "What you know and the history does not. Both dates count, and a blank SKU means all.",
    "extra demand: Amount is units on top of the forecast, spread over those days.",
    "demand factor: the forecast on those days is multiplied by Amount.",
    "forecast: Amount is the units over those days, in place of ours.",
    "ignore history: those days are taken as unknown. It needs no Amount.",
    "Recompute reads this sheet and never changes it.",
)


def mapping_sheet(lines: Sequence[MappingLine], why_no_plan: str = "") -> Sheet:
    lines = sorted(lines, key=lambda line: (line.status != TO_ANSWER, not line.is_doubt))
    widths = [*(_LEAST_WIDTHS.get(heading, 0) for heading in HEADINGS), HIDDEN]
    sheet = Sheet(layout.MAPPING.name, widths, is_report=True, is_compact=True, widest=_WIDEST)
    sheet.add_line(layout.MAPPING.title, styles.TITLE)
    sheet.add_line(_HOW_TO_MAP, styles.REMARK)
    no_plan = f"No new plan was written. {' '.join(why_no_plan.split())}"
    sheet.add_line(no_plan if why_no_plan else doubts_in_words(lines), styles.WARNING)
    sheet.add_rows([HEADINGS], [styles.HEADING] * len(HEADINGS))
    sheet.landmark_rows, sheet.frozen = [layout.HEADER_ROW], (layout.HEADER_ROW, 0)
    sheet.fit(dict.fromkeys(HEADINGS, "text"), [line.cells for line in lines], margin=1)
    for row_styles, alike in groupby(lines, _line_styles):
        sheet.add_rows([line.cells for line in alike], row_styles)
    _add_drop_downs(sheet, lines)
    return sheet


def doubts_in_words(lines: Sequence[MappingLine]) -> str:
    counts = Counter(line.status for line in lines)
    doubts = [status for status in (TO_ANSWER, TO_CHECK) if counts[status]]
    listed = " and ".join(f"{counted(counts[status], 'row')} {status}" for status in doubts)
    return f"The Mapping has {listed}, in orange at its top." if doubts else ""


def adjustments_sheet() -> Sheet:
    """Empty, with its first rows made ready to type in."""
    headings = layout.ADJUSTMENT_HEADINGS
    sheet = Sheet(layout.ADJUSTMENTS_SHEET, [*_ADJUSTMENT_WIDTHS], tab_colour=styles.YELLOW)
    sheet.add_rows([headings], [styles.HEADING] * len(headings))
    formats = {"From": styles.DATE, "To": styles.DATE, "Amount": styles.GENERAL}
    column_styles = [
        Style(formats.get(heading, styles.AS_TEXT), colour=styles.BLUE) for heading in headings
    ]
    sheet.add_rows([[None] * len(headings)] * _ADJUSTMENT_ROWS, column_styles)
    sheet.put_down(2, len(sheet.widths), _ADJUSTMENT_HELP, styles.REMARK)
    change = headings.index("Change") + 1
    sheet.drop_downs.append((Area(2, change, len(sheet.rows), change), ",".join(get_args(Change))))
    sheet.frozen = 1, 0
    return sheet


def _line_styles(line: MappingLine) -> list[Style]:
    style = Style(wrap=True)
    if line.is_doubt:
        style = replace(style, fill=styles.PALE_ORANGE)
    elif not line.column:
        style = styles.as_total(style)
    special = dict.fromkeys(("Read as", "Unit"), styles.to_type_in(style))
    special["Our guess"] = replace(style, colour=styles.GREY)
    if line.is_doubt:
        special["Status"] = replace(style, bold=True, colour=styles.ORANGE)
    return [special.get(heading, style) for heading in HEADINGS]


def _add_drop_downs(sheet: Sheet, lines: Sequence[MappingLine]) -> None:
    choices_by_heading: dict[str, list[tuple[str, ...]]] = {
        "Read as": [line.choices for line in lines],
        "Unit": [line.unit_choices for line in lines],
        "Status": [STATUS_CHOICES] * len(lines),
    }
    sources: dict[tuple[str, ...], str] = {}  # the formula for the cells that hold each list
    letter, free_row = ascii_uppercase[_LISTS_COLUMN - 1], layout.HEADER_ROW + 1
    for heading, line_choices in choices_by_heading.items():
        column, top = HEADINGS.index(heading) + 1, layout.HEADER_ROW + 1
        for choices, alike in groupby(line_choices):
            bottom = top + len(list(alike)) - 1
            if choices and choices not in sources:
                sheet.put_down(free_row, _LISTS_COLUMN, choices, styles.TEXT)
                sources[choices] = f"=${letter}${free_row}:${letter}${free_row + len(choices) - 1}"
                free_row += len(choices)
            if choices:
                sheet.drop_downs.append((Area(top, column, bottom, column), sources[choices]))
            top = bottom + 1
