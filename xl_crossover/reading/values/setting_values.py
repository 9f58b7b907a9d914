"""Settings as people type them: in a flag, on the Settings sheet, or beside a SKU."""

import codecs
import math
import re
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from xl_crossover.errors import InputError, OutOfRange
from xl_crossover.settings import SETTINGS, both_names
from ..limits import MAX_LEAD_DAYS
from .cells import as_text, error_name, is_blank, shown
from .date_spellings import ORDERS, spell
from .numbers import readings

# From here up to 100, a bare number can only be meant as a percentage.
_LOWEST_BARE_PERCENTAGE = 50
_OTHER_WORDS = {".": "point", "dot": "point", ",": "comma", "0": "zero"}
# A semicolon starts a new rule only if a column follows it, for a value may hold one too.
_NEXT_RULE = re.compile(r"[\r\n]+|;(?=[^;=]+=)")


def parse_setting(name: str, value: object) -> object:
    """One flag or cell as the value of that field of Settings. None if it is blank."""
    try:
        return parse_value(name, value)
    except InputError as fault:
        raise type(fault)(f"{both_names(name)} {fault}.") from None


def parse_value(name: str, value: object, date_order: str | None = None) -> object:
    """As `parse_setting`, but a failure says only 'is "x"; give y', for the caller to place."""
    if is_blank(value):
        return None
    _require(not error_name(value), value, "correct the cell or clear it")
    readers: dict[str, Callable[[object], object]] = {
        "share": _share,
        "number": partial(_positive, limit=MAX_LEAD_DAYS if name == "review_days" else math.inf),
        "date": partial(_day, orders=[date_order] if date_order else ORDERS[:2]),
        "choice": partial(_choice, choices=SETTINGS[name].choices),
        "columns": _headings,
        "lines": _line_rules,
    }
    return readers.get(SETTINGS[name].kind, _encoding if name == "encoding" else as_text)(value)


def _require(holds: object, value: object, cure: str, fault: type[InputError] = InputError) -> None:
    if not holds:
        raise fault(f"is {shown(value)}; {cure}")


def _share(value: object) -> float:
    # A share has no thousands, so 99,500 and 99.500 are both the smaller reading.
    number = float(np.fmin(*readings(value)))
    if _LOWEST_BARE_PERCENTAGE <= number < 100 and "%" not in as_text(value):
        number /= 100
    cure = "give a share above 0 and below 1, such as 0.95 or 95%"
    _require(0 < number < 1, value, cure, InputError if math.isnan(number) else OutOfRange)
    return round(number, 12)


def _positive(value: object, limit: float) -> float:
    point, comma = readings(value)
    if abs(point - comma) > 0:
        raise InputError(f"is {shown(value)}, which could be {point:g} or {comma:g}; retype it")
    number = float(np.fmax(point, comma))
    _require(not math.isnan(number), value, "give a number")
    at_most = f" and at most {limit:,}" if limit < math.inf else ""
    _require(0 < number <= limit, value, f"give a number above 0{at_most}", OutOfRange)
    return number


def _day(value: object, orders: Sequence[str]) -> float:
    by_order = dict(zip(ORDERS, spell(value).days, strict=True))
    days = {by_order[order] for order in orders if not math.isnan(by_order[order])}
    _require(len(days) == 1, value, "give a date with the year first, such as 2025-01-31")
    return days.pop()


def _choice(value: object, choices: Sequence[str]) -> str:
    word = as_text(value).lower()
    word = _OTHER_WORDS.get(word, word)
    _require(word in choices, value, f"give {' or '.join(choices)}")
    return word


def _headings(value: object) -> tuple[str, ...] | None:
    """A list from repeated flags, or one cell with the headings set apart by , ; or |."""
    parts = value if isinstance(value, list | tuple) else re.split("[,;|]", as_text(value))
    return tuple(dict.fromkeys(filter(None, map(as_text, parts)))) or None


def _line_rules(value: object) -> tuple[str, ...] | None:
    """From repeated flags, or from one cell with the rules set apart by ; or line breaks."""
    texts = value if isinstance(value, list | tuple) else [value]
    rules = [rule.strip() for text in texts for rule in _NEXT_RULE.split(as_text(text))]
    rules = [rule.removesuffix(";") for rule in rules if rule]
    for rule in rules:
        heading, equals, _ = rule.partition("=")
        cure = "give a column and its values, such as Type=Sale,Issue"
        _require(heading.strip() and equals, rule, cure)
    return tuple(dict.fromkeys(rules)) or None


def _encoding(value: object) -> str:
    try:
        "a".encode(as_text(value))
    except (LookupError, ValueError):
        raise InputError(f"is {shown(value)}; give a code page such as cp1250 or cp932") from None
    return codecs.lookup(as_text(value)).name
