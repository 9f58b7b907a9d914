"""Numbers and their units, however they are written. A column has one decimal mark."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cache
from itertools import chain, compress
from numbers import Real
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats
from xl_crossover.days import DAYS_IN_MONTH
from xl_crossover.errors import InputError
from xl_crossover.settings import both_names
from .. import lexicon
from .cells import ERROR_BASE, Column, as_text, is_blank, trimmed

MARKS = ("point", "comma")

CURRENCY = re.compile(r"[$€£¥₹]|\b(?:USD|EUR|GBP|CHF|CAD|AUD|NZD|INR|JPY|SEK|NOK|DKK|PLN)\b")
_SIGNED = re.compile(r"\+?([^-()]+(?:[eE]-\d+)?)|-(.+)|(.+)-|\((.+)\)")
# Digits with at most one mark, which cannot be one of thousands.
_PLAIN = re.compile(r"(?![1-9][0-9]{0,2}[.,][0-9]{3}$)[0-9]{1,20}(?:[.,][0-9]+)?")
PIECE, PACK, MEASURED = "counted", "pack", "measured"  # keys of [units] in the files of words
_SIGNS = {"EUR": "€", "GBP": "£", "INR": "₹", "JPY": "¥", "USD": "$", "CAD": "$", "AUD": "$"}


DAYS_IN_UNIT = {
    "days": 1.0,
    "working days": 7 / 5,
    "weeks": 7.0,
    "months": DAYS_IN_MONTH,
    "quarters": 3 * DAYS_IN_MONTH,
    "years": 12 * DAYS_IN_MONTH,
    "hours": 1 / 24,
}
# By key in the files of words.
TIME_UNITS = {unit.removesuffix("s").replace(" ", "_"): unit for unit in DAYS_IN_UNIT}

# A shorter word, such as "mes" in "Lead times", counts only if it stands alone.
_SHORTEST_WITHIN_A_WORD = 5
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d][^\d]*?)\.?(?: 00:00:00)?\s*")
# Business Central's date formulas: "2W", or a sum such as "1M+10D".
_TERM = re.compile(r"(\d+)\s*([a-z])")
_DATE_FORMULA = re.compile(rf"\+?{_TERM.pattern}(?:\s*\+\s*{_TERM.pattern})*")


def _unsigned(decimal: str, thousands: str) -> re.Pattern[str]:
    """Digits in groups of three, or in India's twos and a three, then decimals and an exponent."""
    gap = f"[{thousands} ']"
    whole = rf"\d*|[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(rf"({whole})(?:[{decimal}](\d*))?([eE][-+]?\d+)?", re.ASCII)


_UNSIGNED = (_unsigned(".", ","), _unsigned(",", "."))


class Numbers(NamedTuple):
    values: Floats  # NaN where blank or unreadable
    unreadable: Bools


def read_numbers(cells: Sequence[object], place: str) -> Floats:
    """The argument of a formula as numbers, with NaN for a blank."""
    plain = plain_numbers(cells)
    # Anything as large as an error code, or infinite, needs a closer look.
    if plain is not None and not np.count_nonzero(np.abs(plain) > -ERROR_BASE / 2):
        return plain
    column = Column.of_argument(cells, place)
    numbers = read_number_column(column)
    if numbers.unreadable.any():
        raise InputError(f"{place} has {column.example(numbers.unreadable)}, which is not a number")
    return numbers.values


def plain_numbers(cells: Sequence[object]) -> Floats | None:
    """The quick way, if every cell is a number or empty. Excel sends None for that, and Calc ""."""
    types = set(map(type, cells))
    if str in types:
        cells = [None if cell == "" else cell for cell in cells]
        types = set(map(type, cells))
    return np.array(cells, dtype=float) if types <= {float, type(None)} else None


def read_number_column(
    column: Column,
    mark: str | None = None,
    usual_mark: Callable[[], str | None] = lambda: None,
) -> Numbers:
    """`mark` is the user's. `usual_mark` is asked if the column does not show its own."""
    pairs = chain.from_iterable(map(readings, column.values))
    both = np.fromiter(pairs, float).reshape(-1, 2)
    point, comma = both.T
    twofold = np.abs(point - comma) > 0
    if mark is None and twofold.any():
        proved = marks_shown(column.values) or {usual_mark() or ""}
        mark = proved.pop()
        if proved or not mark:
            lines = twofold[column.codes]
            one, other = both[column.codes[np.argmax(lines)]]
            cure = f"Give {both_names('decimal_mark')} as point or comma"
            raise InputError(
                f"{column.name} has {column.example(lines)}, which could be {one:g} or {other:g}. "
                f"{cure if column.source else 'Enter it as a number, not as text'}."
            )
    values = both[:, MARKS.index(mark)] if mark else np.fmax(point, comma)
    unreadable = np.isnan(values)
    unreadable[unreadable] = [not is_blank(cell) for cell in compress(column.values, unreadable)]
    return Numbers(values[column.codes], unreadable[column.codes])


