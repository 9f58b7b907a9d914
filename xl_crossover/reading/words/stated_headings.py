"""Headings of a stated lead time or demand, which are put together from words in any order.

"Avg. weekly demand", "Demand per week (mean)" and "Wochenbedarf" all have the same parts. A heading
with any other word in it, such as "Max lead time" or "Sales value", is none of these.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from xl_crossover.reading import lexicon
from xl_crossover.reading.lexicon import spaced, squashed, squashed_list
from xl_crossover.reading.values.cells import as_text
from xl_crossover.reading.values.units import DAYS_IN_UNIT, TIME_UNITS
from xl_crossover.reading.words.headings import LONGEST_HEADING, Role

LEAD_TIME, DEMAND = "lead_time", "demand"

# A shorter word counts only if it stands alone, or "sd" would be found in "weeks days".
_SHORTEST_IN_A_COMPOUND = 3
_MOST_WORDS_IN_A_PART = 4
_MOST_PERIODS = 400  # in "Sales last 365 days". A larger number is a year.


class Statement(NamedTuple):
    """What a heading says that its column holds."""

    subject: str  # LEAD_TIME or DEMAND
    parts: frozenset[str]  # keys of [phrases] and [time_units] in the files of words
    period_days: float | None  # of "weekly" or "last 90 days"; None if it names no one period


class _Stated(Role):
    """Finds the columns of a subject's mean and of its standard deviation."""

    def rank(self, heading: object, context: frozenset[str] = frozenset()) -> int | None:
        statement = statement_of(heading)
        return 1 if statement and statement.subject in self.meanings else None


STATED_LEAD_TIME, STATED_DEMAND = _Stated.of(LEAD_TIME), _Stated.of(DEMAND)


@lru_cache(maxsize=4096)
def statement_of(heading: object) -> Statement | None:
    if not isinstance(heading, str) or len(heading) > LONGEST_HEADING:
        return None
    text = spaced(in_words(as_text(heading))).replace("*", "")
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    parts = _parts_of(re.findall(r"[^\W\d]+", text))
    is_lead_time, is_demand = LEAD_TIME in parts, not parts.isdisjoint({DEMAND, "sales"})
    # "Lead time demand" is neither, and "Sales week 3" is one period's.
    if is_lead_time == is_demand or (numbers and not _counts_periods(text, numbers)):
        return None
    units = [DAYS_IN_UNIT[TIME_UNITS[part]] for part in parts if part in TIME_UNITS]
    if numbers and "mean" in parts:
        # "Average sales, 12 months" does not say per what.
        period = None
    else:
        period = units[0] * (numbers or [1])[0] if len(units) == 1 else None
    return Statement(LEAD_TIME if is_lead_time else DEMAND, parts, period)


def in_words(heading: str) -> str:
    """Signs that would be lost with the punctuation. A plus or minus may be a range or an sd."""
    return re.sub(r"±|\+/?-", " variation ", heading.replace("σ", " sigma "))


def is_bare_spread(heading: object, may_have_unit: bool) -> bool:
    """Such as "Std dev", which does not say of what."""
    parts = _parts_of(spaced(as_text(heading)).split())
    if may_have_unit:
        parts = parts.difference(TIME_UNITS)
    return parts in ({"spread"}, {"standard"})


def _counts_periods(text: str, numbers: list[int]) -> bool:
    after = re.search(r"\d+ ?([^\W\d]+)", text)
    is_before_unit = bool(after and _parts_of([after[1]]) & TIME_UNITS.keys())
    return len(numbers) == 1 and 0 < numbers[0] <= _MOST_PERIODS and is_before_unit


def _parts_of(tokens: list[str]) -> frozenset[str]:
    """The parts that the words make up, the longest first. None at all if a word is left over."""
    parts: set[str] = set()
    while tokens:
        for count in range(min(len(tokens), _MOST_WORDS_IN_A_PART), 0, -1):
            if part := _parts_by_word().get("".join(squashed_list(" ".join(tokens[:count])))):
                parts.add(part)
                break
        else:
            pieces = _compound_piece().findall(tokens[0])
            if "".join(pieces) != tokens[0]:
                return frozenset()
            parts.update(_parts_by_word()[piece] for piece in pieces)
        tokens = tokens[count:]
    return frozenset(parts)


@cache
def _parts_by_word() -> dict[str, str]:
    optional = dict.fromkeys(lexicon.listed("spelling", "optional"), "other")
    return optional | {
        word: key
        for section in ("time_units", "phrases")
        for key in lexicon.keys(section)
        for word in squashed_list(",".join(lexicon.listed(section, key)))
    }


@cache
def _compound_piece() -> re.Pattern[str]:
    pieces = [word for word in _parts_by_word() if len(word) >= _SHORTEST_IN_A_COMPOUND]
    return re.compile("|".join(sorted(pieces, key=len, reverse=True)))


def mean_and_sd(
    headings: Sequence[object], among: Sequence[int], subject: str
) -> tuple[int | None, int | None]:
    """Of these columns, those that state the subject's mean and its standard deviation."""
    found = {index: statement_of(headings[index]) for index in sorted(among)}
    stated = {index: own for index, own in found.items() if own and own.subject == subject}
    spreads = [index for index in stated if "spread" in stated[index].parts]
    # "Std" is "standard deviation" beside a mean, and "standard" alone.
    others = [index for index in stated if index not in spreads]
    standard = [index for index in others if "standard" in stated[index].parts]
    means = [index for index in others if index not in standard]
    spreads += standard if means else []
    mean = min(means or standard, key=lambda index: _preference(stated[index]), default=None)
    if mean is None:
        return None, next(iter(spreads), None)
    spreads.sort(key=lambda index: stated[index].period_days != stated[mean].period_days)
    if mean + 1 < len(headings) and is_bare_spread(headings[mean + 1], subject == LEAD_TIME):
        spreads.append(mean + 1)
    return mean, next(iter(spreads), None)


def _preference(statement: Statement) -> tuple[bool, bool, bool]:
    """Least for a demand that names its period, cannot be money, and says that it is a mean."""
    lacks_period = statement.subject == DEMAND and statement.period_days is None
    return lacks_period, "sales" in statement.parts, "mean" not in statement.parts


def tells_of_variation(heading: str, subject: str) -> bool:
    text, phrases = squashed(in_words(heading)), lexicon.listed("phrases", subject)
    is_named = any(squashed(phrase) in text for phrase in phrases)
    is_about_it = is_named or is_bare_spread(heading, may_have_unit=True)
    return is_about_it and lexicon.has_mark(text, "variability")
