"""How cells look, in terms that both XlsxWriter and VBA can apply."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

NAVY = "#1F3864"
TEAL = "#1B7F79"
ORANGE = "#C55A11"
GREY = "#595959"
PALE_GREY = "#D9D9D9"
PALE_TEAL = "#E3F2F0"
PALE_ORANGE = "#FCE4D6"
YELLOW = "#FFD966"
PALE_YELLOW = "#FFF9E5"
BLUE = "#0000FF"  # for cells that the planner types in
FAINT_GREY = "#F2F2F2"
WHITE = "#FFFFFF"

# The number format under which Excel keeps 00123, 1-2 and =A1 as they are.
AS_TEXT = "@"
WHOLE = "#,##0"
GENERAL = "General"
DATE = "yyyy-mm-dd"
DIGIT_OF_SPACE = "_0"
# By the kind of figure.
_FIXED_FORMATS = {
    "row": "0",
    "money": WHOLE,
    "days": WHOLE,
    "price": f"{WHOLE}.00",
    "value": f"{WHOLE}.00{DIGIT_OF_SPACE}",  # with a text to its right
    "percent": "0%",
}
# Enough for a milligram in kilograms.
_MOST_DECIMALS = 6
_SIGNIFICANT_DIGITS = 3


@dataclass(frozen=True)
class Style:
    number_format: str = AS_TEXT
    align: Literal["left", "right"] = "left"
    bold: bool = False
    size: int = 11
    colour: str = "#000000"
    fill: str | None = None
    wrap: bool = False


TEXT = Style()
STRONG = Style(bold=True)
TITLE = Style(bold=True, size=16, colour=NAVY)
SECTION = Style(bold=True, size=12, colour=NAVY)
REMARK = Style(colour=GREY)
WARNING = Style(bold=True, colour=ORANGE)
STAMP = Style(align="right", size=8, colour=GREY)
HEADING = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True)
NUMBER_HEADING = replace(HEADING, align="right")


def number(number_format: str = WHOLE) -> Style:
    return Style(number_format, align="right")


def highlighted(style: Style) -> Style:
    """For the answer: a recommended level, or a quantity to order."""
    return replace(style, bold=True, fill=PALE_TEAL)


def to_type_in(style: Style) -> Style:
    return replace(style, colour=BLUE, fill=PALE_YELLOW)


def padded(style: Style, digits: int) -> Style:
    """Keep what is right-aligned clear of the cell's edge."""
    padding = DIGIT_OF_SPACE * digits if style.align == "right" else ""
    return replace(style, number_format=style.number_format + padding)


def heading_over(column: Style) -> Style:
    heading = replace(HEADING, align=column.align)
    return padded(heading, column.number_format.count(DIGIT_OF_SPACE))


def as_total(style: Style) -> Style:
    return replace(style, bold=True, fill=FAINT_GREY)


def of_kind(kind: str, values: list[float], level_decimals: int) -> Style:
    """With enough digits for `values`, and no more. `kind` is in COLUMNS or is named here."""
    if kind == "text":
        return TEXT
    if kind == "label":  # a short text among numbers, aligned as they are
        return Style(align="right")
    if kind in _FIXED_FORMATS:
        return number(_FIXED_FORMATS[kind])
    if kind == "share":
        would_show_as_all = any(0.999 < value < 1 for value in values)
        return number("0.00%" if would_show_as_all else "0.0%")
    if kind in ("exact", "cost"):  # what goes on a purchase order must not be rounded
        fractions = {f"{value % 1:.{_MOST_DECIMALS}f}".partition(".")[2] for value in values}
        decimals = max([2 if kind == "cost" else 0, *(len(text.rstrip("0")) for text in fractions)])
    elif all(value % 1 == 0 for value in values):
        decimals = 0
    else:
        decimals = max(level_decimals, 1 if kind == "units" else 2)
    return number(f"{WHOLE}.{'0' * decimals}" if decimals else WHOLE)


def of_total(kind: str, is_partial: bool) -> Style:
    """A total that lacks some costs says so in its own cell, and is still a number."""
    return number(('"at least "' if is_partial else "") + _FIXED_FORMATS[kind])


def decimals_for(levels: list[Any]) -> int:
    """So that no level in kg or the like reads as zero."""
    fractions = [abs(level) for level in levels if level and level % 1]
    if not fractions:
        return 0
    digits_before_point = math.floor(math.log10(min(fractions))) + 1
    return min(_SIGNIFICANT_DIGITS - digits_before_point, _MOST_DECIMALS)