def marks_shown(cells: Iterable[object]) -> set[str]:
    """The decimal marks proved by cells that can be read in one way only."""
    point, comma = ~np.isnan([readings(cell) for cell in cells]).reshape(-1, 2).T
    return set(compress(MARKS, [(point & ~comma).any(), (comma & ~point).any()]))


def readings(value: object) -> tuple[float, float]:
    """A cell's value with a decimal point and with a decimal comma. NaN where it has none."""
    if isinstance(value, str):
        return _text_readings(value)
    if isinstance(value, float) and ERROR_BASE / 2 < value < math.inf:
        return value, value
    # Any other cell is read by its text, which for an error, TRUE or infinity is no number.
    number = _text_readings(as_text(value))[0] if isinstance(value, Real | Decimal) else math.nan
    return number, number


def _text_readings(text: str) -> tuple[float, float]:
    if _PLAIN.fullmatch(text):  # a short cut, as a column may have half a million different numbers
        number = float(text.replace(",", "."))
        return math.nan if "," in text else number, math.nan if "." in text else number
    text = unicodedata.normalize("NFKC", trimmed(text)).replace("−", "-").replace("’", "'")
    text = CURRENCY.sub("", text).removeprefix("'").strip()
    divisor = 100 if text.endswith("%") else 1
    signed = _SIGNED.fullmatch(text.removesuffix("%"))
    if not signed:
        return math.nan, math.nan
    digits = signed[signed.lastindex or 0].strip()
    point, comma = (_magnitude(pattern, digits) / divisor for pattern in _UNSIGNED)
    return (point, comma) if signed[1] else (-point, -comma)


def _magnitude(pattern: re.Pattern[str], digits: str) -> float:
    match = pattern.fullmatch(digits)
    if not match or not (match[1] or match[2]):
        return math.nan
    whole = re.sub(r"\D", "", match[1])
    number = float(f"{whole}.{match[2] or 0}{match[3] or ''}")
    return number if math.isfinite(number) else math.nan


@cache
def units_by_word() -> dict[str, str]:
    """The words have no spaces, and the longest come first."""
    found = {
        word.replace(" ", ""): unit
        for key, unit in TIME_UNITS.items()
        for word in lexicon.listed("time_units", key)
    }
    return dict(sorted(found.items(), key=lambda pair: -len(pair[0])))


def unit_named_in(heading: str) -> str:
    parts = re.findall(r"[a-z]+", lexicon.folded(_WORD_BREAK.sub(" ", heading)))
    joined = "".join(parts)
    only_if_last = lexicon.listed("spelling", "unit_only_if_last")
    for word, unit in units_by_word().items():
        if len(word) >= _SHORTEST_WITHIN_A_WORD:
            is_named = word in joined
        elif len(word) > 1 and word not in only_if_last:
            is_named = word in parts or joined.endswith(f"time{word}")
        else:  # "Lead time (w)", but not "Délai d'appro" or "Prazo sem frete"
            is_named = parts[-1:] == [word]
        if is_named:
            return unit
    return ""


def days_named_by(cell: object, days_in_bare_number: float) -> float:
    """Of "week", "4 weeks", or a bare number. NaN for any other cell."""
    number, days = split_duration(cell, {})
    count = float(np.fmin(*readings(number)))
    if np.isnan(count):
        return DAYS_IN_UNIT.get(unit_named_in(as_text(cell)), np.nan)
    return count * (days_in_bare_number if np.isnan(days) else days) if count > 0 else np.nan


def split_duration(cell: object, letters: Mapping[str, str]) -> tuple[object, float]:
    """Of "3 weeks" or "1W+3D", a count and the days in its unit. Any other cell has NaN for those.

    `letters` are the units of a date formula in the table's language.
    """
    text = lexicon.folded(cell).strip() if isinstance(cell, str) else ""
    terms = _TERM.findall(text) if _DATE_FORMULA.fullmatch(text) else []
    if not terms and (match := _WITH_UNIT.fullmatch(text)):
        terms, letters = [(match[1], match[2].replace(" ", ""))], {}
    units = [letters.get(word) or units_by_word().get(word, "") for _, word in terms]
    if not (units and all(units)):
        return cell, np.nan
    counts, lengths = [count for count, _ in terms], [DAYS_IN_UNIT[unit] for unit in units]
    return (counts[0], lengths[0]) if len(terms) == 1 else (np.array(counts, float) @ lengths, 1)


def measure_of(cell: object) -> str | None:
    """Whether it names single pieces, packs of them, or a weight, volume or length."""
    name = lexicon.folded(as_text(cell)).removesuffix(".")
    measures = (key for key in (PIECE, PACK, MEASURED) if name in lexicon.listed("units", key))
    return next(measures, None)


def currency_in(cell: object) -> str:
    """The sign or code in the like of "€500" or "Cost (USD)"."""
    found = CURRENCY.search(cell) if isinstance(cell, str) else None
    return found[0] if found else ""


def are_one_currency(first: str, second: str) -> bool:
    """As far as can be told: a sign stands for its codes, and a blank for any."""
    signs = {_SIGNS.get(name.upper(), name.upper()) for name in (first, second) if name}
    return len(signs) < 2
