"""Units named in a heading or a cell: of time, as in "3 wks" or "2W", of measure and of money."""

import re
from collections.abc import Mapping
from functools import cache

import numpy as np

from xl_crossover.days import DAYS_IN_MONTH
from xl_crossover.reading import lexicon
from xl_crossover.reading.values.cells import as_text
from xl_crossover.reading.values.numbers import CURRENCY, readings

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


def formula_letters(language: str) -> dict[str, str]:
    """The units of a date formula, by the name of a file of words. Empty if it has none."""
    letters = lexicon.files()[language].get("date_formula", {})
    return {lexicon.folded(letter): TIME_UNITS[key] for key, letter in letters.items()}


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
