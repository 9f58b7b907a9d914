"""One cell as a date, in each order of its parts, or as a period such as Jan-98 or 2025-W03."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from enum import IntEnum
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from xl_crossover.days import DAYS_1900_TO_1904, as_date, day_number, day_of
from .. import lexicon
from ..lexicon import folded, spaced, squashed
from .cells import Column, as_text, error_name, is_blank, trimmed
from .numbers import readings

ORDERS = ("dmy", "mdy", "ymd")
EXCEL_DATE = "an Excel date"

# Systems fill an empty date with one far away: 1753, 1900, 1 January 1970, 2099 or 9999.
REAL_DAYS = range(day_of(date(1970, 1, 2)), day_of(date(2099, 1, 1)))
_PLACEHOLDERS = (0, 1, 2, REAL_DAYS.start - 1, day_number(2099, 12, 31), day_number(9999, 12, 31))
_FIRST_SHORT_YEAR = 1969  # two digits stand for one of the hundred years from this on
_SHORTEST_MONTH_NAME = 3

_CLOCK = r"\d{1,2}:\d\d(?::\d\d)?(?:[.,]\d+)?\s*(?:[ap]\.?m\.?)?"
_TIME_OF_DAY = re.compile(
    rf"(?<=\d)(?:T|,?\s+(?:at\s+)?|(?<=\w{{5}}):){_CLOCK}"
    r"\s*(?:[a-z]{1,4})?\s*(?:[-+]\d\d(?::?\d\d)?)?\s*$",
    re.IGNORECASE,
)
_USUAL_TIMESTAMP = re.compile(r"([-./0-9]{6,10})[ T][0-9]+:[0-9:.]+Z?")
_TIME_ALONE = re.compile(rf"\d*{_CLOCK}|pt\d+h.*")
_THREE_NUMBERS = re.compile(r"(\d{1,4})([-/. ]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:t?\d{6}z?)?")
_CJK = re.compile(r"(\d{4})年(\d\d?)月(\d\d?)日")
_ZEROS = re.compile(r"[0\s./:-]+|0?0[./-]0?1[./-](19)?00|0?1[./-]0?0[./-](19)?00")

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_ANY_YEAR = r"'?(?P<year>(?:19|20)?\d\d)"
_NUMBER = r"(?P<number>\d{1,3})"
_GAP = r"[-/., ]*"
_MOST_IN_A_YEAR = {"week": 53, "numbered": 53, "month": 12, "quarter": 4, "year": 1}
MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}


class Holds(IntEnum):
    """What a cell of a date column holds."""

    DATE = 0
    BLANK = 1
    PENDING = 2  # words for "not yet received"
    UNRECORDED = 3
    CANCELLED = 4
    ERROR = 5
    TIME = 6
    OTHER = 7


class Spelled(NamedTuple):
    holds: Holds
    spelling: str = ""
    days: tuple[float, ...] = (math.nan,) * 3  # in each of ORDERS; NaN where that is impossible


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100


@cache
def month_numbers() -> dict[str, int]:
    """By name, whole or cut short. "Jui" is not there, as it may be juin or juillet."""
    months: dict[str, set[int]] = defaultdict(set)
    for month in lexicon.keys("months"):
        for name in lexicon.listed("months", month):
            for length in range(_SHORTEST_MONTH_NAME, len(name) + 1):
                months[name[:length]].add(int(month))
    for word in lexicon.listed("periods", "week"):  # "Sett. 3" is a week in Italian
        months.pop(word, None)
    return {name: min(meant) for name, meant in months.items() if len(meant) == 1}


def without_time(value: object) -> object:
    if isinstance(value, str) and ":" in value:
        usual = _USUAL_TIMESTAMP.fullmatch(value)  # several times quicker than the search
        return usual[1] if usual else _TIME_OF_DAY.sub("", value)
    return value.date() if isinstance(value, datetime) else value


def spell(value: object, date1904: bool = False, any_number: bool = False) -> Spelled:
    """With `any_number`, days may be counted from anywhere: 0, 7, 14."""
    value = without_time(trimmed(value) if isinstance(value, str) else value)
    if is_blank(value):
        return Spelled(Holds.BLANK)
    if error_name(value):
        return Spelled(Holds.ERROR)
    if isinstance(value, date):
        day = day_number(value.year, value.month, value.day)
        if any_number and day >= 0 and value.year < 1970:
            return Spelled(Holds.DATE, EXCEL_DATE, (day,) * 3)
        return _checked(EXCEL_DATE, day)
    if isinstance(value, time | timedelta):
        return Spelled(Holds.TIME if value not in (time(), timedelta()) else Holds.UNRECORDED)
    if isinstance(value, str) and (spelled := _spell_text(folded(value).removeprefix("'"))):
        return spelled
    # Of two readings, the smaller is the one with a time of day for its decimals.
    number = min(readings(value), key=lambda reading: (math.isnan(reading), reading))
    return _spell_number(number, date1904, any_number)


def _spell_number(number: float, date1904: bool, any_number: bool) -> Spelled:
    if not number >= 0:
        return Spelled(Holds.OTHER)
    if compact := _COMPACT.fullmatch(str(int(number))):
        return _checked("yyyymmdd", day_number(*map(int, compact.groups())))
    day = float(math.floor(number) + (DAYS_1900_TO_1904 if date1904 else 0))
    if any_number or int(day) in REAL_DAYS:
        return Spelled(Holds.DATE, EXCEL_DATE, (day,) * 3)
    if 0 < number < 1:
        return Spelled(Holds.TIME)
    return Spelled(Holds.UNRECORDED if number in _PLACEHOLDERS else Holds.OTHER)


def _spell_text(text: str) -> Spelled | None:
    if _TIME_ALONE.fullmatch(text):
        return Spelled(Holds.TIME)
    if len(text) > 5 and _ZEROS.fullmatch(text):
        return Spelled(Holds.UNRECORDED)
    dated = re.sub(rf"^{lexicon.pattern('periods', 'weekday')}[.,\s]+", "", text)
    if match := _THREE_NUMBERS.fullmatch(dated):
        return _spell_three_numbers(*match.groups())
    if match := _COMPACT.fullmatch(text) or _CJK.fullmatch(text):
        return _checked("yyyymmdd", day_number(*map(int, match.groups())))
    for holds in Holds.UNRECORDED, Holds.PENDING, Holds.CANCELLED:
        if lexicon.compiled("cells", holds.name.lower()).match(text):
            return Spelled(holds)
    return _spell_month_name(dated)


def _spell_three_numbers(first: str, separator: str, second: str, third: str) -> Spelled:
    if len(first) == 4:
        return _checked("year first", day_number(int(first), int(second), int(third)))
    if len(first) == 3 or len(third) not in (2, 4):
        return Spelled(Holds.OTHER)
    days = (
        day_number(full_year(third), int(second), int(first)),
        day_number(full_year(third), int(first), int(second)),
        day_number(full_year(first), int(second), int(third)) if len(first) == 2 else math.nan,
    )
    return _checked(separator.join(("n", "n", "y" * len(third))), *days)


def _spell_month_name(text: str) -> Spelled | None:
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", text))
    parts = [part for part in parts if part not in lexicon.listed("periods", "within_a_date")]
    months = [month_numbers()[part] for part in parts if part in month_numbers()]
    numbers = [part for part in parts if part.isdecimal() and len(part) <= 4]
    if (len(parts), len(months), len(numbers)) != (3, 1, 2):
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    if len(year) not in (2, 4):
        return None
    return _checked("month name", day_number(full_year(year), months[0], int(day)))


def _checked(spelling: str, *days: float) -> Spelled:
    """One day, or one for each of ORDERS."""
    possible = [int(day) for day in days if not math.isnan(day)]
    if not possible:
        return Spelled(Holds.OTHER)
    if not any(day in REAL_DAYS for day in possible):
        return Spelled(Holds.UNRECORDED)
    return Spelled(Holds.DATE, spelling, days * 3 if len(days) == 1 else days)


class Period(NamedTuple):
    unit: str  # "date", "week", "month", "quarter", "year", or "numbered" for 2025-03
    year: int | None = None
    number: int = 1  # within the year

    def start(self) -> float:
        """Its first day. NaN if it has no year."""
        if self.year is None:
            return math.nan
        if self.unit == "week":
            return day_of(date.fromisocalendar(self.year, 1, 1)) + 7.0 * (self.number - 1)
        return day_number(self.year, (self.number - 1) * MONTHS_IN[self.unit] + 1, 1)

    def end(self) -> float:
        """Its last day."""
        if self.year is None or self.unit == "week":
            return self.start() + 6
        years, month = divmod(self.number * MONTHS_IN[self.unit], 12)
        return day_number(self.year + years, month + 1, 1) - 1


def bare(label: object) -> object:
    """A heading such as "Sales Jan-24" without its harmless words."""
    if not isinstance(label, str):
        return label
    text = folded(trimmed(label)).replace("_", " ")
    return re.sub(rf"\b{lexicon.pattern('periods', 'beside')}\b[:.]?", "", text).strip(" -:()")


def marks_end(label: object) -> bool:
    """Whether a heading says that its dates end their periods, as "Week ending" does."""
    text = folded(as_text(label)).replace("_", " ")
    return bool(lexicon.compiled("periods", "ending").search(text))


@cache
def _patterns() -> list[tuple[str, re.Pattern[str]]]:
    """The ways to name a period, each with its unit."""
    patterns = []
    for unit in ("week", "month", "quarter"):
        word = lexicon.pattern("periods", unit)
        patterns.append((unit, f"(?:{_ANY_YEAR}{_GAP})?{word}{_GAP}{_NUMBER}"))
        patterns.append((unit, f"{word}{_GAP}{_NUMBER}[-/., ]+{_ANY_YEAR}"))
    of = f"(?:{lexicon.pattern('periods', 'within_a_date')} )?"
    patterns += [
        ("month", f"(?P<name>[a-z]+){_GAP}{of}{_ANY_YEAR}?"),
        ("month", rf"{_ANY_YEAR}{_GAP}(?P<name>[a-z]+)\.?"),
        ("numbered", rf"{_YEAR}(?:[-/. ]|(?=\d\d)){_NUMBER}"),
        ("numbered", f"{_NUMBER}[-/. ]{_YEAR}"),
        ("year", f"(?:fy ?)?{_YEAR}"),
    ]
    return [(unit, re.compile(pattern)) for unit, pattern in patterns]


@lru_cache(maxsize=4096)
def period_of(label: object) -> Period | None:
    label = bare(label)
    if spell(label).holds == Holds.DATE:
        return Period("date")
    text = as_text(label)
    for unit, pattern in _patterns():
        if match := pattern.fullmatch(text):
            parts = match.groupdict()
            name = parts.get("name")
            number = month_numbers().get(name, 0) if name else parts.get("number", 1)
            year = full_year(parts["year"]) if parts["year"] else None
            # With no year, weeks and months may simply be counted on: Week 1 to Week 104.
            if 0 < int(number) <= (_MOST_IN_A_YEAR[unit] if year else math.inf):
                return Period(unit, year, int(number))
    return None


def as_weeks_or_months(periods: Sequence[Period], weeks: bool = False) -> list[Period]:
    """2025-03 is a month, unless it is known to be a week or stands beside the like of 2025-14."""
    weeks = weeks or any(period.unit == "numbered" and period.number > 12 for period in periods)
    unit = "week" if weeks else "month"
    return [own._replace(unit=unit) if own.unit == "numbered" else own for own in periods]


def periods_in(column: Column, date1904: bool = False) -> list[Period]:
    """For each of the column's values. One that names no period has no unit."""
    labels = column.values
    counted = rf"({lexicon.pattern('periods', 'week')}|{lexicon.pattern('periods', 'month')})(no)?"
    if word := re.fullmatch(counted, squashed(column.heading)):  # Week no: 1, 2, 3
        labels = [re.sub(r"^\d{1,3}$", rf"{word[1]} \g<0>", as_text(label)) for label in labels]
    periods = [period_of(label) or Period("") for label in labels]
    # A short word, such as KW, must stand alone. A longer one need not, as in "Yearweek".
    weeks = (word if len(word) > 3 else f" {word} " for word in lexicon.listed("periods", "week"))
    heading = f" {spaced(column.heading)} "
    periods = as_weeks_or_months(periods, any(word in heading for word in weeks))
    if {"month", "date"} <= {period.unit for period in periods}:
        # Excel turns the month names that it knows into the first of the month, and no others.
        spelled = enumerate(spell(label, date1904).days for label in labels)
        dates = {code: as_date(days[0]) for code, days in spelled if days[0] == days[1] == days[2]}
        if all(day.day == 1 for day in dates.values()):
            for code, day in dates.items():
                periods[code] = Period("month", day.year, day.month)
    return periods


def starts_up_to(periods: Sequence[Period], latest: float) -> list[float]:
    """Start days for periods with no year, taken to end with the last whole one before `latest`."""
    unit, numbers = periods[0].unit, [period.number for period in periods]
    in_a_year = max(52 if unit == "week" else 12 // MONTHS_IN[unit], *numbers)
    # How far each lies from the first, in a run such as Nov, Dec, Jan or 3, 2, 1.
    moves = [after - before for before, after in pairwise(numbers)]
    direction = -1 if moves.count(-1) > moves.count(1) else 1
    steps = [0, *accumulate(direction * (direction * move % in_a_year) for move in moves)]
    back = [max(steps) - step for step in steps]
    day = as_date(latest)
    if unit == "week":
        return [latest - day.weekday() - 7 * (count + 1) for count in back]
    length = MONTHS_IN[unit]
    last = (numbers[back.index(0)] - 1) * length % 12
    newest = day.year * 12 + day.month - 1 - length
    newest -= (newest - last) % 12
    months = (divmod(newest - count * length, 12) for count in back)
    return [day_number(year, month + 1, 1) for year, month in months]
